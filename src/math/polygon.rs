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
        // Rounding puts edges that lie on one line on either side of each other, however far apart they are.
        let cross = |a: &Capsule, b: &Capsule| straddles(a, b) && straddles(b, a) && a.gap(b) < 1e-6;
        self.edges().enumerate().find_map(|(second, b)| {
            let first = self.edges().take(second).position(|a| cross(&a, &b))?;
            Some((first, second))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::geometry::turned;

    #[test]
    fn a_bow_tie_crosses_itself_at_any_angle_and_a_u_at_none() {
        let u =
            [(0.0, 0.0), (3.1, 0.0), (3.1, 2.3), (2.9, 2.3), (2.9, 0.2), (0.2, 0.2), (0.2, 2.3), (0.0, 2.3)];
        let bow_tie = [(0.0, 0.0), (1.0, 1.0), (1.0, 0.0), (0.0, 1.0)];
        for angle in (0..100_000).map(f64::from) {
            let crossing = |corners: &[(f64, f64)]| {
                let corners = corners.iter().map(|(x, y)| turned(&Point::new(x - 1.3, y - 0.7, 0.0), angle));
                Polygon { corners: corners.collect() }.crossing()
            };
            assert_eq!((crossing(&u), crossing(&bow_tie)), (None, Some((0, 2))), "{angle}");
        }
    }
}
