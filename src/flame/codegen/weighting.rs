//! The statements of the maps' weighting fields, whose noises are in `flame/weighting.wgsl`.

use std::fmt::Write;

use super::Code;
use super::maps::Maps;
use crate::spec::flame::Transform;
use crate::spec::weighting_field::{Noise, WeightingField};

/// The cells that a noise looks at.
fn cells(noise: Noise) -> f64 {
    match noise {
        Noise::White => 1.0,
        Noise::Simplex => 4.0,
        Noise::Value | Noise::Perlin => 8.0,
        Noise::Cellular => 27.0,
        Noise::Cubic => 64.0,
    }
}

impl Code<'_> {
    /// Statements that set `field` and `field_effects` from `p` and `t`, and those that then change `q` and the colour.
    pub(super) fn weighting(&mut self, maps: &Maps) -> [String; 2] {
        let fields = || maps.all().filter_map(|(_, map)| map.weighting);
        if fields().next().is_none() {
            return Default::default();
        }
        self.globals.push_str("#import flame/weighting\n");
        let mut row = |of: fn(WeightingField) -> [f64; 4]| {
            self.table.row(maps, |map: &Transform| map.weighting.map(of))
        };
        let mut before = format!(
            "let field_effects = {};\nlet field_noise = field_noise_of({}, {}, {});
let field_point = select(t, p, field_effects.w > 0.5);\nvar field = 0.0;\n",
            row(|own| [own.weights, own.color, own.jitter, own.before_affine.into()]),
            row(|own| [own.frequency, own.lacunarity, own.gain, own.octaves.into()]),
            // A float holds only half of the seed's bits.
            row(|own| [
                (own.seed >> 16).into(),
                (own.seed & 0xffff).into(),
                (own.noise as u8 + 1).into(),
                0.0
            ]),
            row(|own| [own.fractal as u8, own.cell as u8, own.metric as u8, 0].map(f64::from)),
        );
        let mut after = String::from("own_color *= 1.0 + field * field_effects.y;\n");
        for &(name, noise) in Noise::ALL {
            let own = || fields().filter(|own| own.noise == noise);
            let Some(octaves) = own().map(|own| own.octaves).max() else { continue };
            let (kind, jitters) = (name.to_uppercase(), own().any(|own| own.jitter != 0.0));
            let is_own = format!("field_noise.kind == {kind}_NOISE");
            let _ = writeln!(
                before,
                "if {is_own} {{ field = field_at({kind}_NOISE, field_noise, field_point); }}"
            );
            if jitters {
                let _ = writeln!(
                    after,
                    "if {is_own} && field_effects.z != 0.0 {{ q = jittered({kind}_NOISE, field_noise, q, field_effects.z); }}"
                );
            }
            self.passes +=
                f64::from(octaves + 1) * (2.0 * cells(noise)) * if jitters { 4.0 } else { 1.0 };
        }
        [before, after]
    }
}
