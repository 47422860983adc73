//! The controllers that need more than a topic with poses.

mod adapter;
mod crazyswarm;
mod nav2;

use crate::agent::Team;
use crate::ros::RosError;
use crate::ros::runtime::Runtime;
pub(super) use adapter::{Adapter, Command};

/// Declares the parameter `controller`, and connects to the one that it names. `height` is the `goal_height`.
pub(super) fn create(
    runtime: &mut Runtime,
    team: &Team,
    height: f64,
) -> Result<Option<Box<dyn Adapter>>, RosError> {
    let description = "The stack that moves the robot: nav2 or crazyswarm2. Any other reads a topic.";
    let controller = runtime.parameters.text("controller", "", description)?;
    let description = "A behaviour tree for Nav2, in place of the one that is built in.";
    let tree = runtime.parameters.text("behavior_tree", "", description)?;
    Ok(match controller.to_lowercase().as_str() {
        "" => None,
        "nav2" => Some(Box::new(nav2::Nav2::new(runtime, tree)?)),
        "crazyswarm2" => Some(Box::new(crazyswarm::Crazyflie::new(runtime, team, height)?)),
        other => Err(RosError::input(format!(
            "`controller` must be `nav2`, `crazyswarm2` or empty, not `{other}`"
        )))?,
    })
}
