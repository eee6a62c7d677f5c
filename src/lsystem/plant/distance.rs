//! The distance to a plant's lines in the plane, by branch and bound on the host.

use std::sync::Arc;
use std::time::Duration;

use glam::DVec2;
use web_time::Instant;

use super::Plant;
use super::flat::FilmMap;
use crate::cover::Coloring;
use crate::error::Result;
use crate::film::{Content, Film, Integrator, Progress, Step, Target};
use crate::system::Metric;

/// The most lines in a leaf of the tree.
const LEAF_LINES: usize = 4;

/// A line, and its number in the order of drawing.
type Line = ([DVec2; 2], usize);

/// A bounding volume hierarchy. Node n has the parts 2n and 2n + 1, which halve its lines.
pub(super) struct Tree {
    lines: Vec<Line>,
    boxes: Vec<[DVec2; 2]>,
}

fn split(lines: &mut [Line], node: usize, boxes: &mut [[DVec2; 2]]) {
    let ends = lines.iter().flat_map(|(ends, _)| ends);
    let [low, high] = ends.fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[low, high], end| {
        [low.min(*end), high.max(*end)]
    });
    boxes[node] = [low, high];
    if lines.len() > LEAF_LINES {
        let (axis, half) = ((high - low).max_position(), lines.len() / 2);
        let middle = |([from, to], _): &Line| from[axis] + to[axis];
        lines.select_nth_unstable_by(half, |a, b| middle(a).total_cmp(&middle(b)));
        let (first, second) = lines.split_at_mut(half);
        split(first, 2 * node, boxes);
        split(second, 2 * node + 1, boxes);
    }
}

/// From `point` to the line between `ends`.
fn distance([from, to]: [DVec2; 2], point: DVec2, metric: Metric) -> f64 {
    let (along, apart) = (to - from, point - from);
    let at = |share: f64| {
        metric.length(apart - along * if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) })
    };
    // In the other metrics the distance is convex and piecewise linear, so it is least at a kink or at an end.
    let kinks = |axes: [DVec2; 2]| {
        axes.map(|axis| at(apart.dot(axis) / along.dot(axis))).into_iter().fold(f64::MAX, f64::min)
    };
    match metric {
        Metric::Euclidean => at(apart.dot(along) / along.length_squared()),
        Metric::Manhattan => kinks([DVec2::X, DVec2::Y]),
        Metric::Chebyshev => kinks([DVec2::ONE, DVec2::new(1.0, -1.0)]),
    }
}

/// The search for the line that is nearest to one point.
struct Query<'a> {
    tree: &'a Tree,
    metric: Metric,
    point: DVec2,
    tolerance: f64,
    /// The least distance so far, and the place of its line in the tree.
    reached: f64,
    nearest: usize,
}

impl Query<'_> {
    fn try_line(&mut self, at: usize) {
        let apart = distance(self.tree.lines[at].0, self.point, self.metric);
        if apart < self.reached {
            (self.reached, self.nearest) = (apart, at);
        }
    }

    fn least(&self, node: usize) -> f64 {
        let [low, high] = self.tree.boxes[node];
        self.metric.length((low - self.point).max(self.point - high).max(DVec2::ZERO))
    }

    /// `node` has the lines from `first` up to `end`.
    fn visit(&mut self, node: usize, first: usize, end: usize) {
        if end - first <= LEAF_LINES {
            return (first..end).for_each(|at| self.try_line(at));
        }
        let middle = first + (end - first) / 2;
        let mut parts = [(2 * node, first, middle), (2 * node + 1, middle, end)]
            .map(|part| (self.least(part.0), part));
        if parts[1].0 < parts[0].0 {
            parts.reverse();
        }
        for (least, (node, first, end)) in parts {
            if least < self.reached - self.tolerance {
                self.visit(node, first, end);
            }
        }
    }
}

pub(in crate::lsystem) struct LineSearch {
    target: Target,
    tree: Arc<Tree>,
    color_indices: Vec<f32>,
    metric: Metric,
    /// The tolerance and the largest distance that is told apart, in film pixels.
    reach: [f64; 2],
    pixels: Vec<[f32; 2]>,
    film: Film,
    progress: Progress,
}

impl LineSearch {
    pub fn new(
        plant: &Plant,
        target: Target,
        (coloring, content): (Coloring, Content),
        metric: Metric,
        reach: [f64; 2],
    ) -> Self {
        let tree = plant.tree.get_or((), |()| {
            let mut lines: Vec<Line> =
                plant.lines(Coloring::Off).map(|(ends, _)| ends).zip(0..).collect();
            let mut boxes =
                vec![[DVec2::ZERO; 2]; 2 * lines.len().div_ceil(LEAF_LINES).next_power_of_two()];
            split(&mut lines, 1, &mut boxes);
            Arc::new(Tree { lines, boxes })
        });
        let film =
            Film { unit: 1.0 / f64::from(target.supersample), ..Film::new(&target, content) };
        let progress = Progress { error: Some(reach[0] * film.unit), ..Progress::default() };
        let color_indices = plant.lines(coloring).map(|(_, index)| index).collect();
        Self { target, tree, color_indices, metric, reach, pixels: Vec::new(), film, progress }
    }

    /// Each pixel starts from the line of the one before.
    fn add_row(&mut self) {
        let (map, width) = (FilmMap::new(&self.target), self.target.tile.size[0] as usize);
        let ([tolerance, cutoff], row) =
            (self.reach.map(|pixels| pixels / map.scale), self.pixels.len() / width);
        let mut query = Query {
            tree: &self.tree,
            metric: self.metric,
            point: DVec2::ZERO,
            tolerance: 0.94 * tolerance,
            reached: 0.0,
            nearest: 0,
        };
        for column in 0..width {
            (query.point, query.reached) =
                (map.to_world(DVec2::new(column as f64, row as f64) + 0.5), cutoff);
            query.try_line(query.nearest);
            query.visit(1, 0, self.tree.lines.len());
            let index = self.color_indices[self.tree.lines[query.nearest].1];
            self.pixels.push([(query.reached * map.scale).min(3e38) as f32, 1.0 + index]);
        }
    }
}

impl Integrator for LineSearch {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        let (start, count) = (Instant::now(), self.target.tile.pixels() as usize);
        while !self.progress.done {
            self.add_row();
            self.progress.fraction = self.pixels.len() as f64 / count as f64;
            self.progress.done = self.pixels.len() == count;
            if self.progress.done {
                self.target
                    .gpu
                    .write_texture(&self.film.texture, bytemuck::cast_slice(&self.pixels));
                if self.target.range.is_none() {
                    let sample = self.pixels.iter().step_by(count.div_ceil(1 << 14) | 1);
                    self.film.fit_range(&sample.map(|pixel| pixel[0]).collect::<Vec<_>>());
                }
            } else if start.elapsed() > slice {
                break;
            }
        }
        Ok(Step::Ready)
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.film
    }
}
