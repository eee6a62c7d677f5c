//! Writes the WGSL for a step of a flame's walkers, as `histogram/walker.wgsl` asks for it.
//!
//! A flame's code holds each variation that the flame uses once. Its numbers are in a table, so a
//! slider or an animation compiles nothing anew.

use std::fmt::Write;

use glam::{DAffine3, DMat3};

use crate::gpu::shader::{Constant, shader};
use crate::histogram::walks::{LONGEST_WALK, Walk, WalkerProgram, words};
use crate::spec::flame::{Flame, Transform};
use crate::spec::variation::Variation;
use crate::system::alias;

/// Numbers that up to so many maps have are kept in registers, which is faster than loading them
/// at every step.
const FEW: usize = 8;
/// The WGSL that was written for one flame.
struct Generated(String);

impl Constant for Generated {
    fn declare(&self, _: &str) -> String {
        self.0.clone()
    }
}

shader! {
    struct StepShader("histogram/walker") {
        step: Generated,
    }
}

/// Walkers that follow `flame` for `steps` steps each.
pub(crate) fn walker(flame: &Flame, steps: u32) -> WalkerProgram {
    let (mut table, mut code) = (Vec::new(), Code::default());
    let count = flame.maps.len();
    let body = code.maps(&flame.maps, &mut table, "map_");
    let last =
        flame.last.as_ref().map(|last| code.maps(std::slice::from_ref(last), &mut table, "last_"));
    let (choices, rows) =
        (table.len(), flame.next.as_deref().unwrap_or(std::slice::from_ref(&flame.weights)));
    // A walker's first map is drawn by the weights, from the last row.
    for row in rows.iter().chain([&flame.weights]) {
        table.extend(alias(row).into_iter().map(|(threshold, other)| [threshold, other, 0, 0]));
    }
    let stride = if flame.next.is_some() { count } else { 0 };
    let choice = match flame.next {
        None if count <= 2 * FEW => code.choice(&flame.weights, &mut table),
        _ => format!("next_map(table, {choices}u, {stride}u, {count}u, word)"),
    };
    let last = match (last, &flame.last) {
        (Some(last), Some(map)) => {
            let keep = if map.opacity < 1.0 {
                "let used = random_unit() < tone.w; q = select(p, q, used); shown = select(walker.color, shown, used);"
            } else {
                ""
            };
            format!(
                "{{\nlet p = walker.point.xy;\n{last}shown = shown * tone.y + tone.x;\n{keep}\npoint = q;\n}}"
            )
        }
        _ => String::new(),
    };
    let Code { variations, globals, prepare } = code;
    let functions: Vec<&str> = variations.iter().map(|variation| variation.source).collect();
    let (functions, flip) = (functions.join("\n"), if flame.flip { "-" } else { "" });
    let code = format!(
            "{functions}\n{globals}
            fn prepare(table: texture_2d<u32>) {{\n{prepare}}}
            fn start(table: texture_2d<u32>, share: f32) {{
                walker = Walker(vec3f(random_point(random_word()), 0.0), random_unit(), {count}u, walker.warmup);
            }}
            fn advance(table: texture_2d<u32>) -> PlotPoint {{
                let word = random_word();
                let map = {choice};
                walker.map = map;
                let p = walker.point.xy;
                {body}
                walker.color = clamp(walker.color * tone.y + tone.x, -1e9, 1e9);
                move_to(vec3f(q, 0.0), word, 15);
                var point = walker.point.xy;
                var shown = walker.color;
                {last}
                return plot_point(vec3f(point.x, {flip}point.y, 0.0), shown, tone.z);
            }}\n"
        );
    // A short walk has to warm up for longer, to show no more of its start than a long one.
    let warmup = if steps == LONGEST_WALK { 15 } else { 60 };
    // A software adapter runs every variation at every step.
    let cost = 25 + 8 * variations.len() as u64 * (1 + u64::from(flame.last.is_some()));
    let shader = StepShader { step: Generated(code) }.build();
    WalkerProgram { shader, table, walk: Walk { steps, warmup, cost } }
}

#[derive(Default)]
struct Code {
    variations: Vec<&'static Variation>,
    globals: String,
    prepare: String,
}

impl Code {
    /// An expression for a map drawn by `weights`: how many of their running sums `word` has reached.
    fn choice(&mut self, weights: &[f64], table: &mut Vec<[u32; 4]>) -> String {
        let (total, mut sum, mut terms) = (weights.iter().sum::<f64>(), 0.0, vec!["0u".into()]);
        for weight in &weights[..weights.len() - 1] {
            sum += weight / total;
            let at = table.len();
            table.push([(sum * 2_147_483_648.0).round() as u32, 0, 0, 0]);
            let _ = writeln!(self.globals, "var<private> reached_{at}: u32;");
            let _ = writeln!(self.prepare, "reached_{at} = words(table, {at}u).x;");
            terms.push(format!("u32(word >> 1u >= reached_{at})"));
        }
        terms.join(" + ")
    }

    /// Adds `maps` to `table`. Returns statements that take `p` to `q` by the one numbered `map`, and set `tone`.
    fn maps(&mut self, maps: &[Transform], table: &mut Vec<[u32; 4]>, prefix: &str) -> String {
        // One vector for each map that has it, as an expression that is zero for the others.
        let mut row = |of: &dyn Fn(&Transform) -> Option<[f64; 4]>| {
            let (start, own): (usize, Vec<_>) = (table.len(), maps.iter().map(of).collect());
            table.extend(own.iter().map(|numbers| words(numbers.unwrap_or_default())));
            if own.iter().flatten().count() > FEW {
                return format!("floats(table, {start}u + map)");
            }
            let mut value = own.contains(&None).then(|| String::from("vec4f(0.0)"));
            for at in (0..maps.len()).filter(|&at| own[at].is_some()) {
                let name = format!("{prefix}{}", start + at);
                let _ = writeln!(self.globals, "var<private> {name}: vec4f;");
                let _ = writeln!(self.prepare, "{name} = floats(table, {}u);", start + at);
                value = Some(value.map_or(name.clone(), |other| {
                    format!("select({other}, {name}, map == {at}u)")
                }));
            }
            value.unwrap_or_default()
        };
        let matrix = |map: &DAffine3| [map.x_axis.x, map.y_axis.x, map.x_axis.y, map.y_axis.y];
        let mut text = format!(
            "own_matrix = {};\nlet offsets = {};\nlet tone = {};\nown_offset = offsets.xy;\nvar t = affine(own_matrix, own_offset, p);\nvar q = vec2f(0.0);\n",
            row(&|map| Some(matrix(&map.pre))),
            row(&|map| Some([
                map.pre.translation.x,
                map.pre.translation.y,
                map.post.translation.x,
                map.post.translation.y
            ])),
            row(&|map| Some([
                map.color * map.speed,
                1.0 - map.speed,
                map.visibility(),
                map.opacity
            ])),
        );
        let mut used: Vec<&Variation> =
            maps.iter().flat_map(|map| &map.terms).map(|term| term.variation).collect();
        used.sort_by_key(|variation| (!variation.comes_first(), variation.name));
        used.dedup();
        for &variation in &used {
            let count = 1 + variation.parameters.len();
            text.push_str("{\n");
            for part in 0..count.div_ceil(4) {
                let numbers = row(&|map| {
                    let term = map.terms.iter().find(|term| term.variation == variation)?;
                    let mut all = [term.weight]
                        .into_iter()
                        .chain(term.parameters.iter().copied())
                        .skip(4 * part);
                    Some(std::array::from_fn(|_| all.next().unwrap_or_default()))
                });
                let _ = writeln!(text, "let n{part} = {numbers};");
            }
            let numbers: Vec<String> =
                (0..count).map(|at| format!("n{}[{}]", at / 4, at % 4)).collect();
            let sum = if variation.comes_first() { "t" } else { "q" };
            let _ = writeln!(
                text,
                "if n0.x != 0.0 {{ {sum} += v_{}(t, {}); }}\n}}",
                variation.name,
                numbers.join(", ")
            );
        }
        // The table holds the difference from the identity, which most maps have none of.
        let change = row(&|map| {
            let [a, b, c, d] = matrix(&map.post);
            (map.post.matrix3 != DMat3::IDENTITY).then_some([a - 1.0, b, c, d - 1.0])
        });
        let _ = writeln!(text, "q = affine({change} + vec4f(1.0, 0.0, 0.0, 1.0), offsets.zw, q);");
        used.retain(|variation| !self.variations.contains(variation));
        self.variations.extend(used);
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flame::{FlameUniforms, IterateShader};
    use crate::spec::flame::Term;
    use crate::spec::variation::VARIATIONS;

    #[test]
    fn every_variation_is_portable() {
        let map = |terms| {
            let (pre, post) = (DAffine3::IDENTITY, DAffine3::IDENTITY);
            Transform { pre, terms, post, color: 0.0, speed: 0.5, opacity: 0.5 }
        };
        let all = VARIATIONS.iter().map(|variation| Term {
            variation,
            weight: 1.0,
            parameters: vec![1.0; variation.parameters.len()],
        });
        for count in [2, 2 * FEW + 1] {
            let mut maps = vec![map(vec![Term::linear()]); count];
            maps.push(map(all.clone().collect()));
            let (weights, last) = (vec![1.0; maps.len()], Some(maps[0].clone()));
            let walker = walker(&Flame { maps, weights, next: None, last, flip: false }, 64).shader;
            crate::gpu::layout::check(
                &IterateShader { walker }.build(),
                &[FlameUniforms::LAYOUT, crate::histogram::walks::WalkSlice::LAYOUT],
            );
        }
    }
}
