//! Fractint's `.ifs`: one entry.

use std::fmt::Write;

use crate::error::{Error, Result};
use crate::spec::Ifs;
use crate::system::real::short;

pub(crate) fn text(ifs: &Ifs, name: &str) -> Result<String> {
    let system = &ifs.system;
    if system.graph.states.len() > 1 {
        return Err(Error::input(
            "an .ifs file cannot hold a controlled system; write .toml instead",
        ));
    }
    let space = system.space();
    let plain = |c: char| if c.is_ascii_alphanumeric() || "-_!&^'.".contains(c) { c } else { '_' };
    let name: String = name.chars().map(plain).collect();
    let name =
        if name.is_empty() || name.eq_ignore_ascii_case("comment") { "scene" } else { &name };
    let mut text = format!("{name}{} {{\n", if space == 3 { " (3D)" } else { "" });
    for (map, weight) in ifs.exact(0)?.iter().zip(system.weights()) {
        let map = map.rounded();
        let matrix = (0..space * space).map(|at| map.matrix3.row(at / space)[at % space]);
        // Fourteen digits drop the noise of normalising.
        let weight = format!("{weight:.13e}").parse().unwrap_or(weight);
        for number in matrix.chain((0..space).map(|axis| map.translation[axis])).chain([weight]) {
            let _ = write!(text, " {:>9}", short(number + 0.0));
        }
        text.push('\n');
    }
    Ok(text + "}\n")
}
