//! Was the target guarded? The figures that every run leads with, in metres and seconds.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

/// The most reasons for holding that the text gives.
const LISTED: usize = 3;
const MAX_AVERAGED_SHARES: usize = 100;

/// `docs/commands.md` defines each field. One is `None` if there was nothing to measure.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Answer {
    pub(crate) mean_distance: Option<f64>,
    pub(crate) max_distance: Option<f64>,
    pub(crate) guarded_share: Option<f64>,
    pub(crate) guarded_shares: BTreeMap<String, f64>,
    pub(crate) min_unguarded_distance: Option<f64>,
    pub(crate) holding_seconds: Option<f64>,
    pub(crate) holding_reasons: BTreeMap<String, f64>,
}

/// One figure in words, for the terminal and for the report.
#[derive(Serialize)]
pub(crate) struct Figure {
    label: &'static str,
    value: String,
    detail: String,
    /// Further lines.
    notes: Vec<String>,
}

impl Answer {
    /// Drops the shares of a large crowd, so that many trials fit in memory. The first trial's then stand.
    pub(super) fn brief(mut self) -> Self {
        if self.guarded_shares.len() > MAX_AVERAGED_SHARES {
            self.guarded_shares.clear();
        }
        self
    }

    /// Takes the mean of the means and the worst of the extremes.
    pub(super) fn with_trials(self, others: &[&Self]) -> Self {
        let trials = || others.iter().copied().chain([&self]);
        let all = |field: fn(&Self) -> Option<f64>| trials().filter_map(field);
        let mean = |field| all(field).reduce(|a, b| a + b).map(|sum| sum / all(field).count() as f64);
        let mut holding_reasons = BTreeMap::new();
        for (reason, seconds) in trials().flat_map(|trial| &trial.holding_reasons) {
            *holding_reasons.entry(reason.clone()).or_default() += seconds / (others.len() + 1) as f64;
        }
        let share = |name: &String| {
            let shares = trials().filter_map(|trial| trial.guarded_shares.get(name));
            (name.clone(), shares.clone().sum::<f64>() / shares.count() as f64)
        };
        Self {
            guarded_shares: self.guarded_shares.keys().map(share).collect(),
            holding_reasons,
            mean_distance: mean(|it| it.mean_distance),
            max_distance: all(|it| it.max_distance).reduce(f64::max),
            guarded_share: mean(|it| it.guarded_share),
            min_unguarded_distance: all(|it| it.min_unguarded_distance).reduce(f64::min),
            holding_seconds: mean(|it| it.holding_seconds),
        }
    }

    /// The figures that were measured. `gap` is the least distance between two robots.
    pub(crate) fn figures(&self, gap: Option<f64>) -> Vec<Figure> {
        let figure =
            |label, value, detail: &str| Figure { label, value, detail: detail.into(), notes: Vec::new() };
        let worst = self.guarded_shares.iter().min_by(|a, b| a.1.total_cmp(b.1));
        let worst = worst.filter(|(_, share)| self.guarded_shares.len() > 1 && **share < 1.0);
        let guarded = self.guarded_share.map(|share| Figure {
            notes: worst
                .iter()
                .map(|(name, share)| format!("{} for {name}, the least", percent(**share)))
                .collect(),
            ..figure("guarded", percent(share), "of the time")
        });
        let unguarded = self.guarded_share.map(|_| match self.min_unguarded_distance {
            Some(distance) => figure("closest unguarded", metres(distance), "from the target"),
            None => figure("closest unguarded", "none".into(), "was ever unguarded"),
        });
        let distance = self.mean_distance.zip(self.max_distance).map(|(mean, max)| {
            figure("from the posts", metres(mean), &format!("on average, {} at worst", metres(max)))
        });
        let gap = gap.map(|gap| figure("least gap", metres(gap), "between two robots"));
        let holding = self.holding_seconds.map(|seconds| Figure {
            notes: self.main_reasons(),
            ..figure("holding", format!("{seconds:.2} s"), "of all robots together")
        });
        [guarded, unguarded, distance, gap, holding].into_iter().flatten().collect()
    }

    fn main_reasons(&self) -> Vec<String> {
        let mut reasons: Vec<_> = self.holding_reasons.iter().collect();
        reasons.sort_by(|a, b| b.1.total_cmp(a.1));
        let rest = reasons.split_off(reasons.len().min(LISTED));
        let rest = rest.iter().map(|(_, seconds)| **seconds).reduce(|a, b| a + b);
        let lines = reasons.iter().map(|(reason, seconds)| format!("{seconds:.2} s: {reason:.200}"));
        lines.chain(rest.map(|seconds| format!("{seconds:.2} s for other reasons"))).collect()
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:<18}{} {}", self.label, self.value, self.detail)?;
        self.notes.iter().try_for_each(|note| write!(f, "\n{:<18}{note}", ""))
    }
}

/// To the millimetre below a metre, and to the centimetre above.
pub(super) fn metres(length: f64) -> String {
    if length.abs() < 1.0 { format!("{length:.3} m") } else { format!("{length:.2} m") }
}

/// Rounded down, so that 100% means always.
fn percent(share: f64) -> String {
    format!("{}%", (share * 1000.0 + 1e-9).floor() / 10.0)
}
