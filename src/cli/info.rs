//! `frond info`.

use frond::{Contraction, Scene};
use serde_json::Value;

use super::console::say;
use super::{Outcome, facts};

pub fn run(scene: &Scene, json: bool) -> Outcome {
    let facts = facts::info(scene)?;
    if json {
        return say(format!("{facts:#}"));
    }
    if let Some(system) = scene.system() {
        return say(describe(&facts, system.contraction()));
    }
    let fields: Vec<String> = scene.fields().iter().map(ToString::to_string).collect();
    let kind =
        format!("{} in {}D; contraction is known only of affine maps", scene.kind(), scene.space());
    let rows = [
        ("name", scene.name()),
        ("kind", kind),
        ("box", bounding_box(&facts)),
        ("fields", fields.join(", ")),
        ("dimension", dimension(&facts)),
    ];
    say(lines(&rows).join("\n"))
}

fn bounding_box(facts: &Value) -> String {
    let corners = &facts["box"];
    if corners.is_null() {
        String::new()
    } else {
        format!("{} to {}", show(&corners["min"]), show(&corners["max"]))
    }
}

fn dimension(facts: &Value) -> String {
    let (Some(value), Some(method)) =
        (facts["dimension"].as_f64(), facts["dimension_method"].as_str())
    else {
        return String::new();
    };
    match method {
        _ if facts["dimension_exact"] == true => {
            format!("{}, exactly ({method})", show(&facts["dimension"]))
        }
        "similarity" | "affinity" => format!(
            "{value:.3}, the {method} dimension: an upper bound, which is attained unless pieces line up"
        ),
        _ => format!("about {value:.2}, by {method}"),
    }
}

/// The `rows` that say anything.
fn lines(rows: &[(&str, String)]) -> Vec<String> {
    rows.iter()
        .filter(|row| !row.1.is_empty())
        .map(|(label, text)| format!("{label:<24}{text}"))
        .collect()
}

/// A number to six figures, a list of them in brackets, or a ball.
pub fn show(value: &Value) -> String {
    match value {
        Value::Array(items) => {
            format!("({})", items.iter().map(show).collect::<Vec<_>>().join(", "))
        }
        Value::Object(_) => {
            format!("centre {}, radius {}", show(&value["center"]), show(&value["radius"]))
        }
        Value::String(text) => text.escape_debug().to_string(),
        _ => {
            let number: f64 =
                format!("{:.5e}", value.as_f64().unwrap_or(f64::NAN)).parse().unwrap_or(f64::NAN);
            if number == 0.0 || (1e-4..1e7).contains(&number.abs()) {
                (number + 0.0).to_string()
            } else {
                format!("{number:e}")
            }
        }
    }
}

fn describe(facts: &Value, contraction: Contraction) -> String {
    let list = |key: &str| facts[key].as_array().map_or(&[][..], Vec::as_slice);
    let meaning = match contraction {
        Contraction::Strict => "every map contracts",
        Contraction::Eventual => "every long enough composition contracts",
        Contraction::Average => "random compositions contract; no bound is known",
        _ => "there is no attractor",
    };
    let mut rows = vec![
        ("name", facts["name"].as_str().unwrap_or_default().to_string()),
        ("space", format!("{}D", facts["space"])),
        ("contraction", format!("{}: {meaning}", contraction.name())),
    ];
    rows.push(("box", bounding_box(facts)));
    let known = [
        ("Rice's ball", "ball"),
        ("Hart and DeFanti's", "hart_defanti_ball"),
        (
            if facts["dimension_exact"] == true {
                "similarity dimension"
            } else {
                "similarity upper bound"
            },
            "similarity_dimension",
        ),
    ];
    rows.extend(
        known
            .iter()
            .filter(|(_, key)| !facts[key].is_null())
            .map(|(label, key)| (*label, show(&facts[key]))),
    );
    rows.push(("dimension", dimension(facts)));
    rows.extend(
        facts["box_dimension"].as_f64().map(|d| ("count of boxes", format!("about {d:.2}"))),
    );
    if list("states").len() > 1 || facts["ball"].is_null() {
        for (state, number) in list("states").iter().zip(0..) {
            let name =
                if state["name"].is_null() { number.to_string() } else { show(&state["name"]) };
            rows.push(("state", format!("{name}: {}", show(&state["ball"]))));
        }
    }
    let mut lines = lines(&rows);
    lines.push(format!("\n{:<6}{:<14}weight", "map", "ratio"));
    for (map, number) in list("maps").iter().zip(1..) {
        lines.push(format!("{number:<6}{:<14}{}", show(&map["ratio"]), show(&map["weight"])));
    }
    lines.join("\n")
}
