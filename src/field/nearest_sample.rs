//! For each pixel, about the nearest of many random points of a plane attractor.
//!
//! Where pieces crowd, a search in a fixed order may spend all its steps before it comes near a pixel.
//! Started from such a point, it has only the last part of a pixel to gain.

use glam::{DVec2, Vec2, Vec3};

use crate::cover::{Coloring, Cover, Viewport};
use crate::system::Sampler;

/// The pieces that the points are shared among, each with its colour index.
const PIECES: usize = 4096;
/// The points for each pixel, and at most.
const POINTS: (usize, usize) = (16, 1 << 22);
const NONE: u32 = u32::MAX;

pub(super) struct NearestSample {
    /// The centre of the first pixel in view coordinates, and the pixels in a row.
    first: DVec2,
    width: usize,
    /// Each point from `first`, with its colour index; and for each pixel the number of its point.
    points: Vec<Vec3>,
    nearest: Vec<u32>,
}

impl NearestSample {
    /// `None` if `cover` has nothing in view.
    pub fn new(viewport: &Viewport, mut cover: Cover, seed: u64) -> Option<Self> {
        let [width, height] =
            (viewport.max - viewport.min).round().to_array().map(|side| side as usize);
        let mut sample = Self {
            first: viewport.min + 0.5,
            width,
            points: Vec::new(),
            nearest: vec![NONE; width * height],
        };
        cover.refine(viewport, PIECES, true, |piece| piece.mass * piece.size);
        let mut sampler =
            Sampler::new(&viewport.graph, &viewport.system.shape().local_anchors, seed);
        // The root of the mass gives the faint parts more than their share.
        let total: f64 = cover.pieces.iter().map(|piece| piece.mass.sqrt()).sum();
        let count = (POINTS.0 * width * height).min(POINTS.1) as f64;
        for piece in &cover.pieces {
            let color_index = if viewport.coloring == Coloring::Off {
                0.0
            } else {
                viewport.coloring.value(piece.color_index)
            };
            for _ in 0..(count * piece.mass.sqrt() / total).ceil() as usize {
                let point = piece.map.transform_point3(sampler.draw(&viewport.graph, piece.state));
                sample.add((point.truncate() - sample.first).as_vec2().extend(color_index));
            }
        }
        sample.spread();
        (!sample.points.is_empty()).then_some(sample)
    }

    fn apart(&self, number: u32, pixel: usize) -> f32 {
        let center = Vec2::new((pixel % self.width) as f32, (pixel / self.width) as f32);
        self.points
            .get(number as usize)
            .map_or(f32::INFINITY, |point| point.truncate().distance_squared(center))
    }

    /// Keeps `point` if it is in view, and the nearest so far to its pixel's centre.
    fn add(&mut self, point: Vec3) {
        let (place, height) = (point.truncate().round(), self.nearest.len() / self.width);
        if !(place.cmpge(Vec2::ZERO).all()
            && place.x < self.width as f32
            && place.y < height as f32)
        {
            return;
        }
        let pixel = place.y as usize * self.width + place.x as usize;
        match self.nearest[pixel] {
            NONE => {
                self.nearest[pixel] = self.points.len() as u32;
                self.points.push(point);
            }
            known if point.truncate().distance_squared(place) < self.apart(known, pixel) => {
                self.points[known as usize] = point
            }
            _ => {}
        }
    }

    /// Lets each pixel take a neighbour's point if that is nearer, down the picture and then up
    /// (Danielsson's distance transform).
    fn spread(&mut self) {
        let (width, height) = (self.width, self.nearest.len() / self.width);
        let rows = (0..height)
            .map(|y| (y, y.saturating_sub(1)))
            .chain((0..height).rev().map(|y| (y, (y + 1).min(height - 1))));
        for (y, before) in rows {
            let rightwards = (0..width).map(|x| (x, x.saturating_sub(1)));
            for (x, beside) in
                rightwards.chain((0..width).rev().map(|x| (x, (x + 1).min(width - 1))))
            {
                let pixel = y * width + x;
                for number in [before * width + x, y * width + beside]
                    .map(|neighbour| self.nearest[neighbour])
                {
                    if self.apart(number, pixel) < self.apart(self.nearest[pixel], pixel) {
                        self.nearest[pixel] = number;
                    }
                }
            }
        }
    }

    /// For the pixels whose centres are from `min` to `max`, row by row: the point from `min`, and its colour index.
    pub fn within(&self, min: DVec2, max: DVec2) -> impl Iterator<Item = [f32; 4]> {
        let [low, high] = [min, max].map(|corner| (corner - self.first).round().as_usizevec2());
        let pixels =
            (low.y..=high.y).flat_map(move |y| (low.x..=high.x).map(move |x| y * self.width + x));
        pixels.map(move |pixel| {
            (self.points[self.nearest[pixel] as usize] - low.as_vec2().extend(0.0))
                .extend(0.0)
                .to_array()
        })
    }
}
