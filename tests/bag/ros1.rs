//! ROS 1 bags. The samples in `tests/ros1` were written by Python's `rosbags`, and differ only in compression.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::command::{cordon, describe, topic};
use crate::make::{self, folder};

fn samples() -> [Vec<u8>; 3] {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ros1");
    ["plain.bag", "bz2.bag", "lz4.bag"].map(|name| fs::read(samples.join(name)).unwrap())
}

fn position(bytes: &[u8], wanted: &[u8], nth: usize) -> usize {
    (0..bytes.len()).filter(|&at| bytes[at..].starts_with(wanted)).nth(nth).unwrap()
}

#[test]
fn every_compression_gives_the_same_as_a_file_or_in_a_folder() {
    for sample in samples().into_iter().chain([make::zstd(&samples()[0])]) {
        let bag = folder(&[("run.bag", &sample)]);
        for path in [bag.path().to_owned(), bag.path().join("run.bag")] {
            let outcome = describe(&path);
            assert_eq!(outcome.stderr, "");
            let summary = outcome.json();
            assert_eq!((&summary["messages"], &summary["duration"]), (&json!(44), &json!(9.75)));
            let thief = json!({
                "name": "/thief-1/pose", "type": "geometry_msgs/PoseStamped", "count": 40,
                "frame": "map", "first": [0.0, 3.0, 0.0], "last": [5.0, 3.0, 0.0],
            });
            assert_eq!(topic(&summary, "/thief-1/pose"), &thief);
            assert_eq!(topic(&summary, "/odom")["first"], json!([1.5, -2.0, 0.0]));
            assert_eq!(topic(&summary, "/chatter")["count"], 1);
            assert_eq!(summary["frames"], json!([["map", "odom"], ["odom", "base_link"]]));
        }
    }
}

#[test]
fn a_replay_reads_a_topic_with_a_hyphen_and_keeps_a_latched_one_fresh() {
    let scenario = "problem: {centre_weight: 0, weighting: uniform}\ntarget: {topic: /flag}\n\
                    robots: [{name: a, start: [0, 0], intruder: {topic: /thief-1/pose}}]";
    let work = folder(&[("s.yaml", scenario.as_bytes()), ("run.bag", &samples()[1])]);
    let summary = cordon(work.path(), "replay run.bag --scenario s.yaml --json").json();
    let at = |axis: usize| summary["final"]["a"][axis].as_f64().unwrap();
    assert!((at(0) - 3.0).hypot(at(1) - 2.0) < 1e-6 && summary["holding"] == json!({}), "{summary}");
    cordon(work.path(), "check s.yaml").ends(0, &["`/thief-1/pose` is not a ROS topic name"]);
}

#[test]
fn a_bag_whose_recorder_was_killed_gives_its_messages() {
    for mut sample in samples() {
        // The index is missing, and the sizes of the last chunk are not filled in.
        let index_pos = position(&sample, b"index_pos=", 0) + 10;
        sample[index_pos..index_pos + 8].fill(0);
        let last = sample.windows(12).filter(|field| field == b"compression=").count() - 1;
        let size = position(&sample, b"size=", last) + 5;
        let length = u32::from_le_bytes(sample[size + 4..size + 8].try_into().unwrap());
        sample[size..size + 8].fill(0);
        sample.truncate(size + 8 + length as usize);
        let summary = describe(folder(&[("run.bag.active", &sample)]).path()).ends(0, &["cut short"]).json();
        assert_eq!(summary["messages"], 44);
    }
}

#[test]
fn a_corrupt_chunk_is_left_out_and_the_next_is_read() {
    let [_, mut sample, _] = samples();
    let checksum = position(&sample, b"BZh", 1) + 10;
    sample[checksum] ^= 1;
    let summary = describe(folder(&[("run.bag", &sample)]).path()).ends(0, &["damaged"]).json();
    assert!((5..44).contains(&summary["messages"].as_u64().unwrap()), "{summary}");
    assert_eq!(summary["duration"], 9.75);
}
