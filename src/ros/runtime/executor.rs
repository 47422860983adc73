//! The main loop: spins the node and calls its task.

use std::time::Duration;

use r2r::Node;

use super::clock::{Now, SimClock, Timer, WallClock};
use super::logging::Rosout;
use super::parameters::Parameters;
use super::services::Services;
use super::signals::Signals;
use super::task::Task;

/// Also the longest that a signal or a service request waits.
const POLL_PERIOD: Duration = Duration::from_millis(100);
/// The most spins before a tick, so that a flood of messages cannot starve it.
const MAX_SPINS: usize = 32;
/// The rounding error allowed in `/clock`, in periods.
const ROUNDING: f64 = 1e-6;

pub(super) struct Executor<'a> {
    pub(super) node: &'a mut Node,
    pub(super) parameters: &'a mut Parameters,
    pub(super) services: Services,
    pub(super) rosout: &'a Rosout,
    pub(super) signals: &'a mut Signals,
    pub(super) task: &'a mut dyn Task,
    pub(super) rate: f64,
    pub(super) poll_timer: Timer,
}

impl Executor<'_> {
    /// Sleeps until each tick, because waking for every message would be most of the node's CPU time.
    pub(super) fn spin_wall_time(mut self, clock: WallClock) -> Now {
        let mut due = clock.now().time;
        while !self.task.is_done() {
            let wait = (due - clock.now().time).clamp(0.0, POLL_PERIOD.as_secs_f64());
            // tokio's timer would round to milliseconds, and often wake twice for one tick.
            std::thread::sleep(Duration::from_secs_f64(wait));
            if self.signals.caught() {
                break;
            }
            let now = clock.now();
            self.drain(now);
            if now.time >= due {
                self.task.tick(now);
                // Ticks missed during a stall are skipped.
                due += (((now.time - due) * self.rate).floor() + 1.0) / self.rate;
            }
            self.poll(now);
        }
        clock.now()
    }

    /// Ticks whenever `/clock` enters a new period.
    pub(super) fn spin_sim_time(mut self, mut clock: SimClock) -> Now {
        let mut last_period = f64::NEG_INFINITY;
        while !self.task.is_done() && !self.signals.caught() {
            self.node.spin_once(POLL_PERIOD);
            let went_back = clock.update();
            let now = clock.now().unwrap_or_default();
            if went_back {
                log::warn!("the clock jumped back, to {:.3} s: starting afresh", now.time);
                self.task.reset(now);
                last_period = f64::NEG_INFINITY;
            }
            self.receive(now);
            let period = (now.time * self.rate + ROUNDING).floor();
            if clock.now().is_some() && period > last_period {
                last_period = period;
                self.drain(now);
                self.task.tick(now);
            }
            self.poll(now);
        }
        clock.now().unwrap_or_default()
    }

    /// Spins repeatedly, because each spin takes only one message per subscription.
    fn drain(&mut self, now: Now) {
        for _ in 0..MAX_SPINS {
            self.node.spin_once(Duration::ZERO);
            if !self.receive(now) {
                break;
            }
        }
    }

    fn receive(&mut self, now: Now) -> bool {
        self.services.serve(self.parameters, now, |changes| self.task.set(changes));
        self.task.receive(now)
    }

    fn poll(&mut self, now: Now) {
        if self.poll_timer.is_due(POLL_PERIOD) {
            self.task.poll(self.node, now);
            self.rosout.flush();
        }
    }
}
