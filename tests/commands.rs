//! `cordon init`, `check` and `sim`, as a user runs them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::{TempDir, tempdir};

fn shipped(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A folder with `scenario.yaml` in it.
struct Folder(TempDir);

impl Folder {
    fn with(scenario: impl AsRef<[u8]>) -> Self {
        let folder = Self(tempdir().unwrap());
        fs::write(folder.0.path().join("scenario.yaml"), scenario).unwrap();
        folder
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cordon"));
        command.args(line.split(' ')).current_dir(&self.0);
        command
    }

    fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    /// The standard output of a command that must succeed.
    fn out(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// The standard error of a command that must end with `status`.
    fn error(&self, line: &str, status: i32) -> String {
        let output = self.run(line);
        assert_eq!(output.status.code(), Some(status), "{line}");
        String::from_utf8(output.stderr).unwrap()
    }

    /// The error of `check` under caps: 250 MiB of data, and a minute of processor time to end a runaway.
    fn refusal(&self) -> String {
        let script = "ulimit -d 256000; ulimit -t 60; exec \"$0\" check scenario.yaml";
        let mut command = Command::new("sh");
        let output =
            command.args(["-c", script, env!("CARGO_BIN_EXE_cordon")]).current_dir(&self.0).output().unwrap();
        let error = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2), "{error}");
        error
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.0.path().join(file)).unwrap()
    }
}

fn lossy() -> String {
    fs::read_to_string(shipped("tests/reference/lossy.yaml")).unwrap()
}

#[test]
fn the_same_seed_gives_the_same_bytes_and_another_does_not() {
    let folder = Folder::with(lossy());
    let run = |seed| {
        (
            folder.out(&format!("sim scenario.yaml --steps 60 --json --trace t.csv --seed {seed}")),
            folder.read("t.csv"),
        )
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1).1, run(2).1);
}

#[test]
fn the_trace_and_the_json_agree_and_the_trace_has_only_running_robots() {
    let folder = Folder::with(lossy());
    let result: Value =
        serde_json::from_str(&folder.out("sim scenario.yaml --steps 500 --json --trace t.csv")).unwrap();
    let trace = folder.read("t.csv");
    assert!(trace.starts_with("step,time,robot,x,y,z\n0,0.0,robot_1,9.05,9.19,0.0\n"));
    assert_eq!(trace.lines().count(), 1 + 400 * 6 + 101 * 5);
    let [x, y] = [0, 1].map(|axis| &result["final"]["robot_6"][axis]);
    assert!(trace.ends_with(&format!("500,25.0,robot_6,{x},{y},0.0\n")));
    assert_eq!(
        (&result["steps"], &result["messages_sent"], &result["killed"][0]),
        (&500.into(), &2900.into(), &"robot_3".into())
    );
    assert!(["mean_regret", "max_violation", "bytes_sent"].iter().all(|key| result[key].is_number()));
}

#[test]
fn trials_do_not_depend_on_the_thread_count() {
    let folder = Folder::with(
        fs::read_to_string(shipped("config/papers/surveillance-online.yaml")).unwrap()
            + "network: {loss: 0.2}\n",
    );
    let run = |threads| {
        folder
            .command("sim scenario.yaml --steps 30 --trials 9 --json")
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap()
            .stdout
    };
    assert_eq!(run("1"), run("5"));
    let trials = &serde_json::from_slice::<Value>(&run("2")).unwrap()["trials"];
    assert!(trials["count"] == 9 && trials["regret_deviation"].as_f64().unwrap() > 0.0);
}

#[test]
fn a_file_saved_any_which_way_gives_the_clean_result() {
    let clean = format!("# Café, 20° — naïve\n{}", lossy().replace("robot_2", "René"));
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        "\u{feff}".encode_utf16().chain(clean.encode_utf16()).flat_map(order).collect()
    };
    let variants: [Vec<u8>; 7] = [
        format!("\u{feff}{clean}").into(),
        clean.replace('\n', "\r\n").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(&clean).0.into(),
        clean.replace("rate: 20", "rate: 20.0").replace("version: 1", "version: 1.0").into(),
        clean.replace("ring", "Ring").replace("uniform", "UNIFORM").into(),
    ];
    let result = |bytes: &[u8]| Folder::with(bytes).out("sim scenario.yaml --steps 20 --json");
    variants.iter().for_each(|variant| assert_eq!(result(variant), result(clean.as_bytes())));
}

#[test]
fn a_name_stays_text_in_the_trace() {
    let folder = Folder::with(
        "{target: [0], robots: [{name: '=1+1', start: [1], intruder: [2]}, {name: 'a,\"b', start: [1], intruder: [2]}]}",
    );
    folder.out("sim scenario.yaml --steps 0 --trace t.csv");
    assert_eq!(
        folder.read("t.csv"),
        "step,time,robot,x,y,z\n0,0.0,'=1+1,1.0,0.0,0.0\n0,0.0,\"a,\"\"b\",1.0,0.0,0.0\n"
    );
}

#[test]
fn bad_input_ends_with_status_two_and_loses_nothing() {
    let folder = Folder::with(lossy());
    assert!(folder.error("check missing.yaml", 2).contains("missing.yaml"));
    assert!(folder.error("sim scenario.yaml --trace no/such/folder.csv", 2).contains("no/such/folder.csv"));
    folder.error("sim scenario.yaml --trials 0", 2);
    folder.error("sim scenario.yaml --trace scenario.yaml", 2);
    folder.error("init scenario.yaml", 2);
    assert_eq!(folder.read("scenario.yaml"), lossy());
    assert!(
        Folder::with(lossy().replace("loss:", "los:"))
            .error("check scenario.yaml", 2)
            .contains("scenario.yaml: line 39")
    );
    let unscripted = Folder::with(lossy().replace("at: [8.21, 12.31]", "topic: /ball"));
    unscripted.out("check scenario.yaml");
    assert!(unscripted.error("sim scenario.yaml", 2).contains("target has only a topic"));
}

#[test]
fn outputs_that_clash_or_cannot_be_made_cost_no_file() {
    let folder = Folder::with(lossy());
    let kept = ["kept.csv", "kept.mcap"];
    kept.iter().for_each(|file| fs::write(folder.0.path().join(file), "old").unwrap());
    folder.error("sim scenario.yaml --trace kept.csv --record scenario.yaml/bag", 2);
    assert!(
        folder.error("sim scenario.yaml --trace ./new --report new", 2).contains("both trace and report")
    );
    assert!(folder.error("sim scenario.yaml --trace kept.mcap --record bag", 2).contains("is a bag"));
    assert_eq!(kept.map(|file| folder.read(file)), ["old"; 2]);
    folder.out("sim scenario.yaml --steps 1 --record bag --trace bag/run.csv");

    let region = "{min: [0, 0], max: [9, 9]}";
    let crowd = Folder::with(format!(
        "target: [0, 0]\nrobots: {{count: 17000, start: {region}, intruder: {{centre: {region}}}}}"
    ));
    assert!(crowd.error("sim scenario.yaml --record bag", 2).contains("a bag holds 65534"));
}

#[test]
fn a_step_that_diverges_is_warned_of_and_fails_the_run() {
    let folder = Folder::with(lossy() + "algorithm: {step: 3}\n");
    assert!(folder.error("check scenario.yaml", 0).contains("will diverge"));
    assert!(folder.error("sim scenario.yaml", 1).contains("robot_1 holds"));
}

#[test]
fn init_writes_a_scenario_that_checks_and_runs() {
    let folder = Folder(tempdir().unwrap());
    folder.out("init");
    let text = folder.out("check scenario.yaml");
    assert!(
        ["5 robots", "mesh", "robot_1 hears robot_2, robot_3", "auto", "majority"]
            .iter()
            .all(|word| text.contains(word)),
        "{text}"
    );
    assert!(folder.out("sim scenario.yaml").contains("max violation     0.000e0"));
    assert_eq!(folder.read("scenario.schema.json"), folder.out("init --schema"));
}

#[test]
fn an_alias_bomb_is_refused_under_a_cap_on_memory() {
    let level = |n: usize| format!("a{n}: &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(9));
    let wide = format!("a: &a [{}]\nb: [{}]", "1, ".repeat(10_000), "*a, ".repeat(10_000));
    let long = format!("a: &a {}\nb: [{}]", "x".repeat(1 << 20), "*a, ".repeat(10_000));
    for bomb in ["a0: &a0 [x]\n".to_owned() + &(1..12).map(level).collect::<String>(), wide, long] {
        assert!(Folder::with(bomb).refusal().contains("limit"));
    }
}

#[test]
fn nesting_and_size_cannot_hide_behind_strings_comments_or_tags() {
    let cases = [
        ("[\"]\",".repeat(2_000_000), "32 levels at line 1"),
        ("[ #]\n".repeat(2_000_000), "32 levels at line 33"),
        ("#\u{85}".to_owned() + &"[".repeat(2_000_000), "32 levels"),
        ("- ".repeat(1_900_000), "32 levels"),
        (format!("[\"\n#\",{}]", "1,".repeat(8_000_000)), "2000000 values"),
        (format!("%TAG ! {}\n--- [{}]", "x".repeat(1 << 20), "!a 1, ".repeat(10_000)), "%TAG"),
    ];
    for (text, limit) in cases {
        let error = Folder::with(text).refusal();
        assert!(error.contains(limit), "{error}");
    }
}
