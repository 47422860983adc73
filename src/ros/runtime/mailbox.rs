//! r2r's streams, read without waiting.

use futures::stream::LocalBoxStream;
use futures::{FutureExt, Stream, StreamExt};

/// What the last spin brought. Empty it after every spin: past ten messages, r2r drops the newest.
pub(in crate::ros) struct Mailbox<T>(LocalBoxStream<'static, T>);

impl<T> Mailbox<T> {
    pub(in crate::ros) fn new(stream: impl Stream<Item = T> + 'static) -> Self {
        Self(stream.boxed_local())
    }

    pub(in crate::ros) fn take(&mut self) -> Option<T> {
        self.0.next().now_or_never().flatten()
    }
}
