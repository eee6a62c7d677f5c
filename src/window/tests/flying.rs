//! Flights through solids with the real renderer.

use egui::{Key, Modifiers, vec2};
use glam::DVec2;
use image::RgbaImage;

use super::rig::Rig;
use crate::document::Scene;
use crate::window::open_scene::OpenScene;

fn flying(name: &str, keys: &[(&str, &str)]) -> Rig {
    let mut scene = Scene::builtin(name).unwrap();
    scene.set_all([("passes", "2")].iter().chain(keys).copied()).unwrap();
    Rig::of(OpenScene::new(scene, name.into(), None), vec2(160.0, 145.0)).rendered()
}

/// The standard deviation of its green, of 255.
fn contrast(picture: &RgbaImage) -> f64 {
    let mean = |power| {
        picture.pixels().map(|pixel| f64::from(pixel[1]).powi(power)).sum::<f64>()
            / picture.pixels().len() as f64
    };
    (mean(2) - mean(1).powi(2)).max(0.0).sqrt()
}

impl Rig {
    /// The finished picture, which must fill the canvas in one piece and be that of the copied command.
    fn checked_picture(&mut self) -> RgbaImage {
        self.settle();
        let meshes = self.app.presentation.meshes(self.screen(), Some(&self.pose()), 1.0);
        assert!(
            meshes.len() == 1
                && meshes[0].calc_bounds().expand(0.01).contains_rect(self.app.canvas)
        );
        let saved = Scene::from_toml(&self.app.shown_scene().unwrap().to_toml()).unwrap();
        assert!(
            self.picture() == crate::api::render(self.gpu(), &saved).unwrap(),
            "{}",
            saved.to_toml()
        );
        self.picture()
    }

    /// Holds `key` for about a quarter of a second so many `times`, and lets the renderer keep up.
    fn fly(&mut self, key: Key, times: usize) {
        self.key_event(key, Modifiers::NONE, true);
        for _ in 0..times {
            self.wait(15);
            self.await_picture();
        }
        self.key_event(key, Modifiers::NONE, false);
    }
}

#[test]
fn the_wheel_and_a_long_flight_end_on_a_picture() {
    let mut rig = flying("menger", &[]);
    for _ in 0..10 {
        rig.scroll(rig.app.canvas.center() + vec2(7.0, -5.0), 2.0);
        rig.settle();
    }
    assert!(rig.pose().depth() > 3.0 && contrast(&rig.checked_picture()) > 8.0);
    rig.press(Key::H);
    rig.fly(Key::W, 40);
    assert!(rig.pose().depth() > 3.0 && contrast(&rig.checked_picture()) > 8.0);
}

#[test]
fn near_a_wall_the_whole_picture_is_there() {
    let (eye, target) =
        ("0.3721910384,0.6753738992,0.3332112352", "0.3707741578,0.6776413821,0.3322380637");
    let mut rig = flying("menger", &[("eye", eye), ("target", target), ("camera.up", "0,0,1")]);
    assert!(contrast(&rig.checked_picture()) > 8.0);
    // After the slightest turn the picture is moved by its depths, and still covers the canvas.
    let mut turned = rig.pose();
    turned.look(DVec2::new(1e-3, 0.0));
    let meshes = rig.app.presentation.meshes(rig.screen(), Some(&turned), 1.0);
    let area = |mesh: &egui::Mesh| {
        let corners =
            mesh.triangles().map(|triangle| triangle.map(|at| mesh.vertices[at as usize].pos));
        corners.map(|[a, b, c]| (b - a).dot((c - a).rot90()).abs() / 2.0).sum::<f32>()
    };
    assert!(meshes.iter().map(area).sum::<f32>() > 0.98 * rig.app.canvas.area());
}

#[test]
fn random_flights_end_on_the_picture_of_their_view() {
    for (seed, name) in (1u64..).zip(["menger", "menger", "menger", "tetrahedron", "dragon-mesa"]) {
        let (mut rig, mut random) = (flying(name, &[]), crate::system::Random::new(seed));
        for step in 0..12 {
            let mut place = || {
                rig.app.canvas.lerp_inside(vec2(
                    0.3 + 0.4 * random.unit() as f32,
                    0.3 + 0.4 * random.unit() as f32,
                ))
            };
            let (from, to) = (place(), place());
            match (random.unit() * 8.0) as usize {
                0 => rig.drag(from, from.lerp(to, 0.5)),
                1 | 2 => rig.scroll(from, 4.0),
                3 => rig.fly(
                    [Key::A, Key::D, Key::R, Key::F, Key::S][(random.unit() * 5.0) as usize],
                    1,
                ),
                _ => rig.fly(Key::W, 4),
            }
            if step % 4 == 3 {
                let (picture, caption) =
                    (rig.checked_picture(), rig.app.presentation.current().unwrap());
                assert!(
                    contrast(&picture) > 2.0 || name != "menger" || caption.progress.empty,
                    "seed {seed}: {}",
                    rig.requested().to_toml()
                );
            }
        }
    }
}
