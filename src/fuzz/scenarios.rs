//! Scenarios and formulas. What is accepted is also run, as a panic may wait behind the parser.

use std::sync::LazyLock;

use serde_json::Value;

use super::input::{Choices, TEAMS, is_finite};
use crate::math::formula::Formula;
use crate::scenario::yaml;
use crate::{Scenario, Simulation};

const MOST_ROBOTS: usize = 12;
const STEPS: usize = 8;

/// The input is the scenario.
pub(super) fn text(input: &[u8]) -> bool {
    let text = String::from_utf8_lossy(input);
    // A track could name any file of this machine, and has a target of its own.
    if yaml::parse(&text).is_ok_and(|tree| tree.to_string().contains(r#""csv":"#)) {
        return false;
    }
    let Ok(scenario) = Scenario::parse(&text) else { return false };
    if scenario.robots().len() <= MOST_ROBOTS
        && let Ok(mut simulation) = Simulation::new(&scenario, 0)
    {
        for _ in 0..STEPS {
            simulation.step();
            simulation.waypoints().for_each(|(name, point)| assert!(is_finite(&point), "{name}: {point}"));
        }
    }
    true
}

/// The input edits a shipped scenario as a tree, so that most results are valid, and strange.
pub(super) fn settings(input: &[u8]) -> bool {
    static TREES: LazyLock<[Value; TEAMS.len()]> =
        LazyLock::new(|| TEAMS.map(|text| yaml::parse(text).unwrap()));
    static OPTIONS: LazyLock<Value> = LazyLock::new(|| yaml::parse(include_str!("options.yaml")).unwrap());
    let options = |kind: &str| OPTIONS[kind].as_array().unwrap();

    let mut choices = Choices(input);
    let mut tree = choices.pick(&*TREES).clone();
    while !choices.0.is_empty() {
        match choices.below(8) {
            0 | 1 => merge(&mut tree, choices.pick(options("sections"))),
            2 => *somewhere(&mut tree, &mut choices, |_| true) = choices.pick(options("values")).clone(),
            _ => {
                *somewhere(&mut tree, &mut choices, Value::is_number) =
                    choices.pick(options("numbers")).clone()
            }
        }
    }
    text(tree.to_string().as_bytes())
}

fn merge(tree: &mut Value, section: &Value) {
    match (tree, section) {
        (Value::Object(tree), Value::Object(section)) => {
            section.iter().for_each(|(key, value)| merge(tree.entry(key).or_insert(Value::Null), value));
        }
        (tree, section) => *tree = section.clone(),
    }
}

/// One of the wanted values in a tree, or else its root.
fn somewhere<'a>(tree: &'a mut Value, choices: &mut Choices, wanted: fn(&Value) -> bool) -> &'a mut Value {
    let (mut found, mut open) = (vec![String::new()], vec![(String::new(), &*tree)]);
    while let Some((path, value)) = open.pop() {
        let keys = value.as_object().into_iter().flatten().map(|(key, it)| (format!("{path}/{key}"), it));
        let items = value.as_array().into_iter().flatten().zip(0..);
        open.extend(keys.chain(items.map(|(it, index)| (format!("{path}/{index}"), it))));
        found.extend(wanted(value).then_some(path));
    }
    tree.pointer_mut(choices.pick(&found).as_str()).unwrap()
}

/// The input is the formula.
pub(super) fn formula(input: &[u8]) -> bool {
    let names = ["x", "y", "z", "sigma_x", "sigma_y", "sigma_z", "t", "i", "intruder_x", "intruder_y"];
    let formula = Formula::parse(&String::from_utf8_lossy(input), &names);
    match &formula {
        Ok(formula) => [0.0, -1.5, 1e300].iter().for_each(|value| {
            let values = names.map(|_| *value);
            std::hint::black_box((formula.value(&values), formula.gradient(&values)));
        }),
        Err(error) => assert!(error.to_string().ends_with('^'), "it points at no place: {error}"),
    }
    formula.is_ok()
}
