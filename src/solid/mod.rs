//! The ray tracer, for attractors in space and for landscapes.
//!
//! A [model](model) finds hits, and a [light model](light) makes samples of them. Each pass adds one
//! sample to every pixel, and the passes of a round cover a pixel evenly. A further round, for a higher
//! count or under a time limit, is blended in.

pub(crate) mod aligned;
pub(crate) mod attractor;
mod beams;
mod bvh;
pub(crate) mod instances;
pub(crate) mod light;
pub(crate) mod model;
mod resume;
mod saved;
pub(crate) mod shapes;
pub(crate) mod sight;
mod uniforms;
mod words;

use std::f64::consts::LOG10_2;
use std::time::Duration;

use web_time::Instant;

use crate::error::Result;
use crate::film::{
    Film, Integrator, Poll, Progress, Purpose, Share, Snapshot, Step, Target, check_finished,
};
use crate::gpu::jobs::{JobQueue, Jobs};
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Readback, Shader};
use crate::spec::light::Light;
use crate::system::real;
use beams::Beams;
use light::Lighting;
use model::{Model, Resumable};
use resume::Deferred;
pub(crate) use saved::{Saved, SavedRound};
pub(crate) use uniforms::Setting;
use uniforms::TraceUniforms;

const DEFAULT_TOLERANCE: f64 = 0.5;

/// Depths are in world units while that of the target is within this power of ten.
const MAX_DEPTH_POWER: f64 = 35.0;
/// The quick light's passes in a turn of jobs after the first. A thread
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
        light: Shader,
        beam: bool,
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
    beams: Beams,
    /// The first makes the second, once a ray has run out of steps.
    resumable: Option<Resumable>,
    deferred: Option<Deferred>,
}

pub(crate) struct Tracer {
    target: Target,
    source: ModelSource,
    loaded: Option<Loaded>,
    uniforms: TraceUniforms,
    lighting: Lighting,
    /// The passes that are asked for, and those of the finished rounds.
    wanted: u64,
    passes_done: u64,
    /// The films of the finished rounds, while another is traced.
    earlier: Option<Vec<Film>>,
    round_began: Instant,
    /// The sums of the round's passes so far for two films, the list of the pixels that were set
    /// aside, and the sums for a third film.
    buffers: [wgpu::Buffer; 4],
    /// A job is a block of 8 × 8 pixels. The first turn of all jobs is one pass, and each later one a batch of them.
    jobs: Jobs,
    /// The blocks of this share, and their pixels.
    blocks: u64,
    pixels: u64,
    films: Vec<Film>,
    /// Takes the place of a third film that the light has no use for.
    no_film: wgpu::Texture,
    /// Whether no pass is missing. The path tracer then still has to read its noise.
    is_finished: bool,
    noise: Option<Readback>,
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
    pub fn new(target: Target, source: ModelSource, setting: &Setting, light: &Light) -> Self {
        let share = target.terms.share.unwrap_or(Share::WHOLE);
        let lighting = Lighting::new(&target, setting, light);
        let uniforms = TraceUniforms {
            // A path may take many rays.
            batch: if lighting.is_path() { 1 } else { BATCH },
            share: [share.index, share.count],
            ..TraceUniforms::new(&target, setting, light)
        };
        let mut films: Vec<Film> =
            lighting.contents.iter().map(|&content| Film::new(&target, content)).collect();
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
            lighting,
            no_film: gpu.texture([1; 2], wgpu::TextureFormat::Rgba32Float),
            is_finished: false,
            noise: None,
            wanted: if is_open_ended { u64::MAX } else { uniforms.passes.into() },
            passes_done: 0,
            earlier: None,
            round_began: Instant::now(),
            buffers: [(); 4].map(|()| gpu.zeros(0)),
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
        self.is_finished = passes == 0 || self.blocks == 0;
        self.progress.done = self.is_finished && !self.lighting.is_path();
        if !self.is_finished {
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
            let films = self.films.iter().map(blank).collect();
            self.earlier = Some(std::mem::replace(&mut self.films, films));
        }
        // Each round has its pattern of samples shifted, along the R2 sequence.
        let before = self.passes_done as f64;
        self.uniforms.shift =
            [0.754_877_666, 0.569_840_291].map(|step| (before * step).fract() as f32);
        // The path tracer's sequence goes on from round to round.
        let rounds_seed = if self.lighting.is_path() { 0 } else { self.passes_done << 8 };
        self.uniforms.seed = self.target.effort.seed.wrapping_add(rounds_seed) as u32;
        self.uniforms.passes_before = self.passes_done as u32;
        self.uniforms.passes = passes;
        let sums = if passes > 1 { 16 * film_pixels } else { 0 };
        let third_sums = if self.films.len() > 2 { sums } else { 0 };
        self.buffers = [sums, sums, 4 * film_pixels, third_sums].map(|bytes| gpu.zeros(bytes));
        let turns = 1 + (passes - 1).div_ceil(self.uniforms.batch);
        self.jobs = Jobs::new(gpu, self.blocks, turns.into()).starting_slowly();
        self.loaded
            .iter_mut()
            .flat_map(|loaded| &mut loaded.deferred)
            .for_each(|deferred| deferred.done = 0);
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
        (self.uniforms.fit, self.uniforms.model) = (model.fit as f32, model.own);
        if !self.lighting.is_path() {
            self.progress.error = model.approximate.then(|| tolerance(&self.target));
        }
        self.progress.notes.extend(model.notes);
        let ground_beams = self.lighting.has_ground_beams && self.uniforms.ground[3] > 0.0;
        self.round_began = Instant::now();
        self.loaded = Some(Loaded {
            beams: Beams::new(&self.target.gpu, self.target.tile.size, &model.shader, ground_beams),
            shader: TraceShader {
                model: model.shader,
                light: self.lighting.shader.clone(),
                beam: false,
            }
            .build(),
            table: model.table,
            resumable: Some(model.resumable),
            deferred: None,
        });
    }

    /// A step towards the path tracer's error: the standard error of a pixel's luminance, in the mean over the film.
    fn read_noise(&mut self) -> Result<Step> {
        let gpu = &self.target.gpu;
        let noise = self.noise.take().unwrap_or_else(|| light::read_noise(gpu, &self.films));
        if !noise.is_ready() {
            return Ok(Step::Blocked(self.noise.insert(noise).ticket.clone()));
        }
        let sum: f64 = noise.take::<f32>(gpu)?.into_iter().map(f64::from).sum();
        let deviation = sum / self.pixels.max(1) as f64;
        self.progress.error =
            (self.passes_done > 1).then(|| deviation / (self.passes_done as f64 - 1.0).sqrt());
        self.progress.done = true;
        Ok(Step::Ready)
    }

    fn set_passes_in_films(&mut self, passes: u64) {
        if self.lighting.is_path() {
            self.films[0].unit = 1.0 / passes.max(1) as f64;
        }
    }

    fn report(&mut self) {
        if self.is_finished {
            self.set_passes_in_films(self.passes_done);
            (self.progress.samples, self.progress.fraction) = (self.passes_done * self.pixels, 1.0);
            return;
        }
        self.progress.rounds = self.jobs.done() / self.blocks;
        let (batch, all) = (u64::from(self.uniforms.batch), u64::from(self.uniforms.passes));
        let passes = (self.progress.rounds * batch + 1).saturating_sub(batch).min(all);
        self.set_passes_in_films(passes);
        self.progress.samples = (self.passes_done + passes) * self.pixels;
        let of_round = self.jobs.done() as f64 / self.jobs.total() as f64;
        self.progress.fraction =
            (self.passes_done as f64 + of_round * all as f64) / self.wanted as f64;
    }
}

impl Integrator for Tracer {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        if self.is_finished {
            return if self.progress.done { Ok(Step::Ready) } else { self.read_noise() };
        }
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
        let (gpu, table) = (&self.target.gpu, Bind::Texture(&loaded.table));
        if loaded.beams.advance(gpu, self.uniforms, table, slice) {
            return Ok(Step::Ready);
        }
        let [first_sums, second_sums, list, third_sums] = self.buffers.each_ref().map(Bind::Buffer);
        let film = |at: usize| self.films.get(at).map_or(&self.no_film, |film| &film.texture);
        let films = [&loaded.beams.texture, &self.lighting.table, film(0), film(1), film(2)]
            .map(Bind::Texture);
        if self.jobs.done() < self.jobs.total() {
            if let Some(ticket) = self.jobs.blocked_on() {
                return Ok(Step::Blocked(ticket));
            }
            let sums = [first_sums, second_sums, third_sums, list];
            let binds = [&[Bind::uniform(&self.uniforms), table][..], &films, &sums].concat();
            self.jobs.run(gpu, &loaded.shader, &binds, slice, None);
            return Ok(Step::Ready);
        }
        let JobQueue { finished, deferred, .. } = self.jobs.known;
        let visits = self.progress.rounds * self.pixels;
        check_finished("solid", finished.into(), visits % (1 << 32))?;
        if let Some(resumable) = loaded.resumable.take_if(|_| deferred > 0) {
            let model = (loaded.table.clone(), self.uniforms.fit);
            loaded.deferred = Some(Deferred::new(resumable, model, &self.lighting.shader)?);
        }
        let Some(resumed) = loaded.deferred.as_mut().filter(|resumed| resumed.done < deferred)
        else {
            self.finish_round();
            return Ok(Step::Ready);
        };
        let left = f64::from(deferred - resumed.done) / self.pixels as f64;
        self.progress.fraction = self.progress.fraction.min(1.0 - left).min(0.99);
        self.progress.note("some rays needed very many steps; a larger tolerance is faster");
        resumed.advance(gpu, self.uniforms, &[&films[..], &[list]].concat(), deferred, slice)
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
        16 * self.films.len() as u64 * self.target.tile.pixels()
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

/// Checks the shaders of a `model` with each light, and those of its `resumable` form.
#[cfg(test)]
pub(crate) fn check(model: &Shader, resumable: Option<&Shader>) {
    let check = |shader: Shader| crate::gpu::layout::check(&shader, &[TraceUniforms::LAYOUT]);
    check(beams::BeamShader { model: model.clone(), beam: true, ground_beams: true }.build());
    for light in light::variants() {
        check(TraceShader { model: model.clone(), light: light.clone(), beam: false }.build());
        if let Some(model) = resumable.cloned() {
            check(
                resume::ResumeShader { model, light, beam: false, deep_stack: resume::DEEP_STACK }
                    .build(),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shader_is_portable() {
        crate::gpu::layout::check(&super::BlendShader {}.build(), &[]);
    }
}
