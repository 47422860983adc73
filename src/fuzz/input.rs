//! What the fuzz targets share.

/// Small teams that between them use every method and every part of a message.
pub(super) const TEAMS: [&str; 7] = [
    include_str!("../../config/surveillance.yaml"),
    include_str!("../../config/field.yaml"),
    include_str!("../../config/papers/basketball.yaml"),
    include_str!("../../config/papers/two-agents.yaml"),
    include_str!("../../config/papers/pseudoconvex.yaml"),
    include_str!("../../config/papers/quantized-placement.yaml"),
    include_str!("../../config/papers/unbalanced.yaml"),
];

pub(super) fn is_finite(point: &crate::Point) -> bool {
    point.iter().all(|value| value.is_finite())
}

/// An input, read as a series of decisions. Past its end every byte is zero.
pub(super) struct Choices<'a>(pub(super) &'a [u8]);

impl Choices<'_> {
    pub(super) fn byte(&mut self) -> usize {
        self.0.split_off_first().map_or(0, |byte| usize::from(*byte))
    }

    pub(super) fn below(&mut self, count: usize) -> usize {
        let choice = if count > 256 { self.byte() + (self.byte() << 8) } else { self.byte() };
        choice % count
    }

    pub(super) fn pick<'a, T>(&mut self, options: &'a [T]) -> &'a T {
        &options[self.below(options.len())]
    }

    /// `valid` with some runs of bytes replaced, which gets past its header far sooner than a blind search.
    pub(super) fn damage(&mut self, valid: &[u8]) -> Vec<u8> {
        let mut bytes = valid.to_vec();
        for _ in 0..self.below(4) {
            let (start, length) = (self.below(bytes.len() + 1), self.below(33));
            let replaced = if self.byte() < 224 { length } else { self.byte() };
            let end = bytes.len().min(start + replaced);
            bytes.splice(start..end, (0..length).map(|_| self.byte() as u8));
        }
        bytes
    }
}
