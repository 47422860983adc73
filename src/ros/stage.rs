//! `cordon stage`: does for a Gazebo world what Gazebo's own systems cannot.
//!
//! It keeps the puppets on their scripts, and passes on the poses that the team expects in another frame, only
//! some of the time, or all in one message. Scenario time is read from the poses' stamps.

use nalgebra::{Quaternion, UnitQuaternion};
use r2r::geometry_msgs::msg::{self as geometry, Twist, Vector3};
use r2r::nav_msgs::msg::Odometry;
use r2r::{Node, Publisher, QosProfile, WrappedTypesupport};

use super::RosError;
use super::outlet::Outlet;
use super::runtime::{Mailbox, Moment, Runtime, Task};
use crate::agent::SourceId;
use crate::gazebo::{Cast, Model};
use crate::math::geometry::Point;
use crate::messages::cdr::{self, Kind};

/// Runs until a signal arrives, and leaves the puppets standing.
pub(crate) fn run(words: &[String]) -> Result<(), RosError> {
    let mut runtime = Runtime::start("stage", words)?;
    let cast = Cast::of(&runtime.scenario()?.team).map_err(RosError::input)?;
    cast.warnings.iter().for_each(|warning| log::warn!("{warning}"));

    let detections = cast.detections().and_then(|id| Some((id, cast.team.topic(id)?)));
    let detections = match detections {
        Some((id, topic)) => Some((id, Outlet::new(&mut runtime, &topic, Kind::PoseArray, 1)?)),
        None => None,
    };
    let models = cast.models.iter().filter(|model| !cast.is_robot(model) || model.passed_to.is_some());
    let parts = models.map(|model| Part::new(&cast, model, &mut runtime.node)).collect::<Result<_, _>>()?;

    let mut stage = Stage { cast: &cast, parts, detections, newest: None };
    runtime.run(&mut stage, cast.team.rate, None)?;
    stage.parts.iter().for_each(|part| send(&part.commands, &Twist::default()));
    Ok(())
}

/// One model that needs looking after.
struct Part<'a> {
    model: &'a Model,
    poses: Mailbox<Odometry>,
    commands: Option<Publisher<Twist>>,
    passed: Option<Publisher<Odometry>>,
    heard: bool,
    /// Where it last was in the team's frame, while it is present.
    sighting: Option<Point>,
}

impl<'a> Part<'a> {
    fn new(cast: &Cast, model: &'a Model, node: &mut Node) -> r2r::Result<Self> {
        let qos = || QosProfile::default().keep_last(1);
        let commands = model.commands.as_ref().filter(|_| !cast.is_robot(model));
        Ok(Self {
            model,
            poses: Mailbox::new(node.subscribe(&model.poses, qos())?),
            commands: commands.map(|topic| node.create_publisher(topic, qos())).transpose()?,
            passed: model.passed_to.as_ref().map(|topic| node.create_publisher(topic, qos())).transpose()?,
            heard: false,
            sighting: None,
        })
    }

    fn handle(&mut self, cast: &Cast, mut odometry: Odometry, time: f64) {
        let geometry::Pose { position: at, orientation: turn } = &mut odometry.pose.pose;
        let position = Point::new(at.x, at.y, at.z);
        let velocity = cast.steer(self.model, &position, time);
        let linear = Vector3 { x: velocity.x, y: velocity.y, z: velocity.z };
        send(&self.commands, &Twist { linear, ..Twist::default() });

        (self.heard, self.sighting) = (true, cast.sighting(self.model, &position, time));
        let Some(sighting) = &self.sighting else { return };
        let (pose, yaw) = cast.report(self.model, sighting);
        let heading = *UnitQuaternion::from_euler_angles(0.0, 0.0, yaw)
            * Quaternion::new(turn.w, turn.x, turn.y, turn.z);
        *at = geometry::Point { x: pose.position.x, y: pose.position.y, z: pose.position.z };
        *turn = geometry::Quaternion { x: heading.i, y: heading.j, z: heading.k, w: heading.w };
        odometry.header.frame_id = pose.frame.into();
        send(&self.passed, &odometry);
    }
}

/// r2r logs a failure, and the next pose brings a newer message.
fn send<T: WrappedTypesupport + 'static>(publisher: &Option<Publisher<T>>, message: &T) {
    let _ = publisher.as_ref().map(|publisher| publisher.publish(message));
}

struct Stage<'a> {
    cast: &'a Cast,
    parts: Vec<Part<'a>>,
    detections: Option<(SourceId, Outlet)>,
    /// The stamp of the newest pose since the last detections, in nanoseconds.
    newest: Option<i64>,
}

impl Task for Stage<'_> {
    fn receive(&mut self, _: Moment) -> bool {
        for part in &mut self.parts {
            while let Some(odometry) = part.poses.take() {
                let stamp = &odometry.header.stamp;
                let stamp = i64::from(stamp.sec) * 1_000_000_000 + i64::from(stamp.nanosec);
                part.handle(self.cast, odometry, stamp as f64 / 1e9);
                self.newest = Some(stamp);
            }
        }
        false
    }

    fn tick(&mut self, _: Moment) {
        let team = &self.cast.team;
        let (Some((id, outlet)), Some(intruders)) = (&self.detections, &team.world.intruders) else { return };
        let listed = self.parts.iter().filter(|part| intruders.list.contains(&part.model.source));
        // A report that lacked an intruder would say that it had left.
        let Some(stamp) = self.newest.take().filter(|_| listed.clone().all(|part| part.heard)) else {
            return;
        };
        let report = |position: Point| team.world.sources[*id].report(&position, &team.world.frame);
        let positions: Vec<_> =
            listed.filter_map(|part| part.sighting).map(|at| report(at).position).collect();
        outlet.send(&cdr::encode_detections(stamp, report(Point::zeros()).frame, &positions));
    }

    fn tend(&mut self, _: &mut Node, _: Moment) {}

    fn restart(&mut self, _: Moment) {}
}
