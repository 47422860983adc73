//! Sound bags, in every form in which they are found.

use std::fs;
use std::path::PathBuf;

use mcap::Compression::{Lz4, Zstd};
use serde_json::{Value, json};

use crate::command::{cordon, describe, topic};
use crate::make::{self, Entry, POSE, STRAIGHT, chunks, folder, header, serialize, walk};

#[track_caller]
fn assert_walk(summary: &Value, count: usize) {
    let (first, last) = ([0.0, 1.0, 0.0], [count as f64 - 1.0, 1.0, 0.0]);
    let expected =
        json!({"name": "/pose", "type": POSE, "count": count, "frame": "map", "first": first, "last": last});
    assert_eq!((&summary["messages"], topic(summary, "/pose")), (&json!(count), &expected));
}

#[test]
fn every_storage_and_compression_gives_the_same_as_a_folder_or_a_bare_file() {
    let plain = walk(200);
    let packed: Vec<_> =
        plain.iter().map(|entry| Entry { data: make::zstd(&entry.data), ..entry.clone() }).collect();
    let forms = [
        ("a.db3", make::db3("", &plain)),
        ("a.db3", make::db3("PRAGMA journal_mode = WAL", &plain)),
        ("a.db3", make::db3("", &packed)),
        ("a.db3.zstd", make::zstd(&make::db3("PRAGMA journal_mode = WAL", &plain))),
        ("a.mcap", make::mcap(&plain, chunks(None))),
        ("a.mcap", make::mcap(&plain, chunks(None).calculate_chunk_crcs(true))),
        ("a.mcap", make::mcap(&plain, chunks(None).use_chunks(false))),
        ("a.mcap", make::mcap(&plain, chunks(Some(Zstd)))),
        ("a.mcap", make::mcap(&plain, chunks(Some(Lz4)).calculate_chunk_crcs(true))),
        ("a.mcap", make::mcap(&packed, chunks(None))),
        ("a.mcap.zstd", make::zstd(&make::mcap(&plain, chunks(Some(Lz4))))),
    ];
    for (name, bytes) in forms {
        let bag = folder(&[(name, &bytes), ("metadata.yaml", &make::metadata(&[name], 200))]);
        for path in [bag.path().to_owned(), bag.path().join(name), bag.path().join("metadata.yaml")] {
            let outcome = describe(&path);
            assert_eq!(outcome.stderr, "");
            assert_walk(&outcome.json(), 200);
        }
    }
}

#[test]
fn split_files_are_merged_by_receive_time_with_or_without_metadata() {
    let (even, odd): (Vec<_>, Vec<_>) =
        walk(30).into_iter().rev().partition(|entry| entry.time % 200_000_000 == 0);
    let (first, second) = (make::db3("", &odd), make::zstd(&make::db3("", &even)));
    let bag = folder(&[("a_9.db3", &first), ("a_9.db3.zstd", b"half done"), ("a_10.db3.zstd", &second)]);
    assert_walk(&describe(bag.path()).ends(0, &["no metadata"]).json(), 30);

    let listed = ["renamed/a_9.db3", "../../a_10.db3", "a_11.db3"];
    fs::write(bag.path().join("metadata.yaml"), make::metadata(&listed, 45)).unwrap();
    assert_walk(&describe(bag.path()).ends(0, &["missing, a_11.db3", "counts 45", "holds 30"]).json(), 30);
}

#[test]
fn the_four_pose_types_and_the_frames_are_shown() {
    let (at, covariance) = ([1.5, -2.0, 3.0], [[0.0; 6]; 6]);
    let odometry = (header("odom"), "base_link", at, STRAIGHT, covariance, [0.0; 6], covariance);
    let entries = [
        (
            "amcl",
            "geometry_msgs/msg/PoseWithCovarianceStamped",
            serialize((header("map"), at, STRAIGHT, covariance)),
        ),
        (
            "big",
            POSE,
            cdr::serialize::<_, _, cdr::CdrBe>(&(header("world"), at, STRAIGHT), cdr::Infinite).unwrap(),
        ),
        ("odom", "nav_msgs/Odometry", serialize(odometry)),
        ("point", "geometry_msgs/msg/PointStamped", serialize((header(""), at))),
        ("point", "geometry_msgs/msg/PointStamped", vec![0, 1, 0, 0, 9]),
        ("/tf", "tf2_msgs/msg/TFMessage", serialize(vec![(header("map"), "odom", at, STRAIGHT)])),
    ];
    let entries = entries.map(|(topic, type_name, data)| Entry::new(topic, type_name, 0.0, data));
    let bag = folder(&[("a.db3", &make::db3("", &entries))]);
    let summary = describe(&bag.path().join("a.db3")).ends(0, &["point: 1 messages are left out"]).json();
    for name in ["amcl", "big", "odom", "point"] {
        assert_eq!([&topic(&summary, name)["first"], &topic(&summary, name)["last"]], [&json!(at); 2]);
    }
    assert_eq!(summary["frames"], json!([["map", "odom"]]));
    let text = cordon(bag.path(), "bag a.db3").stdout;
    assert!(text.contains("from [1.500, -2.000, 3.000]") && text.contains("map -> odom"), "{text}");
}

#[test]
fn what_is_not_a_bag_is_named() {
    let bag = folder(&[("old.bag", b"#ROSRECORD V1.2\n"), ("notes.txt", b"a note")]);
    describe(&bag.path().join("old.bag")).ends(2, &["ROS 1 bag", "rosbag fix"]);
    describe(bag.path()).ends(2, &["ROS 1 bag"]);
    describe(&bag.path().join("notes.txt")).ends(2, &["notes.txt", "not a bag"]);
    describe(&bag.path().join("absent")).ends(2, &["absent", "No such file"]);
    describe(folder(&[]).path()).ends(2, &["no .db3 or .mcap"]);
}

#[test]
#[ignore = "needs CORDON_SHARED"]
fn shared_bags_give_their_expected_values() {
    let bags =
        PathBuf::from(std::env::var_os("CORDON_SHARED").expect("CORDON_SHARED is not set")).join("bags");
    let expected: Value = serde_json::from_slice(&fs::read(bags.join("expected.json")).unwrap()).unwrap();
    assert!(!expected.as_object().unwrap().is_empty());
    for (name, expected) in expected.as_object().unwrap() {
        let summary = describe(&bags.join(name)).json();
        assert_eq!(summary["messages"], expected["messages"], "{name}");
        for (name, expected) in expected["poses"].as_object().unwrap() {
            let found = topic(&summary, name);
            assert_eq!(found["count"], expected["count"]);
            for (end, axis) in ["first", "last"].into_iter().flat_map(|end| [(end, 0), (end, 1), (end, 2)]) {
                let error = found[end][axis].as_f64().unwrap() - expected[end][axis].as_f64().unwrap();
                assert!(error.abs() <= 5e-5, "{found} is not {expected}");
            }
        }
    }
}
