//! Online consensus on a strongly pseudoconvex sum, over a switching graph.
//!
//! ```text
//! y  = Σⱼ aᵢⱼ(k) xⱼ
//! x⁺ = argmin over the set of xᵀ P x + ⟨η(k) ∇f(x) − 2 P y, x⟩,    η(k) = η₀ / √(k + 1)
//! ```
//!
//! Completing the square makes that a projection, in the norm of P, of y − η P⁻¹ ∇f / 2.

use super::{Drift, Proposal, Risk, Rule, Step, Task};
use crate::exchange::{Round, Share};
use crate::math::geometry::Point;
use crate::math::set::Metric;
use crate::problem::{Cost, Curvature};

#[derive(Clone, Debug)]
pub(crate) struct Pseudoconvex {
    /// η₀.
    pub(crate) step: Step,
    /// P.
    pub(crate) metric: Metric,
    /// That of the team's stiffest cost at the start. Robots with steps of their own would agree on the wrong point.
    pub(crate) lipschitz: f64,
}

impl Rule for Pseudoconvex {
    fn advance(
        &self,
        x: &Point,
        _: &Share,
        round: &Round,
        task: &Task<impl Cost>,
        _: &mut Drift,
    ) -> Option<Proposal> {
        let eta = self.first_step() / ((round.number + 1) as f64).sqrt();
        let free = x + round.pull.s - self.metric.solve(&task.consensus_gradient(x)) * (eta / 2.0);
        let risk = self.risk(eta, &task.cost.consensus_curvature(x, &task.scene));
        Some(Proposal { x: self.metric.project(task.set, &free)?, risk })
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
