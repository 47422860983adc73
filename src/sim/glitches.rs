//! The `glitch` fault: for a while, the poses on a topic are off.

use super::feed::Reading;
use crate::agent::{SourceId, Team};
use crate::math::geometry::{Point, Pose};
use crate::scenario::Glitch;

/// The glitches that have begun.
#[derive(Default)]
pub(super) struct Glitches {
    /// One for each source on a glitch's topic.
    begun: Vec<Glitch>,
    detections: Vec<Point>,
}

impl Glitches {
    pub(super) fn begin(&mut self, team: &Team, glitch: Glitch) {
        let topic = team.topic(glitch.source);
        let sources = team.world.subscribed_sources().filter(|source| team.topic(*source) == topic);
        self.begun.extend(sources.map(|source| Glitch { source, ..glitch }));
    }

    /// The reading as it arrives.
    pub(super) fn distort<'a>(&'a mut self, team: &'a Team, mut reading: Reading<'a>) -> Reading<'a> {
        let (Reading::Pose { source, time, .. } | Reading::Detections { source, time, .. }) = reading;
        let active = self.begun.iter().filter(|glitch| glitch.source == source && time < glitch.until - 1e-9);
        let Some(offset) = active.map(|glitch| glitch.offset).reduce(|a, b| a + b) else { return reading };
        match &mut reading {
            Reading::Pose { pose, .. } => *pose = shifted(team, source, *pose, &offset),
            Reading::Detections { frame, positions, .. } => {
                let poses = positions.iter().map(|at| shifted(team, source, Pose::new(frame, *at), &offset));
                self.detections.clear();
                self.detections.extend(poses.map(|pose| pose.position));
                (*frame, *positions) = (report(team, source, &offset).frame, &self.detections);
            }
        }
        reading
    }
}

/// The offset is in the team's frame, whatever the sensor's is.
fn shifted<'a>(team: &'a Team, source: SourceId, pose: Pose<'a>, offset: &Point) -> Pose<'a> {
    team.world.accept(source, &pose).map_or(pose, |place| {
        let Pose { frame, position, .. } = report(team, source, &(place + offset));
        Pose { frame, position, ..pose }
    })
}

fn report<'a>(team: &'a Team, source: SourceId, place: &Point) -> Pose<'a> {
    team.world.sources[source].report(place, &team.world.frame)
}
