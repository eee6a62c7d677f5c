//! The syntax of ABOP's productions and words, as the book prints them and as they are typed.

use crate::document::tree::{Node, Value};
use crate::document::typography;
use crate::error::{Place, Result, quoted};
use crate::spec::expr::Expr;

/// The parts of `left < predecessor > right : condition -> successor : chance`. Missing ones are empty.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Parts {
    pub left: String,
    pub predecessor: String,
    pub right: String,
    pub condition: String,
    pub successor: String,
    pub chance: String,
}

/// A symbol's name, and the text of each of its parameters.
pub(super) struct WrittenModule {
    pub name: String,
    pub parameters: Vec<String>,
}

/// `text` with ASCII for typeset signs, and `→` for all other arrows that are not ASCII.
pub(super) fn plain(text: &str) -> String {
    let sign = |c| match c {
        '⟶' | '⇒' | '➔' | '↦' => '→',
        '∧' | 'ˆ' => '^',
        '∗' | '·' | '×' | '⋅' => '*',
        '′' | '´' => '\'',
        '∖' => '\\',
        _ => c,
    };
    typography::plain(text).chars().map(sign).collect()
}

/// What stands before and after the arrow of a [`plain`] text.
pub(super) fn at_arrow(text: &str) -> Option<(&str, &str)> {
    let (before, after) =
        ["→", "->", "=>"].into_iter().find_map(|arrow| text.rsplit_once(arrow))?;
    // A dash makes the arrow longer, unless it is the predecessor or the right context.
    let shorter = before.strip_suffix('-').filter(|rest| {
        let rest = without_label(rest).trim_end();
        !rest.is_empty() && !rest.ends_with(['<', '>'])
    });
    Some((shorter.unwrap_or(before), after))
}

/// Without a leading `p1 :`.
fn without_label(text: &str) -> &str {
    let is_label = |label: &str| {
        let number = label.trim().strip_prefix('p').map(|rest| rest.trim_start_matches(['_', ' ']));
        number.is_some_and(|number| !number.is_empty() && number.chars().all(char::is_numeric))
    };
    text.split_once(':').filter(|(label, _)| is_label(label)).map_or(text, |(_, rest)| rest)
}

/// What stands before and after the first `sign` outside all parentheses.
fn split_outside(text: &str, sign: char) -> Option<(&str, &str)> {
    let mut depth = 0;
    let (at, _) = text.char_indices().find(|&(_, c)| {
        let is_found = c == sign && depth == 0;
        depth += i32::from(c == '(') - i32::from(c == ')');
        is_found
    })?;
    Some((&text[..at], &text[at + 1..]))
}

/// Whether `text` is a decimal fraction such as `.33`. Whole numbers may be symbols.
fn is_fraction(text: &str) -> bool {
    text.split_once('.').is_some_and(|(whole, part)| {
        !part.is_empty() && whole.chars().chain(part.chars()).all(|c| c.is_ascii_digit())
    })
}

/// Takes off the chance that the book prints over the arrow. Pasted, it lands on either side.
fn chance_at_arrow<'a>(before: &'a str, after: &'a str) -> Option<(&'a str, &'a str, &'a str)> {
    let is_of_number = |c: char| c.is_ascii_digit() || c == '.';
    let (before, after) = (before.trim_end(), after.trim_start());
    if let Some((chance, rest)) = after.strip_prefix('(').and_then(|rest| split_outside(rest, ')'))
    {
        return Some((before, chance, rest));
    }
    let (number, rest) = after.split_at(after.find(|c| !is_of_number(c)).unwrap_or(after.len()));
    if is_fraction(number) {
        return Some((before, number, rest));
    }
    if let Some((rest, number)) = before.strip_suffix(')').and_then(|rest| rest.rsplit_once('('))
        && (is_fraction(number) || number.starts_with(is_of_number) && rest.ends_with([' ', '-']))
        && !rest.contains(':')
    {
        return Some((
            rest.strip_suffix('-').filter(|rest| !rest.trim().is_empty()).unwrap_or(rest),
            number,
            after,
        ));
    }
    let (rest, number) = before.split_at(before.trim_end_matches(is_of_number).len());
    // A condition may end in a number of its own, which then follows an operator.
    let is_apart = !rest.contains(':')
        || rest.ends_with(' ')
            && rest.trim_end().ends_with(|c: char| c.is_alphanumeric() || c == ')');
    let rest = rest.strip_suffix('-').filter(|rest| !rest.trim().is_empty()).unwrap_or(rest);
    (is_fraction(number) && is_apart).then_some((rest, number, after))
}

impl Parts {
    pub fn parse(text: &str, place: &Place) -> Result<Self> {
        let text = plain(text);
        let missing = || place.error("a production needs an arrow, as in `A -> F[+A]`");
        let with_equals = || split_outside(&text, '=').filter(|(before, _)| !before.contains(':'));
        let (before, after) = at_arrow(&text).or_else(with_equals).ok_or_else(missing)?;
        let before = without_label(before);
        let (before, chance, successor) = match split_outside(after, ':') {
            Some((successor, chance)) => (before, chance, successor),
            None => chance_at_arrow(before, after).unwrap_or((before, "", after)),
        };
        let (pattern, condition) = split_outside(before, ':').unwrap_or((before, ""));
        let (left, rest) = split_outside(pattern, '<').unwrap_or(("", pattern));
        let (predecessor, right) = split_outside(rest, '>').unwrap_or((rest, ""));
        let [left, right, condition, successor] = [left, right, condition, successor].map(|part| {
            // The book writes `*` for any context and for no condition, and `ε` for the empty word.
            if ["*", "ε", "ϵ"].contains(&part.trim()) {
                String::new()
            } else {
                part.trim().into()
            }
        });
        let [predecessor, chance] = [predecessor, chance].map(|part| part.trim().into());
        Ok(Self { left, predecessor, right, condition, successor, chance })
    }
}

/// The expression in `text`, where the book's `=`, `&` and `|` are frond's `==`, `&&` and `||`.
pub(super) fn expression(text: &str, place: &Place) -> Result<Expr> {
    Expr::read(&Node { value: Value::Text(doubled(text)), place: place.clone() })
}

fn doubled(text: &str) -> String {
    let characters: Vec<char> = text.trim().chars().collect();
    let copies = |(at, &c): (usize, &char)| {
        let (before, after) = (at.checked_sub(1).map(|at| characters[at]), characters.get(at + 1));
        let is_single = "=&|".contains(c)
            && after != Some(&c)
            && before.is_none_or(|before| before != c && !"<>!".contains(before));
        std::iter::repeat_n(c, 1 + usize::from(is_single))
    };
    characters.iter().enumerate().flat_map(copies).collect()
}

/// The names of several characters, such as `Fl` or `leaf`. A predecessor defines one.
pub(super) struct Names(Vec<String>);

/// The start of `text` if that is an `F` with an index, such as `Fl`, `F_r` or `Fₐ`.
pub(super) fn indexed_step(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('F')?;
    let rest = rest.strip_prefix('_').unwrap_or(rest);
    let index = rest.chars().next().filter(|&c| c.is_lowercase() && c != 'f')?;
    Some(&text[..text.len() - rest.len() + index.len_utf8()])
}

impl Names {
    pub fn new<'a>(productions: impl Iterator<Item = &'a Parts>) -> Self {
        let name = |parts: &Parts| {
            parts.predecessor.split('(').next().unwrap_or_default().trim().to_string()
        };
        // Capitals in a row are several symbols.
        let is_long = |name: &String| {
            name.starts_with(char::is_alphabetic)
                && name.chars().count() > 1
                && name
                    .chars()
                    .skip(1)
                    .all(|c| c.is_alphanumeric() && !c.is_uppercase() || c == '_')
        };
        let mut names: Vec<String> = productions.map(name).filter(is_long).collect();
        names.sort_by_key(|name| (std::cmp::Reverse(name.len()), name.clone()));
        names.dedup();
        Self(names)
    }

    /// The name that `text` starts with. If one `F` with an index has a production, all are names.
    fn first<'a>(&self, text: &'a str) -> &'a str {
        let long =
            self.0.iter().find(|name| text.starts_with(*name)).map(|name| &text[..name.len()]);
        let indexed = indexed_step(text)
            .filter(|_| self.0.iter().any(|name| indexed_step(name) == Some(name)));
        long.or(indexed).unwrap_or(&text[..text.ceil_char_boundary(1)])
    }

    /// The modules of a [`plain`] `text`.
    pub fn modules(&self, text: &str, place: &Place) -> Result<Vec<WrittenModule>> {
        let (mut rest, mut modules) = (text.trim(), Vec::new());
        while !rest.is_empty() {
            let name = self.first(rest);
            if ["(", ")"].contains(&name) || modules.len() == super::MAX_SYMBOLS {
                return Err(place.error(match name {
                    "(" => "a `(` needs a symbol before it".into(),
                    ")" => "a `)` closes nothing".into(),
                    _ => format!("an L-system has at most {} symbols", super::MAX_SYMBOLS),
                }));
            }
            rest = rest[name.len()..].trim_start();
            let mut parameters = Vec::new();
            if let Some(inside) = rest.strip_prefix('(') {
                let open =
                    || place.error(format!("the `(` after {} is never closed", quoted(name)));
                let (mut list, after) = split_outside(inside, ')').ok_or_else(open)?;
                while let Some((first, others)) = split_outside(list, ',') {
                    parameters.push(first.trim().into());
                    list = others;
                }
                if !parameters.is_empty() || !list.trim().is_empty() {
                    parameters.push(list.trim().into());
                }
                rest = after.trim_start();
            }
            modules.push(WrittenModule { name: name.into(), parameters });
        }
        Ok(modules)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Source;

    #[test]
    fn productions_are_read_as_they_are_printed_and_typed() {
        for (text, expected) in [
            ("F→F[+F]F[−F]F", ",F,,,F[+F]F[-F]F,"),
            ("p1 : F .33 −→ F[+F]F", ",F,,,F[+F]F,.33"),
            ("p₂: F −→.34 F[−F]F", ",F,,,F[-F]F,.34"),
            ("F --> FF : 1/3", ",F,,,FF,1/3"),
            ("F -(0.5)-> FF", ",F,,,FF,0.5"),
            ("F -> (1/3) FF", ",F,,,FF,1/3"),
            ("0 < 1 > 1 → 1F1", "0,1,1,,1F1,"),
            ("∗ < − > ∗ → +", ",-,,,+,"),
            ("- -> +", ",-,,,+,"),
            ("+->-", ",+,,,-,"),
            ("A(s) : s > 0.2 -> F(s)", ",A(s),,s > 0.2,F(s),"),
            ("A(s) : s > -(0.2) -> F(s>1?1:2)", ",A(s),,s > -(0.2),F(s>1?1:2),"),
            ("A(s) : s > 0.2 0.7 → F", ",A(s),,s > 0.2,F,0.7"),
            ("p4 : B(x) : ∗ → ε", ",B(x),,,,"),
            ("F = F+F", ",F,,,F+F,"),
        ] {
            let parts = Parts::parse(text, &Source::new("", "").place(0..0)).unwrap();
            let Parts { left, predecessor, right, condition, successor, chance } = parts;
            assert_eq!(
                [left, predecessor, right, condition, successor, chance].join(","),
                expected,
                "{text}"
            );
        }
        assert_eq!(doubled("a=1 & b<=2 | c != 3 && d == 4"), "a==1 && b<=2 || c != 3 && d == 4");
    }
}
