//! One robot's coordinator, with no I/O, clock or thread.

mod config;
mod inputs;
pub(crate) mod journal;
mod optimizer;
mod pairing;
mod safety;
mod status;
mod step;
#[cfg(test)]
mod tests;
mod tick;
mod tuning;
mod view;
mod watchdog;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::exchange::{Exchange, Share};
use crate::math::geometry::{Point, Pose};
use crate::method::{Drift, Method};
use crate::problem::Costs;
pub(crate) use config::{
    Constraint, Intruders, Region, Rejection, Robot, Role, Source, SourceId, Team, Timeout, World, fill_set,
    is_ros_name,
};
use inputs::Inputs;
use journal::{Event, Journal};
pub(crate) use optimizer::OptimizerConfig;
use pairing::Pairing;
pub(crate) use safety::Limits;
use safety::SafetyFilter;
pub(crate) use status::Hold;
pub(crate) use tuning::Setting;
use view::View;
use watchdog::Watchdog;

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
    /// The team's, with this robot's tuning.
    costs: Costs,
    method: Method,
    memory: Memory,
    view: View,
    journal: Option<Box<Journal>>,
}

/// All that one tick leaves for the next.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Memory {
    inputs: Inputs,
    exchange: Exchange,
    pairing: Option<Box<Pairing>>,
    safety: Box<SafetyFilter>,
    drift: Drift,
    watchdog: Watchdog,
    /// The method's iterate. The waypoint follows it as closely as safety allows.
    x: Option<Point>,
    waypoint: Option<Point>,
    estimate: Option<Share>,
    hold: Option<Hold>,
    /// Whether it has left its start.
    under_way: bool,
    ticks: u64,
    /// The times of the first tick and the last.
    born: f64,
    ticked: f64,
    /// How far scenario time is ahead of `now`, if the robot takes that from its teammates.
    time_offset: Option<f64>,
    tuned: Vec<(String, Setting)>,
}

/// A teammate's time must be this many seconds ahead to be adopted.
const TIME_TOLERANCE: f64 = 0.1;

impl Agent {
    /// `incarnation` must differ between a robot's lives. `start` overrides the scenario's.
    pub(crate) fn new(team: Arc<Team>, robot: usize, incarnation: u32, start: Option<Point>) -> Self {
        let memory = Memory {
            inputs: Inputs::new(&team, robot),
            exchange: Exchange::new(
                &team.protocol,
                robot,
                incarnation,
                team.robots.iter().map(|robot| robot.start),
            ),
            pairing: team.world.intruders.as_ref().map(|_| Box::new(Pairing::new(team.robots.len()))),
            safety: Box::default(),
            drift: Drift::default(),
            watchdog: Watchdog::default(),
            x: start.or(team.robots[robot].start),
            waypoint: None,
            estimate: None,
            hold: None,
            under_way: false,
            ticks: 0,
            born: 0.0,
            ticked: 0.0,
            time_offset: None,
            tuned: Vec::new(),
        };
        let (costs, method) = (team.optimizer.costs.clone(), team.optimizer.method.clone());
        Self { team, robot, costs, method, memory, view: View::default(), journal: None }
    }

    /// The poses that it listens to: the number to hand them in under, and their topic.
    pub fn topics(&self) -> impl Iterator<Item = (usize, String)> {
        self.inputs().filter_map(|source| Some((source, self.team.topic(source)?)))
    }

    /// The teammates whose messages it wants, by their place in the scenario's list.
    pub fn peers(&self) -> impl Iterator<Item = usize> {
        self.memory.exchange.peers().iter().map(|peer| peer.robot)
    }

    /// Takes a pose from one of its [`topics`](Self::topics). One that cannot be trusted is counted and ignored.
    pub fn handle_pose(&mut self, source: usize, pose: &Pose, now: f64) {
        self.record(move || Event::pose(source, pose, now));
        if let Some(input) = self.memory.inputs.heard_mut(source) {
            input.handle_pose(&self.team, pose, now);
        }
    }

    /// Takes a message from one of its [`peers`](Self::peers). One that cannot be used is counted and dropped.
    pub fn handle_message(&mut self, from: usize, bytes: &[u8], now: f64) {
        self.record(move || Event::Message { from, bytes: bytes.to_vec(), now });
        let time = self.memory.exchange.receive(&self.team.protocol, from, bytes, now);
        if let (Some(offset), Some(time)) = (&mut self.memory.time_offset, time)
            // After some weeks, rounding alone would pass the tolerance, and time would ratchet forward.
            && f64::from(time.next_down()) > now + *offset + TIME_TOLERANCE
        {
            *offset = f64::from(time) - now;
        }
    }

    /// The message that the last tick left for the teammates.
    pub fn message(&self) -> &[u8] {
        self.memory.exchange.message()
    }

    /// Where the robot should go; `None` until it knows where it is.
    pub fn waypoint(&self) -> Option<Point> {
        self.memory.waypoint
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
            frame: frame.to_owned(),
            positions: positions.to_vec(),
            now,
        });
        if let (Some(input), Some(pairing)) = (self.memory.inputs.heard_mut(source), &mut self.memory.pairing)
        {
            pairing.handle_detections(&self.team, input, frame, positions, now);
        }
    }

    /// Hears that a latched source has lost its publisher, so that its last pose will go stale.
    pub(crate) fn handle_publisher_gone(&mut self, source: SourceId, now: f64) {
        self.record(|| Event::PublisherGone { source, now });
        if let Some(input) = self.memory.inputs.heard_mut(source) {
            input.unlatch(now);
        }
    }

    /// For a robot that does not know when the scenario began: scripted motions then run on the latest time that a
    /// teammate reports, so that one that restarts does not rewind them. Call it before anything else.
    pub(crate) fn follow_team_time(&mut self) {
        self.memory.time_offset = Some(0.0);
    }

    /// The sources that it reads from topics.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = SourceId> {
        self.memory.inputs.heard().iter().map(|input| input.source)
    }

    pub(crate) fn team(&self) -> &Arc<Team> {
        &self.team
    }

    pub(crate) fn robot(&self) -> usize {
        self.robot
    }
}
