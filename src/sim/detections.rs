//! The intruders of a replay that only a detector knows of.

use super::feed::{GroundTruth, Reading};
use crate::agent::Team;
use crate::math::geometry::{Point, Pose};

/// The last `PoseArray`, in the team's frame.
#[derive(Default)]
pub(super) struct Detections {
    positions: Vec<Point>,
    time: f64,
}

impl Detections {
    pub(super) fn hear(&mut self, team: &Team, reading: &Reading) {
        if let Reading::Detections { source, frame, positions, time, .. } = *reading {
            let accept = |at: &Point| team.world.accept(source, &Pose::new(frame, *at)).ok();
            self.positions.clear();
            self.positions.extend(positions.iter().filter_map(accept));
            self.time = time;
        }
    }

    /// Those that are fresh, and beyond the intruders that the `world` has. A replay gives the first detections to
    /// the listed intruders.
    pub(super) fn unlisted(&self, team: &Team, world: &GroundTruth, time: f64) -> &[Point] {
        let Some(intruders) = &team.world.intruders else { return &[] };
        let fresh =
            intruders.detections.is_some_and(|id| team.world.sources[id].is_fresh(time - self.time, false));
        let all_taken = intruders.list.iter().all(|source| world[*source].is_some());
        self.positions.get(intruders.list.len()..).filter(|_| fresh && all_taken).unwrap_or_default()
    }
}
