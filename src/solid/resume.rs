//! Finishes the pixels whose rays ran out of steps, a batch at a time and with their state in a buffer.

use std::collections::VecDeque;
use std::time::Duration;

use super::TraceUniforms;
use crate::error::{Error, Result};
use crate::film::Step;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu, Readback, Shader};

/// The entries of a ray's stack here, and bytes enough for a pixel's state with it.
pub(crate) const DEEP_STACK: u32 = 96;
const STATE_BYTES: u64 = 64 * DEEP_STACK as u64 + 1024;
/// The most that a thread can cost in one dispatch, in software nanoseconds.
const COST: u64 = 300_000;
const LARGEST_BATCH: u64 = 4096;

shader! {
    pub(crate) struct ResumeShader("solid/resume") {
        model: Shader,
        rays: u32,
        deep_stack: u32,
    }
}

struct Batch {
    count: u32,
    states: wgpu::Buffer,
    counts: wgpu::Buffer,
    reports: VecDeque<Readback>,
}

pub(super) struct Deferred {
    shader: Shader,
    /// The pixels of the list that are finished.
    pub done: u32,
    batch: Option<Batch>,
}

impl Deferred {
    pub fn new(shader: Shader) -> Self {
        Self { shader, done: 0, batch: None }
    }

    /// One step on the first `total` pixels of the list. `binds` are the model, the films and the list.
    pub fn advance(
        &mut self,
        gpu: &Gpu,
        uniforms: TraceUniforms,
        binds: &[Bind],
        total: u32,
        slice: Duration,
    ) -> Result<Step> {
        let batch = self.batch.get_or_insert_with(|| {
            let count = gpu.sizes().portion(slice, COST, total.into()).clamp(64, LARGEST_BATCH);
            let count = (count as u32).min(total - self.done);
            let states = gpu.zeros(u64::from(count) * STATE_BYTES);
            Batch { count, states, counts: gpu.zeros(8), reports: VecDeque::new() }
        });
        while let Some(report) = batch.reports.pop_front_if(|report| report.is_ready()) {
            let [finished, failed]: [u32; 2] = report.take(gpu)?[0];
            if failed > 0 {
                return Err(Error::device(
                    "a ray meets millions of overlapping pieces; a larger tolerance needs fewer",
                ));
            } else if finished == batch.count {
                (self.done, self.batch) = (self.done + finished, None);
                return Ok(Step::Ready);
            }
        }
        let uniforms = TraceUniforms { first: self.done, count: batch.count, ..uniforms };
        let own = [Bind::Buffer(&batch.states), Bind::Buffer(&batch.counts)];
        let mut commands = gpu.commands();
        commands.dispatch(
            &self.shader,
            &[&[Bind::uniform(&uniforms)], binds, &own].concat(),
            batch.count.into(),
        );
        batch.reports.push_back(commands.read(&[(&batch.counts, 0..8)]));
        Ok(Step::Ready)
    }
}
