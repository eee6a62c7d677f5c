//! A flame from nothing, after one of a few patterns that flame artists start from.

use super::{between, one_of, palette, rounded};
use crate::spec::variation::Placed;
use crate::system::Random;

/// Variations that keep a picture sharp.
pub(super) const USEFUL: &[&str] = &[
    "spherical",
    "spherical",
    "swirl",
    "horseshoe",
    "polar",
    "disc",
    "spiral",
    "hyperbolic",
    "diamond",
    "julia",
    "eyefish",
    "bubble",
    "cylinder",
    "sinusoidal",
    "julian",
    "julian",
    "juliascope",
    "curl",
    "elliptic",
    "bipolar",
    "loonie",
    "scry",
    "foci",
    "edisc",
    "cross",
    "handkerchief",
    "tanh",
    "exp",
    "log",
    "hemisphere",
];

/// The value of a variation of this name and weight, with random parameters where it needs them.
pub(super) fn term(random: &mut Random, name: &str, weight: f64) -> String {
    let parameters = match name {
        "julian" | "juliascope" => {
            format!("power = {}, dist = {}", 2 + random.below(5), one_of(random, &[1.0, 1.0, -1.0]))
        }
        "curl" => format!(
            "c1 = {}, c2 = {}",
            rounded(between(random, -0.8, 0.8)),
            rounded(between(random, 0.0, 0.6))
        ),
        _ => return rounded(weight).to_string(),
    };
    debug_assert!(Placed::named(name).is_some());
    format!("{{ weight = {}, {parameters} }}", rounded(weight))
}

/// A map's ranges, from which its numbers are drawn.
struct Pattern<'a> {
    weight: [f64; 2],
    scale: [f64; 2],
    /// The most that it moves along each axis.
    offset: f64,
    speed: f64,
    variations: &'a str,
}

impl Pattern<'_> {
    fn text(&self, random: &mut Random, color: f64) -> String {
        let mut draw = |[low, high]: [f64; 2]| rounded(between(random, low, high));
        // Circles touch without overlap only if a map of their own size turns by right angles.
        let grain = if self.scale == [1.0; 2] { 90.0 } else { 1.0 };
        let reach = [-self.offset, self.offset];
        format!(
            "[[map]]\nweight = {}\nscale = {}\nrotate = {}\noffset = [{}, {}]\nvariations = {{ {} }}\ncolor = {}\nspeed = {}\n\n",
            draw(self.weight),
            draw(self.scale),
            (draw([-180.0, 180.0]) / grain).round() * grain + 0.0,
            draw(reach),
            draw(reach),
            self.variations,
            rounded(color),
            self.speed,
        )
    }
}

fn any_variation(random: &mut Random, [low, high]: [f64; 2]) -> String {
    let (name, weight) = (one_of(random, USEFUL), between(random, low, high));
    format!("{name} = {}", term(random, name, weight))
}

pub(super) fn text(random: &mut Random) -> String {
    let (first, second, small) = (
        any_variation(random, [0.5, 1.0]),
        any_variation(random, [0.4, 1.0]),
        any_variation(random, [0.15, 0.45]),
    );
    let root = format!(
        "{} = {{ weight = 1, power = {}, dist = -1 }}",
        one_of(random, &["julian", "julian", "juliascope"]),
        2 + random.below(4)
    );
    let ring = format!(
        "julian = {{ weight = {}, power = {}, dist = -1 }}",
        rounded(between(random, 0.25, 0.6)),
        5 + random.below(20)
    );
    let map = |weight, scale, offset, speed, variations| Pattern {
        weight,
        scale,
        offset,
        speed,
        variations,
    };
    let (maps, symmetry) = match random.below(5) {
        // A slow turn, which repeats a small figure along a spiral.
        0 => (
            vec![
                map([5.0, 10.0], [0.88, 0.97], 0.15, 0.08, "linear = 1"),
                map([1.0, 1.0], [0.6, 1.3], 1.0, 0.8, &small),
            ],
            1,
        ),
        // Roots about a ring.
        1 => (
            vec![
                map([3.0, 6.0], [0.7, 1.1], 0.5, 0.25, &root),
                map([0.6, 1.2], [0.8, 1.2], 0.3, 0.8, &ring),
                map([0.4, 0.8], [0.6, 1.2], 0.4, 0.8, &small),
            ],
            1,
        ),
        // Inversions, as in a packing of circles.
        2 => (
            vec![
                map([2.0, 4.0], [1.0, 1.0], 1.0, 0.3, "spherical = 1"),
                map(
                    [2.0, 4.0],
                    [1.0, 1.0],
                    1.6,
                    0.3,
                    one_of(random, &["spherical = 1", "linear = 1"]),
                ),
                map([0.3, 0.6], [0.7, 1.2], 0.5, 0.9, &small),
            ],
            1,
        ),
        3 => (
            vec![
                map([1.0, 2.0], [0.5, 1.0], 0.9, 0.5, &first),
                map([1.0, 2.0], [0.4, 0.8], 0.9, 0.5, "linear = 1"),
            ],
            one_of(random, &[3, 4, 5, 6, -2, -3, -5]),
        ),
        _ => (
            vec![
                map([2.0, 4.0], [0.75, 0.95], 0.5, 0.2, "linear = 1"),
                map([1.0, 2.0], [0.6, 1.2], 0.9, 0.6, &first),
                map([0.5, 1.0], [0.6, 1.2], 0.9, 0.6, &second),
            ],
            one_of(random, &[1, 1, -1, 2]),
        ),
    };
    let colors =
        if maps.len() == 2 { [0.0, 1.0, 0.0] } else { [0.0, 1.0, between(random, 0.3, 0.8)] };
    let mut text: String =
        maps.iter().zip(colors).map(|(map, color)| map.text(random, color)).collect();
    if random.unit() < 0.25 {
        let name = one_of(random, &["eyefish", "spherical", "julia", "hemisphere"]);
        text += &format!("[final]\nvariations = {{ {name} = 1 }}\n\n");
    }
    let symmetry = if symmetry == 1 { String::new() } else { format!("symmetry = {symmetry}\n") };
    format!(
        "version = 1\n\n{text}[flame]\nbrightness = 4\nestimator_radius = 4\nhighlight_power = 1\n{symmetry}\n[style]\ngamma = 2.6\npalette = {}\n",
        palette::colors(random)
    )
}
