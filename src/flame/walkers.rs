//! Jobs of walkers that start from the pool and plot their points.

use std::sync::Arc;

use super::bins::Bins;
use super::codegen::Program;
use super::frame::{Canvas, Frame};
use super::job::{Binding, Job, Steps};
use super::pool::Pool;
use super::xaos::MapChain;
use crate::gpu::shader::shader;
use crate::gpu::{Gpu, Shader, WORKGROUP};
use crate::spec::flame::{FUSE, Flame};
use crate::system::markov::normalised;

/// The most threads in a job. So many fill a GPU.
const MOST_THREADS: u64 = 1 << 16;
/// The steps of each below which a job has fewer.
const LEAST_STEPS: f64 = 32.0;
/// The least steps of a new walker, whose first are hidden.
const SHORTEST_LIFE: u64 = 64;
/// A shared choice makes each map's count 64 times as variable. That stays below the pixels' own
/// noise while the rarest map's share is that of so many pixels, and the picture is so large that
/// even a sparse flame lights thousands.
const PIXELS_A_MAP: f64 = 512.0;
const COHERENT_PIXELS: f64 = 131_072.0;
/// Four larger walkers would not fit a thread's registers.
const MOST_COHERENT_BYTES: u64 = 48;
/// The variance that walkers may add by retracing each other's first steps.
const RETRACED: f64 = 0.03;

shader! {
    pub(super) struct WalkersShader("flame/walkers") {
        steps: Shader,
        jitter: bool,
        listed: bool,
        coherent: bool,
        branches: bool,
    }
}

/// A flame in its frame, with what all jobs on it need.
pub(super) struct Walkers {
    pub gpu: Gpu,
    pub flame: Arc<Flame>,
    pub frame: Frame,
    pub chain: MapChain,
    pub steps: Steps,
}

/// Where a job plots.
pub(super) struct Plotting<'a> {
    pub canvas: Canvas,
    pub bins: &'a Bins,
    pub pool: &'a Pool,
    pub half: usize,
    pub seed: u64,
}

impl Walkers {
    pub fn new(gpu: &Gpu, flame: &Arc<Flame>, frame: Frame) -> Self {
        let (steps, chain) =
            (Steps::new(gpu, Program::new(flame, &frame.colors.palettes)), MapChain::new(flame));
        Self { gpu: gpu.clone(), flame: flame.clone(), frame, chain, steps }
    }

    /// Whether workgroups should share their choice of maps. With xaos or motion blur that depends on the walker.
    fn gains_by_coherence(&self) -> bool {
        let weights = normalised(&self.flame.weights).into_iter();
        let rarest = weights.filter(|&share| share > 0.0).fold(1.0, f64::min);
        let pixels = self.frame.picture().pixels() as f64;
        self.gpu.sizes().branches
            && self.flame.next.is_none()
            && self.flame.moments.is_empty()
            && self.steps.walker_bytes <= MOST_COHERENT_BYTES
            && pixels >= COHERENT_PIXELS.max(PIXELS_A_MAP / rarest)
    }

    /// A job of about so many `steps`, in many short walks. Unless it is the `plain` chaos game,
    /// workgroups may share their choice of maps.
    pub fn short_walks(&self, plotting: Plotting, steps: u64, plain: bool) -> Job {
        let coherent = !plain && self.gains_by_coherence();
        // Walkers that start near each other on a trunk plot the same points until they take other maps.
        let (run, (trunk_steps, stride)) = (self.chain.run_length(), plotting.pool.trunk_steps());
        let walkers =
            (2.0 * RETRACED * trunk_steps * steps as f64 / (run * run.max(stride))).sqrt();
        let threads = (walkers / if coherent { 4.0 } else { 1.0 }).min(steps as f64 / LEAST_STEPS);
        let threads = (threads as u64).min(MOST_THREADS).next_multiple_of(WORKGROUP).max(WORKGROUP);
        self.job(plotting, coherent, threads, (steps + threads / 2) / threads)
    }

    /// A job of about so many `steps` whose walkers live whole lives, from a pool of new ones.
    pub fn whole_lives(&self, plotting: Plotting, steps: u64) -> Job {
        let lifetime = u64::from(self.steps.lifetime);
        let lives = steps.div_ceil(lifetime);
        let each = lives.div_ceil(MOST_THREADS);
        let threads = lives.div_ceil(each);
        self.job(
            plotting,
            false,
            threads,
            steps
                .div_ceil(threads)
                .max(SHORTEST_LIFE + u64::from(self.flame.warmup.saturating_sub(FUSE))),
        )
    }

    fn job(&self, plotting: Plotting, coherent: bool, threads: u64, turns: u64) -> Job {
        let Plotting { canvas, bins, pool, half, seed } = plotting;
        let mut bindings = self.frame.bindings(canvas, bins);
        bindings.extend([
            Binding::Buffer(pool.buffer.clone()),
            Binding::States(if coherent { 4 } else { 1 }),
        ]);
        let shader = WalkersShader {
            steps: self.steps.shader.clone(),
            jitter: self.frame.jitters(),
            listed: bins.list.is_some(),
            coherent,
            // Lanes that pause to carry fall out of step, and a software adapter then counts the
            // passes of a step's loops several times against its limit.
            branches: self.gpu.sizes().branches || self.steps.has_loops,
        };
        Job {
            shader: shader.build(),
            steps: self.steps.clone(),
            bindings,
            setup: Vec::new(),
            threads: 0..threads,
            turns: turns.max(1) as u32,
            turn_steps: 1,
            seed,
            half,
            list: bins.list.clone(),
        }
    }
}
