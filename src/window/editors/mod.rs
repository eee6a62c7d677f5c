//! The panel's editors, and the frames of the maps on the picture. They return [`Edit`]s, and write no keys.

mod collage;
mod formulas;
mod frames;
mod maps;
mod palette;
mod rules;
mod settings;
mod underlay;
mod variations;

use egui::Ui;

use super::command::{Command, Commands, Tab};
use crate::document::editing::Edit;
use crate::document::{Scene, keys};
pub(super) use underlay::read_picture;

#[derive(Default)]
pub(super) struct Editors {
    tab: Tab,
    /// The one map whose points are shown.
    pub solo: Option<usize>,
    pub palettes: palette::PaletteEditor,
    pub frames: frames::Frames,
    pub collage: collage::CollageTools,
    rules: rules::RuleEditor,
    formulas: formulas::FormulaEditor,
    parameters: settings::Parameters,
}

/// What the editors are shown.
pub(super) struct Subject<'a> {
    /// With the values at the playhead.
    pub scene: &'a Scene,
    /// Changes with the document.
    pub version: u64,
    /// The level or the order that was drawn, for a scene that leaves it open.
    pub level: Option<u32>,
    pub shows_bounds: bool,
}

fn push(commands: &mut Commands, edit: Option<Edit>) {
    commands.extend(edit.map(Command::Edit));
}

impl Editors {
    pub fn tab(&self) -> Tab {
        self.tab
    }

    pub fn show_tab(&mut self, tab: Tab) {
        self.tab = tab;
        self.frames.refit();
    }

    /// Forgets all that was about the last scene.
    pub fn change_scene(&mut self) {
        let tab = if self.tab == Tab::Formulas { Tab::Maps } else { self.tab };
        *self = Self { tab, palettes: std::mem::take(&mut self.palettes), ..Self::default() };
    }

    pub fn panel(&mut self, ui: &mut Ui, subject: &Subject, commands: &mut Commands) {
        let has_rules = subject.scene.setting(&keys::AXIOM).is_some();
        let has_formula = subject.scene.formula().is_some();
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            let maps = if has_rules {
                "Rules"
            } else if has_formula {
                "Formula"
            } else {
                "Maps"
            };
            let formulas = subject.scene.is_flame().then_some((Tab::Formulas, "Formulas"));
            for (tab, label) in [(Tab::Settings, "Settings"), (Tab::Maps, maps)]
                .into_iter()
                .chain(formulas)
                .chain([(Tab::Palette, "Palette")])
            {
                if ui
                    .selectable_label(tab == self.tab, egui::RichText::new(label).size(15.0))
                    .clicked()
                    && tab != self.tab
                {
                    commands.push(Command::ShowTab(tab));
                }
            }
        });
        ui.separator();
        egui::ScrollArea::vertical().id_salt(self.tab).auto_shrink(false).show(ui, |ui| match self
            .tab
        {
            Tab::Settings => settings::show(ui, subject, &mut self.parameters, commands),
            Tab::Maps if has_rules => self.rules.show(ui, subject, commands),
            Tab::Maps if !has_formula => self.maps(ui, subject, commands),
            Tab::Maps | Tab::Formulas => {
                self.formulas.show(ui, subject, self.frames.selected, commands)
            }
            Tab::Palette => self.palettes.show(ui, &subject.scene.spec().style.palette, commands),
        });
    }
}
