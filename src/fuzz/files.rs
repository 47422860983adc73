//! Tracks and bags. The input is the file.

use std::fs;

use serde_json::json;
use tempfile::TempDir;

use crate::bag::{Bag, Summary};
use crate::math::geodesy::{Geodetic, TangentPlane};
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
        json!({"file": "a.csv", "time": [1, 2], "columns": [3, 4], "each": 5}),
        json!({"file": "a.csv", "time": 1, "columns": [2, 3], "degrees": true}),
        json!({"file": "a.csv", "body": "thief"}),
    ];
    let tracks = specs.map(|spec| {
        let mut tracks = Tracks::default();
        tracks.origin = Some(TangentPlane::new(Geodetic { latitude: 2.0, longitude: 1.0, altitude: 0.0 }));
        let specs = tracks.split(&serde_json::from_value(spec).unwrap(), folder.path(), 1000)?;
        tracks.load(&specs[specs.len() - 1], folder.path())
    });
    for track in tracks.iter().flatten() {
        assert!(!track.rows.is_empty() && track.rows.is_sorted_by(|a, b| a.0 < b.0));
        assert!(track.rows.iter().all(|(time, point)| point.iter().chain([time]).all(|it| it.is_finite())));
    }
    tracks.iter().any(Result::is_ok)
}

/// The input is a stamp, which stands twice in a track.
pub(super) fn date(input: &[u8]) -> bool {
    let folder = folder_with("a.csv", &[b"t|x|y\n", input, b"|0|0\n", input, b"|0|0\n"].concat());
    let spec = json!({"file": "a.csv", "time": "t", "start": 0});
    let track = Tracks::default().load(&serde_json::from_value(spec).unwrap(), folder.path());
    track.inspect(|track| assert!(track.rows.iter().all(|(time, _)| time.is_finite()))).is_ok()
}

/// Accepted if it lists the file `a`, which nothing else would take for storage.
pub(super) fn metadata(input: &[u8]) -> bool {
    let folder = folder_with("metadata.yaml", input);
    fs::write(folder.path().join("a"), mcap::MAGIC).unwrap();
    Bag::open(folder.path()).is_ok()
}

/// An MCAP, SQLite or ROS 1 file, which may be compressed.
pub(super) fn storage(input: &[u8]) -> bool {
    let folder = folder_with("a", input);
    Bag::open(&folder.path().join("a")).and_then(|bag| Summary::of(&bag)).map(|it| it.to_string()).is_ok()
}
