//! Non-blocking reads from r2r's streams.

use futures::stream::LocalBoxStream;
use futures::{FutureExt, Stream, StreamExt};

/// Received messages. Empty it after every spin, because r2r drops new ones once it holds ten.
pub(in crate::ros) struct Queue<T>(LocalBoxStream<'static, T>);

impl<T> Queue<T> {
    pub(in crate::ros) fn new(stream: impl Stream<Item = T> + 'static) -> Self {
        Self(stream.boxed_local())
    }

    /// The reply to a request. It never comes if the request could not be sent.
    pub(in crate::ros) fn reply(request: r2r::Result<impl Future<Output = r2r::Result<T>> + 'static>) -> Self
    where
        T: 'static,
    {
        Self::new(futures::stream::iter(request.ok()).filter_map(|reply| reply.map(Result::ok)))
    }

    pub(in crate::ros) fn take(&mut self) -> Option<T> {
        self.0.next().now_or_never().flatten()
    }
}
