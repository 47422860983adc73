//! Each defender follows an opponent, and the team keeps its weighted centre near the ball, which is the target.

use super::curvature::Curvature;
use super::traits::{Cost, Problem, Scene, threat};
use crate::math::geometry::Point;

/// f = ‖x − p‖² + centre_weight/N ‖σ − b‖², with φ = β x and β set by the opponent's distance from the basket.
///
/// The paper prints the norms unsquared, which breaks its own assumption of smoothness.
#[derive(Clone, Debug)]
pub(crate) struct Basketball {
    pub(crate) centre_weight: f64,
    pub(crate) threat_radius: f64,
    pub(crate) max_threat: f64,
    pub(crate) basket: Point,
    pub(crate) robots: f64,
}

impl Basketball {
    fn beta(&self, scene: &Scene) -> f64 {
        threat(self.threat_radius, (scene.intruder - self.basket).norm_squared(), self.max_threat)
    }
}

impl Cost for Basketball {
    fn curvature(&self, _x: &Point, _s: &Point, _y: &Point, scene: &Scene) -> Curvature {
        Curvature {
            own: 2.0,
            coupling: 2.0 * self.centre_weight / self.robots * self.beta(scene).powi(2),
            ..Curvature::default()
        }
    }
}

impl Problem for Basketball {
    fn cost(&self, x: &Point, sigma: &Point, scene: &Scene) -> f64 {
        (x - scene.intruder).norm_squared()
            + self.centre_weight / self.robots * (sigma - scene.target).norm_squared()
    }

    fn gradients(&self, x: &Point, sigma: &Point, scene: &Scene) -> (Point, Point) {
        ((x - scene.intruder) * 2.0, (sigma - scene.target) * (2.0 * self.centre_weight / self.robots))
    }

    fn phi(&self, x: &Point, scene: &Scene) -> Point {
        x * self.beta(scene)
    }

    fn phi_gradient(&self, _x: &Point, y: &Point, scene: &Scene) -> Point {
        y * self.beta(scene)
    }
}
