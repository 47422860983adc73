//! What a problem must provide, and what it is given.

use super::curvature::Curvature;
use crate::math::geometry::Point;

/// What one robot knows of the world at one tick.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Scene<'a> {
    /// Seconds since the scenario began.
    pub time: f64,
    /// The robot's index in the scenario's list, from zero.
    pub robot: usize,
    /// The intruder that the robot marks; the target if it has none.
    pub intruder: Point,
    /// The target; the origin if the scenario has none.
    pub target: Point,
    /// The scenario's named `points`, in alphabetical order.
    pub points: &'a [Point],
}

impl Scene<'_> {
    /// The largest distance between one of its points and the same point in `other`.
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

/// What the methods need of a problem, beyond its gradients.
pub(crate) trait Cost: Problem {
    fn curvature(&self, x: &Point, s: &Point, y: &Point, scene: &Scene) -> Curvature;

    /// Whether the curvature is known to be the same everywhere.
    fn is_quadratic(&self) -> bool {
        true
    }

    /// ∇₁f(x, s) + ∇φ(x) y: the gradient of the team's cost in one robot's position, given its estimates.
    fn total_gradient(&self, x: &Point, s: &Point, y: &Point, scene: &Scene) -> Point {
        self.gradients(x, s, scene).0 + self.phi_gradient(x, y, scene)
    }

    /// The estimates (s, y) that are exact when the whole team stands at `x`.
    fn consensus_estimates(&self, x: &Point, scene: &Scene) -> (Point, Point) {
        let s = self.phi(x, scene);
        (s, self.gradients(x, &s, scene).1)
    }

    /// The gradient when the whole team stands at `x`.
    fn consensus_gradient(&self, x: &Point, scene: &Scene) -> Point {
        let (s, y) = self.consensus_estimates(x, scene);
        self.total_gradient(x, &s, &y, scene)
    }

    /// The curvature when the whole team stands at `x`.
    fn consensus_curvature(&self, x: &Point, scene: &Scene) -> Curvature {
        let (s, y) = self.consensus_estimates(x, scene);
        self.curvature(x, &s, &y, scene)
    }
}

/// β: the weight of an intruder at this squared distance from what it threatens. A distance of zero gives the cap.
pub(super) fn threat(radius: f64, distance_squared: f64, cap: f64) -> f64 {
    let beta = radius * radius / distance_squared;
    if beta < cap { beta } else { cap }
}
