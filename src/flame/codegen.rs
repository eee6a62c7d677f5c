//! Writes the WGSL for a step of a flame's walkers, as `flame/step.wgsl` asks for it.
//!
//! A flame's code holds each variation that the flame uses, and a z only if it needs one. Its numbers
//! are in a table, so a slider or an animation compiles nothing anew.

use std::fmt::Write;

use glam::{DAffine3, DMat3};

use crate::gpu::Shader;
use crate::gpu::shader::{Generated, shader};
use crate::histogram::walks::words;
use crate::spec::flame::{ColorStep, Flame, FlameCamera, Focus, Term, Transform};
use crate::spec::variation::{self, Placed, Stage, Variation};
use crate::system::alias;

/// The steps after which a walker starts afresh, and the first of them that are hidden. Both are
/// about those of flam3 and JWildfire. The lifetime is 5 times a power of two, so that it splits evenly.
pub(super) const LIFETIME: u32 = 10_240;
const FUSE: u32 = 15;
/// The lifetime with `flame.long_walks`. By default `pre_stabilize` restarts a walker several times in it.
const LONG_LIFETIME: u32 = 16 * LIFETIME;

/// Numbers that up to so many maps have are kept in registers, which is faster than loading them
/// at every step.
const FEW: usize = 8;

shader! {
    struct StepShader("flame/step") {
        step: Generated,
        lifetime: u32,
        long_walks: bool,
        fuse: u32,
    }
}

/// The code and the numbers of a flame's steps.
pub(super) struct Program {
    pub shader: Shader,
    pub table: Vec<[u32; 4]>,
    /// Of one step, in software nanoseconds.
    pub cost: u64,
    pub lifetime: u32,
}

impl Program {
    pub fn new(flame: &Flame) -> Self {
        let mut code = Code {
            flame,
            table: Vec::new(),
            variations: Vec::new(),
            custom: custom_terms(flame),
            calls: 0,
            globals: String::new(),
            prepare: String::new(),
        };
        let (step, project) = (code.any_map(), code.project());
        let Code { table, variations, custom, calls, globals, prepare, .. } = code;
        let long_walks = flame.long_walks;
        let lifetime = if long_walks { LONG_LIFETIME } else { LIFETIME };
        let functions = variation::sources(&variations);
        // A software adapter runs every variation at every step.
        let long = functions.iter().map(|source| source.len() as u64 / 1000 * 16).sum::<u64>();
        let cost = 20 + 6 * (calls + u64::from(flame.camera.is_some())) + long;
        let cost = cost
            + custom.iter().filter_map(|term| Some(term.custom.as_ref()?.code.cost())).sum::<u64>();
        let custom: String = custom
            .iter()
            .enumerate()
            .filter_map(|(number, term)| custom_function(number, term))
            .collect();
        let functions = functions.join("\n") + &custom;
        let code = format!(
            "{functions}\n{globals}\nfn prepare(table: texture_2d<u32>) {{\n{prepare}}}\n{step}{project}"
        );
        let shader = StepShader { step: Generated(code), lifetime, long_walks, fuse: FUSE }.build();
        Self { shader, table, cost, lifetime }
    }
}

/// One term for each different variation that the scene defines. They are numbered in this order.
fn custom_terms(flame: &Flame) -> Vec<&Term> {
    let mut found: Vec<&Term> = Vec::new();
    for term in flame.terms().filter(|term| term.custom.is_some()) {
        if custom_number(&found, term).is_none() {
            found.push(term);
        }
    }
    found
}

fn custom_number(custom: &[&Term], term: &Term) -> Option<usize> {
    custom.iter().position(|known| {
        known.custom == term.custom && known.placed.variation == term.placed.variation
    })
}

/// The function of a variation that the scene defines, with the signature of a built-in one.
fn custom_function(number: usize, term: &Term) -> Option<String> {
    let (body, outputs) = term
        .custom
        .as_ref()?
        .code
        .wgsl(&["p.x", "p.y", "p.z", "own_color"], |index| format!("k{index}"));
    let constants: String =
        (0..term.parameters.len()).map(|index| format!(", k{index}: f32")).collect();
    let Variation { name, gives_z, .. } = term.placed.variation;
    let axes = 2 + usize::from(*gives_z);
    let (point, color) = (outputs[..axes].join(", "), &outputs[3]);
    Some(format!(
        "\nfn v_{name}{number}(p: vec3f, w: f32{constants}) -> vec{axes}f {{\n{body}    own_color = {color};\n    return w * vec{axes}f({point});\n}}\n"
    ))
}

/// One call of a variation. Terms of several maps that agree in all this share it.
#[derive(Clone, Copy, PartialEq)]
struct Call {
    placed: Placed,
    /// Its number, if the scene defines it.
    custom: Option<usize>,
    /// Its turn within its stage.
    turn: usize,
}

fn calls<'a>(map: &'a Transform, custom: &'a [&Term]) -> impl Iterator<Item = (Call, &'a Term)> {
    map.terms.iter().enumerate().map(|(at, term)| {
        let (placed, earlier) = (term.placed, map.terms[..at].iter());
        let turn = match placed.stage {
            Stage::Sum if placed.variation.mentions("own_sum") => usize::MAX / 2 + at,
            Stage::Sum => earlier.filter(|other| other.placed == placed).count(),
            stage => earlier.filter(|other| other.placed.stage == stage).count(),
        };
        (Call { placed, custom: custom_number(custom, term), turn }, term)
    })
}

struct Code<'a> {
    flame: &'a Flame,
    table: Vec<[u32; 4]>,
    variations: Vec<&'static Variation>,
    custom: Vec<&'a Term>,
    calls: u64,
    globals: String,
    prepare: String,
}

impl Code<'_> {
    /// An expression for the next map, drawn with `word`.
    fn choice(&mut self) -> String {
        let (flame, count) = (self.flame, self.flame.maps.len());
        if flame.next.is_none() && count <= 2 * FEW {
            return self.choice_by_sums(&flame.weights);
        }
        let (start, stride) = (self.table.len(), if flame.next.is_some() { count } else { 0 });
        let rows = flame.next.as_deref().unwrap_or(std::slice::from_ref(&flame.weights));
        let slots = rows.iter().flat_map(|row| alias(row));
        self.table.extend(slots.map(|(threshold, other)| [threshold, other, 0, 0]));
        format!("next_map(table, {start}u, {stride}u, {count}u, word)")
    }

    fn any_map(&mut self) -> String {
        let maps = &self.flame.maps;
        let (choice, body) = (self.choice(), self.maps(maps));
        let layer = self.row(maps, |map| (map.layer > 0).then_some([map.layer as f64; 4]));
        let (own, whole) = match self.flame.spatial {
            true => ("walker.point", "q"),
            false => ("walker.point.xy", "vec3f(q, 0.0)"),
        };
        format!(
            "fn any_map(table: texture_2d<u32>, word: u32) -> Moved {{
    let map = {choice};
    hidden = false;
    let p = {own};
    var shown = walker.color;
{body}
    let visibility = select(tone.z, 0.0, hidden);
    return Moved({whole}, clamp(own_color, -1e9, 1e9), shown, visibility, map, {layer}.x);
}}\n"
        )
    }

    fn project(&mut self) -> String {
        let flame = self.flame;
        let finals: String = flame.finals.iter().map(|last| self.last(last)).collect();
        let camera = flame.camera.map_or("point.xy".into(), |camera| self.camera(&camera));
        let color = match flame.layers.len() {
            0 | 1 => "shown".into(),
            layers => format!("(layer + clamp(shown, 0.0001, 0.9999)) / {layers}.0"),
        };
        let (axes, flip) =
            (if flame.spatial { "xyz" } else { "xy" }, if flame.flip { "-" } else { "" });
        format!(
            "fn project(table: texture_2d<u32>, moved: Moved) -> PlotPoint {{
    hidden = false;
    let map = 0u;
    let layer = moved.layer;
    var point = moved.point.{axes};
    var shown = moved.shown;
{finals}
    let seen = {camera};
    return drawn(moved, vec2f(seen.x, {flip}seen.y), {color});
}}\n"
        )
    }

    /// An expression for a map drawn by `weights`: how many of their running sums `word` has reached.
    fn choice_by_sums(&mut self, weights: &[f64]) -> String {
        let (total, mut sum, mut terms) = (weights.iter().sum::<f64>(), 0.0, vec!["0u".into()]);
        for weight in &weights[..weights.len() - 1] {
            sum += weight / total;
            let at = self.table.len();
            self.table.push([(sum * 2_147_483_648.0).round() as u32, 0, 0, 0]);
            let _ = writeln!(self.globals, "var<private> reached_{at}: u32;");
            let _ = writeln!(self.prepare, "reached_{at} = words(table, {at}u).x;");
            terms.push(format!("u32(word >> 1u >= reached_{at})"));
        }
        terms.join(" + ")
    }

    /// The name of a register that holds `numbers`.
    fn register(&mut self, numbers: [f64; 4]) -> String {
        let at = self.table.len();
        self.table.push(words(numbers));
        let _ = writeln!(self.globals, "var<private> row_{at}: vec4f;");
        let _ = writeln!(self.prepare, "row_{at} = floats(table, {at}u);");
        format!("row_{at}")
    }

    /// One vector for each of `maps` that has it, as an expression that is zero for the others.
    fn row(&mut self, maps: &[Transform], of: impl Fn(&Transform) -> Option<[f64; 4]>) -> String {
        let own: Vec<_> = maps.iter().map(of).collect();
        if own.iter().flatten().count() > FEW {
            self.table.extend(own.iter().map(|numbers| words(numbers.unwrap_or_default())));
            return format!("floats(table, {}u + map)", self.table.len() - own.len());
        }
        let mut value = own.contains(&None).then(|| String::from("vec4f(0.0)"));
        for (at, numbers) in
            own.iter().enumerate().filter_map(|(at, numbers)| Some((at, (*numbers)?)))
        {
            let name = self.register(numbers);
            value =
                Some(value.map_or(name.clone(), |other| {
                    format!("select({other}, {name}, map == {at}u)")
                }));
        }
        value.unwrap_or_default()
    }

    /// An expression for `point` under one of each map's affine parts. `plane` is its x and y, without z.
    fn affine(
        &mut self,
        maps: &[Transform],
        part: fn(&Transform) -> DAffine3,
        point: &str,
        plane: &str,
    ) -> String {
        if !self.flame.spatial {
            return plane.into();
        }
        // The table holds the difference from the identity, which most maps have none of.
        let some = |numbers: [f64; 4]| Some(numbers).filter(|numbers| *numbers != [0.0; 4]);
        let from_z = self.row(maps, |map| some([part(map).z_axis.x, part(map).z_axis.y, 0.0, 0.0]));
        let to_z = self.row(maps, |map| {
            let DAffine3 { matrix3, translation } = part(map);
            some((matrix3.row(2) - glam::DVec3::Z).extend(translation.z).into())
        });
        format!(
            "vec3f({plane} + {from_z}.xy * {point}.z, {point}.z + dot({to_z}, vec4f({point}, 1.0)))"
        )
    }

    /// Statements that make the call for those of `maps` that have one of `terms`.
    fn call(
        &mut self,
        maps: &[Transform],
        terms: &[Option<&Term>],
        Call { placed, custom, .. }: Call,
    ) -> String {
        let (variation, spatial) = (placed.variation, self.flame.spatial);
        let (count, mut text) = (
            1 + custom
                .map_or(variation.parameters.len(), |number| self.custom[number].parameters.len()),
            String::from("{\n"),
        );
        for part in 0..count.div_ceil(4) {
            let numbers = self.row(maps, |map| {
                let term = terms[maps.element_offset(map)?]?;
                let mut all =
                    [term.weight].into_iter().chain(term.parameters.iter().copied()).skip(4 * part);
                Some(std::array::from_fn(|_| all.next().unwrap_or_default()))
            });
            let _ = writeln!(text, "let n{part} = {numbers};");
        }
        let numbers: Vec<String> =
            (0..count).map(|at| format!("n{}[{}]", at / 4, at % 4)).collect();
        let (from, to) = [("t", "t"), ("t", "q"), ("q", "q")][placed.stage as usize];
        let point = match (variation.takes_z, spatial) {
            (true, true) => from.into(),
            (true, false) => format!("vec3f({from}, 0.0)"),
            (false, _) => format!("{from}.xy"),
        };
        let number = custom.map(|number| number.to_string()).unwrap_or_default();
        let call = format!("v_{}{number}({point}, {})", variation.name, numbers.join(", "));
        let result = match (variation.gives_z, spatial) {
            (true, true) => call,
            (_, false) => format!("{call}.xy"),
            _ if placed.replaces => format!("vec3f({call}, {from}.z)"),
            _ if self.flame.preserve_z && placed.stage == Stage::Sum => {
                format!("vec3f({call}, n0.x * t.z)")
            }
            _ => format!("vec3f({call}, 0.0)"),
        };
        let sum = if variation.mentions("own_sum") { "own_sum = q.xy; " } else { "" };
        let _ = writeln!(
            text,
            "if n0.x != 0.0 {{ {sum}{to} {}= {result}; }}\n}}",
            if placed.replaces { "" } else { "+" }
        );
        self.calls += 1;
        self.variations.push(variation);
        text
    }

    /// Statements that take `p` to `q` by the one of `maps` that is numbered `map`, and set `tone`. From
    /// the colour `shown` they set `own_color`, which a walker keeps, and `shown` anew.
    fn maps(&mut self, maps: &[Transform]) -> String {
        let matrix = |map: &DAffine3| [map.x_axis.x, map.y_axis.x, map.x_axis.y, map.y_axis.y];
        let tone = |map: &Transform| match map.color_step {
            ColorStep::Blend => [map.color * map.speed, 1.0 - map.speed],
            ColorStep::Cycle => [map.speed, 1.0],
            ColorStep::Distance => [0.0, 1.0],
        };
        let mut text = format!(
            "own_matrix = {};\nlet offsets = {};\nlet tone = {};\nown_offset = offsets.xy;\nvar t = {};\nvar q = {};\n",
            self.row(maps, |map| Some(matrix(&map.pre))),
            self.row(maps, |map| Some([
                map.pre.translation.x,
                map.pre.translation.y,
                map.post.translation.x,
                map.post.translation.y
            ])),
            self.row(maps, |map| Some([tone(map)[0], tone(map)[1], map.visibility(), map.opacity])),
            self.affine(maps, |map| map.pre, "p", "affine(own_matrix, own_offset, p.xy)"),
            if self.flame.spatial { "vec3f(0.0)" } else { "vec2f(0.0)" },
        );
        let coloring = self.row(maps, |map| {
            let usual = map.color_step == ColorStep::Blend && map.direct_color == 1.0;
            (!usual).then_some([
                1.0 - map.direct_color,
                f64::from(map.color_step as u8),
                map.color,
                map.speed,
            ])
        });
        let _ = writeln!(
            text,
            "let coloring = {coloring};\nshown = shown * tone.y + tone.x;\nshown = select(shown, fract(shown), coloring.y == 1.0);\nown_color = shown;"
        );
        let custom = self.custom.clone();
        let mut used: Vec<Call> =
            maps.iter().flat_map(|map| calls(map, &custom)).map(|(call, _)| call).collect();
        used.sort_by_key(|Call { placed, custom, turn }| {
            (placed.stage, *turn, placed.variation.name, *custom, placed.replaces)
        });
        used.dedup();
        for call in used {
            let term_of =
                |map| calls(map, &custom).find(|(other, _)| *other == call).map(|(_, term)| term);
            text += &self.call(maps, &maps.iter().map(term_of).collect::<Vec<_>>(), call);
        }
        let change = self.row(maps, |map| {
            let [a, b, c, d] = matrix(&map.post);
            (map.post.matrix3 != DMat3::IDENTITY).then_some([a - 1.0, b, c, d - 1.0])
        });
        let post = self.affine(
            maps,
            |map| map.post,
            "q",
            &format!("affine({change} + vec4f(1.0, 0.0, 0.0, 1.0), offsets.zw, q.xy)"),
        );
        let _ = writeln!(text, "q = {post};\nown_color += coloring.x * (shown - own_color);");
        text + "shown = select(own_color, fract(coloring.z + coloring.w * distance(p, q)), coloring.y == 2.0);\n"
    }

    /// Statements that apply a final map to `point` and `shown`.
    fn last(&mut self, map: &Transform) -> String {
        let chance = if map.opacity < 1.0 { " && random_unit() < tone.w" } else { "" };
        format!(
            "{{\nlet p = point;\nlet before = shown;\nlet was_hidden = hidden;\n{}let used = layer == {}.0{chance};
point = select(p, q, used);\nshown = select(before, shown, used);\nhidden = select(was_hidden, hidden, used);\n}}\n",
            self.maps(std::slice::from_ref(map)),
            map.layer,
        )
    }

    /// An expression for where `camera` sees `point`.
    fn camera(&mut self, camera: &FlameCamera) -> String {
        let DAffine3 { matrix3, translation } = camera.map();
        let [x, y, z] =
            [0, 1, 2].map(|axis| self.register(matrix3.row(axis).extend(translation[axis]).into()));
        let lens = self.register([
            camera.perspective,
            camera.depth_of_field / 10.0,
            camera.focus_exponent,
            0.0,
        ]);
        let focus = self.register(camera.focus_point.extend(camera.focus_radius).into());
        let seen = format!("(vec4f(point, 1.0) * mat3x4f({x}, {y}, {z}))");
        let defocus = match camera.focus {
            _ if camera.depth_of_field == 0.0 => "0.0".into(),
            Focus::Plane => format!("({focus}.z - {seen}.z)"),
            Focus::Front => format!("max({focus}.z - {seen}.z, 0.0)"),
            Focus::Point => format!("defocus_around({seen}, {focus}, {lens}.z)"),
        };
        self.globals.push_str("#import flame/camera\n");
        format!("project_flame({seen}, {lens}.x, {lens}.y * {defocus}, {})", camera.clip)
    }
}
