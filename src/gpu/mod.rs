//! The device: opening it, running shaders on it and reading results back. It knows no fractal.

pub(crate) mod adapter;
mod clock;
mod commands;
pub(crate) mod jobs;
pub(crate) mod layout;
mod queue;
mod readback;
mod recovery;
pub(crate) mod shader;
pub(crate) mod sizes;
mod sum;
mod transfer;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock};

use crate::cache::Lru;
use crate::error::{Error, Result};
use crate::task::{IN_BROWSER, block_on};
use clock::Clock;
pub use clock::Timings;
pub(crate) use commands::{Bind, Commands, WORKGROUP};
pub(crate) use queue::Ticket;
pub(crate) use readback::Readback;
pub(crate) use shader::Shader;
use sizes::Sizes;
pub(crate) use transfer::TextureKey;

/// A device to render on, with the pipelines compiled for it so far. Cloning is cheap.
///
/// frond needs nothing beyond WebGPU's default limits and features. If a device that frond opened
/// is lost, [`render`](crate::render), [`save`](crate::save) and their kin open the adapter anew and go on.
#[derive(Clone)]
pub struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    sizes: Sizes,
    shared: Arc<Shared>,
}

/// The pipelines of each kind that are kept. Every flame has its own, so they must not pile up.
const PIPELINES: usize = 96;

#[derive(Default)]
struct Shared {
    /// Why the device was lost.
    lost: Arc<Mutex<Option<String>>>,
    /// A fault that a browser has reported, which it does some time after the call that caused it.
    late_fault: Arc<Mutex<Option<Error>>>,
    /// Whether frond opened it, and the device that was opened after its loss.
    opened_here: bool,
    successor: Mutex<Option<Gpu>>,
    newest: Mutex<Option<Ticket>>,
    /// The first thread that wants a pipeline compiles it, and only those that want the same wait.
    compute_pipelines: Lru<Shader, Arc<std::sync::OnceLock<wgpu::ComputePipeline>>, PIPELINES>,
    render_pipelines: Lru<(Shader, wgpu::TextureFormat), wgpu::RenderPipeline, PIPELINES>,
    kept: Mutex<Vec<transfer::Kept>>,
    clock: Mutex<Option<Clock>>,
    /// Held to submit, and held alone to keep all submissions out.
    submit_lock: RwLock<()>,
}

/// A panic elsewhere leaves none of frond's shared values half-changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn error_of(fault: &wgpu::Error) -> Error {
    match fault {
        wgpu::Error::OutOfMemory { .. } => Error::out_of_memory(),
        fault => Error::device(format!("the device failed: {fault}")),
    }
}

impl Gpu {
    /// Renders on a device of the caller's own. Its error and loss callbacks are left as they are.
    pub fn from_device(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self::with(device, queue, Shared::default())
    }

    fn with(device: wgpu::Device, queue: wgpu::Queue, shared: Shared) -> Self {
        let sizes = Sizes::of(&device.adapter_info());
        Self { device, queue, sizes, shared: Arc::new(shared) }
    }

    pub(crate) fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    /// The wgpu device, for making textures to shade into.
    pub fn device(&self) -> &wgpu::Device {
        &self.device
    }

    /// The queue that frond submits to.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    /// The adapter's name.
    pub fn name(&self) -> String {
        Some(self.device.adapter_info().name)
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| "WebGPU".into())
    }

    /// Runs `work`, turning what wgpu would report on the side into an error.
    pub(crate) fn with_error_scopes<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        if IN_BROWSER {
            return work();
        }
        let scopes =
            [Validation, Internal, OutOfMemory].map(|kind| self.device.push_error_scope(kind));
        let result = work();
        let faults: Vec<_> = scopes.into_iter().rev().filter_map(|s| block_on(s.pop())).collect();
        if !faults.is_empty() {
            // A loss shows itself in such faults first, and is reported once the queue is empty.
            let _ = self.maintain(wgpu::PollType::wait_indefinitely());
        }
        self.check_alive()?;
        // What follows a failed allocation fails too, so that comes first.
        let full = |fault: &&wgpu::Error| matches!(fault, wgpu::Error::OutOfMemory { .. });
        faults.iter().find(full).or(faults.first()).map_or(result, |fault| Err(error_of(fault)))
    }

    /// As [`with_error_scopes`](Self::with_error_scopes), for work that waits.
    pub(crate) async fn checked<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        if !IN_BROWSER {
            return self.with_error_scopes(|| block_on(work));
        }
        // Tasks take turns on a page, so a scope would catch the others' faults as well.
        let result = work.await;
        self.check_alive()?;
        lock(&self.shared.late_fault).take().map_or(result, Err)
    }

    /// Runs `work` while no other thread submits, as configuring a surface demands.
    #[cfg(feature = "window")]
    pub(crate) fn with_queue_locked<T>(&self, work: impl FnOnce() -> T) -> T {
        let _guard = self.shared.submit_lock.write().unwrap_or_else(PoisonError::into_inner);
        work()
    }

    /// Whether it runs on the CPU.
    #[cfg(feature = "window")]
    pub(crate) fn is_software(&self) -> bool {
        self.device.adapter_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Whether `other` is a clone of this.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }
}
