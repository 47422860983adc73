//! The measures over time, with their mean and range over the trials.

use serde::Serialize;

use crate::sim::{Curve, Measures};

/// One measure. A value is `None` where no trial was measured.
#[derive(Default, Serialize)]
pub(super) struct Plot {
    /// By which the page knows the plots that also show each robot.
    key: &'static str,
    title: &'static str,
    unit: &'static str,
    low: Vec<Option<f64>>,
    mean: Vec<Option<f64>>,
    high: Vec<Option<f64>>,
}

/// The time of the last step that each point covers, and the plots.
pub(super) fn of(curves: &[Curve], steps: u64, rate: f64) -> (Vec<f64>, [Plot; 5]) {
    let longest = curves.iter().max_by_key(|curve| curve.stride * curve.points.len() as u64);
    let (count, stride) = longest.map_or((0, 1), |curve| (curve.points.len() as u64, curve.stride));
    let ends: Vec<_> = (1..=count).map(|point| steps.min(point * stride)).collect();
    let plot = |key, title, unit, pick: fn(&Measures) -> Option<f64>| {
        let mut plot = Plot { key, title, unit, ..Plot::default() };
        for end in &ends {
            let points =
                curves.iter().filter_map(|curve| curve.points.get(((end - 1) / curve.stride) as usize));
            let values =
                points.filter(|(_, measured)| *measured > 0).filter_map(|(measures, _)| pick(measures));
            plot.low.push(values.clone().reduce(f64::min));
            plot.high.push(values.clone().reduce(f64::max));
            plot.mean.push(values.clone().reduce(|a, b| a + b).map(|sum| sum / values.count() as f64));
        }
        plot
    };
    let plots = [
        plot("distance", "Distance from the post", "m", |measures| Some(measures.body_distance)),
        plot("gap", "Gap to the nearest robot", "m", |measures| measures.gap),
        plot("regret", "Regret", "", |measures| Some(measures.regret)),
        plot("violation", "Constraint violation", "m", |measures| Some(measures.violation)),
        plot("disagreement", "Tracker disagreement", "", |measures| Some(measures.disagreement)),
    ];
    (ends.iter().map(|end| *end as f64 / rate).collect(), plots)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_band_spans_the_trials_that_were_measured() {
        let curve = |regrets: [Option<f64>; 3]| {
            let point = |regret: Option<f64>| {
                (
                    Measures { regret: regret.unwrap_or(0.0), ..Measures::default() },
                    u64::from(regret.is_some()),
                )
            };
            Curve { points: regrets.map(point).into(), stride: 2 }
        };
        let curves = [curve([Some(1.0), None, Some(4.0)]), curve([Some(5.0), None, None])];
        let (times, [_, _, regret, ..]) = of(&curves, 5, 10.0);
        assert_eq!(times, [0.2, 0.4, 0.5]);
        assert_eq!(regret.low, [Some(1.0), None, Some(4.0)]);
        assert_eq!(regret.mean, [Some(3.0), None, Some(4.0)]);
        assert_eq!(regret.high, [Some(5.0), None, Some(4.0)]);
    }
}
