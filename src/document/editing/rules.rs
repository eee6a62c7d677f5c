//! An L-system as text: the axiom on the first line, and a rule on each other. Productions
//! with arrows make it a listing in the notation of The Algorithmic Beauty of Plants.

use super::{Changes, change};
pub(crate) use crate::document::lsystem::listing::RuleFault;
use crate::document::lsystem::listing::{Listing, is_production};
use crate::document::tree::Node;
use crate::document::{Scene, keys};
use crate::error::{Error, Result};

/// The changes that the lines up to and with `last` make, in Fractint's notation.
fn fractint_changes(text: &str, last: usize) -> Result<Changes, RuleFault> {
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
    /// The changes that the lines up to and with `last` make.
    fn changes_up_to(&self, text: &str, last: usize) -> Result<Changes, RuleFault> {
        if !self.is_abop() && !text.lines().any(is_production) {
            return fractint_changes(text, last);
        }
        let lines: String = text.split_inclusive('\n').take(last.saturating_add(1)).collect();
        let (mut changes, mut defined) = (Changes::new(), Vec::new());
        for (path, value) in Listing::parse(&lines)?.settings {
            match path.strip_prefix("params.") {
                Some(name) => defined.push((name.to_string(), value)),
                None => changes.push((path, value)),
            }
        }
        // A new parameter can be set only with the whole table.
        if !defined.is_empty() {
            let known = self.params().filter_map(|name| Some((name.to_string(), self.get(name)?)));
            let params = known
                .chain(defined)
                .map(|(name, value)| (name, crate::document::edit::value(&value)));
            changes.push(change(&keys::PARAMS, params.collect::<toml_edit::InlineTable>()));
        }
        let sets_angle = changes.iter().any(|(path, _)| path == keys::ANGLE.path);
        changes.extend(sets_angle.then(|| change(&keys::NOTCHES, "")));
        changes.push(change(&keys::RULES, ""));
        Ok(changes)
    }

    /// The axiom and the productions of a scene in the book's notation.
    fn listing(&self) -> Option<String> {
        let table = self.tree.get(keys::AXIOM.table())?;
        let mut lines = vec![table.get(keys::AXIOM.name())?.text().ok()?.to_string()];
        if let Some(node) = table.get(keys::PRODUCTIONS.name()) {
            let items = node.as_list().unwrap_or(std::slice::from_ref(node));
            lines.extend(items.iter().filter_map(|item| Node::text(item).ok()).map(String::from));
        }
        for rule in table
            .get(keys::RULES.name())
            .and_then(|rules| rules.members("").ok())
            .unwrap_or_default()
        {
            lines.push(format!("{} -> {}", rule.key, rule.node.text().ok()?));
        }
        Some(lines.join("\n"))
    }

    /// `None` unless the scene is an L-system.
    pub(crate) fn rules_text(&self) -> Option<String> {
        if self.is_abop() {
            return self.listing();
        }
        let (_, axiom, rules) = self.lsystem_words().ok()?;
        Some(rules.iter().fold(axiom.into(), |text: String, (symbol, word)| {
            format!("{text}\n{symbol} = {word}")
        }))
    }

    /// The scene after the edit to `text`.
    pub(crate) fn try_rules(&self, text: &str) -> Result<Self, RuleFault> {
        let cause_up_to = |last| match self.with_changes(self.changes_up_to(text, last)?) {
            Ok(scene) => Ok(Ok(scene)),
            Err(error) => Ok(Err(error.message().to_string())),
        };
        cause_up_to(usize::MAX)?.map_err(|cause| {
            // The line to blame is the first with which the same fault appears.
            let is_blamed = |&line: &usize| {
                cause_up_to(line).is_ok_and(|it| it.is_err_and(|other| other == cause))
            };
            RuleFault { line: (0..text.split('\n').count()).find(is_blamed).unwrap_or(0), cause }
        })
    }

    pub(super) fn rule_changes(&self, text: &str) -> Result<Changes> {
        self.changes_up_to(text, usize::MAX)
            .map_err(|fault| Error::input(fault.cause).within(format!("line {}", fault.line + 1)))
    }
}
