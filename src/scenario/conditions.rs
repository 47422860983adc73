//! The settings that only a simulation uses.

use std::path::PathBuf;

use super::schema::{Network, Sensors};
use crate::agent::Order;
use crate::agent::SourceId;
use crate::math::control::Controller;
use crate::math::geometry::Point;

/// Everything in a scenario that the robots themselves do not know.
#[derive(Clone, Debug)]
pub(crate) struct Conditions {
    /// Seconds that a simulation runs unless it is told otherwise.
    pub(crate) duration: f64,
    pub(crate) network: Network,
    pub(crate) sensors: Sensors,
    /// How the robots' bodies drive, if they have any.
    pub(crate) bodies: Option<Bodies>,
    /// Each with its time, sorted.
    pub(crate) faults: Vec<(f64, Fault)>,
    /// The CSV files that motions came from.
    pub(crate) tracks: Vec<PathBuf>,
    /// What is probably wrong in them.
    pub(crate) track_warnings: Vec<String>,
}

/// An injected fault, or its repair. Robots are given by index.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    Kill(usize),
    Shutdown(usize),
    Restart(usize),
    Cut(usize, usize),
    /// The second stops hearing the first.
    Mute(usize, usize),
    Mend(usize, usize),
    Stick(usize),
    Free(usize),
    Order(Order),
    /// Whether the operator sends heartbeats from now on.
    Heartbeat(bool),
    Glitch(Glitch),
}

/// Until a time, the poses on a source's topic are off by `offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Glitch {
    pub(crate) source: SourceId,
    pub(crate) offset: Point,
    pub(crate) until: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bodies {
    pub(crate) controller: Controller,
    pub(crate) max_acceleration: Option<f64>,
}
