//! The window's state, and one frame of it. It knows egui's input and shapes, but no window and no device.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use glam::DVec2;

use super::browser::Browser;
use super::collage::Underlay;
use super::dialog::{Dialog, DialogKind};
use super::edit::PaletteEditor;
use super::export::{Export, ExportState};
use super::frames::Editor;
use super::inspect::Inspection;
use super::motion::Motion;
use super::mutants::Mutants;
use super::open_scene::OpenScene;
use super::pose::Pose;
use super::reprojection::History;
use super::storage::Storage;
use super::thumbnails::{Job, Thumbnails};
use super::timeline::Timeline;
use super::worker::Command;

use crate::error::Result;
use crate::film::Progress;

/// The latest picture, as egui knows it.
pub(super) struct Shown {
    pub pose: Pose,
    pub progress: Progress,
    pub finished: bool,
    #[cfg(target_family = "wasm")]
    pub epoch: u64,
}

/// Something that would lose unsaved edits.
pub(super) enum PendingAction {
    Close,
    For(Box<OpenScene>),
    /// The file changed on disk; the view stays.
    Reload(Box<OpenScene>),
}

/// What lies beside the panel.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Page {
    Picture,
    Scenes,
    Mutants,
}

/// What the window's shell is asked to do.
#[derive(Default)]
pub(super) struct Effects {
    pub commands: Vec<Command>,
    pub thumbnails: Option<Vec<Job>>,
    pub export: Option<Export>,
    pub restart_device: bool,
    pub close: bool,
}

pub(super) struct App {
    pub document: OpenScene,
    /// How many have been open before it.
    pub documents: u64,
    /// Shared with the thread that renders.
    pub cache: crate::render::Cache,
    /// The view of the plane and the camera, where the user has moved them.
    pub poses: [Option<Pose>; 2],
    /// The pose in use.
    pub pose: Option<Pose>,
    /// Whether the scene's own view is slow to work out, and so comes with the next picture.
    pub awaits_home: bool,
    /// The canvas in points, and its size in pixels.
    pub canvas: egui::Rect,
    pub size: [u32; 2],
    pub motion: Motion,
    /// Whether keys or the autopilot move the view in this frame, and its latest poses if so, with their times.
    pub steady: bool,
    pub trail: std::collections::VecDeque<(f64, Pose)>,
    pub history: History,
    /// Whether earlier pictures are reused. The benchmark turns that off, to compare.
    pub reprojects: bool,
    pub page: Page,
    pub thumbnails: Thumbnails,
    pub browser: Browser,
    pub mutants: Mutants,
    pub timeline: Timeline,
    pub palettes: PaletteEditor,
    /// Whether the panel shows palettes, unless it shows the maps.
    pub coloring: bool,
    /// The one map whose points are shown.
    pub solo: Option<usize>,
    pub storage: Storage,
    /// The key that each physical key stood for when it went down.
    pub keys_down: std::collections::HashMap<egui::Key, egui::Key>,
    pub editor: Option<Editor>,
    pub underlay: Option<(Underlay, Option<egui::TextureHandle>)>,
    pub shown: Option<Shown>,
    pub inspection: Option<Inspection>,
    pub dialog: Option<Dialog>,
    /// Whether to try the system's file dialogs, and the one that is open.
    pub tries_native: bool,
    #[cfg(not(target_family = "wasm"))]
    pub native: Option<(DialogKind, std::thread::JoinHandle<super::native::Answer>)>,
    pub pending: Option<PendingAction>,
    pub export: Option<Arc<Mutex<ExportState>>>,
    /// Whether the window closes when the export is over.
    pub closing: bool,
    /// Of a picture and of an animation.
    pub export_sizes: [[u32; 2]; 2],
    /// Why the file cannot be read or the scene cannot be drawn, and the last thing that happened.
    pub error: Option<String>,
    pub notice: String,
    /// Whether the error is the renderer's, and so ends with the next picture.
    pub render_failed: bool,
    pub panel: bool,
    pub help: bool,
    pub bounds: bool,

    pub adapter: String,
    pub frame_seconds: f64,
    pub effects: Effects,
    /// What the last request was made from besides the view; `None` to make a new one.
    pub content: Option<(u64, [u32; 2], Option<usize>)>,
    pub epoch: u64,
    /// Its pose, and whether it was for steady motion.
    pub requested: Option<(Option<Pose>, bool)>,
}

impl App {
    pub fn new(document: OpenScene) -> Self {
        Self {
            notice: document.scene().notes().join("; "),
            document,
            documents: 0,
            cache: Default::default(),
            poses: [None, None],
            pose: None,
            canvas: egui::Rect::NOTHING,
            size: [0, 0],
            steady: false,
            trail: Default::default(),
            history: History::default(),
            reprojects: true,
            page: Page::Picture,
            thumbnails: Thumbnails::default(),
            browser: Browser::default(),
            mutants: Mutants::default(),
            timeline: Timeline::default(),
            palettes: PaletteEditor::default(),
            coloring: false,
            solo: None,
            storage: Storage::default(),
            keys_down: Default::default(),
            motion: Motion::default(),
            editor: None,
            underlay: None,
            shown: None,
            inspection: None,
            dialog: None,
            tries_native: false,
            #[cfg(not(target_family = "wasm"))]
            native: None,
            awaits_home: false,
            pending: None,
            export: None,
            closing: false,
            export_sizes: [[3840, 2160], [1280, 720]],
            error: None,
            render_failed: false,
            panel: true,
            help: false,
            bounds: false,

            adapter: String::new(),
            frame_seconds: 0.0,
            effects: Effects::default(),
            content: None,
            epoch: 0,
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
        if self.timeline.open && self.page == Page::Picture {
            egui::Panel::bottom("timeline").resizable(false).show(ui, |ui| self.timeline_panel(ui));
        }
        self.steady = false;
        match self.page {
            Page::Picture => drop(egui::CentralPanel::no_frame().show(ui, |ui| self.canvas(ui))),
            page => drop(egui::CentralPanel::default().show(ui, |ui| {
                if page == Page::Scenes {
                    self.browse(ui)
                } else {
                    self.mutants(ui)
                }
                self.error_box(&ui.painter_at(ui.max_rect().translate(egui::vec2(0.0, 20.0))));
            })),
        }
        self.questions(ui.ctx());
        // A gesture lasts while a button or a key is held, or while a box is typed in.
        let held = ui.input(|input| {
            input.pointer.any_down() || !input.keys_down.is_empty() && !input.modifiers.command
        });
        if !held && !ui.egui_wants_keyboard_input()
            || ui.input(|input| input.pointer.any_released())
        {
            self.document.end_gesture();
        }
        self.effects.thumbnails = self.thumbnails.jobs();
        if self.page == Page::Picture {
            self.request(ui.ctx());
        }
    }

    /// Shows `page`, or the picture if that page is on show.
    pub fn turn_to(&mut self, page: Page) {
        (self.page, self.browser.fresh) =
            (if self.page == page { Page::Picture } else { page }, true);
    }

    /// Shows what went wrong, if anything did.
    pub fn attempt<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.error = Some(error.to_string())).ok()
    }

    pub fn set(&mut self, changes: &[(&str, &str)]) {
        let result = self.document.set(changes);
        self.attempt(result);
    }

    pub fn set_all(&mut self, changes: Vec<(String, String)>) {
        self.set(&changes.iter().map(|(key, value)| (&**key, &**value)).collect::<Vec<_>>());
    }

    pub fn uses_camera(&self) -> bool {
        let scene = self.document.scene();
        scene.is_traced() || scene.space() == 3 && !scene.is_slice()
    }

    /// The pose to move. Until it has moved, it follows the scene's own view.
    pub fn pose_mut(&mut self) -> Option<&mut Pose> {
        let slot = usize::from(self.uses_camera());
        // From a moment of the animation, the view goes on where that was.
        if self.timeline.preview.take().is_some() {
            (self.poses[slot], self.content) =
                (self.shown.as_ref().map(|shown| shown.pose.clone()), None);
        }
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
        // Far inside a flame, its brightness follows the view. The key is set from the first step
        // in, so that saving on the way does not change the span that the brightness suits.
        let is_closer =
            |span: &f64| self.poses[0].as_ref().is_some_and(|pose| pose.span() < 0.99 * span);
        let exposed = self.document.scene().own_exposed_span().filter(is_closer);
        view.extend(exposed.map(|span| ("flame.exposed_span", span.to_string())));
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

    /// Goes back to the scene's own view, after the scene has become another.
    pub fn forget_view(&mut self) {
        (self.poses, self.pose, self.motion, self.editor, self.solo) =
            ([None, None], None, Motion::default(), None, None);
        self.timeline.reset();
    }

    /// Keeps a copy of unsaved work, unless the user has chosen to drop it.
    pub fn keep_unsaved(&mut self, now: bool) {
        if !self.closing
            && let Err(error) = self.storage.keep(&self.document, now)
        {
            self.notice = format!("unsaved work will not survive a crash: {}", error.brief());
        }
    }

    /// A page is closed by its browser alone.
    pub fn close(&mut self) {
        if !crate::task::IN_BROWSER {
            self.leave(PendingAction::Close);
        }
    }

    /// Goes ahead with `pending`, after a question if edits would be lost.
    pub fn leave(&mut self, pending: PendingAction) {
        if self.document.unsaved() { self.pending = Some(pending) } else { self.leave_now(pending) }
    }

    pub fn leave_now(&mut self, pending: PendingAction) {
        match pending {
            PendingAction::Close => self.closing = true,
            PendingAction::Reload(document) => {
                (self.document, self.notice) = (*document, "reloaded".into())
            }
            PendingAction::For(document) => {
                (self.notice, self.document) = (document.scene().notes().join("; "), *document);
                self.forget_view();
            }
        }
        self.storage.discard();
        self.documents += 1;
        (self.content, self.error, self.mutants.round) = (None, None, None);
    }

    pub fn switch(&mut self, document: Result<OpenScene>) {
        if let Some(document) = self.attempt(document) {
            self.leave(PendingAction::For(Box::new(document)));
        }
    }

    /// Opens a scene, or lays a picture that holds none underneath.
    pub fn open(&mut self, path: &Path) {
        if path.extension().is_some_and(|own| {
            ["map", "ugr", "gradient"].iter().any(|known| own.eq_ignore_ascii_case(known))
        }) {
            let opened = self.open_palettes(path);
            return self.attempt(opened).unwrap_or_default();
        }
        match OpenScene::open(path, 0) {
            Err(_) if image::ImageFormat::from_path(path).is_ok() => self.lay_under(path),
            document => {
                let entries = document
                    .iter()
                    .flat_map(|own| &own.library)
                    .map(|own| own.0.entries().len())
                    .sum::<usize>();
                if entries > 0 {
                    self.storage.remember(path);
                    self.page = if entries > 1 { Page::Scenes } else { Page::Picture };
                }
                self.switch(document)
            }
        }
    }

    pub fn lay_under(&mut self, path: &Path) {
        let Some(pose) = self.pose.as_ref().filter(|pose| !pose.is_camera()) else { return };
        let center: DVec2 = crate::system::real::rounded(&pose.center).truncate();
        let underlay = Underlay::open(path, center, 0.95 * pose.log_size.exp2());
        self.underlay = self.attempt(underlay).map(|underlay| (underlay, None));
        self.edit_maps(true);
        self.content = None;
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
            return self.ask_for_file(DialogKind::Save);
        };
        let view = self.view();
        let saved = self.document.save(&path, &view);
        if let Some(notes) = self.attempt(saved) {
            self.notice = std::iter::once(format!("saved {}", path.display()))
                .chain(notes)
                .collect::<Vec<_>>()
                .join("; ");
            self.storage.remember(&path);
            self.pending.take().into_iter().for_each(|pending| self.leave(pending));
        }
    }

    pub fn copy_command(&mut self, context: &egui::Context) {
        let command = self.document.command(&self.view_at(self.size));
        if let Some(command) = self.attempt(command) {
            context.copy_text(command);
            self.notice = "copied the command for this view".into();
        }
    }
}
