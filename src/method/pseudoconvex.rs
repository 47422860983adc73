//! Online consensus on a strongly pseudoconvex sum, over a switching graph.
//!
//! ```text
//! y  = Σⱼ aᵢⱼ(k) xⱼ
//! x⁺ = argmin over the set of xᵀ P x + ⟨η(k) ∇f(x) − 2 P y, x⟩,    η(k) = η₀ / √(k + 1)
//! ```
//!
//! Completing the square makes that a projection, in the norm of P, of y − η P⁻¹ ∇f / 2.

use super::{Proposal, Risk, Step, Task};
use crate::exchange::Round;
use crate::geometry::Point;
use crate::set::Metric;

#[derive(Clone, Debug)]
pub(crate) struct Pseudoconvex {
    /// η₀.
    pub(crate) step: Step,
    /// P.
    pub(crate) metric: Metric,
    /// That of the team's stiffest cost at the start. Robots with steps of their own would agree on the wrong point.
    pub(crate) stiffness: f64,
}

impl Pseudoconvex {
    pub(super) fn advance(&self, x: &Point, round: &Round, task: &Task) -> Option<Proposal> {
        let eta = self.first_step() / ((round.number + 1) as f64).sqrt();
        let free = x + round.pull.s - self.metric.solve(&task.consensus_gradient(x)) * (eta / 2.0);
        Some(Proposal { x: self.metric.project(task.set, &free)?, risk: Risk::None })
    }

    pub(super) fn first_step(&self) -> f64 {
        match self.step {
            Step::Auto => self.metric.least_eigenvalue() / self.stiffness.max(1e-3),
            Step::Fixed(eta) => eta,
        }
    }
}
