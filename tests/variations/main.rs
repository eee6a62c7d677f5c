//! The variations that flam3 lacks, against their definitions in f64.

#[path = "../common/mod.rs"]
mod common;
mod plane;
mod random;
mod space;

use std::fmt::Write;

use common::*;

/// The weight of every variation here.
const W: f64 = 0.8;
const POINTS: [[f64; 3]; 4] =
    [[0.31, 0.42, 0.2], [-0.93, 0.71, -0.4], [1.37, -0.58, 0.6], [-0.23, -0.16, 0.3]];
/// The pixels along the cell that shows one variation at one point, and the reference's samples there.
const CELL: usize = 5;
const SAMPLES: usize = 20_000;

/// A point, with the radius and the angle of its (x, y); and random numbers.
struct At<'a> {
    x: f64,
    y: f64,
    z: f64,
    r: f64,
    t: f64,
    u: &'a dyn Fn() -> f64,
}

/// A variation with its parameters, and what it gives. Not a number stands for a point that is not drawn.
type Definition = (&'static str, fn(At) -> [f64; 3]);

/// Lists definitions, each with the parts of [`At`] that it uses.
macro_rules! definitions {
    ($($name:literal |$($part:ident),*| $value:expr;)*) => {
        pub const ALL: &[crate::Definition] = &[$(($name, |crate::At { $($part,)* .. }| {
            let value = $value;
            std::array::from_fn(|axis| value.get(axis).copied().unwrap_or(0.0))
        })),*];
    };
}
use definitions;

fn polar(r: f64, angle: f64) -> [f64; 2] {
    [r * angle.cos(), r * angle.sin()]
}

fn times<const N: usize>(factor: f64, point: [f64; N]) -> [f64; N] {
    point.map(|x| factor * x)
}

fn quotient([a, b]: [f64; 2], [c, d]: [f64; 2]) -> [f64; 2] {
    times(1.0 / (c * c + d * d), [a * c + b * d, b * c - a * d])
}

/// The map that shows `definition` at `point` in the cell `cell`, and the points that it should give.
/// They are magnified to their own spread, so a variation without random numbers is held to 1e-3.
fn cell(
    (text, definition): &Definition,
    [x, y, z]: [f64; 3],
    cell: usize,
) -> (String, Vec<[f64; 2]>) {
    let random = std::cell::RefCell::new(Random(cell as u64));
    let u = &|| random.borrow_mut().between(0.0, 1.0);
    let sample = |_| {
        let [x, y, z] = definition(At { x, y, z, r: x.hypot(y), t: y.atan2(x), u });
        Some([x + z / 2.0, y]).filter(|point| !point[0].is_nan())
    };
    let points: Vec<[f64; 2]> = (0..SAMPLES).filter_map(sample).collect();
    let quantile = |axis: usize, share: f64| {
        let mut all: Vec<f64> = points.iter().map(|point| point[axis]).collect();
        all.sort_by(f64::total_cmp);
        all.get((share * all.len() as f64) as usize).copied().unwrap_or(0.0)
    };
    let [(sx, ox), (sy, oy)] = [0, 1].map(|axis| {
        let (low, high) = (quantile(axis, 0.03), quantile(axis, 0.97));
        let scale = 1.0 / ((high - low) / 4.3 + 2e-3 * (1.0 + high.abs()));
        (
            scale,
            CELL as f64 * (0.5 + if axis == 0 { cell as f64 } else { 0.0 })
                - scale * (low + high) / 2.0,
        )
    });
    let (name, parameters) = text.split_once(' ').unwrap_or((text, ""));
    let parameters: String = parameters.split_whitespace().map(|own| format!(", {own}")).collect();
    let bare = name.starts_with("pre_") || name.starts_with("post_") || name == "flatten";
    let map = format!(
        "[[map]]\nscale = 0\noffset = [{x}, {y}]\nzx = {{ scale = [1, 0], offset = [0, {z}] }}\n\
         variations = {{ {name} = {{ weight = {W}{parameters} }}{} }}\n\
         post = {{ scale = [{sx}, {sy}], offset = [{ox}, {oy}], zx = {{ matrix = [[1, {}], [0, 0]] }} }}\n",
        if bare { ", linear3D = 1" } else { "" },
        sx / 2.0,
    );
    (map, points.into_iter().map(|[x, y]| [sx * x + ox, sy * y + oy]).collect())
}

fn check(definitions: &[Definition]) {
    let mut unlike = String::new();
    for batch in definitions.chunks(6) {
        let width = CELL * POINTS.len() * batch.len();
        let (mut text, mut expected) = (String::new(), vec![0.0; width * CELL]);
        for (at, (definition, point)) in
            batch.iter().flat_map(|own| POINTS.map(|point| (own, point))).enumerate()
        {
            let (map, points) = cell(definition, point, at);
            text += &map;
            for [x, y] in points
                .into_iter()
                .filter(|[x, y]| (0.0..width as f64).contains(x) && (0.0..CELL as f64).contains(y))
            {
                expected[(CELL - 1 - y as usize) * width + x as usize] += 1.0 / SAMPLES as f64;
            }
        }
        let center = [width as f64 / 2.0, CELL as f64 / 2.0];
        let (found, total) = (
            values(&viewed(&text, "samples=5e5", center, CELL as f64, [width, CELL]).0),
            expected.iter().sum::<f64>(),
        );
        for at in 0..width / CELL {
            let pixels =
                (0..CELL * CELL).map(|pixel| pixel / CELL * width + at * CELL + pixel % CELL);
            let apart: f64 =
                pixels.map(|pixel| (found[pixel] * total - expected[pixel]).abs()).sum();
            if apart > 0.09 {
                writeln!(
                    unlike,
                    "{} at {:?}: {apart:.2}",
                    batch[at / POINTS.len()].0,
                    POINTS[at % POINTS.len()]
                )
                .unwrap();
            }
        }
    }
    assert!(unlike.is_empty(), "{unlike}");
}

#[test]
fn variations_of_the_plane() {
    check(plane::ALL);
}

#[test]
fn variations_with_random_numbers() {
    check(random::ALL);
}

#[test]
fn variations_of_space() {
    check(space::ALL);
}

/// Those that one step cannot check: they remember points, hash their input in 64 bits, or have no definition but their code.
const UNCHECKED: &[&str] = &[
    "mandelbrot",
    "post_point_crop",
    "post_smartcrop_last",
    "recurrenceplot",
    "hopalong",
    "threeply",
    "gingerbread_man",
    "macmillan",
    "circular",
    "circular2",
    "mobius_dragon_3D",
    "pre_recip",
];

#[test]
fn every_variation_of_the_manual_is_defined_here_or_has_values_from_jwildfire() {
    let rows = include_str!("../../docs/variations.md")
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split(" |").next());
    let defined: Vec<_> = [plane::ALL, random::ALL, space::ALL]
        .concat()
        .iter()
        .filter_map(|own| own.0.split(' ').next())
        .collect();
    let xforms = include_str!("../data/jwildfire-values.txt")
        .lines()
        .filter_map(|line| line.split_once('\t'));
    let xforms: String = xforms.map(|(_, own)| format!("<xform weight='1' {own}/>")).collect();
    let flame = format!("<flame version='JWildfire'>{xforms}</flame>");
    let measured = frond::Library::from_bytes("a.flame", flame.as_bytes()).unwrap().entries()[0]
        .scene()
        .unwrap()
        .to_toml();
    let is_checked = |name: &str| {
        let is_measured = ["", "pre_", "post_"]
            .iter()
            .any(|stage| measured.contains(&format!(" {stage}{name} = ")));
        // JWildfire means others by these names, or rounds them otherwise, and `tests/flames` has them against flam3.
        let is_flam3s = ["rings", "bubble", "twintrian", "elliptic", "splits"].contains(&name);
        is_measured || is_flam3s || defined.contains(&name) || UNCHECKED.contains(&name)
    };
    let missing = rows.filter(|names| {
        !names.split(['`', ',', ' ']).filter(|name| !name.is_empty()).any(is_checked)
    });
    assert_eq!(missing.collect::<Vec<_>>(), [""; 0]);
}
