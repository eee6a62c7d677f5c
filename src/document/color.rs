//! Colours and palettes as a scene writes them.

use glam::{Vec3, Vec4};

use super::tree::Node;
use crate::error::{Result, quoted, unknown};
use crate::spec::color::{Palette, encoded, linear};

pub(crate) const MAX_STOPS: usize = 65_536;

/// Any CSS colour, in linear light with straight alpha.
pub(crate) fn parse(text: &str) -> Option<Vec4> {
    let text = text.trim();
    // The crate takes hexadecimal digits without `#` too, which would make `fade` or `100` a colour.
    if text.chars().all(|c| c.is_ascii_hexdigit()) {
        return None;
    }
    let text = if text.eq_ignore_ascii_case("none") { "transparent" } else { text };
    let color = Vec4::from(csscolorparser::parse(text).ok()?.to_array());
    let color = color.is_finite().then(|| color.clamp(Vec4::ZERO, Vec4::ONE))?;
    Some(Vec3::map(color.truncate(), linear).extend(color.w))
}

pub(super) fn read(node: &Node) -> Result<Vec4> {
    let text = node.text()?;
    let hint = "write a CSS colour, such as \"#rrggbb\", \"teal\" or \"rgb(0 128 128 / 50%)\"";
    parse(text).ok_or_else(|| node.place.error(format!("{} is no colour; {hint}", quoted(text))))
}

/// A colour in the display's numbers, which flames work in.
pub(super) fn displayed(color: Vec4) -> Vec3 {
    color.truncate().map(encoded)
}

impl Palette {
    pub(crate) fn read(node: &Node) -> Result<Self> {
        if let Some(stops) = node.as_list() {
            if !(1..=MAX_STOPS).contains(&stops.len()) {
                return Err(node.mismatch(&format!("a list of 1 to {MAX_STOPS} colours")));
            }
            return stops
                .iter()
                .map(|stop| Ok(read(stop)?.truncate()))
                .collect::<Result<_>>()
                .map(Self);
        }
        let name = node.text()?;
        let palette = Self::named(name).or_else(|| Some(Self(vec![parse(name)?.truncate()])));
        palette.ok_or_else(|| node.place.error(unknown("palette", name, Self::names())))
    }
}
