//! The Rules tab: an L-system as text.

use egui::{Color32, Ui};

use super::{Subject, settings};
use crate::document::editing::{Edit, RuleFault};
use crate::window::command::{Command, Commands};
use crate::window::widgets::code_box;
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
        let lines = self
            .draft
            .split_inclusive('\n')
            .scan(0, |start, line| Some(std::mem::replace(start, *start + line.len())..*start));
        let faulty = self.fault.as_ref().and_then(|fault| lines.into_iter().nth(fault.line));
        if code_box(ui, "rules", &mut self.draft, faulty) {
            match subject.scene.try_rules(&self.draft) {
                Ok(edited) => {
                    // A pasted listing may change the angle or a constant, and no rule.
                    let rules = edited.rules_text().unwrap_or_default();
                    let has_changed =
                        rules != self.rules || edited.lsystem() != subject.scene.lsystem();
                    commands.extend(
                        has_changed.then(|| Command::Edit(Edit::Rules(self.draft.clone()))),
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
