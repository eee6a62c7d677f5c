//! The bounds that Rice compares, as outlines over a picture of the plane.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use super::Task;
use super::raster::{RasterMode, Rasterizer, RoundedTriangle};
use crate::cover::{Bounds, Coloring};
use crate::film::{Content, Progress};
use crate::system::{Ball, Extent, System};

/// Canright's envelope takes time in the square of the count of maps.
const MOST_FOR_ENVELOPE: usize = 256;
/// A view of the whole grows at most so many times to hold them.
const WIDEST: f64 = 4.0;

pub(crate) const LEGEND: &str = "Rice's ball and its images are gold, Hart and DeFanti's ball is red, and Canright's envelope blue";
pub(crate) const NOT_STRICT: &str =
    "the system is no strict contraction, so it has at most Rice's ball as extended to it";

/// Each outline as a map from the unit circle to the system's coordinates, with its colour's number in `shade/field.wgsl`.
fn ellipses(system: &System) -> Vec<(DAffine3, u8)> {
    let circle = |ball: Ball| {
        DAffine3::from_translation(ball.center - system.definition.origin)
            * DAffine3::from_scale(DVec3::splat(ball.radius))
    };
    let (maps, mut all) = (&system.definition.maps, Vec::new());
    let envelope = (maps.len() <= MOST_FOR_ENVELOPE).then(|| system.canright_envelope()).flatten();
    all.extend(envelope.into_iter().flatten().map(|ball| (circle(ball), 0)));
    all.extend(system.hart_defanti_ball().map(|ball| (circle(ball), 1)));
    let rice = system.rice_ball().or_else(|| Some(system.state_balls().first()?.1)).map(circle);
    all.extend(rice.iter().flat_map(|rice| maps.iter().map(move |map| (map * rice, 2))));
    all.extend(rice.map(|rice| (rice, 3)));
    all
}

/// `bounds`, grown to hold those outlines of `system` that are not far larger.
pub(crate) fn around(system: &System, bounds: &Bounds) -> Bounds {
    let mut outline = bounds.outline.clone();
    for (map, _) in ellipses(system)
        .iter()
        .filter(|own| own.1 != 2 && own.0.x_axis.x < WIDEST * bounds.ball.radius)
    {
        outline.extend((0..32).map(|at| {
            map.transform_point3(DVec2::from_angle(TAU * f64::from(at) / 32.0).extend(0.0))
        }));
    }
    Bounds { extent: Extent::of(&outline), outline, ..bounds.clone() }
}

pub(crate) fn start(task: &Task) -> Rasterizer {
    let (projection, viewport) = (&task.target.projection, &task.viewport);
    let to_view = projection.ball_map(&Ball { center: DVec3::ZERO, radius: 1.0 });
    let width = (f64::from(projection.size[0].min(projection.size[1])) / 1300.0)
        .max(0.5 * f64::from(task.target.supersample));
    let mut lines = Vec::new();
    for (map, color) in ellipses(&viewport.system) {
        let (map, radius) = (to_view * map, width * if color == 3 { 1.6 } else { 1.0 });
        let size = crate::system::linear::plane_norm(&map.matrix3);
        let at = |angle: f64| {
            map.transform_point3(DVec2::from_angle(angle).extend(0.0)).truncate() - viewport.min
        };
        // Arcs in view are halved until they are straight and short.
        let mut arcs = vec![(0.0, TAU)];
        while let Some((from, length)) = arcs.pop() {
            let apart = at(from + length / 2.0).distance((viewport.max - viewport.min) / 2.0);
            if apart > viewport.radius() + size * length / 2.0 + radius || length < 1e-13 {
                continue;
            } else if size * length * length > 0.8 || size * length > 64.0 {
                arcs.extend([(from, length / 2.0), (from + length / 2.0, length / 2.0)]);
            } else {
                lines.push(RoundedTriangle::new(
                    [at(from), at(from + length), at(from + length)],
                    radius,
                    color.into(),
                ));
            }
        }
    }
    let mut drawing =
        Rasterizer::new(&task.target, Coloring::Off, RasterMode::Flat, lines, Progress::default());
    drawing.film.content = Content::Outlines;
    drawing
}
