//! The control law of `cordon drive`, behind the same checks on the robot's pose as an agent makes.

use super::inputs::{Alarm, Gate, MotionMonitor, OwnPose, Sample, Tolerance, Verdict};
use crate::math::control::{Controller, Velocity};
use crate::math::geometry::Point;

/// The law drives straight to its goal, and at once.
const TOLERANCE: Tolerance = Tolerance { goal: 0.05, delay: 1.0, detour: None };

/// Why a follower gives no command.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    /// The pose has jumped, and is not believed yet.
    Jump,
    Alarm(Alarm),
}

#[derive(Clone, Debug)]
pub(crate) struct WaypointFollower {
    controller: Controller,
    top_speed: f64,
    gate: Gate,
    monitor: MotionMonitor,
    believed: Option<OwnPose>,
    /// When the last pose came, believed or not.
    judged: Option<f64>,
}

impl WaypointFollower {
    /// Poses that imply more than `top_speed` are not believed.
    pub(crate) fn new(controller: Controller, top_speed: f64) -> Self {
        let (gate, monitor) = Default::default();
        Self { controller, top_speed, gate, monitor, believed: None, judged: None }
    }

    /// Forgets every pose.
    pub(crate) fn reset(&mut self) {
        *self = Self::new(self.controller, self.top_speed);
    }

    /// It stands while the robot is tried again.
    pub(crate) fn alarm(&self) -> Option<Alarm> {
        self.monitor.alarm()
    }

    /// This tick's command, from the newest pose.
    pub(crate) fn command(&mut self, newest: OwnPose, goal: &Point, now: f64) -> Result<Velocity, Stop> {
        if self.judged.replace(newest.received) != Some(newest.received) {
            let sample = Sample { position: newest.position, received: newest.received, latched: false };
            let verdict = self.gate.judge(sample, self.top_speed);
            if verdict == Verdict::Jump {
                self.monitor.restart();
            }
            if verdict != Verdict::Refused {
                self.believed = Some(newest);
            }
        }
        let pose = self.believed.filter(|_| !self.gate.is_in_doubt(now)).ok_or(Stop::Jump)?;
        let command = self.controller.command(&pose.position, pose.yaw.unwrap_or(0.0), goal);
        let goal = if command == Velocity::default() { &pose.position } else { goal };
        self.monitor.watch(pose, self.gate.reach.scatter(), goal, &TOLERANCE, now);
        self.alarm()
            .filter(|_| self.monitor.must_stop(now))
            .map_or(Ok(command), |alarm| Err(Stop::Alarm(alarm)))
    }
}
