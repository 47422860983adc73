//! How a command ends when it does not succeed.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

/// Why a command failed, sorted by exit status.
#[derive(Debug)]
pub(super) enum Failure {
    /// The run failed or did not verify: status 1.
    Run(String),
    /// The arguments or the input are bad: status 2.
    Input(String),
}

impl Failure {
    pub(super) fn run(cause: impl Display) -> Self {
        Self::Run(cause.to_string())
    }

    pub(super) fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }

    pub(super) fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::Run(message) => (1, message),
            Self::Input(message) => (2, message),
        };
        // If standard error is closed, the exit status still reports the failure.
        let _ = writeln!(std::io::stderr(), "error: {message}");
        ExitCode::from(status)
    }
}

/// Prints a result. Unlike `println!`, it does not panic when the reader of a pipe has left.
pub(super) fn print(result: impl Display) -> Result<(), Failure> {
    print_to(std::io::stdout(), result)
}

/// The same, for a command that holds standard output under another descriptor.
pub(super) fn print_to(mut stdout: impl Write, result: impl Display) -> Result<(), Failure> {
    match writeln!(stdout, "{result}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::run(format_args!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}
