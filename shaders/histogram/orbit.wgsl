// The measure of a nonlinear system: walkers in world coordinates, seen through one piece.

#import histogram/counters
#import histogram/walker

struct Orbit {
    threads: f32,
    warmup: i32,
}

@group(0) @binding(7) var system: texture_2d<u32>;
@group(0) @binding(8) var<uniform> orbit: Orbit;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= slice.count { return; }
    let thread = slice.first + id.x;
    let piece = load_piece(0u);
    // The cloud holds only the point that coordinates are taken from, which keeps their digits.
    let middle = floats(cloud, 0u).xyz;
    let steps = i32(group_of(thread).steps);
    film_size = vec2f(slice.size);
    stream = open_stream(slice.seed, thread);
    prepare(system);
    walker.warmup = orbit.warmup;
    start((f32(thread) + random_unit()) / orbit.threads);
    var step = -orbit.warmup;
    for (; step < steps; step++) {
        let found = advance(system);
        let p = found.point - middle;
        let pixel = pixels_of(piece, vec4f(p.x), vec4f(p.y), vec4f(p.z)).x;
        let dither = random_unit();
        if found.weight > 0.0 && pixel != OFF_FILM { splat(pixel, piece.weight * found.weight, saturate(found.color), dither); }
    }
    atomicAdd(&steps_done, u32(max(step, 0)));
}
