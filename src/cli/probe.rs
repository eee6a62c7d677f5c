//! `frond probe`.

use frond::Scene;
use serde_json::{Value, json};

use super::Outcome;
use super::console::{Console, say};

pub fn run(scene: &Scene, at: &str, json: bool, console: &Console) -> Outcome {
    let probe = frond::probe(scene, at)?;
    console.notes(&probe.notes);
    // JSON has no infinity.
    let time = |time: f64| if time.is_finite() { json!(time) } else { json!("inf") };
    let nearest = probe.nearest.as_ref();
    let point = |[x, y]: [f64; 2], z: f64| [x, y, z][..scene.space()].to_vec();
    let facts = json!({
        "at": point(probe.at, probe.z[0]),
        "measure": probe.measure,
        "distance": nearest.map(|nearest| nearest.distance),
        "distance_pixels": nearest.map(|nearest| nearest.distance / probe.pixel),
        "nearest": nearest.map(|nearest| point(nearest.point, nearest.z)),
        "address": nearest.map(|nearest| nearest.address.iter().map(|index| index + 1).collect::<Vec<_>>()),
        "escape": probe.escape_time.map(time),
        "escape_discrete": probe.escape.map(|times| time(times[0])),
        "escape_continuous": probe.escape.map(|times| time(times[1])),
        "escape_weighted": probe.escape.map(|times| time(times[2])),
        "escape_center": probe.circle.map(|circle| point(circle.0, probe.z[1])),
        "escape_radius": probe.circle.map(|circle| circle.1),
        "potential": probe.potential.map(|potential| potential.0),
        "potential_error": probe.potential.map(|potential| potential.1),
    });
    if json {
        return say(format!("{facts:#}"));
    }
    let known = facts.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
    known.into_iter().try_for_each(|(key, value)| {
        let text = match value {
            Value::Array(items) => items.iter().map(Value::to_string).collect::<Vec<_>>().join(" "),
            _ => value.to_string().replace('"', ""),
        };
        say(format!("{:<20}{text}", key.replace('_', " ")))
    })
}
