// The measure of a nonlinear system: walkers in world coordinates, seen through one piece.

#import histogram/counters
#import histogram/walks

const SPREAD = true;

@group(0) @binding(7) var system: texture_2d<u32>;
@group(0) @binding(8) var<storage> given_walk: WalkSlice;
@group(0) @binding(9) var<storage, read_write> walker_states: array<vec4u>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let walk = given_walk;
    if id.x >= walk.count { return; }
    // The one group has the one piece. The cloud holds only the point that coordinates are taken
    // from, which keeps their digits.
    let piece = load_piece(group_of(0u).first_piece);
    let middle = floats(cloud, 0u).xyz;
    film_size = vec2f(slice.size);
    prepare(system);
    load_walker(system, walk, id.x);
    var step = walk.start;
    for (; step < walk.stop; step++) {
        let found = advance(system);
        let p = found.point - middle;
        let pixel = pixels_of(piece, vec4f(p.x), vec4f(p.y), vec4f(p.z)).x;
        let dither = random_unit();
        if found.weight > 0.0 && pixel != OFF_FILM { splat(pixel, piece.weight * found.weight, saturate(found.color), dither); }
    }
    store_walker(id.x);
    atomicAdd(&steps_done, u32(max(step, 0) - max(walk.start, 0)));
}
