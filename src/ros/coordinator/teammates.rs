//! The `tracker` topics: this robot's, and those of the teammates that it listens to.

use r2r::QosProfile;

use crate::agent::{Agent, Team};
use crate::messages::cdr::{self, Kind};
use crate::ros::RosError;
use crate::ros::publisher::RawPublisher;
use crate::ros::runtime::{Now, Queue, Runtime};

const TOPIC: &str = Team::TRACKER_TOPIC;
/// Room for the messages that bunch up between two ticks.
const DEPTH: usize = 10;

/// Queues are drained fully once in this many ticks, because a teammate with a fast clock slowly fills one.
const DRAIN_TICKS: u32 = 16;

pub(super) struct Teammates {
    publisher: RawPublisher,
    peers: Vec<Peer>,
    since_drain: u32,
}

struct Peer {
    robot: usize,
    queue: Queue<Vec<u8>>,
    /// When its last message was taken.
    taken: f64,
}

impl Teammates {
    pub(super) fn new(runtime: &mut Runtime, agent: &Agent) -> Result<Self, RosError> {
        let expected = agent.team().robot_topic(agent.robot(), TOPIC);
        // Robots with no namespace would otherwise all publish on /tracker, which nobody reads.
        let name =
            if runtime.names.resolve(TOPIC).strip_prefix('/') == Some(TOPIC) { &expected } else { TOPIC };
        let (actual, sought) = (runtime.names.resolve(name), runtime.names.resolve(&expected));
        if actual != expected && actual != sought {
            log::warn!("publishing on {actual}, which teammates hear only with `-r {expected}:={actual}`");
        }
        let publisher = RawPublisher::new(runtime, name, Kind::Bytes, DEPTH)?;

        // Best-effort: the next message replaces a lost one, so resending would only waste bandwidth.
        let qos = QosProfile::default().keep_last(DEPTH).best_effort();
        let listen = |robot| {
            let topic = agent.team().robot_topic(robot, TOPIC);
            let queue = Queue::new(runtime.node.subscribe_raw(&topic, Kind::Bytes.name(), qos.clone())?);
            Ok(Peer { robot, queue, taken: f64::NEG_INFINITY })
        };
        Ok(Self { publisher, peers: agent.peers().map(listen).collect::<r2r::Result<_>>()?, since_drain: 0 })
    }

    /// Returns whether more may be queued. Spins are costly, so it assumes not if messages come one period apart.
    pub(super) fn receive(&mut self, agent: &mut Agent, now: Now) -> bool {
        let mut more = false;
        for peer in &mut self.peers {
            while let Some(message) = peer.queue.take() {
                // The agent counts an empty message as junk.
                agent.handle_message(peer.robot, cdr::decode_bytes(&message).unwrap_or_default(), now.time);
                let periods = (now.time - peer.taken) * agent.team().rate;
                peer.taken = now.time;
                more |= periods.round() != 1.0 || self.since_drain == 0;
            }
        }
        more
    }

    pub(super) fn publish(&mut self, message: &[u8]) {
        self.since_drain = (self.since_drain + 1) % DRAIN_TICKS;
        self.publisher.publish(&cdr::encode_bytes(message));
    }
}
