//! A flame as a lit surface. Each bin keeps its nearest sample, and each light that casts shadows a
//! map of the samples that are nearest to it.
//!
//! A `survey` finds what ranges those must hold, and `lighting` takes the bins to the film. The
//! nearest sample does not depend on the order of the work, so neither does the picture.

mod lighting;
mod survey;

use std::collections::VecDeque;
use std::time::Duration;

use glam::DVec2;

use super::Settings;
use super::colors::Colors;
use super::frame::Frame;
use super::job::{Binding, Job, Results, Runner};
use super::pool::{Pool, trunks_within};
use super::walkers::Walkers;
use crate::error::Result;
use crate::film::{Content, Film, Integrator, Progress, Step, Target};
use crate::gpu::shader::shader;
use crate::gpu::{Shader, WORKGROUP};
use crate::spec::Tile;
use crate::spec::flame_solid::FlameSolid;
use crate::system::mix;
use lighting::Lighting;
use survey::Survey;

/// The words of a bin, as `flame/solid/nearest.wgsl` lays them out.
const BIN_BYTES: u64 = 12;
/// The walkers of the survey, and the most of the picture.
const SURVEYED: u64 = 16_384;
const MOST_WALKERS: u64 = 1 << 16;
/// The least steps of a walker, and the share of all steps that the pool's trunks take.
const LEAST_STEPS: u64 = 64;
const TRUNK_SHARE: f64 = 1.0 / 16.0;
/// The samples for each pixel at which someone who watches first sees a picture.
const FIRST_LOOK: f64 = 4.0;
/// With fewer samples than this for each bin of the picture, a surface has holes.
const SPARSE: f64 = 1.0;

shader! {
    pub(super) struct SolidWalkersShader("flame/solid/walkers") {
        steps: Shader,
        jitter: bool,
        /// Whether it only lists where its walkers end.
        surveys: bool,
        /// The count of shadow maps.
        shadows: u32,
    }
}

pub(crate) struct SolidFlame {
    walkers: Walkers,
    solid: FlameSolid,
    runner: Runner,
    pool: Pool,
    seed: u64,
    /// The steps that are plotted in all.
    steps: u64,
    /// The pixels that have bins, and those.
    area: Tile,
    nearest: wgpu::Buffer,
    /// Once the survey is done.
    lighting: Option<Lighting>,
    jobs: VecDeque<Job>,
    /// After those, the survey's points or the last count of steps.
    results: Option<Results>,
    /// If someone watches, the steps at which the film is next filled.
    next_look: Option<f64>,
    film: Film,
    progress: Progress,
}

/// Starts on the film of `target`. The flame of `settings` is solid.
pub(crate) fn start(target: &Target, settings: &Settings) -> SolidFlame {
    let (gpu, flame, size) = (&target.gpu, &settings.flame, target.projection.size);
    let solid = flame.solid.clone().expect("the plan has seen that it is solid");
    let pixels = Tile::whole(size).pixels() as f64;
    let margin = lighting::margin(&solid, size);
    let area = target.tile.grown(margin);
    let limit = gpu.device().limits().max_texture_dimension_2d;
    let fits = |finer: &u32| {
        let bins = area.finer(*finer);
        bins.pixels() <= Film::limits(gpu).0 && bins.size.iter().all(|&side| side <= limit)
    };
    let supersample = (1..=settings.binning(gpu, size).0).rfind(fits).unwrap_or(1);
    let frame = Frame {
        projection: target.projection.finer(supersample),
        supersample,
        margin,
        jitter: DVec2::ZERO,
        shift: settings.shift(),
        colors: Colors::new(gpu, flame, &settings.look, false),
    };
    let (walkers, seed) = (Walkers::new(gpu, flame, frame), target.effort.seed);
    let steps = target.effort.samples.unwrap_or((settings.sampling.quality * pixels) as u64);
    let (pool, fill) =
        Pool::new(&walkers, trunks_within(steps as f64 * TRUNK_SHARE / 2.0).max(4), mix(seed, 0));
    let mut started = SolidFlame {
        nearest: gpu.zeros(SURVEYED * 16),
        runner: Runner::new(gpu, gpu.sizes().threads),
        lighting: None,
        jobs: [fill].into(),
        results: None,
        next_look: target.live.then_some(FIRST_LOOK * pixels),
        film: Film::new(target, Content::LitFlame),
        progress: Progress::default(),
        walkers,
        solid,
        pool,
        seed,
        steps,
        area,
    };
    let survey =
        started.job(&Lighting::new(&started.walkers, &started.solid, &Survey::default(), 0), true);
    started.jobs.push_back(survey);
    if target.effort.tolerance.is_some() {
        started.progress.note("a solid flame states no error, so `tolerance` has no effect; `flame.quality` sets its samples");
    }
    started
}

impl SolidFlame {
    /// The job that plots, or that `surveys`.
    fn job(&self, lighting: &Lighting, surveys: bool) -> Job {
        let Walkers { frame, steps, .. } = &self.walkers;
        let threads = (self.steps / LEAST_STEPS).clamp(1, MOST_WALKERS).next_multiple_of(WORKGROUP);
        let (threads, turns) =
            if surveys { (SURVEYED, 2) } else { (threads, self.steps.div_ceil(threads).max(1)) };
        let shadows = lighting.shadows;
        let mut bindings = vec![
            Binding::of(&frame.canvas(self.area)),
            Binding::Texture(frame.colors.texture.clone()),
            Binding::Buffer(self.nearest.clone()),
            Binding::Buffer(self.pool.buffer.clone()),
            Binding::States(1),
        ];
        bindings.extend(lighting.plot_bindings());
        Job {
            shader: SolidWalkersShader {
                steps: steps.shader.clone(),
                jitter: false,
                surveys,
                shadows,
            }
            .build(),
            steps: steps.clone(),
            bindings,
            setup: Vec::new(),
            threads: 0..threads,
            turns: turns as u32,
            turn_steps: 1,
            seed: mix(self.seed, 1 + u64::from(surveys)),
            half: 0,
            list: None,
        }
    }

    fn begin_plotting(&mut self, points: &[u32]) {
        let (gpu, frame) = (&self.walkers.gpu, &self.walkers.frame);
        let survey = Survey::new(bytemuck::cast_slice(points));
        let bins = frame.picture().finer(frame.supersample).pixels();
        if self.steps as f64 * survey.share_in_view < SPARSE * bins as f64 {
            self.progress.note("few samples fall in this view, so the surface may have holes; raise `flame.quality` to close them");
        }
        let lighting = Lighting::new(&self.walkers, &self.solid, &survey, self.steps);
        self.nearest = gpu.zeros(BIN_BYTES * self.area.finer(frame.supersample).pixels());
        self.jobs.push_back(self.job(&lighting, false));
        self.lighting = Some(lighting);
    }

    fn fill_film(&mut self) {
        if let Some(lighting) = &self.lighting {
            lighting.draw(&self.walkers, (&self.nearest, self.area), &self.film);
            self.progress.rounds += 1;
        }
    }
}

impl Integrator for SolidFlame {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        let gpu = self.walkers.gpu.clone();
        if let Some(results) = self.results.take_if(|results| results.readback.is_ready()) {
            let words = results.take(&gpu)?;
            match self.lighting {
                None => self.begin_plotting(&words),
                Some(_) => (self.progress.done, self.progress.fraction) = (true, 1.0),
            }
        } else if let Some(results) = &self.results {
            return Ok(Step::Blocked(results.readback.ticket.clone()));
        } else if let Some(job) = self.jobs.pop_front_if(|job| self.runner.advance(job, slice)) {
            self.progress.samples = job.total_steps();
            if self.jobs.is_empty() {
                self.fill_film();
                let points = [(&self.nearest, SURVEYED * 16)];
                self.results = Some(
                    self.runner
                        .read(gpu.commands(), &points[..usize::from(self.lighting.is_none())]),
                );
            }
        } else if let Some(job) = self.jobs.front().filter(|_| self.lighting.is_some()) {
            let done = self.runner.turns_done(job);
            (self.progress.samples, self.progress.fraction) =
                (done, done as f64 / job.total_steps() as f64);
            if self.next_look.is_some_and(|due| done as f64 >= due) {
                self.next_look = Some(3.0 * done as f64);
                self.fill_film();
            }
        }
        Ok(Step::Ready)
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.film
    }
}
