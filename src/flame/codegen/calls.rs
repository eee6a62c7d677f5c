//! The calls of the variations, which maps share as far as their order allows.

use std::fmt::Write;

use super::Code;
use super::maps::Maps;
use crate::spec::flame::{Term, Transform};
use crate::spec::variation::{Placed, Stage, Variation};

/// One call of a variation. Terms of several maps that agree in all this share it.
#[derive(Clone, Copy, PartialEq)]
struct Call {
    placed: Placed,
    /// Its number, if the scene defines it.
    custom: Option<usize>,
    /// Its turn within its stage, and the count of its like in that turn before it.
    turn: (usize, usize),
    /// The map's number, if it remembers something and so is that map's alone.
    owner: Option<usize>,
}

/// Whether it matters where in a sum `variation` comes.
fn is_ordered(variation: &Variation) -> bool {
    variation.has_tag("assigns")
        || ["own_sum", "own_color", "own_rgb", "hidden"].iter().any(|word| variation.mentions(word))
}

fn custom_number(custom: &[&Term], term: &Term) -> Option<usize> {
    custom.iter().position(|known| {
        known.custom == term.custom && known.placed.variation == term.placed.variation
    })
}

/// Those of map number `number`.
fn calls_of<'a>(number: usize, map: &'a Transform, custom: &[&Term]) -> Vec<(Call, &'a Term)> {
    let (mut found, mut ordered): (Vec<(Call, &Term)>, _) = (Vec::new(), [0; 3]);
    for term in &map.terms {
        let (placed, stage) = (term.placed, term.placed.stage);
        // Those that are ordered take the odd turns, and all between two of them share an even one.
        let is_ordered = usize::from(stage != Stage::Sum || is_ordered(placed.variation));
        let turn = 2 * ordered[stage as usize] + is_ordered;
        ordered[stage as usize] += is_ordered;
        let like =
            found.iter().filter(|(call, _)| call.placed == placed && call.turn.0 == turn).count();
        let owner = (term.memory() > 0).then_some(number);
        found.push((
            Call { placed, custom: custom_number(custom, term), turn: (turn, like), owner },
            term,
        ));
    }
    found
}

/// The function of a variation that the scene defines, with the signature of a built-in one.
fn custom_function(number: usize, term: &Term) -> Option<String> {
    let custom = term.custom.as_ref()?;
    let (body, outputs) =
        custom.code.wgsl(&["p.x", "p.y", "p.z", "own_color"], |index| format!("k{index}"));
    let constants: String =
        (0..term.parameters.len()).map(|index| format!(", k{index}: f32")).collect();
    let Variation { name, gives_z, .. } = term.placed.variation;
    let axes = 2 + usize::from(*gives_z);
    let result = format!(
        "own_color = {};\nreturn w * vec{axes}f({});",
        outputs[3],
        outputs[..axes].join(", ")
    );
    let body = match custom.tries {
        None => body + &result,
        Some(tries) => format!(
            "for (var attempt = 0; attempt < {tries}; attempt++) {{\n{body}if {} != 0.0 {{\nset_hidden(false);\n{result}\n}}\n}}
hidden = true;\nreturn vec{axes}f(0.0);",
            outputs[4]
        ),
    };
    Some(format!("fn v_{name}{number}(p: vec3f, w: f32{constants}) -> vec{axes}f {{\n{body}\n}}\n"))
}

impl<'a> Code<'a> {
    /// Statements that take `t` through the variations to `q`.
    pub(super) fn calls(&mut self, maps: &Maps<'a>) -> String {
        for term in maps.all().flat_map(|(_, map)| &map.terms) {
            if term.custom.is_some() && custom_number(&self.custom, term).is_none() {
                self.globals.extend(custom_function(self.custom.len(), term));
                self.custom.push(term);
            }
        }
        let each: Vec<(&Transform, _)> =
            maps.all().map(|(number, map)| (map, calls_of(number, map, &self.custom))).collect();
        let mut used: Vec<(Call, &Term)> =
            each.iter().flat_map(|(_, calls)| calls).copied().collect();
        used.sort_by_key(|(Call { placed, custom, turn, owner }, _)| {
            (placed.stage, *turn, placed.variation.name, *custom, placed.replaces, *owner)
        });
        let by_map: std::collections::HashMap<*const Transform, _> =
            each.iter().map(|(map, calls)| (std::ptr::from_ref(*map), calls)).collect();
        let mut text = String::new();
        for sharing in used.chunk_by(|a, b| a.0 == b.0) {
            let (call, term) = sharing[0];
            let term_of = |map: &Transform| {
                by_map[&std::ptr::from_ref(map)].iter().find(|own| own.0 == call).map(|own| own.1)
            };
            let passes = |(_, term): &(Call, &Term)| match &term.custom {
                Some(custom) => f64::from(custom.tries.unwrap_or(0)),
                None => term.placed.variation.passes(&term.parameters),
            };
            self.passes += sharing.iter().map(passes).fold(0.0, f64::max);
            self.cost += 6.0
                + term
                    .custom
                    .as_ref()
                    .map_or(0, |own| own.code.cost() * u64::from(own.tries.unwrap_or(1)))
                    as f64;
            let (declarations, arguments) = self.arguments(maps, term, term_of);
            let _ = writeln!(
                text,
                "{{\n{declarations}if present {{\n{}\n}}\n}}",
                self.call(maps, call, term, &arguments)
            );
        }
        text
    }

    /// Statements that declare `present` and the numbers of the term that each map has, which is like `first`; and the list of those.
    fn arguments(
        &mut self,
        maps: &Maps<'a>,
        first: &Term,
        term_of: impl Fn(&Transform) -> Option<&'a Term>,
    ) -> (String, String) {
        let (count, mut text) = (1 + first.parameters.len(), String::new());
        let four = |numbers: &[f64], part: usize| {
            std::array::from_fn(|at| numbers.get(4 * part + at).copied().unwrap_or_default())
        };
        let varies = |at: usize| {
            maps.all()
                .filter_map(|(_, map)| term_of(map))
                .any(|term| term.weighting.get(at).is_some_and(|&k| k != 0.0))
        };
        for part in 0..count.div_ceil(4) {
            let numbers = self.table.row(maps, |map| {
                term_of(map)
                    .map(|term| four(&[&[term.weight], &term.parameters[..]].concat(), part))
            });
            let _ = writeln!(text, "var n{part} = {numbers};");
            text += if part == 0 { "let present = n0.x != 0.0;\n" } else { "" };
            if (4 * part..4 * part + 4).any(varies) {
                let factors = self
                    .table
                    .row(maps, |map| term_of(map).map(|term| four(&term.weighting, part)));
                let _ = writeln!(text, "n{part} *= 1.0 + field * {factors};");
            }
        }
        if maps.all().any(|(_, map)| map.weighting.is_some()) {
            text += "n0.x *= 1.0 + field * field_effects.x;\n";
        }
        let argument = |at: usize| {
            let is_whole = first.placed.variation.whole.get(at.wrapping_sub(1)) == Some(&true);
            let rounded = is_whole && (varies(at) || self.table.moments() > 1);
            format!("{}(n{}[{}])", if rounded { "round" } else { "" }, at / 4, at % 4)
        };
        (text, (0..count).map(argument).collect::<Vec<_>>().join(", "))
    }

    /// The statements of one call, for which `term` is one of the terms.
    fn call(
        &mut self,
        maps: &Maps,
        Call { placed, custom, .. }: Call,
        term: &'a Term,
        arguments: &str,
    ) -> String {
        let (variation, flame) = (placed.variation, maps.flame);
        let (from, to) = [("t", "t"), ("t", "q"), ("q", "q")][placed.stage as usize];
        let whole =
            |point: &str| if flame.spatial { point.into() } else { format!("vec3f({point}, 0.0)") };
        let point = if variation.takes_z { whole(from) } else { format!("{from}.xy") };
        let number = custom.map(|number| number.to_string()).unwrap_or_default();
        let call = format!("v_{}{number}({point}, {arguments})", variation.name);
        let z = if flame.preserve_z && flame.spatial { "t.z" } else { "0.0" };
        // One that only its priority has taken out of the sum still keeps z as it would there.
        let is_of_sum = placed.stage == Stage::Sum || !placed.replaces && !variation.is_blur();
        let keeps_z = variation.has_tag("adds_z") || is_of_sum && !variation.has_tag("drops_z");
        let added = if keeps_z { format!("n0.x * {z}") } else { "0.0".into() };
        let replaces = placed.replaces || variation.has_tag("assigns");
        let result = match (variation.gives_z, flame.spatial) {
            (true, true) => call,
            (_, false) => format!("{call}.xy"),
            _ if replaces => format!("vec3f({call}, {to}.z + {added})"),
            _ => format!("vec3f({call}, {added})"),
        };
        let mut text = String::new();
        if let Some(inner) = &term.subflame {
            let _ = writeln!(text, "{}(table);", self.subflame(inner));
        }
        for (name, value) in
            [("own_sum", whole(to)), ("own_input", whole("t")), ("preserved_z", z.into())]
        {
            text.extend(variation.mentions(name).then(|| format!("{name} = {value};\n")));
        }
        let statement = format!("{to} {}= {result};", if replaces { "" } else { "+" });
        match variation.mentions("own_state").then(|| self.remembered()) {
            Some(kept) => format!("{text}own_state = {kept};\n{statement}\n{kept} = own_state;"),
            None => text + &statement,
        }
    }
}
