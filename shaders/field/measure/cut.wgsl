// The adaptive cut: every piece of the cover times a stratified cloud of points.
//
// A thread keeps 16 neighbouring points in registers and sends them through a batch of pieces. They
// land in few pixels, so it sums them by pixel first: atomics, not arithmetic, are the cost.

#import histogram/counters
#import gpu/random

// For each chunk the cloud has sixteen each of x, y, z (in space only) and weight.
fn sixteen(at: u32) -> mat4x4f {
    return mat4x4f(floats(cloud, 4u * at), floats(cloud, 4u * at + 1u), floats(cloud, 4u * at + 2u), floats(cloud, 4u * at + 3u));
}

fn total(v: vec4f) -> f32 {
    return (v.x + v.y) + (v.z + v.w);
}

fn least(v: vec4i) -> i32 {
    return min(min(v.x, v.y), min(v.z, v.w));
}

var<private> dither: f32;

// Sends one chunk of a cloud through the pieces from `first` up to `end`. Returns how many those were.
fn sample(chunk: u32, first: u32, end: u32) -> u32 {
    let row = chunk * (SPACE + 1u);
    let x = sixteen(row);
    let y = sixteen(row + 1u);
    let z = sixteen(row + SPACE - 1u);
    let weights = sixteen(row + SPACE);
    var steps = 0u;
    for (var at = first; at < end; at++) {
        let piece = load_piece(at);
        let color_index = color_index_of(piece, vec3f(x[0].x, y[0].x, z[0].x));
        var a = pixels_of(piece, x[0], y[0], z[0]);
        var b = pixels_of(piece, x[1], y[1], z[1]);
        var c = pixels_of(piece, x[2], y[2], z[2]);
        var d = pixels_of(piece, x[3], y[3], z[3]);
        var pixel = least(min(min(a, b), min(c, d)));
        loop {
            let here = vec4i(pixel);
            let none = vec4f(0.0);
            let weight = select(none, weights[0], a == here) + select(none, weights[1], b == here)
                + select(none, weights[2], c == here) + select(none, weights[3], d == here);
            if pixel != OFF_FILM {
                dither = fract(dither + 0.618034);
                splat(pixel, total(weight) * piece.weight, color_index, dither);
            }
            a = select(a, vec4i(OFF_FILM), a == here);
            b = select(b, vec4i(OFF_FILM), b == here);
            c = select(c, vec4i(OFF_FILM), c == here);
            d = select(d, vec4i(OFF_FILM), d == here);
            pixel = least(min(min(a, b), min(c, d)));
            if pixel == OFF_FILM { break; }
        }
        steps++;
    }
    return steps;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= slice.count { return; }
    film_size = vec2f(slice.size);
    let thread = slice.first + id.x;
    let group = group_of(thread);
    let member = thread - group.first_thread;
    let first = group.first_piece + member / group.chunks * group.steps;
    let end = min(first + group.steps, group.end_piece);
    dither = unit_float(hash(hash(thread) + slice.seed));
    var steps = 0u;
    let run = select(1u, group.steps, group.variants == 1u);
    var at = first;
    loop {
        let variant = hash(at + slice.seed) & (group.variants - 1u);
        steps += sample(group.first_chunk + variant * group.chunks + member % group.chunks, at, min(at + run, end));
        at += run;
        if at >= end {
            break;
        }
    }
    atomicAdd(&steps_done, steps);
}
