//! Puts a track's rows in order of time.

use crate::math::geometry::Point;

/// Rows with one stamp that are this near are one measurement, in metres.
const JITTER: f64 = 0.02;
/// If at most one row in this many repeats a stamp, the recorder has slipped. More may be another track.
const RARE: usize = 10;

/// A position at a time, and the line that gave it.
pub(super) struct Sample {
    pub(super) line: usize,
    pub(super) time: f64,
    pub(super) point: Point,
}

/// Puts a track oldest first, and keeps the first of the rows that share a stamp. It does not sort, as that would
/// weave two tracks or two runs into one.
pub(super) fn in_order(samples: Vec<Sample>) -> Result<Vec<(f64, Point)>, String> {
    let repeats = samples.windows(2).filter(|pair| pair[0].time == pair[1].time).count();
    let rare = repeats * RARE <= samples.len();
    let mut kept: Vec<Sample> = Vec::with_capacity(samples.len());
    for sample in samples {
        // A recorder that slips gives the next position the last stamp, so it is about one step further.
        let step = kept.last_chunk().filter(|_| rare).map_or(0.0, |[a, b]| (b.point - a.point).norm());
        let same = |last: &Sample| (sample.point - last.point).norm() <= JITTER.max(3.0 * step);
        if !kept.last().is_some_and(|last| last.time == sample.time && same(last)) {
            kept.push(sample);
        }
    }
    if kept.is_sorted_by(|a, b| a.time > b.time) {
        kept.reverse();
    }
    match kept.iter().zip(&kept[1..]).find(|(a, b)| b.time <= a.time) {
        Some((a, b)) => Err(format!(
            "line {}: the time {} that of line {}; if the file holds several tracks, pick one with `where`",
            b.line,
            if a.time == b.time { "repeats" } else { "is before" },
            a.line
        )),
        None => Ok(kept.into_iter().map(|sample| (sample.time, sample.point)).collect()),
    }
}
