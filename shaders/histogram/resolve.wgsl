// Turns the counters into the film, and measures it.
//
// The two halves are independent estimates of the same measure, so half their difference is
// distributed as the error of their mean. Needs COLORED, LANES (the threads that share a row), and SUPERSAMPLE: the film pixels along a
// picture's pixel.

#import gpu/table
#import histogram/sums

struct Resolve {
    // Of the picture: its width, and the first row of the band that the counters hold.
    width: u32,
    top: u32,
    curve: vec2f,
    // From counter units to film values.
    scale: f32,
    rows: u32,
}

@group(0) @binding(0) var<uniform> given_resolve: Resolve;
@group(0) @binding(1) var first_half: texture_2d<u32>;
@group(0) @binding(2) var second_half: texture_2d<u32>;
@group(0) @binding(3) var color_indices: texture_2d<u32>;
@group(0) @binding(4) var film: texture_storage_2d<rg32float, write>;
@group(0) @binding(5) var<storage, read_write> results: array<Sums>;

var<private> resolve: Resolve;

fn value(counter: vec2u) -> f32 {
    return (f32(counter.y) * 4294967296.0 + f32(counter.x)) * resolve.scale;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    resolve = given_resolve;
    let row = id.x / LANES;
    if row >= resolve.rows { return; }
    for (var column = id.x % LANES; column < resolve.width; column += LANES) {
        var halves = vec2f(0.0);
        var tones = vec2f(0.0);
        for (var part = 0u; part < SUPERSAMPLE * SUPERSAMPLE; part++) {
            let at = vec2u(column * SUPERSAMPLE + part % SUPERSAMPLE, row * SUPERSAMPLE + part / SUPERSAMPLE);
            let index = at.y * resolve.width * SUPERSAMPLE + at.x;
            let both = vec2f(value(pair(first_half, index)), value(pair(second_half, index)));
            let density = both.x + both.y;
            var color_index = 0.0;
            if COLORED { color_index = value(pair(color_indices, index)) / max(density, 1e-30); }
            textureStore(film, at + vec2u(0u, resolve.top * SUPERSAMPLE), vec4f(density, 1.0 + color_index, 0.0, 0.0));
            halves += both;
            tones += min(vec2f(tone(2.0 * both.x, resolve.curve), tone(2.0 * both.y, resolve.curve)), vec2f(1.0));
            add_moments(density, both, color_index);
        }
        tones /= f32(SUPERSAMPLE * SUPERSAMPLE);
        add_error(halves.x + halves.y, halves.x - halves.y, min(halves.x, halves.y) == 0.0);
        totals.noise += (tones.x - tones.y) * (tones.x - tones.y) / 4.0;
        totals.lit += min(2.0 * (tones.x + tones.y), 1.0);
    }
    results[resolve.top * LANES + id.x] = totals;
}
