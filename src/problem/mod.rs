//! Costs and their gradients.

mod basketball;
mod costs;
mod curvature;
mod custom;
mod formula;
mod placement;
mod surveillance;
#[cfg(test)]
mod tests;
mod traits;

pub(crate) use basketball::Basketball;
pub(crate) use costs::Costs;
pub(crate) use curvature::Curvature;
pub(crate) use custom::Custom;
pub(crate) use formula::{FormulaProblem, RobotFormulas};
pub(crate) use placement::Placement;
pub(crate) use surveillance::{Surveillance, Weighting};
pub(crate) use traits::Cost;
pub use traits::{Problem, Scene};
