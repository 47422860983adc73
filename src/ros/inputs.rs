//! The poses and detections that a node reads, from their own topics or from TF.

use r2r::Node;

use super::RosError;
use super::runtime::{Names, Now};
use super::subscriber::{RawMessage, Subscriber};
use super::tf::Listener;
use crate::agent::{Source, SourceId};
use crate::math::geometry::Pose;
use crate::messages::cdr::{self, CdrError, Detections, Kind};
use crate::messages::kinds_of;
use crate::messages::tf::{Located, Locator, Trees};
use crate::sim::Reading;

struct Input {
    source: SourceId,
    /// None for a `tf_frame`.
    subscriber: Option<Subscriber>,
    locator: Locator,
    /// Its tf topics before remapping, until they are listened to.
    unheard: Vec<String>,
}

pub(super) struct Inputs {
    names: Names,
    /// The team's. If it is empty, poses stay in their own.
    frame: String,
    all: Vec<Input>,
    tf: Listener,
    /// Why TF cannot be had, for the poses that turned out to need it.
    tf_error: Option<String>,
}

impl Inputs {
    pub(super) fn new(names: &Names, frame: &str) -> Self {
        Self {
            names: names.clone(),
            frame: frame.into(),
            all: Vec::new(),
            tf: Listener::default(),
            tf_error: None,
        }
    }

    /// Reads `source` under the number `id`. Its topic is taken as any name of this node, and so is its robot's `tf`.
    pub(super) fn add(&mut self, id: SourceId, source: &Source) -> Result<(), RosError> {
        let topic = source.topic.as_deref().unwrap_or_default();
        let mut locator = Locator::new(source, &self.frame, topic, source.owner.map(|_| "tf".into()));
        let resolved =
            locator.topics.iter().map(|topic| self.names.checked(topic)).collect::<Result<_, _>>()?;
        let unheard = std::mem::replace(&mut locator.topics, resolved);
        locator.topics.dedup();
        let types: Vec<_> = kinds_of(source).iter().map(|kind| kind.name()).collect();
        let subscriber = source.tf_frame.is_none().then(|| Subscriber::new(&self.names, topic, &types));
        self.all.push(Input { source: id, subscriber: subscriber.transpose()?, locator, unheard });
        self.listen().map_err(RosError::Input)
    }

    /// Gives `hear` the newest of each input.
    pub(super) fn receive(&mut self, now: Now, mut hear: impl FnMut(Reading)) {
        self.tf.receive(now.time);
        let trees = &self.tf.trees;
        for Input { source, subscriber, locator, .. } in &mut self.all {
            if let Some(subscriber) = subscriber {
                subscriber.receive(|message| decode(*source, &message, locator, trees, now, &mut hear));
            }
            if let Some(Located { pose, latched, .. }) = locator.poll(trees, now.time) {
                hear(Reading::Pose { source: *source, pose: pose.pose(latched), time: now.time });
            }
        }
    }

    /// Starts again, and gives `hear` the latched poses, because their publishers will not resend them.
    pub(super) fn reset(&mut self, now: Now, mut hear: impl FnMut(Reading)) {
        self.tf.reset();
        for Input { source, subscriber, locator, .. } in &mut self.all {
            locator.forget();
            if let Some(message) = subscriber.as_ref().and_then(Subscriber::latched) {
                // A decoding error was reported when the message arrived.
                let _ = decode(*source, &message, locator, &self.tf.trees, now, &mut hear);
            }
        }
    }

    /// Follows the graph. Tells `gone` of each source whose latched pose has lost its publisher.
    pub(super) fn poll(&mut self, node: &mut Node, mut gone: impl FnMut(SourceId)) {
        for Input { source, subscriber, locator, .. } in &mut self.all {
            if subscriber.as_mut().is_some_and(|subscriber| subscriber.poll(node)) {
                locator.forget();
                gone(*source);
            }
        }
        self.tf_error = self.listen().err();
    }

    /// Takes a pose back through the TF transform, if any, that was applied to a source's last one.
    pub(super) fn revert<'a>(&'a self, source: SourceId, pose: Pose<'a>) -> Pose<'a> {
        self.find(source).map_or(pose, |input| input.locator.revert(pose))
    }

    /// A source's topic after remapping, followed by its `tf_frame` if it has one.
    pub(super) fn topic(&self, source: SourceId) -> String {
        let Some(Input { subscriber, locator, .. }) = self.find(source) else { return String::new() };
        if let Some(subscriber) = subscriber {
            return subscriber.topic.clone();
        }
        let topic =
            locator.tree(&self.tf.trees).map(|(topic, _)| topic).or(locator.topics.last().map(|it| &**it));
        format!("{} `{}`", topic.unwrap_or_default(), locator.child().unwrap_or_default())
    }

    /// The same, with the publisher or the TF link that it lacks.
    pub(super) fn describe(&self, source: SourceId, now: Now) -> String {
        let (input, topic) = (self.find(source), self.topic(source));
        match input.and_then(|input| input.locator.gap(&self.tf.trees, now.time)) {
            Some(gap) => format!("{topic} ({})", self.tf_error.as_ref().unwrap_or(&gap)),
            None if input.and_then(|it| it.subscriber.as_ref()).is_some_and(Subscriber::is_unheard_of) => {
                format!("{topic} (no publisher is known: start one, or remap the topic)")
            }
            None => topic,
        }
    }

    /// Why messages cannot be read.
    pub(super) fn errors(&self) -> impl Iterator<Item = &str> {
        self.subscribers().filter_map(Subscriber::error).chain(self.tf.error.as_deref())
    }

    /// The topics that have several publishers.
    pub(super) fn conflicts(&self) -> impl Iterator<Item = String> {
        self.subscribers().filter_map(Subscriber::conflict)
    }

    fn subscribers(&self) -> impl Iterator<Item = &Subscriber> {
        self.all.iter().filter_map(|input| input.subscriber.as_ref())
    }

    fn find(&self, source: SourceId) -> Option<&Input> {
        self.all.iter().find(|input| input.source == source)
    }

    /// TF is read only once an input needs it, because it can be most of a network's traffic.
    fn listen(&mut self) -> Result<(), String> {
        for input in self.all.iter_mut().filter(|input| input.locator.child().is_some()) {
            input.unheard.iter().try_for_each(|topic| self.tf.listen(&self.names, topic))?;
            input.unheard.clear();
        }
        Ok(())
    }
}

fn decode(
    source: SourceId,
    message: &RawMessage,
    locator: &mut Locator,
    trees: &Trees,
    Now { time, .. }: Now,
    mut hear: impl FnMut(Reading),
) -> Result<(), CdrError> {
    if message.type_name == Kind::PoseArray.name() {
        let mut detections = cdr::decode_detections(message.bytes)?;
        locator.convert_all(&mut detections, trees, time);
        let Detections { stamp, ref frame, ref positions } = detections;
        hear(Reading::Detections { source, stamp, frame, positions, time });
    } else {
        let Located { pose, latched, .. } = locator.convert(message.pose()?, message.latched, trees, time);
        hear(Reading::Pose { source, pose: pose.pose(latched), time });
    }
    Ok(())
}
