//! Escape times on the host, in f64: enough to frame a formula's set, and to find a place on its boundary.

use glam::DVec2;

use crate::spec::escape_formula::{EscapeFormula, Stop};
use crate::spec::program::interpreter::{Interpreter, LANES};
use crate::system::Extent;

/// The points along a square.
pub(super) const SIDE: usize = 24;
/// What a formula shows if its set has no bounds, or nothing to frame.
const USUAL_RADIUS: f64 = 1.6;

/// The steps until each orbit ends, up to `most`, for `count` × `count` points in the square of `side` about `center`.
pub(super) fn in_square(
    formula: &EscapeFormula,
    center: DVec2,
    side: f64,
    count: usize,
    most: usize,
) -> Vec<usize> {
    let (mut start, mut next) = (Interpreter::new(&formula.start), Interpreter::new(&formula.next));
    let in_lanes = |first: usize| {
        let [x, y] = [0, 1]
            .map(|axis| std::array::from_fn(|lane| point(center, side, count, first + lane)[axis]));
        // Only the pixel counts for the first point.
        let [zx, zy] = start.run(&[x, y, x, y, x, x, x, x, x]);
        // 1 while an orbit goes on. Floats let the compiler vectorise these loops.
        let (mut state, mut goes_on, mut times) = ([zx, zy, x, y], [1.0; LANES], [0.0; LANES]);
        for _ in 0..most {
            let [zx, zy, ..] = state;
            next.advance(&mut state);
            match formula.stop {
                Stop::Escape => (0..LANES).for_each(|lane| {
                    goes_on[lane] *= f64::from(zx[lane] * zx[lane] + zy[lane] * zy[lane] < 1e4)
                }),
                Stop::Converge => (0..LANES).for_each(|lane| {
                    goes_on[lane] *= f64::from(
                        (state[0][lane] - zx[lane]).hypot(state[1][lane] - zy[lane]) > 1e-3,
                    )
                }),
            }
            (0..LANES).for_each(|lane| times[lane] += goes_on[lane]);
            if goes_on.iter().sum::<f64>() == 0.0 {
                break;
            }
        }
        times.map(|time| time as usize)
    };
    (0..count * count).step_by(LANES).flat_map(in_lanes).take(count * count).collect()
}

/// The point with the index `at` of such a square, row by row.
fn point(center: DVec2, side: f64, count: usize, at: usize) -> DVec2 {
    let along = |at: usize| ((at as f64 + 0.5) / count as f64 - 0.5) * side;
    center + DVec2::new(along(at % count), along(at / count))
}

/// A box around the points that stay, or that are among the last to leave.
pub(super) fn frame(formula: &EscapeFormula) -> Extent {
    let corner = DVec2::splat(USUAL_RADIUS).extend(0.0);
    let usual = Extent::of(&[-corner, corner]);
    if formula.stop == Stop::Converge {
        return usual;
    }
    let (mut center, mut side, mut found) = (DVec2::ZERO, 64.0, None);
    for _ in 0..12 {
        let times = in_square(formula, center, side, SIDE, 64);
        let least = times.iter().max().map_or(0, |&most| most.clamp(1, 7));
        let slow: Vec<_> = (0..times.len())
            .filter(|&at| times[at] >= least)
            .map(|at| point(center, side, SIDE, at).extend(0.0))
            .collect();
        let (seen, spacing) = (Extent::of(&slow), side / SIDE as f64);
        if slow.is_empty() || found.is_none() && seen.size().max_element() > side - 2.5 * spacing {
            break;
        }
        let margin = DVec2::splat(spacing).extend(0.0);
        found = Some(Extent::of(&[seen.min - margin, seen.max + margin]));
        (center, side) =
            (seen.center().truncate(), (seen.size().max_element() + 4.0 * spacing).max(side / 2.0));
    }
    found.unwrap_or(usual)
}
