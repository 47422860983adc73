//! Collects the topics and messages that the storage readers find.

use std::collections::HashMap;
use std::io::Read;

use super::error::StorageError;
use super::limits::{self, Budget, MAX_MESSAGE, MAX_NAME, MAX_NAMES};
use super::metadata;
use super::topic::{Contents, Topic};
use crate::messages::cdr::Kind;

/// The start of a zstd frame. No CDR message or storage file starts like this.
pub(super) const ZSTD_MAGIC: &[u8] = &[0x28, 0xb5, 0x2f, 0xfd];

/// Takes a wanted message: the topic's index, the topic, the receive time and the serialized message.
pub(super) type Sink<'a> = dyn FnMut(usize, &Topic, i64, &[u8]) -> Result<(), StorageError> + 'a;

/// A topic as one storage file describes it.
pub(super) struct Declaration<'a> {
    pub(super) name: &'a str,
    pub(super) type_name: &'a str,
    pub(super) encoding: &'a str,
    pub(super) durability: Durability<'a>,
}

/// What says whether a topic is latched.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Durability<'a> {
    /// The QoS profiles of all its publishers, as YAML.
    Profiles(&'a str),
    /// A ROS 1 bag declares each publisher by itself.
    Latched(bool),
}

/// How a storage reader refers to a topic that it has declared.
#[derive(Clone, Copy)]
pub(super) struct Handle {
    index: usize,
    /// Whether the messages are to be loaded, and not just counted.
    pub(super) wanted: bool,
}

pub(super) struct Scan<'a, 'b> {
    pub(super) budget: Budget,
    wanted: &'a dyn Fn(&Topic) -> bool,
    sink: &'a mut Sink<'b>,
    contents: Contents,
    handles: HashMap<(String, String), Handle>,
    inflater: zstd::zstd_safe::DCtx<'static>,
}

impl<'a, 'b> Scan<'a, 'b> {
    pub(super) fn new(wanted: &'a dyn Fn(&Topic) -> bool, sink: &'a mut Sink<'b>) -> Self {
        let (budget, contents, handles, inflater) = Default::default();
        Self { budget, wanted, sink, contents, handles, inflater }
    }

    /// Adds a topic, or finds it if it has been declared before.
    pub(super) fn declare(&mut self, declaration: &Declaration) -> Result<Handle, StorageError> {
        let Declaration { name, type_name, encoding, durability } = *declaration;
        let key = (Topic::key(name).to_owned(), type_name.to_owned());
        if let Some(handle) = self.handles.get(&key) {
            self.contents.topics[handle.index].latched &= durability != Durability::Latched(false);
            return Ok(*handle);
        }
        if name.len().max(type_name.len()) > MAX_NAME || self.handles.len() == MAX_NAMES {
            return Err(StorageError::refused(format_args!(
                "the topics are past the limit of {MAX_NAMES}, with names of {MAX_NAME} bytes"
            )));
        }
        let kind = Kind::named(type_name).filter(|_| matches!(encoding, "cdr" | ""));
        let latched = kind.is_some()
            && match durability {
                Durability::Profiles(profiles) => metadata::is_latched(profiles),
                Durability::Latched(latched) => latched,
            };
        let topic = Topic { name: name.into(), type_name: type_name.into(), kind, latched, count: 0 };
        let handle = Handle { index: self.contents.topics.len(), wanted: (self.wanted)(&topic) };
        self.contents.topics.push(topic);
        self.handles.insert(key, handle);
        Ok(handle)
    }

    /// Counts a message, and passes it on if its topic is wanted.
    pub(super) fn message(&mut self, handle: Handle, time: i64, stored: &[u8]) -> Result<(), StorageError> {
        self.contents.count(handle.index, time);
        self.contents.times.check()?;
        if !handle.wanted {
            return Ok(());
        }
        let inflated = if stored.starts_with(ZSTD_MAGIC) { self.inflate(stored)? } else { None };
        let message = inflated.as_deref().unwrap_or(stored);
        self.budget.load(message.len() as u64)?;
        (self.sink)(handle.index, &self.contents.topics[handle.index], time, message)
    }

    /// A message that will not inflate is left as it is, to be counted among those that do not decode.
    fn inflate(&mut self, stored: &[u8]) -> Result<Option<Vec<u8>>, StorageError> {
        let mut message = Vec::new();
        let decoder = zstd::Decoder::with_context(stored, &mut self.inflater);
        if decoder.take(MAX_MESSAGE + 1).read_to_end(&mut message).is_err() {
            self.budget.load(message.len() as u64)?;
            self.inflater = Default::default();
            return Ok(None);
        }
        limits::check("an inflated message", message.len() as u64, MAX_MESSAGE)?;
        Ok(Some(message))
    }

    pub(super) fn finish(self) -> Contents {
        self.contents
    }
}
