//! `cordon team`: starts a scenario's nodes as processes, watches them, and says how it went.

mod outcome;
mod processes;
mod tally;

use std::os::unix::process::ExitStatusExt;
use std::path::Path;

use super::RosError;
use super::runtime::{Moment, Runtime, Task, system_seconds};
use crate::scenario::Scenario;
pub(crate) use outcome::Outcome;
use processes::Processes;
use tally::Tally;

/// How often the processes are looked at, per second.
const RATE: f64 = 10.0;
/// Seconds between lines of progress.
const PROGRESS_PERIOD: f64 = 5.0;
/// After this many seconds, discovery no longer excuses a robot that has given no goal.
const PATIENCE: f64 = 10.0;

/// What a process is for.
#[derive(Clone, Copy)]
enum Part {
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
    let tally = Tally::new(&mut runtime.node, scenario, epoch)?;
    let mut supervisor =
        Supervisor { processes, tally, duration, progress_due: PROGRESS_PERIOD, done: false, failure: None };
    let end = runtime.run(&mut supervisor, RATE, Some(epoch))?;

    let mut outcome = supervisor.tally.outcome(end.time);
    let mute = outcome.robots.iter().find(|robot| robot.running && robot.goals == 0 && end.time >= PATIENCE);
    outcome.failure =
        supervisor.failure.or(mute.map(|robot| format!("no goal was heard from {}", robot.name)));
    Ok(outcome)
}

fn start(scenario: &Scenario, file: &str, epoch: f64) -> Result<Processes<(Part, String)>, RosError> {
    let mut processes = Processes::new();
    // Parameters are YAML, in which a JSON string is a string whatever it holds.
    let file = format!("scenario:={}", serde_json::Value::from(file));
    let epoch = format!("epoch:={epoch:.6}");
    let mut start = |part, name: String, command: &str, flags: &[&str]| {
        let arguments = [&[command, "--ros-args", "-p", &file], flags].concat();
        let id = processes.start((part, name.clone()), &arguments)?;
        log::info!("started {name} as process {id}");
        Ok::<_, RosError>(())
    };
    start(Part::World, "/world".into(), "world", &["-p", &epoch, "-p", "bodies:=true"])?;
    for (robot, name) in scenario.robots().enumerate() {
        let namespace = format!("__ns:=/{name}");
        start(
            Part::Coordinator(robot),
            format!("/{name}/cordon"),
            "node",
            &["-r", &namespace, "-p", &epoch],
        )?;
        start(Part::Drive, format!("/{name}/drive"), "drive", &["-r", &namespace])?;
    }
    Ok(processes)
}

struct Supervisor {
    processes: Processes<(Part, String)>,
    tally: Tally,
    duration: Option<f64>,
    progress_due: f64,
    done: bool,
    /// The first thing that went wrong.
    failure: Option<String>,
}

impl Task for Supervisor {
    fn receive(&mut self, _now: Moment) -> bool {
        self.tally.receive()
    }

    fn tick(&mut self, now: Moment) {
        while let Some(((part, name), status)) = self.processes.reap() {
            if let Part::Coordinator(robot) = part {
                self.tally.note_death(robot);
            }
            let news = format!("{name} has ended ({status})");
            let hopeless = matches!(part, Part::World) || !self.tally.is_anyone_running();
            log::warn!("{news}{}", if hopeless { "" } else { "; the others go on" });
            // To lose a robot that someone stopped is what the team is built for. A crash is a failure.
            let stopped = status.success() || status.signal().is_some_and(processes::is_from_outside);
            if hopeless || !stopped {
                self.failure.get_or_insert(news);
            }
            self.done |= hopeless;
        }
        self.done |= self.duration.is_some_and(|duration| now.time >= duration);
        if now.time >= self.progress_due && !self.done {
            self.progress_due = now.time + PROGRESS_PERIOD;
            log::info!("{}", self.tally.outcome(now.time).headline());
        }
    }

    fn is_done(&self) -> bool {
        self.done
    }
}
