//! Arguments, progress and exit codes, with a file per subcommand.

mod bag;
mod check;
mod failure;
mod gazebo;
mod init;
mod load;
mod nodes;
mod operator;
mod outputs;
mod progress;
mod replay;
mod require;
mod sim;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::Failure;

/// Coordinates a robot team without a central computer.
#[derive(Parser)]
#[command(name = "cordon", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write a commented scenario to start from
    Init(init::Arguments),
    /// Validate a scenario, and show its team, graph and step
    Check(check::Arguments),
    /// Run the whole team in one process, on a simulated network
    Sim(sim::Arguments),
    #[command(flatten)]
    Ros(nodes::Command),
    #[command(flatten)]
    Operator(operator::Command),
    /// Show what a bag of ROS 1 or ROS 2 holds
    Bag(bag::Arguments),
    /// Run the whole team on the poses in a recording, or verify the goals in it
    Replay(replay::Arguments),
    /// Write a Gazebo world for a scenario, and the configuration of its bridge to ROS 2
    Gazebo(gazebo::Arguments),
}

impl Command {
    fn run(self) -> Result<(), Failure> {
        match self {
            Self::Init(arguments) => init::run(&arguments),
            Self::Check(arguments) => check::run(&arguments),
            Self::Sim(arguments) => sim::run(&arguments),
            Self::Ros(command) => nodes::run(&command),
            Self::Operator(command) => operator::run(&command),
            Self::Bag(arguments) => bag::run(&arguments),
            Self::Replay(arguments) => replay::run(&arguments),
            Self::Gazebo(arguments) => gazebo::run(&arguments),
        }
    }
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let logger = env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("info"))
        .format_target(false)
        .build();
    log::set_max_level(logger.filter());
    #[cfg(feature = "ros")]
    let logger = crate::ros::Logger(logger);
    // This fails only in a program that has its own logger.
    let _ = log::set_boxed_logger(Box::new(logger));
    Arguments::parse().command.run().map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
