//! The ROS 2 nodes. They convert, call and publish, and are the only code that names `r2r` or `tokio`.

pub(crate) mod coordinator;
pub(crate) mod drive;
mod inputs;
pub(crate) mod operator;
mod publisher;
mod runtime;
mod scenario;
pub(crate) mod stage;
mod status;
mod subscriber;
pub(crate) mod team;
mod tf;
pub(crate) mod world;

use std::fs::File;
use std::io;
use std::os::fd::AsFd;

pub(crate) use runtime::Logger;

/// Why a node could not start or go on.
#[derive(Debug, thiserror::Error)]
pub(crate) enum RosError {
    /// An argument, a parameter or the scenario is bad.
    #[error("{0}")]
    Input(String),
    /// The team is not there, or not in a state for what was asked.
    #[error("{0}")]
    Refused(String),
    #[error("ROS 2 failed: {0}{hint}", hint = runtime::security_hint())]
    Middleware(#[from] r2r::Error),
    #[error(transparent)]
    System(#[from] io::Error),
}

impl RosError {
    fn input(cause: impl std::fmt::Display) -> Self {
        Self::Input(cause.to_string())
    }
}

/// Redirects standard output, where Fast DDS logs, to standard error. Returns the original, for results.
pub(crate) fn reserve_stdout() -> Result<File, RosError> {
    let stdout = io::stdout().as_fd().try_clone_to_owned()?;
    nix::unistd::dup2_stdout(io::stderr()).map_err(io::Error::from)?;
    Ok(stdout.into())
}
