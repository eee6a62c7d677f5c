// The path tracer's sources of light: distant disks, lamps and the sky.

#import solid/light/tables

struct LightSample {
    direction: vec3f,
    distance: f32,
    // The radiance over the density with which the direction was drawn.
    weight: vec3f,
    // That density; infinite for a lamp, which no other ray can meet.
    density: f32,
    // The angle by which its shadow's edge is blurred.
    softness: f32,
}

const INFINITE = 1e18;

fn sky_axes() -> mat3x3f {
    return mat3x3f(floats(light_table, SKY_AXES_AT).xyz, floats(light_table, SKY_AXES_AT + 1u).xyz, floats(light_table, SKY_AXES_AT + 2u).xyz);
}

// The sky's radiance, and in w the density with which `sample_light` draws it. Its rows are even in latitude, from the zenith.
fn sky_towards(direction: vec3f) -> vec4f {
    let sky = words(light_table, SKY_LAYOUT_AT);
    let local = direction * sky_axes();
    let level = length(local.xy);
    let place = vec2f(atan2(local.x, local.y + 1e-20) / (2.0 * PI) + 0.5, atan2(level, local.z) / PI) * vec2f(sky.xy);
    let corner = floor(place - 0.5);
    let blend = place - 0.5 - corner;
    let columns = vec2u(vec2i(i32(corner.x)) + vec2i(0, 1) + i32(sky.x)) & vec2u(sky.x - 1u);
    let rows = sky.z + sky.x * vec2u(clamp(vec2i(i32(corner.y)) + vec2i(0, 1), vec2i(0), vec2i(i32(sky.y) - 1)));
    let texels = mat4x4f(floats(light_table, rows.x + columns.x), floats(light_table, rows.x + columns.y), floats(light_table, rows.y + columns.x), floats(light_table, rows.y + columns.y));
    let upper = mix(texels[0], texels[1], vec4f(vec3f(blend.x), step(0.5, blend.x)));
    let lower = mix(texels[2], texels[3], vec4f(vec3f(blend.x), step(0.5, blend.x)));
    let texel = mix(upper, lower, vec4f(vec3f(blend.y), step(0.5, blend.y)));
    return vec4f(texel.rgb, texel.w / max(level, 1e-6));
}

// The sky by the alias method, in proportion to its luminance.
fn sample_sky(choice: f32, random: vec2f) -> LightSample {
    let sky = words(light_table, SKY_LAYOUT_AT);
    let scaled = min(random.x, 0.9999999) * f32(sky.x * sky.y);
    let entry = words(light_table, sky.w + u32(scaled));
    let texel = select(entry.y, u32(scaled), random.y < bitcast<f32>(entry.x));
    let within = fract(vec2f(choice, choice * 1021.0));
    let around = -on_circle((f32(texel % sky.x) + within.x) / f32(sky.x));
    let down = on_circle((f32(texel / sky.x) + within.y) / f32(2u * sky.y));
    let direction = sky_axes() * vec3f(around.yx * down.y, down.x);
    let radiance = sky_towards(direction);
    return LightSample(direction, MISS, radiance.rgb / max(radiance.w, 1e-12), radiance.w, 0.05);
}

// One light, drawn by `choice`. A light is three vectors:
//   its direction or its place; and 1 - the cosine of its angular radius, or its radius
//   its irradiance, at the distance 1 for a lamp; and the chance of it and those before it
//   its own chance; 1 for a lamp; and the squared distance within which a lamp's light levels off
fn sample_light(point: vec3f, choice: f32, random: vec2f) -> LightSample {
    let count = words(light_table, COUNTS_AT).x;
    var at = LIGHTS_AT;
    var power = floats(light_table, at + 1u);
    for (var number = 1u; number < count && choice >= power.w; number++) {
        at += LIGHT_VECTORS;
        power = floats(light_table, at + 1u);
    }
    if SAMPLES_SKY && choice >= power.w { return sample_sky((choice - power.w) / max(1.0 - power.w, 1e-6), random); }
    let place = floats(light_table, at);
    let facts = floats(light_table, at + 2u);
    let is_lamp = facts.y > 0.0;
    let offset = place.xyz - point * facts.y;
    let squared = dot(offset, offset);
    let opening = select(place.w, min(0.5 * place.w * place.w / max(squared, 1e-30), 0.5), is_lamp);
    let drop = random.x * opening;
    let direction = basis(unit(offset)) * vec3f(on_circle(random.y) * sqrt(drop * (2.0 - drop)), 1.0 - drop);
    let weight = power.rgb / max(facts.x * select(1.0, squared + facts.z, is_lamp), 1e-30);
    let density = select(facts.x / (2.0 * PI * opening), INFINITE, is_lamp);
    return LightSample(direction, select(MISS, max(sqrt(squared) - place.w, 0.0), is_lamp), weight, density, sqrt(2.0 * opening));
}

// The weight of a sample of this density beside one of the `other`, by the power heuristic.
fn power_heuristic(density: f32, other: f32) -> f32 {
    let ratio = min(other / max(density, 1e-12), 1e12);
    return 1.0 / (1.0 + ratio * ratio);
}

// The light that a ray brings when it leaves the scene. It was drawn with `density`, and competes with the lights' samples.
fn escaped(direction: vec3f, density: f32) -> vec3f {
    let sky = sky_towards(direction);
    var light = sky.rgb * power_heuristic(density, sky.w);
    let count = select(words(light_table, COUNTS_AT).x, 0u, density == INFINITE);
    for (var at = LIGHTS_AT; at < LIGHTS_AT + count * LIGHT_VECTORS; at += LIGHT_VECTORS) {
        let place = floats(light_table, at);
        let facts = floats(light_table, at + 2u);
        let apart = direction - place.xyz;
        let solid_angle = 2.0 * PI * place.w;
        let is_met = facts.y == 0.0 && dot(apart, apart) < 2.0 * place.w;
        light += floats(light_table, at + 1u).rgb * select(0.0, power_heuristic(density, facts.x / solid_angle) / solid_angle, is_met);
    }
    return light;
}
