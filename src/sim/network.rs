//! A seeded network that loses, delays, reorders and duplicates messages, and whose links can be cut.

use std::collections::BTreeSet;
use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::scenario;

struct Delivery {
    from: usize,
    /// The slot of the tick at which it is read.
    due: usize,
    /// Where the message is: in the slot of the tick that sent it.
    slot: usize,
    bytes: Range<usize>,
}

pub(super) struct Network {
    settings: scenario::Network,
    rate: f64,
    random: Pcg64Mcg,
    /// For each robot, those that listen to it.
    listeners: Vec<Vec<usize>>,
    cuts: BTreeSet<(usize, usize)>,
    /// A ring with a slot for each tick, holding the messages that it sent.
    sent: Vec<Vec<u8>>,
    /// For each robot, what is on its way to it.
    inboxes: Vec<Vec<Delivery>>,
    slot: usize,
    pub(super) bytes_sent: u64,
    pub(super) messages_sent: u64,
}

impl Network {
    pub(super) fn new(settings: scenario::Network, rate: f64, listeners: Vec<Vec<usize>>, seed: u64) -> Self {
        let slots = ticks_on_the_way(settings.delay[1], rate) + 1;
        Self {
            settings,
            rate,
            random: Pcg64Mcg::seed_from_u64(seed),
            inboxes: listeners.iter().map(|_| Vec::new()).collect(),
            listeners,
            cuts: BTreeSet::new(),
            sent: vec![Vec::new(); slots],
            slot: 0,
            bytes_sent: 0,
            messages_sent: 0,
        }
    }

    pub(super) fn set_cut(&mut self, a: usize, b: usize, cut: bool) {
        for link in [(a, b), (b, a)] {
            if cut {
                self.cuts.insert(link)
            } else {
                self.cuts.remove(&link)
            };
        }
    }

    pub(super) fn begin_tick(&mut self) {
        self.slot = (self.slot + 1) % self.sent.len();
        self.sent[self.slot].clear();
    }

    /// Hands over what is due to one robot, with its sender. Call it for every robot at every tick.
    #[inline(always)]
    pub(super) fn deliver(&mut self, to: usize, mut receive: impl FnMut(usize, &[u8])) {
        self.inboxes[to].retain(|Delivery { from, due, slot, bytes }| {
            if *due == self.slot {
                receive(*from, &self.sent[*slot][bytes.clone()]);
            }
            *due != self.slot
        });
    }

    /// Publishes one message to all who listen to `from`.
    #[inline]
    pub(super) fn send(&mut self, from: usize, message: &[u8]) {
        let scenario::Network { loss, delay: [shortest, longest], duplicate, .. } = self.settings;
        (self.messages_sent, self.bytes_sent) =
            (self.messages_sent + 1, self.bytes_sent + message.len() as u64);
        let (slot, slots, start) = (self.slot, self.sent.len(), self.sent[self.slot].len());
        self.sent[slot].extend_from_slice(message);
        let random = &mut self.random;
        for to in self.listeners[from].iter().copied() {
            if self.cuts.contains(&(from, to)) || (loss > 0.0 && random.random_bool(loss)) {
                continue;
            }
            for _ in 0..1 + usize::from(duplicate > 0.0 && random.random_bool(duplicate)) {
                let ticks = if slots > 2 {
                    ticks_on_the_way(random.random_range(shortest..=longest), self.rate)
                } else {
                    1
                };
                let due = if slot + ticks < slots { slot + ticks } else { slot + ticks - slots };
                self.inboxes[to].push(Delivery { from, due, slot, bytes: start..start + message.len() });
            }
        }
    }
}

/// A message is read at the first tick after it arrives.
fn ticks_on_the_way(delay: f64, rate: f64) -> usize {
    ((delay * rate - 1e-9).ceil() as usize).max(1)
}
