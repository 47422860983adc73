//! The ROS 2 messages that Cordon uses, to and from their serialized form. Stamps are in nanoseconds.

mod layout;
#[cfg(feature = "ros")]
pub(crate) mod stacks;
#[cfg(test)]
mod tests;

use cdr::{BigEndian, CdrLe, Deserializer, Infinite, LittleEndian};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::math::geodesy::WGS84;
use crate::math::geometry::{Point, Pose};
use layout::{Header, Text};

/// The largest message with poses that is decoded: some 70,000 detections or 40,000 transforms.
const MAX_BYTES: usize = 4 << 20;
pub(crate) const NO_TURN: [f64; 4] = [0.0, 0.0, 0.0, 1.0];

/// Why some bytes are not the message that they should be.
#[derive(Debug, thiserror::Error)]
pub(crate) enum CdrError {
    #[error("the message ends too soon")]
    Short,
    #[error("the message is not plain CDR")]
    Encoding,
    #[error("the message is larger than the limit of {} MiB", MAX_BYTES >> 20)]
    Large,
    #[error("{0} does not hold a single pose")]
    NotAPose(&'static str),
    #[error("{0}")]
    Malformed(String),
}

/// A message type that can be decoded.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub(crate) enum Kind {
    PoseStamped,
    PoseWithCovarianceStamped,
    Odometry,
    PointStamped,
    NavSatFix,
    PoseArray,
    Transforms,
    Bytes,
}

impl Kind {
    /// The types that hold a single pose.
    pub(crate) const POSES: [Self; 5] = [
        Self::PoseStamped,
        Self::PoseWithCovarianceStamped,
        Self::Odometry,
        Self::PointStamped,
        Self::NavSatFix,
    ];

    /// The type of this name, with or without its `/msg`.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = name.replace("/msg/", "/");
        let mut all = Self::POSES.into_iter().chain([Self::PoseArray, Self::Transforms, Self::Bytes]);
        all.find(|kind| kind.name().replace("/msg/", "/") == name)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::PoseStamped => "geometry_msgs/msg/PoseStamped",
            Self::PoseWithCovarianceStamped => "geometry_msgs/msg/PoseWithCovarianceStamped",
            Self::Odometry => "nav_msgs/msg/Odometry",
            Self::PointStamped => "geometry_msgs/msg/PointStamped",
            Self::NavSatFix => "sensor_msgs/msg/NavSatFix",
            Self::PoseArray => "geometry_msgs/msg/PoseArray",
            Self::Transforms => "tf2_msgs/msg/TFMessage",
            Self::Bytes => "std_msgs/msg/UInt8MultiArray",
        }
    }

    pub(crate) fn is_pose(self) -> bool {
        Self::POSES.contains(&self)
    }
}

/// The pose in a message, with its header.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stamped {
    pub(crate) stamp: i64,
    pub(crate) frame: String,
    pub(crate) position: Point,
    /// The quaternion as x, y, z, w. A bare point has none.
    pub(crate) orientation: Option<[f64; 4]>,
}

impl Stamped {
    fn new(header: Header, position: [f64; 3], orientation: Option<[f64; 4]>) -> Self {
        Self { stamp: header.stamp(), frame: header.frame_id.0, position: position.into(), orientation }
    }

    fn oriented(header: Header, pose: layout::Pose) -> Self {
        Self::new(header, pose.position, Some(pose.orientation))
    }

    /// The pose as an agent takes it.
    pub(crate) fn pose(&self, latched: bool) -> Pose<'_> {
        Pose {
            frame: &self.frame,
            position: self.position,
            orientation: self.orientation,
            stamp: self.stamp,
            latched,
        }
    }
}

/// The positions in a `PoseArray`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Detections {
    pub(crate) stamp: i64,
    pub(crate) frame: String,
    pub(crate) positions: Vec<Point>,
}

/// Where the frame `child` lies in its parent, which is `pose.frame`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Transform {
    pub(crate) child: String,
    pub(crate) pose: Stamped,
}

/// Decodes any of [`Kind::POSES`].
pub(crate) fn decode_pose(kind: Kind, message: &[u8]) -> Result<Stamped, CdrError> {
    match kind {
        Kind::PoseStamped => {
            decode::<layout::PoseStamped>(message).map(|(header, pose)| Stamped::oriented(header, pose))
        }
        Kind::PoseWithCovarianceStamped => decode::<layout::PoseWithCovarianceStamped>(message)
            .map(|(header, pose, _)| Stamped::oriented(header, pose)),
        Kind::Odometry => {
            decode::<layout::Odometry>(message).map(|(header, _, pose, ..)| Stamped::oriented(header, pose))
        }
        Kind::PointStamped => {
            decode::<layout::PointStamped>(message).map(|(header, point)| Stamped::new(header, point, None))
        }
        Kind::NavSatFix => {
            let (header, (status, _), [latitude, longitude, altitude], ..): layout::NavSatFix =
                decode(message)?;
            // -1 is no fix. -2 is a status that was never set, which says nothing against the position.
            let position = if status == -1 { [f64::NAN; 3] } else { [longitude, latitude, altitude] };
            Ok(Stamped { frame: WGS84.into(), ..Stamped::new(header, position, None) })
        }
        other => Err(CdrError::NotAPose(other.name())),
    }
}

/// Decodes a `PoseArray`.
pub(crate) fn decode_detections(message: &[u8]) -> Result<Detections, CdrError> {
    let (header, poses): layout::PoseArray = decode(message)?;
    let positions = poses.into_iter().map(|pose| pose.position.into()).collect();
    Ok(Detections { stamp: header.stamp(), frame: header.frame_id.0, positions })
}

/// Decodes a `TFMessage`.
pub(crate) fn decode_transforms(message: &[u8]) -> Result<Vec<Transform>, CdrError> {
    let transforms = decode::<layout::TfMessage>(message)?.into_iter();
    Ok(transforms
        .map(|(header, child, pose)| Transform { child: child.0, pose: Stamped::oriented(header, pose) })
        .collect())
}

/// The `data` of a `UInt8MultiArray`.
pub(crate) fn decode_bytes(message: &[u8]) -> Result<&[u8], CdrError> {
    // Only the part before the bytes is copied, so only that is limited.
    let start = &message[..message.len().min(MAX_BYTES)];
    let ((_, _, length), used) = decode_start::<layout::ArrayStart>(start)?;
    message[used..].get(..length as usize).ok_or(CdrError::Short)
}

/// Encodes a `PoseStamped`. A pose without an orientation faces along x.
pub(crate) fn encode_pose(stamp: i64, pose: &Pose) -> Vec<u8> {
    encode::<layout::PoseStamped>(&(Header::new(stamp, pose.frame), to_layout(pose)))
}

/// Encodes an `Odometry` that says nothing of velocity or uncertainty.
pub(crate) fn encode_odometry(stamp: i64, pose: &Pose) -> Vec<u8> {
    let (header, unknown) = (Header::new(stamp, pose.frame), layout::Covariance::default());
    encode::<layout::Odometry>(&(header, Text::default(), to_layout(pose), unknown, [0.0; 6], unknown))
}

/// Encodes a `PoseArray`.
pub(crate) fn encode_detections(stamp: i64, frame: &str, positions: &[Point]) -> Vec<u8> {
    let poses = positions.iter().map(|position| to_layout(&Pose::new(frame, *position)));
    encode::<layout::PoseArray>(&(Header::new(stamp, frame), poses.collect()))
}

/// Encodes a `TFMessage` that puts the frame `child` at a pose.
pub(crate) fn encode_transform(stamp: i64, child: &str, pose: &Pose) -> Vec<u8> {
    encode::<layout::TfMessage>(&vec![(Header::new(stamp, pose.frame), Text(child.into()), to_layout(pose))])
}

/// Encodes a `UInt8MultiArray` with no dimensions.
pub(crate) fn encode_bytes(data: &[u8]) -> Vec<u8> {
    let mut message = encode::<layout::ArrayStart>(&(Vec::new(), 0, data.len() as u32));
    message.extend_from_slice(data);
    message
}

fn to_layout(pose: &Pose) -> layout::Pose {
    layout::Pose { position: pose.position.into(), orientation: pose.orientation.unwrap_or(NO_TURN) }
}

fn encode<T: Serialize>(value: &T) -> Vec<u8> {
    cdr::serialize::<_, _, CdrLe>(value, Infinite).expect("every layout has a CDR form")
}

fn decode<T: DeserializeOwned>(message: &[u8]) -> Result<T, CdrError> {
    if message.len() > MAX_BYTES {
        return Err(CdrError::Large);
    }
    decode_start(message).map(|(value, _)| value)
}

/// Decodes the start of a message, and also returns the number of bytes read.
fn decode_start<T: DeserializeOwned>(message: &[u8]) -> Result<(T, usize), CdrError> {
    let (encapsulation, mut rest) = message.split_first_chunk::<4>().ok_or(CdrError::Short)?;
    let value = match encapsulation {
        [0, 0, ..] => T::deserialize(&mut Deserializer::<_, _, BigEndian>::new(&mut rest, Infinite)),
        [0, 1, ..] => T::deserialize(&mut Deserializer::<_, _, LittleEndian>::new(&mut rest, Infinite)),
        _ => return Err(CdrError::Encoding),
    };
    match value {
        Ok(value) => Ok((value, message.len() - rest.len())),
        Err(cdr::Error::Io(_)) => Err(CdrError::Short),
        Err(error) => Err(CdrError::Malformed(error.to_string())),
    }
}
