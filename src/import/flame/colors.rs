//! A flame's background and palette: hex digits, a list of colours, or numbers in flam3's own file.

use std::path::PathBuf;

use glam::DVec3;

use super::xform::Layer;
use super::xml::{self, Element};
use super::{Dialect, Import};
use crate::error::{Result, unknown};
use crate::import::draft::list;
use crate::import::{hsv, palette};

/// Red, green, blue and alpha.
pub(super) type Colors = Vec<[u8; 4]>;

/// Where flam3 installs its palettes, unless the variable `flam3_palettes` names the file.
const INSTALLED: [&str; 3] = [
    "/usr/share/flam3/flam3-palettes.xml",
    "/usr/local/share/flam3/flam3-palettes.xml",
    "/opt/homebrew/share/flam3/flam3-palettes.xml",
];

/// What JWildfire multiplies a palette's colours by.
pub(super) const PALETTE_GAIN: f64 = 200.0 / 256.0;

/// The TOML of a colour whose channels are from 0 to 1.
pub(super) fn color_text(color: DVec3) -> String {
    palette::color(color.to_array().map(|x| (x * 255.0).round() as u8))
}

pub(super) fn text(colors: &[[u8; 4]]) -> String {
    palette::list(&colors.iter().map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<_>>())
}

impl Import<'_> {
    /// Ends `[flame]`, and writes `[style]` and the layers.
    pub(super) fn colors(&mut self, layers: &[Layer]) -> Result<()> {
        let mut palettes = Vec::new();
        for layer in layers {
            palettes.push(read(self.head, layer.elements)?.map_err(|note| self.note(note)).ok());
        }
        if let Some(colors) = palettes[0]
            .as_ref()
            .filter(|colors| colors.len() > 1 && colors.iter().any(|color| color[3] < 255))
        {
            self.draft.numbers(
                "palette_alpha",
                colors.iter().map(|color| (f64::from(color[3]) / 0.255).round() / 1e3),
            );
        }
        if layers.iter().any(|layer| layer.named("bgxform").next().is_some()) {
            self.draft.number("background_radius", 1.41 / self.head.value("cam_zoom", 1.0)?);
        }
        let background = self.background()?;
        // A few programs write 0 to 255.
        let full = if background.max_element() > 1.0 { 1.0 } else { 255.0 };
        let bytes = background.to_array().map(|x| (x * full).round() as u8);
        self.draft.table("[style]");
        self.draft.key("background", palette::color(bytes));
        // 0 stands for the exponent 0, and past 1,000 no byte of a picture changes by more than 2.
        let gamma = self.head.value("gamma", 4.0)?;
        if !self.is_solid()? {
            self.draft.number("gamma", if gamma == 0.0 { 1e3 } else { gamma.min(1e3) });
        }
        self.draft.number("antialias", self.oversample()?.min(2.0));
        if let Some(colors) = &palettes[0] {
            self.draft.key("palette", text(colors));
        }
        for (at, layer) in
            layers.iter().enumerate().filter(|_| layers.len() > 1 || layers[0].gain != 1.0)
        {
            self.draft.table("[[layer]]");
            self.draft.unless("gain", layer.gain, 1.0);
            palettes[at]
                .iter()
                .filter(|_| at > 0)
                .for_each(|colors| self.draft.key("palette", text(colors)));
        }
        Ok(())
    }

    /// Its mean colour. A gradient is written as a key of `[flame]`.
    fn background(&mut self) -> Result<DVec3> {
        let (head, plain) = (self.head, self.head.vector("background")?.unwrap_or([0.0; 3]));
        let count = match head.get("background_type") {
            Some("GRADIENT_2X2") if self.dialect == Dialect::JWildfire => 4,
            Some("GRADIENT_2X2_C") if self.dialect == Dialect::JWildfire => 5,
            _ => return Ok(plain.into()),
        };
        let color = |part: &&str| {
            Ok(DVec3::from(head.vector(&format!("background_{part}"))?.unwrap_or(plain)))
        };
        let colors: Vec<DVec3> =
            ["ul", "ur", "ll", "lr", "cc"][..count].iter().map(color).collect::<Result<_>>()?;
        if colors.iter().any(|color| *color != colors[0]) {
            self.draft.key("gradient", list(colors.iter().copied().map(color_text)));
        }
        Ok(colors.iter().sum::<DVec3>() / count as f64)
    }
}

/// The palette among `elements`, or a note on why there is none.
pub(super) fn read(head: &Element, elements: &[Element]) -> Result<Result<Colors, String>> {
    let mut listed: Colors = Vec::new();
    for element in elements {
        match element.name.as_str() {
            "palette" | "colors" if element.has("data") || !element.text.trim().is_empty() => {
                return block(element).map(Ok);
            }
            "palette" if element.has("index0") => {
                let end = |end: u8| {
                    Ok(numbered(
                        element.value(&format!("index{end}"), 0.0)?,
                        element.value(&format!("hue{end}"), 0.0)?,
                    ))
                };
                let (first, second, share): (Result<_>, Result<_>, _) =
                    (end(0), end(1), element.value("blend", 0.0)?);
                let (first, second) = (first?, second?);
                return Ok(first.and_then(|first| Ok(Blend::Hsv.of(&first, &second?, share))));
            }
            "color" => {
                let (index, color) = (
                    element.value("index", -1.0)?,
                    element.numbers("rgb")?.or(element.numbers("rgba")?).unwrap_or_default(),
                );
                if !(0.0..4096.0).contains(&index) || color.len() < 3 {
                    return Err(element.place.error(
                        "a <color> needs an `index` below 4096 and three numbers in `rgb`",
                    ));
                }
                let alpha = element.value("a", 255.0)?;
                listed.resize(listed.len().max(index as usize + 1).max(256), [0, 0, 0, 255]);
                listed[index as usize] = [0, 1, 2, 3]
                    .map(|at| color.get(at).map_or(alpha, |own| own.value).round() as u8);
            }
            _ => {}
        }
    }
    Ok(match head.value("palette", -1.0)? {
        _ if !listed.is_empty() => Ok(listed),
        number @ 0.0.. => numbered(number, head.value("hue", 0.0)?),
        _ => Err("the flame has no palette, so frond's own is used".into()),
    })
}

/// Six digits a colour; or eight, of which the first two are its alpha or mean nothing.
fn block(element: &Element) -> Result<Colors> {
    let with_alpha = element.get("format") == Some("RGBA");
    let (text, width) = element
        .get("data")
        .map_or((element.text.as_str(), if with_alpha { 8 } else { 6 }), |data| (data, 8));
    let mut digits: String = text.split_whitespace().collect();
    // flam3 writes a space for a byte's leading zero, in rows of eight colours.
    if element.value("count", 0.0)? > (digits.len() / width) as f64 && text.is_ascii() {
        let rows = text.lines().map(str::trim).filter(|row| !row.is_empty());
        let padded: String = rows
            .map(|row| format!("{row:>0$}", row.len().next_multiple_of(width)).replace(' ', "0"))
            .collect();
        digits = if element.value("count", 0.0)? == (padded.len() / width) as f64 {
            padded
        } else {
            digits
        };
    }
    let digits: Option<Vec<u8>> =
        digits.chars().map(|c| c.to_digit(16).map(|digit| digit as u8)).collect();
    let digits = digits.filter(|digits| {
        digits.len().is_multiple_of(width) && (1..=4096).contains(&(digits.len() / width))
    });
    let digits = digits.ok_or_else(|| {
        element.place.error(format!("a palette is 1 to 4096 colours of {width} hex digits each"))
    })?;
    let color = |digits: &[u8]| {
        let byte = |back: usize| 16 * digits[width - back] + digits[width - back + 1];
        [byte(6), byte(4), byte(2), if with_alpha { byte(8) } else { 255 }]
    };
    Ok(digits.chunks(width).map(color).collect())
}

/// flam3's palette of this number, with its hues moved on by `turns`.
fn numbered(number: f64, turns: f64) -> Result<Colors, String> {
    let mut paths = std::env::var_os("flam3_palettes")
        .map(PathBuf::from)
        .into_iter()
        .chain(INSTALLED.map(PathBuf::from));
    let found = paths.find_map(|path| crate::import::read_text(&path).ok()).and_then(|source| {
        xml::starts(&source.text, "palette").into_iter().find_map(|start| {
            let palette = xml::elements(&source, start..source.text.len(), Some(1)).ok()?.pop()?;
            (palette.value("number", -1.0).ok()? == number).then(|| block(&palette).ok())?
        })
    });
    let colors = found.ok_or_else(|| {
        format!("palette {number} of flam3 is not installed, so frond's own is used")
    })?;
    let turned =
        |color| opaque(hsv::to_rgb(hsv::from_rgb(channels(color)) + DVec3::X * hsv::TURN * turns));
    Ok(colors.into_iter().map(turned).collect())
}

/// flam3's `palette_interpolation`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Blend {
    Hsv,
    /// Hues go the shorter way round. The share `rgb` of the result is the blend in RGB.
    Circular {
        rgb: f64,
    },
    /// The second palette takes the first's place, from its end on.
    Sweep,
}

impl Blend {
    pub fn read(head: &Element) -> Result<Self> {
        Ok(match head.get("palette_interpolation") {
            None | Some("hsv_circular") => {
                Self::Circular { rgb: head.value("hsv_rgb_palette_blend", 0.0)? }
            }
            Some("rgb") => Self::Circular { rgb: 1.0 },
            Some("hsv") => Self::Hsv,
            Some("sweep") => Self::Sweep,
            Some(other) => {
                let cause = unknown(
                    "palette_interpolation",
                    other,
                    ["hsv_circular", "hsv", "rgb", "sweep"],
                );
                return Err(head.place_of("palette_interpolation").error(cause));
            }
        })
    }

    /// The share `share` of the way between two palettes.
    pub fn of(self, first: &[[u8; 4]], second: &[[u8; 4]], share: f64) -> Colors {
        let swept = first.len() as f64 * (1.0 - share);
        let blend = |(at, (&first, &second)): (usize, (&[u8; 4], &[u8; 4]))| {
            let [from, mut to] = [first, second].map(|color| hsv::from_rgb(channels(color)));
            match self {
                Self::Sweep if (at as f64) < swept => first,
                Self::Sweep => second,
                Self::Hsv => opaque(hsv::to_rgb(from.lerp(to, share))),
                Self::Circular { rgb } => {
                    if (to.x - from.x).abs() > hsv::TURN / 2.0 {
                        to.x -= hsv::TURN.copysign(to.x - from.x);
                    }
                    let plain = channels(first).lerp(channels(second), share);
                    opaque(hsv::to_rgb(from.lerp(to, share)).lerp(plain, rgb))
                }
            }
        };
        first.iter().zip(second).enumerate().map(blend).collect()
    }
}

fn channels([r, g, b, _]: [u8; 4]) -> DVec3 {
    DVec3::new(r.into(), g.into(), b.into())
}

fn opaque(color: DVec3) -> [u8; 4] {
    color.extend(255.0).to_array().map(|channel| channel.round() as u8)
}
