//! `cordon drive`: from `goal_pose` and `odom` to `cmd_vel`.

use std::time::{Duration, Instant};

use r2r::geometry_msgs::msg::{Twist, TwistStamped, Vector3};
use r2r::{Node, Publisher, QosProfile};

use super::RosError;
use super::alarm::AlarmReport;
use super::runtime::{Now, Parameters, Range, Runtime, Task};
use super::scenario::find_robot;
use super::subscriber::Subscriber;
use crate::agent::{OwnPose, Pilot, Rejection, Role, Source, Stop, Team, Timeout};
use crate::math::control::{Controller, Drive, Velocity};
use crate::math::geometry::Point;
use crate::messages::cdr::{Kind, Stamped};
use crate::scenario::Scenario;

/// Missing inputs are not reported until this long after the start.
const DISCOVERY: Duration = Duration::from_secs(5);
/// At shutdown the stop command is repeated, in case one is lost.
const STOP_REPEATS: usize = 3;
const STOP_INTERVAL: Duration = Duration::from_millis(40);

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
    let controller = controller(parameters, scenario.as_ref().map(default_controller).unwrap_or_default())?;
    let timeout = parameters.number("timeout", 1.0, Range::Positive, "Seconds until an input is stale.")?;
    let rate = parameters.number("rate", 20.0, Range::Rate, "Commands per second.")?;
    let cmd_vel = match parameters.flag("stamped", false, "Publish TwistStamped in place of Twist.")? {
        true => CmdVel::Stamped(runtime.node.create_publisher("cmd_vel", QosProfile::default())?),
        false => CmdVel::Plain(runtime.node.create_publisher("cmd_vel", QosProfile::default())?),
    };
    let mut driver = Driver {
        pilot: Pilot::new(controller, odom.top_speed(f64::INFINITY)),
        report: AlarmReport::new(&mut runtime.node, &robot)?,
        goal: PoseInput::new(&runtime, plain(Team::GOAL_TOPIC), timeout)?,
        odom: PoseInput::new(&runtime, odom, timeout)?,
        frame: scenario.as_ref().map(|it| it.team.world.frame.clone()),
        dimension: scenario.as_ref().map_or(2, |it| it.team.world.dimension),
        cmd_vel,
        started_at: Instant::now(),
        stop_reason: None,
    };

    let end = runtime.run(&mut driver, rate, None)?;
    for _ in 0..STOP_REPEATS {
        driver.cmd_vel.publish(&Velocity::default(), end);
        std::thread::sleep(STOP_INTERVAL);
    }
    Ok(())
}

/// The controller of the scenario's `bodies`, or else one that can move in all its dimensions.
fn default_controller(scenario: &Scenario) -> Controller {
    let drive = if scenario.team.world.dimension == 2 { Drive::Differential } else { Drive::Holonomic };
    scenario
        .conditions
        .bodies
        .map(|bodies| bodies.controller)
        .unwrap_or(Controller { drive, ..Controller::default() })
}

fn controller(parameters: &mut Parameters, default: Controller) -> Result<Controller, RosError> {
    let kind = if default.drive == Drive::Holonomic { "holonomic" } else { "differential" };
    let drive = match parameters.text("kind", kind, "differential or holonomic.")?.to_lowercase().as_str() {
        "differential" => Drive::Differential,
        "holonomic" => Drive::Holonomic,
        other => {
            Err(RosError::input(format!("`kind` must be `differential` or `holonomic`, not `{other}`")))?
        }
    };
    let mut limit =
        |name, default, description| parameters.number(name, default, Range::Positive, description);
    let max_speed = limit("max_speed", default.max_speed, "In metres per second.")?;
    let max_turn_rate = limit("max_turn_rate", default.max_turn_rate, "In radians per second.")?;
    let description = "A wheeled robot this near its goal stops, in metres.";
    let tolerance = limit("tolerance", default.tolerance, description)?;
    Ok(Controller { drive, max_speed, max_turn_rate, tolerance })
}

struct Driver {
    goal: PoseInput,
    odom: PoseInput,
    /// The scenario's. Without one, the two inputs need only agree.
    frame: Option<String>,
    dimension: usize,
    pilot: Pilot,
    report: AlarmReport,
    cmd_vel: CmdVel,
    started_at: Instant,
    /// As last logged.
    stop_reason: Option<String>,
}

impl Driver {
    fn command(&mut self, now: Now) -> Result<Velocity, String> {
        let (goal, odom) = (self.goal.fresh(now)?, self.odom.fresh(now)?);
        let named = if goal.frame.is_empty() { &odom.frame } else { &goal.frame };
        let frame = self.frame.as_deref().unwrap_or(named.trim_start_matches('/'));
        let goal_position = self.goal.place(goal, frame, self.dimension)?;
        let position = self.odom.place(odom, frame, self.dimension)?;
        let topic = &self.odom.subscriber.topic;
        let yaw = self.odom.source.heading(&odom.pose(false), frame);
        let yaw = Some(yaw.ok_or_else(|| format!("{topic} gives no heading"))?);
        let pose =
            OwnPose { position, yaw, received: self.odom.last.as_ref().map_or(0.0, |(_, then)| *then) };
        self.pilot.command(pose, &goal_position, now.time).map_err(|stop| match stop {
            Stop::Jump => format!("the pose on {topic} is refused: {}", Rejection::Unreachable),
            Stop::Alarm(alarm) => alarm.explain(topic),
        })
    }
}

impl Task for Driver {
    fn receive(&mut self, now: Now) -> bool {
        self.goal.receive(now);
        self.odom.receive(now);
        false
    }

    fn tick(&mut self, now: Now) {
        let outcome = self.command(now);
        self.cmd_vel.publish(outcome.as_ref().unwrap_or(&Velocity::default()), now);
        let stop_reason = outcome.err();
        let started = self.goal.last.is_some() && self.odom.last.is_some();
        if stop_reason != self.stop_reason && (started || self.started_at.elapsed() > DISCOVERY) {
            match &stop_reason {
                Some(why) => log::warn!("stopping the robot: {why}"),
                None => log::info!("following {} again", self.goal.subscriber.topic),
            }
            self.stop_reason = stop_reason;
        }
    }

    fn poll(&mut self, node: &mut Node, now: Now) {
        self.report.update(self.pilot.alarm().map(|alarm| alarm.explain(&self.odom.subscriber.topic)), now);
        self.goal.subscriber.poll(node);
        self.odom.subscriber.poll(node);
    }

    fn reset(&mut self, _now: Now) {
        (self.goal.last, self.odom.last) = (None, None);
        self.pilot.reset();
    }
}

/// The newest pose on a topic. Even a latched one goes stale: a robot must not drive on an old one.
struct PoseInput {
    subscriber: Subscriber,
    source: Source,
    last: Option<(Stamped, f64)>,
}

impl PoseInput {
    fn new(runtime: &Runtime, source: Source, timeout: f64) -> Result<Self, RosError> {
        let topic = source.topic.as_deref().unwrap_or_default();
        let subscriber = Subscriber::new(&runtime.names, topic, &Kind::POSES.map(Kind::name))?;
        Ok(Self { subscriber, source: Source { timeout: Timeout::Always(timeout), ..source }, last: None })
    }

    fn receive(&mut self, now: Now) {
        self.subscriber.receive(|message| message.pose().map(|pose| self.last = Some((pose, now.time))));
    }

    fn fresh(&self, now: Now) -> Result<&Stamped, String> {
        match &self.last {
            Some((pose, then)) if self.source.is_fresh(now.time - then, false) => Ok(pose),
            _ => Err(self
                .subscriber
                .error()
                .map_or_else(|| format!("{} is silent", self.subscriber.topic), String::from)),
        }
    }

    fn place(&self, pose: &Stamped, frame: &str, dimension: usize) -> Result<Point, String> {
        self.source.accept(&pose.pose(false), frame, dimension).map_err(|cause| {
            let detail = (cause == Rejection::Frame).then(|| format!(", `{}` and not `{frame}`", pose.frame));
            format!("the pose on {} is refused: {cause}{}", self.subscriber.topic, detail.unwrap_or_default())
        })
    }
}

enum CmdVel {
    Plain(Publisher<Twist>),
    Stamped(Publisher<TwistStamped>),
}

impl CmdVel {
    fn publish(&self, Velocity { linear, turn }: &Velocity, now: Now) {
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
