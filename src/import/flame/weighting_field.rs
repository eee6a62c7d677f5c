//! An xform's `wfield_` attributes.

use super::Import;
use super::variations::plain_key;
use super::xform::inline_table;
use super::xml::Element;
use crate::document::transform::key_of;
use crate::error::{Result, quoted};
use crate::import::draft::{Number, string};

const NOISES: [(&str, &str); 6] = [
    ("VALUE", "value"),
    ("PERLIN", "perlin"),
    ("SIMPLEX", "simplex"),
    ("CUBIC", "cubic"),
    ("WHITE", "white"),
    ("CELLULAR", "cellular"),
];
const FRACTALS: [(&str, &str); 3] =
    [("FBM", "fbm"), ("BILLOW", "billow"), ("RIGID_MULTI", "ridged")];
const CELLS: [(&str, &str); 7] = [
    ("DISTANCE2", "second"),
    ("CELL_VALUE", "random"),
    ("DISTANCE", "first"),
    ("DISTANCE_ADD", "sum"),
    ("DISTANCE_SUB", "difference"),
    ("DISTANCE_MUL", "product"),
    ("DISTANCE_DIV", "quotient"),
];
const METRICS: [(&str, &str); 3] =
    [("EUCLIDIAN", "euclidean"), ("MANHATTAN", "manhattan"), ("NATURAL", "natural")];

/// The variation, the parameter and the intensity of each parameter that the field of `map` changes.
pub(super) fn parameters(map: &Element) -> Result<Vec<(&str, &str, f64)>> {
    let one = |number| {
        let key = |end| format!("wfield_var_param{number}_{end}");
        let [variation, parameter] =
            ["var_name", "param_name"].map(|end| map.get(&key(end)).unwrap_or_default());
        Ok((variation, parameter, map.value(&key("intensity"), 0.0)?))
    };
    let all: Vec<_> = (1..=3).map(one).collect::<Result<_>>()?;
    Ok(all.into_iter().filter(|own| own.2 != 0.0).collect())
}

impl Import<'_> {
    /// The `weighting` of `map`, if it has a field that frond can draw.
    pub(super) fn weighting_field(&mut self, map: &Element) -> Result<Option<String>> {
        let intensity = |name| map.value(&format!("wfield_{name}_intensity"), 0.0);
        let effects = [
            ("weights", intensity("var_amount")?),
            ("color", intensity("color")? / 10.0),
            ("jitter", intensity("jitter")? / 10.0),
        ];
        // Other programs write a number for the type, and their strength as an `_amount`.
        let is_felt = effects.iter().any(|own| own.1 != 0.0)
            || !parameters(map)?.is_empty()
            || map.attributes.iter().any(|own| {
                own.key.starts_with("wfield_")
                    && own.key.ends_with("_amount")
                    && own.value.parse() != Ok(0.0)
            });
        let Some(kind) = map.get("wfield_type").filter(|kind| *kind != "NONE" && is_felt) else {
            return Ok(None);
        };
        let base = kind.strip_suffix("_NOISE").map(|base| base.trim_end_matches("_FRACTAL"));
        let Some(&(_, noise)) = NOISES.iter().find(|(name, _)| Some(*name) == base) else {
            let what = if kind == "IMAGE_MAP" { "from a picture" } else { "of this type" };
            self.gaps.push(
                map.place_of("wfield_type").error(format!("frond has no weighting field {what}")),
            );
            return Ok(None);
        };
        let number = |name: &str, default| {
            Ok(Number::rounded(map.value(&format!("wfield_{name}"), default)?).toml)
        };
        let word = |name: &str, choices| map.choice(&format!("wfield_{name}"), choices).map(string);
        let mut keys = vec![
            ("noise", string(noise)),
            ("seed", number("noise_seed", 1337.0)?),
            ("frequency", number("noise_frequency", 1.0)?),
        ];
        if kind.contains("FRACTAL") {
            keys.extend([
                ("fractal", word("fract_noise_fract_type", &FRACTALS[..])?),
                ("octaves", map.value("wfield_fract_noise_octaves", 3.0)?.max(1.0).to_string()),
                ("gain", number("fract_noise_gain", 0.5)?),
                ("lacunarity", number("fract_noise_lacunarity", 2.0)?),
            ]);
        } else if noise == "cellular" {
            keys.extend([
                ("cell", word("cell_noise_return_type", &CELLS)?),
                ("metric", word("cell_noise_dist_function", &METRICS)?),
            ]);
            self.note("a weighting field's cellular noise has its points in other places than JWildfire's".into());
        }
        keys.extend(
            map.choice("wfield_input", &[("AFFINE", false), ("POSITION", true)])?
                .then(|| ("before_affine", "true".into())),
        );
        keys.extend(
            effects
                .into_iter()
                .filter(|own| own.1 != 0.0)
                .map(|(key, value)| (key, Number::rounded(value).toml)),
        );
        Ok(Some(inline_table(&keys)))
    }

    /// The `weighting` of the variation `name`, if any of the `weighted` parameters is among its own.
    pub(super) fn weighting(
        &mut self,
        name: &str,
        parameters: &[(&'static str, f64)],
        weighted: &[(&str, &str, f64)],
    ) -> Option<String> {
        let mut factors: Vec<(&str, f64)> = Vec::new();
        for &(_, parameter, intensity) in weighted.iter().filter(|own| own.0 == name) {
            let found = parameters
                .iter()
                .find(|own| plain_key(own.0) == plain_key(parameter))
                .map(|own| key_of(own.0));
            match (parameter == "amount").then_some("weight").or(found) {
                Some(key) => match factors.iter_mut().find(|known| known.0 == key) {
                    Some(known) => known.1 += intensity,
                    None => factors.push((key, intensity)),
                },
                None => self.note(format!(
                    "a weighting field does not change {} of `{name}`",
                    quoted(parameter)
                )),
            }
        }
        let factors: Vec<_> =
            factors.into_iter().map(|(key, factor)| (key, Number::rounded(factor).toml)).collect();
        (!factors.is_empty()).then(|| inline_table(&factors))
    }
}
