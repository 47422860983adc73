//! Balls and capsules, the shapes of robots and obstacles.

use super::geometry::Point;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Ball {
    pub(crate) centre: Point,
    pub(crate) radius: f64,
}

impl Ball {
    /// The smallest ball that holds both.
    pub(crate) fn joined(&self, other: &Self) -> Self {
        let (offset, distance) = (other.centre - self.centre, (other.centre - self.centre).norm());
        let radius = (distance + self.radius + other.radius) / 2.0;
        if radius <= self.radius.max(other.radius) {
            return if self.radius > other.radius { *self } else { *other };
        }
        Self { centre: self.centre + offset * ((radius - self.radius) / distance), radius }
    }
}

/// All points within `radius` of the line segment between `from` and `to`, which is its axis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Capsule {
    pub(crate) from: Point,
    pub(crate) to: Point,
    pub(crate) radius: f64,
}

impl From<Ball> for Capsule {
    fn from(Ball { centre, radius }: Ball) -> Self {
        Self { from: centre, to: centre, radius }
    }
}

impl Capsule {
    pub(crate) fn line(from: Point, to: Point) -> Self {
        Self { from, to, radius: 0.0 }
    }

    pub(crate) fn grown(&self, by: f64) -> Self {
        Self { radius: self.radius + by, ..*self }
    }

    pub(crate) fn bounding_ball(&self) -> Ball {
        Ball { centre: (self.from + self.to) / 2.0, radius: self.radius + (self.to - self.from).norm() / 2.0 }
    }

    /// The point of its axis that is nearest to `point`.
    pub(crate) fn nearest(&self, point: &Point) -> Point {
        let along = self.to - self.from;
        self.from + along * fraction(along.dot(&(point - self.from)), along.norm_squared())
    }

    /// The nearest points of the two axes, its own first.
    pub(crate) fn closest(&self, other: &Self) -> (Point, Point) {
        let (ours, theirs, between) = (self.to - self.from, other.to - other.from, other.from - self.from);
        let (a, b, c) = (ours.norm_squared(), ours.dot(&theirs), theirs.norm_squared());
        // Start from the nearest points of the two lines, then settle each against the other's ends.
        let s = fraction(c * ours.dot(&between) - b * theirs.dot(&between), a * c - b * b);
        let t = fraction(theirs.dot(&(ours * s - between)), c);
        let s = fraction(ours.dot(&(between + theirs * t)), a);
        (self.from + ours * s, other.from + theirs * t)
    }

    /// The distance between the surfaces; negative if they overlap.
    pub(crate) fn gap(&self, other: &Self) -> f64 {
        let (ours, theirs) = self.closest(other);
        (ours - theirs).norm() - self.radius - other.radius
    }
}

fn fraction(along: f64, length: f64) -> f64 {
    if length > 0.0 { (along / length).clamp(0.0, 1.0) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::TestRng;

    #[test]
    fn the_gap_is_the_least_of_all_sampled_distances() {
        let rng = &mut TestRng::new(1);
        for trial in 0..300 {
            let mut line = || Capsule::line(rng.point(1 + trial % 3, 2.0), rng.point(1 + trial % 3, 2.0));
            let (a, b) = (line(), line());
            let samples = |it: Capsule| (0..=100).map(move |k| it.from.lerp(&it.to, f64::from(k) / 100.0));
            let least = samples(a).flat_map(|p| samples(b).map(move |q| (p - q).norm())).fold(9.0, f64::min);
            assert!((least - 0.07..=least + 1e-12).contains(&a.gap(&b)), "{a:?} {b:?}");
        }
    }
}
