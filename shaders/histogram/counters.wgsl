// What the measure's samplers share: the pieces of the cover, and the counters that they add to.
// Needs SPACE (2 or 3) and COLORED.

#import gpu/table

struct Slice {
    size: vec2u,
    // The threads of the whole pass that this dispatch runs.
    first: u32,
    count: u32,
    // The colour index at depth w is w * depth.x + depth.y, on top of the piece's own.
    depth: vec2f,
    groups: u32,
    seed: u32,
}

// Threads that share a state: `chunks` of them for each batch of its pieces.
struct Group {
    first_thread: u32,
    first_piece: u32,
    end_piece: u32,
    first_chunk: u32,
    chunks: u32,
    state: u32,
    // The steps of a walker, or the pieces in a batch.
    steps: u32,
    // The clouds that its pieces take turns among: a power of two.
    variants: u32,
}

// A map from an attractor's own coordinates to (x w, y w, w), with x and y in film pixels.
struct Piece {
    x: vec4f,
    y: vec4f,
    w: vec4f,
    // In counter units.
    weight: f32,
    color_index: f32,
}

#atomic64 alias Counters = array<atomic<u64>>;
#atomic32 alias Counters = array<array<atomic<u32>, 2>>;

@group(0) @binding(0) var<uniform> slice: Slice;
@group(0) @binding(1) var groups: texture_2d<u32>;
@group(0) @binding(2) var pieces: texture_2d<u32>;
@group(0) @binding(3) var cloud: texture_2d<u32>;
// Counters of 64 bits, the low word first. Integer sums do not depend on the order of the work.
@group(0) @binding(4) var<storage, read_write> masses: Counters;
@group(0) @binding(5) var<storage, read_write> color_indices: Counters;
// The steps taken, which the host compares with those it asked for.
@group(0) @binding(6) var<storage, read_write> steps_done: atomic<u32>;

// Read once: software adapters do not lift the loads of uniforms out of loops.
var<private> film_size: vec2f;

const OFF_FILM = 0x7fffffff;

fn group_of(thread: u32) -> Group {
    var low = 0u;
    var high = slice.groups;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if words(groups, 2u * middle).x <= thread { low = middle; } else { high = middle; }
    }
    let start = words(groups, 2u * low);
    let rest = words(groups, 2u * low + 1u);
    return Group(start.x, start.y, start.z, start.w, rest.x, rest.y, rest.z, rest.w);
}

fn load_piece(at: u32) -> Piece {
    if SPACE == 2 {
        let linear = floats(pieces, 2u * at);
        let rest = floats(pieces, 2u * at + 1u);
        return Piece(vec4f(linear.xy, 0.0, rest.x), vec4f(linear.zw, 0.0, rest.y), vec4f(0.0, 0.0, 0.0, 1.0), rest.z, rest.w);
    }
    let rest = floats(pieces, 4u * at + 3u);
    return Piece(floats(pieces, 4u * at), floats(pieces, 4u * at + 1u), floats(pieces, 4u * at + 2u), rest.z, rest.w);
}

// One coordinate of four points under a piece's map.
fn project(row: vec4f, x: vec4f, y: vec4f, z: vec4f) -> vec4f {
    if SPACE == 2 { return x * row.x + y * row.y + row.w; }
    return x * row.x + y * row.y + z * row.z + row.w;
}

// The film pixels that four points land in.
fn pixels_of(piece: Piece, x: vec4f, y: vec4f, z: vec4f) -> vec4i {
    var across = project(piece.x, x, y, z);
    var down = project(piece.y, x, y, z);
    var seen = vec4(true);
    if SPACE == 3 {
        let w = project(piece.w, x, y, z);
        seen = w > vec4f(1e-30);
        let shrink = 1.0 / max(w, vec4f(1e-30));
        across *= shrink;
        down *= shrink;
    }
    seen &= (min(across, down) >= vec4f(0.0)) & (across < vec4f(film_size.x)) & (down < vec4f(film_size.y));
    return select(vec4i(OFF_FILM), vec4i(down) * i32(film_size.x) + vec4i(across), seen);
}

fn color_index_of(piece: Piece, point: vec3f) -> f32 {
    if SPACE == 2 { return piece.color_index; }
    return saturate(piece.color_index + dot(piece.w, vec4f(point, 1.0)) * slice.depth.x + slice.depth.y);
}

// Adds `weight` units, rounded up or down by `dither` so that no mass is lost on average.
fn splat(pixel: i32, weight: f32, color_index: f32, dither: f32) {
    let mass = u32(i32(weight + dither));
    #atomic64 atomicAdd(&masses[pixel], u64(mass));
    #atomic32 if atomicAdd(&masses[pixel][0], mass) > ~mass { atomicAdd(&masses[pixel][1], 1u); }
    if COLORED {
        let colored = u32(i32(f32(i32(mass)) * color_index + fract(dither * 97.0)));
        #atomic64 atomicAdd(&color_indices[pixel], u64(colored));
        #atomic32 if atomicAdd(&color_indices[pixel][0], colored) > ~colored { atomicAdd(&color_indices[pixel][1], 1u); }
    }
}
