//! Runs and bags: a team fed from a recording, a simulation recorded, and a recording's goals verified.

mod decoder;
mod playback;
mod recorder;
mod rehearsal;
mod verify;

pub(crate) use playback::Playback;
pub(crate) use recorder::Recorder;
pub(crate) use verify::{Rejection, verify};

use crate::agent::{SourceId, Team};
use crate::bag::BagError;
use crate::sim::RunError;

/// A robot's own topics, in its namespace.
const GOAL_TOPIC: &str = "goal_pose";
const TRACKER_TOPIC: &str = "tracker";
const JOURNAL_TOPIC: &str = "journal";

/// The sources that some robot listens to. With a detector, none listens to the listed intruders.
fn heard_sources(team: &Team) -> impl Iterator<Item = SourceId> {
    let detected = team.intruders.as_ref().filter(|intruders| intruders.detections.is_some());
    let is_heard = move |source: &SourceId| {
        team.sources[*source].topic.is_some()
            && detected.is_none_or(|intruders| intruders.list.binary_search(source).is_err())
    };
    (0..team.sources.len()).filter(is_heard)
}

impl From<BagError> for RunError {
    fn from(error: BagError) -> Self {
        Self(error.to_string())
    }
}
