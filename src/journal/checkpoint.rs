//! An agent's state between two ticks, as a journal stores it.
//!
//! It is encoded as CBOR, with field names. So a field can be added, with `#[serde(default)]`, without a new format
//! version; renaming one needs a version. It holds only what later ticks depend on and the scenario does not give.
//! Times are the agent's `now`, in seconds.

use serde::{Deserialize, Serialize};

use super::JournalError;
use crate::math::geometry::Point;

/// Declares records, whose fields are all public.
macro_rules! records {
    ($($(#[$doc:meta])* $name:ident { $($(#[$note:meta])* $field:ident: $type:ty),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, Serialize, Deserialize)]
        pub(crate) struct $name { $($(#[$note])* pub(crate) $field: $type),* }
    )*};
}

records! {
    Checkpoint {
        /// The revision of the algorithm that ran. It rises when the same inputs would give other waypoints.
        revision: u32,
        clock: Clock,
        /// In the agent's order of its sources.
        inputs: Vec<Input>,
        /// Whether the robot waits for its own pose.
        #[serde(default)]
        requires_odom: bool,
        /// The size of the scene.
        #[serde(default)]
        extent: f64,
        /// Revision 1 has no monitor and no gates, and so runs without their checks.
        monitor: Option<MotionMonitor>,
        exchange: Exchange,
        pairing: Option<Pairing>,
        optimizer: Optimizer,
        /// Revision 1 had another safety layer.
        #[serde(default, rename = "safety_2")]
        safety: Option<Safety>,
        operator: Option<Operator>,
        waypoint: Option<Point>,
        /// Why the last step was not taken.
        step_failure: Option<StepFailure>,
        /// Whether the robot has left its start.
        under_way: bool,
        /// Settings changed since the start; `None` is `auto`.
        tuned: Vec<(String, Option<f64>)>,
    }
    /// `offset` is scenario time less `now`, for a robot that takes it from its teammates.
    Clock {
        ticks: u64, first_tick: f64, last_tick: f64, offset: Option<f64>, intervals: Option<[f64; 2]>,
        team: Option<TeamTime>,
    }
    /// When the clock that the robot goes by was started, and what it has heard of its teammates'.
    TeamTime { started: Option<f64>, peers: Vec<PeerClock> }
    PeerClock { robot: usize, started: Option<f64>, times_heard: u32, ahead: f64, odd_since: Option<f64> }

    /// A source's last accepted pose, and when it came.
    Input {
        position: Point, received: Option<f64>, latched: bool, yaw: Option<f64>, filter: Option<Filter>,
        gate: Option<Gate>,
    }
    /// The poses that are believed, and those that contradict them.
    Gate { reach: Reach, believed: Option<Streak>, rival: Option<Streak>, last_refused: Option<Point>, last_step: Point }
    Reach { squared_steps: [f64; 15], oldest: usize }
    Streak { last: Sample, began: f64 }
    Sample { position: Point, received: f64, latched: bool }
    /// How the robot's pose has answered its goals.
    MotionMonitor {
        last: Option<OwnPose>, has_moved: bool, stalled_since: Option<f64>, stretch: Stretch, lost: f64,
        wrong_stretches: u32, gap: f64, gained: Option<f64>, stops: u32, retry_at: Option<f64>, frozen: bool,
    }
    OwnPose { position: Point, yaw: Option<f64>, received: f64 }
    Stretch { from: OwnPose, bearings: Point, ticks: f64, speed_before: f64 }
    /// A bank of alpha-beta filters, and the one in use.
    Filter { models: [Model; 9], best: usize, poses: f64, received: f64, interval: f64, jump: Option<Point> }
    Model { position: Point, velocity: Point, score: f64 }

    Exchange {
        incarnation: u32, sequence: u32, peers: Vec<Peer>, mixer: Mixer, gossip: Option<Gossip>,
        borders: Option<Borders>,
    }
    /// A teammate's liveness, and the header of its last message.
    Peer { live: bool, received: Option<f64>, #[serde(default)] has_orders: bool, incarnation: u32, sequence: u32 }
    /// The trackers s and y.
    Estimate { s: Point, y: Point }
    /// Asynchronous averaging: a link for each peer, and the estimate last sent.
    Flows { links: Vec<Link>, degree: u32, sent: Option<Estimate>, stand_in: Option<Estimate> }
    Link { wanted: bool, confirmed: Option<f64>, flow: Estimate, report: Report, fresh: bool }
    /// The other end's last message.
    Report { estimate: Option<Estimate>, flow: Estimate, listed: bool, wanted: bool, degree: u32 }
    /// Lock-step averaging: the robot's own last rounds, and an inbox for each neighbour.
    Rounds {
        epoch: u8, joined: bool, offered: u64, mixed: u64, waited: usize,
        history: Vec<[f64; 6]>, replica: Replica, inboxes: Vec<Inbox>, round: Round,
    }
    Inbox { rounds: Vec<Option<[f64; 6]>>, replica: Replica }
    /// A quantizer's decoded values and scales.
    Replica { values: [f64; 6], scales: [f64; 6] }
    Round { number: u64, pull: Estimate, inflow: Estimate }
    /// The newest known state of each robot, and the one that was relayed last.
    Gossip { entries: Vec<Option<GossipEntry>>, cursor: usize }
    GossipEntry { state: RobotState, sent: f64, present: bool, received: f64, origin: Option<(u32, u32)> }
    RobotState { waypoint: Point, body: Point, aim: Point, speed: f64, mark: Option<Point>, able: bool }

    /// Separation: the robot's session, and its dealings with each teammate.
    Borders { session: u32, sequence: u32, intent: Option<Intent>, joined: bool, veteran: bool, pairs: Vec<Pair> }
    Pair {
        session: Option<u32>, since: u32, sequence: u32, echo: Option<(u32, u32)>, status: Option<Status>,
        absentees: u32, border: Option<Border>, offer: Option<Border>, answer: (u32, u32), heard: f64,
        heard_directly: f64, confirmed: f64, sent: f64, owes_answer: bool, round_trip: f64,
        noteless_since: Option<f64>, suspended: bool, evicted: bool, whereabouts: Option<Ball>,
    }
    Border { number: u32, point: Point, normal: Point, own_tether: Option<Ball>, their_tether: Option<Ball> }
    /// What a teammate's last note said.
    Status {
        intent: Intent, tether: f64, joined: bool, veteran: bool, urgent: bool, wants_relay: bool,
        outdated: Option<usize>,
    }
    Intent { footprint: Capsule, post: Point, route: Vec<Point>, fixed: bool, pushing: bool, turn: i8 }
    Capsule { from: Point, to: Point, radius: f64 }
    Ball { centre: Point, radius: f64 }

    /// The intruders' tracks, the one that the robot marks, and the one that it may change to.
    Pairing {
        tracks: Tracks, claim: Option<usize>, proposal: Option<usize>, proposed_since: f64,
        solved: Option<f64>, filter: Filter,
    }
    Tracks { all: Vec<Track>, created: usize, #[serde(default)] tentative: Vec<Track>, #[serde(default)] extent: f64 }
    Track { id: usize, position: Point, received: f64, trail: [Point; 24], reach: Option<Reach>, doubted_since: Option<f64> }

    Optimizer { drift: Drift, watchdog: Watchdog, iterate: Option<Point> }
    /// The last estimate, and its change per tick.
    Drift { last: Option<Estimate>, rate: Estimate }
    /// The divergence detector's statistics of recent steps.
    Watchdog {
        tripped: bool, halvings: f64, last: Point, level: f64, envelope: f64, record: f64, records: u32,
        since_record: u32, net: Point, path: f64, rebounds: u32, before_rebounds: f64, reversals: u32,
        first_reversal: f64,
    }

    /// The orders, as they travel in a tracker message, and the times of the last heartbeat and of the last resume.
    Operator { orders: Vec<u8>, catching_up: bool, heartbeat: Option<f64>, resumed: Option<f64>, was_held: bool }

    /// `lead` is the recent greatest distance from body to waypoint.
    Safety { lead: f64, navigator: Navigator }
    Navigator {
        route: Vec<Point>, post: Point, settled: Option<u32>, end: Point, planned: Option<f64>, parked: bool, pushing: bool,
        turn: i8, escape: Option<Point>, unreachable: bool, progress: Progress,
    }
    Progress { wanted: Point, allowance: Option<f64>, surroundings: u32, last: Point, anchor: Point, idle: f64, parked_for: f64, stalled: bool }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Mixer {
    Flows(Flows),
    Rounds(Rounds),
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum StepFailure {
    EmptySet,
    StepTooLarge,
    NotFinite,
}

impl Checkpoint {
    pub(crate) fn decode(bytes: &[u8]) -> Result<Self, JournalError> {
        ciborium::from_reader(bytes).map_err(|_| JournalError::Damaged)
    }
}

/// Encodes a checkpoint, or anything with its fields.
pub(crate) fn encode(checkpoint: &impl Serialize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    ciborium::into_writer(checkpoint, &mut bytes).ok().map(|()| bytes)
}
