//! What `scripts/fuzz` runs. A target takes any bytes, and panics only where it has found a bug.

mod files;
mod input;
mod messages;
mod scenarios;

use input::{Choices, TEAMS, is_finite};

/// Tells whether its parser accepted the input.
pub type Target = fn(&[u8]) -> bool;

/// The target of this name. `docs/testing.md` describes each.
pub fn target(name: &str) -> Option<Target> {
    Some(match name {
        "scenario" => scenarios::text,
        "settings" => scenarios::settings,
        "formula" => scenarios::formula,
        "tracker" => messages::tracker,
        "journal" => messages::journal,
        "cdr" => messages::cdr,
        "track" => files::track,
        "date" => files::date,
        "metadata" => files::metadata,
        "storage" => files::storage,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::TestRng;

    #[test]
    fn every_target_accepts_a_sound_input_and_refuses_some_damaged_ones() {
        let folder = tempfile::tempdir().unwrap();
        crate::bag::Writer::create(&folder.path().join("bag")).unwrap().finish().unwrap();
        let sound: [(_, &[u8]); 11] = [
            ("scenario", TEAMS[0].as_bytes()),
            ("settings", &[]),
            ("formula", b"(x - intruder_x)^2 + sqrt(sigma_y)"),
            ("tracker", &[]),
            ("journal", &[]),
            ("cdr", &[]),
            ("track", b"t;x;y\n0;1,5;2\n1;2,5;3\n"),
            ("date", b"2024-03-31T23:59:59.250+02:00"),
            ("metadata", b"rosbag2_bagfile_information: {relative_file_paths: [a]}"),
            ("storage", &std::fs::read(folder.path().join("bag/bag_0.mcap")).unwrap()),
            ("storage", include_bytes!("../../tests/ros1/lz4.bag")),
        ];
        let mut rng = TestRng::new(1);
        for (name, sound) in sound {
            let target = target(name).unwrap();
            assert!(target(sound), "{name}");
            let refused = (0..100).filter(|_| {
                let noise: Vec<_> = (0..rng.below(64)).map(|_| rng.below(256) as u8).collect();
                !target(&if sound.is_empty() { noise } else { Choices(&noise).damage(sound) })
            });
            assert!(refused.count() > 0, "{name}");
        }
    }
}
