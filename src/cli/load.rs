//! Loads the scenario that a command names.

use std::path::Path;

use super::failure::Failure;
use crate::scenario::Scenario;

/// Reads a scenario, and logs its warnings.
pub(super) fn scenario(path: &Path) -> Result<Scenario, Failure> {
    let scenario = Scenario::load(path).map_err(Failure::input)?;
    scenario.warnings().iter().for_each(|warning| log::warn!("{warning}"));
    Ok(scenario)
}
