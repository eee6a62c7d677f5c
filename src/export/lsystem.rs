//! Fractint's `.l`: one entry, within the limits of Fractint's reader.

use std::fmt::Write;

use crate::error::{Error, Result};

/// Fractint's limits: the notches of a circle, the characters of a line, and the rules.
const NOTCHES: std::ops::RangeInclusive<u32> = 3..=50;
const MAX_LINE: usize = 254;
const MAX_RULES: usize = 25;
/// The symbols that it takes no rule for.
const RESERVED: &str = "+-/\\@|!C<>[]";
/// A longer rule is written in several lines. Fractint joins the rules for one symbol.
const USUAL_LINE: usize = 120;

/// The entry for an L-system whose circle has `notches`, if it does, with these words.
pub(crate) fn text(
    name: &str,
    notches: Option<u32>,
    axiom: &str,
    rules: &[(String, String)],
) -> Result<String> {
    let unsupported =
        |what: &str| Error::input(format!("a .l file cannot hold {what}; write .toml instead"));
    let notches = notches.ok_or_else(|| unsupported("an angle that does not divide the circle"))?;
    if !NOTCHES.contains(&notches) {
        let (least, most) = NOTCHES.into_inner();
        return Err(unsupported(&format!(
            "{notches} turns to a circle, since Fractint takes {least} to {most}"
        )));
    }
    let mut words = rules.iter().flat_map(|(symbol, word)| [symbol.as_str(), word]).chain([axiom]);
    if words.any(|word| {
        word.contains(|c: char| c.is_lowercase() || !c.is_ascii() || ";{}=".contains(c))
    }) {
        return Err(unsupported("small letters, braces, semicolons, `=` or symbols outside ASCII"));
    }
    if let Some((symbol, _)) =
        rules.iter().find(|(symbol, _)| RESERVED.contains(symbol) || symbol.trim().is_empty())
    {
        return Err(unsupported(&format!("a rule for `{symbol}`, which Fractint reserves")));
    }
    if rules.len() > MAX_RULES {
        return Err(unsupported(&format!("more than {MAX_RULES} rules")));
    }
    // Fractint ends a word at its first space.
    let joined = |word: &str| word.split_whitespace().collect::<String>();
    let mut text = format!(
        "{} {{\n  Angle {notches}\n  Axiom {}\n",
        super::ifs::entry_name(name),
        joined(axiom)
    );
    for (symbol, word) in rules {
        let mut rest: &str = &joined(word);
        loop {
            let (line, after) = rest.split_at(USUAL_LINE.min(rest.len()));
            let _ = writeln!(text, "  {symbol}={line}");
            rest = after;
            if rest.is_empty() {
                break;
            }
        }
    }
    if text.lines().any(|line| line.len() > MAX_LINE) {
        return Err(unsupported(&format!("an axiom whose line has over {MAX_LINE} characters")));
    }
    Ok(text + "}\n")
}
