//! Fills a film with flat shapes, in order.

use std::time::Duration;

use glam::{DVec2, Vec2};

use crate::cover::Coloring;
use crate::error::Result;
use crate::film::{Content, Film, Integrator, Progress, Step, Target};
use crate::gpu::layout::shared;
use crate::gpu::shader::{shader, shader_enum};
use crate::gpu::{Bind, Gpu, Shader};
use crate::system::Metric;

shared! {
    /// A triangle grown by `radius`, in the tile's pixels.
    pub(crate) struct RoundedTriangle {
        a: [f32; 2],
        b: [f32; 2],
        c: [f32; 2],
        radius: f32,
        color_index: f32,
    }
}

impl RoundedTriangle {
    pub fn new(corners: [DVec2; 3], radius: f64, color_index: f32) -> Self {
        let [a, b, c] = corners.map(|corner| corner.as_vec2().to_array());
        Self { a, b, c, radius: radius as f32, color_index }
    }

    /// The pixels of a film of `size` that its bounding box covers.
    fn area(&self, size: Vec2) -> f32 {
        let [a, b, c] = [self.a, self.b, self.c].map(Vec2::from_array);
        let (low, high) =
            (a.min(b).min(c) - 1.5 * self.radius, a.max(b).max(c) + 1.5 * self.radius);
        (high.min(size) - low.max(Vec2::ZERO)).max(Vec2::ZERO).element_product()
    }
}

/// What triangles leave in the film.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RasterMode {
    Flat,
    /// Flat balls of this metric about the first corner.
    Balls(Metric),
    /// The height of a dome, or of a pyramid in the other metrics, over the first corner.
    Domes(Metric),
    /// Antialiased coverage, where the greatest wins.
    Lines,
}

/// A [`RasterMode`] without its metric.
#[derive(Clone, Copy)]
enum Fill {
    Flat,
    Balls,
    Domes,
    Lines,
}
shader_enum!(Fill { Flat = FLAT, Balls = BALLS, Domes = DOMES, Lines = LINES });

shader! {
    struct RasterShader("field/raster") {
        fill: Fill,
        metric: Metric,
    }
}

pub(crate) struct Rasterizer {
    gpu: Gpu,
    shader: Shader,
    /// The world's x axis in the picture.
    axis: Vec2,
    triangles: Vec<RoundedTriangle>,
    /// The cost of the triangles up to and including each, in pixels.
    costs: Vec<u64>,
    drawn: usize,
    pub film: Film,
    progress: Progress,
}

impl Rasterizer {
    pub fn new(
        target: &Target,
        coloring: Coloring,
        mode: RasterMode,
        mut triangles: Vec<RoundedTriangle>,
        mut progress: Progress,
    ) -> Self {
        let (content, fill, metric) = match mode {
            RasterMode::Flat => (Content::Coverage, Fill::Flat, Metric::Euclidean),
            RasterMode::Balls(metric) => (Content::Coverage, Fill::Balls, metric),
            RasterMode::Domes(metric) => (Content::Disks, Fill::Domes, metric),
            RasterMode::Lines => (Content::Lines, Fill::Lines, Metric::Euclidean),
        };
        let mut film = Film::new(target, content);
        if coloring.needs_fitting() && target.range.is_none() {
            let color_indices = || triangles.iter().map(|triangle| f64::from(triangle.color_index));
            film.range.color_index = [
                color_indices().fold(1.0, f64::min) - 1e-3,
                color_indices().fold(0.0, f64::max) + 1e-3,
            ];
        }
        let size = Vec2::from_array(target.tile.size.map(|side| side as f32));
        triangles.retain(|triangle| triangle.area(size) > 0.0);
        let running = |sum: &mut u64, triangle: &RoundedTriangle| {
            *sum += triangle.area(size) as u64 + 128;
            Some(*sum)
        };
        let costs = triangles.iter().scan(0, running).collect();
        progress.empty = triangles.is_empty() && content == Content::Coverage;
        let (shader, axis) = (
            RasterShader { fill, metric }.build(),
            target.projection.rotation.x_axis.truncate().as_vec2(),
        );
        Self { gpu: target.gpu.clone(), shader, axis, triangles, costs, drawn: 0, film, progress }
    }
}

impl Integrator for Rasterizer {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        let spent = self.drawn.checked_sub(1).map_or(0, |last| self.costs[last]);
        let total = self.costs.last().copied().unwrap_or(0);
        // A pixel costs about ten software nanoseconds.
        let cost = self.gpu.sizes().portion(slice, 10, total - spent);
        let end =
            (self.costs.partition_point(|&sum| sum < spent + cost) + 1).min(self.triangles.len());
        let (target, triangles) = (&self.film.texture, &self.triangles[self.drawn..end]);
        let size = [target.width() as f32, target.height() as f32, self.axis.x, self.axis.y];
        let binds = [Bind::uniform(&size), Bind::Buffer(&self.gpu.upload(triangles))];
        self.gpu.draw(&self.shader, &binds, target, 0..target.height(), triangles.len() as u32);
        self.drawn = end;
        self.progress.done = self.drawn == self.triangles.len();
        self.progress.fraction = (self.drawn + 1) as f64 / (self.triangles.len() + 1) as f64;
        Ok(Step::Ready)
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
        for fill in [Fill::Flat, Fill::Balls, Fill::Domes, Fill::Lines] {
            Metric::ALL.iter().for_each(|&(_, metric)| {
                crate::gpu::layout::check(
                    &RasterShader { fill, metric }.build(),
                    &[RoundedTriangle::LAYOUT],
                )
            });
        }
    }
}
