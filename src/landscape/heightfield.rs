//! A field of the plane as heights, for the ray tracer and for meshes.

use std::sync::Mutex;

use crate::film::{Content, Integrator, ToneCurve};
use crate::gpu::shader::shader;
use crate::gpu::{Gpu, lock};
use crate::solid::model::{Model, Resumable};
use crate::spec::view::Relief;

/// The terrain is a slab, whose underside is this far below height 0. The shader has it too.
pub(crate) const BASE: f64 = 0.03;

shader! {
    struct HeightfieldShader("landscape/heightfield") {}
}

/// The view's square, from −1 to 1 each way with y up, over `cells` + 1 points across.
pub(crate) struct Heightfield {
    /// The ray tracer needs a power of two.
    pub cells: u32,
    /// The height and the colour index at each point, row by row from y = −1. The attractor's own colour index is −1.
    pub points: Vec<[f32; 2]>,
    pub notes: Vec<String>,
    /// The pyramid, on the device that last asked for it.
    table: Mutex<Option<(Gpu, wgpu::Texture)>>,
}

impl Heightfield {
    /// From a finished square film, whose channels are the first of `fields`; a second is its overlay.
    /// Unless it is `colored` by its addresses, colours go by height.
    pub fn new(
        layer: &dyn Integrator,
        fields: &[Vec<f32>],
        relief: &Relief,
        colored: bool,
    ) -> Self {
        let (film, side) = (layer.film(), layer.film().size()[0] as usize);
        let (tone, channels) =
            (ToneCurve::new(film, relief.window), fields[0].len() / (side * side));
        let distances = fields.get(1).or((film.content == Content::Distance).then(|| &fields[0]));
        let point = |at: usize| {
            let (pixel, near) =
                (&fields[0][channels * at..], distances.map(|field| &field[2 * at..]));
            let level = tone.level(pixel[0]).clamp(0.0, 1.0);
            let height =
                if relief.invert { 1.0 - level } else { level } * 2.0 * relief.height as f32;
            let color_index = match (near, colored) {
                (Some(near), _) if near[0] < 0.75 && relief.marked => -1.0,
                (_, false) => level,
                (Some(near), _) if film.content == Content::Potential => near[1] - 1.0,
                _ => (pixel[1] - 1.0).max(0.0),
            };
            [
                if film.content == Content::Disks { pixel[2] * 2.0 / side as f32 } else { height },
                color_index,
            ]
        };
        let mut points: Vec<[f32; 2]> =
            (0..side).rev().flat_map(|row| row * side..(row + 1) * side).map(point).collect();
        // A field is rough at the scale of its own pixels, which light would turn into sparkle.
        for _ in 0..if film.content == Content::Density { 2 } else { 1 } {
            for step in [1, side] {
                let old = points.clone();
                let inner = (0..old.len()).filter(|at| (1..side - 1).contains(&(at / step % side)));
                inner.for_each(|at| {
                    points[at][0] = (old[at - step][0] + 2.0 * old[at][0] + old[at + step][0]) / 4.0
                });
            }
        }
        Self {
            cells: side as u32 - 1,
            points,
            notes: layer.progress().notes.clone(),
            table: Mutex::default(),
        }
    }

    pub fn model(&self, gpu: &Gpu) -> Model {
        let mut kept = lock(&self.table);
        kept.take_if(|(owner, _)| !owner.is(gpu));
        let table = kept.get_or_insert_with(|| (gpu.clone(), gpu.table(&self.pyramid()))).1.clone();
        let shader = HeightfieldShader {}.build();
        let model = Model::new(shader.clone(), Resumable::Shader(shader), table);
        Model { own: self.cells.ilog2(), notes: self.notes.clone(), ..model }
    }

    /// As `landscape/heightfield.wgsl` reads it: the corners' heights for every cell; the greatest height in each
    /// block of every coarser level; and then the points' slopes and colour indices.
    fn pyramid(&self) -> Vec<[f32; 4]> {
        let cells = self.cells as usize;
        let height = |x: usize, y: usize| self.points[y.min(cells) * (cells + 1) + x.min(cells)][0];
        let around = |at: usize, across: usize| {
            [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(x, y)| (at % across + x, at / across + y))
        };
        let mut table: Vec<[f32; 4]> =
            (0..cells * cells).map(|at| around(at, cells).map(|(x, y)| height(x, y))).collect();
        let (mut start, mut across) = (0, cells);
        while across > 1 {
            let top = |table: &[[f32; 4]], x: usize, y: usize| {
                table[start + y * across + x].into_iter().fold(0.0, f32::max)
            };
            for at in 0..across * across / 4 {
                let (x, y) = (at % (across / 2) * 2, at / (across / 2) * 2);
                table
                    .push([(0, 0), (1, 0), (0, 1), (1, 1)].map(|(i, j)| top(&table, x + i, y + j)));
            }
            (start, across) = (start + across * across, across / 2);
        }
        table.extend(self.points.iter().enumerate().map(|(at, point)| {
            let (x, y) = (at % (cells + 1), at / (cells + 1));
            let rises = [
                height(x + 1, y) - height(x.saturating_sub(1), y),
                height(x, y + 1) - height(x, y.saturating_sub(1)),
            ];
            [
                rises[0] * cells as f32 / 4.0,
                rises[1] * cells as f32 / 4.0,
                point[1].max(0.0),
                f32::from(point[1] < 0.0),
            ]
        }));
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_variant_is_portable() {
        let shader = HeightfieldShader {}.build();
        crate::solid::check(&shader, Some(&shader));
    }
}
