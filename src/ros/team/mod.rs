//! `cordon team`: starts a scenario's nodes as processes, monitors them, and reports the result.

mod monitor;
mod outcome;
mod processes;
mod scorer;

use std::os::unix::process::ExitStatusExt;
use std::path::Path;

use super::RosError;
use super::runtime::{Now, Runtime, Task, system_seconds};
use crate::scenario::Scenario;
use monitor::Monitor;
pub(crate) use outcome::Outcome;
use processes::Processes;

/// How often the processes are checked, in Hz.
const RATE: f64 = 10.0;
/// Seconds between lines of progress.
const PROGRESS_PERIOD: f64 = 5.0;
/// A robot that has published no goal after this many seconds has failed.
const DISCOVERY_TIME: f64 = 10.0;

#[derive(Clone, Copy)]
enum Role {
    World,
    Coordinator(usize),
    Drive,
}

/// Runs the team in `file` for `duration` seconds, or until a signal arrives.
pub(crate) fn run(scenario: &Scenario, file: &Path, duration: Option<f64>) -> Result<Outcome, RosError> {
    scenario.team.check_ros_names().map_err(RosError::input)?;
    let file = file.to_str().ok_or_else(|| RosError::input("ROS 2 needs the scenario's path to be UTF-8"))?;
    let epoch = system_seconds();
    // Before this process joins the graph, so that they inherit none of its sockets.
    let processes = start(scenario, file, epoch)?;

    let mut runtime = Runtime::start("team", &[])?;
    let monitor = Monitor::new(&mut runtime.node, scenario, epoch)?;
    let mut supervisor = Supervisor {
        processes,
        monitor,
        duration,
        progress_due: PROGRESS_PERIOD,
        done: false,
        failure: None,
    };
    let end = runtime.run(&mut supervisor, RATE, Some(epoch))?;

    let mut outcome = supervisor.monitor.outcome(end.time);
    let silent =
        outcome.robots.iter().find(|robot| robot.running && robot.goals == 0 && end.time >= DISCOVERY_TIME);
    outcome.failure =
        supervisor.failure.or(silent.map(|robot| format!("no goal was heard from {}", robot.name)));
    Ok(outcome)
}

fn start(scenario: &Scenario, file: &str, epoch: f64) -> Result<Processes<(Role, String)>, RosError> {
    let mut processes = Processes::new();
    // Parameters are YAML, in which a JSON string is a string whatever it holds.
    let file = format!("scenario:={}", serde_json::Value::from(file));
    let epoch = format!("epoch:={epoch:.6}");
    let mut start = |role, name: String, command: &str, flags: &[&str]| {
        let arguments = [&[command, "--ros-args", "-p", &file], flags].concat();
        let id = processes.start((role, name.clone()), &arguments)?;
        log::info!("started {name} as process {id}");
        Ok::<_, RosError>(())
    };
    start(Role::World, "/world".into(), "world", &["-p", &epoch, "-p", "bodies:=true"])?;
    for (robot, name) in scenario.robots().enumerate() {
        let namespace = format!("__ns:=/{name}");
        let node = format!("/{name}/cordon");
        start(Role::Coordinator(robot), node, "node", &["-r", &namespace, "-p", &epoch])?;
        start(Role::Drive, format!("/{name}/drive"), "drive", &["-r", &namespace])?;
    }
    Ok(processes)
}

struct Supervisor {
    processes: Processes<(Role, String)>,
    monitor: Monitor,
    duration: Option<f64>,
    progress_due: f64,
    done: bool,
    /// The first thing that went wrong.
    failure: Option<String>,
}

impl Task for Supervisor {
    fn receive(&mut self, _now: Now) -> bool {
        self.monitor.receive()
    }

    fn tick(&mut self, now: Now) {
        while let Some(((role, name), status)) = self.processes.reap() {
            if let Role::Coordinator(robot) = role {
                self.monitor.mark_ended(robot);
            }
            let event = format!("{name} has ended ({status})");
            let fatal = matches!(role, Role::World) || !self.monitor.is_anyone_running();
            log::warn!("{event}{}", if fatal { "" } else { "; the others go on" });
            // The team is meant to survive a robot that someone stopped. Only a crash is a failure.
            let stopped = status.success() || status.signal().is_some_and(processes::is_from_outside);
            if fatal || !stopped {
                self.failure.get_or_insert(event);
            }
            self.done |= fatal;
        }
        self.monitor.score(now.time);
        self.done |= self.duration.is_some_and(|duration| now.time >= duration);
        if now.time >= self.progress_due && !self.done {
            self.progress_due = now.time + PROGRESS_PERIOD;
            log::info!("{}", self.monitor.outcome(now.time).headline());
        }
    }

    fn is_done(&self) -> bool {
        self.done
    }
}
