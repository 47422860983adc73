//! Publishers of messages that are already serialized.

use r2r::{Publisher, PublisherUntyped, QosProfile};

use super::RosError;
use super::runtime::Runtime;
use super::tf::TfMessage;
use crate::agent::Source;
use crate::math::geometry::Pose;
use crate::messages::cdr::{self, Kind};

/// Reliable, so that it matches any subscriber. Its history is bounded, so publishing never blocks.
pub(super) struct RawPublisher(PublisherUntyped);

impl RawPublisher {
    pub(super) fn new(runtime: &mut Runtime, name: &str, kind: Kind, depth: usize) -> Result<Self, RosError> {
        runtime.names.checked(name)?;
        let qos = QosProfile::default().keep_last(depth);
        Ok(Self(runtime.node.create_publisher_untyped(name, kind.name(), qos)?))
    }

    pub(super) fn publish(&self, message: &[u8]) {
        // r2r logs a failure, and the next tick brings a newer message.
        let _ = self.0.publish_raw(message);
    }

    pub(super) fn subscribers(&self) -> usize {
        self.0.get_inter_process_subscription_count().unwrap_or(0)
    }
}

/// Publishes a simulated source's poses: on its topic, or as transforms if it has a `tf_frame`.
pub(super) enum PosePublisher {
    Topic(RawPublisher, Kind),
    Transforms(Publisher<TfMessage>, String),
}

impl PosePublisher {
    /// `kind` is the type on its topic.
    pub(super) fn new(
        runtime: &mut Runtime,
        topic: &str,
        source: &Source,
        kind: Kind,
        depth: usize,
    ) -> Result<Self, RosError> {
        let Some(child) = source.tf_frame.clone() else {
            return Ok(Self::Topic(RawPublisher::new(runtime, topic, kind, depth)?, kind));
        };
        TfMessage::load().map_err(RosError::Input)?;
        Ok(Self::Transforms(
            runtime.node.create_publisher(topic, QosProfile::default().keep_last(depth))?,
            child,
        ))
    }

    pub(super) fn publish(&self, stamp: i64, pose: &Pose) {
        match self {
            Self::Topic(publisher, Kind::Odometry) => publisher.publish(&cdr::encode_odometry(stamp, pose)),
            Self::Topic(publisher, _) => publisher.publish(&cdr::encode_pose(stamp, pose)),
            // r2r logs a failure.
            Self::Transforms(publisher, child) => {
                _ = publisher.publish(&TfMessage(cdr::encode_transform(stamp, child, pose)))
            }
        }
    }
}
