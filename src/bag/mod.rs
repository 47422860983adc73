//! Reads and writes bags.
//!
//! A [`Bag`] is read in one pass through its files, which gives either a [`Summary`] or [`SortedMessages`].

mod error;
mod files;
mod limits;
mod metadata;
mod reader;
mod scan;
mod schema;
mod sorted;
mod storage;
mod summary;
mod times;
mod topic;
mod writer;

pub(crate) use error::{BagError, DecodeErrors};
pub(crate) use reader::Bag;
pub(crate) use sorted::SortedMessages;
pub(crate) use summary::Summary;
pub(crate) use times::Timeline;
pub(crate) use topic::{Contents, Topic};
pub(crate) use writer::{Channel, Writer};
