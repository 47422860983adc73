//! The plausibility gate on other people's recordings, in which every pose is real.

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::command::cordon;
use crate::make::folder;

/// Runs a command beside a link `shared` and the scenario `s.yaml`, and gives what was refused.
fn refused(scenario: &Value, arguments: &str) -> Value {
    let shared = PathBuf::from(std::env::var_os("CORDON_SHARED").expect("CORDON_SHARED is not set"));
    let work = folder(&[("s.yaml", scenario.to_string().as_bytes())]);
    std::os::unix::fs::symlink(shared.canonicalize().unwrap(), work.path().join("shared")).unwrap();
    cordon(work.path(), arguments).json()["refused"].clone()
}

#[test]
#[ignore = "needs CORDON_SHARED"]
fn shared_bags_have_no_pose_refused_as_an_intruder_or_as_the_robots_own() {
    for (bag, source) in [
        ("roomba-odom", json!({"topic": "/odom"})),
        ("roomba-odom", json!({"tf_frame": "base_footprint"})),
        ("plotjuggler-pose", json!({"topic": "/pose"})),
    ] {
        let robot = json!({"name": "a", "intruder": source, "odom": source});
        let scenario = json!({"frame": "odom", "target": [0, 0], "robots": [robot]});
        let arguments = format!("replay shared/bags/{bag} --scenario s.yaml --json");
        assert_eq!(refused(&scenario, &arguments), Value::Null, "{source} in {bag}");
    }
}

#[test]
#[ignore = "needs CORDON_SHARED"]
fn shared_players_and_their_ball_have_no_pose_refused() {
    let players = [
        12, 1214, 1622, 3342, 3343, 3344, 3346, 3347, 9949, 11069, 11698, 14238, 22034, 22035, 22036, 22374,
        24074, 24075, 24076, 24938,
    ];
    let track = |player: u32| {
        let file = "shared/tracks/lastrow_liverpool_chelsea.csv";
        json!({"csv": {
            "file": file, "where": {"player": player}, "frame": "frame", "frame_rate": 20, "scale": [1.05, 0.68],
        }})
    };
    let robots =
        players.map(|id| json!({"name": format!("marks_{id}"), "start": [45, 66], "intruder": track(id)}));
    let each = json!({"target": track(0), "robots": robots});
    let robots = json!([{"name": "a", "start": [45, 66]}]);
    let detected =
        json!({"target": track(0), "robots": robots, "intruders": players.map(track), "detections": {}});
    for mut scenario in [each, detected] {
        for rate in [20, 5, 1] {
            scenario["sensors"] = json!({"rate": rate});
            assert_eq!(refused(&scenario, "sim s.yaml --steps 195 --json"), Value::Null, "at {rate} Hz");
        }
    }
}
