//! Monte Carlo trials, on all cores.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::{Observer, Run, RunError, Script, Summary};
use crate::scenario::Scenario;

/// What is to be simulated.
#[derive(Clone, Copy)]
pub(crate) struct Plan<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) seed: u64,
    pub(crate) steps: u64,
    pub(crate) trials: u64,
    pub(crate) measured: bool,
}

impl Plan<'_> {
    /// Runs every trial. `observers` follow the first, which is the plain run; each of the others gets a `follower`.
    pub(crate) fn run<W: Observer>(
        &self,
        observers: &mut [&mut dyn Observer],
        follower: impl Fn() -> W + Sync,
    ) -> Result<Summary, RunError> {
        if self.trials <= 1 {
            return self.trial(0, observers);
        }
        let mut others = Ok(Vec::new());
        let rest = |index| self.trial(index, &mut [&mut follower()]).map(Summary::brief);
        let first = rayon::in_place_scope(|scope| {
            scope.spawn(|_| others = (1..self.trials).into_par_iter().map(rest).collect());
            self.trial(0, observers)
        });
        Ok(first?.with_trials(others?))
    }

    fn trial(&self, index: u64, observers: &mut [&mut dyn Observer]) -> Result<Summary, RunError> {
        // Scrambled, so that the trials of neighbouring seeds do not overlap.
        let draw = if index == 0 {
            0
        } else {
            Pcg64Mcg::seed_from_u64(self.seed.rotate_left(32) ^ index).next_u64()
        };
        let scenario = self.scenario.redrawn(draw).map_err(|error| RunError(error.to_string()))?;
        let mut run = Run::new(&scenario, self.seed ^ draw, self.measured);
        run.drive(self.steps, &mut Script::new(&scenario, self.seed ^ draw), observers)?;
        Ok(Summary::of(&run))
    }
}
