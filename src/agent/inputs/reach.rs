//! How far a thing can be from its last pose.

use crate::journal::persist;
use crate::math::geometry::Point;

/// The usual step is the median of this many, which a few wild ones do not move.
const STEPS: usize = 15;
/// Noise, jitter and steady speed explain this many usual steps, up to `MAX_SCATTER` metres.
const USUAL_STEPS: f64 = 6.0;
const MAX_SCATTER: f64 = 20.0;
/// The usual step in metres, until it has been measured.
const FIRST_GUESS: f64 = 0.25;
/// Poses that arrive closer together than this many seconds may only have been bunched on the way.
const MIN_INTERVAL: f64 = 0.05;

/// The recent steps of one thing, from pose to pose.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    squared_steps: [f64; STEPS],
    oldest: usize,
}
persist!(Reach => Reach { squared_steps, oldest });

impl Default for Reach {
    fn default() -> Self {
        Self { squared_steps: [FIRST_GUESS * FIRST_GUESS; STEPS], oldest: 0 }
    }
}

impl Reach {
    pub(crate) fn note(&mut self, squared_step: f64) {
        self.squared_steps[self.oldest % STEPS] = squared_step;
        self.oldest = (self.oldest + 1) % STEPS;
    }

    /// Whether a thing of this top `speed` can seem to take `step` in `elapsed` seconds.
    pub(crate) fn covers(&self, step: &Point, speed: f64, elapsed: f64) -> bool {
        let travel = speed * elapsed.max(MIN_INTERVAL);
        step.norm_squared() <= travel * travel || step.norm() <= travel + self.scatter()
    }

    /// The metres by which two poses in a row may differ for no new reason.
    pub(crate) fn scatter(&self) -> f64 {
        let mut steps = self.squared_steps;
        let (_, median, _) = steps.select_nth_unstable_by(STEPS / 2, f64::total_cmp);
        (USUAL_STEPS * median.sqrt()).min(MAX_SCATTER)
    }
}
