//! The note on what a flame has and frond has not read.

use super::Import;
use super::xml::Element;
use crate::error::{printable, quoted};

/// Attributes that change no still picture, in the programs that write them or in frond's reading of
/// the others. A name that ends in `*` stands for all that start so.
const HARMLESS: &[&str] = &[
    "name",
    "version",
    "time",
    "url",
    "nick",
    "notes",
    "id",
    "parents",
    "singularity",
    "comment",
    "brood",
    "generation",
    "varset",
    "plugins",
    "new_linear",
    "passes",
    "batches",
    "temporal_*",
    "interpolation*",
    "palette_interpolation",
    "hsv_rgb_palette_blend",
    "sub_batch_size",
    "fuse",
    "filter_*",
    "antialias_*",
    "ai_post_*",
    "post_optix*",
    "post_noise_filter*",
    "zbuffer_*",
    "frame*",
    "fps",
    "resolution_profile",
    "quality_profile",
    "flam3h_*",
    "bg_transparency",
    "sld_render_*",
    "post_bokeh_*",
    "post_symmetry_*",
    "post_blur_fa*",
    "estimator_*",
    "enable_de",
    "background_ul",
    "background_ur",
    "background_ll",
    "background_lr",
    "background_cc",
    "cam_dof_area",
    "cam_dof_exponent",
    "cam_dof_rotate",
    "cam_xfocus",
    "cam_yfocus",
    "cam_zfocus",
    "cam_zdimcolor",
    "cam_zdimdist",
    "motion_*",
    "contrast",
    "zoom",
    "hue",
    "highlight_power",
    "meta_info_*",
    "animate*",
    "material*",
    "mirror_pre_post*",
    "wfield_*",
    "enabled",
    "visible",
    "chaos",
    "weight",
    "mod_gamma_speed",
    "mod_contrast_speed",
    "mod_saturation_speed",
    "mod_hue_speed",
    "preserve_z",
    "elliptic_mode",
];
/// Defaults other than 0, nothing, and the words for off.
const DEFAULTS: [(&str, &str); 6] = [
    ("rand_range", "1"),
    ("intensity_adjust", "1"),
    ("cam_dof_fade", "1"),
    ("cam_dof_shape", "BUBBLE"),
    ("shading_shading", "FLAT"),
    ("log_base", "2.718"),
];
/// Elements that hold only a flame's history, or what a program needs to edit it.
const KNOWN: [&str; 11] = [
    "bgxform",
    "xform",
    "finalxform",
    "palette",
    "colors",
    "color",
    "symmetry",
    "layer",
    "edit",
    "variationSet",
    "tags",
];

fn matters(key: &str, value: &str) -> bool {
    let harmless =
        |name: &&str| name.strip_suffix('*').map_or(*name == key, |start| key.starts_with(start));
    let usual = |(name, default): &(&str, &str)| {
        let close = value
            .parse::<f64>()
            .ok()
            .zip(default.parse::<f64>().ok())
            .is_some_and(|(a, b)| (a - b).abs() < 1e-3);
        key.ends_with(name) && (close || value == *default)
    };
    let off =
        ["", "OFF", "NONE", "false"].contains(&value.trim()) || value.trim().parse() == Ok(0.0);
    !off && !DEFAULTS.iter().any(usual) && !HARMLESS.iter().any(harmless)
}

fn listed(mut names: Vec<String>) -> String {
    names.sort();
    names.dedup();
    let more = Some(names.len().saturating_sub(40))
        .filter(|&more| more > 0)
        .map(|more| format!("and {more} more"));
    names.into_iter().take(40).chain(more).collect::<Vec<_>>().join(", ")
}

impl Import<'_> {
    pub(super) fn note_unread(&mut self, elements: &[Element]) {
        let name = |name: &str| quoted(&printable(name));
        // Hidden layers and disabled maps are not read at all.
        let drawn = |element: &&Element| {
            ["xform", "finalxform", "bgxform", "layer"].contains(&element.name.as_str())
                && element.attributes.iter().any(|own| own.read.get() && own.key == "coefs")
        };
        let attributes = elements[1..]
            .iter()
            .filter(drawn)
            .chain([self.head])
            .flat_map(|element| &element.attributes);
        let mut unread: Vec<String> = attributes
            .filter(|own| !own.read.get() && matters(&own.key, &own.value))
            .map(|own| name(&own.key))
            .collect();
        unread.extend(
            elements[1..]
                .iter()
                .filter(|own| !KNOWN.contains(&own.name.as_str()))
                .map(|own| name(&format!("<{}>", own.name))),
        );
        if !unread.is_empty() {
            self.note(format!("frond draws the flame without {}", listed(unread)));
        }
        let curves: Vec<String> = elements
            .iter()
            .flat_map(|element| &element.curves)
            .map(|curve| name(&curve.name))
            .collect();
        if !curves.is_empty() {
            self.note(format!("these animation curves are not played: {}", listed(curves)));
        }
    }
}
