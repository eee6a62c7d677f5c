//! L-systems (Kocić §4). Most are drawn without expanding their strings; the others are [plants](plant).
//!
//! A symbol at an order is a [figure](figure) with a bound and a net move of the [turtle]. The figures
//! form a graph, and a [view] of it is sampled and searched as the pieces of an affine system are.

mod drawing;
mod figure;
mod plant;
mod turtle;
mod view;

use std::sync::Arc;

use glam::DVec3;

use crate::cover::{Bounds, Coloring, Piece, ZoomLimit};
use crate::error::{Error, Result};
use crate::field::raster::{RasterMode, Rasterizer, RoundedTriangle};
use crate::field::{disks, distance, measure};
use crate::film::{Content, Integrator, Layers, Progress, Purpose, Target};
use crate::spec::field::{Disks, Geometry};
use crate::spec::lsystem::{LSystem, LSystemField};
use crate::system::{Extent, Metric};
use drawing::Drawing;
pub(crate) use plant::Plant;
#[cfg(test)]
pub(crate) use plant::derived_text;
use plant::distance::LineSearch;
use view::View;

/// The most lines that are drawn one by one, or written to a file.
pub(crate) const MAX_LINES: usize = 1 << 19;
/// The most pieces that the measure is split into for their colours.
const MAX_COLORED: usize = 1 << 16;
const LEFT_OUT: &str =
    "too many parts of the drawing overlap here, so some were left out: no error bound holds";

/// What an L-system draws at its order.
#[derive(Clone)]
pub(crate) enum Drawn {
    Figures(Arc<Drawing>),
    Plant(Arc<Plant>),
}

impl Drawn {
    /// Rounded up.
    pub fn order(&self) -> u32 {
        match self {
            Self::Figures(drawing) => drawing.order,
            Self::Plant(plant) => plant.order,
        }
    }

    pub fn zoom_limit(&self) -> ZoomLimit {
        match self {
            Self::Figures(_) => ZoomLimit { depth: 33_220.0, what: "an L-system" },
            Self::Plant(plant) => plant.zoom_limit(),
        }
    }

    /// That of its lines' axes and of its polygons, if f64 can hold it.
    pub fn extent(&self) -> Result<Option<Extent>> {
        match self {
            Self::Figures(drawing) => drawing.extent(),
            Self::Plant(plant) => Ok(Some(plant.extent)),
        }
    }

    pub fn plant(&self) -> Option<&Arc<Plant>> {
        if let Self::Plant(plant) = self { Some(plant) } else { None }
    }
}

/// A drawing, where it lies, and the packings of disks around it.
#[derive(Clone)]
pub(crate) struct Subject {
    pub drawn: Drawn,
    pub bounds: Arc<Bounds>,
    packings: disks::Packings,
    coloring: Coloring,
}

impl Subject {
    pub fn new(lsystem: &LSystem) -> Result<Self> {
        let (bounds, drawn) = match lsystem {
            LSystem::Unexpanded(rules) => {
                let drawing = Arc::new(Drawing::new(rules)?);
                (drawing.bounds()?, Drawn::Figures(drawing))
            }
            LSystem::Expanded(grammar) => {
                let plant = Plant::new(grammar)?;
                (plant.bounds(), Drawn::Plant(Arc::new(plant)))
            }
        };
        Ok(Self {
            drawn,
            bounds: Arc::new(bounds),
            packings: disks::Packings::default(),
            coloring: Coloring::Off,
        })
    }

    pub fn colored(self, coloring: Coloring) -> Self {
        Self { coloring, ..self }
    }

    pub fn start(&self, target: Target, field: &LSystemField) -> Result<Layers> {
        let supersample = f64::from(target.supersample);
        Ok(match field {
            LSystemField::Measure => Layers(vec![self.measure(target)?]),
            LSystemField::Geometry(settings) => Layers(vec![self.geometry(target, settings)?]),
            LSystemField::Distance(metric) => {
                let tolerance = distance::tolerance(&target);
                Layers(vec![self.search(
                    target,
                    *metric,
                    [tolerance, f64::INFINITY],
                    Content::Distance,
                )?])
            }
            LSystemField::Solid(light) => {
                let plant = self
                    .drawn
                    .plant()
                    .ok_or_else(|| Error::input("only an L-system in space is a solid"))?;
                Layers::one(plant.tracer(target, (&self.bounds, self.coloring), light)?)
            }
            LSystemField::Disks(settings) => {
                let mut layers =
                    Layers::one(disks::DiskRender::new(self.packer(target.clone(), settings)));
                if target.purpose == Purpose::Picture {
                    let plain = Self { coloring: Coloring::Off, ..self.clone() };
                    layers.0.push(plain.search(
                        target,
                        Metric::Euclidean,
                        distance::OVERLAY.map(|x| x * supersample),
                        Content::Overlay,
                    )?);
                }
                layers
            }
        })
    }

    pub fn packer(&self, target: Target, settings: &Disks) -> disks::Packer {
        let (own, metric) = (self.clone(), settings.metric);
        let distances = move |grid, tolerance| {
            own.search(grid, metric, [tolerance, f64::INFINITY], Content::Distance)
        };
        disks::Packer::new(
            target,
            self.coloring,
            settings,
            self.packings.clone(),
            Box::new(distances),
        )
    }

    fn measure(&self, target: Target) -> Result<Box<dyn Integrator>> {
        let drawing = match &self.drawn {
            Drawn::Figures(drawing) => drawing,
            Drawn::Plant(plant) => return Ok(Box::new(plant.measure(&target, self.coloring)?)),
        };
        let View { viewport, mut roots, varied, .. } =
            drawing.view(&target, self.coloring, false)?;
        let left_out = std::mem::take(&mut roots.thinned).then_some(LEFT_OUT);
        roots.pieces.retain(|piece| viewport.sees(piece));
        let least = 1.5 * f64::from(target.supersample);
        roots.split(&viewport, MAX_COLORED, |piece| {
            if varied[piece.state] && piece.size > least { piece.size } else { 0.0 }
        });
        Ok(Box::new(measure::of_pieces(target, viewport, roots, left_out)))
    }

    /// The distance to `reach[0]` film pixels, and up to `reach[1]`.
    fn search(
        &self,
        target: Target,
        metric: Metric,
        reach: [f64; 2],
        content: Content,
    ) -> Result<Box<dyn Integrator>> {
        let drawing = match &self.drawn {
            Drawn::Figures(drawing) => drawing,
            Drawn::Plant(plant) => {
                return Ok(Box::new(LineSearch::new(
                    plant,
                    target,
                    (self.coloring, content),
                    metric,
                    reach,
                )));
            }
        };
        let View { viewport, mut roots, .. } =
            drawing.view(&target, self.coloring, reach[1].is_infinite())?;
        let apart = roots
            .pieces
            .iter()
            .map(|piece| piece.map.translation.length() + piece.size)
            .fold(f64::MAX, f64::min);
        let margin = distance::margin_for(apart, &target.projection).min(reach[1]);
        roots = distance::placeable(roots, &viewport, margin);
        let search = distance::of_pieces(target, viewport, roots, metric, reach, content);
        Ok(Box::new(if content == Content::Coverage { search.with_unit(1.0) } else { search }))
    }

    fn geometry(&self, target: Target, settings: &Geometry) -> Result<Box<dyn Integrator>> {
        match self.lines(&target, settings)? {
            Some((mut lines, progress)) => {
                // A plant's lines are drawn over its leaves.
                lines.splice(
                    0..0,
                    self.drawn
                        .plant()
                        .into_iter()
                        .flat_map(|plant| plant.fills(&target, self.coloring)),
                );
                let coloring = self.line_coloring();
                Ok(Box::new(Rasterizer::new(&target, coloring, RasterMode::Flat, lines, progress)))
            }
            None => {
                let radius = line_radius(&target, settings);
                self.search(target, Metric::Euclidean, [radius / 3.0, radius], Content::Coverage)
            }
        }
    }

    /// How the colour indices of [`lines`](Self::lines) are read. A plant's are already places in the
    /// palette, as a pen's are, so they are never stretched over it.
    pub fn line_coloring(&self) -> Coloring {
        match self.drawn {
            Drawn::Plant(_) if self.coloring.needs_fitting() => Coloring::Pen,
            _ => self.coloring,
        }
    }

    /// The segments in view in the order in which they are drawn, unless they are over [`MAX_LINES`] of an unexpanded drawing.
    /// A figure that is smaller than a line is wide is one dot.
    pub fn lines(
        &self,
        target: &Target,
        settings: &Geometry,
    ) -> Result<Option<(Vec<RoundedTriangle>, Progress)>> {
        let (radius, mut lines) = (line_radius(target, settings), Vec::new());
        let drawing = match &self.drawn {
            Drawn::Figures(drawing) => drawing,
            Drawn::Plant(plant) => {
                let progress = Progress {
                    error: Some(1.5 * radius / f64::from(target.supersample)),
                    ..Progress::default()
                };
                return Ok(Some((plant.strokes(target, self.coloring, radius), progress)));
            }
        };
        let View { viewport, roots, segments, .. } = drawing.view(target, self.coloring, false)?;
        let wider = viewport.grown(radius);
        // A line that is coloured along the path is cut into short ones.
        let longest = if self.coloring == Coloring::Path { 8.0 * radius } else { 4096.0 };
        let mut open: Vec<Piece> =
            roots.pieces.into_iter().rev().filter(|piece| wider.sees(piece)).collect();
        while let Some(piece) = open.pop() {
            let is_line = segments[piece.state] && piece.size < longest;
            if !is_line && piece.size > radius / 2.0 {
                open.extend(wider.children(piece).rev());
                continue;
            }
            let end = |side: f64| {
                piece.map.transform_point3(DVec3::X * side * f64::from(is_line)).truncate()
                    - viewport.min
            };
            lines.push(RoundedTriangle::new(
                [end(-1.0), end(1.0), end(1.0)],
                radius,
                self.coloring.value(piece.color_index),
            ));
            if lines.len() > MAX_LINES {
                return Ok(None);
            }
        }
        let error = (!roots.thinned).then_some(1.5 * radius / f64::from(target.supersample));
        Ok(Some((
            lines,
            Progress {
                error,
                notes: Vec::from_iter(roots.thinned.then(|| LEFT_OUT.into())),
                ..Progress::default()
            },
        )))
    }
}

/// Half a line's width, in film pixels.
fn line_radius(target: &Target, settings: &Geometry) -> f64 {
    let shorter = f64::from(target.projection.size[0].min(target.projection.size[1]));
    let supersample = f64::from(target.supersample);
    settings
        .hausdorff
        .map_or((shorter / 1500.0).max(0.4 * supersample), |pixels| pixels * supersample)
        .max(0.71)
}
