// A walker of a nonlinear system. The host writes, for each scene:
//   prepare(table)        reads what the steps need from the table;
//   start(table, share)   places the walker; `share` runs from 0 to 1 over the threads;
//   advance(table)        takes one step, and returns the point to draw.

#import gpu/table
#import histogram/math

struct Walker {
    point: vec3f,
    color: f32,
    // The map that was applied last.
    map: u32,
    // The steps still to take before it is on the attractor.
    warmup: i32,
}

struct PlotPoint {
    point: vec3f,
    color: f32,
    // 0 for a point that is not drawn.
    weight: f32,
}

var<private> walker: Walker;

fn affine(matrix: vec4f, offset: vec2f, p: vec2f) -> vec2f {
    return matrix.xz * p.x + matrix.yw * p.y + offset;
}

// Beyond 1e10, infinite or not a number. By the bits, since compilers may assume that floats are finite.
fn is_bad_value(p: vec3f) -> bool {
    return any((bitcast<vec3u>(p) & vec3u(0x7fffffffu)) > vec3u(0x501502f9u));
}

// Somewhere in the square about the origin, from the bits of `word`.
fn random_point(word: u32) -> vec2f {
    return vec2f(vec2i(vec2u(word >> 16u, word & 0xffffu))) / 32768.0 - 0.99998;
}

// Moves to `point`. A walker that has run away starts afresh, and is not drawn until it has settled.
fn move_to(point: vec3f, word: u32, warmup: i32) {
    let bad = is_bad_value(point);
    // Underflow would lose a coordinate's sign, and with it the side of an angle's cut.
    let kept = sign(point) * max(abs(point), vec3f(1e-28));
    walker.point = select(kept, vec3f(random_point(word * 0x9e3779b1u), 0.0), bad);
    walker.warmup = select(walker.warmup - 1, max(warmup, walker.warmup - 1), bad);
}

// The map that follows the walker's last, from the alias tables at `start`.
fn next_map(table: texture_2d<u32>, start: u32, stride: u32, maps: u32, word: u32) -> u32 {
    let slot = min(u32(i32(f32(i32(word >> 8u)) * (f32(maps) / 16777216.0))), maps - 1u);
    let entry = words(table, start + walker.map * stride + slot);
    return select(entry.y, slot, word * maps < entry.x);
}

fn plot_point(point: vec3f, color: f32, weight: f32) -> PlotPoint {
    let drawn = walker.warmup < 0 && !is_bad_value(point);
    return PlotPoint(select(vec3f(0.0), point, drawn), color, select(0.0, weight, drawn));
}
