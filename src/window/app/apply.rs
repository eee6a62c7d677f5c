//! The one place where commands are carried out.

use std::path::{Path, PathBuf};

use egui::Context;

use super::App;
use crate::document::Scene;
use crate::document::editing::{Collage, Edit};
use crate::error::{Error, Result};
use crate::import::Library;
use crate::system::real;
use crate::window::command::{Command, Commands, Departure, FileUse, Page, Tab};
use crate::window::editors::read_picture;
use crate::window::open_scene::OpenScene;
use crate::window::pose::Views;
use crate::window::rendering::Order;

/// The share of the canvas that a picture which is laid under the attractor takes.
const UNDERLAY_SHARE: f64 = 0.9;

impl App {
    /// Carries out `commands` in order, and shows what went wrong.
    pub fn apply_all(&mut self, context: &Context, commands: &mut Commands) {
        self.refresh();
        for command in std::mem::take(commands) {
            if !matches!(command, Command::Order(_)) {
                context.request_repaint();
            }
            if !matches!(
                command,
                Command::Order(_) | Command::Notice(_) | Command::TogglePanel | Command::ToggleHelp
            ) {
                self.chrome.messages.move_on();
            }
            if let Err(error) = self.apply(context, command) {
                self.chrome.messages.fail(&error);
            }
            self.refresh();
        }
        // A view that the user moves is no longer the animation's.
        if self.timeline.is_playing()
            && self.navigation.moved != Views::default()
            && self.document.scene().animates_view()
        {
            self.timeline.pause(None);
        }
    }

    fn apply(&mut self, context: &Context, command: Command) -> Result<()> {
        match command {
            Command::Edit(edit) => self.edit(&edit)?,
            Command::Adopt { mutant, is_new } => self.adopt(*mutant, is_new),
            Command::Undo => self.step(false),
            Command::Redo => self.step(true),
            Command::Leave(departure) => self.leave(departure),
            Command::LeaveNow(departure) => self.leave_now(departure),
            Command::NewFlame => {
                self.library.mutants.show_new_flames();
                self.show(Page::Mutants);
            }
            Command::NewIfs => {
                self.leave(Departure::Open(OpenScene::untitled(Scene::new_ifs()?).into()));
                self.show_tab(Tab::Maps);
            }

            Command::GoHome => self.go_home(),
            Command::ToggleAutopilot if self.navigation.is_diving() => {
                self.navigation.stop_diving()
            }
            Command::ToggleAutopilot => {
                let order = self.navigation.start_diving(
                    &self.on_show.scene,
                    self.size.map(|side| side.max(1)),
                    &self.cache,
                )?;
                self.effects.orders.extend(order);
            }
            Command::GoToMinibrot => {
                let order = self.navigation.seek_minibrot(
                    &self.on_show.scene,
                    self.size.map(|side| side.max(1)),
                    &self.cache,
                )?;
                self.effects.orders.extend(order);
            }
            Command::Order(order) => self.effects.orders.push(order),
            Command::ToggleRefining => {
                self.presentation.refines ^= true;
                self.effects.orders.push(Order::Refine(self.presentation.refines));
            }
            Command::ToggleBounds => self.presentation.shows_bounds ^= true,

            Command::Show(page) => self.show(page),
            Command::ShowTab(tab) => self.show_tab(tab),
            Command::TogglePanel => {
                self.chrome
                    .show_panel(!self.chrome.shows_panel() || self.chrome.page != Page::Picture);
                self.chrome.page = Page::Picture;
                self.files.close_form();
            }
            Command::ToggleHelp => self.chrome.shows_keys ^= true,
            Command::Dismiss => {
                (self.chrome.shows_keys, self.chrome.messages.error) = (false, None);
                self.navigation.stop_diving();
            }

            Command::ToggleTimeline => self.timeline.is_open ^= true,
            Command::Play if self.timeline.is_playing() => self.timeline.pause(None),
            Command::Play => {
                self.follow_keyframes();
                self.timeline.play(self.document.scene());
            }
            Command::Scrub(time) => {
                self.follow_keyframes();
                self.timeline.pause(Some(time));
            }
            Command::SetKey => {
                self.navigation.pin();
                let capture = self
                    .timeline
                    .capture(&self.on_show.moment, self.navigation.viewpoint(&self.on_show.moment));
                self.edit(&Edit::Keyframes(capture))?;
            }
            Command::ToggleRecording => {
                self.navigation.pin();
                self.timeline.stop();
                let recorded = self.timeline.toggle_recording(
                    context.input(|input| input.time),
                    self.navigation.viewpoint(self.document.scene()),
                );
                recorded.map_or(Ok(()), |keys| self.edit(&Edit::Keyframes(keys)))?;
            }

            Command::AskForFile(purpose) => self.files.ask(purpose, &self.document),
            Command::UseFile(purpose, path) => self.use_file(context, purpose, path)?,
            Command::OpenExport { is_animation } => self.open_export(is_animation),
            Command::StopExport => self.files.stop_export(),
            Command::Save => match self.document.own_file() {
                Some(path) => self.save(&path)?,
                None => self.files.ask(FileUse::Save, &self.document),
            },
            Command::OpenText(text) => self.open_text(&text)?,
            Command::Paste => self.effects.pastes = true,
            Command::CopyCommandLine => {
                context.copy_text(self.document.command(&self.shown_scene()?)?);
                self.chrome.messages.tell("copied the command for this view");
            }
            Command::CopyLink => self.effects.copies_link = true,

            Command::RestartDevice => self.effects.restarts_device = true,
            Command::Notice(notice) => self.chrome.messages.tell(&notice),
            Command::Fail(error) => return Err(error),
        }
        Ok(())
    }

    fn show(&mut self, page: Page) {
        self.chrome.page = page;
        self.library.turn_page();
        self.files.close_form();
    }

    fn show_tab(&mut self, tab: Tab) {
        self.editors.show_tab(tab);
        self.show(Page::Picture);
    }

    fn edit(&mut self, edit: &Edit) -> Result<()> {
        // An edit starts from the values that are on show, and then the scene itself is.
        let leaves_preview = self.on_show.is_preview() && !matches!(edit, Edit::Keyframes(_));
        let (scene, version) = (self.document.scene().clone(), self.document.version());
        match leaves_preview {
            true => self.document.edit(&scene.with_values_of(&self.on_show.moment)?, edit)?,
            false => self.document.edit(&scene, edit)?,
        }
        // The view must not follow the attractor while a handle is under the pointer.
        if self.document.version() != version
            && (leaves_preview || matches!(edit, Edit::Map(..) | Edit::Maps(_) | Edit::Collage(_)))
        {
            self.navigation.pin();
            self.timeline.stop();
        }
        Ok(())
    }

    fn step(&mut self, forward: bool) {
        let mut views = self.navigation.moved.clone();
        self.document.step(forward, &mut views);
        if views != self.navigation.moved {
            self.jump(views);
        }
    }

    fn jump(&mut self, views: Views) {
        self.navigation.jump(views);
        self.on_show.followed = None;
    }

    fn go_home(&mut self) {
        let before = self.navigation.moved.clone();
        if self.document.scene().animates_view() {
            self.timeline.stop();
        }
        self.navigation.go_home(
            self.document.scene(),
            self.document.home(),
            self.size.map(|side| side.max(1)),
            &self.cache,
        );
        self.on_show.followed = None;
        if self.navigation.moved != before {
            self.document.record_jump(before);
        }
    }

    /// Where keyframes move the view, the user's own moves give way to them.
    fn follow_keyframes(&mut self) {
        let scene = self.document.scene();
        if scene.animates_view()
            && scene.keyframe_times().iter().any(|&time| time > 0.0)
            && self.navigation.moved != Views::default()
        {
            self.jump(Views::default());
        }
    }

    fn adopt(&mut self, mutant: Scene, is_new: bool) {
        // A flame from nothing is no edit of the open file, which Save would write it over.
        if is_new && self.document.own_file().is_some() {
            return self.leave(Departure::Open(OpenScene::untitled(mutant).into()));
        }
        self.document.replace(mutant, self.navigation.moved.clone());
        self.change_scene();
    }

    /// Makes the parts forget the last scene.
    fn change_scene(&mut self) {
        self.navigation.reset();
        self.editors.change_scene();
        self.timeline.change_scene();
        self.presentation.change_scene();
        self.files.close_form();
        self.chrome.messages.error = None;
    }

    fn leave(&mut self, departure: Departure) {
        if self.document.unsaved() {
            self.files.pending = Some(departure)
        } else {
            self.leave_now(departure)
        }
    }

    fn leave_now(&mut self, departure: Departure) {
        // Work that was restored after a crash keeps its copy.
        if !matches!(&departure, Departure::Open(document) if document.unsaved()) {
            self.files.storage.discard();
        }
        match departure {
            Departure::Quit => self.files.is_quitting = true,
            Departure::Reload(document) => {
                self.document = *document;
                self.chrome.messages.tell("reloaded");
            }
            Departure::Open(document) => {
                self.chrome.messages.tell(&document.scene().notes().join("; "));
                let viewpoint = self.navigation.viewpoint(self.document.scene());
                self.effects.left =
                    Some((std::mem::replace(&mut self.document, *document), viewpoint));
                self.change_scene();
            }
        }
    }

    fn use_file(&mut self, context: &Context, purpose: FileUse, path: PathBuf) -> Result<()> {
        let has_palettes = ["map", "ugr", "gradient"]
            .iter()
            .any(|known| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(known)));
        match purpose {
            FileUse::Open if !has_palettes => self.open(&path)?,
            FileUse::Open | FileUse::Palettes => {
                let mut commands = Commands::new();
                self.editors.palettes.open(&path, &mut commands)?;
                self.show_tab(Tab::Palette);
                self.apply_all(context, &mut commands);
            }
            FileUse::Underlay => self.lay_under(&path)?,
            FileUse::Save => self.save(&path)?,
            FileUse::Film => {
                self.chrome.messages.tell("the film is saved as soon as the picture is finished");
                self.effects.orders.push(Order::SaveFilm(path));
            }
            FileUse::Picture | FileUse::Animation => {
                let Some(form) = &self.files.form else { return Ok(()) };
                let (scene, is_animation) = (self.exported_scene(form, &path)?, form.is_animation);
                self.effects.export = Some(self.files.start_export(scene, path, is_animation)?);
            }
        }
        Ok(())
    }

    /// Opens a scene, or lays a picture that holds none underneath.
    fn open(&mut self, path: &Path) -> Result<()> {
        let document = match OpenScene::open(path) {
            Err(_) if image::ImageFormat::from_path(path).is_ok() => return self.lay_under(path),
            document => document?,
        };
        self.files.storage.remember(path);
        let has_several =
            document.entry.as_ref().is_some_and(|entry| entry.library.entries().len() > 1);
        self.show(if has_several { Page::Scenes } else { Page::Picture });
        self.leave(Departure::Open(document.into()));
        Ok(())
    }

    fn open_text(&mut self, text: &str) -> Result<()> {
        let library = Library::from_bytes("the pasted text", text.as_bytes())?;
        let mut scene = library.entries()[0].drawable_scene()?;
        if let count @ 2.. = library.entries().len() {
            scene.notes.push(format!(
                "this is the first of {count} entries; open them as a file to see the others"
            ));
        }
        self.show(Page::Picture);
        self.leave(Departure::Open(OpenScene::untitled(scene).into()));
        Ok(())
    }

    fn lay_under(&mut self, path: &Path) -> Result<()> {
        let file = read_picture(path)?;
        let pose = self.navigation.pose().filter(|pose| !pose.is_camera());
        let pose = pose.ok_or_else(|| {
            Error::input("it holds no scene, and a picture can lie only under a view of the plane")
                .within(path.display())
        })?;
        let height = UNDERLAY_SHARE * pose.span() * f64::from(self.canvas.aspect_ratio().min(1.0));
        self.edit(&Edit::Collage(Some(Collage {
            file,
            center: real::rounded(&pose.center).truncate(),
            height,
        })))?;
        self.show_tab(Tab::Maps);
        Ok(())
    }

    fn save(&mut self, path: &Path) -> Result<()> {
        let pending = self.files.pending.take();
        let notes = self.document.save(path, &self.navigation.viewpoint(self.document.scene()))?;
        self.chrome.messages.tell(
            &notes
                .iter()
                .fold(format!("saved {}", path.display()), |all, note| format!("{all}; {note}")),
        );
        self.files.storage.remember(path);
        pending.into_iter().for_each(|departure| self.leave(departure));
        Ok(())
    }

    fn open_export(&mut self, is_animation: bool) {
        self.show(Page::Picture);
        self.chrome.show_panel(true);
        self.navigation.stop_diving();
        if is_animation {
            self.follow_keyframes();
        }
        if is_animation || self.timeline.is_playing() {
            self.timeline.pause(None);
        }
        self.files.open_form(is_animation, &self.document);
    }
}
