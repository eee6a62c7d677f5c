//! What `info` and `probe` find, as JSON. The Python module includes this file too.

use frond::{Ball, Probe, Scene, System};
use serde_json::{Value, json};

/// Canright's envelope takes time in the square of the count of maps.
const MOST_FOR_ENVELOPE: usize = 256;

/// Fails for an L-system that is past a limit.
pub fn info(scene: &Scene) -> frond::Result<Value> {
    let space = scene.space();
    let corners = scene.bounding_box()?;
    let fields: Vec<String> = scene.fields().iter().map(ToString::to_string).collect();
    let mut facts = match scene.system() {
        Some(system) => of_system(scene, system),
        None => {
            json!({ "name": scene.name(), "space": space, "affine": false, "kind": scene.kind(), "fields": fields })
        }
    };
    facts["box"] =
        json!(corners.map(|(min, max)| json!({ "min": min[..space], "max": max[..space] })));
    let dimension = scene.dimension();
    facts["dimension"] = json!(dimension.map(|own| own.value));
    facts["dimension_method"] = json!(dimension.map(|own| own.method));
    facts["dimension_exact"] = json!(dimension.map(|own| own.exact));
    Ok(facts)
}

fn of_system(scene: &Scene, system: &System) -> Value {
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
        "similarity_dimension": system.similarity_dimension(),
        "box_dimension": system.box_dimension(),
        "states": states.collect::<Vec<_>>(),
        "hart_defanti_ball": system.hart_defanti_ball().map(ball),
        "canright_envelope": envelope.map(|balls| balls.into_iter().map(ball).collect::<Vec<_>>()),
    })
}

pub fn probe(scene: &Scene, probe: &Probe) -> Value {
    // JSON has no infinity.
    let time = |time: f64| if time.is_finite() { json!(time) } else { json!("inf") };
    let nearest = probe.nearest.as_ref();
    let point = |[x, y]: [f64; 2], z: f64| [x, y, z][..scene.space()].to_vec();
    json!({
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
    })
}
