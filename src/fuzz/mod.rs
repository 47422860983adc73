//! What `scripts/fuzz` runs. A target takes any bytes, and panics only where it has found a bug.

mod files;
mod messages;
mod scenarios;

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
        "metadata" => files::metadata,
        "storage" => files::storage,
        _ => return None,
    })
}

/// Small teams that between them use every method and every part of a message.
const TEAMS: [&str; 7] = [
    include_str!("../../config/surveillance.yaml"),
    include_str!("../../config/field.yaml"),
    include_str!("../../config/papers/basketball.yaml"),
    include_str!("../../config/papers/two-agents.yaml"),
    include_str!("../../config/papers/pseudoconvex.yaml"),
    include_str!("../../config/papers/quantized-placement.yaml"),
    include_str!("../../config/papers/unbalanced.yaml"),
];

fn is_finite(point: &crate::Point) -> bool {
    point.iter().all(|value| value.is_finite())
}

/// An input, read as a series of decisions. Past its end every byte is zero.
struct Choices<'a>(&'a [u8]);

impl Choices<'_> {
    fn byte(&mut self) -> usize {
        self.0.split_off_first().map_or(0, |byte| usize::from(*byte))
    }

    fn below(&mut self, count: usize) -> usize {
        let choice = if count > 256 { self.byte() + (self.byte() << 8) } else { self.byte() };
        choice % count
    }

    fn pick<'a, T>(&mut self, options: &'a [T]) -> &'a T {
        &options[self.below(options.len())]
    }

    /// `sound` with some runs of bytes replaced, which gets past its header far sooner than a blind search.
    fn damage(&mut self, sound: &[u8]) -> Vec<u8> {
        let mut bytes = sound.to_vec();
        for _ in 0..self.below(4) {
            let (start, length) = (self.below(bytes.len() + 1), self.below(33));
            let replaced = if self.byte() < 224 { length } else { self.byte() };
            let end = bytes.len().min(start + replaced);
            bytes.splice(start..end, (0..length).map(|_| self.byte() as u8));
        }
        bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::TestRng;

    #[test]
    fn every_target_accepts_a_sound_input_and_refuses_some_damaged_ones() {
        let folder = tempfile::tempdir().unwrap();
        crate::bag::Writer::create(&folder.path().join("bag")).unwrap().finish().unwrap();
        let sound: [(_, &[u8]); 9] = [
            ("scenario", TEAMS[0].as_bytes()),
            ("settings", &[]),
            ("formula", b"(x - intruder_x)^2 + sqrt(sigma_y)"),
            ("tracker", &[]),
            ("journal", &[]),
            ("cdr", &[]),
            ("track", b"t;x;y\n0;1,5;2\n1;2,5;3\n"),
            ("metadata", b"rosbag2_bagfile_information: {relative_file_paths: [a]}"),
            ("storage", &std::fs::read(folder.path().join("bag/bag_0.mcap")).unwrap()),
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
