//! Seeded damage, for the tests of the readers.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Copies of `sound`, each with a few bytes changed, runs overwritten or repeated, or its end cut off.
pub(crate) fn mutants(sound: &[u8], count: u64) -> impl Iterator<Item = Vec<u8>> {
    (0..count).map(|seed| {
        let (mut random, mut bytes) = (Pcg64::seed_from_u64(seed), sound.to_vec());
        for _ in 0..random.random_range(1..4) {
            let start = random.random_range(0..bytes.len());
            let end = bytes.len().min(start + random.random_range(1..9));
            match random.random_range(0..6) {
                0 => bytes[start] ^= 1 << random.random_range(0..8),
                1 => bytes[start] = random.random(),
                2 => bytes[start..end].fill(0),
                3 => bytes[start..end].fill(0xff),
                4 => drop(bytes.splice(start..start, bytes[start..end].to_vec())),
                _ => bytes.truncate(start + 1),
            }
        }
        bytes
    })
}
