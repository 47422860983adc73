//! `cordon world`: the scenario's motions on their topics, and bodies for its robots.

use std::collections::HashSet;
use std::sync::Arc;

use r2r::geometry_msgs::msg::{Twist, TwistStamped};
use r2r::{Node, WrappedTypesupport};

use super::RosError;
use super::listener::{Heard, Listener};
use super::outlet::Outlet;
use super::runtime::{Moment, Runtime, Task};
use crate::agent::{Role, Team};
use crate::math::control::Velocity;
use crate::math::geometry::{Point, facing, flattened, is_plausible};
use crate::messages::cdr::{self, CdrError, Kind};
use crate::scenario::Scenario;
use crate::sim::{self, Body, Feed, Reading, Script};

/// A slow team's bodies still need odometry this often, per second.
const LEAST_RATE: f64 = 20.0;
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
        for (robot, start) in
            team.robots.iter().enumerate().filter_map(|(index, it)| Some((index, it.start?)))
        {
            robots.push(Robot::new(&mut runtime, team, robot, start)?);
        }
    }
    let mut world = World {
        team: Arc::clone(team),
        script: Script::new(&scenario, 0),
        places: sim::initial_truth(team),
        outlets: outlets(&mut runtime, &scenario)?,
        robots,
        last_tick: None,
    };
    runtime.run(&mut world, team.rate.max(LEAST_RATE), epoch).map(drop)
}

/// A publisher for each source that the script plays. Any other topic is left to whoever really has it.
fn outlets(runtime: &mut Runtime, scenario: &Scenario) -> Result<Vec<Option<Outlet>>, RosError> {
    let (team, mut taken) = (&scenario.team, HashSet::new());
    let listed = team.world.intruders.as_ref().is_some_and(|intruders| !intruders.list.is_empty());
    let outlet = |id: usize| {
        let source = &team.world.sources[id];
        let kind = match source.role {
            Role::Detections => listed.then_some(Kind::PoseArray),
            _ => source.motion.as_ref().map(|_| Kind::PoseStamped),
        };
        let played = team.world.is_subscribed(id) && source.tf_frame.is_none();
        let wanted = kind.zip(team.topic(id)).filter(|(_, topic)| played && taken.insert(topic.clone()));
        wanted.map(|(kind, topic)| Outlet::new(runtime, &topic, kind, DEPTH)).transpose()
    };
    (0..team.world.sources.len()).map(outlet).collect()
}

struct World {
    team: Arc<Team>,
    script: Script,
    places: sim::GroundTruth,
    /// By source.
    outlets: Vec<Option<Outlet>>,
    robots: Vec<Robot>,
    last_tick: Option<f64>,
}

impl Task for World {
    fn receive(&mut self, now: Moment) -> bool {
        for robot in &mut self.robots {
            robot.commands.receive(|heard| velocity(&heard).map(|it| robot.command = Some((it, now.time))));
        }
        false
    }

    fn tick(&mut self, now: Moment) {
        // A script, unlike a bag, cannot fail.
        let _ = self.script.advance(now.time, &mut self.places, |reading| {
            let (source, message) = match reading {
                Reading::Pose { source, pose, .. } => (source, cdr::encode_pose(now.stamp, &pose)),
                Reading::Detections { source, frame, positions, .. } => {
                    (source, cdr::encode_detections(now.stamp, frame, positions))
                }
            };
            self.outlets[source].iter().for_each(|outlet| outlet.send(&message));
        });
        let elapsed = self.last_tick.replace(now.time).map_or(0.0, |last| now.time - last);
        for robot in &mut self.robots {
            robot.advance(&self.team, elapsed.min(COMMAND_TIMEOUT), now);
        }
    }

    fn tend(&mut self, node: &mut Node, _now: Moment) {
        for robot in &mut self.robots {
            robot.commands.tend(node);
        }
    }

    fn restart(&mut self, _now: Moment) {
        self.last_tick = None;
        for robot in &mut self.robots {
            (robot.body, robot.command) = (Body::new(robot.start), None);
        }
    }
}

/// A body with its `cmd_vel` and `odom`.
struct Robot {
    index: usize,
    start: Point,
    body: Body,
    commands: Listener,
    /// The last one, and when it came.
    command: Option<(Velocity, f64)>,
    odom: Outlet,
}

impl Robot {
    fn new(runtime: &mut Runtime, team: &Team, index: usize, start: Point) -> Result<Self, RosError> {
        let commands =
            Listener::new(&runtime.names, &team.robot_topic(index, "cmd_vel"), &[TWIST, TWIST_STAMPED])?;
        let topic = team.topic(team.robots[index].odom).unwrap_or_default();
        let odom = Outlet::new(runtime, &topic, Kind::Odometry, DEPTH)?;
        Ok(Self { index, start, body: Body::new(start), commands, command: None, odom })
    }

    fn advance(&mut self, team: &Team, elapsed: f64, now: Moment) {
        if let Some((velocity, _)) = self.command.filter(|(_, then)| now.time - then <= COMMAND_TIMEOUT) {
            self.body.advance(&velocity, elapsed);
            self.body.position = flattened(&self.body.position, team.world.dimension);
        }
        let source = &team.world.sources[team.robots[self.index].odom];
        let mut pose = source.report(&self.body.position, &team.world.frame);
        pose.orientation = Some(facing(self.body.yaw - source.transform.map_or(0.0, |it| it.yaw)));
        self.odom.send(&cdr::encode_odometry(now.stamp, &pose));
    }
}

/// A command that is not finite stops the body, which could not otherwise recover from it.
fn velocity(heard: &Heard) -> Result<Velocity, CdrError> {
    let twist = match heard.type_name {
        TWIST => Twist::from_serialized_bytes(heard.bytes),
        _ => TwistStamped::from_serialized_bytes(heard.bytes).map(|stamped| stamped.twist),
    };
    let Twist { linear, angular } = twist.map_err(|error| CdrError::Malformed(error.to_string()))?;
    let velocity = Velocity { linear: Point::new(linear.x, linear.y, linear.z), turn: angular.z };
    Ok(if is_plausible(&velocity.linear) && velocity.turn.is_finite() {
        velocity
    } else {
        Velocity::default()
    })
}
