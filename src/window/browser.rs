//! The open library's entries and the built-in scenes, as a grid of pictures.

use std::sync::Arc;

use egui::Ui;

use super::app::{App, Page};
use super::open_scene::OpenScene;
use super::thumbnails::{CAPTION, Subject};
use crate::document::Scene;
use crate::import::Library;

/// The least side of a picture, in points.
const SIDE: f32 = 128.0;

#[derive(Default)]
pub(super) struct Browser {
    filter: String,
    /// The last library of several entries that was opened, its file, and its set of thumbnails.
    library: Option<(Arc<Library>, std::path::PathBuf, u64)>,
    /// Whether the search box is still to get the keyboard.
    pub fresh: bool,
}

impl App {
    pub fn browse(&mut self, ui: &mut Ui) {
        let open = self.document.library.clone().filter(|(library, _)| library.entries().len() > 1);
        if let Some((library, _)) = &open
            && self.browser.library.as_ref().is_none_or(|own| !Arc::ptr_eq(&own.0, library))
        {
            self.browser.library =
                Some((library.clone(), self.document.source.clone(), self.thumbnails.new_set()));
        }
        let search = ui
            .horizontal(|ui| {
                if ui.button("Back").clicked() {
                    self.page = Page::Picture;
                }
                ui.add(egui::TextEdit::singleline(&mut self.browser.filter).hint_text("search"))
            })
            .inner;
        if std::mem::take(&mut self.browser.fresh) {
            search.request_focus();
        }
        let (filter, library) = (self.browser.filter.to_lowercase(), self.browser.library.clone());
        let entries = library.iter().flat_map(|(library, _, set)| {
            library.entries().iter().enumerate().map(|(at, entry)| ((*set, at), entry.name(), None))
        });
        let builtins =
            Scene::builtin_names().enumerate().map(|(at, name)| ((0, at), name, Some(name)));
        let found: Vec<_> = entries
            .chain(builtins)
            .filter(|own| filter.is_empty() || own.1.to_lowercase().contains(&filter))
            .collect();
        let entered = search.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        let mut chosen = found.first().filter(|_| entered);

        let (gap, width) = (ui.spacing().item_spacing.x, ui.available_width() - 8.0);
        let columns = ((width / (SIDE + gap)) as usize).max(1);
        let side = (width / columns as f32 - gap).floor().max(16.0);
        let area = egui::ScrollArea::vertical().auto_shrink(false).id_salt(&filter);
        area.show_rows(ui, side + CAPTION, found.len().div_ceil(columns), |ui, rows| {
            for row in found.chunks(columns).skip(rows.start).take(rows.len()) {
                ui.horizontal(|ui| {
                    for own @ &(id, name, builtin) in row {
                        let marked = builtin
                            .map_or(open.as_ref().is_some_and(|open| open.1 == id.1), |name| {
                                self.document.source.as_os_str() == name
                            });
                        let subject = || match (builtin, &library) {
                            (None, Some((library, ..))) => Subject::Entry(library.clone(), id.1),
                            _ => Subject::Builtin(builtin.unwrap_or_default()),
                        };
                        if self.thumbnails.show(ui, id, side, (name, marked), subject).clicked() {
                            chosen = Some(own);
                        }
                    }
                });
            }
        });
        let Some(&((_, at), name, builtin)) = chosen else { return };
        self.page = Page::Picture;
        self.switch(match library.as_ref().filter(|_| builtin.is_none()) {
            Some((library, file, _)) => library.entries()[at]
                .scene()
                .map(|scene| OpenScene::new(scene, file.clone(), Some((library.clone(), at)))),
            None => OpenScene::builtin(name),
        });
    }
}
