//! The poses and detections that an agent listens to.

use r2r::Node;

use crate::agent::{Agent, Role, SourceId};
use crate::messages::cdr::{self, CdrError, Detections, Kind};
use crate::messages::kinds_of;
use crate::ros::RosError;
use crate::ros::listener::{Heard, Listener};
use crate::ros::runtime::{Moment, Runtime};

pub(super) struct Inputs(Vec<(SourceId, Listener)>);

impl Inputs {
    pub(super) fn new(runtime: &mut Runtime, agent: &Agent) -> Result<Self, RosError> {
        let about = "Where the robot's own pose comes from, in place of the scenario's topic.";
        let odom_topic = runtime.parameters.text("odom_topic", "", about)?;
        let team = agent.team();
        let listen = |id: SourceId| {
            let source = &team.world.sources[id];
            let own = source.owner == Some(agent.robot());
            let topic = match source.role {
                Role::Odometry if !odom_topic.is_empty() => Some(odom_topic.clone()),
                _ if source.tf_frame.is_some() => {
                    let cause = "comes from tf, which only `cordon replay` reads; give it a topic with poses";
                    return Err(RosError::input(format!("{} {cause}", source.label)));
                }
                // The robot's own relative names follow the node's namespace, whatever that is.
                _ if own => source.topic.clone(),
                _ => team.topic(id),
            };
            let types: Vec<_> = kinds_of(source).iter().map(|kind| kind.name()).collect();
            Ok((id, Listener::new(&runtime.names, &topic.unwrap_or_default(), &types)?))
        };
        agent.inputs().map(listen).collect::<Result<_, _>>().map(Self)
    }

    pub(super) fn receive(&mut self, agent: &mut Agent, now: Moment) {
        for (source, listener) in &mut self.0 {
            listener.receive(|heard| deliver(agent, *source, &heard, now));
        }
    }

    /// Latched poses are not sent again, so a new agent gets them from here.
    pub(super) fn repeat_latched(&self, agent: &mut Agent, now: Moment) {
        for (source, listener) in &self.0 {
            // One that cannot be decoded was reported when it came.
            let _ = listener.kept().map(|heard| deliver(agent, *source, &heard, now));
        }
    }

    pub(super) fn tend(&mut self, node: &mut Node, agent: &mut Agent, now: Moment) {
        for (source, listener) in &mut self.0 {
            if listener.tend(node) {
                agent.handle_publisher_gone(*source, now.time);
            }
        }
    }

    /// A source's topic, after remapping.
    pub(super) fn topic(&self, source: SourceId) -> &str {
        self.0.iter().find(|(known, _)| *known == source).map_or("", |(_, listener)| listener.topic())
    }

    pub(super) fn troubles(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|(_, listener)| listener.trouble())
    }
}

fn deliver(agent: &mut Agent, source: SourceId, heard: &Heard, now: Moment) -> Result<(), CdrError> {
    if heard.type_name == Kind::PoseArray.name() {
        let Detections { stamp, frame, positions } = cdr::decode_detections(heard.bytes)?;
        agent.handle_detections(source, stamp, &frame, &positions, now.time);
    } else {
        agent.handle_pose(source, &heard.pose()?.pose(heard.latched), now.time);
    }
    Ok(())
}
