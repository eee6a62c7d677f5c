//! The variations, each as what it makes of a carpet.

use egui::Ui;

use super::thumbnails::{self, Thumbnails};
use super::{Search, folded};
use crate::document::Scene;
use crate::document::editing::{Edit, MapEdit};
use crate::spec::variation::{Placed, VARIATIONS};
use crate::window::command::{Command, Commands, Page};
use crate::window::rendering::thumbnails::{Subject, ThumbnailId};

/// Of a variation that is added.
const WEIGHT: f64 = 0.5;

/// A click adds one to the map with the index `map`.
pub(super) fn show(
    ui: &mut Ui,
    scene: &Scene,
    map: usize,
    search: &mut Search,
    thumbnails: &mut Thumbnails,
    commands: &mut Commands,
) {
    let is_entered = search.show(ui, "search the variations", commands);
    let typed = folded(search.text.trim());
    // Any variation may be asked for with `pre_` or `post_`.
    let prefix =
        ["pre_", "post_"].into_iter().find(|prefix| typed.starts_with(prefix)).unwrap_or("");
    let names = VARIATIONS.iter().enumerate().filter_map(|(index, variation)| {
        let name = if variation.name.starts_with(prefix) {
            variation.name.into()
        } else {
            format!("{prefix}{}", variation.name)
        };
        // One that takes a subflame is of no use without that.
        (name.to_lowercase().contains(&typed)
            && !variation.takes_subflame()
            && (prefix.is_empty() || Placed::named(&name).is_some()))
        .then_some((index, name))
    });
    let mut found: Vec<(usize, String)> = names.collect();
    if !typed.is_empty() {
        found.sort_by_key(|(_, name)| (!name.to_lowercase().starts_with(&typed), name.len()));
    }
    let taken: Vec<String> =
        scene.variations_of(map).into_iter().map(|variation| variation.name).collect();
    let mut chosen = found.first().filter(|_| is_entered && !typed.is_empty());
    thumbnails::grid(ui, &typed, found.len(), |ui, at, side| {
        let (index, name) = &found[at];
        let id = ThumbnailId { set: thumbnails::VARIATIONS, index: *index };
        let subject = || Subject::Variation(VARIATIONS[*index].name.to_string());
        if thumbnails.show(ui, id, side, (name, taken.contains(name)), subject).clicked() {
            chosen = Some(&found[at]);
        }
    });
    if let Some((_, name)) = chosen {
        let added = Edit::Map(map, MapEdit::AddVariation(name.clone(), WEIGHT));
        commands.extend((!taken.contains(name)).then_some(Command::Edit(added)));
        commands.push(Command::Show(Page::Picture));
    }
}
