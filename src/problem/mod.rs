//! Costs and their gradients.

mod basketball;
mod costs;
mod curvature;
mod placement;
mod surveillance;
#[cfg(test)]
mod tests;
mod written;

use crate::geometry::Point;
pub(crate) use basketball::Basketball;
pub(crate) use costs::Costs;
pub(crate) use curvature::Curvature;
pub(crate) use placement::Placement;
pub(crate) use surveillance::{Surveillance, Weighting};
pub(crate) use written::{Written, WrittenCost};

/// What one robot knows of the world at one tick.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Scene<'a> {
    /// Seconds since the scenario began.
    pub time: f64,
    /// The robot's place in the scenario's list, from zero.
    pub robot: usize,
    /// The intruder that the robot marks; the target if it has none.
    pub intruder: Point,
    /// The target; the origin if the scenario has none.
    pub target: Point,
    /// The scenario's named `points`, in alphabetical order.
    pub points: &'a [Point],
}

impl Scene<'_> {
    /// The furthest that any of its points is from its place in `other`.
    pub(crate) fn furthest_from(&self, other: &Self) -> f64 {
        let pairs = [(&self.intruder, &other.intruder), (&self.target, &other.target)]
            .into_iter()
            .chain(self.points.iter().zip(other.points));
        pairs.map(|(here, there)| (here - there).norm_squared()).fold(0.0, f64::max).sqrt()
    }
}

/// An aggregative problem: the team minimises the sum over its robots of f(x, σ), where σ is the mean of φ(x).
///
/// `examples/own_problem.rs` implements one.
pub trait Problem: Send + Sync {
    /// The cost f of a robot at `x`.
    fn cost(&self, x: &Point, sigma: &Point, scene: &Scene) -> f64;

    /// The gradients of f by `x` and by `sigma`.
    fn gradients(&self, x: &Point, sigma: &Point, scene: &Scene) -> (Point, Point);

    /// The robot's term φ(x) of the aggregate. By default that is `x`, which makes σ the centroid.
    fn phi(&self, x: &Point, _scene: &Scene) -> Point {
        *x
    }

    /// ∇φ(x) y: the gradient by `x` of φ(x) · y. Implement it together with [`Self::phi`].
    fn phi_gradient(&self, _x: &Point, y: &Point, _scene: &Scene) -> Point {
        *y
    }
}

/// β: the weight of an intruder at this squared distance from what it threatens. A distance of zero gives the cap.
#[inline]
fn threat(radius: f64, distance_squared: f64, cap: f64) -> f64 {
    (radius * radius / distance_squared).min(cap)
}
