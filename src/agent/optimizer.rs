//! The method's settings.

use crate::method::Method;
use crate::problem::Costs;

/// The scenario's `problem` and `algorithm` sections.
#[derive(Clone)]
pub(crate) struct OptimizerConfig {
    pub(crate) costs: Costs,
    pub(crate) method: Method,
    pub(crate) lookahead: bool,
    pub(crate) keep_feasible: bool,
}
