//! Deep zoom, against exact self-similarity and the reference.

mod common;

use common::*;
use frond::reference;

/// A view that is its own twin whenever the span shrinks by `ratio`, `steps` times over.
fn twins(name: &str, center: &str, ratio: &str, steps: u32, settings: &str) -> [Vec<f64>; 2] {
    [0, steps].map(|extra| {
        let span = format!("0.01 * ({ratio})^{extra}");
        values(&scene(
            name,
            &format!("view.center={center} + 0.1 * {span};span={span};size=48x40;{settings}"),
        ))
    })
}

/// Seams, where pieces of different parents meet; and the ratio and steps to 1e-100 or beyond.
const SEAMS: [(&str, &str, &str, u32); 5] = [
    ("carpet", "1/3, 1/3", "1/3", 210),
    ("carpet", "1/3, 1/4", "1/9", 1050),
    ("gasket", "1/2, 0", "1/2", 333),
    ("koch", "1/2, sqrt(3)/6", "1/3", 2100),
    ("dragon", "-1/2, 1/2", "1/16", 84),
];

#[test]
fn a_deep_measure_equals_its_shallow_twin() {
    for (name, center, ratio, steps) in SEAMS {
        let [shallow, deep] = twins(name, center, ratio, steps, "tolerance=0.005");
        assert!(
            l1(&shallow, &deep) < 0.015 && deep.iter().sum::<f64>() > 0.99,
            "{name} {steps}: {}",
            l1(&shallow, &deep)
        );
    }
}

#[test]
fn a_deep_distance_equals_its_shallow_twin() {
    for (name, center, ratio, steps) in SEAMS {
        let [shallow, deep] = twins(name, center, ratio, steps, "field=distance;tolerance=0.05");
        assert!(worst(&shallow, &deep) <= 0.05, "{name} {steps}: {}", worst(&shallow, &deep));
    }
}

#[test]
fn a_deep_escape_time_is_its_twins_plus_the_steps_between() {
    for ((name, center, ratio, steps), maps) in SEAMS.into_iter().zip([1, 2, 1, 1, 8]) {
        let [shallow, deep] = twins(name, center, ratio, steps, "field=escape;radius=3");
        let pairs = shallow.iter().zip(&deep).filter(|(a, b)| a.is_finite() && b.is_finite());
        let errors: Vec<f64> =
            pairs.map(|(a, b)| (b - a - f64::from(steps * maps)).abs()).collect();
        assert!(
            errors.len() > 100 && errors.iter().all(|&error| error <= 0.02),
            "{name} {steps}: {errors:?}"
        );
    }
}

#[test]
fn big_numbers_agree_with_the_reference_where_f64_still_reaches() {
    for source in ["barnsley-dragon", "restricted-gasket", "carrot", EVENTUAL] {
        let mut point = [0.0; 3];
        reference::random_iteration(scene(source, "").system().unwrap(), 1, 3, |found| {
            point = found
        })
        .unwrap();
        let point = reference::nearest(
            scene(source, "").system().unwrap(),
            [point[0], point[1]],
            reference::Metric::Euclidean,
            1e-13,
        )
        .unwrap()
        .point;
        let (scene, grid) =
            viewed(source, "field=distance", [point[0] + 1e-9, point[1]], 2e-8, [24, 24]);
        let expected = reference::distances(
            scene.system().unwrap(),
            &grid,
            reference::Metric::Euclidean,
            0.02,
            reference::DistanceMethod::Coherent,
        );
        assert!(worst(&values(&scene), &expected.unwrap()) <= 0.25, "{source}");
    }
}

#[test]
fn a_point_of_the_attractor_stays_drawn() {
    for (name, aim) in [
        ("fern", ""),
        ("fern", "address=1 (2 3)"),
        ("star", ""),
        ("star", "address=(1 4 2 3)"),
        ("dichot", ""),
        (EVENTUAL, ""),
    ] {
        let (found, progress) =
            raw(&scene(name, &format!("{aim};zoom=1e60;size=33x33;samples=1e6")));
        let middle: f64 =
            (15..18).flat_map(|y| (15..18).map(move |x| y * 33 + x)).map(|at| found[at]).sum();
        assert!(middle > 0.0 && !progress.empty, "{name} {aim}");
        if aim == "address=1 (2 3)" {
            assert!(progress.notes.iter().any(|note| note.contains("thinned")));
        }
    }
}

#[test]
fn addresses_name_pieces_and_points() {
    let settings = "size=40x40;tolerance=0.004";
    let whole = values(&scene("cantor", "size=41x3;tolerance=0.004"));
    assert!(
        l1(
            &whole,
            &values(&scene(
                "cantor",
                &format!("size=41x3;tolerance=0.004;address={}", "2 1 ".repeat(200))
            ))
        ) < 0.02
    );
    // 1 2 1 2 ... in the carpet's lowest row is 0.0101... in base 3.
    let by_address = values(&scene("carpet", &format!("{settings};address=(1 2);span=1e-300")));
    assert!(
        l1(
            &by_address,
            &values(&scene("carpet", &format!("{settings};view.center=1/8,0;span=1e-300")))
        ) < 0.02
    );
    let forbidden = scene("restricted-gasket", "").set("address", "1 (2)").unwrap_err();
    assert!(forbidden.message().contains("map 2 never runs at place 3"), "{forbidden}");
}

#[test]
fn a_rough_centre_snaps_to_the_attractor() {
    let rough = "view.center=0.41,0.33;zoom=1e40;size=16x16;samples=1e5";
    let (_, progress) = raw(&scene("koch", rough));
    assert!(progress.empty && progress.notes[0].contains("--snap"));
    assert!(!raw(&scene("koch", &format!("{rough};snap=true"))).1.empty);
}

#[test]
fn colours_and_exposure_do_not_pop_along_a_dive() {
    // Across these zooms the descent moves from f64 to big numbers, and from one disk to the next.
    let frame =
        |zoom: f64| picture(&scene("dragon", &format!("zoom={zoom};size=64x64;samples=2e6")));
    for start in [2f64.powi(22) / 1.035, 1e30] {
        let frames: Vec<_> = (0..8).map(|step| frame(start * 1.01f64.powi(step))).collect();
        let steps: Vec<f64> =
            frames.windows(2).map(|pair| picture_difference(&pair[0], &pair[1])).collect();
        assert!(steps.iter().all(|&step| step < 1.3 * steps[0] && step < 5.0), "{steps:?}");
        let hues: std::collections::HashSet<u8> =
            frames[0].pixels().map(|pixel| pixel[2] / 16).collect();
        assert!(hues.len() > 5);
    }
}

#[test]
fn limits_are_enforced_and_digits_are_kept() {
    for (name, settings, limit) in [
        ("flame", "zoom=1e10", "1e9"),
        ("gasket", "field=potential;zoom=1e7", "1e6"),
        ("gasket", "span=1e-100000;zoom=1e9", "1e100000"),
    ] {
        let error = frond::values(&GPU, &scene(name, settings)).unwrap_err();
        assert!(error.message().ends_with(&format!("zooms up to {limit}")), "{error}");
    }
    let digits = format!("0.{}", "1234567890".repeat(100));
    let saved = scene("gasket", &format!("view.center={digits},0;span=1e-990")).to_toml();
    assert!(saved.contains(&digits) && saved.contains("1e-990"));
}

#[test]
fn a_cover_that_errs_by_itself_ends_the_render_with_a_note() {
    // Slivers of very unequal mass fill this view, so each thinning gives another picture.
    let slivers = [
        ("-0.5, 0.7", "0.5, 0.3", 9),
        ("-0.5, 0.7", "1, 0", 9),
        ("0.5, 0.3", "0, 0", 1),
        ("0.5, 0.7", "0.5, 0", 9),
        ("-0.5, -0.3", "1, 1", 1),
    ]
    .map(|(scale, offset, weight)| {
        format!("[[map]]\nscale = [{scale}]\noffset = [{offset}]\nweight = {weight}\n")
    });
    let view = "size=64x48;view.center=0.61,0.37;snap=true;zoom=1e12";
    let progress = raw(&scene(&slivers.concat(), view)).1;
    assert!(progress.samples < 600_000_000 && progress.error.unwrap() > 0.02, "{progress:?}");
    assert!(progress.notes.iter().any(|note| note.contains("not reached")), "{progress:?}");
}

#[test]
fn a_symmetry_does_not_trap_the_search_for_the_nearest_point() {
    // The nearest point is the second map's fixed point, after three turns.
    let maps = "[[map]]\nscale = 0.999999\nrotate = 60\n[[map]]\nscale = 0.1\noffset = [0.9, 0]\n";
    let notes = raw(&scene(maps, "size=8x8;view.center=-3,0;span=0.1")).1.notes;
    assert!(notes.iter().any(|note| note.contains("which is 2e0 from")), "{notes:?}");
}

#[test]
fn a_snap_that_cannot_be_made_gets_a_note() {
    let notes = raw(&scene(STRAYING, "size=8x8;view.center=1,0;snap=true")).1.notes;
    assert!(notes.iter().any(|note| note.contains("`snap` has no effect")), "{notes:?}");
}

#[test]
fn deep_views_of_overlapping_pieces_agree_within_their_stated_errors() {
    let mut random = Random(5);
    for (name, maps, zoom) in [("star", 4, 1e12), ("star", 4, 1e40), ("fern", 4, 1e30)] {
        let word: Vec<String> =
            (0..900).map(|_| (2 + random.below(maps - 1)).to_string()).collect();
        let view = |settings: String| {
            raw(&scene(name, &format!("address={} (1 2);{settings}", word.join(" "))))
        };
        let (narrow, own) = view(format!("zoom={zoom};size=48x48"));
        let (wide, other) = view(format!("zoom={};size=96x96;seed=1", zoom / 2.0));
        let middle: Vec<f64> = (24..72).flat_map(|y| wide[96 * y + 24..][..48].to_vec()).collect();
        let mass: f64 = middle.iter().sum();
        let apart = l1(&narrow, &middle.iter().map(|x| x / mass).collect::<Vec<_>>());
        // Independent errors add as squares, so their sum leaves room for those of the estimates.
        let stated = own.error.unwrap() + other.error.unwrap();
        assert!(!own.empty && apart < 0.25 && apart < stated, "{name} {zoom}: {apart} {stated}");
    }
}

#[test]
fn a_descent_that_loses_the_one_right_piece_backs_up_to_it() {
    // Three maps of this star fix the origin, so after eleven of them in a row over 100,000 pieces overlap.
    let turned = |angle| format!("[[map]]\nscale = [0.5, 0.25]\nrotate = {angle}\n");
    let halves =
        "[[map]]\nscale = 0.5\noffset = [-0.5, 0]\n[[map]]\nscale = 0.5\noffset = [0.5, 0]\n";
    let star = halves.to_string() + &[0, 45, -45].map(turned).concat();
    let mut random = Random(8);
    let mut maps = |count, first| {
        (0..count).map(|_| format!("{} ", first + random.below(6 - first))).collect::<String>()
    };
    // A search passes a run of 15 of them. After one of 40, only the address itself leads on.
    for run in [15, 40] {
        let address = [maps(6, 1), maps(run, 3), maps(300, 1)].concat();
        let view = |settings: &str| {
            raw(&scene(&star, &format!("size=15x15;address={address}(1 2);zoom=1e60;{settings}")))
        };
        for seed in 0..2 {
            let (masses, progress) = view(&format!("seed={seed};samples=1e5"));
            assert!(
                masses[7 * 15 + 7] > 0.0 && progress.error.unwrap() < 1.0,
                "{run}: {progress:?}"
            );
        }
        assert!(view("field=distance").0[7 * 15 + 7] < 1.0, "{run}");
    }
}
