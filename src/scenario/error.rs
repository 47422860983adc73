//! What is wrong with a scenario, and where.

use std::fmt::Display;

use serde_json::Value;

use super::yaml::Document;

/// Why a scenario cannot be used. The message names the key or robot, and its line where that is known.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct ScenarioError(pub(crate) String);

/// An error or a warning about one key, such as `robots[2].start`.
#[derive(Debug)]
pub(super) struct KeyError {
    key: String,
    message: String,
}

pub(super) type Checked<T> = Result<T, KeyError>;

impl KeyError {
    pub(super) fn new(key: impl Display, message: impl Display) -> Self {
        Self { key: key.to_string(), message: message.to_string() }
    }

    /// The message with its line, and with the name of the robot that the key belongs to.
    pub(super) fn describe(&self, document: &Document, tree: &Value) -> String {
        if self.key.trim_matches('.').is_empty() {
            return self.message.clone();
        }
        let (line, advice) = document.locate(&self.key).unzip();
        let line = line.map(|line| format!("line {line}: ")).unwrap_or_default();
        let index = self.key.strip_prefix("robots[").and_then(|rest| rest.split(']').next()?.parse().ok());
        let robot = index.and_then(|index: usize| tree["robots"][index]["name"].as_str());
        let robot = robot.map(|name| format!(" ({})", name.escape_debug())).unwrap_or_default();
        format!("{line}{}{robot}: {}{}", self.key, self.message, advice.flatten().unwrap_or_default())
    }
}

/// Fails at `key` unless `condition` holds.
pub(super) fn ensure(condition: bool, key: impl Display, message: impl Display) -> Checked<()> {
    if condition { Ok(()) } else { Err(KeyError::new(key, message)) }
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

/// A number above zero that cannot cause overflow or underflow.
pub(super) fn positive(value: f64, key: impl Display) -> Checked<f64> {
    ensure(value > 0.0, &key, format_args!("must be above 0, not {value}"))?;
    within(value, 1e-9, 1e9, key)
}
