//! What all our nodes share: arguments, parameters, the log, the clock, signals and the executor.

mod arguments;
mod clock;
mod executor;
mod interface;
mod logging;
mod names;
mod overrides;
mod parameters;
mod queue;
mod security;
mod services;
mod signals;
mod task;

use std::path::PathBuf;
use std::{env, panic};

use r2r::{Context, Node};

use super::RosError;
use arguments::Arguments;
pub(super) use clock::{Now, Timer, system_seconds};
use clock::{SimClock, WallClock};
use executor::Executor;
pub(super) use interface::{Support, handle, message, service};
pub(crate) use logging::Logger;
use logging::Rosout;
pub(super) use names::Names;
pub(super) use parameters::{Changes, Parameters, Range};
pub(super) use queue::Queue;
pub(super) use security::security_hint;
use services::Services;
use signals::Signals;
pub(super) use task::Task;

/// The folder in which ROS programs keep files between runs.
pub(super) fn ros_home() -> PathBuf {
    let given = env::var_os("ROS_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    given.or_else(|| Some(env::home_dir()?.join(".ros"))).unwrap_or_else(env::temp_dir)
}

/// A ROS node that is being set up, and then runs a [`Task`].
pub(super) struct Runtime {
    pub(super) node: Node,
    pub(super) names: Names,
    pub(super) parameters: Parameters,
    pub(super) use_sim_time: bool,
    signals: Signals,
    rosout: Rosout,
}

impl Runtime {
    /// Creates the node. `words` are the process's arguments after the subcommand.
    pub(super) fn start(name: &str, words: &[String]) -> Result<Self, RosError> {
        // First, so that a signal during start-up also ends the node cleanly.
        let signals = Signals::catch()?;

        let arguments = Arguments::parse(words)?;
        security::check()?;
        let mut node = Node::create(context()?, name, "").map_err(security::explain)?;
        let rosout = Rosout::attach(&mut node).map_err(security::explain)?;
        let names = Names::new(node.namespace()?, node.name()?, &arguments.rules);
        let mut parameters = Parameters::new(arguments.values_for(&names)?);
        let use_sim_time = parameters.flag("use_sim_time", false, "Take the time from /clock.")?;
        Ok(Self { node, names, parameters, use_sim_time, signals, rosout })
    }

    /// Declares the parameter `epoch`, for a node that follows the scenario's motions.
    pub(super) fn epoch(&mut self) -> Result<Option<f64>, RosError> {
        let description = "The ROS time, in seconds, at which the scenario starts. 0 leaves it to the node.";
        let epoch = self.parameters.number("epoch", 0.0, Range::NotNegative, description)?;
        Ok((epoch > 0.0).then_some(epoch))
    }

    /// Ticks `task` at `rate` until it is done or a signal arrives, and returns the time then.
    pub(super) fn run(
        &mut self,
        task: &mut dyn Task,
        rate: f64,
        epoch: Option<f64>,
    ) -> Result<Now, RosError> {
        let Self { node, parameters, signals, rosout, use_sim_time, .. } = self;
        parameters.warn_unknown();
        let sim_clock = use_sim_time.then(|| SimClock::new(node, epoch)).transpose()?;
        let services = Services::new(node)?;
        services.announce(parameters, Now::system());
        let executor = Executor {
            node,
            parameters,
            services,
            rosout,
            signals,
            task,
            rate,
            poll_timer: Timer::default(),
        };
        Ok(match sim_clock {
            Some(clock) => executor.spin_sim_time(clock),
            None => executor.spin_wall_time(WallClock::new(epoch)),
        })
    }
}

/// r2r panics when `rcl` refuses the arguments or the environment, with `rcl`'s reason as the message.
fn context() -> Result<Context, RosError> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome = panic::catch_unwind(Context::create);
    panic::set_hook(hook);
    let context = outcome.map_err(|payload| {
        let reason = payload.downcast_ref::<String>().map_or("no reason given", String::as_str);
        // Drop the location in rcl's source.
        RosError::input(format!("ROS 2 cannot start: {}", reason.split(", at ").next().unwrap_or(reason)))
    })?;
    context.map_err(|_| {
        RosError::input("ROS 2 cannot open its log; set ROS_LOG_DIR to a folder that you can write")
    })
}
