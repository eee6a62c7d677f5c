//! Escape time: how long the inverse maps can keep a point inside a circle (HPS §4, Hepting ch. 4).
//!
//! The papers build the whole tree of preimages, whose size grows as a power of the radius. Here a
//! branch is cut once it cannot win: a point at distance d from the attractor's hull is at least
//! d / rⁿ from it after n more steps, for maps of ratio at most r.

mod circle;
mod deep;

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::Task;
use super::search::{
    Area, Crowding, Prices, Search, Searching, Table, floats, geometry, map_vectors, subtrees,
};
use crate::cover::{ColorIndex, Coloring, SHALLOW};
use crate::error::Result;
use crate::film::{Content, Progress};
use crate::gpu::Shader;
use crate::gpu::shader::{shader, shader_enum};
use crate::spec;
use crate::system::circle::{contraction_rate, inverse, state_rates};
use crate::system::linear::{norm, plane_norm};
use crate::system::polytope::Polytope;
use crate::system::{Ball, Edge, EscapeKind, Graph, Metric, ROOT, real};
pub(crate) use circle::Circle;

const DEFAULT_TOLERANCE: f64 = 0.01;
/// How deep the host nests pieces that cover only a part of a tile.
const MAX_NESTING: u32 = 24;

const THINNED: &str = "some preimages were left out at this depth, so the time may be too short in places: no error bound holds";

/// Everything is in the circle's units: about its centre, with its radius as 1.
pub(crate) struct Escape {
    circle: Circle,
    graph: Graph,
    /// For each map its inverse, and log₂ of its ratio.
    inverses: Vec<(Option<DAffine3>, f64)>,
    space: usize,
    hulls: Vec<Polytope>,
    kind: EscapeKind,
    metric: Metric,
    tolerance: f64,
    /// The time is cut off here; infinite if it is not.
    depth: f64,
    /// Whether the attractors are known to lie in `hulls`. Otherwise only `depth` ends the tree.
    bounded: bool,
    /// No pixel that is a pixel away from the attractor has a longer time.
    longest: f64,
    coloring: Coloring,
    /// log₂ of the pixels in a unit at which an address starts to count for the colour index.
    log_view: f64,
    /// How far the attractors reach from the centre, and how far the centre is from their hulls.
    /// The latter is negative inside them: a point outside is then that much farther from the centre.
    reach: f64,
    aside: f64,
    /// No composition of n maps below a state has a ratio above `factor` times its rate to the n.
    factor: f64,
    rates: Vec<f64>,
    table: Table,
}

/// A composition of inverse maps.
#[derive(Clone, Copy)]
struct Node {
    /// From view coordinates to the preimage; `None` past a singular map.
    own: Option<DAffine3>,
    parent: DAffine3,
    state: usize,
    steps: u32,
    weight: f64,
    /// log₂ of at most how many pixels are one unit of the preimage.
    log_size: f64,
    color_index: ColorIndex,
}

#[derive(Clone)]
struct Branch {
    node: Node,
    /// Its parts, if the host has opened it. They count only where it is inside the circle.
    parts: Option<Vec<Branch>>,
}

#[derive(Clone)]
pub(crate) struct List {
    branches: Vec<Branch>,
    /// A time that every pixel reaches; for the weighted time, the sum that they all share.
    floor: f64,
    color_index: ColorIndex,
    /// The error that the weighted time may still make.
    error_budget: f64,
}

impl Node {
    fn root(state: usize) -> Self {
        Self {
            own: None,
            parent: DAffine3::ZERO,
            state,
            steps: 0,
            weight: 1.0,
            log_size: 0.0,
            color_index: ColorIndex::default(),
        }
    }
}

impl List {
    fn new(error_budget: f64) -> Self {
        Self { branches: Vec::new(), floor: 0.0, color_index: ColorIndex::default(), error_budget }
    }

    /// Records that every pixel stays for the `share` of `node`'s last step.
    fn stay(&mut self, escape: &Escape, node: &Node, share: f64) {
        let time =
            f64::from(node.steps) - 1.0 + share + f64::from(escape.kind == EscapeKind::Discrete);
        if escape.weighted() {
            self.floor += node.weight * share * f64::from(node.steps.min(1));
        } else if time > self.floor {
            (self.floor, self.color_index) = (time, node.color_index);
        }
    }

    /// Records that every pixel may leave in `node`'s last step, after at least `share` of it.
    fn leave(&mut self, escape: &Escape, node: &Node, share: f64) {
        if node.steps > 0 {
            self.stay(escape, node, if escape.kind == EscapeKind::Discrete { 0.0 } else { share });
        }
    }
}

/// The share of a step from the length `before` to `after` that lies inside the circle.
fn share_inside(before: f64, after: Option<f64>) -> f64 {
    let start = before.clamp(1e-300, 1.0).ln();
    after.map_or(0.0, |after| start / (start - after.max(1.0).ln()).min(-1e-300))
}

pub(crate) fn start(task: Task, settings: &spec::field::Escape) -> Result<Searching<Escape>> {
    let (system, shape) = (&task.viewport.system, task.viewport.system.shape());
    let circle = Circle::new(&task.attractor, settings, &task.target.projection, &task.cache)?;
    let (disk, space) = (Ball { center: circle.center, radius: circle.radius }, system.space());
    let hull = |(hull, ball): (&Polytope, &Ball)| Polytope {
        corners: hull
            .corners
            .map(|corner| (corner * ball.radius + ball.center - circle.center) / circle.radius),
        slack: hull.slack * ball.radius / circle.radius,
    };
    let bounded = circle.traps;
    let (hulls, (factor, rate)): (Vec<Polytope>, _) = match bounded {
        true => (
            shape.polytopes(space).iter().zip(&shape.balls).map(hull).collect(),
            task.cache.contraction_rate.get_or((), |()| contraction_rate(&system.graph)),
        ),
        false => (Vec::new(), (1.0, 0.5)),
    };
    let (depth, mut notes) = circle.depth(settings, system);
    let depth = depth.map_or(f64::INFINITY, f64::from);
    let tolerance = task.target.effort.tolerance.unwrap_or(DEFAULT_TOLERANCE);
    let log_scale = real::log2(&task.target.projection.scale) + circle.radius.log2();
    let graph = system.graph.in_unit_balls(&vec![disk; shape.balls.len()]);
    let mut inverses = vec![(None, 0.0); system.definition.maps.len()];
    graph.edges().for_each(|edge| {
        inverses[edge.index] = (inverse(&edge.map, space), norm(&edge.map.matrix3).log2())
    });
    let mut table = subtrees((&graph, space), &hulls, None, |subtree, table| {
        let (own, parent) = (
            inverse(&subtree.map, space),
            inverse(&subtree.parent, space).unwrap_or(DAffine3::ZERO),
        );
        let log_size = norm(&subtree.map.matrix3).log2();
        push(
            table,
            &Node {
                own,
                parent,
                steps: subtree.steps,
                weight: subtree.mass,
                log_size,
                ..Node::root(subtree.state)
            },
            DVec2::ZERO,
            0.0,
        )
    });
    let rates = state_rates(&graph, rate);
    table.label_states(rates.iter().map(|rate| -rate.log2()));
    let reach = hulls
        .iter()
        .flat_map(|hull| hull.corners.map(|c| c.length() + hull.slack))
        .fold(0.0, f64::max);
    let widest = (settings.metric.outer_radius(space) + reach) * factor;
    let escape = Escape {
        depth,
        bounded,
        longest: if bounded { (widest.log2() + log_scale) / -rate.log2() + 1.0 } else { depth },
        kind: settings.kind,
        metric: settings.metric,
        // A part of the tolerance is kept for the rounding of f32.
        tolerance: 0.8 * tolerance,
        coloring: task.viewport.coloring,
        log_view: log_scale - task.target.projection.depth.max(0.0),
        reach,
        aside: hulls
            .iter()
            .map(|hull| hull.signed_distance(DVec3::ZERO, space))
            .fold(-1.0, f64::max),
        inverses,
        space,
        circle,
        graph,
        hulls,
        factor,
        rates,
        table,
    };
    let (list, thinned) = if task.target.projection.depth > SHALLOW && bounded {
        escape.deep_list(&task)?
    } else {
        let to_world = task.target.projection.rotation.transpose();
        let offset =
            (real::rounded(&task.target.projection.center) - circle.center) / circle.radius;
        let own = Some(DAffine3::from_mat3_translation(to_world * (-log_scale).exp2(), offset));
        let root =
            Branch { node: Node { own, log_size: log_scale, ..Node::root(ROOT) }, parts: None };
        (List { branches: vec![root], ..List::new(escape.tolerance) }, false)
    };
    notes.extend(thinned.then(|| THINNED.into()));
    let progress =
        Progress { error: (!thinned).then_some(tolerance), notes, ..Progress::default() };
    Ok(Searching::new(task.target, escape, list, Content::Time, progress))
}

/// Appends `node` as `field/escape.wgsl` reads it, for points relative to `corner`.
fn push(table: &mut Table, node: &Node, corner: DVec2, color_index: f32) -> usize {
    let shift = DAffine3::from_translation(corner.extend(0.0));
    let gone = DAffine3::from_mat3_translation(DMat3::ZERO, DVec3::splat(1e15));
    let (own, parent) = (node.own.map_or(gone, |own| own * shift), node.parent * shift);
    let size = if node.own.is_some() { node.log_size.clamp(-100.0, 100.0).exp2() } else { 0.0 };
    let (first, [x, y], more) = map_vectors(&parent, table.space);
    let facts =
        [[x, y, node.steps.into(), size], [node.weight, 0.0, color_index.into(), 0.0]].map(floats);
    table.push(&own, node.state, &[first].into_iter().chain(facts).chain(more).collect::<Vec<_>>())
}

shader_enum!(EscapeKind { Discrete = DISCRETE, Continuous = CONTINUOUS, Weighted = WEIGHTED });

shader! {
    struct EscapeShader("field/escape") {
        geometry: Shader,
        kind: EscapeKind,
        metric: Metric,
        controlled: bool,
        /// Whether the circle's centre lies within every state's hull.
        centred: bool,
        bounded: bool,
        relaxed: bool,
    }
}

impl Escape {
    fn weighted(&self) -> bool {
        self.kind == EscapeKind::Weighted
    }

    /// The Euclidean radius of the smallest disk around the circle.
    fn outer_radius(&self) -> f64 {
        self.metric.outer_radius(self.space)
    }

    fn child(&self, parent: &Node, edge: &Edge) -> Node {
        let ((inverse, log_ratio), outer) =
            (&self.inverses[edge.index], parent.own.unwrap_or(DAffine3::ZERO));
        let own = inverse.map(|inverse| inverse * outer);
        let width = |map: &DAffine3| 1.0 / plane_norm(&map.matrix3);
        let sizes = [width(&outer), own.as_ref().map_or(0.0, width)]
            .map(|width| width / self.log_view.exp2());
        Node {
            own,
            parent: outer,
            state: edge.inner,
            steps: parent.steps + 1,
            weight: parent.weight * edge.chance,
            log_size: parent.log_size + log_ratio,
            color_index: if sizes[0].is_finite() {
                self.coloring.step(parent.color_index, edge, sizes)
            } else {
                parent.color_index
            },
        }
    }

    /// No more steps than this can follow from any point between `points`.
    fn most_left(&self, state: usize, points: &[DVec3]) -> f64 {
        let Some(hull) = self.hulls.get(state) else { return f64::INFINITY };
        let mean = |points: &[DVec3]| points.iter().sum::<DVec3>() / points.len() as f64;
        let toward = (mean(points) - mean(&hull.corners)).normalize_or(DVec3::X);
        let apart = points.iter().map(|p| p.dot(toward)).fold(f64::INFINITY, f64::min)
            - hull.extreme(toward).1;
        if apart <= 0.0 {
            return f64::INFINITY;
        }
        let (edge, rate) = (self.outer_radius() + self.aside, self.rates[state]);
        let steps = ((edge * self.factor / apart).ln() / -rate.ln()).max(0.0);
        let before = edge * rate.powf(steps.fract());
        let length = |apart: f64| (apart - self.aside) / self.outer_radius();
        steps.floor() + share_inside(length(before), Some(length(before / rate)))
    }

    /// The least and the greatest length of the preimages of `area`, and those of its corners.
    fn lengths(&self, map: &DAffine3, area: &Area) -> (f64, f64, [DVec3; 4]) {
        let corners = area.corners().map(|corner| map.transform_point3(corner.extend(0.0)));
        let gauge = self.metric.gauge(corners[0] + corners[2]);
        let least =
            corners.iter().map(|corner| corner.dot(gauge)).fold(f64::INFINITY, f64::min).max(0.0);
        (
            least,
            corners.iter().map(|&corner| self.metric.length_in_space(corner)).fold(0.0, f64::max),
            corners,
        )
    }

    /// No pixel of `area` gets a longer time from `node` or its parts.
    fn upper_bound(&self, node: &Node, area: &Area) -> f64 {
        let Some(own) = &node.own else {
            return f64::from(node.steps) - f64::from(self.kind != EscapeKind::Discrete);
        };
        let (least, _, corners) = self.lengths(own, area);
        let steps = f64::from(node.steps);
        match (least >= 1.0, self.kind) {
            (true, EscapeKind::Discrete) => steps,
            (true, _) => {
                steps - 1.0 + share_inside(self.lengths(&node.parent, area).0, Some(least))
            }
            (false, EscapeKind::Discrete) => {
                steps + (self.most_left(node.state, &corners) + 1e-9).floor() + 1.0
            }
            (false, _) => steps + self.most_left(node.state, &corners),
        }
    }

    /// What of `branches` matters to `area`. At `nesting` 0 their parents hold all of it.
    fn prune(
        &self,
        branches: Vec<Branch>,
        area: &Area,
        nesting: u32,
        list: &mut List,
        room: &mut usize,
    ) -> Vec<Branch> {
        let rank = |branch: Branch| (self.upper_bound(&branch.node, area), branch);
        // The most promising first, so that the floor rises early; of those that have no bound, the largest.
        let key = |(upper_bound, branch): (f64, Branch)| {
            crate::system::Ranked(
                upper_bound.min(1e9 + branch.node.log_size),
                (upper_bound, branch),
            )
        };
        let mut open: std::collections::BinaryHeap<_> =
            branches.into_iter().map(rank).map(key).collect();
        let mut kept = Vec::new();
        while let Some(crate::system::Ranked(_, (upper_bound, Branch { node, parts }))) = open.pop()
        {
            if !self.weighted()
                && upper_bound < list.floor + 1e-9
                && (node.steps > 0 || list.floor > 0.0)
                || node.own.is_none()
                || list.floor >= self.depth
            {
                continue;
            }
            let own = node.own.unwrap_or(DAffine3::ZERO);
            let (least, most, _) = self.lengths(&own, area);
            if nesting == 0 && most >= 1.0 && !self.weighted() {
                list.leave(
                    self,
                    &node,
                    share_inside(self.lengths(&node.parent, area).1, Some(most)),
                );
            }
            let width = 1.0 / plane_norm(&own.matrix3);
            let is_leaf = match self.bounded {
                true => node.log_size + (2.0 * self.reach).log2() < -1.0,
                false => f64::from(node.steps) >= self.depth,
            };
            // The host can drop no piece that the area touches, and the device skips those faster
            // in a subtree than in a list. So it is their attractor's size that counts, not their circle's.
            let touched = upper_bound.is_infinite() && area.effort == 0;
            let extent = if touched && self.bounded { width * self.reach.min(1.0) } else { width };
            let coarse = extent > area.radius() || area.effort > 4;
            let unsettled = !self.coloring.settled(node.color_index)
                && area.is_final
                && *room + 1024 > area.room();
            let worthwhile =
                *room > 0 && coarse || unsettled || width > 4096.0 * area.radius().max(1.0);
            let opened = parts.or_else(|| {
                let edges = &self.graph.states[node.state].edges;
                (least < 1.0 && worthwhile && !is_leaf && nesting < MAX_NESTING).then(|| {
                    *room = room.saturating_sub(edges.len());
                    area.count(2 * edges.len());
                    edges
                        .iter()
                        .map(|edge| Branch { node: self.child(&node, edge), parts: None })
                        .collect()
                })
            });
            match opened {
                Some(parts) if least < 1.0 && most < 1.0 && nesting == 0 => {
                    list.stay(self, &node, 1.0);
                    open.extend(parts.into_iter().map(rank).map(key));
                }
                Some(parts) if least < 1.0 => {
                    let parts = self.prune(parts, area, nesting + 1, list, room);
                    kept.push((upper_bound, Branch { node, parts: Some(parts) }));
                }
                _ => kept.push((upper_bound, Branch { node, parts: None })),
            }
        }
        kept.retain(|(upper_bound, _)| self.weighted() || *upper_bound >= list.floor - 1e-9);
        kept.into_iter().map(|(_, branch)| branch).collect()
    }

    fn write(&self, branches: &[Branch], area: &Area, table: &mut Table) {
        for Branch { node, parts } in branches {
            let at = push(table, node, area.min, self.coloring.value(node.color_index));
            if let Some(parts) = parts {
                self.write(parts, area, table);
                table.close(at);
            }
        }
    }
}

fn count(branches: &[Branch]) -> usize {
    branches.iter().map(|branch| 1 + branch.parts.as_deref().map_or(0, count)).sum()
}

impl Search for Escape {
    type List = List;

    const PRICES: Prices = Prices { step: 9, film: [500_000_000, 4000], dear_from: Crowding::Slow };

    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn shader(&self, relaxed: bool) -> Shader {
        let (controlled, centred) = (self.hulls.len() > 1, self.aside <= 0.0);
        EscapeShader {
            geometry: geometry(self.space),
            kind: self.kind,
            metric: self.metric,
            controlled,
            centred,
            bounded: self.bounded,
            relaxed,
        }
        .build()
    }

    fn settings(&self) -> [[f32; 4]; 2] {
        [
            [self.tolerance, self.reach, self.aside, self.depth],
            [self.outer_radius(), self.factor.log2(), self.longest, 0.0],
        ]
        .map(floats)
    }

    fn narrow(&self, outer: &List, area: &Area) -> List {
        let mut list = List { branches: Vec::new(), ..*outer };
        let room = if area.effort == 0 { 3 * area.room() / 2 } else { 3 * area.room() };
        let mut room = room.saturating_sub(count(&outer.branches) / 2);
        list.branches = self.prune(outer.branches.clone(), area, 0, &mut list, &mut room);
        list
    }

    fn subtrees<'a>(&self, _: impl Iterator<Item = &'a List>) -> Table {
        self.table.clone()
    }

    fn pack(&self, list: &List, area: &Area, table: &mut Table) -> Vec<[f32; 4]> {
        self.write(&list.branches, area, table);
        vec![floats([
            list.floor,
            list.error_budget,
            self.coloring.value(list.color_index).into(),
            0.0,
        ])]
    }

    fn length(list: &List) -> usize {
        count(&list.branches)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_variant_is_portable() {
        for (&(_, kind), &(_, metric)) in EscapeKind::ALL
            .iter()
            .flat_map(|kind| Metric::ALL.iter().map(move |metric| (kind, metric)))
        {
            for flags in 0..4 {
                crate::field::search::check(
                    &EscapeShader {
                        geometry: geometry(2 + flags % 2),
                        kind,
                        metric,
                        controlled: flags & 1 == 1,
                        centred: flags > 1,
                        bounded: flags != 2,
                        relaxed: flags % 3 == 0,
                    }
                    .build(),
                );
            }
        }
    }
}
