//! Mathematics that knows nothing of the rest: points, sets, graphs, formulas, motions and a control law.

pub(crate) mod capsule;
pub(crate) mod control;
pub(crate) mod formula;
pub(crate) mod geodesy;
pub(crate) mod geometry;
pub(crate) mod graph;
pub(crate) mod hash;
pub(crate) mod motion;
pub(crate) mod polygon;
pub(crate) mod route;
pub(crate) mod set;
pub(crate) mod spelling;
pub(crate) mod transform;
