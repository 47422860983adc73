//! A seeded network that loses, delays, reorders and duplicates messages, and whose links can be cut.

use std::collections::BTreeSet;
use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::exchange::DELIVERY_OVERHEAD;
use crate::scenario;

/// What was sent at one tick.
#[derive(Clone, Default)]
struct Batch {
    bytes: Vec<u8>,
    /// If nothing could go wrong at that tick, each robot's message, for all its listeners to read at the next.
    broadcasts: Vec<Range<usize>>,
}

/// One copy of a message that was not broadcast.
struct Delivery {
    from: usize,
    /// The slot of the tick at which it is read.
    due: usize,
    /// Where the message is: in the slot of the tick that sent it.
    slot: usize,
    bytes: Range<usize>,
}

/// One robot's place in the network.
#[derive(Default)]
struct Endpoint {
    peers: Vec<usize>,
    listeners: Vec<usize>,
    /// What is on its way to it.
    inbox: Vec<Delivery>,
}

pub(super) struct Network {
    settings: scenario::Network,
    rate: f64,
    random: Pcg64Mcg,
    endpoints: Vec<Endpoint>,
    cuts: BTreeSet<(usize, usize)>,
    /// A ring with a slot for each tick that a message can take, and one for this tick.
    sent: Vec<Batch>,
    slot: usize,
    last_slot: usize,
    pub(super) bytes_sent: u64,
    pub(super) messages_sent: u64,
    /// Of every delivery, lost or not, with its headers.
    pub(super) bytes_on_air: u64,
}

impl Network {
    /// `peers` gives, for each robot, those that it listens to, in rising order.
    pub(super) fn new(settings: scenario::Network, rate: f64, peers: Vec<Vec<usize>>, seed: u64) -> Self {
        let mut endpoints: Vec<_> = peers.iter().map(|_| Endpoint::default()).collect();
        for (robot, peers) in peers.into_iter().enumerate() {
            peers.iter().for_each(|peer| endpoints[*peer].listeners.push(robot));
            endpoints[robot].peers = peers;
        }
        Self {
            settings,
            rate,
            random: Pcg64Mcg::seed_from_u64(seed),
            endpoints,
            cuts: BTreeSet::new(),
            sent: vec![Batch::default(); ticks_on_the_way(settings.delay[1], rate) + 1],
            slot: 0,
            last_slot: 0,
            bytes_sent: 0,
            messages_sent: 0,
            bytes_on_air: 0,
        }
    }

    /// Cuts or mends one direction of a link.
    pub(super) fn set_cut(&mut self, from: usize, to: usize, cut: bool) {
        if cut {
            self.cuts.insert((from, to));
        } else {
            self.cuts.remove(&(from, to));
        }
    }

    pub(super) fn begin_tick(&mut self) {
        let scenario::Network { loss, duplicate, .. } = self.settings;
        let perfect = loss == 0.0 && duplicate == 0.0 && self.sent.len() == 2 && self.cuts.is_empty();
        (self.last_slot, self.slot) = (self.slot, (self.slot + 1) % self.sent.len());
        let Batch { bytes, broadcasts } = &mut self.sent[self.slot];
        bytes.clear();
        broadcasts.clear();
        broadcasts.resize(if perfect { self.endpoints.len() } else { 0 }, 0..0);
    }

    /// Hands over what is due to one robot, with its sender. Call it for every robot at every tick.
    pub(super) fn deliver(&mut self, to: usize, mut receive: impl FnMut(usize, &[u8])) {
        let (Endpoint { peers, inbox, .. }, last) = (&mut self.endpoints[to], &self.sent[self.last_slot]);
        for from in peers.iter().copied() {
            if let Some(bytes) = last.broadcasts.get(from).filter(|bytes| !bytes.is_empty()) {
                receive(from, &last.bytes[bytes.clone()]);
            }
        }
        if inbox.is_empty() {
            return;
        }
        inbox.retain(|Delivery { from, due, slot, bytes }| {
            if *due == self.slot {
                receive(*from, &self.sent[*slot].bytes[bytes.clone()]);
            }
            *due != self.slot
        });
    }

    /// Publishes one message to all who listen to `from`.
    pub(super) fn send(&mut self, from: usize, message: &[u8]) {
        let listeners = self.endpoints[from].listeners.len();
        let bytes = self.store(message, listeners);
        match self.sent[self.slot].broadcasts.get_mut(from) {
            Some(broadcast) => *broadcast = bytes,
            None => (0..listeners).for_each(|k| self.carry(from, self.endpoints[from].listeners[k], &bytes)),
        }
    }

    pub(super) fn send_to(&mut self, from: usize, to: usize, message: &[u8]) {
        let bytes = self.store(message, 1);
        self.carry(from, to, &bytes);
    }

    fn store(&mut self, message: &[u8], deliveries: usize) -> Range<usize> {
        self.messages_sent += 1;
        self.bytes_sent += message.len() as u64;
        self.bytes_on_air += (deliveries * (message.len() + DELIVERY_OVERHEAD)) as u64;
        let bytes = &mut self.sent[self.slot].bytes;
        bytes.extend_from_slice(message);
        bytes.len() - message.len()..bytes.len()
    }

    /// Draws the fate of one copy.
    fn carry(&mut self, from: usize, to: usize, bytes: &Range<usize>) {
        let scenario::Network { loss, delay: [shortest, longest], duplicate, .. } = self.settings;
        let (slot, slots, random) = (self.slot, self.sent.len(), &mut self.random);
        if self.cuts.contains(&(from, to)) || (loss > 0.0 && random.random_bool(loss)) {
            return;
        }
        for _ in 0..1 + usize::from(duplicate > 0.0 && random.random_bool(duplicate)) {
            let ticks = if slots > 2 {
                ticks_on_the_way(random.random_range(shortest..=longest), self.rate)
            } else {
                1
            };
            let due = if slot + ticks < slots { slot + ticks } else { slot + ticks - slots };
            self.endpoints[to].inbox.push(Delivery { from, due, slot, bytes: bytes.clone() });
        }
    }
}

/// A message is read at the first tick after it arrives.
fn ticks_on_the_way(delay: f64, rate: f64) -> usize {
    ((delay * rate - 1e-9).ceil() as usize).max(1)
}
