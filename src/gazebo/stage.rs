//! What `cordon stage` computes: the velocities of scripted models, and the poses to relay.

use super::spec::{Model, WorldSpec};
use crate::math::geometry::{Point, Pose, flattened};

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

    /// What the model's own sensor would send for a position in the team's frame, and the angle to add to its heading.
    pub(crate) fn sensor_pose(&self, model: &Model, position: &Point) -> (Pose<'_>, f64) {
        let source = &self.team.world.sources[model.source];
        let yaw = source.transform.map_or(0.0, |transform| -transform.yaw);
        (source.report(position, &self.team.world.frame), yaw)
    }
}
