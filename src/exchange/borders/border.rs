//! What two robots agree on: a plane between them, and how far each may stray.

use crate::journal::persist;
use crate::math::capsule::{Ball, Capsule};
use crate::math::geometry::Point;

/// One robot's view of an agreement with a teammate.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Border {
    /// The proposer's sequence number when it made it, so never 0.
    pub(super) number: u32,
    pub(crate) point: Point,
    /// Of length one, towards the robot's own side.
    pub(crate) normal: Point,
    /// The balls that the robot and its teammate promise to stay in. Only `partition: majority` needs them.
    pub(crate) own_tether: Option<Ball>,
    pub(super) their_tether: Option<Ball>,
}
persist!(Border => Border { number, point, normal, own_tether, their_tether });

impl Border {
    /// Half-way between two footprints. `fallback` is the normal if their axes touch.
    pub(super) fn between(own: &Capsule, theirs: &Capsule, fallback: Point) -> Self {
        let (near, far) = own.closest(theirs);
        let normal = (near - far).try_normalize(1e-9).unwrap_or(fallback);
        let point = (near + far) / 2.0 + normal * ((theirs.radius - own.radius) / 2.0);
        Self { point, normal, ..Self::default() }
    }

    /// The teammate's view of it.
    pub(super) fn flipped(self) -> Self {
        Self { normal: -self.normal, own_tether: self.their_tether, their_tether: self.own_tether, ..self }
    }

    /// How much further than it must a footprint is from the plane and from the end of its tether.
    pub(super) fn room(&self, footprint: &Capsule, separation: f64) -> f64 {
        let room = |end: Point| {
            let slack = self.own_tether.map_or(f64::MAX, |it| it.radius - (end - it.centre).norm());
            slack.min(self.normal.dot(&(end - self.point)) - separation / 2.0)
        };
        room(footprint.from).min(room(footprint.to)) - footprint.radius
    }
}
