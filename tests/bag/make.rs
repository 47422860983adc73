//! Makes bags as other tools do, without the code under test.

use std::collections::BTreeMap;
use std::fs;
use std::io::Cursor;
use std::path::Path;

use mcap::WriteOptions;
use rusqlite::Connection;

pub(crate) const POSE: &str = "geometry_msgs/msg/PoseStamped";
/// A time of day, so that nothing can rely on a bag starting at zero.
pub(crate) const START: i64 = 1_700_000_000_000_000_000;
pub(crate) const STRAIGHT: [f64; 4] = [0.0, 0.0, 0.0, 1.0];

/// One message, with what a recorder knows of its topic.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) topic: String,
    pub(crate) type_name: String,
    pub(crate) offers: String,
    pub(crate) time: i64,
    pub(crate) data: Vec<u8>,
}

impl Entry {
    pub(crate) fn new(topic: &str, type_name: &str, seconds: f64, data: Vec<u8>) -> Self {
        let time = START + (seconds * 1e9).round() as i64;
        Self { topic: topic.into(), type_name: type_name.into(), offers: String::new(), time, data }
    }
}

/// A header whose stamp is on a clock of its own.
pub(crate) fn header(frame: &str) -> (i32, u32, &str) {
    (7, 0, frame)
}

pub(crate) fn serialize(message: impl serde::Serialize) -> Vec<u8> {
    cdr::serialize::<_, _, cdr::CdrLe>(&message, cdr::Infinite).unwrap()
}

pub(crate) fn pose(topic: &str, seconds: f64, [x, y]: [f64; 2]) -> Entry {
    Entry::new(topic, POSE, seconds, serialize((header("map"), [x, y, 0.0], STRAIGHT)))
}

/// Poses on `/pose` at 10 Hz, whose x counts them from 0.
pub(crate) fn walk(count: usize) -> Vec<Entry> {
    (0..count).map(|index| pose("/pose", index as f64 / 10.0, [index as f64, 1.0])).collect()
}

pub(crate) fn mcap(entries: &[Entry], options: WriteOptions) -> Vec<u8> {
    let mut writer = options.profile("ros2").create(Cursor::new(Vec::new())).unwrap();
    for entry in entries {
        let schema = writer.add_schema(&entry.type_name, "ros2msg", b"").unwrap();
        let about = BTreeMap::from([("offered_qos_profiles".to_owned(), entry.offers.clone())]);
        let channel_id = writer.add_channel(schema, &entry.topic, "cdr", &about).unwrap();
        let time = entry.time as u64;
        let header =
            mcap::records::MessageHeader { channel_id, sequence: 0, log_time: time, publish_time: 0 };
        writer.write_to_known_channel(&header, &entry.data).unwrap();
    }
    writer.finish().unwrap();
    writer.into_inner().into_inner()
}

/// The messages of an MCAP file.
pub(crate) fn entries(path: &Path) -> Vec<Entry> {
    let entry = |message: mcap::Message| Entry {
        topic: message.channel.topic.clone(),
        type_name: message.channel.schema.as_ref().unwrap().name.clone(),
        offers: String::new(),
        time: message.log_time as i64,
        data: message.data.into(),
    };
    mcap::MessageStream::new(&fs::read(path).unwrap())
        .unwrap()
        .map(|message| entry(message.unwrap()))
        .collect()
}

/// Chunks of a few dozen poses, without checksums, as rosbag2 leaves them out.
pub(crate) fn chunks(compression: Option<mcap::Compression>) -> WriteOptions {
    WriteOptions::new().compression(compression).chunk_size(Some(4000)).calculate_chunk_crcs(false)
}

/// Writes a database with Foxy's tables, and leaves it open.
pub(crate) fn sqlite(path: &Path, pragmas: &str, entries: &[Entry]) -> Connection {
    let database = Connection::open(path).unwrap();
    let tables = "CREATE TABLE topics (id INTEGER PRIMARY KEY, name TEXT UNIQUE, type TEXT,
            serialization_format TEXT, offered_qos_profiles TEXT);
        CREATE TABLE messages (id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
        CREATE INDEX timestamp_idx ON messages (timestamp)";
    database.execute_batch(&format!("PRAGMA synchronous = OFF; {pragmas}; BEGIN; {tables}")).unwrap();
    for Entry { topic, type_name, offers, time, data } in entries {
        let declare = "INSERT OR IGNORE INTO topics VALUES (NULL, ?, ?, 'cdr', ?)";
        database.execute(declare, (topic, type_name, offers)).unwrap();
        let insert = "INSERT INTO messages SELECT NULL, id, ?, ? FROM topics WHERE name = ?";
        database.execute(insert, (time, data, topic)).unwrap();
    }
    database.execute_batch("COMMIT").unwrap();
    database
}

/// The bytes of a database that was closed properly.
pub(crate) fn db3(pragmas: &str, entries: &[Entry]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    drop(sqlite(&folder.path().join("bag.db3"), pragmas, entries));
    fs::read(folder.path().join("bag.db3")).unwrap()
}

pub(crate) fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

pub(crate) fn metadata(paths: &[&str], messages: usize) -> Vec<u8> {
    format!("rosbag2_bagfile_information:\n  message_count: {messages}\n  relative_file_paths: {paths:?}\n")
        .into()
}

/// A temporary folder with these files.
pub(crate) fn folder(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::Builder::new().prefix("bag #1? 50% ").tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    folder
}
