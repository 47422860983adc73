//! How a verification ended.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::bag::BagError;

/// Why a recording is not verified.
#[derive(Debug, thiserror::Error)]
pub(crate) enum VerifyError {
    /// It does not hold what verifying takes.
    #[error("{0}")]
    Unfit(String),
    /// It contradicts itself or the scenario, or none of it could be checked.
    #[error("not verified: {0}")]
    Failed(String),
}

impl From<BagError> for VerifyError {
    fn from(error: BagError) -> Self {
        Self::Unfit(error.to_string())
    }
}

/// What was checked of a recording in which nothing differs.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Verified {
    pub(super) goals: u64,
    /// The furthest that a recomputed waypoint is from the recorded one, in metres.
    pub(super) max_difference: f64,
    /// For each robot that has any, the goals whose tick could not be taken again.
    pub(super) unchecked_goals: BTreeMap<String, u64>,
    /// The journals' copies of poses and tracker messages that were found on their topics, and the rest.
    pub(super) inputs: u64,
    pub(super) unchecked_inputs: u64,
}

impl Verified {
    pub(super) fn warn(&self) {
        for (robot, count) in &self.unchecked_goals {
            log::warn!(
                "{count} goals of {robot} could not be checked: its journal has no usable tick for them"
            );
        }
    }
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { goals, max_difference, inputs, unchecked_inputs, .. } = self;
        let unchecked: u64 = self.unchecked_goals.values().sum();
        match max_difference {
            0.0 => write!(f, "verified {goals} goals exactly")?,
            metres => write!(f, "verified {goals} goals to within {metres:.1e} m")?,
        }
        if unchecked > 0 {
            write!(f, "; {unchecked} more could not be checked")?;
        }
        write!(
            f,
            "\n{inputs} of the {} inputs behind them were found on their topics",
            inputs + unchecked_inputs
        )
    }
}
