//! Pieces in big numbers, for views that f64 cannot reach.
//!
//! Only the pieces that are far larger than the view need them: once a piece is within a few
//! thousand view sizes it is handed on in f64. The maps are evaluated from the scene's expressions
//! to the precision that the view needs, so pieces that meet in theory still meet.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::viewport::address_hash;

use crate::system::linear::norm;
use crate::system::real::{self, ExactMap, Point, Real, float, log2, real};
use crate::system::{Edge, ROOT, System};

/// A system's maps about its origin, to some precision.
pub(crate) struct Exact {
    pub system: Arc<System>,
    pub maps: Vec<ExactMap>,
    pub bits: usize,
}

impl Exact {
    pub fn edges(&self, piece: &DeepPiece) -> &[Edge] {
        &self.system.graph.states[piece.state].edges
    }

    /// The whole attractor, seen from `origin`.
    pub fn root(&self, origin: &Point) -> DeepPiece {
        let mut map = ExactMap::new(&DAffine3::IDENTITY, self.bits);
        map.offset = real::difference(&map.offset, origin);
        if self.system.space() == 2 {
            map.columns[2][2] = Real::ZERO;
        }
        self.piece(map.with_precision(self.bits), ROOT, 0.0, 0, 0)
    }

    pub fn child(&self, parent: &DeepPiece, edge: &Edge) -> DeepPiece {
        let (map, log_mass) =
            (parent.map.after(&self.maps[edge.index]), parent.log_mass + edge.chance.log2());
        self.piece(map, edge.inner, log_mass, address_hash(parent.hash, edge), parent.length + 1)
    }

    fn piece(
        &self,
        map: ExactMap,
        state: usize,
        log_mass: f64,
        hash: u64,
        length: u32,
    ) -> DeepPiece {
        let ball = &self.system.shape().balls[state];
        let middle = map.apply(&real::point(ball.center, 64));
        let exponent = map
            .columns
            .iter()
            .flatten()
            .chain(&middle)
            .filter_map(real::exponent)
            .max()
            .unwrap_or(0);
        let scaled = |p: &Point| DVec3::from_array(p.each_ref().map(|x| real::scaled(x, exponent)));
        let [x, y, z] = map.columns.each_ref().map(|column| scaled(column) * ball.radius);
        let rough = DAffine3::from_cols(x, y, z, scaled(&middle));
        DeepPiece { map, middle, state, log_mass, hash, length, rough, exponent }
    }

    /// log₂ of a distance within which no point of `piece` comes to the origin.
    pub fn log_gap(&self, piece: &DeepPiece) -> f64 {
        let rough = (gap(&piece.rough) - 1e-11 * piece.rough_size()).max(0.0).log2()
            + piece.exponent as f64;
        if rough.is_finite() || !piece.is_thin() || self.system.space() == 3 {
            return rough;
        }
        // The width of a very thin piece is lost in f64.
        let (across, width) = self.across(piece);
        let clear = 1.0 - (width - across).exp2() * (1.0 + 1e-9);
        let rounding = piece.log_size().min(0.0) - self.bits as f64;
        let rounding =
            rounding.max(self.system.shape().balls[ROOT].radius.log2() + 24.0 - self.bits as f64);
        if clear > 0.0 && across > rounding { across + clear.log2() } else { f64::NEG_INFINITY }
    }

    /// log₂ of the distance from the origin to the long axis of a plane `piece`, and of its half width.
    fn across(&self, piece: &DeepPiece) -> (f64, f64) {
        let columns = piece.rough.matrix3;
        let longer = usize::from(columns.y_axis.length_squared() > columns.x_axis.length_squared());
        let axis = &piece.map.columns[longer];
        let radius = self.system.shape().balls[piece.state].radius.log2();
        let length = columns.col(longer).length().log2() - radius + piece.exponent as f64;
        let aside = |v: &Point| log2(&(&axis[0] * &v[1] - &axis[1] * &v[0])) - length;
        (aside(&piece.middle), aside(&piece.map.columns[1 - longer]) + radius)
    }
}

/// A piece whose map leads from the system's coordinates to offsets from some origin.
#[derive(Clone)]
pub(crate) struct DeepPiece {
    pub map: ExactMap,
    /// The image of the centre of the state's ball.
    pub middle: Point,
    pub state: usize,
    pub log_mass: f64,
    pub hash: u64,
    /// Of its address.
    pub length: u32,
    /// From the unit ball to offsets in units of 2^`exponent`.
    pub rough: DAffine3,
    pub exponent: isize,
}

impl DeepPiece {
    fn rough_size(&self) -> f64 {
        norm(&self.rough.matrix3)
    }

    /// log₂ of its radius.
    pub fn log_size(&self) -> f64 {
        self.rough_size().log2() + self.exponent as f64
    }

    /// A plane piece's width over its length.
    fn aspect(&self) -> f64 {
        let [u, v] = [self.rough.matrix3.x_axis, self.rough.matrix3.y_axis]
            .map(|c| c.truncate() / self.rough_size());
        DVec2::perp_dot(u, v).abs()
    }

    fn is_thin(&self) -> bool {
        self.rough_size() > 0.0 && self.aspect() < 1e-6
    }

    /// From the unit ball to offsets from `from`, times `scale`.
    pub fn scaled(&self, from: &Point, scale: &Real) -> DAffine3 {
        let factor = float(&((scale.clone() * real(1.0, 64)) << self.exponent));
        let offset = real::rounded(&real::difference(&self.middle, from).map(|x| x * scale));
        DAffine3::from_mat3_translation(self.rough.matrix3 * factor, offset)
    }
}

/// A distance within which the image of the unit ball under `map` does not come to the origin.
pub(super) fn gap(map: &DAffine3) -> f64 {
    let (rows, center) = (map.matrix3.transpose(), map.translation);
    let along = |direction: DVec3| {
        direction.try_normalize().map_or(0.0, |u| u.dot(center) - (rows * u).length())
    };
    // Straight at the centre, and straight at the long axis.
    let long = (map.matrix3 * (rows * center)).normalize_or_zero();
    let long = (map.matrix3 * (rows * long)).normalize_or_zero();
    along(center).max(along(center - long * long.dot(center))).max(0.0)
}
