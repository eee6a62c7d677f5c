//! SVG, for print and plotters: the disks of a cut, a level, packed disks, or contour lines.

use std::f64::consts::{PI, TAU};
use std::fmt::Write as _;
use std::io::Write as _;

use glam::{DVec2, Vec2};

use super::clip;
use super::contour::contours;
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
use crate::spec::style::ColorBy;
use crate::spec::{AffineField, Style, Tile, color};
use crate::system::Metric;
use crate::task::block_on;

/// The longer side of the grid that contours are traced on.
const GRID: u32 = 2048;
/// How far in pixels a polygon may fall short of the circle that it stands for.
const SAGITTA: f64 = 0.02;

struct Drawing<'a> {
    style: &'a Style,
    /// Its size. Nothing is drawn beyond it.
    page: DVec2,
    text: String,
}

fn path(points: impl IntoIterator<Item = DVec2>) -> String {
    points
        .into_iter()
        .map(|point| format!("{:.2},{:.2}", point.x, point.y))
        .collect::<Vec<_>>()
        .join(" ")
}

impl Drawing<'_> {
    fn paint(&self, t: f32) -> String {
        let style = self.style;
        color::text(
            if style.color.by == ColorBy::Constant { style.ink } else { style.palette.at(t) }
                .extend(1.0),
        )
    }

    fn stroke(&mut self, points: &[DVec2], width: f64, t: f32) {
        for run in clip::line(points, self.page) {
            let (points, paint) = (path(run), self.paint(t));
            let _ = writeln!(
                self.text,
                r#"<polyline points="{points}" stroke="{paint}" stroke-width="{width:.2}"/>"#
            );
        }
    }

    fn fill(&mut self, points: &[DVec2], t: f32) {
        let (inside, paint) = (clip::polygon(points, self.page), self.paint(t));
        if inside.len() >= 3 {
            let _ = writeln!(self.text, r#"<polygon points="{}" fill="{paint}"/>"#, path(inside));
        }
    }

    /// A ball of `metric`, in a picture where the world's x runs along `axis`.
    fn ball(&mut self, center: DVec2, radius: f64, (metric, axis): (Metric, DVec2), t: f32) {
        let axis = axis.rotate(if metric == Metric::Chebyshev { DVec2::ONE } else { DVec2::X });
        match metric {
            Metric::Euclidean => self.disk(center, radius, t),
            _ => self.fill(
                &[axis, axis.perp(), -axis, -axis.perp()].map(|corner| center + corner * radius),
                t,
            ),
        }
    }

    fn disk(&mut self, center: DVec2, radius: f64, t: f32) {
        if ![center - radius, center + radius]
            .iter()
            .all(|&corner| clip::is_on_page(corner, self.page))
        {
            let corners = (PI * (radius / (2.0 * SAGITTA)).sqrt()).clamp(8.0, 4096.0) as u32;
            let corner = |at: u32| {
                center + radius * DVec2::from_angle(TAU * f64::from(at) / f64::from(corners))
            };
            return self.fill(&(0..corners).map(corner).collect::<Vec<_>>(), t);
        }
        let _ = writeln!(
            self.text,
            r#"<circle cx="{:.2}" cy="{:.2}" r="{radius:.2}" fill="{}"/>"#,
            center.x,
            center.y,
            self.paint(t)
        );
    }

    /// Triangles that share a corner are one polygon, and strokes that follow on are one line.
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
        let joined = |a: &RoundedTriangle, b: &RoundedTriangle| match (a.a == a.b, a.b == a.c) {
            (true, _) => false,
            (_, true) => {
                b.b == b.c
                    && b.a != b.b
                    && Vec2::from(a.b).distance(b.a.into()) < 0.01
                    && self.paint(a.color_index) == self.paint(b.color_index)
            }
            _ => a.a == b.a && a.c == b.b,
        };
        for shape in triangles.chunk_by(joined).collect::<Vec<_>>() {
            let first = &shape[0];
            let t = match coloring {
                Coloring::Off => 0.7,
                _ if coloring.needs_fitting() => (first.color_index - low) / (high - low).max(1e-6),
                _ => first.color_index,
            };
            let rest = shape.iter().map(|triangle| point(triangle.c));
            match (first.a == first.b, first.b == first.c) {
                (true, _) => self.ball(point(first.a), first.radius.into(), balls, t),
                (_, true) => self.stroke(
                    &std::iter::once(point(first.a)).chain(rest).collect::<Vec<_>>(),
                    2.0 * f64::from(first.radius),
                    t,
                ),
                _ => self.fill(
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
            self.stroke(&points, width, 0.2 + 0.8 * (number as f32 - offset) / scale);
        }
        Ok((progress, width))
    }

    fn draw(&mut self, request: Request) -> Result<Progress> {
        let Plan { film, notes, .. } = Plan::new(request.spec, Purpose::Picture, request.cache)?;
        let target = film.whole_target(request.gpu);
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
                let (lines, mut progress) = film
                    .lsystem(lsystem, request.cache)?
                    .lines(&target, settings)?
                    .ok_or_else(many)?;
                self.triangles(&lines, film.coloring, balls);
                progress.notes.extend(notes);
                return Ok(progress);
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
                        self.stroke(&points, width / 2.0, 0.6);
                    }
                }
                return Ok(progress);
            }
        };
        self.triangles(&triangles, film.coloring, balls);
        Ok(progress)
    }
}

pub(crate) fn write(request: Request, name: &str, output: &mut Output) -> Result<Progress> {
    let (style, [width, height]) = (&request.spec.style, request.spec.size);
    let background = style.background;
    let name = name
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], "");
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n<title>{name}</title>\n"
    );
    if background.w > 0.0 {
        let _ = writeln!(
            text,
            r#"<rect width="{width}" height="{height}" fill="{}" opacity="{}"/>"#,
            color::text(background.with_w(1.0)),
            background.w
        );
    }
    text.push_str("<g fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
    let (drawing, progress) = block_on(request.gpu.recovering(async |gpu| {
        let mut drawing =
            Drawing { style, page: DVec2::new(width.into(), height.into()), text: text.clone() };
        let progress = gpu.with_error_scopes(|| drawing.draw(Request { gpu, ..request }))?;
        Ok((drawing, progress))
    }))?;
    writeln!(output, "{}</g>\n</svg>", drawing.text).map_err(|cause| output.error(cause))?;
    Ok(Progress { done: true, fraction: 1.0, ..progress })
}
