//! The keys that say which map may follow which: `next`, or `from`, `to` and `show`.

use super::tree::{Node, Value};
use crate::error::{Result, quoted, unknown};
use crate::spec::params::Values;
use crate::system::{Automaton, Control};

/// The most states of an automaton, and the most maps of a Markov chain.
pub(crate) const MAX_STATES: usize = 256;
/// The most pairs of a `from` and a `to` state, over all maps.
const MAX_EDGES: usize = 100_000;

/// The control is checked even if it is not to be `obeyed`.
pub(super) fn read(
    maps: &[Node],
    show: Option<&Node>,
    obeyed: bool,
    values: &Values,
) -> Result<Control> {
    let find = |key| maps.iter().find_map(|map| map.get(key));
    let states = find("from").or(find("to"));
    let control = match (find("next"), states) {
        (Some(next), Some(_)) => {
            return Err(next
                .place
                .error("a scene is controlled by `next`, or by `from` and `to`, not by both"));
        }
        (None, Some(_)) => Control::Automaton(automaton(maps, show)?),
        (Some(_), None) => Control::Markov(chain(maps, values)?),
        (None, None) => Control::Plain,
    };
    if let (Some(show), None) = (show, states) {
        return Err(show.place.error("`show` picks states, but no map has `from` or `to`"));
    }

    Ok(if obeyed { control } else { Control::Plain })
}

fn chain(maps: &[Node], values: &Values) -> Result<Vec<Vec<f64>>> {
    if let Some(extra) = maps.get(MAX_STATES) {
        return Err(extra.place.error(format!("a Markov chain has at most {MAX_STATES} maps")));
    }
    let row = |map: &Node| {
        let missing = || map.place.error("this map has no `next`; give it to every map or to none");
        let next = map.get("next").ok_or_else(missing)?;
        let chances = next.tuple(maps.len(), "chances, one for each map")?.iter();
        let chances = chances.map(|node| values.within(node, "a chance", 0.0..=f64::INFINITY));
        let chances: Vec<f64> = chances.collect::<Result<_>>()?;
        if chances.iter().all(|&chance| chance == 0.0) {
            return Err(next.place.error("every chance is zero, so no map can follow this one"));
        }
        Ok(chances)
    };
    maps.iter().map(row).collect()
}

/// The states that `node` names: one, or a list.
fn named(node: &Node) -> Result<Vec<(&str, &Node)>> {
    let items = node.as_list().unwrap_or(std::slice::from_ref(node));
    if items.is_empty() {
        return Err(node.mismatch("at least one state"));
    }
    let names = items.iter().map(|item| match &item.value {
        Value::Text(name) | Value::Number(name) => Ok((name.as_str(), item)),
        _ => Err(item.mismatch("the name of a state")),
    });
    names.collect()
}

fn automaton(maps: &[Node], show: Option<&Node>) -> Result<Automaton> {
    // A state exists because some map leads to it, so a misspelt `from` or `show` is caught.
    let every_state = maps.iter().any(|map| map.get("to").is_none());
    let keys: &[&str] = if every_state { &["to", "from"] } else { &["to"] };
    let mut names: Vec<String> = Vec::new();
    for node in maps.iter().flat_map(|map| keys.iter().filter_map(|key| map.get(key))) {
        for (name, item) in named(node)? {
            if !names.iter().any(|known| known == name) {
                names.push(name.into());
            }
            if names.len() > MAX_STATES {
                return Err(item
                    .place
                    .error(format!("an automaton has at most {MAX_STATES} states")));
            }
        }
    }
    let numbers = |node: Option<&Node>| -> Result<Vec<usize>> {
        let Some(node) = node else { return Ok((0..names.len()).collect()) };
        let number = |(name, item): (&str, &Node)| {
            names.iter().position(|known| known == name).ok_or_else(|| {
                let hint = unknown("state", name, names.iter().map(String::as_str));
                item.place.error(format!("no map has {} in `to`: {hint}", quoted(name)))
            })
        };
        let mut numbers: Vec<usize> =
            named(node)?.into_iter().map(number).collect::<Result<_>>()?;
        numbers.sort_unstable();
        numbers.dedup();
        Ok(numbers)
    };
    let (mut from, mut to, mut edges) = (Vec::new(), Vec::new(), 0);
    for map in maps {
        let (inner, outer) = (numbers(map.get("from"))?, numbers(map.get("to"))?);
        edges += inner.len() * outer.len();
        if edges > MAX_EDGES {
            return Err(map
                .place
                .error(format!("an automaton has at most {MAX_EDGES} transitions")));
        }
        from.push(inner);
        to.push(outer);
    }
    Ok(Automaton { show: numbers(show)?, names, from, to })
}
