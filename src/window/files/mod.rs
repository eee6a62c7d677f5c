//! Files: asking for them, exporting to them, and what is asked before unsaved work is left.

mod chooser;
mod crop;
mod export;
mod export_form;
#[cfg(not(target_family = "wasm"))]
mod native;
mod questions;
mod storage;

use std::path::{Path, PathBuf};

use egui::Context;

use super::command::{Command, Commands, Departure, FileUse};
use super::open_scene::OpenScene;
use crate::task::IN_BROWSER;
use chooser::Chooser;
pub(super) use export::Export;
pub(super) use export_form::ExportForm;

#[derive(Default)]
pub(super) struct Files {
    pub storage: storage::Storage,
    chooser: Option<Chooser>,
    /// Whether to try the system's file dialogs, and the one that is open.
    tries_system_dialogs: bool,
    #[cfg(not(target_family = "wasm"))]
    system_dialog: Option<native::Dialog>,
    /// What a page is to ask its browser for a file for.
    pub upload: Option<FileUse>,
    /// What waits for an answer about unsaved edits.
    pub pending: Option<Departure>,
    pub form: Option<ExportForm>,
    /// The last one of a picture and of an animation, whose settings the next starts from.
    earlier_forms: [Option<ExportForm>; 2],
    export: Option<export::Handle>,
    /// Whether the window closes when the export is over.
    pub is_quitting: bool,
}

impl FileUse {
    fn title(self) -> &'static str {
        match self {
            Self::Open => "Open a scene or a film",
            Self::Underlay => "Lay a picture under the attractor",
            Self::Palettes => "Open palettes",
            Self::Save => "Save the scene",
            Self::Film => "Save the film",
            Self::Picture => "Export a picture",
            Self::Animation => "Export the animation",
        }
    }

    /// Those that it writes, the usual one first. None for a file that is read.
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Open | Self::Underlay | Self::Palettes => &[],
            Self::Save => &["toml", "ifs", "l", "flame", "flam3"],
            Self::Film => &["film"],
            Self::Picture if IN_BROWSER => &["png", "tif", "npy", "tiff"],
            Self::Picture => &[
                "png", "jpg", "tif", "exr", "npy", "film", "svg", "stl", "obj", "ply", "jpeg",
                "tiff",
            ],
            Self::Animation if IN_BROWSER => &["gif"],
            Self::Animation => &["gif", "mp4", "webm", "png"],
        }
    }

    fn writes(self) -> bool {
        !self.extensions().is_empty()
    }

    /// `path`, with the usual extension after it unless it ends in one that is written.
    fn completed(self, path: &Path) -> PathBuf {
        let is_known = |known: &&str| {
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known))
        };
        match self.extensions() {
            all @ [usual, ..] if !all.iter().any(is_known) => path.with_added_extension(usual),
            _ => path.into(),
        }
    }
}

impl Files {
    /// Takes up the user's recent files and the system's dialogs, which tests do without.
    pub fn use_system(&mut self) {
        (self.storage, self.tries_system_dialogs) = (storage::Storage::open(), true);
    }

    pub fn ask(&mut self, purpose: FileUse, document: &OpenScene) {
        let suggestion = match (&self.form, purpose) {
            (Some(form), FileUse::Picture | FileUse::Animation) => form.path(),
            _ => document.suggestion(purpose.extensions().first().unwrap_or(&"toml")),
        };
        if IN_BROWSER && !purpose.writes() {
            self.upload = Some(purpose);
        } else if self.tries_system_dialogs {
            #[cfg(not(target_family = "wasm"))]
            self.system_dialog.replace(native::Dialog::open(purpose, suggestion));
        } else {
            self.chooser = Some(Chooser::new(purpose, &suggestion));
        }
    }

    fn has_dialog(&self) -> bool {
        #[cfg(not(target_family = "wasm"))]
        if self.system_dialog.is_some() {
            return true;
        }
        self.chooser.is_some()
    }

    /// Whether a dialog or a question has the keyboard.
    pub fn is_asking(&self) -> bool {
        self.has_dialog()
            || self.pending.is_some()
            || self.is_quitting
            || self.storage.found.is_some()
    }

    /// Shows the dialog or the question that is open, and tells of an export that has ended.
    pub fn show(&mut self, context: &Context, commands: &mut Commands) {
        #[cfg(not(target_family = "wasm"))]
        self.await_system_dialog(context, commands);
        if let Some(chooser) = &mut self.chooser {
            let Some(answer) = chooser.show(context) else { return };
            match answer {
                Some(path) => commands.push(Command::UseFile(chooser.purpose, path)),
                // Without a file to save to, there is no leaving.
                None => self.pending = None,
            }
            self.chooser = None;
            context.request_repaint();
        } else if !self.has_dialog() {
            self.ask_questions(context, commands);
        }
        self.watch_export(context, commands);
    }

    /// Opens the form with the settings of the last, unless that was for another scene.
    pub fn open_form(&mut self, is_animation: bool, document: &OpenScene) {
        self.close_form();
        let earlier = self.earlier_forms[usize::from(is_animation)].take();
        self.form = Some(ExportForm::new(is_animation, document, earlier));
    }

    pub fn close_form(&mut self) {
        if let Some(form) = self.form.take() {
            let slot = usize::from(form.is_animation);
            self.earlier_forms[slot] = Some(form);
        }
    }
}
