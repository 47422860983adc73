//! Projected Aggregative Tracking (Carnevale, Camisa and Notarstefano).
//!
//! ```text
//! x⁺ = x + δ (P[x − α (∇₁f(x, s) + ∇φ(x) y)] − x)
//! s⁺ = Σⱼ aᵢⱼ sⱼ + φ⁺(x⁺) − φ(x)
//! y⁺ = Σⱼ aᵢⱼ yⱼ + ∇₂f⁺(x⁺, s⁺) − ∇₂f(x, s)
//! ```
//!
//! Summed over the ticks, the last two say that an estimate is its local term plus all that has flowed in from the
//! neighbours, which is how they are written here. Aggregative gradient tracking is the case δ = 1, and quantized
//! tracking averages quantized estimates.

use super::rule::{Drift, LocalProblem, Proposal, UpdateRule};
use super::step::{Risk, Step};
use crate::exchange::{Estimate, Round};
use crate::math::geometry::{Point, capped};
use crate::problem::{Cost, Curvature, Problem};

/// Where the search for an automatic step starts on a cost with no curvature, and how far it may go.
const MIN_LIPSCHITZ: f64 = 1e-3;
const MAX_DOUBLINGS: usize = 50;
/// Bounds the lookahead on a cost that is nearly flat.
const MAX_LAG_TICKS: f64 = 2000.0;
/// Lookahead moves a robot at most this many times as fast as the fastest point that it sees.
const MAX_LEAD: f64 = 1.5;

#[derive(Clone, Debug)]
pub(crate) struct Tracking {
    /// α.
    pub(crate) step: Step,
    /// δ.
    pub(crate) blend: f64,
    /// The graph's `tracker_gain`.
    pub(crate) tracker_gain: f64,
}

impl UpdateRule for Tracking {
    fn estimate(
        &self,
        x: &Point,
        round: &Round,
        LocalProblem { cost, scene, .. }: &LocalProblem,
    ) -> Estimate {
        let s = cost.phi(x, scene) + round.inflow.s;
        Estimate { s, y: cost.gradients(x, &s, scene).1 + round.inflow.y }
    }

    fn advance(
        &self,
        x: &Point,
        estimate: &Estimate,
        _: &Round,
        local: &LocalProblem,
        drift: &mut Drift,
    ) -> Option<Proposal> {
        let Estimate { s, y } = estimate;
        let mut gradient = local.cost.total_gradient(x, s, y, &local.scene);
        let mut curvature = local.cost.curvature(x, s, y, &local.scene);
        if self.step == Step::Auto && !local.cost.is_quadratic() {
            curvature = self.backtrack(curvature, x, estimate, &gradient, local);
        }
        let (alpha, risk) = self.step_length(&curvature);
        let alpha = alpha * local.step_scale;
        if let Some(next) = &local.next {
            // Lookahead: take the gradient as it will be after the ticks by which the iteration lags.
            let lag = (1.0 / (alpha * self.blend * curvature.own)).min(MAX_LAG_TICKS);
            // In a world that stands still, the estimates drift only because they are settling.
            let pace = next.furthest_from(&local.scene);
            let ahead = drift
                .extrapolate(estimate, if pace > 0.0 { self.headroom(alpha, &curvature) / lag } else { 0.0 });
            let lead = (local.cost.total_gradient(x, &ahead.s, &ahead.y, next) - gradient) * lag;
            gradient += capped(&lead, MAX_LEAD * pace / (alpha * self.blend));
        }
        let projected = local.set.project(&(x - gradient * alpha))?;
        Some(Proposal { x: x + (projected - x) * self.blend, risk })
    }

    fn message(&self, estimate: Estimate, _moved_to: &Point) -> Estimate {
        estimate
    }

    fn is_automatic(&self) -> bool {
        self.step == Step::Auto
    }
}

impl Tracking {
    /// α, and its risk. The automatic one is half of what is stable, and differs from robot to robot with β.
    pub(super) fn step_length(&self, curvature: &Curvature) -> (f64, Risk) {
        match self.step {
            Step::Auto => {
                let lipschitz = curvature.lipschitz(self.tracker_gain);
                (1.0 / (self.blend.max(0.5) * lipschitz.max(MIN_LIPSCHITZ)), Risk::None)
            }
            Step::Fixed(alpha) => {
                let greatest = curvature.lipschitz(self.tracker_gain);
                (alpha, Risk::of(alpha * self.blend, curvature.strong_convexity(), greatest))
            }
        }
    }

    /// Backtracking line search: raises `curvature` until it bounds the cost along the whole step.
    fn backtrack(
        &self,
        mut curvature: Curvature,
        x: &Point,
        Estimate { s, y }: &Estimate,
        gradient: &Point,
        local: &LocalProblem,
    ) -> Curvature {
        for _ in 0..MAX_DOUBLINGS {
            let lipschitz = curvature.lipschitz(self.tracker_gain).max(MIN_LIPSCHITZ);
            let Some(end) = local.set.project(&(x - gradient * self.step_length(&curvature).0)) else {
                break;
            };
            let step = (end - x) * self.blend;
            let met = (local.cost.total_gradient(&(x + step), s, y, &local.scene) - gradient).dot(&step);
            // This fails also where the cost is not defined, and the step then shortens.
            if met <= 1.5 * lipschitz * step.norm_squared() || step.norm() < 1e-9 {
                break;
            }
            curvature.own += lipschitz;
        }
        curvature
    }

    /// The longest α that is known to be stable.
    pub(crate) fn stable_step(&self, curvature: &Curvature) -> f64 {
        2.0 / (self.blend * curvature.lipschitz(self.tracker_gain))
    }

    /// Extrapolating the estimates raises their loop gain. This is the stability margin left for that, up to a half.
    fn headroom(&self, alpha: f64, curvature: &Curvature) -> f64 {
        let lipschitz = curvature.lipschitz(self.tracker_gain);
        let spare = 1.6 / (alpha * self.blend) - lipschitz;
        (spare / (lipschitz - curvature.own).max(f64::MIN_POSITIVE)).clamp(0.0, 0.5)
    }
}
