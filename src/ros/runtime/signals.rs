//! Shutdown signals, which r2r does not handle.

use std::task::{Context, Waker};

use tokio::runtime::{Builder, Runtime};
use tokio::signal::unix::{Signal, SignalKind, signal};

pub(super) struct Signals {
    streams: Vec<Signal>,
    tokio: Runtime,
}

impl Signals {
    pub(super) fn catch() -> std::io::Result<Self> {
        let tokio = Builder::new_current_thread().enable_io().build()?;
        // A robot has to be stopped when its terminal closes, too.
        let hangup = (!under_nohup()).then(SignalKind::hangup);
        let kinds = [SignalKind::interrupt(), SignalKind::terminate()].into_iter().chain(hangup);
        let streams = tokio.block_on(async { kinds.map(signal).collect::<Result<_, _>>() })?;
        Ok(Self { streams, tokio })
    }

    /// Whether a signal has arrived. Does not block.
    pub(super) fn caught(&mut self) -> bool {
        // Lets tokio poll its signal driver.
        self.tokio.block_on(tokio::task::yield_now());
        let mut context = Context::from_waker(Waker::noop());
        self.streams.iter_mut().any(|stream| stream.poll_recv(&mut context).is_ready())
    }
}

/// Whether SIGHUP, the lowest bit of the mask, is ignored.
fn under_nohup() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask & 1 == 1)
}
