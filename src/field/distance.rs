//! The distance to the attractor, within a tolerance at every pixel (HPS §3, Hepting ch. 3).
//!
//! Where the paper bounds a piece by a disk, this uses its hull, and drops a piece for a whole
//! tile once some point of the attractor is nearer to each of the tile's corners.

use std::collections::{BinaryHeap, HashSet};

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::Task;
use super::nearest_sample::NearestSample;
use super::search::{
    Area, Crowding, LONGEST_LIST, Prices, Search, Searching, Table, floats, geometry, subtrees,
};
use crate::cover::{COINCIDENT, Coloring, Cover, Piece, Roots, SHALLOW, Viewport, likeness};
use crate::error::Result;
use crate::film::{Content, Progress, Target};
use crate::gpu::Shader;
use crate::gpu::shader::shader;
use crate::spec::Projection;
use crate::system::hull::{Hull, facing};
use crate::system::linear::plane;
use crate::system::{Graph, Metric, Ranked, real};

const DEFAULT_TOLERANCE: f64 = 0.25;
/// The least tolerance that f32 can keep.
const FINEST: f64 = 0.001;
/// The tolerance and the cutoff of an overlay, in pixels.
pub(crate) const OVERLAY: [f64; 2] = [0.3, 1.5];
/// The largest radius in pixels of a piece that is placed in f32.
const LARGEST: f64 = 16_384.0;

pub(super) const SAMPLED: &str = "the system has no proven bound, so a fixed sample stands for the attractor, and no error bound holds";
const THINNED: &str =
    "the cover was thinned, so the distance may be too large in places: no error bound holds";

pub(crate) struct Distance {
    viewport: Viewport,
    metric: Metric,
    /// From the view's axes to the world's.
    to_world: DMat3,
    /// In film pixels, as `cutoff` is.
    tolerance: f64,
    /// No larger distance is told apart.
    cutoff: f64,
    /// Whether only to tell if the distance is below the cutoff.
    binary: bool,
    /// The subtrees of a system; a sample's depend on the lists.
    table: Option<Table>,
    /// Where pieces crowd, the points that the pixels start from.
    starts: Option<NearestSample>,
}

/// What one piece tells about the distance from one point.
#[derive(Clone, Copy)]
struct DistanceBounds {
    /// A point of the piece, and how far it is.
    point: DVec3,
    reached: f64,
    /// No point p is nearer to the piece than `gauge · p − behind`.
    gauge: DVec3,
    behind: f64,
}

/// In film pixels.
pub(crate) fn tolerance(target: &Target) -> f64 {
    target.effort.tolerance.unwrap_or(DEFAULT_TOLERANCE).max(FINEST) * f64::from(target.supersample)
}

pub(crate) fn start(task: Task, metric: Metric) -> Result<Searching<Distance>> {
    let tolerance = tolerance(&task.target);
    search(task, metric, tolerance, f64::INFINITY, Content::Distance)
}

/// Starts on the distance near the attractor, to draw that over another field. If it is `colored`,
/// it goes on everywhere, to give each pixel the colour index of its nearest point.
pub(crate) fn overlay(mut task: Task, colored: bool) -> Result<Searching<Distance>> {
    let supersample = f64::from(task.target.supersample);
    task.viewport.coloring = if colored { task.viewport.coloring } else { Coloring::Off };
    let cutoff = if task.viewport.coloring == Coloring::Off {
        OVERLAY[1] * supersample
    } else {
        f64::INFINITY
    };
    search(task, Metric::Euclidean, OVERLAY[0] * supersample, cutoff, Content::Overlay)
}

/// Starts on the distance in the picture's pixels, to `tolerance` and up to `cutoff` film pixels.
pub(super) fn search(
    task: Task,
    metric: Metric,
    tolerance: f64,
    cutoff: f64,
    content: Content,
) -> Result<Searching<Distance>> {
    let (viewport, cover) = match task.viewport.system.shape().proven {
        true => (task.viewport.clone(), near_pieces(&task, cutoff)?),
        false => task.sampled(),
    };
    Ok(of_pieces(task.target, viewport, cover, metric, [tolerance, cutoff], content))
}

/// As [`search`], among the pieces of `cover`.
pub(crate) fn of_pieces(
    target: Target,
    viewport: Viewport,
    cover: Cover,
    metric: Metric,
    [tolerance, cutoff]: [f64; 2],
    content: Content,
) -> Searching<Distance> {
    let (unit, shape, space) =
        (1.0 / f64::from(target.supersample), viewport.system.shape(), viewport.system.space());
    let table = shape.proven.then(|| {
        subtrees((&shape.local, space), shape.polytopes(space), None, |subtree, table| {
            table.push(&subtree.map, subtree.state, &[[0.0; 4]])
        })
    });
    let progress = match (shape.proven, cover.thinned) {
        (true, false) => Progress { error: Some(tolerance * unit), ..Progress::default() },
        (proven, _) => Progress {
            notes: vec![if proven { THINNED } else { SAMPLED }.into()],
            ..Progress::default()
        },
    };
    let (to_world, binary) = (target.projection.rotation.transpose(), content == Content::Coverage);
    let crowded = shape.proven
        && space == 2
        && !target.repeatable
        && Crowding::of(&viewport.graph) >= Distance::PRICES.dear_from;
    let starts =
        crowded.then(|| NearestSample::new(&viewport, cover.clone(), target.effort.seed)).flatten();
    // A part of the tolerance is kept for the rounding of f32.
    let search = Distance {
        viewport,
        metric,
        to_world,
        tolerance: 0.94 * tolerance,
        cutoff,
        binary,
        table,
        starts,
    };
    Searching::new(target, search, cover.pieces, content, progress).with_unit(unit)
}

/// Pieces that f32 can place, and that hold the nearest point of every pixel.
fn near_pieces(task: &Task, cutoff: f64) -> Result<Cover> {
    let (attractor, projection) = (&task.attractor, &task.target.projection);
    let whole = Cover::whole(&task.viewport, projection);
    if projection.depth <= SHALLOW && whole.pieces[0].size <= LARGEST
        || attractor.system.space() == 3
    {
        return Ok(whole);
    }
    let log_scale = real::log2(&projection.scale);
    let radius = (projection.log_radius() + log_scale).exp2();
    let nearest = (cutoff >= radius)
        .then(|| attractor.nearest_piece(projection, &projection.center))
        .transpose()?;
    let log_apart =
        nearest.as_ref().map_or(f64::NEG_INFINITY, |nearest| nearest.log_distance + log_scale);
    if log_apart > 100.0 {
        return Ok(Cover {
            pieces: Vec::new(),
            thinned: nearest.is_some_and(|nearest| !nearest.proven),
        });
    }
    let margin = if cutoff < radius { cutoff } else { margin_for(log_apart.exp2(), projection) };
    let (viewport, log_radius) =
        (&task.viewport.grown(margin), (radius + margin).log2() - log_scale);
    let roots =
        Roots { attractor, projection, viewport, log_radius }.of_set(task.target.effort.seed)?;
    Ok(placeable(roots, &task.viewport, margin))
}

/// How far outside the picture a nearest point may lie, if that of its middle is `apart` pixels away.
/// Other metrics may find theirs up to √2 times farther away.
pub(crate) fn margin_for(apart: f64, projection: &Projection) -> f64 {
    1.42 * (apart + f64::from(projection.size[0]).hypot(projection.size[1].into()) / 2.0)
}

/// The parts of `cover` within `margin` of the tile, small enough for f32.
pub(crate) fn placeable(mut cover: Cover, viewport: &Viewport, margin: f64) -> Cover {
    let (viewport, size, mut exact) =
        (viewport.grown(margin), LARGEST.max(margin / 8.0), cover.clone());
    exact.approach(&viewport, size, 2048, 0);
    if !exact.thinned {
        return exact;
    }
    // With no bound left to keep, a short list is as good as a long one.
    cover.approach(&viewport, size, 192, 0);
    Cover { thinned: true, ..cover }
}

shader! {
    struct DistanceShader("field/distance") {
        geometry: Shader,
        metric: Metric,
        /// Whether there are several states, each with its own hull.
        controlled: bool,
        /// Whether the tree is that of a fixed sample.
        sampled: bool,
        /// Whether each pixel has a point of the attractor to start from.
        seeded: bool,
        relaxed: bool,
    }
}

impl Distance {
    /// From `point` to a point of the view's plane.
    fn between(&self, point: DVec3, from: DVec2) -> f64 {
        self.metric.length_in_space(self.to_world * (point - from.extend(0.0)))
    }

    /// The gauge of `v`, along the view's axes as that is.
    fn gauge(&self, v: DVec3) -> DVec3 {
        self.to_world.transpose() * self.metric.gauge(self.to_world * v)
    }

    /// The corner of `piece` that lies farthest along `gauge`, and a value that the piece's dot products with it never pass.
    fn extreme(&self, piece: &Piece, gauge: DVec3) -> (DVec3, f64) {
        let (pulled, system) = (piece.map.matrix3.transpose() * gauge, &self.viewport.system);
        let (corner, reach) = match system.space() {
            2 => {
                let (corner, reach) = self.hull(piece).extreme(pulled.truncate());
                (corner.extend(0.0), reach)
            }
            _ => system.shape().polytopes(3)[piece.state].extreme(pulled),
        };
        (piece.map.transform_point3(corner), gauge.dot(piece.map.translation) + reach)
    }

    fn hull(&self, piece: &Piece) -> &Hull {
        match self.table {
            Some(_) => &self.viewport.system.shape().hulls()[piece.state],
            None => &Hull::DISK,
        }
    }

    /// As `visit` in the shader.
    fn bound(&self, piece: &Piece, from: DVec2) -> DistanceBounds {
        let (map, apart) = (plane(&piece.map), from.extend(0.0) - piece.map.translation);
        let gauge = self.gauge(match self.viewport.system.space() {
            2 => facing(&map.matrix2, apart.truncate()).extend(0.0),
            _ => apart,
        });
        let (point, behind) = self.extreme(piece, gauge);
        DistanceBounds { point, reached: self.between(point, from), gauge, behind }
    }

    /// A point of `piece` near `from`, by always taking the most promising part. Where slow maps
    /// overlap, the shader's fixed order finds one too late.
    fn greedy_descent(&self, piece: &Piece, area: &Area) -> DVec3 {
        let from = area.middle();
        let (mut piece, mut best) = (*piece, self.bound(piece, from));
        for step in 0..100_000 / self.viewport.edges(&piece).len().max(1) {
            area.count(usize::from(step % 3 == 0));
            let parts =
                self.viewport.edges(&piece).iter().map(|edge| self.viewport.child(&piece, edge));
            let rank = |part: Piece| {
                let seen = self.bound(&part, from);
                let least = (seen.gauge.truncate().dot(from) - seen.behind).max(0.0);
                Ranked(least + 1e-3 * part.map.translation.truncate().distance(from), (part, seen))
            };
            let Some(Ranked(_, (part, seen))) =
                parts.map(rank).min().filter(|_| piece.size > self.tolerance / 8.0)
            else {
                break;
            };
            (piece, best) = (part, if seen.reached < best.reached { seen } else { best });
        }
        best.point
    }

    /// No point of `piece` is nearer to `from` than this, by the side of its hull that faces it.
    fn least(&self, piece: &Piece, from: DVec2) -> f64 {
        let beyond = |direction: DVec3| {
            let gauge = self.gauge(direction);
            gauge.truncate().dot(from) - self.extreme(piece, gauge).1
        };
        if self.viewport.system.space() == 3 {
            // Gilbert's iteration towards the hull's nearest point.
            let (from, mut nearest) = (from.extend(0.0), self.bound(piece, from).point);
            let step = |_| {
                let along = self.extreme(piece, from - nearest).0 - nearest;
                nearest += along
                    * ((from - nearest).dot(along) / along.length_squared().max(1e-300))
                        .clamp(0.0, 1.0);
                beyond(from - nearest)
            };
            return (0..8).map(step).fold(0.0, f64::max);
        }
        let (map, hull) = (plane(&piece.map), self.hull(piece));
        let corners = hull.corners.map(|corner| map.transform_point2(corner) - from);
        let sides = (0..corners.len()).map(|at| {
            let (start, along) = (corners[at], corners[(at + 1) % corners.len()] - corners[at]);
            let share = (-start.dot(along) / along.length_squared().max(1e-300)).clamp(0.0, 1.0);
            (-start - along * share, along.perp())
        });
        let directions =
            sides.flat_map(|(away, normal)| [away, normal * normal.dot(away).signum()]);
        directions.map(|direction| beyond(direction.extend(0.0))).fold(0.0, f64::max)
    }

    /// A piece of no size at the nearest point to `from`, if that is within the cutoff; or nothing,
    /// if that takes too long. It opens the piece that may be nearest, and dives into some.
    fn solve_pixel(&self, list: &[Piece], area: &Area) -> Option<Option<Piece>> {
        let from = area.middle();
        let rank = |piece: Piece| Ranked(-self.least(&piece, from), piece);
        let mut open: BinaryHeap<_> = list.iter().copied().map(rank).collect();
        let (mut reached, mut nearest) = (self.cutoff, None);
        let (mut steps, mut opened) = (0, 0);
        while let Some(Ranked(least, piece)) = open.pop()
            && -least < reached - self.tolerance
        {
            let point = if opened % 64 == 0 {
                self.greedy_descent(&piece, area)
            } else {
                self.bound(&piece, from).point
            };
            if self.between(point, from) < reached {
                let map = DAffine3::from_mat3_translation(DMat3::ZERO, point);
                (reached, nearest) =
                    (self.between(point, from), Some(Piece { map, size: 0.0, ..piece }));
            }
            let edges = self.viewport.edges(&piece);
            open.extend(edges.iter().map(|edge| rank(self.viewport.child(&piece, edge))));
            (steps, opened) = (steps + edges.len(), opened + 1);
            area.count(8 * edges.len());
            if 8 * steps > area.host_steps {
                return None;
            }
        }
        Some(nearest)
    }
}

impl Search for Distance {
    type List = Vec<Piece>;

    const PRICES: Prices = Prices { step: 5, film: [500_000_000, 3000], dear_from: Crowding::Slow };

    fn graph(&self) -> &Graph {
        &self.viewport.graph
    }

    fn shader(&self, relaxed: bool) -> Shader {
        let sampled = self.table.is_none();
        let controlled = !sampled && self.viewport.graph.states.len() > 1;
        DistanceShader {
            geometry: geometry(self.viewport.system.space()),
            metric: self.metric,
            controlled,
            sampled,
            seeded: self.starts.is_some(),
            relaxed,
        }
        .build()
    }

    fn settings(&self) -> [[f32; 4]; 2] {
        [
            floats([
                self.tolerance,
                self.cutoff,
                if self.binary { 0.9999 * self.cutoff } else { self.tolerance },
                f64::from(self.binary),
            ]),
            [0.0; 4],
        ]
    }

    fn narrow(&self, list: &Vec<Piece>, area: &Area) -> Vec<Piece> {
        let (middle, corners) = (area.middle(), area.corners());
        if area.is_left_to_host()
            && self.table.is_some()
            && let Some(nearest) = self.solve_pixel(list, area)
        {
            return Vec::from_iter(nearest);
        }
        let small = (area.radius() * 1.5).max(self.tolerance / 4.0);
        let mut pieces: Vec<(Piece, DistanceBounds)> =
            list.iter().map(|piece| (*piece, self.bound(piece, middle))).collect();
        for _ in 0..4096 {
            let Some(best) =
                pieces.iter().map(|seen| seen.1).min_by(|a, b| a.reached.total_cmp(&b.reached))
            else {
                break;
            };
            let limits = corners.map(|corner| {
                self.between(best.point, corner).min(self.cutoff) * (1.0 + 1e-12) + 1e-9
            });
            pieces.retain(|(_, seen)| {
                corners
                    .iter()
                    .zip(limits)
                    .any(|(&p, limit)| seen.gauge.truncate().dot(p) - seen.behind <= limit)
            });
            let largest = pieces.iter().map(|seen| seen.0.size).fold(0.0, f64::max);
            let mut room = area.room().min(LONGEST_LIST).saturating_sub(pieces.len());
            let mut parts = Vec::new();
            pieces.retain(|(piece, seen)| {
                let doubt = best.reached
                    - (seen.gauge.truncate().dot(middle) - seen.behind).max(0.0)
                    + area.radius();
                let coarse =
                    room > 0 && piece.size > small.max(largest / 2.0) && doubt > self.tolerance;
                // A colour index is that of a node in the list, so the list goes down to settled pieces.
                let unsettled = !self.viewport.coloring.settled(piece.color_index)
                    && (piece.size <= 4.0 * small.max(4.0) || self.viewport.coloring.is_address())
                    && piece.size > 1e-6;
                // In space nothing has made the pieces small enough for f32 before.
                let unplaced = piece.size > LARGEST.max(best.reached)
                    && self.viewport.system.space() == 3
                    && parts.len() < LONGEST_LIST;
                let split = coarse
                    || unplaced
                    || unsettled && area.is_final && parts.len() + list.len() < 2048;
                if split {
                    let children = self
                        .viewport
                        .edges(piece)
                        .iter()
                        .map(|edge| self.viewport.child(piece, edge));
                    room = room.saturating_sub(self.viewport.edges(piece).len().saturating_sub(1));
                    parts.extend(children.map(|child| (child, self.bound(&child, middle))));
                }
                !split
            });
            if parts.is_empty() {
                break;
            }
            area.count(parts.len());
            pieces.append(&mut parts);
            if area.effort > 0 {
                let mut known = HashSet::new();
                pieces.retain(|(piece, _)| {
                    known.insert(likeness(piece.state, &piece.map.to_cols_array(), COINCIDENT))
                });
            }
        }
        pieces.sort_by(|a, b| a.1.reached.total_cmp(&b.1.reached));
        pieces.into_iter().map(|seen| seen.0).collect()
    }

    fn subtrees<'a>(&self, lists: impl Iterator<Item = &'a Vec<Piece>>) -> Table {
        self.table.clone().unwrap_or_else(|| {
            let states = lists.flatten().map(|piece| piece.state).collect();
            let own = |shade| [floats([0.0, 0.0, shade, 0.0])];
            subtrees((&self.viewport.graph, 2), &[], Some(states), |subtree, table| {
                table.push(&subtree.map, subtree.state, &own(subtree.shade))
            })
        })
    }

    fn pack(&self, list: &Vec<Piece>, area: &Area, table: &mut Table) -> Vec<[f32; 4]> {
        let color_index = |piece: &Piece| {
            if self.viewport.coloring == Coloring::Off {
                0.0
            } else {
                self.viewport.coloring.value(piece.color_index)
            }
        };
        for piece in list {
            table.push(
                &DAffine3 {
                    translation: piece.map.translation - area.min.extend(0.0),
                    ..piece.map
                },
                piece.state,
                &[[0.0, 0.0, color_index(piece), 0.0]],
            );
        }
        let known = list.first().map_or([[0.0, 0.0, 0.0, 1.0], [0.0; 4]], |first| {
            let point = if area.effort > 0 {
                self.greedy_descent(first, area)
            } else {
                self.bound(first, area.middle()).point
            } - area.min.extend(0.0);
            [[point.x, point.y, color_index(first).into(), 0.0], [point.z, 0.0, 0.0, 0.0]]
        });
        let starts = self.starts.iter().flat_map(|starts| starts.within(area.min, area.max));
        known.map(floats).into_iter().chain(starts).collect()
    }

    fn length(list: &Vec<Piece>) -> usize {
        list.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_variant_is_portable() {
        for &(_, metric) in Metric::ALL {
            for (controlled, sampled, space) in
                [(false, false, 2), (true, false, 2), (false, true, 2), (true, false, 3)]
            {
                crate::field::search::check(
                    &DistanceShader {
                        geometry: geometry(space),
                        metric,
                        controlled,
                        sampled,
                        seeded: controlled && space == 2,
                        relaxed: controlled,
                    }
                    .build(),
                );
            }
        }
    }
}
