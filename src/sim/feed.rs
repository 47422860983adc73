//! Where a run's poses come from: the scenario's motions here, or a bag in replay.

use std::f64::consts::TAU;
use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::RunError;
use crate::agent::{Agent, Role, SourceId, Team};
use crate::math::geometry::{Point, Pose, flattened, nanoseconds};
use crate::scenario::{Scenario, ScenarioError, Sensors};

/// One message on a source's topic, with the time at which it came.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reading<'a> {
    Pose { source: SourceId, pose: Pose<'a>, time: f64 },
    Detections { source: SourceId, stamp: i64, frame: &'a str, positions: &'a [Point], time: f64 },
}

impl Reading<'_> {
    pub(crate) fn deliver_to(&self, agent: &mut Agent) {
        match self {
            Self::Pose { source, pose, time } => agent.handle_pose(*source, pose, *time),
            Self::Detections { source, stamp, frame, positions, time } => {
                agent.handle_detections(*source, *stamp, frame, positions, *time)
            }
        }
    }
}

/// Where each source truly is, as far as that is known. Only measures and pictures use it; agents never do.
pub(crate) type GroundTruth = Vec<Option<Point>>;

/// Plays the world outside the team.
pub(crate) trait Feed {
    /// Brings `world` up to `time`, and gives `hear` every reading since the last call.
    fn advance(
        &mut self,
        time: f64,
        world: &mut GroundTruth,
        hear: impl FnMut(Reading),
    ) -> Result<(), RunError>;
}

/// The scenario's motions, seen through its sensors.
pub(crate) struct Script {
    team: Arc<Team>,
    sensors: Sensors,
    random: Pcg64Mcg,
    /// The sources that can change or are heard, each with whether it has a pose topic of its own.
    active: Vec<(SourceId, bool)>,
    last_sample: Option<u64>,
    /// The error of each source's last pose, which those that echo it share.
    errors: Vec<Point>,
    detections: Vec<Point>,
}

impl Script {
    /// Sources that have no motion stay silent.
    pub(crate) fn new(scenario: &Scenario, seed: u64) -> Self {
        let team = scenario.team.clone();
        let active = team
            .world
            .sources
            .iter()
            .enumerate()
            .filter(|(_, source)| source.motion.is_some() && !source.is_fixed());
        let active = active.map(|(id, _)| (id, team.world.is_subscribed(id)));
        Self {
            active: active.collect(),
            errors: vec![Point::zeros(); team.world.sources.len()],
            team,
            sensors: scenario.conditions.sensors,
            random: Pcg64Mcg::seed_from_u64(!seed),
            last_sample: None,
            detections: Vec::new(),
        }
    }

    /// Says what a scenario lacks to be simulated whole.
    pub(crate) fn check(team: &Team) -> Result<(), ScenarioError> {
        if let Some(robot) = team.robots.iter().find(|robot| robot.start.is_none()) {
            return Err(ScenarioError(format!("`{}` needs a `start` to be simulated", robot.name)));
        }
        let unlisted = team.world.intruders.as_ref().is_some_and(|intruders| intruders.list.is_empty());
        let unscripted = team.world.sources.iter().find(|source| match source.role {
            Role::Odometry => false,
            Role::Detections => unlisted,
            _ => source.motion.is_none(),
        });
        unscripted.map_or(Ok(()), |source| {
            let needed = if source.role == Role::Detections {
                "a list of `intruders`"
            } else {
                "a motion, such as `at`,"
            };
            Err(ScenarioError(format!(
                "{} has only a topic, and needs {needed} to be simulated",
                source.label
            )))
        })
    }
}

impl Feed for Script {
    fn advance(
        &mut self,
        time: f64,
        world: &mut GroundTruth,
        mut hear: impl FnMut(Reading),
    ) -> Result<(), RunError> {
        let Self { team, sensors, random, errors, .. } = self;
        let stamp = nanoseconds(time);
        let sample = sensors.rate.map(|rate| (time * rate + 1e-9) as u64);
        let sampling = sample.is_none() || std::mem::replace(&mut self.last_sample, sample) != sample;
        let mut error = || gaussian(random, team.world.dimension) * sensors.noise;
        for (id, heard) in self.active.iter().copied() {
            let source = &team.world.sources[id];
            let place = source.scripted(time);
            world[id] = place;
            if let Some(mut place) = place.filter(|_| heard && sampling) {
                if sensors.noise > 0.0 {
                    errors[id] = source.echoes.map_or_else(&mut error, |first| errors[first]);
                    place += errors[id];
                }
                let pose = Pose { stamp, ..source.report(&place, &team.world.frame) };
                hear(Reading::Pose { source: id, pose, time });
            }
        }
        if let Some((source, intruders)) =
            team.world.intruders.as_ref().and_then(|it| Some((it.detections?, &it.list)))
            && sampling
        {
            let detector = &team.world.sources[source];
            let seen = intruders.iter().filter_map(|id| world[*id]);
            let seen = seen.map(|place| if sensors.noise > 0.0 { place + error() } else { place });
            self.detections.clear();
            self.detections.extend(seen.map(|place| detector.report(&place, &team.world.frame).position));
            let frame = detector.report(&Point::zeros(), &team.world.frame).frame;
            hear(Reading::Detections { source, stamp, frame, positions: &self.detections, time });
        }
        Ok(())
    }
}

/// The world before anything has moved or been heard: only its plain points are known.
pub(crate) fn initial_truth(team: &Team) -> GroundTruth {
    team.world.sources.iter().map(|source| source.scripted(0.0).filter(|_| source.is_fixed())).collect()
}

/// A standard normal number on each axis, by the Box–Muller transform.
pub(super) fn gaussian(random: &mut Pcg64Mcg, dimension: usize) -> Point {
    let draw =
        |_, _| (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt() * (TAU * random.random::<f64>()).cos();
    flattened(&Point::from_fn(draw), dimension)
}
