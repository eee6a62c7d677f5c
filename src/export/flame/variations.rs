//! The variations of one xform, under the names that a program knows them by.

use super::Writer;
use crate::spec::dialect::Dialect::{self, Apophysis, Flam3, Fractorium, JWildfire};
use crate::spec::dialect::JWILDFIRE_BLUR;
use crate::spec::flame::{Term, Transform};
use crate::spec::variation::{Placed, Stage};

/// Where programs mean different functions by one name: frond's name for a function, the programs'
/// name, and the programs that mean this function by it.
const SHARED_NAMES: [(&str, &str, &[Dialect]); 14] = [
    ("bubble3D", "bubble", &[Apophysis, Fractorium, JWildfire]),
    ("cylinder_apo", "cylinder", &[Apophysis, Fractorium]),
    ("fan2_apo", "fan2", &[Apophysis]),
    ("fan2", "fan2", &[Flam3, Fractorium, JWildfire]),
    ("lazysusan_apo", "lazysusan", &[Apophysis, Fractorium]),
    ("lazysusan", "lazysusan", &[Flam3, JWildfire]),
    ("bwraps", "bwraps", &[Flam3, Apophysis, Fractorium]),
    ("bwraps7", "bwraps7", &[Flam3, JWildfire]),
    ("elliptic_mirrored", "elliptic", &[JWildfire]),
    ("logn", "log", &[Apophysis, Fractorium]),
    ("splits_sheared", "splits", &[JWildfire]),
    ("waves2_z", "waves2", &[Apophysis, Fractorium]),
    ("linear3D", "linear", &[]),
    ("rings", "rings", &[Flam3, Apophysis, Fractorium]),
];

impl<'a> Writer<'a> {
    pub(super) fn variations(&mut self, map: &Transform) {
        let (jwildfire, mut written) = (self.dialect == JWildfire, Vec::new());
        // JWildfire takes attributes for variations only if they have a priority, once any has.
        let ranked = jwildfire && map.terms.iter().any(|term| term.placed.name().is_none());
        for term in &map.terms {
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
            let weight = if jwildfire && variation.name == "pre_blur" {
                term.weight / JWILDFIRE_BLUR
            } else {
                term.weight
            };
            self.values([(&key, weight)]);
            if ranked {
                self.values([(
                    &format!("{key}_fx_priority"),
                    f64::from(term.placed.stage as i8 - 1),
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
        let shared = SHARED_NAMES.iter().find(|(private, ..)| *private == variation.name);
        let attribute = match (shared, variation.name, self.dialect) {
            (_, "cylinder_apo", JWildfire)
            | (_, "linear3D", Apophysis | Fractorium | JWildfire)
            | (None, ..) => name.into(),
            (Some((private, public, programs)), ..) => {
                // These differ only in how they use the weight.
                let agrees = term.weight == 1.0 && ["lazysusan", "rings"].contains(public);
                self.lose(
                    !agrees && !programs.contains(&self.dialect),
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
