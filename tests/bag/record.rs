//! `cordon sim --record`, and the replay of what it wrote.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::command::{CORDON, Outcome, cordon, describe, topic};
use crate::make::folder;

/// Everything at once that makes a run hard to repeat, at a rate whose period is no whole number of nanoseconds.
pub(crate) const ROUGH: &str = "
rate: 30
problem: {kind: surveillance, centre_weight: 4}
target: {circle: {centre: [10, 10], radius: 1, period: 20}}
robots:
  - {name: a, start: [9, 9], intruder: {circle: {centre: [4, 5], radius: 1, period: 11}}}
  - {name: b, start: [11, 9], intruder: {path: [[0, 18, 2], [9, 12, 8]], tf_frame: thief}}
  - name: c
    start: [10, 12]
    intruder: {at: [9, 17], topic: /mocap/c, transform: {from: lab, translation: [1, 2], yaw: 0.3}}
constraints:
  - ball: {centre: {path: [[0, 10, 10], [9, 11, 9]], topic: /fence}, radius: 4}
  - box: {min: [0, 0], max: {path: [[0, 20, 20], [9, 13, 12]]}}
safety: {max_speed: 2}
bodies: {}
sensors: {noise: 0.01, rate: 12}
network: {loss: 0.3, delay: [0, 0.15], duplicate: 0.1, clock_skew: 0.1}
faults: [{at: 2, kill: b}, {at: 4, restart: b}, {at: 5, cut: [a, c]}, {at: 7, mend: [a, c]}]
";

pub(crate) const DETECTED: &str = "
target: {at: [0, 0]}
robots: [{name: a, start: [1, 0]}, {name: b, start: [0, 1]}]
intruders:
  - {path: [[0, 6, 0], [9, 3, 3]]}
  - {at: [-4, 1], present: [2, 7]}
detections: {topic: /radar}
";

/// Borders, routes, an eviction and every command of the operator's.
pub(crate) const COMMANDED: &str = "
target: [0, 0]
robots:
  - {name: a, start: [3, 0], intruder: [-7, 1]}
  - {name: b, start: [-3, 0], intruder: [7, 0]}
  - {name: c, start: [0, 3], intruder: [0, -6]}
constraints: [keep_out: {polygon: [[-1, -1], [1, -1], [0, 1]]}]
safety: {max_speed: 1, separation: 0.5, partition: majority}
operator: {timeout: 0.5}
bodies: {}
network: {loss: 0.3, delay: [0, 0.15]}
faults:
  - {at: 1, hold: [a]}
  - {at: 2, set: {target_weight: 0.5, max_speed: 0.7}}
  - {at: 2.5, kill: c}
  - {at: 3, restart: a}
  - {at: 6, retire: c}
  - {at: 7, resume: all}
  - {at: 9, heartbeat: false}
  - {at: 10, heartbeat: true}
";

fn shipped() -> Vec<PathBuf> {
    let config = Path::new(env!("CARGO_MANIFEST_DIR")).join("config");
    let papers = fs::read_dir(config.join("papers")).unwrap().map(|entry| entry.unwrap().path());
    papers.chain(["surveillance.yaml", "field.yaml"].map(|name| config.join(name))).collect()
}

#[test]
fn a_recording_of_any_method_replays_to_the_same_trace_and_verifies_exactly() {
    let listed = DETECTED.replace("detections: {topic: /radar}", "");
    let shipped = shipped().into_iter().map(|path| fs::read_to_string(path).unwrap());
    let one_thief = "
target: [0, 0]
robots:
  - {name: a, start: [1, 0], intruder: &thief {path: [[0, 6, 0], [9, 3, 3]], topic: /thief}}
  - {name: b, start: [0, 1], intruder: *thief}
sensors: {noise: 0.05}";
    for scenario in [
        ROUGH.to_owned(),
        DETECTED.to_owned(),
        COMMANDED.to_owned(),
        listed,
        one_thief.into(),
        format!("{one_thief}\nrate: 0.02"),
    ]
    .into_iter()
    .chain(shipped)
    {
        let work = folder(&[("s.yaml", scenario.as_bytes())]);
        let run = |arguments| cordon(work.path(), arguments).json();
        let simulated = run("sim s.yaml --steps 250 --seed 7 --json --trace sim.csv --record run");
        let replayed = run("replay run --scenario s.yaml --seed 7 --json --trace replay.csv --verify");

        let [sim, replay] = ["sim.csv", "replay.csv"].map(|name| fs::read(work.path().join(name)).unwrap());
        assert!(sim == replay, "the traces differ for {scenario}");
        for key in ["steps", "final", "bytes_sent", "messages_sent"] {
            assert_eq!(simulated[key], replayed[key], "{key} of {scenario}");
        }
        let recorded = run("bag run --json");
        let topics = recorded["topics"].as_array().unwrap().iter();
        let goals = topics.filter(|topic| topic["name"].as_str().unwrap().ends_with("/goal_pose"));
        let verified = &replayed["verified"];
        assert_eq!(verified["goals"], goals.map(|topic| topic["count"].as_u64().unwrap()).sum::<u64>());
        assert_eq!(verified["max_difference"], 0.0);
    }
}

#[test]
fn the_same_seed_records_the_same_bytes_and_no_bag_is_overwritten() {
    let work = folder(&[("s.yaml", ROUGH.as_bytes()), ("trace.csv", b"precious")]);
    let bytes = |bag: &str| fs::read(work.path().join(bag).join("run_0.mcap")).unwrap();
    cordon(work.path(), "sim s.yaml --steps 50 --record new/folder/run").ends(0, &[]);
    cordon(work.path(), "sim s.yaml --steps 50 --record run").ends(0, &[]);
    cordon(work.path(), "sim s.yaml --steps 9 --record run --trace trace.csv")
        .ends(2, &["never overwritten"]);
    cordon(work.path(), "sim s.yaml --steps 9 --record trace.csv").ends(2, &["never overwritten"]);
    cordon(work.path(), "replay run --scenario s.yaml --trace run/run_0.mcap").ends(2, &["not overwritten"]);
    assert!(bytes("run") == bytes("new/folder/run"));
    assert_eq!(fs::read(work.path().join("trace.csv")).unwrap(), b"precious");
}

/// A simulation that would run for days, and is killed when the test ends.
struct Endless(Child);

impl Endless {
    /// Returns once the recording has grown past its first chunks.
    fn start(work: &Path) -> Self {
        let arguments = ["sim", "s.yaml", "--steps", "9000000000", "--record", "run"];
        let child = Command::new(CORDON).current_dir(work).args(arguments).stderr(Stdio::null()).spawn();
        let (endless, deadline) = (Self(child.unwrap()), Instant::now() + Duration::from_secs(120));
        while work.join("run/run_0.mcap").metadata().map_or(0, |file| file.len()) < 200_000 {
            assert!(Instant::now() < deadline, "nothing is being recorded");
            std::thread::sleep(Duration::from_millis(5));
        }
        endless
    }
}

impl Drop for Endless {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn ctrl_c_closes_the_recording_properly() {
    let work = folder(&[("s.yaml", ROUGH.as_bytes())]);
    let mut endless = Endless::start(work.path());
    Command::new("sh").args(["-c", &format!("kill -INT {}", endless.0.id())]).status().unwrap();
    assert_eq!(endless.0.wait().unwrap().code(), Some(1));

    let outcome = describe(&work.path().join("run"));
    assert_eq!(outcome.stderr, "");
    assert!(topic(&outcome.json(), "/a/goal_pose")["count"].as_u64().unwrap() > 10);
    cordon(work.path(), "replay run --scenario s.yaml --verify").ends(0, &[]);
}

#[test]
fn a_recording_cut_by_a_kill_still_replays_and_verifies() {
    let work = folder(&[("s.yaml", ROUGH.as_bytes())]);
    drop(Endless::start(work.path()));
    let replayed =
        cordon(work.path(), "replay run --scenario s.yaml --verify --json").ends(0, &["cut short"]).json();
    assert!(replayed["steps"].as_u64().unwrap() > 10 && replayed["verified"]["goals"].as_u64().unwrap() > 10);
}

#[test]
fn a_disk_that_fills_up_fails_the_run_and_leaves_what_fitted() {
    let work = folder(&[("s.yaml", ROUGH.as_bytes())]);
    let script = "trap '' XFSZ; ulimit -f 600; exec \"$0\" sim s.yaml --steps 100000 --record run";
    let mut command = Command::new("sh");
    Outcome::of(command.args(["-c", script, CORDON]).current_dir(work.path())).ends(1, &["run_0.mcap"]);
    cordon(work.path(), "replay run --scenario s.yaml --verify").ends(0, &["cut short"]);
}
