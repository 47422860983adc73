//! The goal that a waypoint becomes: which way it faces, and what it is in the frame of the robot's pose.

use super::Agent;
use super::config::Heading;
use crate::math::geodesy::WGS84;
use crate::math::geometry::{Point, Pose, facing};
use crate::math::transform::Transform;

/// A point that is nearer than this many metres gives no direction, only noise.
const MIN_DISTANCE: f64 = 0.05;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Facing {
    yaw: Option<f64>,
    /// The waypoint at which the yaw was last set.
    pub(super) from: Option<Point>,
}

impl Agent {
    /// Turns the goal as the scenario says. With nothing to face, it stays as it was.
    pub(super) fn turn_goal(&mut self) {
        let (Some(heading), Some(waypoint)) = (self.team.heading, self.waypoint) else { return };
        let start = self.inputs.body().or(self.team.robots[self.robot].start);
        let from = *self.facing.from.get_or_insert(start.unwrap_or(waypoint));
        let towards = |point: Option<Point>| point.map(|point| point - waypoint);
        let direction = match heading {
            Heading::Intruder => towards(self.mark()),
            Heading::Target => towards(self.team.world.target.and_then(|target| self.place(target))),
            Heading::Travel => Some(waypoint - from),
            Heading::Keep => None,
        };
        if let Some(direction) = direction.filter(|direction| direction.xy().norm() > MIN_DISTANCE) {
            self.facing = Facing { yaw: Some(direction.y.atan2(direction.x)), from: Some(waypoint) };
        }
    }

    /// The goal's yaw in the team's frame, if the scenario has a `heading`. By default it is the robot's own.
    pub(crate) fn goal_yaw(&self) -> Option<f64> {
        self.team.heading.map(|_| self.facing.yaw.or(self.inputs.odom().yaw).unwrap_or(0.0))
    }

    /// The waypoint with its heading, in the team's frame.
    pub(crate) fn goal(&self) -> Option<Pose<'_>> {
        let orientation = self.goal_yaw().map(facing);
        Some(Pose { orientation, ..Pose::new(&self.team.world.frame, self.waypoint?) })
    }

    /// A point of the team's frame, in the frame of the robot's last accepted pose. `None` if that is still awaited.
    pub(crate) fn to_odom_frame(&self, point: &Point) -> Option<Pose<'_>> {
        let (world, odom) = (&self.team.world, self.inputs.odom());
        let source = &world.sources[odom.source];
        let Some(frame) = odom.frame() else {
            let orientation = self.goal_yaw().map(|yaw| source.orientation(yaw));
            return (!self.inputs.requires_odom())
                .then(|| Pose { orientation, ..source.report(point, &world.frame) });
        };
        let transform = source.transform_for(frame, &world.frame).ok()?;
        let frame = match frame {
            "" => source.report(point, &world.frame).frame,
            WGS84 => &world.frame,
            named => named,
        };
        let transform = transform.unwrap_or(&Transform::IDENTITY);
        let orientation = self.goal_yaw().map(|yaw| transform.orientation(yaw));
        Some(Pose { orientation, ..Pose::new(frame, transform.undo(point)) })
    }
}
