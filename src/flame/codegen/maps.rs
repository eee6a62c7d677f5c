//! The statements of a map: its affine parts and its colour, around the calls of its variations.

use std::fmt::Write;

use glam::{DAffine3, DMat3, DVec3};

use super::Code;
use crate::spec::flame::{ColorStep, Flame, Transform};

/// Maps that share their code, of which a step applies the one that is numbered `map`.
pub(super) struct Maps<'a> {
    pub flame: &'a Flame,
    /// They at each moment. Maps that do not move have only one.
    pub moments: Vec<&'a [Transform]>,
}

impl<'a> Maps<'a> {
    pub fn at(&self, moment: usize) -> &'a [Transform] {
        self.moments[moment.min(self.moments.len() - 1)]
    }

    /// Each at every moment, after its number.
    pub fn all(&self) -> impl Iterator<Item = (usize, &'a Transform)> {
        self.moments.iter().flat_map(|maps| maps.iter().enumerate())
    }
}

/// The matrix of x and y, by rows.
fn matrix(map: &DAffine3) -> [f64; 4] {
    [map.x_axis.x, map.y_axis.x, map.x_axis.y, map.y_axis.y]
}

/// The a and b of the new colour a + b c, for the colour c.
fn color_line(map: &Transform) -> [f64; 2] {
    match (map.color_step, map.target) {
        (ColorStep::Blend, _) | (ColorStep::Target, None) => {
            [map.color * map.speed, 1.0 - map.speed]
        }
        (ColorStep::Cycle, _) => [map.speed, 1.0],
        _ => [0.0, 1.0],
    }
}

impl<'a> Code<'a> {
    /// An expression for `point` under one of each map's affine parts. `plane` is its x and y, without z.
    fn affine(
        &mut self,
        maps: &Maps,
        part: fn(&Transform) -> DAffine3,
        point: &str,
        plane: &str,
    ) -> String {
        if !maps.flame.spatial {
            return plane.into();
        }
        // The table holds the difference from the identity, which most maps have none of.
        let some = |numbers: [f64; 4]| Some(numbers).filter(|numbers| *numbers != [0.0; 4]);
        let from_z =
            self.table.row(maps, |map| some([part(map).z_axis.x, part(map).z_axis.y, 0.0, 0.0]));
        let to_z = self.table.row(maps, |map| {
            let DAffine3 { matrix3, translation } = part(map);
            some((matrix3.row(2) - DVec3::Z).extend(translation.z).into())
        });
        format!(
            "vec3f({plane} + {from_z}.xy * {point}.z, {point}.z + dot({to_z}, vec4f({point}, 1.0)))"
        )
    }

    /// Statements that take `p` to `q`, and set `tone`. From `color` they set `own_color`, which a walker
    /// keeps. They change `shown` and `rgb`, the point's place in the palette and its direct colour.
    pub(super) fn statements(&mut self, maps: &Maps<'a>) -> String {
        let tone = |map: &Transform| {
            let [start, slope] = color_line(map);
            Some([start, slope, map.visibility(), map.opacity])
        };
        let offsets = |map: &Transform| {
            let (pre, post) = (map.pre.translation, map.post.translation);
            Some([pre.x, pre.y, post.x, post.y])
        };
        let coloring = |map: &Transform| {
            let usual = map.color_step == ColorStep::Blend && map.direct_color == 1.0;
            let step = f64::from(map.color_step as u8);
            (!usual).then_some([1.0 - map.direct_color, step, map.color, map.speed])
        };
        let mut text = format!(
            "own_matrix = {};\nlet offsets = {};\nlet tone = {};\nown_offset = offsets.xy;\nvar t = {};\nvar q = {};
let coloring = {};\nlet blended = begin_color(color * tone.y + tone.x, coloring);\n",
            self.table.row(maps, |map| Some(matrix(&map.pre))),
            self.table.row(maps, offsets),
            self.table.row(maps, tone),
            self.affine(maps, |map| map.pre, "p", "affine(own_matrix, own_offset, p.xy)"),
            if maps.flame.spatial { "vec3f(0.0)" } else { "vec2f(0.0)" },
            self.table.row(maps, coloring),
        );
        let [read_field, apply_field] = self.weighting(maps);
        text += &(read_field + &self.calls(maps));
        let change = self.table.row(maps, |map| {
            let [a, b, c, d] = matrix(&map.post);
            (map.post.matrix3 != DMat3::IDENTITY).then_some([a - 1.0, b, c, d - 1.0])
        });
        let plane = format!("affine({change} + vec4f(1.0, 0.0, 0.0, 1.0), offsets.zw, q.xy)");
        let post = self.affine(maps, |map| map.post, "q", &plane);
        let _ = writeln!(
            text,
            "q = {post};\nown_color += coloring.x * (blended - own_color);\n{apply_field}"
        );
        if maps.all().any(|(_, map)| map.color_step == ColorStep::Target) {
            let target =
                self.table.row(maps, |map| Some(map.target?.as_dvec3().extend(1.0).into()));
            let _ = writeln!(text, "rgb = towards_target(rgb, shown, coloring, {target});");
        }
        text + "rgb = next_rgb(rgb, coloring);\nshown = next_shown(shown, distance(p, q), coloring);\n"
    }
}
