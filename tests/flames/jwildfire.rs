//! What JWildfire's flames have besides variations: colours, backgrounds, filters, curves, and motion.

use frond::Animation;

use super::*;

/// A square of side 1 that is evenly filled.
const SQUARE: &str = r#"<xform weight="1" square="1" coefs="1 0 0 1 0 0" "#;

/// A flame of JWildfire, with a palette that is all blue.
fn file(head: &str, xforms: &str) -> String {
    format!(
        r#"<flame version="JWildfire V9.00" size="40 40" scale="20" quality="200" filter="0" antialias_amount="0" {head}>{xforms}<palette>0000FF</palette></flame>"#
    )
}

fn drawn(head: &str, xforms: &str) -> RgbaImage {
    picture(&scenes(&file(head, xforms))[0])
}

fn refusal(xforms: &str) -> String {
    library(&file("", xforms)).entries()[0].scene().unwrap_err().to_string()
}

fn hex(text: &str) -> String {
    text.bytes().map(|byte| format!("{byte:02X}")).collect()
}

#[test]
fn a_target_colour_is_blended_with_the_last() {
    let xforms = format!(
        r#"{SQUARE}/><finalxform linear="1" coefs="1 0 0 1 0 0" color_type="TARGET" targetcolor="1 0 0" symmetry="-0.5"/>"#
    );
    let [red, green, blue, _] =
        drawn(r#"brightness="0.1""#, &xforms).get_pixel(20, 20).0.map(f64::from);
    assert!(green == 0.0 && (red / blue - 3.0).abs() < 0.1, "{red} {blue}");
}

#[test]
fn a_final_xform_keeps_a_direct_colour() {
    let xform = r#"<xform weight="1" dc_ducks="1" coefs="1 0 0 1 0 0"/>"#;
    let with_final = |more: &str| {
        drawn("", &format!(r#"{xform}<finalxform linear="1" coefs="1 0 0 1 0 0" {more}/>"#))
    };
    let has_red = |picture: &RgbaImage| picture.pixels().any(|pixel| pixel[0] > 50);
    assert!(has_red(&with_final("")) && !has_red(&with_final(r#"color_type="DIFFUSION""#)));
}

#[test]
fn fog_takes_the_colour_of_what_is_far() {
    // At z = -1, half of the blue is left.
    let head = r#"brightness="0.1" cam_zdimish="0.693147" cam_zdimcolor="0.78125 0 0""#;
    let pixel = drawn(head, &format!(r#"{SQUARE} ztranslate="-1"/>"#)).get_pixel(20, 20).0;
    assert!(pixel[0] > 30 && pixel[0].abs_diff(pixel[2]) <= 2, "{pixel:?}");
}

#[test]
fn a_background_has_its_corners_its_middle_and_its_maps() {
    let head = r#"center="9 9" background_type="GRADIENT_2X2_C" background_ul="1 0 0" background_ur="0 1 0" background_ll="0 0 0" background_lr="0 0 0" background_cc="0.4 0.4 0""#;
    let picture = drawn(
        head,
        &format!(r#"{SQUARE}/><bgxform weight="0.64" linear="1" coefs="1 0 0 1 0 0"/>"#),
    );
    for (x, y, expected) in
        [(0, 0, [249, 3]), (39, 0, [3, 249]), (0, 39, [3, 0]), (20, 20, [97, 100])]
    {
        let found = picture.get_pixel(x, y).0;
        assert!(
            found.iter().zip(expected.into_iter().chain([128])).all(|(a, b)| a.abs_diff(b) <= 3),
            "{found:?}"
        );
    }
}

#[test]
fn a_sharpening_filter_overshoots_an_edge() {
    let row = |kernel: &str| {
        let text = file(
            r#"gamma="1" brightness="0.3" low_density_brightness="0""#,
            &format!("{SQUARE}/>"),
        );
        let mut scene = scenes(&text).remove(0);
        for (key, value) in [("flame.kernel", kernel), ("flame.filter", "2"), ("samples", "4e6")] {
            scene.set(key, value).unwrap();
        }
        let picture = picture(&scene);
        Vec::from_iter((0..40).map(|x| f64::from(picture.get_pixel(x, 20)[2])))
    };
    let overshoot = |row: Vec<f64>| row.iter().copied().fold(0.0, f64::max) / row[20];
    assert!(overshoot(row("catrom")) > 1.08 && overshoot(row("bspline")) < 1.03);
}

#[test]
fn programs_and_pictures_are_refused_by_name() {
    for (attributes, cause) in [
        (r#"custom_wf="1" custom_wf_code="41""#.into(), "`custom_wf` holds a program"),
        (
            format!(r#"yplot2d_wf="1" yplot2d_wf_formula="{}""#, hex("exit(1)")),
            "unknown function `exit`",
        ),
        (r#"yplot2d_wf="1" yplot2d_wf_formula="4""#.into(), "hexadecimal"),
        (r#"wfield_type="IMAGE_MAP" wfield_color_intensity="1""#.into(), "from a picture"),
        (
            format!(
                r#"subflame_wf="1" subflame_wf_flame="{}""#,
                hex(&file("", r#"<xform weight="1" svg_wf="1"/>"#))
            ),
            "`svg_wf`",
        ),
        (r#"dc_kaliset="1" dc_kaliset_N="1e9""#.into(), "would loop"),
    ] {
        let found = refusal(&format!("{SQUARE} {attributes}/>"));
        assert!(found.contains(cause), "{found}");
    }
}

/// The attributes of a straight curve from frame 1 to frame 17.
fn curve(name: &str, [from, to]: [f64; 2]) -> String {
    let parts = [
        ("enabled", "true".into()),
        ("point_count", "2".into()),
        ("x0", "1".into()),
        ("x1", "17".into()),
        ("y0", from.to_string()),
        ("y1", to.to_string()),
    ];
    parts.map(|(key, value)| format!(r#" {name}_{key}="{value}""#)).concat()
}

fn numbers(scene: &Scene, key: &str) -> Vec<f64> {
    scene
        .get(key)
        .unwrap()
        .split(['[', ']', ',', '"', ' '])
        .filter_map(|part| part.parse().ok())
        .collect()
}

#[test]
fn curves_set_the_still_and_play_in_an_animation() {
    let head =
        format!(r#"frame="9" frame_count="17" fps="16" {}"#, curve("camPitchCurve", [0.0, 80.0]));
    let curves = curve("xyRotateCurve", [0.0, 180.0])
        + &curve("curl_amountCurve", [0.0, 1.0])
        + &curve("curl_c1", [2.0, 4.0]);
    let still = &scenes(&file(&head, &format!(r#"{SQUARE} curl="9" curl_c1="9" {curves}/>"#)))[0];
    let animation = Animation::new(still).unwrap();
    assert_eq!(animation.frames(), 17);
    for (scene, share) in [
        (still.clone(), 0.5),
        (animation.scene(0).unwrap(), 0.0),
        (animation.scene(12).unwrap(), 0.75),
    ] {
        let (sine, cosine) = (std::f64::consts::PI * share).sin_cos();
        for (key, expected) in [
            ("flame.pitch", vec![80.0 * share]),
            ("map.1.matrix", vec![cosine, sine, -sine, cosine]),
            ("map.1.variations.curl.weight", vec![share]),
            ("map.1.variations.curl.c1", vec![2.0 + 2.0 * share]),
        ] {
            assert!(worst(&numbers(&scene, key), &expected) < 1e-6, "{key} at {share}");
        }
    }
}

#[test]
fn motion_elements_add_their_waves_to_a_loop() {
    let text = r#"<flame><xform weight="1" linear="1" color="0.5" coefs="0.5 0 0 0.5 0 0">
        <motion motion_frequency="2" motion_function="sin" color="0.25"/>
        <motion motion_frequency="1" motion_function="hill" coefs="0 0 0 0 1 0" swirl="0.4"/></xform></flame>"#;
    let scene = library(text).spinning("#1").unwrap().unwrap().scene().unwrap();
    let animation = Animation::spin(&scene).unwrap();
    for share in [0.125, 0.3125, 0.5] {
        let (scene, angle) = (animation.at(share).unwrap(), std::f64::consts::TAU * share);
        let hill = (1.0 - angle.cos()) / 2.0;
        let found = ["flame.spin", "map.1.color", "map.1.offset", "map.1.variations.swirl"]
            .map(|key| numbers(&scene, key)[0]);
        assert!(
            worst(&found, &[360.0 * share, 0.5 + 0.25 * (2.0 * angle).sin(), hill, 0.4 * hill])
                < 1e-6,
            "{found:?}"
        );
    }
}

#[test]
fn motion_blur_in_one_histogram_is_the_flame_of_the_whole_streak() {
    let look = "[render]\nsize = '48x16'\nsamples = 8e6\n[view]\nspan = 1\ncenter = [0, 0]\n[flame]\nspread = 0\nbrightness = 1\n";
    let streak = Scene::from_toml(&format!(
        "[variation.a]\nx = '0.2*random() + 2*random() - 1.1'\ny = '0.2*random() - 0.1'\n[[map]]\nvariations.a = 1\n{look}"
    ));
    let streak = picture(&streak.unwrap());
    // The square moves, or the view does.
    for key in ["'map.1.post.offset'", "'view.center'"] {
        let moving = Scene::from_toml(&format!(
            "[[map]]\nvariations.square = 0.2\npost.offset = [0, 0]\n{look}[animation]\nframes = 3\nblur = 2\nshutter = 1\nblur_samples = true\n\
             [[key]]\ntime = 0\n{key} = [-2, 0]\n[[key]]\ntime = 1\n{key} = [2, 0]"
        ));
        let (gpu, animation) =
            (frond::Gpu::new().unwrap(), Animation::new(&moving.unwrap()).unwrap());
        let (frame, _) =
            animation.render(&gpu, 1, |_| std::ops::ControlFlow::Continue(())).unwrap();
        assert!(picture_difference(&frame, &streak) < 0.5, "{key}");
        assert!(frame.get_pixel(12, 8) != frame.get_pixel(12, 0));
    }
}
