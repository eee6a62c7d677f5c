//! The pages of pictures to choose from: scenes, mutants and variations.

mod browser;
mod gallery;
mod mutants;
mod thumbnails;

use egui::Ui;
use unicode_normalization::UnicodeNormalization;

use super::command::{Command, Commands, Page};
use super::open_scene::OpenScene;
use thumbnails::Thumbnails;

#[derive(Default)]
pub(super) struct Library {
    pub thumbnails: Thumbnails,
    pub mutants: mutants::Mutants,
    browser: browser::Browser,
    search: Search,
}

/// The box at the top of a page.
#[derive(Default)]
struct Search {
    text: String,
    /// Whether it is still to get the keyboard.
    is_fresh: bool,
}

/// In small letters and without accents, so that "sierpinski" finds "Sierpiński".
fn folded(text: &str) -> String {
    text.nfd()
        .filter(|letter| !unicode_normalization::char::is_combining_mark(*letter))
        .flat_map(char::to_lowercase)
        .collect()
}

fn back_button(ui: &mut Ui, commands: &mut Commands) {
    commands.extend(ui.button("Back").clicked().then_some(Command::Show(Page::Picture)));
}

impl Search {
    /// Returns whether Enter was pressed in it.
    fn show(&mut self, ui: &mut Ui, hint: &str, commands: &mut Commands) -> bool {
        let row = ui.horizontal(|ui| {
            back_button(ui, commands);
            ui.add(egui::TextEdit::singleline(&mut self.text).hint_text(hint))
        });
        // On a touch screen the keyboard would cover the pictures.
        if std::mem::take(&mut self.is_fresh) && !ui.input(|input| input.has_touch_screen()) {
            row.inner.request_focus();
        }
        row.inner.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter))
    }
}

impl Library {
    /// A page comes up, with all that it has.
    pub fn turn_page(&mut self) {
        self.search = Search { text: String::new(), is_fresh: true };
    }

    pub fn show(&mut self, ui: &mut Ui, page: Page, document: &OpenScene, commands: &mut Commands) {
        let Self { thumbnails, search, .. } = self;
        match page {
            Page::Picture => {}
            Page::Scenes => self.browser.show(ui, document, search, thumbnails, commands),
            Page::Mutants => self.mutants.show(ui, document, thumbnails, commands),
            Page::Variations(map) => {
                gallery::show(ui, document.scene(), map, search, thumbnails, commands)
            }
        }
    }
}
