// The chaos game. Each thread walks over one state's attractor and is seen through one piece.
//
// A walker starts on the attractor, so it needs no warm-up. Under control it keeps a point for
// every one of the STATES and renews them in turn: a single point would get trapped in a
// reducible graph. A plain system of FEW maps keeps them in uniforms; otherwise FEW is 0.

#import histogram/counters
#import gpu/random

// A map by rows, and one slot of its state's alias table.
struct Step {
    x: vec4f,
    y: vec4f,
    z: vec4f,
    inner: u32,
    // The slot keeps words below `threshold` and passes the rest to `other`.
    // Among FEW maps, this map takes the words from `threshold` up to the next map's.
    threshold: u32,
    other: u32,
    padding: u32,
}

struct Walk {
    few: array<Step, 8>,
    // Each state's first step and count of steps in the table.
    states: array<vec4u, 257>,
    // The cloud has this many starting points for each state.
    seeds: u32,
    // A 64th of the workgroups.
    stride: u32,
    padding: vec2u,
}

@group(0) @binding(7) var table: texture_2d<u32>;
@group(0) @binding(8) var<uniform> walk: Walk;

fn apply(x: vec4f, y: vec4f, z: vec4f, p: vec3f) -> vec3f {
    if SPACE == 2 { return vec3f(x.x * p.x + x.y * p.y + x.w, y.x * p.x + y.y * p.y + y.w, 0.0); }
    let h = vec4f(p, 1.0);
    return vec3f(dot(x, h), dot(y, h), dot(z, h));
}

// Choosing the map costs less than applying them all.
fn or_later(chosen: Step, later: Step, word: u32) -> Step {
    let on = word >= later.threshold;
    return Step(select(chosen.x, later.x, on), select(chosen.y, later.y, on), select(chosen.z, later.z, on), 0u, 0u, 0u, 0u);
}

fn among_few(word: u32) -> Step {
    var step = few[0];
    if FEW > 1 { step = or_later(step, few[1], word); }
    if FEW > 2 { step = or_later(step, few[2], word); }
    if FEW > 3 { step = or_later(step, few[3], word); }
    if FEW > 4 { step = or_later(step, few[4], word); }
    if FEW > 5 { step = or_later(step, few[5], word); }
    if FEW > 6 { step = or_later(step, few[6], word); }
    if FEW > 7 { step = or_later(step, few[7], word); }
    return step;
}

var<private> few: array<Step, 8>;
var<private> points: array<vec3f, STATES>;

fn renew(state: u32, stream: ptr<function, Stream>) -> vec3f {
    if FEW > 0 {
        let step = among_few(next_word(stream));
        points[0] = apply(step.x, step.y, step.z, points[0]);
        return points[0];
    }
    let steps = walk.states[state];
    let slot = steps.x + min(u32(i32(unit_float(next_word(stream)) * f32(i32(steps.y)))), steps.y - 1u);
    let shared_by = words(table, 4u * slot + 3u);
    let at = 4u * select(slot, shared_by.z, next_word(stream) >= shared_by.y);
    let inner = points[select(0u, words(table, at + 3u).x, STATES > 1)];
    let moved = apply(floats(table, at), floats(table, at + 1u), floats(table, at + 2u), inner);
    points[select(0u, state, STATES > 1)] = moved;
    return moved;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= slice.count { return; }
    // Neighbouring workgroups take distant pieces, so that they do not fight over counters.
    let number = slice.first + id.x;
    let turn = number / 64u;
    let thread = ((turn % 64u) * walk.stride + turn / 64u) * 64u + number % 64u;
    few = walk.few;
    film_size = vec2f(slice.size);
    let group = group_of(thread);
    let piece = load_piece(group.first_piece);
    var stream = open_stream(slice.seed, thread);
    for (var state = 0u; state < STATES; state++) {
        points[state] = floats(cloud, state * walk.seeds + next_word(&stream) % walk.seeds).xyz;
    }

    var dither = unit_float(next_word(&stream));
    var steps = 0u;
    for (; steps < group.steps; steps++) {
        if STATES > 1 { renew(next_word(&stream) % STATES, &stream); }
        let point = renew(group.state, &stream);
        let pixel = pixels_of(piece, vec4f(point.x), vec4f(point.y), vec4f(point.z)).x;
        dither = fract(dither + 0.618034);
        if pixel != OFF_FILM { splat(pixel, piece.weight, color_index_of(piece, point), dither); }
    }
    atomicAdd(&steps_done, steps);
}
