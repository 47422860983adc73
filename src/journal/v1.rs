//! The checkpoint of journal version 1. Frozen: recordings depend on the order and types of these fields.
//!
//! It was encoded with `postcard`, which stores no names. The names here are today's, so converting is writing it
//! again with them. Fields that today's checkpoint does not have are then ignored.

use serde::{Deserialize, Serialize};

use super::checkpoint::{self, StepFailure};
use crate::math::geometry::Point;

macro_rules! frozen {
    ($($name:ident { $($field:ident: $type:ty),* $(,)? })*) => {$(
        #[derive(Serialize, Deserialize)]
        struct $name { $($field: $type),* }
    )*};
}

frozen! {
    Memory {
        inputs: Vec<Input>, input_indices: ([usize; 2], usize, Option<usize>, Option<usize>), predict: bool,
        exchange: Exchange, pairing: Option<Pairing>, safety: Safety, optimizer: Optimizer,
        waypoint: Option<Point>, estimate: Option<Estimate>, hold: Option<Hold>, under_way: bool, clock: Clock,
        tuned: Vec<(String, Option<f64>)>,
    }
    Clock { ticks: u64, first_tick: f64, last_tick: f64, offset: Option<f64> }
    Input {
        source: usize, position: Point, prediction: [Point; 2], received: Option<f64>, fresh: bool, refused: u64,
        need: u32, latched: bool, filter: Option<Filter>,
    }
    Filter { models: [Model; 9], best: usize, poses: f64, received: f64, interval: f64, jump: Option<Point> }
    Model { position: Point, velocity: Point, score: f64 }
    Exchange { robot: usize, incarnation: u32, sequence: u32, peers: Vec<Peer>, mixer: Mixer, gossip: Option<Gossip> }
    Peer {
        robot: usize, live: bool, received: Option<f64>, loss: f64, dropped: u64, last_dropped: Option<Dropped>,
        incarnation: u32, sequence: u32,
    }
    Estimate { s: Point, y: Point }
    Flows {
        links: Vec<Link>, late_factor: f64, degree: u32, inflow: Estimate, sent: Option<Estimate>,
        stand_in: Option<Estimate>,
    }
    Link { weight: f64, wanted: bool, confirmed: Option<f64>, flow: Estimate, report: Report, fresh: bool }
    Report { estimate: Option<Estimate>, flow: Estimate, listed: bool, wanted: bool, degree: u32 }
    Rounds {
        epoch: u8, joined: bool, offered: u64, mixed: u64, waited: usize, history: Vec<[f64; 6]>, replica: Replica,
        inboxes: Vec<Inbox>, round: Round,
    }
    Inbox { rounds: Vec<Option<[f64; 6]>>, replica: Replica }
    Replica { values: [f64; 6], scales: [f64; 6] }
    Round { number: u64, pull: Estimate, inflow: Estimate }
    Gossip { entries: Vec<Option<GossipEntry>>, cursor: usize }
    GossipEntry { state: RobotState, sent: f64, present: bool, received: f64, origin: Option<(u32, u32)> }
    RobotState { waypoint: Point, body: Point, aim: Point, speed: f64, mark: Option<Point>, able: bool }
    Pairing {
        tracks: Tracks, claim: Option<usize>, proposal: Option<usize>, proposed_since: f64, solved: Option<f64>,
        filter: Filter, prediction: [Point; 3],
    }
    Tracks { all: Vec<Track>, created: usize }
    Track { id: usize, position: Point, received: f64, trail: [Point; 24] }
    Safety { speed: f64, aim: Option<Point>, detour: Detour }
    Detour { stopped_at: Option<f64>, turn: f64, spent: f64, changes: u32 }
    Optimizer { drift: Drift, watchdog: Watchdog, iterate: Option<Point> }
    Drift { last: Option<Estimate>, rate: Estimate }
    Watchdog {
        tripped: bool, halvings: f64, last: Point, level: f64, envelope: f64, record: f64, records: u32,
        since_record: u32, net: Point, path: f64, rebounds: u32, before_rebounds: f64, reversals: u32,
        first_reversal: f64,
    }
}

#[derive(Serialize, Deserialize)]
enum Mixer {
    Flows(Flows),
    Rounds(Rounds),
}

#[derive(Serialize, Deserialize)]
enum Dropped {
    Junk,
    NotFinite,
    Version(u8),
    OtherTeam,
    WrongSender,
}

#[derive(Serialize, Deserialize)]
enum Hold {
    NoPose(usize),
    Stale(usize),
    EmptySet,
    StepTooLarge,
    Diverged,
    NotFinite,
    RoundTimeout,
    Listening,
}

/// The same checkpoint in today's format.
pub(super) fn convert(bytes: &[u8]) -> Option<Vec<u8>> {
    #[derive(Serialize)]
    struct Converted {
        revision: u32,
        step_failure: Option<StepFailure>,
        #[serde(flatten)]
        memory: Memory,
    }
    let memory: Memory = postcard::from_bytes(bytes).ok()?;
    let step_failure = match memory.hold {
        Some(Hold::EmptySet) => Some(StepFailure::EmptySet),
        Some(Hold::StepTooLarge) => Some(StepFailure::StepTooLarge),
        Some(Hold::NotFinite) => Some(StepFailure::NotFinite),
        _ => None,
    };
    checkpoint::encode(&Converted { revision: 1, step_failure, memory })
}
