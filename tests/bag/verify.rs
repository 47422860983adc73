//! `cordon replay --verify` on recordings that were altered, or that a recorder made badly.

use crate::command::{Outcome, cordon};
use crate::make::{self, Entry, chunks, folder};
use crate::record::{DETECTED, ROUGH};

const SECOND: i64 = 1_000_000_000;

/// Records 600 steps of a scenario.
fn recording(scenario: &str) -> Vec<Entry> {
    let work = folder(&[("s.yaml", scenario.as_bytes())]);
    cordon(work.path(), "sim s.yaml --steps 600 --record run").ends(0, &[]);
    make::entries(&work.path().join("run/run_0.mcap"))
}

fn verify(scenario: &str, entries: &[Entry]) -> Outcome {
    let work = folder(&[("s.yaml", scenario.as_bytes()), ("run.mcap", &make::mcap(entries, chunks(None)))]);
    cordon(work.path(), "replay run.mcap --scenario s.yaml --verify")
}

/// Alters the messages on a topic from `seconds` on, `count` of them.
fn altered(
    entries: &[Entry],
    topic: &str,
    seconds: i64,
    count: usize,
    alter: impl Fn(&mut [u8]),
) -> Vec<Entry> {
    let mut entries = entries.to_vec();
    let later = entries.iter_mut().filter(|entry| entry.topic == topic && entry.time >= seconds * SECOND);
    later.take(count).for_each(|entry| alter(&mut entry.data));
    entries
}

/// Changes the x of the pose with which a message ends.
fn shift(change: impl Fn(f64) -> f64) -> impl Fn(&mut [u8]) {
    move |message| {
        let (x, _) = message.last_chunk_mut::<56>().unwrap().split_first_chunk_mut().unwrap();
        *x = change(f64::from_le_bytes(*x)).to_le_bytes();
    }
}

fn flip_last(message: &mut [u8]) {
    *message.last_mut().unwrap() ^= 1;
}

#[test]
fn the_first_altered_goal_is_named_with_robot_time_and_size() {
    let sound = recording(DETECTED);
    let twice = altered(&sound, "/a/goal_pose", 9, 1, shift(|x| x + 1.0));
    let twice = altered(&twice, "/b/goal_pose", 3, 1, shift(|x| x + 0.25));
    verify(DETECTED, &twice).ends(1, &["b at 3.000 s", "/b/goal_pose", "by 0.250000 m"]);
    verify(DETECTED, &altered(&sound, "/a/goal_pose", 30, 1, shift(f64::next_up)))
        .ends(1, &["a at 30.000 s"]);
    verify(DETECTED, &altered(&sound, "/a/goal_pose", 1, 1, shift(|_| f64::NAN)))
        .ends(1, &["a at 1.000 s", "NaN"]);
}

#[test]
fn an_altered_input_fails_although_the_journal_has_its_own_copy() {
    let sound = recording(ROUGH);
    for topic in ["/target/pose", "/a/intruder/pose", "/mocap/c", "/fence", "/tf"] {
        verify(ROUGH, &altered(&sound, topic, 6, 1, shift(|x| x + 0.5)))
            .ends(1, &[topic, "at 6.0", "by 0.500000 m"]);
    }
    // Of ten messages, some got through.
    verify(ROUGH, &altered(&sound, "/a/tracker", 8, 10, flip_last))
        .ends(1, &["/a/tracker", "at 8.", "1 of its bytes"]);
    verify(ROUGH, &altered(&sound, "/c/journal", 8, 1, flip_last)).ends(1, &["c at 8.0", "damaged"]);
    let detections = altered(&recording(DETECTED), "/radar", 3, 1, shift(|x| x + 0.5));
    verify(DETECTED, &detections).ends(1, &["/radar", "a at 3.000 s", "by 0.500000 m"]);
}

#[test]
fn a_changed_scenario_fails() {
    let sound = recording(ROUGH);
    let changes = [
        ("centre_weight: 4", "centre_weight: 4.01"),
        ("radius: 4", "radius: 3"),
        ("[9, 13, 12]", "[9, 12, 11]"),
    ];
    for (old, new) in changes {
        verify(&ROUGH.replace(old, new), &sound).ends(1, &["this scenario gives", " s: ", " m\n"]);
    }
    verify(&format!("{ROUGH}graph: line"), &sound).ends(1, &["a at 0.000 s", "graph"]);
}

#[test]
fn a_late_start_and_gaps_cost_only_the_goals_up_to_the_next_checkpoint() {
    // Checkpoints come every 100 ticks, or 5 s. So both robots lack 2 s of goals at first, and `a` 1 s later on.
    let mut entries = recording(DETECTED);
    entries.retain(|entry| {
        entry.time >= 3 * SECOND && (entry.topic != "/a/journal" || entry.time != 14 * SECOND)
    });
    let outcome = verify(DETECTED, &entries).ends(0, &["61 goals of a could not", "41 goals of b could not"]);
    assert!(outcome.stdout.contains("verified 980 goals exactly; 102 more"), "{outcome:?}");
    verify(DETECTED, &altered(&entries, "/a/goal_pose", 16, 1, shift(|x| x + 1.0)))
        .ends(1, &["a at 13.000 s"]);

    entries.retain(|entry| entry.time < 4 * SECOND);
    verify(DETECTED, &entries).ends(1, &["no goal could be checked"]);
}

#[test]
fn what_a_recorder_loses_or_delays_is_not_taken_for_a_change() {
    let mut entries = recording(ROUGH);
    let mut count = 0;
    entries.retain(|entry| {
        count += 1;
        entry.topic.ends_with("/journal") || count % 3 != 0
    });
    for entry in &mut entries {
        entry.time += if ["/a/journal", "/b/goal_pose", "/target/pose"].contains(&&*entry.topic) {
            3 * SECOND
        } else {
            0
        };
    }
    let goals = entries.iter().filter(|entry| entry.topic.ends_with("/goal_pose")).count();
    let outcome = verify(ROUGH, &entries).ends(0, &[]);
    assert!(outcome.stdout.contains(&format!("verified {goals} goals exactly\n")), "{outcome:?}");
}

#[test]
fn a_bag_without_journals_or_goals_is_told_what_to_record() {
    for lacking in ["journal", "goal_pose"] {
        let mut entries = recording(DETECTED);
        entries.retain(|entry| !entry.topic.ends_with(lacking));
        verify(DETECTED, &entries)
            .ends(2, &[&format!("no `{lacking}`"), "record /a/journal and /a/goal_pose"]);
    }
}

/// The first checkpoint is nearly empty, so this starts from the second.
#[test]
fn checkpoints_of_journal_version_1_are_converted() {
    for sample in ["lossy", "quantized"] {
        let sample = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/bags").join(sample);
        let mut entries = make::entries(&sample.join("bag/bag_0.mcap"));
        entries.retain(|entry| entry.time >= 4 * SECOND);
        let scenario = std::fs::read_to_string(sample.join("scenario.yaml")).unwrap();
        // Two robots of each run unbroken, and have a checkpoint 20 ticks before the end.
        assert!(verify(&scenario, &entries).ends(0, &[]).stdout.starts_with("verified 40 goals exactly"));
    }
}
