//! Every folder in `tests/bags` is a regression test. `docs/replay.md` shows how to add one.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::command::cordon;

/// Those made by a revision of the algorithm that has since been replaced.
const REPLACED: [&str; 1] = ["detector"];

#[test]
fn every_kept_bag_replays_as_it_did() {
    let cases: Vec<_> =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/bags")).unwrap().collect();
    assert!(!cases.is_empty());
    for case in cases.into_iter().map(|case| case.unwrap().path()) {
        println!("{}", case.display());
        let expected: Value = serde_json::from_slice(&fs::read(case.join("expected.json")).unwrap()).unwrap();
        if REPLACED.iter().any(|name| case.ends_with(name)) {
            continue;
        }
        let verify = if expected["verified"].is_null() { "" } else { " --verify" };
        let found = cordon(&case, &format!("replay bag --scenario scenario.yaml --json{verify}")).json();

        assert_eq!(found["steps"], expected["steps"]);
        assert_eq!(found["verified"]["goals"], expected["verified"]["goals"]);
        for (robot, waypoint) in expected["final"].as_object().unwrap() {
            for (axis, coordinate) in waypoint.as_array().unwrap().iter().enumerate() {
                let off = found["final"][robot][axis].as_f64().unwrap() - coordinate.as_f64().unwrap();
                assert!(off.abs() < 1e-6, "{robot} ends at {}, not {waypoint}", found["final"][robot]);
            }
        }
    }
}

#[test]
fn a_bag_of_a_replaced_revision_replays_and_verify_says_why_it_cannot() {
    for case in REPLACED.map(|name| Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/bags").join(name)) {
        let expected: Value = serde_json::from_slice(&fs::read(case.join("expected.json")).unwrap()).unwrap();
        let found = cordon(&case, "replay bag --scenario scenario.yaml --json").json();
        assert_eq!((&found["steps"], &found["marks"]), (&expected["steps"], &expected["marks"]));
        cordon(&case, "replay bag --scenario scenario.yaml --verify").ends(2, &["an earlier revision (1)"]);
    }
}
