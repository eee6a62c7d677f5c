//! An [`App`] with a user, and on demand with the task that renders.

use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Shape, TouchPhase, Vec2, vec2};
use image::RgbaImage;

use crate::document::Scene;
use crate::gpu::Gpu;
use crate::task::{Task, block_on};
use crate::window::app::App;
use crate::window::command::{Command, FileUse};
use crate::window::open_scene::OpenScene;
use crate::window::pose::{Pose, Screen};
use crate::window::rendering::{self, Order, Report, Request};

struct Renderer {
    gpu: Gpu,
    orders: Sender<Order>,
    reports: Receiver<Report>,
    task: Task,
    newest: Option<wgpu::Texture>,
}

pub(super) struct Rig {
    pub app: App,
    pub context: egui::Context,
    pub size: Vec2,
    time: f64,
    /// What the last frame wrote, in order, and where.
    pub texts: Vec<(String, Rect)>,
    pub requests: Vec<Request>,
    pub copied: String,
    renderer: Option<Renderer>,
}

fn button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    }
}

fn collect_texts(shape: &Shape, texts: &mut Vec<(String, Rect)>) {
    match shape {
        Shape::Text(text) => {
            texts.push((text.galley.text().into(), text.galley.rect.translate(text.pos.to_vec2())))
        }
        Shape::Vec(shapes) => shapes.iter().for_each(|shape| collect_texts(shape, texts)),
        _ => {}
    }
}

impl Rig {
    pub fn new(name: &str) -> Self {
        Self::of(OpenScene::builtin(name).unwrap(), vec2(1000.0, 900.0))
    }

    pub fn of_toml(text: &str) -> Self {
        Self::of(
            OpenScene::new(Scene::from_toml(text).unwrap(), "a.toml".into(), None),
            vec2(1000.0, 900.0),
        )
    }

    pub fn of(document: OpenScene, size: Vec2) -> Self {
        let (app, context) = (App::new(document), egui::Context::default());
        crate::window::chrome::set_style(&context);
        let mut rig = Self {
            app,
            context,
            size,
            time: 0.0,
            texts: Vec::new(),
            requests: Vec::new(),
            copied: String::new(),
            renderer: None,
        };
        rig.wait(3);
        rig
    }

    /// Starts the renderer, and waits for the first picture.
    pub fn rendered(mut self) -> Self {
        let (gpu, (sender, reports)) = (Gpu::new().unwrap(), channel());
        let (orders, task) = rendering::start(gpu.clone(), self.app.cache.clone(), move |report| {
            drop(sender.send(report))
        });
        self.renderer = Some(Renderer { gpu, orders, reports, task, newest: None });
        self.app.lose_device();
        self.settle();
        self
    }

    pub fn gpu(&self) -> &Gpu {
        &self.renderer.as_ref().unwrap().gpu
    }

    /// Returns whether it was a picture.
    fn take(&mut self, report: Report) -> bool {
        let texture = if let Report::Picture(picture) = &report {
            Some(picture.texture.clone())
        } else {
            None
        };
        self.app.take_report(&self.context, report);
        texture.map(|texture| self.renderer.as_mut().unwrap().newest = Some(texture)).is_some()
    }

    /// Waits for the next picture while no frame passes, and so no time.
    pub fn await_picture(&mut self) {
        while !self.take(
            self.renderer.as_ref().unwrap().reports.recv_timeout(Duration::from_secs(120)).unwrap(),
        ) {}
    }

    pub fn frame(&mut self, events: Vec<Event>) {
        self.time += 1.0 / 60.0;
        while let Some(report) =
            self.renderer.as_ref().and_then(|renderer| renderer.reports.try_recv().ok())
        {
            self.take(report);
        }
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, self.size));
        let mut input =
            egui::RawInput { events, screen_rect, time: Some(self.time), ..Default::default() };
        self.app.chrome.prepare_input(&self.context, &mut input);
        let mut output = self.context.run_ui(input, |ui| self.app.frame(ui));
        output.textures_delta.clear();
        self.texts.clear();
        output.shapes.iter().for_each(|clipped| collect_texts(&clipped.shape, &mut self.texts));
        for command in output.platform_output.commands {
            if let egui::OutputCommand::CopyText(text) = command {
                self.copied = text;
            }
        }
        for order in std::mem::take(&mut self.app.effects.orders) {
            if let Order::Render(request) = &order {
                self.requests.push(Request::clone(request));
            }
            if let Some(renderer) = &self.renderer {
                renderer.orders.send(order).unwrap();
            }
        }
    }

    pub fn wait(&mut self, frames: usize) {
        (0..frames).for_each(|_| self.frame(Vec::new()));
    }

    /// Draws frames until `is_done`. Their count only keeps a failure from hanging.
    pub fn until(&mut self, is_done: impl Fn(&App) -> bool) {
        for _ in 0..12_000 {
            self.wait(1);
            assert_eq!(self.app.chrome.messages.error, None);
            if is_done(&self.app) {
                return self.wait(1);
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        panic!("it never happened");
    }

    pub fn settle(&mut self) {
        self.until(App::is_finished);
    }

    /// The newest picture from the renderer.
    pub fn picture(&self) -> RgbaImage {
        let texture = self.renderer.as_ref().and_then(|renderer| renderer.newest.as_ref()).unwrap();
        let pixels = block_on(self.gpu().read_texture::<[u8; 4]>(texture)).unwrap();
        RgbaImage::from_raw(texture.width(), texture.height(), pixels.concat()).unwrap()
    }

    pub fn key_event(&mut self, key: Key, modifiers: Modifiers, pressed: bool) {
        self.frame(vec![Event::Key { key, physical_key: None, pressed, repeat: false, modifiers }]);
    }

    pub fn hold(&mut self, key: Key, modifiers: Modifiers, frames: usize) {
        self.key_event(key, modifiers, true);
        self.wait(frames);
        self.key_event(key, modifiers, false);
        self.wait(3);
    }

    pub fn press(&mut self, key: Key) {
        self.hold(key, Modifiers::NONE, 0);
    }

    pub fn control(&mut self, key: Key) {
        self.hold(key, Modifiers::COMMAND, 0);
    }

    pub fn write(&mut self, text: &str) {
        self.frame(vec![Event::Text(text.into())]);
        self.wait(2);
    }

    pub fn enter(&mut self, text: &str) {
        self.write(text);
        self.press(Key::Enter);
    }

    pub fn all_text(&self) -> String {
        self.texts.iter().map(|(text, _)| &**text).collect::<Vec<_>>().join("|")
    }

    pub fn shows(&self, part: &str) -> bool {
        self.texts.iter().any(|(text, _)| text.contains(part))
    }

    /// The text that was drawn `steps` after the last `label`, and its middle.
    pub fn near(&self, label: &str, steps: isize) -> (String, Pos2) {
        let found = self.texts.iter().rposition(|(text, _)| text == label);
        let at = found.unwrap_or_else(|| panic!("no `{label}` in {}", self.all_text()));
        let (text, rect) = &self.texts[at.strict_add_signed(steps)];
        (text.clone(), rect.center())
    }

    pub fn click_at(&mut self, place: Pos2) {
        for event in [Event::PointerMoved(place), button(place, true), button(place, false)] {
            self.frame(vec![event]);
        }
        // Long enough for a section to open, and for the next click to be no double click.
        self.wait(25);
    }

    pub fn click(&mut self, label: &str) {
        self.click_at(self.near(label, 0).1);
    }

    /// Types into the box of a number, which is `steps` from `label`.
    pub fn fill(&mut self, label: &str, steps: isize, text: &str) {
        self.click_at(self.near(label, steps).1);
        self.enter(text);
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        let moves = (1..=4).map(|step| Event::PointerMoved(from.lerp(to, step as f32 / 4.0)));
        for event in [Event::PointerMoved(from), button(from, true)]
            .into_iter()
            .chain(moves)
            .chain([button(to, false)])
        {
            self.frame(vec![event]);
        }
        self.wait(2);
    }

    /// As `drag`, with the events that egui-winit makes of a finger.
    pub fn stroke(&mut self, from: Pos2, to: Pos2) {
        let touch = |phase, pos| Event::Touch {
            device_id: egui::TouchDeviceId(0),
            id: egui::TouchId(0),
            phase,
            pos,
            force: None,
        };
        self.frame(vec![
            touch(TouchPhase::Start, from),
            Event::PointerMoved(from),
            button(from, true),
        ]);
        for place in (1..=12).map(|step| from.lerp(to, step as f32 / 12.0)) {
            self.frame(vec![touch(TouchPhase::Move, place), Event::PointerMoved(place)]);
        }
        self.frame(vec![touch(TouchPhase::End, to), button(to, false), Event::PointerGone]);
        self.wait(25);
    }

    pub fn scroll(&mut self, place: Pos2, notches: f32) {
        let (unit, source) = (egui::MouseWheelUnit::Line, egui::MouseWheelSource::Wheel);
        let wheel = Event::MouseWheel {
            unit,
            delta: vec2(0.0, notches),
            modifiers: Modifiers::NONE,
            phase: TouchPhase::Move,
            source,
        };
        self.frame(vec![Event::PointerMoved(place)]);
        self.frame(vec![wheel]);
        self.wait(40);
    }

    pub fn zoom_in(&mut self) {
        self.scroll(self.app.canvas.center() + vec2(40.0, 30.0), 8.0);
    }

    /// As for a command that comes from the shell.
    pub fn apply(&mut self, command: Command) {
        self.app.apply_all(&self.context, &mut vec![command]);
        self.wait(3);
    }

    pub fn open(&mut self, path: &Path) {
        self.apply(Command::UseFile(FileUse::Open, path.into()));
    }

    pub fn scene(&self) -> &Scene {
        self.app.document.scene()
    }

    pub fn pose(&self) -> Pose {
        self.app.navigation.pose().unwrap().clone()
    }

    pub fn screen(&self) -> Screen {
        Screen(self.app.canvas)
    }

    /// The scene that the renderer was last asked for.
    pub fn requested(&self) -> Scene {
        let request = self.requests.last().unwrap();
        let mut scene = request.scene.seen_from(&request.viewpoint).unwrap();
        scene.set_size(request.size[0], request.size[1]).unwrap();
        scene
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        if let Some(Renderer { orders, task, .. }) = self.renderer.take() {
            drop(orders);
            task.join();
        }
    }
}

pub(super) fn pose_of(scene: &Scene) -> Pose {
    Pose::of(scene.spec(), &Default::default()).unwrap()
}
