//! Carries notes between a robot's borders and its teammates', and passes on those of others.

use super::borders::{Borders, Intent};
use super::gossip::{Gossip, RobotState};
use super::outbox::{self, Outbox};
use super::protocol::Protocol;
use super::wire::{Dropped, Reader};

/// The part of the exchange that only a team with `separation` has.
#[derive(Clone, Debug)]
pub(super) struct Notes {
    robot: usize,
    pub(super) borders: Borders,
    pub(super) state: RobotState,
    pub(super) outbox: Outbox,
    /// What has come for others since the last tick.
    relayed: Outbox,
}

impl Notes {
    pub(super) fn new(protocol: &Protocol, robot: usize, borders: Borders) -> Self {
        let (outbox, relayed) = (Outbox::new(protocol, robot), Outbox::new(protocol, robot));
        Self { robot, borders, state: RobotState::default(), outbox, relayed }
    }

    /// Only a note whose next hop is this robot is looked into.
    pub(super) fn check(&self, protocol: &Protocol, mut note: Reader) -> Result<(), Dropped> {
        let [hop, ..] = outbox::read_address(&mut note, protocol)?;
        if hop == self.robot { Borders::check(note, protocol) } else { Ok(()) }
    }

    pub(super) fn receive(
        &mut self,
        protocol: &Protocol,
        sender: usize,
        mut note: Reader,
        gossip: Option<&mut Gossip>,
        now: f64,
    ) {
        let address = outbox::read_address(&mut note, protocol).ok();
        let Some([_, writer, reader]) = address.filter(|[hop, ..]| *hop == self.robot) else { return };
        if reader == self.robot {
            let heard = self.borders.receive(protocol, writer, writer == sender, note, now);
            if let Some(((state, origin), gossip)) = heard.zip(gossip) {
                gossip.observe(protocol, writer, state, origin, now);
            }
        } else if writer == sender && self.relayed.len() < 4 * protocol.robots {
            self.relayed.push_note([reader, writer, reader], |out| out.extend_from_slice(note.0));
        }
    }

    pub(super) fn announce(&mut self, state: RobotState, intent: Intent) {
        self.state = state;
        self.borders.announce(intent);
    }

    pub(super) fn send(&mut self, protocol: &Protocol, leaving: bool, now: f64) {
        std::mem::swap(&mut self.outbox, &mut self.relayed);
        self.relayed.clear();
        self.borders.send(protocol, &self.state, leaving, &mut self.outbox, now);
    }
}
