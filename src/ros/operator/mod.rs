//! `cordon status`, `hold`, `resume`, `set`, `retire` and `heartbeat`. The team never depends on these.

mod command;
mod heartbeat;
mod listener;
mod overview;

pub(crate) use command::give;
pub(crate) use heartbeat::beat;
pub(crate) use overview::{Overview, watch};

use super::RosError;
use super::runtime::Runtime;

/// How often they look at what has come, in Hz.
const RATE: f64 = 50.0;

fn start() -> Result<Runtime, RosError> {
    Runtime::start(&format!("operator_{}", std::process::id()), &[])
}
