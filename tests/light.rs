//! The path tracer, against known answers.

mod common;

use std::ops::ControlFlow;

use common::*;
use frond::Scene;
use glam::{DVec2, DVec3, dvec3};

/// The unit sphere. Its copies lie within it.
const SPHERE: &str =
    "[[map]]\nscale = 0.01\noffset = [0, 0, 0]\n[[body]]\nshape = 'sphere'\nradius = 1\n";
const PLAIN: &str =
    "model=path;size=24x24;denoise=false;sun_strength=0;headlamp=0;up=0,0,1;color=constant";

/// The mean green of each pixel in linear light. It must be below 0.7, where the tone curve is straight.
fn radiance(scene: &Scene) -> Vec<f64> {
    let linear = |x: f64| if x <= 0.04045 { x / 12.92 } else { ((x + 0.055) / 1.055).powf(2.4) };
    picture(scene).pixels().map(|pixel| linear(f64::from(pixel[1]) / 255.0)).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// What a narrow view from `eye` sees at `target`.
fn seen(source: &str, settings: &str, eye: DVec3, target: DVec3) -> f64 {
    mean(&radiance(&scene(
        source,
        &format!("{PLAIN};passes=64;fov=0.2;eye={eye};target={target};{settings}"),
    )))
}

#[test]
fn a_white_solid_vanishes_in_a_white_furnace() {
    let sphere = scene(SPHERE, "").to_toml();
    for (source, material) in [
        (&*sphere, "specular = 0"),
        (&sphere, "roughness = 0.3"),
        (&sphere, "metal = 1\nroughness = 0"),
        (&sphere, "metal = 1\nroughness = 0.8"),
        (&scene("menger", "").to_toml(), "specular = 0"),
        (&scene("fern-3d", "").to_toml(), "specular = 0"),
    ] {
        let text = format!("{source}\n[[material]]\ncolor = 'white'\n{material}\n");
        let settings = format!(
            "{PLAIN};sky=white;sky_strength=0.5;show_sky=true;ground=false;bounces=256;passes=64"
        );
        let found = radiance(&scene(&text, &settings));
        assert!((mean(&found) - 0.5).abs() < 0.008, "{material}: {}", mean(&found));
        // The same solid in grey is plainly there.
        assert!(mean(&radiance(&scene(&text.replace("'white'", "'grey'"), &settings))) < 0.485);
    }
}

#[test]
fn a_sphere_hides_its_form_factor_of_the_sky_from_the_ground() {
    let text = format!("{SPHERE}[[material]]\ncolor = 'black'\nspecular = 0\n");
    let settings =
        "sky=white;sky_strength=0.6;ground=true;ground_material={color='white',specular=0}";
    for aside in [0.7, 1.2, 2.5] {
        let point = dvec3(aside, 0.0, -1.0);
        let (found, exact) = (
            seen(&text, settings, dvec3(9.0, 0.0, 0.0), point),
            0.6 * (1.0 - point.length().powi(-3)),
        );
        assert!((found - exact).abs() < 0.012, "{found} for {exact}");
    }
}

#[test]
fn lights_follow_lamberts_law_and_the_inverse_square() {
    let matte = format!("{SPHERE}[[material]]\ncolor = 'white'\nspecular = 0\n");
    let (dark, eye) = ("sky=black;ground=false", dvec3(0.0, 0.0, 6.0));
    let lamp = format!("{matte}[[lamp]]\nposition = [3, 0, 5]\nstrength = 10\n");
    let glowing = format!("{SPHERE}[[material]]\ncolor = 'white'\nglow = 0.4\n");
    for (source, settings, exact) in [
        (&matte, "sun=60,0;sun_color=white;sun_strength=1", 0.5),
        (&matte, "sun=60,0;sun_color=#ff00ff;sun_strength=1", 0.0),
        (&lamp, "", 10.0 / 25.0 * 0.8),
        (&glowing, "", 0.4),
        // Beer's law, over five sixths of the way to the target.
        (&glowing, "haze=0.6;target=0,0,0", 0.4 * (-0.5f64).exp()),
    ] {
        let found = seen(source, &format!("{dark};up=0,1,0;{settings}"), eye, DVec3::Z);
        assert!((found - exact).abs() < 0.01, "{settings}: {found} for {exact}");
    }
}

#[test]
fn a_lens_blurs_what_is_out_of_focus_and_keeps_its_light() {
    let text = format!("{SPHERE}[[material]]\ncolor = 'white'\nglow = 0.5\nspecular = 0\n");
    let view = format!(
        "{PLAIN};size=41x41;sky=black;show_sky=true;ground=false;passes=128;eye=0,-20,0;target=0,0,0;fov=14"
    );
    // The mean squared distance of the light from the middle, in the sphere's radii; and its sum.
    let spread = |lens: &str| {
        let (found, pixel) = (
            radiance(&scene(&text, &format!("{view};{lens}"))),
            40.0 * 7f64.to_radians().tan() / 41.0,
        );
        let apart = |at: usize| {
            (DVec2::new((at % 41) as f64, (at / 41) as f64) - 20.0).length_squared() * pixel * pixel
        };
        (
            found.iter().enumerate().map(|(at, light)| light * apart(at)).sum::<f64>()
                / found.iter().sum::<f64>(),
            mean(&found),
        )
    };
    // A lens of radius 1 that is focused halfway gives a circle of confusion of radius 1, and second moments add.
    let ((sharp, light), (blurred, blurred_light)) =
        (spread("aperture=0.05"), spread("aperture=0.05;focus_distance=0.5"));
    assert!((sharp - 0.5).abs() < 0.03 && (blurred - 1.0).abs() < 0.05, "{sharp} {blurred}");
    assert!((blurred_light / light - 1.0).abs() < 0.03);
}

#[test]
fn a_sky_from_a_file_gives_its_irradiance_and_stays_in_the_scene() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sky.exr");
    // White above the horizon, and a small sun of the same power in the zenith.
    let texel = |_, y: usize| {
        if y < 2 {
            1.0 + 1.0 / (std::f32::consts::PI / 32.0).sin().powi(2)
        } else {
            f32::from(y < 32)
        }
    };
    exr::prelude::write_rgb_file(&path, 128, 64, |x, y| (texel(x, y), texel(x, y), texel(x, y)))
        .unwrap();
    let matte = format!("{SPHERE}[[material]]\ncolor = 'white'\nspecular = 0\n");
    let stored = scene(&matte, &format!("sky={}", path.display())).to_toml();
    std::fs::write(&path, b"no picture").unwrap();
    let top = seen(&stored, "sky_strength=0.25;ground=false", dvec3(0.0, 3.0, 6.0), DVec3::Z);
    assert!((top - 0.5).abs() < 0.02, "{top}");
    let error = scene(&matte, "").set("sky", &path.display().to_string()).unwrap_err();
    assert!(error.message().contains("sky.exr"), "{error}");
}

#[test]
fn a_sky_without_colour_channels_is_refused_with_those_that_it_has() {
    use exr::prelude::{Image, SpecificChannels, WritableImage};
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grey.exr");
    let grey = SpecificChannels::build().with_channel("Y").with_pixel_fn(|_| (1f32,));
    Image::from_channels((8, 4), grey).write().to_file(&path).unwrap();
    let error = scene("menger", "").set("sky", &path.display().to_string()).unwrap_err();
    assert!(error.message().ends_with("needs channels R, G and B, and it has Y"), "{error}");
}

#[test]
fn the_stated_error_is_the_noise_and_the_filter_lowers_it() {
    let render = |settings: &str| {
        let scene = scene(
            "tetrahedron",
            &format!(
                "model=path;size=48x48;sun_strength=0.5;sky_strength=0.3;palette=#999;{settings}"
            ),
        );
        (
            radiance(&scene),
            frond::render_with_progress(&GPU, &scene, |_| ControlFlow::Continue(())).unwrap().1,
        )
    };
    let ((clean, _), (noisy, progress)) =
        (render("passes=512;denoise=false;seed=1"), render("denoise=false"));
    let (found, stated) = (l1(&noisy, &clean) / 2304.0, progress.error.unwrap());
    // It takes the samples as independent, and stratified ones do better.
    assert!(!progress.bound && found < stated && stated < 4.0 * found, "{found} for {stated}");
    assert!(l1(&render("").0, &clean) / 2304.0 < found);
}

#[test]
fn tiles_parts_and_films_give_the_same_picture() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| succeed(folder.path(), arguments);
    let job = "render tetrahedron --set model=path --set haze=0.1 --set aperture=0.01 --set passes=4 --size 70x50";
    assert!(run(&format!("{job} -o whole.png")).1.contains("estimated error"));
    run(&format!("{job} --set tile=32 -o tiles.png"));
    [1, 2].iter().for_each(|part| _ = run(&format!("{job} --part {part}/2 -o {part}.film")));
    run("merge 1.film 2.film -o merged.png");
    run(&format!("{job} --set passes=2 -o half.film"));
    run("render half.film --set passes=4 -o more.png");
    let open = |name: &str| frond::image::open(folder.path().join(name)).unwrap().into_rgba8();
    for name in ["tiles.png", "merged.png", "more.png"] {
        let apart = picture_difference(&open(name), &open("whole.png"));
        assert!(apart < 0.3, "{name}: {apart}");
    }
}

#[test]
fn a_view_from_inside_has_form_and_colour_at_any_depth() {
    for zoom in ["1e3", "1e6", "1e100"] {
        let picture = picture(&scene(
            "menger",
            &format!("size=48x48;passes=2;color=index;fov=70;address=3,7,(12,1,9,17);zoom={zoom}"),
        ));
        let spread = |of: fn([f64; 3]) -> f64| {
            let values: Vec<f64> = picture
                .pixels()
                .map(|pixel| of([0, 1, 2].map(|at| f64::from(pixel[at]) + 1.0)))
                .collect();
            mean(&values.iter().map(|value| (value - mean(&values)).abs()).collect::<Vec<_>>())
        };
        let (form, hue) =
            (spread(|[r, g, b]| r.max(g).max(b)), spread(|[r, g, b]| b / (r + g + b)));
        assert!(form > 12.0 && hue > 0.05, "{zoom}: {form} {hue}");
    }
}
