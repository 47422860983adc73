//! The conditions that a simulation puts the team through.

use std::path::PathBuf;

use super::schema::{Network, Sensors};
use crate::math::control::Controller;

/// Everything in a scenario that the robots themselves do not know.
#[derive(Clone, Debug)]
pub(crate) struct Conditions {
    /// Seconds that a simulation runs unless it is told otherwise.
    pub(crate) duration: f64,
    pub(crate) network: Network,
    pub(crate) sensors: Sensors,
    /// How the robots' bodies drive, if they have any.
    pub(crate) bodies: Option<Controller>,
    /// With their times, in order.
    pub(crate) faults: Vec<(f64, Fault)>,
    /// The CSV files that motions came from.
    pub(crate) tracks: Vec<PathBuf>,
}

/// Something that goes wrong, or right again. Robots are given by their place in the team.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    Kill(usize),
    Restart(usize),
    Cut(usize, usize),
    Mend(usize, usize),
    Stick(usize),
    Free(usize),
}
