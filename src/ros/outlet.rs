//! A publisher of messages that are serialized already.

use r2r::{PublisherUntyped, QosProfile};

use super::RosError;
use super::runtime::Runtime;
use crate::messages::cdr::Kind;

/// Reliable, so that any subscriber matches. It keeps only its last few messages, and so never waits for one.
pub(super) struct Outlet(PublisherUntyped);

impl Outlet {
    pub(super) fn new(runtime: &mut Runtime, name: &str, kind: Kind, depth: usize) -> Result<Self, RosError> {
        runtime.names.checked(name)?;
        let qos = QosProfile::default().keep_last(depth);
        Ok(Self(runtime.node.create_publisher_untyped(name, kind.name(), qos)?))
    }

    pub(super) fn send(&self, message: &[u8]) {
        // r2r logs a failure, and the next tick brings a newer message.
        let _ = self.0.publish_raw(message);
    }

    pub(super) fn subscribers(&self) -> usize {
        self.0.get_inter_process_subscription_count().unwrap_or(0)
    }
}
