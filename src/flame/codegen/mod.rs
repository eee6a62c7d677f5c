//! Writes the WGSL for a step of a flame's walkers, as `flame/step.wgsl` asks for it.
//!
//! A flame's code holds each variation that the flame uses, and a z only if it needs one. Its numbers
//! are in a `table`, so a slider or an animation compiles nothing anew. `maps` writes what a map does,
//! `calls` its variations, `weighting` its weighting field, and `projection` what follows a step.

mod calls;
mod maps;
mod projection;
mod simplex_table;
mod subflame;
mod table;
mod weighting;

use std::fmt::Write;

use glam::Vec4;

use super::colors::Palettes;
use crate::gpu::Shader;
use crate::gpu::shader::{Generated, shader};
use crate::spec::flame::{ColorStep, FUSE, Flame, Term};
use crate::spec::variation;
use crate::system::alias;
use maps::Maps;
use table::Table;

/// The steps after which a walker starts afresh, about as in flam3. It is 5 times a power of two, so that it splits evenly.
pub(super) const LIFETIME: u32 = 10_240;
/// The lifetime with `flame.long_walks`. By default `pre_stabilize` restarts a walker several times in it.
const LONG_LIFETIME: u32 = 16 * LIFETIME;

/// Numbers that up to so many maps have are kept in registers, which is faster than loading them
/// at every step.
const FEW: usize = 8;
/// Software nanoseconds for one pass of a variation's loop.
const PASS_COST: f64 = 4.0;

shader! {
    struct StepShader("flame/step") {
        step: Generated,
        lifetime: u32,
        long_walks: bool,
        stays_hidden: bool,
        fuse: u32,
        warmup: u32,
        /// The moments that the table has, and the rows of each.
        moments: u32,
        moment_rows: u32,
        /// log₂ of the random words that a step may use.
        step_bits: u32,
        direct_colors: bool,
    }
}

/// The code and the numbers of a flame's steps.
pub(super) struct Program {
    pub shader: Shader,
    pub table: Vec<[u32; 4]>,
    /// Of one step: software nanoseconds, and the most passes of its loops.
    pub cost: u64,
    pub passes: u32,
    pub lifetime: u32,
    /// The vectors that a walker keeps besides its point.
    pub memory: usize,
}

impl Program {
    pub fn new(flame: &Flame, palettes: &Palettes) -> Self {
        let moments = flame.moments.iter().map(|moment| &*moment.flame);
        let flames = if flame.moments.is_empty() { vec![flame] } else { moments.collect() };
        let mut code = Code::new(flames.len(), palettes);
        code.globals += if flames.len() > 1 { "#import flame/motion\n" } else { "" };
        let step = code.any_map(&flames);
        let before_finals = code.memory;
        let step = step + &code.project(flame, &flames);
        let remembers = if code.memory > before_finals { "project(system, moved);" } else { "" };
        code.finish(flame, format!("{step}fn remember_finals(moved: Moved) {{ {remembers} }}\n"))
    }

    /// One that has `background_color(table, point)` in place of steps: the sum of the colours that the maps of `flame` give.
    pub fn of_background(flame: &Flame, palettes: &Palettes) -> Self {
        let (mut code, mut body) = (Code::new(1, palettes), String::new());
        for (map, weight) in flame.maps.iter().zip(&flame.weights) {
            let one = Maps { flame, moments: vec![std::slice::from_ref(map)] };
            let (layer, palette) = (map.layer, code.layer_palette("layer"));
            let _ = writeln!(
                body,
                "{{\nlet layer = {layer}.0;\nown_palette = {palette};\nlet color = 0.0;\nvar shown = 0.0;\nvar rgb = NO_COLOR;\n{}\
                 sum += {}.x * resolved_color(rgb, shown);\n}}",
                code.statements(&one),
                code.table.register(|_| [*weight; 4]),
            );
        }
        let step = format!(
            "fn background_color(table: texture_2d<u32>, p: vec3f) -> vec3f {{\nlet map = 0u;\nvar sum = vec3f(0.0);\n{body}return sum;\n}}\n"
        );
        code.finish(flame, step)
    }
}

/// A program that is being written.
struct Code<'a> {
    table: Table,
    palettes: &'a Palettes,
    /// Where those start in the table, once they are in it.
    first_palette: Option<usize>,
    /// One term for each different variation that the scene defines. They are numbered in this order.
    custom: Vec<&'a Term>,
    /// Functions and imports that the steps need.
    globals: String,
    /// The counts so far: of a walker's vectors, of nanoseconds, and of loops' passes.
    memory: usize,
    cost: f64,
    passes: f64,
}

impl<'a> Code<'a> {
    fn new(moments: usize, palettes: &'a Palettes) -> Self {
        Self {
            table: Table::new(moments),
            palettes,
            first_palette: None,
            custom: Vec::new(),
            globals: String::new(),
            memory: 0,
            cost: 20.0,
            passes: 0.0,
        }
    }

    /// The program whose functions are in `step`.
    fn finish(mut self, flame: &Flame, step: String) -> Program {
        let own = std::mem::take(&mut self.globals) + &step;
        let noise = include_str!("../../../shaders/flame/weighting.wgsl");
        let callers = own.clone() + if own.contains("flame/weighting") { noise } else { "" };
        let called = variation::called_by(&callers);
        // A software adapter runs every variation at every step.
        let long = called.iter().map(|source| source.len() as u64 / 1000 * 16).sum::<u64>();
        let mut code = called.join("\n") + "\n" + &own + &self.stored_walker();
        if code.contains("simplex_entry(") {
            let start = self.table.constants(simplex_table::rows());
            let _ = writeln!(
                code,
                "fn simplex_entry(at: i32) -> vec4f {{ return floats(system, {start}u + u32(at)); }}"
            );
        }
        let lifetime = if flame.long_walks { LONG_LIFETIME } else { LIFETIME };
        let shader = StepShader {
            step: Generated(code + &self.table.declarations()),
            lifetime,
            long_walks: flame.long_walks,
            stays_hidden: flame.stays_hidden,
            fuse: FUSE,
            warmup: flame.warmup,
            moments: self.table.moments() as u32,
            moment_rows: if self.table.moments() > 1 { self.table.len() as u32 } else { 0 },
            step_bits: if self.passes > 50.0 { 12 } else { 8 },
            direct_colors: self.palettes.has_direct_colors,
        };
        Program {
            shader: shader.build(),
            table: self.table.into_rows(),
            cost: long + (self.cost + PASS_COST * self.passes) as u64,
            passes: self.passes as u32,
            lifetime,
            memory: self.memory,
        }
    }

    /// A walker in a buffer, and the functions that load and store one.
    fn stored_walker(&self) -> String {
        let (field, global, load, store) = match self.memory {
            0 => Default::default(),
            count => {
                let field = format!("memory: array<vec4f, {count}>");
                let global = format!("var<private> {field};");
                (field, global, "memory = stored.memory;", ", memory")
            }
        };
        // With motion the numbers are those of the walker's own time.
        let prepare = if self.table.moments() > 1 { "prepare(system);" } else { "" };
        format!(
            "{global}\nstruct StoredWalker {{ state: WalkerState, {field} }}
fn load_walker(stored: StoredWalker) {{ load_state(stored.state); {load} {prepare} }}
fn stored_walker() -> StoredWalker {{ return StoredWalker(walker_state(){store}); }}\n"
        )
    }

    /// The name of another vector that a walker keeps. It starts as zeros.
    fn remembered(&mut self) -> String {
        self.memory += 1;
        format!("memory[{}]", self.memory - 1)
    }

    /// An expression for where the palette of `layer` starts in the table.
    fn layer_palette(&mut self, layer: &str) -> String {
        let rows = self.palettes.entries.iter().map(Vec4::to_array);
        let start = *self.first_palette.get_or_insert_with(|| self.table.constants(rows));
        format!("{start}u + 256u * u32({layer})")
    }

    /// An expression for the map that follows the walker's last, drawn with `word`.
    fn choice(&mut self, flames: &[&Flame]) -> String {
        let (count, chained) = (flames[0].maps.len(), flames[0].next.is_some());
        let at = |moment: usize| flames[moment.min(flames.len() - 1)];
        if !chained && count <= 2 * FEW {
            // How many of the weights' running sums `word` has reached.
            let reached = (1..count).map(|end| {
                let sum = self.table.word(|moment| {
                    let weights = &at(moment).weights;
                    let total = weights.iter().sum::<f64>();
                    let share: f64 = weights[..end].iter().map(|weight| weight / total).sum();
                    (share * 2_147_483_648.0).round() as u32
                });
                format!(" + u32(word >> 1u >= {sum})")
            });
            return format!("0u{}", reached.collect::<String>());
        }
        let start = self.table.extend(|moment| {
            let Flame { next, weights, .. } = at(moment);
            let rows = next.as_deref().unwrap_or(std::slice::from_ref(weights));
            rows.iter()
                .flat_map(|row| alias(row))
                .map(|(threshold, other)| [threshold, other, 0, 0])
        });
        let stride = if chained { count } else { 0 };
        format!("next_map(table, {}, {stride}u, {count}u, word)", self.table.nearest(start))
    }

    /// Statements that declare `shown` and `rgb`, the colour of the last point of `flame`, and others that keep them.
    fn last_color(&mut self, flame: &Flame) -> [String; 2] {
        let has = |step| flame.maps.iter().any(|map| map.color_step == step);
        let sets =
            |term: &Term| term.custom.is_some() || term.placed.variation.mentions("own_color");
        let differs =
            flame.has_direct_colors() || has(ColorStep::Distance) || flame.terms().any(sets);
        if !(has(ColorStep::Target) || has(ColorStep::Keep) && differs) {
            return ["var shown = color;\nvar rgb = NO_COLOR;".into(), String::new()];
        }
        // With the 1, zeros stand for no direct colour.
        let kept = self.remembered();
        [
            format!("var shown = {kept}.w;\nvar rgb = {kept}.rgb - 1.0;"),
            format!("{kept} = vec4f(rgb + 1.0, shown);"),
        ]
    }

    fn any_map(&mut self, flames: &[&'a Flame]) -> String {
        let flame = flames[0];
        let maps = Maps { flame, moments: flames.iter().map(|flame| &flame.maps[..]).collect() };
        let (choice, body) = (self.choice(flames), self.statements(&maps));
        let layer = self.table.row(&maps, |map| (map.layer > 0).then_some([map.layer as f64; 4]));
        let (palette, [last_color, keep_color]) =
            (self.layer_palette("layer"), self.last_color(flame));
        let mut material = String::new();
        if flame.solid.is_some() && flame.maps.iter().any(|map| map.material != 0.0) {
            let kept = self.remembered();
            let row =
                self.table.row(&maps, |map| Some([map.material, map.material_speed, 0.0, 0.0]));
            material =
                format!("{kept}.x = mix({kept}.x, {row}.x, {row}.y);\nown_material = {kept}.x;");
        }
        let (own, whole) = match flame.spatial {
            true => ("walker.point", "q"),
            false => ("walker.point.xy", "vec3f(q, 0.0)"),
        };
        format!(
            "fn any_map(table: texture_2d<u32>, word: u32) -> Moved {{
    let map = {choice};
    let layer = round({layer}.x);
    own_palette = {palette};
    hidden = STAYS_HIDDEN && was_hidden;
    let p = {own};
    let color = walker.color;
{last_color}
{body}{keep_color}{material}
    return Moved({whole}, clamp(own_color, -1e9, 1e9), shown, rgb, tone.z, hidden, map, layer);
}}\n"
        )
    }
}
