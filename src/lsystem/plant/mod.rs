//! L-systems that must be expanded: those with parameters, chances, contexts, widths or polygons, and those in space.
//!
//! ```text
//! grammar → derivation → turtle → a plant of segments and polygons → a film of the plane, or a solid
//! ```

mod derivation;
pub(super) mod distance;
pub(super) mod flat;
mod growth;
pub(super) mod solid;
mod turtle;

use std::sync::Arc;

use glam::{DVec2, DVec3};

use crate::cache::Lru;
use crate::cover::{Bounds, Coloring, DiveTarget, ZoomLimit};
use crate::error::Result;
use crate::spec::grammar::{Action, Grammar};
use crate::system::real::{self, BASE_BITS};
use crate::system::{Ball, Extent};
use derivation::Derivation;
use turtle::Turtle;

/// The least and the greatest size of a plant, in steps.
const SIZES: std::ops::RangeInclusive<f64> = 1e-15..=1e15;
/// The most points that stand for its outline, besides the outermost.
const OUTLINE_POINTS: usize = 4096;
/// Where leaves and the deepest branches lie in the palette, when colours go by depth.
const LEAF_INDEX: f32 = 0.75;
const TWIG_INDEX: f32 = 0.4;

/// What a part may be coloured by: the turtle's colour, and the brackets around it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Shade {
    color: u16,
    depth: u16,
}

#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub ends: [DVec3; 2],
    /// At its ends. A hairline has none.
    pub radii: [f32; 2],
    shade: Shade,
}

pub(crate) struct Polygon {
    pub corners: Vec<DVec3>,
    /// The numbers of the corners of each. They run anticlockwise about `normal`, as the corners do.
    pub triangles: Vec<[u32; 3]>,
    pub normal: DVec3,
    shade: Shade,
}

impl Polygon {
    /// `None` if it has no area. One that is not flat is cut into triangles as seen along its mean normal.
    fn new(mut corners: Vec<DVec3>, shade: Shade) -> Option<Self> {
        let first = *corners.first()?;
        let size = corners.iter().map(|corner| corner.distance(first)).fold(0.0, f64::max);
        corners.dedup_by(|a, b| a.distance(*b) <= 1e-9 * size);
        corners.pop_if(|last| last.distance(first) <= 1e-9 * size);
        let area: DVec3 =
            corners.windows(2).map(|pair| (pair[0] - first).cross(pair[1] - first)).sum();
        let normal = area.try_normalize().filter(|_| area.length() > 1e-12 * size * size)?;
        let (x, y) = normal.any_orthonormal_pair();
        let mut numbers: Vec<u32> = Vec::new();
        let seen = corners.iter().map(|corner| [x, y].map(|axis| axis.dot(corner - first) / size));
        earcut::Earcut::new().earcut(seen, &[], &mut numbers);
        let facing = |&[a, b, c]: &[u32; 3]| {
            let [p, q, r] = [a, b, c].map(|number| corners[number as usize]);
            if (q - p).cross(r - p).dot(normal) < 0.0 { [a, c, b] } else { [a, b, c] }
        };
        let triangles = numbers.as_chunks().0.iter().map(facing).collect();
        Some(Self { corners, triangles, normal, shade })
    }

    pub fn triangle_corners(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.triangles.iter().map(|numbers| numbers.map(|number| self.corners[number as usize]))
    }
}

pub(crate) struct Plant {
    pub segments: Vec<Segment>,
    pub polygons: Vec<Polygon>,
    pub space: usize,
    /// Rounded up.
    pub order: u32,
    /// That of the segments' axes and of the polygons.
    pub extent: Extent,
    pub notes: Vec<String>,
    /// The greatest colour and depth.
    most: Shade,
    /// The tree for distances in the plane, and the table for rays by its colouring and its octant.
    tree: Lru<(), Arc<distance::Tree>, 1>,
    tables: Lru<(Coloring, usize), Arc<crate::solid::instances::ShapeTable>, 1>,
}

impl Plant {
    pub fn new(grammar: &Grammar) -> Result<Self> {
        let Derivation { string, order, .. } = Derivation::of(grammar)?;
        let growth = grammar.order.map_or(1.0, |exact| exact + 1.0 - f64::from(order));
        let Turtle { segments, polygons, unmatched, .. } = Turtle::draw(grammar, &string, growth);
        drop(string);
        let shades = segments.iter().map(|it| it.shade).chain(polygons.iter().map(|it| it.shade));
        let most = shades.fold(Shade::default(), |a, b| Shade {
            color: a.color.max(b.color),
            depth: a.depth.max(b.depth),
        });
        let (space, extent) =
            (grammar.space(), Extent { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY });
        let (notes, tree, tables) = Default::default();
        let mut plant =
            Self { segments, polygons, space, order, extent, notes, most, tree, tables };
        if plant.points().next().is_none() {
            let order = grammar.order.unwrap_or(order.into());
            return Err(grammar
                .place
                .error(format!("this L-system draws nothing at order {order}")));
        }
        plant.extent = plant.points().fold(extent, |extent, (point, _)| Extent {
            min: extent.min.min(point),
            max: extent.max.max(point),
        });
        if !SIZES.contains(&plant.size()) || plant.points().any(|(point, _)| !point.is_finite()) {
            return Err(grammar
                .place
                .error("an L-system that is expanded must be from 1e-15 to 1e15 steps large"));
        }
        plant.settle_widths(grammar.has(|action| action == Action::Width));
        if unmatched > 0 {
            plant
                .notes
                .push(format!("{unmatched} brackets or braces have no partner, and are ignored"));
        }
        Ok(plant)
    }

    /// The ends and corners of all parts, each with its radius.
    fn points(&self) -> impl Iterator<Item = (DVec3, f64)> {
        let ends =
            self.segments.iter().flat_map(|it| it.ends.into_iter().zip(it.radii.map(f64::from)));
        ends.chain(
            self.polygons.iter().flat_map(|it| it.corners.iter().map(|&corner| (corner, 0.0))),
        )
    }

    pub fn size(&self) -> f64 {
        self.extent.size().max_element()
    }

    /// Gives the lines whose width was left open one that suits the plant, by whether it `narrows` them.
    fn settle_widths(&mut self, narrows: bool) {
        let (size, count) = (self.size(), self.segments.len());
        let mean_length =
            self.segments.iter().map(|it| it.ends[0].distance(it.ends[1])).sum::<f64>()
                / count as f64;
        let first_width = match (narrows, self.space) {
            (true, _) => size / 50.0,
            (false, 3) => (mean_length / 5.0).clamp(size / 400.0, size / 40.0),
            _ => 0.0,
        };
        // The book's trees give their widths in a unit of their own.
        let widest = 2.0 * self.points().map(|(_, radius)| radius).fold(0.0, f64::max);
        let scale = if widest > size && count > 20 { size / 30.0 / widest } else { 1.0 };
        if scale != 1.0 {
            self.notes.push(format!(
                "its lines are wider than the plant is large, so their widths are taken {} times",
                real::short(format!("{scale:.2e}").parse().unwrap_or(scale))
            ));
        }
        for radius in self.segments.iter_mut().flat_map(|segment| &mut segment.radii) {
            *radius *= if *radius < 0.0 { -first_width } else { scale } as f32;
        }
    }

    /// The colour index of each segment, and that of each polygon.
    fn color_indices(
        &self,
        coloring: Coloring,
    ) -> (impl Iterator<Item = f32>, impl Iterator<Item = f32>) {
        let (most, has_leaves) = (self.most, !self.polygons.is_empty());
        let index = move |shade: Shade, along: f32, is_leaf: bool| {
            let depth = f32::from(shade.depth) / f32::from(most.depth.max(1));
            match coloring {
                Coloring::Off => 0.0,
                Coloring::Pen => f32::from(shade.color) / f32::from(most.color.max(1)),
                Coloring::Branching if is_leaf => LEAF_INDEX + 0.4 * (depth - 0.7).max(-0.5),
                Coloring::Branching if has_leaves => TWIG_INDEX * depth,
                Coloring::Branching => depth,
                _ => along,
            }
        };
        let along = |at: usize, count: usize| (at as f32 + 0.5) / count as f32;
        (
            self.segments
                .iter()
                .enumerate()
                .map(move |(at, it)| index(it.shade, along(at, self.segments.len()), false)),
            self.polygons
                .iter()
                .enumerate()
                .map(move |(at, it)| index(it.shade, along(at, self.polygons.len()), true)),
        )
    }

    /// What the measure and the distance are of, with colour indices: the segments, or without any the polygons' sides.
    fn lines(&self, coloring: Coloring) -> impl Iterator<Item = ([DVec2; 2], f32)> {
        let (of_segments, of_polygons) = self.color_indices(coloring);
        let polygons = self.polygons.iter().zip(of_polygons).filter(|_| self.segments.is_empty());
        let sides = polygons.flat_map(|(Polygon { corners, .. }, index)| {
            (0..corners.len())
                .map(move |at| ([corners[at], corners[(at + 1) % corners.len()]], index))
        });
        let lines = self.segments.iter().map(|segment| segment.ends).zip(of_segments).chain(sides);
        lines.map(|(ends, index)| (ends.map(DVec3::truncate), index))
    }

    pub fn zoom_limit(&self) -> ZoomLimit {
        match self.space {
            3 => ZoomLimit { depth: 10.0, what: "an L-system in space" },
            _ => ZoomLimit { depth: 1e9f64.log2(), what: "an L-system that is expanded" },
        }
    }

    pub fn bounds(&self) -> Bounds {
        let center = self.extent.center();
        let directions: Vec<DVec3> = (0..27)
            .map(|at| DVec3::new((at % 3 - 1).into(), (at / 3 % 3 - 1).into(), (at / 9 - 1).into()))
            .filter(|direction| self.space == 3 || direction.z == 0.0)
            .filter_map(DVec3::try_normalize)
            .collect();
        let mut outermost = vec![(f64::NEG_INFINITY, DVec3::ZERO); directions.len()];
        for (point, radius) in self.points() {
            for (best, direction) in outermost.iter_mut().zip(&directions) {
                let reach = direction.dot(point) + radius;
                *best = if reach > best.0 { (reach, point + direction * radius) } else { *best };
            }
        }
        let count = self.points().count();
        let spread =
            self.points().step_by(count.div_ceil(OUTLINE_POINTS) | 1).map(|(point, _)| point);
        let outline: Vec<DVec3> =
            spread.chain(outermost.iter().map(|best| best.1)).map(|point| point - center).collect();
        let extent = Extent::of(&outline);
        let ball = Ball { center: extent.center(), radius: extent.size().length() / 2.0 };
        let target = self.points().nth(count * 5 / 8).map_or(center, |(point, _)| point) - center;
        Bounds {
            up: DVec3::Y,
            eye_angles: DVec2::new(25.0, 12.0),
            dive: Some(DiveTarget::new(move |_| Ok(real::point(target, BASE_BITS)))),
            ..Bounds::of_outline(real::point(center, BASE_BITS), extent, outline, ball)
        }
    }
}

/// The string of `grammar` at its order.
#[cfg(test)]
pub(crate) fn derived_text(grammar: &Grammar) -> Result<String> {
    let string = Derivation::of(grammar)?.string;
    let module = |at: usize| {
        let parameters: Vec<String> = string.parameters(at).iter().map(f64::to_string).collect();
        let name = &grammar.symbols[usize::from(string.symbol(at))].name;
        if parameters.is_empty() {
            name.clone()
        } else {
            format!("{name}({})", parameters.join(","))
        }
    };
    Ok((0..string.len()).map(module).collect())
}
