//! `cordon world`: publishes the scenario's scripted poses, and simulates its robots.

use std::collections::HashSet;
use std::sync::Arc;

use r2r::geometry_msgs::msg::{Twist, TwistStamped};
use r2r::{Node, WrappedTypesupport};

use super::RosError;
use super::publisher::PosePublisher;
use super::runtime::{Now, Runtime, Task};
use super::subscriber::{RawMessage, Subscriber};
use crate::agent::{Role, Team};
use crate::math::control::Velocity;
use crate::math::geometry::{Point, flattened, is_plausible};
use crate::messages::cdr::{self, CdrError, Kind};
use crate::scenario::Scenario;
use crate::sim::{self, Body, Feed, Reading, Script};

/// The least rate of odometry, in Hz.
const MIN_RATE: f64 = 20.0;
/// Like a real base, a body stops after this many seconds without a command.
const COMMAND_TIMEOUT: f64 = 0.5;
const DEPTH: usize = 10;
const TWIST: &str = "geometry_msgs/msg/Twist";
const TWIST_STAMPED: &str = "geometry_msgs/msg/TwistStamped";

/// Runs the world until a signal arrives.
pub(crate) fn run(words: &[String]) -> Result<(), RosError> {
    let mut runtime = Runtime::start("world", words)?;
    let (scenario, epoch) = (runtime.scenario()?, runtime.epoch()?);
    let team = &scenario.team;
    let mut robots = Vec::new();
    if runtime.parameters.flag("bodies", false, "Also simulate each robot that has a start.")? {
        for (index, robot) in team.robots.iter().enumerate() {
            robots.extend(robot.start.map(|start| Robot::new(&mut runtime, team, index, start)).transpose()?);
        }
    }
    let mut world = World {
        team: Arc::clone(team),
        script: Script::new(&scenario, 0),
        truth: sim::initial_truth(team),
        publishers: publishers(&mut runtime, &scenario)?,
        robots,
        last_tick: None,
    };
    runtime.run(&mut world, team.rate.max(MIN_RATE), epoch).map(drop)
}

/// A publisher for each source that the script plays. Other topics are left to their real publishers.
fn publishers(runtime: &mut Runtime, scenario: &Scenario) -> Result<Vec<Option<PosePublisher>>, RosError> {
    let (team, mut taken) = (&scenario.team, HashSet::new());
    let listed = team.world.intruders.as_ref().is_some_and(|intruders| !intruders.list.is_empty());
    let publisher = |id: usize| {
        let source = &team.world.sources[id];
        let kind = match source.role {
            Role::Detections => listed.then_some(Kind::PoseArray),
            _ => source.motion.as_ref().map(|_| Kind::PoseStamped),
        };
        let played = team.world.is_subscribed(id);
        let wanted = kind
            .zip(team.topic(id))
            .filter(|(_, topic)| played && taken.insert((topic.clone(), &source.tf_frame)));
        wanted.map(|(kind, topic)| PosePublisher::new(runtime, &topic, source, kind, DEPTH)).transpose()
    };
    (0..team.world.sources.len()).map(publisher).collect()
}

struct World {
    team: Arc<Team>,
    script: Script,
    truth: sim::GroundTruth,
    /// By source.
    publishers: Vec<Option<PosePublisher>>,
    robots: Vec<Robot>,
    last_tick: Option<f64>,
}

impl Task for World {
    fn receive(&mut self, now: Now) -> bool {
        for robot in &mut self.robots {
            robot
                .commands
                .receive(|message| velocity(&message).map(|it| robot.command = Some((it, now.time))));
        }
        false
    }

    fn tick(&mut self, now: Now) {
        // A script, unlike a bag, cannot fail.
        let _ = self.script.advance(now.time, &mut self.truth, |reading| match reading {
            Reading::Pose { source, pose, .. } => {
                self.publishers[source].iter().for_each(|publisher| publisher.publish(now.stamp, &pose));
            }
            Reading::Detections { source, frame, positions, .. } => {
                if let Some(PosePublisher::Topic(publisher, _)) = &self.publishers[source] {
                    publisher.publish(&cdr::encode_detections(now.stamp, frame, positions));
                }
            }
        });
        let elapsed = self.last_tick.replace(now.time).map_or(0.0, |last| now.time - last);
        for robot in &mut self.robots {
            robot.advance(&self.team, elapsed.min(COMMAND_TIMEOUT), now);
        }
    }

    fn poll(&mut self, node: &mut Node, _now: Now) {
        for robot in &mut self.robots {
            robot.commands.poll(node);
        }
    }

    fn reset(&mut self, _now: Now) {
        self.last_tick = None;
        for robot in &mut self.robots {
            (robot.body, robot.command) = (Body::new(robot.start), None);
        }
    }
}

/// A simulated robot with its `cmd_vel` and `odom`.
struct Robot {
    index: usize,
    start: Point,
    body: Body,
    commands: Subscriber,
    /// The last command, and when it arrived.
    command: Option<(Velocity, f64)>,
    odom: PosePublisher,
}

impl Robot {
    fn new(runtime: &mut Runtime, team: &Team, index: usize, start: Point) -> Result<Self, RosError> {
        let commands =
            Subscriber::new(&runtime.names, &team.robot_topic(index, "cmd_vel"), &[TWIST, TWIST_STAMPED])?;
        let id = team.robots[index].odom;
        let topic = team.topic(id).unwrap_or_default();
        let odom = PosePublisher::new(runtime, &topic, &team.world.sources[id], Kind::Odometry, DEPTH)?;
        Ok(Self { index, start, body: Body::new(start), commands, command: None, odom })
    }

    fn advance(&mut self, team: &Team, elapsed: f64, now: Now) {
        if let Some((velocity, _)) = self.command.filter(|(_, then)| now.time - then <= COMMAND_TIMEOUT) {
            self.body.advance(&velocity, elapsed);
            self.body.position = flattened(&self.body.position, team.world.dimension);
        }
        let source = &team.world.sources[team.robots[self.index].odom];
        let mut pose = source.report(&self.body.position, &team.world.frame);
        pose.orientation = Some(source.orientation(self.body.yaw));
        self.odom.publish(now.stamp, &pose);
    }
}

/// A command that is not finite stops the body, which could not otherwise recover from it.
fn velocity(message: &RawMessage) -> Result<Velocity, CdrError> {
    let twist = match message.type_name {
        TWIST => Twist::from_serialized_bytes(message.bytes),
        _ => TwistStamped::from_serialized_bytes(message.bytes).map(|stamped| stamped.twist),
    };
    let Twist { linear, angular } = twist.map_err(|error| CdrError::Malformed(error.to_string()))?;
    let velocity = Velocity { linear: Point::new(linear.x, linear.y, linear.z), turn: angular.z };
    let finite = is_plausible(&velocity.linear) && velocity.turn.is_finite();
    Ok(if finite { velocity } else { Velocity::default() })
}
