use std::fs;
use std::path::Path;

use rusqlite::Connection;

use crate::bag::{Bag, SortedMessages};
use crate::messages::mutation::mutants;

const MESSAGES: u64 = 40;

fn payload(index: u64) -> Vec<u8> {
    vec![1; 30 * index as usize]
}

fn mcap_file(compression: Option<mcap::Compression>) -> Vec<u8> {
    let options = mcap::WriteOptions::new().compression(compression).chunk_size(Some(4000));
    let mut writer = options.emit_message_indexes(false).create(std::io::Cursor::new(Vec::new())).unwrap();
    let schema = writer.add_schema("std_msgs/msg/UInt8MultiArray", "ros2msg", b"").unwrap();
    let channel_id = writer.add_channel(schema, "/bytes", "cdr", &Default::default()).unwrap();
    for time in 0..MESSAGES {
        let header =
            mcap::records::MessageHeader { channel_id, sequence: 0, log_time: time, publish_time: time };
        writer.write_to_known_channel(&header, &payload(time)).unwrap();
    }
    writer.finish().unwrap();
    writer.into_inner().into_inner()
}

fn sqlite_file(path: &Path) -> Vec<u8> {
    let database = Connection::open(path).unwrap();
    let tables = "PRAGMA page_size = 512; PRAGMA synchronous = OFF;
        CREATE TABLE topics (id INTEGER PRIMARY KEY, name TEXT, type TEXT);
        CREATE TABLE messages (id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
        INSERT INTO topics VALUES (1, '/bytes', 'std_msgs/msg/UInt8MultiArray')";
    database.execute_batch(tables).unwrap();
    for time in 0..MESSAGES {
        database
            .execute("INSERT INTO messages VALUES (NULL, 1, ?, ?)", (time as i64, payload(time)))
            .unwrap();
    }
    fs::read(path).unwrap()
}

fn samples(folder: &Path) -> Vec<Vec<u8>> {
    let compressions = [None, Some(mcap::Compression::Zstd), Some(mcap::Compression::Lz4)];
    let mut samples = compressions.map(mcap_file).to_vec();
    samples.push(sqlite_file(&folder.join("sound.db3")));
    samples.extend([0, 3].map(|plain| zstd::encode_all(samples[plain].as_slice(), 1).unwrap()));
    samples
}

/// The receive time and the data of every message, or `None` if the file is refused.
fn read(path: &Path, bytes: &[u8]) -> Option<Vec<(u64, Vec<u8>)>> {
    fs::write(path, bytes).unwrap();
    let (mut sorted, contents) = SortedMessages::fill(&Bag::open(path).unwrap(), &|_| true).ok()?;
    let messages = std::iter::from_fn(|| sorted.next_if(|_| true).unwrap());
    let messages: Vec<_> = messages.map(|message| (message.time as u64, message.data)).collect();
    assert_eq!(messages.len() as u64, contents.messages());
    Some(messages)
}

#[test]
fn a_file_cut_anywhere_gives_only_whole_messages_and_more_the_later_the_cut() {
    let folder = tempfile::tempdir().unwrap();
    for sample in samples(folder.path()) {
        let mut most = 0;
        for length in (0..sample.len()).step_by(1 + sample.len() / 300).chain([sample.len()]) {
            let messages = read(&folder.path().join("cut"), &sample[..length]).unwrap_or_default();
            assert!(messages.iter().all(|(time, data)| *data == payload(*time)), "cut at {length}");
            assert!(messages.len() >= most, "cut at {length}");
            most = messages.len();
        }
        assert_eq!(most as u64, MESSAGES);
    }
}

#[test]
fn a_mutated_file_is_read_in_part_or_refused() {
    let folder = tempfile::tempdir().unwrap();
    for sample in samples(folder.path()) {
        let read = |mutant: Vec<u8>| read(&folder.path().join("mutant"), &mutant).map_or(0, |all| all.len());
        let counts: Vec<_> = mutants(&sample, 500).map(read).collect();
        assert!(counts.iter().all(|&count| count as u64 <= 2 * MESSAGES));
        assert!(
            counts.iter().any(|&count| (count as u64) < MESSAGES) && counts.iter().any(|&count| count > 0)
        );
    }
}
