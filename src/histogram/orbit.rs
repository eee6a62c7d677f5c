//! The measure of a nonlinear system: the chaos game in world coordinates, without a cover.

use bytemuck::Zeroable;

use super::pass::{Group, PassPlan, PlacedPiece};
use super::{Goal, Histogram, Options, SampleSource};
use crate::cover::{Bounds, Coloring};
use crate::film::{Progress, Target};
use crate::gpu::Shader;
use crate::gpu::shader::shader;
use crate::spec::{Projection, Tile};
use crate::system::mix;

/// The steps of a walker in a long render. flam3's take as many, and some flames show it.
pub(crate) const LONGEST_WALK: u32 = 10_000;

shader! {
    pub(crate) struct OrbitShader("histogram/orbit") {
        space: usize,
        colored: bool,
        walker: Shader,
    }
}

/// How the walkers of one system move.
pub(crate) struct WalkerProgram {
    /// Defines the functions that `histogram/walker.wgsl` asks for.
    pub shader: Shader,
    /// The numbers that they read.
    pub table: Vec<[u32; 4]>,
    /// The steps that a walker draws, and those that it takes before, to reach the attractor.
    pub steps: u32,
    pub warmup: u32,
}

/// The steps of each walker in a render of `samples` samples.
pub(crate) fn walk_length(samples: u64) -> u32 {
    (samples / 1024).clamp(64, LONGEST_WALK.into()) as u32
}

/// One vector of a walker's table.
pub(crate) fn words(numbers: [f64; 4]) -> [u32; 4] {
    numbers.map(|x| (x as f32).to_bits())
}

struct Orbits<F> {
    /// Gives the walkers for a length of walk.
    program: F,
    projection: Projection,
    colored: bool,
    seed: u64,
}

/// Starts on the measure of the walkers that `program` gives for a length of walk. Without a count
/// or a tolerance it takes `quality` samples a pixel: no cover brings walkers into a close view, so
/// a default tolerance might take very long. `fit_colors` stretches their colours over the palette.
pub(crate) fn start(
    target: Target,
    bounds: &Bounds,
    quality: f64,
    (coloring, fit_colors): (Coloring, bool),
    program: impl Fn(u32) -> WalkerProgram + Send + 'static,
) -> Histogram {
    let pixels = Tile::whole(target.projection.size).pixels() as f64;
    let default =
        Goal::Samples((quality * pixels / f64::from(target.supersample.pow(2))).ceil() as u64);
    let mut options = Options::new(&target, bounds, coloring, default);
    options.fit_colors |= fit_colors;
    // A walker is a long piece of work.
    options.least_threads = 125;
    let (projection, seed) = (target.projection.clone(), target.effort.seed);
    let source = Orbits { program, projection, colored: options.colored, seed };
    Histogram::new(target, options, Box::new(source))
}

impl<F: Fn(u32) -> WalkerProgram + Send> SampleSource for Orbits<F> {
    fn plan(&mut self, pass: u64, samples: u64, _: &mut Progress) -> PassPlan {
        let walker = (self.program)(walk_length(2 * samples));
        let space = if self.projection.focal.is_some() { 3 } else { 2 };
        let shader = OrbitShader { space, colored: self.colored, walker: walker.shader };
        let threads = samples.div_ceil(walker.steps.into());
        let (steps, (middle, map)) =
            (threads * u64::from(walker.steps), self.projection.world_map());
        let uniform = [(threads as f32).to_bits(), walker.warmup];
        PassPlan {
            groups: vec![Group { steps: walker.steps, ..Group::zeroed() }],
            pieces: vec![PlacedPiece { map, color_index: 0.0, mass: 1.0 / steps as f64 }],
            cloud: vec![middle.extend(0.0).to_array()],
            own: Some((
                bytemuck::cast_slice(&walker.table).to_vec(),
                bytemuck::cast_slice(&uniform).to_vec(),
            )),
            threads,
            steps,
            heaviest: 1.0 / steps as f64,
            ..PassPlan::new(shader.build(), 1, 1.0, mix(self.seed, pass))
        }
    }
}
