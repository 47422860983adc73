//! The problem that a scenario chose.

use super::{Basketball, Cost, Curvature, Custom, Placement, Problem, Scene, Surveillance};
use crate::math::geometry::Point;

/// A built-in problem, whose weights can be tuned, or any other.
#[derive(Clone)]
pub(crate) enum Costs {
    Surveillance(Surveillance),
    Basketball(Basketball),
    Placement(Placement),
    Custom(Custom),
}

/// Runs `$code` with the chosen problem as `$cost`.
macro_rules! with_cost {
    ($costs:expr, $cost:ident => $code:expr) => {
        match $costs {
            Costs::Surveillance($cost) => $code,
            Costs::Basketball($cost) => $code,
            Costs::Placement($cost) => $code,
            Costs::Custom($cost) => $code,
        }
    };
}

impl Problem for Costs {
    fn cost(&self, x: &Point, sigma: &Point, scene: &Scene) -> f64 {
        with_cost!(self, cost => cost.cost(x, sigma, scene))
    }

    fn gradients(&self, x: &Point, sigma: &Point, scene: &Scene) -> (Point, Point) {
        with_cost!(self, cost => cost.gradients(x, sigma, scene))
    }

    fn phi(&self, x: &Point, scene: &Scene) -> Point {
        with_cost!(self, cost => cost.phi(x, scene))
    }

    fn phi_gradient(&self, x: &Point, y: &Point, scene: &Scene) -> Point {
        with_cost!(self, cost => cost.phi_gradient(x, y, scene))
    }
}

impl Cost for Costs {
    fn curvature(&self, x: &Point, s: &Point, y: &Point, scene: &Scene) -> Curvature {
        with_cost!(self, cost => cost.curvature(x, s, y, scene))
    }

    fn is_quadratic(&self) -> bool {
        with_cost!(self, cost => cost.is_quadratic())
    }
}

impl Costs {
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
            Self::Custom(_) => Vec::new(),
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
