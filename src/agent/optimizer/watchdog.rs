//! Detects divergence from the lengths and directions of the steps.

use crate::journal::persist;
use crate::math::geometry::Point;

/// Moves shorter than this do no harm, whatever their pattern.
const MIN_MOVE: f64 = 1e-3;
/// Moves this many times as long as at the last record set a new one.
const RECORD: f64 = 1.5;
/// The peak length decays by this factor each tick. Growth must exceed the peak, which bursts of noise do not.
const PEAK_DECAY: f64 = 0.997;
/// Records count as growth only while each comes within this many ticks of the last.
const RECORD_WINDOW: u32 = 200;
/// This many undamped reversals in a row are a limit cycle, as between the walls of a box.
const REVERSALS: u32 = 30;
/// The share of a halving that is taken back each tick, in case it was a false alarm.
const RECOVERY: f64 = 1e-5;

#[derive(Clone, Debug, Default)]
pub(super) struct Watchdog {
    pub(super) tripped: bool,
    halvings: f64,
    last: Point,
    /// The usual length of a move: now, at its recent highest, and at the last record.
    level: f64,
    envelope: f64,
    record: f64,
    records: u32,
    since_record: u32,
    /// Where the moves since the first record led, and their total length.
    net: Point,
    path: f64,
    rebounds: u32,
    before_rebounds: f64,
    reversals: u32,
    first_reversal: f64,
}
persist!(Watchdog => Watchdog {
    tripped, halvings, last, level, envelope, record, records, since_record, net, path, rebounds, before_rebounds,
    reversals, first_reversal
});

impl Watchdog {
    /// Takes one move. A `suspect` step is stopped on less evidence; an `automatic` one is halved rather than stopped.
    pub(super) fn watch(&mut self, step: &Point, suspect: bool, automatic: bool) {
        let length = step.norm();
        let last = std::mem::replace(&mut self.last, *step);
        // How many times longer than the last move this one is, if it goes back on it.
        let rebound = if last.dot(step) < 0.0 { length / last.norm() } else { 0.0 };
        let exploding = self.is_exploding(rebound, length);
        self.note_growth(step, length);
        self.halvings = (self.halvings - RECOVERY).max(0.0);
        // Chasing an intruder that speeds up also sets records, but gets somewhere.
        let (records, straightness) = if suspect { (4, 0.6) } else { (9, 0.1) };
        let growing = self.records >= records && self.net.norm() < straightness * self.path;
        if (growing || exploding) && automatic {
            // The swings are large already, so a little more growth is enough for the next halving.
            (self.halvings, self.records) = (self.halvings + 1.0, records - 2);
        } else {
            self.tripped |= growing || exploding || (suspect && self.is_cycling(rebound, length));
        }
    }

    /// Whether it has seen any move.
    pub(super) fn is_active(&self) -> bool {
        self.level > 0.0
    }

    /// What the step is to be multiplied by.
    pub(super) fn step_scale(&self) -> f64 {
        if self.halvings > 0.0 { (-self.halvings).exp2() } else { 1.0 }
    }

    fn note_growth(&mut self, step: &Point, length: f64) {
        self.level += 0.3 * (length.max(MIN_MOVE) - self.level);
        self.envelope = self.level.max(self.envelope * PEAK_DECAY);
        self.since_record = self.since_record.saturating_add(1);
        if self.level < self.record / 4.0 || self.since_record > RECORD_WINDOW {
            self.records = 0;
        }
        if self.records == 0 {
            (self.record, self.net, self.path) = (self.record.min(self.envelope), Point::zeros(), 0.0);
        }
        if self.level > RECORD * self.record {
            (self.record, self.records, self.since_record) = (self.level, self.records + 1, 0);
        }
        (self.net, self.path) = (self.net + step, self.path + length);
    }

    /// Three rebounds in a row, each longer, that end far beyond any recent move.
    fn is_exploding(&mut self, rebound: f64, length: f64) -> bool {
        if rebound > 1.2 {
            self.rebounds += 1;
        } else {
            (self.rebounds, self.before_rebounds) = (0, self.envelope.max(length));
        }
        let exploding = self.rebounds >= 3 && length > 8.0 * self.before_rebounds;
        if exploding {
            (self.rebounds, self.before_rebounds) = (0, length / 4.0);
        }
        exploding
    }

    fn is_cycling(&mut self, rebound: f64, length: f64) -> bool {
        if rebound > 0.95 && length > MIN_MOVE.max(0.95 * self.first_reversal) {
            self.reversals += 1;
        } else {
            (self.reversals, self.first_reversal) = (0, length);
        }
        self.reversals >= REVERSALS
    }
}
