//! Bags as a power loss or a killed recorder leaves them.

use std::collections::HashSet;
use std::fs;

use mcap::Compression::{Lz4, Zstd};

use crate::command::{describe, topic};
use crate::make::{self, chunks, folder, walk};

/// Reads a damaged walk, and tells how many poses it gave. They must be the first ones, and unharmed.
#[track_caller]
fn recovered(bytes: &[u8], warning: &str) -> usize {
    let summary = describe(&folder(&[("a", bytes)]).path().join("a")).ends(0, &[warning, "whole"]).json();
    let poses = topic(&summary, "/pose");
    let count = poses["count"].as_u64().unwrap();
    assert_eq!(poses["last"], serde_json::json!([count as f64 - 1.0, 1.0, 0.0]));
    count as usize
}

/// How many poses of a walk lie whole in these uncompressed bytes, going by their last 56. A database can
/// hold a stale second copy of a row.
fn present(bytes: &[u8]) -> usize {
    let end = &walk(1)[0].data[28..];
    bytes.windows(8 + end.len()).filter(|pose| pose.ends_with(end)).collect::<HashSet<_>>().len()
}

#[test]
fn a_cut_mcap_gives_every_whole_message_even_from_half_a_chunk() {
    for options in [chunks(None), chunks(None).use_chunks(false), chunks(None).chunk_size(None)] {
        let whole = make::mcap(&walk(500), options);
        for cut in [&whole[..whole.len() / 3], &whole[..whole.len() - 20]] {
            assert_eq!(recovered(cut, "cut short"), present(cut));
        }
    }
}

#[test]
fn a_cut_database_gives_its_rows_although_the_tree_above_them_is_gone() {
    let whole = make::db3("PRAGMA page_size = 1024", &walk(5000));
    for cut in [&whole[..40 * 1024], &whole[..whole.len() / 2048 * 1024]] {
        assert_eq!(recovered(cut, "cut short"), present(cut));
    }
}

#[test]
fn a_cut_compressed_file_gives_the_blocks_that_are_whole() {
    let poses = walk(20_000);
    let forms = [
        make::mcap(&poses, chunks(Some(Zstd))),
        make::mcap(&poses, chunks(Some(Lz4))),
        make::mcap(&poses, chunks(Some(Zstd)).chunk_size(None).emit_message_indexes(false)),
        make::zstd(&make::mcap(&poses, chunks(None))),
        make::zstd(&make::db3("", &poses)),
    ];
    for whole in forms {
        let count = recovered(&whole[..whole.len() / 2], "cut short");
        assert!((6000..14_000).contains(&count), "{count}");
    }
}

#[test]
fn zeros_at_the_end_are_not_taken_for_a_pose() {
    let mut bytes = make::mcap(&walk(500), chunks(None));
    let pose = &walk(500)[300].data;
    let within = bytes.windows(pose.len()).position(|window| window == pose).unwrap() + 24;
    bytes[within..].fill(0);
    assert_eq!(recovered(&bytes, "cut short"), 300);

    let mut bytes = make::db3("", &walk(500));
    bytes[8 * 4096..].fill(0);
    assert_eq!(recovered(&bytes, "damaged"), present(&bytes));
}

#[test]
fn a_chunk_that_fails_its_checksum_is_left_out_and_the_rest_is_read() {
    let mut bytes = make::mcap(&walk(500), chunks(None).calculate_chunk_crcs(true));
    let pose = &walk(500)[300].data;
    let within = bytes.windows(pose.len()).position(|window| window == pose).unwrap() + 24;
    bytes[within] ^= 1;
    let summary = describe(folder(&[("a.mcap", &bytes)]).path()).ends(0, &["checksum"]).json();
    assert!((450..500).contains(&summary["messages"].as_u64().unwrap()));
    assert_eq!(topic(&summary, "/pose")["last"][0], 499.0);
}

#[test]
fn what_only_a_leftover_write_ahead_log_holds_is_read() {
    let live = folder(&[]);
    let _recorder = make::sqlite(&live.path().join("a.db3"), "PRAGMA journal_mode = WAL", &walk(300));
    let [database, log] = ["a.db3", "a.db3-wal"].map(|name| fs::read(live.path().join(name)).unwrap());
    assert_eq!(present(&database), 0);
    let crashed = folder(&[("a.db3", &database), ("a.db3-wal", &log)]);
    assert_eq!(describe(crashed.path()).json()["messages"], 300);
}

#[test]
fn half_written_metadata_and_an_empty_last_file_lose_nothing() {
    let whole = make::db3("", &walk(10));
    for metadata in ["", "\0\0\0\0", "rosbag2_bagfile_information:\n  relative_file_paths: [\"a_0.d"] {
        let bag = folder(&[("a_0.db3", &whole), ("a_1.db3", b""), ("metadata.yaml", metadata.as_bytes())]);
        assert_eq!(describe(bag.path()).ends(0, &["a_1.db3: the file is empty"]).json()["messages"], 10);
    }
}
