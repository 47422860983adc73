//! Bags that would cost far more than their size. Each is read under caps on memory, disk and processor time.

use std::process::Command;

use crate::command::{CORDON, Outcome};
use crate::make::{self, Entry, POSE, chunks, folder, walk};

fn capped(files: &[(&str, &[u8])]) -> Outcome {
    // 150 MiB of data, files of 16 MiB, and a minute of processor time to end a runaway.
    let script = "ulimit -d 153600; ulimit -f 32768; ulimit -t 60; exec \"$0\" bag --json \"$1\"";
    Outcome::of(Command::new("sh").args(["-c", script, CORDON]).arg(folder(files).path()))
}

/// A zstd stream of `start`, and then `block` so many times.
fn bomb(start: &[u8], block: &[u8], times: usize) -> Vec<u8> {
    [make::zstd(start), make::zstd(block).repeat(times)].concat()
}

fn frame(opcode: u8, length: u64) -> Vec<u8> {
    [[opcode].as_slice(), &length.to_le_bytes()].concat()
}

/// An MCAP file up to the end of a zstd chunk that claims to inflate to `size`.
fn chunk(size: u64, compressed: &[u8]) -> Vec<u8> {
    let length = (compressed.len() as u64).to_le_bytes();
    let body =
        [[0; 16].as_slice(), &size.to_le_bytes(), &[0; 4], b"\x04\0\0\0zstd", &length, compressed].concat();
    [mcap::MAGIC, &frame(6, body.len() as u64), &body].concat()
}

/// A record of 16 MiB that readers pass over.
fn filler() -> Vec<u8> {
    [frame(0x80, (16 << 20) - 9), vec![0; (16 << 20) - 9]].concat()
}

#[test]
fn a_chunk_that_inflates_without_end_is_refused_whatever_size_it_claims() {
    let endless = bomb(b"", &filler(), 4096);
    capped(&[("a.mcap", &chunk(64 << 30, &endless))]).ends(2, &["a chunk of", "limit of 1024 MiB"]);
    capped(&[("a.mcap", &chunk(16 << 20, &endless))]).ends(2, &["inflates past its own limit"]);
}

#[test]
fn a_compressed_file_that_inflates_without_end_is_refused() {
    let past_ratio = ["limit of 1000 times its size"];
    capped(&[("a.mcap.zstd", &bomb(mcap::MAGIC, &filler(), 512))]).ends(2, &past_ratio);
    capped(&[("a.mcap.zstd", &bomb(mcap::MAGIC, &frame(0x80, 0).repeat(1 << 20), 100))]).ends(2, &past_ratio);
    capped(&[("a.db3.zstd", &bomb(b"", &vec![0; 16 << 20], 4096))]).ends(2, &["not a bag"]);

    let mut database = make::db3("", &walk(3));
    capped(&[("a.db3.zstd", &bomb(&database, &filler(), 4096))]).ends(2, &["inflates past its own limit"]);
    database[28..32].copy_from_slice(&(16_u32 << 20).to_be_bytes());
    capped(&[("a.db3.zstd", &bomb(&database, &filler(), 4096))]).ends(2, &past_ratio);
}

#[test]
fn an_absurd_length_is_refused_and_not_allocated() {
    for opcode in [3, 4, 5, 6, 9] {
        capped(&[("a.mcap", &[mcap::MAGIC, &frame(opcode, 1 << 60)].concat())])
            .ends(2, &["a record of", "limit"]);
    }
    capped(&[("a.mcap", &[mcap::MAGIC, &frame(4, 1 << 29)].concat())]).ends(2, &["limit of 16 MiB"]);
    let channel = [mcap::MAGIC, &frame(4, 8), &[1, 0, 0, 0, 0xff, 0xff, 0xff, 0xff]].concat();
    capped(&[("a.mcap", &channel)]).ends(2, &["garbled"]);
}

#[test]
fn a_huge_message_is_refused_as_a_pose_and_passed_over_as_an_image() {
    let with = |type_name, data: &[u8]| [Entry::new("/huge", type_name, 0.0, data.to_vec())];
    let (huge, endless) = (vec![0; 17 << 20], bomb(b"", &filler(), 4096));
    for data in [&huge, &endless] {
        for (type_name, status) in [(POSE, 2), ("sensor_msgs/msg/Image", 0)] {
            let words: &[&str] = if status == 0 { &[] } else { &["limit of 16 MiB"] };
            capped(&[("a.db3", &make::db3("", &with(type_name, data)))]).ends(status, words);
            capped(&[("a.mcap", &make::mcap(&with(type_name, data), chunks(None)))]).ends(status, words);
        }
    }
}

#[test]
fn a_view_in_the_place_of_the_messages_is_not_run() {
    let bag = folder(&[]);
    let endless = "DROP TABLE messages; CREATE VIEW messages AS
        WITH RECURSIVE n(rowid) AS (SELECT 1 UNION ALL SELECT rowid + 1 FROM n)
        SELECT rowid, 1 AS topic_id, rowid AS timestamp, x'' AS data FROM n";
    make::sqlite(&bag.path().join("a.db3"), "PRAGMA secure_delete = ON", &walk(1))
        .execute_batch(endless)
        .unwrap();
    let outcome = capped(&[("a.db3", &std::fs::read(bag.path().join("a.db3")).unwrap())]);
    assert_eq!(outcome.ends(0, &["damaged"]).json()["messages"], 0);
}

#[test]
fn hostile_metadata_is_refused() {
    let level = |n: usize| format!("a{n}: &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(9));
    let aliases = "a0: &a0 [x]\n".to_owned() + &(1..12).map(level).collect::<String>();
    let storage = make::db3("", &walk(3));
    for metadata in [aliases, "[".repeat(100_000), "#".repeat(17 << 20)] {
        capped(&[("a.db3", &storage), ("metadata.yaml", metadata.as_bytes())])
            .ends(2, &["metadata.yaml", "limit"]);
    }
}

#[test]
fn metadata_cannot_lead_out_of_the_folder_or_repeat_a_file() {
    let elsewhere = folder(&[("b.db3", &make::db3("", &walk(5)))]);
    let outside = elsewhere.path().join("b.db3");
    let paths = [vec!["a.db3"; 10_000], vec![outside.to_str().unwrap()]].concat();
    let outcome =
        capped(&[("a.db3", &make::db3("", &walk(3))), ("metadata.yaml", &make::metadata(&paths, 3))]);
    assert_eq!(outcome.ends(0, &["missing, b.db3"]).json()["messages"], 3);
}
