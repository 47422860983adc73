//! Whether a teammate is alive, and which of its messages are new.

use super::header::Header;
use super::wire::Dropped;
use crate::journal::persist;

/// The loss rate is a moving average over about a hundred messages.
const LOSS_KEPT: f64 = 0.99;

/// What a valid message turned out to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Arrival {
    New,
    /// The first since its sender restarted.
    Restart,
    /// A duplicate, or overtaken by a later one.
    Old,
}

/// A teammate that a robot listens to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Peer {
    pub(crate) robot: usize,
    pub(crate) live: bool,
    /// When its last valid message came.
    pub(crate) received: Option<f64>,
    /// The recent share of its messages that were lost or overtaken.
    pub(crate) loss: f64,
    pub(crate) dropped: u64,
    pub(crate) last_dropped: Option<Dropped>,
    /// Whether its last message spoke of orders.
    pub(crate) has_orders: bool,
    pub(super) incarnation: u32,
    sequence: u32,
}
persist!(Peer => Peer { live, received, has_orders, incarnation, sequence });

impl Peer {
    pub(super) fn new(robot: usize) -> Self {
        Self { robot, ..Self::default() }
    }

    pub(super) fn admit(&mut self, header: Header, now: f64, period: f64) -> Arrival {
        let sequence = header.stamp.map(|(sequence, _)| sequence);
        let same_life = header.incarnation == self.incarnation;
        let mut arrival = Arrival::New;
        // After a silence any sequence number is accepted, so one stray message cannot block a teammate for ever.
        if self.live && same_life {
            if sequence != Some(self.sequence.wrapping_add(1)) && !self.note_gap(sequence, now, period) {
                return Arrival::Old;
            }
            // Left to decay for ever, it would become a subnormal number, and slow.
            self.loss = if self.loss > 1e-9 { self.loss * LOSS_KEPT } else { 0.0 };
        } else if self.received.is_some() && !same_life {
            arrival = Arrival::Restart;
        }
        (self.incarnation, self.sequence) = (header.incarnation, sequence.unwrap_or(0));
        (self.received, self.live) = (Some(now), true);
        arrival
    }

    /// Counts the messages lost before this one, and tells whether it is new. Without a sequence number, the gap is
    /// estimated from the time.
    fn note_gap(&mut self, sequence: Option<u32>, now: f64, period: f64) -> bool {
        let gap = match sequence {
            Some(sequence) => sequence.wrapping_sub(self.sequence) as i32,
            None => (((now - self.received.unwrap_or(now)) / period).round() as i32).max(1),
        };
        if gap > 1 {
            self.loss = 1.0 - (1.0 - self.loss) * LOSS_KEPT.powi(gap - 1);
        }
        gap > 0
    }

    pub(super) fn expire(&mut self, timeout: f64, now: f64) {
        if self.received.is_none_or(|received| now - received > timeout) {
            self.live = false;
        }
    }

    pub(super) fn note_dropped(&mut self, cause: Dropped) {
        self.dropped += 1;
        self.last_dropped = Some(cause);
    }
}
