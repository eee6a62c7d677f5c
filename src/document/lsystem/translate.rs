//! From ABOP's notation to Fractint's turtle, for a grammar that can be drawn without expanding it.

use std::collections::BTreeMap;

use super::production::{Names, expression, plain};
use crate::document::tree::Node;
use crate::error::{Place, Result};
use crate::spec::expr::Expr;
use crate::spec::grammar::{Action, Grammar, SymbolId, Word};
use crate::spec::lsystem::{Command, Notch, SymbolRules, Token};
use crate::spec::params::Params;

/// The symbol of a command that no rule rewrites.
const FIXED: char = ' ';

/// A character of the private use plane.
fn character(symbol: SymbolId) -> char {
    char::from_u32(0xf_0000 + u32::from(symbol)).unwrap_or(FIXED)
}

/// Whether each symbol has one future whatever its place, and only lines are drawn, in the plane.
fn needs_no_expanding(grammar: &Grammar) -> bool {
    let is_nested = |word: &Word| {
        let depth = word.modules.iter().try_fold(0usize, |depth, (symbol, _)| {
            match grammar.action(*symbol) {
                Action::Save => Some(depth + 1),
                Action::Restore => depth.checked_sub(1),
                _ => Some(depth),
            }
        });
        depth == Some(0) && word.parameters.code.is_constant()
    };
    let are_plain = grammar.productions.iter().all(|production| {
        let (symbol, parameters) = production.predecessor;
        !production.has_context()
            && production.condition.is_none()
            && production.chance.is_none()
            && parameters == 0
            && !matches!(grammar.action(symbol), Action::Save | Action::Restore)
            && is_nested(&production.successor)
    });
    are_plain
        && is_nested(&grammar.axiom)
        && grammar.space() == 2
        && grammar.tropism == glam::DVec3::ZERO
        && grammar.order.is_none_or(|order| order.fract() == 0.0)
        && !grammar.has_areas()
        && !grammar.has(|action| matches!(action, Action::Color | Action::Cut))
}

/// The tokens of `word`, which was written as `text`. All turns are those of Fractint's free heading.
fn tokens(
    grammar: &Grammar,
    word: &Word,
    text: &str,
    (names, angle): (&Names, &Expr),
) -> Result<Vec<Token>> {
    let number = |text: &str| expression(text, &word.place);
    let (mut tokens, fixed) = (Vec::new(), |command| Token { symbol: FIXED, command });
    for (&(id, _), written) in word.modules.iter().zip(names.modules(text, &word.place)?) {
        let parameter = written.parameters.first();
        let command = match (grammar.action(id), parameter) {
            (Action::Step { draws, .. }, Some(length)) => {
                let scales = [number(length)?, number(&format!("1/({length})"))?];
                let [before, after] = scales.map(Command::Scale);
                tokens.extend([before, Command::Step { draws, free: true }, after].map(fixed));
                continue;
            }
            (Action::Step { draws, .. }, None) => Command::Step { draws, free: true },
            (Action::Turn { sign, .. }, _) => Command::TurnFree {
                left: sign > 0.0,
                degrees: parameter.map_or_else(|| Ok(angle.clone()), |text| number(text))?,
            },
            (Action::TurnRound, _) => Command::TurnFree { left: true, degrees: number("180")? },
            (Action::Save, _) => Command::Save,
            (Action::Restore, _) => Command::Restore,
            _ => Command::None,
        };
        // No production here is for a module with parameters.
        tokens.push(Token {
            symbol: if parameter.is_some() { FIXED } else { character(id) },
            command,
        });
    }
    Ok(tokens)
}

/// `None` if `grammar` must be expanded. `written` has its names, its axiom and the text of each successor.
pub(super) fn symbol_rules<'a>(
    grammar: &Grammar,
    (names, axiom, successors): (&Names, &Node, impl Iterator<Item = &'a str>),
    notch: Notch,
    params: &Params,
) -> Result<Option<SymbolRules>> {
    if !needs_no_expanding(grammar) {
        return Ok(None);
    }
    let place: &Place = &axiom.place;
    let angle = match &notch {
        Notch::Count(count) => expression(&format!("360/{count}"), place)?,
        Notch::Degrees(degrees) => degrees.clone(),
    };
    // The book's turtle starts heading up.
    let up = Token {
        symbol: FIXED,
        command: Command::TurnFree { left: true, degrees: expression("90", place)? },
    };
    let first_word = tokens(grammar, &grammar.axiom, &plain(axiom.text()?), (names, &angle))?;
    let mut rules = BTreeMap::new();
    for (production, text) in grammar.productions.iter().zip(successors) {
        let word = tokens(grammar, &production.successor, text, (names, &angle))?;
        rules.entry(character(production.predecessor.0)).or_insert(word);
    }
    let translated = SymbolRules {
        is_abop: true,
        axiom: [vec![up], first_word].concat(),
        rules,
        notch,
        params: Params::default(),
        order: grammar.order.map(|order| order as u32),
        place: grammar.place.clone(),
    };
    let numbers = translated.commands().filter_map(|command| match command {
        Command::TurnFree { degrees: number, .. } | Command::Scale(number) => Some(number),
        _ => None,
    });
    let numbers: Vec<&Expr> = numbers.chain([&angle]).collect();
    // A step of no length has no reciprocal.
    let (params, values) = (params.needed_by(numbers.iter().copied()), params.values(0)?);
    let are_exact = numbers.iter().all(|number| number.evaluate(&values).is_ok());
    Ok(are_exact.then_some(SymbolRules { params, ..translated }))
}
