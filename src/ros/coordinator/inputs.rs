//! The poses and detections that an agent subscribes to.

use r2r::Node;

use crate::agent::{Agent, Role, SourceId};
use crate::messages::cdr::{self, CdrError, Detections, Kind};
use crate::messages::kinds_of;
use crate::ros::RosError;
use crate::ros::runtime::{Now, Runtime};
use crate::ros::subscriber::{RawMessage, Subscriber};

pub(super) struct Inputs(Vec<(SourceId, Subscriber)>);

impl Inputs {
    pub(super) fn new(runtime: &mut Runtime, agent: &Agent) -> Result<Self, RosError> {
        let description = "Where the robot's own pose comes from, in place of the scenario's topic.";
        let odom_topic = runtime.parameters.text("odom_topic", "", description)?;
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
            Ok((id, Subscriber::new(&runtime.names, &topic.unwrap_or_default(), &types)?))
        };
        agent.inputs().map(listen).collect::<Result<_, _>>().map(Self)
    }

    pub(super) fn receive(&mut self, agent: &mut Agent, now: Now) {
        for (source, subscriber) in &mut self.0 {
            subscriber.receive(|message| deliver(agent, *source, &message, now));
        }
    }

    /// Gives the latched poses to a new agent, because their publishers will not resend them.
    pub(super) fn redeliver_latched(&self, agent: &mut Agent, now: Now) {
        for (source, subscriber) in &self.0 {
            // A decoding error was reported when the message arrived.
            let _ = subscriber.latched().map(|message| deliver(agent, *source, &message, now));
        }
    }

    pub(super) fn poll(&mut self, node: &mut Node, agent: &mut Agent, now: Now) {
        for (source, subscriber) in &mut self.0 {
            if subscriber.poll(node) {
                agent.handle_publisher_gone(*source, now.time);
            }
        }
    }

    /// A source's topic, after remapping.
    pub(super) fn topic(&self, source: SourceId) -> &str {
        self.0.iter().find(|(known, _)| *known == source).map_or("", |(_, subscriber)| &subscriber.topic)
    }

    pub(super) fn errors(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|(_, subscriber)| subscriber.error())
    }
}

fn deliver(agent: &mut Agent, source: SourceId, message: &RawMessage, now: Now) -> Result<(), CdrError> {
    if message.type_name == Kind::PoseArray.name() {
        let Detections { stamp, frame, positions } = cdr::decode_detections(message.bytes)?;
        agent.handle_detections(source, stamp, &frame, &positions, now.time);
    } else {
        agent.handle_pose(source, &message.pose()?.pose(message.latched), now.time);
    }
    Ok(())
}
