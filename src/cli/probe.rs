//! `frond probe`.

use frond::Scene;
use serde_json::Value;

use super::Outcome;
use super::console::{Console, say};

pub fn run(scene: &Scene, at: &str, json: bool, console: &Console) -> Outcome {
    let probe = frond::probe(scene, at)?;
    console.notes(&probe.notes);
    let facts = super::facts::probe(scene, &probe);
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
