//! A plant in the plane as the film sees it: its exact measure, and its lines and polygons.

use glam::{DAffine2, DMat2, DVec2};

use super::Plant;
use crate::cover::Coloring;
use crate::error::Result;
use crate::field::raster::RoundedTriangle;
use crate::film::{Content, Film, Finished, Progress, Target};
use crate::histogram::totals::{Sums, Totals};
use crate::system::polygon::{polygon_within, segment_within};
use crate::system::real;

/// From world coordinates to a film's pixels.
#[derive(Clone, Copy)]
pub(super) struct FilmMap {
    center: DVec2,
    from_center: DAffine2,
    /// Pixels to a step.
    pub scale: f64,
}

impl FilmMap {
    pub fn new(target: &Target) -> Self {
        let projection = &target.projection;
        let scale = real::float(&projection.scale);
        let matrix = DMat2::from_mat3(projection.rotation) * scale;
        let center = real::rounded(&real::sum(&projection.center, &projection.origin)).truncate();
        Self {
            center,
            from_center: DAffine2::from_mat2_translation(matrix, -target.corner()),
            scale,
        }
    }

    fn to_film(self, point: DVec2) -> DVec2 {
        self.from_center.transform_point2(point - self.center)
    }

    pub fn to_world(self, pixel: DVec2) -> DVec2 {
        self.center
            + self.from_center.matrix2.transpose() * (pixel - self.from_center.translation)
                / (self.scale * self.scale)
    }
}

/// Tells `add` each pixel that the line between `ends` crosses, and its length there (Amanatides and Woo).
fn cross_pixels([from, to]: [DVec2; 2], mut add: impl FnMut(DVec2, f64)) {
    let (along, mut done) = (to - from, 0.0);
    let pace = along.abs().recip();
    let gap =
        DVec2::select(along.cmpgt(DVec2::ZERO), from.floor() + 1.0 - from, from - from.floor());
    let mut next = DVec2::select(along.cmpeq(DVec2::ZERO), DVec2::INFINITY, gap * pace);
    while done < 1.0 {
        let (axis, reached) = (usize::from(next.y < next.x), next.min_element().min(1.0));
        add(from + along * ((done + reached) / 2.0), (reached - done) * along.length());
        (done, next[axis]) = (reached, next[axis] + pace[axis]);
    }
}

/// What the automatic exposure goes by, as `histogram/sums.wgsl` has it.
fn totals(pixels: &[[f32; 2]], supersample: u32) -> Result<Totals> {
    let sums = |row: &[[f32; 2]]| {
        let mut sums = Sums { pixels: row.len() as f32, ..bytemuck::Zeroable::zeroed() };
        for &[density, index] in row.iter().filter(|pixel| pixel[0] > 0.0) {
            let (weight, level, index) = (density.sqrt(), density.log2(), index - 1.0);
            sums.lit += 1.0 / supersample as f32;
            sums.weight += weight;
            sums.level += weight * level;
            sums.level_squared += weight * level * level;
            sums.color_index += weight * index;
            sums.color_index_squared += weight * index * index;
        }
        sums
    };
    Totals::of(&pixels.chunks(1024).map(sums).collect::<Vec<_>>(), pixels.len() as u64)
}

impl Plant {
    /// The film of the share of all lines' length that lies in each pixel.
    pub(in crate::lsystem) fn measure(
        &self,
        target: &Target,
        coloring: Coloring,
    ) -> Result<Finished> {
        let (map, [width, height]) =
            (FilmMap::new(target), target.tile.size.map(|side| side as usize));
        let (mut pixels, size) =
            (vec![[0f32; 2]; width * height], DVec2::new(width as f64, height as f64));
        let total =
            map.scale * self.lines(coloring).map(|([from, to], _)| from.distance(to)).sum::<f64>();
        for (ends, index) in self.lines(coloring) {
            let ends = ends.map(|end| map.to_film(end));
            let Some(shares) = segment_within(ends, [DVec2::ZERO, size]) else { continue };
            cross_pixels(shares.map(|share| ends[0].lerp(ends[1], share)), |point, length| {
                // A line along a pixel's edge counts for the pixel after it, in whichever tile that is.
                if point.cmplt(size).all() {
                    let (pixel, mass) = (
                        &mut pixels[point.y as usize * width + point.x as usize],
                        (length / total) as f32,
                    );
                    *pixel = [pixel[0] + mass, pixel[1] + mass * index];
                }
            });
        }
        pixels
            .iter_mut()
            .for_each(|[mass, index]| *index = 1.0 + *index / mass.max(f32::MIN_POSITIVE));
        let (mut film, empty) =
            (Film::new(target, Content::Density), pixels.iter().all(|pixel| pixel[0] == 0.0));
        if target.range.is_none() && !empty {
            let size = target.tile.coarser(target.supersample).size;
            film.range = totals(&pixels, target.supersample)?.range(
                film.unit,
                coloring.needs_fitting(),
                size,
            );
        }
        target.gpu.write_texture(&film.texture, bytemuck::cast_slice(&pixels));
        Ok(Finished::of(
            film,
            Progress { empty, error: Some(1e-5), log_mass_unit: Some(0.0), ..Progress::default() },
        ))
    }

    /// The outlines of its polygons in the film's pixels, with their colour indices.
    pub fn outlines(
        &self,
        target: &Target,
        coloring: Coloring,
    ) -> impl Iterator<Item = (Vec<DVec2>, f32)> {
        let map = FilmMap::new(target);
        let outlines = self.polygons.iter().map(move |it| {
            it.corners.iter().map(|corner| map.to_film(corner.truncate())).collect()
        });
        outlines.zip(self.color_indices(coloring).1)
    }

    /// The triangles of its polygons, as far as they are in the film.
    pub(in crate::lsystem) fn fills(
        &self,
        target: &Target,
        coloring: Coloring,
    ) -> Vec<RoundedTriangle> {
        let (map, size) =
            (FilmMap::new(target), DVec2::from_array(target.tile.size.map(f64::from)));
        let mut triangles = Vec::new();
        for (polygon, index) in self.polygons.iter().zip(self.color_indices(coloring).1) {
            for corners in polygon.triangle_corners() {
                let corners = corners.map(|corner| map.to_film(corner.truncate()));
                let inside = polygon_within(&corners, [DVec2::splat(-2.0), size + 2.0]);
                // The margin closes the cracks between triangles.
                triangles.extend(
                    inside.windows(2).skip(1).map(|side| {
                        RoundedTriangle::new([inside[0], side[0], side[1]], 0.05, index)
                    }),
                );
            }
        }
        triangles
    }

    /// Its segments as far as they are in the film, each at least `least_radius` pixels wide to either side.
    pub(in crate::lsystem) fn strokes(
        &self,
        target: &Target,
        coloring: Coloring,
        least_radius: f64,
    ) -> Vec<RoundedTriangle> {
        let (map, size) =
            (FilmMap::new(target), DVec2::from_array(target.tile.size.map(f64::from)));
        let stroke = |(segment, index): (&super::Segment, f32)| {
            let ends = segment.ends.map(|end| map.to_film(end.truncate()));
            let radius = (f64::from(segment.radii[0]) * map.scale).max(least_radius);
            let shares = segment_within(ends, [DVec2::splat(-radius), size + radius])?;
            let [from, to] = shares.map(|share| ends[0].lerp(ends[1], share));
            Some(RoundedTriangle::new([from, to, to], radius, index))
        };
        self.segments.iter().zip(self.color_indices(coloring).0).filter_map(stroke).collect()
    }
}
