//! JWildfire's `post_symmetry_type`, which plots several copies of each point. In frond a last final
//! map picks one copy at random.

use super::variations::LEAST_WEIGHT;
use super::xform::inline_table;
use super::xml::Element;
use crate::error::{Result, quoted};
use crate::import::draft::Number;

/// JWildfire plots no more copies about a point.
const MAX_ORDER: f64 = 64.0;

pub(super) struct PostSymmetry {
    /// The final map's variations as TOML, and the chance that it is applied.
    pub variations: String,
    pub chance: f64,
    /// How often JWildfire plots each point, and what it divides the brightness by.
    pub plots: f64,
    pub dimming: f64,
}

impl PostSymmetry {
    pub fn read(head: &Element) -> Result<Option<Self>> {
        let value = |name: &str, default| head.value(&format!("post_symmetry_{name}"), default);
        let toml = |number| Number::rounded(number).toml;
        let mut keys = vec![
            ("centre_x", toml(value("centre_x", 0.0)?)),
            ("centre_y", toml(value("centre_y", 0.0)?)),
        ];
        let (name, plots, dimming, chance) = match head.get("post_symmetry_type") {
            None | Some("NONE") => return Ok(None),
            Some("POINT") => {
                let order = value("order", 3.0)?.round().max(1.0);
                let copies = order.min(MAX_ORDER);
                keys.push(("order", toml(copies)));
                // The point itself is plotted too, besides the copy that lies on it.
                let plots = copies + f64::from(copies > 1.0);
                ("point", plots, order, copies / plots)
            }
            Some(axis @ ("X_AXIS" | "Y_AXIS")) => {
                // The weight is the distance, and one of 0 would switch the variation off.
                let distance = value("distance", 1.25)?;
                keys.extend([
                    ("rotation", toml(value("rotation", 6.0)?)),
                    ("weight", if distance == 0.0 { LEAST_WEIGHT.into() } else { toml(distance) }),
                    ("axis", u8::from(axis == "Y_AXIS").to_string()),
                ]);
                ("axis", 2.0, 2.0, 1.0)
            }
            Some(other) => {
                let cause = format!("{} is no symmetry", quoted(other));
                return Err(head.place_of("post_symmetry_type").error(cause));
            }
        };
        let variations =
            format!("{{ linear3D = 1, post_{name}_symmetry_wf = {} }}", inline_table(&keys));
        Ok(Some(Self { variations, chance, plots, dimming }))
    }
}
