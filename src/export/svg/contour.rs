//! Contour lines of a grid of values, by marching squares, joined into whole strokes for plotters.

use std::collections::{BTreeMap, HashSet};

use glam::DVec2;

/// The lines where `values`, `width` to a row, cross whole numbers, each with its number.
/// The first value is at (0, 0). A closed line ends on its first point.
pub(super) fn contours(values: &[f32], width: usize) -> Vec<(i32, Vec<DVec2>)> {
    // A crossing is a number and the edge from one value to the next on its right or below it.
    // Each leads to the next with the higher ground on one side, so the pieces join up.
    let mut next: BTreeMap<(i32, [usize; 2]), [usize; 2]> = BTreeMap::new();
    for at in (0..values.len().saturating_sub(width)).filter(|at| at % width + 1 < width) {
        let corners = [at, at + 1, at + 1 + width, at + width];
        let heights = corners.map(|corner| values[corner]);
        let (low, high) = (
            heights.into_iter().fold(f32::INFINITY, f32::min),
            heights.into_iter().fold(f32::NEG_INFINITY, f32::max),
        );
        for number in low.floor() as i32 + 1..=high.floor() as i32 {
            let above = |side: usize| heights[side % 4] >= number as f32;
            let edge = |side: usize| {
                let (a, b) = (corners[side % 4], corners[(side + 1) % 4]);
                [a.min(b), a.max(b)]
            };
            for rise in (0..4).filter(|&side| !above(side) && above(side + 1)) {
                next.extend(
                    (rise + 1..rise + 4)
                        .find(|&side| !above(side + 1))
                        .map(|fall| ((number, edge(rise)), edge(fall))),
                );
            }
        }
    }
    let reached: HashSet<(i32, [usize; 2])> =
        next.iter().map(|(&(number, _), &to)| (number, to)).collect();
    let (loops, open): (Vec<_>, Vec<_>) =
        next.keys().copied().partition(|start| reached.contains(start));
    let mut lines = Vec::new();
    for (number, start) in open.into_iter().chain(loops) {
        let point = |[a, b]: [usize; 2]| {
            let [from, to] = [a, b].map(|at| DVec2::new((at % width) as f64, (at / width) as f64));
            from.lerp(to, f64::from((number as f32 - values[a]) / (values[b] - values[a])))
        };
        let line: Vec<DVec2> =
            std::iter::successors(Some(start), |&edge| next.remove(&(number, edge)))
                .map(point)
                .collect();
        lines.extend((line.len() > 1).then_some((number, line)));
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cone_has_one_closed_circle_for_each_number() {
        let values: Vec<f32> = (0..41 * 41)
            .map(|at| (((at % 41 - 20) as f32).hypot((at / 41 - 20) as f32) / 6.1).min(3.2))
            .collect();
        let lines = contours(&values, 41);
        assert_eq!(lines.iter().map(|line| line.0).collect::<Vec<_>>(), [1, 2, 3]);
        for (number, line) in lines {
            assert_eq!(line.first(), line.last());
            assert!(
                line.iter()
                    .all(|point| (point.distance(DVec2::splat(20.0)) - 6.1 * f64::from(number))
                        .abs()
                        < 0.05)
            );
        }
    }
}
