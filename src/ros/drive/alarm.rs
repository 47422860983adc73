//! Reports on `/diagnostics` why the drive has stopped a robot whose inputs are all there.

use std::time::Duration;

use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus};
use r2r::{Node, Publisher, QosProfile};

use crate::ros::runtime::{Now, Timer};

const PERIOD: Duration = Duration::from_secs(1);

pub(super) struct AlarmReport {
    publisher: Publisher<DiagnosticArray>,
    robot: String,
    timer: Timer,
    raised: bool,
}

impl AlarmReport {
    pub(super) fn new(node: &mut Node, robot: &str) -> r2r::Result<Self> {
        let publisher = node.create_publisher("/diagnostics", QosProfile::default())?;
        Ok(Self { publisher, robot: robot.into(), timer: Timer::default(), raised: false })
    }

    /// Publishes once a second during an alarm, and once when it ends.
    pub(super) fn update(&mut self, alarm: Option<String>, now: Now) {
        let changed = std::mem::replace(&mut self.raised, alarm.is_some()) != self.raised;
        if (self.raised && self.timer.is_due(PERIOD)) || changed {
            let status = DiagnosticStatus {
                level: if self.raised { DiagnosticStatus::WARN as u8 } else { DiagnosticStatus::OK as u8 },
                name: format!("cordon drive: {}", self.robot),
                message: alarm.map_or("driving".into(), |why| format!("stopped: {why}")),
                hardware_id: format!("{} drive", self.robot),
                values: Vec::new(),
            };
            // r2r logs a failure.
            let _ = self.publisher.publish(&DiagnosticArray { header: now.header(""), status: vec![status] });
        }
    }
}
