//! The settings of the exchange.

use super::quantizer::Coding;
use super::rounds::Lockstep;
use crate::math::graph::Graph;

/// The settings of the exchange, the same for every robot.
#[derive(Clone, Debug)]
pub(crate) struct Protocol {
    /// A hash of everything that two robots must agree on to understand each other.
    pub(crate) fingerprint: u32,
    pub(crate) robots: usize,
    pub(crate) dimension: usize,
    pub(crate) graph: Graph,
    /// `None` for asynchronous averaging.
    pub(crate) lockstep: Option<Lockstep>,
    /// Whether robots link across the gaps that silent ones leave.
    pub(crate) mend: bool,
    /// Whether robots listen beyond their neighbours in the graph.
    pub(crate) hear_everyone: bool,
    /// Whether messages say where robots are.
    pub(crate) gossip: bool,
    /// Seconds between ticks.
    pub(crate) period: f64,
    /// Seconds of silence after which a teammate counts as gone.
    pub(crate) timeout: f64,
    /// The longest that a message is assumed to travel.
    pub(crate) max_delay: f64,
}

impl Protocol {
    /// Robots are numbered with two bytes.
    pub(crate) const MAX_ROBOTS: usize = 65_535;

    /// Quantized messages have a three-byte header.
    pub(super) fn is_compact(&self) -> bool {
        self.lockstep.as_ref().is_some_and(|lockstep| lockstep.coding() != Coding::Exact)
    }

    /// How many teammates' entries a message passes on. Robots that hear everyone need them only round a cut link.
    pub(super) fn relays(&self) -> usize {
        if self.hear_everyone { 3 } else { 16 }
    }
}
