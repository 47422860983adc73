//! Where a point is, and where it is going.

use super::filter::Filter;
use crate::agent::config::Team;
use crate::math::geometry::Point;

/// A point as a robot knows it at one tick.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PointEstimate {
    /// As last received.
    pub(crate) measured: Point,
    /// As the cost uses it: with lookahead, filtered and extrapolated to this tick.
    pub(crate) current: Point,
    /// How far it is expected to move in a tick.
    pub(crate) shift: Point,
}

impl PointEstimate {
    pub(super) fn still(point: Point) -> Self {
        Self { measured: point, current: point, shift: Point::zeros() }
    }

    pub(crate) fn filtered(measured: Point, filter: &Filter, team: &Team, now: f64) -> Self {
        let Some((position, velocity)) = filter.predict(now) else { return Self::still(measured) };
        let current = if team.optimizer.lookahead { position } else { measured };
        Self { measured, current, shift: velocity * team.period() }
    }

    pub(crate) fn next(&self) -> Point {
        self.current + self.shift
    }
}
