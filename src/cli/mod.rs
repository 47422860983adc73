//! Arguments, progress and exit codes, with a file per subcommand.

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
enum Command {}

impl Command {
    fn run(self) -> Result<(), Failure> {
        match self {}
    }
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("info"))
        .format_target(false)
        .init();
    Arguments::parse().command.run().map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
