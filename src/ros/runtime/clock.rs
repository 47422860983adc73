//! Scenario time, from the wall clock or from `/clock`.

use std::time::{Duration, Instant, SystemTime};

use r2r::builtin_interfaces::msg::Time;
use r2r::std_msgs::msg::Header;
use r2r::{Node, QosProfile, rosgraph_msgs};

use super::queue::Queue;
use crate::math::geometry::nanoseconds;

const NANOS: i64 = 1_000_000_000;
/// Above this many seconds, `/clock` is a date, as from a bag. Below, it counts from a simulator's start.
const EARLIEST_DATE: i64 = 100_000_000;
/// `/clock` has been reset when it goes back by more than this many nanoseconds. Less is a second, late publisher.
const MIN_RESET: i64 = NANOS;

/// One reading of the clock.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::ros) struct Now {
    /// ROS time, in nanoseconds.
    pub(in crate::ros) stamp: i64,
    /// Scenario time, in seconds.
    pub(in crate::ros) time: f64,
}

impl Now {
    /// The system time, for what has no scenario.
    pub(super) fn system() -> Self {
        Self { stamp: system_stamp(), time: 0.0 }
    }

    pub(in crate::ros) fn header(self, frame: &str) -> Header {
        let stamp = Time { sec: (self.stamp / NANOS) as i32, nanosec: (self.stamp % NANOS) as u32 };
        Header { stamp, frame_id: frame.into() }
    }
}

/// A wall timer that is polled.
#[derive(Default)]
pub(in crate::ros) struct Timer(Option<Instant>);

impl Timer {
    /// True on the first call, and then at most once per `period`.
    pub(in crate::ros) fn is_due(&mut self, period: Duration) -> bool {
        let due = self.0.is_none_or(|last| last.elapsed() >= period);
        if due {
            self.0 = Some(Instant::now());
        }
        due
    }
}

/// The system time, in seconds.
pub(in crate::ros) fn system_seconds() -> f64 {
    seconds(system_stamp())
}

fn system_stamp() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_nanos() as i64)
}

fn seconds(nanos: i64) -> f64 {
    nanos as f64 / NANOS as f64
}

/// Stamps are system time. Scenario time is steady, so that setting the date moves no constraint and
/// makes no input stale.
pub(super) struct WallClock {
    start: Instant,
    time_at_start: f64,
}

impl WallClock {
    pub(super) fn new(epoch: Option<f64>) -> Self {
        Self { start: Instant::now(), time_at_start: epoch.map_or(0.0, |epoch| system_seconds() - epoch) }
    }

    pub(super) fn now(&self) -> Now {
        Now { stamp: system_stamp(), time: self.time_at_start + self.start.elapsed().as_secs_f64() }
    }
}

/// `/clock`, which may pause, run at any speed or jump back.
pub(super) struct SimClock {
    readings: Queue<rosgraph_msgs::msg::Clock>,
    epoch: Option<i64>,
    origin: i64,
    last: Option<Now>,
}

impl SimClock {
    pub(super) fn new(node: &mut Node, epoch: Option<f64>) -> r2r::Result<Self> {
        let readings =
            Queue::new(node.subscribe("/clock", QosProfile::default().keep_last(1).best_effort())?);
        let epoch = epoch.map(nanoseconds);
        Ok(Self { readings, epoch, origin: 0, last: None })
    }

    /// The last reading, if there has been one.
    pub(super) fn now(&self) -> Option<Now> {
        self.last
    }

    /// Takes the newest reading, and returns whether the clock was reset. Otherwise time never goes back.
    pub(super) fn update(&mut self) -> bool {
        let Some(reading) = std::iter::from_fn(|| self.readings.take()).last() else { return false };
        let stamp = i64::from(reading.clock);
        let went_back = match self.last.map(|last| last.stamp - stamp) {
            Some(1..=MIN_RESET) => return false,
            behind => behind > Some(MIN_RESET),
        };
        if went_back || self.last.is_none() {
            self.origin = self.epoch.unwrap_or(if stamp < EARLIEST_DATE * NANOS { 0 } else { stamp });
        }
        self.last = Some(Now { stamp, time: seconds(stamp.saturating_sub(self.origin)) });
        went_back
    }
}
