//! The parts together, and one frame of them. It knows egui's input and shapes, but no window and no device.

mod apply;
mod on_show;

use egui::{Context, Rect, Sense, Ui};

use super::chrome::{Chrome, PanelState, Status};
use super::command::{Command, Commands, Departure, Page};
use super::editors::{Editors, Subject};
use super::files::{Export, Files};
use super::library::Library;
use super::navigation::{Canvas, Navigation};
use super::open_scene::OpenScene;
use super::pose::{Pose, Screen};
use super::presentation::{Presentation, Wanted};
use super::rendering::thumbnails::Job;
use super::rendering::{Order, Report};
use super::timeline::Timeline;
use crate::render::Cache;
use crate::spec::Tile;
use crate::spec::viewpoint::Viewpoint;
use on_show::OnShow;

/// What the window's shell is asked to do.
#[derive(Default)]
pub(super) struct Effects {
    pub orders: Vec<Order>,
    pub thumbnails: Option<Vec<Job>>,
    pub export: Option<Export>,
    pub restarts_device: bool,
    pub pastes: bool,
    pub copies_link: bool,
    /// The scene that was left for another, and its view. A page keeps it for the browser's Back.
    pub left: Option<(OpenScene, Viewpoint)>,
}

pub(super) struct App {
    pub document: OpenScene,
    /// Shared with the task that renders.
    pub cache: Cache,
    pub chrome: Chrome,
    pub editors: Editors,
    pub files: Files,
    pub library: Library,
    pub navigation: Navigation,
    pub presentation: Presentation,
    pub timeline: Timeline,
    /// In points, and its size in pixels.
    pub canvas: Rect,
    size: [u32; 2],
    on_show: OnShow,
    pub effects: Effects,
}

impl App {
    pub fn new(document: OpenScene) -> Self {
        let mut chrome = Chrome::default();
        chrome.messages.tell(&document.scene().notes().join("; "));
        Self {
            on_show: OnShow::new(&document),
            document,
            cache: Cache::default(),
            chrome,
            editors: Editors::default(),
            files: Files::default(),
            library: Library::default(),
            navigation: Navigation::default(),
            presentation: Presentation::default(),
            timeline: Timeline::default(),
            canvas: Rect::NOTHING,
            size: [0, 0],
            effects: Effects::default(),
        }
    }

    pub fn title(&self) -> String {
        format!(
            "{}{} – frond",
            self.document.scene().name(),
            if self.document.unsaved() { " *" } else { "" }
        )
    }

    pub fn should_close(&self) -> bool {
        self.files.is_quitting && self.files.export_fraction().is_none()
    }

    /// Whether the canvas has the finished picture of what is on show.
    pub fn is_finished(&self) -> bool {
        self.on_show.is_of(&self.document) && self.presentation.is_finished(self.navigation.pose())
    }

    pub fn frame(&mut self, ui: &mut Ui) {
        let (context, mut commands) = (&ui.ctx().clone(), Commands::new());
        let is_typing = context.egui_wants_keyboard_input() || self.files.is_asking();
        if self.files.form.is_some()
            && !self.files.is_asking()
            && context.input(|input| input.key_pressed(egui::Key::Escape))
        {
            self.files.close_form();
        }
        self.chrome.shortcuts(
            context,
            self.document.scene(),
            self.editors.tab(),
            is_typing,
            &mut commands,
        );
        self.timeline.advance(context, self.document.scene());
        self.apply_all(context, &mut commands);

        egui::Panel::bottom("status")
            .show(ui, |ui| self.chrome.status_bar(ui, &self.status(), &mut commands));
        if let Some(panel) = self.chrome.place_panel(ui) {
            panel.show(ui, |ui| self.panel(ui, &mut commands));
        }
        let page = self.chrome.page;
        if self.timeline.is_open && page == Page::Picture {
            let panel = egui::Panel::bottom("timeline").resizable(false);
            panel.show(ui, |ui| self.timeline.show(ui, self.document.scene(), &mut commands));
        }
        let mut area = ui.available_rect_before_wrap();
        if page == Page::Picture {
            egui::CentralPanel::no_frame()
                .show(ui, |ui| self.picture(ui, !is_typing, &mut commands));
        } else {
            egui::CentralPanel::default()
                .show(ui, |ui| self.library.show(ui, page, &self.document, &mut commands));
            area.min.y += 28.0;
        }
        self.chrome.messages.show(context, area, &mut commands);
        self.chrome.key_list(context, self.document.scene());
        self.files.show(context, &mut commands);
        self.apply_all(context, &mut commands);

        // A gesture lasts while a button or a key is held, or while a box is typed in.
        let is_held = ui.input(|input| {
            input.pointer.any_down() || !input.keys_down.is_empty() && !input.modifiers.command
        });
        if !is_held && !ui.egui_wants_keyboard_input()
            || ui.input(|input| input.pointer.any_released())
        {
            self.document.end_gesture();
        }
        self.effects.thumbnails = self.library.thumbnails.jobs().or(self.effects.thumbnails.take());
        if self.chrome.page == Page::Picture && !self.size.contains(&0) {
            self.request(context);
        }
    }

    fn status(&self) -> Status<'_> {
        Status {
            depth: self.navigation.pose().map_or(0.0, Pose::depth),
            picture: self.presentation.current(),
            refines: self.presentation.refines,
            was_moved: self.navigation.was_moved,
            export: self.files.export_fraction(),
        }
    }

    fn panel(&mut self, ui: &mut Ui, commands: &mut Commands) {
        self.chrome.style_panel(ui);
        let scene = &*self.on_show.moment.clone();
        if let Some(form) = &mut self.files.form {
            let cost = (self.presentation.cost, Tile::whole(self.size).pixels());
            if !egui::ScrollArea::vertical()
                .auto_shrink(false)
                .show(ui, |ui| form.show(ui, scene, cost, commands))
                .inner
            {
                self.files.close_form();
            }
            return;
        }
        let (shows_timeline, is_diving) = (self.timeline.is_open, self.navigation.is_diving());
        self.chrome.buttons(
            ui,
            &PanelState { shows_timeline, is_diving, recent_files: &self.files.storage.recent },
            commands,
        );
        let level = self.presentation.current().and_then(|caption| caption.progress.level);
        let subject = Subject {
            scene,
            version: self.on_show.number,
            level,
            shows_bounds: self.presentation.shows_bounds,
        };
        self.editors.panel(ui, &subject, commands);
    }

    /// The canvas: it takes the user's input, and draws the picture with what lies under and over it.
    fn picture(&mut self, ui: &mut Ui, has_keys: bool, commands: &mut Commands) {
        let area = ui.available_rect_before_wrap();
        let canvas =
            self.files.form.as_ref().map_or(area, |form| form.canvas_in(ui.painter(), area));
        let (response, painter) =
            (ui.allocate_rect(canvas, Sense::click_and_drag()), ui.painter_at(canvas));
        let (screen, pixels) =
            (Screen(response.rect), response.rect.size() * ui.pixels_per_point());
        (self.canvas, self.size) =
            (response.rect, [pixels.x, pixels.y].map(|side| side.round().max(0.0) as u32));
        if self.size.contains(&0) {
            return;
        }
        self.apply_all(ui.ctx(), commands);
        let scene = self.on_show.moment.clone();
        let has_drag = match (&mut self.files.form, self.navigation.pose()) {
            (Some(form), _) => !form.drag_frame(&response),
            (None, pose) => !pose
                .is_some_and(|pose| self.editors.drag_frames(&response, &scene, pose, commands)),
        };
        let surface = &|pose: &Pose, place| self.presentation.surface(pose, place);
        self.navigation.navigate(
            &Canvas { response: &response, has_drag, has_keys, surface },
            &scene,
            &self.cache,
            commands,
        );
        self.apply_all(ui.ctx(), commands);

        let (scene, pose) = (&self.on_show.moment, self.navigation.pose());
        pose.inspect(|pose| self.editors.draw_underlay(&painter, screen, scene, pose));
        painter.extend(
            self.presentation
                .meshes(screen, pose, ui.pixels_per_point())
                .into_iter()
                .map(egui::Shape::mesh),
        );
        let Some(pose) = pose else { return };
        if let Some(form) = &self.files.form {
            return form.draw_frame(&painter, response.rect);
        }
        let has_frames = self.editors.draw_frames(&painter, screen, scene, pose);
        if let Some(pointer) = response.hover_pos().filter(|_| !response.dragged() && !has_frames) {
            self.presentation.inspect(&painter, screen, pose, pointer, commands);
        }
    }

    /// Asks for a new picture if anything has changed.
    fn request(&mut self, context: &Context) {
        let course = self.navigation.course(context.input(|input| input.time));
        let (scene, navigation) = (&self.on_show.scene, &self.navigation);
        self.timeline.record(context, || navigation.viewpoint(scene));
        let is_transparent =
            self.editors.collage.underlay.is_some() && scene.spec().camera().is_none();
        let wanted = Wanted { scene: scene.clone(), size: self.size, is_transparent };
        let request = self.presentation.request(
            wanted,
            (&navigation.moved, || navigation.viewpoint(scene)),
            course,
        );
        self.effects.orders.extend(request.map(|request| Order::Render(request.into())));
    }

    /// Takes in what the tasks that render have to tell.
    pub fn take_report(&mut self, context: &Context, report: Report) {
        let messages = &mut self.chrome.messages;
        match report {
            Report::Picture(picture) => {
                self.presentation.take(picture.caption, picture.depths);
                self.presentation.current().inspect(|caption| {
                    self.navigation.take_picture(&caption.pose, caption.log_clearance)
                });
                messages.take_picture();
            }
            Report::Thumbnail(id, drawn) => self.library.thumbnails.insert(context, id, drawn),
            Report::Aimed(point) => self.navigation.dive_to(point),
            Report::Found(found) => match self.navigation.take_found(found) {
                Ok(notice) => notice.iter().for_each(|notice| messages.tell(notice)),
                Err(error) => messages.tell(error.message()),
            },
            Report::Inspected(inspection) => self.presentation.inspection = Some(inspection),
            Report::FilmSaved(Ok(path)) => {
                messages.tell(&format!("saved {}", path.display()));
                self.files.storage.remember(&path);
                // If that is the open file, it need not be read again.
                self.document.changed_on_disk();
            }
            Report::FilmSaved(Err(error)) => messages.fail(&error),
            Report::Failed(error) => messages.fail_to_render(&error),
        }
    }

    /// Forgets all that goes with a lost device.
    pub fn lose_device(&mut self) {
        self.library.thumbnails.clear();
        self.presentation.lose_device();
        self.editors.collage.lose_device();
        self.effects.orders.push(Order::Refine(self.presentation.refines));
    }

    /// Keeps a copy of unsaved work, unless the user has chosen to drop it.
    pub fn keep_unsaved(&mut self, at_once: bool) {
        if !self.files.is_quitting
            && let Err(error) = self.files.storage.keep(&self.document, at_once)
        {
            self.chrome
                .messages
                .tell(&format!("unsaved work will not survive a crash: {}", error.brief()));
        }
    }

    /// What to do about the file, if it has changed on disk.
    pub fn watch_file(&mut self) -> Option<Command> {
        let reopened = self.document.changed_on_disk().then(|| self.document.reopened())?;
        Some(reopened.map_or_else(Command::Fail, |document| {
            Command::Leave(Departure::Reload(document.into()))
        }))
    }
}
