//! The measure and the fields as numbers, on systems where those are known.

mod common;

use common::*;
use frond::{Field, Scene};

/// Four squares of a third, at the corners of the unit square, with unequal weights.
const WEIGHTS: [f64; 4] = [0.1, 0.2, 0.3, 0.4];

fn dust() -> Scene {
    let (third, corners) =
        ([["1/3", "0"], ["0", "1/3"]], [["0", "0"], ["2/3", "0"], ["0", "2/3"], ["2/3", "2/3"]]);
    Scene::from_exact_maps(&[third; 4], &corners, Some(&["1", "2", "3", "4"])).unwrap()
}

/// D_q of maps of one ratio, 1 / `base`, with these `weights`.
fn of_equal_ratios(weights: &[f64], base: f64, q: f64) -> f64 {
    match q {
        1.0 => -weights.iter().map(|p| p * p.log(base)).sum::<f64>(),
        _ => weights.iter().map(|p| p.powf(q)).sum::<f64>().log(base) / (1.0 - q),
    }
}

#[test]
fn points_lie_at_their_addresses_as_often_as_their_weights_say() {
    let (count, depth) = (40_000, 12);
    let (points, mut seen) = (frond::points(&dust(), count, depth).unwrap(), [0.0; 16]);
    for (position, address) in points.positions.iter().zip(points.addresses.chunks(depth)) {
        // The ternary digits of x and y are twice the two bits of each map's number.
        let digits = |bit: u32| {
            address.iter().rev().fold(0.0, |sum, map| (sum + f64::from(2 * (map >> bit & 1))) / 3.0)
        };
        assert!([0, 1].iter().all(|&axis| {
            (-1e-12..3f64.powi(-12) + 1e-12).contains(&(position[axis] - digits(axis as u32)))
        }));
        seen[4 * address[0] as usize + address[depth - 1] as usize] += 1.0;
    }
    let expected = (0..16).map(|at| WEIGHTS[at / 4] * WEIGHTS[at % 4] * count as f64);
    let chi_squared: f64 = seen
        .iter()
        .zip(expected)
        .map(|(seen, expected)| (seen - expected).powi(2) / expected)
        .sum();
    assert!(chi_squared < 45.0, "{chi_squared}");
    let mut reseeded = dust();
    reseeded.set_seed(4).unwrap();
    assert_ne!(frond::points(&reseeded, 9, 1).unwrap(), frond::points(&dust(), 9, 1).unwrap());
    assert!(
        frond::points(&dust(), usize::MAX, 1).is_err()
            && frond::points(&scene("lantern", ""), 1, 1).is_err()
    );
}

#[test]
fn many_probes_are_those_of_single_points_with_only_the_fields_asked_for() {
    let (scene, mut random) = (dust(), Random(3));
    let points: Vec<[f64; 2]> = (0..7)
        .map(|_| [(); 2].map(|()| (64.0 * random.between(-0.5, 1.5)).round() / 64.0))
        .collect();
    let all = frond::probe_points(
        &scene,
        &points,
        &[Field::Measure, Field::Distance, Field::Escape, Field::Potential],
    )
    .unwrap();
    for ([x, y], found) in points.iter().zip(&all) {
        assert_eq!(*found, frond::probe(&scene, &format!("{x},{y}")).unwrap());
    }
    let found =
        frond::probe_points(&scene, &[[0.5, 0.5], [-3.0, -4.0]], &[Field::Distance]).unwrap();
    let distances: Vec<f64> =
        found.iter().map(|probe| probe.nearest.as_ref().unwrap().distance).collect();
    assert!(
        worst(&distances, &[2f64.sqrt() / 6.0, 5.0]) < 1e-9
            && found[0].potential.is_none()
            && found[0].escape.is_none()
    );
    assert!(
        frond::probe_points(&scene, &[[0.0; 3]], &[]).is_err()
            && frond::probe_points(&scene, &[[f64::NAN; 2]], &[]).is_err()
    );
}

#[test]
fn a_view_of_one_piece_has_that_pieces_share_of_the_mass() {
    // The piece of the last map to the power n is the square of side 3⁻ⁿ in the top right corner.
    for (power, settings) in
        [(0, ""), (1, "method=chaos"), (3, "tile=32"), (30, ""), (900, "tile=32")]
    {
        let view = format!(
            "size=64x64;view.center=1 - 3^(-{power})/2, 1 - 3^(-{power})/2;span=1.5 * 3^(-{power});{settings}"
        );
        let found = raw(&scene(&dust().to_toml(), &view)).1.log10_mass.unwrap();
        assert!((found - f64::from(power) * 0.4f64.log10()).abs() < 0.005, "{power}: {found}");
    }
    // The two halves of a flame's view have the mass of the whole view.
    let mass = |view: &str| {
        10f64.powf(
            raw(&scene("lantern", &format!("span=2;samples=4e6;{view}"))).1.log10_mass.unwrap(),
        )
    };
    let halves =
        mass("size=32x64;view.center=-0.5,0") + mass("size=32x64;view.center=0.5,0;tile=16");
    assert!(
        (halves / mass("size=64x64;view.center=0,0") - 1.0).abs() < 0.01 && halves < 1.0,
        "{halves}"
    );
    assert_eq!(raw(&scene("gasket", "size=8x8;field=distance")).1.log10_mass, None);
}

#[test]
fn generalised_dimensions_are_those_of_theory() {
    // McMullen's carpet in a grid of 4 columns and 2 rows, with 3 cells in one row and 1 in the other.
    let cells = [[0.0, 0.0], [0.5, 0.0], [0.75, 0.0], [0.25, 0.5]];
    let carpet = Scene::from_maps(&[[[0.25, 0.0], [0.0, 0.5]]; 4], &cells, Some(&WEIGHTS)).unwrap();
    // King (1995) gives its spectrum. The formula has a limit at q = 1.
    let of_carpet = |q: f64| {
        let q = if q == 1.0 { q + 1e-6 } else { q };
        let of_row = |row: &[f64]| {
            (row.iter().map(|p| p.powf(q)).sum::<f64>() * row.iter().sum::<f64>().powf(q)).sqrt()
        };
        (of_row(&WEIGHTS[..3]) + of_row(&WEIGHTS[3..])).log2() / (1.0 - q)
    };
    let of_dust = |q| of_equal_ratios(&WEIGHTS, 3.0, q);
    let known = [
        (dust(), &of_dust as &dyn Fn(f64) -> f64, true),
        (scene("gasket", ""), &|_| 3f64.log2(), true),
        (scene("tetrahedron", ""), &|_| 2.0, true),
        (carpet, &of_carpet, false),
    ];
    for (scene, exact, has_closed_form) in known {
        let boxes = frond::box_counts(&scene).unwrap();
        assert!(boxes.sides().is_sorted_by(|a, b| *a == 2.0 * b) && boxes.counts().is_sorted());
        for q in [-2.0, 0.0, 0.5, 1.0, 2.0, 5.0] {
            let (closed, counted) =
                (scene.system().unwrap().generalised_dimension(q), boxes.dimension(q));
            assert_eq!(
                closed.map(|it| (it - exact(q)).abs() < 1e-9),
                has_closed_form.then_some(true),
                "{scene:?} {q}"
            );
            let off = (counted.value - exact(q)).abs();
            // The carpet's pieces are no squares, so its slopes settle more slowly.
            let allowed = if has_closed_form { 0.15 } else { 0.2 };
            assert!(
                off < allowed && off < 0.01 + 1.5 * counted.spread,
                "{scene:?} {q}: {counted:?}, not {}",
                exact(q)
            );
        }
    }
    let limits = [f64::NEG_INFINITY, f64::INFINITY]
        .map(|q| dust().system().unwrap().generalised_dimension(q).unwrap());
    assert!(worst(&limits, &[0.1f64, 0.4].map(|weight| -weight.log(3.0))) < 1e-12);
}

/// Grassberger (1983) and Grassberger and Procaccia (1983) give 1.26 and 1.21.
#[test]
fn the_henon_attractor_has_its_published_dimensions() {
    let boxes =
        frond::box_counts_in_view(&GPU, &scene("henon", "size=2048x1024;samples=2e7")).unwrap();
    let found = [1.0, 2.0].map(|q| boxes.dimension(q).value);
    assert!(worst(&found, &[1.26, 1.21]) < 0.04, "{found:?}");
    assert!(frond::box_counts_in_view(&GPU, &scene("henon", "size=16x16")).is_err());
}
