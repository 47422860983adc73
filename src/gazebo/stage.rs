//! What `cordon stage` computes: the velocities of scripted models, and the poses to relay.

use super::spec::{Model, WorldSpec};
use crate::math::geometry::{Point, Pose, flattened};
use crate::math::transform::Transform;

/// Of the position controller, in seconds. It is stable while commands take less than this to arrive.
const TIME_CONSTANT: f64 = 0.5;

impl WorldSpec {
    /// The velocity for a scripted model that was at `position` at `time`.
    pub(crate) fn velocity_command(&self, model: &Model, position: &Point, time: f64) -> Point {
        let (source, period) = (&self.team.world.sources[model.source], 1.0 / self.rate());
        let (now, next) =
            (self.scripted_position(source, time), self.scripted_position(source, time + period));
        flattened(&(next - now), 2) / period + (now - position) / TIME_CONSTANT
    }

    /// A position from Gazebo in the team's frame, unless the model is not present at `time`.
    pub(crate) fn team_position(&self, model: &Model, position: &Point, time: f64) -> Option<Point> {
        let [from, until] = self.team.world.sources[model.source].present;
        (from..until).contains(&time).then(|| flattened(position, 2) + self.ground.origin)
    }

    /// What the model's own sensor would send for a position and a quaternion in the team's frame.
    pub(crate) fn sensor_pose(&self, model: &Model, position: &Point, turn: [f64; 4]) -> Pose<'_> {
        let source = &self.team.world.sources[model.source];
        let orientation = Transform::IDENTITY.heading(turn).map(|yaw| source.orientation(yaw));
        Pose { orientation, ..source.report(position, &self.team.world.frame) }
    }
}
