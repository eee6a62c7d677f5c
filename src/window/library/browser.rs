//! The entries of the open file and the built-in scenes, as a grid of pictures.

use std::path::PathBuf;
use std::sync::Arc;

use egui::Ui;

use super::thumbnails::{self, BUILTINS, Thumbnails};
use super::{Search, folded};
use crate::document::Scene;
use crate::import::Library;
use crate::window::command::{Command, Commands, Departure, Page};
use crate::window::open_scene::{OpenEntry, OpenScene};
use crate::window::rendering::thumbnails::{Subject, ThumbnailId};

/// One picture of the grid.
struct Item {
    id: ThumbnailId,
    name: String,
    /// What a search looks in, folded.
    words: String,
    subject: Subject,
}

#[derive(Default)]
pub(super) struct Browser {
    /// The last file of several entries that was opened.
    file: Option<(Arc<Library>, PathBuf)>,
    /// Its entries, and then the built-in scenes.
    items: Vec<Item>,
}

impl Browser {
    fn list(&mut self, document: &OpenScene, thumbnails: &mut Thumbnails) {
        let open = document
            .entry
            .as_ref()
            .map(|entry| &entry.library)
            .filter(|library| library.entries().len() > 1);
        let is_listed = |library: &&Arc<Library>| {
            self.file.as_ref().is_some_and(|(listed, _)| Arc::ptr_eq(listed, library))
        };
        if let Some(library) = open.filter(|library| !is_listed(library)) {
            let set = thumbnails.new_set();
            let entries = library.entries().iter().enumerate().map(|(index, entry)| Item {
                id: ThumbnailId { set, index },
                name: entry.name().into(),
                words: folded(entry.name()),
                subject: Subject::Entry(library.clone(), index),
            });
            (self.items, self.file) =
                (entries.collect(), Some((library.clone(), document.source.clone())));
        } else if !self.items.is_empty() {
            return;
        }
        self.items.extend(Scene::builtin_names().enumerate().map(|(index, name)| Item {
            id: ThumbnailId { set: BUILTINS, index },
            name: name.into(),
            words: folded(&format!("{name} {}", Scene::builtin_words(name))),
            subject: Subject::Builtin(name),
        }));
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        document: &OpenScene,
        search: &mut Search,
        thumbnails: &mut Thumbnails,
        commands: &mut Commands,
    ) {
        self.list(document, thumbnails);
        let is_entered = search.show(ui, "search", commands);
        let typed = folded(search.text.trim());
        let mut found: Vec<&Item> = self
            .items
            .iter()
            .filter(|item| typed.split(' ').all(|word| item.words.contains(word)))
            .collect();
        if !typed.is_empty() {
            found.sort_by_cached_key(|item| {
                (folded(&item.name) != typed, !folded(&item.name).contains(&typed))
            });
        }
        let is_open = |item: &Item| match (&item.subject, &document.entry) {
            (Subject::Entry(library, index), Some(open)) => {
                Arc::ptr_eq(library, &open.library) && *index == open.index
            }
            (Subject::Builtin(name), None) => document.source.as_os_str() == *name,
            _ => false,
        };
        let mut chosen = found.first().copied().filter(|_| is_entered);
        if found.is_empty() {
            ui.label("No scene has these words.");
        }
        thumbnails::grid(ui, &typed, found.len(), |ui, at, side| {
            let item = found[at];
            if thumbnails
                .show(ui, item.id, side, (&item.name, is_open(item)), || item.subject.clone())
                .clicked()
            {
                chosen = Some(item);
            }
        });
        let opened = match (chosen.map(|item| &item.subject), &self.file) {
            (Some(Subject::Builtin(name)), _) => OpenScene::builtin(name),
            (Some(Subject::Entry(library, index)), Some((_, path))) => {
                OpenScene::of_entry(path, OpenEntry { library: library.clone(), index: *index })
            }
            _ => return,
        };
        match opened {
            Ok(document) => commands.extend([
                Command::Show(Page::Picture),
                Command::Leave(Departure::Open(document.into())),
            ]),
            Err(error) => commands.push(Command::Fail(error)),
        }
    }
}
