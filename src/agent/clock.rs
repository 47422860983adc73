//! The times of an agent's ticks, and the scenario time that scripted motions run on.

use crate::journal::persist;

/// A teammate's time must be this many seconds ahead to be adopted.
const TOLERANCE: f64 = 0.1;

#[derive(Clone, Debug, Default)]
pub(super) struct Clock {
    pub(super) ticks: u64,
    pub(super) first_tick: f64,
    pub(super) last_tick: f64,
    /// Scenario time less `now`, if the robot takes that from its teammates.
    pub(super) offset: Option<f64>,
}
persist!(Clock => Clock { ticks, first_tick, last_tick, offset });

/// The times of one tick, in seconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Time {
    pub(super) now: f64,
    pub(super) scenario: f64,
    pub(super) since_first_tick: f64,
    pub(super) since_last_tick: f64,
}

impl Clock {
    pub(super) fn tick(&mut self, now: f64, period: f64) -> Time {
        if self.ticks == 0 {
            (self.first_tick, self.last_tick) = (now, now - period);
        }
        self.ticks += 1;
        Time {
            now,
            scenario: now + self.offset.unwrap_or(0.0),
            since_first_tick: now - self.first_tick,
            since_last_tick: now - std::mem::replace(&mut self.last_tick, now),
        }
    }

    pub(super) fn follow_team(&mut self) {
        self.offset = Some(0.0);
    }

    pub(super) fn handle_team_time(&mut self, time: f32, now: f64) {
        // After some weeks, rounding to f32 alone would pass the tolerance, and time would creep forward.
        if let Some(offset) = &mut self.offset
            && f64::from(time.next_down()) > now + *offset + TOLERANCE
        {
            *offset = f64::from(time) - now;
        }
    }
}
