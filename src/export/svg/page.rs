//! The shapes of an SVG, clipped to its page, and their text: in colour for print, or in layers for pens.

use std::f64::consts::{PI, TAU};
use std::fmt::Write as _;

use glam::DVec2;

use super::joining::{Edge, Ink, Network, Trail, corners};
use super::{clip, tour};
use crate::spec::output::OutputOptions;
use crate::spec::style::ColorBy;
use crate::spec::{Style, color};

/// How far in pixels a polygon may fall short of the circle that it stands for.
const SAGITTA: f64 = 0.02;
/// A pixel in millimetres where the scene gives no size, and a pen's usual width.
const PIXEL: f64 = 25.4 / 96.0;
const PEN_WIDTH: f64 = 0.3;
/// A line keeps one colour while its colour index changes by less than this.
const COLOR_STEP: f32 = 1.0 / 32.0;
const LINE_STYLE: &str = r#"fill="none" stroke-linecap="round" stroke-linejoin="round""#;

/// A polygon, or with a radius the disk about its one point.
struct Fill {
    points: Vec<DVec2>,
    radius: Option<f64>,
    color_index: f32,
}

pub(super) struct Page<'a> {
    style: &'a Style,
    size: DVec2,
    millimetres: Option<f64>,
    pens: Option<usize>,
    /// That of all lines, in pixels.
    pen_width: Option<f64>,
    fills: Vec<Fill>,
    lines: Network,
    /// Whether later fills are meant to hide earlier ones.
    pub fills_are_stacked: bool,
    /// Whether neighbouring colour indices are unlike colours.
    pub colors_are_distinct: bool,
}

fn coordinates(points: &[DVec2]) -> String {
    points
        .iter()
        .map(|point| format!("{:.2},{:.2}", point.x, point.y))
        .collect::<Vec<_>>()
        .join(" ")
}

/// A number with at most three decimals.
fn short(number: f64) -> f64 {
    (number * 1e3).round().max(1.0) / 1e3
}

/// `trails` in the order and the direction in which a pen should draw them.
fn ordered(trails: &[Trail]) -> impl Iterator<Item = Trail> {
    let lines: Vec<&[DVec2]> = trails.iter().map(|trail| &trail.points[..]).collect();
    tour::order(&lines).into_iter().map(|visit| {
        let (mut points, mut inks) =
            (trails[visit.line].points.clone(), trails[visit.line].inks.clone());
        if tour::is_closed(&points) {
            points = [&points[visit.start..], &points[1..=visit.start]].concat();
            inks.rotate_left(visit.start);
        } else if visit.start > 0 {
            points.reverse();
            inks.reverse();
        }
        Trail { points, inks }
    })
}

impl<'a> Page<'a> {
    pub fn new(style: &'a Style, size: [u32; 2], options: &OutputOptions) -> Self {
        let size = DVec2::from_array(size.map(f64::from));
        let pixel = options.millimetres.map_or(PIXEL, |width| width / size.x);
        Self {
            style,
            size,
            millimetres: options.millimetres,
            pens: options.pens,
            pen_width: options
                .pen_width
                .or(options.pens.map(|_| PEN_WIDTH))
                .map(|width| width / pixel),
            fills: Vec::new(),
            lines: Network::default(),
            fills_are_stacked: false,
            colors_are_distinct: false,
        }
    }

    pub fn stroke(&mut self, points: &[DVec2], width: f64, color_index: f32) {
        let color_index = if self.style.color.by == ColorBy::Constant { 0.0 } else { color_index };
        let ink = Ink { width: short(self.pen_width.unwrap_or(width)), color_index };
        clip::line(points, self.size).iter().for_each(|run| self.lines.add(run, ink));
    }

    /// A pen draws only its outline.
    pub fn fill(&mut self, points: &[DVec2], color_index: f32) {
        if self.pens.is_some() {
            return self.stroke(&[points, &points[..1]].concat(), 0.0, color_index);
        }
        let points = clip::polygon(points, self.size);
        self.fills.extend((points.len() >= 3).then_some(Fill {
            points,
            radius: None,
            color_index,
        }));
    }

    pub fn disk(&mut self, center: DVec2, radius: f64, color_index: f32) {
        if [center - radius, center + radius]
            .iter()
            .all(|&corner| clip::is_on_page(corner, self.size))
        {
            return self.fills.push(Fill {
                points: vec![center],
                radius: Some(radius),
                color_index,
            });
        }
        let count = (PI * (radius / (2.0 * SAGITTA)).sqrt()).clamp(8.0, 4096.0) as u32;
        let corner =
            |at: u32| center + radius * DVec2::from_angle(TAU * f64::from(at) / f64::from(count));
        self.fill(&(0..count).map(corner).collect::<Vec<_>>(), color_index);
    }

    fn paint(&self, color_index: f32) -> String {
        let style = self.style;
        let is_ink = style.color.by == ColorBy::Constant || self.pens == Some(1);
        color::text(if is_ink { style.ink } else { style.palette.at(color_index) }.extend(1.0))
    }

    /// Writes `fills`, if their order is free in that of a short tour.
    fn write_fills(&self, mut fills: Vec<&Fill>, text: &mut String) {
        let is_one_color = self.style.color.by == ColorBy::Constant;
        if !self.fills_are_stacked || self.pens.is_some() || is_one_color {
            let starts: Vec<[DVec2; 1]> = fills
                .iter()
                .map(|fill| [fill.points[0] + DVec2::X * fill.radius.unwrap_or(0.0)])
                .collect();
            let visits = tour::order(&starts.iter().map(|start| &start[..]).collect::<Vec<_>>());
            fills = visits.into_iter().map(|visit| fills[visit.line]).collect();
            fills.dedup_by(|a, b| a.radius == b.radius && a.points == b.points);
        }
        for Fill { points, radius, color_index } in fills {
            let paint = if self.pens.is_some() {
                String::new()
            } else {
                format!(r#" fill="{}""#, self.paint(*color_index))
            };
            let _ = match radius {
                Some(radius) => writeln!(
                    text,
                    r#"<circle cx="{:.2}" cy="{:.2}" r="{radius:.2}"{paint}/>"#,
                    points[0].x, points[0].y
                ),
                None => writeln!(text, r#"<polygon points="{}"{paint}/>"#, coordinates(points)),
            };
        }
    }

    /// One group. A trail is cut where its colour or its width changes, and the pen goes on from there.
    fn write_in_color(&self, edges: &[Edge], text: &mut String) {
        let _ = writeln!(text, "<g {LINE_STYLE}>");
        self.write_fills(self.fills.iter().collect(), text);
        let step = if self.colors_are_distinct { 0.0 } else { COLOR_STEP };
        for Trail { points, inks } in ordered(&self.lines.trails(edges)) {
            let mut start = 0;
            while let Some(first) = inks.get(start) {
                let is_alike = |ink: &&Ink| {
                    ink.width == first.width && (ink.color_index - first.color_index).abs() <= step
                };
                let end = start + inks[start..].iter().take_while(is_alike).count().max(1);
                let paint = self.paint((first.color_index + inks[end - 1].color_index) / 2.0);
                let points = coordinates(&corners(&points[start..=end]));
                let _ = writeln!(
                    text,
                    r#"<polyline points="{points}" stroke="{paint}" stroke-width="{}"/>"#,
                    first.width
                );
                start = end;
            }
        }
        text.push_str("</g>\n");
    }

    /// A layer for each of so many `pens`. The colours that are in use are shared among them in the palette's order.
    fn write_layers(&self, pens: usize, edges: &[Edge], text: &mut String) {
        let of_fills = self.fills.iter().map(|fill| fill.color_index);
        let mut colors: Vec<f32> =
            edges.iter().map(|(_, ink)| ink.color_index).chain(of_fills).collect();
        colors.sort_by(f32::total_cmp);
        colors.dedup();
        let pen_of = |color: f32| {
            colors.partition_point(|&other| other < color) * pens.min(colors.len()) / colors.len()
        };
        for pen in 0..pens {
            let own: Vec<f32> =
                colors.iter().copied().filter(|&color| pen_of(color) == pen).collect();
            let (paint, number) =
                (self.paint(own.get(own.len() / 2).copied().unwrap_or(0.5)), pen + 1);
            let width = short(self.pen_width.unwrap_or(1.0));
            let _ = writeln!(
                text,
                r#"<g id="layer{number}" inkscape:groupmode="layer" inkscape:label="{number}" stroke="{paint}" stroke-width="{width}" {LINE_STYLE}>"#
            );
            self.write_fills(
                self.fills.iter().filter(|fill| pen_of(fill.color_index) == pen).collect(),
                text,
            );
            // All its lines have one ink.
            let plain = |&(ends, ink): &Edge| {
                (pen_of(ink.color_index) == pen).then_some((ends, Ink { color_index: 0.0, ..ink }))
            };
            for trail in
                ordered(&self.lines.trails(&edges.iter().filter_map(plain).collect::<Vec<_>>()))
            {
                let _ = writeln!(
                    text,
                    r#"<polyline points="{}"/>"#,
                    coordinates(&corners(&trail.points))
                );
            }
            text.push_str("</g>\n");
        }
    }

    /// The whole file.
    pub fn text(&self, title: &str) -> String {
        let title = title
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace(['\u{fffe}', '\u{ffff}'], "");
        let (DVec2 { x: width, y: height }, background) = (self.size, self.style.background);
        let size = match self.millimetres {
            Some(length) => {
                format!(r#"width="{length}mm" height="{}mm""#, short(length * height / width))
            }
            None => format!(r#"width="{width}" height="{height}""#),
        };
        let layers = if self.pens.is_some() {
            r#" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape""#
        } else {
            ""
        };
        let mut text = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\"{layers} {size} viewBox=\"0 0 {width} {height}\">\n<title>{title}</title>\n"
        );
        if background.w > 0.0 {
            let paint = color::text(background.with_w(1.0));
            let _ = writeln!(
                text,
                r#"<rect width="{width}" height="{height}" fill="{paint}" opacity="{}"/>"#,
                background.w
            );
        }
        let edges = self.lines.distinct_edges();
        match self.pens {
            Some(pens) => self.write_layers(pens, &edges, &mut text),
            None => self.write_in_color(&edges, &mut text),
        }
        text + "</svg>\n"
    }
}
