//! The ray tracer, for attractors in space and for landscapes.
//!
//! Each pass adds one sample to every pixel: a ray from the eye, one to the sun and one to the sky.
//! The film keeps light apart from colour, so that a new palette needs no new rays.

pub(crate) mod aligned;
pub(crate) mod bvh;
pub(crate) mod model;
pub(crate) mod resume;
pub(crate) mod shade;
mod uniforms;

use std::f64::consts::LOG10_2;
use std::time::Duration;

use crate::cover::Bounds;
use crate::error::Result;
use crate::film::{
    Block, Content, Film, Integrator, Poll, Progress, Purpose, Snapshot, Step, Target,
    check_finished,
};
use crate::gpu::jobs::{JobQueue, Jobs};
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu, Shader};
use crate::spec::view::Light;
use crate::system::real;
use model::Model;
use resume::{DEEP_STACK, Deferred, ResumeShader};
use uniforms::TraceUniforms;

const DEFAULT_TOLERANCE: f64 = 0.5;

/// Depths are in world units while that of the target is within this power of ten.
const MAX_DEPTH_POWER: f64 = 35.0;
/// The passes in a round of jobs after the first, for a model whose rays take few steps. A thread
/// then reads and writes its pixel once for all of them.
pub(crate) const BATCH: u32 = 7;

/// In pixels at the hit.
pub(crate) fn tolerance(target: &Target) -> f64 {
    target.effort.tolerance.unwrap_or(DEFAULT_TOLERANCE).max(0.01)
}

shader! {
    pub(crate) struct TraceShader("solid/trace") {
        model: Shader,
        /// 1 for the depth alone, 2 with shadows, and 3 with ambient occlusion too.
        rays: u32,
    }
}

/// Takes a step towards a model that needs work of its own, such as a terrain.
pub(crate) type ModelSource = Box<dyn FnMut(Duration) -> Result<Poll<Model>> + Send>;

/// What is traced, once the model is there.
struct Loaded {
    shader: Shader,
    table: wgpu::Texture,
    deferred: Deferred,
}

pub(crate) struct Tracer {
    target: Target,
    source: ModelSource,
    loaded: Option<Loaded>,
    uniforms: TraceUniforms,
    rays: u32,
    /// The sums of the passes so far, and the list of the pixels that were set aside.
    buffers: [wgpu::Buffer; 3],
    /// A job is a block of 8 × 8 pixels, and a round is one pass at first, and then a batch of them.
    jobs: Jobs,
    blocks: u64,
    films: [Film; 2],
    progress: Progress,
}

fn jobs(gpu: &Gpu, blocks: u64, uniforms: &TraceUniforms) -> Jobs {
    let rounds = 1 + (uniforms.passes - 1).div_ceil(uniforms.batch);
    Jobs::new(gpu, blocks, rounds.into()).starting_slowly()
}

impl Tracer {
    /// The model lies within `bounds`, and the ground is `base` below that. With `by_depth`, its
    /// colours go by the distance from the eye. `batch` is 1 or [`BATCH`].
    pub fn new(
        target: Target,
        (source, batch): (ModelSource, u32),
        (bounds, base): (&Bounds, f64),
        light: &Light,
        by_depth: bool,
    ) -> Self {
        let uniforms =
            TraceUniforms { batch, ..TraceUniforms::new(&target, (bounds, base), light, by_depth) };
        let (gpu, pixels, [width, height]) = (&target.gpu, target.tile.pixels(), target.tile.size);
        let mut films =
            [Content::Solid, Content::Auxiliary].map(|content| Film::new(&target, content));
        let (log_depth, mut progress) =
            (-real::log2(&target.projection.scale), Progress::default());
        let power =
            Some((log_depth * LOG10_2).round()).filter(|power| power.abs() > MAX_DEPTH_POWER);
        films[0].unit = (log_depth - power.unwrap_or(0.0) / LOG10_2).exp2();
        if let Some(power) = power.filter(|_| target.purpose != Purpose::Picture) {
            progress.note(format!(
                "32-bit numbers cannot hold these depths, so they are in units of 1e{power}"
            ));
        }
        let sums = if uniforms.passes > 1 { 16 * pixels } else { 0 };
        let blocks = u64::from(width.div_ceil(8)) * u64::from(height.div_ceil(8));
        Self {
            source,
            loaded: None,
            rays: if target.purpose == Purpose::Picture {
                2 + u32::from(light.occlusion > 0.0)
            } else {
                1
            },
            buffers: [sums, sums, 4 * pixels].map(|bytes| gpu.zeros(bytes)),
            jobs: jobs(gpu, blocks, &uniforms),
            progress,
            uniforms,
            blocks,
            films,
            target,
        }
    }

    fn load(&mut self, model: Model) {
        (self.uniforms.max_gap, self.uniforms.model) = (model.max_gap as f32, model.own);
        self.progress.error = model.approximate.then(|| tolerance(&self.target));
        self.progress.notes.extend(model.notes);
        let ([quick, resumable], rays) = (model.shaders, self.rays);
        self.loaded = Some(Loaded {
            shader: TraceShader { model: quick, rays }.build(),
            table: model.table,
            deferred: Deferred::new(
                ResumeShader { model: resumable, rays, deep_stack: DEEP_STACK }.build(),
            ),
        });
    }

    fn report(&mut self) {
        self.progress.rounds = self.jobs.done() / self.blocks;
        let (batch, all) = (u64::from(self.uniforms.batch), u64::from(self.uniforms.passes));
        let passes = (self.progress.rounds * batch + 1).saturating_sub(batch).min(all);
        self.progress.samples = passes * self.target.tile.pixels();
        self.progress.fraction = self.jobs.done() as f64 / self.jobs.total() as f64;
    }
}

impl Integrator for Tracer {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        self.jobs.update(&self.target.gpu)?;
        self.report();
        let Some(loaded) = &mut self.loaded else {
            return Ok(match (self.source)(slice)? {
                Poll::Pending(step) => step,
                Poll::Done(model) => {
                    // The source may hold whole films.
                    self.source = Box::new(|_| Ok(Poll::Pending(Step::Ready)));
                    self.load(model);
                    Step::Ready
                }
            });
        };
        let (gpu, [sums, extras, list]) =
            (&self.target.gpu, self.buffers.each_ref().map(Bind::Buffer));
        let [light, extra] = self.films.each_ref().map(|film| Bind::Texture(&film.texture));
        let table = Bind::Texture(&loaded.table);
        if self.jobs.done() < self.jobs.total() {
            if let Some(ticket) = self.jobs.blocked_on() {
                return Ok(Step::Blocked(ticket));
            }
            let binds = [Bind::uniform(&self.uniforms), table, light, extra, sums, extras, list];
            self.jobs.run(gpu, &loaded.shader, &binds, slice, None);
            return Ok(Step::Ready);
        }
        let JobQueue { finished, deferred, .. } = self.jobs.known;
        let visits = self.progress.rounds * self.target.tile.pixels();
        check_finished("solid", finished.into(), visits % (1 << 32))?;
        self.progress.done = loaded.deferred.done == deferred;
        if self.progress.done {
            return Ok(Step::Ready);
        }
        let left = f64::from(deferred - loaded.deferred.done) / self.target.tile.pixels() as f64;
        self.progress.fraction = (1.0 - left).min(0.99);
        self.progress.note("some rays needed very many steps; a larger tolerance is faster");
        loaded.deferred.advance(gpu, self.uniforms, &[table, light, extra, list], deferred, slice)
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.films[0]
    }

    fn films(&self) -> &[Film] {
        &self.films
    }

    fn snapshot(&self) -> Option<Snapshot> {
        // The films are not kept, so a whole round must be left to fill them again.
        let pass_left = self.jobs.most_done() + self.blocks <= self.jobs.total();
        let buffers: Vec<_> = self.buffers.iter().chain([&self.jobs.buffer]).collect();
        (pass_left && self.uniforms.passes > 1)
            .then(|| Snapshot::of(&self.target.gpu, vec![self.uniforms.batch.into()], &buffers))
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        let (gpu, [sums, extras, list]) = (&self.target.gpu, &self.buffers);
        self.uniforms.batch = match (snapshot.version, &snapshot.numbers[..]) {
            (2.., &[batch]) if batch == f64::from(BATCH) => BATCH,
            _ => 1,
        };
        self.jobs = jobs(gpu, self.blocks, &self.uniforms);
        let Some(Block::Host(last)) = snapshot.blocks.last() else {
            return Err(Snapshot::mismatch());
        };
        let last = last.get(..size_of::<JobQueue>()).ok_or_else(Snapshot::mismatch)?;
        let state = match (snapshot.version, &snapshot.numbers[..]) {
            // Version 1 has the count of jobs that are done, the sums, and the count of samples.
            (1, &[done, _]) => {
                snapshot.fill(gpu, &[sums, extras, &self.jobs.buffer])?;
                let (round, next) =
                    ((done as u64 / self.blocks) as u32, (done as u64 % self.blocks) as u32);
                JobQueue {
                    round,
                    next,
                    finished: bytemuck::pod_read_unaligned(&last[..4]),
                    ..JobQueue::default()
                }
            }
            _ => {
                snapshot.fill(gpu, &[sums, extras, list, &self.jobs.buffer])?;
                bytemuck::pod_read_unaligned(last)
            }
        };
        self.jobs.restore(gpu, state);
        self.report();
        Ok(())
    }
}

/// Checks the shaders for every count of rays, with the two shaders of a model.
#[cfg(test)]
pub(crate) fn check([quick, resumable]: &[Shader; 2]) {
    for rays in 1..=3 {
        let structs = [TraceUniforms::LAYOUT];
        crate::gpu::layout::check(&TraceShader { model: quick.clone(), rays }.build(), &structs);
        crate::gpu::layout::check(
            &ResumeShader { model: resumable.clone(), rays, deep_stack: DEEP_STACK }.build(),
            &structs,
        );
    }
}

#[cfg(test)]
mod tests {
    use super::model::{Leaves, bvh_shaders};

    #[test]
    fn every_kind_of_variant_is_portable() {
        let [_, resumable] = bvh_shaders(Leaves::Pieces, 4, false);
        super::check(&[super::aligned::shader(4, true), resumable]);
        for leaves in [Leaves::Pieces, Leaves::Spheres, Leaves::Pyramids] {
            for (depth, thin) in [(1, false), (4, true), (40, false)] {
                super::check(&bvh_shaders(leaves, depth, thin));
            }
        }
    }
}
