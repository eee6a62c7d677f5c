//! Addresses: `1 3 2` is a piece of the attractor, and `1 3 (2 4)` is a point of it.

use super::tree::{Node, Value};
use crate::error::{Result, quoted};
use crate::spec::view::Address;
use crate::system::System;

const LONGEST: usize = 100_000;

impl Address {
    pub(super) fn read(node: &Node, system: &System) -> Result<Self> {
        let text = match &node.value {
            Value::Text(_) | Value::Number(_) | Value::List(_) => node.written(),
            _ => None,
        };
        let text = text.ok_or_else(|| node.mismatch("an address such as \"1 3 (2 4)\""))?;
        let text = text.trim().trim_start_matches('[').trim_end_matches(']');
        let (lead, cycle) =
            text.strip_suffix(')').and_then(|text| text.split_once('(')).unwrap_or((text, ""));
        let maps = system.definition.maps.len();
        let numbers = |text: &str| -> Result<Vec<usize>> {
            let words = text.split([' ', ',', '.']).filter(|word| !word.is_empty());
            // With fewer than ten maps the numbers need no spaces between them.
            let words = words.flat_map(|word| word.split_inclusive(move |_| maps < 10));
            let number = |word: &str| match word.parse::<usize>() {
                Ok(number) if (1..=maps).contains(&number) => Ok(number - 1),
                _ => Err(node.place.error(format!(
                    "{} in the address is no map's number from 1 to {maps}",
                    quoted(word)
                ))),
            };
            words.map(number).collect()
        };
        let address =
            Self { lead: numbers(lead)?, cycle: numbers(cycle)?, place: node.place.clone() };
        if address.lead.len() + address.cycle.len() > LONGEST {
            return Err(node.place.error(format!("an address has at most {LONGEST} numbers")));
        }
        address.check(system).map(|_| address)
    }
}
