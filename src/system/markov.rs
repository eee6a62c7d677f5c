//! Markov chains as control graphs (Hepting §5.1).
//!
//! An address is read from the last map applied back to the first, so the graph is the chain run
//! backwards: state j + 1 holds the points that map j is about to be applied to.

use glam::DAffine3;

use super::graph::{Edge, State, spread};

/// The states for a chain that starts with chances `start` and goes on by the rows of `next`.
pub(super) fn states(
    maps: &[DAffine3],
    start: &[f64],
    next: &[Vec<f64>],
    visibility: &[f64],
) -> Vec<State> {
    let count = maps.len();
    let next: Vec<Vec<f64>> = next.iter().map(|row| normalised(row)).collect();
    let share = stationary(start, &next);
    let rows = (0..count).map(|j| (0..count).map(|i| share[i] * next[i][j]).collect());
    let shown =
        share.iter().zip(visibility).map(|(share, visibility)| share * visibility).collect();
    let rows: Vec<Vec<f64>> = std::iter::once(shown).chain(rows).collect();
    let rows: Vec<Vec<f64>> = rows.iter().map(|row| normalised(row)).collect();
    // States with the same past are one state, which makes a chain without memory a plain system.
    let same = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(x, y)| (x - y).abs() <= 1e-14 * x);
    let first = |j: usize| rows.iter().position(|row| same(row, &rows[j])).unwrap_or(j);
    let merged: Vec<usize> = (0..rows.len()).map(first).collect();
    let edge =
        |(i, &chance): (usize, &f64)| Edge::new(maps, i, merged[i + 1], chance, spread(i, count));
    let state =
        |row: &Vec<f64>| State { name: None, edges: row.iter().enumerate().map(edge).collect() };
    rows.iter().map(state).collect()
}

/// `weights` scaled to a sum of 1, unless they are all zero.
pub(crate) fn normalised(weights: &[f64]) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter().map(|w| if total > 0.0 { w / total } else { 0.0 }).collect()
}

/// The long-run share of each map. With several closed classes it depends on `start`.
pub(crate) fn stationary(start: &[f64], next: &[Vec<f64>]) -> Vec<f64> {
    let times = |row: &[f64], matrix: &[Vec<f64>]| {
        let mut product = vec![0.0; row.len()];
        for (share, other) in row.iter().zip(matrix) {
            product.iter_mut().zip(other).for_each(|(sum, p)| *sum += share * p);
        }
        // Flushing spares slow subnormals, and leaves exact zeros for the maps that die out.
        normalised(&product).into_iter().map(|p| if p < 1e-140 { 0.0 } else { p }).collect()
    };
    // Staying put half of the time removes periods and keeps the limit.
    let mut power = next.to_vec();
    for (i, row) in power.iter_mut().enumerate() {
        row[i] += 1.0;
        *row = normalised(row);
    }
    for _ in 0..400 {
        let squared: Vec<Vec<f64>> = power.iter().map(|row| times(row, &power)).collect();
        let mut pairs = squared.iter().flatten().zip(power.iter().flatten());
        let settled = pairs.all(|(a, b)| (a - b).abs() <= 1e-13 * a);
        power = squared;
        if settled {
            break;
        }
    }
    times(start, &power)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(start: &[f64], next: &[&[f64]], expected: &[f64]) {
        let share = stationary(start, &next.iter().map(|row| row.to_vec()).collect::<Vec<_>>());
        let close = share.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-12 * b);
        assert!(close, "{share:?}");
    }

    #[test]
    fn chains_of_every_kind_have_their_stationary_shares() {
        check(&[1.0, 1.0], &[&[0.9, 0.1], &[0.3, 0.7]], &[0.75, 0.25]);
        // Periodic.
        check(&[1.0, 0.0], &[&[0.0, 1.0], &[1.0, 0.0]], &[0.5, 0.5]);
        // Two closed classes, and a map that dies out.
        let reducible: [&[f64]; 3] = [&[1.0, 0.0, 0.0], &[0.0, 1.0, 0.0], &[0.5, 0.0, 0.5]];
        check(&[1.0, 1.0, 1.0], &reducible, &[2.0 / 3.0, 1.0 / 3.0, 0.0]);
    }
}
