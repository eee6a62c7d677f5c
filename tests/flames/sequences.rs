//! Files of several flames as animations, against flam3-animate.

use frond::Animation;

use super::*;

const FIRST: &str = r#"<xform weight="2" color="0" julian="1" julian_power="3" coefs="0.8 0.4 -0.4 0.8 0.3 0.1"/>
<xform weight="1" color="1" linear="0.6" coefs="0.6 -0.5 0.5 0.6 0.1 0.5"/>"#;
const SECOND: &str = r#"<xform weight="1" color="0.2" swirl="0.6" linear="0.5" coefs="0.6 0.3 -0.4 0.7 0.4 -0.2"/>
<xform weight="1" color="1" sinusoidal="1" coefs="-0.5 0.6 -0.7 -0.4 -0.5 0.3"/>
<xform weight="0.5" color="0.5" disc="0.9" coefs="0.9 0 0 0.9 0.2 0.6"/>"#;

#[test]
fn flames_blend_as_in_flam3() {
    let text = format!(
        "<flames>{}{}</flames>",
        flame("time=\"0\" temporal_samples=\"1\"", FIRST),
        flame(
            "time=\"4\" temporal_samples=\"1\" zoom=\"0.5\" center=\"0.3 0\" background=\"0.2 0 0.4\"",
            SECOND
        )
    );
    let animation = Animation::new(&library(&text).sequence().unwrap().scene().unwrap()).unwrap();
    let theirs = pictures_in(run_flam3("flam3-animate", &text).path());
    assert_eq!((animation.frames(), theirs.len()), (5, 4));
    for (frame, theirs) in theirs.iter().enumerate() {
        let apart = unlikeness(&picture(&animation.scene(frame).unwrap()), theirs);
        assert!(apart < 2.5, "frame {frame}: {apart}");
    }
}

#[test]
fn a_quarter_of_a_loop_turns_each_map_by_a_right_angle() {
    let turned = FIRST
        .replace("0.8 0.4 -0.4 0.8", "-0.4 0.8 -0.8 -0.4")
        .replace("0.6 -0.5 0.5 0.6", "0.5 0.6 -0.6 0.5");
    let spin = Animation::spin(&scenes(&flame("", FIRST))[0]).unwrap();
    let quarter = spin.scene(spin.frames() / 4).unwrap();
    assert!(unlikeness(&picture(&quarter), &flam3(&flame("", &turned))[0]) < 2.0);
}

#[test]
fn half_turns_symmetries_scales_and_palettes_blend_as_in_flam3() {
    let maps = |first: &str| {
        format!(
            r#"<xform weight="1" color="0" linear="1" coefs="{first} 0.5 0"/>
<xform weight="1" color="0.6" linear="1" coefs="0.5 0 0 0.5 -0.7 0.3"/>
<xform weight="1" color="1" sinusoidal="1" coefs="0.5 0.1 -0.1 0.5 0.3 -0.9"/>"#
        )
    };
    let plain = maps("0.5 0 0 0.5");
    let mut cases = vec![
        (flame("", &maps("-0.5 0 0 -0.5")), String::new()),
        (flame("", &format!("{plain}<symmetry kind=\"2\"/>")), String::new()),
        (flame("", &format!("{plain}<symmetry kind=\"-3\"/>")), String::new()),
        (flame("zoom=\"-1\"", &plain).replace("scale=\"10\"", "scale=\"90\""), String::new()),
    ];
    let colors =
        |red: bool| {
            (0..256)
                .map(|at| {
                    if red { format!("FF{:02X}00", at / 4) } else { format!("{:02X}00FF", at / 2) }
                })
                .collect::<String>()
        };
    let recolored = |text: &str, red| {
        format!("{}RGB\">{}</palette></flame>", text.split_once("RGB\">").unwrap().0, colors(red))
    };
    cases.extend(
        ["sweep", "rgb", "hsv", "hsv_circular"]
            .map(|mode| (flame("", &plain), format!("palette_interpolation=\"{mode}\""))),
    );
    for (second, mode) in cases {
        let timed = |text: &str, time: u32, red| {
            recolored(
                &text.replace(
                    "<flame ",
                    &format!("<flame time=\"{time}\" temporal_samples=\"1\" {mode} "),
                ),
                red,
            )
        };
        let text = format!(
            "<flames>{}{}</flames>",
            timed(&flame("", &plain), 0, true),
            timed(&second, 3, false)
        );
        let animation =
            Animation::new(&library(&text).sequence().unwrap().scene().unwrap()).unwrap();
        let theirs = pictures_in(run_flam3("flam3-animate", &text).path());
        for frame in [1, 2] {
            let apart = unlikeness(&picture(&animation.scene(frame).unwrap()), &theirs[frame]);
            assert!(apart < 1.0, "{mode} {}: frame {frame}: {apart}", &second[..400]);
        }
    }
}
