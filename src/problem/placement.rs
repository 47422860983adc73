//! Each robot stays near a place of its own, given as its intruder, and near the team's centroid.

use std::sync::Arc;

use super::{Cost, Curvature, Problem, Scene};
use crate::math::geometry::Point;

/// f = intruder_weight γ ‖x − p‖² + centre_weight ‖x − σ‖², with φ = x.
#[derive(Clone, Debug)]
pub(crate) struct Placement {
    pub(crate) intruder_weight: f64,
    pub(crate) centre_weight: f64,
    /// γ, for each robot.
    pub(crate) weights: Arc<[f64]>,
}

impl Placement {
    fn gamma(&self, scene: &Scene) -> f64 {
        self.intruder_weight * self.weights[scene.robot]
    }
}

impl Cost for Placement {
    fn curvature(&self, _x: &Point, _s: &Point, _y: &Point, scene: &Scene) -> Curvature {
        let pull = 2.0 * self.centre_weight;
        Curvature { own: 2.0 * self.gamma(scene) + pull, cross: pull, coupling: pull, slack: 0.0 }
    }
}

impl Problem for Placement {
    fn cost(&self, x: &Point, sigma: &Point, scene: &Scene) -> f64 {
        self.gamma(scene) * (x - scene.intruder).norm_squared()
            + self.centre_weight * (x - sigma).norm_squared()
    }

    fn gradients(&self, x: &Point, sigma: &Point, scene: &Scene) -> (Point, Point) {
        let outward = (x - sigma) * (2.0 * self.centre_weight);
        ((x - scene.intruder) * (2.0 * self.gamma(scene)) + outward, -outward)
    }
}
