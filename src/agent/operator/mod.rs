//! The operator's commands, and the dead man's switch.

mod command;
mod orders;
mod replica;
mod settings;

use std::sync::Arc;

use super::config::Team;
use super::phase::Hold;
use crate::exchange::Peer;
use crate::journal::checkpoint;
pub(crate) use command::Command;
pub(crate) use orders::{Holder, Order, Orders, Stamp};
use replica::Replica;
pub(crate) use settings::Settings;

/// One robot's side of the operator's commands.
#[derive(Clone)]
pub(super) struct Operator {
    /// The team as the scenario has it, without the operator's settings.
    pub(super) team: Arc<Team>,
    robot: usize,
    incarnation: u32,
    replica: Replica,
    /// The robot may have been held before it started, and has yet to hear.
    catching_up: bool,
    /// When the last heartbeat came.
    heartbeat: Option<f64>,
    /// When a hold last ended. The speed ramps up from then.
    pub(super) resumed: Option<f64>,
    /// Whether it was held at the last tick.
    pub(super) was_held: bool,
}

impl Operator {
    pub(super) fn new(team: Arc<Team>, robot: usize, incarnation: u32) -> Self {
        let replica = Replica::default();
        Self {
            team,
            robot,
            incarnation,
            replica,
            catching_up: false,
            heartbeat: None,
            resumed: None,
            was_held: false,
        }
    }

    /// The same orders, for the robot's next incarnation.
    pub(super) fn reborn(&self, incarnation: u32) -> Self {
        Self { replica: self.replica.clone(), ..Self::new(self.team.clone(), self.robot, incarnation) }
    }

    pub(super) fn orders(&self) -> &Orders {
        self.replica.orders()
    }

    pub(super) fn catch_up(&mut self) {
        self.catching_up = true;
    }

    pub(super) fn handle_command(&mut self, bytes: &[u8]) -> Result<(), String> {
        let command = Command::decode(bytes).ok_or("it is damaged, or is not a command")?;
        if command.fingerprint != self.team.protocol.fingerprint {
            return Err("it is for a team with another scenario".into());
        }
        if !command.incarnations.contains(&self.incarnation) {
            return Err("it was given before its operator had heard this node".into());
        }
        self.replica.merge(&command.orders, &self.team)
    }

    /// Takes the orders in a neighbour's message.
    pub(super) fn handle_field(&mut self, field: &[u8]) {
        let held_itself = self.orders().holds_itself(self.robot);
        let caught_up = self.replica.hear(field, &self.team) && !field.is_empty();
        // A `resume` from before the robot started does not release a robot that starts held.
        if self.catching_up && held_itself {
            self.hold_itself(true, 0);
        }
        self.catching_up &= !caught_up;
    }

    pub(super) fn handle_heartbeat(&mut self, now: f64) {
        self.heartbeat = Some(now);
    }

    /// `date` is in milliseconds.
    pub(super) fn hold_itself(&mut self, held: bool, date: u64) {
        let robot = self.robot;
        if self.orders().holds_itself(robot) != held {
            self.write(date, |orders, stamp| orders.write_own_hold(robot, held, stamp));
        }
    }

    fn write(&mut self, date: u64, write: impl FnOnce(&mut Orders, Stamp)) {
        let mut orders = Orders::default();
        write(&mut orders, Stamp::after(self.orders().latest(), date, self.incarnation));
        // Only a count at its very limit could make this invalid.
        let _ = self.replica.merge(&orders, &self.team);
    }

    /// Why the robot must stand at this tick, if it must.
    pub(super) fn update(&mut self, peers: &[Peer], running_for: f64, now: f64) -> Option<Hold> {
        let robot = self.robot;
        if self.orders().retired().any(|retired| retired == robot) {
            self.write(0, |orders, stamp| orders.write_retired(robot, false, stamp));
        }
        if self.catching_up {
            let neighbours = self.team.protocol.graph.heard_by(robot);
            let is_awaited = |peer: &Peer| {
                neighbours.contains(&peer.robot) && (peer.received.is_none() || peer.has_orders)
            };
            self.catching_up = running_for <= self.team.protocol.timeout && peers.iter().any(is_awaited);
        }
        let is_late = |timeout: f64| self.heartbeat.is_none_or(|heartbeat| now - heartbeat > timeout);
        let held = self.orders().holder(robot).map(Hold::Held);
        held.or(self.team.operator_timeout.is_some_and(is_late).then_some(Hold::NoHeartbeat))
    }

    pub(super) fn is_catching_up(&self) -> bool {
        self.catching_up
    }

    /// The tagged field for this tick's message; empty for none.
    pub(super) fn poll_field(&mut self, tick: u64) -> &[u8] {
        self.replica.poll(tick)
    }

    pub(super) fn save(&self) -> checkpoint::Operator {
        let Self { catching_up, heartbeat, resumed, was_held, .. } = *self;
        checkpoint::Operator { orders: self.orders().encode(), catching_up, heartbeat, resumed, was_held }
    }

    pub(super) fn restore(&mut self, record: &checkpoint::Operator, incarnation: u32) -> Option<()> {
        (self.catching_up, self.heartbeat, self.incarnation) =
            (record.catching_up, record.heartbeat, incarnation);
        (self.resumed, self.was_held) = (record.resumed, record.was_held);
        self.replica.merge(&Orders::decode(&record.orders)?, &self.team).ok()
    }
}
