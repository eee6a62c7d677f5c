//! How pictures look, against small reference pictures in `tests/data/looks`.
//!
//! A stored scene keeps its look across releases, so a reference changes only where a look was a
//! fault. `FROND_UPDATE=1 cargo test --test looks` writes the references that are missing.

mod common;

use std::path::Path;

use common::*;
use frond::Scene;
use frond::image::{Rgba, RgbaImage, imageops};

const SIDE: u32 = 64;
/// The mean difference of 255 that is allowed, after a blur of a pixel that takes out sampling noise.
const TOLERANCE: f64 = 0.6;

const STYLES: &[(&str, &str, &str)] = &[
    ("color-value", "gasket", "color=value"),
    ("color-index", "gasket", "color=index;indices=1"),
    ("color-state", "dichot", "color=state;palette=sunset"),
    ("color-depth", "fern", "color=depth"),
    ("color-constant", "gasket", "color=constant;ink=tomato"),
    ("on-white", "dragon", "background=white;color=constant"),
    ("transparent", "dragon", "background=transparent"),
    ("gamma", "fern", "gamma=2.5;exposure=-1"),
    ("stroke", "koch", "stroke=2"),
    // Noise moves pixels from one band to the next.
    ("measure-bands", "square", "shading=bands;steps=4;tolerance=0.002"),
    ("geometry", "fern", "method=geometry"),
    ("geometry-disks", "gasket", "method=geometry;marks=disks;hausdorff=3"),
    ("levels", "gasket", "method=levels;level=2"),
    ("ramp", "gasket", "field=distance;shading=ramp"),
    ("bands", "gasket", "field=distance;shading=bands;steps=4"),
    ("contours", "gasket", "field=distance;shading=contours;steps=4"),
    ("relief", "gasket", "field=distance;shading=relief"),
    ("range", "gasket", "field=distance;shading=ramp;range=0,6;reverse=true"),
    ("overlay", "koch", "field=escape;overlay=lime"),
    ("escape-discrete", "dragon", "field=escape;kind=discrete"),
    ("field-lines", "cantor", "field=potential;lines=16;shading=ramp"),
    ("disks", "koch", "field=disks"),
    ("solid-depth", "tetrahedron", "color=depth"),
    ("solid-fog", "menger", "fog=1;sun=60,20"),
    ("space-measure", "tetrahedron", "field=measure"),
    ("landscape", "gasket", "field=distance;landscape=true;cells=64;invert=true"),
    ("flame-vibrancy", "lantern", "vibrancy=0;brightness=30;samples=4e7"),
    ("flame-highlights", "lantern", "highlight_power=1;brightness=100;samples=4e7"),
    ("flame-index", "lantern", "color=index"),
];

fn small(source: &str, settings: &str) -> RgbaImage {
    let mut scene = scene(source, &format!("size={SIDE}x{SIDE};{settings}"));
    // Flames and formulas stop at a count of samples, which would leave their noise in.
    if scene.system().is_none()
        && scene.field() == frond::Field::Measure
        && !settings.contains("samples")
    {
        scene.set("samples", "4e6").unwrap();
    }
    picture(&scene)
}

fn difference(a: &RgbaImage, b: &RgbaImage) -> f64 {
    // Colours count as far as they are opaque.
    let seen = |picture: &RgbaImage| {
        let mut picture = picture.clone();
        for Rgba([r, g, b, alpha]) in picture.pixels_mut() {
            [r, g, b]
                .into_iter()
                .for_each(|own| *own = (u16::from(*own) * u16::from(*alpha) / 255) as u8);
        }
        imageops::blur(&picture, 1.0)
    };
    picture_difference(&seen(a), &seen(b))
}

/// If `found` is unlike its reference, writes the reference, it and their difference side by side,
/// and says where.
fn mismatch(name: &str, found: &RgbaImage) -> Option<String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/data/looks/{name}.png"));
    if std::env::var_os("FROND_UPDATE").is_some() && !path.exists() {
        found.save(&path).unwrap();
    }
    let expected = frond::image::open(&path).unwrap().into_rgba8();
    let apart = difference(found, &expected);
    (apart > TOLERANCE).then(|| {
        let all = RgbaImage::from_fn(3 * SIDE, SIDE, |x, y| {
            let (a, b) = (expected[(x % SIDE, y)], found[(x % SIDE, y)]);
            let gap = |at: usize| a[at].abs_diff(b[at]).saturating_mul(8);
            [a, b, Rgba([gap(0), gap(1), gap(2), 255])][(x / SIDE) as usize]
        });
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.png"));
        all.save(&path).unwrap();
        format!("{name} differs by {apart:.2}: see {}", path.display())
    })
}

#[test]
fn every_built_in_scene_keeps_its_look() {
    let unlike: Vec<_> = Scene::builtin_names()
        .filter_map(|name| mismatch(&format!("scene-{name}"), &small(name, "")))
        .collect();
    assert!(unlike.is_empty(), "{unlike:#?}");
}

#[test]
fn every_style_keeps_its_look() {
    let mut unlike = Vec::new();
    for (name, source, settings) in STYLES {
        let found = small(source, settings);
        unlike.extend(mismatch(&format!("style-{name}"), &found));
        // A style that the comparison could not tell from none would guard nothing.
        let effect = difference(&found, &small(source, ""));
        assert!(effect > 2.0 * TOLERANCE, "{name} changes the picture by only {effect}");
    }
    assert!(unlike.is_empty(), "{unlike:#?}");
}
