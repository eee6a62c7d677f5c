// Walkers that keep the nearest sample of each bin, and of each cell of SHADOWS shadow maps; see `src/flame/solid/mod.rs`.
// If SURVEYS, each only leaves its last point in `nearest`, with a 1 after it if that is in the frame.

#import flame/dispatch
#import flame/canvas
#import flame/solid/nearest

@group(0) @binding(5) var<storage, read_write> nearest: array<atomic<u32>>;
@group(0) @binding(6) var<storage> pool: array<StoredWalker>;
@group(0) @binding(7) var<storage, read_write> states: array<StoredWalker>;
@group(0) @binding(8) var<uniform> given_surface: Surface;
@group(0) @binding(9) var<uniform> given_lights: array<Light, 8>;
@group(0) @binding(10) var<storage, read_write> shadow_maps: array<atomic<u32>>;

// The colour's entry; or with direct colours 5, 6 and 5 bits of red, green and blue, rounded by `dither`.
fn short_color(code: f32, dither: f32) -> u32 {
    if !DIRECT_COLORS { return u32(color_entry(code)); }
    let parts = vec3u(color_of(code).rgb * vec3f(31.0, 63.0, 31.0) + 0.999 * dither);
    return parts.r | (parts.g << 5u) | (parts.b << 11u);
}

fn keep_nearest(place: vec2f, color: f32, dither: f32) {
    let within = floor(place) - canvas.corner;
    if any(within < vec2f(0.0)) || any(within >= canvas.bins) { return; }
    let at = 3u * (u32(within.y) * u32(canvas.bins.x) + u32(within.x));
    let depth = depth_code(camera_point.z);
    let part = vec2u(32.0 * fract(place)) & vec2u(31u);
    let before = atomicMax(&nearest[at], (depth << 10u) | (part.y << 5u) | part.x);
    // After its first few samples, a bin seldom gets one that is as near.
    if depth >> 6u >= before >> 16u {
        atomicMax(&nearest[at + 1u], ((depth >> 6u) << 16u) | shuffled_color(short_color(color, dither), vec2u(place)));
        atomicMax(&nearest[at + 2u], (depth << 10u) | u32(MATERIAL_STEPS * own_material + 0.5));
    }
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let work = given_dispatch;
    canvas = given_canvas;
    surface = given_surface;
    var lights: array<Light, SHADOWS + 1>;
    for (var number = 0u; number < SHADOWS; number++) { lights[number] = given_lights[number]; }
    if id.x >= work.count { return; }
    prepare(system);
    if work.start == 0u {
        // It draws on the pools of both halves.
        load_walker(pool[pool_place(work, id.x, arrayLength(&pool)) + (id.x & 1u) * (arrayLength(&pool) / 2u)]);
    } else {
        load_walker(states[id.x]);
    }
    let words = open_stream(work.seed, work.first + id.x);
    var step = work.start;
    for (; step < work.stop; step++) {
        seek(words, step);
        let word = random_word();
        let moved = any_map(system, word);
        let seen = project(system, moved);
        go_to(moved, word);
        let place = place_of(seen.point.xy);
        let shows = unit_float(word * 0x2c1b3c6du) < seen.weight && !is_bad_value(camera_point);
        if SURVEYS {
            let in_frame = shows && all(place >= vec2f(0.0)) && all(place < canvas.frame);
            let found = bitcast<vec4u>(vec4f(camera_point, f32(in_frame)));
            for (var part = 0u; part < 4u; part++) { atomicStore(&nearest[4u * (work.first + id.x) + part], found[part]); }
        } else if shows {
            keep_nearest(place, seen.color, unit_float(hash(word)));
            for (var number = 0u; number < SHADOWS; number++) {
                let cell = shadow_cell(number, place_in_map(lights[number], camera_point));
                if cell >= 0 { atomicMax(&shadow_maps[cell], ordered_word(dot(lights[number].direction, camera_point))); }
            }
        }
    }
    states[id.x] = stored_walker();
    atomicAdd(&steps_done, step - work.start);
}
