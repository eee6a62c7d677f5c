//! The sampler: flames that mix slowly, the stated error, and close views.

use frond::{Animation, Scene};

use super::common::*;
use super::{flam3, flame, scenes, unlikeness};

/// Three maps p → 0.5 sin(p) + corner, which contract by at least a half.
const CORNERS: [([f64; 2], f64); 3] =
    [([-0.45, -0.3], 0.5), ([0.4, -0.35], 0.3), ([0.1, 0.42], 0.2)];

fn sines() -> String {
    let map = |([x, y], weight): ([f64; 2], f64)| {
        format!(
            "[[map]]\nweight = {weight}\nvariations = {{ sinusoidal = 0.5 }}\npost = {{ offset = [{x}, {y}] }}\n"
        )
    };
    CORNERS.map(map).concat()
}

/// The image of the origin under the maps of `address`, the last of them first.
fn point_at(address: &[usize]) -> [f64; 2] {
    let step = |p: [f64; 2], &map: &usize| [0, 1].map(|at| 0.5 * p[at].sin() + CORNERS[map].0[at]);
    address.iter().rev().fold([0.0; 2], step)
}

/// The measure of [`sines`] in a square view, from the pieces that are far smaller than a pixel.
fn exact_cut(center: [f64; 2], span: f64, side: usize) -> Vec<f64> {
    let (mut shares, mut open) = (vec![0.0; side * side], vec![(Vec::new(), 1.0)]);
    while let Some((address, mass)) = open.pop() {
        // The attractor is within 0.9 of the origin along each axis.
        let (point, reach) = (point_at(&address), 0.9 * 0.5f64.powi(address.len() as i32) / span);
        let [x, y] = [(point[0] - center[0]) / span, (center[1] - point[1]) / span];
        if x.abs().max(y.abs()) > 0.5 + reach {
            continue;
        } else if reach * side as f64 > 0.02 {
            let child = |map: usize| ([&address[..], &[map]].concat(), mass * CORNERS[map].1);
            open.extend((0..3).map(child));
        } else if x.abs().max(y.abs()) < 0.5 {
            let [column, row] = [x, y].map(|x| ((x + 0.5) * side as f64) as usize);
            shares[row * side + column] += mass;
        }
    }
    let total: f64 = shares.iter().sum();
    shares.iter().map(|share| share / total).collect()
}

fn mean_level(scene: &Scene) -> f64 {
    let found = picture(scene);
    found.pixels().flat_map(|pixel| &pixel.0[..3]).map(|&x| f64::from(x)).sum::<f64>()
        / f64::from(3 * found.width() * found.height())
}

#[test]
fn close_views_match_the_exact_cut_within_their_stated_error() {
    let mut random = Random(5);
    for zoom in [1.0, 30.0, 300.0, 3000.0] {
        let center = point_at(&Vec::from_iter((0..40).map(|_| random.below(3))));
        let (found, progress) = raw(&viewed(&sines(), "", center, 2.0 / zoom, [24, 24]).0);
        let (error, stated) =
            (l1(&found, &exact_cut(center, 2.0 / zoom, 24)), progress.error.unwrap());
        assert!(error < 0.12 && error < 1.6 * stated + 0.01, "{zoom}: {error} {stated}");
    }
}

#[test]
fn short_walks_from_the_pool_are_as_good_as_independent_samples() {
    let (whole, _) = viewed(&sines(), "samples=5e7", [0.0; 2], 2.0, [64, 64]);
    let ((found, progress), exact) = (raw(&whole), exact_cut([0.0; 2], 2.0, 64));
    // The exact cut puts a piece that straddles two pixels all in one.
    assert!(l1(&found, &exact) < 0.01, "{}", l1(&found, &exact));
    let independent: f64 =
        exact.iter().map(|p| (2.0 * p / std::f64::consts::PI / 5e7).sqrt()).sum();
    assert!(progress.error.unwrap() < 2.0 * independent, "{progress:?} {independent}");
}

/// With a GPU's sizes, workgroups share their choice of maps in a picture so large.
#[test]
fn short_walks_are_as_good_in_a_large_picture() {
    let (whole, _) = viewed(&sines(), "samples=3e7", [0.0; 2], 2.0, [384, 384]);
    let (found, exact) = (values(&whole), exact_cut([0.0; 2], 2.0, 384));
    let independent: f64 =
        exact.iter().map(|p| (2.0 * p / std::f64::consts::PI / 3e7).sqrt()).sum();
    assert!(l1(&found, &exact) < 1.5 * independent, "{} {independent}", l1(&found, &exact));
}

#[test]
fn chains_match_a_long_plain_run_with_xaos_a_blur_a_final_map_and_a_camera() {
    let maps = "[[map]]\nscale = 0.6\noffset = [0.4, 0]\nnext = [1, 2, 1]\nvariations = { julia = 0.8 }\n\
        [[map]]\nscale = 0.5\nrotate = 50\nnext = [2, 0, 1]\nvariations = { linear = 1, gaussian_blur = 0.002 }\n\
        [[map]]\nscale = 0.4\noffset = [-0.5, 0.3]\nnext = [1, 1, 0.3]\nvariations = { swirl = 1 }\n\
        [final]\nvariations = { bubble = 1.5 }\n[flame]\npitch = 20\nperspective = 0.1\n";
    let view = "size=12x12;zoom=1200";
    let (chains, progress) = raw(&scene(maps, &format!("{view};samples=3e7")));
    let (plain, reference) = raw(&scene(maps, &format!("{view};samples=2e8;method=chaos")));
    let [own, other] = [progress, reference].map(|progress| progress.error.unwrap());
    assert!(own < other && other < 0.2, "with far fewer steps: {own} {other}");
    assert!(l1(&chains, &plain) < 1.6 * own.hypot(other), "{} {own} {other}", l1(&chains, &plain));
}

#[test]
fn xaos_that_seldom_switches_has_its_stationary_shares() {
    // The chain leaves the left map 4 times as readily as the right one.
    let map = |x: f64, next: &str| {
        format!(
            "[[map]]\nscale = 0\nnext = {next}\nvariations = {{ blur = 0.4 }}\npost = {{ offset = [{x}, 0] }}\n"
        )
    };
    let maps = map(-1.0, "[0.9996, 0.0004]") + &map(1.0, "[0.0001, 0.9999]");
    let (found, progress) = raw(&viewed(&maps, "samples=2e7", [0.0; 2], 2.0, [2, 1]).0);
    assert!(
        (found[0] - 0.2).abs() < 0.02 && progress.error.unwrap() < 0.06,
        "{found:?} {progress:?}"
    );
}

#[test]
fn flames_with_long_orbits_match_flam3() {
    // A spiral that forgets its start only after hundreds of steps, and an attractor of one map.
    let spiral = "<xform weight=\"300\" color=\"0\" color_speed=\"0.01\" linear=\"1\" coefs=\"0.95 0.28 -0.28 0.95 0 0\"/>\
        <xform weight=\"1\" color=\"1\" blur=\"0.1\" post=\"1 0 0 1 1.6 0\"/>";
    let one_map = "<xform weight=\"1\" color=\"0.5\" pdj=\"0.9\" pdj_a=\"1.4\" pdj_b=\"-2.3\" pdj_c=\"2.4\" pdj_d=\"-2.1\"/>";
    for inside in [spiral, one_map] {
        let text = flame("brightness=\"6\"", inside).replace("quality=\"250\"", "quality=\"3000\"");
        let difference = unlikeness(&picture(&scenes(&text)[0]), &flam3(&text)[0]);
        assert!(difference < 1.0, "{inside}: {difference}");
    }
}

#[test]
fn pre_stabilize_keeps_walkers_to_its_points_in_the_files_of_a_recent_jwildfire() {
    // A turn keeps each walker on its circle. With one point to restart at, there is one circle.
    let turn = "<xform weight=\"1\" linear=\"1\" pre_stabilize=\"0\" pre_stabilize_n=\"1\" coefs=\"0.6 0.8 -0.8 0.6 0 0\"/>";
    let lit = |version: &str| {
        let text = flame(&format!("version=\"JWildfire V{version}\""), turn);
        values(&scenes(&text)[0]).iter().filter(|&&share| share > 0.0).count()
    };
    assert!(lit("7.54") < 110 && lit("5.50") > 250, "{} {}", lit("7.54"), lit("5.50"));
}

#[test]
fn the_stated_error_is_that_between_seeds_and_tiles_do_not_change_it() {
    let run = |settings: &str| {
        raw(&scene("lantern", &format!("size=64x64;flame.quality=200;{settings}")))
    };
    let ((first, progress), (second, _)) = (run("seed=1"), run("seed=2"));
    let ratio = l1(&first, &second) / 2f64.sqrt() / progress.error.unwrap();
    assert!((0.8..1.25).contains(&ratio), "{ratio}");
    let (tiled, with_tiles) = run("seed=1;tile=16");
    assert!(l1(&first, &tiled) < 1e-5 && with_tiles.samples == progress.samples);
    assert!((with_tiles.error.unwrap() / progress.error.unwrap() - 1.0).abs() < 1e-6);
}

#[test]
fn samples_count_all_the_work_and_a_noisy_picture_says_what_to_raise() {
    for zoom in [1.0, 2000.0] {
        let progress = raw(&scene(&sines(), &format!("size=16x16;zoom={zoom};samples=2e7"))).1;
        assert!((progress.samples as f64 / 2e7 - 1.0).abs() < 0.03, "{zoom}: {progress:?}");
        assert!(progress.notes.is_empty(), "{progress:?}");
    }
    for (settings, key) in [("flame.quality=0.2", "`flame.quality`"), ("samples=2000", "--samples")]
    {
        let notes = raw(&scene("lantern", &format!("size=100x100;{settings}"))).1.notes;
        assert!(notes.iter().any(|note| note.contains("noisy") && note.contains(key)), "{notes:?}");
    }
}

#[test]
fn snapping_and_a_zoom_without_a_centre_find_a_point_of_the_flame() {
    // The middle of this gasket is a hole.
    for (settings, is_on_it) in
        [("center=0,-0.1", false), ("center=0,-0.1;snap=true", true), ("", true)]
    {
        let found = scene(&sines(), &format!("size=16x16;zoom=5000;samples=1e7;{settings}"));
        let [left, right, bottom, top] = found.extent().unwrap();
        let exact = exact_cut([(left + right) / 2.0, (bottom + top) / 2.0], top - bottom, 2);
        assert_eq!(exact.iter().any(|&share| share > 0.0), is_on_it, "{settings}");
        assert_eq!(raw(&found).1.empty, !is_on_it, "{settings}");
    }
}

#[test]
fn a_dive_keeps_an_even_brightness() {
    let dive = Animation::dive(&scene(&sines(), "size=24x24;flame.quality=30"), "1e4").unwrap();
    let levels = [0.2, 0.4, 0.6, 0.8, 1.0].map(|progress| mean_level(&dive.at(progress).unwrap()));
    assert!(levels.iter().all(|level| (5.0..120.0).contains(level)), "{levels:?}");
    // Other samples give the same brightness, though the frame's share of the flame is only estimated.
    let last = dive.at(1.0).unwrap().to_toml();
    let seeds = [1, 2].map(|seed| mean_level(&scene(&last, &format!("seed={seed}"))));
    assert!((seeds[0] / seeds[1] - 1.0).abs() < 0.05, "{seeds:?}");
}

#[test]
fn an_affine_flame_keeps_its_look_as_it_is_zoomed() {
    let maps = ["0, 0", "0.5, 0", "0, 0.5"].into_iter().zip([0.0, 0.5, 1.0]);
    let text: String = maps
        .map(|(at, color)| format!("[[map]]\nscale = 0.5\noffset = [{at}]\ncolor = {color}\n"))
        .collect();
    let at = |zoom: f64| {
        picture(&scene(
            &(text.clone() + "[flame]\nbrightness = 1\n"),
            &format!("size=32x32;center=0.5,0.25;zoom={zoom}"),
        ))
    };
    assert!(unlikeness(&at(7.99), &at(8.01)) < 1.5 && unlikeness(&at(63.9), &at(64.1)) < 1.5);
}
