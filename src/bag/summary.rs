//! What a bag holds, for a person or a script.

use std::collections::HashMap;
use std::fmt;

use serde::Serialize;

use super::error::{BagError, DecodeErrors};
use super::limits::MAX_NAME;
use super::reader::Bag;
use super::topic::Topic;
use crate::messages::cdr::{self, Kind};
use crate::messages::tf::Frames;

#[derive(Debug, Serialize)]
pub(crate) struct Summary {
    messages: u64,
    /// From the first receive time to the last, in seconds.
    duration: f64,
    topics: Vec<TopicSummary>,
    /// The links in `/tf` and `/tf_static`, as parent and child.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    frames: Vec<[String; 2]>,
}

#[derive(Debug, Serialize)]
struct TopicSummary {
    name: String,
    #[serde(rename = "type")]
    type_name: String,
    count: u64,
    #[serde(flatten)]
    ends: Option<PoseRange>,
}

/// The first and the last pose of a topic, by receive time.
#[derive(Debug, Serialize)]
struct PoseRange {
    frame: String,
    first: [f64; 3],
    last: [f64; 3],
    #[serde(skip)]
    times: (i64, i64),
}

impl Summary {
    pub(crate) fn of(bag: &Bag) -> Result<Self, BagError> {
        let (mut ends, mut frames, mut errors) = (HashMap::new(), Frames::default(), DecodeErrors::default());
        let wanted =
            |topic: &Topic| topic.kind.is_some_and(|kind| kind.is_pose() || kind == Kind::Transforms);
        let contents = bag.scan(&wanted, &mut |index, topic, time, message| {
            let decoded = match topic.kind {
                Some(kind) if kind.is_pose() => cdr::decode_pose(kind, message).map(|pose| {
                    ends.entry(index).or_insert_with(|| PoseRange::new(&pose, time)).extend(&pose, time);
                }),
                _ => cdr::decode_transforms(message)
                    .map(|transforms| transforms.into_iter().for_each(|link| frames.insert(link, None))),
            };
            errors.note(topic, decoded);
            Ok(())
        })?;
        errors.warn();

        let (messages, (first, last)) = (contents.messages(), contents.times.span());
        let mut topics: Vec<_> = (contents.topics.into_iter().enumerate())
            .map(|(index, Topic { name, type_name, count, .. })| TopicSummary {
                name,
                type_name,
                count,
                ends: ends.remove(&index),
            })
            .collect();
        topics.sort_by(|a, b| a.name.cmp(&b.name));
        let frames =
            frames.links().into_iter().map(|(parent, child)| [parent.into(), child.into()]).collect();
        Ok(Self { messages, duration: last.abs_diff(first) as f64 / 1e9, topics, frames })
    }
}

impl PoseRange {
    fn new(pose: &cdr::Stamped, time: i64) -> Self {
        let (frame, position) = (pose.frame.chars().take(MAX_NAME).collect(), pose.position.into());
        Self { frame, first: position, last: position, times: (time, time) }
    }

    fn extend(&mut self, pose: &cdr::Stamped, time: i64) {
        if time < self.times.0 {
            (self.first, self.times.0) = (pose.position.into(), time);
        }
        if time >= self.times.1 {
            (self.last, self.times.1) = (pose.position.into(), time);
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} messages on {} topics over {:.1} s", self.messages, self.topics.len(), self.duration)?;
        let names = self.topics.iter().map(|line| line.name.len()).max().unwrap_or(0);
        let counts = self.messages.to_string().len();
        // Names come from the bag, and could hold terminal escape codes.
        let shown = |name: &str| name.escape_debug().to_string();
        for TopicSummary { name, type_name, count, ends } in &self.topics {
            write!(f, "\n  {:names$}  {count:counts$}  {}", shown(name), shown(type_name))?;
            if let Some(PoseRange { frame, first, last, .. }) = ends {
                write!(f, "\n      from {first:.3?} to {last:.3?} in the frame {frame:?}")?;
            }
        }
        if !self.frames.is_empty() {
            write!(f, "\nframes, as parent -> child")?;
        }
        self.frames
            .iter()
            .try_for_each(|[parent, child]| write!(f, "\n  {} -> {}", shown(parent), shown(child)))
    }
}
