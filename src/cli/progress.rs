//! A progress bar that appears only on a terminal, and only after half a second.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::sim::{Observer, Run, RunError};

const DELAY: Duration = Duration::from_millis(500);
/// Reading the clock at every step would slow a small team down.
const ROBOT_TICKS_PER_UPDATE: usize = 2000;

/// Clones move the same bar.
#[derive(Clone)]
pub(super) struct Progress {
    bar: ProgressBar,
    started: Instant,
    uncounted: u64,
    shown: bool,
}

impl Progress {
    pub(super) fn new(steps: u64) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} steps, {eta} left");
        let bar = ProgressBar::with_draw_target(Some(steps), ProgressDrawTarget::hidden());
        let bar = bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self { bar, started: Instant::now(), uncounted: 0, shown: false }
    }

    pub(super) fn finish(&self) {
        self.bar.finish_and_clear();
    }
}

impl Observer for Progress {
    fn observed(&mut self, run: &Run) -> Result<(), RunError> {
        self.uncounted += 1;
        if self.uncounted as usize * run.members().len() >= ROBOT_TICKS_PER_UPDATE {
            self.bar.inc(std::mem::take(&mut self.uncounted));
            if !self.shown && self.started.elapsed() > DELAY {
                self.shown = true;
                if self.bar.is_hidden() {
                    self.bar.set_draw_target(ProgressDrawTarget::stderr());
                }
            }
        }
        Ok(())
    }
}
