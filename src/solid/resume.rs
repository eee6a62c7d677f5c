//! Finishes the pixels whose rays ran out of steps, a batch at a time and with their state in a buffer.

use std::collections::VecDeque;
use std::time::Duration;

use super::TraceUniforms;
use super::model::Resumable;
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
        light: Shader,
        beam: bool,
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
    table: wgpu::Texture,
    fit: f32,
    /// The pixels of the list that are finished.
    pub done: u32,
    batch: Option<Batch>,
}

impl Deferred {
    /// For a model with this `table` and `fit`.
    pub fn new(
        resumable: Resumable,
        (table, fit): (wgpu::Texture, f32),
        light: &Shader,
    ) -> Result<Self> {
        match resumable {
            Resumable::Shader(model) => {
                let shader = ResumeShader {
                    model,
                    light: light.clone(),
                    beam: false,
                    deep_stack: DEEP_STACK,
                };
                Ok(Self { shader: shader.build(), table, fit, done: 0, batch: None })
            }
            Resumable::Model(make) => {
                let other = make()?;
                Self::new(other.resumable, (other.table, other.fit as f32), light)
            }
        }
    }

    /// One step on the first `total` pixels of the list. `binds` are those of `solid/films.wgsl`, and the list.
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
        let uniforms =
            TraceUniforms { first: self.done, count: batch.count, fit: self.fit, ..uniforms };
        let own = [Bind::Buffer(&batch.states), Bind::Buffer(&batch.counts)];
        let mut commands = gpu.commands();
        commands.dispatch(
            &self.shader,
            &[&[Bind::uniform(&uniforms), Bind::Texture(&self.table)], binds, &own].concat(),
            batch.count.into(),
        );
        batch.reports.push_back(commands.read(&[(&batch.counts, 0..8)]));
        Ok(Step::Ready)
    }
}
