//! The keys, and their list.

use egui::{Context, Key, Modifiers};

use super::app::{App, Page};
use super::dialog::DialogKind;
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
    ("G, U", "browse scenes; mutants"),
    ("K, shift K, P", "set a key; record keys; play"),
    ("T", "the panel"),
    ("Ctrl Z, Ctrl Y", "undo, redo"),
    ("Ctrl O, Ctrl S, Ctrl E", "open, save, export a picture"),
    ("Ctrl N", "a new flame"),
    ("Ctrl C", "copy the command for this view"),
    ("F5", "restart the GPU device"),
    ("Ctrl Q", "quit"),
];

impl App {
    pub fn shortcuts(&mut self, context: &Context) {
        for path in context.input(|input| {
            input.raw.dropped_files.iter().map(|file| file.path().to_path_buf()).collect::<Vec<_>>()
        }) {
            self.open(&path);
        }
        self.release_keys(context);
        if self.page != Page::Picture && context.input(|input| input.key_pressed(Key::Escape)) {
            self.page = Page::Picture;
        }
        if self.is_asking(context) {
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

            let number = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6]
                .iter()
                .position(|&other| other == key);
            match (modifiers.command, key) {
                (true, Key::Z) if !modifiers.shift => self.document.undo(),
                (true, Key::Z | Key::Y) => self.document.redo(),
                (true, Key::S) => self.save(self.document.own_file().filter(|_| !modifiers.shift)),
                (true, Key::O) => self.ask_for_file(DialogKind::Open),
                (true, Key::E) => self.ask_for_file(DialogKind::Export),
                (true, Key::N) => self.new_flame(),
                (true, Key::C) => self.copy_command(context),
                (true, Key::Q) => self.close(),
                (false, Key::H | Key::Home) => self.go_home(),
                (false, Key::Space) => self.toggle_autopilot(),
                (false, Key::M) => self.edit_maps(self.editor.is_none()),
                (false, Key::P) => self.play(),
                (false, Key::K) if modifiers.shift => {
                    self.toggle_recording(context.input(|input| input.time))
                }
                (false, Key::K) => self.set_key(),
                (false, Key::G) => {
                    // The letter is not for the search box.
                    context.input_mut(|input| {
                        input.events.retain(|event| !matches!(event, egui::Event::Text(_)))
                    });
                    self.turn_to(Page::Scenes)
                }
                (false, Key::U) => self.turn_to(Page::Mutants),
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

    /// Lets go of a key that comes up under another name than it went down with, as `+` does after Shift.
    /// The S of Ctrl+S is let go at once, or it would move the view if Ctrl came up first.
    fn release_keys(&mut self, context: &Context) {
        context.input_mut(|input| {
            for event in &input.events {
                if let egui::Event::Key { key, modifiers, .. } = event
                    && modifiers.command
                {
                    input.keys_down.remove(key);
                }
                let &egui::Event::Key { key, physical_key: Some(physical), pressed, .. } = event
                else {
                    continue;
                };
                let old = if pressed {
                    self.keys_down.insert(physical, key)
                } else {
                    self.keys_down.remove(&physical)
                };
                old.filter(|&old| old != key).map(|old| input.keys_down.remove(&old));
            }
        });
    }

    pub fn key_list(&mut self, context: &Context) {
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
    }
}
