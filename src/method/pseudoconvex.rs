//! Online consensus on a strongly pseudoconvex sum, over a switching graph.
//!
//! ```text
//! y  = Σⱼ aᵢⱼ(k) xⱼ
//! x⁺ = argmin over the set of xᵀ P x + ⟨η(k) ∇f(x) − 2 P y, x⟩,    η(k) = η₀ / √(k + 1)
//! ```
//!
//! Completing the square makes that a projection, in the norm of P, of y − η P⁻¹ ∇f / 2.

use super::rule::{Drift, LocalProblem, Proposal, UpdateRule};
use super::step::{Risk, Step};
use crate::exchange::{Estimate, Round};
use crate::math::geometry::Point;
use crate::math::set::Metric;
use crate::problem::{Cost, Curvature};

#[derive(Clone, Debug)]
pub(crate) struct Pseudoconvex {
    /// η₀.
    pub(crate) step: Step,
    /// P.
    pub(crate) metric: Metric,
    /// The largest Lipschitz constant of the team's gradients at the start.
    /// Robots with steps of their own would agree on the wrong point.
    pub(crate) lipschitz: f64,
}

impl UpdateRule for Pseudoconvex {
    fn advance(
        &self,
        x: &Point,
        _: &Estimate,
        round: &Round,
        local: &LocalProblem,
        _: &mut Drift,
    ) -> Option<Proposal> {
        let eta = self.first_step() / ((round.number + 1) as f64).sqrt();
        let free = x + round.pull.s - self.metric.solve(&local.consensus_gradient(x)) * (eta / 2.0);
        let risk = self.risk(eta, &local.cost.consensus_curvature(x, &local.scene));
        Some(Proposal { x: self.metric.project(local.set, &free)?, risk })
    }
}

impl Pseudoconvex {
    /// Mixing can take up to half of what a step has to spare. A robot that holds goes on once η has fallen enough.
    pub(super) fn risk(&self, eta: f64, curvature: &Curvature) -> Risk {
        let (least, greatest) = self.metric.eigenvalues();
        Risk::of(eta / 2.0, curvature.strong_convexity() / greatest, 2.0 * curvature.lipschitz(1.0) / least)
    }

    pub(super) fn first_step(&self) -> f64 {
        match self.step {
            Step::Auto => self.metric.eigenvalues().0 / self.lipschitz.max(1e-3),
            Step::Fixed(eta) => eta,
        }
    }
}
