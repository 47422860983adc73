//! What `cordon stage` computes: how to keep a puppet on its script, and what the team is told of a model.

use super::cast::{Cast, Model};
use crate::math::geometry::{Point, Pose, flattened};

/// Seconds in which a puppet closes a gap. It stays stable while commands take less than this to arrive.
const SETTLING: f64 = 0.5;

impl Cast {
    /// The velocity for a puppet that Gazebo had at `position` at `time`.
    pub(crate) fn steer(&self, model: &Model, position: &Point, time: f64) -> Point {
        let (source, period) = (&self.team.world.sources[model.source], 1.0 / self.rate());
        let (now, next) = (self.mark(source, time), self.mark(source, time + period));
        flattened(&(next - now), 2) / period + (now - position) / SETTLING
    }

    /// A position from Gazebo in the team's frame, unless the model is not present at `time`.
    pub(crate) fn sighting(&self, model: &Model, position: &Point, time: f64) -> Option<Point> {
        let [from, until] = self.team.world.sources[model.source].present;
        (from..until).contains(&time).then(|| flattened(position, 2) + self.ground.origin)
    }

    /// What the model's own sensor would send for a sighting, and the angle to add to its heading.
    pub(crate) fn report(&self, model: &Model, sighting: &Point) -> (Pose<'_>, f64) {
        let source = &self.team.world.sources[model.source];
        (
            source.report(sighting, &self.team.world.frame),
            source.transform.map_or(0.0, |transform| -transform.yaw),
        )
    }
}
