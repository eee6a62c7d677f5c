//! `frond info`.

use frond::{Ball, Contraction, Scene, System};
use serde_json::{Value, json};

use super::Outcome;
use super::console::say;

/// Canright's envelope takes time in the square of the count of maps.
const MOST_FOR_ENVELOPE: usize = 256;

pub fn run(scene: &Scene, json: bool) -> Outcome {
    let Some(system) = scene.system() else {
        let fields: Vec<String> = scene.fields().iter().map(ToString::to_string).collect();
        let mut facts = json!({ "name": scene.name(), "space": scene.space(), "affine": false, "kind": scene.kind(), "fields": fields });
        add_dimension(scene, &mut facts);
        let rows = [
            ("name", scene.name()),
            (
                "kind",
                format!(
                    "{} in {}D; contraction and bounds are known only of affine maps",
                    scene.kind(),
                    scene.space()
                ),
            ),
            ("fields", fields.join(", ")),
            ("dimension", dimension(&facts)),
        ];
        return say(if json { format!("{facts:#}") } else { lines(&rows).join("\n") });
    };
    let mut facts = facts(scene, system);
    add_dimension(scene, &mut facts);
    if json { say(format!("{facts:#}")) } else { say(describe(&facts, system.contraction())) }
}

fn add_dimension(scene: &Scene, facts: &mut Value) {
    let dimension = scene.dimension();
    facts["dimension"] = json!(dimension.map(|own| own.value));
    facts["dimension_method"] = json!(dimension.map(|own| own.method));
    facts["dimension_exact"] = json!(dimension.map(|own| own.exact));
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

fn facts(scene: &Scene, system: &System) -> Value {
    let space = system.space();
    let ball = |ball: Ball| json!({ "center": ball.center()[..space], "radius": ball.radius() });
    let maps = system.ratios().into_iter().zip(system.weights());
    let maps: Vec<Value> =
        maps.map(|(ratio, weight)| json!({ "ratio": ratio, "weight": weight })).collect();
    let states =
        system.state_balls().into_iter().map(|(name, b)| json!({ "name": name, "ball": ball(b) }));
    let envelope = (maps.len() <= MOST_FOR_ENVELOPE).then(|| system.canright_envelope()).flatten();
    json!({
        "name": scene.name(),
        "space": space,
        "contraction": system.contraction().name(),
        "maps": maps,
        "ball": system.rice_ball().map(ball),
        "box": system.bounding_box().map(|(min, max)| json!({ "min": min[..space], "max": max[..space] })),
        "similarity_dimension": system.similarity_dimension(),
        "box_dimension": system.box_dimension(),
        "states": states.collect::<Vec<_>>(),
        "hart_defanti_ball": system.hart_defanti_ball().map(ball),
        "canright_envelope": envelope.map(|balls| balls.into_iter().map(ball).collect::<Vec<_>>()),
    })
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
    if !facts["box"].is_null() {
        rows.push((
            "box",
            format!("{} to {}", show(&facts["box"]["min"]), show(&facts["box"]["max"])),
        ));
    }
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
