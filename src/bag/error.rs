//! What can go wrong with a bag.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io;
use std::path::Path;

use super::topic::Topic;
use crate::messages::cdr::CdrError;

/// Why a bag cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct BagError(String);

impl BagError {
    pub(super) fn new(cause: impl Display) -> Self {
        Self(cause.to_string())
    }

    pub(crate) fn at(path: &Path, cause: impl Display) -> Self {
        Self(format!("{}: {cause}", path.display()))
    }
}

/// Why one storage file could not be read to its end.
#[derive(Debug)]
pub(super) enum StorageError {
    /// Part of the file is lost. The messages read so far are kept.
    Damaged(String),
    /// The file is past a limit or unusable, so the whole bag is refused.
    Refused(String),
}

impl StorageError {
    pub(super) fn truncated() -> Self {
        Self::Damaged("the file is cut short".into())
    }

    pub(super) fn damaged(cause: impl Display) -> Self {
        Self::Damaged(format!("the file is damaged ({cause})"))
    }

    pub(super) fn refused(cause: impl Display) -> Self {
        Self::Refused(cause.to_string())
    }

    pub(super) fn no_room(cause: impl Display) -> Self {
        Self::Refused(format!("cannot write a temporary file ({cause}); set TMPDIR to a folder with room"))
    }
}

impl From<io::Error> for StorageError {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof { Self::truncated() } else { Self::damaged(error) }
    }
}

/// The messages that did not decode, counted by topic.
#[derive(Debug, Default)]
pub(crate) struct DecodeErrors(BTreeMap<String, (u64, CdrError)>);

impl DecodeErrors {
    pub(crate) fn note<T>(&mut self, topic: &Topic, decoded: Result<T, CdrError>) -> Option<T> {
        decoded.map_err(|error| self.0.entry(topic.name.clone()).or_insert((0, error)).0 += 1).ok()
    }

    pub(crate) fn warn(&self) {
        for (topic, (count, error)) in &self.0 {
            log::warn!("{topic}: {count} messages are left out, the first because {error}");
        }
    }
}
