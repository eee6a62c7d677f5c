//! The variations of one xform, which are attributes among its others.

use std::collections::{HashMap, HashSet};

use super::xform::inline_table;
use super::xml::{Attribute, Element};
use super::{Dialect, Import};
use crate::document::transform::key_of;
use crate::error::{Result, quoted};
use crate::import::draft::Number;
use crate::spec::dialect::JWILDFIRE_BLUR;
use crate::spec::variation::{NUMBERED, Placed, Stage, VARIATIONS, Variation};

/// A weight that adds nothing, and still lets a variation run.
pub(super) const LEAST_WEIGHT: &str = "1e-30";
/// The most variations of one xform.
const MAX_TERMS: usize = 512;

/// An xform's attributes that are no variations.
const PLAIN: &[&str] = &[
    "weight",
    "color",
    "symmetry",
    "color_speed",
    "opacity",
    "coefs",
    "post",
    "chaos",
    "plotmode",
    "var",
    "var1",
    "name",
    "animate",
    "animate_origin",
    "var_color",
    "color_type",
    "targetcolor",
    "enabled",
    "visible",
    "var_order",
];
const PLAIN_STARTS: &[&str] = &[
    "mod_",
    "material",
    "antialias_",
    "motion_",
    "wfield_",
    "flam3h_",
    "mirror_pre_post",
    "yz",
    "zx",
];

/// A variation as the file has it.
struct Written<'a> {
    /// Its attribute, which its parameters' start with.
    key: &'a str,
    /// Without the number of a repeat.
    name: &'a str,
    placed: Placed,
    weight: Number,
}

/// An xform's attributes by their names in lower case.
struct Parameters<'a>(&'a Element, HashMap<String, &'a str>);

impl Parameters<'_> {
    /// The attributes that may hold a parameter of `written`.
    fn keys(written: &Written, parameter: &str) -> impl Iterator<Item = String> {
        let (stage, variation) = (Stage::of(written.name).0.prefix(), written.placed.variation);
        let starts = [written.key.into(), format!("{stage}{}", variation.name)]
            .into_iter()
            .chain(variation.tags("prefix").map(String::from));
        starts.map(move |start: String| {
            format!("{start}_{parameter}").trim_start_matches('_').to_lowercase()
        })
    }

    fn get(&self, written: &Written, parameter: &str) -> Result<Option<Number>> {
        self.attribute(written, parameter).map_or(Ok(None), |key| self.0.number(key))
    }

    fn attribute(&self, written: &Written, parameter: &str) -> Option<&str> {
        Self::keys(written, parameter).find_map(|key| self.1.get(&key).copied())
    }

    fn value(&self, written: &Written, parameter: &str, default: f64) -> Result<f64> {
        Ok(self.get(written, parameter)?.map_or(default, |number| number.value))
    }

    fn any_set(&self, written: &Written, names: &[&str]) -> Result<bool> {
        names.iter().try_fold(false, |any, name| Ok(self.value(written, name, 0.0)? != 0.0 || any))
    }
}

/// Whether `key` is a parameter of some variation. Many files list those of variations that they do not use.
fn is_known_parameter(key: &str) -> bool {
    let has = |variation: &Variation, rest: &str| {
        variation.parameters.iter().any(|own| own.0.eq_ignore_ascii_case(rest))
    };
    let prefixed = |own: &Variation| {
        own.tags("prefix").any(|start| {
            key.strip_prefix(start).is_some_and(|rest| has(own, rest.trim_start_matches('_')))
        })
    };
    key.match_indices('_').take(8).any(|(at, _)| {
        Placed::named(&key[..at]).is_some_and(|own| has(own.variation, &key[at + 1..]))
    }) || VARIATIONS.iter().any(prefixed)
}

impl Import<'_> {
    /// The map's variations as keys and values of TOML.
    pub(super) fn variations(&mut self, map: &Element) -> Result<Vec<(String, String)>> {
        let mut found = written(map)?;
        if self.dialect == Dialect::Flam3 {
            found.sort_by_key(|own| {
                VARIATIONS
                    .iter()
                    .position(|variation| variation == own.placed.variation)
                    .map(|at| at.min(NUMBERED))
            });
        }
        let parameters = Parameters(
            map,
            map.attributes
                .iter()
                .rev()
                .map(|own| (own.key.to_lowercase(), own.key.as_str()))
                .collect(),
        );
        let mut terms: Vec<(String, String)> = Vec::new();
        for own in &mut found {
            let Some((name, value)) = self.term(own, &parameters)? else { continue };
            let repeats = terms
                .iter()
                .filter(|(key, _)| key.trim_matches('"').split('#').next() == Some(&name))
                .count();
            terms.push((
                if repeats == 0 { name } else { format!("\"{name}#{}\"", repeats + 1) },
                value,
            ));
        }
        // Before `new_linear`, only Apophysis's variations of space passed a z on.
        let old = self.dialect == Dialect::Apophysis && self.head.value("new_linear", 0.0)? == 0.0;
        let tilted =
            ["cam_pitch", "cam_perspective", "cam_dof"].iter().any(|key| self.head.has(key));
        if old
            && tilted
            && !map.has("flatten")
            && found.iter().all(|own| !own.placed.variation.gives_z || own.weight.value == 0.0)
        {
            terms.push(("flatten".into(), "1".into()));
        }
        self.strangers(map, &found);
        Ok(terms)
    }

    /// The variation that this dialect means by that of `own`, if it is another.
    fn meant(&self, own: &Written, parameters: &Parameters) -> Result<Option<&'static str>> {
        use Dialect::{Apophysis, Flam3, Fractorium, JWildfire};
        Ok(Some(match (own.placed.variation.name, self.dialect) {
            ("bubble", Apophysis | Fractorium | JWildfire) => "bubble3D",
            ("cylinder", Apophysis | Fractorium) => "cylinder_apo",
            ("fan2", Apophysis) => "fan2_apo",
            ("lazysusan", Apophysis | Fractorium) if own.weight.value != 1.0 => "lazysusan_apo",
            ("bwraps7", Apophysis | Fractorium) => "bwraps",
            ("bwraps", JWildfire) => "bwraps7",
            ("elliptic", JWildfire) if parameters.value(own, "mode", 1.0)? == 1.0 => {
                "elliptic_mirrored"
            }
            ("log", Flam3 | Apophysis | Fractorium)
                if parameters
                    .get(own, "base")?
                    .is_some_and(|base| (base.value - std::f64::consts::E).abs() > 1e-4) =>
            {
                "logn"
            }
            ("splits", _)
                if parameters.any_set(own, &["lshear", "rshear", "ushear", "dshear"])? =>
            {
                "splits_sheared"
            }
            ("waves2", _) if parameters.any_set(own, &["freqz", "scalez"])? => "waves2_z",
            _ => return Ok(None),
        }))
    }

    fn term(
        &mut self,
        own: &mut Written,
        parameters: &Parameters,
    ) -> Result<Option<(String, String)>> {
        let (map, jwildfire) = (parameters.0, self.dialect == Dialect::JWildfire);
        if let Some(meant) = self.meant(own, parameters)?.and_then(Placed::named) {
            own.placed.variation = meant.variation;
        }
        let (variation, usual) = (own.placed.variation, own.placed.stage as i8 - 1);
        let priority = map.value(&format!("{}_fx_priority", own.key), usual.into())?;
        let (mut keys, mut values) = (Vec::new(), Vec::new());
        for &(parameter, default) in &variation.parameters {
            let value = parameters.get(own, parameter)?;
            values.push(value.as_ref().map_or(default, |value| value.value));
            keys.extend(value.map(|value| (key_of(parameter), value.toml)));
        }
        for ignored in variation.tags("ignores").flat_map(str::split_whitespace) {
            parameters.get(own, ignored)?;
        }
        let weight = match (variation.name, own.weight.value) {
            // JWildfire runs a variation of weight 0, and some then still act.
            (name, 0.0) if jwildfire && !name.starts_with("linear") && name != "pre_blur" => {
                LEAST_WEIGHT.into()
            }
            (_, 0.0) => return Ok(None),
            _ if priority == 0.0 && usual < 0 => return Ok(None),
            ("rings", _) if jwildfire => "1".into(),
            ("pre_blur", weight) if jwildfire => Number::rounded(weight * JWILDFIRE_BLUR).toml,
            _ => own.weight.toml.clone(),
        };
        let paired = (priority.abs() > 1.0)
            .then(|| format!("frond has no `{}` of priority {priority}", variation.name));
        let other = (variation.name == "octagon" && map.has("octa_x"))
            .then(|| "frond has JWildfire's `octagon`, and Apophysis's is another".into());
        if let Some(cause) = variation.refusal(&values).or(paired).or(other) {
            self.gaps.push(map.place_of(own.key).error(cause));
            return Ok(None);
        }
        variation.tags("note").for_each(|note| self.note(format!("`{}`: {note}", variation.name)));
        keys.extend(
            (priority != f64::from(usual)).then(|| ("priority", Number::rounded(priority).toml)),
        );
        keys.insert(0, ("weight", weight.clone()));
        let name = own.placed.name().unwrap_or(own.name.into());
        if own.key == own.name {
            self.spellings.insert(name.clone(), own.key.into());
            self.spellings.extend(variation.parameters.iter().filter_map(|(parameter, _)| {
                Some((format!("{name}_{parameter}"), parameters.attribute(own, parameter)?.into()))
            }));
        }
        Ok(Some((name, if keys.len() > 1 { inline_table(&keys) } else { weight })))
    }

    /// Finds the variations that frond does not have among the attributes that nothing has read.
    fn strangers(&mut self, map: &Element, found: &[Written]) {
        let plain = |key: &str| {
            PLAIN.contains(&key) || PLAIN_STARTS.iter().any(|start| key.starts_with(start))
        };
        let unread: Vec<&Attribute> =
            map.attributes.iter().filter(|own| !own.read.get() && !plain(&own.key)).collect();
        let keys: HashSet<&str> = unread.iter().map(|own| own.key.as_str()).collect();
        let ranked = map.attributes.iter().any(|own| own.key.ends_with("_fx_priority"));
        let owners =
            |key: &'_ str| key.match_indices('_').take(8).map(|(at, _)| at).collect::<Vec<_>>();
        for own in unread {
            let key = own.key.as_str();
            let of_stranger = owners(key).into_iter().any(|at| keys.contains(&key[..at]));
            let of_known = found.iter().any(|known| {
                !known.placed.variation.parameters.is_empty()
                    && key.strip_prefix(known.key).is_some_and(|rest| rest.starts_with('_'))
            });
            let is_variation = if ranked {
                map.has(&format!("{key}_fx_priority"))
            } else {
                !of_stranger && !of_known && !is_known_parameter(key)
            };
            // An unknown parameter of a variation that is drawn is left for the note on unread attributes.
            own.read.set(is_variation || of_stranger || !of_known && !ranked);
            let acts_at_zero = self.dialect == Dialect::JWildfire
                && ["dc_", "glsl_", "pre", "post_", "crop", "cut_"]
                    .iter()
                    .any(|start| key.starts_with(start));
            if is_variation && (own.value.trim().parse() != Ok(0.0) || acts_at_zero) {
                let name = key.split('#').next().unwrap_or_default();
                self.gaps.push(
                    map.place_of(key).error(format!("frond has no variation {}", quoted(name))),
                );
            }
        }
    }
}

fn written(map: &Element) -> Result<Vec<Written<'_>>> {
    let mut found = Vec::new();
    for Attribute { key, .. } in &map.attributes {
        // A repeated variation is `name#1#`.
        let name = key.strip_suffix('#').and_then(|rest| rest.split('#').next()).unwrap_or(key);
        if let Some(placed) = Placed::named(name)
            && found.iter().all(|own: &Written| own.key != key)
        {
            found.extend(map.number(key)?.map(|weight| Written { key, name, placed, weight }));
        }
        if found.len() > MAX_TERMS {
            return Err(map.place.error(format!("an xform has at most {MAX_TERMS} variations")));
        }
    }
    // The oldest files give weights by position, or the number of one variation.
    let mut numbered: Vec<_> =
        VARIATIONS[..NUMBERED].iter().zip(map.numbers("var")?.unwrap_or_default()).collect();
    if let Some(number) = map.number("var1")? {
        let variation =
            VARIATIONS[..NUMBERED].get(number.value as usize).filter(|_| number.value >= 0.0);
        numbered.push((
            variation.ok_or_else(|| {
                map.place_of("var1").error("`var1` is the number of no variation")
            })?,
            Number::rounded(1.0),
        ));
    }
    for (Variation { name, .. }, weight) in numbered {
        found.extend(Placed::named(name).map(|placed| Written { key: name, name, placed, weight }));
    }
    Ok(found)
}
