//! The Markov chain that picks a flame's maps: where it settles, and how slowly.

use crate::spec::flame::Flame;
use crate::system::markov::{normalised, stationary};
use crate::system::{mix, unit};

/// Up to so many maps the stationary law is exact. That takes the cube of their count.
const EXACT: usize = 100;
/// The steps within which a chain that mixes fast has forgotten its start.
const MIXING_STEPS: usize = 256;

pub(super) struct MapChain {
    /// The long-run share of each map.
    shares: Vec<f64>,
    /// The chance that a step takes another map than the likeliest.
    branching: f64,
    /// Whether it remembers its start for long, as one with separate layers does for ever.
    pub is_slow: bool,
}

impl MapChain {
    pub fn new(flame: &Flame) -> Self {
        let (weights, likeliest) =
            (normalised(&flame.weights), |row: &[f64]| row.iter().copied().fold(0.0, f64::max));
        let Some(next) = &flame.next else {
            return Self { branching: 1.0 - likeliest(&weights), shares: weights, is_slow: false };
        };
        let next: Vec<Vec<f64>> = next.iter().map(|row| normalised(row)).collect();
        let shares =
            if next.len() <= EXACT { stationary(&weights, &next) } else { settled(weights, &next) };
        let branching =
            shares.iter().zip(&next).map(|(share, row)| share * (1.0 - likeliest(row))).sum();
        Self { branching, is_slow: remembers_start(&next, &shares), shares }
    }

    /// The steps for which two walkers from one state are expected to take the same maps.
    pub fn run_length(&self) -> f64 {
        ((1.0 - self.branching) / self.branching.max(1e-9)).max(1e-3)
    }

    /// `count` maps in their long-run shares. `offset` is even from 0 to 1, and rounds them without bias.
    pub fn stratified(&self, count: u32, offset: f64) -> Vec<u32> {
        let (mut maps, mut sum) = (Vec::new(), 0.0);
        for (map, share) in (0..).zip(&self.shares) {
            sum += share;
            maps.resize(((sum * f64::from(count) + offset) as usize).max(maps.len()), map);
        }
        maps.resize(count as usize, maps.last().copied().unwrap_or(0));
        maps
    }
}

/// The shares after some steps from `shares`. Staying put half of the time removes periods.
fn settled(mut shares: Vec<f64>, next: &[Vec<f64>]) -> Vec<f64> {
    for _ in 0..MIXING_STEPS {
        let before = shares.clone();
        for (share, row) in before.iter().zip(next) {
            shares.iter_mut().zip(row).for_each(|(sum, chance)| *sum += share * chance);
        }
        shares = normalised(&shares);
    }
    shares
}

/// Whether the expected value of a random function of the map, many steps on, still depends on the start.
fn remembers_start(next: &[Vec<f64>], shares: &[f64]) -> bool {
    let mut values: Vec<f64> = (0..next.len() as u64).map(|map| unit(mix(1, map))).collect();
    for _ in 0..MIXING_STEPS {
        let expected = |row: &[f64]| row.iter().zip(&values).map(|(p, x)| p * x).sum::<f64>();
        values = next.iter().zip(&values).map(|(row, own)| (own + expected(row)) / 2.0).collect();
        let reached = || values.iter().zip(shares).filter(|pair| *pair.1 > 0.0).map(|pair| *pair.0);
        if reached().fold(0.0, f64::max) - reached().fold(1.0, f64::min) < 0.01 {
            return false;
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use glam::DAffine3;

    use super::*;
    use crate::spec::flame::Transform;

    fn chain(next: [[f64; 2]; 2]) -> MapChain {
        let maps = vec![Transform::linear(DAffine3::IDENTITY, 0.0, 0.5); 2];
        MapChain::new(&Flame::of(maps, vec![1.0; 2], Some(next.map(Vec::from).into())))
    }

    #[test]
    fn first_maps_come_in_their_long_run_shares() {
        let maps = chain([[0.999, 0.001], [0.003, 0.997]]).stratified(64, 0.5);
        assert_eq!((maps.len(), maps.iter().sum::<u32>()), (64, 16));
    }

    #[test]
    fn only_chains_that_rarely_switch_are_slow() {
        assert!(chain([[0.999, 0.001], [0.003, 0.997]]).is_slow);
        assert!(chain([[1.0, 0.0], [0.0, 1.0]]).is_slow);
        assert!(!chain([[0.9, 0.1], [0.3, 0.7]]).is_slow);
        let periodic = chain([[0.0, 1.0], [1.0, 0.0]]);
        assert!(!periodic.is_slow && periodic.branching == 0.0);
    }
}
