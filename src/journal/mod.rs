//! The format of the `journal` topic: what an agent was given at each tick, so that the tick can be run again.
//!
//! These types are made for the file, apart from the agent's own. `docs/wire-format.md` describes the bytes.

pub(crate) mod checkpoint;
mod persist;
mod v1;

use serde::{Deserialize, Serialize};

use crate::math::geometry::{Point, Pose};
use crate::math::hash::fnv1a;
pub(crate) use checkpoint::Checkpoint;
pub(crate) use persist::{Persist, persist};

const MAGIC: u8 = b'J';
/// The format that is written. Version 1 differs only in its checkpoints.
const VERSION: u8 = 2;

/// Why a journal entry cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum JournalError {
    #[error("it is damaged, or is not a journal entry")]
    Damaged,
    #[error("it is of format version {0}, and this build reads versions 1 to {VERSION}")]
    Version(u8),
    #[error("it was made by revision {0} of the algorithm, which is newer than this build")]
    NewerRevision(u32),
    #[error(
        "it was made by an earlier revision ({0}) of `separation`, `keep_out` or pairing, which this build has replaced; it still replays without --verify"
    )]
    EarlierRevision(u32),
    #[error("it was made with a scenario whose robots, graph, method or sources differ")]
    OtherScenario,
}

/// One input to the agent. The variants are stored by position, so add new ones at the end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Event {
    Pose {
        source: usize,
        frame: String,
        position: Point,
        orientation: Option<[f64; 4]>,
        latched: bool,
        stamp: i64,
        now: f64,
    },
    Detections {
        source: usize,
        stamp: i64,
        frame: String,
        positions: Vec<Point>,
        now: f64,
    },
    PublisherGone {
        source: usize,
        now: f64,
    },
    Message {
        from: usize,
        bytes: Vec<u8>,
        now: f64,
    },
    /// A `value` of `None` is `auto`.
    Tune {
        name: String,
        value: Option<f64>,
    },
    Command {
        bytes: Vec<u8>,
    },
    Heartbeat {
        now: f64,
    },
    OwnHold {
        held: bool,
        date: u64,
    },
}

impl Event {
    pub(crate) fn pose(source: usize, pose: &Pose, now: f64) -> Self {
        let Pose { frame, position, orientation, latched, stamp } = *pose;
        Self::Pose { source, frame: frame.to_owned(), position, orientation, latched, stamp, now }
    }
}

/// One tick of one robot.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Entry {
    /// A hash of the team's fingerprint and the robot's sources.
    pub(crate) layout: u32,
    pub(crate) robot: usize,
    pub(crate) incarnation: u32,
    pub(crate) tick: u64,
    pub(crate) now: f64,
    /// The header stamp of this tick's goal, in nanoseconds.
    pub(crate) stamp: i64,
    /// The encoded state of the agent before the events.
    pub(crate) checkpoint: Option<Vec<u8>>,
    pub(crate) events: Vec<Event>,
    pub(crate) waypoint: Option<Point>,
}

impl Entry {
    /// Reads an entry of any version. Its checkpoint comes back in today's format.
    pub(crate) fn decode(bytes: &[u8]) -> Result<Self, JournalError> {
        let Some((signed @ [MAGIC, version, body @ ..], sum)) = bytes.split_last_chunk() else {
            return Err(JournalError::Damaged);
        };
        if !(1..=VERSION).contains(version) {
            return Err(JournalError::Version(*version));
        }
        let entry = postcard::from_bytes(body).ok().filter(|_| *sum == checksum(signed));
        let mut entry: Self = entry.ok_or(JournalError::Damaged)?;
        if let (1, Some(checkpoint)) = (version, &mut entry.checkpoint) {
            *checkpoint = v1::convert(checkpoint).ok_or(JournalError::Damaged)?;
        }
        Ok(entry)
    }

    pub(crate) fn encode(&self) -> Option<Vec<u8>> {
        let mut bytes = postcard::to_extend(self, vec![MAGIC, VERSION]).ok()?;
        bytes.extend(checksum(&bytes));
        Some(bytes)
    }
}

pub(crate) fn checksum(bytes: &[u8]) -> [u8; 4] {
    fnv1a(bytes.iter().copied()).to_le_bytes()
}
