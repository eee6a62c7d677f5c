//! Asking for a file. Where the system has no dialog, and for exports, one is drawn in the window.

use std::path::{Path, PathBuf};

use egui::{Context, Key, Modal};

use super::app::App;
use crate::error::printable;
use crate::task::IN_BROWSER;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DialogKind {
    Open,
    Underlay,
    Palettes,
    Save,
    Export,
    Animation,
}

impl DialogKind {
    pub fn title(self) -> &'static str {
        match self {
            Self::Open => "Open a scene",
            Self::Underlay => "Lay a picture under the attractor",
            Self::Palettes => "Open palettes",
            Self::Save => "Save the scene",
            Self::Export if IN_BROWSER => "Download a .png, or the field as .npy",
            Self::Export => "Export a picture",
            Self::Animation => "Export a .gif, .mp4, .webm or %04d.png",
        }
    }

    pub fn writes(self) -> bool {
        matches!(self, Self::Save | Self::Export | Self::Animation)
    }
}

pub(super) struct Dialog {
    kind: DialogKind,
    folder: PathBuf,
    name: String,
    /// The folder's entries, and whether each is a file.
    entries: Vec<(bool, String)>,
    /// The file that the user has been told exists.
    warned: Option<PathBuf>,
    focused: bool,
}

impl Dialog {
    pub fn new(kind: DialogKind, suggestion: &Path) -> Self {
        let name = suggestion
            .file_name()
            .filter(|_| kind.writes())
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let mut dialog = Self {
            kind,
            folder: PathBuf::new(),
            name,
            entries: Vec::new(),
            warned: None,
            focused: false,
        };
        if !IN_BROWSER {
            dialog.enter(&Path::new(".").join(suggestion.parent().unwrap_or(Path::new(""))));
        }
        dialog
    }

    fn enter(&mut self, folder: &Path) {
        self.folder = folder.canonicalize().unwrap_or(folder.into());
        let entries = std::fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let entries = entries.map(|entry| {
            (!entry.path().is_dir(), entry.file_name().to_string_lossy().into_owned())
        });
        self.entries = entries
            .filter(|(_, name)| !name.starts_with('.'))
            .chain([(false, "..".into())])
            .collect();
        self.entries.sort();
        self.focused = false;
    }

    /// The folder's entries; returns the one that was opened.
    fn list(&mut self, ui: &mut egui::Ui) -> Option<String> {
        ui.label(printable(&self.folder.to_string_lossy()));
        let mut chosen = None;
        egui::ScrollArea::vertical().max_height(260.0).auto_shrink(false).show_rows(
            ui,
            ui.spacing().interact_size.y,
            self.entries.len(),
            |ui, rows| {
                for (is_file, name) in &self.entries[rows] {
                    let row = ui.selectable_label(
                        *name == self.name,
                        printable(name) + if *is_file { "" } else { "/" },
                    );
                    if row.double_clicked() || row.clicked() && !is_file {
                        chosen = Some(name.clone());
                    } else if row.clicked() {
                        self.name.clone_from(name);
                    }
                }
            },
        );
        chosen
    }

    /// The chosen file, once there is one.
    /// Enter is not for this dialog if the keyboard is `elsewhere`.
    fn show(&mut self, ui: &mut egui::Ui, elsewhere: bool) -> Option<PathBuf> {
        // A download has a name and no folder.
        let chosen = if IN_BROWSER { None } else { self.list(ui) };
        let mut field =
            egui::TextEdit::singleline(&mut self.name).desired_width(f32::INFINITY).show(ui);
        if !std::mem::replace(&mut self.focused, true) {
            let ends = [0, self.name.chars().count()].map(egui::text::CCursor::new);
            field
                .state
                .cursor
                .set_char_range(Some(egui::text::CCursorRange::two(ends[0], ends[1])));
            field.state.store(ui.ctx(), field.response.id);
            field.response.request_focus();
        }
        let warned = self.warned == Some(self.folder.join(&self.name));
        if warned {
            ui.colored_label(egui::Color32::ORANGE, "That file exists. Replace it?");
        }
        let confirmed = ui.button(if warned { "Replace" } else { "OK" }).clicked()
            || !elsewhere && ui.input(|input| input.key_pressed(Key::Enter));
        let path = self.folder.join(chosen.or_else(|| confirmed.then(|| self.name.clone()))?);
        if path.is_dir() {
            self.enter(&path);
            return None;
        }
        let replaces = self.kind.writes() && path.exists();
        (!replaces || self.warned.replace(path.clone()).as_ref() == Some(&path)).then_some(path)
    }
}

impl App {
    fn suggestion(&self, kind: DialogKind) -> PathBuf {
        self.document.suggestion(match kind {
            DialogKind::Export => "png",
            DialogKind::Animation => "gif",
            _ => "toml",
        })
    }

    pub fn ask_for_file(&mut self, kind: DialogKind) {
        #[cfg(target_family = "wasm")]
        if !kind.writes() {
            return super::page::choose_file(kind);
        }
        // The system's dialogs have no place for a size.
        #[cfg(not(target_family = "wasm"))]
        if self.tries_native && !matches!(kind, DialogKind::Export | DialogKind::Animation) {
            self.native = Some((kind, super::native::ask(kind, &self.suggestion(kind))));
            return;
        }
        self.dialog = Some(Dialog::new(kind, &self.suggestion(kind)));
    }

    pub fn has_dialog(&self) -> bool {
        #[cfg(not(target_family = "wasm"))]
        if self.native.is_some() {
            return true;
        }
        self.dialog.is_some()
    }

    pub fn file_dialog(&mut self, context: &Context) {
        #[cfg(not(target_family = "wasm"))]
        self.native_dialog(context);
        let Some(mut dialog) = self.dialog.take() else { return };
        let answer = Modal::new(egui::Id::unique("file")).show(context, |ui| {
            ui.set_width(460.0);
            ui.heading(dialog.kind.title());
            let mut elsewhere = false;
            if let DialogKind::Export | DialogKind::Animation = dialog.kind {
                let sides =
                    self.export_sizes[usize::from(dialog.kind == DialogKind::Animation)].iter_mut();
                ui.horizontal(|ui| {
                    for (side, label) in sides.zip(["width ", "height "]) {
                        let field =
                            ui.add(egui::DragValue::new(side).range(1..=65_535).prefix(label));
                        elsewhere |= field.has_focus() || field.lost_focus();
                    }
                });
            }
            dialog.show(ui, elsewhere)
        });
        let cancelled = answer.should_close();
        match answer.inner {
            Some(path) => self.take_file(dialog.kind, path),
            None => self.dialog = (!cancelled).then_some(dialog),
        }
    }

    pub fn take_file(&mut self, kind: DialogKind, path: PathBuf) {
        let done = match kind {
            DialogKind::Open => return self.open(&path),
            DialogKind::Underlay => return self.lay_under(&path),
            DialogKind::Save => return self.save(Some(path)),
            DialogKind::Palettes => self.open_palettes(&path),
            DialogKind::Export | DialogKind::Animation => {
                self.start_export(path, kind == DialogKind::Animation)
            }
        };
        self.attempt(done);
    }
}
