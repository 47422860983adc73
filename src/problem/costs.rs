//! The problem that a scenario chose.

use std::sync::Arc;

use super::{Basketball, Curvature, Placement, Problem, Scene, Surveillance};
use crate::geometry::{Point, flattened};

/// A built-in problem, whose weights can be tuned, or any other.
#[derive(Clone)]
pub(crate) enum Costs {
    Surveillance(Surveillance),
    Basketball(Basketball),
    Placement(Placement),
    Custom { problem: Arc<dyn Problem>, dimension: usize },
}

/// Calls a method of [`Problem`] directly on a built-in problem, so that it can be inlined.
macro_rules! dispatch {
    ($costs:expr, $method:ident $arguments:tt, $tidy:expr) => {
        match $costs {
            Costs::Surveillance(problem) => problem.$method $arguments,
            Costs::Basketball(problem) => problem.$method $arguments,
            Costs::Placement(problem) => problem.$method $arguments,
            Costs::Custom { problem, dimension } => $tidy(problem.$method $arguments, *dimension),
        }
    };
}

impl Problem for Costs {
    fn cost(&self, x: &Point, sigma: &Point, scene: &Scene) -> f64 {
        dispatch!(self, cost(x, sigma, scene), |cost, _| cost)
    }

    #[inline(always)]
    fn gradients(&self, x: &Point, sigma: &Point, scene: &Scene) -> (Point, Point) {
        dispatch!(self, gradients(x, sigma, scene), |(by_x, by_sigma), axes| (
            flattened(&by_x, axes),
            flattened(&by_sigma, axes)
        ))
    }

    #[inline(always)]
    fn phi(&self, x: &Point, scene: &Scene) -> Point {
        dispatch!(self, phi(x, scene), |phi, axes| flattened(&phi, axes))
    }

    #[inline(always)]
    fn phi_gradient(&self, x: &Point, y: &Point, scene: &Scene) -> Point {
        dispatch!(self, phi_gradient(x, y, scene), |gradient, axes| flattened(&gradient, axes))
    }
}

impl Costs {
    /// ∇₁f(x, s) + ∇φ(x) y: the slope of the team's cost in one robot's position, given its estimates.
    #[inline(always)]
    pub(crate) fn slope(&self, x: &Point, s: &Point, y: &Point, scene: &Scene) -> Point {
        self.gradients(x, s, scene).0 + self.phi_gradient(x, y, scene)
    }

    /// The estimates (s, y) that are exact when the whole team stands at `x`.
    fn alone(&self, x: &Point, scene: &Scene) -> (Point, Point) {
        let s = self.phi(x, scene);
        (s, self.gradients(x, &s, scene).1)
    }

    #[inline(always)]
    pub(crate) fn curvature(&self, x: &Point, s: &Point, y: &Point, scene: &Scene) -> Curvature {
        match self {
            Self::Surveillance(problem) => problem.curvature(scene),
            Self::Basketball(problem) => problem.curvature(scene),
            Self::Placement(problem) => problem.curvature(scene),
            Self::Custom { dimension, .. } => Curvature::measure(self, x, s, y, scene, *dimension),
        }
    }

    /// The slope when the whole team stands at `x`.
    pub(crate) fn slope_alone(&self, x: &Point, scene: &Scene) -> Point {
        let (s, y) = self.alone(x, scene);
        self.slope(x, &s, &y, scene)
    }

    /// Whether the curvature is known to be the same everywhere.
    #[inline(always)]
    pub(crate) fn is_quadratic(&self) -> bool {
        !matches!(self, Self::Custom { .. })
    }

    /// The curvature when the whole team stands at `x`.
    pub(crate) fn curvature_alone(&self, x: &Point, scene: &Scene) -> Curvature {
        let (s, y) = self.alone(x, scene);
        self.curvature(x, &s, &y, scene)
    }

    /// Where on the map an aggregate puts the team's centre.
    pub(crate) fn centre(&self, sigma: &Point, scene: &Scene) -> Point {
        match self {
            Self::Surveillance(problem) => scene.target + problem.off_centre(sigma, scene),
            _ => *sigma,
        }
    }

    /// The weights that can change while a robot runs, by name.
    pub(crate) fn weights(&mut self) -> Vec<(&'static str, &mut f64)> {
        match self {
            Self::Surveillance(problem) => vec![
                ("intruder_weight", &mut problem.intruder_weight),
                ("target_weight", &mut problem.target_weight),
                ("centre_weight", &mut problem.centre_weight),
            ],
            Self::Basketball(problem) => vec![("centre_weight", &mut problem.centre_weight)],
            Self::Placement(problem) => {
                vec![
                    ("intruder_weight", &mut problem.intruder_weight),
                    ("centre_weight", &mut problem.centre_weight),
                ]
            }
            Self::Custom { .. } => Vec::new(),
        }
    }

    /// Says what is wrong with the weights, if anything.
    pub(crate) fn check(&mut self) -> Result<(), String> {
        if let Some((name, weight)) =
            self.weights().into_iter().find(|(_, weight)| !(0.0..=1e9).contains(*weight))
        {
            return Err(format!("`{name}` must be between 0 and 1e9, not {weight}"));
        }
        match self {
            Self::Surveillance(problem) if problem.intruder_weight + problem.target_weight == 0.0 => {
                Err("`intruder_weight` and `target_weight` cannot both be 0: the optimum would not be unique"
                    .into())
            }
            Self::Placement(problem) if problem.intruder_weight == 0.0 => {
                Err("`intruder_weight` cannot be 0: the optimum would not be unique".into())
            }
            _ => Ok(()),
        }
    }
}
