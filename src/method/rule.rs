//! What every method is given, and what it gives back.

use super::step::Risk;
use crate::exchange::{Estimate, Round};
use crate::journal::persist;
use crate::math::geometry::Point;
use crate::math::set::Set;
use crate::problem::{Cost, Costs, Scene};

/// The drift forgets at least this share each tick. A longer memory would outlast the step that it was meant for.
const FORGETTING: f64 = 0.1;

/// One robot's problem at one tick.
pub(crate) struct LocalProblem<'a> {
    pub(crate) cost: &'a Costs,
    pub(crate) scene: Scene<'a>,
    /// The scene expected a tick later, with lookahead on.
    pub(crate) next: Option<Scene<'a>>,
    pub(crate) set: &'a Set,
    /// What a tracking step is multiplied by: 1, unless an automatic one has been seen to diverge.
    pub(crate) step_scale: f64,
}

impl LocalProblem<'_> {
    /// The gradient of the robot's cost if the whole team stood at `x`, as the consensus methods want it.
    pub(super) fn consensus_gradient(&self, x: &Point) -> Point {
        self.cost.consensus_gradient(x, self.next.as_ref().unwrap_or(&self.scene))
    }
}

/// Where a method would go next.
pub(crate) struct Proposal {
    pub(crate) x: Point,
    pub(crate) risk: Risk,
}

/// An update rule. The defaults are those of the consensus methods.
pub(crate) trait UpdateRule {
    /// The robot's estimates before it moves.
    fn estimate(&self, x: &Point, _round: &Round, _task: &LocalProblem) -> Estimate {
        Estimate { s: *x, y: Point::zeros() }
    }

    /// The next iterate, or `None` if the set is empty.
    fn advance(
        &self,
        x: &Point,
        estimate: &Estimate,
        round: &Round,
        local: &LocalProblem,
        drift: &mut Drift,
    ) -> Option<Proposal>;

    /// What the neighbours are told.
    fn message(&self, estimate: Estimate, moved_to: &Point) -> Estimate {
        Estimate { s: *moved_to, ..estimate }
    }

    /// Whether the step is the method's own choice, so that it may also shorten it.
    fn is_automatic(&self) -> bool {
        false
    }
}

/// How the estimates have been changing from tick to tick.
#[derive(Clone, Debug, Default)]
pub(crate) struct Drift {
    last: Option<Estimate>,
    rate: Estimate,
}
persist!(Drift => Drift { last, rate });

impl Drift {
    /// The estimates a tick from now, from a rate of change that is smoothed with this gain.
    pub(super) fn extrapolate(&mut self, estimate: &Estimate, gain: f64) -> Estimate {
        let change = *estimate - self.last.replace(*estimate).unwrap_or(*estimate);
        self.rate += change * gain.min(1.0) - self.rate * gain.clamp(FORGETTING, 1.0);
        if gain == 0.0 || self.rate.size() < 1e-30 {
            self.rate = Estimate::default();
        }
        *estimate + self.rate
    }
}
