//! The messages of Nav2, Crazyswarm2 and `std_srvs`, with their fields in wire order.

use super::layout::{Header, Text};
use super::{decode, encode, to_layout};
use crate::math::geometry::{Point, Pose};

/// A request for `NavigateToPose`.
pub(crate) fn encode_goal(id: [u8; 16], stamp: i64, pose: &Pose, behavior_tree: &str) -> Vec<u8> {
    encode(&(id, Header::new(stamp, pose.frame), to_layout(pose), Text(behavior_tree.into())))
}

/// Whether an action's server took a goal.
pub(crate) fn decode_accepted(response: &[u8]) -> bool {
    decode(response).unwrap_or(false)
}

/// A request for an action's result.
pub(crate) fn encode_goal_id(id: [u8; 16]) -> Vec<u8> {
    encode(&id)
}

/// The status in which a `NavigateToPose` ended, and its error code. Humble has none.
pub(crate) fn decode_result(response: &[u8]) -> (i8, Option<u16>) {
    let code = decode::<(i8, u16, Text)>(response).map(|(_, code, _)| code);
    (decode(response).unwrap_or(0), code.ok())
}

/// A request of `SetBool`. One that cannot be read counts as true, which holds a robot.
pub(crate) fn decode_set_bool(request: &[u8]) -> bool {
    decode(request).unwrap_or(true)
}

/// Its response.
pub(crate) fn encode_set_bool(success: bool, message: &str) -> Vec<u8> {
    encode(&(success, Text(message.into())))
}

/// A `FullState` with no rate of turn and no acceleration.
pub(crate) fn encode_full_state(stamp: i64, pose: &Pose, velocity: &Point) -> Vec<u8> {
    let (linear, zero): ([f64; 3], _) = ((*velocity).into(), [0.0_f64; 3]);
    encode(&(Header::new(stamp, pose.frame), to_layout(pose), linear, zero, zero))
}

/// A request for `NotifySetpointsStop`, whatever the drone's group.
pub(crate) fn encode_stop(remain_valid_milliseconds: u32) -> Vec<u8> {
    encode(&(0_u8, remain_valid_milliseconds))
}

/// A request for `Land`, whatever the drone's group.
pub(crate) fn encode_land(height: f32, seconds: f64) -> Vec<u8> {
    encode(&(0_u8, height, seconds as i32, (seconds.fract() * 1e9) as u32))
}
