//! The loop: when a task receives, ticks and does its chores.

use std::time::{Duration, Instant};

use r2r::Node;

use super::clock::{Moment, SimClock, WallClock};
use super::{Parameters, Services, Signals, Task};

/// The time between chores, and so the longest that a signal or a request waits.
const CHORES: Duration = Duration::from_millis(100);
/// The most spins before a tick, so that a flood of messages cannot keep it from happening.
const MAX_SPINS: usize = 32;
/// The part of a period by which a reading of `/clock` may fall short, through rounding, and still be due.
const ROUNDING: f64 = 1e-6;

pub(super) struct Schedule<'a> {
    node: &'a mut Node,
    parameters: &'a mut Parameters,
    services: Services,
    task: &'a mut dyn Task,
    rate: f64,
    next_chores: Instant,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(
        node: &'a mut Node,
        parameters: &'a mut Parameters,
        services: Services,
        task: &'a mut dyn Task,
        rate: f64,
    ) -> Self {
        Self { node, parameters, services, task, rate, next_chores: Instant::now() }
    }

    /// Runs on the machine's clock. It sleeps through arrivals, since waking for each is most of a node's cost.
    pub(super) fn keep(mut self, clock: WallClock, signals: &mut Signals) -> Moment {
        let mut due = clock.now().time;
        while !self.task.is_done() {
            let wait = (due - clock.now().time).clamp(0.0, CHORES.as_secs_f64());
            // tokio's timer would round to milliseconds, and often wake twice for one tick.
            std::thread::sleep(Duration::from_secs_f64(wait));
            if signals.caught() {
                break;
            }
            let now = clock.now();
            self.drain(now);
            if now.time >= due {
                self.task.tick(now);
                // Ticks that a freeze took away are skipped, not made up in a burst.
                due += (((now.time - due) * self.rate).floor() + 1.0) / self.rate;
            }
            self.tend(now);
        }
        clock.now()
    }

    /// Runs on `/clock`, with a tick whenever that enters a new period.
    pub(super) fn follow(mut self, mut clock: SimClock, signals: &mut Signals) -> Moment {
        let mut last_period = f64::NEG_INFINITY;
        while !self.task.is_done() && !signals.caught() {
            self.node.spin_once(CHORES);
            let went_back = clock.update();
            let now = clock.now().unwrap_or_default();
            if went_back {
                log::warn!("the clock jumped back, to {:.3} s: starting afresh", now.time);
                self.task.restart(now);
                last_period = f64::NEG_INFINITY;
            }
            self.receive(now);
            let period = (now.time * self.rate + ROUNDING).floor();
            if clock.now().is_some() && period > last_period {
                last_period = period;
                self.drain(now);
                self.task.tick(now);
            }
            self.tend(now);
        }
        clock.now().unwrap_or_default()
    }

    /// A spin takes only one message from each subscription.
    fn drain(&mut self, now: Moment) {
        for _ in 0..MAX_SPINS {
            self.node.spin_once(Duration::ZERO);
            if !self.receive(now) {
                break;
            }
        }
    }

    fn receive(&mut self, now: Moment) -> bool {
        self.services.serve(self.parameters, |name, value| self.task.set(name, value));
        self.task.receive(now)
    }

    fn tend(&mut self, now: Moment) {
        let wall = Instant::now();
        if wall >= self.next_chores {
            self.next_chores = wall + CHORES;
            self.task.tend(self.node, now);
        }
    }
}
