//! The entries of Fractint's `.l` libraries.

use std::collections::BTreeMap;

use super::draft::{Draft, string};
use crate::document::Scene;
use crate::error::{Place, Result, quoted};

/// `line` without the keyword that it starts with, in any case.
fn after<'a>(line: &'a str, keyword: &str) -> Option<&'a str> {
    let (start, rest) = line.trim().split_at_checked(keyword.len())?;
    start.eq_ignore_ascii_case(keyword).then(|| rest.trim_start_matches([' ', '\t', '=']))
}

/// Whether an entry with these lines is an L-system, and no list of maps.
pub(super) fn recognises(lines: &[Place]) -> bool {
    lines.iter().any(|line| after(line.text(), "axiom").or(after(line.text(), "angle")).is_some())
}

/// Whether `line` is one symbol, and at most one word after it.
fn is_rule_without_equals(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.next().is_some_and(|first| first.chars().count() == 1) && words.count() <= 1
}

pub(super) fn scene(name: &str, head: &Place, lines: &[Place]) -> Result<Scene> {
    let (mut draft, mut rules) = (Draft::new(name), BTreeMap::<char, String>::new());
    let (mut notches, mut axiom) = (None, None);
    let upper = |text: &str| text.split_whitespace().collect::<String>().to_uppercase();
    for (at, line) in lines.iter().enumerate().filter(|(_, line)| !line.text().trim().is_empty()) {
        let text = upper(line.text());
        let mut symbols = text.chars();
        match (after(&text, "angle"), after(&text, "axiom"), symbols.next(), symbols.next()) {
            (Some(count), ..) => {
                let digits = count.split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
                let wrong =
                    || line.error("`Angle` is the count of notches in a circle, from 3 to 3600");
                notches = Some(
                    digits
                        .parse::<u32>()
                        .ok()
                        .filter(|n| (3..=3600).contains(n))
                        .ok_or_else(wrong)?,
                );
                if digits != count {
                    draft.notes.push(format!(
                        "`Angle` is a whole number, so {} is read as {digits}",
                        quoted(count)
                    ));
                }
            }
            (_, Some(word), ..) => axiom = Some(word.to_string()),
            (.., Some(symbol), Some('=')) => {
                rules.entry(symbol).or_default().push_str(symbols.as_str())
            }
            // Words after the opening brace are a title.
            _ if at == 0 => {}
            // A space parts a symbol from its word as well as `=` does.
            (.., Some(symbol), _) if is_rule_without_equals(line.text()) => {
                rules.entry(symbol).or_default().push_str(&text[symbol.len_utf8()..])
            }
            _ => return Err(line.error("expected `Angle`, `Axiom`, or a rule such as F=F+F")),
        }
    }
    draft.table("[lsystem]");
    draft.key("notches", notches.ok_or_else(|| head.error("it has no `Angle`"))?);
    draft.key("axiom", string(&axiom.ok_or_else(|| head.error("it has no `Axiom`"))?));
    draft.table("[lsystem.rules]");
    for (symbol, word) in rules {
        draft.key(&toml_edit::Key::new(symbol).to_string(), string(&word));
    }
    draft.finish(head)
}
