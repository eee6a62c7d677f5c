//! The distance to the attractor, within a tolerance at every pixel (HPS §3, Hepting ch. 3).
//!
//! Where the paper bounds a piece by a disk, this uses its hull, and drops a piece for a whole
//! tile once some point of the attractor is nearer to each of the tile's corners.

use std::collections::{BinaryHeap, HashSet};

use glam::{DAffine2, DAffine3, DMat2, DVec2};

use super::Task;
use super::search::{Area, LONGEST_LIST, Prices, Search, Searching, Table, floats, subtrees};
use crate::cover::{COINCIDENT, Coloring, Cover, Piece, Roots, SHALLOW, Viewport, likeness};
use crate::error::Result;
use crate::film::{Content, Progress};
use crate::gpu::Shader;
use crate::gpu::shader::shader;
use crate::system::hull::{Hull, facing};
use crate::system::linear::plane;
use crate::system::{Metric, Ranked, real};

const DEFAULT_TOLERANCE: f64 = 0.25;
/// The least tolerance that f32 can keep.
const FINEST: f64 = 0.001;
/// The largest radius in pixels of a piece that is placed in f32.
const LARGEST: f64 = 16_384.0;

pub(super) const SAMPLED: &str = "the system has no proven bound, so a fixed sample stands for the attractor, and no error bound holds";
const THINNED: &str =
    "the cover was thinned, so the distance may be too large in places: no error bound holds";

pub(crate) struct Distance {
    viewport: Viewport,
    metric: Metric,
    /// From the view's axes to the world's.
    to_world: DMat2,
    /// In film pixels, as `cutoff` is.
    tolerance: f64,
    /// No larger distance is told apart.
    cutoff: f64,
    /// Whether only to tell if the distance is below the cutoff.
    binary: bool,
    /// The subtrees of a system; a sample's depend on the lists.
    table: Option<Table>,
}

/// What one piece tells about the distance from one point.
#[derive(Clone, Copy)]
struct DistanceBounds {
    /// A point of the piece, and how far it is.
    point: DVec2,
    reached: f64,
    /// No point p is nearer to the piece than `gauge · p − behind`.
    gauge: DVec2,
    behind: f64,
}

pub(crate) fn start(task: Task, metric: Metric) -> Result<Searching<Distance>> {
    let pixels = task.target.effort.tolerance.unwrap_or(DEFAULT_TOLERANCE).max(FINEST);
    let tolerance = pixels * f64::from(task.target.supersample);
    search(task, metric, tolerance, f64::INFINITY, Content::Distance)
}

/// Starts on the distance near the attractor, to draw that over another field. If it is `colored`,
/// it goes on everywhere, to give each pixel the colour index of its nearest point.
pub(crate) fn overlay(mut task: Task, colored: bool) -> Result<Searching<Distance>> {
    let supersample = f64::from(task.target.supersample);
    task.viewport.coloring = if colored { task.viewport.coloring } else { Coloring::Off };
    let cutoff =
        if task.viewport.coloring == Coloring::Off { 1.5 * supersample } else { f64::INFINITY };
    search(task, Metric::Euclidean, 0.3 * supersample, cutoff, Content::Overlay)
}

/// Starts on the distance in the picture's pixels, to `tolerance` and up to `cutoff` film pixels.
pub(super) fn search(
    task: Task,
    metric: Metric,
    tolerance: f64,
    cutoff: f64,
    content: Content,
) -> Result<Searching<Distance>> {
    let unit = 1.0 / f64::from(task.target.supersample);
    let mut progress = Progress { error: Some(tolerance * unit), ..Progress::default() };
    let shape = task.viewport.system.shape();
    let (viewport, cover, table) = if shape.proven {
        let table = subtrees(&shape.local, shape.hulls(), None, |subtree, table| {
            table.push(&subtree.map, subtree.state, &[[0.0; 4]])
        });
        (task.viewport.clone(), near_pieces(&task, cutoff)?, Some(table))
    } else {
        progress = Progress { notes: vec![SAMPLED.into()], ..Progress::default() };
        let (viewport, cover) = task.sampled();
        (viewport, cover, None)
    };
    if cover.thinned {
        progress = Progress { notes: vec![THINNED.into()], ..Progress::default() };
    }
    let to_world = plane(&DAffine3::from_mat3(task.target.projection.rotation)).matrix2.transpose();
    // A part of the tolerance is kept for the rounding of f32.
    let search = Distance {
        viewport,
        metric,
        to_world,
        tolerance: 0.94 * tolerance,
        cutoff,
        binary: content == Content::Coverage,
        table,
    };
    Ok(Searching::new(task, search, cover.pieces, content, progress).with_unit(unit))
}

/// Pieces that f32 can place, and that hold the nearest point of every pixel.
fn near_pieces(task: &Task, cutoff: f64) -> Result<Cover> {
    let (attractor, projection) = (&task.attractor, &task.target.projection);
    let whole = Cover::whole(&task.viewport, projection);
    if projection.depth <= SHALLOW && whole.pieces[0].size <= LARGEST {
        return Ok(whole);
    }
    // Other metrics may find their nearest point up to √2 times farther away.
    let log_scale = real::log2(&projection.scale);
    let radius = (projection.log_radius() + log_scale).exp2();
    let log_apart = if cutoff < radius {
        f64::NEG_INFINITY
    } else {
        attractor.nearest_piece(projection, &projection.center)?.log_distance + log_scale
    };
    if log_apart > 100.0 {
        return Ok(Cover { pieces: Vec::new(), thinned: false });
    }
    let margin = (1.42 * (log_apart.exp2() + radius)).min(if cutoff < radius {
        cutoff
    } else {
        f64::INFINITY
    });
    let viewport = Viewport {
        min: task.viewport.min - margin,
        max: task.viewport.max + margin,
        ..task.viewport.clone()
    };
    let log_radius = (radius + margin).log2() - log_scale;
    let mut cover = Roots { attractor, projection, viewport: &viewport, log_radius }
        .of_set(task.target.effort.seed)?;
    let size = LARGEST.max(margin / 8.0);
    let mut exact = cover.clone();
    exact.approach(&viewport, size, 2048, 0);
    if !exact.thinned {
        return Ok(exact);
    }
    // With no bound left to keep, a short list is as good as a long one.
    cover.approach(&viewport, size, 192, 0);
    Ok(Cover { thinned: true, ..cover })
}

shader! {
    struct DistanceShader("field/distance") {
        metric: Metric,
        /// Whether there are several states, each with its own hull.
        controlled: bool,
        /// Whether the tree is that of a fixed sample.
        sampled: bool,
        relaxed: bool,
    }
}

impl Distance {
    fn length(&self, v: DVec2) -> f64 {
        self.metric.length(self.to_world * v)
    }

    fn hull(&self, piece: &Piece) -> &Hull {
        match self.table {
            Some(_) => &self.viewport.system.shape().hulls()[piece.state],
            None => &Hull::DISK,
        }
    }

    /// As `visit` in the shader.
    fn bound(&self, piece: &Piece, from: DVec2) -> DistanceBounds {
        let (map, hull) = (plane(&piece.map), self.hull(piece));
        let gauge = self.to_world * facing(&map.matrix2, from - map.translation);
        let gauge = self.to_world.transpose() * self.metric.gauge(gauge);
        let (corner, reach) = hull.extreme(map.matrix2.transpose() * gauge);
        let point = map.transform_point2(corner);
        DistanceBounds {
            point,
            reached: self.length(point - from),
            gauge,
            behind: gauge.dot(map.translation) + reach,
        }
    }

    /// A point of `piece` near `from`, by always taking the most promising part. Where slow maps
    /// overlap, the shader's fixed order finds one too late.
    fn greedy_descent(&self, piece: &Piece, from: DVec2) -> DVec2 {
        let (mut piece, mut best) = (*piece, self.bound(piece, from));
        for _ in 0..100_000 / self.viewport.edges(&piece).len().max(1) {
            let parts =
                self.viewport.edges(&piece).iter().map(|edge| self.viewport.child(&piece, edge));
            let rank = |part: Piece| {
                let seen = self.bound(&part, from);
                let least = (seen.gauge.dot(from) - seen.behind).max(0.0);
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
        let (map, hull) = (plane(&piece.map), self.hull(piece));
        let corners = hull.corners.map(|corner| map.transform_point2(corner) - from);
        let sides = (0..corners.len()).map(|at| {
            let (start, along) = (corners[at], corners[(at + 1) % corners.len()] - corners[at]);
            let share = (-start.dot(along) / along.length_squared().max(1e-300)).clamp(0.0, 1.0);
            (-start - along * share, along.perp())
        });
        let directions =
            sides.flat_map(|(away, normal)| [away, normal * normal.dot(away).signum()]);
        let beyond = |direction: DVec2| {
            let unit = self.metric.gauge(self.to_world * direction);
            let gauge = self.to_world.transpose() * unit;
            gauge.dot(from - map.translation) - hull.extreme(map.matrix2.transpose() * gauge).1
        };
        directions.map(beyond).fold(0.0, f64::max)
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
                self.greedy_descent(&piece, from)
            } else {
                self.bound(&piece, from).point
            };
            if self.length(point - from) < reached {
                let map = DAffine3::from_mat3_translation(glam::DMat3::ZERO, point.extend(0.0));
                (reached, nearest) =
                    (self.length(point - from), Some(Piece { map, size: 0.0, ..piece }));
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

    const PRICES: Prices = Prices { step: 5, film: [500_000_000, 3000] };

    fn shader(&self, relaxed: bool) -> Shader {
        let sampled = self.table.is_none();
        let controlled = !sampled && self.viewport.graph.states.len() > 1;
        DistanceShader { metric: self.metric, controlled, sampled, relaxed }.build()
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
                self.length(best.point - corner).min(self.cutoff) * (1.0 + 1e-12) + 1e-9
            });
            pieces.retain(|(_, seen)| {
                corners
                    .iter()
                    .zip(limits)
                    .any(|(&p, limit)| seen.gauge.dot(p) - seen.behind <= limit)
            });
            let largest = pieces.iter().map(|seen| seen.0.size).fold(0.0, f64::max);
            let mut room = area.room().min(LONGEST_LIST).saturating_sub(pieces.len());
            let mut parts = Vec::new();
            pieces.retain(|(piece, seen)| {
                let doubt =
                    best.reached - (seen.gauge.dot(middle) - seen.behind).max(0.0) + area.radius();
                let coarse =
                    room > 0 && piece.size > small.max(largest / 2.0) && doubt > self.tolerance;
                // A colour index is that of a node in the list, so the list goes down to settled pieces.
                let unsettled = !self.viewport.coloring.settled(piece.color_index)
                    && (piece.size <= 4.0 * small.max(4.0) || self.viewport.coloring.is_address())
                    && piece.size > 1e-6;
                let split = coarse || unsettled && area.is_final && parts.len() + list.len() < 2048;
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
            subtrees(&self.viewport.graph, &[], Some(states), |subtree, table| {
                table.push(&subtree.map, subtree.state, &own(subtree.shade))
            })
        })
    }

    fn pack(&self, list: &Vec<Piece>, area: &Area, table: &mut Table) -> [[f32; 4]; 4] {
        let color_index = |piece: &Piece| {
            if self.viewport.coloring == Coloring::Off {
                0.0
            } else {
                self.viewport.coloring.value(piece.color_index)
            }
        };
        for piece in list {
            table.push(
                &(DAffine2::from_translation(-area.min) * plane(&piece.map)),
                piece.state,
                &[[0.0, 0.0, color_index(piece), 0.0]],
            );
        }
        let known = list.first().map_or([0.0, 0.0, 0.0, 1.0], |first| {
            let point = if area.effort > 0 {
                self.greedy_descent(first, area.middle())
            } else {
                self.bound(first, area.middle()).point
            } - area.min;
            [point.x, point.y, color_index(first).into(), 0.0]
        });
        [floats(known), [0.0; 4], [0.0; 4], [0.0; 4]]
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
            for (controlled, sampled) in [(false, false), (true, false), (false, true)] {
                crate::field::search::check(
                    &DistanceShader { metric, controlled, sampled, relaxed: controlled }.build(),
                );
            }
        }
    }
}
