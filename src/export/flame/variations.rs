//! The variations of one xform, under the names that a program knows them by.

use super::Writer;
use crate::spec::dialect::Dialect::{self, Apophysis, Flam3, Fractorium, JWildfire};
use crate::spec::dialect::JWILDFIRE_BLUR;
use crate::spec::flame::{Term, Transform};
use crate::spec::variation::{Placed, Stage, Variation};

/// Where programs mean different functions by one name, besides those that a variation's `as` tags give: frond's
/// name for a function, the programs' name, and the programs that mean this function by it.
const SHARED_NAMES: [(&str, &str, &[Dialect]); 7] = [
    ("lazysusan_apo", "lazysusan", &[Apophysis, Fractorium]),
    ("lazysusan", "lazysusan", &[Flam3, JWildfire]),
    ("elliptic_mirrored", "elliptic", &[JWildfire]),
    ("logn", "log", &[Apophysis, Fractorium]),
    ("splits_sheared", "splits", &[JWildfire]),
    ("waves2_z", "waves2", &[Apophysis, Fractorium]),
    ("linear3D", "linear", &[]),
];

/// The programs' name for `variation` without its stage, and whether `dialect` means it by that; if the programs disagree.
fn shared_name(variation: &'static Variation, dialect: Dialect) -> Option<(&'static str, bool)> {
    if let Some((_, public, programs)) = SHARED_NAMES.iter().find(|own| own.0 == variation.name) {
        return Some((public, programs.contains(&dialect)));
    }
    let is_taken = Variation::known_as(variation.name, dialect).is_some();
    let elsewhere = || Dialect::ALL.iter().find_map(|&(_, other)| variation.names_in(other).next());
    let (name, agrees) = match variation.names_in(dialect).next() {
        Some(name) => (name, true),
        // `bubble` and `cylinder` differ only in their z.
        None if is_taken && variation.name != "bubble" && variation.name != "cylinder" => {
            (variation.name, false)
        }
        None if variation.name.starts_with("bwraps") && variation.name != "bwraps2_jwf" => {
            return None;
        }
        None => (elsewhere()?, false),
    };
    Some((Stage::of(name).1, agrees))
}

impl<'a> Writer<'a> {
    pub(super) fn variations(&mut self, map: &Transform) {
        let (jwildfire, mut written) = (self.dialect == JWildfire, Vec::new());
        // JWildfire takes attributes for variations only if they have a priority, once any has.
        let ranked = jwildfire && map.terms.iter().any(|term| term.placed.name().is_none());
        for term in &map.terms {
            // JWildfire has one variation for both halves.
            let pair = term
                .placed
                .variation
                .name
                .strip_suffix("_inverse")
                .filter(|name| name.starts_with("prepost_"));
            if pair.is_some_and(|name| {
                map.terms.iter().any(|other| other.placed.variation.name == name)
            }) {
                continue;
            }
            let inverse = format!("{}_inverse", term.placed.variation.name);
            let is_pair = map.terms.iter().any(|other| other.placed.variation.name == inverse);
            let name = term.placed.name().unwrap_or(term.placed.variation.name.into());
            let attribute =
                self.spelling(&name).map_or_else(|| self.usual_name(term, &name), String::from);
            let repeats = written.iter().filter(|other| **other == attribute).count();
            if !jwildfire && (repeats > 0 || term.placed.name().is_none()) {
                self.lose(true, "repeated variations and those with a priority");
                continue;
            }
            written.push(attribute.clone());
            let key = if repeats > 0 { format!("{attribute}#{repeats}#") } else { attribute };
            let variation = term.placed.variation;
            let weight = if jwildfire && ["pre_blur", "pre_blur3D"].contains(&variation.name) {
                term.weight / JWILDFIRE_BLUR
            } else {
                term.weight
            };
            self.values([(&key, weight)]);
            if ranked {
                self.values([(
                    &format!("{key}_fx_priority"),
                    if is_pair { 2.0 } else { f64::from(term.placed.stage as i8 - 1) },
                )]);
            }
            for (&(parameter, _), &value) in variation.parameters.iter().zip(&term.parameters) {
                let spelt = self.spelling(&format!("{name}_{parameter}")).filter(|_| repeats == 0);
                let attribute = match (spelt, variation.name, self.dialect) {
                    (Some(spelt), ..) => spelt.into(),
                    // As in `Re_A`.
                    (None, "mobius", Apophysis | Fractorium) if key == "mobius" => {
                        format!(
                            "{}{}{}",
                            parameter[..1].to_uppercase(),
                            &parameter[1..3],
                            parameter[3..].to_uppercase()
                        )
                    }
                    _ => format!("{key}_{parameter}"),
                };
                self.values([(&attribute, value)]);
            }
            if jwildfire && variation.name.starts_with("elliptic") {
                self.values([(
                    &format!("{key}_mode"),
                    (variation.name == "elliptic_mirrored").into(),
                )]);
            }
        }
    }

    /// The attribute that the flame's own file had for a name of frond's, if that is of this dialect.
    fn spelling(&self, name: &str) -> Option<&'a str> {
        let origin = self.file.origin.filter(|origin| origin.dialect == self.dialect)?;
        origin.spellings.get(name).map(String::as_str)
    }

    /// The attribute for `term`, which frond calls `name`.
    fn usual_name(&mut self, term: &Term, name: &str) -> String {
        let (variation, prefix) = (term.placed.variation, Stage::of(name).0.prefix());
        let (private, shared) = (variation.name, shared_name(variation, self.dialect));
        let attribute = match (shared, variation.name, self.dialect) {
            (_, "cylinder_apo", JWildfire)
            | (_, "linear3D", Apophysis | Fractorium | JWildfire)
            | (None, ..) => name.into(),
            (Some((public, is_meant)), ..) => {
                // These differ only in how they use the weight.
                let agrees = term.weight == 1.0 && ["lazysusan", "rings"].contains(&public);
                self.lose(
                    !agrees && !is_meant,
                    format!("`{private}`, which becomes its own `{public}`"),
                );
                format!("{prefix}{public}")
            }
        };
        let known = Placed::named(&attribute).is_some_and(|placed| {
            placed.variation.is_in_flam3() && placed.variation.name == attribute
        });
        let is_from_there = self.file.origin.is_some_and(|origin| origin.dialect == self.dialect);
        if !known && !is_from_there {
            self.foreign.insert(format!("`{attribute}`"));
        }
        attribute
    }
}
