//! One tick: inputs, exchange, method, safety, output.

use super::clock::Time;
use super::safety::Request;
use super::{Agent, Hold, Phase};
use crate::exchange::{Borders, RobotState};
use crate::math::geometry::{Point, is_plausible};

/// A robot that lacks its inputs waits this many seconds before it offers its `start` as a waypoint. It may have been
/// restarted elsewhere, with its odometry still to be discovered.
const DISCOVERY_TIME: f64 = 2.0;
/// A robot that is found this many metres from its first waypoint has been carried there. Less is drift.
pub(super) const CARRIED: f64 = 0.5;

impl Agent {
    /// Takes one step with what has arrived. It never waits, and allocates nothing in steady state.
    pub fn tick(&mut self, now: f64) {
        let time = self.clock.tick(now, self.team.period());
        let lacking = self.inputs.update(&self.team, self.waypoint.or(self.optimizer.iterate), &time);
        self.follow_jump();
        self.exchange.mix(&self.team.protocol, self.clock.first_tick, now);
        let ordered = self.obey(&time);
        self.find_start(lacking, &time);
        let has_constraints = self.update_view(lacking, &time);
        self.phase = match (ordered, lacking) {
            (Some(hold), _) if hold.is_ordered() => self.stand_aside(hold, lacking),
            (_, Some(Hold::NoPose(source))) => self.wait_for(source),
            (catching_up, stale) => self.step(stale.or(catching_up)),
        };
        if ordered.is_some() {
            self.safety.measure_lead(self.waypoint, self.inputs.body(), &self.team.limits, time.step);
        } else if has_constraints {
            self.move_waypoint(&time);
        }
        self.supervise(&time);
        self.turn_goal();
        self.send(&time);
    }

    /// Until the robot is under way, it starts from its measured position, or else from the scenario's.
    fn find_start(&mut self, lacking: Option<Hold>, time: &Time) {
        if self.under_way || self.inputs.awaits_odom() {
            return;
        }
        let held = self.operator.was_held;
        let carried = |body: &Point| self.waypoint.is_none_or(|it| !held && (body - it).norm() > CARRIED);
        if let Some(body) = self.inputs.body().filter(carried) {
            (self.optimizer.iterate, self.waypoint) = (Some(body), Some(body));
        }
        if !matches!(lacking, Some(Hold::NoPose(_))) || time.since_first_tick >= DISCOVERY_TIME {
            self.waypoint = self.waypoint.or(self.optimizer.iterate);
        }
    }

    /// Chooses this tick's intruder, and builds the scene and the sets. False while a constraint is unknown.
    fn update_view(&mut self, lacking: Option<Hold>, time: &Time) -> bool {
        let waiting = matches!(lacking, Some(Hold::NoPose(_)));
        let Some(position) = self.inputs.body().or(self.waypoint) else { return false };
        if waiting && self.regions().count() < self.team.constraints_of(self.robot).count() {
            return false;
        }
        let Self { team, robot, inputs, .. } = self;
        let pairing = self.pairing.as_mut().zip(self.exchange.gossip()).filter(|_| !waiting);
        let mark = pairing.and_then(|(pairing, gossip)| {
            pairing.update(team, *robot, &position, inputs, gossip, time.now);
            pairing.mark()
        });
        self.view.update(team, *robot, inputs, mark, time.scenario);
        true
    }

    fn wait_for(&mut self, source: usize) -> Phase {
        self.exchange.offer(None);
        Phase::Waiting(source)
    }

    /// Leaves the average to the teammates, if the method allows that.
    fn stand_aside(&mut self, hold: Hold, lacking: Option<Hold>) -> Phase {
        match lacking {
            _ if self.exchange.withdraw() => self.optimizer.estimate = None,
            Some(Hold::NoPose(_)) => self.exchange.offer(None),
            _ => drop(self.step(Some(hold))),
        }
        Phase::Holding(hold)
    }

    /// Runs the method. A robot that holds keeps its iterate, and still updates its estimates.
    fn step(&mut self, stale: Option<Hold>) -> Phase {
        let diverged = self.optimizer.has_diverged().then_some(Hold::Diverged);
        let hold =
            stale.or(diverged).or(self.exchange.borders().and_then(Borders::obstruction).map(Hold::from));
        let (estimate, hold) = match self.exchange.round() {
            Some(round) => self.optimizer.step(self.robot, &self.view, &round, hold),
            None => {
                let timeout = self.exchange.is_stalled(&self.team.protocol).then_some(Hold::RoundTimeout);
                (None, hold.or(timeout).or(self.phase.hold().filter(|hold| hold.is_from_step())))
            }
        };
        self.exchange.offer(estimate);
        hold.map_or(Phase::Tracking, Phase::Holding)
    }

    /// Moves the waypoint towards the iterate, within the safety limits.
    fn move_waypoint(&mut self, time: &Time) {
        let limits = self.limits(time.now);
        let Self { team, view, .. } = self;
        let Some(here) = self.waypoint else { return };
        let (tracking, body) = (self.phase == Phase::Tracking, self.inputs.body());
        let set = team.optimizer.keep_feasible.then(|| view.feasible_set());
        let mut aim = self.optimizer.iterate.filter(|_| tracking).unwrap_or(here);
        // The set may have moved while the robot held, or waited for a round.
        if let Some(set) = set.filter(|_| !tracking || team.protocol.lockstep.is_some()) {
            aim = set.project(&aim).unwrap_or(aim);
        }
        if !limits.are_off() || !view.keep_outs.is_empty() {
            let borders = self.exchange.borders();
            let next = self.safety.steer(&Request {
                robot: self.robot,
                dimension: team.world.dimension,
                limits: &limits,
                here,
                body,
                aim,
                holding: !tracking,
                set,
                keep_outs: &view.keep_outs,
                borders,
                must_stand: borders.is_some_and(|borders| borders.must_stand(&team.protocol)),
                now: time.now,
                period: time.step,
            });
            aim = if is_plausible(&next) { next } else { here };
        }
        // A body that lags behind a waypoint on its way into the constraints has not been carried off.
        self.under_way |= tracking || (aim != here && body.is_some());
        self.waypoint = Some(aim);
    }

    /// Writes the message for the teammates.
    fn send(&mut self, time: &Time) {
        if let Some(waypoint) = self.waypoint.filter(|_| self.team.protocol.gossip) {
            let holding = self.phase != Phase::Tracking;
            let intent = self.safety.intent(&self.team.limits, waypoint, self.inputs.body(), holding);
            let state = RobotState {
                body: intent.footprint.from,
                mark: self.pairing.as_ref().and_then(|pairing| pairing.mark()).map(|mark| mark.measured),
                able: matches!(self.phase, Phase::Tracking | Phase::Holding(Hold::Listening(_))),
                ..RobotState::standing(waypoint)
            };
            self.exchange.announce(state, intent, time.now);
        }
        let orders = self.operator.poll_field(self.clock.ticks);
        self.exchange.send(&self.team.protocol, orders, time.now, time.announced);
    }
}
