//! An `[lsystem]` table in Fractint's notation.

use std::collections::{BTreeMap, BTreeSet};

use super::{MAX_SYMBOLS, notch};
use crate::document::reader::Reader;
use crate::document::tree::{Node, Value};
use crate::document::{keys, typography};
use crate::error::{Place, Result, quoted};
use crate::spec::expr::Expr;
use crate::spec::lsystem::{Command, Notch, Pen, SymbolRules, Token};
use crate::spec::params::Values;

pub(super) fn read(reader: &Reader, axiom: &Node) -> Result<SymbolRules> {
    let written = reader.optional(&keys::RULES)?;
    let written =
        written.as_ref().map_or(Ok(&[][..]), |rules| rules.members("a table of rules"))?;
    let mut symbols = Vec::new();
    for rule in written {
        let &[symbol] = &rule.key.chars().collect::<Vec<_>>()[..] else {
            return Err(rule
                .place
                .error(format!("a rule is for one symbol, not {}", quoted(&rule.key))));
        };
        symbols.push(symbol);
    }
    let tokens = |node: &Node| {
        // A typographic form stands for its ASCII symbol, unless it has a rule of its own.
        let plain = |c| if symbols.contains(&c) { c } else { typography::plain_symbol(c) };
        let text: String =
            node.text()?.chars().filter_map(typography::plain_space).map(plain).collect();
        word(&text, &node.place, reader.values)
    };
    let rules =
        symbols.iter().zip(written).map(|(&symbol, rule)| Ok((symbol, tokens(&rule.node)?)));
    let rules: BTreeMap<char, Vec<Token>> = rules.collect::<Result<_>>()?;
    let notch = notch(reader)?;
    reader.optional(&keys::ORDER)?;
    let order =
        reader.node(&keys::ORDER).map(|node| reader.values.whole(node, "`order`", 0..=1000));
    let angle = if let Notch::Degrees(angle) = &notch { Some(angle) } else { None };
    let lsystem = SymbolRules {
        is_abop: false,
        axiom: tokens(axiom)?,
        rules,
        params: reader.params.needed_by(angle),
        notch,
        order: order.transpose()?.map(|order| order as u32),
        place: reader.node(&keys::ORDER).unwrap_or(axiom).place.clone(),
    };
    if lsystem.commands().count() > MAX_SYMBOLS {
        return Err(axiom.place.error(format!("an L-system has at most {MAX_SYMBOLS} symbols")));
    }
    if !lsystem.commands().any(|command| matches!(command, Command::Step { draws: true, .. })) {
        return Err(axiom.place.error("this L-system draws nothing: it has no `F` and no `D`"));
    }
    note_ignored(reader, &lsystem);
    Ok(lsystem)
}

/// Notes the symbols that look like commands, and that have neither a meaning nor a rule.
fn note_ignored(reader: &Reader, lsystem: &SymbolRules) {
    let tokens = lsystem.rules.values().chain([&lsystem.axiom]).flatten();
    let idle = |token: &&Token| {
        token.command == Command::None && !lsystem.rules.contains_key(&token.symbol)
    };
    let idle: BTreeSet<char> = tokens.filter(idle).map(|token| token.symbol).collect();
    let listed = |pick: fn(char) -> bool| {
        let names: Vec<String> =
            idle.iter().filter(|&&c| pick(c)).take(16).map(|c| quoted(&c.to_string())).collect();
        (!names.is_empty()).then(|| names.join(", "))
    };
    if let Some(names) = listed(|c| "()&^\\/{}$~%'".contains(c)) {
        reader.note(format!(
            "these symbols do nothing in Fractint's notation, which this is read in: {names}. Parameters, turns in space and polygons need `notation = \"abop\"`, that of The Algorithmic Beauty of Plants"
        ));
    }
    if let Some(names) = listed(|c| !c.is_ascii() && !c.is_alphanumeric()) {
        reader.note(format!("these symbols have no rule, and the turtle ignores them: {names}"));
    }
}

/// The symbols of `text`, each with the number that follows it if it takes one.
fn word(text: &str, place: &Place, values: &Values) -> Result<Vec<Token>> {
    let text: String = text.split_whitespace().collect();
    let (mut rest, mut tokens) = (text.as_str(), Vec::new());
    while let Some(symbol) = rest.chars().next().filter(|_| tokens.len() <= MAX_SYMBOLS) {
        rest = &rest[symbol.len_utf8()..];
        let number =
            if "\\/@C<>".contains(symbol) { number(&mut rest, symbol, place)? } else { None };
        let value = number.as_ref().map(|number| values.bounded(number)).transpose()?;
        let index = value.map(|value| (crate::system::real::float(&value) % 256.0) as u8);
        let command = match (symbol, number) {
            ('F' | 'G' | 'f' | 'D' | 'M', _) => {
                Command::Step { draws: "FD".contains(symbol), free: "DM".contains(symbol) }
            }
            _ if "+-".contains(typography::plain_symbol(symbol)) => {
                Command::Turn { left: typography::plain_symbol(symbol) == '+' }
            }
            ('\\' | '/', Some(degrees)) => Command::TurnFree { left: symbol == '\\', degrees },
            ('|', _) => Command::TurnRound,
            ('!', _) => Command::Mirror,
            ('@', Some(factor)) => Command::Scale(factor),
            ('[', _) => Command::Save,
            (']', _) => Command::Restore,
            ('C', _) => index.map_or(Command::None, |index| Command::Color(Pen::Set(index))),
            ('<', _) => Command::Color(Pen::Add(index.unwrap_or(0))),
            ('>', _) => Command::Color(Pen::Add(index.unwrap_or(0).wrapping_neg())),
            _ => Command::None,
        };
        tokens.push(Token { symbol, command });
    }
    Ok(tokens)
}

/// Takes the number off the front of `rest`. After `@` it may start with `I` for its reciprocal and
/// `Q` for its square root.
fn number(rest: &mut &str, symbol: char, place: &Place) -> Result<Option<Expr>> {
    let digits = if symbol == '@' { rest.trim_start_matches(['I', 'Q']) } else { *rest };
    let after = digits.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let (prefix, mut text) =
        (&rest[..rest.len() - digits.len()], digits[..digits.len() - after.len()].to_string());
    if text.is_empty() {
        return Ok(None);
    }
    // A second point ends the number, as it does in Fractint.
    text.truncate(text.match_indices('.').nth(1).map_or(text.len(), |(at, _)| at));
    text.insert(0, '0');
    for (letter, before) in [('Q', "sqrt("), ('I', "1/(")] {
        if prefix.contains(letter) {
            text = format!("{before}{text})");
        }
    }
    *rest = after;
    Expr::read(&Node { value: Value::Text(text), place: place.clone() }).map(Some)
}
