//! A measure's mass in the boxes of ever finer grids, and the generalised dimensions that follow from it.

use std::collections::HashMap;

use glam::{DVec3, IVec3};

use super::{ROOT, System, Word};

/// The most pieces of the adaptive cut, and the finest grid as a power of two.
const PIECES: usize = 1 << 23;
const FINEST: i32 = 24;
/// A box is at least this many times as wide as a piece.
const PIECES_A_BOX: f64 = 2.0;
/// Grids of fewer boxes across than this show the outline more than the scaling.
const COARSEST: f64 = 8.0;

/// The boxes that hold mass, in grids whose side halves from one to the next.
#[derive(Clone, Debug)]
pub struct BoxCounts {
    grids: Vec<Grid>,
}

#[derive(Clone, Debug)]
struct Grid {
    side: f64,
    /// For each box that holds mass: its share, and that of the box with its neighbours.
    masses: Vec<f64>,
    enlarged: Vec<f64>,
}

/// A generalised dimension from [`BoxCounts`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DimensionEstimate {
    /// The slope of the least-squares line over the finer two thirds of the grids.
    pub value: f64,
    /// How far the slopes over all grids and over the finest three are from it, with
    /// twice its standard error. It is a guide and no bound: finer grids may show another slope.
    pub spread: f64,
}

impl BoxCounts {
    /// From the `masses` in boxes of this `side`, which span a picture or a set `across` boxes wide.
    /// Grids of more than `most_boxes` are left out. `None` unless four grids are left.
    pub(crate) fn new(
        mut masses: HashMap<IVec3, f64>,
        (mut side, mut across): (f64, f64),
        most_boxes: usize,
    ) -> Option<Self> {
        let mut grids = Vec::new();
        while across >= COARSEST && !masses.is_empty() {
            // Sorted, so that sums do not depend on the order of a hash table.
            let mut boxes: Vec<(IVec3, f64)> =
                masses.iter().map(|(&cell, &mass)| (cell, mass)).collect();
            boxes.sort_unstable_by_key(|(cell, _)| cell.to_array());
            if boxes.len() <= most_boxes {
                grids.insert(0, Grid::new(side, &boxes, &masses));
            }
            masses.clear();
            boxes.iter().for_each(|(cell, mass)| *masses.entry(*cell >> 1).or_default() += mass);
            (side, across) = (2.0 * side, across / 2.0);
        }
        (grids.len() >= 4).then_some(Self { grids })
    }

    /// For a bounded `system`, from the exact masses of the pieces of its adaptive cut.
    pub(crate) fn of_system(system: &System) -> Option<Self> {
        let shape = system.shape();
        let width = shape.extent.size().max_element().max(f64::MIN_POSITIVE);
        // The grid's lines must not run along those of a system with simple numbers.
        let corner = shape.extent.min - DVec3::new(0.0137, 0.0219, 0.0173) * width;
        let (mut finest, mut pieces, mut growth) = (None, 1, 1);
        for level in 3..=FINEST {
            if pieces * growth > 2 * PIECES {
                break;
            }
            let (side, mut masses) = (width * 0.5f64.powi(level), HashMap::new());
            let add = |point: DVec3, mass| {
                *masses.entry(((point - corner) / side).floor().as_ivec3()).or_default() += mass
            };
            let Some(count) = cut(system, side / PIECES_A_BOX, add) else { break };
            (finest, growth, pieces) = (Some((masses, side)), count.div_ceil(pieces).min(8), count);
        }
        finest.and_then(|(masses, side)| Self::new(masses, (side, width / side), usize::MAX))
    }

    /// The side of each grid's boxes in world units, from the coarsest grid on.
    pub fn sides(&self) -> Vec<f64> {
        self.grids.iter().map(|grid| grid.side).collect()
    }

    /// The boxes of each grid that hold any mass.
    pub fn counts(&self) -> Vec<u64> {
        self.grids.iter().map(|grid| grid.masses.len() as u64).collect()
    }

    /// Each grid's Rényi entropy of order `q`, in nats: ln Σ μ^q / (1 − q) over its boxes' shares μ.
    ///
    /// A box that only grazes the set would rule the sum for a negative `q`. There each box counts with
    /// its neighbours (Riedi, 1995).
    pub fn entropies(&self, q: f64) -> Vec<f64> {
        self.grids
            .iter()
            .map(|grid| entropy(if q < 0.0 { &grid.enlarged } else { &grid.masses }, q))
            .collect()
    }

    /// D_q: the slope of the [`entropies`](Self::entropies) against ln(1 / side). D₀ is the box dimension,
    /// D₁ the information dimension, and D₂ the correlation dimension.
    pub fn dimension(&self, q: f64) -> DimensionEstimate {
        let entropies = self.entropies(q);
        let (value, standard_error) = slope(&entropies[entropies.len() / 3..]);
        let apart =
            [0, entropies.len() - 3].map(|first| (slope(&entropies[first..]).0 - value).abs());
        DimensionEstimate { value, spread: apart[0].max(apart[1]) + 2.0 * standard_error }
    }
}

impl Grid {
    fn new(side: f64, boxes: &[(IVec3, f64)], masses: &HashMap<IVec3, f64>) -> Self {
        let (total, is_flat) = (
            boxes.iter().map(|it| it.1).sum::<f64>(),
            boxes.iter().all(|it| it.0.z == boxes[0].0.z),
        );
        let steps = (0..if is_flat { 9 } else { 27 })
            .map(|at| IVec3::new(at % 3 - 1, at / 3 % 3 - 1, (at / 9 + 1) % 3 - 1));
        let around =
            |cell: IVec3| steps.clone().filter_map(|step| masses.get(&(cell + step))).sum::<f64>();
        Self {
            side,
            masses: boxes.iter().map(|(_, mass)| mass / total).collect(),
            enlarged: boxes.iter().map(|&(cell, _)| around(cell) / total).collect(),
        }
    }
}

/// Shows `add` a point and the mass of each piece that has just become `size` across. Returns their
/// count, unless they are too many.
fn cut(system: &System, size: f64, mut add: impl FnMut(DVec3, f64)) -> Option<usize> {
    let (shape, mut open, mut count) = (system.shape(), vec![(Word::empty(ROOT), 1.0)], 0);
    for _ in 0..4 * PIECES {
        let Some((word, mass)) = open.pop() else { return Some(count) };
        // The longest column is the ratio of a similarity, and near that of any other map.
        let ratio = [0, 1, 2]
            .map(|axis| word.map.matrix3.col(axis).length_squared())
            .into_iter()
            .fold(0.0, f64::max)
            .sqrt();
        if 2.0 * ratio * shape.balls[word.state].radius > size {
            let edges = &system.graph.states[word.state].edges;
            open.extend(edges.iter().map(|edge| (word.then(edge), mass * edge.chance)));
        } else {
            add(word.map.transform_point3(shape.anchors[word.state]), f64::max(mass, 1e-300));
            count += 1;
        }
    }
    None
}

fn entropy(shares: &[f64], q: f64) -> f64 {
    if (q - 1.0).abs() < 1e-6 {
        return -shares.iter().map(|share| share * share.ln()).sum::<f64>();
    }
    // The largest term is taken out, so that no power overflows.
    let ruling =
        shares.iter().copied().reduce(if q < 0.0 { f64::min } else { f64::max }).unwrap_or(1.0);
    let rest: f64 = shares.iter().map(|share| (share / ruling).powf(q)).sum();
    if q.is_infinite() { -ruling.ln() } else { (q * ruling.ln() + rest.ln()) / (1.0 - q) }
}

/// The least-squares slope of `values` over steps of ln 2, and its standard error.
fn slope(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let centred = || {
        (0..).map(|at| (f64::from(at) - (count - 1.0) / 2.0) * std::f64::consts::LN_2).zip(values)
    };
    let squares: f64 = centred().map(|(x, _)| x * x).sum();
    let slope = centred().map(|(x, y)| x * y).sum::<f64>() / squares;
    let residuals: f64 = centred().map(|(x, y)| (y - mean - slope * x).powi(2)).sum();
    (slope, (residuals / (count - 2.0).max(1.0) / squares).sqrt())
}
