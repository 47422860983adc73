//! The ROS 2 nodes. They convert, call and publish, and are the only code that names `r2r` or `tokio`.

pub(crate) mod coordinator;
pub(crate) mod drive;
mod listener;
mod outlet;
mod runtime;
mod scenario;
pub(crate) mod stage;
pub(crate) mod team;
pub(crate) mod world;

/// Why a node could not start or go on.
#[derive(Debug, thiserror::Error)]
pub(crate) enum RosError {
    /// An argument, a parameter or the scenario is bad.
    #[error("{0}")]
    Input(String),
    #[error("ROS 2 failed: {0}")]
    Middleware(#[from] r2r::Error),
    #[error(transparent)]
    System(#[from] std::io::Error),
}

impl RosError {
    fn input(cause: impl std::fmt::Display) -> Self {
        Self::Input(cause.to_string())
    }
}
