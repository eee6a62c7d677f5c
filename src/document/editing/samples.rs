//! Scenes that an editor starts from, or shows as samples.

use crate::document::Scene;
use crate::document::transform::key_of;
use crate::error::Result;
use crate::spec::variation::Placed;
use crate::system::real::short;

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

/// For the parameters of a variation whose defaults are all 0, which mostly leaves a point or no change.
const FIRST_PARAMETERS: [f64; 4] = [0.7, 1.6, 2.1, 1.2];

/// The value for the variation `name` as an editor first adds it.
pub(super) fn new_variation(name: &str, weight: f64) -> String {
    let parameters = Placed::named(name).map_or(&[][..], |placed| &placed.variation.parameters);
    if parameters.is_empty() || parameters.iter().any(|(_, default)| *default != 0.0) {
        return short(weight);
    }
    let values = parameters
        .iter()
        .zip(FIRST_PARAMETERS)
        .map(|((parameter, _), value)| format!(", {} = {value}", key_of(parameter)));
    format!("{{ weight = {weight}{} }}", values.collect::<String>())
}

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
        let variation = new_variation(name, 1.0);
        let look = "[view]\nspan = 3\n[flame]\nbrightness = 9\nestimator_radius = 0\n[style]\npalette = \"aurora\"\ngamma = 2.5\n";
        Self::from_toml(&format!("{maps}{look}[final]\nvariations = {{ {name} = {variation} }}\n"))
    }
}
