//! A problem that is not built in: a formula, or the user's own code.

use std::sync::Arc;

use super::{Cost, Curvature, Problem, Scene};
use crate::math::geometry::{Point, flattened};

/// Keeps a problem to the scenario's dimension, and measures its curvature.
#[derive(Clone)]
pub(crate) struct Custom {
    pub(crate) problem: Arc<dyn Problem>,
    pub(crate) dimension: usize,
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
        Curvature::measure(self, x, s, y, scene, self.dimension)
    }

    fn is_quadratic(&self) -> bool {
        false
    }
}
