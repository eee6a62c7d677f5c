//! The measure, against closed forms and the reference.

mod common;

use std::time::Duration;

use common::*;
use frond::reference::{self, Grid};
use frond::{ErrorKind, Gpu, Renderer, Scene};

fn expected(scene: &Scene, grid: &Grid) -> Vec<f64> {
    reference::measure(scene.system().unwrap(), grid, 4e-7).unwrap().0
}

#[test]
fn the_weighted_square_has_its_products_of_weights() {
    let weight = |x: usize, y: usize| if (x, y) == (0, 1) { 0.4 } else { 0.2 };
    let exact: Vec<f64> = (0..256)
        .map(|at| {
            (0..4).map(|bit| weight((at % 16) >> bit & 1, (15 - at / 16) >> bit & 1)).product()
        })
        .collect();
    for (method, most) in [("cut", 2e-4), ("chaos", 0.01)] {
        let (scene, grid) =
            viewed("square", &format!("method={method};samples=4e6"), [0.5, 0.5], 1.0, [16, 16]);
        assert!(l1(&values(&scene), &exact) < most, "{method}");
        assert!(l1(&expected(&scene, &grid), &exact) < 1e-3);
    }
}

#[test]
fn the_tolerance_is_kept_and_the_estimate_is_near_the_truth() {
    let sources = [
        "fern",
        "dragon",
        "gasket",
        "star",
        "markov-fern",
        "dichot",
        "controlled-fern",
        "sunflower",
        EVENTUAL,
    ];
    for source in
        sources.map(String::from).into_iter().chain((0..6).map(|seed| random_system(seed, 0.7)))
    {
        let (scene, grid) = framed(&source, "", [97, 61]);
        let truth = expected(&scene, &grid);
        for method in ["cut", "chaos"] {
            let (found, progress) =
                raw(&framed(&source, &format!("method={method};tolerance=0.02"), [97, 61]).0);
            let (error, estimate) = (l1(&found, &truth), progress.error.unwrap());
            assert!(
                error <= 0.022 && error <= 1.4 * estimate + 0.002 && estimate <= 1.6 * error,
                "{source} {method}: {error} {estimate}"
            );
            assert!((found.iter().sum::<f64>() - 1.0).abs() < 1e-5);
        }
    }
}

#[test]
fn the_cut_converges_faster_than_the_chaos_game() {
    let (scene, grid) = framed("gasket", "", [128, 128]);
    let truth = expected(&scene, &grid);
    let error = |method, samples: f64| {
        let (found, progress) =
            raw(&framed("gasket", &format!("method={method};samples={samples}"), [128, 128]).0);
        assert!((progress.samples as f64 / samples - 1.0).abs() < 0.05, "{}", progress.samples);
        l1(&found, &truth)
    };
    let [coarse, fine] = [5e4, 2e6].map(|samples| error("chaos", samples) / error("cut", samples));
    assert!(coarse > 1.5 && fine > 1.7 * coarse, "{coarse} {fine}");
}

#[test]
fn systems_without_bounds_match_random_iteration() {
    for source in [MIRRORED, "flame", STRAYING] {
        let (scene, grid) = viewed(source, "tolerance=0.005", [0.513, 0.217], 3.0, [40, 40]);
        let mut counts = vec![0.0; 1600];
        reference::random_iteration(scene.system().unwrap(), 4_000_000, 0, |p| {
            grid.index(p).into_iter().for_each(|at| counts[at] += 1.0)
        })
        .unwrap();
        let total: f64 = counts.iter().sum();
        let error =
            l1(&values(&scene), &counts.iter().map(|count| count / total).collect::<Vec<_>>());
        assert!(error < 0.02, "{source}: {error}");
    }
}

#[test]
fn space_is_seen_through_the_camera() {
    let scene = scene(
        "tetrahedron",
        "field=measure;eye=2,-2,1.5;target=0.5,0.3,0.2;up=0,0,1;fov=35;size=48x32;tolerance=0.005",
    );
    let (eye, forward) = (glam::dvec3(2.0, -2.0, 1.5), glam::dvec3(-1.5, 2.3, -1.3).normalize());
    let right = forward.cross(glam::DVec3::Z).normalize();
    let (grid, mut masses) =
        (Grid::new([0.0; 2], 2.0 * 17.5f64.to_radians().tan(), [48, 32]), vec![0.0; 48 * 32]);
    reference::adaptive_cut(
        scene.system().unwrap(),
        1e-3,
        reference::Ratios::Exact,
        |point, mass| {
            let sight =
                (glam::DVec3::from(point) - eye) / (glam::DVec3::from(point) - eye).dot(forward);
            masses
                [grid.index([sight.dot(right), sight.dot(right.cross(forward)), 0.0]).unwrap()] +=
                mass;
        },
    )
    .unwrap();
    assert!(l1(&values(&scene), &masses) < 0.02);
}

#[test]
fn a_distant_system_keeps_its_shape() {
    let gasket = |far: &str| {
        let map = |x, y| {
            format!(
                "[[map]]\nscale = 0.45\noffset = [\"{x} + 0.55 * {far}\", \"{y} - 0.55 * {far}\"]\n"
            )
        };
        let text = [map(0.0, 0.0), map(0.55, 0.0), map(0.2, 0.55)].concat();
        values(&scene(
            &text,
            &format!("view.center={far} + 0.51, 0.49 - {far};span=1.1;size=64x64;tolerance=0.004"),
        ))
    };
    for far in ["1e6", "1e15", "1e80"] {
        assert!(l1(&gasket("0"), &gasket(far)) < 0.01, "{far}");
    }
}

#[test]
fn all_the_mass_in_one_pixel_wraps_no_counter() {
    let cases = || [&*GPU, &*PLAIN_GPU].into_iter().flat_map(|gpu| [(gpu, "cut"), (gpu, "chaos")]);
    let values = |gpu, scene: &Scene| -> Vec<f64> {
        frond::values(gpu, scene).unwrap().0.into_iter().map(f64::from).collect()
    };
    for (gpu, method) in cases() {
        let (scene, grid) = viewed(
            "[[map]]\nscale = 0.5\noffset = [0.1, 0.1]\n",
            &format!("method={method};samples=3e7"),
            [0.0; 2],
            2.0,
            [3, 3],
        );
        assert_eq!(values(gpu, &scene)[grid.index([0.2, 0.2, 0.0]).unwrap()], 1.0);
    }
    // 2^32 counter units are about two million samples, and each half of this gets fifteen.
    let two = "[[map]]\nscale = 0.01\noffset = [-0.5, 0]\nweight = 9\n[[map]]\nscale = 0.01\noffset = [0.5, 0]\nweight = 1\n";
    for (gpu, method) in cases() {
        let found = values(
            gpu,
            &viewed(two, &format!("method={method};samples=3e7"), [0.0; 2], 1.0, [2, 1]).0,
        );
        assert!(worst(&found, &[0.9, 0.1]) < 1e-3, "{found:?}");
    }
}

#[test]
fn slicing_changes_nothing_and_the_seed_does() {
    for (name, settings) in [
        ("markov-fern", "method=cut"),
        ("markov-fern", "method=chaos;samples=2e6"),
        ("markov-fern", "field=distance"),
        ("markov-fern", "field=escape"),
        ("markov-fern", "field=potential"),
        ("gasket", "method=chaos;samples=1e7"),
        ("henon", "samples=2e6"),
        ("lantern", "samples=2e6"),
        ("mandelbrot", ""),
        ("tetrahedron", "passes=2"),
    ] {
        let scene = scene(name, &format!("size=120x90;{settings}"));
        let mut renderer = Renderer::new(&GPU, &scene).unwrap();
        while !renderer.advance(Duration::ZERO).unwrap().done {}
        assert!(renderer.image().unwrap() == picture(&scene), "{name} {settings}");
    }
    assert_ne!(
        values(&scene("fern", "size=32x32;seed=1")),
        values(&scene("fern", "size=32x32;seed=2"))
    );
}

#[test]
fn an_empty_view_is_zero_and_says_where_to_look() {
    let (found, progress) = raw(&viewed("gasket", "", [0.5, 0.25], 0.05, [16, 16]).0);
    assert!(progress.empty && found.iter().all(|&value| value == 0.0));
    assert!(
        progress.notes[0].contains("empty") && progress.notes[0].contains("1.25e-1"),
        "{:?}",
        progress.notes
    );
}

#[test]
fn geometry_draws_light_parts_within_its_distance() {
    let (scene, grid) = framed(
        "gasket",
        "map.1.weight=1;map.2.weight=1;map.3.weight=1e-12;method=geometry",
        [80, 70],
    );
    let distances = reference::distances(
        scene.system().unwrap(),
        &grid,
        reference::Metric::Euclidean,
        0.01,
        reference::DistanceMethod::Coherent,
    )
    .unwrap();
    let (lit, progress) = raw(&scene);
    assert_eq!(progress.error, Some(1.0));
    assert!(lit.iter().zip(&distances).all(|(&lit, &distance)| if lit > 0.0 {
        distance <= 1.01
    } else {
        distance > 0.7
    }));

    let (lit, progress) =
        raw(&framed("gasket", "method=geometry;marks=disks;hausdorff=4", [80, 70]).0);
    assert_eq!(progress.error, Some(4.0));
    assert!(lit.iter().zip(&distances).all(|(&lit, &distance)| if lit > 0.0 {
        distance <= 8.0
    } else {
        distance > 0.5
    }));
}

#[test]
fn a_level_has_the_area_of_its_pieces() {
    for level in 0..4 {
        let settings = format!("method=levels;level={level};shape=[[0,0],[1,0],[1,1],[0,1]]");
        let lit = values(&viewed("carpet", &settings, [0.5, 0.5], 1.0, [81, 81]).0)
            .iter()
            .filter(|&&value| value > 0.0)
            .count();
        assert_eq!(lit, 8usize.pow(level) * 9usize.pow(4 - level));
    }
    // The first Koch curve has its peak at (1/2, √3/6).
    let (scene, grid) =
        viewed("koch", "method=levels;level=1;width=3", [0.5, 0.2], 1.2, [100, 100]);
    let found = values(&scene);
    assert_eq!(
        [[0.5, 0.288], [0.2, 0.0], [0.5, 0.0]]
            .map(|[x, y]| found[grid.index([x, y, 0.0]).unwrap()] > 0.0),
        [true, true, false]
    );
}

#[test]
fn a_lost_device_is_an_error() {
    let gpu = Gpu::new().unwrap();
    let mut renderer = Renderer::new(&gpu, &scene("fern", "size=64x64")).unwrap();
    renderer.advance(Duration::ZERO).unwrap();
    gpu.device().destroy();
    assert_eq!(renderer.finish().unwrap_err().kind(), ErrorKind::Device);
    assert_eq!(renderer.image().unwrap_err().kind(), ErrorKind::Device);
}

#[test]
fn counters_give_the_same_bytes_with_and_without_64_bit_atomics() {
    let has_them = |gpu: &Gpu| {
        gpu.device().features().contains(frond::wgpu::Features::SHADER_INT64_ATOMIC_ALL_OPS)
    };
    // Mesa's software adapter has them, so there the two devices must differ.
    assert!(!has_them(&PLAIN_GPU) && (has_them(&GPU) || !GPU.name().contains("llvmpipe")));
    // So few pixels that their counters overflow many times.
    for (name, method) in
        [("fern", "cut"), ("dragon", "chaos"), ("henon", "chaos"), ("lantern", "chaos")]
    {
        let scene = scene(name, &format!("size=5x4;samples=3e7;method={method}"));
        assert_eq!(frond::render(&PLAIN_GPU, &scene).unwrap(), picture(&scene), "{name}");
    }
}

#[test]
fn balanced_weights_are_even_over_a_tiling() {
    let maps = [("0.7, 1", "0, 0"), ("0.3, 0.2", "0.7, 0"), ("0.3, 0.8", "0.7, 0.2")];
    let maps =
        maps.map(|(scale, offset)| format!("[[map]]\nscale = [{scale}]\noffset = [{offset}]\n"));
    let text = maps.concat().replacen("0.7, 1]", "0.7, 0.5]", 1)
        + "[[map]]\nscale = [0.7, 0.5]\noffset = [0, 0.5]\n";
    let found = values(&viewed(&text, "tolerance=0.003", [0.5, 0.5], 0.9, [30, 30]).0);
    assert!(l1(&found, &[1.0 / 900.0; 900]) < 0.01);
}

#[test]
fn few_samples_leave_no_stripes() {
    let maps = ["0, 0", "0.5, 0", "0, 0.5", "0.5, 0.5"]
        .map(|offset| format!("[[map]]\nscale = 0.5\noffset = [{offset}]\n"));
    let found = values(&viewed(&maps.concat(), "samples=3e5", [0.5, 0.5], 0.47, [300, 300]).0);
    let column = |x: usize| 300.0 * found[x..].iter().step_by(300).sum::<f64>() - 1.0;
    // Independent samples put 1,000 in a column.
    assert!((0..300).map(|x| column(x).powi(2)).sum::<f64>() / 300.0 < 1.5e-3);
}

#[test]
fn the_exposure_does_not_follow_the_noise() {
    let brightness = |samples: &str| {
        let even = picture(&scene(
            "square",
            &format!("size=48x48;zoom=3;method=chaos;color=value;samples={samples}"),
        ));
        even.pixels().map(|pixel| f64::from(pixel[1])).sum::<f64>() / (48.0 * 48.0)
    };
    let (noisy, clean) = (brightness("2e6"), brightness("6e7"));
    assert!((noisy - clean).abs() < 2.0, "{noisy} {clean}");
}

#[test]
fn a_default_render_stops_with_the_error_that_it_has_reached() {
    let slow = "[[map]]\nscale = 0.9999\nrotate = 2\n[[map]]\nscale = 0.1\noffset = [1, 0]\n";
    let progress = raw(&scene(slow, "size=48x48")).1;
    assert!(progress.samples < 100_000_000 && progress.error.unwrap() > 0.02, "{progress:?}");
    assert!(progress.notes.iter().any(|note| note.contains("was not reached")));
}
