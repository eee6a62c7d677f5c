//! Random palettes whose colours go together.

use csscolorparser::Color;
use toml_edit::Array;

use super::{between, one_of};
use crate::system::Random;

/// From one hue, through its neighbours and a pale colour, to a contrasting one.
pub(super) fn colors(random: &mut Random) -> Array {
    let (hue, turn) = (between(random, 0.0, 360.0), one_of(random, &[-1.0, 1.0]));
    let apart = one_of(random, &[70.0, 130.0, 180.0, 200.0]);
    let stops = [
        (0.5, 0.17, -25.0),
        (0.66, 0.18, 0.0),
        (0.8, 0.14, 25.0),
        (0.95, 0.05, apart - 30.0),
        (0.76, 0.15, apart),
        (0.58, 0.18, apart + 30.0),
    ];
    let color = |(lightness, chroma, shift): (f32, f32, f64)| {
        let hue = (hue + turn * shift + between(random, -10.0, 10.0)).to_radians();
        Color::from_oklcha(lightness, chroma, hue as f32, 1.0).clamp().to_css_hex().to_string()
    };
    stops.into_iter().map(color).collect()
}
