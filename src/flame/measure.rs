//! Measuring a flame's bins after each pass: their error, and how many independent samples they are worth.

use super::bins::{Bins, Reader};
use super::frame::Frame;
use super::job::{Results, Runner};
use crate::gpu::Bind;
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::histogram::Sums;
use crate::spec::Tile;

shared! {
    pub(super) struct Measure {
        half_factors: [f32; 2],
        curve: [f32; 2],
        first: [u32; 2],
        end: [u32; 2],
        half: u32,
        scale: f32,
    }
}

shader! {
    pub(super) struct MeasureShader("flame/measure") {
        supersample: u32,
        lanes: u32,
        moments: bool,
    }
}

/// What a flame's bins stand for.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    /// The points that each half has drawn, plotted or not.
    pub draws: [f64; 2],
    /// The share of the flame's steps that they were drawn from: all for walkers, and the frame's for chains.
    pub share: f64,
    /// The frame's share of the flame. It is the same for all tiles.
    pub mass: f64,
    /// The independent samples that one of them is worth.
    pub worth: f64,
}

impl Tally {
    /// The steps of the plain game that would have left as much in the bins.
    pub fn steps(&self) -> f64 {
        (self.draws[0] + self.draws[1]) / self.share
    }

    /// Halves of unlike sizes are weighted so that their difference has the variance of their sum.
    pub fn half_factors(&self) -> [f64; 2] {
        let [first, second] = self.draws;
        let ratio = if first.min(second) > 0.0 { (second / first).sqrt() } else { 1.0 };
        [ratio, -1.0 / ratio]
    }
}

/// Tells the halves apart, which add to the same bins in turn.
pub(super) struct Halves {
    /// The half that may plot.
    pub working: usize,
    /// For each pixel of the bins, the weight that the other half has given it.
    pub resting: wgpu::Buffer,
    /// The pixels whose error counts.
    pub measured: Tile,
}

impl Halves {
    /// For bins without samples.
    pub fn new(bins: &Bins, frame: &Frame) -> Self {
        let pixels = if bins.list.is_some() { 0 } else { bins.area.pixels() };
        let measured = bins.area.within(frame.picture());
        Self { working: 0, resting: bins.gpu.zeros(8 * pixels), measured }
    }

    /// Lets the other half plot. With a `runner` it also measures the bins, and reads the [`Sums`].
    /// The film of a measure gives its tone `curve` so far, and has its exposure measured too.
    pub fn swap(
        &mut self,
        (bins, frame): (&Bins, &Frame),
        tally: Tally,
        curve: Option<[f32; 2]>,
        runner: Option<&Runner>,
    ) -> Option<Results> {
        let first = [0, 1].map(|axis| self.measured.corner[axis].abs_diff(bins.area.corner[axis]));
        let measure = Measure {
            half: self.working as u32,
            scale: (frame.picture().pixels() as f64 / (tally.draws[0] + tally.draws[1])) as f32,
            half_factors: tally.half_factors().map(|factor| factor as f32),
            curve: curve.unwrap_or_default(),
            first,
            end: [0, 1].map(|axis| first[axis] + self.measured.size[axis]),
        };
        let (gpu, rows, moments) = (&bins.gpu, bins.area.size[1], curve.is_some());
        let lanes = gpu.sizes().lanes(rows);
        let results = gpu.zeros(u64::from(rows * lanes) * size_of::<Sums>() as u64);
        let reader = Reader {
            shader: MeasureShader { supersample: frame.supersample, lanes, moments }.build(),
            lanes,
            all_colors: false,
            binds: &[Bind::uniform(&measure), Bind::Buffer(&self.resting), Bind::Buffer(&results)],
        };
        let mut commands = bins.read(bins.area, &reader);
        self.working = 1 - self.working;
        let Some(runner) = runner else {
            commands.submit();
            return None;
        };
        let (sums, bytes) = commands.sum::<Sums>(&results, rows * lanes);
        Some(runner.read(commands, &[(&sums, bytes)]))
    }
}
