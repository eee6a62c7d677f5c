//! Nested bounding balls (Rice), and the two older bounds that they are compared with.

use glam::{DAffine3, DMat3, DVec3};

use super::linear::{attracting_point, norm};
use super::{Ball, Word};

/// One demand on a ball's radius: at least `|map(x) − x| · gain + extra` for the centre x.
struct Constraint {
    map: DAffine3,
    gain: f64,
    extra: f64,
}

impl Constraint {
    /// The ball must hold its own image under `map` (Rice's equation 11).
    fn own_image(map: &DAffine3) -> Self {
        Self { map: *map, gain: 1.0 / (1.0 - norm(&map.matrix3)), extra: 0.0 }
    }

    /// The ball must hold the image of `other` under `word`.
    fn image_of(other: &Ball, word: &Word) -> Self {
        let center = word.map.transform_point3(other.center);
        let map = DAffine3::from_mat3_translation(DMat3::ZERO, center);
        Self { map, gain: 1.0, extra: word.ratio() * other.radius }
    }
}

/// The radius that `constraints` ask for at `x`, and its gradient.
fn radius_at(constraints: &[Constraint], x: DVec3) -> (f64, DVec3) {
    let asked = constraints.iter().map(|d| {
        let moved = d.map.transform_point3(x) - x;
        (moved.length() * d.gain + d.extra, moved, d)
    });
    asked.max_by(|a, b| a.0.total_cmp(&b.0)).map_or((0.0, DVec3::ZERO), |(radius, moved, d)| {
        (radius, (d.map.matrix3 - DMat3::IDENTITY).transpose() * moved)
    })
}

/// The smallest ball that meets `constraints`. The radius is convex in the centre but has creases,
/// where Rice's simplex search can stall, so this is the ellipsoid method.
fn smallest(constraints: &[Constraint], start: DVec3, steps: usize) -> Ball {
    let mut best = Ball { center: start, radius: radius_at(constraints, start).0 };
    // Both balls hold the attractor, so their centres are at most two radii apart.
    let (mut x, mut axes) = (start, DMat3::IDENTITY * (2.0 * best.radius));
    for _ in 0..steps {
        let (radius, gradient) = radius_at(constraints, x);
        if radius < best.radius {
            best = Ball { center: x, radius };
        }
        let Some(u) = (axes.transpose() * gradient).try_normalize() else { break };
        let along = axes * u;
        let (widen, narrow) = ((9.0f64 / 8.0).sqrt(), 0.75);
        x -= along / 4.0;
        axes = axes * widen
            + DMat3::from_cols(along * u.x, along * u.y, along * u.z) * (narrow - widen);
    }
    best
}

/// The smallest ball that holds its own image under each of the contractions `maps`.
pub(super) fn ball(maps: &[DAffine3]) -> Ball {
    let constraints: Vec<Constraint> = maps.iter().map(Constraint::own_image).collect();
    smallest(&constraints, mean_fixed_point(maps), 600)
}

/// A ball for each state that holds the images of the others under its contracting `words`.
///
/// Each ball in turn is made the smallest, given the others. The radii are then settled for those
/// centres, so that the balls nest.
pub(super) fn state_balls(words: &[Vec<Word>]) -> Vec<Ball> {
    let maps: Vec<DAffine3> = words.iter().flatten().map(|word| word.map).collect();
    let mut balls = vec![ball(&maps); words.len()];
    let constraints = |balls: &[Ball], state: usize| -> Vec<Constraint> {
        let constraint = |word: &Word| match word.state == state {
            true => Constraint::own_image(&word.map),
            false => Constraint::image_of(&balls[word.state], word),
        };
        words[state].iter().map(constraint).collect()
    };
    for _ in 0..(100_000 / maps.len()).clamp(1, 40) {
        for state in (0..words.len()).rev() {
            balls[state] = smallest(&constraints(&balls, state), balls[state].center, 300);
        }
    }
    for _ in 0..(10_000_000 / maps.len()).min(2000) {
        for state in (0..words.len()).rev() {
            balls[state].radius = radius_at(&constraints(&balls, state), balls[state].center).0;
        }
    }
    balls
}

fn mean_fixed_point(maps: &[DAffine3]) -> DVec3 {
    let count = maps.len() as f64;
    let matrix = maps.iter().map(|map| map.matrix3).sum::<DMat3>() / count;
    let offset = maps.iter().map(|map| map.translation).sum::<DVec3>() / count;
    attracting_point(&DAffine3::from_mat3_translation(matrix, offset)).unwrap_or_default()
}

/// The limit of Hart and DeFanti's balls: centred on the fixed point of the mean map.
pub(super) fn hart_defanti(maps: &[DAffine3]) -> Ball {
    let constraints: Vec<Constraint> = maps.iter().map(Constraint::own_image).collect();
    let center = mean_fixed_point(maps);
    Ball { center, radius: radius_at(&constraints, center).0 }
}

/// Canright's envelope: about each map's fixed point, a ball that holds its image of the others.
pub(super) fn canright(maps: &[DAffine3]) -> Vec<Ball> {
    let ratios: Vec<f64> = maps.iter().map(|map| norm(&map.matrix3)).collect();
    let centers: Vec<DVec3> =
        maps.iter().map(|m| attracting_point(m).unwrap_or_default()).collect();
    let apart = |i: usize, j: usize| centers[i].distance(centers[j]);
    let largest = |f: &dyn Fn(usize) -> f64| (0..maps.len()).map(f).fold(0.0, f64::max);
    // Rice's equation 6 settles each pair; a third ball can then ask for more.
    let pair = |i: usize, j: usize| {
        ratios[i] * (1.0 + ratios[j]) / (1.0 - ratios[i] * ratios[j]) * apart(i, j)
    };
    let mut radii: Vec<f64> = (0..maps.len()).map(|i| largest(&|j| pair(i, j))).collect();
    for _ in 0..10_000 {
        let asked = |i: usize| ratios[i] * largest(&|j| apart(i, j) + radii[j]);
        let grown: Vec<f64> = (0..maps.len()).map(|i| asked(i).max(radii[i])).collect();
        let settled = grown.iter().zip(&radii).all(|(new, old)| *new <= old * (1.0 + 1e-13));
        radii = grown;
        if settled {
            break;
        }
    }
    centers.into_iter().zip(radii).map(|(center, radius)| Ball { center, radius }).collect()
}
