//! L-systems (Kocić §4), drawn without expanding their strings.
//!
//! A symbol at an order is a [figure](figure) with a bound and a net move of the [turtle]. The figures
//! form a graph, and a [view] of it is sampled and searched as the pieces of an affine system are.

mod drawing;
mod figure;
mod turtle;
mod view;

use std::sync::Arc;

use glam::DVec3;

use crate::cover::{Coloring, Piece};
use crate::error::Result;
use crate::field::raster::{RasterMode, Rasterizer, RoundedTriangle};
use crate::field::{disks, distance, measure};
use crate::film::{Content, Integrator, Layers, Progress, Purpose, Target};
use crate::spec::field::{Disks, Geometry};
use crate::spec::lsystem::LSystemField;
use crate::system::Metric;
pub(crate) use drawing::Drawing;
use view::View;

/// The most lines that are drawn one by one, or written to a file.
pub(crate) const MAX_LINES: usize = 1 << 19;
/// The most pieces that the measure is split into for their colours.
const MAX_COLORED: usize = 1 << 16;
const LEFT_OUT: &str =
    "too many parts of the drawing overlap here, so some were left out: no error bound holds";

/// A drawing, and the packings of disks around it.
#[derive(Clone)]
pub(crate) struct Subject {
    pub drawing: Arc<Drawing>,
    pub packings: disks::Packings,
    pub coloring: Coloring,
}

impl Subject {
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
        let View { viewport, mut roots, varied, .. } =
            self.drawing.view(&target, self.coloring, false)?;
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
        let View { viewport, mut roots, .. } =
            self.drawing.view(&target, self.coloring, reach[1].is_infinite())?;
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
            Some((lines, progress)) => Ok(Box::new(Rasterizer::new(
                &target,
                self.coloring,
                RasterMode::Flat,
                lines,
                progress,
            ))),
            None => {
                let radius = line_radius(&target, settings);
                self.search(target, Metric::Euclidean, [radius / 3.0, radius], Content::Coverage)
            }
        }
    }

    /// The segments in view in the order in which they are drawn, unless they are over [`MAX_LINES`].
    /// A figure that is smaller than a line is wide is one dot.
    pub fn lines(
        &self,
        target: &Target,
        settings: &Geometry,
    ) -> Result<Option<(Vec<RoundedTriangle>, Progress)>> {
        let View { viewport, roots, segments, .. } =
            self.drawing.view(target, self.coloring, false)?;
        let (radius, mut lines) = (line_radius(target, settings), Vec::new());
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
