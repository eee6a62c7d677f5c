//! Kocić's other fractals, and the figures of Hepting and Rice.

mod common;

use common::*;

#[test]
fn the_weierstrass_graph_has_the_measure_of_its_sum() {
    for (center, span) in [([3.1, 0.0], 9.0), ([1.0, sum(1.0)], 0.4)] {
        let (graph, pixel) =
            (viewed("weierstrass", "samples=1e7", center, span, [32, 32]).0, span / 32.0);
        let mut masses = vec![0.0; 1024];
        for step in 0..1_000_000 {
            let column = 32.0 * (f64::from(step) + 0.5) / 1_000_000.0;
            let x = center[0] + (column - 16.0) * pixel;
            let row = 16.0 - (sum(x) - center[1]) / pixel;
            if (0.0..std::f64::consts::TAU).contains(&x) && (0.0..32.0).contains(&row) {
                masses[row as usize * 32 + column as usize] += 1.0;
            }
        }
        let total: f64 = masses.iter().sum();
        let apart =
            l1(&values(&graph), &masses.iter().map(|mass| mass / total).collect::<Vec<_>>());
        assert!(apart < 0.1, "{span}: {apart}");
    }

    fn sum(x: f64) -> f64 {
        (1..48).map(|i| (1.9f64.powi(i) * x).sin() / 1.9f64.powf(0.3 * f64::from(i))).sum()
    }
}

#[test]
fn dimensions_are_those_of_theory_and_never_above_the_space() {
    let moran = 3f64.log2();
    for (name, expected, within) in [
        ("gasket", moran, 1e-9),
        ("weierstrass", 1.7, 1e-9),
        ("takagi", 1.0, 0.15),
        ("dla", 1.71, 0.06),
    ] {
        let found = scene(name, "").dimension().unwrap();
        assert!((found.value - expected).abs() <= within, "{name}: {found:?}");
    }
    for name in frond::Scene::builtin_names() {
        let scene = scene(name, "");
        assert!(
            scene
                .system()
                .and_then(frond::System::dimension)
                .is_none_or(|own| own.value <= scene.space() as f64),
            "{name}"
        );
    }
}

#[test]
fn random_fractals_follow_their_seed_and_plasma_agrees_with_its_parts() {
    for (name, settings) in [("dla", "particles=3000"), ("plasma", "")] {
        let [a, b, c] = [1, 1, 2]
            .map(|seed| values(&scene(name, &format!("size=48x48;seed={seed};{settings}"))));
        assert!(a == b && a != c, "{name}");
    }
    let plasma =
        |settings, span, side| values(&viewed("plasma", settings, [0.3, 0.2], span, [side; 2]).0);
    let (whole, part) = (plasma("", 1.0, 64), plasma("", 0.5, 32));
    assert!(worst(&whole, &plasma("tile=16", 1.0, 64)) < 1e-4);
    let middle: Vec<f64> = (0..1024).map(|at| whole[(at / 32 + 16) * 64 + at % 32 + 16]).collect();
    assert!(worst(&middle, &part) < 1e-4);
}

#[test]
fn a_halftone_has_two_colours_and_the_mean_tone() {
    let light = |x: u8| match f64::from(x) / 255.0 {
        x if x <= 0.04045 => x / 12.92,
        x => ((x + 0.055) / 1.055).powf(2.4),
    };
    for settings in ["size=97x61", "size=150x70;tile=32"] {
        let [plain, dotted] = [0, 9].map(|cluster| {
            picture(&scene("plasma", &format!("palette=grey;{settings};halftone={cluster}")))
        });
        assert!(dotted.pixels().all(|pixel| pixel.0 == [255; 4] || pixel.0 == [0, 0, 0, 255]));
        let [a, b] = [plain, dotted].map(|image| {
            image.pixels().map(|pixel| light(pixel[1])).sum::<f64>() / image.pixels().len() as f64
        });
        assert!((a - b).abs() < 0.01, "{settings}: {a} and {b}");
    }
}

#[test]
fn heptings_disks_stay_off_the_attractor_in_each_order() {
    let field = |settings: &str| values(&framed("gasket", settings, [96, 96]).0);
    let (distances, mut seen) = (field("field=distance"), Vec::new());
    for order in
        ["recursive-spiral", "recursive-scanline", "iterative-spiral", "iterative-scanline"]
    {
        let radii = field(&format!("field=disks;traversal={order};share=0.5"));
        // A disk of half its centre's distance reaches no nearer than its own radius.
        assert!(
            radii.iter().zip(&distances).all(|(radius, distance)| *radius <= distance + 1.0),
            "{order}"
        );
        let far = || radii.iter().zip(&distances).filter(|pair| *pair.1 > 4.0);
        assert!(far().filter(|pair| *pair.0 > 0.0).count() * 10 > far().count() * 7, "{order}");
        assert!(!seen.contains(&radii), "{order}");
        seen.push(radii);
    }
}

#[test]
fn the_cut_is_drawn_in_each_metrics_ball() {
    // One point, with a ball of 20 pixels.
    let point = "[[map]]\nscale = 0.5\n";
    for (metric, area) in
        [("euclidean", std::f64::consts::PI), ("manhattan", 2.0), ("chebyshev", 4.0)]
    {
        let settings = format!("method=geometry;marks=disks;precision=20;metric={metric}");
        let covered = values(&viewed(point, &settings, [0.0; 2], 64.0, [64, 64]).0);
        let full = covered.iter().copied().fold(0.0, f64::max);
        assert!((1.0 / full / 400.0 - area).abs() < 0.2, "{metric}: {}", 1.0 / full / 400.0);
    }
}
