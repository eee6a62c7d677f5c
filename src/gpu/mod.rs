//! The device: opening it, running shaders on it and reading results back. It knows no fractal.

pub(crate) mod adapter;
mod clock;
pub(crate) mod layout;
mod pacer;
mod run;
pub(crate) mod shader;
mod transfer;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock};

use crate::error::{Error, Result};
use clock::Clock;
pub(crate) use pacer::Pacer;
pub(crate) use run::Bind;
pub(crate) use shader::Shader;

/// A device to render on, with the pipelines compiled for it so far. Cloning is cheap.
///
/// frond needs nothing beyond WebGPU's default limits and features.
#[derive(Clone)]
pub struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    /// Why the device was lost.
    lost: Arc<Mutex<Option<String>>>,
    compute_pipelines: Mutex<HashMap<Shader, wgpu::ComputePipeline>>,
    render_pipelines: Mutex<HashMap<(Shader, wgpu::TextureFormat), wgpu::RenderPipeline>>,
    clock: Mutex<Option<Clock>>,
    /// Held to submit, and held alone to keep all submissions out.
    submit_lock: RwLock<()>,
}

/// A panic elsewhere leaves none of frond's shared values half-changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Gpu {
    /// Renders on a device of the caller's own. Its error and loss callbacks are left as they are.
    pub fn from_device(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self { device, queue, shared: Arc::default() }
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
        self.device.adapter_info().name
    }

    /// Runs `work`, turning what wgpu would report on the side into an error.
    pub(crate) fn with_error_scopes<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        let scopes =
            [Validation, Internal, OutOfMemory].map(|kind| self.device.push_error_scope(kind));
        let result = work();
        let faults: Vec<_> =
            scopes.into_iter().rev().filter_map(|s| pollster::block_on(s.pop())).collect();
        if let Some(cause) = lock(&self.shared.lost).as_ref() {
            return Err(Error::device(format!("the device was lost: {cause}")));
        }
        match faults.first() {
            Some(wgpu::Error::OutOfMemory { .. }) => {
                Err(Error::device("the device is out of memory; a smaller --tile needs less"))
            }
            Some(fault) => Err(Error::device(format!("the device failed: {fault}"))),
            None => result,
        }
    }

    /// Runs `work` while no other thread submits, as configuring a surface demands.
    #[cfg(feature = "window")]
    pub(crate) fn with_queue_locked<T>(&self, work: impl FnOnce() -> T) -> T {
        let _guard = self.shared.submit_lock.write().unwrap_or_else(PoisonError::into_inner);
        work()
    }

    #[cfg(feature = "window")]
    pub(crate) fn is_lost(&self) -> bool {
        lock(&self.shared.lost).is_some()
    }

    /// Whether it runs on the CPU.
    pub(crate) fn is_software(&self) -> bool {
        self.device.adapter_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Whether `other` is a clone of this.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }

    /// Waits until all submitted work is done.
    pub(crate) fn wait(&self) -> Result<()> {
        let polled = self.device.poll(wgpu::PollType::wait_indefinitely());
        polled
            .map(drop)
            .map_err(|cause| Error::device(format!("the device stopped answering: {cause}")))
    }
}
