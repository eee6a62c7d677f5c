//! The field lines of the potential, each of which carries the same flux.

use std::collections::VecDeque;
use std::sync::Arc;

use glam::DVec2;

use super::Task;
use super::potential::Charges;
use super::raster::{RasterMode, Rasterizer, RoundedTriangle};
use crate::film::Progress;
use crate::spec::field::Potential;

/// A piece stands for itself where it is this many radii away.
const FAR: f64 = 2.5;
/// The points at which the flux into the picture is measured.
const RIM: usize = 720;
/// The most pieces that are split for one gradient, and about the most for one line. Where slow
/// maps overlap, a line would take a hundred times the usual work.
const GRADIENT_WORK: usize = 3000;
const LINE_WORK: usize = 30_000;

/// The gradient of the potential at `point`, and about how far the attractor is. It splits pieces
/// down to the radius `finest`, the largest first, and takes their count from `work`.
fn gradient(charges: &Charges, point: DVec2, finest: f64, work: &mut usize) -> (DVec2, f64) {
    let (mut sum, mut clear) = (DVec2::ZERO, f64::INFINITY);
    let (mut open, mut left) =
        (VecDeque::from([charges.root]), (*work / 16).clamp(32, GRADIENT_WORK));
    while let Some(part) = open.pop_front() {
        let apart = part.map.translation - point;
        if apart.length() < FAR * part.radius && part.radius > finest && left > 0 {
            (left, *work) = (left - 1, work.saturating_sub(1));
            open.extend(charges.parts(part));
            continue;
        }
        let (spread, variance) = charges.spread(&part);
        // The conjugate of 1 / d + q / d³, softened within the piece.
        let inverse = apart / apart.length_squared().max(variance).max(1e-12);
        sum += part.mass
            * (inverse
                + DVec2::new(spread.x, -spread.y).rotate(inverse).rotate(inverse).rotate(inverse));
        clear = clear.min(apart.length() - part.radius / 2.0);
    }
    (sum, clear)
}

/// The lines across the whole picture, in view coordinates.
pub(crate) fn trace(task: &Task, settings: &Potential) -> Arc<Vec<Vec<DVec2>>> {
    let key = (task.target.projection.clone(), *settings, task.target.effort.seed);
    task.cache.field_lines.get_or(key, |_| {
        let charges = Charges::new(task, settings.measure);
        let radius = f64::from(task.target.projection.size[0])
            .hypot(f64::from(task.target.projection.size[1]))
            / 2.0;
        let finest = radius / 300.0;
        let rim = |at: f64| DVec2::from_angle(std::f64::consts::TAU * at / RIM as f64);
        let inflow = |at: usize| {
            let (outward, mut work) = (rim(at as f64 + 0.5), LINE_WORK / 4);
            (-gradient(&charges, outward * radius, finest, &mut work).0.dot(outward)).max(0.0)
        };
        let flows: Vec<f64> = (0..RIM).map(inflow).collect();
        let each = flows.iter().sum::<f64>() / settings.lines as f64;
        let (mut lines, mut due) = (Vec::new(), each / 2.0);
        for (at, flow) in flows.into_iter().enumerate() {
            while due < flow && lines.len() < settings.lines {
                lines.push(follow(&charges, rim(at as f64 + due / flow) * radius, radius, finest));
                due += each;
            }
            due -= flow;
        }
        Arc::new(lines)
    })
}

/// Uphill from `start` by the midpoint rule, until the attractor or the rim.
fn follow(charges: &Charges, start: DVec2, radius: f64, finest: f64) -> Vec<DVec2> {
    let (mut line, mut point, mut heading) = (vec![start], start, DVec2::ZERO);
    let mut work = LINE_WORK;
    while line.len() < 1000 && point.length() < 1.05 * radius {
        let (first, clear) = gradient(charges, point, finest, &mut work);
        let step = (clear / 3.0).clamp(finest / 2.0, radius / 50.0);
        let next =
            gradient(charges, point + first.normalize_or_zero() * step / 2.0, finest, &mut work)
                .0
                .normalize_or_zero();
        if clear < finest || next.dot(heading) < 0.0 {
            break;
        }
        (point, heading) = (point + next * step, next);
        line.push(point);
    }
    line
}

pub(crate) fn start(task: &Task, settings: &Potential) -> Rasterizer {
    let width = (f64::from(task.target.projection.size[0].min(task.target.projection.size[1]))
        / 2000.0)
        .max(0.35 * f64::from(task.target.supersample));
    let lines = trace(task, settings);
    let steps = lines.iter().flat_map(|line| line.windows(2));
    let triangles = steps.map(|step| {
        RoundedTriangle::new([step[0], step[1], step[1]].map(|p| p - task.viewport.min), width, 0.0)
    });
    Rasterizer::new(
        &task.target,
        task.viewport.coloring,
        RasterMode::Lines,
        triangles.collect(),
        Progress::default(),
    )
}
