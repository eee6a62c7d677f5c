//! The variations of one xform, which are attributes among its others.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use super::weighting_field;
use super::xform::inline_table;
use super::xml::{Attribute, Element};
use super::{Dialect, Import};
use crate::document::transform::{SUBFLAME, key_of};
use crate::error::{Result, quoted};
use crate::import::draft::{Number, string};
use crate::spec::dialect::JWILDFIRE_BLUR;
use crate::spec::variation::{NUMBERED, Placed, Stage, VARIATIONS, Variation};

/// A weight that adds nothing, and still lets a variation run.
pub(super) const LEAST_WEIGHT: &str = "1e-30";
/// The most variations of one xform.
const MAX_TERMS: usize = 512;

/// JWildfire's variations whose attributes hold a program.
const PROGRAMS: [&str; 7] =
    ["custom_wf", "custom_wf_full", "glsl_code", "dc_code", "c_var", "pre_c_var", "post_c_var"];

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

/// `key` in lower case, with one `_` for each run of other signs than letters and digits.
pub(super) fn plain_key(key: &str) -> String {
    let words = key.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_ascii_lowercase()
}

/// An xform's attributes by their [`plain_key`]s.
struct Parameters<'a>(&'a Element, HashMap<String, &'a str>);

impl Parameters<'_> {
    /// The attributes that may hold a parameter of `written`.
    fn keys(written: &Written, parameter: &str) -> impl Iterator<Item = String> {
        let (stage, variation) = (Stage::of(written.name).0.prefix(), written.placed.variation);
        let starts = [written.key.into(), format!("{stage}{}", variation.name)]
            .into_iter()
            .chain(variation.tags("prefix").map(String::from));
        let aliases = variation
            .tags("alias")
            .flat_map(str::split_whitespace)
            .filter_map(|pair| pair.split_once('='));
        let names: Vec<String> = [parameter]
            .into_iter()
            .chain(aliases.filter(|pair| pair.0 == parameter).map(|pair| pair.1))
            .map(String::from)
            .collect();
        starts.flat_map(move |start: String| {
            Vec::from_iter(names.iter().map(|name| plain_key(&format!("{start}_{name}"))))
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
    static PREFIXED: LazyLock<Vec<&Variation>> =
        LazyLock::new(|| VARIATIONS.iter().filter(|own| own.has_tag("prefix")).collect());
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
    }) || PREFIXED.iter().copied().any(prefixed)
}

impl Import<'_> {
    /// The map's variations as keys and values of TOML.
    pub(super) fn variations(
        &mut self,
        map: &Element,
        has_field: bool,
    ) -> Result<Vec<(String, String)>> {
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
                .map(|own| (plain_key(&own.key), own.key.as_str()))
                .collect(),
        );
        let mut terms: Vec<(String, String)> = Vec::new();
        let weighted = if has_field { weighting_field::parameters(map)? } else { Vec::new() };
        let mut found_terms = Vec::new();
        for own in &mut found {
            let at = map.attributes.iter().position(|attribute| attribute.key == own.key);
            found_terms.extend(
                self.terms(own, &parameters, &weighted)?.into_iter().map(|term| (at, term)),
            );
        }
        // A plot takes its place in the file's order.
        for (at, plot) in self.plots(map, &weighted)? {
            let before = found_terms.iter().take_while(|(other, _)| *other < Some(at)).count();
            found_terms.insert(before, (Some(at), plot));
        }
        for (_, (name, value)) in found_terms {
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
        let renamed = [own.name, own.placed.variation.name]
            .into_iter()
            .find_map(|name| Variation::known_as(name, self.dialect));
        if let Some(variation) = renamed {
            return Ok(Some(variation.name));
        }
        Ok(Some(match (own.placed.variation.name, self.dialect) {
            ("lazysusan", Apophysis | Fractorium) if own.weight.value != 1.0 => "lazysusan_apo",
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
            ("post_smartcrop", _) if parameters.value(own, "cropmode", 1.0)? == 2.0 => {
                "post_smartcrop_last"
            }
            ("blur_square", JWildfire) => "square",
            ("gaussian", JWildfire) => "gaussian_blur",
            ("splits", _)
                if parameters.any_set(own, &["lshear", "rshear", "ushear", "dshear"])? =>
            {
                "splits_sheared"
            }
            ("waves2", _) if parameters.any_set(own, &["freqz", "scalez"])? => "waves2_z",
            _ => return Ok(None),
        }))
    }

    /// Those that one variation becomes: none if it does nothing or is a gap, and two if it acts before the sum and after.
    fn terms(
        &mut self,
        own: &mut Written,
        parameters: &Parameters,
        weighted: &[(&str, &str, f64)],
    ) -> Result<Vec<(String, String)>> {
        let (map, jwildfire) = (parameters.0, self.dialect == Dialect::JWildfire);
        if let Some(meant) = self.meant(own, parameters)?.and_then(Placed::named) {
            own.placed.variation = meant.variation;
        }
        let (variation, usual) = (own.placed.variation, own.placed.stage as i8 - 1);
        let inverse = Placed::named(&format!("{}_inverse", variation.name))
            .filter(|_| variation.name.starts_with("prepost_"));
        let priority = map.value(
            &format!("{}_fx_priority", own.key),
            if inverse.is_some() { 2.0 } else { usual.into() },
        )?;
        let (mut keys, mut values) = (Vec::new(), Vec::new());
        for &(parameter, default) in &variation.parameters {
            let value = parameters.get(own, parameter)?;
            // In the background a picture colours each pixel by its own place.
            let is_forced =
                map.name == "bgxform" && ["ColorOnly", "color_only"].contains(&parameter);
            let value = if is_forced { Some(Number::rounded(1.0)) } else { value };
            values.push(value.as_ref().map_or(default, |value| value.value));
            keys.extend(value.map(|value| (key_of(parameter), value.toml)));
        }
        for ignored in variation.tags("ignores").flat_map(str::split_whitespace) {
            parameters.attribute(own, ignored).map(|key| map.get(key));
        }
        let weight = match (variation.name, own.weight.value) {
            // JWildfire runs a variation of weight 0, and some then still act.
            (name, 0.0)
                if self.draft.is_verbose
                    || jwildfire && !name.starts_with("linear") && name != "pre_blur" =>
            {
                LEAST_WEIGHT.into()
            }
            (_, 0.0) => return Ok(Vec::new()),
            _ if priority == 0.0 && usual < 0 => return Ok(Vec::new()),
            // In JWildfire it changes a copy of the point.
            _ if jwildfire && own.name == "pre_flatten" => return Ok(Vec::new()),
            ("pre_blur" | "pre_blur3D", weight) if jwildfire => {
                Number::rounded(weight * JWILDFIRE_BLUR).toml
            }
            _ => own.weight.toml.clone(),
        };
        let paired = (priority.abs() > 1.0 && inverse.is_none())
            .then(|| format!("frond has no `{}` of priority {priority}", variation.name));
        let other = (variation.name == "octagon" && map.has("octa_x"))
            .then(|| "frond has JWildfire's `octagon`, and Apophysis's is another".into());
        if let Some(cause) = variation.refusal(&values).or(paired).or(other) {
            self.gaps.push(map.place_of(own.key).error(cause));
            return Ok(Vec::new());
        }
        if variation.takes_subflame() {
            let Some(name) = self.subflame(map, &format!("{}_flame", own.key))? else {
                return Ok(Vec::new());
            };
            keys.push((SUBFLAME, string(&name)));
        }
        self.hides |= variation.mentions("hidden") && !variation.takes_subflame();
        keys.extend(
            self.weighting(own.name, &variation.parameters, weighted)
                .map(|table| ("weighting", table)),
        );
        variation.tags("note").for_each(|note| self.note(format!("`{}`: {note}", variation.name)));
        if let Some(inverse) = inverse {
            let term = |name: &str, priority: i8| {
                let first = [("weight", weight.clone()), ("priority", priority.to_string())];
                (name.to_string(), inline_table(&[&first[..], &keys].concat()))
            };
            let before =
                (priority < 0.0 || priority == 2.0).then(|| term(inverse.variation.name, -1));
            return Ok(before
                .into_iter()
                .chain((priority != -1.0).then(|| term(variation.name, 1)))
                .collect());
        }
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
        Ok(vec![(name, if keys.len() > 1 { inline_table(&keys) } else { weight })])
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
                self.gaps.push(map.place_of(key).error(match PROGRAMS.contains(&name) {
                    true => format!("`{name}` holds a program, and frond runs no code from a file"),
                    false => format!("frond has no variation {}", quoted(name)),
                }));
            }
        }
    }
}

/// A repeated variation is `name#1#`.
pub(super) fn without_repeat(key: &str) -> &str {
    key.strip_suffix('#').and_then(|rest| rest.split('#').next()).unwrap_or(key)
}

fn written(map: &Element) -> Result<Vec<Written<'_>>> {
    let mut found = Vec::new();
    for Attribute { key, .. } in &map.attributes {
        let name = without_repeat(key);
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
