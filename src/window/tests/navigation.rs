//! Moving the view, and going home.

use egui::{Key, Modifiers, pos2, vec2};
use glam::DVec2;

use super::rig::{Rig, pose_of};
use crate::document::Scene;
use crate::spec::viewpoint::Viewpoint;
use crate::system::real;
use crate::window::command::Command;
use crate::window::link;

#[test]
fn the_letter_of_a_shortcut_does_not_move_the_view() {
    for frames in [0, 3] {
        let mut rig = Rig::new("dragon");
        rig.key_event(Key::A, Modifiers::COMMAND, true);
        rig.wait(frames);
        rig.key_event(Key::A, Modifiers::NONE, false);
        assert!(rig.app.navigation.moved == Default::default());
    }
}

#[test]
fn a_turn_of_the_plane_is_continued() {
    let earlier = pose_of(&Scene::builtin("dragon").unwrap());
    let mut later = earlier.clone();
    later.rotate(0.1);
    let mut expected = later.clone();
    expected.rotate(0.2);
    assert!(
        later
            .continued(&earlier, 2.0)
            .map_from(&expected)
            .abs_diff_eq(glam::DAffine3::IDENTITY, 1e-9)
    );
}

#[test]
fn a_drag_and_the_wheel_keep_the_point_under_the_pointer() {
    let mut rig = Rig::new("gasket");
    let (from, to) = (pos2(400.0, 200.0), pos2(620.0, 330.0));
    let point = rig.pose().point_at(rig.screen().point(from));
    rig.drag(from, to);
    rig.scroll(to, 5.0);
    assert!(
        rig.pose().depth() > 0.5
            && rig.screen().place(rig.pose().place(&point).unwrap()).distance(to) < 0.01
    );
    let requests = rig.requests.len();
    rig.wait(10);
    assert_eq!(rig.requests.len(), requests, "at rest nothing more is asked for");
    let is_first_scene = |request: &crate::window::rendering::Request| {
        std::sync::Arc::ptr_eq(&request.scene, &rig.requests[0].scene)
    };
    assert!(rig.requests.iter().all(is_first_scene), "no document is resolved for a move");
}

#[test]
fn a_view_of_any_depth_is_the_same_as_data_and_as_text() {
    for name in ["gasket", "menger", "lantern", "dragon-mesa", "tetrahedron-slice"] {
        let (scene, screen) = (Scene::builtin(name).unwrap(), DVec2::new(0.3, -0.1));
        let (mut pose, mut viewpoint, mut spec) =
            (pose_of(&scene), Viewpoint::default(), scene.spec().clone());
        let steps = if ["gasket", "menger"].contains(&name) { 400 } else { 1 };
        if pose.is_camera() {
            pose.orbit(screen)
        } else {
            pose.rotate(0.4)
        }
        (0..steps).for_each(|_| pose.zoom(5.0, screen));
        pose.put_in(&mut viewpoint, 1.0);
        spec.look_from(&viewpoint);
        let from_text =
            pose_of(&Scene::from_toml(&scene.seen_from(&viewpoint).unwrap().to_toml()).unwrap());
        let from_data = crate::window::pose::Pose::of(&spec, &Default::default()).unwrap();
        assert!(
            from_data.map_from(&from_text).abs_diff_eq(glam::DAffine3::IDENTITY, 1e-12)
                && from_data.is_same(&pose),
            "{name}"
        );
    }
}

#[test]
fn the_autopilot_stays_on_the_attractor_and_one_key_goes_home() {
    let mut rig = Rig::new("koch");
    let home = rig.pose();
    rig.hold(Key::Space, Modifiers::NONE, 1500);
    assert!(
        rig.pose().depth() > 35.0
            && rig.requested().clearance().unwrap() < 0.01 * rig.pose().span()
    );
    rig.press(Key::H);
    assert_eq!(rig.pose(), home);
}

#[test]
fn an_orbit_keeps_its_target_and_flight_follows_the_clearance() {
    let mut rig = Rig::new("menger");
    let target = real::rounded(&rig.pose().point_at(DVec2::ZERO));
    rig.drag(pos2(400.0, 300.0), pos2(550.0, 340.0));
    assert!(real::rounded(&rig.pose().point_at(DVec2::ZERO)).distance(target) < 1e-9);
    let mut flown = |log_clearance| {
        let before = real::rounded(&rig.pose().center);
        rig.app.navigation.log_clearance = Some(log_clearance);
        rig.hold(Key::W, Modifiers::NONE, 5);
        real::rounded(&rig.pose().center).distance(before)
    };
    assert!((flown(-2.0) / flown(-12.0) / 1024.0 - 1.0).abs() < 0.01);
}

#[test]
fn home_is_the_whole_scene_after_a_link_a_key_or_an_edit() {
    for name in ["dragon", "menger", "lantern"] {
        let mut rig = Rig::new(name);
        let whole = rig.pose();
        rig.zoom_in();
        let address =
            link::write(&rig.app.document, &rig.app.navigation.viewpoint(rig.scene())).unwrap();
        let mut followed = Rig::of(link::read(&address).unwrap(), rig.size);
        assert!(followed.pose().is_same(&rig.pose()) && !rig.pose().is_same(&whole), "{name}");
        followed.press(Key::H);
        assert!(
            followed.pose().is_same(&whole) && pose_of(&followed.requested()).is_same(&whole),
            "{name}"
        );

        rig.press(Key::K);
        rig.click("Timeline");
        rig.fill("exposure", -1, "1");
        rig.press(Key::H);
        assert!(rig.pose().is_same(&whole), "{name}");
    }
}

#[test]
fn home_goes_from_a_saved_view_to_the_whole() {
    let mut scene = Scene::builtin("gasket").unwrap();
    scene.set_view([0.2, 0.1], 0.01).unwrap();
    let mut rig = Rig::of_toml(&scene.to_toml());
    let saved = rig.pose();
    rig.zoom_in();
    rig.press(Key::H);
    assert!(rig.pose().is_same(&saved));
    rig.press(Key::H);
    assert!(rig.pose().is_same(&Rig::new("gasket").pose()));
}

#[test]
fn undo_brings_back_the_view_before_home_or_a_mutant() {
    let mut rig = Rig::new("carpet");
    rig.zoom_in();
    let close = rig.pose();
    for jump in [
        Command::GoHome,
        Command::Adopt { mutant: Scene::builtin("fern").unwrap().into(), is_new: false },
    ] {
        rig.apply(jump);
        let after = rig.pose();
        assert!(after.depth() < 0.5);
        rig.control(Key::Z);
        assert!(rig.pose() == close && !rig.app.document.unsaved());
        rig.control(Key::Y);
        assert!(rig.pose() == after);
        rig.control(Key::Z);
    }
}

#[test]
fn a_phone_has_its_own_layout() {
    let mut rig = Rig::of(
        crate::window::open_scene::OpenScene::builtin("lantern").unwrap(),
        vec2(390.0, 740.0),
    );
    assert!(
        rig.app.canvas.width() == 390.0
            && rig.app.canvas.height() > 700.0
            && rig.shows("pinch to zoom")
    );
    rig.click("Panel");
    assert!(rig.app.canvas.width() == 390.0 && rig.app.canvas.height() > 300.0);

    // A finger that comes down on a slider and moves up only scrolls.
    let (slider, before) = (pos2(60.0, rig.near("twist", 0).1.y), rig.near("palette", 0).1);
    rig.stroke(slider, slider + vec2(10.0, -150.0));
    let scrolled = before.y - rig.near("palette", 0).1.y;
    assert!((scrolled - 150.0).abs() < 5.0 && !rig.app.document.unsaved(), "{scrolled}");
    let after = rig.near("exposure", 0).1;
    rig.stroke(pos2(60.0, after.y), pos2(180.0, after.y + 5.0));
    assert!(rig.scene().number(&crate::document::keys::EXPOSURE).unwrap() > 1.0);

    rig.frame(vec![egui::Event::Paste("[[map]]\nscale = \"a very long text that is no number, and that no narrow screen has room for\"".into())]);
    rig.wait(3);
    assert!(
        rig.shows("the pasted text")
            && rig.texts.iter().all(|(_, rect)| rect.left() >= 0.0 && rect.right() <= 390.0),
        "{:?}",
        rig.texts
    );
    let dismiss = rig.near("Dismiss", 0).1;
    rig.stroke(dismiss, dismiss);
    assert!(!rig.shows("the pasted text"));
}
