//! Whether a teammate is alive, and which of its messages are news.

use serde::{Deserialize, Serialize};

use super::wire::{Dropped, Header};

/// The loss is an average over about this many messages.
const LOSS_MEMORY: f64 = 100.0;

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

    #[inline]
    pub(super) fn admit(&mut self, header: &Header, now: f64, period: f64) -> Arrival {
        let restarted = self.heard.is_some() && header.incarnation != self.incarnation;
        // After a silence any number is news, so no stray message can shut a teammate out for good.
        if let Some(heard) = self.heard.filter(|_| self.live && !restarted) {
            let gap = match header.stamp {
                Some((sequence, _)) => sequence.wrapping_sub(self.sequence) as i32,
                None => (((now - heard) / period).round() as i32).max(1),
            };
            if gap <= 0 {
                return Arrival::Old;
            }
            let keep = 1.0 - 1.0 / LOSS_MEMORY;
            if gap > 1 {
                self.loss = 1.0 - (1.0 - self.loss) * keep.powi(gap - 1);
            }
            // Left to decay for ever, it would become a subnormal number, and slow.
            self.loss = if self.loss > 1e-9 { self.loss * keep } else { 0.0 };
        }
        self.incarnation = header.incarnation;
        self.sequence = header.stamp.map_or(0, |(sequence, _)| sequence);
        (self.heard, self.live) = (Some(now), true);
        if restarted { Arrival::Restart } else { Arrival::News }
    }

    pub(super) fn note_dropped(&mut self, cause: Dropped) {
        self.dropped += 1;
        self.last_dropped = Some(cause);
    }
}
