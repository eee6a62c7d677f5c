//! The window's state, and one frame of it. It knows egui's input and shapes, but no window and no device.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use glam::DVec2;

use super::collage::Underlay;
use super::dialog::{Dialog, DialogKind};
use super::frames::Editor;
use super::inspect::Inspection;
use super::motion::Motion;
use super::open_scene::OpenScene;
use super::pose::Pose;
use super::worker::{Command, Request};
use crate::document::Animation;
use crate::document::Scene;
use crate::error::Result;
use crate::film::Progress;

/// The latest picture, as egui knows it.
pub(super) struct Shown {
    /// Its width over its height.
    pub aspect: f64,
    pub pose: Pose,
    pub progress: Progress,
    pub finished: bool,
}

/// Something that would lose unsaved edits.
pub(super) enum PendingAction {
    Close,
    For(Box<OpenScene>),
    /// The file changed on disk; the view stays.
    Reload(Box<OpenScene>),
}

/// A picture being written: the share that is done, and then what came of it.
pub(super) type Export = Arc<Mutex<(f64, Option<String>)>>;

/// What the window's shell is asked to do.
#[derive(Default)]
pub(super) struct Effects {
    pub commands: Vec<Command>,
    pub export: Option<(Scene, PathBuf, Export)>,
    pub restart_device: bool,
    pub close: bool,
}

pub(super) struct App {
    pub document: OpenScene,
    /// Shared with the thread that renders.
    pub cache: crate::render::Cache,
    /// The view of the plane and the camera, where the user has moved them.
    pub poses: [Option<Pose>; 2],
    /// The pose in use.
    pub pose: Option<Pose>,
    pub size: [u32; 2],
    pub motion: Motion,
    pub editor: Option<Editor>,
    pub underlay: Option<(Underlay, Option<egui::TextureHandle>)>,
    pub shown: Option<Shown>,
    pub inspection: Option<Inspection>,
    /// The film being played, and when it started.
    pub playing: Option<(Animation, f64)>,
    pub dialog: Option<Dialog>,
    pub pending: Option<PendingAction>,
    pub export: Option<Export>,
    pub export_size: [u32; 2],
    /// Why the file cannot be read or the scene cannot be drawn, and the last thing that happened.
    pub error: Option<String>,
    pub notice: String,
    /// Whether the error is the renderer's, and so ends with the next picture.
    pub render_failed: bool,
    pub panel: bool,
    pub help: bool,
    pub bounds: bool,
    pub filter: String,
    pub adapter: String,
    pub frame_seconds: f64,
    pub effects: Effects,
    /// What the last request was made from; `None` to make a new one.
    pub requested: Option<(u64, Option<Pose>, [u32; 2])>,
}

impl App {
    pub fn new(document: OpenScene) -> Self {
        Self {
            notice: document.scene().notes().join("; "),
            document,
            cache: Default::default(),
            poses: [None, None],
            pose: None,
            size: [0, 0],
            motion: Motion::default(),
            editor: None,
            underlay: None,
            shown: None,
            inspection: None,
            playing: None,
            dialog: None,
            pending: None,
            export: None,
            export_size: [3840, 2160],
            error: None,
            render_failed: false,
            panel: true,
            help: false,
            bounds: false,
            filter: String::new(),
            adapter: String::new(),
            frame_seconds: 0.0,
            effects: Effects::default(),
            requested: None,
        }
    }

    pub fn title(&self) -> String {
        format!(
            "{}{} – frond",
            self.document.scene().name(),
            if self.document.unsaved() { " *" } else { "" }
        )
    }

    pub fn frame(&mut self, ui: &mut egui::Ui) {
        self.shortcuts(ui.ctx());
        egui::Panel::bottom("status").show(ui, |ui| self.status(ui));
        if self.panel {
            egui::Panel::left("panel")
                .exact_size(280.0)
                .resizable(false)
                .show(ui, |ui| self.side_panel(ui));
        }
        egui::CentralPanel::no_frame().show(ui, |ui| self.canvas(ui));
        self.questions(ui.ctx());
        if !ui.input(|input| input.pointer.any_down()) {
            self.document.end_gesture();
        }
        self.request(ui.ctx());
    }

    /// Shows what went wrong, if anything did.
    pub fn attempt<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.error = Some(error.to_string())).ok()
    }

    pub fn set(&mut self, changes: &[(&str, &str)]) {
        let result = self.document.set(changes);
        self.attempt(result);
    }

    fn uses_camera(&self) -> bool {
        let scene = self.document.scene();
        scene.is_traced() || scene.space() == 3 && !scene.is_slice()
    }

    /// The pose to move. Until it has moved, it follows the scene's own view.
    pub fn pose_mut(&mut self) -> Option<&mut Pose> {
        let slot = usize::from(self.uses_camera());
        self.playing = None;
        self.poses[slot] = self.poses[slot].take().or_else(|| self.pose.clone());
        self.poses[slot].as_mut()
    }

    /// The keys that give the scene the present view.
    pub fn view(&self) -> Vec<(&'static str, String)> {
        let camera = self.poses[1].as_ref().filter(|_| self.uses_camera());
        let mut view: Vec<_> =
            self.poses[0].iter().chain(camera).flat_map(Pose::settings).collect();
        if camera.is_some() && !self.document.scene().is_landscape() {
            view.extend(
                ["view.zoom", "view.rotate", "view.address"].map(|key| (key, String::new())),
            );
        }
        view
    }

    pub fn view_at(&self, [width, height]: [u32; 2]) -> Vec<(&'static str, String)> {
        self.view().into_iter().chain([("render.size", format!("{width}x{height}"))]).collect()
    }

    pub fn go_home(&mut self) {
        (self.poses[usize::from(self.uses_camera())], self.motion, self.requested) =
            (None, Motion::braked(), None);
        self.pose = None;
    }

    /// Asks for a new picture if anything has changed.
    fn request(&mut self, context: &egui::Context) {
        let moved = self.poses[usize::from(self.uses_camera())].clone();
        let wanted = Some((self.document.version(), moved.clone(), self.size));
        if self.size.contains(&0) || wanted == self.requested && self.playing.is_none() {
            return;
        }
        if self.requested.as_ref().is_some_and(|old| old.0 != self.document.version()) {
            self.error = None;
        }
        (self.requested, self.inspection) = (wanted, None);
        let (mut scene, mut settings) = (self.document.scene().clone(), self.view());
        if let Some((animation, start)) = &self.playing {
            let frames = (context.input(|input| input.time) - start) * animation.fps();
            let moment = animation.at((frames / animation.frames() as f64).fract());
            (scene, settings) = (self.attempt(moment).unwrap_or(scene), Vec::new());
            context.request_repaint_after(Duration::from_millis(15));
        } else {
            let mut own = scene.clone();
            let home =
                || own.set_all(self.view_at(self.size)).and_then(|()| Pose::of(&own, &self.cache));
            self.pose = moved.map_or_else(home, Ok).ok().or(self.pose.take());
        }
        settings.extend(self.underlay.as_ref().map(|_| ("style.background", "transparent".into())));
        self.effects.commands.push(Command::Render(Box::new(Request {
            scene,
            settings,
            size: self.size,
        })));
    }

    /// Goes ahead with `pending`, after a question if edits would be lost.
    pub fn leave(&mut self, pending: PendingAction) {
        if self.document.unsaved() { self.pending = Some(pending) } else { self.leave_now(pending) }
    }

    pub fn leave_now(&mut self, pending: PendingAction) {
        match pending {
            PendingAction::Close => self.effects.close = true,
            PendingAction::Reload(document) => {
                (self.document, self.notice) = (*document, "reloaded".into())
            }
            PendingAction::For(document) => {
                (self.notice, self.document) = (document.scene().notes().join("; "), *document);
                (self.poses, self.pose, self.motion, self.editor, self.playing) =
                    ([None, None], None, Motion::default(), None, None);
            }
        }
        (self.requested, self.error) = (None, None);
    }

    pub fn switch(&mut self, document: Result<OpenScene>) {
        if let Some(document) = self.attempt(document) {
            self.leave(PendingAction::For(Box::new(document)));
        }
    }

    /// Opens a scene, or lays a picture that holds none underneath.
    pub fn open(&mut self, path: &Path) {
        match OpenScene::open(path, 0) {
            Err(_) if image::ImageFormat::from_path(path).is_ok() => self.lay_under(path),
            document => self.switch(document),
        }
    }

    pub fn lay_under(&mut self, path: &Path) {
        let Some(pose) = self.pose.as_ref().filter(|pose| !pose.is_camera()) else { return };
        let center: DVec2 = crate::system::real::rounded(&pose.center).truncate();
        let underlay = Underlay::open(path, center, 0.95 * pose.log_size.exp2());
        self.underlay = self.attempt(underlay).map(|underlay| (underlay, None));
        self.edit_maps(true);
        self.requested = None;
    }

    /// Reloads the file if it has changed; returns whether anything is new.
    pub fn watch_file(&mut self) -> bool {
        if !self.document.changed_on_disk() {
            return false;
        }
        let entry = self.document.library.as_ref().map_or(0, |library| library.1);
        let reloaded = OpenScene::open(&self.document.source, entry);
        if let Some(document) = self.attempt(reloaded) {
            self.leave(PendingAction::Reload(Box::new(document)));
        }
        true
    }

    pub fn save(&mut self, path: Option<PathBuf>) {
        let Some(path) = path else {
            self.dialog =
                Some(Dialog::new(DialogKind::Save, &self.document.source.with_extension("toml")));
            return;
        };
        let view = self.view();
        let saved = self.document.save(&path, &view);
        if let Some(notes) = self.attempt(saved) {
            self.notice = std::iter::once(format!("saved {}", path.display()))
                .chain(notes)
                .collect::<Vec<_>>()
                .join("; ");
            self.pending.take().into_iter().for_each(|pending| self.leave(pending));
        }
    }

    pub fn start_export(&mut self, path: PathBuf) {
        let mut scene = self.document.scene().clone();
        let ready = scene.set_all(self.view_at(self.export_size)).and_then(|()| scene.check(&path));
        if self.attempt(ready).is_some() {
            self.effects.export =
                Some((scene, path, self.export.insert(Export::default()).clone()));
        }
    }

    pub fn copy_command(&mut self, context: &egui::Context) {
        let command = self.document.command(&self.view_at(self.size));
        if let Some(command) = self.attempt(command) {
            context.copy_text(command);
            self.notice = "copied the command for this view".into();
        }
    }

    pub fn play(&mut self, context: &egui::Context) {
        if self.playing.take().is_none() {
            let animation = Animation::new(self.document.scene());
            self.playing = self
                .attempt(animation)
                .filter(Animation::moves)
                .map(|animation| (animation, context.input(|input| input.time)));
        }
        self.requested = None;
    }
}
