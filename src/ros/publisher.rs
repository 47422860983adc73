//! A publisher of messages that are already serialized.

use r2r::{PublisherUntyped, QosProfile};

use super::RosError;
use super::runtime::Runtime;
use crate::messages::cdr::Kind;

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
