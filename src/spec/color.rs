//! Colours and palettes, in linear light.

use glam::{Mat3, Vec3, Vec4};

/// frond's own palettes, dark to light.
const OWN: &[(&str, &[u32])] = &[
    ("aurora", &[0x5b3df5, 0x1f8fff, 0x14d9c4, 0x8ff05a, 0xffe14d, 0xff8a3d, 0xff4f9a]),
    ("fern", &[0x0a3d2a, 0x147a38, 0x3fb33c, 0x9be04e, 0xe9f9a6]),
    ("ember", &[0x4a0b3c, 0xb01c3a, 0xf2571b, 0xffb12e, 0xfff3b8]),
    ("ocean", &[0x101c5c, 0x1356b5, 0x16a3d6, 0x6fe3dc, 0xeafff6]),
    ("orchid", &[0x2b1670, 0x7a2bc2, 0xd944b4, 0xff8fa3, 0xffe6cf]),
    ("autumn", &[0x7a2e12, 0xc9501b, 0xf09a2a, 0xf2d45c, 0x8fb83a, 0x2f7d45]),
    ("sunset", &[0x3447c9, 0x9a3fd1, 0xf0478f, 0xff8547, 0xffd45e]),
    ("gold", &[0x3d1f08, 0x8f5410, 0xd99a26, 0xf9d976, 0xfffbe6]),
    ("ice", &[0x1b2a4a, 0x41648f, 0x83aed1, 0xc8e4f5, 0xffffff]),
    ("ink", &[0x8fa3bd, 0x3f5680, 0x141d38]),
    ("grey", &[0x000000, 0xffffff]),
    ("plant", &[0x6b4423, 0x5d7a2a, 0x2f8f3a, 0x7cc443, 0xc8e672]),
];

const SCIENTIFIC: &[(&str, colorous::Gradient)] = &[
    ("viridis", colorous::VIRIDIS),
    ("inferno", colorous::INFERNO),
    ("magma", colorous::MAGMA),
    ("plasma", colorous::PLASMA),
    ("cividis", colorous::CIVIDIS),
    ("turbo", colorous::TURBO),
    ("cubehelix", colorous::CUBEHELIX),
    ("spectral", colorous::SPECTRAL),
    ("rainbow", colorous::RAINBOW),
];

/// The weights of red, green and blue in the luminance of linear sRGB.
pub(crate) const LUMINANCE: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);

/// An sRGB channel from 0 to 1 in linear light.
pub(crate) fn linear(x: f32) -> f32 {
    if x <= 0.04045 { x / 12.92 } else { ((x + 0.055) / 1.055).powf(2.4) }
}

/// Linear light as an sRGB channel from 0 to 1.
pub(crate) fn encoded(x: f32) -> f32 {
    if x <= 0.003_130_8 { 12.92 * x.max(0.0) } else { 1.055 * x.min(1.0).powf(1.0 / 2.4) - 0.055 }
}

/// `#rrggbb`, or `#rrggbbaa` unless it is opaque.
pub(crate) fn text(color: Vec4) -> String {
    let [r, g, b, a] = [encoded(color.x), encoded(color.y), encoded(color.z), color.w]
        .map(|x| (x * 255.0).round() as u8);
    if a == 255 {
        format!("#{r:02x}{g:02x}{b:02x}")
    } else {
        format!("#{r:02x}{g:02x}{b:02x}{a:02x}")
    }
}

fn from_bytes(bytes: [u8; 3]) -> Vec3 {
    Vec3::from_array(bytes.map(|byte| linear(f32::from(byte) / 255.0)))
}

/// `0xRRGGBB` in linear light.
pub(crate) fn from_hex(code: u32) -> Vec3 {
    let [_, r, g, b] = code.to_be_bytes();
    from_bytes([r, g, b])
}

/// The VGA's default colour of this number, which Fractint's files count by: the EGA's 16, 16 greys,
/// 24 hues at three saturations and three brightnesses, and black.
fn vga(index: u8) -> Vec3 {
    const GREYS: [u8; 16] = [0, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 56, 63];
    match index {
        6 => Vec3::new(2.0, 1.0, 0.0) / 3.0,
        0..16 => {
            Vec3::from_array(
                [4, 2, 1].map(|bit| f32::from(2 * u8::from(index & bit > 0) + index / 8)),
            ) / 3.0
        }
        16..32 => Vec3::splat(f32::from(GREYS[usize::from(index - 16)]) / 63.0),
        32..248 => {
            let (ring, hue) = (usize::from(index - 32) / 24, f32::from((index - 32) % 24));
            let channel = |middle: f32| {
                (2.0 - ((hue - middle + 12.0).rem_euclid(24.0) - 12.0).abs() / 4.0).clamp(0.0, 1.0)
            };
            Vec3::from_array([8.0, 16.0, 0.0].map(channel))
                .lerp(Vec3::ONE, [0.0, 0.49, 0.71][ring % 3])
                * [1.0, 0.44, 0.25][ring / 3]
        }
        _ => Vec3::ZERO,
    }
}

/// Evenly spaced colours, blended in Oklab.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Palette(pub Vec<Vec3>);

impl Palette {
    pub fn names() -> impl Iterator<Item = &'static str> {
        OWN.iter().map(|own| own.0).chain(SCIENTIFIC.iter().map(|map| map.0)).chain(["vga"])
    }

    pub fn named(name: &str) -> Option<Self> {
        if let Some((_, codes)) = OWN.iter().find(|own| own.0.eq_ignore_ascii_case(name)) {
            return Some(Self(codes.iter().map(|&code| from_hex(code)).collect()));
        }
        if name.eq_ignore_ascii_case("vga") {
            return Some(Self((0..=255).map(|index| vga(index).map(linear)).collect()));
        }
        let (_, map) = SCIENTIFIC.iter().find(|map| map.0.eq_ignore_ascii_case(name))?;
        Some(Self(
            (0..64).map(|i| from_bytes(map.eval_continuous(i as f64 / 63.0).as_array())).collect(),
        ))
    }

    pub fn reverse(&mut self) {
        self.0.reverse();
    }

    /// The colour at `t`, from 0 to 1.
    pub fn at(&self, t: f32) -> Vec3 {
        // Oklab is a linear map of the cube roots of these cone responses, so blending them is the same.
        let cones = Mat3::from_cols(
            Vec3::new(0.412_221_46, 0.211_903_5, 0.088_302_46),
            Vec3::new(0.536_332_55, 0.680_699_5, 0.281_718_85),
            Vec3::new(0.051_445_995, 0.107_396_96, 0.629_978_7),
        );
        let last = self.0.len() - 1;
        let position = t.clamp(0.0, 1.0) * last as f32;
        let stop = |at: usize| (cones * self.0[at.min(last)]).map(f32::cbrt);
        let blend = stop(position as usize).lerp(stop(position as usize + 1), position.fract());
        (cones.inverse() * (blend * blend * blend)).clamp(Vec3::ZERO, Vec3::ONE)
    }
}
