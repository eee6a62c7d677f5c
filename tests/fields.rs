//! Distance, escape time, potential and disks, against closed forms and the reference.

mod common;

use common::*;
use frond::Scene;
use frond::reference::{self, Charge, DistanceMethod, Escape, EscapeKind, Grid, Integral, Metric};

const METRICS: [(&str, Metric); 3] = [
    ("euclidean", Metric::Euclidean),
    ("manhattan", Metric::Manhattan),
    ("chebyshev", Metric::Chebyshev),
];
const KINDS: [(&str, EscapeKind); 3] = [
    ("discrete", EscapeKind::Discrete),
    ("continuous", EscapeKind::Continuous),
    ("weighted", EscapeKind::Weighted),
];
/// Its attractor is the segment from −1 to 1.
const SEGMENT: &str =
    "[[map]]\nscale = 0.5\noffset = [0.5, 0]\n[[map]]\nscale = 0.5\noffset = [-0.5, 0]\n";

fn systems(ratio: f64) -> impl Iterator<Item = String> {
    let named = ["fern", "dragon", "gasket", "star", "dichot", "restricted-gasket", EVENTUAL]
        .map(String::from);
    named.into_iter().chain((0..8).map(move |seed| random_system(seed, ratio)))
}

fn distances(scene: &Scene, grid: &Grid, metric: Metric) -> Vec<f64> {
    reference::distances(scene.system().unwrap(), grid, metric, 0.02, DistanceMethod::Coherent)
        .unwrap()
}

#[test]
fn distance_to_a_square_in_every_metric() {
    for (name, metric) in METRICS {
        for (center, span) in [([0.4, 0.6], 3.0), ([40.0, -7.0], 0.5), ([1.000_000_1, 1.0], 1e-6)] {
            let (scene, grid) = viewed(
                "square",
                &format!("field=distance;metric={name};tolerance=0.05"),
                center,
                span,
                [50, 37],
            );
            let exact = grid.points().map(|point| {
                let [x, y] = point.map(|x| (x - 1.0).max(-x).max(0.0) / grid.pixel());
                [x.hypot(y), x + y, x.max(y)][metric as usize]
            });
            let error = worst(&values(&scene), &exact.collect::<Vec<_>>());
            assert!(error <= 0.05, "{name} at {center:?}: {error}");
        }
    }
}

#[test]
fn distance_matches_the_reference() {
    for (source, (name, metric)) in
        systems(0.85).chain([PATHOLOGICAL.into(), "sunflower".into()]).zip(METRICS.iter().cycle())
    {
        let (scene, grid) = framed(&source, &format!("field=distance;metric={name}"), [49, 35]);
        let error = worst(&values(&scene), &distances(&scene, &grid, *metric));
        assert!(error <= 0.25, "{source} {name}: {error}");
    }
    // The nearest points lie outside these views.
    for (center, span) in [([1.3, 3.4], 0.02), ([-0.4, 7.0], 1e-3), ([0.002, 0.3], 1e-3)] {
        let (scene, grid) = viewed("fern", "field=distance", center, span, [20, 20]);
        assert!(
            worst(&values(&scene), &distances(&scene, &grid, Metric::Euclidean)) <= 0.25,
            "{center:?}"
        );
    }
}

#[test]
fn the_reference_methods_agree() {
    let (scene, grid) = framed("dragon", "", [24, 24]);
    let system = scene.system().unwrap();
    for method in [DistanceMethod::Basic, DistanceMethod::FixedSubset, DistanceMethod::Adaptive] {
        let found = reference::distances(system, &grid, Metric::Euclidean, 0.25, method).unwrap();
        assert!(worst(&found, &distances(&scene, &grid, Metric::Euclidean)) <= 0.25, "{method:?}");
    }
    let (scene, grid) = viewed("gasket", "", [0.5, 0.3], 4.0, [96, 96]);
    let escape = Escape::new(
        scene.system().unwrap(),
        [0.5, 0.3],
        2.0,
        Metric::Euclidean,
        EscapeKind::Continuous,
    )
    .unwrap();
    let (basic, by_grid) = (escape.basic(&grid).unwrap(), escape.by_grid(&grid).unwrap());
    let near = basic.iter().zip(&by_grid).filter(|(a, b)| (*a - *b).abs() < 0.1).count();
    assert!(near > basic.len() * 9 / 10 && basic != by_grid);
}

#[test]
fn a_search_that_outgrows_its_dispatch_carries_on() {
    // The maps shrink so slowly that the stack of twigs overflows, and the tiles are sent again.
    let slow = "[[map]]\nscale = 0.985\nrotate = 31\n[[map]]\nscale = 0.1\noffset = [1, 0]\n";
    let (scene, grid) = viewed(slow, "field=distance;tolerance=0.01", [0.1, 0.0], 1.0, [24, 17]);
    assert!(worst(&values(&scene), &distances(&scene, &grid, Metric::Euclidean)) <= 0.03);
}

#[test]
fn distance_to_a_segment_that_slow_maps_cover_many_times() {
    // No piece can be dropped until it is as small as the tolerance allows, and there are millions.
    let slow = "[[map]]\nscale = 0.9\n[[map]]\nscale = 0.9\noffset = [0.1, 0]\n";
    let (scene, grid) = viewed(slow, "field=distance;tolerance=0.01", [0.5, 0.0], 0.1, [5, 12]);
    let exact: Vec<f64> = grid.points().map(|[_, y]| y.abs() / grid.pixel()).collect();
    assert!(worst(&values(&scene), &exact) <= 0.01);
}

#[test]
fn potential_among_overlapping_needles() {
    let needles = "[[map]]\nmatrix = [[0.5, 0.15], [-0.1, 0.8]]\noffset = [1, 1]\n\
        [[map]]\nmatrix = [[-0.5, -0.15], [-0.1, 0.8]]\noffset = [-1, 1]\n\
        [[map]]\nscale = [0.1, 0.5]\noffset = [0, -1]\n";
    // A sum over the pixels of the measure is a second way to the same integral.
    let (scene, fine) = framed(needles, "tolerance=0.005", [600, 600]);
    let masses: Vec<_> = fine.points().zip(values(&scene)).filter(|part| part.1 > 0.0).collect();
    let (scene, grid) = framed(needles, "field=potential;tolerance=1e-4", [24, 24]);
    let apart = values(&framed(needles, "field=distance", [24, 24]).0);
    let beyond = grid.points().zip(values(&scene)).zip(apart).filter(|(_, apart)| *apart > 1.25);
    for (([x, y], found), _) in beyond {
        let sum: f64 = masses.iter().map(|([u, v], mass)| -mass * (x - u).hypot(y - v).ln()).sum();
        assert!((found - sum).abs() < 1.5e-4, "{x}, {y}: {found} against {sum}");
    }
}

#[test]
fn escape_time_matches_the_definitions() {
    let cases = KINDS.iter().flat_map(|kind| METRICS.iter().map(move |metric| (kind, metric)));
    let sources = systems(0.62).chain(systems(0.55));
    for (source, ((kind_name, kind), (name, metric))) in sources.zip(cases.cycle()) {
        let (scene, grid) =
            framed(&source, &format!("field=escape;kind={kind_name};metric={name}"), [41, 33]);
        let (center, radius) = frond::probe(&scene, "1000,0").unwrap().circle.unwrap();
        let escape = Escape::new(scene.system().unwrap(), center, radius, *metric, *kind).unwrap();
        let apart = distances(&scene, &grid, Metric::Euclidean);
        for ((found, point), apart) in values(&scene)
            .into_iter()
            .zip(grid.points())
            .zip(apart)
            .filter(|(_, apart)| *apart > 0.1)
        {
            let fine = found.is_infinite() && apart <= 1.0
                || (found - escape.at(point).unwrap()).abs() <= 0.01;
            assert!(
                fine,
                "{source} {kind_name} {name} at {point:?}: {found} for {:?}",
                escape.at(point)
            );
        }
    }
}

#[test]
fn escape_time_of_one_similarity_is_a_logarithm() {
    let (scene, grid) = viewed(
        "[[map]]\nscale = 0.7\nrotate = 20\n",
        "field=escape;radius=3;escape.center=0,0",
        [0.5, 0.5],
        8.0,
        [40, 40],
    );
    let exact: Vec<f64> =
        grid.points().map(|[x, y]| ((x.hypot(y) / 3.0).ln() / 0.7f64.ln()).max(0.0)).collect();
    for (found, exact) in values(&scene).into_iter().zip(exact) {
        // A pixel is a fifteenth of the radius, so nearer to the centre than that the time is above 7.5.
        assert!(
            (found - exact).abs() <= 0.01 || found.is_infinite() && exact > 7.5,
            "{found} for {exact}"
        );
    }
}

#[test]
fn the_weighted_time_has_the_limit_of_hps_4_3() {
    let limit = 1.0 + 2f64.ln() / 3f64.ln();
    let settings = "field=escape;kind=weighted;radius=2;escape.center=0,0";
    let found =
        frond::probe(&scene(SEGMENT, settings), "1 + 1e-9, 0").unwrap().escape_time.unwrap();
    assert!((found - limit).abs() < 1e-6);
    assert!(
        (values(&viewed(SEGMENT, settings, [1.000_01, 0.0], 1e-6, [1, 1]).0)[0] - limit).abs()
            < 0.01
    );
}

#[test]
fn theorem_8_turns_escape_time_into_distance() {
    let (radius, ratio) = (5000f64, 0.5f64.sqrt());
    let (scene, grid) = framed("dragon", &format!("field=escape;radius={radius}"), [32, 32]);
    for (time, apart) in values(&scene)
        .into_iter()
        .zip(distances(&scene, &grid, Metric::Euclidean))
        .filter(|(_, apart)| *apart > 3.0)
    {
        assert!(
            (time + radius.ln() / ratio.ln() - (apart * grid.pixel()).ln() / ratio.ln()).abs()
                < 0.03
        );
    }
}

#[test]
fn a_small_circle_is_told_the_least_radius() {
    let small = frond::values(
        &GPU,
        &scene(SEGMENT, "field=escape;radius=0.9;escape.center=0.5,0;size=8x8"),
    )
    .unwrap_err();
    assert!(small.message().ends_with("the least radius about this centre is 1.5"), "{small}");
    assert_eq!(
        values(&scene(SEGMENT, "field=escape;radius=1.5;escape.center=0.5,0;size=8x8")).len(),
        64
    );
}

#[test]
fn a_depth_cuts_the_escape_time_off() {
    let [whole, cut] = ["", "escape.depth=3"]
        .map(|depth| values(&scene("dragon", &format!("field=escape;size=32x32;{depth}"))));
    assert!(worst(&cut, &whole.iter().map(|time| time.min(3.0)).collect::<Vec<_>>()) < 0.02);
    let (times, progress) = raw(&scene(MIRRORED, "field=escape;size=32x32"));
    assert!(times.iter().all(|time| *time <= 16.0) && progress.notes[0].contains("escape.depth"));
}

#[test]
fn a_search_that_is_too_slow_states_the_error_that_it_reached() {
    let slow = "[[map]]\nscale = [0.97, 0.9]\nrotate = 40\n[[map]]\nscale = [0.9, 0.96]\nrotate = -70\noffset = [0.1, 0]\n[[map]]\nscale = 0.9\noffset = [0, 0.1]\n";
    let (rough, progress) = raw(&scene(slow, "field=potential;size=96x96;span=9"));
    let error = progress.error.unwrap();
    assert!(error > 0.001 && progress.notes[0].contains("--tolerance"), "{progress:?}");
    let (other, apart) = (
        values(&scene(slow, "field=potential;size=96x96;span=9;tolerance=0.05")),
        values(&scene(slow, "field=distance;size=96x96;span=9")),
    );
    assert!(
        (0..rough.len()).all(|at| apart[at] < 1.5 || (rough[at] - other[at]).abs() <= error + 0.05)
    );
}

#[test]
fn the_potential_of_a_segment() {
    let (scene, grid) =
        viewed(SEGMENT, "field=potential;tolerance=0.0001", [0.2, 0.1], 3.0, [60, 45]);
    let primitive = |u: f64, y: f64| u * (u * u + y * y).ln() / 2.0 - u + y * (u / y).atan();
    for (found, [x, y]) in values(&scene)
        .into_iter()
        .zip(grid.points())
        .filter(|(_, point)| point[1].abs() > grid.pixel())
    {
        assert!(
            (found + (primitive(x + 1.0, y) - primitive(x - 1.0, y)) / 2.0).abs() <= 1e-4,
            "{x} {y}"
        );
    }
}

#[test]
fn the_potential_matches_the_reference() {
    for (source, (name, charge)) in systems(0.6)
        .zip([("invariant", Charge::Invariant), ("uniform", Charge::Uniform)].iter().cycle())
    {
        let (scene, grid) =
            framed(&source, &format!("field=potential;potential.measure={name}"), [97, 83]);
        let integral = Integral::new(scene.system().unwrap(), *charge).unwrap();
        let mut checked = 0;
        let far = |point| {
            reference::nearest(
                scene.system().unwrap(),
                point,
                Metric::Euclidean,
                0.1 * grid.pixel(),
            )
            .unwrap()
            .distance
                > 1.1 * grid.pixel()
        };
        let found = values(&scene);
        assert!(found.iter().all(|value| value.is_finite()));
        for (found, point) in
            found.into_iter().zip(grid.points()).step_by(331).filter(|(_, point)| far(*point))
        {
            let probe = frond::probe(&scene, &format!("{},{}", point[0], point[1])).unwrap();
            let (expected, bound) = probe.potential.unwrap();
            assert!(
                bound <= 1e-4 && (found - expected).abs() <= 0.001 + bound,
                "{source} at {point:?}: {found} for {expected} ± {bound}"
            );
            // The papers' own method is of first order, and cannot afford so close a bound.
            let (rough, rough_bound) =
                integral.potential(point, grid.pixel() / 2.0, 0.003).unwrap();
            assert!((rough - expected).abs() <= rough_bound + bound, "{source} at {point:?}");
            checked += 1;
        }
        assert!(checked >= 10, "{source}: {checked}");
    }
}

#[test]
fn a_system_without_bounds_uses_a_sample_and_says_so() {
    let (scene, grid) = viewed(MIRRORED, "field=distance", [0.8, 0.8], 2.5, [32, 32]);
    let (distance, progress) = raw(&scene);
    assert!(progress.error.is_none() && progress.notes[0].contains("no error bound holds"));
    let potential = values(&viewed(MIRRORED, "field=potential", [0.8, 0.8], 2.5, [32, 32]).0);
    for (at, [x, y]) in grid.points().enumerate().step_by(97) {
        let probe = frond::probe(&scene, &format!("{x},{y}")).unwrap();
        assert!((distance[at] - probe.nearest.unwrap().distance / grid.pixel()).abs() < 0.4);
        assert!(distance[at] < 2.0 || (potential[at] - probe.potential.unwrap().0).abs() < 0.01);
    }
}

#[test]
fn disks_touch_nothing_and_fill_most_of_the_space() {
    for (settings, metric) in [
        ("share=1", Metric::Euclidean),
        ("radii=exponential", Metric::Euclidean),
        ("metric=manhattan", Metric::Manhattan),
    ] {
        let (scene, grid) = framed("gasket", &format!("field=disks;{settings}"), [160, 120]);
        let (radii, apart) = (values(&scene), distances(&scene, &grid, metric));
        assert!(
            radii
                .iter()
                .zip(&apart)
                .all(|(&radius, &apart)| radius == 0.0 || apart > 0.0 && radius <= 12.0)
        );
        assert!(
            radii.iter().filter(|&&radius| radius > 0.0).count() > radii.len() / 2,
            "{settings}"
        );
        // Disks that overlapped would not each show their whole area.
        let (width, height) = (160, 120);
        let inner = (0..radii.len()).filter(|at| {
            (26..width - 26).contains(&(at % width)) && (26..height - 26).contains(&(at / width))
        });
        let largest = inner.map(|at| radii[at]).filter(|&radius| radius < 11.9).fold(0.0, f64::max);
        let area = largest
            * largest
            * if metric == Metric::Manhattan { 2.0 } else { std::f64::consts::PI };
        assert!(
            radii.iter().filter(|&&radius| radius == largest).count() as f64 > 0.8 * area,
            "{settings}"
        );
    }
}

#[test]
fn a_probe_gives_the_nearest_point_and_its_address() {
    let nearest = frond::probe(&scene("cantor", ""), "0.4, 0.1").unwrap().nearest.unwrap();
    assert!(
        worst(&nearest.point, &[1.0 / 3.0, 0.0]) < 1e-8
            && (nearest.distance - (0.4f64 - 1.0 / 3.0).hypot(0.1)).abs() < 1e-9
    );
    assert_eq!(nearest.address[..6], [0, 1, 1, 1, 1, 1]);
}
