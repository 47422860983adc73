//! The signals that ask a node to stop. r2r handles none.

use std::task::Poll;

use tokio::signal::unix::{Signal, SignalKind, signal};

pub(super) struct Signals(Vec<Signal>);

impl Signals {
    /// Must be called inside a tokio runtime.
    pub(super) fn catch() -> std::io::Result<Self> {
        // A robot has to be stopped when its terminal closes, too.
        let hangup = (!under_nohup()).then(SignalKind::hangup);
        let kinds = [SignalKind::interrupt(), SignalKind::terminate()].into_iter().chain(hangup);
        kinds.map(signal).collect::<Result<_, _>>().map(Self)
    }

    /// Waits for any of them.
    pub(super) async fn stop(&mut self) {
        std::future::poll_fn(|context| {
            let caught = self.0.iter_mut().any(|signal| signal.poll_recv(context).is_ready());
            if caught { Poll::Ready(()) } else { Poll::Pending }
        })
        .await;
    }
}

/// Whether SIGHUP, the lowest bit of the mask, is ignored.
fn under_nohup() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask & 1 == 1)
}
