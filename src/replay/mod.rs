//! Runs and bags: a team fed from a recording, a simulation recorded, and a recording's goals verified.

mod decoder;
mod playback;
mod preflight;
mod recorder;
mod verify;

pub(crate) use playback::Playback;
pub(crate) use recorder::Recorder;
pub(crate) use verify::{VerifyError, verify};

use crate::agent::Team;
use crate::bag::BagError;
use crate::messages::cdr::Kind;
use crate::sim::RunError;

/// The topics that a robot publishes.
const OUTPUTS: [(&str, Kind); 3] = [
    (Team::JOURNAL_TOPIC, Kind::Bytes),
    (Team::GOAL_TOPIC, Kind::PoseStamped),
    (Team::TRACKER_TOPIC, Kind::Bytes),
];

impl From<BagError> for RunError {
    fn from(error: BagError) -> Self {
        Self(error.to_string())
    }
}
