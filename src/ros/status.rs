//! The topics between an operator and the robots, and what a robot says of itself there.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub(super) const COMMAND_TOPIC: &str = "/operator/command";
pub(super) const HEARTBEAT_TOPIC: &str = "/operator/heartbeat";
pub(super) const STATUS_TOPIC: &str = "/operator/status";

/// One message on the status topic, as JSON.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Report {
    pub(super) robot: String,
    pub(super) incarnation: u32,
    pub(super) fingerprint: u32,
    /// A hash of its whole scenario file.
    pub(super) digest: u32,
    /// Its standing orders, encoded.
    pub(super) orders: Vec<u8>,
    pub(super) status: Status,
}

/// The part that `cordon status` shows.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Status {
    /// `tracking`, `holding`, `held` or `missing`.
    pub(super) state: String,
    pub(super) reason: Option<String>,
    /// Seconds since each topic's last good pose.
    pub(super) input_ages: BTreeMap<String, Option<f64>>,
    pub(super) teammates_heard: Vec<String>,
    /// The worst among its neighbours.
    pub(super) loss: Option<f64>,
    pub(super) distance_from_waypoint: Option<f64>,
}
