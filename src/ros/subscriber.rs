//! A subscriber that adapts to the type and QoS of a topic's publishers.
//!
//! A DDS participant cannot read one topic with two types, and no single QoS suits every publisher. So this looks
//! the publishers up in the graph first, and subscribes with their type, once for each QoS that they offer.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::time::Duration;

use r2r::qos::{DurabilityPolicy, ReliabilityPolicy};
use r2r::{Node, QosProfile};

use super::RosError;
use super::runtime::{Names, Queue, Timer};
use crate::messages::cdr::{self, CdrError, Kind, Stamped};

/// How often the graph is read once a publisher has been found.
const RECHECK: Duration = Duration::from_millis(500);

/// The QoS of a subscription. Latched ones sort last.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
struct Qos {
    latched: bool,
    reliable: bool,
}

impl Qos {
    fn matching(publisher: &QosProfile) -> Self {
        let latched = publisher.durability == DurabilityPolicy::TransientLocal;
        // Streams are read best-effort: a reliable reader withholds new messages until a lost one is resent.
        Self { latched, reliable: latched && publisher.reliability == ReliabilityPolicy::Reliable }
    }

    /// The depth is one, so that a single spin takes the newest message.
    fn profile(self) -> QosProfile {
        let qos = QosProfile::default().keep_last(1);
        let qos = if self.reliable { qos.reliable() } else { qos.best_effort() };
        if self.latched { qos.transient_local() } else { qos.volatile() }
    }
}

/// A serialized message.
pub(super) struct RawMessage<'a> {
    pub(super) type_name: &'static str,
    pub(super) bytes: &'a [u8],
    pub(super) latched: bool,
}

impl RawMessage<'_> {
    pub(super) fn pose(&self) -> Result<Stamped, CdrError> {
        let kind = Kind::POSES.into_iter().find(|kind| kind.name() == self.type_name);
        cdr::decode_pose(kind.ok_or(CdrError::NotAPose(self.type_name))?, self.bytes)
    }
}

/// Receives the newest message on a topic, in any of several types.
#[derive(Default)]
pub(super) struct Subscriber {
    /// The topic before remapping, which `rcl` needs, and after.
    name: String,
    pub(super) topic: String,
    accepted: Vec<&'static str>,
    /// The first accepted type that was found. It is final, because r2r cannot drop a silent subscription.
    type_name: Option<&'static str>,
    subscriptions: BTreeMap<Qos, Queue<Vec<u8>>>,
    /// The last latched message, while its publisher exists.
    latched: Option<Vec<u8>>,
    graph_error: Option<String>,
    decode_error: Option<String>,
    /// The nodes whose messages it can read.
    publishers: Vec<String>,
    recheck: Timer,
}

impl Subscriber {
    pub(super) fn new(names: &Names, name: &str, accepted: &[&'static str]) -> Result<Self, RosError> {
        Ok(Self {
            name: name.into(),
            topic: names.checked(name)?,
            accepted: accepted.into(),
            ..Self::default()
        })
    }

    /// Why messages on this topic cannot be read.
    pub(super) fn error(&self) -> Option<&str> {
        self.graph_error.as_deref().or(self.decode_error.as_deref())
    }

    /// Whether the topic has never had a publisher.
    pub(super) fn is_unheard_of(&self) -> bool {
        self.type_name.is_none() && self.graph_error.is_none()
    }

    /// Names the publishers if there are several, as their messages cannot be told apart.
    pub(super) fn conflict(&self) -> Option<String> {
        let Self { topic, publishers, .. } = self;
        (publishers.len() > 1).then(|| {
            format!(
                "{topic} has {} publishers ({}), so stop all but one",
                publishers.len(),
                publishers.join(", ")
            )
        })
    }

    /// Passes the messages of the last spin to `callback`.
    pub(super) fn receive(&mut self, mut callback: impl FnMut(RawMessage) -> Result<(), CdrError>) {
        let Some(type_name) = self.type_name else { return };
        for (&Qos { latched, .. }, queue) in &mut self.subscriptions {
            while let Some(bytes) = queue.take() {
                // Volatile subscriptions get a copy of each latched message, which must not unlatch it.
                if latched || self.latched.as_ref() != Some(&bytes) {
                    let error = callback(RawMessage { type_name, bytes: &bytes, latched }).err();
                    self.decode_error = error.map(|error| format!("cannot decode {}: {error}", self.topic));
                    self.latched = latched.then_some(bytes);
                }
            }
        }
    }

    pub(super) fn latched(&self) -> Option<RawMessage<'_>> {
        Some(RawMessage { type_name: self.type_name?, bytes: self.latched.as_ref()?, latched: true })
    }

    /// Subscribes to new publishers. Returns whether the publisher of the latched message has just left.
    pub(super) fn poll(&mut self, node: &mut Node) -> bool {
        if !self.publishers.is_empty() && !self.recheck.is_due(RECHECK) {
            return false;
        }
        let mut any_latched = false;
        (self.publishers, self.graph_error) = (Vec::new(), None);
        for publisher in node.get_publishers_info_by_topic(&self.topic, false).unwrap_or_default() {
            let qos = Qos::matching(&publisher.qos_profile);
            match self.subscribe(node, &publisher.topic_type, qos) {
                Ok(()) => {
                    let namespace = publisher.node_namespace.trim_end_matches('/');
                    self.publishers.push(format!("{namespace}/{}", publisher.node_name));
                    any_latched |= qos.latched;
                }
                Err(error) => self.graph_error = Some(error),
            }
        }
        !any_latched && self.latched.take().is_some()
    }

    fn subscribe(&mut self, node: &mut Node, offered: &str, qos: Qos) -> Result<(), String> {
        let topic = &self.topic;
        let Some(&known) = self.accepted.iter().find(|accepted| **accepted == offered) else {
            return Err(format!("{topic} has the type {offered}; it must be {}", self.accepted.join(" or ")));
        };
        let first = *self.type_name.get_or_insert(known);
        if first != known {
            return Err(format!("{topic} changed its type from {first} to {offered}; restart this node"));
        }
        if let Entry::Vacant(entry) = self.subscriptions.entry(qos) {
            let stream = node.subscribe_raw(&self.name, known, qos.profile());
            entry
                .insert(Queue::new(stream.map_err(|error| format!("cannot subscribe to {topic}: {error}"))?));
        }
        Ok(())
    }
}
