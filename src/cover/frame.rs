//! A plane piece of any size and any thinness in f64, with a bound on its rounding.
//!
//! The piece is held along its own long and short axes, each with an exponent of its own. Rounding
//! then grows only as fast as the piece shrinks, so dozens of maps can be composed between two uses
//! of big numbers. Lengths are in radii of a disk about the origin.

use glam::{DAffine2, DVec2};

use super::deep::DeepPiece;
use crate::system::hull::Hull;
use crate::system::real::{self, Point, Real};

/// What one composition adds to the rounding, in an axis's own unit. It includes that of the maps.
const ROUNDING: f64 = 1e-14;

/// The coordinate along one axis of the point u of the unit disk: (`row` · u + `offset`) 2^`log_unit`.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub direction: DVec2,
    row: DVec2,
    pub offset: f64,
    /// The piece's half width this way, or the disk's radius if that is more.
    pub log_unit: f64,
    /// The disk's radius in that unit.
    radius: f64,
    /// No coordinate is wrong by more than this.
    error: f64,
}

impl Axis {
    fn after(self, map: &DAffine2) -> Self {
        let row = DVec2::new(self.row.dot(map.matrix2.x_axis), self.row.dot(map.matrix2.y_axis));
        Self {
            row,
            offset: self.offset + self.row.dot(map.translation),
            error: self.error + ROUNDING,
            ..self
        }
    }

    /// The piece's half width this way, in its unit.
    pub fn half_width(&self) -> f64 {
        self.row.length()
    }

    /// The length of `hull` this way, in its unit.
    pub fn extent(&self, hull: &Hull) -> f64 {
        hull.extreme(self.row).1 + hull.extreme(-self.row).1
    }

    /// This axis turned towards `other` by an angle with this `tangent` and `cos`. `share` is the
    /// tangent times the other's unit over this one's.
    fn turned(&self, other: &Self, [tangent, share, cos]: [f64; 3]) -> Self {
        Self {
            direction: cos * (self.direction + tangent * other.direction),
            row: cos * (self.row + share * other.row),
            offset: cos * (self.offset + share * other.offset),
            error: cos * (self.error + share.abs() * other.error),
            ..*self
        }
    }

    fn normalised(self) -> Self {
        let shrink = self.row.length().max(self.radius).max(1e-300);
        let radius = self.radius / shrink;
        let log_unit = if radius == 1.0 { 0.0 } else { (self.log_unit + shrink.log2()).max(0.0) };
        let (row, offset, error) = (self.row / shrink, self.offset / shrink, self.error / shrink);
        let radius = if self.log_unit < 900.0 { radius } else { (-log_unit.min(1000.0)).exp2() };
        Self { row, offset, error, log_unit, radius, ..self }
    }

    /// Whether the coordinate of some point of `hull` may be within the disk's radius of 0.
    fn may_reach(&self, hull: &Hull) -> bool {
        let toward = if self.offset < 0.0 { self.row } else { -self.row };
        // A number that is no longer finite proves nothing.
        let gap = self.offset.abs() - self.radius - self.error;
        gap.is_nan()
            || gap <= 0.0
            || gap * gap <= 1.01 * toward.length_squared() && gap <= hull.extreme(toward).1
    }
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub long: Axis,
    pub short: Axis,
}

impl Frame {
    /// `piece`, whose state's ball has the `radius`, beside a disk of radius 2^`log_radius`.
    pub fn new(piece: &DeepPiece, radius: f64, log_radius: f64) -> Self {
        let columns = piece.rough.matrix3;
        let longer = usize::from(columns.y_axis.length_squared() > columns.x_axis.length_squared());
        let [x, y, _] = match &piece.map.columns[longer] {
            column if column.iter().all(real::is_zero) => [Real::ONE, Real::ZERO, Real::ZERO],
            column => column.clone(),
        };
        let log_length = real::log2(&(&x * &x + &y * &y)) / 2.0 + log_radius;
        let power = [&x, &y].into_iter().filter_map(real::exponent).max().unwrap_or(0);
        let along = DVec2::new(real::scaled(&x, power), real::scaled(&y, power)).normalize();
        let axis = |direction: DVec2, of: &dyn Fn(&Point) -> Real| {
            let [u, v, offset] =
                [&piece.map.columns[0], &piece.map.columns[1], &piece.middle].map(of);
            let log_unit =
                (real::log2(&u).max(real::log2(&v)) + radius.log2() - log_length).max(0.0);
            let power = (log_unit + log_length).floor();
            let [u, v, offset] = [u, v, offset].map(|number| real::scaled(&number, power as isize));
            let log_unit = power - log_length;
            let radius_in_unit = (-log_unit.min(1000.0)).exp2();
            Axis {
                direction,
                row: DVec2::new(u, v) * radius,
                offset,
                log_unit,
                radius: radius_in_unit,
                error: ROUNDING,
            }
        };
        Self::upright(
            axis(along, &|p| &x * &p[0] + &y * &p[1]),
            axis(along.perp(), &|p| &x * &p[1] - &y * &p[0]),
        )
    }

    /// The part that `map` gives.
    pub fn after(&self, map: &DAffine2) -> Self {
        Self::upright(self.long.after(map), self.short.after(map))
    }

    /// As [`after`](Self::after), unless that part of the attractor in `hull` plainly misses the disk.
    pub fn part(&self, map: &DAffine2, hull: &Hull) -> Option<Self> {
        let (long, short) = (self.long.after(map), self.short.after(map));
        (short.may_reach(hull) && long.may_reach(hull)).then(|| Self::upright(long, short))
    }

    /// From the unit disk to offsets from the origin, for a piece that is not much larger than the disk.
    pub fn map(&self) -> DAffine2 {
        let [a, b] = [self.long, self.short].map(|axis| axis.direction / axis.radius);
        let mix = |of: fn(&Axis) -> f64| a * of(&self.long) + b * of(&self.short);
        DAffine2::from_cols(mix(|axis| axis.row.x), mix(|axis| axis.row.y), mix(|axis| axis.offset))
    }

    /// Turns the axes until the rows are orthogonal: one Jacobi rotation, written so that the ratio of
    /// the units may be 0.
    fn upright(first: Axis, second: Axis) -> Self {
        let units = (second.log_unit - first.log_unit).exp2();
        let ratio = units * units;
        let (excess, product) = (
            first.row.length_squared() - ratio * second.row.length_squared(),
            first.row.dot(second.row),
        );
        let divisor =
            excess + (excess * excess + 4.0 * ratio * product * product).sqrt().copysign(excess);
        let tangent = if divisor == 0.0 { 0.0 } else { 2.0 * product / divisor };
        let cos = 1.0 / (1.0 + ratio * tangent * tangent).sqrt();
        let a = first.turned(&second, [units * tangent, ratio * tangent, cos]).normalised();
        let b = second.turned(&first, [-units * tangent, -tangent, cos]).normalised();
        if (a.log_unit, a.row.length_squared()) >= (b.log_unit, b.row.length_squared()) {
            Self { long: a, short: b }
        } else {
            Self { long: b, short: a }
        }
    }

    /// The larger of the axes' errors, in their own units.
    pub fn error(&self) -> f64 {
        let sum = self.long.error + self.short.error + 0.0 * (self.long.offset + self.short.offset);
        if sum.is_nan() { f64::INFINITY } else { sum }
    }

    /// Whether the piece is narrower than the disk.
    pub fn is_strip(&self) -> bool {
        self.short.log_unit < 1e-9
    }

    /// The point of the unit disk that lands on the origin, unless the piece is a strip.
    pub fn preimage(&self) -> DVec2 {
        -(self.long.offset * self.long.row + self.short.offset * self.short.row)
    }

    /// Whether the piece of the attractor in `hull`, whose sides are `sides`, may touch the disk.
    pub fn may_touch(&self, hull: &Hull, sides: &[(DVec2, f64)]) -> bool {
        let (point, margin) = (self.preimage(), 4.0 * self.error());
        let separates = |&(normal, reach): &(DVec2, f64)| {
            let spread = |axis: &Axis| normal.dot(axis.row).abs() * axis.radius;
            normal.dot(point) - spread(&self.long) - spread(&self.short) - margin > reach
        };
        self.long.may_reach(hull)
            && self.short.may_reach(hull)
            && (self.is_strip() || !sides.iter().any(separates))
    }
}
