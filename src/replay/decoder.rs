//! Turns a bag's messages into readings of a scenario's sources.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use crate::agent::{SourceId, Team};
use crate::bag::{DecodeErrors, Topic};
use crate::messages::cdr::{self, CdrError, Kind};
use crate::messages::kinds_of;
use crate::messages::tf::{Frames, Located, Locator, STATIC_SUFFIX, Trees};
use crate::sim::Reading;

pub(super) struct Decoder {
    team: Arc<Team>,
    /// The sources on each topic, by its key.
    listeners: HashMap<String, Vec<SourceId>>,
    locators: BTreeMap<SourceId, Locator>,
    trees: Trees,
    /// Whether to leave out the poses that a node may have found otherwise, as they depend on the order of arrival.
    pub(super) only_repeatable: bool,
    pub(super) undecoded: DecodeErrors,
}

impl Decoder {
    pub(super) fn new(team: &Arc<Team>, sources: &[SourceId]) -> Self {
        let (mut listeners, mut locators) = (HashMap::<_, Vec<_>>::new(), BTreeMap::new());
        for (id, topic) in sources.iter().filter_map(|&source| Some((source, team.topic(source)?))) {
            let source = &team.world.sources[id];
            let own = source.owner.map(|robot| team.robot_topic(robot, "tf"));
            let mut locator = Locator::new(source, &team.world.frame, &topic, own);
            locator.topics.iter_mut().for_each(|topic| *topic = tree_key(topic));
            locators.insert(id, locator);
            if source.tf_frame.is_none() {
                listeners.entry(Topic::key(&topic).to_owned()).or_default().push(id);
            }
        }
        let topics = locators.values().flat_map(|locator| &locator.topics);
        let trees = topics.map(|topic| (topic.clone(), Frames::default())).collect();
        let undecoded = DecodeErrors::default();
        Self { team: team.clone(), listeners, locators, trees, only_repeatable: false, undecoded }
    }

    pub(super) fn wants(&self, topic: &Topic) -> bool {
        match topic.kind {
            None | Some(Kind::Bytes) => false,
            Some(Kind::Transforms) => self.trees.contains_key(&tree_key(&topic.name)),
            Some(_) => self.listeners.contains_key(Topic::key(&topic.name)),
        }
    }

    /// The frames that have been seen beside a source's own.
    pub(super) fn frames(&self, source: SourceId) -> Option<&Frames> {
        let locator = self.locators.get(&source)?;
        locator.tree(&self.trees).map(|(_, frames)| frames).or(self.trees.get(locator.topics.last()?))
    }

    /// Gives `hear` the readings in a message that came at `time`.
    pub(super) fn decode(&mut self, topic: &Topic, message: &[u8], time: f64, hear: impl FnMut(Reading)) {
        let outcome = match topic.kind {
            Some(Kind::Transforms) => self.transforms(topic, message, time, hear),
            Some(kind) => self.poses(topic, kind, message, time, hear),
            None => Ok(()),
        };
        self.undecoded.note(topic, outcome);
    }

    fn poses(
        &mut self,
        topic: &Topic,
        kind: Kind,
        message: &[u8],
        time: f64,
        mut hear: impl FnMut(Reading),
    ) -> Result<(), CdrError> {
        let listeners = self.listeners.get(Topic::key(&topic.name)).into_iter().flatten().copied();
        let sources = listeners.filter(|source| kinds_of(&self.team.world.sources[*source]).contains(&kind));
        for source in sources {
            let Some(locator) = self.locators.get_mut(&source) else { continue };
            if kind == Kind::PoseArray {
                let mut detections = cdr::decode_detections(message)?;
                if locator.convert_all(&mut detections, &self.trees, time) || !self.only_repeatable {
                    let cdr::Detections { stamp, ref frame, ref positions } = detections;
                    hear(Reading::Detections { source, stamp, frame, positions, time });
                }
            } else {
                let located =
                    locator.convert(cdr::decode_pose(kind, message)?, topic.latched, &self.trees, time);
                report(source, &located, time, self.only_repeatable, &mut hear);
            }
        }
        Ok(())
    }

    fn transforms(
        &mut self,
        topic: &Topic,
        message: &[u8],
        time: f64,
        mut hear: impl FnMut(Reading),
    ) -> Result<(), CdrError> {
        let Some(frames) = self.trees.get_mut(&tree_key(&topic.name)) else { return Ok(()) };
        let arrived = (!topic.name.ends_with(STATIC_SUFFIX)).then_some(time);
        cdr::decode_transforms(message)?.into_iter().for_each(|transform| frames.insert(transform, arrived));
        for (source, locator) in &mut self.locators {
            if let Some(located) = locator.poll(&self.trees, time) {
                report(*source, &located, time, self.only_repeatable, &mut hear);
            }
        }
        Ok(())
    }
}

fn report(
    source: SourceId,
    located: &Located,
    time: f64,
    only_repeatable: bool,
    mut hear: impl FnMut(Reading),
) {
    if located.repeatable || !only_repeatable {
        hear(Reading::Pose { source, pose: located.pose.pose(located.latched), time });
    }
}

fn tree_key(topic: &str) -> String {
    format!("/{}", Topic::key(topic.strip_suffix(STATIC_SUFFIX).unwrap_or(topic)))
}
