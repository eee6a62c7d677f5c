//! Fractint's `.ifs`: one entry.

use crate::error::{Error, Result};
use crate::spec::Ifs;
use crate::system::real::short;

/// The most characters of a line, the most maps, and the most letters of a name that Fractint reads.
const LONGEST_LINE: usize = 198;
const MOST_MAPS: usize = 63;
const LONGEST_NAME: usize = 18;

/// `name` as an entry of any of Fractint's libraries can have it.
pub(super) fn entry_name(name: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || "-_!&^'.".contains(c) { c } else { '_' };
    let name: String = name.chars().map(plain).take(LONGEST_LINE - 8).collect();
    if name.is_empty() || name.eq_ignore_ascii_case("comment") { "scene".into() } else { name }
}

/// The entry, and notes on what it leaves out or what Fractint will not take.
pub(crate) fn text(ifs: &Ifs, name: &str) -> Result<(String, Vec<String>)> {
    let system = &ifs.system;
    if system.graph.states.len() > 1 {
        return Err(Error::input(
            "an .ifs file cannot hold a controlled system; write .toml instead",
        ));
    }
    let space = system.space();
    let name = entry_name(name);
    let mut text = format!("{name}{} {{\n", if space == 3 { " (3D)" } else { "" });
    for (map, weight) in ifs.exact(0)?.iter().zip(system.weights()) {
        let map = map.rounded();
        let matrix = (0..space * space).map(|at| map.matrix3.row(at / space)[at % space]);
        // Fourteen digits drop the noise of normalising.
        let weight = format!("{weight:.13e}").parse().unwrap_or(weight);
        for number in matrix.chain((0..space).map(|axis| map.translation[axis])).chain([weight]) {
            let word = format!(" {:>9}", short(number + 0.0));
            // The numbers are one stream, so a map may go on in the next line.
            let line = text.len() - text.rfind('\n').map_or(0, |end| end + 1);
            text.extend([if line + word.len() > LONGEST_LINE { "\n" } else { "" }, &word]);
        }
        text.push('\n');
    }
    let (count, mut notes) = (
        system.definition.maps.len(),
        vec!["an .ifs file holds only the maps and their weights, as decimals".into()],
    );
    notes.extend((count > MOST_MAPS).then(|| {
        format!(
            "Fractint reads at most {MOST_MAPS} maps, and this has {count}; frond reads them all"
        )
    }));
    notes.extend(
        (name.len() > LONGEST_NAME)
            .then(|| format!("Fractint reads only {LONGEST_NAME} letters of a name")),
    );
    Ok((text + "}\n", notes))
}
