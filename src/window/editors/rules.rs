//! The Rules tab: an L-system as text.

use egui::{Color32, TextFormat, Ui};

use super::{Subject, settings};
use crate::document::editing::{Edit, RuleFault};
use crate::window::command::{Command, Commands};
use crate::window::widgets::ERROR_FILL;
use crate::window::wording;

#[derive(Default)]
pub(super) struct RuleEditor {
    /// As it was typed, with its spaces and any fault.
    draft: String,
    fault: Option<RuleFault>,
    /// The rules that the draft is of. Once the scene has others, the draft is dropped.
    rules: String,
}

impl RuleEditor {
    pub fn show(&mut self, ui: &mut Ui, subject: &Subject, commands: &mut Commands) {
        let rules = subject.scene.rules_text().unwrap_or_default();
        if rules != self.rules {
            *self = Self { draft: rules.clone(), fault: None, rules };
        }
        ui.label("The axiom, and then a rule on each line");
        let faulty = self.fault.as_ref().map(|fault| fault.line);
        let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
            let mut job = egui::text::LayoutJob::default();
            (job.wrap.max_width, job.wrap.break_anywhere) = (width, true);
            for (at, line) in text.as_str().split_inclusive('\n').enumerate() {
                let background = if faulty == Some(at) { ERROR_FILL } else { Color32::TRANSPARENT };
                job.append(
                    line,
                    0.0,
                    TextFormat {
                        background,
                        ..TextFormat::simple(egui::FontId::monospace(13.0), Color32::WHITE)
                    },
                );
            }
            ui.fonts_mut(|fonts| fonts.layout_job(job))
        };
        let field = egui::TextEdit::multiline(&mut self.draft)
            .id_salt("rules")
            .desired_rows(8)
            .desired_width(f32::INFINITY);
        if ui.add(field.layouter(&mut layouter)).changed() {
            match subject.scene.try_rules(&self.draft) {
                Ok(rules) => {
                    commands.extend(
                        (rules != self.rules)
                            .then(|| Command::Edit(Edit::Rules(self.draft.clone()))),
                    );
                    (self.rules, self.fault) = (rules, None);
                }
                Err(fault) => self.fault = Some(fault),
            }
        }
        if let Some(RuleFault { line, cause }) = &self.fault {
            ui.colored_label(
                Color32::LIGHT_RED,
                format!("line {}: {}", line + 1, wording::note(cause)),
            );
        }
        settings::controls(ui, subject, &["lsystem"], commands);
    }
}
