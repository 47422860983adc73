//! The algorithms, one file each. A method sees one robot's cost and what its neighbours contribute to a round.

mod pseudoconvex;
mod step;
mod tracking;
mod unbalanced;

use crate::exchange::{Round, Share};
use crate::math::geometry::Point;
use crate::math::set::Set;
use crate::problem::{Cost, Curvature, Scene};
pub(crate) use pseudoconvex::Pseudoconvex;
pub(crate) use step::{Risk, Step};
pub(crate) use tracking::{Drift, Tracking};
pub(crate) use unbalanced::Unbalanced;

/// One robot's problem at one tick.
pub(crate) struct Task<'a, C> {
    pub(crate) cost: &'a C,
    pub(crate) scene: Scene<'a>,
    /// The scene expected a tick later, with lookahead on.
    pub(crate) next: Option<Scene<'a>>,
    pub(crate) set: &'a Set,
    /// What a tracking step is multiplied by: 1, unless an automatic one has been seen to diverge.
    pub(crate) caution: f64,
}

impl<C: Cost> Task<'_, C> {
    /// The gradient of the robot's cost if the whole team stood at `x`, as the consensus methods want it.
    fn consensus_gradient(&self, x: &Point) -> Point {
        self.cost.consensus_gradient(x, self.next.as_ref().unwrap_or(&self.scene))
    }
}

/// Where a method would go next.
pub(crate) struct Proposal {
    pub(crate) x: Point,
    pub(crate) risk: Risk,
}

/// An update rule. The defaults are those of the consensus methods.
pub(crate) trait Rule {
    /// The robot's estimates before it moves.
    fn estimate(&self, x: &Point, _round: &Round, _task: &Task<impl Cost>) -> Share {
        Share { s: *x, y: Point::zeros() }
    }

    /// The next iterate, or `None` if the set is empty.
    fn advance(
        &self,
        x: &Point,
        estimate: &Share,
        round: &Round,
        task: &Task<impl Cost>,
        drift: &mut Drift,
    ) -> Option<Proposal>;

    /// What the neighbours are told.
    fn share(&self, estimate: Share, moved_to: &Point) -> Share {
        Share { s: *moved_to, ..estimate }
    }

    /// Whether the step is the method's own choice, so that it may also shorten it.
    fn is_automatic(&self) -> bool {
        false
    }
}

/// The rule that a scenario chose, with its settings.
#[derive(Clone, Debug)]
pub(crate) enum Method {
    /// Projected, plain and quantized tracking differ only in their settings and their exchange.
    Tracking(Tracking),
    Pseudoconvex(Box<Pseudoconvex>),
    Unbalanced(Unbalanced),
}

impl Method {
    /// Whether the robots agree on one point, rather than each find its own.
    pub(crate) fn is_consensus(&self) -> bool {
        !matches!(self, Self::Tracking(_))
    }

    /// The step as the user set it, for the methods that have one.
    pub(crate) fn step(&self) -> Option<Step> {
        match self {
            Self::Tracking(method) => Some(method.step),
            Self::Pseudoconvex(method) => Some(method.step),
            Self::Unbalanced(_) => None,
        }
    }

    pub(crate) fn step_mut(&mut self) -> Option<&mut Step> {
        match self {
            Self::Tracking(method) => Some(&mut method.step),
            Self::Pseudoconvex(method) => Some(&mut method.step),
            Self::Unbalanced(_) => None,
        }
    }

    /// The step that a robot takes on a cost of this curvature, and how safe it is.
    pub(crate) fn step_length(&self, robot: usize, curvature: &Curvature) -> (f64, Risk) {
        match self {
            Self::Tracking(method) => method.step_length(curvature),
            Self::Pseudoconvex(method) => (method.first_step(), method.risk(method.first_step(), curvature)),
            Self::Unbalanced(method) => (method.period, method.risk(robot, curvature)),
        }
    }
}
