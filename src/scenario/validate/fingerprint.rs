//! A hash of the settings that two robots must share to work together.
//!
//! Recorded messages carry it, so it must not change between releases. Weights, steps, motions, constraints and the
//! rate are left out: robots may differ in those and still solve one problem.

use crate::agent::Team;
use crate::exchange::{Coding, Lockstep, Scale};
use crate::math::hash::fnv1a;
use crate::scenario::schema::{File, ProblemKind, word};

pub(super) fn of(team: &Team, file: &File, custom: bool) -> u32 {
    let (problem, protocol) = (&file.problem, &team.protocol);
    let aggregate = match problem.kind {
        _ if custom => "custom".into(),
        ProblemKind::Surveillance => word(problem.weighting),
        kind => word(kind),
    };
    let kinds = [word(file.algorithm.kind), aggregate];
    let words = kinds.iter().chain([&team.world.frame]).chain(team.robots.iter().map(|robot| &robot.name));

    let coding = match protocol.lockstep.as_ref().map(Lockstep::coding) {
        Some(Coding::Quantized { levels, scale: Scale::Adaptive { initial } }) => {
            [levels.into(), initial, -1.0]
        }
        Some(Coding::Quantized { levels, scale: Scale::Shrinking { initial, decay } }) => {
            [levels.into(), initial, decay]
        }
        _ => [0.0; 3],
    };
    // Separation depends on how fast the others can move.
    let safety = team
        .limits
        .separation
        .map_or([0.0; 2], |separation| [separation, team.limits.max_speed.unwrap_or(0.0)]);
    let switches = [protocol.dimension as f64, protocol.mend.into(), team.world.intruders.is_some().into()];
    let links = (0..protocol.graph.phases() as u64).flat_map(|phase| protocol.graph.links(phase));
    let links = links.flat_map(|(from, to, weight)| [from as f64, to as f64, weight]);
    let origin = team.world.origin.iter().map(|plane| plane.origin);
    let origin = origin.flat_map(|place| [place.latitude, place.longitude, place.altitude]);
    let numbers = switches.into_iter().chain(coding).chain(safety).chain(links).chain(origin);

    fnv1a(words.flat_map(|word| word.bytes().chain([0])).chain(numbers.flat_map(f64::to_le_bytes)))
}
