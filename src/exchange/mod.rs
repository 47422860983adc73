//! What robots tell each other: links, liveness, the wire format and quantizing.

mod flows;
mod gossip;
mod peer;
mod protocol;
mod quantizer;
mod report;
mod rounds;
mod share;
#[cfg(test)]
mod tests;
mod wire;

use serde::{Deserialize, Serialize};

use crate::math::geometry::Point;
use flows::Flows;
pub(crate) use gossip::{Gossip, RobotState, Sighting};
use peer::Arrival;
pub(crate) use peer::Peer;
pub(crate) use protocol::Protocol;
pub(crate) use quantizer::{Coding, Scale};
use report::Body;
pub(crate) use rounds::Lockstep;
use rounds::{Batch, Rounds};
pub(crate) use share::Share;
pub(crate) use wire::{Dropped, serial};
use wire::{Header, Reader};

/// Ticks between checks that the flows are bounded.
const DRAIN_INTERVAL: u32 = 16;

/// Runs `$code` with the dimension as the constant `$D`.
macro_rules! with_dimension {
    ($dimension:expr, $D:ident => $code:expr) => {
        match $dimension {
            1 => {
                const $D: usize = 1;
                $code
            }
            2 => {
                const $D: usize = 2;
                $code
            }
            _ => {
                const $D: usize = 3;
                $code
            }
        }
    };
}

/// What the neighbours contribute to one step of a method.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Round {
    /// Counts from zero. Only rounds in step have a number and a pull.
    pub(crate) number: u64,
    /// Σⱼ aᵢⱼ (zⱼ − zᵢ) over the shares of the round before.
    pub(crate) pull: Share,
    /// The sum of all pulls so far.
    pub(crate) inflow: Share,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[expect(
    clippy::large_enum_variant,
    reason = "flows are the default, and a box would cost each tick a cache miss"
)]
enum Mixer {
    Flows(Flows),
    Rounds(Box<Rounds>),
}

/// One robot's end of the exchange. Each tick calls [`Self::mix`], then [`Self::offer`] or [`Self::pass`], then
/// [`Self::send`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Exchange {
    robot: usize,
    incarnation: u32,
    sequence: u32,
    /// In rising order of robot.
    peers: Vec<Peer>,
    mixer: Mixer,
    gossip: Option<Gossip>,
    #[serde(skip)]
    message: Vec<u8>,
}

impl Exchange {
    pub(crate) fn new(
        protocol: &Protocol,
        robot: usize,
        incarnation: u32,
        starts: impl Iterator<Item = Option<Point>>,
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
        let gossip = protocol.gossip.then(|| Gossip::new(starts));
        Self { robot, incarnation, sequence: 0, peers, mixer, gossip, message: Vec::new() }
    }

    /// Takes a message from a peer, or counts it as dropped. Gives the sender's scenario time if the message has it.
    pub(crate) fn receive(
        &mut self,
        protocol: &Protocol,
        from: usize,
        bytes: &[u8],
        now: f64,
    ) -> Option<f32> {
        let slot = self.peers.iter().position(|peer| peer.robot == from)?;
        self.read(protocol, slot, Reader(bytes), now).unwrap_or_else(|cause| {
            self.peers[slot].note_dropped(cause);
            None
        })
    }

    /// Changes nothing unless the whole message is valid.
    fn read(
        &mut self,
        protocol: &Protocol,
        slot: usize,
        mut reader: Reader,
        now: f64,
    ) -> Result<Option<f32>, Dropped> {
        let peer = &mut self.peers[slot];
        let header = Header::read(&mut reader, protocol, peer.robot)?;
        let body = if protocol.gossip { Gossip::check(reader, protocol)? } else { reader };
        match &mut self.mixer {
            Mixer::Flows(flows) => with_dimension!(protocol.dimension, D => {
                let body = Body::<D>::read(body.0, self.robot)?;
                flows.receive(slot, &body, peer.admit(header, now, protocol.period));
            }),
            Mixer::Rounds(rounds) => {
                let lockstep = protocol.lockstep.as_ref().ok_or(Dropped::OtherTeam)?;
                let batch = Batch::read(body, lockstep)?;
                let restarted = peer.admit(header, now, protocol.period) == Arrival::Restart;
                if let Ok(neighbour) = protocol.graph.heard_by(self.robot).binary_search(&peer.robot) {
                    rounds.receive(lockstep, neighbour, &batch, restarted);
                }
            }
        }
        if let Some(gossip) = &mut self.gossip {
            gossip.receive(reader, protocol, self.robot, now)?;
        }
        Ok(header.stamp.map(|(_, time)| time))
    }

    /// Takes in what has come. `born` is the time of the first tick.
    pub(crate) fn mix(&mut self, protocol: &Protocol, born: f64, now: f64) {
        self.peers.iter_mut().for_each(|peer| peer.expire(protocol.timeout, now));
        if let Some(gossip) = &mut self.gossip {
            gossip.expire(protocol, born, now);
        }
        match (&mut self.mixer, &protocol.lockstep) {
            (Mixer::Flows(flows), _) => {
                if self.sequence.is_multiple_of(DRAIN_INTERVAL) {
                    flows.drain(protocol.robots);
                }
                // Before that, silence may only mean that a teammate's first message is on its way.
                if protocol.mend && now - born > protocol.timeout {
                    flows.mend(&protocol.graph, self.robot, &self.peers);
                }
                flows.mix(protocol, &self.peers, now);
            }
            (Mixer::Rounds(rounds), Some(lockstep)) => rounds.mix(lockstep, &protocol.graph, self.robot),
            (Mixer::Rounds(_), None) => {}
        }
    }

    /// What [`Self::mix`] has made of it. `None` while a round in step is not complete.
    pub(crate) fn round(&self) -> Option<Round> {
        match &self.mixer {
            Mixer::Flows(flows) => Some(flows.round()),
            Mixer::Rounds(rounds) => rounds.round(),
        }
    }

    /// Sets what the next message is to share.
    pub(crate) fn offer(&mut self, protocol: &Protocol, share: Share) {
        match (&mut self.mixer, &protocol.lockstep) {
            (Mixer::Flows(flows), _) => flows.offer(share),
            (Mixer::Rounds(rounds), Some(lockstep)) => rounds.offer(lockstep, share),
            (Mixer::Rounds(_), None) => {}
        }
    }

    /// Stands in for [`Self::offer`] when the robot has nothing to share.
    pub(crate) fn pass(&mut self) {
        match &mut self.mixer {
            Mixer::Flows(flows) => flows.relay(),
            Mixer::Rounds(rounds) => rounds.wait(),
        }
    }

    /// Sets what the next message is to say of where the robot is.
    pub(crate) fn announce(&mut self, state: RobotState, now: f64) {
        if let Some(gossip) = &mut self.gossip {
            gossip.announce(self.robot, state, (self.incarnation, self.sequence.wrapping_add(1)), now);
        }
    }

    /// Writes this tick's message.
    pub(crate) fn send(&mut self, protocol: &Protocol, now: f64, time: f64) {
        self.sequence = self.sequence.wrapping_add(1);
        let out = &mut self.message;
        out.clear();
        let stamp = (!protocol.is_compact()).then_some((self.sequence, time as f32));
        Header { incarnation: self.incarnation, stamp }.write(out, protocol, self.robot);
        if let Some(gossip) = &mut self.gossip {
            gossip.write(out, protocol, self.robot, now);
        }
        match (&self.mixer, &protocol.lockstep) {
            (Mixer::Flows(flows), _) => {
                with_dimension!(protocol.dimension, D => flows.write::<D>(out, &self.peers))
            }
            (Mixer::Rounds(rounds), Some(lockstep)) => rounds.write(out, lockstep),
            (Mixer::Rounds(_), None) => {}
        }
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

    /// Whether a round in step has been awaited for longer than loss or delay would explain.
    pub(crate) fn is_stalled(&self, protocol: &Protocol) -> bool {
        matches!(&self.mixer, Mixer::Rounds(rounds) if rounds.waited() as f64 * protocol.period > protocol.timeout)
    }

    /// The neighbours that a round in step is waiting for.
    pub(crate) fn awaited(&self, protocol: &Protocol) -> Vec<&Peer> {
        let Mixer::Rounds(rounds) = &self.mixer else { return Vec::new() };
        let awaited: Vec<_> = rounds.awaited().map(|k| protocol.graph.heard_by(self.robot)[k]).collect();
        self.peers.iter().filter(|peer| awaited.contains(&peer.robot)).collect()
    }

    /// The largest distance between `s` and a neighbour's.
    pub(crate) fn disagreement(&self, s: &Point) -> f64 {
        let widen = |widest: f64, share: Share| widest.max((share.s - s).norm());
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
