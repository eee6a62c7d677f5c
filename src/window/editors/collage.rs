//! Modelling by collage: the dimension as the maps move, their levels outlined, and a picture to match.

use egui::Ui;
use glam::DAffine2;

use super::underlay::Underlay;
use super::{Subject, push};
use crate::document::Scene;
use crate::document::editing::Edit;
use crate::error::Result;
use crate::system::linear::plane;
use crate::window::command::{Command, Commands, FileUse};

/// The most frames of one level that are outlined.
const MOST_OUTLINES: f64 = 1100.0;

/// The lines of figures for one version of the scene.
struct Figures {
    version: u64,
    /// Whether the slow count of boxes was left out, as it is during a drag.
    is_quick: bool,
    lines: Vec<String>,
}

#[derive(Default)]
pub(in crate::window) struct CollageTools {
    pub underlay: Option<Underlay>,
    /// The levels that are outlined beyond the first.
    deeper_levels: u32,
    figures: Option<Figures>,
}

fn deepest_level(scene: &Scene) -> u32 {
    if scene.is_flame() || scene.has_automaton() {
        return 1;
    }
    (MOST_OUTLINES.ln() / (scene.map_count().max(2) as f64).ln()).clamp(1.0, 10.0) as u32
}

impl CollageTools {
    /// Takes up the picture that `scene` keeps; returns whether that is another than before.
    pub fn follow(&mut self, scene: &Scene) -> Result<bool> {
        let collage = scene.collage().inspect_err(|_| self.underlay = None)?;
        if self.underlay.as_ref().map(|underlay| &underlay.collage) == collage.as_ref() {
            return Ok(false);
        }
        self.underlay = None;
        self.underlay = collage.map(Underlay::new).transpose()?;
        Ok(true)
    }

    pub fn lose_device(&mut self) {
        self.underlay.iter_mut().for_each(|underlay| underlay.textures = None);
    }

    /// The compositions of two `maps` or more that are outlined, each with the index of the map that is applied last.
    pub(super) fn outlined_words(
        &self,
        scene: &Scene,
        maps: &[(usize, DAffine2)],
    ) -> Vec<(usize, DAffine2)> {
        let levels = self.deeper_levels.min(deepest_level(scene) - 1);
        let (mut level, mut all) = (maps.to_vec(), Vec::new());
        for _ in 0..levels {
            let mut next = Vec::new();
            for &(index, map) in maps {
                let may_follow: Vec<bool> =
                    (0..scene.map_count()).map(|from| scene.chance(from, index) > 0.0).collect();
                next.extend(
                    level
                        .iter()
                        .filter(|(last, _)| may_follow[*last])
                        .map(|(_, word)| (index, map * *word)),
                );
            }
            all.extend_from_slice(&next);
            level = next;
        }
        all
    }

    pub(super) fn show(&mut self, ui: &mut Ui, subject: &Subject, commands: &mut Commands) {
        let (scene, version, is_quick) =
            (subject.scene, subject.version, ui.input(|input| input.pointer.any_down()));
        self.figures.take_if(|figures| figures.version != version || figures.is_quick && !is_quick);
        let figures = self.figures.get_or_insert_with(|| Figures {
            version,
            is_quick,
            lines: lines(scene, self.underlay.as_ref(), is_quick),
        });
        if scene.space() == 2 {
            let (deepest, mut levels) = (deepest_level(scene), self.deeper_levels + 1);
            if deepest > 1 {
                ui.add(egui::Slider::new(&mut levels, 1..=deepest).text("outlined levels"));
            }
            self.deeper_levels = levels - 1;
            ui.horizontal(|ui| {
                commands.extend(
                    ui.button("Lay a picture under")
                        .clicked()
                        .then_some(Command::AskForFile(FileUse::Underlay)),
                );
                push(
                    commands,
                    (self.underlay.is_some() && ui.button("Remove it").clicked())
                        .then_some(Edit::Collage(None)),
                );
            });
        }
        figures.lines.iter().for_each(|line| drop(ui.label(line)));
    }
}

fn lines(scene: &Scene, underlay: Option<&Underlay>, is_quick: bool) -> Vec<String> {
    let Some(system) = scene.system() else { return Vec::new() };
    let mut lines = vec![match system.similarity_dimension().filter(|_| is_quick) {
        Some(bound) => format!("dimension at most {:.4}", bound.min(scene.space() as f64)),
        None => match system.dimension() {
            Some(found) if found.exact => format!("dimension {:.4}", found.value),
            Some(found) => format!("dimension about {:.2} ({})", found.value, found.method),
            None => "no attractor: the maps do not contract".into(),
        },
    }];
    let maps: Vec<DAffine2> = scene.affine_parts().iter().map(plane).collect();
    if let Some(distance) = underlay.and_then(|underlay| underlay.distance(&maps)) {
        lines.push(format!("collage distance ε ≈ {distance:.3}"));
        lines.push(match system.ratios().into_iter().fold(0.0, f64::max) {
            ratio @ ..1.0 => format!(
                "the attractor is within ε / (1 − s) ≈ {:.3} of the picture",
                distance / (1.0 - ratio)
            ),
            _ => "some map does not contract, so ε gives no bound".into(),
        });
    }
    lines
}
