//! Tracks and bags. The input is the file.

use std::fs;

use serde_json::json;
use tempfile::TempDir;

use crate::bag::{Bag, Summary};
use crate::scenario::track::Tracks;

fn folder_with(name: &str, content: &[u8]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), content).unwrap();
    folder
}

pub(super) fn track(input: &[u8]) -> bool {
    let folder = folder_with("a.csv", input);
    let specs = [
        json!({"file": "a.csv", "time": "t"}),
        json!({"file": "a.csv", "frame_rate": 25, "columns": ["x"], "scale": [1e300]}),
        json!({"file": "a.csv", "frame_rate": 25, "frame": "step", "where": {"robot": "robot_1", "z": 0}}),
    ];
    let tracks =
        specs.map(|spec| Tracks::default().load(&serde_json::from_value(spec).unwrap(), folder.path()));
    for track in tracks.iter().flatten() {
        assert!(!track.rows.is_empty() && track.rows.is_sorted_by(|a, b| a.0 < b.0));
        assert!(track.rows.iter().all(|(time, point)| point.iter().chain([time]).all(|it| it.is_finite())));
    }
    tracks.iter().any(Result::is_ok)
}

/// Accepted if it lists the file `a`, which nothing else would take for storage.
pub(super) fn metadata(input: &[u8]) -> bool {
    let folder = folder_with("metadata.yaml", input);
    fs::write(folder.path().join("a"), mcap::MAGIC).unwrap();
    Bag::open(folder.path()).is_ok()
}

/// An MCAP or SQLite file, which may be compressed.
pub(super) fn storage(input: &[u8]) -> bool {
    let folder = folder_with("a", input);
    Bag::open(&folder.path().join("a")).and_then(|bag| Summary::of(&bag)).map(|it| it.to_string()).is_ok()
}
