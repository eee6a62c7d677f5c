//! Hue, saturation and value, in which other programs blend their palettes. Red, green, blue and
//! the value go up to 255.

use glam::DVec3;

/// The hue is in sixths of a turn.
pub(super) const TURN: f64 = 6.0;

pub(super) fn from_rgb(color: DVec3) -> DVec3 {
    let (DVec3 { x: r, y: g, z: b }, most) = (color, color.max_element());
    let chroma = most - color.min_element();
    let (start, rise) = if most == r {
        (0.0, g - b)
    } else if most == g {
        (2.0, b - r)
    } else {
        (4.0, r - g)
    };
    DVec3::new((start + rise / chroma.max(1e-9)).rem_euclid(TURN), chroma / most.max(1e-9), most)
}

pub(super) fn to_rgb(hsv: DVec3) -> DVec3 {
    DVec3::new(5.0, 3.0, 1.0).map(|shift| {
        let at = (hsv.x + shift).rem_euclid(TURN);
        hsv.z - hsv.z * hsv.y * at.min(4.0 - at).clamp(0.0, 1.0)
    })
}
