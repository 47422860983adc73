//! An even sample of a run's frames, in bounded memory however long the run.

/// The most frames that are kept.
const MAX_FRAMES: usize = 2400;
/// The most text that they take.
const MAX_BYTES: usize = 6_000_000;

/// Keeps every `stride`-th frame, and doubles the stride whenever it is full.
pub(super) struct Decimator {
    frames: Vec<String>,
    bytes: usize,
    stride: u64,
    pushed: u64,
}

impl Default for Decimator {
    fn default() -> Self {
        Self { frames: Vec::new(), bytes: 0, stride: 1, pushed: 0 }
    }
}

impl Decimator {
    /// Adds the next frame, which is serialized only if it is kept.
    pub(super) fn push(&mut self, frame: impl FnOnce() -> String) {
        if self.pushed.is_multiple_of(self.stride) {
            let frame = frame();
            self.bytes += frame.len();
            self.frames.push(frame);
        }
        self.pushed += 1;
        while self.frames.len() > MAX_FRAMES || (self.bytes > MAX_BYTES && self.frames.len() > 1) {
            self.frames = self.frames.drain(..).step_by(2).collect();
            self.bytes = self.frames.iter().map(String::len).sum();
            self.stride *= 2;
        }
    }

    pub(super) fn stride(&self) -> u64 {
        self.stride
    }

    /// The frames, ending in the last that was pushed.
    pub(super) fn finish(mut self, last: impl FnOnce() -> String) -> Vec<String> {
        if !self.pushed.saturating_sub(1).is_multiple_of(self.stride) {
            self.frames.push(last());
        }
        self.frames
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(count: u64, width: usize) -> Vec<u64> {
        let mut decimator = Decimator::default();
        (0..count).for_each(|step| decimator.push(|| format!("{step:width$}")));
        decimator
            .finish(|| (count - 1).to_string())
            .iter()
            .map(|frame| frame.trim().parse().unwrap())
            .collect()
    }

    #[test]
    fn a_short_run_is_kept_whole() {
        assert_eq!(kept(4, 1), [0, 1, 2, 3]);
    }

    #[test]
    fn a_long_run_is_sampled_evenly_from_end_to_end() {
        let expected: Vec<_> = (0..1_000_000).step_by(512).chain([999_999]).collect();
        assert_eq!(kept(1_000_000, 1), expected);
        assert_eq!(kept(2401, 1), (0..=2400).step_by(2).collect::<Vec<_>>());
    }

    #[test]
    fn large_frames_are_sampled_more_thinly() {
        assert_eq!(kept(1025, 40_000), (0..=1024).step_by(8).collect::<Vec<_>>());
    }
}
