//! A grid of random variants around the open scene, or of new flames.

use std::sync::Arc;

use egui::Ui;

use super::app::{App, Page, PendingAction};
use super::open_scene::OpenScene;
use super::thumbnails::{CAPTION, Subject};
use crate::document::Scene;
use crate::mutate::{Aspect, Mutation};

const ROWS: usize = 3;

#[derive(Default)]
pub(super) struct Mutants {
    mutation: Mutation,
    pub from_nothing: bool,
    /// The grid on show: its set of thumbnails, and the version of the scene that it varies.
    pub round: Option<(u64, u64, Arc<Scene>)>,
}

impl App {
    pub fn new_flame(&mut self) {
        (self.page, self.mutants.from_nothing, self.mutants.round) = (Page::Mutants, true, None);
    }

    pub fn mutants(&mut self, ui: &mut Ui) {
        let again = ui.horizontal_wrapped(|ui| self.mutation_controls(ui)).inner;
        let (own, version) = (&mut self.mutants, self.document.version());
        let round =
            own.round.take().filter(|round| !again && round.1 == version).unwrap_or_else(|| {
                // Each sitting starts elsewhere.
                let clock =
                    web_time::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() % 900 * 100);
                own.mutation.seed =
                    if own.mutation.seed == 0 { clock } else { own.mutation.seed } + 20;
                (self.thumbnails.new_set(), version, Arc::new(self.document.scene().clone()))
            });
        let (set, _, parent) = own.round.insert(round).clone();
        let (room, gap) = (ui.available_size(), ui.spacing().item_spacing);
        let columns = if room.x > 1.35 * room.y { 5 } else { 3 };
        let side = (room.x / columns as f32 - gap.x)
            .min(room.y / ROWS as f32 - gap.y - CAPTION)
            .floor()
            .max(16.0);
        let mut chosen = None;
        for row in 0..ROWS {
            ui.horizontal(|ui| {
                for at in row * columns..(row + 1) * columns {
                    let is_parent = at == ROWS * columns / 2 && !own.from_nothing;
                    let id = (set, if is_parent { usize::MAX } else { at });
                    let subject = || match is_parent {
                        true => Subject::Scene(parent.clone()),
                        false => Subject::Mutant(
                            (!own.from_nothing).then(|| parent.clone()),
                            Arc::new(Mutation {
                                seed: own.mutation.seed + at as u64,
                                ..own.mutation.clone()
                            }),
                        ),
                    };
                    let caption = if is_parent { "this scene: click to go back to it" } else { "" };
                    if self.thumbnails.show(ui, id, side, (caption, is_parent), subject).clicked() {
                        chosen = self.thumbnails.mutant(id).cloned();
                        self.page = if is_parent { Page::Picture } else { self.page };
                    }
                }
            });
        }
        chosen.into_iter().for_each(|mutant| self.adopt(mutant));
    }

    /// Returns whether a new grid is due.
    fn mutation_controls(&mut self, ui: &mut Ui) -> bool {
        if ui.button("Back").clicked() {
            self.page = Page::Picture;
        }
        let own = &mut self.mutants;
        let mut again = ui.button("More").clicked()
            | ui.checkbox(&mut own.from_nothing, "new flames").changed();
        if !own.from_nothing {
            let slider =
                ui.add(egui::Slider::new(&mut own.mutation.strength, 0.02..=1.0).text("strength"));
            again |= slider.drag_stopped() || slider.changed() && !slider.dragged();
            for &(name, aspect) in Aspect::ALL {
                let mut on = own.mutation.vary.contains(&aspect);
                let applies = aspect != Aspect::Variations || self.document.scene().is_flame();
                if applies && ui.checkbox(&mut on, name).changed() {
                    own.mutation.vary.retain(|&other| other != aspect);
                    own.mutation.vary.extend(on.then_some(aspect));
                    again = true;
                }
            }
        }
        again
    }

    fn adopt(&mut self, mutant: Scene) {
        // A flame from nothing is no edit of the open file, which Save would write it over.
        if std::mem::take(&mut self.mutants.from_nothing) && self.document.own_file().is_some() {
            return self.leave(PendingAction::For(Box::new(OpenScene::untitled(mutant))));
        }
        self.document.replace_scene(mutant);
        self.forget_view();
    }
}
