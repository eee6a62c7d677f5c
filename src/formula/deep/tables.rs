//! A reference and its skips, laid out as `formula/perturbed.wgsl` reads them.

use glam::DVec2;

use super::expansion::Expansion;
use super::prefixes::Prefixes;
use super::reference::OrbitPoint;
use super::skips::Skip;
use crate::histogram::walks::words;

/// The steps of the shortest skip. Any fewer are sooner taken one by one.
pub(super) const SHORTEST_SKIP: usize = 16;
/// Each orbit starts at a multiple of this, so that long skips can start with it.
const ALIGNMENT: usize = 1024;

pub(super) struct Tables {
    /// The points of all orbits, and the index of each orbit's first.
    pub points: Vec<[u32; 4]>,
    pub starts: Vec<u32>,
    /// A binary tree in symmetric order, whose leaves are the blocks of `SHORTEST_SKIP` steps from point 1 on; and then the prefixes.
    pub skips: Vec<[u32; 4]>,
    pub blocks: u32,
    /// Those of a pixel's first steps, and of the first critical point's orbit. See [`Prefixes::append_to`].
    pub prefixes: [[u32; 4]; 2],
}

impl Tables {
    /// For pixels within 2^`log_radius` of the reference's, which start on the orbit with the index `own`.
    pub fn new(
        expansion: &Expansion,
        orbits: &[&[OrbitPoint]],
        own: usize,
        log_radius: f64,
    ) -> Self {
        let (mut points, mut starts, mut level) = (Vec::new(), Vec::new(), Vec::new());
        // No step leaves the last point.
        let steps =
            |orbit: usize| orbits[orbit].get(1..orbits[orbit].len() - 1).unwrap_or_default();
        for (number, orbit) in orbits.iter().enumerate() {
            points.resize(points.len().next_multiple_of(ALIGNMENT), [0; 4]);
            level.resize(points.len() / SHORTEST_SKIP, None);
            let start = points.len();
            starts.push(start as u32);
            points.extend(
                orbit
                    .iter()
                    .enumerate()
                    .map(|(at, point)| point_words(expansion, point, at + 1 == orbit.len())),
            );
            for (block, steps) in steps(number).chunks_exact(SHORTEST_SKIP).enumerate() {
                let skip = skip_over(expansion, steps, log_radius);
                let threshold = &mut points[start + 1 + block * SHORTEST_SKIP][2];
                *threshold =
                    (*threshold).max(skip.map_or(0, |skip| skip.radius_squared().to_bits()));
                level.push(skip);
            }
        }
        let leaves = |orbit: usize| {
            &level[starts[orbit] as usize / SHORTEST_SKIP..][..steps(orbit).len() / SHORTEST_SKIP]
        };
        let prefixes = [
            (own, Prefixes::of_first_steps(expansion, steps(own), leaves(own), log_radius)),
            (0, Prefixes::of_blocks(leaves(0), log_radius)),
        ];
        let (blocks, stride) =
            (points.len() / SHORTEST_SKIP + 1, 4 + usize::from(expansion.is_conjugate));
        let (mut skips, mut width) = (vec![[0; 4]; 2 * blocks * stride], 1);
        while level.iter().any(Option::is_some) {
            for (at, skip) in
                level.iter().enumerate().filter_map(|(at, skip)| Some((at, skip.as_ref()?)))
            {
                skips[((2 * at + 1) * width - 1) * stride..][..stride]
                    .copy_from_slice(&skip.words()[..stride]);
            }
            level = level
                .chunks_exact(2)
                .map(|pair| pair[0]?.then(pair[1].as_ref()?, log_radius))
                .collect();
            width *= 2;
        }
        let prefixes = prefixes
            .map(|(orbit, prefixes)| prefixes.append_to(&mut skips, stride, starts[orbit] + 1));
        Self { points, starts, skips, blocks: blocks as u32, prefixes }
    }
}

fn skip_over(expansion: &Expansion, steps: &[OrbitPoint], log_radius: f64) -> Option<Skip> {
    let of_step = |at: usize| {
        Skip::of_step(
            expansion,
            steps[at],
            expansion.is_conjugate && at.is_multiple_of(2),
            log_radius,
        )
    };
    (1..steps.len()).try_fold(of_step(0)?, |skip, at| skip.then(&of_step(at)?, log_radius))
}

/// The offset, a threshold for |δ|² below which plain steps end, and the offset's exponent with its critical point.
fn point_words(expansion: &Expansion, point: &OrbitPoint, is_last: bool) -> [u32; 4] {
    let is_tiny = point.offset.exponent < -40 / (expansion.degree() as i64 - 1);
    let exponent = if is_tiny { point.offset.exponent } else { 0 };
    let threshold = match (is_tiny, is_last) {
        (true, _) => 3e38,
        (_, true) => -3e38,
        _ => 0.0,
    };
    let DVec2 { x, y } = point.offset.over(exponent);
    let [x, y, threshold, _] = words([x, y, threshold, 0.0]);
    [
        x,
        y,
        threshold,
        ((exponent as i32) << 5) as u32 | u32::from(point.critical) << 1 | u32::from(is_last),
    ]
}
