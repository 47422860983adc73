//! What reading a bag may cost, whatever its files claim. `docs/replay.md` states the same figures.

use super::error::Stop;

/// The longest MCAP record, and the most that one chunk may inflate to.
pub(super) const MAX_RECORD: u64 = 1 << 30;
/// The largest message that is loaded. Those of topics that nobody asked for are skipped instead.
pub(super) const MAX_MESSAGE: u64 = 16 << 20;
/// The most topics, and the most frames in `/tf`.
pub(super) const MAX_NAMES: usize = 65_536;
/// The longest name of a topic, a type or a frame.
pub(super) const MAX_NAME: usize = 512;

/// How many times its own size a file may inflate to, beyond a grace.
const MAX_RATIO: u64 = 1000;
/// The grace for what is loaded, or written to a temporary file.
const KEPT_GRACE: u64 = 64 << 20;
/// The grace for what is only passed over, which can be blank images by the gigabyte.
const PASSED_GRACE: u64 = 4 << 30;

/// Refuses a `length` above `limit`.
pub(super) fn check(what: &str, length: u64, limit: u64) -> Result<(), Stop> {
    if length <= limit {
        return Ok(());
    }
    Err(Stop::refused(format_args!("{what} of {length} bytes is past the limit of {} MiB", limit >> 20)))
}

/// The bytes that one storage file may still yield.
#[derive(Clone, Default)]
pub(super) struct Allowance {
    kept: u64,
    passed: u64,
}

impl Allowance {
    pub(super) fn for_file(size: u64) -> Self {
        let share = size.saturating_mul(MAX_RATIO);
        Self { kept: share.saturating_add(KEPT_GRACE), passed: share.saturating_add(PASSED_GRACE) }
    }

    pub(super) fn keep(&mut self, bytes: u64) -> Result<(), Stop> {
        spend(&mut self.kept, bytes)
    }

    pub(super) fn pass(&mut self, bytes: u64) -> Result<(), Stop> {
        spend(&mut self.passed, bytes)
    }
}

fn spend(account: &mut u64, bytes: u64) -> Result<(), Stop> {
    *account = account.checked_sub(bytes).ok_or_else(|| {
        Stop::refused(format_args!("the file inflates past the limit of {MAX_RATIO} times its size"))
    })?;
    Ok(())
}
