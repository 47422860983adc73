//! The times of a track's rows.

use super::number::{self, Numbers};
use super::spec::TrackSpec;
use super::table::{Row, Table};
use crate::math::geometry::Point;

/// Turns a row's time or frame into seconds of the scenario.
pub(super) struct Clock {
    column: Option<usize>,
    numbers: Numbers,
    start: f64,
    units_per_second: f64,
}

impl Clock {
    pub(super) fn new(
        spec: &TrackSpec,
        table: &Table,
        column: Option<usize>,
        numbers: Numbers,
    ) -> Result<Self, String> {
        let start = match (spec.start, column) {
            (Some(start), _) => start,
            (None, None) => 0.0,
            // Of the whole file, so that a track which begins late stays in step with the others.
            (None, Some(column)) => {
                let mut timed = table.rows().filter(|row| !number::is_missing(row.cell(column)));
                timed.try_fold(f64::INFINITY, |least, row| numbers.read(row, column).map(|t| least.min(t)))?
            }
        };
        Ok(Self {
            column,
            numbers,
            start,
            units_per_second: spec.frame_rate.unwrap_or(1.0 / spec.time_scale),
        })
    }

    /// The time of a row that has `count` rows of its track before it.
    pub(super) fn time(&self, row: Row, count: usize) -> Result<f64, String> {
        let reading = self.column.map_or(Ok(count as f64), |column| self.numbers.read(row, column))?;
        Ok((reading - self.start) / self.units_per_second)
    }
}

/// A position at a time, and the line that gave it.
pub(super) struct Sample {
    pub(super) line: usize,
    pub(super) time: f64,
    pub(super) point: Point,
}

/// Puts a track oldest first. It does not sort, as that would weave two tracks or two runs into one.
pub(super) fn in_order(mut samples: Vec<Sample>) -> Result<Vec<(f64, Point)>, String> {
    samples.dedup_by(|a, b| (a.time, a.point) == (b.time, b.point));
    if samples.is_sorted_by(|a, b| a.time > b.time) {
        samples.reverse();
    }
    match samples.iter().zip(&samples[1..]).find(|(a, b)| b.time <= a.time) {
        Some((a, b)) => Err(format!(
            "line {}: the time {} that of line {}; if the file holds several tracks, pick one with `where`",
            b.line,
            if a.time == b.time { "repeats" } else { "is before" },
            a.line
        )),
        None => Ok(samples.into_iter().map(|sample| (sample.time, sample.point)).collect()),
    }
}
