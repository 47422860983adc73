//! `cordon stage`: the companion node of a Gazebo world.
//!
//! It drives the scripted models, and relays the poses that the team expects in another frame, only while an
//! intruder is present, or all in one `PoseArray`. Scenario time is read from the poses' stamps.

use r2r::geometry_msgs::msg::{self as geometry, Twist, Vector3};
use r2r::nav_msgs::msg::Odometry;
use r2r::{Node, Publisher, QosProfile, WrappedTypesupport};

use super::RosError;
use super::publisher::RawPublisher;
use super::runtime::{Now, Queue, Runtime, Task};
use crate::agent::SourceId;
use crate::gazebo::{Model, WorldSpec};
use crate::math::geometry::Point;
use crate::messages::cdr::{self, Kind};

/// Runs until a signal arrives, and then stops the scripted models.
pub(crate) fn run(words: &[String]) -> Result<(), RosError> {
    let mut runtime = Runtime::start("stage", words)?;
    let spec = WorldSpec::of(&runtime.scenario()?.team).map_err(RosError::input)?;
    spec.warnings.iter().for_each(|warning| log::warn!("{warning}"));

    let detections = spec.detections().and_then(|id| Some((id, spec.team.topic(id)?)));
    let detections = match detections {
        Some((id, topic)) => Some((id, RawPublisher::new(&mut runtime, &topic, Kind::PoseArray, 1)?)),
        None => None,
    };
    let models = spec.models.iter().filter(|model| !spec.is_robot(model) || model.relay_topic.is_some());
    let models =
        models.map(|model| ModelTopics::new(&spec, model, &mut runtime.node)).collect::<Result<_, _>>()?;

    let mut stage = Stage { spec: &spec, models, detections, newest: None };
    runtime.run(&mut stage, spec.team.rate, None)?;
    stage.models.iter().for_each(|topics| send(&topics.commands, &Twist::default()));
    Ok(())
}

/// The topics of a model that is driven or relayed.
struct ModelTopics<'a> {
    model: &'a Model,
    poses: Queue<Odometry>,
    commands: Option<Publisher<Twist>>,
    relay: Option<Publisher<Odometry>>,
    received: bool,
    /// Where it last was in the team's frame, while it is present.
    seen_at: Option<Point>,
}

impl<'a> ModelTopics<'a> {
    fn new(spec: &WorldSpec, model: &'a Model, node: &mut Node) -> r2r::Result<Self> {
        let qos = || QosProfile::default().keep_last(1);
        let commands = model.cmd_topic.as_ref().filter(|_| !spec.is_robot(model));
        Ok(Self {
            model,
            poses: Queue::new(node.subscribe(&model.odom_topic, qos())?),
            commands: commands.map(|topic| node.create_publisher(topic, qos())).transpose()?,
            relay: model.relay_topic.as_ref().map(|topic| node.create_publisher(topic, qos())).transpose()?,
            received: false,
            seen_at: None,
        })
    }

    fn handle(&mut self, spec: &WorldSpec, mut odometry: Odometry, time: f64) {
        let geometry::Pose { position: at, orientation: turn } = &mut odometry.pose.pose;
        let position = Point::new(at.x, at.y, at.z);
        let velocity = spec.velocity_command(self.model, &position, time);
        let linear = Vector3 { x: velocity.x, y: velocity.y, z: velocity.z };
        send(&self.commands, &Twist { linear, ..Twist::default() });

        (self.received, self.seen_at) = (true, spec.team_position(self.model, &position, time));
        let Some(seen_at) = &self.seen_at else { return };
        let pose = spec.sensor_pose(self.model, seen_at, [turn.x, turn.y, turn.z, turn.w]);
        let [x, y, z, w] = pose.orientation.unwrap_or_default();
        *at = geometry::Point { x: pose.position.x, y: pose.position.y, z: pose.position.z };
        *turn = geometry::Quaternion { x, y, z, w };
        odometry.header.frame_id = pose.frame.into();
        send(&self.relay, &odometry);
    }
}

/// r2r logs a failure, and the next pose brings a newer message.
fn send<T: WrappedTypesupport + 'static>(publisher: &Option<Publisher<T>>, message: &T) {
    let _ = publisher.as_ref().map(|publisher| publisher.publish(message));
}

struct Stage<'a> {
    spec: &'a WorldSpec,
    models: Vec<ModelTopics<'a>>,
    detections: Option<(SourceId, RawPublisher)>,
    /// The stamp of the newest pose since the last detections, in nanoseconds.
    newest: Option<i64>,
}

impl Task for Stage<'_> {
    fn receive(&mut self, _: Now) -> bool {
        for topics in &mut self.models {
            while let Some(odometry) = topics.poses.take() {
                let stamp = &odometry.header.stamp;
                let stamp = i64::from(stamp.sec) * 1_000_000_000 + i64::from(stamp.nanosec);
                topics.handle(self.spec, odometry, stamp as f64 / 1e9);
                self.newest = Some(stamp);
            }
        }
        false
    }

    fn tick(&mut self, _: Now) {
        let team = &self.spec.team;
        let (Some((id, publisher)), Some(intruders)) = (&self.detections, &team.world.intruders) else {
            return;
        };
        let listed = self.models.iter().filter(|topics| intruders.list.contains(&topics.model.source));
        // A report that lacked an intruder would say that it had left.
        let Some(stamp) = self.newest.take().filter(|_| listed.clone().all(|topics| topics.received)) else {
            return;
        };
        let report = |position: Point| team.world.sources[*id].report(&position, &team.world.frame);
        let positions: Vec<_> =
            listed.filter_map(|topics| topics.seen_at).map(|at| report(at).position).collect();
        publisher.publish(&cdr::encode_detections(stamp, report(Point::zeros()).frame, &positions));
    }
}
