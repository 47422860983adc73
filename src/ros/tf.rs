//! Listens to tf topics, from the moment that one is needed.

use std::time::Duration;

use r2r::{Context, Node, QosProfile};

use super::runtime::{Names, Queue, message};
use crate::messages::cdr::{self, Kind};
use crate::messages::tf::{Frames, STATIC_SUFFIX, Trees};

/// Every message differs, so all must be kept until the next spin: 0.2 s of 50 bodies at 100 Hz.
const DEPTH: usize = 1000;

message!(pub(super) TfMessage, Kind::Transforms.name());

struct Subscription {
    tree: String,
    is_static: bool,
    queue: Queue<TfMessage>,
}

#[derive(Default)]
pub(super) struct Listener {
    /// A node of its own, as tf2's listener has. A spin takes one message, and costs more the more a node has.
    node: Option<Node>,
    subscriptions: Vec<Subscription>,
    /// By topic, after remapping.
    pub(super) trees: Trees,
    /// Why the last message could not be read.
    pub(super) error: Option<String>,
}

impl Listener {
    /// Subscribes to a tf topic and its static twin, unless it has already.
    pub(super) fn listen(&mut self, names: &Names, topic: &str) -> Result<(), String> {
        let tree = names.resolve(topic);
        if self.trees.contains_key(&tree) {
            return Ok(());
        }
        TfMessage::load()?;
        let fail = |error| format!("cannot subscribe to {tree}: {error}");
        let node = match &mut self.node {
            Some(node) => node,
            none => {
                let name = format!("{}_tf_listener", names.node());
                none.insert(
                    Context::create().and_then(|context| Node::create(context, &name, "")).map_err(fail)?,
                )
            }
        };
        let qos = QosProfile::default().keep_last(DEPTH);
        let twin = names.resolve(&format!("{topic}{STATIC_SUFFIX}"));
        for (is_static, name, qos) in
            [(false, &tree, qos.clone().best_effort()), (true, &twin, qos.transient_local())]
        {
            let queue = Queue::new(node.subscribe(name, qos).map_err(fail)?);
            self.subscriptions.push(Subscription { tree: tree.clone(), is_static, queue });
        }
        self.trees.insert(tree, Frames::default());
        Ok(())
    }

    /// Takes in all that has arrived.
    pub(super) fn receive(&mut self, time: f64) {
        let Some(node) = &mut self.node else { return };
        for _ in 0..DEPTH {
            node.spin_once(Duration::ZERO);
            let mut any = false;
            for Subscription { tree, is_static, queue } in &mut self.subscriptions {
                let (Some(TfMessage(bytes)), Some(frames)) = (queue.take(), self.trees.get_mut(tree)) else {
                    continue;
                };
                let arrived = (!*is_static).then_some(time);
                let outcome = cdr::decode_transforms(&bytes)
                    .map(|transforms| transforms.into_iter().for_each(|it| frames.insert(it, arrived)));
                self.error = outcome.err().map(|error| format!("cannot decode {tree}: {error}"));
                any = true;
            }
            if !any {
                break;
            }
        }
    }

    /// Forgets the moving links, because the clock was reset.
    pub(super) fn reset(&mut self) {
        self.trees.values_mut().for_each(Frames::keep_static);
    }
}
