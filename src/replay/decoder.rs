//! Turns a bag's messages into readings of a scenario's sources.

use std::collections::HashMap;
use std::sync::Arc;

use crate::agent::{SourceId, Team};
use crate::bag::{DecodeErrors, Topic};
use crate::messages::cdr::{self, CdrError, Kind};
use crate::messages::kinds_of;
use crate::messages::tf::Frames;
use crate::sim::Reading;

/// Added to the name of a tf topic, it gives that of its static transforms.
const STATIC_SUFFIX: &str = "_static";
/// A moving link that is older than this many seconds breaks its chain, as it drops out of tf2's buffer.
const LINK_LIFETIME: f64 = 10.0;

pub(super) struct Decoder {
    team: Arc<Team>,
    /// The sources on each topic, by its key.
    listeners: HashMap<String, Vec<SourceId>>,
    /// A tree for each tf topic, as robots in namespaces give their frames the same names.
    trees: HashMap<String, Tree>,
    pub(super) undecoded: DecodeErrors,
}

#[derive(Default)]
struct Tree {
    frames: Frames,
    /// Each with the update in which it was last sighted.
    sources: Vec<(SourceId, u64)>,
}

impl Decoder {
    pub(super) fn new(team: &Arc<Team>, sources: &[SourceId]) -> Self {
        let (mut listeners, mut trees) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, Tree>::new());
        for (source, topic) in sources.iter().filter_map(|&source| Some((source, team.topic(source)?))) {
            match team.world.sources[source].tf_frame {
                Some(_) => trees.entry(tree_key(&topic).to_owned()).or_default().sources.push((source, 0)),
                None => listeners.entry(Topic::key(&topic).to_owned()).or_default().push(source),
            }
        }
        Self { team: team.clone(), listeners, trees, undecoded: DecodeErrors::default() }
    }

    pub(super) fn wants(&self, topic: &Topic) -> bool {
        match topic.kind {
            None | Some(Kind::Bytes) => false,
            Some(Kind::Transforms) => self.trees.contains_key(tree_key(&topic.name)),
            Some(_) => self.listeners.contains_key(Topic::key(&topic.name)),
        }
    }

    /// The frames that have been seen beside a source's own.
    pub(super) fn frames(&self, source: SourceId) -> Option<&Frames> {
        self.trees.get(tree_key(&self.team.topic(source)?)).map(|tree| &tree.frames)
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
        &self,
        topic: &Topic,
        kind: Kind,
        message: &[u8],
        time: f64,
        mut hear: impl FnMut(Reading),
    ) -> Result<(), CdrError> {
        let listeners = self.listeners.get(Topic::key(&topic.name)).into_iter().flatten().copied();
        let sources = listeners.filter(|source| kinds_of(&self.team.world.sources[*source]).contains(&kind));
        if kind == Kind::PoseArray {
            let cdr::Detections { stamp, ref frame, ref positions } = cdr::decode_detections(message)?;
            sources.for_each(|source| hear(Reading::Detections { source, stamp, frame, positions, time }));
        } else {
            let pose = cdr::decode_pose(kind, message)?;
            sources.for_each(|source| hear(Reading::Pose { source, pose: pose.pose(topic.latched), time }));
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
        let Some(Tree { frames, sources }) = self.trees.get_mut(tree_key(&topic.name)) else { return Ok(()) };
        let arrived = (!topic.name.ends_with(STATIC_SUFFIX)).then_some(time);
        cdr::decode_transforms(message)?.into_iter().for_each(|transform| frames.insert(transform, arrived));
        for (source, last_update) in sources {
            let own = &self.team.world.sources[*source];
            let frame = own.from_frame.as_ref().unwrap_or(&self.team.world.frame);
            if let Some(entry) = own.tf_frame.as_ref().and_then(|child| frames.lookup(frame, child))
                && entry.update != *last_update
                && entry.oldest.is_none_or(|oldest| time - oldest <= LINK_LIFETIME)
            {
                *last_update = entry.update;
                let pose = entry.pose.pose(entry.oldest.is_none());
                hear(Reading::Pose { source: *source, pose, time });
            }
        }
        Ok(())
    }
}

fn tree_key(topic: &str) -> &str {
    Topic::key(topic.strip_suffix(STATIC_SUFFIX).unwrap_or(topic))
}
