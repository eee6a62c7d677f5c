//! A grid of random variants around the open scene, or of new flames.

use std::sync::Arc;

use egui::Ui;

use super::thumbnails::{CAPTION, Thumbnails};
use crate::mutate::{Aspect, Mutation};
use crate::window::command::{Command, Commands, Page};
use crate::window::open_scene::OpenScene;
use crate::window::rendering::thumbnails::{Subject, ThumbnailId};

/// More than a grid has pictures, so that no two grids share a seed.
const SEEDS_A_GRID: u64 = 20;

#[derive(Clone, Copy)]
struct Grid {
    thumbnail_set: u64,
    /// That of the scene which it varies.
    version: u64,
}

#[derive(Default)]
pub(in crate::window) struct Mutants {
    mutation: Mutation,
    /// Whether it shows new flames, and no variants.
    from_nothing: bool,
    grid: Option<Grid>,
}

impl Mutants {
    pub fn show_new_flames(&mut self) {
        (self.from_nothing, self.grid) = (true, None);
    }

    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        document: &OpenScene,
        thumbnails: &mut Thumbnails,
        commands: &mut Commands,
    ) {
        let wants_others = ui
            .horizontal_wrapped(|ui| self.controls(ui, document.scene().is_flame(), commands))
            .inner;
        self.grid.take_if(|grid| wants_others || grid.version != document.version());
        let grid = *self.grid.get_or_insert_with(|| {
            // Each run of the window starts from another seed.
            let by_clock =
                web_time::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() % 900 * 100);
            self.mutation.seed =
                if self.mutation.seed == 0 { by_clock } else { self.mutation.seed } + SEEDS_A_GRID;
            Grid { thumbnail_set: thumbnails.new_set(), version: document.version() }
        });
        let (room, gap) = (ui.available_size(), ui.spacing().item_spacing);
        let [columns, rows] =
            [room.x / room.y, room.y / room.x].map(|ratio| if ratio > 1.35 { 5 } else { 3 });
        let side = (room.x / columns as f32 - gap.x)
            .min(room.y / rows as f32 - gap.y - CAPTION)
            .floor()
            .max(16.0);
        let (parent, is_new) = (document.scene(), self.from_nothing);
        for row in 0..rows {
            ui.horizontal(|ui| {
                for at in row * columns..(row + 1) * columns {
                    let is_parent = at == rows * columns / 2 && !is_new;
                    let id = ThumbnailId {
                        set: grid.thumbnail_set,
                        index: if is_parent { usize::MAX } else { at },
                    };
                    let mutation =
                        Mutation { seed: self.mutation.seed + at as u64, ..self.mutation.clone() };
                    let subject = || match is_parent {
                        true => Subject::Scene(parent.clone()),
                        false => {
                            Subject::Mutant((!is_new).then(|| parent.clone()), Arc::new(mutation))
                        }
                    };
                    let caption = if is_parent { "back to this scene" } else { "" };
                    if !thumbnails.show(ui, id, side, (caption, is_parent), subject).clicked() {
                        continue;
                    } else if let Some(mutant) = thumbnails.mutant(id) {
                        commands.push(Command::Adopt { mutant: mutant.clone().into(), is_new });
                        self.from_nothing = false;
                    } else if is_parent {
                        commands.push(Command::Show(Page::Picture));
                    }
                }
            });
        }
    }

    /// Returns whether a new grid is due.
    fn controls(&mut self, ui: &mut Ui, is_flame: bool, commands: &mut Commands) -> bool {
        super::back_button(ui, commands);
        let mut is_due = ui.button("More").clicked()
            | ui.checkbox(&mut self.from_nothing, "new flames").changed();
        if self.from_nothing {
            return is_due;
        }
        let slider =
            ui.add(egui::Slider::new(&mut self.mutation.strength, 0.02..=1.0).text("strength"));
        is_due |= slider.drag_stopped() || slider.changed() && !slider.dragged();
        for &(name, aspect) in Aspect::ALL {
            let mut is_on = self.mutation.vary.contains(&aspect);
            if (aspect != Aspect::Variations || is_flame) && ui.checkbox(&mut is_on, name).changed()
            {
                self.mutation.vary.retain(|&other| other != aspect);
                self.mutation.vary.extend(is_on.then_some(aspect));
                is_due = true;
            }
        }
        is_due
    }
}
