//! Each robot stays near its intruder and the target, and the team keeps its weighted centre on the target.

use super::curvature::Curvature;
use super::traits::{Cost, Problem, Scene, threat};
use crate::math::geometry::Point;

/// How robots count in the team's centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Weighting {
    /// φ = x − b.
    Uniform,
    /// φ = β (x − b).
    Threat,
    /// φ = β x, compared with b: as published, and dependent on the map's origin.
    Paper,
}

/// f = intruder_weight/2 ‖x − p‖² + target_weight/2 ‖x − b‖² + centre_weight/(2N) ‖c‖².
#[derive(Clone, Debug)]
pub(crate) struct Surveillance {
    pub(crate) intruder_weight: f64,
    pub(crate) target_weight: f64,
    pub(crate) centre_weight: f64,
    pub(crate) weighting: Weighting,
    pub(crate) threat_radius: f64,
    pub(crate) max_threat: f64,
    pub(crate) robots: f64,
}

impl Surveillance {
    fn beta(&self, scene: &Scene) -> f64 {
        let beta =
            threat(self.threat_radius, (scene.intruder - scene.target).norm_squared(), self.max_threat);
        if self.weighting == Weighting::Uniform { 1.0 } else { beta }
    }

    /// c: the team's centre, seen from the target.
    pub(super) fn off_centre(&self, sigma: &Point, scene: &Scene) -> Point {
        if self.weighting == Weighting::Paper { sigma - scene.target } else { *sigma }
    }
}

impl Cost for Surveillance {
    fn curvature(&self, _x: &Point, _s: &Point, _y: &Point, scene: &Scene) -> Curvature {
        let coupling = self.centre_weight / self.robots * self.beta(scene).powi(2);
        Curvature { own: self.intruder_weight + self.target_weight, coupling, ..Curvature::default() }
    }
}

impl Problem for Surveillance {
    fn cost(&self, x: &Point, sigma: &Point, scene: &Scene) -> f64 {
        (self.intruder_weight * (x - scene.intruder).norm_squared()
            + self.target_weight * (x - scene.target).norm_squared()
            + self.centre_weight / self.robots * self.off_centre(sigma, scene).norm_squared())
            / 2.0
    }

    fn gradients(&self, x: &Point, sigma: &Point, scene: &Scene) -> (Point, Point) {
        let by_x = (x - scene.intruder) * self.intruder_weight + (x - scene.target) * self.target_weight;
        (by_x, self.off_centre(sigma, scene) * (self.centre_weight / self.robots))
    }

    fn phi(&self, x: &Point, scene: &Scene) -> Point {
        (if self.weighting == Weighting::Paper { *x } else { x - scene.target }) * self.beta(scene)
    }

    fn phi_gradient(&self, _x: &Point, y: &Point, scene: &Scene) -> Point {
        y * self.beta(scene)
    }
}
