//! The pieces that a view's descent in f64 starts from.
//!
//! A deep view takes them from a disk around it whose radius is a power of 16 and whose centre is
//! on a grid. Views near one another thus share one descent, and yet each is the same as if it had
//! been rendered alone. Where that descent would have to be thinned, each view makes its own.

use std::sync::Arc;

use glam::{DAffine2, DAffine3, DVec2, DVec3};

use super::deep::DeepPiece;
use super::descent::{Descent, Thinning};
use super::{Attractor, Cover, Piece, Viewport, lines};
use crate::error::Result;
use crate::spec::Projection;
use crate::system::real::Point;
use crate::system::{ROOT, real};

/// Up to this log₂ of the zoom, f64 does it all.
pub(crate) const SHALLOW: f64 = 22.0;
/// log₂ of how much larger than its disk a piece is when it is handed on.
const HANDOVER: f64 = 11.0;

/// The disk that a view needs the attractor in.
pub(crate) struct Roots<'a> {
    pub attractor: &'a Attractor,
    pub projection: &'a Projection,
    pub viewport: &'a Viewport,
    /// log₂ of its radius about the view's centre, in world units.
    pub log_radius: f64,
}

impl Cover {
    /// The whole attractor as one piece.
    pub fn whole(viewport: &Viewport, projection: &Projection) -> Self {
        let root =
            viewport.piece(projection.ball_map(&viewport.system.shape().balls[ROOT]), ROOT, 1.0, 0);
        Self { pieces: vec![root], thinned: false }
    }
}

/// The roots from a descent that thins.
#[derive(Clone)]
pub(crate) struct ThinnedRoots {
    pub cover: Cover,
    /// The error that comes of drawing pieces as lines.
    pub error: f64,
    /// log₂ of the share of the whole mass that their mass of 1 stands for.
    pub log_mass_unit: f64,
}

/// log₂ of the greatest mass among `pieces`.
fn heaviest(pieces: &[DeepPiece]) -> f64 {
    pieces.iter().map(|piece| piece.log_mass).fold(f64::NEG_INFINITY, f64::max)
}

impl Roots<'_> {
    /// Pieces that hold all of the attractor in the disk, unless those are too many.
    pub fn complete(&self) -> Result<Option<Cover>> {
        Ok(self.complete_with_unit()?.map(|(cover, _)| cover))
    }

    /// As [`complete`](Self::complete), with log₂ of the share of the whole mass that their mass of 1 stands for.
    pub fn complete_with_unit(&self) -> Result<Option<(Cover, f64)>> {
        let Self { attractor, projection, viewport, log_radius } = *self;
        let whole = attractor.log_radius();
        if projection.depth <= SHALLOW
            || whole - log_radius <= HANDOVER
            || projection.focal.is_some()
            || !viewport.system.is_bounded()
        {
            return Ok(Some((Cover::whole(viewport, projection), 0.0)));
        }
        let level = ((log_radius + 0.5) / 4.0).ceil() * 4.0;
        let anchor = real::on_grid(&projection.center, level as isize - 3);
        let exact = attractor.exact_to_depth(whole - level)?;
        let descend = |_: &_| exact.descend(&anchor, level, level + HANDOVER).map(Arc::new);
        let pieces = attractor.descents.get_or((anchor.clone(), level as isize), descend);
        Ok(pieces.map(|pieces| (self.cover(&pieces, &anchor, false), heaviest(&pieces))))
    }

    /// Pieces no larger than the disk that stand for all in it, with a mass of about 1 there. Lines are
    /// pieces of the [segment](Viewport::with_segment).
    pub fn thinned(&self, thinning: Thinning) -> Result<ThinnedRoots> {
        let Self { attractor, projection, viewport, log_radius } = *self;
        let exact = attractor.exact_to_depth(attractor.log_radius() - log_radius)?;
        let descent = Descent::run(
            &exact,
            &projection.center,
            projection.address.as_deref(),
            [log_radius, log_radius + 1.0],
            Some(thinning),
        );
        let Descent { particles, lines, thinned, .. } =
            descent.expect("a descent that thins never gives up");

        let radius = (log_radius + real::log2(&projection.scale)).exp2();
        let log_masses =
            particles.iter().map(|own| own.log_mass).chain(lines.iter().map(|line| line.log_mass));
        let heaviest = log_masses.fold(f64::NEG_INFINITY, f64::max);
        let piece = |map: DAffine2, state, log_mass: f64, hash| {
            let [x, y, offset] = [map.x_axis, map.y_axis, map.translation]
                .map(|v| projection.rotation * v.extend(0.0) * radius);
            viewport.piece(
                DAffine3::from_cols(x, y, DVec3::ZERO, offset),
                state,
                (log_mass - heaviest).max(-200.0).exp2(),
                hash,
            )
        };
        let (segment, mixed) =
            (viewport.system.graph.states.len(), viewport.coloring.mixed(&viewport.system.graph));
        let mut pieces: Vec<Piece> = particles
            .iter()
            .map(|own| piece(own.frame.map(), own.state, own.log_mass, own.hash))
            .collect();
        pieces.extend(lines.iter().map(|line| {
            let map = DAffine2::from_cols(line.direction, DVec2::ZERO, line.middle);
            Piece { color_index: mixed, ..piece(map, segment, line.log_mass, line.hash) }
        }));
        let expected: f64 = pieces.iter().map(|piece| viewport.mass_within(piece, radius)).sum();
        pieces.iter_mut().for_each(|piece| piece.mass /= expected);
        let log_mass_unit = heaviest + expected.log2();
        let error = thinning.pixel.map_or(0.0, |pixel| lines::error(&lines, pixel, log_mass_unit));
        Ok(ThinnedRoots { cover: Cover { pieces, thinned }, error, log_mass_unit })
    }

    /// The one piece that holds the attractor's nearest point to what is looked at.
    pub fn nearest(&self) -> Result<Cover> {
        let Self { attractor, projection, log_radius, .. } = *self;
        let exact = attractor.exact_to_depth(attractor.log_radius() - log_radius)?;
        let nearest_piece = attractor.nearest_piece(projection, &projection.focus)?;
        let piece = exact.follow(&projection.center, &nearest_piece.edges, log_radius + HANDOVER);
        let pieces =
            Vec::from_iter(Some(piece).filter(|piece| piece.log_size() <= log_radius + HANDOVER));
        Ok(self.cover(&pieces, &projection.center, true))
    }

    /// The complete roots, or else thinned ones with the [nearest](Self::nearest) among them: for a
    /// field that needs the set and not its mass.
    pub fn of_set(&self, seed: u64) -> Result<Cover> {
        if let Some(complete) = self.complete()? {
            return Ok(complete);
        }
        let mut cover =
            self.thinned(Thinning { strips: 2048, effort: 1, pixel: None, seed })?.cover;
        if cover.thinned {
            cover.pieces.extend(self.nearest()?.pieces);
        }
        Ok(cover)
    }

    /// `pieces`, which are seen from `origin`, in view coordinates.
    fn cover(&self, pieces: &[DeepPiece], origin: &Point, thinned: bool) -> Cover {
        let Self { projection, viewport, .. } = *self;
        let heaviest = heaviest(pieces);
        let (from, rotation) = (
            real::difference(&projection.center, origin),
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
        Cover { pieces: pieces.iter().map(piece).collect(), thinned }
    }
}
