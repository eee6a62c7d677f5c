//! JWildfire's solid rendering. Some of its attributes are misspelt in every file.

use glam::DVec3;

use super::Import;
use super::colors::{PALETTE_GAIN, color_text};
use super::xform::inline_table;
use crate::error::Result;
use crate::import::draft::{Number, list, string};
use crate::spec::flame_solid::{MAX_LIGHTS, MAX_MATERIALS};

const FALLOFFS: [(&str, &str); 4] = [
    ("COSA", "cosine"),
    ("COSA_SQUARE", "squared"),
    ("COSA_HALVE", "half"),
    ("COSA_HALVE_SQUARE", "half-squared"),
];
/// JWildfire counts the radii of its occlusion in so many parts of the picture's diagonal.
const DIAGONAL: f64 = 500.0;

fn toml(number: f64) -> String {
    Number::rounded(number).toml
}

impl Import<'_> {
    fn setting(&self, name: &str, default: f64) -> Result<f64> {
        self.head.value(&format!("sld_render_{name}"), default)
    }

    pub(super) fn is_solid(&self) -> Result<bool> {
        Ok(self.dialect == super::Dialect::JWildfire && self.setting("enabled", 0.0)? != 0.0)
    }

    /// The count in the attribute `name`. Any beyond `most` are a gap.
    fn count(&mut self, name: &str, what: &str, most: usize) -> Result<usize> {
        let count = self.setting(name, 0.0)? as usize;
        if count > most {
            let place = self.head.place_of(&format!("sld_render_{name}"));
            self.gaps.push(place.error(format!("a solid flame has at most {most} {what}")));
        }
        Ok(count.min(most))
    }

    /// The colour whose channels' attributes start with `name` and end in `at`.
    fn channels(&self, name: &str, at: usize) -> Result<String> {
        let [red, green, blue] = ["red", "green", "blue"]
            .map(|channel| self.setting(&format!("{name}_{channel}{at}"), 1.0));
        Ok(color_text(DVec3::new(red?, green?, blue?)))
    }

    fn light(&self, at: usize, has_shadows: bool) -> Result<String> {
        let value = |name: &str, default| self.setting(&format!("light_{name}{at}"), default);
        let casts = has_shadows && value("shadows", 1.0)? != 0.0;
        Ok(inline_table(&[
            ("altitude", toml(value("altitude", 0.0)?)),
            ("azimuth", toml(value("azimuth", 0.0)?)),
            ("fixed", "true".into()),
            ("color", self.channels("light", at)?),
            ("intensity", toml(value("intensity", 0.5)?)),
            ("shadow", toml(f64::from(casts) * value("shadow_intensity", 0.8)?.clamp(0.0, 1.0))),
        ]))
    }

    fn material(&mut self, at: usize) -> Result<String> {
        let key = |name: &str| format!("sld_render_material_{name}{at}");
        if self.head.get(&key("refl_map_filename")).is_some_and(|file| !file.is_empty()) {
            self.note("a material's reflection map is another file, and is not drawn".into());
        }
        let value = |name: &str, default| Ok(toml(self.head.value(&key(name), default)?.max(0.0)));
        // The palette's colour enters through the ambient term alone, so its gain goes there.
        let ambient = self.head.value(&key("ambient"), 1.0)?.max(0.0) * PALETTE_GAIN;
        Ok(inline_table(&[
            ("ambient", toml(ambient)),
            ("diffuse", value("diffuse", 0.5)?),
            ("tint", "0".into()),
            ("specular", value("phong", 1.0)?),
            ("shininess", value("phong_size", 24.0)?),
            ("specular_color", self.channels("material_phong", at)?),
            ("falloff", string(self.head.choice(&key("light_diif_func"), &FALLOFFS)?)),
        ]))
    }

    /// The keys of `[flame]` for a solid.
    pub(super) fn solid(&mut self) -> Result<()> {
        let shadows = self.head.choice(
            "sld_render_shadow_type",
            &[("OFF", None), ("FAST", Some(false)), ("SMOOTH", Some(true))],
        )?;
        let lights = (0..self.count("ligtht_count", "lights", MAX_LIGHTS)?)
            .map(|at| self.light(at, shadows.is_some()));
        let lights: Vec<String> = lights.collect::<Result<_>>()?;
        let materials = (0..self.count("material_count", "materials", MAX_MATERIALS)?)
            .map(|at| self.material(at));
        let materials: Vec<String> = materials.collect::<Result<_>>()?;
        self.draft.key("solid", true);
        self.draft.key("lights", list(lights));
        self.draft.key("materials", list(materials));
        // JWildfire's highlights do not follow its camera.
        self.draft.numbers("highlights_from", [0.0, 0.0, -1.0]);
        // Its occlusion is a sum over the directions, of which frond has 7. It is taken from the
        // ambient term, and so shares that term's gain.
        let strength = PALETTE_GAIN
            * self.setting("ao_intensity", 0.6)?.clamp(0.0, 4.0)
            * self.setting("ao_azimuth_samples", 7.0)?.clamp(1.0, 128.0)
            / 7.0;
        let mut keys = vec![
            ("occlusion", strength * f64::from(self.setting("ao_enabled", 1.0)? != 0.0)),
            (
                "occlusion_radius",
                self.setting("ao_search_radius", 4.0)?.clamp(0.25, 120.0) / DIAGONAL,
            ),
            ("occlusion_blur", self.setting("ao_blur_radius", 1.5)?.clamp(0.25, 10.0) / DIAGONAL),
            ("occlusion_falloff", self.setting("ao_falloff", 0.5)?.clamp(0.0, 10.0)),
            (
                "occlusion_diffuse",
                (self.setting("ao_affect_diffuse", 0.1)? / PALETTE_GAIN).clamp(0.0, 10.0),
            ),
        ];
        if let Some(is_smooth) = shadows {
            keys.extend([
                (
                    "shadow_cells",
                    self.setting("shadowmap_size", 2048.0)?.round().clamp(64.0, 4096.0),
                ),
                ("shadow_bias", self.setting("shadowmap_bias", 0.01)?.max(0.0)),
                (
                    "shadow_softness",
                    f64::from(is_smooth)
                        * (0.004 * self.setting("shadow_smooth_radius", 1.0)?).clamp(0.0, 0.1),
                ),
            ]);
        }
        keys.into_iter().for_each(|(key, value)| self.draft.number(key, value));
        if self.head.value("cam_dof", 0.0)? != 0.0 {
            self.note("a solid is drawn without depth of field".into());
        }
        Ok(())
    }
}
