//! An L-system as text: the axiom on the first line, and a rule on each other.

use super::{Changes, change};
use crate::document::{Scene, keys};
use crate::error::{Error, Result};

/// Why such a text is no L-system.
#[derive(Clone)]
pub(crate) struct RuleFault {
    /// From 0.
    pub line: usize,
    pub cause: String,
}

/// The changes that the lines up to and with `last` make.
fn changes_up_to(text: &str, last: usize) -> Result<Changes, RuleFault> {
    let mut lines = text.split('\n').enumerate().take(last.saturating_add(1));
    let axiom = toml_edit::Value::from(lines.next().map_or("", |(_, line)| line.trim()));
    let mut rules = toml_edit::InlineTable::new();
    for (line, rule) in lines.filter(|(_, rule)| !rule.trim().is_empty()) {
        let fault = |cause: &str| RuleFault { line, cause: cause.into() };
        let (symbol, word) =
            rule.split_once('=').ok_or_else(|| fault("a rule is a symbol, `=` and a word"))?;
        if rules.insert(symbol.trim(), word.trim().into()).is_some() {
            return Err(fault("this symbol has a rule already"));
        }
    }
    Ok(vec![change(&keys::AXIOM, axiom), change(&keys::RULES, rules)])
}

impl Scene {
    /// `None` unless the scene is an L-system.
    pub(crate) fn rules_text(&self) -> Option<String> {
        let (_, axiom, rules) = self.lsystem_words().ok()?;
        Some(rules.iter().fold(axiom.into(), |text: String, (symbol, word)| {
            format!("{text}\n{symbol} = {word}")
        }))
    }

    /// What [`rules_text`](Self::rules_text) would be after the edit to `text`.
    pub(crate) fn try_rules(&self, text: &str) -> Result<String, RuleFault> {
        let cause_up_to = |last| match self.with_changes(changes_up_to(text, last)?) {
            Ok(scene) => Ok(Ok(scene.rules_text().unwrap_or_default())),
            Err(error) => Ok(Err(error.message().to_string())),
        };
        cause_up_to(usize::MAX)?.map_err(|cause| {
            // The line to blame is the first with which the same fault appears.
            let is_blamed =
                |&line: &usize| cause_up_to(line).is_ok_and(|it| it.as_ref() == Err(&cause));
            RuleFault { line: (0..text.split('\n').count()).find(is_blamed).unwrap_or(0), cause }
        })
    }

    pub(super) fn rule_changes(&self, text: &str) -> Result<Changes> {
        changes_up_to(text, usize::MAX)
            .map_err(|fault| Error::input(fault.cause).within(format!("line {}", fault.line + 1)))
    }
}
