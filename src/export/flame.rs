//! A flame file, as flam3 and Apophysis read it. Any plane system without an automaton fits.

use std::fmt::Write;

use glam::{DAffine3, DVec3};

use crate::error::{Error, Result};
use crate::spec::color::encoded;
use crate::spec::flame::{ColorStep, Flame, FlameImage, FlameTone, Focus, Term, Transform};
use crate::spec::style::ColorBy;
use crate::spec::{Ifs, Projection, Style};
use crate::system::real::{self, short};
use crate::system::{Control, spread};

/// What a flame file holds.
pub(crate) struct FlameFile<'a> {
    pub name: &'a str,
    pub flame: Flame,
    pub projection: &'a Projection,
    /// The view's turn, in degrees.
    pub rotate: f64,
    pub quality: f64,
    pub image: FlameImage,
    pub tone: FlameTone,
    pub style: &'a Style,
}

impl FlameFile<'_> {
    /// Notes on what the file cannot hold, and on what flam3 passes over in it.
    pub fn losses(&self) -> Vec<String> {
        let (flame, tone) = (&self.flame, &self.tone);
        let maps = || flame.maps.iter().chain(&flame.finals);
        let tilted = |map: &DAffine3| {
            *map != crate::spec::flame::flat_map(*map)
                || map.x_axis.z != 0.0
                || map.y_axis.z != 0.0
                || map.translation.z != 0.0
        };
        let lost = [
            (flame.finals.len() > 1, "final maps after the first"),
            (flame.layers.len() > 1, "the layers' own palettes and final maps"),
            (maps().any(|map| tilted(&map.pre) || tilted(&map.post)), "affine maps of z"),
            (
                maps().any(|map| named(map).len() < map.terms.len()),
                "repeated variations and those with a priority",
            ),
            (maps().any(|map| map.color_step != ColorStep::Blend), "`color_step`"),
            (
                flame.camera.is_some_and(|own| {
                    own.bank != 0.0 || own.shift != DVec3::ZERO || own.focus != Focus::Plane
                }),
                "the camera's bank, shift and focus",
            ),
            (flame.long_walks, "long walks"),
            (!flame.palette_alpha.is_empty(), "the palette's alpha"),
            (self.image.contrast != 1.0 || self.image.glow != 0.0, "contrast and glow"),
            (
                tone.color_gain != DVec3::ONE || tone.alpha_gain != 1.0 || tone.saturation != 1.0,
                "gains and saturation",
            ),
            (tone.curves.is_some(), "colour curves"),
            (self.image.jitter.min_element() > 0.0, "jitter"),
        ];
        let lost: Vec<&str> =
            lost.into_iter().filter_map(|(applies, what)| applies.then_some(what)).collect();
        let foreign = |term: &Term| {
            !term.placed.variation.is_in_flam3()
                || term.placed.name().as_deref() != Some(term.placed.variation.name)
        };
        let mut foreign: Vec<String> = maps()
            .flat_map(named)
            .filter(|own| foreign(own.1))
            .map(|own| format!("`{}`", own.0))
            .collect();
        foreign.sort();
        foreign.dedup();
        foreign.extend(flame.camera.map(|_| "the camera".into()));
        let lost =
            (!lost.is_empty()).then(|| format!("a flame file does not keep {}", lost.join("; ")));
        lost.into_iter()
            .chain(
                (!foreign.is_empty())
                    .then(|| format!("flam3 draws this file without {}", foreign.join(", "))),
            )
            .collect()
    }
}

/// The terms of `map` that attributes can stand for, with their names.
fn named(map: &Transform) -> Vec<(String, &Term)> {
    let first = |&(at, term): &(usize, &Term)| {
        map.terms[..at].iter().all(|other| other.placed != term.placed)
    };
    map.terms
        .iter()
        .enumerate()
        .filter(first)
        .filter_map(|(_, term)| Some((term.placed.name()?, term)))
        .collect()
}

pub(crate) fn text(file: FlameFile) -> Result<String> {
    let FlameFile { name, mut flame, projection, rotate, quality, image, tone, style } = file;
    let mut last = flame.finals.drain(..).next();
    if !flame.flip {
        // The file's y points down.
        let last = last.get_or_insert_with(|| Transform::linear(DAffine3::IDENTITY, 0.0, 0.0));
        if last.opacity < 1.0 {
            return Err(Error::input(
                "a flame file holds a [final] with an opacity only if `flame.flip` is set",
            ));
        }
        last.post = DAffine3::from_scale(DVec3::new(1.0, -1.0, 1.0)) * last.post;
    }
    let ([width, height], center) =
        (projection.size, real::rounded(&real::sum(&projection.center, &projection.origin)));
    let mut text =
        format!("<flame name=\"{}\" size=\"{width} {height}\"", quick_xml::escape::escape(name));
    for (name, value) in [
        ("brightness", tone.brightness * f64::from(style.window.exposure).exp2()),
        ("gamma_threshold", tone.gamma_threshold),
        ("vibrancy", tone.vibrancy),
        ("highlight_power", tone.highlight_power),
        ("filter", image.filter),
        ("estimator_radius", image.estimator.radius),
        ("estimator_minimum", image.estimator.minimum),
        ("estimator_curve", image.estimator.curve),
    ] {
        attribute(&mut text, name, &[value]);
    }
    if let Some(camera) = flame.camera {
        let sense = if flame.flip { 1.0 } else { -1.0 };
        for (name, value) in [
            ("cam_pitch", sense * camera.pitch),
            ("cam_yaw", sense * camera.yaw),
            ("cam_perspective", camera.perspective),
            ("cam_zpos", camera.elevation),
            ("cam_dof", camera.depth_of_field),
        ] {
            attribute(&mut text, name, &[value]);
        }
    }
    if flame.spatial {
        attribute(&mut text, "preserve_z", &[flame.preserve_z.into()]);
    }
    attribute(&mut text, "center", &[center.x, -center.y]);
    attribute(&mut text, "scale", &[real::float(&projection.scale)]);
    attribute(&mut text, "rotate", &[rotate]);
    attribute(&mut text, "quality", &[quality]);
    attribute(&mut text, "supersample", &[style.antialias.into()]);
    attribute(
        &mut text,
        "gamma",
        &[if style.color.by == ColorBy::Flame {
            (f64::from(style.gamma) * 1e5).round() / 1e5
        } else {
            4.0
        }],
    );
    attribute(
        &mut text,
        "background",
        &style
            .background
            .truncate()
            .map(encoded)
            .to_array()
            .map(|x| (f64::from(x) * 1e4).round() / 1e4),
    );
    let _ = writeln!(
        text,
        " palette_mode=\"{}\">",
        if image.palette_mode == crate::spec::flame::PaletteMode::Linear {
            "linear"
        } else {
            "step"
        }
    );
    for (at, map) in flame.maps.iter().enumerate() {
        text.push_str("  <xform");
        attribute(&mut text, "weight", &[flame.weights[at]]);
        if let Some(next) = &flame.next {
            if next[at]
                .iter()
                .zip(&flame.weights)
                .any(|(&chance, &weight)| chance > 0.0 && weight == 0.0)
            {
                return Err(Error::input("in a flame file, no map of weight 0 can follow another"));
            }
            let factors = next[at]
                .iter()
                .zip(&flame.weights)
                .map(|(chance, &weight)| if weight > 0.0 { chance / weight } else { 0.0 });
            attribute(&mut text, "chaos", &factors.collect::<Vec<_>>());
        }
        transform(&mut text, map);
    }
    if let Some(last) = &last {
        text.push_str("  <finalxform");
        transform(&mut text, last);
    }
    text.push_str("  <palette count=\"256\" format=\"RGB\">");
    for at in 0..256 {
        let [r, g, b] = style
            .palette
            .at(at as f32 / 255.0)
            .to_array()
            .map(|x| (encoded(x) * 255.0).round() as u8);
        let _ = write!(text, "{}{r:02X}{g:02X}{b:02X}", if at % 8 == 0 { "\n    " } else { "" });
    }
    text.push_str("\n  </palette>\n</flame>\n");
    Ok(text)
}

fn attribute(text: &mut String, name: &str, numbers: &[f64]) {
    let _ = write!(
        text,
        " {name}=\"{}\"",
        numbers.iter().map(|&x| short(x + 0.0)).collect::<Vec<_>>().join(" ")
    );
}

fn transform(text: &mut String, map: &Transform) {
    for (name, value) in [
        ("color", map.color),
        ("color_speed", map.speed),
        ("symmetry", 1.0 - 2.0 * map.speed),
        ("opacity", map.opacity),
    ] {
        attribute(text, name, &[value]);
    }
    for (own, term) in named(map) {
        attribute(text, &own, &[term.weight]);
        for ((name, _), &value) in term.placed.variation.parameters.iter().zip(&term.parameters) {
            attribute(text, &format!("{own}_{name}"), &[value]);
        }
    }
    for (name, map) in [("coefs", &map.pre), ("post", &map.post)] {
        attribute(
            text,
            name,
            [map.x_axis, map.y_axis, map.translation]
                .map(|column| [column.x, column.y])
                .as_flattened(),
        );
    }
    text.push_str("/>\n");
}

/// The flame with the maps of `ifs`, which is `None` for a formula.
pub(crate) fn from_system(ifs: Option<&std::sync::Arc<Ifs>>) -> Result<Flame> {
    let unsupported =
        |what| Error::input(format!("a flame file cannot hold {what}; write .toml instead"));
    let ifs = ifs.ok_or_else(|| unsupported("a formula or an L-system"))?;
    let system = &ifs.system;
    let next = match &system.definition.control {
        _ if system.space() == 3 => return Err(unsupported("a system in space")),
        Control::Plain => None,
        Control::Markov(next) => Some(next.clone()),
        _ => return Err(unsupported("an automaton")),
    };
    let maps = ifs.exact(0)?;
    let transforms = maps
        .iter()
        .enumerate()
        .map(|(at, map)| Transform::linear(map.rounded(), spread(at, maps.len()), 0.5));
    let weights = if next.is_some() { vec![1.0; maps.len()] } else { system.weights().to_vec() };
    Ok(Flame::of(transforms.collect(), weights, next))
}
