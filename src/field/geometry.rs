//! The set itself, however light a part's mass, within a Hausdorff distance (HPS §2.1).

use super::raster::{RasterMode, Rasterizer, RoundedTriangle};
use super::{Task, distance, levels};
use crate::cover::Piece;
use crate::error::{Error, Result};
use crate::film::{Content, Integrator, Progress};
use crate::spec::field::{Geometry, Marks};
use crate::system::Metric;

/// From a pixel's centre to its corners.
const HALF_DIAGONAL: f64 = 0.7072;
const MAX_DISKS: usize = 1 << 18;

pub(crate) fn start(task: Task, geometry: &Geometry) -> Result<Box<dyn Integrator>> {
    let supersample = f64::from(task.target.supersample);
    if geometry.marks != Marks::Pixels || task.target.projection.focal.is_some() {
        let (triangles, progress) = disks(&task, geometry)?;
        return Ok(Box::new(Rasterizer::new(
            &task.target,
            task.viewport.coloring,
            RasterMode::Balls(geometry.metric),
            triangles,
            progress,
        )));
    }
    // A pixel is lit if some point is this near to its centre, as it is for every pixel that holds one.
    let within =
        geometry.hausdorff.map_or(1.0, |pixels| pixels * supersample).max(HALF_DIAGONAL + 0.04);
    let search = distance::search(
        task,
        Metric::Euclidean,
        (within - HALF_DIAGONAL).min(supersample / 2.0),
        within,
        Content::Coverage,
    )?;
    Ok(Box::new(search.with_unit(1.0).with_error(within / supersample)))
}

/// Balls of the metric that cover the attractor, or smaller marks in their place: one for each leaf of the adaptive cut.
pub(crate) fn disks(task: &Task, geometry: &Geometry) -> Result<(Vec<RoundedTriangle>, Progress)> {
    let supersample = f64::from(task.target.supersample);
    let shape = task.viewport.system.shape();
    if !shape.proven {
        return Err(Error::input(
            "covering disks need a system that contracts strictly or eventually",
        ));
    }
    let asked =
        geometry.hausdorff.unwrap_or(if geometry.marks == Marks::Pixels { 1.0 } else { 6.0 })
            * supersample;
    let viewport = task.viewport.grown(asked);
    let mut cover = task.roots().of_set(task.target.effort.seed)?;
    cover.approach(&viewport, 2.0 * viewport.radius(), 1 << 14, 0);
    let radius = |piece: &Piece| piece.size / shape.fill[piece.state] * geometry.metric.stretch().1;
    cover.split(
        &viewport,
        MAX_DISKS,
        |piece| if radius(piece) > asked { radius(piece) } else { 0.0 },
    );
    let reached = cover.pieces.iter().map(radius).fold(asked, f64::max);
    let mut progress = Progress { error: Some(reached / supersample), ..Progress::default() };
    if cover.thinned {
        progress = Progress { notes: vec![super::measure::THINNED.into()], ..Progress::default() };
    } else if reached > asked {
        progress.note(format!(
            "a cut this fine has more than {MAX_DISKS} disks, so they are larger than asked"
        ));
    }
    cover.pieces.sort_by(|a, b| b.map.translation.z.total_cmp(&a.map.translation.z));
    let triangle = |piece: &Piece| {
        let center = task.viewport.project(piece.map.translation)?;
        Some(RoundedTriangle::new(
            [center; 3],
            match geometry.marks {
                Marks::Points => HALF_DIAGONAL * supersample,
                _ => radius(piece).max(asked) * geometry.pointsize,
            },
            levels::color_index(&viewport, piece),
        ))
    };
    Ok((cover.pieces.iter().filter_map(triangle).collect(), progress))
}
