//! Submitting work without waiting for it, and finding out later that it is done.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use web_time::Instant;

use super::{Gpu, lock};
use crate::error::{Error, Result};
use crate::task::{self, IN_BROWSER};

/// A report of finished work that comes sooner than this counts as prompt.
const PROMPT: Duration = Duration::from_millis(25);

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
            task::wait(Duration::from_millis(50)).await;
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

    /// How long after its end work is reported as done, if that is late. Firefox looks every 100 ms.
    pub(super) async fn measure_report_delay(&self) -> Result<Duration> {
        let mut least = Duration::MAX;
        // The first empty submission starts anywhere between two looks, and the others just after one.
        for round in 0..4 {
            let start = Instant::now();
            self.until_done(&self.commands().submit()).await?;
            if round > 0 {
                least = least.min(start.elapsed());
            }
            if least < PROMPT {
                return Ok(Duration::ZERO);
            }
        }
        Ok(least)
    }

    pub(super) fn maintain(&self, how: wgpu::PollType) -> Result<()> {
        self.check_alive()?;
        // wgpu panics where the driver reports a lost device during a poll.
        let polled = catch_unwind(AssertUnwindSafe(|| self.device.poll(how))).ok();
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
