//! A plant in space as a model for the ray tracer: a capsule for each segment, and triangles for its leaves.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::{Plant, Segment};
use crate::cover::{Bounds, Coloring};
use crate::error::{Error, Result};
use crate::film::{Poll, Target};
use crate::solid::instances::{MAX_SHAPES, ShapeTable};
use crate::solid::model::Surface;
use crate::solid::shapes::Shape;
use crate::solid::sight::Sight;
use crate::solid::{ModelSource, Setting, Tracer};
use crate::spec::light::Light;
use crate::system::Ball;
use crate::system::bodies::BodyShape;

impl Segment {
    /// `None` if it has no width. A very thin one is widened to what 32-bit numbers can trace.
    pub fn capsule(&self) -> Option<[Ball; 2]> {
        let least = 1e-5 * self.ends[0].distance(self.ends[1]);
        let ball = |end: usize| Ball {
            center: self.ends[end],
            radius: f64::from(self.radii[end]).max(least),
        };
        (self.radii[0] > 0.0).then(|| [0, 1].map(ball))
    }
}

impl Plant {
    /// Fails if it has too many parts for a solid or a mesh.
    pub fn check_parts(&self) -> Result<()> {
        let count = self.segments.len()
            + self.polygons.iter().map(|polygon| polygon.triangles.len()).sum::<usize>();
        if count <= MAX_SHAPES {
            return Ok(());
        }
        Err(Error::input(format!(
            "a plant in space has at most {MAX_SHAPES} branches and triangles, and this one has {count}; choose a lower `order`"
        )))
    }

    /// Each shape with its map, about the middle of the plant.
    fn shapes(&self, coloring: Coloring) -> impl Iterator<Item = (DAffine3, Shape, Surface)> {
        let (of_segments, of_polygons) = self.color_indices(coloring);
        let capsules = self.segments.iter().zip(of_segments).filter_map(|(segment, index)| {
            let (shape, map) = Shape::of_body(&BodyShape::Capsule(segment.capsule()?));
            Some((map, shape, index))
        });
        let triangles = self.polygons.iter().zip(of_polygons).flat_map(|(polygon, index)| {
            polygon.triangle_corners().filter_map(move |[a, b, c]| {
                let normal =
                    (b - a).cross(c - a).try_normalize()? * a.distance(b).max(a.distance(c));
                Some((DAffine3::from_cols(b - a, c - a, normal, a), Shape::Triangle, index))
            })
        });
        let to_middle = DAffine3::from_translation(-self.extent.center());
        capsules
            .chain(triangles)
            .map(move |(map, shape, index)| (to_middle * map, shape, Surface::colored(index)))
    }

    pub(in crate::lsystem) fn tracer(
        self: &Arc<Self>,
        target: Target,
        (bounds, coloring): (&Bounds, Coloring),
        light: &Light,
    ) -> Result<Tracer> {
        self.check_parts()?;
        let (plant, gpu) = (self.clone(), target.gpu.clone());
        let forward: DVec3 = target.projection.rotation.row(2);
        let source: ModelSource = Box::new(move |_| {
            // A table with the order of every octant serves all views.
            let known = plant
                .tables
                .get(&(coloring, ShapeTable::ALL_OCTANTS))
                .or_else(|| plant.tables.get(&(coloring, ShapeTable::octant_of(forward))));
            let table = known.unwrap_or_else(|| {
                let table = ShapeTable::new(plant.shapes(coloring), forward);
                plant.tables.insert((coloring, table.octant), Arc::new(table))
            });
            table.model(&gpu).map(Poll::Done)
        });
        // The ground meets the trunk where that starts, and not at the tip of its round end.
        let foot = self.segments.first().filter(|first| {
            first.ends[0].y <= self.extent.min.y && target.projection.up == DVec3::Y
        });
        let base = foot.map_or(0.0, |first| -0.9 * f64::from(first.radii[0]));
        let setting = Setting { bounds, base, sight: Sight::FROM_AFAR, by_depth: false };
        Ok(Tracer::new(target, source, &setting, light))
    }
}
