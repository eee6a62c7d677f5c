//! JWildfire's plots of formulas, each as a variation that the scene defines.

use super::variations::{LEAST_WEIGHT, without_repeat};
use super::xform::inline_table;
use super::xml::{Attribute, Element};
use super::{Import, java_formula};
use crate::error::Result;
use crate::import::draft::{Number, string};
use crate::spec::variation::MAX_PASSES;

const PLOTS: [&str; 6] = [
    "yplot2d_wf",
    "yplot3d_wf",
    "polarplot2d_wf",
    "polarplot3d_wf",
    "parplot2d_wf",
    "isosfplot3d_wf",
];
const CONSTANTS: [&str; 6] = ["param_a", "param_b", "param_c", "param_d", "param_e", "param_f"];
/// The parameters for pictures, and those that name the formula's source.
const IGNORED: [&str; 5] =
    ["preset_id", "preset_id_reference", "blend_colormap", "displ_amount", "blend_displ_map"];

/// The definition of the plot whose attributes start with `key`.
struct Plot<'a> {
    map: &'a Element,
    key: &'a str,
    lets: Vec<(String, String)>,
    /// The names that its formulas may use, and what stands for each.
    names: Vec<(&'static str, String)>,
}

impl<'a> Plot<'a> {
    /// The keys of a `[variation.NAME]` table for the plot `name`, or why frond cannot draw it.
    fn keys(
        map: &'a Element,
        name: &str,
        key: &'a str,
    ) -> Result<Result<Vec<(&'static str, String)>, String>> {
        let names = CONSTANTS.map(|name| (name, name.into())).into();
        let mut plot = Self { map, key, lets: Vec::new(), names };
        IGNORED.iter().for_each(|own| _ = map.get(&format!("{key}_{own}")));
        let pictures =
            ["colormap_filename", "displ_map_filename"].map(|own| map.get(&format!("{key}_{own}")));
        if pictures.iter().flatten().any(|file| !file.is_empty()) {
            return Ok(Err("it takes a picture from another file".into()));
        }
        plot.read(name)
    }

    fn value(&self, name: &str, default: f64) -> Result<f64> {
        self.map.value(&format!("{}_{name}", self.key), default)
    }

    /// The least value of the variable `name` and the width of its range, as expressions.
    fn range(&self, name: &str) -> Result<[String; 2]> {
        let (a, b) =
            (self.value(&format!("{name}min"), -1.0)?, self.value(&format!("{name}max"), 1.0)?);
        Ok([a.min(b), (a - b).abs()].map(|x| format!("({})", Number::rounded(x).toml)))
    }

    /// Defines `NAME_share` as `share`, and `NAME_value` as so far through the range of `name`.
    fn variable(&mut self, name: &'static str, share: &str) -> Result<()> {
        let [low, width] = self.range(name)?;
        self.lets.push((format!("{name}_share"), string(share)));
        self.lets.push((format!("{name}_value"), string(&format!("{low} + {width}*{name}_share"))));
        self.names.push((name, format!("{name}_value")));
        Ok(())
    }

    fn read(&mut self, name: &str) -> Result<Result<Vec<(&'static str, String)>, String>> {
        const SPHERE: [&str; 3] = [
            "found*sin(u_value)*cos(t_value)",
            "found*sin(u_value)*sin(t_value)",
            "found*cos(u_value)",
        ];
        let (round, graph) =
            (|z| ["found*cos(t_value)", "found*sin(t_value)", z], ["x_value", "found", "z_value"]);
        // What it draws at random, the range that its formula's value counts in, its point, and the factors of its colour for each `color_mode`.
        let (variables, found, point, colors): (&[&str], _, _, &[&str]) = match name {
            "yplot2d_wf" => (&["x", "z"], Some("y"), graph, &["", "x", "y"]),
            "yplot3d_wf" => (&["x", "z"], Some("y"), graph, &["", "x", "y", "z", "xz"]),
            "polarplot2d_wf" => (&["t", "z"], Some("r"), round("z_value"), &["", "t", "r"]),
            "polarplot3d_wf" => {
                let point =
                    if self.value("cylindrical", 0.0)? == 0.0 { SPHERE } else { round("u_value") };
                (&["t", "u"], Some("r"), point, &["", "t", "u", "r", "tu"])
            }
            "parplot2d_wf" => {
                (&["u", "v"], None, ["xfound", "yfound", "zfound"], &["", "u", "v", "uv"])
            }
            _ => (
                &["x", "y", "z"],
                None,
                ["x_value", "y_value", "z_value"],
                &["", "", "", "x", "y", "z", "xy", "yz", "zx", "xyz"],
            ),
        };
        let is_parametric = name == "parplot2d_wf";
        let is_map = is_parametric && self.value("solid", 1.0)? == 0.0;
        for (variable, input) in variables.iter().zip(["x", "y", "z"]) {
            self.variable(variable, if is_map { input } else { "random()" })?;
        }
        for axis in if is_parametric { &["x", "y", "z"][..] } else { &[""] } {
            let formula = self.map.hex_text(&format!("{}_{axis}formula", self.key))?;
            let Some(formula) = formula else { return Ok(Err("it has no formula".into())) };
            match java_formula::translate(
                if formula.trim().is_empty() { "0" } else { &formula },
                &self.names,
            ) {
                Ok(text) => self.lets.push((format!("{axis}found"), string(&text))),
                Err(cause) => return Ok(Err(format!("in its formula, {cause}"))),
            }
        }
        if let Some(found) = found {
            let [low, width] = self.range(found)?;
            self.lets.push((
                format!("{found}_share"),
                string(&format!("(found - {low})/max({width}, 1e-20)")),
            ));
        }
        let constants =
            CONSTANTS.iter().map(|name| Ok((name, Number::rounded(self.value(name, 0.0)?).toml)));
        let mut keys = vec![
            ("parameters", inline_table(&constants.collect::<Result<Vec<_>>>()?)),
            ("let", inline_table(&self.lets)),
        ];
        keys.extend(["x", "y", "z"].into_iter().zip(point.map(string)));
        let factors = colors[(self.value("color_mode", 1.0)? as usize).min(colors.len() - 1)];
        if self.value("direct_color", 1.0)? > 0.0 && !factors.is_empty() {
            let product: Vec<String> =
                factors.chars().map(|factor| format!("{factor}_share")).collect();
            keys.push(("color", string(&format!("clamp({}, 0, 1)", product.join("*")))));
        }
        if name == "isosfplot3d_wf" {
            keys.push((
                "accept",
                string(&format!(
                    "abs(found) <= {}",
                    Number::rounded(self.value("thickness", 0.05)?).toml
                )),
            ));
            keys.push((
                "tries",
                self.value("max_iter", 160.0)?.round().clamp(1.0, MAX_PASSES).to_string(),
            ));
        }
        Ok(Ok(keys))
    }
}

impl Import<'_> {
    /// The terms of the plots of formulas among the attributes of `map`, each after its attribute's number.
    pub(super) fn plots(
        &mut self,
        map: &Element,
        weighted: &[(&str, &str, f64)],
    ) -> Result<Vec<(usize, (String, String))>> {
        let mut terms = Vec::new();
        for (at, Attribute { key, .. }) in map.attributes.iter().enumerate() {
            let name = without_repeat(key);
            if !PLOTS.contains(&name) {
                continue;
            }
            let (weight, priority) =
                (map.value(key, 0.0)?, map.value(&format!("{key}_fx_priority"), 0.0)?);
            let keys = match Plot::keys(map, name, key)? {
                Ok(keys) => keys,
                Err(cause) => {
                    self.gaps.push(
                        map.place_of(key)
                            .error(format!("frond cannot draw this `{name}`: {cause}")),
                    );
                    continue;
                }
            };
            let own_name = self.unused_name("plot");
            self.definitions += &format!("\n[variation.{own_name}]\n");
            self.definitions.extend(keys.iter().map(|(key, value)| format!("{key} = {value}\n")));
            self.hides |= keys.iter().any(|(key, _)| *key == "accept");
            let mut keys = vec![(
                "weight",
                if weight == 0.0 { LEAST_WEIGHT.into() } else { Number::rounded(weight).toml },
            )];
            keys.extend((priority != 0.0).then(|| ("priority", priority.signum().to_string())));
            keys.extend(self.weighting(name, &[], weighted).map(|table| ("weighting", table)));
            terms.push((at, (own_name, inline_table(&keys))));
        }
        Ok(terms)
    }
}
