//! `cordon drive`: from `goal_pose` and `odom` to `cmd_vel`.

mod alarm;
mod cmd_vel;
mod inputs;

use std::time::{Duration, Instant};

use r2r::Node;

use super::RosError;
use super::runtime::{Now, Parameters, Range, Runtime, Task};
use super::scenario::find_robot;
use crate::agent::{Rejection, Stop, WaypointFollower};
use crate::math::control::{Controller, Drive, Velocity};
use crate::scenario::Scenario;
use alarm::AlarmReport;
use cmd_vel::CmdVel;
use inputs::DriveInputs;

/// Missing inputs are not reported until this long after the start.
const DISCOVERY: Duration = Duration::from_secs(5);
/// At shutdown the stop command is repeated, in case one is lost.
const STOP_REPEATS: usize = 3;
const STOP_INTERVAL: Duration = Duration::from_millis(40);

/// Runs a controller until a signal arrives, and then stops the robot.
pub(crate) fn run(words: &[String]) -> Result<(), RosError> {
    let mut runtime = Runtime::start("drive", words)?;
    let (scenario, robot) = (runtime.optional_scenario()?, runtime.robot_name()?);
    let member = match &scenario {
        Some(it) => Some((&*it.team, find_robot(&it.team, &robot)?)),
        None => None,
    };

    let parameters = &mut runtime.parameters;
    let controller = controller(parameters, scenario.as_ref().map(default_controller).unwrap_or_default())?;
    let timeout = parameters.number("timeout", 1.0, Range::Positive, "Seconds until an input is stale.")?;
    let rate = parameters.number("rate", 20.0, Range::Rate, "Commands per second.")?;
    let inputs = DriveInputs::new(&runtime.names, member, timeout)?;
    let mut driver = Driver {
        follower: WaypointFollower::new(controller, inputs.top_speed()),
        report: AlarmReport::new(&mut runtime.node, &robot)?,
        inputs,
        cmd_vel: CmdVel::new(&mut runtime)?,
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
    let simulated = scenario.conditions.bodies.map(|bodies| bodies.controller);
    simulated.unwrap_or(Controller { drive, ..Controller::default() })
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
    inputs: DriveInputs,
    follower: WaypointFollower,
    report: AlarmReport,
    cmd_vel: CmdVel,
    started_at: Instant,
    /// As last logged.
    stop_reason: Option<String>,
}

impl Driver {
    fn command(&mut self, now: Now) -> Result<Velocity, String> {
        let (pose, goal) = self.inputs.read(now)?;
        self.follower.command(pose, &goal, now.time).map_err(|stop| match stop {
            Stop::Jump => {
                format!("the pose on {} is refused: {}", self.inputs.odom_topic(), Rejection::Unreachable)
            }
            Stop::Alarm(alarm) => alarm.explain(&self.inputs.odom_topic()),
        })
    }
}

impl Task for Driver {
    fn receive(&mut self, now: Now) -> bool {
        self.inputs.receive(now);
        false
    }

    fn tick(&mut self, now: Now) {
        let outcome = self.command(now);
        self.cmd_vel.publish(outcome.as_ref().unwrap_or(&Velocity::default()), now);
        let stop_reason = outcome.err();
        if stop_reason != self.stop_reason
            && (self.inputs.have_both() || self.started_at.elapsed() > DISCOVERY)
        {
            match &stop_reason {
                Some(why) => log::warn!("stopping the robot: {why}"),
                None => log::info!("following the goal again"),
            }
            self.stop_reason = stop_reason;
        }
    }

    fn poll(&mut self, node: &mut Node, now: Now) {
        self.report.update(self.follower.alarm().map(|alarm| alarm.explain(&self.inputs.odom_topic())), now);
        self.inputs.poll(node);
        self.cmd_vel.poll(node);
    }

    fn reset(&mut self, now: Now) {
        self.inputs.reset(now);
        self.follower.reset();
    }
}
