//! Simple polygons, convex or not. In three dimensions they are upright prisms with no top or bottom.

use super::capsule::Capsule;
use super::geometry::{Point, flattened};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polygon {
    pub(crate) corners: Vec<Point>,
}

impl Polygon {
    pub(crate) fn edges(&self) -> impl Iterator<Item = Capsule> + Clone {
        let next = self.corners.iter().cycle().skip(1);
        self.corners.iter().zip(next).map(|(from, to)| Capsule::line(*from, *to))
    }

    /// By the even-odd rule.
    pub(crate) fn contains(&self, point: &Point) -> bool {
        let is_crossed = |Capsule { from, to, .. }: &Capsule| {
            (from.y > point.y) != (to.y > point.y)
                && point.x < from.x + (to.x - from.x) * (point.y - from.y) / (to.y - from.y)
        };
        self.edges().filter(is_crossed).count() % 2 == 1
    }

    /// The distance to its outline; negative inside.
    pub(crate) fn clearance(&self, point: &Point) -> f64 {
        let level = flattened(point, 2);
        let distance =
            self.edges().map(|edge| (edge.nearest(&level) - level).norm()).fold(f64::MAX, f64::min);
        if self.contains(point) { -distance } else { distance }
    }

    /// Positive if the corners go anticlockwise.
    pub(crate) fn signed_area(&self) -> f64 {
        let first = self.corners.first().copied().unwrap_or_default();
        self.edges().map(|edge| (edge.from - first).cross(&(edge.to - first)).z).sum::<f64>() / 2.0
    }

    /// Two edges that cross each other, counted from 0.
    pub(crate) fn crossing(&self) -> Option<(usize, usize)> {
        let side = |edge: &Capsule, point: Point| (edge.to - edge.from).cross(&(point - edge.from)).z;
        let straddles = |a: &Capsule, b: &Capsule| side(a, b.from) * side(a, b.to) < 0.0;
        self.edges().enumerate().find_map(|(second, b)| {
            let first = self.edges().take(second).position(|a| straddles(&a, &b) && straddles(&b, &a))?;
            Some((first, second))
        })
    }
}
