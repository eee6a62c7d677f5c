//! The `[lsystem]` table, in Fractint's notation or in that of The Algorithmic Beauty of Plants (ABOP).

mod abop;
mod fractint;
pub(crate) mod listing;
mod production;
mod translate;

use super::keys;
use super::reader::Reader;
use crate::error::Result;
use crate::spec::expr::Expr;
use crate::spec::lsystem::{LSystem, Notch};
use crate::spec::named;

/// The most symbols in the axiom and the rules together.
const MAX_SYMBOLS: usize = 20_000;
pub(crate) const READ_AS_ABOP: &str =
    "this is read in the notation of The Algorithmic Beauty of Plants (ABOP)";

named! {
    pub(crate) enum Notation {
        Fractint = "fractint",
        Abop = "abop",
    }
}

pub(super) fn read(reader: &Reader) -> Result<LSystem> {
    let table = reader.root.get(keys::AXIOM.table()).unwrap_or(reader.root);
    reader.optional(&keys::AXIOM)?;
    let missing = || table.place.error("an L-system needs an `axiom`");
    let axiom = reader.node(&keys::AXIOM).ok_or_else(missing)?;
    let notation = match reader.optional(&keys::NOTATION)? {
        Some(notation) => notation,
        None if is_plainly_abop(reader, axiom.text()?) => {
            reader.note(format!("{READ_AS_ABOP}; `notation` says which is meant"));
            Notation::Abop
        }
        None => Notation::Fractint,
    };
    reader.chose(&keys::NOTATION, notation);
    match notation {
        Notation::Fractint => fractint::read(reader, axiom).map(LSystem::Unexpanded),
        Notation::Abop => abop::read(reader, axiom),
    }
}

/// Whether the table has productions; or else parameters, pitches or polygons, and nothing that only Fractint has.
fn is_plainly_abop(reader: &Reader, axiom: &str) -> bool {
    let rules =
        reader.node(&keys::RULES).and_then(|rules| rules.members("").ok()).unwrap_or_default();
    let words = rules.iter().filter_map(|rule| rule.node.text().ok()).chain([axiom]);
    let text = super::typography::plain(&words.collect::<Vec<_>>().join(" "));
    let is_idle =
        |symbol: &str| text.contains(symbol) && rules.iter().all(|rule| rule.key != symbol);
    let is_before = |symbols: &[char], next: fn(char) -> bool| {
        text.split(symbols).skip(1).any(|rest| rest.starts_with(next))
    };
    let has_parameters = is_idle("(") && is_idle(")");
    let has_polygons = is_idle("{") && is_idle("}");
    let is_fractints = reader.node(&keys::NOTCHES).is_some()
        || text.contains('@')
        || !has_parameters && is_before(&['\\', '/', 'C', '<', '>'], |next| next.is_ascii_digit());
    reader.node(&keys::PRODUCTIONS).is_some()
        || !is_fractints
            && (has_parameters || has_polygons || ["&", "^", "∧"].into_iter().any(is_idle))
}

fn notch(reader: &Reader) -> Result<Notch> {
    reader.optional(&keys::ANGLE)?;
    match (reader.optional(&keys::NOTCHES)?, reader.node(&keys::ANGLE)) {
        (Some(_), Some(angle)) => {
            Err(angle.place.error("an L-system has `angle` or `notches`, not both"))
        }
        (None, Some(angle)) => Expr::read(angle).map(Notch::Degrees),
        (count, None) => Ok(Notch::Count(count.unwrap_or(4) as u32)),
    }
}
