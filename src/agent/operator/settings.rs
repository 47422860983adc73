//! What an operator can change for the whole team.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::agent::config::Team;

/// Those that are `None` are as the scenario has them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings([Option<f64>; 4]);

impl Settings {
    const KEYS: [&str; 4] = ["intruder_weight", "target_weight", "centre_weight", "max_speed"];

    pub(crate) fn set(&mut self, key: &str, value: f64) -> Result<(), String> {
        let unknown = || format!("`{key}` cannot be set; the keys are `{}`", Self::KEYS.join("`, `"));
        self.0[Self::KEYS.iter().position(|known| *known == key).ok_or_else(unknown)?] = Some(value);
        Ok(())
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = (&'static str, f64)> {
        Self::KEYS.into_iter().zip(self.0).filter_map(|(key, value)| Some((key, value?)))
    }

    /// These, and the `earlier` ones where these say nothing.
    pub(crate) fn over(self, earlier: Self) -> Self {
        Self(std::array::from_fn(|key| self.0[key].or(earlier.0[key])))
    }

    /// Checks all that can be checked without knowing the settings that are in force.
    pub(crate) fn check_each(&self, team: &Team) -> Result<(), String> {
        let mut costs = team.optimizer.costs.clone();
        let mut any = Self::default();
        costs.weights().into_iter().try_for_each(|(key, _)| any.set(key, 1.0))?;
        self.over(any).apply(team).map(drop)
    }

    /// The team with these settings, or what is wrong with them as a whole.
    pub(crate) fn apply(&self, team: &Team) -> Result<Team, String> {
        let mut team = team.clone();
        for (key, value) in self.values() {
            match team.optimizer.costs.weights().into_iter().find(|(name, _)| *name == key) {
                Some((_, weight)) => *weight = value,
                None if key != "max_speed" => return Err(format!("this problem has no `{key}`")),
                None if value > 0.0 && value <= 1e9 => {
                    (team.limits, team.protocol.speed) = (team.limits.with_max_speed(value), value);
                }
                None => return Err(format!("`max_speed` must be above 0 and at most 1e9, not {value}")),
            }
        }
        team.optimizer.costs.check()?;
        Ok(team)
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.values().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(" "))
    }
}
