//! The algorithms, one file each. A method sees one robot's cost and what its neighbours contribute to a round.

mod pseudoconvex;
mod rule;
mod step;
mod tracking;
mod unbalanced;

use crate::problem::Curvature;
pub(crate) use pseudoconvex::Pseudoconvex;
pub(crate) use rule::{Drift, LocalProblem, Proposal, UpdateRule};
pub(crate) use step::{Risk, Step};
pub(crate) use tracking::Tracking;
pub(crate) use unbalanced::Unbalanced;

/// The rule that a scenario chose, with its settings.
#[derive(Clone, Debug)]
pub(crate) enum Method {
    /// Projected, plain and quantized tracking differ only in their settings and their exchange.
    Tracking(Tracking),
    Pseudoconvex(Box<Pseudoconvex>),
    Unbalanced(Unbalanced),
}

impl Method {
    pub(crate) fn rule(&self) -> &dyn UpdateRule {
        match self {
            Self::Tracking(rule) => rule,
            Self::Pseudoconvex(rule) => &**rule,
            Self::Unbalanced(rule) => rule,
        }
    }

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
