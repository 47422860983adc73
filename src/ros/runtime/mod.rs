//! What all our nodes share: arguments, parameters, the clock, signals and the loop.

mod arguments;
mod clock;
mod mailbox;
mod names;
mod parameters;
mod schedule;
mod security;
mod services;
mod signals;

use std::panic;

use r2r::{Context, Node};
use serde_json::Value;

use super::RosError;
use arguments::Arguments;
pub(super) use clock::{Moment, system_seconds};
use clock::{SimClock, WallClock};
pub(super) use mailbox::Mailbox;
pub(super) use names::Names;
pub(super) use parameters::{Parameters, Range};
use schedule::Schedule;
use services::Services;
use signals::Signals;

/// A node's own work. Every method runs on the one thread, and must not block.
pub(super) trait Task {
    /// Empties its mailboxes after a spin, and tells whether another spin may bring more.
    fn receive(&mut self, now: Moment) -> bool;

    /// Does one period's work, on all that has arrived.
    fn tick(&mut self, now: Moment);

    /// Does its chores, several times a second by the machine's clock, even while `/clock` stands still.
    fn tend(&mut self, _node: &mut Node, _now: Moment) {}

    /// Forgets the past, because the clock jumped back.
    fn restart(&mut self, _now: Moment) {}

    /// Puts a live parameter's new value to work.
    fn set(&mut self, name: &str, _value: &Value) -> Result<(), String> {
        Err(format!("`{name}` cannot change"))
    }

    /// Whether it has no more to do.
    fn is_done(&self) -> bool {
        false
    }
}

/// A ROS node that is being set up, and then runs a [`Task`].
pub(super) struct Runtime {
    pub(super) node: Node,
    pub(super) names: Names,
    pub(super) parameters: Parameters,
    /// Whether time comes from `/clock`.
    pub(super) simulated: bool,
    signals: Signals,
}

impl Runtime {
    /// Joins the graph. `words` are the process's arguments after the subcommand.
    pub(super) fn start(name: &str, words: &[String]) -> Result<Self, RosError> {
        // Signals come first, so that even one during the set-up ends the node cleanly.
        let signals = Signals::catch()?;

        let arguments = Arguments::parse(words)?;
        if let Some(level) = arguments.log_level {
            log::set_max_level(level);
        }
        security::check()?;
        let node = Node::create(context()?, name, "").map_err(security::explain)?;
        let names = Names::new(node.namespace()?, node.name()?, &arguments.rules);
        let mut parameters = Parameters::new(arguments.values_for(&names));
        let simulated = parameters.flag("use_sim_time", false, "Take the time from /clock.")?;
        Ok(Self { node, names, parameters, simulated, signals })
    }

    /// Declares the parameter `epoch`, for a node that follows the scenario's motions.
    pub(super) fn epoch(&mut self) -> Result<Option<f64>, RosError> {
        let about = "The ROS time, in seconds, at which the scenario starts. 0 leaves it to the node.";
        let epoch = self.parameters.number("epoch", 0.0, Range::NotNegative, about)?;
        Ok((epoch > 0.0).then_some(epoch))
    }

    /// Ticks `task` at `rate` until it is done or a signal arrives, and returns the time then.
    pub(super) fn run(
        &mut self,
        task: &mut dyn Task,
        rate: f64,
        epoch: Option<f64>,
    ) -> Result<Moment, RosError> {
        let Self { node, parameters, signals, simulated, .. } = self;
        parameters.warn_of_unknown();
        let sim_clock = simulated.then(|| SimClock::new(node, epoch)).transpose()?;
        let services = Services::new(node)?;
        let schedule = Schedule::new(node, parameters, services, task, rate);
        Ok(match sim_clock {
            Some(clock) => schedule.follow(clock, signals),
            None => schedule.keep(WallClock::new(epoch), signals),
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
        // The rest is a place in rcl's source.
        RosError::input(format!("ROS 2 cannot start: {}", reason.split(", at ").next().unwrap_or(reason)))
    })?;
    context.map_err(|_| {
        RosError::input("ROS 2 cannot open its log; set ROS_LOG_DIR to a folder that you can write")
    })
}
