//! Flames against flam3-render, which is used as a black box; and their files.

#[path = "../common/mod.rs"]
mod common;
mod dialects;
mod jwildfire;
mod sampling;
mod sequences;
mod solid;
mod space;

use std::process::Command;

use common::*;
use frond::image::{RgbaImage, imageops};
use frond::{Library, Scene};

const SAMPLES: &str = include_str!("../data/flames.flame");

fn library(text: &str) -> Library {
    Library::from_bytes("a.flame", text.as_bytes()).unwrap()
}

fn scenes(text: &str) -> Vec<Scene> {
    library(text).entries().iter().map(|entry| entry.scene().unwrap()).collect()
}

/// flam3's picture of each flame in `text`.
fn flam3(text: &str) -> Vec<RgbaImage> {
    pictures_in(run_flam3("flam3-render", text).path())
}

/// The folder in which `program` has drawn `text`.
fn run_flam3(program: &str, text: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in"), text).unwrap();
    let settings = [("in", "in"), ("isaac_seed", "1"), ("nthreads", "1"), ("verbose", "0")];
    assert!(
        Command::new(program)
            .envs(settings)
            .current_dir(folder.path())
            .output()
            .unwrap()
            .status
            .success()
    );
    folder
}

fn pictures_in(folder: &std::path::Path) -> Vec<RgbaImage> {
    let open = |at| frond::image::open(folder.join(format!("{at:05}.png"))).ok();
    (0..)
        .map_while(open)
        .map(|picture| picture.into_rgb8())
        .map(|picture| frond::image::DynamicImage::from(picture).into_rgba8())
        .collect()
}

/// The mean difference of the colours after a blur, of 255.
fn unlikeness(a: &RgbaImage, b: &RgbaImage) -> f64 {
    picture_difference(&imageops::blur(a, 2.0), &imageops::blur(b, 2.0)) * 4.0 / 3.0
}

fn flame(attributes: &str, inside: &str) -> String {
    let colors: String = (0..256).map(|at| format!("{at:02X}{:02X}80", 255 - at)).collect();
    format!(
        "<flame size=\"40 40\" scale=\"10\" quality=\"250\" gamma=\"2\" estimator_radius=\"0\" {attributes}>\n{inside}\n<palette count=\"256\" format=\"RGB\">{colors}</palette></flame>\n"
    )
}

/// The name of each of flam3's variations, and attributes that give each parameter a value of its own.
fn variations() -> Vec<(String, String)> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/flame/variations");
    let files = [folder.into(), format!("{folder}/complex")]
        .into_iter()
        .flat_map(|own| std::fs::read_dir(own).unwrap());
    let source: String =
        files.filter_map(|file| std::fs::read_to_string(file.unwrap().path()).ok()).collect();
    let signatures = (0..99).map(|number| {
        let scene =
            scenes(&flame("", &format!("<xform weight='1' var1='{number}'/>"))).remove(0).to_toml();
        let name = scene.split("variations = { ").nth(1).unwrap().split(' ').next().unwrap();
        let line = source.lines().find(|line| line.starts_with(&format!("fn v_{name}("))).unwrap();
        line["fn v_".len()..].split_once('(').unwrap()
    });
    let attributes = |(name, rest): (&str, &str)| {
        let parameters = rest.split(',').skip(2).map(|text| text.split(':').next().unwrap().trim());
        let values =
            parameters.zip([0.7, 1.3, -0.4, 0.9, 0.35, -0.6, 1.1, 0.2]).map(|(key, value)| {
                let whole =
                    ["power", "sides", "slices", "count", "petals", "waves", "m"].contains(&key);
                format!(
                    " {name}_{key}=\"{}\"",
                    if whole {
                        3.0
                    } else if key == "n2" {
                        0.6
                    } else {
                        value
                    }
                )
            });
        (name.to_string(), format!("{name}=\"0.8\"{}", values.collect::<String>()))
    };
    signatures.map(attributes).collect()
}

#[test]
fn every_variation_of_flam3_matches_it() {
    // A hidden map fills a square, whose two halves differ in colour, for the variation to show.
    let bed = |attributes: &str| {
        let fill = |color, x| {
            format!(
                "<xform weight=\"1\" color=\"{color}\" color_speed=\"1\" square=\"1\" opacity=\"0\" coefs=\"1 0 0 1 0 0\" post=\"1.3 0 0 2.6 {x} 0\" chaos=\"0 0 1\"/>"
            )
        };
        let linear = if attributes.starts_with("pre_") { "linear=\"0.6\"" } else { "" };
        flame(
            "brightness=\"8\"",
            &format!(
                "{}{}<xform weight=\"1\" color=\"0\" color_speed=\"0\" {attributes} {linear} coefs=\"0.9 0.3 -0.2 0.8 0.45 0.3\" chaos=\"1 1 0\"/>",
                fill(0, -0.65),
                fill(1, 0.65)
            ),
        )
    };
    let all = &variations();
    let text = format!(
        "<flames>{}</flames>",
        all.iter().map(|(_, attributes)| bed(attributes)).collect::<String>()
    );
    let theirs = flam3(&text);
    assert_eq!(theirs.len(), 99);
    let differences = scenes(&text)
        .into_iter()
        .zip(&theirs)
        .map(|(scene, theirs)| unlikeness(&picture(&scene), theirs));
    let unlike: Vec<_> = all
        .iter()
        .map(|own| &own.0)
        .zip(differences)
        .filter(|(_, difference)| *difference > 1.0)
        .collect();
    assert!(unlike.is_empty(), "{unlike:?}");
    assert!(
        unlikeness(&theirs[0], &theirs[1]) > 2.0,
        "the bed tells even similar variations apart"
    );
}

#[test]
fn other_programs_variations_are_as_seen_from_above() {
    let drawn = |attributes: &str| {
        let inside = format!("<xform weight=\"1\" square=\"3\"/><finalxform {attributes}/>");
        picture(&scenes(&flame("", &inside))[0])
    };
    for (theirs, same) in [
        ("linear3D=\"0.5\" flatten=\"1\" zblur=\"2\"", "linear=\"0.5\""),
        (
            "Mobius=\"1\" Re_A=\"1\" Mobius_Im_C=\"0.3\" Re_D=\"1\"",
            "mobius=\"1\" mobius_re_a=\"1\" mobius_im_c=\"0.3\" mobius_re_d=\"1\"",
        ),
        ("pre_gaussian_blur=\"0.3\" linear=\"1\"", "pre_blur=\"0.3\" linear=\"1\""),
    ] {
        assert!(drawn(theirs) == drawn(same), "{theirs}");
    }
    // The point (3, 4) goes to (3, 4) / √26.
    let (dot, grid) = viewed(
        "[[map]]\nscale = 0\noffset = [3, 4]\nvariations = { hemisphere = 1 }\n",
        "",
        [0.588, 0.784],
        0.1,
        [9, 9],
    );
    assert_eq!((values(&dot)[40], grid.points().count()), (1.0, 81));
}

#[test]
fn whole_flames_match_flam3_also_after_a_round_trip() {
    let folder = tempfile::tempdir().unwrap();
    let theirs = flam3(SAMPLES);
    assert_eq!(theirs.len(), 5);
    for (original, theirs) in scenes(SAMPLES).into_iter().zip(theirs) {
        let (ours, path) =
            (picture(&scene(&original.to_toml(), "")), folder.path().join("a.flame"));
        assert!(
            unlikeness(&ours, &theirs) < 2.0,
            "{}: {}",
            original.name(),
            unlikeness(&ours, &theirs)
        );
        original.save(&path).unwrap();
        assert!(
            unlikeness(&picture(&Scene::open(&path).unwrap()), &ours) < 1.0,
            "{}",
            original.name()
        );
    }
    let (lantern, path) = (
        scene("lantern", "size=120x90;view.rotate=30;center=0.3,0.5"),
        folder.path().join("b.flame"),
    );
    lantern.save(&path).unwrap();
    assert!(
        unlikeness(&picture(&lantern), &flam3(&std::fs::read_to_string(path).unwrap())[0]) < 2.0
    );
}

#[test]
fn tiles_leave_no_seams_under_density_estimation() {
    let [whole, tiled] = ["", "tile=48"]
        .map(|tile| picture(&scene("lantern", &format!("size=100x80;samples=3e4;{tile}"))));
    assert!(whole.iter().zip(tiled.iter()).filter(|(a, b)| a.abs_diff(**b) > 2).count() < 100);
}

#[test]
fn an_affine_flame_has_the_cut_the_fields_and_deep_zoom() {
    let mut flame = scenes(SAMPLES).swap_remove(2);
    flame.set_all([("size", "40x30"), ("tolerance", "0.005")]).unwrap();
    // A variation of no effect keeps it from being seen as affine.
    let mut walked = flame.clone();
    walked.set("map.1.variations.bubble", "1e-20").unwrap();
    assert!(flame.system().is_some() && walked.system().is_none());
    assert!(l1(&values(&flame), &values(&walked)) < 0.015);
    assert!(walked.set("field", "distance").unwrap_err().message().contains("nonlinear"));
    flame.set_all([("tolerance", ""), ("snap", "true"), ("view.zoom", "1e50")]).unwrap();
    let shown = picture(&flame);
    flame.set("field", "distance").unwrap();
    // The picture is lit on the attractor, and dark away from it.
    let distances = values(&flame);
    let lit_share = |within: std::ops::Range<f64>| {
        let pixels =
            || shown.pixels().zip(&distances).filter(|(_, distance)| within.contains(distance));
        assert!(pixels().count() > 30, "{within:?}");
        pixels().filter(|(pixel, _)| pixel.0[..3].iter().any(|&channel| channel > 40)).count()
            as f64
            / pixels().count() as f64
    };
    assert!(
        distances[15 * 40 + 20] < 1.5 && lit_share(0.0..0.3) > 0.9 && lit_share(2.5..1e9) == 0.0
    );
}

#[test]
fn a_walker_that_runs_away_leaves_no_mark() {
    let text = "[[map]]\nweight = 50\nscale = 0.01\noffset = [0.5, 0.5]\n[[map]]\nweight = 1\nscale = 0\nvariations = { diamond = 1, log = 1 }\n";
    let found = values(&viewed(text, "", [0.0, 0.0], 3.0, [9, 9]).0);
    assert_eq!(found[2 * 9 + 6], 1.0);
}

#[test]
fn rounding_moves_no_walker_across_an_axis() {
    // Within the unit disk these maps keep the sign of x, though they bring x very near to 0 and
    // points very near to the rim. The left half is all that has an extent: the right one collapses.
    let maps = "[[map]]\nweight = 2\nvariations = { disc = 1 }\n\
        [[map]]\nweight = 1\nscale = [0.002, 0.4]\n";
    let away = |samples: &str| {
        let settings = format!("view.center=0,0;span=3;size=15x15;samples={samples}");
        1.0 - values(&scene(maps, &settings))[7 * 15 + 7]
    };
    // More samples make longer walks, which would lose more walkers.
    let (short, long) = (away("2e5"), away("1e7"));
    assert!(short > 0.25 && (long / short - 1.0).abs() < 0.2, "{short} {long}");
}

#[test]
fn what_cannot_be_drawn_is_named_and_can_be_left_out() {
    let odd = flame(
        "name=\"odd\" ",
        "<xform weight=\"1\" linear=\"0.5\" frill=\"1\" frill_z=\"2\" ruffle=\"1\" unused=\"0\"/>",
    );
    let text = format!(
        "\u{feff}{odd}</stray>{}{}<flame name=\"cut\"><xform",
        flame("center=\"nan 0\"", "<xform weight=\"1\"/>"),
        flame("palette=\"3\"", "<xform weight=\"1\" var1=\"2\"/>")
    );
    let library = library(&text);
    let errors: Vec<_> = library.entries().iter().map(|entry| entry.scene().err()).collect();
    let first = errors[0].as_ref().unwrap();
    assert!(
        first.line() == Some(2)
            && ["`frill`", "`ruffle`", "--partial"]
                .iter()
                .all(|word| first.message().contains(word)),
        "{first}"
    );
    assert!(!first.message().contains("frill_z") && !first.message().contains("unused"));
    assert_eq!(library.entries()[0].partial_scene().unwrap().notes().len(), 2);
    assert!(
        errors[1].as_ref().unwrap().message().contains("nan")
            && errors[2].is_none()
            && errors[3].is_some()
    );
    assert!(library.entries()[2].scene().unwrap().to_toml().contains("spherical = 1"));
}

#[test]
fn a_palettes_number_is_looked_up_in_flam3s_file() {
    let text = SAMPLES[9..SAMPLES.find("  <palette").unwrap()]
        .replace("<flame ", "<flame palette=\"15\" hue=\"0.2\" ")
        + "</flame>";
    assert!(unlikeness(&picture(&scenes(&text)[0]), &flam3(&text)[0]) < 2.0);
}

#[test]
fn damaged_flames_give_an_error_or_a_scene() {
    let (mut random, mut good) = (Random(3), 0);
    let sample = &SAMPLES[..SAMPLES.find("  <palette").unwrap()];
    for _ in 0..1000 {
        let mut bytes = format!("{sample}</flame>").into_bytes();
        let at = random.below(bytes.len());
        bytes[at] = b"<>/\"=&- e9\xff"[random.below(11)];
        match Library::from_bytes("a.flame", &bytes)
            .and_then(|library| library.entries()[0].scene())
        {
            Ok(scene) => {
                let again = Scene::from_toml(&scene.to_toml()).unwrap();
                assert_eq!((again.size(), again.fields()), (scene.size(), scene.fields()));
                good += 1;
            }
            Err(error) => assert!(error.line().is_some(), "{error}"),
        }
    }
    assert!((100..900).contains(&good), "{good}");
}
