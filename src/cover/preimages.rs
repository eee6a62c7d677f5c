//! The parts of a plane piece that may reach a tiny disk, found by following the disk's preimages.
//!
//! A preimage is one point, so a step takes a twentieth of the time of a [particle](super::particle)'s,
//! and millions of overlapping pieces can be ruled out. Points have about 31 digits, as sums of two
//! f64 (Dekker's double-double numbers). That lasts for some dozens of maps.

use glam::DVec2;

use super::deep::{DeepPiece, Exact};
use crate::system::linear::{plane, singular_values};
use crate::system::real::{self, ExactMap, Real};
use crate::system::{Edge, ROOT};

/// In radii of the attractor: the rounding of one step, that of a test in f64, and the uncertainty
/// at which a preimage no longer tells anything.
const ROUNDING: f64 = 1e-30;
const TEST_ROUNDING: f64 = 1e-12;
const VAGUE: f64 = 1e-2;
/// The most maps that are followed, which ends the cycles of symmetries.
const LONGEST_WORD: usize = 200;

/// A number and what rounding has left out of it.
#[derive(Clone, Copy)]
struct Double(f64, f64);

impl Double {
    fn of(number: &Real) -> Self {
        let high = real::float(number);
        Self(high, real::float(&(number - real::real(high, 128))))
    }

    /// The sum of the `terms`' products, and of `start`.
    fn dot(start: Self, terms: [(Self, Self); 2]) -> Self {
        let Self(high, low) = terms.into_iter().fold(start, |Self(high, low), (a, b)| {
            let product = a.0 * b.0;
            let lost = a.0.mul_add(b.0, -product) + a.0 * b.1 + a.1 * b.0;
            let Self(sum, error) = Self::sum(high, product);
            Self(sum, low + error + lost)
        });
        Self::sum(high, low)
    }

    /// Knuth's exact sum.
    fn sum(a: f64, b: f64) -> Self {
        let (sum, part) = (a + b, a + b - a);
        Self(sum, (a - (sum - part)) + (b - part))
    }
}

/// The inverse of a plane map: for x and for y its two factors and its offset.
struct Inverse {
    rows: [[Real; 3]; 2],
    /// log₂ of a bound on its norm.
    log_norm: f64,
}

impl Inverse {
    fn of(map: &ExactMap) -> Option<Self> {
        let ([[a, c, _], [b, d, _], _], [x, y, _]) = (&map.columns, &map.offset);
        let determinant = Some(a * d - b * c).filter(|determinant| !real::is_zero(determinant))?;
        let rows = [[d.clone(), -b, b * y - d * x], [-c, a.clone(), c * x - a * y]];
        let rows = rows.map(|row| row.map(|number| number / &determinant));
        let largest =
            rows.iter().flat_map(|row| &row[..2]).map(real::log2).fold(f64::MIN, f64::max);
        Some(Self { rows, log_norm: largest + 1.0 })
    }
}

/// An edge, as a step from a point of its outer state to the preimage.
struct Step {
    /// Outward normals, and how far the edge's part of the attractor reaches along each.
    sides: Vec<(DVec2, f64)>,
    /// `None` for a singular map.
    rows: Option<[[Double; 3]; 2]>,
    stretch: f64,
    inner: usize,
}

impl Step {
    fn new(exact: &Exact, edge: &Edge) -> Self {
        let (shape, map) = (exact.system.shape(), plane(&edge.map));
        let (hull, ball) = (&shape.hulls()[edge.inner], &shape.balls[edge.inner]);
        let along = hull.sides().filter_map(|(a, b)| (map.matrix2 * (a - b)).try_normalize());
        let sense = if map.matrix2.determinant() < 0.0 { -1.0 } else { 1.0 };
        let side = |normal: DVec2| {
            let reach = ball.radius * hull.extreme(map.matrix2.transpose() * normal).1;
            (normal, reach + normal.dot(map.transform_point2(ball.center.truncate())))
        };
        let normals = along.map(|along| sense * along.perp());
        let box_sides = [DVec2::X, DVec2::NEG_X, DVec2::Y, DVec2::NEG_Y];
        let stretch = 1.0 / singular_values(map.matrix2.x_axis, map.matrix2.y_axis).1;
        let inverse = Inverse::of(&exact.maps[edge.index]).filter(|_| stretch < 1e12);
        Self {
            sides: box_sides.into_iter().chain(normals).map(side).collect(),
            rows: inverse.map(|inverse| inverse.rows.map(|row| row.each_ref().map(Double::of))),
            stretch: 1.001 * stretch,
            inner: edge.inner,
        }
    }
}

/// A preimage of the disk: within `doubt` of `point`, after a word of `length` maps that ends in the edge `last`.
struct Preimage {
    point: [Double; 2],
    doubt: f64,
    state: usize,
    length: usize,
    last: usize,
}

pub(super) struct PreimageSearch {
    /// For each state.
    steps: Vec<Vec<Step>>,
    radius: f64,
    /// The steps that may still be tried.
    pub work: usize,
}

impl PreimageSearch {
    /// The system must have proven bounds.
    pub fn new(exact: &Exact, work: usize) -> Self {
        let states = exact.system.graph.states.iter();
        let steps =
            states.map(|state| state.edges.iter().map(|edge| Step::new(exact, edge)).collect());
        Self { steps: steps.collect(), radius: exact.system.shape().balls[ROOT].radius, work }
    }

    /// Shows `found` the word to each part of `piece` that may come within 2^`log_radius` of the
    /// origin, in order. A word has the places of its edges in their states. `None` if the work is spent.
    pub fn parts(
        &mut self,
        piece: &DeepPiece,
        log_radius: f64,
        mut found: impl FnMut(&[usize]),
    ) -> Option<()> {
        let start = Inverse::of(&piece.map).map(|Inverse { rows, log_norm }| Preimage {
            point: rows.each_ref().map(|row| Double::of(&row[2])),
            doubt: (log_radius + log_norm).exp2() + ROUNDING * self.radius,
            state: piece.state,
            length: 0,
            last: 0,
        });
        let Some(start) = start else {
            found(&[]);
            return Some(());
        };
        let (mut open, mut word) = (vec![start], Vec::new());
        while let Some(Preimage { point: [x, y], doubt, state, length, last }) = open.pop() {
            word.truncate(length.saturating_sub(1));
            word.extend((length > 0).then_some(last));
            if doubt > VAGUE * self.radius || length == LONGEST_WORD {
                found(&word);
                continue;
            }
            self.work = self.work.checked_sub(self.steps[state].len())?;
            let (rough, margin) = (DVec2::new(x.0, y.0), doubt + TEST_ROUNDING * self.radius);
            for (place, step) in self.steps[state].iter().enumerate() {
                if step.sides.iter().all(|(normal, reach)| normal.dot(rough) - margin <= *reach) {
                    let point = step.rows.map(|rows| {
                        rows.map(|[a, b, offset]| Double::dot(offset, [(a, x), (b, y)]))
                    });
                    open.push(Preimage {
                        point: point.unwrap_or([x, y]),
                        doubt: point.map_or(f64::INFINITY, |_| {
                            step.stretch * (doubt + ROUNDING * self.radius)
                        }),
                        state: step.inner,
                        length: length + 1,
                        last: place,
                    });
                }
            }
        }
        Some(())
    }
}
