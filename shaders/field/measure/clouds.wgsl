// The stratified clouds of a pass of the cut, as `field/measure/cut.wgsl` reads them.
//
// A cloud's points are shared out among the pieces by mass, level by level, until each has a piece of its own.
// Every point makes that descent by itself. Points in one piece draw the same random numbers, so they agree.
// Needs SPACE.

#import gpu/table
#import gpu/random

struct CloudUniforms {
    // The threads of this dispatch. Each makes one point.
    first: u32,
    count: u32,
    // Where the lists of clouds, edges and random points begin in `inputs`; the count of clouds, and of points for each state.
    clouds_at: u32,
    clouds: u32,
    edges_at: u32,
    members_at: u32,
    members: u32,
    padding: u32,
}

@group(0) @binding(0) var<uniform> uniforms: CloudUniforms;
// For each state its first edge, its count of edges and their least chance. For each edge three rows, then its
// cumulative chance and its inner state. For each state, random points of its measure. For each cloud its first
// chunk, the chunks of each of its variants, its state and its seed.
@group(0) @binding(1) var inputs: texture_2d<u32>;
@group(0) @binding(2) var cloud: texture_storage_2d<rgba32uint, write>;

// A descent ends after so many levels, or so many after its point is alone.
const MOST_LEVELS = 2000;
const LEVELS_ALONE = 6;

// Of `count` points, those that go to the edges up to `edge`.
fn points_up_to(edge: u32, count: u32, shift: f32) -> u32 {
    let cumulative = floats(inputs, uniforms.edges_at + 4u * edge + 3u).x;
    return min(u32(max(ceil(cumulative * f32(count) - shift), 0.0)), count);
}

// Point `number` of a cloud of `total` points of the state `root`, and its weight.
fn make_point(root: u32, total: u32, number: u32, seed: u32) -> vec4f {
    var rows = mat3x4f(1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0);
    var state = root;
    // The points of its piece, and its own place among them. The last edge comes first, as on the host.
    var count = total;
    var place = total - 1u - number;
    var mass = 1.0;
    var key = seed;
    var alone = 0;
    for (var level = 0; level < MOST_LEVELS && alone < LEVELS_ALONE; level++) {
        let facts = words(inputs, state);
        // Where every edge gets a point, the weights can be exact. No point gets over four times the mean weight.
        let is_exact = bitcast<f32>(facts.z) * f32(count) > 1.05 && mass * f32(total) <= 2.0 * f32(count);
        let shift = select(unit_float(key), 0.5, is_exact);
        var edges = vec2u(facts.x, facts.x + facts.y - 1u);
        var range = vec2u(0u, count);
        while edges.x < edges.y {
            let middle = (edges.x + edges.y) / 2u;
            let before = clamp(points_up_to(middle, count, shift), range.x, range.y);
            edges = select(vec2u(middle + 1u, edges.y), vec2u(edges.x, middle), place < before);
            range = select(vec2u(before, range.y), vec2u(range.x, before), place < before);
        }
        let at = uniforms.edges_at + 4u * edges.x;
        let map = mat4x4f(floats(inputs, at), floats(inputs, at + 1u), floats(inputs, at + 2u), vec4f(0.0, 0.0, 0.0, 1.0));
        let rest = words(inputs, at + 3u);
        rows = map * rows;
        mass *= select(f32(range.y - range.x) / f32(count), bitcast<f32>(rest.z), is_exact);
        state = rest.y;
        count = range.y - range.x;
        place -= range.x;
        key = hash(key + edges.x + 0x9e3779b9u);
        alone += i32(count == 1u);
    }
    let member = floats(inputs, uniforms.members_at + state * uniforms.members + hash(key + place) % uniforms.members);
    return vec4f(clamp(member * rows, vec3f(-1e15), vec3f(1e15)), mass / f32(count));
}

var<workgroup> points: array<vec4f, 64>;

fn point_of(thread: u32) -> vec4f {
    let chunk = thread / 16u;
    // The last cloud whose first chunk is not after this one.
    var low = uniforms.clouds_at;
    var high = low + uniforms.clouds;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if words(inputs, middle).x <= chunk { low = middle; } else { high = middle; }
    }
    let facts = words(inputs, low);
    let variant = (chunk - facts.x) / facts.y;
    let in_variant = (chunk - facts.x) % facts.y;
    return make_point(facts.z, 16u * facts.y, 16u * in_variant + thread % 16u, hash(hash(variant) + facts.w));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
    let thread = uniforms.first + id.x;
    if id.x < uniforms.count { points[lane] = point_of(thread); }
    workgroupBarrier();
    // Each of four threads writes one coordinate of their four points.
    let first = lane & ~3u;
    let axis = lane & 3u;
    let row = vec4f(points[first][axis], points[first + 1u][axis], points[first + 2u][axis], points[first + 3u][axis]);
    if id.x < uniforms.count && (axis != 2u || SPACE == 3) {
        textureStore(cloud, place_in_table(4u * (thread / 16u * (SPACE + 1u) + min(axis, SPACE)) + thread % 16u / 4u), bitcast<vec4u>(row));
    }
}
