//! Kalles Fraktaler's `.kfr` files: lines of `Key: value`.

use std::f64::consts::PI;
use std::sync::Arc;

use super::{Decimal, write_plain_style};
use crate::document::Scene;
use crate::error::{Place, Result, Source, quoted};
use crate::import::draft::{Draft, list, string};

/// The colours in one turn of its palette.
const COLORS: usize = 1024;

/// The keys that frond does not follow, each with the value that asks for nothing.
const UNFOLLOWED: &[(&str, f64)] = &[
    ("MultiColor", 0.0),
    ("TextureEnabled", 0.0),
    ("UseOpenGL", 0.0),
    ("ColorPhaseStrength", 0.0),
    ("StretchAmount", 0.0),
    ("Ratio", 360.0),
    ("FactorAR", 1.0),
    ("FactorAI", 0.0),
    ("real", 1.0),
    ("imag", 1.0),
    ("Flat", 0.0),
    ("ExponentialMap", 0.0),
];

fn lines(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.lines()
        .filter_map(|line| line.split_once(':'))
        .map(|(key, value)| (key.trim(), value.trim()))
}

/// Two of its three keys are enough, so that a file that lacks one is told so.
pub(in crate::import) fn recognises(text: &str) -> bool {
    ["Re", "Im", "Zoom"]
        .iter()
        .filter(|wanted| lines(text).take(200).any(|(key, _)| key.eq_ignore_ascii_case(wanted)))
        .count()
        >= 2
}

struct File<'a>(&'a Arc<Source>);

impl File<'_> {
    fn get(&self, wanted: &str) -> Option<Place> {
        lines(&self.0.text)
            .find(|(key, _)| key.eq_ignore_ascii_case(wanted))
            .map(|(_, value)| self.0.place_of(value))
    }

    fn required(&self, key: &str) -> Result<(Decimal, Place)> {
        let place = self
            .get(key)
            .ok_or_else(|| self.0.place(0..0).error(format!("this location has no `{key}`")))?;
        Ok((Decimal::parse(place.text(), &place)?, place))
    }

    fn number(&self, key: &str, default: f64) -> Result<f64> {
        self.get(key).map_or(Ok(default), |place| Ok(Decimal::parse(place.text(), &place)?.float()))
    }

    /// They are written as blue, green and red.
    fn colors(&self, key: &str) -> Result<Vec<[u8; 3]>> {
        let Some(place) = self.get(key) else { return Ok(Vec::new()) };
        let words = place.text().split(',').map(str::trim).filter(|word| !word.is_empty());
        let byte = |word: &str| {
            word.parse::<u8>()
                .map_err(|_| place.error(format!("{} is no number from 0 to 255", quoted(word))))
        };
        let bytes: Vec<u8> = words.map(byte).collect::<Result<_>>()?;
        match bytes.as_chunks() {
            (colors, []) if colors.len() <= COLORS => {
                Ok(colors.iter().map(|&[blue, green, red]| [red, green, blue]).collect())
            }
            _ => Err(place
                .error(format!("`{key}` has three numbers for each of up to {COLORS} colours"))),
        }
    }

    fn write_formula(&self, draft: &mut Draft) -> Result<()> {
        let (kind, power) = (self.number("FractalType", 0.0)?, self.number("Power", 2.0)?);
        let refusal =
            |key: &str, cause: String| self.get(key).unwrap_or(self.0.place(0..0)).error(cause);
        let base = match kind {
            _ if self.number("UseHybridFormula", 0.0)? != 0.0 => {
                return Err(refusal("UseHybridFormula", "frond has no hybrid formulas".into()));
            }
            0.0 => "z",
            1.0 => "complex(abs(re(z)), abs(im(z)))",
            4.0 => "conj(z)",
            _ => {
                return Err(refusal(
                    "FractalType",
                    format!(
                        "frond has no `FractalType` {kind}; it has 0 (Mandelbrot), 1 (burning ship) and 4 (Mandelbar)"
                    ),
                ));
            }
        };
        if power.fract() != 0.0 || !(2.0..=16.0).contains(&power) {
            return Err(refusal(
                "Power",
                format!("`Power` must be a whole number from 2 to 16, not {power}"),
            ));
        }
        let seed = [self.number("SeedR", 0.0)?, self.number("SeedI", 0.0)?];
        draft.table("[formula]");
        if (kind, power, seed) == (0.0, 2.0, [0.0; 2]) {
            draft.key("kind", string("mandelbrot"));
        } else {
            let seeded = base.replace('z', &format!("complex({:e}, {:e})", seed[0], seed[1]));
            draft.key("kind", string("escape"));
            draft.key(
                "start",
                string(&if seed == [0.0; 2] {
                    "c".into()
                } else {
                    format!("{seeded}^{power} + c")
                }),
            );
            draft.key("step", string(&format!("{base}^{power} + c")));
        }
        if self.get("Iterations").is_some() {
            let count = self.number("Iterations", 0.0)?;
            draft.notes.extend(
                (count > 1e9)
                    .then(|| "`Iterations` is taken as 1e9, the most that frond has".into()),
            );
            draft.key("iterations", count.min(1e9));
        }
        Ok(())
    }

    fn write_style(&self, draft: &mut Draft) -> Result<()> {
        let keys = self.colors("Colors")?;
        if keys.is_empty() {
            return Ok(());
        }
        // It eases from each colour to the next.
        let count = (8 * keys.len()).min(COLORS);
        let blend = |at: usize| {
            let (first, share) = (
                at * keys.len() / count,
                (1.0 - (PI * (at * keys.len() % count) as f64 / count as f64).cos()) / 2.0,
            );
            [0, 1, 2].map(|channel| {
                (f64::from(keys[first][channel]) * (1.0 - share)
                    + f64::from(keys[(first + 1) % keys.len()][channel]) * share)
                    .round() as u8
            })
        };
        let inside = self.colors("InteriorColor")?.first().copied().unwrap_or_default();
        write_plain_style(draft, &(0..count).map(blend).collect::<Vec<_>>(), inside);
        let power = match self.number("ColorMethod", 0.0)? {
            0.0 => 1.0,
            1.0 => 0.5,
            2.0 => 1.0 / 3.0,
            3.0 => 0.0,
            10.0 => 0.25,
            method => {
                draft.notes.push(format!("frond has no `ColorMethod` {method}, so the palette is fitted to the escape times"));
                return Ok(());
            }
        };
        let divisor =
            Some(self.number("IterDiv", 1.0)?).filter(|&divisor| divisor > 0.0).unwrap_or(1.0);
        draft.number("period", (COLORS as f64 * divisor).clamp(1e-3, 1e12));
        draft.unless("phase", self.number("ColorOffset", 0.0)? / COLORS as f64, 0.0);
        draft.unless("cycle_power", power, 1.0);
        draft.key("overlay", false);
        match self.number("Slopes", 0.0)? {
            0.0 => draft.key("shading", string("ramp")),
            _ => draft.notes.push("`Slopes` are drawn as frond's own relief".into()),
        }
        draft.table("[escape]");
        draft.key("radius", if self.number("SmoothMethod", 0.0)? == 1.0 { 2 } else { 10_000 });
        Ok(())
    }
}

pub(in crate::import) fn scene(source: &Arc<Source>, name: &str) -> Result<Scene> {
    let (file, mut draft) = (File(source), Draft::new(name));
    let ([re, im], (zoom, place)) =
        ([file.required("Re")?.0, file.required("Im")?.0], file.required("Zoom")?);
    if zoom.value <= crate::system::real::Real::ZERO {
        return Err(place.error("`Zoom` must be greater than zero"));
    }
    file.write_formula(&mut draft)?;
    draft.table("[view]");
    draft.key("center", list([re.toml(), im.toml()]));
    draft.key("span", string(&format!("4/{}", zoom.text)));
    // Old versions have the angle in radians, and the other way round.
    draft.unless(
        "rotate",
        file.number("RotateAngle", -file.number("Rotate", 0.0)?.to_degrees())?,
        0.0,
    );
    draft.table("[render]");
    draft.key("size", "[1280, 720]");
    file.write_style(&mut draft)?;
    if file.number("ImagPointsUp", 0.0)? == 0.0 {
        draft.notes.push("the imaginary axis points up, so this is the mirror image of what Kalles Fraktaler shows by default".into());
    }
    for &(key, neutral) in UNFOLLOWED {
        draft.notes.extend(
            (file.number(key, neutral)? != neutral)
                .then(|| format!("frond does not follow `{key}`")),
        );
    }
    draft.finish(&place)
}
