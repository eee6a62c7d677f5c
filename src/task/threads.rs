//! Tasks as threads.

#![cfg_attr(not(feature = "window"), allow(dead_code, unused_imports))]

pub(crate) use std::marker::Send as MaybeSend;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

pub(crate) struct Task(std::thread::JoinHandle<()>);

impl Task {
    pub fn spawn(work: impl AsyncFnOnce() + Send + 'static) -> Self {
        Self(std::thread::spawn(move || super::block_on(work())))
    }

    pub fn join(self) {
        let _ = self.0.join();
    }
}

/// The next message, if it comes within `patience`.
pub(crate) async fn receive<T>(
    messages: &Receiver<T>,
    patience: Duration,
) -> Result<T, RecvTimeoutError> {
    messages.recv_timeout(patience)
}

/// The result of `work`, or `None` if it panics.
pub(crate) async fn catch_panic<T>(work: impl Future<Output = T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(|| super::block_on(work))).ok()
}

// The system schedules threads, so these have nothing to do.
pub(crate) fn wake() {}
pub(crate) async fn wait(_: Duration) {}
pub(crate) async fn yield_if_due() {}
