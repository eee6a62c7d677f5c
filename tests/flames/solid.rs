//! Flames as lit surfaces, against the light that simple shapes must have.

use super::*;

/// A white sphere of radius 1, and a floor of side 4 at the height `floor`.
const SHAPES: &str = r#"
[params]
floor = -1
[variation.ball]
let = { h = "2*random() - 1", a = "tau*random()" }
x = "sqrt(1 - h^2)*cos(a)"
y = "sqrt(1 - h^2)*sin(a)"
z = "h"
[variation.sheet]
x = "4*random() - 2"
y = "4*random() - 2"
z = "floor"
[[map]]
variations.ball = 1
[[map]]
variations.sheet = 1
[view]
span = 4
[style]
palette = "white"
[flame]
solid = true
occlusion = 0
materials = [{ ambient = 0.1, diffuse = 0.8, specular = 0 }]
"#;
const SIDE: u32 = 80;

fn lit(settings: &str) -> RgbaImage {
    picture(&scene(SHAPES, &format!("size={SIDE}x{SIDE};{settings}")))
}

/// The red of the pixel whose upper left corner is (x, y), from 0 to 1.
fn red(picture: &RgbaImage, x: f64, y: f64) -> f64 {
    let place = |x: f64| ((x + 2.0) / 4.0 * f64::from(SIDE)).round() as u32;
    f64::from(picture.get_pixel(place(x), place(-y))[0]) / 255.0
}

#[test]
fn a_sphere_follows_lamberts_law_and_casts_its_shadow() {
    for (light, towards) in [("azimuth = 45", [1.0, 0.0]), ("altitude = 45", [0.0, 1.0])] {
        let picture = lit(&format!("flame.lights=[{{ {light}, shadow = 1 }}]"));
        let direction = [towards[0], towards[1], 1.0].map(|x| x * 0.5f64.sqrt());
        for (x, y) in [(0.0f64, 0.0f64), (0.5, 0.2), (0.1, 0.6), (-0.3, -0.2), (0.6, 0.5)] {
            let [u, v] = [x + 0.025, y - 0.025];
            let cosine =
                u * direction[0] + v * direction[1] + (1.0 - u * u - v * v).sqrt() * direction[2];
            let found = red(&picture, x, y);
            assert!((found - 0.1 - 0.8 * cosine).abs() < 0.02, "{light} at {x}, {y}: {found}");
        }
        // The shadow is an ellipse about the point 1 from the middle, and reaches √2 further.
        let [x, y] = towards.map(|x| 1.6 * x);
        assert!(red(&picture, -x, -y) < 0.01);
        assert!((red(&picture, x, y) - 0.1 - 0.8 * direction[2]).abs() < 0.01);
        assert!((red(&picture, -x + y, -y + x) - 0.1 - 0.8 * direction[2]).abs() < 0.01);
    }
}

#[test]
fn a_highlight_lies_halfway_between_the_light_and_the_eye() {
    let picture = lit(
        "flame.lights=[{ azimuth = 60 }];flame.materials=[{ ambient = 0, diffuse = 0, specular = 1, shininess = 20 }]",
    );
    assert!(
        red(&picture, 0.5, 0.0) > 0.9
            && red(&picture, 0.0, 0.0) < 0.01
            && red(&picture, 0.5, 0.4) < 0.05
    );
}

#[test]
fn only_a_hollow_is_occluded() {
    let picture = lit(
        "floor=0;flame.lights=[];flame.materials=[{ ambient = 0.8 }];flame.occlusion=1;occlusion_radius=0.1",
    );
    for (x, y) in [(0.0, 0.0), (0.5, 0.3), (1.6, 1.6)] {
        assert!((red(&picture, x, y) - 0.8).abs() < 0.02, "{x}, {y}");
    }
    assert!(red(&picture, 1.05, 0.0) < 0.7);
}

#[test]
fn each_map_has_its_material() {
    let picture = lit(
        "flame.lights=[];flame.materials=[{ ambient = 0.2 }, { ambient = 0.6 }];map.1.material=1;map.1.material_speed=1;map.2.material=0.5;map.2.material_speed=1",
    );
    assert!(
        (red(&picture, 0.0, 0.0) - 0.6).abs() < 0.01
            && (red(&picture, 1.5, 0.0) - 0.4).abs() < 0.01
    );
}

#[test]
fn a_film_keeps_the_light() {
    let folder = tempfile::tempdir().unwrap();
    for arguments in
        ["romanesco --size 40x30 -o a.png", "romanesco --size 40x30 -o a.film", "a.film -o b.png"]
    {
        succeed(folder.path(), &format!("render {arguments}"));
    }
    let [first, second] =
        ["a.png", "b.png"].map(|name| frond::image::open(folder.path().join(name)).unwrap());
    assert!(first == second);
}

#[test]
fn tiles_leave_no_seams_and_the_rest_is_background() {
    let settings =
        "pitch=40;perspective=0.1;span=7;flame.occlusion=1;background=transparent;palette=sunset";
    let (whole, tiled) = (lit(settings), lit(&format!("{settings};tile=32")));
    assert!(whole.as_raw().iter().zip(tiled.as_raw()).all(|(a, b)| a.abs_diff(*b) <= 2));
    assert_eq!([whole.get_pixel(0, 0)[3], whole.get_pixel(40, 40)[3]], [0, 255]);
}

#[test]
fn a_solid_of_jwildfire_has_only_keys_that_apply() {
    let head = r#"version="JWildfire V9.00" sld_render_enabled="1" sld_render_ligtht_count="1" sld_render_light_azimuth0="60" sld_render_light_intensity0="1"
        sld_render_material_count="1" sld_render_material_ambient0="0" sld_render_material_diffuse0="0.8" sld_render_material_phong0="0""#;
    let mut scene = scenes(&flame(head, r#"<xform weight="1" square="2"/>"#)).remove(0);
    assert_eq!(scene.key_notes(), [""; 0]);
    // Its diffuse light is white, whatever the palette: 0.8 cos 60°.
    let pixel = picture(&scene)[(20, 20)].0;
    assert!(pixel[..3].iter().all(|own| own.abs_diff(102) <= 2), "{pixel:?}");
    scene.set("flame.brightness", "9").unwrap();
    assert!(scene.key_notes().concat().contains("brightness"));
}
