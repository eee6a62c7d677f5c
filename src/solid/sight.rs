//! How far away the things are that a camera sees, from a coarse grid of rays on the CPU.
//!
//! A camera's target may hang in the air just before its eye, so the distance to the target is no
//! measure of the picture. The default fog, the ground, the headlamp and the colours follow this estimate.

use glam::{DVec2, DVec3};

use crate::cover::{NearPiece, Surroundings, Viewport};
use crate::film::{Purpose, Target};
use crate::system::linear::norm;

/// The rays across the picture, and down it.
const RAYS: u32 = 9;
/// A ray has hit a piece whose ball looks this small, in radians.
const HIT_ANGLE: f64 = 0.01;
/// The most pieces that one ray splits.
const MOST_SPLITS: usize = 400;
/// What is seen from up to so many times the target's distance counts as being around the target.
const AROUND_TARGET: f64 = 4.0;

/// Distances are in that from the eye to its target.
#[derive(Clone, Copy)]
pub(crate) struct Sight {
    /// The typical distance of what is seen.
    pub typical: f64,
    /// The unit of the default fog and of colours by depth. It suits what is seen, and is at least 1.
    pub unit: f64,
    /// From 0 for an eye that sees an attractor from afar, to 1 for one that is among its pieces.
    pub inside: f64,
    /// Nothing is nearer to the eye than this.
    pub clearance: f64,
}

impl Sight {
    pub const FROM_AFAR: Self = Self { typical: 1.0, unit: 1.0, inside: 0.0, clearance: 0.0 };

    /// Of an attractor, from the pieces around the eye.
    pub fn among(target: &Target, viewport: &Viewport, pieces: &Surroundings) -> Self {
        if pieces.distance() > 2.0 * pieces.radius() && target.projection.depth <= 0.0 {
            return Self::FROM_AFAR;
        }
        let sight = Self::along(target, |ray| distance(viewport, pieces, ray));
        let gap = |piece: &NearPiece| piece.map.translation.length() - norm(&piece.map.matrix3);
        Self {
            inside: ((pieces.radius() / sight.typical).log2() / 1.2).clamp(0.0, 1.0),
            clearance: pieces.leaves().map(gap).fold(sight.typical, f64::min).max(0.0),
            ..sight
        }
    }

    /// `distance` gives that of a ray's hit, for a direction in view coordinates.
    pub fn along(target: &Target, distance: impl Fn(DVec3) -> Option<f64>) -> Self {
        let projection = &target.projection;
        if target.purpose != Purpose::Picture {
            return Self::FROM_AFAR;
        }
        let size = DVec2::from_array(projection.size.map(f64::from));
        let ray = |at: u32| {
            let place =
                (glam::uvec2(at % RAYS, at / RAYS).as_dvec2() + 0.5) / f64::from(RAYS) - 0.5;
            (place * size).extend(projection.focal.unwrap_or(1.0)).normalize()
        };
        let distances: Vec<f64> = (0..RAYS * RAYS).filter_map(|at| distance(ray(at))).collect();
        // A geometric mean changes smoothly from frame to frame, where a median would jump.
        let mean = |least: f64| {
            let logs = distances.iter().map(|distance| distance.max(least).ln());
            (logs.sum::<f64>() / distances.len().max(1) as f64).exp()
        };
        // From farther away than the subject is large, there is no fog.
        let beyond =
            if projection.depth > 0.0 { (mean(1.0) - AROUND_TARGET).max(0.0) } else { 0.0 };
        Self { typical: mean(1e-6).min(1e15), unit: 1.0 + beyond, ..Self::FROM_AFAR }
    }
}

/// About how far `ray` goes among the `pieces` around the eye, which are in view coordinates.
fn distance(viewport: &Viewport, pieces: &Surroundings, ray: DVec3) -> Option<f64> {
    // The least distance of a piece's ball, and its radius, if the ray meets it.
    let meet = |map: &glam::DAffine3| {
        // The longest column is the ratio of a similarity, and near that of any other map.
        let radius =
            (0..3).map(|axis| map.matrix3.col(axis).length_squared()).fold(0.0, f64::max).sqrt();
        let along = map.translation.dot(ray);
        let aside = (map.translation - ray * along).length();
        (aside <= radius && along + radius > 0.0).then_some((along - radius, radius))
    };
    let mut open: Vec<_> = pieces
        .leaves()
        .filter_map(|piece| Some((meet(&piece.map)?, piece.map, piece.state)))
        .collect();
    for splits in 0.. {
        let nearest = (0..open.len()).min_by(|&a, &b| open[a].0.0.total_cmp(&open[b].0.0))?;
        let ((distance, radius), map, state) = open.swap_remove(nearest);
        if radius < HIT_ANGLE * distance || splits == MOST_SPLITS {
            return Some(distance);
        }
        let parts =
            viewport.graph().states[state].edges.iter().map(|edge| (map * edge.map, edge.inner));
        open.extend(parts.filter_map(|(map, state)| Some((meet(&map)?, map, state))));
    }
    None
}
