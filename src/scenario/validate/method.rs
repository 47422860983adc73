//! Builds the update rule and the exchange that `algorithm` asks for.

use nalgebra::Matrix3;

use crate::exchange::{Coding, Lockstep, Scale};
use crate::math::graph::Graph;
use crate::math::set::Metric;
use crate::method::{Method, Pseudoconvex, Step, Tracking, Unbalanced};
use crate::scenario::error::{Checked, KeyError, ensure, positive, within};
use crate::scenario::schema::{Algorithm, AlgorithmKind, Scalar, ScaleKind};

/// The tracker gain of an even ring, which mending may turn any ring into.
const MENDED_GAIN: f64 = 9.0;

pub(super) fn method(
    spec: &Algorithm,
    graph: &Graph,
    mend: bool,
    dimension: usize,
    period: f64,
) -> Checked<Method> {
    let step = step(&spec.step)?;
    let tracking = |blend, least_gain| {
        Method::Tracking(Tracking { step, blend, tracker_gain: graph.tracker_gain().max(least_gain) })
    };
    Ok(match spec.kind {
        AlgorithmKind::ProjectedTracking => {
            let blend = within(positive(spec.blend, "algorithm.blend")?, 0.0, 1.0, "algorithm.blend")?;
            tracking(blend, if mend { MENDED_GAIN } else { graph.late_tracker_gain() })
        }
        AlgorithmKind::GradientTracking | AlgorithmKind::QuantizedTracking => tracking(1.0, 1.0),
        AlgorithmKind::PseudoconvexConsensus => Method::Pseudoconvex(Box::new(Pseudoconvex {
            step,
            metric: metric(spec, dimension)?,
            lipschitz: 1.0,
        })),
        AlgorithmKind::UnbalancedConsensus => {
            let xi = graph
                .left_null_vector()
                .ok_or_else(|| KeyError::new("graph", "its weights are too uneven to find Ξ"))?;
            Method::Unbalanced(Unbalanced {
                gradient_gain: positive(spec.gradient_gain, "algorithm.gradient_gain")?,
                consensus_gain: positive(spec.consensus_gain, "algorithm.consensus_gain")?,
                integral_gain: positive(spec.integral_gain, "algorithm.integral_gain")?,
                period,
                robots: xi
                    .into_iter()
                    .zip(graph.weight_sums(0))
                    .map(|(xi, (incoming, _))| (xi, incoming))
                    .collect(),
            })
        }
    })
}

/// `None` for `projected_tracking`, which is asynchronous.
pub(super) fn lockstep(spec: &Algorithm, graph: &Graph, dimension: usize) -> Checked<Option<Lockstep>> {
    let (coding, vectors) = match spec.kind {
        AlgorithmKind::ProjectedTracking => return Ok(None),
        AlgorithmKind::GradientTracking => (Coding::Exact, 2),
        AlgorithmKind::PseudoconvexConsensus | AlgorithmKind::UnbalancedConsensus => (Coding::Exact, 1),
        AlgorithmKind::QuantizedTracking => {
            let initial =
                spec.initial_scale.unwrap_or(if spec.scale == ScaleKind::Adaptive { 0.5 } else { 10.0 });
            let initial = positive(initial, "algorithm.initial_scale")?;
            let scale = match spec.scale {
                ScaleKind::Adaptive => Scale::Adaptive { initial },
                ScaleKind::Shrinking => {
                    Scale::Shrinking { initial, decay: within(spec.decay, 0.0, 10.0, "algorithm.decay")? }
                }
            };
            // With fewer levels an adaptive scale cannot tell a small change from a large one.
            let least = if spec.scale == ScaleKind::Adaptive { 3.0 } else { 1.0 };
            within(spec.levels.into(), least, 32_767.0, "algorithm.levels")?;
            (Coding::Quantized { levels: spec.levels, scale }, 2)
        }
    };
    Ok(Some(Lockstep::new(coding, graph, dimension, vectors)))
}

fn step(spec: &Scalar) -> Checked<Step> {
    match spec {
        Scalar::Number(step) => Step::Fixed(*step).check(),
        Scalar::Word(word) if word == "auto" => Ok(Step::Auto),
        Scalar::Word(word) => Err(format!("`step` must be `auto` or a number above 0, not `{word}`")),
    }
    .map_err(|why| KeyError::new("algorithm.step", why))
}

fn metric(spec: &Algorithm, dimension: usize) -> Checked<Metric> {
    let key = "algorithm.metric";
    let mut matrix = Matrix3::identity();
    if let Some(rows) = &spec.metric {
        let square = rows.len() == dimension && rows.iter().all(|row| row.len() == dimension);
        ensure(square, key, format_args!("expected {dimension} rows of {dimension} numbers"))?;
        for (row, column) in (0..dimension).flat_map(|row| (0..dimension).map(move |column| (row, column))) {
            matrix[(row, column)] = within(rows[row][column], -1e9, 1e9, key)?;
        }
    }
    Metric::new(matrix, dimension).map_err(|why| KeyError::new(key, why))
}
