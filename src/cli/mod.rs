//! Arguments, progress and exit codes, with a file per subcommand.

mod bag;
mod failure;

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
    /// Show what a rosbag2 recording holds
    Bag(bag::Arguments),
}

impl Command {
    fn run(self) -> Result<(), Failure> {
        match self {
            Self::Bag(arguments) => bag::run(&arguments),
        }
    }
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("info"))
        .format_target(false)
        .init();
    Arguments::parse().command.run().map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
