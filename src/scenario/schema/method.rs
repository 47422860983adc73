//! The problem, the algorithm and the graph.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::either::{Either, Scalar};

/// The sum over the robots of f(x, σ), where σ is the mean of φ(x).
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Problem {
    /// Which f and φ.
    pub(crate) kind: ProblemKind,
    /// `surveillance`, `placement`: the pull towards a robot's intruder.
    pub(crate) intruder_weight: f64,
    /// `surveillance`: the pull towards the target.
    pub(crate) target_weight: f64,
    /// The pull on the team's centre. By default 10, or 1 for `placement`.
    pub(crate) centre_weight: Option<f64>,
    /// `surveillance`: how robots count in the centre.
    pub(crate) weighting: WeightingKind,
    /// The distance at which an intruder's threat is 1. By default 5, or 1 for `basketball`.
    pub(crate) threat_radius: Option<f64>,
    /// `surveillance`, `basketball`: the cap on a threat.
    pub(crate) max_threat: f64,
    /// `basketball`: the basket that is defended, at the field's end of greatest x.
    pub(crate) basket: Option<Vec<f64>>,
    /// `basketball`: how far ahead of its opponent a defender stays.
    pub(crate) margin: f64,
    /// `formula`: f, for every robot that has none of its own.
    pub(crate) cost: Option<Scalar>,
    /// `formula`: φ, as one formula per axis of σ. By default it is the robot's position.
    pub(crate) phi: Option<Vec<Scalar>>,
    /// `formula`: numbers that formulas use by name.
    pub(crate) constants: BTreeMap<String, f64>,
}

impl Default for Problem {
    fn default() -> Self {
        Self {
            kind: ProblemKind::Surveillance,
            intruder_weight: 1.0,
            target_weight: 1.0,
            centre_weight: None,
            weighting: WeightingKind::Threat,
            threat_radius: None,
            max_threat: 1.0,
            basket: None,
            margin: 0.5,
            cost: None,
            phi: None,
            constants: BTreeMap::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ProblemKind {
    /// Stay between intruder and target, with the team's centre on the target.
    Surveillance,
    /// Stay between opponent and basket, with the team's centre near the ball, which is the target.
    Basketball,
    /// Stay near the intruder's place and the team's centroid.
    Placement,
    /// Costs written as formulas.
    Formula,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum WeightingKind {
    /// All alike.
    Uniform,
    /// By the threat of their intruders.
    Threat,
    /// By threat, as published: the result depends on where the map's origin is.
    Paper,
}

/// The method and its settings.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Algorithm {
    /// Which method.
    pub(crate) kind: AlgorithmKind,
    /// α, or η₀ for `pseudoconvex_consensus`: a number, or `auto`.
    pub(crate) step: Scalar,
    /// `projected_tracking`: δ, the share of each projected step that is taken.
    pub(crate) blend: f64,
    /// Estimate velocities, and aim at where the optimum will be.
    pub(crate) lookahead: bool,
    /// Keep every waypoint inside the set that is known at its tick.
    pub(crate) keep_feasible: bool,
    /// `quantized_tracking`: L; codes run from −L to L.
    pub(crate) levels: u32,
    /// `quantized_tracking`: how the size of one level changes.
    pub(crate) scale: ScaleKind,
    /// `quantized_tracking`: the size of one level at first. By default 0.5, or 10 if it is `shrinking`.
    pub(crate) initial_scale: Option<f64>,
    /// `quantized_tracking`: a `shrinking` scale falls by e^(−decay) each round.
    pub(crate) decay: f64,
    /// `pseudoconvex_consensus`: the rows of P, symmetric and positive definite. By default the identity.
    pub(crate) metric: Option<Vec<Vec<f64>>>,
    /// `unbalanced_consensus`: γ.
    pub(crate) gradient_gain: f64,
    /// `unbalanced_consensus`: α.
    pub(crate) consensus_gain: f64,
    /// `unbalanced_consensus`: β.
    pub(crate) integral_gain: f64,
}

impl Default for Algorithm {
    fn default() -> Self {
        Self {
            kind: AlgorithmKind::ProjectedTracking,
            step: Scalar::Word("auto".into()),
            blend: 0.5,
            lookahead: true,
            keep_feasible: true,
            levels: 10,
            scale: ScaleKind::Adaptive,
            initial_scale: None,
            decay: 0.1,
            metric: None,
            gradient_gain: 1.0,
            consensus_gain: 6.0,
            integral_gain: 1.0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum AlgorithmKind {
    /// Projected Aggregative Tracking, on two-way links. It never waits, and heals itself.
    ProjectedTracking,
    /// Aggregative gradient tracking, for balanced one-way links.
    GradientTracking,
    /// The same with a few bits per message.
    QuantizedTracking,
    /// Agreement on one point, over a sequence of balanced graphs.
    PseudoconvexConsensus,
    /// Agreement on one point, over any strongly connected graph.
    UnbalancedConsensus,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ScaleKind {
    /// Follows the signal up and down, for ever.
    Adaptive,
    /// As published, for a world that stands still.
    Shrinking,
}

/// A graph by name, or spelt out.
pub(crate) type GraphSpec = Either<Shape, GraphForm>;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Shape {
    /// Each robot with the next, and the last with the first.
    Ring,
    /// A ring with links across it, which survives deaths far better.
    Mesh,
    /// Each robot with the next.
    Line,
    /// Every two robots.
    Complete,
    /// The first robot with every other.
    Star,
    /// Each robot is heard by the next, and the last by the first.
    DirectedRing,
}

/// Give one of `shape`, `edges` and `sequence`.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct GraphForm {
    /// A graph by name.
    pub(crate) shape: Option<Shape>,
    /// Links as `[robot, robot]`, or with a weight as `[robot, robot, 0.25]`.
    pub(crate) edges: Option<Vec<Vec<Scalar>>>,
    /// `pseudoconvex_consensus`: lists of links that take turns, one per round.
    pub(crate) sequence: Option<Vec<Vec<Vec<Scalar>>>>,
    /// Makes each listed link one-way, from its first robot to its second.
    #[serde(default)]
    pub(crate) directed: bool,
    /// `projected_tracking`: robots link to their nearest running teammates across the gap that a silent one leaves.
    #[serde(default)]
    pub(crate) mend: bool,
}
