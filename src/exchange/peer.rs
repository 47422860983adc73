//! Whether a teammate is alive, and which of its messages are news.

use serde::{Deserialize, Serialize};

use super::wire::{Dropped, Header};

/// What each message leaves of the loss so far, which makes that an average over about a hundred.
const LOSS_KEPT: f64 = 0.99;

/// What a valid message turned out to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Arrival {
    News,
    /// The first from a new life of its sender.
    Restart,
    /// A duplicate, or overtaken by a later one.
    Old,
}

/// A teammate that a robot listens to.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Peer {
    pub(crate) robot: usize,
    pub(crate) live: bool,
    /// When its last valid message came.
    pub(crate) heard: Option<f64>,
    /// The recent share of its messages that were lost or overtaken.
    pub(crate) loss: f64,
    pub(crate) dropped: u64,
    pub(crate) last_dropped: Option<Dropped>,
    incarnation: u32,
    sequence: u32,
}

impl Peer {
    pub(super) fn new(robot: usize) -> Self {
        Self { robot, ..Self::default() }
    }

    pub(super) fn admit(&mut self, header: Header, now: f64, period: f64) -> Arrival {
        let sequence = header.stamp.map(|(sequence, _)| sequence);
        let same_life = header.incarnation == self.incarnation;
        let mut arrival = Arrival::News;
        // After a silence any number is news, so no stray message can shut a teammate out for good.
        if self.live && same_life {
            if sequence != Some(self.sequence.wrapping_add(1)) && !self.note_gap(sequence, now, period) {
                return Arrival::Old;
            }
            // Left to decay for ever, it would become a subnormal number, and slow.
            self.loss = if self.loss > 1e-9 { self.loss * LOSS_KEPT } else { 0.0 };
        } else if self.heard.is_some() && !same_life {
            arrival = Arrival::Restart;
        }
        (self.incarnation, self.sequence) = (header.incarnation, sequence.unwrap_or(0));
        (self.heard, self.live) = (Some(now), true);
        arrival
    }

    /// Counts the messages lost before this one, and tells whether it is news. With no number, time shows the gap.
    fn note_gap(&mut self, sequence: Option<u32>, now: f64, period: f64) -> bool {
        let gap = match sequence {
            Some(sequence) => sequence.wrapping_sub(self.sequence) as i32,
            None => (((now - self.heard.unwrap_or(now)) / period).round() as i32).max(1),
        };
        if gap > 1 {
            self.loss = 1.0 - (1.0 - self.loss) * LOSS_KEPT.powi(gap - 1);
        }
        gap > 0
    }

    pub(super) fn expire(&mut self, timeout: f64, now: f64) {
        if self.heard.is_none_or(|heard| now - heard > timeout) {
            self.live = false;
        }
    }

    pub(super) fn note_dropped(&mut self, cause: Dropped) {
        self.dropped += 1;
        self.last_dropped = Some(cause);
    }
}
