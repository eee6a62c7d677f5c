//! Submitting work without waiting for it, and finding out later that it is done.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Once};

use super::{Gpu, lock};
use crate::error::{Error, Result};
use crate::task::{self, IN_BROWSER};

/// One submission. The queue keeps its order, so when this is done, all before it are too.
#[derive(Clone)]
pub(crate) struct Ticket {
    index: wgpu::SubmissionIndex,
    done: Arc<AtomicBool>,
}

impl Ticket {
    /// As of the last [`Gpu::poll`] or wait.
    pub fn is_done(&self) -> bool {
        self.done.load(Ordering::Acquire)
    }

    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.done, &other.done)
    }
}

/// Runs `call`, and gives `None` if it panics. The panic is not printed; any other still is.
fn without_panic<T>(call: impl FnOnce() -> T) -> Option<T> {
    thread_local!(static EXPECTED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    if !std::thread::panicking() {
        HOOK.call_once(|| {
            let print = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |panic| {
                if !EXPECTED.get() {
                    print(panic);
                }
            }));
        });
    }
    EXPECTED.set(true);
    let result = catch_unwind(AssertUnwindSafe(call));
    EXPECTED.set(false);
    result.ok()
}

impl Gpu {
    pub(super) fn submit_encoder(&self, encoder: wgpu::CommandEncoder) -> Ticket {
        let done = Arc::new(AtomicBool::new(false));
        let flag = done.clone();
        encoder.on_submitted_work_done(move || {
            flag.store(true, Ordering::Release);
            task::wake();
        });
        let _guard = self.shared.submit_lock.read();
        let commands = encoder.finish();
        // Some drivers block here until an earlier submission is done.
        let ticket = Ticket { index: self.waiting(|| self.queue.submit([commands])), done };
        lock(&self.shared.newest).insert(ticket).clone()
    }

    /// The latest submission of any thread.
    pub(crate) fn newest(&self) -> Option<Ticket> {
        lock(&self.shared.newest).clone()
    }

    /// Notes which submissions are done. It does not wait.
    pub(crate) fn poll(&self) -> Result<()> {
        self.maintain(wgpu::PollType::Poll)
    }

    /// Waits until `ticket` is done. If it is the newest, the device then has nothing to do.
    pub(crate) fn wait_for(&self, ticket: &Ticket) -> Result<()> {
        let submission_index = Some(ticket.index.clone());
        self.waiting(|| self.maintain(wgpu::PollType::Wait { submission_index, timeout: None }))?;
        ticket.done.store(true, Ordering::Release);
        Ok(())
    }

    /// As [`wait_for`](Self::wait_for), without blocking a page. There it always gives way once, since
    /// a read-back may come a little after its ticket is done.
    pub(crate) async fn until_done(&self, ticket: &Ticket) -> Result<()> {
        if !IN_BROWSER {
            return self.wait_for(ticket);
        }
        loop {
            task::wait(std::time::Duration::from_millis(50)).await;
            self.check_alive()?;
            if ticket.is_done() {
                return Ok(());
            }
        }
    }

    /// Waits until all work that was submitted so far is done.
    pub(crate) async fn until_idle(&self) -> Result<()> {
        match self.newest() {
            Some(ticket) => self.until_done(&ticket).await,
            None => Ok(()),
        }
    }

    pub(super) fn maintain(&self, how: wgpu::PollType) -> Result<()> {
        self.check_alive()?;
        // wgpu panics where the driver reports a lost device during a poll.
        let polled = without_panic(|| self.device.poll(how));
        if polled.is_none() {
            lock(&self.shared.lost).get_or_insert_with(|| "the driver gave it up".into());
        }
        self.check_alive()?;
        polled
            .transpose()
            .map_err(|cause| Error::device(format!("the device stopped answering: {cause}")))?;
        Ok(())
    }
}
