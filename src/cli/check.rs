//! `cordon check`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::{Map, json};

use super::failure::{Failure, print};
use crate::exchange::Partition;
use crate::method::Step;
use crate::scenario::{Scenario, StepRange};

/// The most robots that the text names.
const LISTED: usize = 12;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The scenario file
    scenario: PathBuf,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let scenario = super::load::scenario(&arguments.scenario)?;
    if let Err(warning) = scenario.team.check_ros_names() {
        log::warn!("{warning}");
    }
    if arguments.json { print(as_json(&scenario)) } else { print(as_text(&scenario)) }
}

fn as_json(scenario: &Scenario) -> serde_json::Value {
    let (team, description) = (&scenario.team, scenario.description());
    json!({
        "robots": scenario.robots().collect::<Vec<_>>(),
        "dimension": team.world.dimension,
        "frame": team.world.frame,
        "rate": team.rate,
        "problem": description.problem,
        "algorithm": description.algorithm,
        "step": [description.steps.least, description.steps.greatest],
        "safety": limits(scenario).map(|(key, value, _)| (key.into(), value.into())).collect::<Map<_, _>>(),
        "topics": (0..team.world.sources.len()).filter_map(|source| team.topic(source)).collect::<BTreeSet<_>>(),
        "partition": team.limits.separation.map(|_| partition(scenario).0),
        "air_bits_per_second": team.protocol.air_time(),
        "warnings": scenario.warnings(),
    })
}

/// The safety limits in force, each with its key and unit.
fn limits(scenario: &Scenario) -> impl Iterator<Item = (&str, f64, &str)> {
    let limits = &scenario.team.limits;
    let all = [
        ("max_speed", limits.max_speed, "m/s"),
        ("separation", limits.separation, "m"),
        ("leash", limits.leash, "m"),
        ("operator.timeout", scenario.team.operator_timeout, "s"),
    ];
    all.into_iter().filter_map(|(key, value, unit)| Some((key, value?, unit)))
}

fn as_text(scenario: &Scenario) -> String {
    let (team, description) = (&scenario.team, scenario.description());
    let graph = &team.protocol.graph;
    let links = match graph.one_way_link() {
        Some(_) => format!("{} one-way links", graph.links(0).count()),
        None => format!("{} two-way links", graph.links(0).count() / 2),
    };
    let phases =
        if graph.phases() > 1 { format!(", in a sequence of {}", graph.phases()) } else { String::new() };
    let StepRange { least, greatest, .. } = description.steps;
    let step = match team.optimizer.method.step() {
        Some(Step::Auto) if greatest > 1.001 * least => {
            format!("auto, {least:.4} to {greatest:.4} by robot and moment")
        }
        Some(Step::Auto) => format!("auto, {least:.4}"),
        _ => least.to_string(),
    };
    let limits: Vec<_> = limits(scenario).map(|(key, value, unit)| format!("{key} {value} {unit}")).collect();
    let none = "no limits: waypoints may jump, and robots are not kept apart";
    let mut lines = vec![
        format!(
            "team       {} robots in {}-D, frame `{}`, {} ticks a second",
            team.robots.len(),
            team.world.dimension,
            team.world.frame,
            team.rate
        ),
        format!("problem    {}", description.problem),
        format!(
            "algorithm  {}{}",
            description.algorithm,
            if team.optimizer.lookahead { ", with lookahead" } else { "" }
        ),
        format!("step       {step}"),
        format!("safety     {}", if limits.is_empty() { none.into() } else { limits.join(", ") }),
        format!(
            "graph      {}, {links}{phases}{}",
            description.graph,
            if team.protocol.mend { ", mends itself" } else { "" }
        ),
    ];
    for (robot, name) in scenario.robots().enumerate().take(LISTED) {
        let heard: Vec<_> = graph
            .heard_by(robot)
            .iter()
            .take(LISTED)
            .map(|other| team.robots[*other].name.as_str())
            .collect();
        let more = if graph.heard_by(robot).len() > LISTED { ", …" } else { "" };
        lines.push(format!(
            "  {name} hears {}{more}",
            if heard.is_empty() { "nobody".into() } else { heard.join(", ") }
        ));
    }
    lines.extend((team.robots.len() > LISTED).then(|| format!("  and {} more", team.robots.len() - LISTED)));
    let (word, meaning) = partition(scenario);
    lines.extend(team.limits.separation.map(|_| format!("partition  {word}: {meaning}")));
    let near =
        if team.limits.separation.is_some() { ", and more while robots are near each other" } else { "" };
    lines.push(format!("air time   {:.2} Mbit/s{near}", team.protocol.air_time() / 1e6));
    lines.join("\n")
}

fn partition(scenario: &Scenario) -> (&str, &str) {
    match scenario.team.protocol.partition {
        Partition::Majority => {
            ("majority", "at most one part of a split team goes on, and `separation` always holds")
        }
        Partition::All => ("all", "every part of a split team goes on, and the parts are not kept apart"),
    }
}
