//! One robot's coordinator, with no I/O, clock or thread. `tick.rs` is the place to start reading.

mod clock;
mod config;
mod follower;
mod goal;
mod inputs;
mod obey;
mod operator;
mod optimizer;
mod own_pose;
mod pairing;
mod phase;
mod recording;
mod safety;
mod status;
mod team_time;
#[cfg(test)]
mod tests;
mod tick;
mod view;

use std::sync::Arc;

use crate::exchange::Exchange;
use crate::journal::Event;
use crate::math::geometry::{Point, Pose};
use clock::Clock;
#[cfg(feature = "ros")]
pub(crate) use config::is_ros_name;
pub(crate) use config::{
    Constraint, Heading, Intruders, Region, Rejection, Robot, Role, Source, SourceId, Team, Timeout, World,
    fill_set,
};
use goal::Facing;
use inputs::{Inputs, MotionMonitor};
use operator::Operator;
pub(crate) use operator::{Command, Holder, Order, Orders, Settings, Stamp};
use optimizer::Optimizer;
pub(crate) use optimizer::{OptimizerConfig, Setting};
use pairing::Pairing;
pub(crate) use phase::Hold;
use phase::Phase;
use recording::Journal;
use safety::SafetyFilter;
pub(crate) use safety::{BodyModel, Limits};
use view::View;
#[cfg(any(test, feature = "ros"))]
pub(crate) use {
    follower::{Stop, WaypointFollower},
    inputs::OwnPose,
};

/// One robot's coordinator. [`Scenario::agent`](crate::Scenario::agent) makes one.
///
/// A driver repeats three things, at the scenario's rate:
///
/// 1. It passes on whatever has arrived, with [`handle_pose`](Self::handle_pose) and
///    [`handle_message`](Self::handle_message).
/// 2. It calls [`tick`](Self::tick).
/// 3. It sends [`message`](Self::message) to the teammates, and [`waypoint`](Self::waypoint) to the controller.
///
/// `now` is always in seconds since the scenario began, and never goes back.
pub struct Agent {
    team: Arc<Team>,
    robot: usize,
    clock: Clock,
    inputs: Inputs,
    exchange: Exchange,
    pairing: Option<Box<Pairing>>,
    view: View,
    optimizer: Optimizer,
    safety: Box<SafetyFilter>,
    /// `None` if the robot's pose is not expected to answer its goals.
    monitor: Option<Box<MotionMonitor>>,
    operator: Box<Operator>,
    /// The stamp of the operator's settings that `team` has.
    settings: Stamp,
    phase: Phase,
    waypoint: Option<Point>,
    facing: Facing,
    /// Whether the robot has left its start.
    under_way: bool,
    journal: Option<Box<Journal>>,
}

impl Agent {
    /// How often to call [`Self::leave`], as its notes may be lost.
    pub(crate) const FAREWELLS: usize = 4;

    /// `incarnation` must differ each time the robot starts. `start` overrides the scenario's.
    pub(crate) fn new(team: Arc<Team>, robot: usize, incarnation: u32, start: Option<Point>) -> Self {
        let starts = team.robots.iter().map(|robot| robot.start);
        Self {
            clock: Clock::default(),
            inputs: Inputs::new(&team, robot),
            exchange: Exchange::new(&team.protocol, robot, incarnation, starts),
            pairing: team.world.intruders.as_ref().map(|_| Box::new(Pairing::new(team.robots.len()))),
            view: View::default(),
            optimizer: Optimizer::new(&team.optimizer, start.or(team.robots[robot].start)),
            monitor: Some(Box::default()),
            safety: Box::new(SafetyFilter::with_capacity(4 * team.obstacles_of(robot))),
            operator: Box::new(Operator::new(team.clone(), robot, incarnation)),
            settings: Stamp::default(),
            phase: Phase::Created,
            waypoint: None,
            facing: Facing::default(),
            under_way: false,
            journal: None,
            team,
            robot,
        }
    }

    /// The same robot, restarted. It keeps only its orders, and what its driver has set.
    pub(crate) fn reborn(&self, incarnation: u32) -> Self {
        let mut agent = Self::new(self.team.clone(), self.robot, incarnation, None);
        (*agent.operator, agent.settings) = (self.operator.reborn(incarnation), self.settings);
        agent.optimizer.copy_tuning(&self.optimizer);
        if self.inputs.requires_odom() {
            agent.require_odom();
        }
        if self.exchange.uses_inboxes() {
            agent.use_inboxes();
        }
        agent.set_journal(self.journal.is_some());
        agent
    }

    /// The poses that it listens to: the number to hand them in under, and their topic.
    pub fn topics(&self) -> impl Iterator<Item = (usize, String)> {
        self.inputs().filter_map(|source| Some((source, self.team.topic(source)?)))
    }

    /// The teammates whose messages it wants, by their place in the scenario's list.
    pub fn peers(&self) -> impl Iterator<Item = usize> {
        // Notes ride on the tracker message unless they have inboxes, and every teammate writes notes.
        let everyone = self.team.limits.separation.is_some() && !self.exchange.uses_inboxes();
        let teammates = (0..if everyone { self.team.robots.len() } else { 0 }).filter(|it| *it != self.robot);
        teammates.chain(self.exchange.peers().iter().filter(move |_| !everyone).map(|peer| peer.robot))
    }

    /// For a driver that delivers each of the [`notes`](Self::notes) to its one reader, which saves most of the air time.
    pub(crate) fn use_inboxes(&mut self) {
        self.exchange.use_inboxes();
    }

    /// The messages for single teammates that the last tick left, each with its teammate.
    pub(crate) fn notes(&self) -> impl Iterator<Item = (usize, &[u8])> {
        self.exchange.notes()
    }

    /// Leaves notes that say that the robot is shutting down, so that the rest need not wait for it.
    pub(crate) fn leave(&mut self) {
        self.exchange.leave(&self.team.protocol, self.clock.last_tick);
    }

    /// Takes a pose from one of its [`topics`](Self::topics). One that cannot be trusted is counted and ignored.
    pub fn handle_pose(&mut self, source: usize, pose: &Pose, now: f64) {
        self.record(|| Event::pose(source, pose, now));
        self.inputs.handle_pose(&self.team.world, source, pose, self.waypoint, now);
    }

    /// Takes a message from one of its [`peers`](Self::peers). One that cannot be used is counted and dropped.
    pub fn handle_message(&mut self, from: usize, bytes: &[u8], now: f64) {
        self.record(|| Event::Message { from, bytes: bytes.to_vec(), now });
        let Some(heard) = self.exchange.receive(&self.team.protocol, from, bytes, now) else { return };
        if let Some(time) = heard.time {
            self.clock.handle_team_time(from, time, now);
        }
        self.operator.handle_field(heard.orders);
        if !heard.orders.is_empty() {
            self.apply_settings();
        }
    }

    /// The message that the last tick left for the teammates.
    pub fn message(&self) -> &[u8] {
        self.exchange.message()
    }

    /// Where the robot should go; `None` until it knows where it is.
    pub fn waypoint(&self) -> Option<Point> {
        self.waypoint
    }

    /// Takes all the intruders that a detector sees at one moment. As in a pose, `stamp` only identifies them.
    pub(crate) fn handle_detections(
        &mut self,
        source: SourceId,
        stamp: i64,
        frame: &str,
        positions: &[Point],
        now: f64,
    ) {
        self.record(|| Event::Detections {
            source,
            stamp,
            frame: frame.into(),
            positions: positions.into(),
            now,
        });
        let here = self.inputs.body().or(self.waypoint);
        if let (Some(input), Some(pairing)) = (self.inputs.subscribed_mut(source), &mut self.pairing) {
            pairing.tracks.handle_detections(&self.team.world, input, frame, positions, here, now);
        }
    }

    /// A latched source has lost its publisher, so its last pose can now go stale.
    pub(crate) fn handle_publisher_gone(&mut self, source: SourceId, now: f64) {
        self.record(|| Event::PublisherGone { source, now });
        if let Some(input) = self.inputs.subscribed_mut(source) {
            input.unlatch(now);
        }
    }

    /// Everything that can be tuned, with its present value.
    pub(crate) fn settings(&self) -> Vec<(&'static str, Setting)> {
        self.optimizer.settings()
    }

    /// Changes some of the [`settings`](Self::settings) together, or says why not and changes nothing.
    pub(crate) fn tune(&mut self, changes: &[(&str, Setting)]) -> Result<(), String> {
        self.optimizer.tune(changes)?;
        for (name, value) in changes {
            self.record(|| Event::Tune { name: (*name).into(), value: value.number() });
        }
        Ok(())
    }

    /// Makes the robot wait for its own pose, though the scenario gives it a `start`. Call it before the first tick.
    pub(crate) fn require_odom(&mut self) {
        self.inputs.require_odom();
    }

    /// Makes scripted motions run on the time that teammates report, so that a robot that restarts does not rewind
    /// them. Call it before the first tick.
    pub(crate) fn follow_team_time(&mut self) {
        self.clock.follow_team();
    }

    /// The sources that it reads from topics.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = SourceId> {
        self.inputs.subscribed().iter().map(|input| input.source)
    }

    pub(crate) fn team(&self) -> &Arc<Team> {
        &self.team
    }

    pub(crate) fn robot(&self) -> usize {
        self.robot
    }
}
