//! Random changes to the text of a scene. What is not changed keeps its expressions and comments.

use glam::{DMat3, DVec3};
use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, TableLike, value};

use super::random_flame::{USEFUL, term};
use super::{Aspect, between, one_of, palette, rounded};
use crate::document::{Scene, keys};
use crate::error::{Error, Result};
use crate::spec::variation::Stage;
use crate::system::Random;

pub(super) struct Parent {
    pub scene: Scene,
    document: DocumentMut,
    /// With their numbers written out, so that they need no parameters of this scene.
    maps: Vec<(glam::DAffine3, f64)>,
}

/// About normal, with a deviation of 1.
fn normal(random: &mut Random) -> f64 {
    (random.unit() + random.unit() + random.unit() - 1.5) * 2.0
}

fn numbers(vector: DVec3, space: usize) -> Array {
    vector.to_array()[..space].iter().copied().map(rounded).collect()
}

fn tables(document: &mut DocumentMut) -> &mut ArrayOfTables {
    document[keys::MAPS.path].as_array_of_tables_mut().expect("a parent's maps are tables")
}

impl Parent {
    pub fn new(scene: &Scene) -> Result<Self> {
        let maps: Vec<_> = scene.affine_parts().into_iter().zip(scene.map_weights()).collect();
        if maps.is_empty() {
            return Err(Error::input(format!(
                "only affine systems and flames mutate, and this is a scene of the kind `{}`",
                scene.kind()
            )));
        }
        let mut document = scene.document();
        // Keyframes are about the parent's maps and view.
        document.remove(keys::KEYFRAMES.path);
        Ok(Self { scene: scene.clone(), document, maps })
    }

    pub fn varied(&self, random: &mut Random, strength: f64, vary: &[Aspect]) -> DocumentMut {
        let (mut document, is_flame) = (self.document.clone(), self.scene.flame().is_some());
        // Of many maps only a few change, or their order would be lost.
        let (chosen, share) =
            (random.below(self.maps.len()), 1.5 / self.maps.len() as f64 + 0.3 * strength);
        for (at, table) in tables(&mut document).iter_mut().enumerate() {
            let changes = at == chosen || random.unit() < share;
            if vary.contains(&Aspect::Shape) && changes {
                self.move_map(table, at, random, strength);
            }
            // An affine system without weights balances them itself.
            if vary.contains(&Aspect::Weights)
                && (is_flame
                    || table.contains_key("weight") && !vary.contains(&Aspect::Shape)
                    || vary == [Aspect::Weights])
            {
                let weight = self.maps[at].1 * (strength * normal(random)).exp();
                table["weight"] = value(format!("{weight:.3e}").parse::<f64>().unwrap_or(weight));
            }
            if is_flame && vary.contains(&Aspect::Variations) && changes {
                self.change_variations(table, random, strength, vary.len() == 1);
            }
            if is_flame && vary.contains(&Aspect::Colors) && random.unit() < strength {
                table["color"] = value(rounded(random.unit()));
            }
        }
        if vary.contains(&Aspect::Colors) && (vary.len() == 1 || random.unit() < strength) {
            document.entry("style").or_insert(toml_edit::table())["palette"] =
                value(palette::colors(random));
        }
        document
    }

    fn move_map(&self, table: &mut Table, at: usize, random: &mut Random, strength: f64) {
        let (space, map) = (self.scene.space(), self.maps[at].0);
        let axis = if space == 2 { DVec3::Z } else { random.vector(3).normalize_or(DVec3::Z) };
        // A map that hardly contracts is repeated often, and so is every change to it.
        let (size, slack) = match self.scene.system().filter(|_| self.scene.flame().is_none()) {
            Some(system) => (
                system.shape().extent.size().max_element() / 3.0,
                (2.0 - 2.0 * system.ratios()[at]).clamp(0.2, 1.0),
            ),
            None => (1.0, 1.0),
        };
        let turn = DMat3::from_axis_angle(axis, 0.7 * strength * slack * normal(random));
        let matrix = turn * map.matrix3 * (0.15 * strength * slack * normal(random)).exp();
        let offset = map.translation
            + 0.4 * strength * size * slack * DVec3::from_array([0; 3].map(|_| normal(random)));
        if !table.contains_key("yz") && !table.contains_key("zx") {
            table.retain(|key, _| key != "scale" && key != "rotate");
            table["matrix"] =
                value((0..space).map(|row| numbers(matrix.row(row), space)).collect::<Array>());
        }
        table["offset"] = value(numbers(offset, space));
    }

    fn change_variations(
        &self,
        table: &mut Table,
        random: &mut Random,
        strength: f64,
        always_adds: bool,
    ) {
        let linear = || value("{ linear = 1 }".parse::<toml_edit::Value>().expect("it is TOML"));
        let Some(terms) = table.entry("variations").or_insert_with(linear).as_table_like_mut()
        else {
            return;
        };
        let custom = self.document.get(keys::CUSTOM_VARIATIONS.path).and_then(Item::as_table_like);
        for (name, item) in terms.iter_mut() {
            // The parameters that are left to their defaults vary too.
            let defaults = custom.and_then(|custom| {
                custom.get(Stage::of(name.get()).1)?.get("parameters")?.as_table_like()
            });
            for (key, default) in defaults.into_iter().flat_map(TableLike::iter) {
                if !item.is_table_like() {
                    *item = value(toml_edit::InlineTable::from_iter(
                        item.as_value().map(|weight| ("weight", weight.clone())),
                    ));
                }
                item.as_table_like_mut().map(|keys| keys.entry(key).or_insert(default.clone()));
            }
            match item.as_table_like_mut() {
                Some(keys) => keys.iter_mut().for_each(|(key, item)| {
                    self.nudge(item, random, strength, key.get() != "weight")
                }),
                None => self.nudge(item, random, strength, false),
            }
        }
        if always_adds || random.unit() < strength {
            let own_names: Vec<&str> =
                custom.into_iter().flat_map(TableLike::iter).map(|(name, _)| name).collect();
            let is_own = !own_names.is_empty() && random.unit() < 0.3;
            let (name, replaces) = (
                one_of(random, if is_own { &own_names } else { USEFUL }),
                random.unit() < strength / 2.0,
            );
            let weight = if replaces {
                between(random, 0.5, 1.0)
            } else {
                between(random, 0.05, 0.5) * strength
            };
            if replaces {
                terms.clear();
            }
            let written = if own_names.contains(&name) {
                rounded(weight).to_string()
            } else {
                term(random, name, weight)
            };
            if let (Ok(new), false) =
                (written.parse::<toml_edit::Value>(), terms.contains_key(name))
            {
                terms.insert(name, value(new));
                TableLike::fmt(terms);
            }
        }
    }

    /// Scales a number a little. A whole parameter may be a count or a switch, so it stays whole, and 1 and 0 stay.
    fn nudge(&self, item: &mut Item, random: &mut Random, strength: f64, is_parameter: bool) {
        let Some(old) = item
            .as_value()
            .and_then(|own| self.scene.evaluate(own.to_string().trim().trim_matches('"')))
        else {
            return;
        };
        if is_parameter && old.fract() == 0.0 {
            if old.abs() >= 2.0 && random.unit() < strength {
                *item = value(
                    (old.signum() * (old.abs() + one_of(random, &[-1.0, 1.0, 2.0])).max(2.0))
                        as i64,
                );
            }
        } else if old.abs() > 1e-3 {
            *item = value(rounded(old * (0.25 * strength * normal(random)).exp()));
        }
    }

    /// This scene with some of its maps and some of `other`'s.
    pub fn crossed(&self, other: &Self, random: &mut Random) -> DocumentMut {
        let (mut document, mut maps) = (self.document.clone(), ArrayOfTables::new());
        for parent in [self, other] {
            let (total, sure) =
                (parent.maps.iter().map(|map| map.1).sum::<f64>(), random.below(parent.maps.len()));
            for (at, table) in tables(&mut parent.document.clone()).iter().enumerate() {
                if at == sure || random.unit() < 0.5 {
                    let kept = table
                        .iter()
                        .filter(|(key, _)| !["next", "from", "to", "layer"].contains(key));
                    let mut own: Table = kept
                        .filter_map(|(key, item)| {
                            Some((key, parent.evaluated(item.clone().into_value().ok()?)))
                        })
                        .collect();
                    own["weight"] = value(rounded(parent.maps[at].1 / total));
                    maps.push(own);
                }
            }
        }
        *tables(&mut document) = maps;
        // The other's maps may use variations that it defines, and those its parameters.
        let has_custom = other.document.contains_key(keys::CUSTOM_VARIATIONS.path);
        for table in
            [keys::CUSTOM_VARIATIONS.path, keys::PARAMS.path].into_iter().filter(|_| has_custom)
        {
            for (name, item) in other
                .document
                .get(table)
                .and_then(Item::as_table_like)
                .into_iter()
                .flat_map(TableLike::iter)
            {
                let inline = item.clone().into_value().map_or_else(|item| item, Item::Value);
                document
                    .entry(table)
                    .or_insert(toml_edit::table())
                    .as_table_like_mut()
                    .map(|own| own.entry(name).or_insert(inline));
            }
        }
        document.retain(|key, _| {
            ![keys::LAYERS.path, keys::SHOW.path, keys::WEIGHTS.path].contains(&key)
        });
        if let Some(palette) = other
            .document
            .get("style")
            .and_then(|style| style.get("palette"))
            .filter(|_| random.unit() < 0.5)
        {
            document.entry("style").or_insert(toml_edit::table())["palette"] = palette.clone();
        }
        document
    }

    /// `written` with each expression replaced by its number.
    fn evaluated(&self, written: toml_edit::Value) -> toml_edit::Value {
        use toml_edit::Value;
        match written {
            Value::String(text) => {
                self.scene.evaluate(text.value()).map_or(Value::String(text), Value::from)
            }
            Value::Array(items) => items.into_iter().map(|item| self.evaluated(item)).collect(),
            Value::InlineTable(table) => Value::InlineTable(
                table.into_iter().map(|(key, item)| (key, self.evaluated(item))).collect(),
            ),
            plain => plain,
        }
    }
}
