// The measure of a nonlinear system: walkers in world coordinates, seen through one piece.
// If LISTED, its samples go to the list, and not to the counters.

#import histogram/counters
#import histogram/list
#import histogram/walks

const SPREAD = true;

@group(0) @binding(7) var system: texture_2d<u32>;
@group(0) @binding(8) var<storage> given_walk: WalkSlice;
@group(0) @binding(9) var<storage, read_write> walker_states: array<vec4u>;
@group(0) @binding(10) var<storage, read_write> list: array<vec2u>;

// As `pixels_of` and `splat`, for a picture whose pixels may be too many to number in 31 bits.
fn list_point(entry: u32, piece: Piece, point: vec3f, color_index: f32, weight: f32, dither: f32) {
    let p = vec4f(point.xy, select(point.z, 0.0, SPACE == 2), 1.0);
    let w = dot(piece.w, p);
    let place = vec2f(dot(piece.x, p), dot(piece.y, p)) / max(w, 1e-30);
    let mass = u32(i32(weight + dither));
    let colored = select(0u, u32(i32(f32(i32(mass)) * color_index + fract(dither * 97.0))), COLORED);
    if w > 1e-30 && all(place >= vec2f(0.0)) && all(place < film_size) {
        list_sample(entry, place, film_size.x, mass | (colored << 16u));
    }
}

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
        if LISTED {
            let entry = list_entry(id.x, u32(step - walk.start), u32(walk.stop - walk.start));
            list_point(entry, piece, p, saturate(found.color), piece.weight * found.weight, dither * f32(found.weight > 0.0));
        } else if found.weight > 0.0 && pixel != OFF_FILM {
            splat(pixel, piece.weight * found.weight, saturate(found.color), dither);
        }
    }
    store_walker(id.x);
    atomicAdd(&steps_done, u32(max(step, 0) - max(walk.start, 0)));
}
