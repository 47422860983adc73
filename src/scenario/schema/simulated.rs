//! What only simulations use.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::math::control::Controller;

/// Each applies to every message on every link, independently.
#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Network {
    /// The chance that a message is lost.
    pub(crate) loss: f64,
    /// The range of a message's delay, which is uniform. Delays that differ reorder messages.
    pub(crate) delay: [f64; 2],
    /// The chance that a message arrives twice.
    pub(crate) duplicate: f64,
    /// Each robot's clock is slow by a share of up to this much, so that it misses ticks.
    pub(crate) clock_skew: f64,
}

/// `noise` and `rate` are for every point that comes from a topic, except odometry.
#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Sensors {
    /// The standard deviation of a pose's error along each axis.
    pub(crate) noise: f64,
    /// Poses per second. By default there is one each tick.
    pub(crate) rate: Option<f64>,
    /// The standard deviation of the error of a robot's own pose, along each axis.
    pub(crate) own_noise: f64,
    /// How late a robot's own pose reaches it.
    pub(crate) own_delay: f64,
}

/// The same for every robot.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Bodies {
    /// How they move. By default `differential` in two dimensions, and `holonomic` otherwise.
    pub(crate) drive: Option<DriveKind>,
    /// In metres per second.
    pub(crate) max_speed: f64,
    /// In radians per second.
    pub(crate) max_turn_rate: f64,
    /// In metres per second squared. By default a body changes its velocity at once.
    pub(crate) max_acceleration: Option<f64>,
}

impl Default for Bodies {
    fn default() -> Self {
        let Controller { max_speed, max_turn_rate, .. } = Controller::default();
        Self { drive: None, max_speed, max_turn_rate, max_acceleration: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DriveKind {
    /// Two wheels.
    Differential,
    /// In any direction.
    Holonomic,
}

/// A time, and one thing that happens then.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Fault {
    /// When.
    pub(crate) at: f64,
    /// This robot stops.
    pub(crate) kill: Option<String>,
    /// This robot stops, and tells its teammates so.
    pub(crate) shutdown: Option<String>,
    /// This robot starts again where it stands, with all its memory gone.
    pub(crate) restart: Option<String>,
    /// These two robots stop hearing each other.
    pub(crate) cut: Option<[String; 2]>,
    /// The second robot stops hearing the first.
    pub(crate) mute: Option<[String; 2]>,
    /// These two hear each other again.
    pub(crate) mend: Option<[String; 2]>,
    /// This robot's body gets stuck.
    pub(crate) stick: Option<String>,
    /// This robot's body can move again.
    pub(crate) free: Option<String>,
    /// The operator holds these robots, or `all`.
    pub(crate) hold: Option<Whom>,
    /// The operator releases these robots, or `all`.
    pub(crate) resume: Option<Whom>,
    /// The operator changes `intruder_weight`, `target_weight`, `centre_weight` or `max_speed`.
    pub(crate) set: Option<BTreeMap<String, f64>>,
    /// The operator declares these silent robots gone.
    pub(crate) retire: Option<Whom>,
    /// The operator's heartbeat stops, or starts again.
    pub(crate) heartbeat: Option<bool>,
    /// The poses on a topic are wrong for a while.
    pub(crate) glitch: Option<Glitch>,
}

/// An error that is added to every pose on a topic.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Glitch {
    /// In full, such as `/robot_1/odom`.
    pub(crate) topic: String,
    /// In the team's frame.
    pub(crate) offset: Vec<f64>,
    /// How long it lasts.
    pub(crate) seconds: f64,
}

/// A robot's name, or a list of names.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a robot's name, or a list of names")]
pub(crate) enum Whom {
    One(String),
    Several(Vec<String>),
}
