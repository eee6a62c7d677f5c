//! The cover for a camera: pieces all around the eye, each small beside its distance.
//!
//! There are a few for each halving of the eye's distance from the attractor, and only those
//! that are split need big numbers. So the eye may come as close as it likes.

use glam::DAffine3;

use super::{Attractor, Piece, Viewport};
use crate::error::{Error, Result};
use crate::spec::Projection;
use crate::system::linear::norm;
use crate::system::real;

/// log₂ of the smallest piece and of the greatest distance, in units of the distance to the target.
pub(crate) const FINEST: f64 = -30.0;
const FARTHEST: f64 = 120.0;
const MAX_PIECES: usize = 1 << 17;
/// The most pieces that are made just to settle colour indices.
const COLORING_BUDGET: usize = 2048;

impl Viewport {
    /// Every piece, seen or not: light comes from behind the camera too.
    pub fn around_eye(&self, attractor: &Attractor, projection: &Projection) -> Result<Vec<Piece>> {
        let exact = attractor.exact_to_depth(projection.depth - FINEST)?;
        let (log_scale, rotation) =
            (real::log2(&projection.scale), DAffine3::from_mat3(projection.rotation));
        let too_near = |map: &DAffine3| map.translation.length() < 1.3 * norm(&map.matrix3);
        let mut open = std::collections::VecDeque::from([(
            exact.root(&projection.center),
            super::ColorIndex::default(),
        )]);
        let mut pieces = Vec::new();
        while let Some((deep, color_index)) = open.pop_front() {
            let log_unit = deep.exponent as f64 + log_scale;
            for (edge, local) in exact.edges(&deep).iter().zip(&self.graph.states[deep.state].edges)
            {
                let (rough, color_index) =
                    (deep.rough * local.map, self.coloring.step(color_index, edge, [0.0; 2]));
                let unsettled = !self.coloring.settled(color_index)
                    && pieces.len() + open.len() * exact.edges(&deep).len() < COLORING_BUDGET;
                // A tiny part of a large piece is placed too roughly in f64.
                let blurred = rough.translation.length() < 1e-6 * norm(&deep.rough.matrix3);
                if (too_near(&rough) || blurred) && norm(&rough.matrix3).log2() + log_unit > FINEST
                    || unsettled
                {
                    open.push_back((exact.child(&deep, edge), color_index));
                } else if log_unit < FARTHEST {
                    let map = rotation
                        * DAffine3::from_scale(glam::DVec3::splat(log_unit.exp2()))
                        * rough;
                    pieces.push(Piece { color_index, ..self.piece(map, edge.inner, 0.0, 0) });
                }
            }
            if pieces.len() + open.len() > MAX_PIECES {
                return Err(Error::input(format!(
                    "more than {MAX_PIECES} pieces overlap at the eye; move it away from the attractor"
                )));
            }
        }
        Ok(pieces)
    }
}
