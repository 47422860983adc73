//! One number for all that two robots must agree on to work together.
//!
//! Recorded messages carry it, so it must not change between releases. Weights, steps, motions, constraints and the
//! rate are left out: robots may differ in those and still solve one problem.

use super::word;
use crate::agent::Team;
use crate::exchange::{Coding, InStep, Scale};
use crate::hash::fnv1a;
use crate::scenario::Origin;
use crate::scenario::schema::ProblemKind;

pub(super) fn of(team: &Team, origin: &Origin) -> u32 {
    let (problem, rules) = (&origin.file.problem, &team.rules);
    let aggregate = match (&origin.problem, problem.kind) {
        (Some(_), _) => "custom".into(),
        (None, ProblemKind::Surveillance) => word(problem.weighting),
        (None, kind) => word(kind),
    };
    let kinds = [word(origin.file.algorithm.kind), aggregate];
    let words = kinds.iter().chain([&team.frame]).chain(team.robots.iter().map(|robot| &robot.name));

    let coding = match rules.in_step.as_ref().map(InStep::coding) {
        Some(Coding::Quantized { levels, scale: Scale::Adaptive { initial } }) => {
            [levels.into(), initial, -1.0]
        }
        Some(Coding::Quantized { levels, scale: Scale::Shrinking { initial, decay } }) => {
            [levels.into(), initial, decay]
        }
        _ => [0.0; 3],
    };
    // Separation rests on knowing how fast the others can move.
    let safety = team
        .limits
        .separation
        .map_or([0.0; 2], |separation| [separation, team.limits.max_speed.unwrap_or(0.0)]);
    let switches = [rules.dimension as f64, rules.mend.into(), team.intruders.is_some().into()];
    let links = (0..rules.graph.phases() as u64).flat_map(|phase| rules.graph.links(phase));
    let links = links.flat_map(|(from, to, weight)| [from as f64, to as f64, weight]);
    let numbers = switches.into_iter().chain(coding).chain(safety).chain(links);

    fnv1a(words.flat_map(|word| word.bytes().chain([0])).chain(numbers.flat_map(f64::to_le_bytes)))
}
