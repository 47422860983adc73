//! Builds the costs that `problem` asks for, and checks that the world has what they need.

use super::formulas;
use super::world::WorldBuilder;
use crate::agent::{Constraint, Robot};
use crate::problem::{Basketball, Costs, Placement, Surveillance, Weighting};
use crate::scenario::error::{Checked, KeyError, ensure, positive, within};
use crate::scenario::schema::{self, File, ProblemKind, WeightingKind};

/// Basketball also adds a constraint to each of `robots`.
pub(super) fn build(
    file: &File,
    specs: &[schema::Robot],
    robots: &mut [Robot],
    world: &mut WorldBuilder,
) -> Checked<Costs> {
    let spec = &file.problem;
    let count = robots.len() as f64;
    let centre_weight =
        |default| within(spec.centre_weight.unwrap_or(default), 0.0, 1e9, "problem.centre_weight");
    let threat_radius = |default| positive(spec.threat_radius.unwrap_or(default), "problem.threat_radius");
    let intruder_weight = within(spec.intruder_weight, 0.0, 1e9, "problem.intruder_weight")?;
    let max_threat = positive(spec.max_threat, "problem.max_threat")?;
    if spec.kind != ProblemKind::Formula {
        check_points(file, specs)?;
    }
    let mut costs = match spec.kind {
        ProblemKind::Surveillance => Costs::Surveillance(Surveillance {
            intruder_weight,
            target_weight: within(spec.target_weight, 0.0, 1e9, "problem.target_weight")?,
            centre_weight: centre_weight(10.0)?,
            weighting: match spec.weighting {
                WeightingKind::Uniform => Weighting::Uniform,
                WeightingKind::Threat => Weighting::Threat,
                WeightingKind::Paper => Weighting::Paper,
            },
            threat_radius: threat_radius(5.0)?,
            max_threat,
            robots: count,
        }),
        ProblemKind::Basketball => {
            let basket = spec
                .basket
                .as_ref()
                .ok_or_else(|| KeyError::new("problem", "`basketball` needs a `basket`"))?;
            let basket = world.point(basket, "problem.basket")?;
            ensure(world.dimension() == 2, "problem.basket", "`basketball` is played in two dimensions")?;
            let margin = within(spec.margin, 0.0, 1e9, "problem.margin")?;
            for robot in robots {
                let opponent = robot.intruder.ok_or_else(|| {
                    KeyError::new("problem", "in `basketball` each robot has its own `intruder`")
                })?;
                robot.constraints.push(Constraint::Defend { opponent, basket, margin });
            }
            let (centre_weight, threat_radius) = (centre_weight(10.0)?, threat_radius(1.0)?);
            Costs::Basketball(Basketball { centre_weight, threat_radius, max_threat, basket, robots: count })
        }
        ProblemKind::Placement => {
            let weight = |(index, robot): (usize, &schema::Robot)| {
                positive(robot.weight.unwrap_or(1.0), format_args!("robots[{index}].weight"))
            };
            let weights = specs.iter().enumerate().map(weight).collect::<Checked<_>>()?;
            Costs::Placement(Placement { intruder_weight, centre_weight: centre_weight(1.0)?, weights })
        }
        ProblemKind::Formula => formulas::build(file, specs, world.dimension())?,
    };
    costs.check().map_err(|why| KeyError::new("problem", why))?;
    Ok(costs)
}

fn check_points(file: &File, specs: &[schema::Robot]) -> Checked<()> {
    let needs_target = file.problem.kind != ProblemKind::Placement;
    ensure(file.target.is_some() || !needs_target, "", "missing key `target`, which this problem needs")?;
    for (index, robot) in specs.iter().enumerate() {
        let key = format!("robots[{index}]");
        ensure(
            robot.intruder.is_some() || file.pairs(),
            &key,
            "give it an `intruder`, or give the team a list of `intruders`",
        )?;
        let formula = robot.cost.is_some() || robot.phi.is_some() || !robot.constants.is_empty();
        ensure(!formula, &key, "`cost`, `phi` and `constants` need `problem: {kind: formula}`")?;
        ensure(robot.weight.is_none() || !needs_target, &key, "`weight` needs `problem: {kind: placement}`")?;
    }
    Ok(())
}
