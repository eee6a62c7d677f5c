//! The buttons at the top of the panel.

use std::path::PathBuf;

use egui::{Button, Ui};

use super::Chrome;
use crate::error::printable;
use crate::task::IN_BROWSER;
use crate::window::command::{Command, Commands, FileUse, Page};

/// What the buttons show of other parts.
pub(in crate::window) struct PanelState<'a> {
    pub shows_timeline: bool,
    pub is_diving: bool,
    pub recent_files: &'a [PathBuf],
}

impl Chrome {
    pub fn buttons(&self, ui: &mut Ui, state: &PanelState, commands: &mut Commands) {
        let row = |ui: &mut Ui, buttons: Vec<(&str, bool, Command)>, commands: &mut Commands| {
            for (label, is_on, command) in buttons {
                commands.extend(
                    ui.add(Button::new(label).selected(is_on)).clicked().then_some(command),
                );
            }
        };
        let page = |label, page| {
            let is_shown = self.page == page;
            (label, is_shown, Command::Show(if is_shown { Page::Picture } else { page }))
        };
        ui.horizontal(|ui| {
            ui.menu_button("File", |ui| file_menu(ui, state.recent_files, commands));
            let timeline = ("Timeline", state.shows_timeline, Command::ToggleTimeline);
            row(
                ui,
                vec![page("Browse", Page::Scenes), page("Mutants", Page::Mutants), timeline],
                commands,
            );
        });
        ui.horizontal(|ui| {
            let moves = [
                ("Home", false, Command::GoHome),
                ("Autopilot", state.is_diving, Command::ToggleAutopilot),
            ];
            let steps = [("Undo", false, Command::Undo), ("Redo", false, Command::Redo)];
            row(ui, moves.into_iter().chain(steps).collect(), commands);
        });
        ui.separator();
    }
}

fn file_menu(ui: &mut Ui, recent_files: &[PathBuf], commands: &mut Commands) {
    let items = [
        ("New flame", true, Command::NewFlame),
        ("New IFS", true, Command::NewIfs),
        ("Open", true, Command::AskForFile(FileUse::Open)),
        ("Paste a scene", true, Command::Paste),
        ("Save as", true, Command::AskForFile(FileUse::Save)),
        ("Save the film", !IN_BROWSER, Command::AskForFile(FileUse::Film)),
        ("Export a picture", true, Command::OpenExport { is_animation: false }),
        ("Copy link", IN_BROWSER, Command::CopyLink),
        ("Copy command", true, Command::CopyCommandLine),
    ];
    for (label, is_offered, command) in items {
        commands.extend((is_offered && ui.button(label).clicked()).then_some(command));
    }
    if !recent_files.is_empty() {
        ui.separator();
    }
    for file in recent_files {
        let name = printable(&file.file_name().unwrap_or_default().to_string_lossy());
        if ui.button(name).on_hover_text(printable(&file.to_string_lossy())).clicked() {
            commands.push(Command::UseFile(FileUse::Open, file.clone()));
        }
    }
}
