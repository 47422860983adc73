//! The scenario file as the user writes it. The doc comments here become the JSON Schema that editors show.

mod either;
mod method;
mod robots;
mod simulated;
mod world;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::agent::Heading;
pub(super) use either::{Either, Scalar};
pub(super) use method::{
    Algorithm, AlgorithmKind, GraphForm, GraphSpec, Problem, ProblemKind, ScaleKind, Shape, WeightingKind,
};
pub(super) use robots::{Generated, Region, Robot};
pub(super) use simulated::{Bodies, DriveKind, Fault, Glitch, Whom};
pub(crate) use simulated::{Network, Sensors};
pub(super) use world::{Circle, Constraint, Moving, Origin, Place, Transform};

/// The newest format that this build reads.
pub(super) const VERSION: u64 = 1;

/// A Cordon scenario: a team, its task and its world. Units are metres, seconds and radians.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a map of scenario keys, such as `robots`")]
#[schemars(title = "Cordon scenario")]
pub(super) struct File {
    /// The version of this file's format.
    #[serde(default = "version")]
    #[schemars(range(min = 1, max = VERSION))]
    #[expect(dead_code, reason = "it is checked before the rest is read")]
    pub(super) version: u64,
    /// The frame of all positions and goals.
    #[serde(default = "frame")]
    pub(super) frame: String,
    /// Where (0, 0) is on Earth, for positions in degrees. x is then east, and y north.
    pub(super) origin: Option<Origin>,
    /// Ticks per second.
    #[serde(default = "rate")]
    pub(super) rate: f64,
    /// 1, 2 or 3. Needed only when the file has no point to tell it from; it is then 2.
    pub(super) dimension: Option<usize>,
    /// What the team minimises.
    #[serde(default)]
    pub(super) problem: Problem,
    /// How it does so.
    #[serde(default)]
    pub(super) algorithm: Algorithm,
    /// Who exchanges tracker messages with whom.
    #[serde(default = "graph")]
    pub(super) graph: GraphSpec,
    /// What the team protects. The node reads it from `/target/pose` unless it has a `topic`.
    pub(super) target: Option<Place>,
    /// The robots, as a list, or as a recipe that draws them from a seed.
    pub(super) robots: Either<Vec<Robot>, Generated>,
    /// Intruders that the robots divide among themselves. The node reads the k-th from `/intruder_k/pose` unless it
    /// has a `topic`. A `csv` with `each` gives one for each id in its file.
    pub(super) intruders: Option<Either<Vec<Place>, Moving>>,
    /// A `PoseArray` topic that reports all intruders at once, `/detections` by default. It replaces the topics of
    /// `intruders`, whose motions are then what a simulation detects.
    pub(super) detections: Option<Moving>,
    /// Named points for formulas: `gate` gives `gate_x`, `gate_y` and `gate_z`.
    #[serde(default)]
    pub(super) points: BTreeMap<String, Place>,
    /// Constraints on every robot. All hold at once.
    #[serde(default)]
    pub(super) constraints: Vec<Constraint>,
    /// Limits on how waypoints move.
    #[serde(default)]
    pub(super) safety: Safety,
    /// What goals face. Without it they face along x.
    pub(super) heading: Option<Heading>,
    /// When silence counts as loss.
    #[serde(default)]
    pub(super) timeouts: Timeouts,
    /// A dead man's switch.
    pub(super) operator: Option<Operator>,
    /// Simulated: seconds that `cordon sim` runs without `--steps`.
    #[serde(default = "duration")]
    pub(super) duration: f64,
    /// Simulated: what happens to tracker messages.
    #[serde(default)]
    pub(super) network: Network,
    /// Simulated: how poses are measured.
    #[serde(default)]
    pub(super) sensors: Sensors,
    /// Simulated: bodies that drive to the waypoints and report odometry. Without them a robot is its waypoint.
    pub(super) bodies: Option<Bodies>,
    /// Simulated: what goes wrong, and when.
    #[serde(default)]
    pub(super) faults: Vec<Fault>,
}

impl File {
    /// Whether the robots divide the intruders among themselves.
    pub(super) fn pairs(&self) -> bool {
        self.intruders.is_some() || self.detections.is_some()
    }
}

fn version() -> u64 {
    1
}

fn frame() -> String {
    "map".into()
}

fn rate() -> f64 {
    20.0
}

fn graph() -> GraphSpec {
    Either::Short(Shape::Ring)
}

fn duration() -> f64 {
    60.0
}

/// Each limit is off unless it is given.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Safety {
    /// The fastest that a waypoint moves, in metres per second.
    pub(super) max_speed: Option<f64>,
    /// The least distance between any two robots.
    pub(super) separation: Option<f64>,
    /// The furthest that a waypoint gets from the measured position. By default what `max_speed` covers in a
    /// second, and with `separation` or `keep_out` at most 1.
    pub(super) leash: Option<f64>,
    /// Which parts of a split team go on. With `all`, `separation` holds only among robots that hear each other.
    #[serde(default)]
    pub(super) partition: PartitionKind,
    /// Extra room for a robot with odometry. By default 0.03, plus three times `sensors.own_noise`.
    pub(super) margin: Option<f64>,
    /// How hard a robot can brake, in metres per second squared. By default `bodies.max_acceleration`, or else 4.
    pub(super) deceleration: Option<f64>,
    /// The age of a robot's own pose when it arrives. By default `sensors.own_delay`.
    pub(super) latency: Option<f64>,
    /// How long pairing expects a message to travel. By default 0.1, or the longest `network.delay`.
    pub(super) max_delay: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, serde::Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum PartitionKind {
    /// Every part goes on.
    #[default]
    All,
    /// At most one part goes on, and the others hold.
    Majority,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Operator {
    /// Robots hold unless a heartbeat from `cordon heartbeat` has come within this many seconds.
    pub(super) timeout: f64,
}

/// Seconds of silence.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Timeouts {
    /// After this an input is stale and the robot holds. By default 1.5, or 3 ticks if that is longer.
    pub(super) input: Option<f64>,
    /// After this a teammate counts as gone. By default 2, or 40 ticks if that is longer.
    pub(super) neighbour: Option<f64>,
}

/// The name of an enum variant, as a file spells it.
pub(super) fn word(value: impl serde::Serialize) -> String {
    serde_json::to_value(value).ok().and_then(|value| value.as_str().map(String::from)).unwrap_or_default()
}
