//! Runs the binary.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::SystemTime;

use serde_json::Value;

pub(crate) const CORDON: &str = env!("CARGO_BIN_EXE_cordon");

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Outcome {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.env_remove("RUST_LOG").output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// Asserts the exit status, and that standard error holds all these words.
    #[track_caller]
    pub(crate) fn ends(self, status: i32, words: &[&str]) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        assert!(words.iter().all(|word| self.stderr.contains(word)), "not all of {words:?} in {self:#?}");
        self
    }

    #[track_caller]
    pub(crate) fn json(self) -> Value {
        serde_json::from_str(&self.ends(0, &[]).stdout).unwrap()
    }
}

/// Runs `cordon` in a folder, with arguments that are set apart by spaces.
pub(crate) fn cordon(folder: &Path, arguments: &str) -> Outcome {
    Outcome::of(Command::new(CORDON).current_dir(folder).args(arguments.split(' ')))
}

/// Runs `cordon bag --json`, and asserts that it leaves the bag's folder as it was.
pub(crate) fn describe(bag: &Path) -> Outcome {
    let folder = if bag.is_dir() { bag } else { bag.parent().unwrap() };
    let before = snapshot(folder);
    let outcome = Outcome::of(Command::new(CORDON).args(["bag", "--json"]).arg(bag));
    assert!(snapshot(folder) == before, "reading changed {}", folder.display());
    outcome
}

/// The entry of one topic in what `cordon bag --json` prints.
pub(crate) fn topic<'a>(summary: &'a Value, name: &str) -> &'a Value {
    let found = summary["topics"].as_array().unwrap().iter().find(|topic| topic["name"] == name);
    found.unwrap_or_else(|| panic!("no {name} in {summary}"))
}

/// Every file with its content, and the folder's own time, which a file that came and went would change.
fn snapshot(folder: &Path) -> BTreeMap<String, (SystemTime, Vec<u8>)> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).chain([folder.to_owned()]);
    let state =
        |path: &Path| (path.metadata().unwrap().modified().unwrap(), fs::read(path).unwrap_or_default());
    paths.map(|path| (path.display().to_string(), state(&path))).collect()
}
