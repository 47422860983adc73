//! The topics that a bag holds.

use super::error::BagError;
use super::times::Times;
use crate::messages::cdr::Kind;

/// How many topics an error message lists.
const LISTED: usize = 30;

/// One topic, over all the files of a bag.
#[derive(Clone, Debug)]
pub(crate) struct Topic {
    /// As recorded, which may be without the leading slash.
    pub(crate) name: String,
    pub(crate) type_name: String,
    /// The type, if it is one that can be decoded.
    pub(crate) kind: Option<Kind>,
    /// Whether every publisher kept its last message for late subscribers.
    pub(crate) latched: bool,
    pub(crate) count: u64,
}

impl Topic {
    /// The name without its leading slash, by which topics are compared.
    pub(crate) fn key(name: &str) -> &str {
        name.strip_prefix('/').unwrap_or(name)
    }

    pub(crate) fn is(&self, name: &str) -> bool {
        Self::key(&self.name) == Self::key(name)
    }

    fn has_poses(&self) -> bool {
        self.kind.is_some_and(|kind| kind != Kind::Bytes)
    }
}

/// What one pass through a bag found.
#[derive(Debug, Default)]
pub(crate) struct Contents {
    pub(crate) topics: Vec<Topic>,
    pub(crate) times: Times,
}

impl Contents {
    pub(super) fn count(&mut self, topic: usize, time: i64) {
        self.times.note(time);
        self.topics[topic].count += 1;
    }

    pub(crate) fn messages(&self) -> u64 {
        self.topics.iter().map(|topic| topic.count).sum()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.topics.iter().any(|topic| topic.is(name))
    }

    /// Checks that the topic `name` has messages of one of `kinds`.
    pub(crate) fn require(&self, name: &str, kinds: &[Kind]) -> Result<(), BagError> {
        let named = || self.topics.iter().filter(|topic| topic.is(name));
        let fits = |topic: &&Topic| topic.kind.is_some_and(|kind| kinds.contains(&kind));
        let problem = match (named().filter(fits).map(|topic| topic.count).max(), named().next()) {
            (Some(1..), _) => return Ok(()),
            (Some(0), _) => "is empty".to_owned(),
            (None, None) => "is missing from the bag".to_owned(),
            (None, Some(topic)) => {
                let kinds: Vec<_> = kinds.iter().map(|kind| kind.name()).collect();
                format!("has the wrong type: {}, not {}", topic.type_name, kinds.join(" or "))
            }
        };
        Err(BagError::new(format_args!("the topic {name} {problem}\n{}", self.pose_topics())))
    }

    /// Tells a user which topics there are to choose from.
    fn pose_topics(&self) -> String {
        let mut lines: Vec<_> = (self.topics.iter().filter(|topic| topic.has_poses()))
            .map(|Topic { name, type_name, count, .. }| format!("  {name} ({type_name}, {count} messages)"))
            .collect();
        lines.sort();
        if let more @ 1.. = lines.len().saturating_sub(LISTED) {
            lines.truncate(LISTED);
            lines.push(format!("  and {more} more, which `cordon bag` lists"));
        }
        if lines.is_empty() {
            return "The bag has no pose topics.".into();
        }
        format!("The bag's pose topics are:\n{}", lines.join("\n"))
    }
}
