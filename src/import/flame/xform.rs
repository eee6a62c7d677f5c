//! A flame's `<xform>`, `<finalxform>`, `<symmetry>` and `<layer>` elements.

use super::colors::{PALETTE_GAIN, color_text};
use super::post_symmetry::PostSymmetry;
use super::xml::Element;
use super::{Dialect, Import};
use crate::document::flame::MAX_LAYERS;
use crate::document::{MAX_MAPS, MAX_STATES};
use crate::error::{Result, quoted};
use crate::import::draft::{Number, list, string};
use crate::spec::ifs::symmetry_maps;

/// One of JWildfire's layers, or the whole of any other flame.
pub(super) struct Layer<'a> {
    pub elements: &'a [Element],
    /// The share of the samples that it takes, and the factor of its colours.
    pub share: f64,
    pub gain: f64,
}

impl<'a> Layer<'a> {
    pub fn named(&self, name: &'static str) -> impl Iterator<Item = &'a Element> + use<'a> {
        self.elements.iter().filter(move |element| element.name == name)
    }
}

/// The layers that are visible.
pub(super) fn layers(elements: &[Element]) -> Result<Vec<Layer<'_>>> {
    let mut layers = Vec::new();
    for elements in elements[1..].chunk_by(|_, next| next.name != "layer") {
        let mut layer = Layer { elements, share: 1.0, gain: 1.0 };
        if let Some(head) = layer.named("layer").next() {
            layer.share = head.value("density", 1.0)?.clamp(0.0, 1.0).powi(2)
                * f64::from(head.value("visible", 1.0)? != 0.0);
            layer.gain = head.value("weight", 1.0)?.clamp(0.0, 100.0);
        }
        if layer.share > 0.0 && layer.named("xform").next().is_some() {
            layers.push(layer);
        }
    }
    match layers.len() {
        0 => Err(elements[0].place.error("this flame has no xforms")),
        1..=MAX_LAYERS => Ok(layers),
        _ => Err(elements[0].place.error(format!("a flame has at most {MAX_LAYERS} layers"))),
    }
}

/// The xforms that several `<symmetry>` elements add. A single one is a key of `[flame]`.
fn symmetries(layer: &Layer) -> Result<Vec<Element>> {
    let mut added = Vec::new();
    for symmetry in
        layer.named("symmetry").filter(|_| layer.named("symmetry").count() > 1).take(100)
    {
        let kind = symmetry.value("kind", 1.0)?;
        if kind.abs() > 100.0 {
            return Err(symmetry.place.error("a symmetry's `kind` is from -100 to 100"));
        }
        for (map, color) in symmetry_maps(kind as i64, 64) {
            let map = map.rounded();
            let (coefs, color) = (
                format!("{} {} {} {} 0 0", map.x_axis.x, map.x_axis.y, map.y_axis.x, map.y_axis.y),
                color.to_string(),
            );
            let attributes = [
                ("weight", "1"),
                ("linear", "1"),
                ("symmetry", "1"),
                ("coefs", &coefs),
                ("color", &color),
            ];
            added.push(Element::new("xform".into(), &attributes, symmetry.place.clone()));
        }
    }
    Ok(added)
}

/// `matrix = …` and `offset = …` of the attribute `key`, whose coefficients come by columns.
fn affine(map: &Element, key: &str) -> Result<Vec<(&'static str, String)>> {
    Ok(map.tuple(key)?.map_or(Vec::new(), |[a, c, b, d, e, f]: [Number; 6]| {
        vec![
            ("matrix", list([list([a.toml, b.toml]), list([c.toml, d.toml])])),
            ("offset", list([e.toml, f.toml])),
        ]
    }))
}

pub(super) fn inline_table<K: std::fmt::Display>(keys: &[(K, String)]) -> String {
    format!(
        "{{ {} }}",
        keys.iter().map(|(key, value)| format!("{key} = {value}")).collect::<Vec<_>>().join(", ")
    )
}

/// The keys for the affine maps of the planes xy, yz and zx.
fn affines(map: &Element, [xy, yz, zx]: [&str; 3]) -> Result<Vec<(&'static str, String)>> {
    let mut keys = affine(map, xy)?;
    for (key, own) in [("yz", affine(map, yz)?), ("zx", affine(map, zx)?)] {
        keys.extend((!own.is_empty()).then(|| (key, inline_table(&own))));
    }
    Ok(keys)
}

impl Import<'_> {
    pub(super) fn maps(&mut self, layers: &[Layer]) -> Result<()> {
        let added = symmetries(&layers[0])?;
        let own = layers
            .iter()
            .enumerate()
            .flat_map(|(at, layer)| layer.named("xform").map(move |map| (at, map)));
        let maps: Vec<(usize, &Element)> = own.chain(added.iter().map(|map| (0, map))).collect();
        let chained = maps.iter().any(|(_, map)| {
            map.get("chaos").is_some_and(|row| row.split_whitespace().any(|x| x.parse() != Ok(1.0)))
        });
        let most = if chained { MAX_STATES } else { MAX_MAPS };
        if maps.len() > most {
            return Err(self
                .head
                .place
                .error(format!("this flame has {} xforms, and needs 1 to {most}", maps.len())));
        }
        let mut weights: Vec<f64> =
            maps.iter().map(|(_, map)| map.value("weight", 0.0)).collect::<Result<_>>()?;
        if let Some(at) = weights.iter().position(|&weight| weight < 0.0) {
            return Err(maps[at]
                .1
                .place_of("weight")
                .error("an xform's weight cannot be negative"));
        }
        // A layer's weights decide how many walkers start in it, and so stay there.
        for (number, layer) in layers.iter().enumerate().filter(|_| layers.len() > 1) {
            let own = || (0..maps.len()).filter(|&at| maps[at].0 == number);
            let total = own().map(|at| weights[at]).sum::<f64>().max(1e-300);
            own().for_each(|at| weights[at] *= layer.share / total);
        }
        let solo = self.head.value("soloxform", -1.0)?;
        for (at, &(layer, map)) in maps.iter().enumerate() {
            self.draft.table("[[map]]");
            self.draft.number("weight", weights[at]);
            let opacity = match solo {
                0.0.. if solo != at as f64 => Some(0.0),
                0.0.. if self.dialect != Dialect::Flam3 => Some(1.0),
                _ => None,
            };
            self.transform(map, layer, (at % 2) as f64, opacity)?;
            if chained {
                // A row counts from its layer's first xform, and a short one goes on with ones.
                let (factors, first) = (
                    map.numbers("chaos")?.unwrap_or_default(),
                    maps.iter().take_while(|own| own.0 < layer).count(),
                );
                let factor = |other: usize| {
                    factors
                        .get(other.wrapping_sub(first))
                        .map_or(f64::from(maps[other].0 == layer), |factor| factor.value)
                };
                let mut row: Vec<f64> =
                    (0..maps.len()).map(|other| weights[other] * factor(other)).collect();
                if row.iter().all(|&chance| chance == 0.0) {
                    if weights[at] > 0.0 {
                        self.note(format!(
                            "xaos lets nothing follow xform {}, so the weights decide",
                            at + 1
                        ));
                    }
                    row.clone_from(&weights);
                }
                self.draft.numbers("next", row);
            }
        }
        self.finals(layers)
    }

    fn finals(&mut self, layers: &[Layer]) -> Result<()> {
        let symmetry = PostSymmetry::read(self.head)?.filter(|_| self.depth == 0);
        let own = |layer: &'_ Layer<'_>| {
            layer.named("finalxform").filter(|last| last.get("enabled") != Some("0")).count()
        };
        let several = layers.iter().map(own).sum::<usize>()
            + usize::from(symmetry.is_some()) * layers.len()
            > 1;
        let header = if several { "[[final]]" } else { "[final]" };
        for (at, layer) in layers.iter().enumerate() {
            for last in layer.named("finalxform").filter(|last| last.get("enabled") != Some("0")) {
                self.draft.table(header);
                self.transform(last, at, 0.0, self.dialect.follows_apophysis().then_some(1.0))?;
            }
            if let Some(PostSymmetry { variations, chance, .. }) = &symmetry {
                self.draft.table(header);
                self.draft.key("variations", variations);
                self.draft.unless("opacity", *chance, 1.0);
                self.draft.unless("layer", at as f64 + 1.0, 1.0);
            }
        }
        Ok(())
    }

    /// The `<bgxform>` elements. Their plane does not follow the camera, but for its zoom.
    pub(super) fn background_maps(&mut self, layers: &[Layer]) -> Result<()> {
        for (at, layer) in layers.iter().enumerate() {
            for map in layer.named("bgxform") {
                self.draft.table("[[background_map]]");
                self.draft.number("weight", map.value("weight", 0.0)?.max(0.0) * PALETTE_GAIN);
                self.transform(map, at, 0.0, Some(1.0))?;
            }
        }
        Ok(())
    }

    /// `opacity` overrules the map's own.
    fn transform(
        &mut self,
        map: &Element,
        layer: usize,
        default_color: f64,
        opacity: Option<f64>,
    ) -> Result<()> {
        affines(map, ["coefs", "yzCoefs", "zxCoefs"])?
            .into_iter()
            .for_each(|(key, value)| self.draft.key(key, value));
        let post = affines(map, ["post", "yzPost", "zxPost"])?;
        let field = self.weighting_field(map)?;
        let variations = self.variations(map, field.is_some())?;
        field.into_iter().for_each(|field| self.draft.key("weighting", field));
        self.draft.key("variations", inline_table(&variations));
        if !post.is_empty() {
            self.draft.key("post", inline_table(&post));
        }
        let (is_final, symmetry) = (map.name == "finalxform", map.value("symmetry", 0.0)?);
        let color =
            map.numbers("color")?.and_then(|numbers| numbers.first().map(|first| first.value));
        self.draft.number(
            "color",
            color.unwrap_or(if self.dialect == Dialect::Flam3 { default_color } else { 0.0 }),
        );
        let (by_symmetry, written) =
            ((1.0 - symmetry) / 2.0, map.value("color_speed", (1.0 - symmetry) / 2.0)?);
        let keeps = is_final && self.dialect == Dialect::JWildfire && self.depth == 0;
        let speed = match map.get("color_type") {
            kind if kind == Some("NONE") || keeps && matches!(kind, None | Some("UNSET")) => {
                self.draft.key("color_step", string("keep"));
                0.0
            }
            Some(kind @ ("TARGET" | "TARGETG")) => {
                self.draft.key("color_step", string("target"));
                if kind == "TARGET" {
                    self.draft.key(
                        "target",
                        color_text(map.vector("targetcolor")?.unwrap_or_default().into()),
                    );
                }
                by_symmetry
            }
            None | Some("UNSET" | "DIFFUSION") => {
                if self.dialect.follows_apophysis() {
                    by_symmetry
                } else {
                    written
                }
            }
            Some(kind @ ("CYCLIC" | "DISTANCE")) => {
                self.draft
                    .key("color_step", string(if kind == "CYCLIC" { "cycle" } else { "distance" }));
                symmetry + f64::from(kind == "DISTANCE")
            }
            Some(kind) => {
                self.gaps.push(
                    map.place_of("color_type")
                        .error(format!("frond has no `color_type` {}", quoted(kind))),
                );
                by_symmetry
            }
        };
        self.draft.number("speed", speed);
        let own = if map.get("plotmode") == Some("off") {
            0.0
        } else {
            map.value("opacity", 1.0)?.clamp(0.0, 1.0)
        };
        // Only flam3 takes a map's opacity to a power, as the key does.
        let power = if is_final || self.dialect == Dialect::Flam3 {
            1.0
        } else {
            std::f64::consts::LOG10_2
        };
        self.draft.unless("opacity", opacity.unwrap_or(own).powf(power), 1.0);
        self.draft.unless("direct_color", map.value("var_color", 1.0)?.clamp(0.0, 1.0), 1.0);
        self.draft.unless("layer", layer as f64 + 1.0, 1.0);
        if self.animated && !is_final && map.value("animate", f64::from(symmetry <= 0.0))? == 0.0 {
            self.draft.key("animate", false);
        }
        if self.is_solid()? && !is_final && self.depth == 0 {
            self.draft.unless("material", map.value("material", 0.0)?.clamp(0.0, 7.0), 0.0);
            self.draft.unless(
                "material_speed",
                ((1.0 - map.value("material_speed", 0.0)?) / 2.0).clamp(0.0, 1.0),
                0.5,
            );
        }
        Ok(())
    }
}
