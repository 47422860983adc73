//! The operator's end of the dead man's switch.

use r2r::std_msgs::msg::Empty;
use r2r::{Publisher, QosProfile};

use crate::ros::RosError;
use crate::ros::runtime::{Now, Task};
use crate::ros::status::HEARTBEAT_TOPIC;

/// So many are sent within the timeout, as some may be lost.
const BEATS: f64 = 10.0;

struct Heart(Publisher<Empty>);

impl Task for Heart {
    fn receive(&mut self, _: Now) -> bool {
        false
    }

    fn tick(&mut self, _: Now) {
        // r2r logs a failure.
        let _ = self.0.publish(&Empty {});
    }
}

/// Beats until a signal arrives.
pub(crate) fn beat(timeout: f64) -> Result<(), RosError> {
    let mut runtime = super::start()?;
    let mut heart =
        Heart(runtime.node.create_publisher(HEARTBEAT_TOPIC, QosProfile::default().keep_last(1))?);
    log::info!("the team may move until {timeout} s after this command ends");
    runtime.run(&mut heart, (BEATS / timeout).clamp(1.0, 100.0), None).map(drop)
}
