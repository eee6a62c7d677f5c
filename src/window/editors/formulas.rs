//! A formula, or the variations that a flame defines, as text. The picture follows each change that makes sense.

use egui::{Color32, Ui};

use super::Subject;
use crate::document::editing::{Edit, FormulaFault, MapEdit};
use crate::window::command::{Command, Commands};
use crate::window::widgets::code_box;
use crate::window::wording;

const FORMULA_HELP: &str = "Give `step` for a set in the complex plane, `x` and `y` for a map, or `x'`, `y'` and `z'` for a flow. Any other name is an intermediate value.";
const VARIATION_HELP: &str = "Each variation starts with its [name], and gives a new `x`, `y`, `z` or `color`. A name with a plain number is a parameter, and any other an intermediate value.";
/// Of a variation that is added to a map.
const WEIGHT: f64 = 0.5;

#[derive(Default)]
pub(super) struct FormulaEditor {
    /// As it was typed, with its spaces and any fault.
    draft: String,
    fault: Option<FormulaFault>,
    /// The text that the draft is of. Once the scene has another, the draft is dropped.
    text: Option<String>,
}

impl FormulaEditor {
    /// `selected` is the index of the map that a variation would be added to.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        subject: &Subject,
        selected: usize,
        commands: &mut Commands,
    ) {
        let (scene, text) = (subject.scene, subject.scene.formulas_text());
        if text != self.text {
            *self = Self { draft: text.clone().unwrap_or_default(), fault: None, text };
        }
        if self.text.is_none() {
            ui.label("This scene has no formula that can be edited.");
            return;
        }
        ui.label(if scene.is_flame() { VARIATION_HELP } else { FORMULA_HELP }.replace('`', ""));
        let mut is_changed = code_box(
            ui,
            "formulas",
            &mut self.draft,
            self.fault.as_ref().map(|fault| fault.span.clone()),
        );
        if let Some(FormulaFault { span, cause }) = &self.fault {
            let line = self.draft.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
            ui.colored_label(
                Color32::LIGHT_RED,
                format!("line {}: {}", line + 1, wording::note(cause)),
            );
        }
        if scene.is_flame() {
            if ui.button("New variation").clicked() {
                self.draft = format!("{}\n\n{}", self.draft.trim_end(), scene.new_variation_text())
                    .trim_start()
                    .into();
                is_changed = true;
            }
            let taken = scene.variations_of(selected);
            for name in scene
                .custom_variations()
                .into_iter()
                .filter(|name| taken.iter().all(|used| used.name != *name))
            {
                if ui.button(format!("Add {name} to map {}", selected + 1)).clicked() {
                    commands.push(Command::Edit(Edit::Map(
                        selected,
                        MapEdit::AddVariation(name, WEIGHT),
                    )));
                }
            }
        }
        if is_changed {
            match scene.try_formulas(&self.draft) {
                Ok(text) => {
                    commands.extend(
                        (text != self.text)
                            .then(|| Command::Edit(Edit::Formulas(self.draft.clone()))),
                    );
                    (self.text, self.fault) = (text, None);
                }
                Err(fault) => self.fault = Some(fault),
            }
        }
    }
}
