//! One tick: sense, mix, step, steer, send.

use super::safety::Course;
use super::watchdog::Watchdog;
use super::{Agent, Hold, Memory};
use crate::exchange::{Beacon, Round, Share};
use crate::geometry::{Point, is_plausible};
use crate::method::{Proposal, Risk, Task};

/// For this many seconds a robot that lacks its inputs does not offer its `start` as a waypoint. It may have been
/// restarted elsewhere, with its odometry still to be discovered.
const DISCOVERY_TIME: f64 = 2.0;
/// Before it is under way, a robot found this far from its waypoint has been put there. Any less is drift to resist.
const CARRIED: f64 = 0.5;

impl Agent {
    /// Takes one step with what has arrived. It never waits, and allocates nothing in steady state.
    pub fn tick(&mut self, now: f64) {
        let memory = &mut self.memory;
        if memory.ticks == 0 {
            (memory.born, memory.ticked) = (now, now - self.team.period());
        }
        let time = now + memory.time_offset.unwrap_or(0.0);
        memory.hold = memory.senses.update(&self.team, memory.ticks == 0, now, time);
        let round = memory.exchange.mix(&self.team.rules, memory.born, now);
        let body = self.locate();

        let share = match (self.memory.x, self.memory.hold) {
            (Some(x), None | Some(Hold::Stale(_))) => {
                let here = self.memory.waypoint.unwrap_or(x);
                self.survey(body.unwrap_or(here), now, time);
                let share = round.and_then(|round| self.step(x, &round));
                self.steer(here, body, now);
                share
            }
            (x, _) => {
                self.wait(
                    x.filter(|_| body.is_some() || now - self.memory.born >= DISCOVERY_TIME),
                    body,
                    now,
                    time,
                );
                None
            }
        };
        let beacon = if self.team.rules.roster { self.beacon(body) } else { None };
        self.memory.exchange.send(&self.team.rules, share, beacon, now, time);
        (self.memory.ticks, self.memory.ticked) = (self.memory.ticks + 1, now);
    }

    /// The measured position, if there is one. Until the robot has moved, that is also where it starts from.
    #[inline]
    fn locate(&mut self) -> Option<Point> {
        let body = self.memory.senses.body();
        let moved =
            |body: Point| self.memory.waypoint.is_none_or(|waypoint| (body - waypoint).norm() > CARRIED);
        if !self.memory.under_way && body.is_some_and(moved) {
            (self.memory.x, self.memory.waypoint) = (body, body);
        }
        body
    }

    /// Stands at `place` for want of a first pose, inside the constraints if they at least are known.
    fn wait(&mut self, place: Option<Point>, body: Option<Point>, now: f64, time: f64) {
        let here = self.memory.waypoint.or(place);
        self.memory.waypoint = here;
        let known = self.regions().count() == self.team.constraints_of(self.robot).count();
        if let Some(here) = here.filter(|_| known) {
            self.view.update(&self.team, self.robot, &self.memory.senses, None, time);
            self.steer(here, body, now);
            self.memory.under_way |= body.is_some() && self.memory.waypoint != Some(here);
        }
    }

    /// Works out this tick's intruder, scene and sets, and any reason to hold that they give.
    #[inline]
    fn survey(&mut self, standing: Point, now: f64, time: f64) {
        let Self { team, robot, memory, .. } = self;
        let roster = memory.exchange.roster();
        let mark = memory.pairing.as_mut().zip(roster).and_then(|(pairing, roster)| {
            pairing.update(team, *robot, &standing, &memory.senses, roster, now);
            pairing.mark()
        });
        self.view.update(team, *robot, &memory.senses, mark, time);

        let listening = team.limits.separation.is_some()
            && now - memory.born <= team.rules.timeout
            && roster.is_some_and(|roster| roster.unheard(*robot).next().is_some());
        if memory.watchdog.tripped {
            memory.hold.get_or_insert(Hold::Diverged);
        } else if listening {
            memory.hold.get_or_insert(Hold::Listening);
        }
    }

    /// Moves the iterate, unless the robot holds, and gives what the neighbours are to hear.
    #[inline]
    fn step(&mut self, x: Point, round: &Round) -> Option<Share> {
        let Self { team, robot, costs, method, memory, view, .. } = self;
        let next = team.lookahead.then(|| view.next_scene(*robot, team.period()));
        let task = Task {
            costs,
            scene: view.scene(*robot),
            next,
            set: view.aiming_set(),
            caution: memory.watchdog.caution(),
        };
        let estimate = method.estimate(&x, round, &task);
        memory.estimate = Some(estimate).filter(Share::is_sendable);
        let outcome = match memory.hold {
            Some(hold) => Err(hold),
            None if memory.estimate.is_none() => Err(Hold::NotFinite),
            None => {
                let proposal = method.advance(&x, &estimate, round, &task, &mut memory.drift);
                vet(proposal, &x, &mut memory.watchdog, method.is_automatic())
            }
        };
        memory.hold = outcome.err();
        let mut moved = outcome.unwrap_or(x);
        if team.keep_feasible {
            moved = view.feasible_set().project(&moved).unwrap_or(moved);
        }
        memory.x = Some(moved);
        memory.estimate.map(|estimate| method.share(estimate, &moved))
    }

    /// Moves the waypoint towards the iterate, within every limit.
    #[inline]
    fn steer(&mut self, here: Point, body: Option<Point>, now: f64) {
        let Self { team, robot, memory, view, .. } = self;
        if memory.hold.is_none() && memory.exchange.is_stalled(&team.rules) {
            memory.hold = Some(Hold::OutOfStep);
        }
        memory.under_way |= memory.hold.is_none();
        let set = team.keep_feasible.then(|| view.feasible_set());
        let mut aim = memory.x.filter(|_| memory.hold.is_none()).unwrap_or(here);
        // `step` has already done this for an iterate of this tick.
        if let Some(set) = set.filter(|_| memory.hold.is_some() || team.rules.in_step.is_some()) {
            aim = set.project(&aim).unwrap_or(aim);
        }
        if !team.limits.are_off() || !view.discs.is_empty() {
            let period = (now - memory.ticked).min(team.period());
            let course = Course { robot: *robot, here, body, aim, set, discs: &view.discs, now, period };
            aim = Some(memory.pilot.steer(team, memory.exchange.roster(), &course))
                .filter(is_plausible)
                .unwrap_or(here);
        }
        memory.waypoint = Some(aim);
    }

    fn beacon(&self, body: Option<Point>) -> Option<Beacon> {
        let Memory { waypoint, pilot, pairing, hold, .. } = &self.memory;
        let waypoint = (*waypoint)?;
        Some(Beacon {
            waypoint,
            body: body.unwrap_or(waypoint),
            aim: pilot.aim().unwrap_or(waypoint),
            speed: pilot.speed(),
            mark: pairing.as_ref().and_then(|pairing| pairing.mark()).map(|fix| fix.raw),
            able: matches!(hold, None | Some(Hold::Listening)),
        })
    }
}

/// Lets through only a proposal that makes sense.
#[inline]
fn vet(
    proposal: Option<Proposal>,
    from: &Point,
    watchdog: &mut Watchdog,
    automatic: bool,
) -> Result<Point, Hold> {
    let Proposal { x, risk } = proposal.ok_or(Hold::EmptySet)?;
    match risk {
        Risk::Certain => return Err(Hold::StepTooLarge),
        _ if !is_plausible(&x) => return Err(Hold::NotFinite),
        // A step that has always been within the bound needs no watching.
        Risk::None if !automatic && !watchdog.is_awake() => {}
        _ => watchdog.watch(&(x - from), risk == Risk::Possible, automatic),
    }
    if watchdog.tripped { Err(Hold::Diverged) } else { Ok(x) }
}
