//! Ray-traced attractors and landscapes, against closed forms and the reference.

mod common;

use common::*;
use frond::{Field, Scene, reference};
use glam::{DVec3, dvec3};

const SIZE: [usize; 2] = [45, 37];
/// A pixel's angle at a field of view of 40°.
const ANGLE: f64 = 0.727_940_468_532_404_7 / SIZE[1] as f64;

/// The depths from `eye`, with the direction of each pixel's ray.
fn depths(source: &str, settings: &str, eye: DVec3, target: DVec3) -> Vec<(f64, DVec3)> {
    let camera = format!(
        "eye={eye};target={target};up=0,0,1;fov=40;size={}x{};field=solid;{settings}",
        SIZE[0], SIZE[1]
    );
    let forward = (target - eye).normalize();
    let right = forward.cross(DVec3::Z).normalize();
    let grid = reference::Grid::new([0.0; 2], ANGLE * SIZE[1] as f64, SIZE);
    values(&scene(source, &camera))
        .into_iter()
        .zip(
            grid.points()
                .map(|[x, y]| (forward + right * x + right.cross(forward) * y).normalize()),
        )
        .collect()
}

fn into_cube(eye: DVec3, direction: DVec3) -> f64 {
    let (one, other) = (-eye / direction, (1.0 - eye) / direction);
    let entry = one.min(other).max_element();
    if entry <= one.max(other).min_element() { entry } else { f64::INFINITY }
}

#[test]
fn a_filled_cube_has_its_depths() {
    let corners = (0..8).map(|at| {
        format!(
            "[[map]]\nscale = 0.5\noffset = {:?}\n",
            [1, 2, 4].map(|bit| f64::from(at & bit) / f64::from(2 * bit))
        )
    });
    let (cube, eye) = (corners.collect::<String>(), dvec3(2.3, -1.9, 1.7));
    for (depth, direction) in depths(&cube, "", eye, DVec3::splat(0.5)) {
        assert!(
            worst(&[depth], &[into_cube(eye, direction)]) < 1e-4,
            "{depth} for {}",
            into_cube(eye, direction)
        );
    }
    assert!(
        depths(&cube, "", DVec3::splat(0.4), DVec3::ZERO).iter().all(|&(depth, _)| depth < 1e-6),
        "from inside"
    );
}

#[test]
fn the_sponges_face_is_a_carpet() {
    let eye = dvec3(0.52, -1.6, 0.47);
    let (mut faces, mut holes) = (0, 0);
    for (depth, direction) in depths("menger", "", eye, dvec3(0.5, 0.0, 0.5)) {
        let face = into_cube(eye, direction);
        let point = eye + direction * face;
        let removed =
            |level: i32| [point.x, point.z].iter().all(|x| (x * 3f64.powi(level)) as u32 % 3 == 1);
        if face.is_infinite() || (1..=5).all(|level| !removed(level)) {
            assert!(worst(&[depth], &[face]) < 1e-4);
            faces += usize::from(face.is_finite());
        } else if removed(1) {
            assert!(depth > face + 1e-3);
            holes += 1;
        }
    }
    assert!(faces > 300 && holes > 50);
}

#[test]
fn every_hit_is_near_the_attractor_and_none_is_missed() {
    let controlled = "[[map]]\nscale = 0.6\nrotate = [20, 0, 40]\nnext = [1, 1, 0]\n[[map]]\nscale = [0.5, 0.3, 0.6]\noffset = [0.5, 0, 0.3]\nnext = [1, 0, 1]\n[[map]]\nscale = 0.5\noffset = [0, 0.6, 0.4]\nnext = [1, 1, 1]\n";
    let eventual = "[[map]]\nmatrix = [[0, 1.2, 0], [0, 0, 0.4], [0.4, 0, 0]]\n[[map]]\nscale = 0.45\noffset = [0.6, 0.3, 0.5]\n[[map]]\nscale = 0.4\noffset = [0, 0.5, 0]\n";
    for source in ["tetrahedron", "fern-3d", controlled, eventual] {
        let whole = scene(source, "");
        let (low, high) = whole
            .system()
            .unwrap()
            .bounding_box()
            .map(|(low, high)| (DVec3::from(low), DVec3::from(high)))
            .unwrap();
        let eye = (low + high) / 2.0 + dvec3(0.8, -0.6, 0.35) * low.distance(high);
        let found = depths(source, "", eye, (low + high) / 2.0);
        assert!(found.iter().filter(|(depth, _)| depth.is_finite()).count() > 20, "{source}");
        for (depth, direction) in found {
            let traced = |pixels: f64| {
                reference::trace(
                    whole.system().unwrap(),
                    eye.into(),
                    direction.into(),
                    pixels * ANGLE,
                )
                .unwrap()
            };
            // No later than a much finer trace, and within the tolerance of the attractor.
            let slack = 0.5 * ANGLE * low.distance(high);
            assert!(
                depth <= traced(0.002) + 2.0 * slack || traced(0.0002) > traced(0.002) + slack,
                "{source}: {depth}"
            );
            if depth.is_finite() {
                let from_hit =
                    scene(source, &format!("eye={};target={eye}", eye + direction * depth));
                assert!(from_hit.clearance().unwrap() <= 0.51 * ANGLE * depth, "{source}");
            }
        }
    }
}

#[test]
fn rays_that_run_out_of_steps_go_on() {
    let sheets = "[[map]]\nmatrix = [[0.8, 0.1, 0], [-0.1, 0.8, 0], [0, 0, 0.3]]\noffset = [0.1, 0, 0.3]\n[[map]]\nmatrix = [[0.3, 0, 0], [0, 0.8, 0.1], [0, -0.1, 0.8]]\noffset = [0.5, 0.1, 0]\n[[map]]\nscale = 0.1\noffset = [-1, 1, 1]\n";
    let (whole, eye, target) = (scene(sheets, ""), dvec3(2.5, -2.0, 1.5), dvec3(0.0, 0.4, 0.5));
    let camera =
        format!("eye={eye};target={target};up=0,0,1;fov=40;size=45x37;field=solid;tolerance=0.01");
    assert!(raw(&scene(sheets, &camera)).1.notes.iter().any(|note| note.contains("many steps")));
    for (depth, direction) in depths(sheets, "tolerance=0.01", eye, target) {
        let traced = |pixels: f64| {
            reference::trace(whole.system().unwrap(), eye.into(), direction.into(), pixels * ANGLE)
                .unwrap()
        };
        // A wider ray stops sooner, and a narrower one later.
        let slack = 4.0 * ANGLE;
        assert!(traced(1.0) - slack <= depth, "{depth} for {}", traced(1.0));
        assert!(depth <= traced(0.002) + slack, "{depth} for {}", traced(0.002));
    }
}

#[test]
fn a_fixed_level_is_a_model_of_spheres() {
    let (eye, center) = (dvec3(2.0, -2.0, 1.0), dvec3(0.5, 0.5, 0.5));
    for (depth, direction) in depths("menger", "spheres=0", eye, center) {
        let into_ball = |radius: f64| {
            let inside = radius * radius - (center - eye).reject_from(direction).length_squared();
            if inside > 0.0 { (center - eye).dot(direction) - inside.sqrt() } else { f64::INFINITY }
        };
        // The sphere holds the unit cube, and is nearly the least that does.
        assert!((into_ball(0.91)..=into_ball(0.85)).contains(&depth), "{depth}");
    }
}

#[test]
fn the_sponge_at_1e_30_equals_its_shallow_twin() {
    let near = |steps: i32| {
        let eye = format!("eye=1/3 + 0.4 * 3^-{steps}, 1/3 + 0.2 * 3^-{steps}, 0.7 * 3^-{steps}");
        let scene = scene("menger", &format!("{eye};target=1/3,1/3,0;size=40x30"));
        (
            values(&scene).iter().map(|depth| depth * 3f64.powi(steps)).collect::<Vec<_>>(),
            scene.clearance().unwrap() * 3f64.powi(steps),
        )
    };
    let ((shallow, clear), (deep, deep_clear)) = (near(6), near(63));
    let alike =
        shallow.iter().zip(&deep).filter(|(a, b)| a == b || (*a - *b).abs() < 0.01 * *a).count();
    assert!(alike > 1180 && deep.iter().filter(|depth| depth.is_finite()).count() > 300, "{alike}");
    assert!(
        (clear - 0.2).abs() < 0.004 && (deep_clear - 0.2).abs() < 0.004,
        "{clear} {deep_clear}"
    );
}

#[test]
fn an_address_aims_the_camera_and_a_centre_gets_a_note() {
    let at = |settings: &str| values(&scene("tetrahedron", &format!("size=31x31;{settings}")));
    // A piece is framed as the whole is, so its depths are the whole's, scaled.
    let nearest = |depths: Vec<f64>| depths.into_iter().fold(f64::INFINITY, f64::min);
    let tip =
        ["4 ".repeat(10), "4 ".repeat(60)].map(|word| nearest(at(&format!("address={word}"))));
    assert!((tip[0] / tip[1] / 2f64.powi(50) - 1.0).abs() < 0.01, "{tip:?}");
    assert!((nearest(at("")) / tip[0] / 1024.0 - 1.0).abs() < 0.1, "{tip:?}");
    // The first map's fixed point is the origin.
    let eye = "eye=-1,-2,-1;zoom=1e6";
    let (named, given) = (at(&format!("{eye};address=(1)")), at(&format!("{eye};target=0,0,0")));
    assert!(named.iter().any(|depth| depth.is_finite()) && named == given);
    let notes = raw(&scene("tetrahedron", "size=8x8;view.center=1,2")).1.notes;
    assert!(notes[0].contains("`center`"), "{notes:?}");
}

#[test]
fn a_dive_passes_by_stems_and_a_wide_view_reaches_its_corners() {
    for (name, settings) in
        [("fern-3d", "size=40x40;zoom=1e12"), ("tetrahedron", "size=300x7;zoom=50;color=index")]
    {
        let scene = scene(name, settings);
        assert!(values(&scene).iter().filter(|depth| depth.is_finite()).count() > 20, "{name}");
        assert_eq!(picture(&scene).height(), scene.size()[1]);
    }
}

#[test]
fn solid_is_the_default_where_there_are_bounds() {
    let unbounded = "[[map]]\nscale = 0.5\noffset = [1, 0, 0]\n[[map]]\nrotate = [0, 90, 0]\n";
    let fields = [("menger", ""), ("menger", "method=cut"), (unbounded, "")]
        .map(|(source, settings)| scene(source, settings).field());
    assert_eq!(fields, [Field::Solid, Field::Measure, Field::Measure]);
}

#[test]
fn the_sun_casts_a_shadow_and_fog_hides_it_all() {
    let brightness = |settings: &str| {
        let picture = picture(&scene("menger", &format!("size=48x48;passes=2;{settings}")));
        picture.pixels().map(|pixel| f64::from(pixel[1])).sum::<f64>() / 2304.0
    };
    assert!(brightness("ground=false") > brightness("ground=true") + 1.0);
    assert!(brightness("ground=false;sun=32,20") > brightness("ground=false;sun=212,20") + 5.0);
    assert!(brightness("fog=20") > brightness("ground=false") + 10.0);
}

#[test]
fn a_landscape_has_the_heights_of_its_field() {
    let from_above = |settings: &str| -> Scene {
        scene(
            "square",
            &format!(
                "landscape=true;cells=64;span=3;eye=0,0,5;target=0,0,0;size=9x9;height=0.5;{settings}"
            ),
        )
    };
    // The attractor is in the middle, at the full height of 1; inverted, it is at the bottom.
    assert!((values(&from_above("field=distance"))[40] - 4.0).abs() < 0.01);
    assert!((values(&from_above("field=distance;invert=true"))[40] - 5.0).abs() < 0.01);
    for field in ["measure", "escape", "potential", "disks", "disks;metric=manhattan"] {
        let depths = values(&from_above(&format!("field={field};size=31x31")));
        assert!(depths.iter().any(|&depth| depth < 5.0) && depths[0].is_infinite(), "{field}");
    }
}

#[test]
fn the_faces_of_a_filled_cube_are_even_by_either_tracer() {
    // A half turn leaves the cube as it is, but keeps the tracer for parallel pieces from it.
    let cube = |last: &str| {
        let corners = (0..7).map(|at| {
            format!(
                "[[map]]\nscale = 0.5\noffset = {:?}\n",
                [1, 2, 4].map(|bit| f64::from(at & bit) / f64::from(2 * bit))
            )
        });
        let view =
            "size=64x64;color=constant;occlusion=0;eye=2.3,-1.9,1.9;target=0.5,0.5,0.5;fov=35";
        picture(&scene(
            &format!("{}[[map]]\nscale = 0.5\n{last}\n", corners.collect::<String>()),
            view,
        ))
    };
    let (parallel, turned) =
        (cube("offset = [0.5, 0.5, 0.5]"), cube("rotate = 180\noffset = [1, 1, 0.5]"));
    assert!(picture_difference(&parallel, &turned) < 0.5);
    for picture in [parallel, turned] {
        let face: Vec<u8> =
            (30..40).flat_map(|y| (18..28).map(move |x| (x, y))).map(|at| picture[at][0]).collect();
        assert!(face.iter().all(|red| red.abs_diff(face[0]) <= 3), "{face:?}");
    }
}

#[test]
fn depths_too_small_for_32_bits_come_in_a_stated_unit() {
    // Towards a map's fixed point, the view repeats at each power of its ratio.
    let view = |halvings: u32| {
        raw(&scene("tetrahedron", &format!("size=15x11;address=(1);zoom=2^{halvings}")))
    };
    let ((near, _), (deep, progress)) = (view(40), view(400));
    let power: f64 = progress.notes[0].rsplit("1e").next().unwrap().parse().unwrap();
    let factor = (power * 10f64.log2() + 360.0).exp2();
    let hits: Vec<f64> = near
        .iter()
        .zip(&deep)
        .filter(|(near, _)| near.is_finite())
        .map(|(near, deep)| deep * factor / near)
        .collect();
    assert!(
        hits.len() > 5
            && hits.iter().filter(|ratio| (*ratio - 1.0).abs() > 0.01).count() < hits.len() / 4,
        "{hits:?}"
    );
}

#[test]
fn the_default_fog_follows_what_is_seen_and_not_the_target() {
    // The eye is in the sponge's central hole, and the targets lie on one line of sight.
    let seen = |distance: f64| {
        let target = dvec3(0.5, 0.5, 0.5) + dvec3(1.0, 0.6, 0.3) * distance;
        picture(&scene(
            "menger",
            &format!("size=64x48;passes=2;up=0,0,1;eye=0.5,0.5,0.5;target={target}"),
        ))
    };
    let (near, nearer) = (seen(1e-3), seen(1e-9));
    let greens = || nearer.pixels().map(|pixel| pixel[1]);
    assert!(
        greens().max().unwrap() - greens().min().unwrap() > 40
            && picture_difference(&near, &nearer) < 3.0
    );
}
