//! The keys, and their list.

use egui::{Context, Event, Key, Modifiers};

use super::Chrome;
use crate::document::editing::{Edit, Setting};
use crate::document::{Scene, keys};
use crate::spec::Field;
use crate::task::IN_BROWSER;
use crate::window::command::{Command, Commands, Departure, FileUse, Page, Tab};
use crate::window::widgets::dialog_width;

const DIGITS: [Key; 6] = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6];

/// The fields that `scene` has, each with its key.
fn field_keys(scene: &Scene) -> impl Iterator<Item = (Key, &'static str)> {
    let all = DIGITS.into_iter().zip(Field::ALL);
    all.filter(|(_, (_, field))| scene.fields().contains(field))
        .map(|(key, (name, _))| (key, *name))
}

fn may_be_landscape(scene: &Scene) -> bool {
    scene.setting(&keys::LANDSCAPE).is_some()
}

/// The keys that work here on `scene`, with what each does.
fn list(scene: &Scene) -> Vec<(String, String)> {
    let (is_camera, is_native) = (scene.spec().camera().is_some(), !IN_BROWSER);
    let rows = [
        ("drag, arrows", if is_camera { "orbit" } else { "pan" }, true),
        ("wheel, pinch, + −", "zoom", true),
        ("right drag, Q E", if is_camera { "look around; orbit" } else { "turn" }, true),
        ("W A S D, R F", "fly; the speed follows the distance to the surface", is_camera),
        ("R F", "move the slice", scene.is_slice() && !is_camera),
        ("shift drag", "pan", is_camera),
        ("Space", "autopilot", true),
        ("N", "go to the nearest minibrot", scene.formula_with_minibrots().is_some()),
        ("H, Home", "go home; from there, to the whole scene", true),
        ("C", "go on refining", true),
        ("L", "landscape", may_be_landscape(scene)),
        ("B", "the bounds of the distance search at the pointer", scene.field() == Field::Distance),
        ("M", "edit the maps, the rules or the formula", true),
        ("G, U", "browse scenes; mutants", true),
        ("K, shift K, P", "set a key; record keys; play", true),
        ("T", "the panel", true),
        ("Ctrl Z, Ctrl Y", "undo, redo", true),
        ("Ctrl O, Ctrl S, Ctrl E", "open, save, export a picture", true),
        ("Ctrl C, Ctrl V", "copy the command for this view; paste a scene", true),
        ("Ctrl N", "a new flame", is_native),
        ("F5", "restart the GPU device", is_native),
        ("Ctrl Q", "quit", is_native),
    ];
    let rows = rows
        .into_iter()
        .filter(|(_, _, works)| *works)
        .map(|(keys, meaning, _)| (keys.into(), meaning.into()));
    let (digits, names): (Vec<_>, Vec<_>) =
        field_keys(scene).map(|(key, name)| (key.name(), name)).unzip();
    rows.chain((digits.len() > 1).then(|| (digits.join(" "), names.join(", ")))).collect()
}

impl Chrome {
    /// While the user `is_typing` in a box or a dialog, keys are not shortcuts.
    pub fn shortcuts(
        &mut self,
        context: &Context,
        scene: &Scene,
        tab: Tab,
        is_typing: bool,
        commands: &mut Commands,
    ) {
        let (dropped, events) =
            context.input(|input| (input.raw.dropped_files.clone(), input.events.clone()));
        commands
            .extend(dropped.iter().map(|file| Command::UseFile(FileUse::Open, file.path().into())));
        self.release_keys(context);
        if self.page != Page::Picture && context.input(|input| input.key_pressed(Key::Escape)) {
            commands.push(Command::Show(Page::Picture));
        }
        for event in events.into_iter().filter(|_| !is_typing) {
            commands.extend(match event {
                Event::Copy => Some(Command::CopyCommandLine),
                Event::Paste(text) => Some(Command::OpenText(text)),
                Event::Key { key, pressed: true, repeat: false, modifiers, .. } => {
                    self.command(key, modifiers, scene, tab)
                }
                _ => None,
            });
        }
        // The letter that opens a page is not for its search box.
        if commands.iter().any(|command| matches!(command, Command::Show(_))) {
            context
                .input_mut(|input| input.events.retain(|event| !matches!(event, Event::Text(_))));
        }
    }

    fn command(&self, key: Key, modifiers: Modifiers, scene: &Scene, tab: Tab) -> Option<Command> {
        let toggle = |page| Command::Show(if self.page == page { Page::Picture } else { page });
        Some(match (modifiers.command, key) {
            _ if modifiers.alt => return None,
            (true, Key::Z) if !modifiers.shift => Command::Undo,
            (true, Key::Z | Key::Y) => Command::Redo,
            (true, Key::S) if modifiers.shift => Command::AskForFile(FileUse::Save),
            (true, Key::S) => Command::Save,
            (true, Key::O) => Command::AskForFile(FileUse::Open),
            (true, Key::E) => Command::OpenExport { is_animation: false },
            (true, Key::N) => Command::NewFlame,
            (true, Key::C) => Command::CopyCommandLine,
            (true, Key::Q) if !IN_BROWSER => Command::Leave(Departure::Quit),
            (true, _) => return None,
            (_, Key::H | Key::Home) => Command::GoHome,
            (_, Key::Space) => Command::ToggleAutopilot,
            (_, Key::N) => Command::GoToMinibrot,
            (_, Key::C) => Command::ToggleRefining,
            (_, Key::M) => {
                Command::ShowTab(if tab == Tab::Maps { Tab::Settings } else { Tab::Maps })
            }
            (_, Key::P) => Command::Play,
            (_, Key::K) if modifiers.shift => Command::ToggleRecording,
            (_, Key::K) => Command::SetKey,
            (_, Key::G) => toggle(Page::Scenes),
            (_, Key::U) => toggle(Page::Mutants),
            (_, Key::L) if may_be_landscape(scene) => {
                Command::Edit(Edit::Set(&keys::LANDSCAPE, Setting::Flag(!scene.is_landscape())))
            }
            (_, Key::T) => Command::TogglePanel,
            (_, Key::B) => Command::ToggleBounds,
            (_, Key::Questionmark | Key::Slash | Key::F1) => Command::ToggleHelp,
            (_, Key::Escape) => Command::Dismiss,
            (_, Key::F5) => Command::RestartDevice,
            _ => {
                let (_, name) = field_keys(scene).find(|(digit, _)| *digit == key)?;
                Command::Edit(Edit::Set(&keys::FIELD, Setting::Name(name)))
            }
        })
    }

    /// Lets go of a key that comes up under another name than it went down with, as `+` does after Shift.
    /// The S of Ctrl+S is let go at once, or it would move the view if Ctrl came up first.
    fn release_keys(&mut self, context: &Context) {
        context.input_mut(|input| {
            for event in &input.events {
                let &Event::Key { key, physical_key, pressed, modifiers, .. } = event else {
                    continue;
                };
                if modifiers.command {
                    input.keys_down.remove(&key);
                }
                let Some(physical) = physical_key else { continue };
                let old = if pressed {
                    self.keys_down.insert(physical, key)
                } else {
                    self.keys_down.remove(&physical)
                };
                old.filter(|&old| old != key).map(|old| input.keys_down.remove(&old));
            }
        });
    }

    pub fn key_list(&mut self, context: &Context, scene: &Scene) {
        let window = egui::Window::new("Keys")
            .open(&mut self.shows_keys)
            .collapsible(false)
            .resizable(false);
        window.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).show(context, |ui| {
            let grid =
                egui::Grid::new("keys").striped(true).max_col_width(0.55 * dialog_width(context));
            egui::ScrollArea::vertical()
                .min_scrolled_height(context.content_rect().height() - 80.0)
                .show(ui, |ui| {
                    grid.show(ui, |ui| {
                        for (keys, meaning) in list(scene) {
                            ui.strong(keys);
                            ui.add(egui::Label::new(meaning).wrap());
                            ui.end_row();
                        }
                    })
                });
        });
    }
}
