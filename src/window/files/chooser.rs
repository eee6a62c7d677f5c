//! The window's own dialog for a file, where the system has none.

use std::path::{Path, PathBuf};

use egui::{Context, Key, Modal, Ui};

use crate::error::printable;
use crate::task::IN_BROWSER;
use crate::window::command::FileUse;
use crate::window::widgets::{dialog_width, select_all};

/// The name of a file, with the question whether to replace one that exists.
pub(super) struct NameBox {
    pub folder: PathBuf,
    pub name: String,
    /// The file that the user has been told exists.
    warned: Option<PathBuf>,
    is_fresh: bool,
}

impl NameBox {
    pub fn new(suggestion: &Path) -> Self {
        let name = suggestion.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self {
            folder: suggestion.parent().unwrap_or(Path::new("")).into(),
            name,
            warned: None,
            is_fresh: true,
        }
    }

    pub fn path(&self, purpose: FileUse) -> PathBuf {
        purpose.completed(&self.folder.join(self.name.trim()))
    }

    /// Returns whether Enter was pressed in it.
    pub fn show(&mut self, ui: &mut Ui) -> bool {
        let mut field =
            egui::TextEdit::singleline(&mut self.name).desired_width(f32::INFINITY).show(ui);
        if std::mem::take(&mut self.is_fresh) && !ui.input(|input| input.has_touch_screen()) {
            select_all(ui, &mut field, &self.name);
        }
        let is_entered =
            field.response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        self.is_fresh = is_entered;
        is_entered
    }

    /// Shows the warning if it is due; returns the label for the button that confirms.
    pub fn warn<'a>(&self, ui: &mut Ui, purpose: FileUse, label: &'a str) -> &'a str {
        if self.warned != Some(self.path(purpose)) {
            return label;
        }
        ui.colored_label(egui::Color32::ORANGE, "That file exists. Replace it?");
        "Replace"
    }

    /// The file, unless the user must first be told that it exists.
    pub fn confirm(&mut self, purpose: FileUse) -> Option<PathBuf> {
        let path = Some(self.path(purpose)).filter(|_| !self.name.trim().is_empty())?;
        let replaces = purpose.writes() && !IN_BROWSER && path.exists();
        (!replaces || self.warned.replace(path.clone()).as_ref() == Some(&path)).then_some(path)
    }
}

pub(super) struct Chooser {
    pub purpose: FileUse,
    pub file: NameBox,
    /// The folder's entries, and whether each is a file.
    entries: Vec<(bool, String)>,
}

impl Chooser {
    pub fn new(purpose: FileUse, suggestion: &Path) -> Self {
        let mut chooser = Self { purpose, file: NameBox::new(suggestion), entries: Vec::new() };
        if !purpose.writes() {
            chooser.file.name.clear();
        }
        // A download has a name and no folder.
        if !IN_BROWSER {
            chooser.enter(&Path::new(".").join(&chooser.file.folder));
        }
        chooser
    }

    fn enter(&mut self, folder: &Path) {
        (self.file.folder, self.file.is_fresh) =
            (folder.canonicalize().unwrap_or(folder.into()), true);
        let entries = std::fs::read_dir(&self.file.folder).into_iter().flatten().flatten();
        let entries = entries.map(|entry| {
            (!entry.path().is_dir(), entry.file_name().to_string_lossy().into_owned())
        });
        self.entries = entries
            .filter(|(_, name)| !name.starts_with('.'))
            .chain([(false, "..".into())])
            .collect();
        self.entries.sort();
    }

    /// The folder's entries; returns whether a file was opened.
    fn list(&mut self, ui: &mut Ui) -> bool {
        ui.label(printable(&self.file.folder.to_string_lossy()));
        let (mut folder, mut is_opened, height) =
            (None, false, (ui.ctx().content_rect().height() - 200.0).clamp(40.0, 260.0));
        let area = egui::ScrollArea::vertical().max_height(height).auto_shrink(false);
        area.show_rows(ui, ui.spacing().interact_size.y, self.entries.len(), |ui, rows| {
            for (is_file, name) in &self.entries[rows] {
                let row = ui.selectable_label(
                    *name == self.file.name,
                    printable(name) + if *is_file { "" } else { "/" },
                );
                if row.clicked() && *is_file {
                    (self.file.name, is_opened) = (name.clone(), row.double_clicked());
                } else if row.clicked() {
                    folder = Some(self.file.folder.join(name));
                }
            }
        });
        folder.into_iter().for_each(|folder| self.enter(&folder));
        is_opened
    }

    /// Once it is over, the chosen file, or `Some(None)` if it was cancelled.
    pub fn show(&mut self, context: &Context) -> Option<Option<PathBuf>> {
        let modal = Modal::new(egui::Id::unique("file")).show(context, |ui| {
            ui.set_width(dialog_width(context));
            ui.heading(self.purpose.title());
            let is_opened = !IN_BROWSER && self.list(ui);
            let is_entered = self.file.show(ui) || ui.input(|input| input.key_pressed(Key::Enter));
            let label = self.file.warn(ui, self.purpose, "OK");
            ui.horizontal(|ui| {
                (
                    ui.button(label).clicked() || is_entered || is_opened,
                    ui.button("Cancel").clicked(),
                )
            })
            .inner
        });
        let ((is_confirmed, is_cancelled), typed) =
            (modal.inner, self.file.folder.join(&self.file.name));
        if is_cancelled || modal.should_close() {
            return Some(None);
        } else if is_confirmed && typed.is_dir() {
            self.file.name.clear();
            self.enter(&typed);
        }
        is_confirmed.then(|| self.file.confirm(self.purpose))?.map(Some)
    }
}
