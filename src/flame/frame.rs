//! The frame: the whole picture and its margin, which a close view's chains stay in.
//!
//! It is the same for every tile, so all tiles take the same samples and leave no seams.

use glam::{DMat2, DVec2, Mat2, UVec2, Vec2};

use super::bins::Bins;
use super::colors::Colors;
use super::job::Binding;
use crate::gpu::layout::shared;
use crate::spec::{Projection, Tile};
use crate::system::real;

shared! {
    pub(super) struct Canvas {
        matrix: [f32; 4],
        offset: [f32; 2],
        middle: [f32; 2],
        frame: [f32; 2],
        corner: [f32; 2],
        bins: [f32; 2],
        colors: f32,
        jitter: f32,
        jitter_radius: f32,
        color_scale: f32,
        padding: [u32; 2],
    }
}

#[derive(Clone)]
pub(super) struct Frame {
    /// In bins.
    pub projection: Projection,
    /// The bins along a pixel.
    pub supersample: u32,
    /// In pixels.
    pub margin: u32,
    /// The share of the samples that is moved at random, and the radius of that.
    pub jitter: DVec2,
    /// The bins by which the picture moves left and up.
    pub shift: f64,
    pub colors: Colors,
}

impl Frame {
    pub fn picture(&self) -> Tile {
        Tile::whole(self.projection.size.map(|side| side / self.supersample))
    }

    /// In the picture's pixels.
    pub fn tile(&self) -> Tile {
        self.picture().grown(self.margin)
    }

    /// The bins along a unit of the world.
    pub fn scale(&self) -> f64 {
        real::float(&self.projection.scale)
    }

    /// Its shorter side in units of the world.
    pub fn span(&self) -> f64 {
        self.size().min_element() / self.scale()
    }

    pub fn jitters(&self) -> bool {
        self.jitter.min_element() > 0.0
    }

    /// For plotting into the bins of `area`, which is in the picture's pixels.
    pub fn canvas(&self, area: Tile) -> Canvas {
        let corner = area.corner.map(|x| x + self.margin as i32);
        let bins = Tile { corner, ..area }.finer(self.supersample);
        Canvas { jitter_radius: self.jitter.y as f32, ..self.scaled_canvas(bins, DVec2::ONE) }
    }

    /// The matrix and the offset that take a place among the bins of `area` back to the world.
    pub fn plane_of_bins(&self, area: Tile) -> (DMat2, DVec2) {
        let Canvas { matrix, offset, middle, corner, .. } = self.canvas(area);
        let back = Mat2::from_cols_array(&matrix).transpose().as_dmat2().inverse();
        let [offset, middle, corner] =
            [offset, middle, corner].map(|own| Vec2::from(own).as_dvec2());
        (back, middle + back * (corner - offset))
    }

    /// For plotting all of the frame into so many `bins`.
    pub fn coarse_canvas(&self, bins: [u32; 2]) -> Canvas {
        self.scaled_canvas(Tile::whole(bins), UVec2::from(bins).as_dvec2() / self.size())
    }

    /// In bins.
    fn size(&self) -> DVec2 {
        UVec2::from(self.tile().finer(self.supersample).size).as_dvec2()
    }

    fn scaled_canvas(&self, bins: Tile, factor: DVec2) -> Canvas {
        let (middle, map) = self.projection.world_map();
        let (size, [x, y]) =
            (self.size(), [map.x_axis, map.y_axis].map(|axis| axis.truncate() * factor));
        Canvas {
            matrix: [x.x, y.x, x.y, y.y].map(|x| x as f32),
            offset: ((map.translation.truncate() + size / 2.0 - self.shift) * factor)
                .as_vec2()
                .to_array(),
            middle: middle.truncate().to_array(),
            frame: (size * factor).as_vec2().to_array(),
            corner: bins.corner.map(|x| x as f32),
            bins: bins.size.map(|x| x as f32),
            colors: (self.colors.texture.width() * self.colors.texture.height()) as f32,
            jitter: self.jitter.x as f32,
            jitter_radius: 0.0,
            color_scale: 255.0 * self.colors.brightest,
            padding: [0; 2],
        }
    }

    /// What the colours of a listed sample are divided by, so that each fits a byte.
    pub fn list_gain(&self) -> f32 {
        self.colors.brightest.ceil()
    }

    /// The bindings of `flame/plot.wgsl`.
    pub fn bindings(&self, mut canvas: Canvas, bins: &Bins) -> Vec<Binding> {
        if bins.list.is_some() {
            canvas.color_scale /= self.list_gain();
        }
        let list = bins.list.as_ref().map_or_else(|| bins.gpu.zeros(0), |list| list.buffer.clone());
        let buffers = bins.buffers.iter().cloned().chain([list]).map(Binding::Buffer);
        let own = [Binding::of(&canvas), Binding::Texture(self.colors.texture.clone())];
        own.into_iter().chain(buffers).collect()
    }
}
