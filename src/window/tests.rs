//! Input handling, without a window and without a device.

use egui::{Event, Key, Modifiers, PointerButton, Pos2, pos2, vec2};
use glam::DVec2;

use super::app::App;
use super::canvas::Screen;
use super::open_scene::{OpenScene, Restructure};
use super::pose::Pose;
use super::worker::Command;
use crate::document::Scene;
use crate::system::real;

struct Rig {
    app: App,
    context: egui::Context,
    time: f64,
}

#[test]
fn the_letter_of_a_shortcut_does_not_move_the_view() {
    for frames in [0, 3] {
        let mut rig = Rig::new("dragon");
        let key = |pressed, modifiers| Event::Key {
            key: Key::A,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers,
        };
        let mut events = vec![key(true, Modifiers::COMMAND)];
        (0..frames).for_each(|_| rig.frame(std::mem::take(&mut events)));
        events.push(key(false, Modifiers::NONE));
        rig.frame(events);
        assert!(rig.app.view().is_empty());
    }
}

#[test]
fn a_turn_of_the_plane_is_continued() {
    let earlier = Pose::of(&Scene::builtin("dragon").unwrap(), &Default::default()).unwrap();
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

impl Rig {
    fn new(name: &str) -> Self {
        let mut rig = Self {
            app: App::new(OpenScene::builtin(name).unwrap()),
            context: egui::Context::default(),
            time: 0.0,
        };
        rig.app.panel = false;
        rig.wait(3);
        rig
    }

    fn frame(&mut self, events: Vec<Event>) {
        self.time += 1.0 / 60.0;
        let screen_rect = Some(egui::Rect::from_min_size(Pos2::ZERO, vec2(800.0, 600.0)));
        let input =
            egui::RawInput { events, screen_rect, time: Some(self.time), ..Default::default() };
        let mut output = self.context.run_ui(input, |ui| self.app.frame(ui));
        output.textures_delta.clear();
    }

    fn wait(&mut self, frames: usize) {
        (0..frames).for_each(|_| self.frame(Vec::new()));
    }

    fn hold(&mut self, key: Key, modifiers: Modifiers, frames: usize) {
        for pressed in [true, false] {
            self.frame(vec![Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers,
            }]);
            self.wait(if pressed { frames } else { 1 });
        }
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        let moves = (1..=4).map(|step| Event::PointerMoved(from.lerp(to, step as f32 / 4.0)));
        for event in [Event::PointerMoved(from), button(from, true)]
            .into_iter()
            .chain(moves)
            .chain([button(to, false)])
        {
            self.frame(vec![event]);
        }
        self.wait(1);
    }

    fn pose(&self) -> Pose {
        self.app.pose.clone().unwrap()
    }

    fn screen(&self) -> Screen {
        Screen(egui::Rect::from_min_size(
            Pos2::ZERO,
            vec2(self.app.size[0] as f32, self.app.size[1] as f32),
        ))
    }

    /// The scene of the last request.
    fn requested(&self) -> Scene {
        let mut renders = self.app.effects.commands.iter().filter_map(|command| {
            if let Command::Render(request) = command { Some(request) } else { None }
        });
        let request = renders.next_back().unwrap();
        let mut scene = request.scene.clone();
        scene.set_all(request.settings.iter().cloned()).unwrap();
        scene
    }
}

#[test]
fn a_drag_and_the_wheel_keep_the_point_under_the_pointer() {
    let mut rig = Rig::new("gasket");
    let (from, to) = (pos2(300.0, 200.0), pos2(520.0, 330.0));
    let point = rig.pose().point_at(rig.screen().point(from));
    rig.drag(from, to);
    let wheel = Event::MouseWheel {
        unit: egui::MouseWheelUnit::Line,
        delta: vec2(0.0, 5.0),
        modifiers: Modifiers::NONE,
        phase: egui::TouchPhase::Move,
        source: egui::MouseWheelSource::Wheel,
    };
    rig.frame(vec![wheel]);
    rig.wait(40);
    assert!(
        rig.pose().depth() > 0.5
            && rig.screen().place(rig.pose().place(&point).unwrap()).distance(to) < 0.01
    );
    let commands = rig.app.effects.commands.len();
    rig.wait(10);
    assert_eq!(rig.app.effects.commands.len(), commands, "at rest nothing more is asked for");
}

#[test]
fn a_pose_has_no_limit_of_depth_and_survives_a_scene() {
    let mut pose = Pose::of(&Scene::builtin("gasket").unwrap(), &Default::default()).unwrap();
    let (screen, mut scene) = (DVec2::new(0.3, -0.1), Scene::builtin("gasket").unwrap());
    pose.rotate(0.4);
    (0..400).for_each(|_| pose.zoom(5.0, screen));
    scene.set_all(pose.settings()).unwrap();
    let read = Pose::of(&scene, &Default::default()).unwrap();
    assert!(
        (pose.depth() - 2000.0).abs() < 1e-6
            && read.place(&pose.point_at(screen)).unwrap().distance(screen) < 1e-6
    );
}

#[test]
fn the_autopilot_stays_on_the_attractor_and_one_key_goes_home() {
    let mut rig = Rig::new("koch");
    let home = rig.pose();
    rig.hold(Key::Space, Modifiers::NONE, 1500);
    assert!(
        rig.pose().depth() > 35.0
            && rig.requested().clearance().unwrap() < 0.01 * rig.pose().log_size.exp2()
    );
    rig.hold(Key::H, Modifiers::NONE, 1);
    assert_eq!(rig.pose(), home);
}

#[test]
fn an_orbit_keeps_its_target_and_flight_follows_the_clearance() {
    let mut rig = Rig::new("menger");
    let target = real::rounded(&rig.pose().point_at(DVec2::ZERO));
    rig.drag(pos2(300.0, 300.0), pos2(450.0, 340.0));
    assert!(real::rounded(&rig.pose().point_at(DVec2::ZERO)).distance(target) < 1e-9);
    let mut flown = |log_clear| {
        let before = real::rounded(&rig.pose().center);
        rig.app.motion.log_clear = Some(log_clear);
        rig.hold(Key::W, Modifiers::NONE, 5);
        real::rounded(&rig.pose().center).distance(before)
    };
    assert!((flown(-2.0) / flown(-12.0) / 1024.0 - 1.0).abs() < 0.01);
}

#[test]
fn a_frame_is_dragged_and_the_other_maps_keep_their_words() {
    let mut rig = Rig::new("koch");
    let before = rig.app.document.scene().to_toml();
    rig.hold(Key::M, Modifiers::NONE, 1);
    let middle =
        (rig.app.plane_maps()[3].unwrap() * rig.app.editor.as_ref().unwrap().base).translation;
    let (screen, pose) = (rig.screen(), rig.pose());
    rig.drag(screen.world(&pose, middle), screen.world(&pose, middle + DVec2::new(0.0, 0.2)));
    let after = rig.app.document.scene().to_toml();
    assert!(
        rig.app.plane_maps()[3].unwrap().translation.abs_diff_eq(DVec2::new(2.0 / 3.0, 0.2), 1e-4)
            && rig.pose() == pose
    );
    assert!(
        after.contains("sqrt(3)/6")
            && after.matches("scale = \"1/3\"").count() == 4
            && rig.app.document.unsaved(),
        "{after}"
    );
    rig.hold(Key::Z, Modifiers::COMMAND, 0);
    assert!(
        rig.app.document.scene().to_toml() == before && !rig.app.document.unsaved(),
        "one drag is one step"
    );
    rig.hold(Key::Y, Modifiers::COMMAND, 0);
    assert_eq!(rig.app.document.scene().to_toml(), after);
}

#[test]
fn maps_are_added_and_removed_with_their_chances() {
    let mut document = OpenScene::builtin("restricted-gasket").unwrap();
    document.restructure(Restructure::Add(glam::DVec3::ONE)).unwrap();
    document.restructure(Restructure::Remove(0)).unwrap();
    assert_eq!(document.scene().get("map.1.next").unwrap(), "[0, 0.5, 0.333]");
    assert!(document.command(&[]).is_err());
}

#[test]
fn unsaved_edits_are_not_lost_without_a_question() {
    let mut rig = Rig::new("fern");
    rig.hold(Key::Num2, Modifiers::NONE, 0);
    assert_eq!(
        rig.app.document.command(&[("view.span", "1/2 ".into())]).unwrap(),
        "frond render fern --set render.field=distance --set view.span=1/2"
    );
    rig.hold(Key::Q, Modifiers::COMMAND, 1);
    rig.hold(Key::Escape, Modifiers::NONE, 1);
    rig.app.switch(OpenScene::builtin("dragon"));
    assert!(!rig.app.effects.close && rig.app.document.scene().name() == "Barnsley fern");
    rig.wait(1);
    rig.hold(Key::D, Modifiers::NONE, 1);
    assert_eq!(rig.app.document.scene().name(), "Dragon curve");
}
