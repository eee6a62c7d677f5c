//! Condensation sets, against the copies of their bodies taken one by one.

mod common;

use std::ops::ControlFlow;

use common::*;
use glam::{DAffine2, DAffine3, DQuat, DVec2, DVec3, dvec2, dvec3};

const PLANE: &str = "[[map]]\nscale = 0.5\nrotate = 40\noffset = [0, 1]\nweight = 1\n[[map]]\nscale = 0.4\nrotate = -60\noffset = [0.1, 0.9]\nweight = 1\n";
const SEGMENT: &str = "[[body]]\nshape = 'segment'\nfrom = [0, 0]\nto = [0, 1]\nweight = 1\n";
const DISK: &str = "[[body]]\nshape = 'disk'\ncenter = [0.5, 0.2]\nradius = 0.2\nweight = 1\n";

/// All words of up to `longest` of two maps, each with its length.
fn words<T: Copy + std::ops::Mul<Output = T>>(
    identity: T,
    maps: [T; 2],
    longest: usize,
) -> Vec<(T, i32)> {
    let mut words = vec![(identity, 0)];
    for at in 0..(1 << longest) - 1 {
        let (word, length) = words[at];
        words.extend(maps.map(|map| (word * map, length + 1)));
    }
    words
}

#[test]
fn the_distance_and_the_measure_in_the_plane_are_those_of_all_copies() {
    let map = |scale, degrees: f64, offset| {
        DAffine2::from_scale_angle_translation(DVec2::splat(scale), degrees.to_radians(), offset)
    };
    let words =
        words(DAffine2::IDENTITY, [map(0.5, 40.0, DVec2::Y), map(0.4, -60.0, dvec2(0.1, 0.9))], 10);
    let (text, center, span, side) =
        (format!("{PLANE}{SEGMENT}{DISK}"), dvec2(0.03, 0.81), 2.4, 41);
    let (distances, grid) = viewed(&text, "field=distance", center.into(), span, [side; 2]);
    let pixel = span / side as f64;
    let exact = grid.points().map(|point| {
        let to_copy = |(word, _): &(DAffine2, i32)| {
            let local = word.inverse().transform_point2(point.into());
            let apart = local
                .distance(DVec2::Y * local.y.clamp(0.0, 1.0))
                .min((local.distance(dvec2(0.5, 0.2)) - 0.2).max(0.0));
            apart * word.matrix2.x_axis.length() / pixel
        };
        words.iter().map(to_copy).fold(f64::MAX, f64::min)
    });
    assert!(worst(&values(&distances), &exact.collect::<Vec<_>>()) < 0.28);

    // Each body and each map has a quarter of the mass.
    let (mut masses, mut random) = (vec![0.0; side * side], Random(1));
    for (word, length) in &words {
        let count = (400_000 >> (2 * length)).max(4);
        for _ in 0..count {
            let in_disk = dvec2(0.5, 0.2)
                + DVec2::from_angle(random.between(0.0, std::f64::consts::TAU))
                    * 0.2
                    * random.between(0.0, 1.0).sqrt();
            for point in [DVec2::Y * random.between(0.0, 1.0), in_disk] {
                let place = (word.transform_point2(point) - center) / pixel;
                masses[(20.5 - place.y) as usize * side + (20.5 + place.x) as usize] +=
                    0.25f64.powi(length + 1) / f64::from(count);
            }
        }
    }
    for method in ["cut", "chaos"] {
        let apart = l1(
            &values(&viewed(&text, &format!("method={method}"), center.into(), span, [side; 2]).0),
            &masses,
        );
        assert!(apart < 0.035, "{method}: {apart}");
    }
}

const SPACE: &str = "[[map]]\nscale = 0.45\nrotate = [40, 0, 0]\noffset = [0, 0, 1]\n[[map]]\nscale = 0.4\nrotate = [0, -60, 0]\noffset = [0, 0, 0.9]
[[body]]\nshape = 'capsule'\nfrom = [0, 0, 0]\nto = [0, 0, 1]\nradius = 0.12
[[body]]\nshape = 'sphere'\ncenter = [0.5, 0, 0.2]\nradius = 0.2
[[body]]\nshape = 'box'\ncenter = [-0.5, 0, 0.2]\nsize = [0.2, 0.3, 0.4]\n";

/// The signed distance to the bodies of `SPACE`, and to all their copies.
fn distance_in_space() -> impl Fn(DVec3) -> f64 {
    let map = |scale, turn, height| {
        DAffine3::from_scale_rotation_translation(DVec3::splat(scale), turn, DVec3::Z * height)
    };
    let maps = [
        map(0.45, DQuat::from_rotation_x(40f64.to_radians()), 1.0),
        map(0.4, DQuat::from_rotation_y(-60f64.to_radians()), 0.9),
    ];
    let inverses: Vec<DAffine3> =
        words(DAffine3::IDENTITY, maps, 6).iter().map(|(word, _)| word.inverse()).collect();
    move |point| {
        let to_copy = |inverse: &DAffine3| {
            let local = inverse.transform_point3(point);
            let outside = (local - dvec3(-0.5, 0.0, 0.2)).abs() - dvec3(0.1, 0.15, 0.2);
            let to_box = outside.max(DVec3::ZERO).length() + outside.max_element().min(0.0);
            let to_capsule = local.distance(DVec3::Z * local.z.clamp(0.0, 1.0)) - 0.12;
            to_box.min(to_capsule).min(local.distance(dvec3(0.5, 0.0, 0.2)) - 0.2)
                / inverse.matrix3.x_axis.length()
        };
        inverses.iter().map(to_copy).fold(f64::MAX, f64::min)
    }
}

#[test]
fn rays_hit_the_copies_in_space_and_a_mesh_lies_on_them() {
    let (distance, eye, target) =
        (distance_in_space(), dvec3(1.0, -3.0, 1.2), dvec3(0.0, 0.0, 0.7));
    let scene = scene(
        SPACE,
        &format!("eye={eye};target={target};up=0,0,1;fov=36;size=41x41;resolution=64"),
    );
    let (forward, span) = ((target - eye).normalize(), 2.0 * 18f64.to_radians().tan());
    let (right, mut hits) = (forward.cross(DVec3::Z).normalize(), 0);
    for (depth, [x, y]) in values(&scene)
        .into_iter()
        .zip(frond::reference::Grid::new([0.0; 2], span, [41; 2]).points())
    {
        let direction = (forward + right * x + right.cross(forward) * y).normalize();
        // Sphere tracing.
        let exact = (0..80).fold(0.0, |t: f64, _| (t + distance(eye + direction * t)).min(9.0));
        let pixel = span / 41.0 * 3.5;
        assert!(
            depth < exact + pixel || distance(eye + direction * exact) > 1e-6,
            "{depth} for {exact}"
        );
        if depth.is_finite() {
            assert!(distance(eye + direction * depth).abs() < 0.7 * pixel);
            hits += 1;
        }
    }
    assert!(hits > 200, "{hits}");

    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str| {
        frond::save(&GPU, &scene, folder.path().join(name), |_| ControlFlow::Continue(()))
    };
    save("a.obj").unwrap();
    for line in std::fs::read_to_string(folder.path().join("a.obj"))
        .unwrap()
        .lines()
        .filter_map(|line| line.strip_prefix("v "))
    {
        let vertex =
            DVec3::from_slice(&line.split(' ').map(|x| x.parse().unwrap()).collect::<Vec<_>>());
        assert!(distance(vertex) < 0.05, "{vertex}");
    }
    for name in ["a.ply", "a.svg"] {
        assert!(save(name).unwrap_err().message().contains("bodies"), "{name}");
    }
    assert!(scene.save(folder.path().join("a.ifs")).unwrap_err().message().contains("bodies"));
}
