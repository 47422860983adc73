//! Non-blocking reads from r2r's streams.

use futures::stream::LocalBoxStream;
use futures::{FutureExt, Stream, StreamExt};

/// Received messages. Empty it after every spin, because r2r drops new ones once it holds ten.
pub(in crate::ros) struct Queue<T>(LocalBoxStream<'static, T>);

impl<T> Queue<T> {
    pub(in crate::ros) fn new(stream: impl Stream<Item = T> + 'static) -> Self {
        Self(stream.boxed_local())
    }

    pub(in crate::ros) fn take(&mut self) -> Option<T> {
        self.0.next().now_or_never().flatten()
    }
}
