//! Pieces that are narrower than a pixel and far longer than the view, taken as even lines.
//!
//! All descendants of such a piece stay on its line, so a further descent could only tell how bright
//! the line is here. Where thousands of lines cross the view, thinning that descent would lose most of
//! them. Each keeps its mean brightness instead, and the many lines in a pixel even out the difference.

use std::collections::BTreeMap;

use glam::DVec2;

use super::particle::Particle;
use crate::system::hull::Hull;

/// The standard deviation that a line's true brightness is taken to have, over its mean.
const UNEVENNESS: f64 = 2.0;

/// In radii of the disk.
pub(super) struct Line {
    /// Its point that is nearest to the disk's centre, and its direction.
    pub middle: DVec2,
    pub direction: DVec2,
    /// log₂ of its mass within a radius of `middle`, and of how many pieces it stands for.
    pub log_mass: f64,
    pub log_count: f64,
    pub hash: u64,
}

impl Line {
    pub fn new(own: &Particle, hull: &Hull) -> Self {
        let (long, short) = (&own.frame.long, &own.frame.short);
        Self {
            middle: short.direction * short.offset,
            direction: long.direction,
            log_mass: own.log_mass + 1.0 - long.log_unit - long.extent(hull).max(0.1).log2(),
            log_count: own.log_count,
            hash: own.hash,
        }
    }
}

/// The direction of a line through `middle` as one of 64, and its signed distance from the centre.
pub(super) fn place(middle: DVec2, direction: DVec2) -> (i64, f64) {
    // The directions wrap round at an angle that no system is likely to have.
    let (cut, turned) = (DVec2::from_angle(1.0), direction.rotate(DVec2::from_angle(1.0)));
    let side = 1f64.copysign(turned.y);
    ((32.0 * side * turned.x) as i64, side * turned.perp_dot(middle.rotate(cut)))
}

/// The mass of `lines` and its variance in each band that is a `pixel` wide, over 2^`log_unit`.
fn bands(lines: &[Line], pixel: f64, log_unit: f64) -> impl Iterator<Item = [f64; 2]> {
    let mut bands: BTreeMap<(i64, i64), [f64; 2]> = BTreeMap::new();
    for line in lines {
        let ((direction, distance), mass) =
            (place(line.middle, line.direction), (line.log_mass - log_unit).exp2());
        let band = bands.entry((direction, (distance / pixel).round() as i64)).or_default();
        *band = [band[0] + mass, band[1] + (UNEVENNESS * mass).powi(2) / line.log_count.exp2()];
    }
    bands.into_values()
}

/// About how many bands a `pixel` wide share the mass of `lines`.
pub(super) fn spread(lines: &[Line], pixel: f64) -> f64 {
    let heaviest = lines.iter().map(|line| line.log_mass).fold(f64::NEG_INFINITY, f64::max);
    let [roots, sum] = bands(lines, pixel, heaviest)
        .fold([0.0; 2], |[roots, sum], [mass, _]| [roots + mass.sqrt(), sum + mass]);
    if sum > 0.0 { roots * roots / sum } else { 0.0 }
}

/// The expected sum of the pixels' errors from taking `lines` as even, over 2^`log_unit`.
pub(super) fn error(lines: &[Line], pixel: f64, log_unit: f64) -> f64 {
    bands(lines, pixel, log_unit)
        .map(|[mass, variance]| (0.8 * variance.sqrt()).min(1.5 * mass))
        .sum()
}
