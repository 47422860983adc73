//! The `tracker` topics: this robot's, and those of the teammates that it listens to.

use r2r::QosProfile;

use crate::agent::Agent;
use crate::bag::cdr::{self, Kind};
use crate::ros::RosError;
use crate::ros::outlet::Outlet;
use crate::ros::runtime::{Mailbox, Moment, Runtime};

const TOPIC: &str = "tracker";
/// Room for the messages that bunch up between two ticks.
const DEPTH: usize = 10;

pub(super) struct Teammates {
    outlet: Outlet,
    mailboxes: Vec<(usize, Mailbox<Vec<u8>>)>,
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
        let listen = |peer| {
            let topic = agent.team().robot_topic(peer, TOPIC);
            Ok((peer, Mailbox::new(runtime.node.subscribe_raw(&topic, Kind::Bytes.name(), qos.clone())?)))
        };
        Ok(Self { outlet, mailboxes: agent.peers().map(listen).collect::<r2r::Result<_>>()? })
    }

    /// Tells whether anything came.
    pub(super) fn receive(&mut self, agent: &mut Agent, now: Moment) -> bool {
        let mut any = false;
        for (peer, mailbox) in &mut self.mailboxes {
            while let Some(message) = mailbox.take() {
                // The agent counts an empty message as junk.
                agent.handle_message(*peer, cdr::decode_bytes(&message).unwrap_or_default(), now.time);
                any = true;
            }
        }
        any
    }

    pub(super) fn send(&self, message: &[u8]) {
        self.outlet.send(&cdr::encode_bytes(message));
    }
}
