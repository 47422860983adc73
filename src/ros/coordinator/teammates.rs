//! The `tracker` topics: this robot's, and those of the teammates that it listens to. With `separation`, also the
//! `inbox` topics, on which each robot gets the notes that are for it alone.

use std::time::Duration;

use r2r::QosProfile;

use crate::agent::{Agent, Team};
use crate::exchange::note_sender;
use crate::messages::cdr::{self, Kind};
use crate::ros::RosError;
use crate::ros::publisher::RawPublisher;
use crate::ros::runtime::{Now, Queue, Runtime};

const TOPIC: &str = Team::TRACKER_TOPIC;
/// Room for the messages that bunch up between two ticks.
const DEPTH: usize = 10;
/// The same for notes, for each teammate.
const INBOX_DEPTH: usize = 4;
/// Between the notes of a robot that shuts down, which also gives the last one time to leave.
const FAREWELL_INTERVAL: Duration = Duration::from_millis(20);

/// Queues are drained fully once in this many ticks, because a teammate with a fast clock slowly fills one.
const DRAIN_TICKS: u32 = 16;

pub(super) struct Teammates {
    publisher: RawPublisher,
    peers: Vec<Peer>,
    since_drain: u32,
    inbox: Option<Queue<Vec<u8>>>,
    /// For each robot of the team but this one.
    inboxes: Vec<Option<RawPublisher>>,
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
        let peers = agent.peers().map(listen).collect::<r2r::Result<_>>()?;
        let mut teammates = Self { publisher, peers, since_drain: 0, inbox: None, inboxes: Vec::new() };
        if agent.team().limits.separation.is_some() {
            teammates.open_inboxes(runtime, agent.team(), agent.robot())?;
        }
        Ok(teammates)
    }

    fn open_inboxes(&mut self, runtime: &mut Runtime, team: &Team, own: usize) -> Result<(), RosError> {
        let topic = |robot| team.robot_topic(robot, Team::INBOX_TOPIC);
        let qos = QosProfile::default().keep_last(INBOX_DEPTH * team.robots.len()).best_effort();
        self.inbox = Some(Queue::new(runtime.node.subscribe_raw(&topic(own), Kind::Bytes.name(), qos)?));
        let open = |robot| {
            (robot != own).then(|| RawPublisher::new(runtime, &topic(robot), Kind::Bytes, INBOX_DEPTH))
        };
        self.inboxes = (0..team.robots.len()).map(open).map(Option::transpose).collect::<Result<_, _>>()?;
        Ok(())
    }

    /// Returns whether more may be queued. Spins are costly, so it assumes not if messages come one period apart.
    pub(super) fn receive(&mut self, agent: &mut Agent, now: Now) -> bool {
        let mut more = false;
        while let Some(message) = self.inbox.as_mut().and_then(Queue::take) {
            let note = cdr::decode_bytes(&message).unwrap_or_default();
            note_sender(note).into_iter().for_each(|from| agent.handle_message(from, note, now.time));
            more = true;
        }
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

    pub(super) fn publish(&mut self, agent: &Agent) {
        self.since_drain = (self.since_drain + 1) % DRAIN_TICKS;
        self.publisher.publish(&cdr::encode_bytes(agent.message()));
        self.deliver_notes(agent);
    }

    /// Tells the teammates that this robot is shutting down.
    pub(super) fn leave(&self, agent: &mut Agent) {
        for _ in 0..if self.inbox.is_some() { Agent::FAREWELLS } else { 0 } {
            agent.leave();
            self.deliver_notes(agent);
            std::thread::sleep(FAREWELL_INTERVAL);
        }
    }

    fn deliver_notes(&self, agent: &Agent) {
        for (to, note) in agent.notes() {
            self.inboxes[to].iter().for_each(|inbox| inbox.publish(&cdr::encode_bytes(note)));
        }
    }
}
