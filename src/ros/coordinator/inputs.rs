//! Subscribes to the poses and detections that an agent needs.

use crate::agent::{Agent, Role, Source};
use crate::ros::RosError;
use crate::ros::inputs::Inputs;
use crate::ros::runtime::Runtime;

pub(super) fn subscribe(runtime: &mut Runtime, agent: &mut Agent) -> Result<Inputs, RosError> {
    let description = "Where the robot's own pose comes from, in place of the scenario's topic.";
    let odom_topic = runtime.parameters.text("odom_topic", "", description)?;
    let description = "The robot's own frame in TF, in place of a pose topic. `ROBOT` stands for its name.";
    let odom_frame = runtime.parameters.text("odom_tf_frame", "", description)?;
    if !odom_topic.is_empty() || !odom_frame.is_empty() {
        agent.require_odom();
    }

    let team = agent.team();
    let mut inputs = Inputs::new(&runtime.names, &team.world.frame);
    for id in agent.inputs() {
        let mut source = team.world.sources[id].clone();
        if source.role == Role::Odometry && !odom_topic.is_empty() {
            source = Source { topic: Some(odom_topic.clone()), tf_frame: None, ..source };
        } else if source.role == Role::Odometry && !odom_frame.is_empty() {
            let frame = odom_frame.replace("ROBOT", &team.robots[agent.robot()].name);
            source = Source { topic: Some("/tf".into()), tf_frame: Some(frame), ..source };
        } else if source.owner != Some(agent.robot()) {
            // Only the robot's own relative names follow the node's namespace, whatever that is.
            source = Source { topic: team.topic(id), owner: None, ..source };
        }
        inputs.add(id, &source)?;
    }
    Ok(inputs)
}
