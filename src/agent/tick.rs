//! One tick: sense, mix, step, steer, send.

use super::safety::Request;
use super::{Agent, Hold, Memory};
use crate::exchange::RobotState;
use crate::math::geometry::{Point, is_plausible};

/// For this many seconds a robot that lacks its inputs does not offer its `start` as a waypoint. It may have been
/// restarted elsewhere, with its odometry still to be discovered.
const DISCOVERY_TIME: f64 = 2.0;
/// Before it is under way, a robot found this far from its waypoint has been put there. Any less is drift to resist.
const CARRIED: f64 = 0.5;

impl Agent {
    /// Takes one step with what has arrived. It never waits, and allocates nothing in steady state.
    pub fn tick(&mut self, now: f64) {
        let Self { team, memory, .. } = self;
        if memory.ticks == 0 {
            (memory.born, memory.ticked) = (now, now - team.period());
        }
        let time = now + memory.time_offset.unwrap_or(0.0);
        let last_hold = memory.hold;
        memory.hold = memory.inputs.update(team, memory.ticks == 0, now, time);
        memory.exchange.mix(&team.protocol, memory.born, now);
        if !memory.under_way {
            self.locate();
        }
        if let (Some(x), None | Some(Hold::Stale(_))) = (self.memory.x, self.memory.hold) {
            self.memory.waypoint.get_or_insert(x);
            self.survey(now, time);
            if self.memory.exchange.round().is_some() {
                self.step();
            } else {
                self.await_round(last_hold);
            }
            self.steer(now);
        } else {
            self.wait(now, time);
        }
        self.send(now, time);
        (self.memory.ticks, self.memory.ticked) = (self.memory.ticks + 1, now);
    }

    /// Until the robot has moved, its measured position is where it starts from.
    fn locate(&mut self) {
        let Memory { inputs, x, waypoint, .. } = &mut self.memory;
        let moved = |body: &Point| waypoint.is_none_or(|waypoint| (body - waypoint).norm() > CARRIED);
        if let Some(body) = inputs.body().filter(moved) {
            (*x, *waypoint) = (Some(body), Some(body));
        }
    }

    /// Stands for want of a first pose, inside the constraints if they at least are known.
    fn wait(&mut self, now: f64, time: f64) {
        self.memory.exchange.pass();
        let measured = self.memory.inputs.body().is_some();
        let place = self.memory.x.filter(|_| measured || now - self.memory.born >= DISCOVERY_TIME);
        let here = self.memory.waypoint.or(place);
        self.memory.waypoint = here;
        if here.is_some() && self.regions().count() == self.team.constraints_of(self.robot).count() {
            self.view.update(&self.team, self.robot, &self.memory.inputs, None, time);
            self.steer(now);
        }
    }

    /// Works out this tick's intruder, scene and sets, and any reason to hold that they give.
    fn survey(&mut self, now: f64, time: f64) {
        let Self { team, robot, memory, .. } = self;
        let gossip = memory.exchange.gossip();
        let mark = memory.pairing.as_mut().zip(gossip).and_then(|(pairing, gossip)| {
            let standing = memory.inputs.body().or(memory.waypoint)?;
            pairing.update(team, *robot, &standing, &memory.inputs, gossip, now);
            pairing.mark()
        });
        self.view.update(team, *robot, &memory.inputs, mark, time);

        let listening = team.limits.separation.is_some()
            && now - memory.born <= team.protocol.timeout
            && gossip.is_some_and(|gossip| gossip.unheard(*robot).next().is_some());
        if memory.watchdog.tripped {
            memory.hold.get_or_insert(Hold::Diverged);
        } else if listening {
            memory.hold.get_or_insert(Hold::Listening);
        }
    }

    /// What the last round found wrong stands until the next one.
    fn await_round(&mut self, last_hold: Option<Hold>) {
        let Memory { exchange, hold, .. } = &mut self.memory;
        exchange.pass();
        let stalled = exchange.is_stalled(&self.team.protocol).then_some(Hold::RoundTimeout);
        let found = |hold: &Hold| matches!(hold, Hold::EmptySet | Hold::StepTooLarge | Hold::NotFinite);
        *hold = hold.or(stalled).or(last_hold.filter(found));
    }

    /// Moves the waypoint towards the iterate.
    fn steer(&mut self, now: f64) {
        let Self { team, memory, view, .. } = self;
        memory.under_way |= memory.hold.is_none();
        if memory.hold.is_none()
            && team.protocol.lockstep.is_none()
            && team.limits.are_off()
            && view.discs.is_empty()
        {
            // `step` has just made it feasible, and nothing stands in the way.
            memory.waypoint = memory.x;
        } else {
            self.steer_within_limits(now);
        }
    }

    fn steer_within_limits(&mut self, now: f64) {
        let Self { team, robot, memory, view, .. } = self;
        let Some(here) = memory.waypoint else { return };
        let set = team.optimizer.keep_feasible.then(|| view.feasible_set());
        let mut aim = memory.x.filter(|_| memory.hold.is_none()).unwrap_or(here);
        // The set may have moved on while the robot held, or waited for a round.
        if let Some(set) = set.filter(|_| memory.hold.is_some() || team.protocol.lockstep.is_some()) {
            aim = set.project(&aim).unwrap_or(aim);
        }
        if !team.limits.are_off() || !view.discs.is_empty() {
            let (body, period) = (memory.inputs.body(), (now - memory.ticked).min(team.period()));
            let course = Request { robot: *robot, here, body, aim, set, discs: &view.discs, now, period };
            aim = Some(memory.safety.steer(team, memory.exchange.gossip(), &course))
                .filter(is_plausible)
                .unwrap_or(here);
        }
        // A body that lags behind a waypoint on its way into the constraints has not been carried off.
        memory.under_way |= aim != here && memory.inputs.body().is_some();
        memory.waypoint = Some(aim);
    }

    /// Writes the message for the teammates.
    fn send(&mut self, now: f64, time: f64) {
        if self.team.protocol.gossip
            && let Some(state) = self.state()
        {
            self.memory.exchange.announce(state, now);
        }
        self.memory.exchange.send(&self.team.protocol, now, time);
    }

    fn state(&self) -> Option<RobotState> {
        let Memory { inputs, waypoint, safety, pairing, hold, .. } = &self.memory;
        let waypoint = (*waypoint)?;
        Some(RobotState {
            waypoint,
            body: inputs.body().unwrap_or(waypoint),
            aim: safety.aim().unwrap_or(waypoint),
            speed: safety.speed(),
            mark: pairing.as_ref().and_then(|pairing| pairing.mark()).map(|fix| fix.raw),
            able: matches!(hold, None | Some(Hold::Listening)),
        })
    }
}
