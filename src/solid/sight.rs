//! How far away the things are that a camera sees, from a coarse grid of rays on the CPU.
//!
//! A camera's target may hang in the air just before its eye, so the distance to the target is no
//! measure of the picture. The default fog, the ground and colours by depth follow this estimate.

use glam::{DVec2, DVec3};

use crate::cover::{Piece, Viewport};
use crate::film::{Purpose, Target};

/// The rays across the picture, and down it.
const RAYS: u32 = 9;
/// A ray has hit a piece whose ball looks this small, in radians.
const HIT_ANGLE: f64 = 0.01;
/// The most pieces that one ray splits.
const MOST_SPLITS: usize = 400;
/// What is seen from up to so many times the target's distance counts as being around the target.
const AROUND_TARGET: f64 = 4.0;

/// The unit of distance that suits what is seen, in distances to the target, and at least 1.
/// `distance` gives that of a ray's hit, for a direction in view coordinates.
pub(crate) fn unit(target: &Target, distance: impl Fn(DVec3) -> Option<f64>) -> f64 {
    let projection = &target.projection;
    // From farther away than the subject is large, there is no fog.
    if projection.depth <= 0.0 || target.purpose != Purpose::Picture {
        return 1.0;
    }
    let size = DVec2::from_array(projection.size.map(f64::from));
    let ray = |at: u32| {
        let place = (glam::uvec2(at % RAYS, at / RAYS).as_dvec2() + 0.5) / f64::from(RAYS) - 0.5;
        (place * size).extend(projection.focal.unwrap_or(1.0)).normalize()
    };
    let logs: Vec<f64> =
        (0..RAYS * RAYS).filter_map(|at| Some(distance(ray(at))?.max(1.0).ln())).collect();
    // A geometric mean changes smoothly from frame to frame, where a median would jump.
    let typical = (logs.iter().sum::<f64>() / logs.len().max(1) as f64).exp();
    1.0 + (typical - AROUND_TARGET).max(0.0)
}

/// About how far `ray` goes among the `pieces` around the eye, which are in view coordinates.
pub(crate) fn distance(viewport: &Viewport, pieces: &[Piece], ray: DVec3) -> Option<f64> {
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
        .iter()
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
