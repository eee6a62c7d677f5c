//! Diffusion-limited aggregation (Kocić §4): particles wander in from afar, one at a time, and stick
//! where they touch the cluster.
//!
//! Each depends on all before it, so the host grows the cluster. A particle jumps as far as it is sure
//! to touch nothing, and one that strays returns by the Poisson kernel, so no step is biased.

use std::collections::HashMap;

use glam::{DVec2, DVec3, IVec2};

use crate::cover::Coloring;
use crate::field::raster::{RasterMode, Rasterizer, RoundedTriangle};
use crate::film::{Progress, Target};
use crate::spec::formula::Formula;
use crate::system::Random;

/// The side of the finest cells, in diameters of a particle.
const CELL: f64 = 3.0;

struct Cluster {
    particles: Vec<DVec2>,
    radius: f64,
    /// For each finest cell, the particles in it or next to it.
    near: HashMap<IVec2, Vec<DVec2>>,
    /// Grids of `side` cells across for the finest, and half as many for each next: whether a cell or a
    /// neighbour holds a particle.
    levels: Vec<Vec<bool>>,
    side: i32,
}

/// A random unit vector. Sines differ in their last bit between systems, and one bit would give a
/// seed another aggregate, so this takes only a square root.
fn direction(random: &mut Random) -> DVec2 {
    loop {
        let point = DVec2::new(random.unit(), random.unit()) * 2.0 - 1.0;
        if (1e-6..1.0).contains(&point.length_squared()) {
            return point.normalize();
        }
    }
}

impl Cluster {
    fn cell(&self, point: DVec2) -> IVec2 {
        ((point / CELL).floor().as_ivec2() + self.side / 2)
            .clamp(IVec2::ZERO, IVec2::splat(self.side - 1))
    }

    fn add(&mut self, point: DVec2) {
        let cell = self.cell(point);
        for step in (0..9).map(|at| IVec2::new(at % 3 - 1, at / 3 - 1)) {
            self.near.entry(cell + step).or_default().push(point);
            for (grid, level) in self.levels.iter_mut().zip(0..) {
                let (own, side): (IVec2, i32) = ((cell >> level) + step, self.side >> level);
                if own.min_element() >= 0 && own.max_element() < side {
                    grid[(own.y * side + own.x) as usize] = true;
                }
            }
        }
        self.particles.push(point);
        self.radius = self.radius.max(point.length());
    }

    /// A distance from `point` within which there is no particle, and the particle at that distance if one is.
    fn clearance(&self, point: DVec2) -> (f64, Option<DVec2>) {
        let cell = self.cell(point);
        let is_clear = |(grid, level): &(&Vec<bool>, i32)| {
            !grid[((cell.y >> level) * (self.side >> level) + (cell.x >> level)) as usize]
        };
        match self.levels.iter().zip(0..).take_while(is_clear).last() {
            Some((_, level)) => (CELL * f64::from(1 << level), None),
            None => {
                let closer = |best: (f64, _), &other: &DVec2| {
                    if point.distance_squared(other) < best.0 {
                        (point.distance_squared(other), Some(other))
                    } else {
                        best
                    }
                };
                let (squared, nearest) =
                    self.near.get(&cell).into_iter().flatten().fold((CELL * CELL, None), closer);
                (squared.sqrt(), nearest)
            }
        }
    }

    /// Where the next particle sticks.
    fn wander(&self, stickiness: f64, random: &mut Random) -> DVec2 {
        let rim = self.radius + 2.0;
        let mut point = direction(random) * rim;
        loop {
            let far = point.length();
            if far > rim + 1.0 {
                // The kernel turns by 2 atan(k tan θ) for a uniform θ.
                let half =
                    (direction(random) * DVec2::new(1.0, (far - rim) / (far + rim))).normalize();
                point = half.rotate(half).rotate(point) * rim / far;
            }
            match self.clearance(point) {
                (apart, Some(other)) if apart < 1.05 => {
                    let away = (point - other).normalize_or(DVec2::X);
                    if random.unit() < stickiness {
                        return other + away;
                    }
                    point = other + 1.5 * away;
                }
                (apart, _) => point += direction(random) * (apart - 1.0),
            }
        }
    }
}

/// An aggregate on its way to its count of particles.
pub(crate) struct Growth {
    cluster: Cluster,
    random: Random,
    count: usize,
    stickiness: f64,
}

impl Growth {
    pub fn new(formula: &Formula) -> Self {
        let [count, stickiness] = formula.constants;
        // Such a cluster's radius is near count^(1 / 1.71).
        let side =
            ((4.0 * count.trunc().powf(1.0 / 1.71) / CELL) as u32 + 32).next_power_of_two() as i32;
        let levels = (0..side.ilog2())
            .map(|level| vec![false; ((side >> level) * (side >> level)) as usize])
            .collect();
        let mut cluster =
            Cluster { particles: Vec::new(), radius: 0.0, near: HashMap::new(), levels, side };
        cluster.add(DVec2::ZERO);
        Self { cluster, random: Random::new(formula.seed), count: count as usize, stickiness }
    }

    /// Adds a few milliseconds' worth of particles; returns whether that was all.
    pub fn advance(&mut self) -> bool {
        for _ in (self.cluster.particles.len()..self.count).take(128) {
            self.cluster.add(self.cluster.wander(self.stickiness, &mut self.random));
        }
        self.cluster.particles.len() >= self.count
    }

    /// The centres of all particles, of diameter 1, in the order of their age. The first is at the origin.
    pub fn finish(mut self) -> Vec<DVec3> {
        while !self.advance() {}
        self.cluster.particles.iter().map(|particle| particle.extend(0.0)).collect()
    }
}

/// The power of the radius of gyration that the count of `particles` grew by, from a 64th of them on.
pub(crate) fn dimension(particles: &[DVec3]) -> f64 {
    let gyration = |part: &[DVec3]| {
        let mean = part.iter().sum::<DVec3>() / part.len() as f64;
        (part.iter().map(|point| point.distance_squared(mean)).sum::<f64>() / part.len() as f64)
            .sqrt()
    };
    let early = &particles[..(particles.len() / 64).max(2)];
    ((particles.len() as f64 / early.len() as f64).ln()
        / (gyration(particles) / gyration(early)).ln())
    .min(2.0)
}

/// Draws each particle as a disk, coloured by its age.
pub(crate) fn start(target: &Target, coloring: Coloring, particles: &[DVec3]) -> Rasterizer {
    let (middle, map) = target.projection.world_map();
    let radius = (0.5 * map.x_axis.length()).max(0.71);
    let disk = |(at, &particle): (usize, &DVec3)| {
        let center =
            map.transform_point3(particle - middle.as_dvec3()).truncate() - target.corner();
        RoundedTriangle::new([center; 3], radius, at as f32 / particles.len() as f32)
    };
    Rasterizer::new(
        target,
        coloring,
        RasterMode::Flat,
        particles.iter().enumerate().map(disk).collect(),
        Progress::default(),
    )
}
