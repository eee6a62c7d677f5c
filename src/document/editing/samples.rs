//! Scenes that an editor starts from, or shows as samples.

use crate::document::Scene;
use crate::error::Result;

const NEW_IFS: &str = r#"version = 1
name = "New IFS"

[[map]]
scale = 0.5

[[map]]
scale = 0.5
offset = [0.5, 0]

[[map]]
scale = 0.5
offset = [0, 0.5]

[view]
center = [0.5, 0.5]
span = 1.4
"#;

impl Scene {
    /// Three maps of the unit square, in a view that stays while they change.
    pub(crate) fn new_ifs() -> Result<Self> {
        Self::from_toml(NEW_IFS)
    }

    /// What the variation `name` makes of a Sierpiński carpet that spans −1 to 1.
    pub(crate) fn variation_sample(name: &str) -> Result<Self> {
        let cells = [(-1, -1), (0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0)];
        let map = |(at, (x, y)): (usize, &(i32, i32))| {
            let color = 0.25 + 0.1 * at as f64;
            format!(
                "[[map]]\nscale = 0.3\noffset = [\"{x}*0.7\", \"{y}*0.7\"]\ncolor = {color}\nspeed = 1\n"
            )
        };
        let maps: String = cells.iter().enumerate().map(map).collect();
        let look = "[view]\nspan = 3.4\n[flame]\nbrightness = 9\nestimator_radius = 0\n[style]\npalette = \"aurora\"\ngamma = 2.5\n";
        Self::from_toml(&format!("{maps}{look}[final]\nvariations = {{ {name} = 1 }}\n"))
    }
}
