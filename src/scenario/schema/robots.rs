//! The team's members.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::either::Scalar;
use super::world::{Constraint, Moving, Place};

/// One robot.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Robot {
    /// Also its ROS namespace.
    pub(crate) name: String,
    /// Where it stands at first. Without it, the robot waits for its odometry.
    pub(crate) start: Option<Vec<f64>>,
    /// The intruder that it marks. The node reads it from `intruder/pose` unless it has a `topic`.
    pub(crate) intruder: Option<Place>,
    /// Where its own pose comes from, `odom` by default. With this key, the robot waits for that pose.
    pub(crate) odom: Option<Moving>,
    /// Constraints on this robot, beside the team's.
    #[serde(default)]
    pub(crate) constraints: Vec<Constraint>,
    /// `placement`: how strongly it is drawn to its intruder; 1 by default.
    pub(crate) weight: Option<f64>,
    /// `formula`: its own cost, in place of the problem's.
    pub(crate) cost: Option<Scalar>,
    /// `formula`: its own φ, in place of the problem's.
    pub(crate) phi: Option<Vec<Scalar>>,
    /// `formula`: its own values for the problem's constants.
    #[serde(default)]
    pub(crate) constants: BTreeMap<String, f64>,
}

/// Robots named `robot_1` and up, drawn from a seed. Each Monte Carlo trial after the first draws them anew.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Generated {
    /// How many.
    pub(crate) count: usize,
    /// The same seed gives the same team on every machine.
    #[serde(default)]
    pub(crate) seed: u64,
    /// Where they start.
    pub(crate) start: Region,
    /// Gives each an intruder.
    pub(crate) intruder: Option<GeneratedIntruder>,
}

/// A box, in which points are drawn uniformly.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Region {
    /// The lowest corner.
    pub(crate) min: Vec<f64>,
    /// The highest corner.
    pub(crate) max: Vec<f64>,
}

/// An intruder that goes round a circle, or stands still.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct GeneratedIntruder {
    /// Where the circle's centre is.
    pub(crate) centre: Region,
    /// Zero for an intruder that stands still.
    #[serde(default)]
    pub(crate) radius: f64,
    /// Seconds for one turn.
    #[serde(default = "period")]
    pub(crate) period: f64,
}

fn period() -> f64 {
    30.0
}
