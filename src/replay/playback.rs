//! A bag in the place of the scenario's motions.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::decoder::Decoder;
use super::preflight::preflight;
use crate::agent::{Role, SourceId, Team};
use crate::bag::{Bag, SortedMessages, Timeline, Topic};
use crate::math::geometry::{Pose, nanoseconds};
use crate::messages::cdr::Stamped;
use crate::scenario::{Fault, Scenario};
use crate::sim::{Feed, GroundTruth, Reading, RunError};

/// Plays a bag by receive time. Scenario time starts with its first message, on any topic.
pub(crate) struct Playback {
    sorted: SortedMessages,
    topics: Vec<Topic>,
    timeline: Timeline,
    decoder: Decoder,
    scene: Scene,
    /// Still sources that the bag does not have.
    fallbacks: Vec<SourceId>,
    /// The times of the restarts still to come, the next one last.
    restarts: Vec<f64>,
}

/// What has been read so far.
struct Scene {
    team: Arc<Team>,
    /// The sources that move by script, because they have no topic.
    scripted: Vec<SourceId>,
    /// When each listed intruder was last seen, and whether that pose was latched.
    seen: BTreeMap<SourceId, (f64, bool)>,
    /// The last pose of each latched source, which a robot that restarts is sent again.
    latched: BTreeMap<SourceId, Stamped>,
}

impl Playback {
    /// Reads the bag, and fails if it lacks something that the scenario needs.
    pub(crate) fn open(bag: &Bag, scenario: &Scenario) -> Result<Self, RunError> {
        let team = &scenario.team;
        // Recorded odometry shows where the old goals led. A robot with a `start` follows the new ones instead.
        let is_played = |source: &SourceId| {
            let source = &team.world.sources[*source];
            source.role != Role::Odometry
                || source.owner.is_some_and(|robot| team.robots[robot].start.is_none())
        };
        let sources: Vec<_> = team.world.subscribed_sources().filter(is_played).collect();
        if sources.is_empty() {
            log::warn!("no point of this scenario has a topic, so the bag only sets how long the run is");
        }
        let decoder = Decoder::new(team, &sources);
        let (mut sorted, contents) = SortedMessages::fill(bag, &|topic| decoder.wants(topic))?;
        let fallbacks = preflight(team, &sources, &mut sorted, &contents)?;
        let timeline = contents.times.timeline();
        timeline.warn_of_jumps();

        let is_scripted =
            |id: &SourceId| team.world.sources[*id].topic.is_none() && !team.world.sources[*id].is_fixed();
        let scripted = (0..team.world.sources.len()).filter(is_scripted).collect();
        let scene = Scene { team: team.clone(), scripted, seen: BTreeMap::new(), latched: BTreeMap::new() };
        let faults = scenario.conditions.faults.iter().rev();
        let restarts =
            faults.filter(|(_, fault)| matches!(fault, Fault::Restart(_))).map(|(at, _)| *at).collect();
        Ok(Self { sorted, topics: contents.topics, timeline, decoder, scene, fallbacks, restarts })
    }

    /// How many ticks the bag lasts.
    pub(crate) fn steps(&self) -> u64 {
        ((self.timeline.duration() + 1) as f64 / 1e9 * self.scene.team.rate) as u64
    }
}

impl Feed for Playback {
    fn advance(
        &mut self,
        time: f64,
        world: &mut GroundTruth,
        mut hear: impl FnMut(Reading),
    ) -> Result<(), RunError> {
        let Self { sorted, timeline, scene, .. } = self;
        if self.restarts.last().is_some_and(|at| *at <= time + 1e-9) {
            self.restarts.retain(|at| *at > time + 1e-9);
            for (&source, pose) in &scene.latched {
                hear(Reading::Pose { source, pose: pose.pose(true), time });
            }
        }
        let now = nanoseconds(time);
        while let Some(message) = sorted.next_if(|received| timeline.elapsed(received) <= now)? {
            // Counted back from the tick, so that what came with it has its time to the last bit.
            let came = time - (now - timeline.elapsed(message.time)) as f64 / 1e9;
            self.decoder.decode(&self.topics[message.topic], &message.data, came, |reading| {
                scene.note(&reading, world);
                hear(reading);
            });
        }
        for &source in &self.fallbacks {
            let own = &scene.team.world.sources[source];
            world[source] = own.scripted(time);
            if let Some(place) = world[source] {
                hear(Reading::Pose { source, pose: own.report(&place, &scene.team.world.frame), time });
            }
        }
        scene.advance(time, world);
        Ok(())
    }
}

impl Scene {
    /// The last good pose is the best that is known of the truth.
    fn note(&mut self, reading: &Reading, world: &mut GroundTruth) {
        let team = &self.team;
        let accept = |source: SourceId, pose: &Pose| team.world.accept(source, pose);
        let listed = team.world.intruders.as_ref().map_or(&[][..], |intruders| &intruders.list);
        match *reading {
            Reading::Pose { source, ref pose, time } => {
                let Ok(place) = accept(source, pose) else { return };
                if team.world.sources[source].role != Role::Odometry {
                    world[source] = Some(place);
                }
                if pose.latched {
                    let Pose { stamp, frame, position, orientation, .. } = *pose;
                    self.latched
                        .insert(source, Stamped { stamp, frame: frame.into(), position, orientation });
                }
                if listed.binary_search(&source).is_ok() {
                    self.seen.insert(source, (time, pose.latched));
                }
            }
            Reading::Detections { source, frame, positions, .. } => {
                let mut places =
                    positions.iter().filter_map(|place| accept(source, &Pose::new(frame, *place)).ok());
                listed.iter().for_each(|intruder| world[*intruder] = places.next());
            }
        }
    }

    /// Moves what is scripted, and removes the listed intruders that have gone silent.
    fn advance(&self, time: f64, world: &mut GroundTruth) {
        let team = &self.team;
        self.scripted.iter().for_each(|&source| world[source] = team.world.sources[source].scripted(time));
        for (&source, &(seen, latched)) in &self.seen {
            if !team.world.sources[source].is_fresh(time - seen, latched) {
                world[source] = None;
            }
        }
    }
}
