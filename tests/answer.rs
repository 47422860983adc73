//! The plain figures of `cordon sim` and `cordon replay`, and `--require`, on runs that can be worked out by hand.

use std::process::Command;

use serde_json::Value;

/// The post of each robot is half-way to its intruder. `a` starts on it, and `b` 1 m beyond it.
const TEAM: &str = "problem: {weighting: uniform, centre_weight: 0}
target: [0, 0]
duration: 10
robots: [{name: a, start: [2, 0], intruder: [4, 0]}, {name: b, start: [0, 4], intruder: [0, 6]}]
";

/// The exit status, standard output and standard error of the last of some commands.
fn run(scenario: &str, commands: &[&str]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("s.yaml"), scenario).unwrap();
    let cordon = |line: &&str| {
        Command::new(env!("CARGO_BIN_EXE_cordon"))
            .current_dir(&folder)
            .args(line.split(' '))
            .output()
            .unwrap()
    };
    let output = commands.iter().map(cordon).collect::<Vec<_>>().pop().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn summary(scenario: &str, commands: &[&str]) -> Value {
    let (status, stdout, stderr) = run(scenario, commands);
    assert_eq!(status, 0, "{stderr}");
    serde_json::from_str(&stdout).unwrap()
}

#[test]
fn distances_are_those_of_the_bodies() {
    let stuck = format!("{TEAM}bodies: {{}}\nfaults: [{{at: 0, stick: b}}]");
    let summary = summary(&stuck, &["sim s.yaml --steps 20 --json"]);
    for (field, expected) in [("mean_distance", 0.5), ("max_distance", 1.0), ("guarded_share", 1.0)] {
        assert!((summary[field].as_f64().unwrap() - expected).abs() < 1e-6, "{field}: {summary}");
    }
    assert_eq!(
        (&summary["min_unguarded_distance"], &summary["holding_seconds"]),
        (&Value::Null, &0.0.into())
    );
}

#[test]
fn a_dead_robot_guards_nobody() {
    let killed = format!("{TEAM}faults: [{{at: 5.05, kill: b}}]");
    for flags in ["", " --trials 3"] {
        let summary = summary(&killed, &[&format!("sim s.yaml --json{flags}")]);
        assert_eq!(
            (&summary["guarded_share"], &summary["min_unguarded_distance"]),
            (&0.75.into(), &6.0.into())
        );
        assert_eq!(summary["guarded_shares"], serde_json::json!({"a.intruder": 1.0, "b.intruder": 0.5}));
    }
    let text = run(&killed, &["sim s.yaml"]).1;
    assert!(text.starts_with("guarded           75% of the time\n"), "{text}");
    assert!(text.contains("50% for b.intruder") && text.contains("6.00 m from the target"), "{text}");
}

#[test]
fn holds_are_timed_with_their_reasons() {
    let late = TEAM.replace("[0, 6]", "{at: [0, 6], present: [2, 99]}");
    let summary = summary(&late, &["sim s.yaml --json"]);
    assert_eq!(summary["holding_seconds"], 2.0);
    assert_eq!(
        summary["holding_reasons"],
        serde_json::json!({"waiting for a first pose on /b/intruder/pose": 2.0})
    );
}

#[test]
fn a_replay_counts_detected_intruders_whether_or_not_they_are_listed() {
    let team = "problem: {weighting: uniform, centre_weight: 0}\ntarget: [0, 0]\nduration: 5\ndetections: {}\n\
                robots: [{name: a, start: [2, 0]}]\n";
    let folder = tempfile::tempdir().unwrap();
    let bag = folder.path().join("bag");
    let record = format!("sim s.yaml --json --record {}", bag.display());
    assert_eq!(summary(&format!("{team}intruders: [[4, 0], [-7, 0]]"), &[&record])["guarded_share"], 0.5);
    for listed in ["", "intruders: [[0, 0]]", "intruders: [[0, 0], [0, 0], [0, 0]]"] {
        let replay = format!("replay {} --scenario s.yaml --json", bag.display());
        let summary = summary(&format!("{team}{listed}"), &[&replay]);
        assert_eq!(
            (&summary["guarded_share"], &summary["min_unguarded_distance"]),
            (&0.5.into(), &7.0.into())
        );
    }
}

#[test]
fn a_requirement_passes_fails_or_is_refused() {
    let killed = format!("{TEAM}faults: [{{at: 5.05, kill: b}}]");
    for (scenario, flags, status, words) in [
        (TEAM, "guarded_share>=1 --require min_unguarded_distance>=2 --require steps<=200", 0, ""),
        (&killed, "guarded_share>=0.9", 1, "`guarded_share>=0.9` is not met: guarded_share is 0.75"),
        (&killed, "steps<=1 --require guarded_shares.b.intruder>=0.6", 1, "guarded_shares.b.intruder is 0.5"),
        (TEAM, "mean_distance<=9 --no-regret", 1, "was not measured"),
        (TEAM, "min_separation>=0", 1, "was not measured"),
        (TEAM, "gaurded_share>=1", 2, "did you mean `guarded_share`"),
        (TEAM, "killed<=0", 2, "no number `killed`"),
        (TEAM, "steps<5", 2, "FIELD<=NUMBER"),
        (TEAM, "steps<=nan", 2, "not a number"),
    ] {
        let (found, stdout, stderr) = run(scenario, &[&format!("sim s.yaml --require {flags}")]);
        assert!(
            found == status && stderr.contains(words) && stdout.is_empty() == (status == 2),
            "{flags}: {stderr}"
        );
    }
    let replay = "replay bag --scenario s.yaml --verify --require guarded_share>=0.9";
    assert_eq!([TEAM, &killed].map(|team| run(team, &["sim s.yaml --record bag", replay]).0), [0, 1]);
}
