//! Finds what a scenario allows but its author probably did not mean.

use serde_json::Value;

use super::error::KeyError;
use super::schema::{AlgorithmKind, File, ProblemKind, word};
use super::steps::StepRange;
use super::validate::topics;
use crate::agent::{SourceId, Team};
use crate::method::{Method, Risk};

pub(super) fn find(file: &File, tree: &Value, team: &Team, steps: &StepRange) -> Vec<KeyError> {
    let mut warnings = Vec::new();
    if steps.risk != Risk::None {
        let verb = if steps.risk == Risk::Certain { "will" } else { "may" };
        warnings.push(match team.optimizer.method {
            Method::Tracking(_) => KeyError::new(
                "algorithm.step",
                format_args!(
                    "a step of {} {verb} diverge on this team; use `auto`, or stay below {:.3e}",
                    steps.greatest, steps.stable
                ),
            ),
            Method::Pseudoconvex(_) => KeyError::new(
                "algorithm.step",
                format_args!("a first step of {} {verb} diverge; lower it", steps.greatest),
            ),
            Method::Unbalanced(_) => KeyError::new(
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
        warnings.extend(unused.map(|key| {
            KeyError::new(format_args!("{section}.{key}"), format_args!("`{kind}` does not use this"))
        }));
    }
    if let Some(robot) = (0..team.robots.len()).find(|robot| starts_with_empty_set(team, *robot)) {
        let name = &team.robots[robot].name;
        warnings.push(KeyError::new(
            "",
            format_args!("the constraints on `{name}` have no point in common at the start, so it will hold"),
        ));
    }
    warnings.extend(team.limits.separation.and_then(|separation| separation_warning(team, separation)));
    warnings.extend(start_in_keep_out(team));
    warnings.extend(topics::warning(team));
    warnings
}

/// An assumption of `separation` that the scenario itself violates.
fn separation_warning(team: &Team, separation: f64) -> Option<KeyError> {
    let mut pairs = team
        .robots
        .iter()
        .enumerate()
        .flat_map(|(index, a)| team.robots[..index].iter().map(move |b| (b, a)));
    let (a, b) =
        pairs.find(|(a, b)| a.start.zip(b.start).is_some_and(|(a, b)| (a - b).norm() < separation))?;
    Some(KeyError::new(
        "safety.separation",
        format_args!("`{}` and `{}` start nearer than this", a.name, b.name),
    ))
}

fn start_in_keep_out(team: &Team) -> Option<KeyError> {
    let place = |source: SourceId| team.world.sources[source].scripted(0.0);
    team.robots.iter().enumerate().find_map(|(index, robot)| {
        let known = team
            .constraints_of(index)
            .filter(|it| it.is_keep_out() && it.sources().all(|id| place(id).is_some()));
        let regions = known.map(|it| it.region(|source| place(source).unwrap_or_default()));
        let clearance = regions.filter_map(|region| region.clearance(&robot.start?)).find(|it| *it < 0.0)?;
        let message = format!("`{}` starts {:.3} m inside a `keep_out`", robot.name, -clearance);
        Some(KeyError::new(format_args!("robots[{index}].start"), message))
    })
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
