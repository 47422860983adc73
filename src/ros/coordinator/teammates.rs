//! The `tracker` topics: this robot's, and those of the teammates that it listens to.

use r2r::QosProfile;

use crate::agent::{Agent, Team};
use crate::messages::cdr::{self, Kind};
use crate::ros::RosError;
use crate::ros::outlet::Outlet;
use crate::ros::runtime::{Mailbox, Moment, Runtime};

const TOPIC: &str = Team::TRACKER_TOPIC;
/// Room for the messages that bunch up between two ticks.
const DEPTH: usize = 10;

/// A teammate whose clock runs fast builds a queue unseen, so one is looked for after this many ticks regardless.
const SWEEP: u32 = 16;

pub(super) struct Teammates {
    outlet: Outlet,
    peers: Vec<Peer>,
    since_sweep: u32,
}

struct Peer {
    robot: usize,
    mailbox: Mailbox<Vec<u8>>,
    /// When its last message was taken.
    taken: f64,
}

impl Teammates {
    pub(super) fn new(runtime: &mut Runtime, agent: &Agent) -> Result<Self, RosError> {
        let expected = agent.team().robot_topic(agent.robot(), TOPIC);
        // Robots with no namespace would otherwise all speak on /tracker, where nobody listens.
        let name =
            if runtime.names.resolve(TOPIC).strip_prefix('/') == Some(TOPIC) { &expected } else { TOPIC };
        let (actual, sought) = (runtime.names.resolve(name), runtime.names.resolve(&expected));
        if actual != expected && actual != sought {
            log::warn!("publishing on {actual}, which teammates hear only with `-r {expected}:={actual}`");
        }
        let outlet = Outlet::new(runtime, name, Kind::Bytes, DEPTH)?;

        // The next message makes up for a lost one, so asking for it again would only crowd the radio.
        let qos = QosProfile::default().keep_last(DEPTH).best_effort();
        let listen = |robot| {
            let topic = agent.team().robot_topic(robot, TOPIC);
            let mailbox =
                Mailbox::new(runtime.node.subscribe_raw(&topic, Kind::Bytes.name(), qos.clone())?);
            Ok(Peer { robot, mailbox, taken: f64::NEG_INFINITY })
        };
        Ok(Self { outlet, peers: agent.peers().map(listen).collect::<r2r::Result<_>>()?, since_sweep: 0 })
    }

    /// Tells whether more may be waiting. A spin is dear, and a teammate that keeps pace has one message a tick.
    pub(super) fn receive(&mut self, agent: &mut Agent, now: Moment) -> bool {
        let mut more = false;
        for peer in &mut self.peers {
            while let Some(message) = peer.mailbox.take() {
                // The agent counts an empty message as junk.
                agent.handle_message(peer.robot, cdr::decode_bytes(&message).unwrap_or_default(), now.time);
                let periods = (now.time - peer.taken) * agent.team().rate;
                peer.taken = now.time;
                more |= periods.round() != 1.0 || self.since_sweep == 0;
            }
        }
        more
    }

    pub(super) fn send(&mut self, message: &[u8]) {
        self.since_sweep = (self.since_sweep + 1) % SWEEP;
        self.outlet.send(&cdr::encode_bytes(message));
    }
}
