//! The ray tracer, for attractors in space and for landscapes.
//!
//! Each pass adds one sample to every pixel: a ray from the eye, one to the sun and one to the sky.
//! The film keeps light apart from colour, so that a new palette needs no new rays. The passes of a
//! round cover a pixel evenly. A further round, for a higher count or under a time limit, is blended in.

pub(crate) mod aligned;
pub(crate) mod bvh;
pub(crate) mod model;
pub(crate) mod resume;
mod saved;
pub(crate) mod shade;
pub(crate) mod sight;
mod uniforms;

use std::f64::consts::LOG10_2;
use std::time::Duration;

use web_time::Instant;

use crate::error::Result;
use crate::film::{
    Content, Film, Integrator, Poll, Progress, Purpose, Share, Snapshot, Step, Target,
    check_finished,
};
use crate::gpu::jobs::{JobQueue, Jobs};
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Shader};
use crate::spec::view::Light;
use crate::system::real;
use model::Model;
use resume::{DEEP_STACK, Deferred, ResumeShader};
pub(crate) use saved::{Saved, SavedRound};
pub(crate) use uniforms::Setting;
use uniforms::TraceUniforms;

const DEFAULT_TOLERANCE: f64 = 0.5;

/// Depths are in world units while that of the target is within this power of ten.
const MAX_DEPTH_POWER: f64 = 35.0;
/// The passes in a round of jobs after the first, for a model whose rays take few steps. A thread
/// then reads and writes its pixel once for all of them.
pub(crate) const BATCH: u32 = 7;

/// The most passes in a round.
const MOST_PASSES: u32 = 65_536;
/// Under a time limit, a round is sized for this share of the time left, and is at most so many times the last.
const PACE: (f64, f64) = (0.8, 16.0);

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

shader! {
    struct BlendShader("solid/blend") {}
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
    /// The passes that are asked for, and those of the finished rounds.
    wanted: u64,
    passes_done: u64,
    /// The films of the finished rounds, while another is traced.
    earlier: Option<[Film; 2]>,
    round_began: Instant,
    /// The sums of the round's passes so far, and the list of the pixels that were set aside.
    buffers: [wgpu::Buffer; 3],
    /// A job is a block of 8 × 8 pixels. The first turn of all jobs is one pass, and each later one a batch of them.
    jobs: Jobs,
    /// The blocks of this share, and their pixels.
    blocks: u64,
    pixels: u64,
    films: [Film; 2],
    progress: Progress,
}

/// The blocks that `share` takes of a film of `size`, and their pixels. Blocks are dealt in turn, by rows.
fn blocks_of(share: Share, size: [u32; 2]) -> (u64, u64) {
    let [across, down] = size.map(|side| side.div_ceil(8));
    let side = |block: u32, axis: usize| u64::from((size[axis] - 8 * block).min(8));
    let blocks = (share.index..across * down).step_by(share.count as usize);
    (
        blocks.len() as u64,
        blocks.map(|block| side(block % across, 0) * side(block / across, 1)).sum(),
    )
}

impl Tracer {
    /// `batch` is 1 or [`BATCH`].
    pub fn new(
        target: Target,
        (source, batch): (ModelSource, u32),
        setting: &Setting,
        light: &Light,
    ) -> Self {
        let share = target.terms.share.unwrap_or(Share::WHOLE);
        let uniforms = TraceUniforms {
            batch,
            share: [share.index, share.count],
            ..TraceUniforms::new(&target, setting, light)
        };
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
        let is_open_ended = target.terms.deadline.is_some()
            && target.effort.samples.is_none()
            && target.purpose == Purpose::Picture;
        let (gpu, (blocks, pixels)) = (&target.gpu, blocks_of(share, target.tile.size));
        let mut tracer = Self {
            source,
            loaded: None,
            rays: if target.purpose == Purpose::Picture {
                2 + u32::from(light.occlusion > 0.0)
            } else {
                1
            },
            wanted: if is_open_ended { u64::MAX } else { uniforms.passes.into() },
            passes_done: 0,
            earlier: None,
            round_began: Instant::now(),
            buffers: [(); 3].map(|()| gpu.zeros(0)),
            jobs: Jobs::new(gpu, 1, 1),
            progress,
            uniforms,
            blocks,
            pixels,
            films,
            target,
        };
        tracer.next_round(None);
        tracer
    }

    /// Starts on the passes that are missing, or on as many as the time allows at the `last` round's
    /// pace: so many passes in so long. If there are none, the work is done.
    fn next_round(&mut self, last: Option<(u32, Duration)>) {
        let terms = &self.target.terms;
        let affordable = match (terms.deadline, last) {
            _ if terms.is_final && self.passes_done > 0 => 0,
            (None, _) => u64::MAX,
            (Some(_), None) => 1,
            (Some(end), Some((passes, time))) => {
                let left = end.saturating_duration_since(Instant::now());
                (f64::from(passes) * (PACE.0 * left.div_duration_f64(time)).min(PACE.1)) as u64
            }
        };
        let passes = self.wanted.saturating_sub(self.passes_done).min(affordable);
        if self.blocks == 0 {
            self.passes_done = self.wanted;
        }
        self.progress.done = passes == 0 || self.blocks == 0;
        if !self.progress.done {
            self.start_round(passes.min(MOST_PASSES.into()) as u32);
        }
    }

    fn start_round(&mut self, passes: u32) {
        let (gpu, film_pixels) = (&self.target.gpu, self.target.tile.pixels());
        if self.passes_done > 0 && self.earlier.is_none() {
            let blank = |film: &Film| Film {
                texture: Film::new(&self.target, film.content).texture,
                ..film.clone()
            };
            let films = self.films.each_ref().map(blank);
            self.earlier = Some(std::mem::replace(&mut self.films, films));
        }
        // Each round has its pattern of samples shifted, along the R2 sequence.
        let before = self.passes_done as f64;
        self.uniforms.shift =
            [0.754_877_666, 0.569_840_291].map(|step| (before * step).fract() as f32);
        self.uniforms.seed = self.target.effort.seed.wrapping_add(self.passes_done << 8) as u32;
        self.uniforms.passes = passes;
        let sums = if passes > 1 { 16 * film_pixels } else { 0 };
        self.buffers = [sums, sums, 4 * film_pixels].map(|bytes| gpu.zeros(bytes));
        let turns = 1 + (passes - 1).div_ceil(self.uniforms.batch);
        self.jobs = Jobs::new(gpu, self.blocks, turns.into()).starting_slowly();
        self.loaded.iter_mut().for_each(|loaded| loaded.deferred.done = 0);
        self.round_began = Instant::now();
    }

    fn finish_round(&mut self) {
        let passes = self.uniforms.passes;
        self.passes_done += u64::from(passes);
        let share = (f64::from(passes) / self.passes_done as f64) as f32;
        for (earlier, film) in self.earlier.take().into_iter().flatten().zip(&mut self.films) {
            let later =
                std::mem::replace(&mut film.texture, Film::new(&self.target, film.content).texture);
            let binds =
                [Bind::uniform(&share), Bind::Texture(&earlier.texture), Bind::Texture(&later)];
            self.target.gpu.fill(&BlendShader {}.build(), &binds, &film.texture, 10);
        }
        self.next_round(Some((passes, self.round_began.elapsed())));
        self.report();
    }

    fn load(&mut self, model: Model) {
        (self.uniforms.max_gap, self.uniforms.model) = (model.max_gap as f32, model.own);
        self.progress.error = model.approximate.then(|| tolerance(&self.target));
        self.progress.notes.extend(model.notes);
        let ([quick, resumable], rays) = (model.shaders, self.rays);
        self.round_began = Instant::now();
        self.loaded = Some(Loaded {
            shader: TraceShader { model: quick, rays }.build(),
            table: model.table,
            deferred: Deferred::new(
                ResumeShader { model: resumable, rays, deep_stack: DEEP_STACK }.build(),
            ),
        });
    }

    fn report(&mut self) {
        if self.progress.done {
            (self.progress.samples, self.progress.fraction) = (self.passes_done * self.pixels, 1.0);
            return;
        }
        self.progress.rounds = self.jobs.done() / self.blocks;
        let (batch, all) = (u64::from(self.uniforms.batch), u64::from(self.uniforms.passes));
        let passes = (self.progress.rounds * batch + 1).saturating_sub(batch).min(all);
        self.progress.samples = (self.passes_done + passes) * self.pixels;
        let of_round = self.jobs.done() as f64 / self.jobs.total() as f64;
        self.progress.fraction =
            (self.passes_done as f64 + of_round * all as f64) / self.wanted as f64;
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
        let visits = self.progress.rounds * self.pixels;
        check_finished("solid", finished.into(), visits % (1 << 32))?;
        if loaded.deferred.done == deferred {
            self.finish_round();
            return Ok(Step::Ready);
        }
        let left = f64::from(deferred - loaded.deferred.done) / self.pixels as f64;
        self.progress.fraction = self.progress.fraction.min(1.0 - left).min(0.99);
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

    fn snapshot_bytes(&self) -> u64 {
        32 * self.target.tile.pixels()
    }

    fn snapshot(&mut self) -> Result<Option<Snapshot>> {
        self.save()
    }

    #[cfg(feature = "window")]
    fn extend(&mut self, samples: u64) -> bool {
        if !self.progress.done {
            return false;
        }
        self.wanted = (samples / self.pixels).max(self.passes_done + 1);
        self.target.terms.is_final = false;
        self.next_round(None);
        true
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        self.load_snapshot(snapshot)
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
        crate::gpu::layout::check(&super::BlendShader {}.build(), &[]);
        let [_, resumable] = bvh_shaders(Leaves::Pieces, 4, false);
        super::check(&[super::aligned::shader(4, true), resumable]);
        for leaves in [Leaves::Pieces, Leaves::Spheres, Leaves::Pyramids] {
            for (depth, thin) in [(1, false), (4, true), (40, false)] {
                super::check(&bvh_shaders(leaves, depth, thin));
            }
        }
    }
}
