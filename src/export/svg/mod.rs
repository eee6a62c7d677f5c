//! SVG, for print and plotters: the disks of a cut, a level, packed disks, contours, or an L-system's lines.
//!
//! The shapes of a field are gathered on a [page], which [joins](joining) and [orders](tour) them.

mod clip;
mod contour;
mod joining;
mod page;
mod tour;

use std::io::Write as _;

use glam::{DVec2, Vec2};

use crate::cover::Coloring;
use crate::error::{Error, Result};
use crate::field::raster::RoundedTriangle;
use crate::field::{geometry, levels, lines};
use crate::file::Output;
use crate::film::{Driver, Packing, Progress, Purpose, Target, ToneCurve};
use crate::lsystem::MAX_LINES;
use crate::render::plan::Stage;
use crate::render::{Plan, Request, TileRenderer};
use crate::shade::contour_scale;
use crate::spec::lsystem::LSystemField;
use crate::spec::output::OutputOptions;
use crate::spec::{AffineField, Style, Tile};
use crate::system::Metric;
use crate::task::block_on;
use contour::contours;
use page::Page;

/// The longer side of the grid that contours are traced on.
const GRID: u32 = 2048;

struct Drawing<'a> {
    style: &'a Style,
    page: Page<'a>,
}

impl Drawing<'_> {
    /// A ball of `metric`, in a picture where the world's x runs along `axis`.
    fn ball(&mut self, center: DVec2, radius: f64, (metric, axis): (Metric, DVec2), t: f32) {
        let axis = axis.rotate(if metric == Metric::Chebyshev { DVec2::ONE } else { DVec2::X });
        match metric {
            Metric::Euclidean => self.page.disk(center, radius, t),
            _ => self.page.fill(
                &[axis, axis.perp(), -axis, -axis.perp()].map(|corner| center + corner * radius),
                t,
            ),
        }
    }

    /// Triangles that share a corner are one polygon.
    fn triangles(
        &mut self,
        triangles: &[RoundedTriangle],
        coloring: Coloring,
        balls: (Metric, DVec2),
    ) {
        let point = |corner: [f32; 2]| Vec2::from(corner).as_dvec2();
        let (low, high) = triangles.iter().fold((1f32, 0f32), |(low, high), triangle| {
            (low.min(triangle.color_index), high.max(triangle.color_index))
        });
        let joined = |a: &RoundedTriangle, b: &RoundedTriangle| {
            a.a != a.b && a.b != a.c && a.a == b.a && a.c == b.b
        };
        for shape in triangles.chunk_by(joined) {
            let first = &shape[0];
            let t = match coloring {
                Coloring::Off => 0.7,
                _ if coloring.needs_fitting() => (first.color_index - low) / (high - low).max(1e-6),
                _ => first.color_index,
            };
            let rest = shape.iter().map(|triangle| point(triangle.c));
            match (first.a == first.b, first.b == first.c) {
                (true, _) => self.ball(point(first.a), first.radius.into(), balls, t),
                (_, true) => self.page.stroke(
                    &[first.a, first.c].map(point),
                    2.0 * f64::from(first.radius),
                    t,
                ),
                _ => self.page.fill(
                    &[first.a, first.b].map(point).into_iter().chain(rest).collect::<Vec<_>>(),
                    t,
                ),
            }
        }
    }

    fn packing(&mut self, target: &Target, coloring: Coloring, packing: &Packing) -> Progress {
        let (low, high) = packing.disks.iter().fold((f64::MAX, 0f64), |(low, high), disk| {
            (low.min(disk.radius), high.max(disk.radius))
        });
        let axis = target.projection.rotation.x_axis.truncate();
        for disk in &packing.disks {
            let (center, radius) =
                (disk.center * packing.magnify - target.corner(), disk.radius * packing.magnify);
            let t = if coloring == Coloring::Off {
                ((high / disk.radius).ln() / (high / low).ln().max(1e-9)) as f32
            } else {
                disk.color_index
            };
            self.ball(center, radius, (packing.metric, axis), t);
        }
        Progress { notes: packing.notes.clone(), ..Progress::default() }
    }

    /// Returns the width of its lines too.
    fn contours(&mut self, Request { gpu, spec, cache, .. }: Request) -> Result<(Progress, f64)> {
        let mut plan = Plan::new(spec, Purpose::Values, cache)?;
        // A formula's values alone have no range fitted to them.
        if let Stage::Exterior(..) = plan.film.stage {
            plan.film.purpose = Purpose::Picture;
        }
        let shrink = spec.size[0].max(spec.size[1]).div_ceil(GRID);
        let min = plan.film.projection.corner_of(Tile::whole(spec.size));
        let projection = plan.film.projection.coarser(shrink);
        plan.film.projection = projection.clone();
        let mut renderer = TileRenderer::whole(gpu, plan, cache)?;
        let progress = block_on(renderer.finish())?.clone();
        let (film, width) = (renderer.film(), f64::from(projection.size[1] * shrink) / 900.0);
        let (tone, [scale, offset]) =
            (ToneCurve::new(film, self.style.window), contour_scale(film, self.style));
        let ring = |value: &f32| tone.level(*value).clamp(-0.1, 0.999) * scale + offset;
        let corner = DVec2::from_array(projection.size.map(f64::from)) / 2.0 - 0.5;
        for (number, line) in contours(
            &block_on(renderer.stored())?.iter().map(ring).collect::<Vec<_>>(),
            projection.size[0] as usize,
        ) {
            let points: Vec<DVec2> =
                line.iter().map(|&point| (point - corner) * f64::from(shrink) - min).collect();
            self.page.stroke(&points, width, 0.2 + 0.8 * (number as f32 - offset) / scale);
        }
        Ok((progress, width))
    }

    fn draw(&mut self, request: Request) -> Result<Progress> {
        let Plan { film, notes, .. } = Plan::new(request.spec, Purpose::Picture, request.cache)?;
        let target = film.whole_target(request.gpu);
        // Shapes in space hide those behind them, and a plant's leaves those drawn before.
        self.page.fills_are_stacked = target.projection.focal.is_some()
            || matches!(&film.stage, Stage::LSystem(lsystem, _) if lsystem.has_areas());
        let mut balls = (Metric::Euclidean, target.projection.rotation.x_axis.truncate());
        if let Some(mut packer) = film.packer(request.gpu, request.cache)? {
            let packing = Driver::finish(request.gpu, |slice| packer.advance(slice))?;
            return Ok(self.packing(&target, film.coloring, &packing));
        }
        let (ifs, field) = match &film.stage {
            Stage::Field(ifs, field) => (ifs, field),
            Stage::LSystem(lsystem, LSystemField::Geometry(settings)) => {
                let many = || {
                    Error::input(format!(
                        "an SVG has at most {MAX_LINES} lines; choose a lower `order`, or a closer view"
                    ))
                };
                let subject = film.lsystem(lsystem, request.cache)?;
                let lines =
                    subject.lines(&target, settings)?.filter(|(lines, _)| lines.len() <= MAX_LINES);
                let (mut lines, mut progress) = lines.ok_or_else(many)?;
                if let Some(plant) = subject.drawn.plant() {
                    plant
                        .outlines(&target, film.coloring)
                        .for_each(|(corners, index)| self.page.fill(&corners, index));
                }
                self.page.colors_are_distinct = film.coloring == Coloring::Pen;
                join_dots(&mut lines);
                self.triangles(&lines, subject.line_coloring(), balls);
                progress.notes.extend(notes);
                return Ok(progress);
            }
            Stage::LSystem(_, LSystemField::Solid(_)) => {
                return Err(Error::input(
                    "a plant in space has no SVG; write a picture, or a mesh as .stl or .obj",
                ));
            }
            Stage::Exterior(..) | Stage::LSystem(..) => return Ok(self.contours(request)?.0),
            Stage::Landscape { .. } => {
                return Err(Error::input(
                    "a landscape has no SVG; write a picture, or a mesh as .stl or .obj",
                ));
            }
            _ => {
                return Err(Error::input(
                    "the measure of a nonlinear system has no shapes for an SVG; write a picture",
                ));
            }
        };
        let task = film.task(target, ifs, request.cache)?;
        let (triangles, progress) = match field {
            AffineField::Levels(settings) => levels::shapes(&task, settings)?,
            AffineField::Geometry(settings) => {
                balls.0 = settings.metric;
                geometry::disks(&task, settings)?
            }
            _ => {
                let (progress, width) = self.contours(request)?;
                if let (AffineField::Potential(settings), None) = (field, &film.slice) {
                    for line in lines::trace(&task, settings).iter() {
                        let points: Vec<DVec2> =
                            line.iter().map(|&point| point - task.viewport.min).collect();
                        self.page.stroke(&points, width / 2.0, 0.6);
                    }
                }
                return Ok(progress);
            }
        };
        self.triangles(&triangles, film.coloring, balls);
        Ok(progress)
    }
}

/// An L-system's figures that are too small to see are dots. Those that touch become a line through them.
fn join_dots(lines: &mut [RoundedTriangle]) {
    let dots: Vec<Option<Vec2>> =
        lines.iter().map(|line| (line.a == line.b).then_some(line.a.into())).collect();
    for (at, line) in lines.iter_mut().enumerate() {
        let touching = |other: usize| {
            let (own, other) = (dots[at]?, (*dots.get(other)?)?);
            (1e-3..2.0 * line.radius).contains(&own.distance(other)).then_some(other)
        };
        if let Some(end) = touching(at + 1).or_else(|| touching(at.wrapping_sub(1))) {
            (line.b, line.c) = (end.into(), end.into());
        }
    }
}

pub(crate) fn write(
    request: Request,
    name: &str,
    options: &OutputOptions,
    output: &mut Output,
) -> Result<Progress> {
    let style = &request.spec.style;
    let (drawing, progress) = block_on(request.gpu.recovering(async |gpu| {
        let mut drawing = Drawing { style, page: Page::new(style, request.spec.size, options) };
        let progress = gpu.with_error_scopes(|| drawing.draw(Request { gpu, ..request }))?;
        Ok((drawing, progress))
    }))?;
    output.write_all(drawing.page.text(name).as_bytes()).map_err(|cause| output.error(cause))?;
    Ok(Progress { done: true, fraction: 1.0, ..progress })
}
