//! Notices an iteration that is diverging, from its moves alone.

use serde::{Deserialize, Serialize};

use crate::geometry::Point;

/// Moves shorter than this do no harm, whatever their pattern.
const HARMLESS: f64 = 1e-3;
/// A move this many times the longest so far is a new record.
const RECORD: f64 = 1.5;
/// So many records, each within `PATIENCE` ticks of the last, are growth and not chance.
const RECORDS: u32 = 4;
const PATIENCE: u32 = 200;
/// So many reversals in a row that do not die down are a cycle, as between the walls of a box.
const REVERSALS: u32 = 30;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Watchdog {
    pub(super) tripped: bool,
    last: Point,
    /// The usual length of a move, and the last record.
    level: f64,
    record: f64,
    records: u32,
    since_record: u32,
    /// Where the moves since the first record led, and their total length.
    net: Point,
    path: f64,
    reversals: u32,
    first_reversal: f64,
}

impl Watchdog {
    pub(super) fn watch(&mut self, step: &Point) {
        let length = step.norm();
        self.level += 0.2 * (length - self.level);
        self.since_record += 1;
        if self.level < self.record / 8.0 || self.since_record > PATIENCE {
            (self.record, self.records, self.since_record) = (self.level, 0, 0);
        }
        if self.records == 0 {
            (self.net, self.path) = (Point::zeros(), 0.0);
        }
        if length > RECORD * self.record.max(HARMLESS) {
            (self.record, self.records, self.since_record) = (length, self.records + 1, 0);
        }
        (self.net, self.path) = (self.net + step, self.path + length);
        // Chasing an intruder that speeds up also sets records, but gets somewhere.
        let growing = self.records >= RECORDS && self.net.norm() < 0.6 * self.path;

        let reversed = std::mem::replace(&mut self.last, *step).dot(step) < 0.0;
        if reversed && length > HARMLESS.max(0.9 * self.first_reversal) {
            self.reversals += 1;
        } else {
            (self.reversals, self.first_reversal) = (0, length);
        }
        self.tripped |= growing || self.reversals >= REVERSALS;
    }
}
