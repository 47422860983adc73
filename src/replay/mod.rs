//! Runs and bags: a team fed from a recording, a simulation recorded, and a recording's goals verified.

mod decoder;
mod playback;
mod recorder;
mod rehearsal;
mod verify;

pub(crate) use playback::Playback;
pub(crate) use recorder::Recorder;
pub(crate) use verify::{Rejection, verify};

use crate::agent::{Role, Source, Team};
use crate::bag::BagError;
use crate::bag::cdr::Kind;
use crate::sim::RunError;

/// The topics that a robot publishes.
const OUTPUTS: [(&str, Kind); 3] = [
    (Team::JOURNAL_TOPIC, Kind::Bytes),
    (Team::GOAL_TOPIC, Kind::PoseStamped),
    (Team::TRACKER_TOPIC, Kind::Bytes),
];

/// The types of message in which a source can come.
pub(crate) fn kinds_of(source: &Source) -> &'static [Kind] {
    match source.role {
        Role::Detections => &[Kind::PoseArray],
        _ if source.tf_frame.is_some() => &[Kind::Transforms],
        _ => &Kind::POSES,
    }
}

impl From<BagError> for RunError {
    fn from(error: BagError) -> Self {
        Self(error.to_string())
    }
}
