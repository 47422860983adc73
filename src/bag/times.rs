//! When a bag's messages were received, in nanoseconds.

use std::collections::BTreeMap;

use super::error::StorageError;

const SECOND: i64 = 1_000_000_000;
/// A gap on all topics that is longer than this is treated as a clock jump.
const JUMP: i64 = 600 * SECOND;
/// What a jump is shortened to: long enough for every input to go stale.
const PAUSE: i64 = 60 * SECOND;
/// Over a year without a break.
const MAX_SLOTS: usize = 65_536;

/// The first and the last time in each slot of [`JUMP`], which is enough to find every jump in any order.
#[derive(Debug, Default)]
pub(crate) struct Times(BTreeMap<i64, (i64, i64)>);

impl Times {
    pub(super) fn note(&mut self, time: i64) {
        let (first, last) = self.0.entry(time.div_euclid(JUMP)).or_insert((time, time));
        (*first, *last) = (time.min(*first), time.max(*last));
    }

    pub(super) fn check(&self) -> Result<(), StorageError> {
        if self.0.len() > MAX_SLOTS {
            return Err(StorageError::refused(
                "the receive times are scattered past the limit of a year's recording",
            ));
        }
        Ok(())
    }

    /// The earliest and the latest time, or zeros.
    pub(super) fn span(&self) -> (i64, i64) {
        let ends = self.0.values().next().zip(self.0.values().next_back());
        ends.map_or((0, 0), |(earliest, latest)| (earliest.0, latest.1))
    }

    /// Shortens the jumps. A robot without a real-time clock starts in 1970, and then jumps by decades.
    pub(crate) fn timeline(&self) -> Timeline {
        let (first, last) = self.span();
        let mut timeline = Timeline { stretches: vec![(first, 0)], last };
        for (&(_, before), &(after, _)) in self.0.values().zip(self.0.values().skip(1)) {
            if after.abs_diff(before) > JUMP as u64 {
                timeline.stretches.push((after, timeline.elapsed(before) + PAUSE));
            }
        }
        timeline
    }
}

/// Maps receive times to the time since the bag began, with every jump of its clock shortened.
#[derive(Debug)]
pub(crate) struct Timeline {
    /// Where each stretch between jumps starts, on the bag's clock and on ours.
    stretches: Vec<(i64, i64)>,
    last: i64,
}

impl Timeline {
    pub(crate) fn elapsed(&self, time: i64) -> i64 {
        let begun = self.stretches.partition_point(|(start, _)| *start <= time);
        let (start, elapsed) = self.stretches[begun.saturating_sub(1)];
        time - start + elapsed
    }

    pub(crate) fn duration(&self) -> i64 {
        self.elapsed(self.last)
    }

    pub(crate) fn warn_of_jumps(&self) {
        if let jumps @ 1.. = self.stretches.len() - 1 {
            let (jump, pause) = (JUMP / SECOND, PAUSE / SECOND);
            log::warn!(
                "the bag's clock jumps by more than {jump} s, {jumps} times; each is replayed as {pause} s"
            );
        }
    }
}
