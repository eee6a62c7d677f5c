//! The pieces that a view's descent in f64 starts from.
//!
//! A deep view takes them from a disk around it whose radius is a power of 16 and whose centre is
//! on a grid. Views near one another thus share one descent in big numbers, and yet each is the
//! same as if it had been rendered alone.

use std::sync::Arc;

use glam::DAffine3;

use super::deep::DeepPiece;
use super::{Attractor, Cover, Viewport};
use crate::error::Result;
use crate::spec::Projection;
use crate::system::{ROOT, real};

/// Up to this log₂ of the zoom, f64 does it all.
pub(crate) const SHALLOW: f64 = 22.0;
/// log₂ of how much larger than its disk a piece is when it is handed on.
const HANDOVER: f64 = 11.0;

impl Cover {
    /// The whole attractor as one piece.
    pub fn whole(viewport: &Viewport, projection: &Projection) -> Self {
        let root =
            viewport.piece(projection.ball_map(&viewport.system.shape().balls[ROOT]), ROOT, 1.0, 0);
        Self { pieces: vec![root], thinned: false }
    }

    /// Pieces that hold all of the attractor within 2^`log_radius` world units of the view's centre.
    pub fn roots(
        attractor: &Attractor,
        projection: &Projection,
        viewport: &Viewport,
        log_radius: f64,
    ) -> Result<Self> {
        let whole = attractor.log_radius();
        if projection.depth <= SHALLOW
            || whole - log_radius <= HANDOVER
            || projection.focal.is_some()
            || !viewport.system.is_bounded()
        {
            return Ok(Self::whole(viewport, projection));
        }
        let level = ((log_radius + 0.5) / 4.0).ceil() * 4.0;
        let anchor = real::on_grid(&projection.center, level as isize - 3);
        let (exact, disk) =
            (attractor.exact_to_depth(whole - level)?, (anchor.clone(), level as isize));
        let descend = |_: &_| Arc::new(exact.descend(&anchor, level, level + HANDOVER));
        let found = attractor.descents.get_or(disk.clone(), descend);
        let (pieces, thinned) = (&found.0, found.1);
        // Thinning may have lost the very point that the view is diving into.
        let kept = match thinned {
            true => Some(attractor.nearest_piece(projection, &projection.focus)?),
            false => None,
        };
        let kept = kept.map(|nearest_piece| {
            let key = (disk, nearest_piece.hashes.last().copied());
            attractor
                .followed
                .get_or(key, |_| exact.follow(&anchor, &nearest_piece.edges, level + HANDOVER))
        });
        let kept = kept.filter(|kept| {
            kept.log_size() <= level + HANDOVER
                && pieces.iter().all(|piece| piece.hash != kept.hash)
        });
        let all = || pieces.iter().chain(&kept);
        let heaviest = all().map(|piece| piece.log_mass).fold(f64::NEG_INFINITY, f64::max);
        let (from, rotation) = (
            real::difference(&projection.center, &anchor),
            DAffine3::from_mat3(projection.rotation),
        );
        let piece = |deep: &DeepPiece| {
            let mass = (deep.log_mass - heaviest).max(-200.0).exp2();
            viewport.piece(
                rotation * deep.scaled(&from, &projection.scale),
                deep.state,
                mass,
                deep.hash,
            )
        };
        Ok(Self { pieces: all().map(piece).collect(), thinned })
    }
}
