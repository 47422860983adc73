//! Predicts the step sizes that a team will take, before it runs.

use crate::agent::{Settings, Team};
use crate::method::{Method, Risk};
use crate::problem::{Cost, Curvature, Scene};

/// How many times during a run the costs are sampled.
const SAMPLES: u32 = 8;

/// The range of step sizes, over robots and time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StepRange {
    pub(crate) least: f64,
    pub(crate) greatest: f64,
    pub(super) risk: Risk,
    /// The largest step that is known to be stable for every robot.
    pub(super) stable: f64,
}

/// Each robot's curvature at its start. An intruder with no motion is put on the target, where the curvature is greatest.
pub(super) fn curvatures(team: &Team, time: f64) -> impl Iterator<Item = Curvature> {
    let place = move |source: usize| team.world.sources[source].motion.as_ref().map(|motion| motion.at(time));
    let target = team.world.target.and_then(place);
    let points: Vec<_> = team.world.points.iter().map(|source| place(*source).unwrap_or_default()).collect();
    team.robots.iter().enumerate().map(move |(robot, own)| {
        let x = own.start.unwrap_or_default();
        let intruder = own.intruder.and_then(place).or(target).unwrap_or_default();
        let target = target.unwrap_or(intruder);
        team.optimizer
            .costs
            .consensus_curvature(&x, &Scene { time, robot, intruder, target, points: &points })
    })
}

pub(super) fn range(team: &Team, duration: f64) -> StepRange {
    let mut steps =
        StepRange { least: f64::INFINITY, greatest: 0.0, risk: Risk::None, stable: f64::INFINITY };
    for sample in 0..=SAMPLES {
        for (robot, curvature) in
            curvatures(team, duration * f64::from(sample) / f64::from(SAMPLES)).enumerate()
        {
            let (step, risk) = team.optimizer.method.step_length(robot, &curvature);
            (steps.least, steps.greatest, steps.risk) =
                (steps.least.min(step), steps.greatest.max(step), steps.risk.max(risk));
            if let Method::Tracking(method) = &team.optimizer.method {
                steps.stable = steps.stable.min(method.stable_step(&curvature));
            }
        }
    }
    steps
}

/// Refuses settings that are invalid, or that make the method likelier to diverge.
pub(super) fn check_settings(team: &Team, duration: f64, settings: &Settings) -> Result<(), String> {
    if range(&settings.apply(team)?, duration).risk > range(team, duration).risk {
        return Err(format!("with {settings}, the `algorithm`'s step or gains may diverge"));
    }
    Ok(())
}
