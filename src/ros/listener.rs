//! A subscription that suits itself to whoever publishes.
//!
//! One participant cannot read a topic under two types, and no one QoS hears every publisher well. So this
//! finds the publishers in the graph first, and subscribes with their type, once for each QoS that they offer.

use std::time::{Duration, Instant};

use r2r::qos::{DurabilityPolicy, ReliabilityPolicy};
use r2r::{Node, QosProfile};

use super::RosError;
use super::runtime::{Mailbox, Names};
use crate::messages::cdr::{self, CdrError, Kind, Stamped};

/// How often the graph is read once a publisher has been found.
const RECHECK: Duration = Duration::from_millis(500);

/// What a publisher promises, and this node takes up.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
struct Offer {
    latched: bool,
    reliable: bool,
}

impl Offer {
    fn of(qos: &QosProfile) -> Self {
        let latched = qos.durability == DurabilityPolicy::TransientLocal;
        // In a stream, a reliable subscription holds back every newer message until a lost one is sent again,
        // which takes seconds.
        Self { latched, reliable: latched && qos.reliability == ReliabilityPolicy::Reliable }
    }

    /// With a depth of one, a single spin brings the newest message, however fast they come.
    fn qos(self) -> QosProfile {
        let qos = QosProfile::default().keep_last(1);
        let qos = if self.reliable { qos.reliable() } else { qos.best_effort() };
        if self.latched { qos.transient_local() } else { qos.volatile() }
    }
}

/// A serialized message.
pub(super) struct Heard<'a> {
    pub(super) type_name: &'static str,
    pub(super) bytes: &'a [u8],
    /// Whether its publisher keeps it for latecomers.
    pub(super) latched: bool,
}

impl Heard<'_> {
    /// Decodes a message of one of the pose types.
    pub(super) fn pose(&self) -> Result<Stamped, CdrError> {
        let kind = Kind::POSES.into_iter().find(|kind| kind.name() == self.type_name);
        cdr::decode_pose(kind.ok_or(CdrError::NotAPose(self.type_name))?, self.bytes)
    }
}

/// Hears the newest message on a topic, in any of several types.
pub(super) struct Listener {
    /// The name to subscribe with. `rcl` remaps it.
    name: String,
    /// The name in the graph.
    topic: String,
    accepted: Vec<&'static str>,
    /// r2r cannot drop a subscription that is silent, so the first type chosen stays.
    chosen: Option<&'static str>,
    subscriptions: Vec<(Offer, Mailbox<Vec<u8>>)>,
    /// The last latched message, while its publisher lives.
    kept: Option<Vec<u8>>,
    /// What is wrong with the publishers, and with the last message.
    trouble: Option<String>,
    garbled: Option<String>,
    next_look: Instant,
}

impl Listener {
    pub(super) fn new(names: &Names, name: &str, accepted: &[&'static str]) -> Result<Self, RosError> {
        Ok(Self {
            name: name.into(),
            topic: names.checked(name)?,
            accepted: accepted.into(),
            chosen: None,
            subscriptions: Vec::new(),
            kept: None,
            trouble: None,
            garbled: None,
            next_look: Instant::now(),
        })
    }

    pub(super) fn topic(&self) -> &str {
        &self.topic
    }

    /// Why some publisher of this topic cannot be heard.
    pub(super) fn trouble(&self) -> Option<&str> {
        self.trouble.as_deref().or(self.garbled.as_deref())
    }

    /// Hands over what the last spin brought.
    pub(super) fn receive(&mut self, mut handle: impl FnMut(Heard) -> Result<(), CdrError>) {
        let Some(type_name) = self.chosen else { return };
        for (offer, mailbox) in &mut self.subscriptions {
            while let Some(bytes) = mailbox.take() {
                // The other subscriptions hear a latched publisher too, and must not unlatch its message.
                if offer.latched || self.kept.as_ref() != Some(&bytes) {
                    let outcome = handle(Heard { type_name, bytes: &bytes, latched: offer.latched });
                    self.garbled =
                        outcome.err().map(|error| format!("cannot decode {}: {error}", self.topic));
                    self.kept = offer.latched.then_some(bytes);
                }
            }
        }
    }

    /// The latched message that still stands, for someone who has forgotten it.
    pub(super) fn kept(&self) -> Option<Heard<'_>> {
        Some(Heard { type_name: self.chosen?, bytes: self.kept.as_ref()?, latched: true })
    }

    /// Follows the topic's publishers. Tells whether the one behind a latched message has just left.
    pub(super) fn tend(&mut self, node: &mut Node) -> bool {
        if Instant::now() < self.next_look {
            return false;
        }
        let publishers = node.get_publishers_info_by_topic(&self.topic, false).unwrap_or_default();
        let (mut offers, mut trouble) = (Vec::new(), None);
        for publisher in publishers {
            match self.choose(&publisher.topic_type) {
                Ok(()) => offers.push(Offer::of(&publisher.qos_profile)),
                Err(cause) => trouble = Some(cause),
            }
        }
        if let Some(type_name) = self.chosen.filter(|_| !offers.is_empty()) {
            self.next_look = Instant::now() + RECHECK;
            if let Err(error) = self.subscribe(node, type_name, &offers) {
                trouble = Some(format!("cannot subscribe to {}: {error}", self.topic));
            }
        }
        self.trouble = trouble;
        !offers.iter().any(|offer| offer.latched) && self.kept.take().is_some()
    }

    fn choose(&mut self, offered: &str) -> Result<(), String> {
        let topic = &self.topic;
        let Some(&known) = self.accepted.iter().find(|accepted| **accepted == offered) else {
            return Err(format!("{topic} has the type {offered}; it must be {}", self.accepted.join(" or ")));
        };
        match *self.chosen.get_or_insert(known) {
            first if first == known => Ok(()),
            first => Err(format!("{topic} changed its type from {first} to {offered}; restart this node")),
        }
    }

    fn subscribe(&mut self, node: &mut Node, type_name: &str, offers: &[Offer]) -> r2r::Result<()> {
        for &offer in offers {
            if self.subscriptions.iter().all(|(known, _)| *known != offer) {
                let stream = node.subscribe_raw(&self.name, type_name, offer.qos())?;
                self.subscriptions.push((offer, Mailbox::new(stream)));
            }
        }
        // Of two copies of a message, the latched one then comes last.
        self.subscriptions.sort_by_key(|(offer, _)| *offer);
        Ok(())
    }
}
