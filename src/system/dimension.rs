//! The similarity dimension, Falconer's affinity dimension, and an estimate by counting boxes.

use glam::DVec3;

use super::bounds::Extent;
use super::graph::{Edge, Graph};
use super::linear::{determinant, norm};
use super::{Contraction, ROOT, Random, System, bisect};

/// A box dimension, and how it was found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dimension {
    /// Never above that of the space.
    pub value: f64,
    /// `similarity`, `affinity`, `box count`, `radius of gyration` or `closed form`.
    pub method: &'static str,
    /// Whether theory gives it exactly. Otherwise the first two methods give upper bounds, which
    /// almost all such systems attain.
    pub exact: bool,
}

/// A count of boxes that is so far below the bound shows that the pieces overlap in a special way.
const SPECIAL: f64 = 0.3;

/// The best that is known of `system`, for which a count of boxes gave `counted`.
pub(super) fn best(system: &System, counted: f64) -> Dimension {
    let (graph, space) = (&system.graph, system.space());
    let by_count =
        Dimension { value: counted.min(space as f64), method: "box count", exact: false };
    if !system.is_bounded() || !system.shape().proven {
        return by_count;
    }
    let similar = |edge: &Edge| {
        determinant(&edge.map.matrix3, space).abs()
            >= (1.0 - 1e-9) * norm(&edge.map.matrix3).powi(space as i32)
    };
    let (bound, method, exact) =
        match system.contraction() == Contraction::Strict && graph.edges().all(similar) {
            true => (similarity(graph), "similarity", has_open_set(system)),
            false => (affinity(graph, space), "affinity", false),
        };
    let value = bound.min(span(&system.shape().outline));
    if exact || value < counted + SPECIAL * (space - 1) as f64 {
        Dimension { value, method, exact }
    } else {
        by_count
    }
}

/// The dimension of the least point, line or plane that holds `points`.
fn span(points: &[DVec3]) -> f64 {
    let mut rest: Vec<DVec3> = points.iter().map(|point| point - points[0]).collect();
    let least = 1e-7 * Extent::of(points).size().length();
    let mut direction = || {
        let longest = rest
            .iter()
            .copied()
            .max_by(|a, b| a.length().total_cmp(&b.length()))
            .filter(|v| v.length() > least)?;
        rest.iter_mut().for_each(|v| *v = v.reject_from(longest));
        Some(())
    };
    (0..3).map_while(|_| direction()).count() as f64
}

/// Whether the inside of the attractor's hull meets the open set condition: its images do not overlap.
fn has_open_set(system: &System) -> bool {
    let (shape, space) = (system.shape(), system.space());
    let (hull, edges) = (&shape.polytopes(space)[ROOT], &shape.local.states[ROOT].edges);
    let directions = hull.directions(space);
    let reach = |edge: &Edge, u: DVec3| {
        hull.extreme(edge.map.matrix3.transpose() * u).1 + u.dot(edge.map.translation)
    };
    let parts = |a: &Edge, b: &Edge, u: DVec3| {
        let width = |edge: &Edge| reach(edge, u) + reach(edge, -u);
        let overlap = (reach(a, u) + reach(b, -u)).min(reach(b, u) + reach(a, -u));
        overlap < 1e-4 * width(a).min(width(b))
    };
    let apart = |a: &Edge, b: &Edge| {
        [a, b].iter().any(|own| {
            directions.iter().any(|&u| parts(a, b, (own.map.matrix3 * u).normalize_or_zero()))
        })
    };
    shape.balls.len() == 1
        && edges.len() <= 512
        && edges.iter().enumerate().all(|(at, a)| edges[..at].iter().all(|b| apart(a, b)))
}

/// The s at which the sum of the singular value function φˢ over all words neither grows nor shrinks
/// with their length (Falconer, 1988). A population of words is grown and resampled to find that growth.
fn affinity(graph: &Graph, space: usize) -> f64 {
    const WORDS: usize = 256;
    let steps = (400_000
        / (WORDS * graph.states.iter().map(|state| state.edges.len()).fold(1, usize::max)))
    .clamp(12, 400);
    let grows = |s: f64| {
        let mut random = Random::new(0);
        // Each word has its state, and a frame whose first axes it stretches most.
        let mut words: Vec<(usize, [DVec3; 2])> = (0..WORDS)
            .map(|at| (at % graph.states.len(), [(); 2].map(|()| random.vector(space))))
            .collect();
        let mut growth = 0.0;
        for step in 0..steps {
            let mut next = Vec::new();
            let mut total = 0.0;
            for (state, [u, v]) in &words {
                for edge in &graph.states[*state].edges {
                    let m = edge.map.matrix3.transpose();
                    let (u, v) = (m * *u, m * *v);
                    let across = v - u * v.dot(u) / u.length_squared().max(1e-300);
                    let third = m.determinant().abs() / (u.length() * across.length()).max(1e-300);
                    let stretches =
                        [u.length(), across.length(), third].into_iter().zip([s, s - 1.0, s - 2.0]);
                    total += stretches
                        .map(|(stretch, power)| stretch.powf(power.clamp(0.0, 1.0)))
                        .product::<f64>();
                    next.push((
                        total,
                        (edge.inner, [u.normalize_or(DVec3::X), across.normalize_or(DVec3::Y)]),
                    ));
                }
            }
            growth += (total / WORDS as f64).max(1e-300).ln() * f64::from(3 * step >= steps);
            let start = random.unit();
            let pick = |at: usize| {
                next[next
                    .partition_point(|word| word.0 < (at as f64 + start) / WORDS as f64 * total)
                    .min(next.len() - 1)]
                .1
            };
            words = (0..WORDS).map(pick).collect();
        }
        growth > 0.0
    };
    (bisect(0.0, space as f64 + 1e-3, 12, grows).min(space as f64) * 1000.0).round() / 1000.0
}

/// The D at which the matrix of the edges' ratios to the power D has spectral radius 1.
/// For one state this is Moran's equation, Σ rᴰ = 1 (Kocić, theorem 6).
pub(super) fn similarity(graph: &Graph) -> f64 {
    let count = graph.states.len();
    let grows = |dimension: f64| {
        let mut rows = vec![vec![0.0; count]; count];
        for (s, state) in graph.states.iter().enumerate() {
            rows[s][s] = 1.0;
            for edge in &state.edges {
                rows[s][edge.inner] -= norm(&edge.map.matrix3).powf(dimension);
            }
        }
        // The radius of M ≥ 0 is below 1 exactly when I − M has only positive pivots.
        while let Some(last) = rows.pop() {
            let pivot = last[rows.len()];
            if pivot <= 0.0 {
                return true;
            }
            let column = rows.len();
            for row in &mut rows {
                let factor = row[column] / pivot;
                row.iter_mut().zip(&last).take(column).for_each(|(x, y)| *x -= factor * y);
            }
        }
        false
    };
    let above = (0..60).map(|power| 2f64.powi(power)).find(|&d| !grows(d)).unwrap_or(f64::MAX);
    let dimension = bisect(0.0, above, 52, grows);
    if dimension < 1e-12 { 0.0 } else { dimension }
}

/// D_q of a self-similar measure with the open set condition: the D at which Σ pᵠ r^((1 − q) D) = 1
/// over the `edges`' chances p and ratios r (Cawley and Mauldin, 1992).
pub(super) fn generalised(edges: &[Edge], q: f64) -> f64 {
    let logs =
        || edges.iter().map(|edge| (edge.chance.ln(), norm(&edge.map.matrix3).max(1e-300).ln()));
    if (q - 1.0).abs() < 1e-6 {
        let mean =
            |of: fn((f64, f64)) -> f64| logs().map(|logs| logs.0.exp() * of(logs)).sum::<f64>();
        return mean(|logs| logs.0) / mean(|logs| logs.1);
    }
    // D_q lies between the least and the greatest local dimension, which are its limits.
    let local = || logs().map(|(chance, ratio)| chance / ratio);
    let (least, greatest) = (local().fold(f64::INFINITY, f64::min), local().fold(0.0, f64::max));
    let sum = |d: f64| {
        logs().map(|(chance, ratio)| (q * chance + (1.0 - q) * d * ratio).exp()).sum::<f64>()
    };
    match q {
        f64::INFINITY => least,
        f64::NEG_INFINITY => greatest,
        _ if q.is_nan() => q,
        _ => bisect(least, greatest, 60, |d| (sum(d) > 1.0) == (q < 1.0)),
    }
}

/// The slope of log(boxes hit) against log(boxes across), over the finest grids that `points` fill.
pub(super) fn box_counting(points: &[DVec3], frame: &Extent) -> f64 {
    let side = frame.size().max_element() * 1.001;
    let inside = points.iter().map(|p| (*p - frame.min) / side);
    let inside: Vec<DVec3> =
        inside.filter(|p| p.min_element() > -1e-9 && p.max_element() < 1.0).collect();
    let mut counts = Vec::new();
    for across in (4..36).map(|step| 2f64.powf(step as f64 / 2.0)) {
        let cell =
            |p: &DVec3| (*p * across).as_u64vec3().dot(glam::U64Vec3::new(1, 1 << 20, 1 << 40));
        let mut cells: Vec<u64> = inside.iter().map(cell).collect();
        cells.sort_unstable();
        cells.dedup();
        if cells.is_empty() || counts.len() >= 3 && cells.len() * 10 > inside.len() {
            break;
        }
        counts.push((across.ln(), (cells.len() as f64).ln()));
    }
    let fitted = &counts[counts.len() / 3..];
    let mean = fitted.iter().map(|c| c.0).sum::<f64>() / fitted.len() as f64;
    let spread: f64 = fitted.iter().map(|c| (c.0 - mean).powi(2)).sum();
    (fitted.iter().map(|c| (c.0 - mean) * c.1).sum::<f64>() / spread).max(0.0)
}
