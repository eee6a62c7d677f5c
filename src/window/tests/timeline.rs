//! Keyframes, the playhead, and what is exported meanwhile.

use egui::{Key, pos2, vec2};
use glam::DVec2;

use super::rig::{Rig, pose_of};
use crate::document::{Animation, Scene};

impl Rig {
    /// Clicks the timeline's bar, which spans ten seconds.
    fn scrub(&mut self, seconds: f32) {
        let canvas = self.app.canvas;
        self.click_at(pos2(
            canvas.left() + 16.0 + (canvas.width() - 32.0) * seconds / 10.0,
            canvas.bottom() + 12.0,
        ));
    }

    /// The scene that the open form exports.
    fn exported(&mut self, name: &str) -> Scene {
        let folder = tempfile::tempdir().unwrap();
        self.enter(folder.path().join(name).to_str().unwrap());
        assert_eq!(self.app.chrome.messages.error, None);
        self.app.effects.export.take().unwrap().scene
    }
}

#[test]
fn an_export_and_the_command_hold_what_the_canvas_shows_between_two_keys() {
    for name in ["gasket", "menger"] {
        let mut rig = Rig::new(name);
        rig.press(Key::K);
        let first = rig.pose();
        rig.zoom_in();
        rig.fill("exposure", -1, "2");
        rig.press(Key::K);
        let last = rig.pose();
        rig.scrub(1.0);
        let between = rig.pose();
        assert!(
            first.log_size > between.log_size + 0.2 && between.log_size > last.log_size + 0.2,
            "{name}"
        );
        assert!(
            pose_of(&rig.requested()).is_same(&between)
                && pose_of(&rig.app.shown_scene().unwrap()).is_same(&between)
        );
        assert_eq!(rig.near("exposure", -1).0.parse(), Ok(1.0));

        rig.control(Key::E);
        let frame = rig.app.files.form.as_ref().unwrap().frame(rig.app.canvas);
        rig.drag(frame.left_top() + vec2(2.0, 2.0), frame.left_top().lerp(frame.center(), 0.5));
        let cropped = rig.app.files.form.as_ref().unwrap().frame(rig.app.canvas);
        assert!((cropped.width() / frame.width() - 0.5).abs() < 0.01);
        let (screen, scene) = (rig.screen(), rig.exported("a.png"));
        let corner =
            pose_of(&scene).place(&between.point_at(screen.point(cropped.right_bottom()))).unwrap();
        assert!(corner.abs_diff_eq(DVec2::new(8.0 / 9.0, 0.5), 1e-4), "{name}: {corner}");
        assert_eq!(scene.number(&crate::document::keys::EXPOSURE), Some(1.0));
    }
}

#[test]
fn a_solo_is_drawn_exported_and_copied_but_not_saved() {
    let mut rig = Rig::new("lantern");
    rig.press(Key::M);
    rig.click("solo");
    rig.frame(vec![egui::Event::Copy]);
    rig.control(Key::E);
    for scene in [rig.requested(), rig.exported("a")] {
        assert_eq!(scene.get("map.1.opacity").unwrap(), "0");
    }
    assert!(rig.copied.contains("--set map.1.opacity=0") && !rig.app.document.unsaved());
}

#[test]
fn a_key_follows_its_map() {
    let mut rig = Rig::new("gasket");
    rig.press(Key::M);
    rig.press(Key::K);
    rig.fill("solo", 1, "5");
    rig.press(Key::K);
    rig.click("Remove");
    rig.scrub(2.0);
    let weights = rig.requested().map_weights();
    assert!(
        weights.len() == 2
            && weights[1] > 10.0 * weights[0]
            && rig.app.chrome.messages.error.is_none()
    );
}

#[test]
fn a_rule_of_the_last_key_shows_when_it_plays() {
    let mut rig = Rig::of_toml(
        "[lsystem]\naxiom = \"F\"\nangle = 60\norder = 3\nrules = { F = \"F+F--F+F\" }\n",
    );
    rig.press(Key::M);
    rig.press(Key::K);
    rig.click_at(rig.near("F\nF = F+F--F+F", 0).1 + vec2(0.0, 50.0));
    rig.control(Key::End);
    rig.write("F");
    rig.click("Set key");
    rig.click("Play");
    let frames_of_new_rule = (0..200).filter(|_| {
        rig.wait(1);
        rig.requests.last().unwrap().scene.rules_text().unwrap().ends_with("FF")
    });
    assert!((60..100).contains(&frames_of_new_rule.count()));
}

#[test]
fn an_edit_at_the_playhead_starts_from_what_is_shown() {
    let mut rig = Rig::new("gasket");
    rig.press(Key::K);
    rig.zoom_in();
    rig.fill("exposure", -1, "2");
    rig.press(Key::K);
    rig.scrub(1.0);
    let pose = rig.pose();
    rig.fill("gamma", -1, "2");
    assert!(rig.pose() == pose && rig.near("exposure", -1).0.parse() == Ok(1.0));
    rig.press(Key::K);
    assert_eq!(rig.scene().keyframe_times(), [0.0, 1.0, 2.0]);

    rig.click("Export");
    rig.fill("frames a second", -1, "10");
    rig.click_at(rig.near("Elsewhere…", -1).1);
    let animation = Animation::new(&rig.app.effects.export.take().unwrap().scene).unwrap();
    assert!(
        (20..=21).contains(&animation.frames())
            && pose_of(&animation.at(0.5).unwrap()).is_same(&pose)
    );
}

#[test]
fn a_recording_plays_from_the_first_view_to_the_last() {
    for name in ["carpet", "menger", "lantern", "dragon-mesa"] {
        let mut rig = Rig::new(name);
        rig.click("Timeline");
        let first = rig.pose();
        rig.click("Record");
        rig.hold(Key::Plus, egui::Modifiers::NONE, 60);
        rig.click("Record");
        assert_eq!(rig.app.chrome.messages.error, None, "{name}");
        let animation = Animation::new(rig.scene()).unwrap();
        let [start, end] = [0.0, 1.0].map(|progress| pose_of(&animation.at(progress).unwrap()));
        assert!(
            start.is_same(&first) && end.is_same(&rig.pose()) && !end.is_same(&first),
            "{name}: {}",
            rig.scene().to_toml()
        );
    }
}
