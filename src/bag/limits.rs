//! Limits on the time and memory of reading a bag. `docs/replay.md` states the same figures.

use super::error::StorageError;

/// The longest MCAP record, and the most that one chunk may inflate to.
pub(super) const MAX_RECORD: u64 = 1 << 30;
/// The largest message that is loaded. Those of topics that nobody asked for are skipped instead.
pub(super) const MAX_MESSAGE: u64 = 16 << 20;
/// The most topics, and the most frames in `/tf`.
pub(super) const MAX_NAMES: usize = 65_536;
/// The longest name of a topic, a type or a frame.
pub(super) const MAX_NAME: usize = 512;

/// A file may inflate to this many times its size, plus one of the margins below.
const MAX_RATIO: u64 = 1000;
/// The margin for what is loaded, or written to a temporary file.
const LOADED_MARGIN: u64 = 64 << 20;
/// The margin for what is only skipped, which can be blank images by the gigabyte.
const SKIPPED_MARGIN: u64 = 4 << 30;

/// Refuses a `length` above `limit`.
pub(super) fn check(what: &str, length: u64, limit: u64) -> Result<(), StorageError> {
    if length <= limit {
        return Ok(());
    }
    Err(StorageError::refused(format_args!(
        "{what} of {length} bytes is past the limit of {} MiB",
        limit >> 20
    )))
}

/// The bytes that one storage file may still yield.
#[derive(Clone, Default)]
pub(super) struct Budget {
    loaded: u64,
    skipped: u64,
}

impl Budget {
    pub(super) fn for_file(size: u64) -> Self {
        let share = size.saturating_mul(MAX_RATIO);
        Self { loaded: share.saturating_add(LOADED_MARGIN), skipped: share.saturating_add(SKIPPED_MARGIN) }
    }

    pub(super) fn load(&mut self, bytes: u64) -> Result<(), StorageError> {
        spend(&mut self.loaded, bytes)
    }

    pub(super) fn skip(&mut self, bytes: u64) -> Result<(), StorageError> {
        spend(&mut self.skipped, bytes)
    }
}

fn spend(left: &mut u64, bytes: u64) -> Result<(), StorageError> {
    *left = left.checked_sub(bytes).ok_or_else(|| {
        StorageError::refused(format_args!("the file inflates past the limit of {MAX_RATIO} times its size"))
    })?;
    Ok(())
}
