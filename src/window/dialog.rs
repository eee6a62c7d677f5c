//! The keys, the questions and the file dialog. The dialog is drawn in the window, so it needs no desktop service.

use std::path::{Path, PathBuf};

use egui::{Context, Key, Modal, Modifiers};

use super::app::{App, PendingAction};
use crate::error::printable;
use crate::spec::Field;

const KEYS: &[(&str, &str)] = &[
    ("drag, arrows", "pan; in space, orbit"),
    ("wheel, pinch, + −", "zoom"),
    ("right drag, Q E", "turn; in space, look around"),
    ("W A S D, R F", "in space, fly; the speed follows the distance to the surface"),
    ("shift drag", "in space, pan"),
    ("Space", "autopilot"),
    ("H, Home", "go home"),
    ("1 to 6", "measure, distance, escape, potential, disks, solid"),
    ("L", "landscape"),
    ("B", "the bounds of the distance search at the pointer"),
    ("M", "edit maps: drag a number to move, a dot to turn and scale, a square to shear"),
    ("P", "play"),
    ("T", "the panel"),
    ("Ctrl Z, Ctrl Y", "undo, redo"),
    ("Ctrl O, Ctrl S, Ctrl E", "open, save, export a picture"),
    ("Ctrl C", "copy the command for this view"),
    ("F5", "restart the GPU device"),
    ("Ctrl Q", "quit"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DialogKind {
    Open,
    Underlay,
    Save,
    Export,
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
        let writing = matches!(kind, DialogKind::Save | DialogKind::Export);
        let name = suggestion
            .file_name()
            .filter(|_| writing)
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
        dialog.enter(&Path::new(".").join(suggestion.parent().unwrap_or(Path::new(""))));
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
    }

    /// The chosen file, once there is one.
    fn show(&mut self, ui: &mut egui::Ui) -> Option<PathBuf> {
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
        let mut field =
            egui::TextEdit::singleline(&mut self.name).desired_width(f32::INFINITY).show(ui);
        if !std::mem::replace(&mut self.focused, true) {
            let ends = [0, self.name.chars().count()].map(egui::text::CCursor::new);
            field
                .state
                .cursor
                .set_char_range(Some(egui::text::CCursorRange::two(ends[0], ends[1])));
            field.state.store(ui.ctx(), field.response.id);
        }
        field.response.request_focus();
        let warned = self.warned == Some(self.folder.join(&self.name));
        if warned {
            ui.colored_label(egui::Color32::ORANGE, "That file exists. Replace it?");
        }
        let confirmed = ui.button(if warned { "Replace" } else { "OK" }).clicked()
            || ui.input(|input| input.key_pressed(Key::Enter));
        let path = self.folder.join(chosen.or_else(|| confirmed.then(|| self.name.clone()))?);
        if path.is_dir() {
            self.enter(&path);
            return None;
        }
        let replaces = matches!(self.kind, DialogKind::Save | DialogKind::Export) && path.exists();
        (!replaces || self.warned.replace(path.clone()).as_ref() == Some(&path)).then_some(path)
    }
}

impl App {
    pub fn shortcuts(&mut self, context: &Context) {
        for path in context.input(|input| {
            input.raw.dropped_files.iter().map(|file| file.path().to_path_buf()).collect::<Vec<_>>()
        }) {
            self.open(&path);
        }
        if context.egui_wants_keyboard_input() || self.dialog.is_some() || self.pending.is_some() {
            return;
        }
        for event in context.input(|input| input.events.clone()) {
            let (key, modifiers) = match event {
                egui::Event::Copy => (Key::C, Modifiers::COMMAND),
                egui::Event::Key { key, pressed: true, repeat: false, modifiers, .. } => {
                    (key, modifiers)
                }
                _ => continue,
            };
            let source = self.document.source.clone();
            let number = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6]
                .iter()
                .position(|&other| other == key);
            match (modifiers.command, key) {
                (true, Key::Z) if !modifiers.shift => self.document.undo(),
                (true, Key::Z | Key::Y) => self.document.redo(),
                (true, Key::S) => self.save(self.document.own_file().filter(|_| !modifiers.shift)),
                (true, Key::O) => self.dialog = Some(Dialog::new(DialogKind::Open, &source)),
                (true, Key::E) => {
                    self.dialog =
                        Some(Dialog::new(DialogKind::Export, &source.with_extension("png")))
                }
                (true, Key::C) => self.copy_command(context),
                (true, Key::Q) => self.close(),
                (false, Key::H | Key::Home) => self.go_home(),
                (false, Key::Space) => self.toggle_autopilot(),
                (false, Key::M) => self.edit_maps(self.editor.is_none()),
                (false, Key::P) => self.play(context),
                (false, Key::L) => self.set(&[(
                    "render.landscape",
                    &(!self.document.scene().is_landscape()).to_string(),
                )]),
                (false, Key::T) => self.panel ^= true,
                (false, Key::B) => self.bounds ^= true,
                (false, Key::Questionmark | Key::Slash | Key::F1) => self.help ^= true,
                (false, Key::Escape) => {
                    (self.help, self.error, self.motion.autopilot) = (false, None, None)
                }
                (false, Key::F5) => self.effects.restart_device = true,
                (false, _) => number
                    .into_iter()
                    .for_each(|number| self.set(&[("render.field", Field::ALL[number].0)])),
                _ => {}
            }
        }
    }

    pub fn questions(&mut self, context: &Context) {
        let keys = egui::Window::new("Keys")
            .open(&mut self.help)
            .collapsible(false)
            .resizable(false)
            .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]);
        keys.show(context, |ui| {
            egui::Grid::new("keys").striped(true).show(ui, |ui| {
                for (keys, meaning) in KEYS {
                    ui.strong(*keys);
                    ui.label(*meaning);
                    ui.end_row();
                }
            });
        });
        if let Some(mut dialog) = self.dialog.take() {
            let answer = Modal::new(egui::Id::unique("file")).show(context, |ui| {
                ui.set_width(460.0);
                ui.heading(
                    [
                        "Open a scene",
                        "Lay a picture under the attractor",
                        "Save the scene",
                        "Export a picture",
                    ][dialog.kind as usize],
                );
                if dialog.kind == DialogKind::Export {
                    let sides = self.export_size.iter_mut().zip(["width ", "height "]);
                    ui.horizontal(|ui| {
                        sides.for_each(|(side, label)| {
                            drop(ui.add(egui::DragValue::new(side).range(1..=65_535).prefix(label)))
                        })
                    });
                }
                dialog.show(ui)
            });
            let cancelled = answer.should_close();
            match (answer.inner, dialog.kind) {
                (Some(path), DialogKind::Open) => self.open(&path),
                (Some(path), DialogKind::Underlay) => self.lay_under(&path),
                (Some(path), DialogKind::Save) => self.save(Some(path)),
                (Some(path), DialogKind::Export) => self.start_export(path),
                (None, _) => self.dialog = (!cancelled).then_some(dialog),
            }
        } else if let Some(pending) = &self.pending {
            let reload = matches!(pending, PendingAction::Reload(_));
            let answer = Modal::new(egui::Id::unique("unsaved")).show(context, |ui| {
                ui.heading(if reload {
                    "The file has changed on disk, and you have unsaved edits"
                } else {
                    "You have unsaved edits"
                });
                let choices =
                    [("Save (S)", Key::S), ("Discard (D)", Key::D), ("Cancel", Key::Escape)];
                ui.horizontal(|ui| {
                    choices.map(|(label, key)| {
                        ui.button(label).clicked() || ui.input(|input| input.key_pressed(key))
                    })
                })
                .inner
            });
            match answer.inner {
                // Saving over a file that has just changed would lose that change, so it asks where.
                [true, ..] if reload => {
                    self.pending = None;
                    self.save(None);
                }
                [true, ..] => self.save(self.document.own_file()),
                [_, true, _] => {
                    self.pending.take().into_iter().for_each(|pending| self.leave_now(pending))
                }
                [.., true] => self.pending = None,
                _ => {}
            }
        }
    }
}
