//! The times of an agent's ticks, and the scenario time that scripted motions run on.

use super::team_time::TeamTime;
use crate::journal::persist;

/// Without [`TeamTime`], a teammate's time is adopted whenever it is this many seconds ahead.
const TOLERANCE: f64 = 0.1;

#[derive(Clone, Debug)]
pub(super) struct Clock {
    pub(super) ticks: u64,
    pub(super) first_tick: f64,
    pub(super) last_tick: f64,
    /// Scenario time less `now`, if the robot takes that from its teammates.
    pub(super) offset: Option<f64>,
    /// The last two intervals between ticks. This and `team` are `None` in a recording that was made without them.
    intervals: Option<[f64; 2]>,
    pub(super) team: Option<Box<TeamTime>>,
}
persist!(Clock => Clock { ticks, first_tick, last_tick, offset, intervals, team });

/// The times of one tick, in seconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Time {
    pub(super) now: f64,
    pub(super) scenario: f64,
    /// What teammates are told of it.
    pub(super) announced: f64,
    pub(super) since_first_tick: f64,
    /// The time that this tick's move may take. A stall does not lengthen it, but a clock that is always coarse does.
    pub(super) step: f64,
}

impl Default for Clock {
    fn default() -> Self {
        let (intervals, team) = (Some([0.0; 2]), Some(Box::default()));
        Self { ticks: 0, first_tick: 0.0, last_tick: 0.0, offset: None, intervals, team }
    }
}

impl Clock {
    pub(super) fn tick(&mut self, now: f64, period: f64) -> Time {
        if self.ticks == 0 {
            (self.first_tick, self.last_tick) = (now, now - period);
            self.team.iter_mut().for_each(|team| team.started = team.started.or(Some(now)));
        }
        self.ticks += 1;
        let interval = now - std::mem::replace(&mut self.last_tick, now);
        let usual = self.intervals.map_or(0.0, |[last, before]| last.max(before));
        self.intervals = self.intervals.map(|[last, _]| [interval, last]);
        let scenario = now + self.offset.unwrap_or(0.0);
        Time {
            now,
            scenario,
            announced: self
                .team
                .as_ref()
                .map_or(scenario, |team| team.announcement(self.ticks, scenario, now)),
            since_first_tick: now - self.first_tick,
            step: interval.min(period.max(usual)),
        }
    }

    pub(super) fn follow_team(&mut self) {
        self.offset = Some(0.0);
    }

    pub(super) fn handle_team_time(&mut self, from: usize, time: f32, now: f64) {
        if let Some(team) = &mut self.team {
            team.hear(from, time, &mut self.offset, now);
        } else if let Some(offset) = &mut self.offset
            && f64::from(time.next_down()) > now + *offset + TOLERANCE
        {
            *offset = f64::from(time) - now;
        }
    }
}
