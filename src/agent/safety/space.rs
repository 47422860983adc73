//! The obstacles that a route must avoid. Each is a capsule, already grown by the clearance that it needs.

use crate::math::capsule::Capsule;
use crate::math::geometry::{Point, flattened};
use crate::math::set::Shape;

/// Keeps rounding on the safe side of a surface.
pub(super) const EPSILON: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub(super) struct Obstacle {
    pub(super) capsule: Capsule,
    /// It has no top or bottom, like the edge of a polygon.
    pub(super) upright: bool,
    /// If not, a robot may pass through it, but not stop there.
    pub(super) solid: bool,
}

impl Obstacle {
    pub(super) fn solid(capsule: Capsule) -> Self {
        Self { capsule, upright: false, solid: true }
    }

    pub(super) fn no_stopping(capsule: Capsule) -> Self {
        Self { solid: false, ..Self::solid(capsule) }
    }

    fn level(&self, point: &Point) -> Point {
        if self.upright { flattened(point, 2) } else { *point }
    }

    /// From its axis to `point`.
    fn offset(&self, point: &Point) -> Point {
        let point = self.level(point);
        point - self.capsule.nearest(&point)
    }

    /// Negative inside.
    pub(super) fn clearance(&self, point: &Point) -> f64 {
        self.offset(point).norm() - self.capsule.radius
    }

    pub(super) fn covers(&self, point: &Point) -> bool {
        self.offset(point).norm_squared() < self.capsule.radius.powi(2)
    }

    /// Whether a straight move runs into it. A move that begins inside may go on if it gets no deeper.
    pub(super) fn blocks(&self, from: &Point, to: &Point) -> bool {
        let (line, Capsule { from: a, to: b, radius }) =
            (Capsule::line(self.level(from), self.level(to)), self.capsule);
        let is_beside = |axis: usize| {
            line.from[axis].min(line.to[axis]) > a[axis].max(b[axis]) + radius
                || line.from[axis].max(line.to[axis]) < a[axis].min(b[axis]) - radius
        };
        if !self.solid || is_beside(0) || is_beside(1) {
            return false;
        }
        let gap = line.gap(&self.capsule);
        gap < 0.0 && gap < self.clearance(from) - EPSILON
    }

    /// The half-space beyond it that suits a line best, and by how much the line is inside that.
    pub(super) fn tangent(&self, line: &Capsule) -> (Shape, f64) {
        let (near, axis) = Capsule::line(self.level(&line.from), self.level(&line.to)).closest(&self.capsule);
        let normal = (near - axis).try_normalize(1e-9).unwrap_or_else(|| self.sideways());
        let point = axis + normal * (self.capsule.radius + EPSILON);
        (Shape::HalfSpace { point, normal }, (near - axis).norm() - self.capsule.radius)
    }

    /// The way out for one who is right on its axis.
    fn sideways(&self) -> Point {
        (self.capsule.to - self.capsule.from).cross(&Point::z()).try_normalize(1e-9).unwrap_or(Point::x())
    }
}
