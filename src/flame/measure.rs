//! Measuring a flame's bins after each pass: their error, and how many independent samples they are worth.

use super::bins::{Bins, Reader};
use super::frame::Frame;
use super::job::{Results, Runner};
use crate::error::Result;
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu};
use crate::histogram::{Sums, Totals};
use crate::spec::Tile;

shared! {
    pub(super) struct Measure {
        half_factors: [f32; 2],
        curve: [f32; 2],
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
}

/// Each half's samples in the pixels that are measured.
pub(super) struct Halves {
    /// The part of the picture that has bins.
    pub window: Tile,
    pub buffer: wgpu::Buffer,
}

impl Halves {
    pub fn new(bins: &Bins, frame: &Frame) -> Self {
        let window = bins.area.within(frame.picture());
        Self { window, buffer: bins.gpu.zeros(8 * window.pixels()) }
    }

    /// Gives what the bins have gained to `half`. After the second, it reads `more` and then the sums.
    /// The film of a measure gives its tone `curve` so far, and has its exposure measured too.
    pub fn measure(
        &self,
        (bins, frame): (&Bins, &Frame),
        (half, tally): (usize, Tally),
        curve: Option<[f32; 2]>,
        runner: &Runner,
        more: &[(&wgpu::Buffer, u64)],
    ) -> Option<Results> {
        let (gpu, [first, second]) = (&bins.gpu, tally.draws);
        // Halves of unlike sizes are weighted so that their difference has the variance of their sum.
        let ratio = if second > 0.0 { (second / first).sqrt() } else { 1.0 };
        let measure = Measure {
            half: half as u32,
            scale: (frame.picture().pixels() as f64 / (first + second)) as f32,
            half_factors: [ratio as f32, (-1.0 / ratio) as f32],
            curve: curve.unwrap_or_default(),
        };
        let (rows, moments) = (self.window.size[1], curve.is_some());
        let lanes = gpu.sizes().lanes(rows);
        let results = gpu.zeros(u64::from(rows * lanes) * size_of::<Sums>() as u64);
        let reader = Reader {
            shader: MeasureShader { supersample: frame.supersample, lanes, moments }.build(),
            lanes,
            all_colors: false,
            binds: &[Bind::uniform(&measure), Bind::Buffer(&self.buffer), Bind::Buffer(&results)],
        };
        let mut commands = bins.read(self.window, &reader);
        if half == 0 {
            commands.submit();
            return None;
        }
        let (sums, bytes) = commands.sum::<Sums>(&results, rows * lanes);
        Some(runner.read(commands, &[more, &[(&sums, bytes)]].concat()))
    }

    /// The first `more` words of `results`, the totals, and the independent samples that one is worth.
    pub fn totals(
        &self,
        gpu: &Gpu,
        results: Results,
        more: usize,
    ) -> Result<(Vec<u32>, Totals, f64)> {
        let words = results.take(gpu)?;
        let sums: &[Sums] = bytemuck::cast_slice(&words[more..]);
        let total = |of| Sums::total(sums, of);
        let worth = (total(|sums| sums.plain_variance) / total(|sums| sums.variance)).min(1.0);
        Ok((words[..more].into(), Totals::of(sums, self.window.pixels())?, worth))
    }
}
