//! What is wrong with a scenario, and where.

use std::fmt::Display;

use serde_json::Value;

use crate::scenario::text::suggest;
use crate::scenario::yaml::{self, Step};

/// Why a scenario cannot be used. The message names the key or robot, and its line where that is known.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct ScenarioError(pub(crate) String);

/// A fault at a key, such as `robots[2].start`.
#[derive(Debug)]
pub(super) struct Flaw {
    key: String,
    message: String,
}

pub(super) type Checked<T> = Result<T, Flaw>;

impl Flaw {
    pub(super) fn new(key: impl Display, message: impl Display) -> Self {
        Self { key: key.to_string(), message: message.to_string() }
    }

    /// Puts it in words, with the line in `text`, and the name of the robot that the key belongs to.
    pub(super) fn describe(&self, text: &str, tree: &Value) -> String {
        let path = steps(&self.key);
        if path.is_empty() {
            return self.message.clone();
        }
        let line = yaml::line_of(text, &path).map(|line| format!("line {line}: ")).unwrap_or_default();
        let robot = match path.as_slice() {
            [Step::Key(list), Step::Index(index), ..] if list == "robots" => {
                tree["robots"][index]["name"].as_str()
            }
            _ => None,
        };
        let robot = robot.map(|name| format!(" ({})", name.escape_debug())).unwrap_or_default();
        format!("{line}{}{robot}: {}", self.key, self.message)
    }
}

fn steps(key: &str) -> Vec<Step> {
    let parts = key.split(['.', '[']).filter(|part| !part.is_empty());
    let step = |part: &str| part.strip_suffix(']').and_then(|index| index.parse().ok()).map(Step::Index);
    parts.map(|part| step(part).unwrap_or_else(|| Step::Key(part.into()))).collect()
}

/// Fails at `key` unless `condition` holds.
pub(super) fn ensure(condition: bool, key: impl Display, message: impl Display) -> Checked<()> {
    if condition { Ok(()) } else { Err(Flaw::new(key, message)) }
}

/// A number in a closed range.
pub(super) fn within(value: f64, least: f64, most: f64, key: impl Display) -> Checked<f64> {
    ensure(
        (least..=most).contains(&value),
        key,
        format_args!("must be between {least} and {most}, not {value}"),
    )?;
    Ok(value)
}

/// A number above zero, and of a size that arithmetic is safe with.
pub(super) fn positive(value: f64, key: impl Display) -> Checked<f64> {
    ensure(value > 0.0, &key, format_args!("must be above 0, not {value}"))?;
    within(value, 1e-9, 1e9, key)
}

/// "; did you mean …?" if one of `known` is near `word`.
pub(crate) fn hint<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    suggest(word, known).map(|near| format!("; did you mean `{near}`?"))
}
