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
        self.is_near(point, 0.0)
    }

    /// Whether the point's clearance is under `distance`.
    pub(super) fn is_near(&self, point: &Point, distance: f64) -> bool {
        !self.is_beside(point, point, distance)
            && self.offset(point).norm_squared() < (self.capsule.radius + distance).powi(2)
    }

    /// A quick test by bounding boxes, which rules out most obstacles.
    fn is_beside(&self, from: &Point, to: &Point, distance: f64) -> bool {
        let Capsule { from: a, to: b, radius } = self.capsule.grown(distance);
        let is_beside = |from: f64, to: f64, a: f64, b: f64| {
            let ((low, high), (least, most)) = (ordered(from, to), ordered(a, b));
            low > most + radius || high < least - radius
        };
        is_beside(from.x, to.x, a.x, b.x) || is_beside(from.y, to.y, a.y, b.y)
    }

    /// Whether a straight move runs into it. A move that begins inside may go on if it gets no deeper.
    pub(super) fn blocks(&self, from: &Point, to: &Point) -> bool {
        if !self.solid || self.is_beside(from, to, 0.0) {
            return false;
        }
        let gap = Capsule::line(self.level(from), self.level(to)).gap(&self.capsule);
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

fn ordered(a: f64, b: f64) -> (f64, f64) {
    if a < b { (a, b) } else { (b, a) }
}
