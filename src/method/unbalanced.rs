//! Continuous-time consensus on an unbalanced directed graph (Li and Ding), by forward Euler.
//!
//! ```text
//! ẋ = −γ ∇f(x) − α Ξ L x − v
//! v̇ = α β Ξ L x,    v(0) = 0
//! ```
//!
//! A robot's row of −L x is the round's pull, so v is a multiple of the pulls before this one.

use std::sync::Arc;

use super::rule::{Drift, LocalProblem, Proposal, UpdateRule};
use super::step::Risk;
use crate::exchange::{Estimate, Round};
use crate::math::geometry::Point;
use crate::problem::{Cost, Curvature};

#[derive(Clone, Debug)]
pub(crate) struct Unbalanced {
    /// γ.
    pub(crate) gradient_gain: f64,
    /// α.
    pub(crate) consensus_gain: f64,
    /// β.
    pub(crate) integral_gain: f64,
    /// The Euler step.
    pub(crate) period: f64,
    /// For each robot, its entry of Ξ and the sum of its incoming weights.
    pub(crate) robots: Arc<[(f64, f64)]>,
}

impl UpdateRule for Unbalanced {
    fn advance(
        &self,
        x: &Point,
        _: &Estimate,
        round: &Round,
        local: &LocalProblem,
        _: &mut Drift,
    ) -> Option<Proposal> {
        let gain = self.consensus_gain * self.robots[local.scene.robot].0;
        let v = (round.pull.s - round.inflow.s) * (gain * self.integral_gain * self.period);
        let velocity = round.pull.s * gain - local.consensus_gradient(x) * self.gradient_gain - v;
        let risk = self.risk(local.scene.robot, &local.cost.consensus_curvature(x, &local.scene));
        Some(Proposal { x: x + velocity * self.period, risk })
    }
}

impl Unbalanced {
    /// Euler's method must be stable, and the integral slow beside the rest.
    pub(super) fn risk(&self, robot: usize, curvature: &Curvature) -> Risk {
        let (xi, degree) = self.robots[robot];
        let mixing = self.consensus_gain * xi * degree;
        let descent = self.gradient_gain * curvature.lipschitz(1.0);
        let winding = self.integral_gain > mixing + descent;
        let euler = Risk::of(self.period, mixing, descent + 2.0 * (mixing + self.integral_gain));
        if winding && degree > 0.0 { euler.max(Risk::Possible) } else { euler }
    }
}
