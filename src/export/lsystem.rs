//! Fractint's `.l`: one entry.

use std::fmt::Write;

use crate::error::{Error, Result};

/// The longest rule that is written in one line. Fractint joins the rules for one symbol.
const LONGEST_LINE: usize = 120;

/// The entry for an L-system whose circle has `notches`, if it does, with these words.
pub(crate) fn text(
    name: &str,
    notches: Option<u32>,
    axiom: &str,
    rules: &[(&str, &str)],
) -> Result<String> {
    let unsupported =
        |what| Error::input(format!("a .l file cannot hold {what}; write .toml instead"));
    let notches = notches.ok_or_else(|| unsupported("an angle that does not divide the circle"))?;
    let words = || rules.iter().flat_map(|rule| [rule.0, rule.1]).chain([axiom]);
    if words()
        .any(|word| word.contains(|c: char| c.is_lowercase() || !c.is_ascii() || ";{}".contains(c)))
    {
        return Err(unsupported("small letters, braces or semicolons"));
    }
    let mut text =
        format!("{} {{\n  Angle {notches}\n  Axiom {axiom}\n", super::ifs::entry_name(name));
    for (symbol, word) in rules {
        let mut rest: &str = &word.split_whitespace().collect::<String>();
        loop {
            // A symbol stays with its number.
            let starts = |at: &usize| {
                !rest[*at..].starts_with(|c: char| c.is_ascii_digit() || ".IQ".contains(c))
            };
            let (line, after) =
                rest.split_at((LONGEST_LINE..rest.len()).find(starts).unwrap_or(rest.len()));
            let _ = writeln!(text, "  {symbol}={line}");
            rest = after;
            if rest.is_empty() {
                break;
            }
        }
    }
    Ok(text + "}\n")
}
