//! `--require`, which makes a field of the summary into a test.

use std::fmt;
use std::str::FromStr;

use serde_json::{Value, json};

use crate::math::spelling::hint;
use crate::sim::Summary;

/// The numbers that only some runs have, and that an empty summary therefore lacks.
const OPTIONAL: [&str; 8] = [
    "min_separation",
    "trials.count",
    "trials.regret_deviation",
    "verified.goals",
    "verified.max_difference",
    "verified.unchecked_goals",
    "verified.inputs",
    "verified.unchecked_inputs",
];
/// The maps with a number for each robot, intruder or topic.
const MAPS: [&str; 5] = ["guarded_shares.", "final_yaw.", "refused.", "regret_per_robot.", "marks."];

#[derive(Clone, Debug)]
pub(super) struct Requirement {
    field: String,
    at_most: bool,
    bound: f64,
}

impl FromStr for Requirement {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let split = |sign, at_most| {
            text.rsplit_once(sign).map(|(field, bound)| (field.trim(), at_most, bound.trim()))
        };
        let (field, at_most, bound) = split("<=", true)
            .or_else(|| split(">=", false))
            .ok_or("expected FIELD<=NUMBER or FIELD>=NUMBER, in quotes so that the shell leaves it alone")?;
        let number = bound.parse().ok().filter(|number: &f64| number.is_finite());
        let bound = number.ok_or_else(|| format!("`{bound}` is not a number such as 0.95"))?;

        let empty = json!(Summary::default());
        let numeric =
            empty.as_object().into_iter().flatten().filter(|(_, it)| it.is_number() || it.is_null());
        let known: Vec<_> = numeric.map(|(name, _)| name.as_str()).chain(OPTIONAL).collect();
        if !known.contains(&field) && !MAPS.iter().any(|map| field.starts_with(map)) {
            let help = hint(field, known.iter().copied())
                .unwrap_or_else(|| format!("; it has {}", known.join(", ")));
            return Err(format!("the summary has no number `{field}`{help}"));
        }
        Ok(Self { field: field.into(), at_most, bound })
    }
}

impl Requirement {
    /// Says how a summary falls short, if it does. What was not measured meets nothing.
    pub(super) fn shortfall(&self, summary: &Value) -> Option<String> {
        let value = self.field.split_once('.').map_or(&summary[&self.field], |(map, key)| &summary[map][key]);
        // If no intruder was ever unguarded, none came near.
        let never = self.field == "min_unguarded_distance" && summary["guarded_share"] == 1.0;
        match value.as_f64().or(never.then_some(f64::INFINITY)) {
            Some(value) if if self.at_most { value <= self.bound } else { value >= self.bound } => None,
            Some(value) => Some(format!("`{self}` is not met: {} is {value}", self.field)),
            None => Some(format!("`{self}` is not met: {} was not measured in this run", self.field)),
        }
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}{}", self.field, if self.at_most { "<=" } else { ">=" }, self.bound)
    }
}
