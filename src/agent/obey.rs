//! How an agent takes the operator's commands, and what they do to its tick.

use std::sync::Arc;

use super::clock::Time;
use super::inputs::OwnPose;
use super::operator::{Command, Order, Orders, Stamp};
use super::tick::CARRIED;
use super::{Agent, Hold, Limits};
use crate::journal::Event;
use crate::math::geometry::{Point, capped};

/// Metres per second squared at which a waypoint gathers speed after a hold.
const RESUME_ACCELERATION: f64 = 1.0;
/// Metres that a held robot without a leash may be pushed before it counts as carried.
const SLACK: f64 = 1.0;

impl Agent {
    /// Takes an operator's command, or says why not and changes nothing.
    pub(crate) fn handle_command(&mut self, bytes: &[u8]) -> Result<(), String> {
        self.record(|| Event::Command { bytes: bytes.to_vec() });
        self.operator.handle_command(bytes).map(|()| self.apply_settings())
    }

    pub(crate) fn handle_heartbeat(&mut self, now: f64) {
        self.record(|| Event::Heartbeat { now });
        self.operator.handle_heartbeat(now);
    }

    /// Begins or ends the robot's own hold. `date` is in milliseconds since 1970.
    pub(crate) fn hold_itself(&mut self, held: bool, date: u64) {
        self.record(|| Event::OwnHold { held, date });
        self.operator.hold_itself(held, date);
    }

    /// Makes the robot stand until it has heard its neighbours' orders, in case it was held before it restarted. Call
    /// it before the first tick.
    pub(crate) fn catch_up_on_orders(&mut self) {
        self.operator.catch_up();
    }

    /// When the operator held this robot, if that still stands.
    pub(crate) fn held_since(&self) -> Option<Stamp> {
        self.orders().held_since(self.robot)
    }

    /// Takes up the hold that [`Self::held_since`] gave before a restart. A later `resume` ends it.
    pub(crate) fn restore_hold(&mut self, since: Stamp) {
        // If the stamp is damaged, the earliest there is holds the robot until a teammate knows better.
        for stamp in [Stamp { count: 1, author: 0 }, since] {
            let mut orders = Orders::default();
            orders.write(Order::Hold(Some(self.robot)), stamp);
            let (fingerprint, incarnations) = (self.team.protocol.fingerprint, vec![self.incarnation()]);
            let _ = self.handle_command(&Command { fingerprint, incarnations, orders }.encode());
        }
    }

    pub(crate) fn orders(&self) -> &Orders {
        self.operator.orders()
    }

    pub(crate) fn incarnation(&self) -> u32 {
        self.exchange.incarnation()
    }

    /// Makes the team's weights and speed limit those of the orders, if they have changed.
    pub(super) fn apply_settings(&mut self) {
        let stamp = self.orders().settings_stamp();
        if stamp != self.settings
            && let Ok(team) = self.orders().settings().apply(&self.operator.team)
        {
            self.optimizer.adopt_costs(&team.optimizer.costs);
            // A body would keep its speed until it had caught up with a waypoint that is far ahead.
            if let (Some(waypoint), Some(body), Some(leash)) =
                (self.waypoint, self.fresh_body(), team.limits.leash)
            {
                self.waypoint = Some(body + capped(&(waypoint - body), leash));
            }
            (self.team, self.settings) = (Arc::new(team), stamp);
        }
    }

    /// Carries out the orders. Gives the reason if the robot must stand.
    pub(super) fn obey(&mut self, time: &Time) -> Option<Hold> {
        let held = self.operator.update(self.exchange.peers(), time.since_first_tick, time.now);
        for robot in self.operator.orders().retired() {
            self.exchange.retire(&self.team.protocol, robot, time.now);
        }
        match (std::mem::replace(&mut self.operator.was_held, held.is_some()), held.is_some()) {
            (false, true) => self.stop_here(),
            (true, true) if self.has_been_carried() => self.stop_here(),
            (true, false) => self.operator.resumed = Some(time.now - time.step),
            _ => {}
        }
        held.or(self.operator.is_catching_up().then_some(Hold::CatchingUp))
    }

    fn fresh_body(&self) -> Option<Point> {
        self.inputs.body().filter(|_| self.inputs.odom().fresh)
    }

    fn stop_here(&mut self) {
        self.waypoint = self.waypoint.map(|waypoint| self.fresh_body().unwrap_or(waypoint));
        self.waypoint.into_iter().for_each(|waypoint| self.optimizer.restart(waypoint));
    }

    /// A waypoint that followed noise or a gust would walk a held robot away, so it follows only a large move.
    fn has_been_carried(&self) -> bool {
        let reach =
            if self.under_way { self.team.limits.leash.unwrap_or(SLACK).max(CARRIED) } else { CARRIED };
        let is_far = |((pose, scatter), waypoint): ((OwnPose, f64), Point)| {
            (pose.position - waypoint).norm() > reach + scatter
        };
        self.inputs.odom().own_pose().zip(self.waypoint).is_some_and(is_far)
    }

    /// The limits of this tick.
    pub(super) fn limits(&self, now: f64) -> Limits {
        let ramp = self.operator.resumed.map(|resumed| RESUME_ACCELERATION * (now - resumed));
        let max_speed = self.team.limits.max_speed.into_iter().chain(ramp).reduce(f64::min);
        Limits { max_speed, ..self.team.limits }
    }
}
