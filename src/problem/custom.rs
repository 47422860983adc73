//! A problem that is not built in: a formula, or the user's own code.

use std::sync::Arc;

use nalgebra::Matrix3;

use super::{Cost, Curvature, Problem, Scene};
use crate::math::geometry::{Point, flattened};

/// Keeps a problem to the scenario's dimension, and measures its curvature.
#[derive(Clone)]
pub(crate) struct Custom {
    pub(crate) problem: Arc<dyn Problem>,
    pub(crate) dimension: usize,
    /// Whether it may read the scene's time.
    pub(crate) timed: bool,
}

impl Problem for Custom {
    fn cost(&self, x: &Point, sigma: &Point, scene: &Scene) -> f64 {
        self.problem.cost(x, sigma, scene)
    }

    fn gradients(&self, x: &Point, sigma: &Point, scene: &Scene) -> (Point, Point) {
        let (by_x, by_sigma) = self.problem.gradients(x, sigma, scene);
        (flattened(&by_x, self.dimension), flattened(&by_sigma, self.dimension))
    }

    fn phi(&self, x: &Point, scene: &Scene) -> Point {
        flattened(&self.problem.phi(x, scene), self.dimension)
    }

    fn phi_gradient(&self, x: &Point, y: &Point, scene: &Scene) -> Point {
        flattened(&self.problem.phi_gradient(x, y, scene), self.dimension)
    }
}

impl Cost for Custom {
    fn curvature(&self, x: &Point, s: &Point, y: &Point, scene: &Scene) -> Curvature {
        measure_curvature(self, x, s, y, scene, self.dimension)
    }

    fn is_quadratic(&self) -> bool {
        false
    }
}

/// Estimates the curvature of any problem at one point, by finite differences.
pub(super) fn measure_curvature(
    problem: &impl Cost,
    x: &Point,
    s: &Point,
    y: &Point,
    scene: &Scene,
    dimension: usize,
) -> Curvature {
    let jacobian = |at: &Point, of: &dyn Fn(&Point) -> Point| {
        let (base, mut matrix) = (of(at), Matrix3::zeros());
        for axis in 0..dimension {
            let delta = 1e-5 + 1e-9 * at[axis].abs();
            matrix.set_column(axis, &((of(&(at + Point::ith(axis, delta))) - base) / delta));
        }
        matrix
    };
    let phi_norm = norm_bound(&jacobian(x, &|x| problem.phi(x, scene)));
    let hessian = jacobian(x, &|x| problem.total_gradient(x, s, y, scene));
    let own = norm_bound(&hessian);
    Curvature {
        own,
        cross: norm_bound(&jacobian(s, &|s| problem.gradients(x, s, scene).0)) * phi_norm,
        coupling: norm_bound(&jacobian(s, &|s| problem.gradients(x, s, scene).1)) * phi_norm * phi_norm,
        slack: if hessian.diagonal().min() < 0.0 { own - hessian.diagonal().max() } else { 0.0 },
    }
}

/// A bound on the spectral norm that is exact for a diagonal matrix.
fn norm_bound(matrix: &Matrix3<f64>) -> f64 {
    let sizes = matrix.abs();
    (sizes.row_sum().max() * sizes.column_sum().max()).sqrt()
}
