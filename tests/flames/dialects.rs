//! The meaning that each program gives to a flame's attributes.

use frond::Dialect;

use super::*;

const GASKET: &str = r#"<xform weight="1" color="0" linear="1" coefs="0.5 0 0 0.5 -0.7 -0.7"/>
<xform weight="1" color="1" linear="1" opacity="0.3" coefs="0.5 0 0 0.5 0.7 -0.7"/>
<xform weight="1" color="0.5" spherical="0.1" linear="1" coefs="0.5 0 0 0.5 0 0.7"/>"#;
const JWILDFIRE: &str = "version=\"JWildfire V7\"";

fn drawn(attributes: &str, inside: &str) -> RgbaImage {
    picture(&scenes(&flame(attributes, inside))[0])
}

#[test]
fn a_flag_overrides_the_guess() {
    let (plain, signed) = (flame("", GASKET), flame(JWILDFIRE, GASKET));
    let text = |library: Library| library.entries()[0].scene().unwrap().to_toml();
    assert_ne!(text(library(&plain)), text(library(&signed)));
    assert_eq!(text(library(&plain).read_as(Dialect::JWildfire).unwrap()), text(library(&signed)));
    assert_eq!(text(library(&signed).read_as(Dialect::Flam3).unwrap()), text(library(&plain)));
}

#[test]
fn only_flam3_and_fractorium_estimate_density() {
    for (version, radius) in
        [("FLAM3", 9.0), ("EMBER", 9.0), ("Apophysis 7x", 0.0), ("JWildfire", 0.0)]
    {
        let text =
            flame(&format!("version=\"{version}\""), GASKET).replace("estimator_radius=\"0\"", "");
        assert_eq!(
            scenes(&text)[0].get("estimator_radius").unwrap().parse(),
            Ok(radius),
            "{version}"
        );
    }
}

#[test]
fn a_final_of_jwildfire_leaves_colours_alone() {
    let with_final = format!("{GASKET}<finalxform color=\"1\" symmetry=\"0\" linear=\"1\"/>");
    assert!(unlikeness(&drawn(JWILDFIRE, &with_final), &drawn(JWILDFIRE, GASKET)) < 0.7);
    assert!(unlikeness(&drawn("", &with_final), &drawn("", GASKET)) > 2.0);
}

#[test]
fn a_priority_moves_a_variation_after_the_sum() {
    let map =
        |rest: &str| format!("<xform weight=\"1\" square=\"2\" square_fx_priority=\"0\" {rest}/>");
    let after = drawn(JWILDFIRE, &map("linear=\"1\" linear_fx_priority=\"1\""));
    let doubled = drawn(JWILDFIRE, &map("post=\"2 0 0 2 0 0\""));
    assert!(
        unlikeness(&after, &doubled) < 1.0
            && unlikeness(&after, &drawn(JWILDFIRE, &map(""))) > 10.0
    );
}

#[test]
fn each_layer_has_its_own_palette() {
    let layer = |x: i32, color: &str| {
        format!(
            "<layer weight=\"1\"><xform weight=\"1\" square=\"1\" post=\"1 0 0 1 {x} 0\"/>\
             <palette count=\"256\" format=\"RGB\">{}</palette></layer>",
            color.repeat(256)
        )
    };
    let text = format!(
        "<jwf-flame {JWILDFIRE} size=\"40 40\" scale=\"10\" quality=\"100\">{}{}</jwf-flame>",
        layer(-1, "FF0000"),
        layer(1, "0000FF")
    );
    let picture = picture(&scenes(&text)[0]);
    let ([red, _, no_blue, _], [no_red, _, blue, _]) = (picture[(10, 20)].0, picture[(30, 20)].0);
    assert!(red > 150 && red.abs_diff(blue) < 10 && no_blue == 0 && no_red == 0, "{red} {blue}");
}

#[test]
fn the_rest_of_flam3s_format_matches_it() {
    let colors: String =
        (0..256).map(|at| format!("<color index=\"{at}\" rgba=\"255 {at} 40 {at}\"/>")).collect();
    let bare = |inside: &str| {
        let text = flame("", GASKET);
        format!("{}{inside}</flame>", &text[..text.find("<palette").unwrap()])
    };
    for text in [
        flame("soloxform=\"2\"", GASKET),
        flame("", &format!("{GASKET}<symmetry kind=\"2\"/><symmetry kind=\"-1\"/>")),
        bare(&colors),
        bare("<palette index0=\"3\" index1=\"15\" hue0=\"0.1\" hue1=\"0\" blend=\"0.4\"/>"),
    ] {
        let apart = unlikeness(&picture(&scenes(&text)[0]), &flam3(&text)[0]);
        assert!(apart < 2.0, "{apart}: {}", &text[..500]);
    }
}

#[test]
fn a_picture_of_flam3_opens_as_its_genome() {
    let folder = run_flam3("flam3-render", &flame("", GASKET));
    let scene = Scene::open(folder.path().join("00000.png")).unwrap();
    assert!(unlikeness(&picture(&scene), &drawn("", GASKET)) < 1.0);
}

#[test]
fn an_unknown_attribute_is_named_in_one_note() {
    let notes = |attributes| scenes(&flame(attributes, GASKET))[0].notes().to_vec();
    let found = notes("sparkle=\"2\" shimmer=\"3\"");
    assert!(
        found.len() == 1 && found[0].contains("`sparkle`") && found[0].contains("`shimmer`"),
        "{found:?}"
    );
    assert!(notes("url=\"\" nick=\"a\"").is_empty());
}

#[test]
fn a_post_symmetry_plots_each_copy_in_full_and_the_first_twice() {
    // An even square of area 1, right of the centre.
    let square =
        r#"<xform weight="1" color="0" square="1" coefs="1 0 0 1 0 0" post="1 0 0 1 1.2 0"/>"#;
    let head = format!(
        "{JWILDFIRE} low_density_brightness=\"0\" white_level=\"200\" antialias_amount=\"0\" post_symmetry_type=\"POINT\" post_symmetry_order=\"4\""
    );
    let shown = drawn(&head, square);
    // JWildfire's level is 2 b / order × log₁₀(1 + density), with the brightness b = 4, and the gamma is 2.
    for (place, density) in [((32, 20), 2.0f64), ((8, 20), 1.0), ((20, 8), 1.0), ((20, 32), 1.0)] {
        let right = 128.0 * (2.0 * (1.0 + density).log10()).sqrt();
        assert!(
            (f64::from(shown[place][2]) - right).abs() < 3.0,
            "{place:?}: {:?} {right}",
            shown[place]
        );
    }
}

#[test]
fn a_flame_goes_back_to_its_own_program_under_that_programs_names() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.flame");
    let map = |variations: &str| {
        format!(
            "{GASKET}<xform weight=\"1\" color=\"0.2\" symmetry=\"0.4\" {variations} coefs=\"0.7 0.2 -0.2 0.7 0 0.1\"/>"
        )
    };
    let apophysis = r#"fan2="0.5" fan2_x="0.3" fan2_y="0.1" bubble="0.3" mobius="0.2" Re_A="1" Re_D="1" Im_B="0.4" log="0.1" log_base="3""#;
    let jwildfire = r#"elliptic="0.4" splits="0.3" splits_x="0.2" splits_lshear="0.5" pre_blur="0.1" bubble="0.2" bubble#1#="0.1" yzCoefs="0.8 0.3 -0.3 0.8 0.1 0.2" zxCoefs="0.9 -0.2 0.4 0.7 0 0.1""#;
    let ranked = r#"spherical="0.2" spherical_fx_priority="1" swirl="0.7" swirl_fx_priority="0""#;
    let layers = flame(
        JWILDFIRE,
        &format!(
            "<layer density=\"0.6\">{}<palette count=\"1\">FF8000</palette></layer><layer weight=\"0.5\">{GASKET}",
            map("disc=\"1\"")
        ),
    );
    for text in [
        flame(
            "version=\"Apophysis 7x\" new_linear=\"1\" cam_pitch=\"0.5\" cam_perspective=\"0.1\"",
            &map(apophysis),
        ),
        flame(
            "version=\"EMBER-WIN-1.0\"",
            &map(r#"lazysusan="0.5" lazysusan_x="0.4" cylinder="0.3""#),
        ),
        flame(
            &format!(
                "{JWILDFIRE} cam_pitch=\"0.4\" cam_roll=\"0.2\" cam_pos_x=\"0.3\" cam_pos_z=\"0.2\" cam_persp=\"0.1\" rotate=\"30\" center=\"0.2 0.1\" contrast=\"2\" fg_opacity=\"0.7\" balancing_red=\"1.3\""
            ),
            &map(jwildfire),
        ),
        flame(
            &format!("{JWILDFIRE} post_symmetry_type=\"POINT\" post_symmetry_centre_x=\"0.2\""),
            &map(ranked),
        ),
        layers.replace("</flame>", "</layer></flame>"),
    ] {
        let original = scenes(&text).swap_remove(0);
        assert_eq!(original.save(&path).unwrap(), [""; 0], "{text:.900}");
        let (written, again) =
            (std::fs::read_to_string(&path).unwrap(), Scene::open(&path).unwrap());
        for private in ["bubble3D", "_mirrored", "_sheared", "_apo", "logn", "mobius_re"] {
            assert!(!written.contains(private), "{written}");
        }
        let apart = unlikeness(&picture(&again), &picture(&original));
        assert!(
            apart < 0.5 && again.notes().is_empty(),
            "{apart} {:?}: {written:.2500}",
            again.notes()
        );
    }
    // For another program, it says what that draws otherwise.
    let notes = scenes(&flame(JWILDFIRE, &map("elliptic=\"1\"")))[0]
        .save_flame(&path, Dialect::Flam3)
        .unwrap();
    assert!(
        notes[0].contains("`elliptic_mirrored`, which becomes its own `elliptic`"),
        "{notes:?}"
    );
}
