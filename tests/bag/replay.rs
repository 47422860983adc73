//! `cordon replay` on bags such as other people's robots record.
//!
//! One robot with no pull to the centre belongs half-way between its intruder and the target, at the origin.

use std::path::PathBuf;

use serde_json::Value;

use crate::command::{Outcome, cordon};
use crate::make::{self, Entry, POSE, STRAIGHT, chunks, folder, header, pose, serialize};

const TF: &str = "tf2_msgs/msg/TFMessage";
const LATCHED: &str = "- history: 3\n  durability: 1";

fn scenario(robot: &str) -> String {
    format!(
        "problem: {{kind: surveillance, centre_weight: 0}}\ntarget: {{at: [0, 0]}}\nrobots:\n  - {{name: a, {robot}}}\n"
    )
}

fn plain() -> String {
    scenario("start: [0, 0], intruder: {topic: /thief}")
}

/// A message at 10 Hz over these seconds.
fn stream(seconds: std::ops::Range<u32>, entry: impl Fn(f64) -> Entry) -> Vec<Entry> {
    (10 * seconds.start..10 * seconds.end).map(|tenths| entry(f64::from(tenths) / 10.0)).collect()
}

fn thief(seconds: std::ops::Range<u32>, at: [f64; 2]) -> Vec<Entry> {
    stream(seconds, |time| pose("/thief", time, at))
}

/// Replays 20 s in which the target stands at the origin, stored one topic after another.
fn replay(scenario: &str, parts: &[Vec<Entry>]) -> Outcome {
    let entries = [parts.concat(), stream(0..20, |time| pose("/target/pose", time, [0.0, 0.0]))].concat();
    replay_only(scenario, &entries)
}

fn replay_only(scenario: &str, entries: &[Entry]) -> Outcome {
    let work = folder(&[("s.yaml", scenario.as_bytes()), ("run.mcap", &make::mcap(entries, chunks(None)))]);
    cordon(work.path(), "replay run.mcap --scenario s.yaml --json")
}

#[track_caller]
fn assert_ends_at(summary: &Value, expected: [f64; 2]) {
    let off = |axis: usize| summary["final"]["a"][axis].as_f64().unwrap() - expected[axis];
    assert!(off(0).hypot(off(1)) < 1e-6, "not at {expected:?}: {summary}");
}

#[test]
fn poses_are_played_by_receive_time_whatever_their_stamps_and_order() {
    let summary = replay(&plain(), &[thief(5..20, [6.0, 2.0]), thief(0..5, [-4.0, 0.0])]).json();
    assert_ends_at(&summary, [3.0, 1.0]);
    assert_eq!((&summary["steps"], summary["holding"].as_object().unwrap().len()), (&398.into(), 0));
}

#[test]
fn an_occluded_or_broken_pose_has_the_effect_of_silence() {
    let silent = replay(&plain(), &[thief(0..10, [6.0, 2.0])]).json();
    assert_ends_at(&silent, [3.0, 1.0]);
    assert!(silent["holding"]["a"].as_str().unwrap().contains("/thief is stale"), "{silent}");

    for (frame, position, turn, cause) in [
        ("map", [0.0; 3], [0.0; 4], "occluded"),
        ("map", [f64::NAN; 3], STRAIGHT, "not finite"),
        ("camera", [1.0; 3], STRAIGHT, "frame `camera`"),
    ] {
        let bad = stream(10..20, |time| {
            Entry::new("/thief", POSE, time, serialize((header(frame), position, turn)))
        });
        let summary =
            replay(&plain(), &[thief(0..10, [6.0, 2.0]), bad]).ends(0, &["100 of the 200", cause]).json();
        assert_eq!((&summary["final"], &summary["mean_regret"]), (&silent["final"], &silent["mean_regret"]));
        assert!(summary["holding"]["a"].as_str().unwrap().contains(cause), "{summary}");
    }
}

#[test]
fn a_latched_pose_stays_fresh_and_reaches_a_robot_that_restarts() {
    let once = vec![Entry { offers: LATCHED.into(), ..pose("/thief", 0.0, [6.0, 2.0]) }];
    let summary = replay(&(plain() + "faults: [{at: 0.1, kill: a}, {at: 5, restart: a}]"), &[once]).json();
    assert_ends_at(&summary, [3.0, 1.0]);
    assert!(summary["holding"].as_object().unwrap().is_empty(), "{summary}");
}

#[test]
fn a_source_in_another_frame_needs_a_transform() {
    let odom =
        |time| Entry::new("/thief", POSE, time, serialize((header("odom"), [2.0, 0.0, 0.0], STRAIGHT)));
    replay(&plain(), &[stream(0..20, odom)])
        .ends(2, &["a.intruder", "frame `odom`, not `map`", "`transform`"]);
    let turned = "transform: {from: odom, translation: [6, 0], yaw: 1.5707963267948966}";
    let scenario = scenario(&format!("start: [0, 0], intruder: {{topic: /thief, {turned}}}"));
    assert_ends_at(&replay(&scenario, &[stream(0..20, odom)]).json(), [3.0, 1.0]);
}

#[test]
fn a_frame_is_followed_through_static_and_moving_transforms() {
    let left = [0.0, 0.0, 0.5_f64.sqrt(), 0.5_f64.sqrt()];
    let link = |topic, time, parent, child, x: f64, turn: [f64; 4]| {
        Entry::new(topic, TF, time, serialize(vec![(header(parent), child, [x, 0.0, 0.0], turn)]))
    };
    let parts = [
        stream(0..20, |time| link("/tf", time, "map", "odom", 7.0, left)),
        stream(0..10, |time| link("/tf", time, "odom", "base", 2.0, left)),
        vec![link("/tf_static", 1.0, "base", "mast", 1.0, STRAIGHT)],
    ];
    let summary = replay(&scenario("start: [0, 0], intruder: {tf_frame: mast}"), &parts).json();
    assert_ends_at(&summary, [3.0, 1.0]);
    assert!(summary["holding"]["a"].as_str().unwrap().contains("stale"), "{summary}");
    replay(&scenario("start: [0, 0], intruder: {tf_frame: mats}"), &parts)
        .ends(2, &["`mats`", "base -> mast"]);
}

#[test]
fn recorded_odometry_places_only_a_robot_that_has_no_start() {
    // With no intruder in sight, a robot stays where it takes itself to be.
    let unseen = stream(0..20, |time| Entry::new("/thief", POSE, time, serialize((header(""), [0.0; 7]))));
    let parts = [unseen, stream(0..20, |time| pose("/a/odom", time, [5.0, 5.0]))];
    assert_ends_at(&replay(&scenario("intruder: {topic: /thief}"), &parts).json(), [5.0, 5.0]);
    assert_ends_at(&replay(&plain(), &parts).json(), [0.0, 0.0]);
}

#[test]
fn a_topic_that_is_missing_empty_or_of_the_wrong_type_is_named_beside_those_there_are() {
    let others = "/target/pose (geometry_msgs/msg/PoseStamped, 200 messages)";
    replay(&plain(), &[]).ends(2, &["a.intruder", "/thief is missing", others]);
    let passing = scenario("start: [0, 0], intruder: {topic: /thief, present: [1, 3]}");
    replay(&passing, &[]).ends(0, &["a.intruder is never present", "/thief is missing"]);
    let text = Entry::new("/thief", "std_msgs/msg/String", 0.0, serialize("here"));
    replay(&plain(), &[vec![text]]).ends(2, &["wrong type: std_msgs/msg/String", others]);
    replay(&plain(), &[vec![Entry::new("/thief", POSE, 0.0, vec![1, 2, 3])]]).ends(2, &["can be decoded"]);

    let work = folder(&[("s.yaml", plain().as_bytes())]);
    let database = make::sqlite(&work.path().join("run.db3"), "", &thief(0..1, [0.0, 0.0]));
    database.execute_batch("DELETE FROM messages").unwrap();
    cordon(work.path(), "replay run.db3 --scenario s.yaml").ends(2, &["/thief is empty"]);
}

#[test]
fn a_still_target_that_nobody_published_stands_where_the_scenario_puts_it() {
    let entries = thief(0..20, [6.0, 2.0]);
    assert_ends_at(&replay_only(&plain(), &entries).ends(0, &["/target/pose is missing"]).json(), [3.0, 1.0]);
    for target in ["path: [[0, 0, 0], [9, 1, 1]]", "at: [0, 0], topic: /vip"] {
        replay_only(&plain().replace("at: [0, 0]", target), &entries).ends(2, &["target", "is missing"]);
    }
}

#[test]
fn the_years_before_a_clock_was_set_are_not_replayed() {
    let early = vec![Entry { time: 0, ..pose("/thief", 0.0, [1.0, 1.0]) }];
    let summary = replay(&plain(), &[early, thief(0..20, [6.0, 2.0])]).ends(0, &["clock jumps"]).json();
    assert_eq!(summary["steps"], 60 * 20 + 398);
    assert_ends_at(&summary, [3.0, 1.0]);
}

#[test]
#[ignore = "needs CORDON_SHARED"]
fn shared_bag_is_followed_by_its_odometry_and_by_its_transforms() {
    let bags =
        PathBuf::from(std::env::var_os("CORDON_SHARED").expect("CORDON_SHARED is not set")).join("bags");
    let run = |bag: &str, source: &str| {
        let scenario = scenario(&format!("start: [0, 0], intruder: {{{source}}}")) + "frame: odom";
        let work = folder(&[("s.yaml", scenario.as_bytes())]);
        std::os::unix::fs::symlink(bags.join(bag).canonicalize().unwrap(), work.path().join("run")).unwrap();
        cordon(work.path(), "replay run --scenario s.yaml --json")
    };
    for source in ["topic: /odom", "tf_frame: base_footprint"] {
        // Half of the last position in expected.json, give or take the robot's lag.
        let summary = run("roomba-odom", source).json();
        let end = |axis: usize| summary["final"]["a"][axis].as_f64().unwrap();
        assert!((end(0) - 0.605 / 2.0).hypot(end(1) - 2.0167 / 2.0) < 0.02, "{summary}");
    }
    run("roomba-odom", "topic: /scan")
        .ends(2, &["wrong type", "/odom (nav_msgs/msg/Odometry, 748 messages)"]);
}
