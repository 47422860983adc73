//! Makes a rosbag2 with one MCAP file.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use mcap::records::MessageHeader;

use super::error::BagError;
use super::topic::{Contents, Topic};
use super::{metadata, schema};
use crate::messages::cdr::Kind;

/// A kill loses the chunk that is being filled, so chunks are small.
const CHUNK_BYTES: u64 = 256 << 10;

/// A topic of a [`Writer`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Channel {
    id: u16,
    index: usize,
}

pub(crate) struct Writer {
    folder: PathBuf,
    file_name: String,
    mcap: mcap::Writer<BufWriter<File>>,
    contents: Contents,
}

impl Writer {
    /// MCAP numbers its channels with two bytes, from one.
    pub(crate) const MAX_TOPICS: usize = 65_534;

    /// Makes the bag's folder, which must not exist, and any that are missing above it.
    pub(crate) fn create(folder: &Path) -> Result<Self, BagError> {
        if folder.symlink_metadata().is_ok() {
            return Err(BagError::at(folder, "this already exists, and a bag is never overwritten"));
        }
        let made = folder.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::create_dir(folder));
        made.map_err(|error| BagError::at(folder, error))?;
        let file_name = format!("{}_0.mcap", folder.file_name().unwrap_or_default().to_string_lossy());
        let file = File::create_new(folder.join(&file_name)).map_err(|error| BagError::at(folder, error))?;
        let options = mcap::WriteOptions::new()
            .profile("ros2")
            .library("cordon")
            .chunk_size(Some(CHUNK_BYTES))
            .compression(Some(mcap::Compression::Zstd))
            .compression_threads(0)
            // A chunk then goes to the file whole, instead of getting its length afterwards.
            .disable_seeking(true);
        let mcap = options.create(BufWriter::new(file)).map_err(|error| BagError::at(folder, error))?;
        Ok(Self { folder: folder.to_owned(), file_name, mcap, contents: Contents::default() })
    }

    pub(crate) fn add_topic(&mut self, name: &str, kind: Kind) -> Result<Channel, BagError> {
        let qos = BTreeMap::from([("offered_qos_profiles".to_owned(), String::new())]);
        let id = (self.mcap.add_schema(kind.name(), "ros2msg", schema::definition(kind).as_bytes()))
            .and_then(|schema| self.mcap.add_channel(schema, name, "cdr", &qos))
            .map_err(|error| self.failure(error))?;
        let topic = Topic {
            name: name.into(),
            type_name: kind.name().into(),
            kind: Some(kind),
            latched: false,
            count: 0,
        };
        self.contents.topics.push(topic);
        Ok(Channel { id, index: self.contents.topics.len() - 1 })
    }

    /// Adds a serialized message that was received at `time`, in nanoseconds.
    pub(crate) fn write(&mut self, channel: Channel, time: i64, message: &[u8]) -> Result<(), BagError> {
        let sequence = self.contents.topics[channel.index].count as u32;
        let header = MessageHeader {
            channel_id: channel.id,
            sequence,
            log_time: time as u64,
            publish_time: time as u64,
        };
        self.contents.count(channel.index, time);
        self.mcap.write_to_known_channel(&header, message).map_err(|error| self.failure(error))
    }

    /// Hands everything to the operating system, so that it survives a kill.
    pub(crate) fn flush(&mut self) -> Result<(), BagError> {
        self.mcap.flush().map_err(|error| self.failure(error))
    }

    /// Writes the index and the metadata.
    pub(crate) fn finish(mut self) -> Result<(), BagError> {
        self.mcap.finish().map_err(|error| self.failure(error))?;
        let metadata = metadata::describe(&self.file_name, &self.contents);
        (self.mcap.into_inner().flush())
            .and_then(|()| fs::write(self.folder.join(metadata::FILE_NAME), metadata))
            .map_err(|error| BagError::at(&self.folder, error))
    }

    fn failure(&self, error: mcap::McapError) -> BagError {
        let path = self.folder.join(&self.file_name);
        match error {
            mcap::McapError::Io(cause) => BagError::at(&path, cause),
            other => BagError::at(&path, other),
        }
    }
}
