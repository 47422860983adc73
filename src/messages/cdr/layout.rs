//! The standard messages, with their fields in wire order.

use serde::{Deserialize, Deserializer, Serialize};

/// A string. The `cdr` crate allocates whatever length a `String` claims, whereas a list grows as it is read.
#[derive(Default, Serialize)]
pub(super) struct Text(pub(super) String);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut bytes = Vec::<u8>::deserialize(deserializer)?;
        bytes.pop_if(|last| *last == 0);
        String::from_utf8(bytes).map(Self).map_err(|_| serde::de::Error::custom("a name is not UTF-8"))
    }
}

#[derive(Deserialize, Serialize)]
pub(super) struct Header {
    sec: i32,
    nanosec: u32,
    pub(super) frame_id: Text,
}

impl Header {
    pub(super) fn new(stamp: i64, frame: &str) -> Self {
        Self {
            sec: stamp.div_euclid(1_000_000_000).clamp(i32::MIN.into(), i32::MAX.into()) as i32,
            nanosec: stamp.rem_euclid(1_000_000_000) as u32,
            frame_id: Text(frame.to_owned()),
        }
    }

    pub(super) fn stamp(&self) -> i64 {
        i64::from(self.sec) * 1_000_000_000 + i64::from(self.nanosec)
    }
}

/// Also the layout of a `Transform`.
#[derive(Deserialize, Serialize)]
pub(super) struct Pose {
    pub(super) position: [f64; 3],
    pub(super) orientation: [f64; 4],
}

pub(super) type Covariance = [[f64; 6]; 6];

pub(super) type PointStamped = (Header, [f64; 3]);
pub(super) type PoseStamped = (Header, Pose);
pub(super) type PoseWithCovarianceStamped = (Header, Pose, Covariance);
/// After the header: status and service; latitude, longitude and altitude; the covariance and its type.
pub(super) type NavSatFix = (Header, (i8, u16), [f64; 3], [f64; 9], u8);
pub(super) type PoseArray = (Header, Vec<Pose>);
/// After the header: the child frame, the pose and its covariance, the twist and its covariance.
pub(super) type Odometry = (Header, Text, Pose, Covariance, [f64; 6], Covariance);
/// Each with its child frame after the header.
pub(super) type TfMessage = Vec<(Header, Text, Pose)>;
/// A `UInt8MultiArray` up to its bytes: dimensions (label, size, stride), offset, and the number of bytes.
pub(super) type ArrayStart = (Vec<(Text, u32, u32)>, u32, u32);
