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
    /// Whether robots need to agree on the scenario's time.
    pub(crate) timed: bool,
    /// Seconds between ticks.
    pub(crate) period: f64,
    /// Seconds of silence after which a teammate counts as gone.
    pub(crate) timeout: f64,
    /// The longest that a message is expected to travel. Only pairing goes by it.
    pub(crate) max_delay: f64,
    /// The least distance between two robots.
    pub(crate) separation: Option<f64>,
    pub(crate) partition: Partition,
    /// About how fast robots move, which sets how often a pair talks. Safety does not rest on it.
    pub(crate) speed: f64,
}

/// Which parts of a split team go on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Partition {
    Majority,
    All,
}

impl Protocol {
    /// Robots are numbered with two bytes.
    pub(crate) const MAX_ROBOTS: usize = 65_535;

    /// Quantized messages have a three-byte header.
    pub(super) fn is_compact(&self) -> bool {
        self.lockstep.as_ref().is_some_and(|lockstep| lockstep.coding() != Coding::Exact)
    }

    /// How many teammates' entries a message passes on. Robots that hear everyone need them only round a cut link, and
    /// notes are relayed themselves.
    pub(super) fn relays(&self) -> usize {
        match (self.separation, self.hear_everyone) {
            (Some(_), _) => 0,
            (None, true) => 3,
            (None, false) => 16,
        }
    }

    /// A message also waits up to a tick to be read.
    pub(super) fn longest_transit(&self) -> f64 {
        self.max_delay + self.period
    }

    /// Seconds between the notes of a far pair: short enough that loss is noticed well before the timeout.
    pub(super) fn longest_interval(&self) -> f64 {
        (self.timeout / 3.0).min(1.0).max(self.period)
    }
}
