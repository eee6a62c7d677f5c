//! The n-th image of a starting shape (Kocić, figure 6), or the n-th approximating curve.

use glam::{DAffine3, DVec2, DVec3};

use super::Task;
use super::raster::{RasterMode, Rasterizer, RoundedTriangle};
use crate::cover::{Coloring, Cover, Piece, Viewport};
use crate::error::Result;
use crate::film::Progress;
use crate::spec::field::{Levels, Start};
use crate::system::linear::attracting_point;
use crate::system::polygon::{convex_hull, directions};
use crate::system::{ROOT, System};

/// The most images of the shape.
const MAX_IMAGES: usize = 1 << 19;

pub(crate) fn start(task: &Task, levels: &Levels) -> Result<Rasterizer> {
    shapes(task, levels).map(|(triangles, progress)| {
        Rasterizer::new(&task.target, task.viewport.coloring, RasterMode::Flat, triangles, progress)
    })
}

pub(crate) fn shapes(task: &Task, levels: &Levels) -> Result<(Vec<RoundedTriangle>, Progress)> {
    let viewport = &task.viewport;
    let (points, joined) = shape(&viewport.system, &levels.shape);
    let curve = joined || points.len() == 2;
    let (level, mut pieces) = images(task, levels, if curve { 1100 } else { 300 })?;
    if viewport.focal.is_some() && !joined {
        pieces.sort_by(|a, b| b.map.translation.z.total_cmp(&a.map.translation.z));
    }
    let shorter = f64::from(task.target.projection.size[0].min(task.target.projection.size[1]));
    let default =
        (shorter * 0.25 / (pieces.len() as f64).sqrt()).clamp(shorter / 1000.0, shorter / 200.0);
    let width = levels.width.map_or(default, |width| width * f64::from(task.target.supersample));

    let mut triangles = Vec::new();
    let mut previous = None;
    for piece in pieces.iter().skip(levels.ignore as usize) {
        let color_index = color_index(viewport, piece);
        let ball = &viewport.system.shape().balls[piece.state];
        let place = |p: &DVec3| {
            viewport.project(piece.map.transform_point3((*p - ball.center) / ball.radius))
        };
        let Some(corners) = points.iter().map(place).collect::<Option<Vec<DVec2>>>() else {
            continue;
        };
        if joined {
            let from = previous.replace(corners[0]).unwrap_or(corners[0]);
            triangles.push(RoundedTriangle::new(
                [from, corners[0], corners[0]],
                width / 2.0,
                color_index,
            ));
            continue;
        }
        let mut hull = convex_hull(corners);
        // Corners less than a pixel apart would only cost triangles.
        hull.dedup_by(|a, b| a.distance(*b) < 1.0);
        if hull.len() < 3 {
            let (a, b) = (hull[0], hull[hull.len() - 1]);
            triangles.push(RoundedTriangle::new(
                [a, b, b],
                if curve { width / 2.0 } else { 0.71 },
                color_index,
            ));
        }
        triangles.extend(
            hull[1..]
                .windows(2)
                .map(|side| RoundedTriangle::new([hull[0], side[0], side[1]], 0.01, color_index)),
        );
    }
    let mut progress = Progress::default();
    if levels.level.is_none() {
        progress.level = Some(level);
        progress.note(format!("level {level}; choose another with --set level=N"));
    }
    Ok((triangles, progress))
}

/// The colour index of a piece that is drawn as one shape.
pub(super) fn color_index(viewport: &Viewport, piece: &Piece) -> f32 {
    match viewport.coloring {
        Coloring::Distance => (1.0 / (1.0 + piece.map.translation.z.max(0.0))) as f32,
        coloring => coloring.value(piece.color_index),
    }
}

/// The level asked for, or the last with at most `default` pieces; and its pieces in address order.
fn images(task: &Task, levels: &Levels, default: usize) -> Result<(u32, Vec<Piece>)> {
    let viewport = &task.viewport;
    let mut pieces = Cover::whole(viewport, &task.target.projection).pieces;
    for level in 0..levels.level.unwrap_or(10) {
        let count: usize = pieces.iter().map(|piece| viewport.edges(piece).len()).sum();
        if levels.level.is_none() && count > default && level > 0 {
            return Ok((level, pieces));
        }
        if count > MAX_IMAGES {
            let cause = format!(
                "a level has at most {MAX_IMAGES} pieces, so this system's last is {level}"
            );
            return Err(levels.place.error(cause));
        }
        let children =
            |piece| viewport.edges(&piece).iter().map(move |edge| viewport.child(&piece, edge));
        pieces = pieces.into_iter().flat_map(children).collect();
    }
    Ok((levels.level.unwrap_or(10), pieces))
}

/// The points whose hull is the starting shape; or one point whose images are joined in order.
fn shape(system: &System, start: &Start) -> (Vec<DVec3>, bool) {
    let shape = system.shape();
    let (ball, extent) = (&shape.balls[ROOT], &shape.extent);
    let around = || directions(system.space(), 48);
    let points = match start {
        Start::Points(points) => points.iter().map(|p| *p - system.definition.origin).collect(),
        Start::Box => {
            let corner = |i: u8| {
                DVec3::select([1, 2, 4].map(|bit| i & bit != 0).into(), extent.max, extent.min)
            };
            (0..1 << system.space()).map(corner).collect()
        }
        Start::Disk => around().map(|u| ball.center + u * ball.radius * shape.fill[ROOT]).collect(),
        Start::Hull => {
            let farthest = |u: DVec3| {
                shape.outline.iter().copied().max_by(|a, b| a.dot(u).total_cmp(&b.dot(u)))
            };
            around().filter_map(farthest).collect()
        }
        Start::Curve if let Some(ends) = curve_ends(system) => ends.to_vec(),
        Start::Curve | Start::Path => return (vec![extent.center()], true),
    };
    (points, false)
}

/// The ends of a segment whose images form a chain from one of its ends to the other.
fn curve_ends(system: &System) -> Option<[DVec3; 2]> {
    let maps: Vec<DAffine3> = system.graph.states[ROOT].edges.iter().map(|edge| edge.map).collect();
    let (first, last) = (*maps.first()?, *maps.last()?);
    let close = |a: DVec3, b: DVec3| a.distance(b) < 2e-3 * system.shape().extent.size().length();
    let chained = |&[a, b]: &[DVec3; 2]| {
        let follow = |at: DVec3, map: &DAffine3| match [a, b].map(|end| map.transform_point3(end)) {
            [near, far] | [far, near] if close(near, at) => Some(far),
            _ => None,
        };
        !close(a, b) && maps.iter().try_fold(a, follow).is_some_and(|end| close(end, b))
    };
    // Each outer map keeps its own end or takes the other one there.
    let [a, b, across] = [first, last, first * last].map(|map| attracting_point(&map));
    let candidates = [
        a.zip(b).map(<[DVec3; 2]>::from),
        a.map(|a| [a, last.transform_point3(a)]),
        b.map(|b| [first.transform_point3(b), b]),
        across.map(|a| [a, last.transform_point3(a)]),
    ];
    candidates.into_iter().flatten().find(chained)
}
