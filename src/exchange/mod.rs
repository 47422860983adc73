//! What robots tell each other: links, liveness, the wire format and quantizing.

mod air_time;
mod borders;
mod estimate;
mod fields;
mod flows;
mod gossip;
mod header;
mod notes;
mod outbox;
mod peer;
mod protocol;
mod quantizer;
mod receive;
mod report;
mod rounds;
#[cfg(test)]
mod tests;
mod wire;

use crate::journal::{Persist, checkpoint};
use crate::math::geometry::Point;
pub(crate) use air_time::DELIVERY_OVERHEAD;
pub(crate) use borders::{Borders, Intent, Obstruction, Teammate};
pub(crate) use estimate::{Estimate, Round};
use flows::Flows;
pub(crate) use gossip::{Gossip, RobotState};
use header::Header;
pub(crate) use header::serial;
use notes::Notes;
pub(crate) use outbox::note_sender;
pub(crate) use peer::Peer;
pub(crate) use protocol::{Partition, Protocol};
pub(crate) use quantizer::{Coding, Scale};
pub(crate) use rounds::Lockstep;
use rounds::Rounds;

/// Ticks between checks that the flows are bounded.
const FLOW_CHECK_INTERVAL: u32 = 16;
/// Ticks between compact messages that have the time. It is odd, because time and age take turns.
const TIME_INTERVAL: u32 = 5;

#[derive(Clone, Debug)]
#[expect(
    clippy::large_enum_variant,
    reason = "flows are the default, and a box would cost each tick a cache miss"
)]
enum Mixer {
    Flows(Flows),
    Rounds(Box<Rounds>),
}

/// One robot's end of the exchange. Each tick calls [`Self::mix`], then [`Self::offer`], then [`Self::send`].
#[derive(Clone, Debug)]
pub(crate) struct Exchange {
    robot: usize,
    incarnation: u32,
    sequence: u32,
    /// In rising order of robot.
    peers: Vec<Peer>,
    mixer: Mixer,
    gossip: Option<Gossip>,
    notes: Option<Box<Notes>>,
    /// Whether the driver delivers each note to its one reader. Otherwise they ride on the tracker message.
    inboxes: bool,
    message: Vec<u8>,
}

impl Exchange {
    pub(crate) fn new(
        protocol: &Protocol,
        robot: usize,
        incarnation: u32,
        starts: impl Iterator<Item = Option<Point>> + Clone,
    ) -> Self {
        let neighbours = protocol.graph.heard_by(robot);
        let peers: Vec<_> = if protocol.hear_everyone {
            (0..protocol.robots).filter(|other| *other != robot).map(Peer::new).collect()
        } else {
            neighbours.iter().copied().map(Peer::new).collect()
        };
        let mixer = match &protocol.lockstep {
            Some(lockstep) => Mixer::Rounds(Box::new(Rounds::new(lockstep, neighbours.len()))),
            None => Mixer::Flows(Flows::new(&protocol.graph, robot, &peers, protocol.mend)),
        };
        let gossip = protocol.gossip.then(|| Gossip::new(starts.clone()));
        let notes = protocol
            .separation
            .map(|_| Box::new(Notes::new(protocol, robot, Borders::new(robot, incarnation, starts))));
        let message = Vec::with_capacity(if notes.is_some() { 8192 } else { 0 });
        Self { robot, incarnation, sequence: 0, peers, mixer, gossip, notes, inboxes: false, message }
    }

    /// Takes in what has come.
    pub(crate) fn mix(&mut self, protocol: &Protocol, first_tick: f64, now: f64) {
        self.peers.iter_mut().for_each(|peer| peer.expire(protocol.timeout, now));
        if let Some(gossip) = &mut self.gossip {
            gossip.expire(protocol, first_tick, now);
            if let Some(notes) = &mut self.notes {
                notes.borders.update(protocol, &self.peers, gossip, now);
            }
        }
        match &mut self.mixer {
            Mixer::Flows(flows) => {
                if self.sequence.is_multiple_of(FLOW_CHECK_INTERVAL) {
                    flows.reset_runaway_flows(protocol.robots);
                }
                // Before that, silence may only mean that a teammate's first message is on its way.
                if protocol.mend && now - first_tick > protocol.timeout {
                    flows.mend(&protocol.graph, self.robot, &self.peers);
                }
                flows.mix(protocol, &self.peers, now);
            }
            Mixer::Rounds(rounds) => rounds.mix(&protocol.graph, self.robot),
        }
    }

    /// What [`Self::mix`] has made of it. `None` while a lock-step round is not complete.
    pub(crate) fn round(&self) -> Option<Round> {
        match &self.mixer {
            Mixer::Flows(flows) => Some(flows.round()),
            Mixer::Rounds(rounds) => rounds.round(),
        }
    }

    /// Sets the estimate for the next message, if the robot has one.
    pub(crate) fn offer(&mut self, estimate: Option<Estimate>) {
        match &mut self.mixer {
            Mixer::Flows(flows) => flows.offer(estimate),
            Mixer::Rounds(rounds) => rounds.offer(estimate),
        }
    }

    /// Sets what the next message is to say of where the robot is.
    pub(crate) fn announce(&mut self, state: RobotState, intent: Intent, now: f64) {
        if let Some(notes) = &mut self.notes {
            notes.announce(state, intent);
        }
        if let Some(gossip) = &mut self.gossip {
            gossip.announce(self.robot, state, (self.incarnation, self.sequence.wrapping_add(1)), now);
        }
    }

    /// Writes this tick's message. `orders` are left out if they are empty.
    pub(crate) fn send(&mut self, protocol: &Protocol, orders: &[u8], now: f64, time: f64) {
        self.sequence = self.sequence.wrapping_add(1);
        let out = &mut self.message;
        out.clear();
        let stamp = (!protocol.is_compact()).then_some((self.sequence, time as f32));
        Header { incarnation: self.incarnation, stamp }.write(out, protocol, self.robot);
        if let Some(gossip) = &mut self.gossip {
            gossip.write(out, protocol, self.robot, now);
        }
        match &self.mixer {
            Mixer::Flows(flows) => flows.write(out, &self.peers, protocol.dimension),
            Mixer::Rounds(rounds) => rounds.write(out),
        }
        if let Some(notes) = &mut self.notes {
            notes.send(protocol, false, now);
        }
        // Bits are scarce in a quantized team, so it tells the time only now and then, and only after a start.
        let young = matches!(&self.mixer, Mixer::Rounds(rounds) if rounds.are_young());
        let timely =
            stamp.is_none() && protocol.timed && young && self.sequence.is_multiple_of(TIME_INTERVAL);
        let time = (time as f32).to_le_bytes();
        let time = timely.then_some((fields::TIME, &time[..]));
        let notes = self.notes.iter().filter(|_| !self.inboxes).flat_map(|notes| notes.outbox.fields());
        let orders = Some((fields::ORDERS, orders)).filter(|_| !orders.is_empty());
        if fields::append(out, notes.map(|note| (fields::NOTE, note)).chain(orders).chain(time)) {
            header::flag_fields(out);
        }
    }

    /// Takes the robot out of the average, and has it only pass that along. Rounds in lock-step cannot do without it.
    pub(crate) fn withdraw(&mut self) -> bool {
        let Mixer::Flows(flows) = &mut self.mixer else { return false };
        flows.withdraw();
        true
    }

    /// Goes on without a teammate, if that is silent.
    pub(crate) fn retire(&mut self, protocol: &Protocol, robot: usize, now: f64) {
        self.notes.iter_mut().for_each(|notes| notes.borders.retire(protocol, robot, now));
    }

    /// Writes notes that tell every teammate that the robot is shutting down.
    pub(crate) fn leave(&mut self, protocol: &Protocol, now: f64) {
        if let Some(notes) = &mut self.notes {
            notes.borders.advance_sequence();
            notes.send(protocol, true, now);
        }
    }

    pub(crate) fn use_inboxes(&mut self) {
        self.inboxes = true;
    }

    pub(crate) fn uses_inboxes(&self) -> bool {
        self.inboxes
    }

    /// This tick's notes, each with the robot to deliver it to.
    pub(crate) fn notes(&self) -> impl Iterator<Item = (usize, &[u8])> {
        self.notes.iter().flat_map(|notes| notes.outbox.messages())
    }

    pub(crate) fn borders(&self) -> Option<&Borders> {
        self.notes.as_ref().map(|notes| &notes.borders)
    }

    pub(crate) fn message(&self) -> &[u8] {
        &self.message
    }

    pub(crate) fn incarnation(&self) -> u32 {
        self.incarnation
    }

    pub(crate) fn peers(&self) -> &[Peer] {
        &self.peers
    }

    pub(crate) fn gossip(&self) -> Option<&Gossip> {
        self.gossip.as_ref()
    }

    /// The robots that this one is averaging with.
    pub(crate) fn links(&self, protocol: &Protocol) -> impl Iterator<Item = usize> {
        let linked = move |(slot, peer): &(usize, &Peer)| match &self.mixer {
            Mixer::Flows(flows) => flows.is_open(*slot),
            Mixer::Rounds(_) => peer.live && protocol.graph.heard_by(self.robot).contains(&peer.robot),
        };
        self.peers.iter().enumerate().filter(linked).map(|(_, peer)| peer.robot)
    }

    /// Whether a lock-step round has been awaited for longer than loss or delay would explain.
    pub(crate) fn is_stalled(&self, protocol: &Protocol) -> bool {
        matches!(&self.mixer, Mixer::Rounds(rounds) if rounds.waited() as f64 * protocol.period > protocol.timeout)
    }

    /// The neighbours that a lock-step round is waiting for.
    pub(crate) fn awaited(&self, protocol: &Protocol) -> Vec<&Peer> {
        let Mixer::Rounds(rounds) = &self.mixer else { return Vec::new() };
        let awaited: Vec<_> = rounds.awaited().map(|k| protocol.graph.heard_by(self.robot)[k]).collect();
        self.peers.iter().filter(|peer| awaited.contains(&peer.robot)).collect()
    }

    /// The largest distance between `s` and a neighbour's.
    pub(crate) fn disagreement(&self, s: &Point) -> f64 {
        let widen = |widest: f64, share: Estimate| widest.max((share.s - s).norm());
        match &self.mixer {
            Mixer::Flows(flows) => flows.estimates().fold(0.0, widen),
            Mixer::Rounds(rounds) => rounds.estimates().fold(0.0, widen),
        }
    }

    #[cfg(test)]
    pub(crate) fn largest_flow(&self) -> f64 {
        if let Mixer::Flows(flows) = &self.mixer { flows.largest_flow() } else { 0.0 }
    }
}

impl Persist for Exchange {
    type Record = checkpoint::Exchange;

    fn save(&self) -> Self::Record {
        let mixer = match &self.mixer {
            Mixer::Flows(flows) => checkpoint::Mixer::Flows(flows.save()),
            Mixer::Rounds(rounds) => checkpoint::Mixer::Rounds(rounds.save()),
        };
        let Self { incarnation, sequence, .. } = *self;
        let (gossip, borders) = (self.gossip.save(), self.borders().map(Borders::save));
        Self::Record { incarnation, sequence, peers: self.peers.save(), mixer, gossip, borders }
    }

    fn restore(&mut self, record: &Self::Record) -> Option<()> {
        (self.incarnation, self.sequence) = (record.incarnation, record.sequence);
        match (&mut self.mixer, &record.mixer) {
            (Mixer::Flows(flows), checkpoint::Mixer::Flows(record)) => flows.restore(record)?,
            (Mixer::Rounds(rounds), checkpoint::Mixer::Rounds(record)) => rounds.restore(record)?,
            _ => return None,
        }
        (self.gossip.is_some() == record.gossip.is_some()).then_some(())?;
        self.gossip.restore(&record.gossip)?;
        if let Some(notes) = &mut self.notes {
            notes.borders.restore(record.borders.as_ref()?)?;
        }
        self.peers.restore(&record.peers)
    }
}
