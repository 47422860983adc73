//! `cordon drive`: from `goal_pose` and `odom` to `cmd_vel`.

use std::time::{Duration, Instant};

use r2r::geometry_msgs::msg::{Twist, TwistStamped, Vector3};
use r2r::{Node, Publisher, QosProfile};

use super::RosError;
use super::listener::Listener;
use super::runtime::{Moment, Parameters, Range, Runtime, Task};
use super::scenario::find_robot;
use crate::agent::{Rejection, Role, Source, Team, Timeout};
use crate::math::control::{Controller, Drive, Velocity};
use crate::math::geometry::{Point, heading};
use crate::messages::cdr::{Kind, Stamped};
use crate::scenario::Scenario;

/// For this long after the start, an input that has not been heard is not worth a warning.
const DISCOVERY: Duration = Duration::from_secs(5);
/// The last command is repeated this often and this far apart, since nobody will be here to resend it.
const FAREWELLS: (usize, Duration) = (3, Duration::from_millis(40));

/// Runs a controller until a signal arrives, and then stops the robot.
pub(crate) fn run(words: &[String]) -> Result<(), RosError> {
    let mut runtime = Runtime::start("drive", words)?;
    let (scenario, robot) = (runtime.optional_scenario()?, runtime.robot_name()?);
    let plain =
        |topic: &str| Source { topic: Some(topic.into()), ..Source::new(topic.into(), Role::Odometry, None) };
    let odom = match &scenario {
        Some(it) => it.team.world.sources[it.team.robots[find_robot(&it.team, &robot)?].odom].clone(),
        None => plain("odom"),
    };

    let parameters = &mut runtime.parameters;
    let controller = controller(parameters, scenario.as_ref().map(bodies).unwrap_or_default())?;
    let timeout = parameters.number("timeout", 1.0, Range::Positive, "Seconds until an input is stale.")?;
    let rate = parameters.number("rate", 20.0, Range::Rate, "Commands per second.")?;
    let commands = match parameters.flag("stamped", false, "Publish TwistStamped in place of Twist.")? {
        true => Commands::Stamped(runtime.node.create_publisher("cmd_vel", QosProfile::default())?),
        false => Commands::Plain(runtime.node.create_publisher("cmd_vel", QosProfile::default())?),
    };
    let mut driver = Driver {
        goal: Feed::new(&runtime, plain(Team::GOAL_TOPIC), timeout)?,
        odom: Feed::new(&runtime, odom, timeout)?,
        frame: scenario.as_ref().map(|it| it.team.world.frame.clone()),
        dimension: scenario.as_ref().map_or(2, |it| it.team.world.dimension),
        controller,
        commands,
        born: Instant::now(),
        complaint: None,
    };

    let end = runtime.run(&mut driver, rate, None)?;
    for _ in 0..FAREWELLS.0 {
        driver.commands.send(&Velocity::default(), end);
        std::thread::sleep(FAREWELLS.1);
    }
    Ok(())
}

/// The scenario's bodies, or else ones that can move in all its dimensions.
fn bodies(scenario: &Scenario) -> Controller {
    let drive = if scenario.team.world.dimension == 2 { Drive::Differential } else { Drive::Holonomic };
    scenario.conditions.bodies.unwrap_or(Controller { drive, ..Controller::default() })
}

fn controller(parameters: &mut Parameters, default: Controller) -> Result<Controller, RosError> {
    let kind = if default.drive == Drive::Holonomic { "holonomic" } else { "differential" };
    let drive = match parameters.text("kind", kind, "differential or holonomic.")?.to_lowercase().as_str() {
        "differential" => Drive::Differential,
        "holonomic" => Drive::Holonomic,
        other => {
            return Err(RosError::input(format!(
                "`kind` must be `differential` or `holonomic`, not `{other}`"
            )));
        }
    };
    let mut limit = |name, default, about| parameters.number(name, default, Range::Positive, about);
    Ok(Controller {
        drive,
        max_speed: limit("max_speed", default.max_speed, "In metres per second.")?,
        max_turn_rate: limit("max_turn_rate", default.max_turn_rate, "In radians per second.")?,
        tolerance: limit(
            "tolerance",
            default.tolerance,
            "A wheeled robot this near its goal stops, in metres.",
        )?,
    })
}

struct Driver {
    goal: Feed,
    odom: Feed,
    /// The scenario's. Without one, the two inputs need only agree.
    frame: Option<String>,
    dimension: usize,
    controller: Controller,
    commands: Commands,
    born: Instant,
    /// Why the robot stands, as last logged.
    complaint: Option<String>,
}

impl Driver {
    fn steer(&self, now: Moment) -> Result<Velocity, String> {
        let (goal, odom) = (self.goal.fresh(now)?, self.odom.fresh(now)?);
        let named = if goal.frame.is_empty() { &odom.frame } else { &goal.frame };
        let frame = self.frame.as_deref().unwrap_or(named.trim_start_matches('/'));
        let aim = self.goal.place(goal, frame, self.dimension)?;
        let position = self.odom.place(odom, frame, self.dimension)?;
        let yaw = odom.orientation.and_then(heading);
        let yaw = yaw.ok_or_else(|| format!("{} gives no heading", self.odom.listener.topic()))?;
        let transform = self.odom.source.transform_for(&odom.frame, frame).ok().flatten();
        Ok(self.controller.command(&position, yaw + transform.map_or(0.0, |it| it.yaw), &aim))
    }
}

impl Task for Driver {
    fn receive(&mut self, now: Moment) -> bool {
        self.goal.receive(now);
        self.odom.receive(now);
        false
    }

    fn tick(&mut self, now: Moment) {
        let outcome = self.steer(now);
        self.commands.send(outcome.as_ref().unwrap_or(&Velocity::default()), now);
        let complaint = outcome.err();
        let started = self.goal.last.is_some() && self.odom.last.is_some();
        if complaint != self.complaint && (started || self.born.elapsed() > DISCOVERY) {
            match &complaint {
                Some(why) => log::warn!("stopping the robot: {why}"),
                None => log::info!("following {} again", self.goal.listener.topic()),
            }
            self.complaint = complaint;
        }
    }

    fn tend(&mut self, node: &mut Node, _now: Moment) {
        self.goal.listener.tend(node);
        self.odom.listener.tend(node);
    }

    fn restart(&mut self, _now: Moment) {
        (self.goal.last, self.odom.last) = (None, None);
    }
}

/// The newest pose on a topic. Even a latched one goes stale: a robot must not drive on an old one.
struct Feed {
    listener: Listener,
    source: Source,
    last: Option<(Stamped, f64)>,
}

impl Feed {
    fn new(runtime: &Runtime, source: Source, timeout: f64) -> Result<Self, RosError> {
        let topic = source.topic.as_deref().unwrap_or_default();
        let listener = Listener::new(&runtime.names, topic, &Kind::POSES.map(Kind::name))?;
        Ok(Self { listener, source: Source { timeout: Timeout::Always(timeout), ..source }, last: None })
    }

    fn receive(&mut self, now: Moment) {
        self.listener.receive(|heard| heard.pose().map(|pose| self.last = Some((pose, now.time))));
    }

    fn fresh(&self, now: Moment) -> Result<&Stamped, String> {
        match &self.last {
            Some((pose, then)) if self.source.is_fresh(now.time - then, false) => Ok(pose),
            _ => Err(self
                .listener
                .trouble()
                .map_or_else(|| format!("{} is silent", self.listener.topic()), String::from)),
        }
    }

    fn place(&self, pose: &Stamped, frame: &str, dimension: usize) -> Result<Point, String> {
        self.source.accept(&pose.pose(false), frame, dimension).map_err(|cause| {
            let detail = (cause == Rejection::Frame).then(|| format!(", `{}` and not `{frame}`", pose.frame));
            format!("the pose on {} is refused: {cause}{}", self.listener.topic(), detail.unwrap_or_default())
        })
    }
}

enum Commands {
    Plain(Publisher<Twist>),
    Stamped(Publisher<TwistStamped>),
}

impl Commands {
    fn send(&self, Velocity { linear, turn }: &Velocity, now: Moment) {
        let linear = Vector3 { x: linear.x, y: linear.y, z: linear.z };
        let twist = Twist { linear, angular: Vector3 { x: 0.0, y: 0.0, z: *turn } };
        // r2r logs a failure.
        let _ = match self {
            Self::Plain(publisher) => publisher.publish(&twist),
            Self::Stamped(publisher) => {
                publisher.publish(&TwistStamped { header: now.header("base_link"), twist })
            }
        };
    }
}
