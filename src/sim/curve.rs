//! The measures of one step, and of a whole run in bounded memory.

use super::clearances::least;

/// A curve has at most this many points, however long the run.
const CURVE_POINTS: usize = 512;

/// The measures of one step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Measures {
    /// The team's cost less that of the optimum; for a consensus method, the mean over the robots.
    pub(crate) regret: f64,
    /// The furthest that a waypoint is from its place in the optimum.
    pub(crate) distance: f64,
    /// The same for the bodies.
    pub(crate) body_distance: f64,
    /// The least distance between two bodies.
    pub(crate) gap: Option<f64>,
    /// The furthest that a waypoint is outside its set, or that a waypoint or body is inside a keep-out zone.
    pub(crate) violation: f64,
    /// The furthest that an estimate of the aggregate is from the mean of all of them.
    pub(crate) disagreement: f64,
}

/// A run's measures from step 1 on. Each point covers `stride` steps, with their mean regret and the worst of the rest.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    /// Each with the number of its steps that could be measured.
    pub(crate) points: Vec<(Measures, u64)>,
    pub(crate) stride: u64,
}

impl Curve {
    pub(super) fn add(&mut self, step: u64, measures: Measures) {
        while step / self.stride >= CURVE_POINTS as u64 {
            self.points = self
                .points
                .chunks(2)
                .map(|pair| pair.iter().copied().fold(Default::default(), merge))
                .collect();
            self.stride *= 2;
        }
        let index = (step / self.stride) as usize;
        self.points.resize(index + 1, Default::default());
        self.points[index] = merge(self.points[index], (measures, 1));
    }
}

pub(super) fn merge((a, count_a): (Measures, u64), (b, count_b): (Measures, u64)) -> (Measures, u64) {
    let count = count_a + count_b;
    let measures = Measures {
        regret: a.regret + (b.regret - a.regret) * (count_b as f64 / count.max(1) as f64),
        distance: a.distance.max(b.distance),
        body_distance: a.body_distance.max(b.body_distance),
        gap: least(a.gap, b.gap),
        violation: a.violation.max(b.violation),
        disagreement: a.disagreement.max(b.disagreement),
    };
    (measures, count)
}
