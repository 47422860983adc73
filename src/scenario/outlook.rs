//! What can be said of a scenario before it runs: the step it will take, and what its author should know.

use serde_json::Value;

use super::error::Flaw;
use super::schema::{AlgorithmKind, File, ProblemKind};
use super::validate::{topics, word};
use crate::agent::Team;
use crate::method::{Method, Risk};
use crate::problem::{Cost, Curvature, Scene};

/// The moments of a run at which the costs are sampled.
const SAMPLES: u32 = 8;

/// The steps that the robots will take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Steps {
    pub(crate) least: f64,
    pub(crate) greatest: f64,
    risk: Risk,
    /// The longest that is known to be stable for every robot.
    stable: f64,
}

/// Each robot's curvature at its start. An intruder with no script is put on the target, where it is stiffest.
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

pub(super) fn steps(team: &Team, duration: f64) -> Steps {
    let mut steps = Steps { least: f64::INFINITY, greatest: 0.0, risk: Risk::None, stable: f64::INFINITY };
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

/// What is allowed, but probably not meant.
pub(super) fn doubts(file: &File, tree: &Value, team: &Team, steps: &Steps) -> Vec<Flaw> {
    let mut doubts = Vec::new();
    if steps.risk != Risk::None {
        let verb = if steps.risk == Risk::Certain { "will" } else { "may" };
        doubts.push(match team.optimizer.method {
            Method::Tracking(_) => Flaw::new(
                "algorithm.step",
                format_args!(
                    "a step of {} {verb} diverge on this team; use `auto`, or stay below {:.3e}",
                    steps.greatest, steps.stable
                ),
            ),
            Method::Pseudoconvex(_) => Flaw::new(
                "algorithm.step",
                format_args!("a first step of {} {verb} diverge; lower it", steps.greatest),
            ),
            Method::Unbalanced(_) => Flaw::new(
                "algorithm",
                format_args!("these gains {verb} diverge; raise `rate`, or lower `integral_gain`"),
            ),
        });
    }
    let sections = [
        ("problem", word(file.problem.kind), problem_keys(file.problem.kind)),
        ("algorithm", word(file.algorithm.kind), algorithm_keys(file.algorithm.kind)),
    ];
    for (section, kind, used) in sections {
        let keys = tree[section].as_object().into_iter().flat_map(|section| section.keys());
        let unused = keys
            .filter(|key| !["kind", "lookahead", "keep_feasible"].iter().chain(used).any(|used| used == key));
        doubts.extend(unused.map(|key| {
            Flaw::new(format_args!("{section}.{key}"), format_args!("`{kind}` does not use this"))
        }));
    }
    if let Some(robot) = (0..team.robots.len()).find(|robot| starts_with_empty_set(team, *robot)) {
        let name = &team.robots[robot].name;
        doubts.push(Flaw::new(
            "",
            format_args!("the constraints on `{name}` have no point in common at the start, so it will hold"),
        ));
    }
    doubts.extend(team.limits.separation.and_then(|separation| separation_doubt(file, team, separation)));
    doubts.extend(topics::doubt(team));
    doubts
}

/// An assumption of `separation` that the file itself breaks.
fn separation_doubt(file: &File, team: &Team, separation: f64) -> Option<Flaw> {
    if team.protocol.max_delay < file.network.delay[1] {
        return Some(Flaw::new(
            "safety.max_delay",
            "`network.delay` is longer, so `separation` may not hold",
        ));
    }
    let mut pairs = team
        .robots
        .iter()
        .enumerate()
        .flat_map(|(index, a)| team.robots[..index].iter().map(move |b| (b, a)));
    let (a, b) =
        pairs.find(|(a, b)| a.start.zip(b.start).is_some_and(|(a, b)| (a - b).norm() < separation))?;
    Some(Flaw::new("safety.separation", format_args!("`{}` and `{}` start nearer than this", a.name, b.name)))
}

fn starts_with_empty_set(team: &Team, robot: usize) -> bool {
    team.scripted_set(robot, 0.0).project(&team.robots[robot].start.unwrap_or_default()).is_none()
}

fn problem_keys(kind: ProblemKind) -> &'static [&'static str] {
    match kind {
        ProblemKind::Surveillance => {
            &["intruder_weight", "target_weight", "centre_weight", "weighting", "threat_radius", "max_threat"]
        }
        ProblemKind::Basketball => &["centre_weight", "threat_radius", "max_threat", "basket", "margin"],
        ProblemKind::Placement => &["intruder_weight", "centre_weight"],
        ProblemKind::Formula => &["cost", "phi", "constants"],
    }
}

fn algorithm_keys(kind: AlgorithmKind) -> &'static [&'static str] {
    match kind {
        AlgorithmKind::ProjectedTracking => &["step", "blend"],
        AlgorithmKind::GradientTracking => &["step"],
        AlgorithmKind::QuantizedTracking => &["step", "levels", "scale", "initial_scale", "decay"],
        AlgorithmKind::PseudoconvexConsensus => &["step", "metric"],
        AlgorithmKind::UnbalancedConsensus => &["gradient_gain", "consensus_gain", "integral_gain"],
    }
}
