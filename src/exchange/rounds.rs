//! Lock-step averaging, for the methods that need every neighbour's value of the same round.
//!
//! Nothing is acknowledged, since links may be one-way. Each message repeats the last few rounds, and a robot that is
//! kept waiting goes through its older ones. A restart breaks the team's sums, so it opens a new *epoch*: whoever
//! hears of it starts the rounds again from where it stands.

use super::estimate::{Estimate, Round};
use super::quantizer::{Coding, Replica, Symbols};
use super::wire::{Dropped, Reader};
use crate::journal::persist;
use crate::math::graph::Graph;

/// The most rounds in one message.
const MAX_WINDOW: usize = 4;
/// Enough rounds for the time to cross a team, at a few messages for each link.
const YOUNG_ROUNDS: u64 = 200;

/// The settings of lock-step averaging.
#[derive(Clone, Debug)]
pub(crate) struct Lockstep {
    coding: Coding,
    /// A neighbour is always fewer than this many rounds ahead.
    depth: usize,
    /// The components of an estimate that are sent.
    used: Vec<usize>,
}

impl Lockstep {
    /// Round numbers are one byte, which bounds how far apart the ends of a link may get.
    pub(crate) const MAX_WAY_BACK: usize = 100;

    /// `vectors` is 2 when both s and y are shared, and 1 for a point alone.
    pub(crate) fn new(coding: Coding, graph: &Graph, dimension: usize, vectors: usize) -> Self {
        let used = (0..vectors).flat_map(|vector| 3 * vector..3 * vector + dimension).collect();
        Self { coding, depth: graph.way_back() + 1, used }
    }

    pub(crate) fn coding(&self) -> Coding {
        self.coding
    }

    fn window(&self) -> usize {
        if self.coding == Coding::Exact { self.depth.min(MAX_WINDOW) } else { 2 }
    }
}

/// The rounds in one message.
pub(super) struct Batch {
    epoch: u8,
    /// The low byte of the first round's number; the others count down. `None` if the sender has no round yet.
    newest: Option<u8>,
    rounds: [Symbols; MAX_WINDOW],
}

impl Batch {
    fn read(mut reader: Reader, settings: &Lockstep) -> Result<Self, Dropped> {
        let mut batch = Self { epoch: reader.u8()?, newest: None, rounds: Default::default() };
        if !reader.0.is_empty() {
            batch.newest = Some(reader.u8()?);
            settings.coding.read(&mut reader, &mut batch.rounds[..settings.window()], &settings.used)?;
        }
        reader.end().map(|()| batch)
    }
}

#[derive(Clone, Debug)]
struct Inbox {
    /// The rounds that have come and are not used yet, by their number modulo the depth.
    rounds: Vec<Option<Symbols>>,
    replica: Replica,
}
persist!(Inbox => Inbox { rounds, replica });

/// One robot's rounds.
#[derive(Clone, Debug)]
pub(super) struct Rounds {
    settings: Lockstep,
    epoch: u8,
    /// Until it has heard a neighbour, a robot does not know the team's epoch.
    joined: bool,
    /// How many of this epoch's rounds it has offered, and how many it has mixed.
    offered: u64,
    mixed: u64,
    /// Ticks since it last offered a round.
    waited: usize,
    history: Vec<Symbols>,
    replica: Replica,
    /// In the order of the graph's neighbours.
    inboxes: Vec<Inbox>,
    round: Round,
}
persist!(Rounds => Rounds { epoch, joined, offered, mixed, waited, history, replica, inboxes, round });

impl Rounds {
    pub(super) fn new(settings: &Lockstep, neighbours: usize) -> Self {
        let replica = Replica::new(settings.coding);
        Self {
            settings: settings.clone(),
            epoch: 0,
            joined: false,
            offered: 0,
            mixed: 0,
            waited: 0,
            history: vec![Symbols::default(); settings.depth],
            replica,
            inboxes: vec![Inbox { rounds: vec![None; settings.depth], replica }; neighbours],
            round: Round::default(),
        }
    }

    pub(super) fn read(&self, reader: Reader) -> Result<Batch, Dropped> {
        Batch::read(reader, &self.settings)
    }

    pub(super) fn receive(&mut self, neighbour: usize, batch: &Batch, restarted: bool) {
        let lead = batch.epoch.wrapping_sub(self.epoch);
        let later = (1..128).contains(&lead) || (lead == 128 && batch.epoch > self.epoch);
        if later || (lead != 0 && !self.joined) {
            self.begin(batch.epoch);
        }
        self.joined = true;
        if restarted {
            return self.begin(self.epoch.wrapping_add(1));
        }
        let Some(newest) = batch.newest.filter(|_| batch.epoch == self.epoch) else { return };
        let ahead = i64::from(newest.wrapping_sub(self.mixed as u8) as i8);
        let Some(newest) =
            self.mixed.checked_add_signed(ahead).filter(|_| ahead < self.settings.depth as i64)
        else {
            // The team has gone on with an earlier incarnation of this robot.
            return self.begin(self.epoch.wrapping_add(1));
        };
        for (round, symbols) in (self.mixed..=newest).rev().zip(&batch.rounds[..self.settings.window()]) {
            self.inboxes[neighbour].rounds[round as usize % self.settings.depth] = Some(*symbols);
        }
    }

    fn begin(&mut self, epoch: u8) {
        (self.epoch, self.offered, self.mixed, self.round) = (epoch, 0, 0, Round::default());
        self.replica = Replica::new(self.settings.coding);
        for inbox in &mut self.inboxes {
            inbox.rounds.fill(None);
            inbox.replica = self.replica;
        }
    }

    /// Completes the next round, if every neighbour's estimate of the last one is here. An epoch's first mixes nothing.
    pub(super) fn mix(&mut self, graph: &Graph, robot: usize) {
        if self.round().is_some() || self.awaited().next().is_some() {
            return;
        }
        let slot = self.mixed as usize % self.settings.depth;
        let mut pull = Estimate::default();
        for (inbox, weight) in self.inboxes.iter_mut().zip(graph.weights(robot, self.offered)) {
            inbox.replica.decode(self.settings.coding, &inbox.rounds[slot].take().unwrap_or_default());
            pull += (inbox.replica.estimate() - self.replica.estimate()) * *weight;
        }
        self.mixed += 1;
        self.round = Round { number: self.mixed, pull, inflow: self.round.inflow + pull };
    }

    /// The round that is complete, until the robot has offered its estimate of it.
    pub(super) fn round(&self) -> Option<Round> {
        (self.mixed >= self.offered).then_some(self.round)
    }

    /// Ends a tick with the robot's estimate for [`Self::round`], if it has one.
    pub(super) fn offer(&mut self, estimate: Option<Estimate>) {
        let Some(estimate) = estimate else { return self.waited += 1 };
        let symbols = self.replica.encode(self.settings.coding, &estimate);
        self.replica.decode(self.settings.coding, &symbols);
        self.history[self.offered as usize % self.settings.depth] = symbols;
        (self.offered, self.waited) = (self.offered + 1, 0);
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        out.push(self.epoch);
        let Some(latest) = self.offered.checked_sub(1) else { return };
        let kept = self.settings.depth.min(self.offered as usize);
        let back = self.waited % kept.div_ceil(self.settings.window()) * self.settings.window();
        // The last window overlaps the one before, rather than reach past what is kept.
        let newest = latest - back.min(kept.saturating_sub(self.settings.window())) as u64;
        out.push(newest as u8);
        let round =
            |back| newest.checked_sub(back).map(|round| self.history[round as usize % self.settings.depth]);
        let rounds = (0..self.settings.window() as u64).map(|back| round(back).unwrap_or_default());
        self.settings.coding.write(out, rounds, &self.settings.used);
    }

    /// The neighbours whose estimate of the current round has not come.
    pub(super) fn awaited(&self) -> impl Iterator<Item = usize> {
        let lacking = |inbox: &Inbox| inbox.rounds[self.mixed as usize % inbox.rounds.len()].is_none();
        (0..self.inboxes.len()).filter(move |k| self.mixed < self.offered && lacking(&self.inboxes[*k]))
    }

    /// Whether these are the first rounds since a robot started.
    pub(super) fn are_young(&self) -> bool {
        self.offered < YOUNG_ROUNDS
    }

    /// Ticks since the last round, including this one.
    pub(super) fn waited(&self) -> usize {
        self.waited + 1
    }

    pub(super) fn estimates(&self) -> impl Iterator<Item = Estimate> {
        self.inboxes.iter().filter(|_| self.mixed > 0).map(|inbox| inbox.replica.estimate())
    }
}
