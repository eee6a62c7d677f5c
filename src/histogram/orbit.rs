//! The measure of a nonlinear system: the chaos game in world coordinates, without a cover.

use std::sync::Arc;

use bytemuck::Zeroable;

use super::pass::{Group, PassPlan, PlacedPiece};
use super::walks::{WalkerProgram, walk_length};
use super::{Goal, Histogram, Options, SampleSource};
use crate::cover::{Bounds, Coloring};
use crate::error::Result;
use crate::film::{Progress, Target};
use crate::gpu::Shader;
use crate::gpu::shader::shader;
use crate::spec::{Projection, Tile};
use crate::system::mix;

shader! {
    pub(crate) struct OrbitShader("histogram/orbit") {
        space: usize,
        colored: bool,
        /// Whether samples go to a list, and not to the counters.
        listed: bool,
        walker: Shader,
    }
}

#[derive(Clone)]
struct Orbits {
    /// Gives the walkers for a length of walk.
    program: Arc<dyn Fn(u32) -> WalkerProgram + Send + Sync>,
    projection: Projection,
    colored: bool,
    listed: bool,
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
    program: impl Fn(u32) -> WalkerProgram + Send + Sync + 'static,
) -> Histogram {
    let pixels = Tile::whole(target.projection.size).pixels() as f64;
    let default =
        Goal::Samples((quality * pixels / f64::from(target.supersample.pow(2))).ceil() as u64);
    let mut options = Options::new(&target, &bounds.ball, coloring, default);
    options.fit_colors |= fit_colors;

    let (projection, seed) = (target.projection.clone(), target.effort.seed);
    let source = Orbits {
        program: Arc::new(program),
        projection,
        colored: options.colored,
        listed: false,
        seed,
    };
    Histogram::new(target, options, Box::new(source))
}

impl SampleSource for Orbits {
    fn copy(&self) -> Box<dyn SampleSource> {
        Box::new(self.clone())
    }

    fn set_listing(&mut self, listed: bool) {
        self.listed = listed;
    }

    fn plan(
        &mut self,
        pass: u64,
        samples: u64,
        threads: u64,
        _: &mut Progress,
    ) -> Result<PassPlan> {
        // Choose the walk length for both halves together, so that splitting a round does not shorten the walks.
        let walker = (self.program)(walk_length(2 * samples, 2 * threads));
        let space = if self.projection.focal.is_some() { 3 } else { 2 };
        let shader = OrbitShader {
            space,
            colored: self.colored,
            listed: self.listed,
            walker: walker.shader,
        };
        let threads = samples.div_ceil(walker.walk.steps.into());
        let (steps, (middle, map)) =
            (threads * u64::from(walker.walk.steps), self.projection.world_map());

        Ok(PassPlan {
            groups: vec![Group::zeroed()],
            pieces: vec![PlacedPiece { map, color_index: 0.0, mass: 1.0 / steps as f64 }],
            cloud: vec![middle.extend(0.0).to_array()],
            own: Some((bytemuck::cast_slice(&walker.table).to_vec(), Vec::new())),
            walk: Some(walker.walk),
            threads,
            heaviest: 1.0 / steps as f64,
            ..PassPlan::new(shader.build(), 1, 1.0, mix(self.seed, pass))
        })
    }
}
