//! Fills a film with flat shapes, in order.

use std::time::Duration;

use glam::{DVec2, Vec2};

use super::Task;
use crate::error::Result;
use crate::film::{Content, Film, Progress, Work};
use crate::gpu::layout::shared;
use crate::gpu::shader::{shader, shader_enum};
use crate::gpu::{Bind, Gpu, Pacer, Shader};
use crate::system::Metric;

shared! {
    /// A triangle grown by `radius`, in the tile's pixels.
    pub(crate) struct Stamp {
        a: [f32; 2],
        b: [f32; 2],
        c: [f32; 2],
        radius: f32,
        tint: f32,
    }
}

impl Stamp {
    pub fn new(corners: [DVec2; 3], radius: f64, tint: f32) -> Self {
        let [a, b, c] = corners.map(|corner| corner.as_vec2().to_array());
        Self { a, b, c, radius: radius as f32, tint }
    }

    /// The pixels of a film of `size` that its bounding box covers.
    fn area(&self, size: Vec2) -> f32 {
        let [a, b, c] = [self.a, self.b, self.c].map(Vec2::from_array);
        let (low, high) =
            (a.min(b).min(c) - 1.5 * self.radius, a.max(b).max(c) + 1.5 * self.radius);
        (high.min(size) - low.max(Vec2::ZERO)).max(Vec2::ZERO).element_product()
    }
}

/// What stamps leave in the film.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pen {
    Flat,
    /// The height of a dome, or of a pyramid in the other metrics, over the first corner.
    Domes(Metric),
    /// Antialiased coverage, where the greatest wins.
    Lines,
}

/// A [`Pen`] without its metric.
#[derive(Clone, Copy)]
enum Fill {
    Flat,
    Domes,
    Lines,
}
shader_enum!(Fill { Flat = FLAT, Domes = DOMES, Lines = LINES });

shader! {
    struct RasterShader("field/raster") {
        fill: Fill,
        metric: Metric,
    }
}

pub(crate) struct Stamping {
    gpu: Gpu,
    shader: Shader,
    /// The world's x axis in the picture.
    axis: Vec2,
    stamps: Vec<Stamp>,
    /// The cost of the stamps up to and including each, in pixels.
    costs: Vec<u64>,
    drawn: usize,
    pacer: Pacer,
    pub film: Film,
    progress: Progress,
}

impl Stamping {
    pub fn new(task: &Task, pen: Pen, mut stamps: Vec<Stamp>, mut progress: Progress) -> Self {
        let (content, fill, metric) = match pen {
            Pen::Flat => (Content::Coverage, Fill::Flat, Metric::Euclidean),
            Pen::Domes(metric) => (Content::Disks, Fill::Domes, metric),
            Pen::Lines => (Content::Lines, Fill::Lines, Metric::Euclidean),
        };
        let mut film = Film::new(&task.target, content);
        if task.lens.tinting.needs_fitting() && task.target.range.is_none() {
            let tints = || stamps.iter().map(|stamp| f64::from(stamp.tint));
            film.range.tint =
                [tints().fold(1.0, f64::min) - 1e-3, tints().fold(0.0, f64::max) + 1e-3];
        }
        let size = Vec2::from_array(task.target.tile.size.map(|side| side as f32));
        stamps.retain(|stamp| stamp.area(size) > 0.0);
        let running = |sum: &mut u64, stamp: &Stamp| {
            *sum += stamp.area(size) as u64 + 128;
            Some(*sum)
        };
        let costs = stamps.iter().scan(0, running).collect();
        progress.empty = stamps.is_empty() && pen == Pen::Flat;
        let (shader, axis) = (
            RasterShader { fill, metric }.build(),
            task.target.projection.turn.x_axis.truncate().as_vec2(),
        );
        Self {
            gpu: task.target.gpu.clone(),
            shader,
            axis,
            stamps,
            costs,
            drawn: 0,
            pacer: Pacer::new(1 << 20),
            film,
            progress,
        }
    }
}

impl Work for Stamping {
    fn advance(&mut self, budget: Duration) -> Result<()> {
        let spent = self.drawn.checked_sub(1).map_or(0, |last| self.costs[last]);
        let total = self.costs.last().copied().unwrap_or(0);
        self.pacer.run(budget, total - spent, |cost| {
            let end =
                (self.costs.partition_point(|&sum| sum < spent + cost) + 1).min(self.stamps.len());
            let (target, stamps) = (&self.film.texture, &self.stamps[self.drawn..end]);
            let size = [target.width() as f32, target.height() as f32, self.axis.x, self.axis.y];
            let binds = [Bind::uniform(&size), Bind::Buffer(&self.gpu.upload(stamps))];
            self.gpu.draw(&self.shader, &binds, target, stamps.len() as u32);
            self.drawn = end;
            self.gpu.wait()
        })?;
        self.progress.done = self.drawn == self.stamps.len();
        self.progress.fraction = (self.drawn + 1) as f64 / (self.stamps.len() + 1) as f64;
        Ok(())
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.film
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_variant_is_portable() {
        for fill in [Fill::Flat, Fill::Domes, Fill::Lines] {
            Metric::ALL.iter().for_each(|&(_, metric)| {
                crate::gpu::layout::check(&RasterShader { fill, metric }.build(), &[Stamp::LAYOUT])
            });
        }
    }
}
