//! Where a model goes in a file whose coordinates have 32 bits.

use glam::DVec3;

use crate::system::Extent;
use crate::system::real::short;

/// The steps of f32 that must lie along a model's longest side.
const STEPS: f64 = 262_144.0;

pub(super) struct Placement {
    shift: DVec3,
    scale: f64,
    /// What was done to it unasked.
    pub note: Option<String>,
}

impl Placement {
    /// For a model within `extent` about `origin`. With `millimetres`, it starts at 0 and its longest
    /// side is that long. Otherwise it stays where it is, if f32 keeps its shape there.
    pub fn new(extent: &Extent, origin: DVec3, millimetres: Option<f64>) -> Self {
        let (side, shift) = (extent.size().max_element(), -extent.min);
        let reach = (extent.min + origin).abs().max((extent.max + origin).abs()).max_element();
        let (shift, scale, note) = match millimetres {
            _ if side == 0.0 => (origin, 1.0, None),
            Some(length) => (shift, length / side, None),
            None if !(1e-15..1e15).contains(&side) => (
                shift,
                1.0 / side,
                Some(format!(
                    "the model is {} long, so it is moved to the origin and made 1 long",
                    short(side)
                )),
            ),
            None if reach * f64::from(f32::EPSILON) * STEPS > side => {
                let [x, y, z] = (extent.min + origin).to_array().map(short);
                (
                    shift,
                    1.0,
                    Some(format!(
                        "the model is moved to the origin from {x},{y},{z}, where 32 bits would lose its shape"
                    )),
                )
            }
            None => (origin, 1.0, None),
        };
        Self { shift, scale, note }
    }

    pub fn place(&self, point: DVec3) -> DVec3 {
        (point + self.shift) * self.scale
    }
}
