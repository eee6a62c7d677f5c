//! The steps of a subflame, whose walker is a part of the outer one's memory.

use std::fmt::Write;

use super::Code;
use super::maps::Maps;
use crate::flame::colors::Palettes;
use crate::spec::flame::Subflame;

/// A subflame's steps for one point, with room for those that settle it and those that are hidden.
const SUBFLAME_STEPS: f64 = 4.0;

impl<'a> Code<'a> {
    /// Writes the function that sets `own_subflame` to the next point of `inner`, and returns its name.
    pub(super) fn subflame(&mut self, inner: &'a Subflame) -> String {
        let (flame, outer_passes) = (&inner.flame, std::mem::take(&mut self.passes));
        let (point, progress) = (self.remembered(), self.remembered());
        let maps = Maps { flame, moments: vec![&flame.maps] };
        let (choice, body) = (self.choice(&[flame]), self.statements(&maps));
        let ([last_color, keep_color], finals) = (self.last_color(flame), self.finals(&[flame]));
        let palette = match &inner.palette {
            Some(own) => format!(
                "{}u",
                self.table.constants(Palettes::entries_of(own, 1.0).map(|entry| entry.to_array()))
            ),
            None => "own_palette".into(),
        };
        self.passes = outer_passes + SUBFLAME_STEPS * (self.passes + 1.0);
        let name = format!("subflame_{}", self.table.len());
        self.globals.push_str("#import flame/subflame\n");
        // `progress` has its last map, its age, and whether it is hidden.
        let _ = write!(
            self.globals,
            "fn {name}(table: texture_2d<u32>) {{
    let outer = enter_subflame({palette});
    let layer = 0.0;
    for (var attempt = 0; attempt < SUBFLAME_ATTEMPTS; attempt++) {{
        let word = random_word();
        let start = select({point}, vec4f(random_point(hash(word)), 0.0, 0.5), {progress}.y == 0.0);
        walker.map = u32({progress}.x);
        hidden = STAYS_HIDDEN && {progress}.z == 1.0;
        let map = {choice};
        let p = start.xyz;
        let color = start.w;
{last_color}
{body}{keep_color}
        {point} = vec4f(q, own_color);
        {progress} = vec4f(f32(map), select(min({progress}.y + 1.0, SUBFLAME_FUSE), 0.0, is_bad_value(q)), f32(hidden), 0.0);
        if {progress}.y < SUBFLAME_FUSE || random_choice() >= tone.z {{ continue; }}
        {{
            let map = 0u;
            var point = q;
            var color = own_color;
{finals}
            own_subflame = SubflamePoint(point, color, resolved_color(rgb, shown), rgb.x >= 0.0, hidden);
        }}
        leave_subflame(outer);
        return;
    }}
    own_subflame.hidden = true;
    leave_subflame(outer);
}}\n",
        );
        name
    }
}
