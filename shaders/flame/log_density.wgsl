// From a flame's bins to each pixel's logarithmic density and colour, and the variance of the blur
// that its count calls for. Needs SUPERSAMPLE: the bins along a pixel; and LANES: the threads that share a row.

#import flame/bins

struct LogDensity {
    // The greatest and the least radius of the blur in pixels, and the power of the count that it falls by.
    most: f32,
    least: f32,
    curve: f32,
    // The variance that the antialiasing filter adds to every pixel.
    filter_variance: f32,
    // From a bin's samples to the probability in a unit of the world's area.
    density: f32,
    // From samples to the count of independent ones that they are worth.
    nominal: f32,
    // JWildfire's `contrast` c: a density u has the level c ln(1 + u / c).
    contrast: f32,
    // JWildfire's `low_density_brightness` over the quality: a bin of n samples gets this over n + 1 on top.
    glow: f32,
}

@group(0) @binding(3) var second_carries: texture_2d<u32>;
@group(0) @binding(4) var<uniform> log_density: LogDensity;
@group(0) @binding(5) var light: texture_storage_2d<rgba32float, write>;
@group(0) @binding(6) var variances: texture_storage_2d<r32float, write>;

// A bin's red, green, blue and weight.
fn bin_at(at: u32) -> vec4f {
    let words = pair(sums, at);
    let overflows = pair(first_carries, at);
    let first = whole_parts(words.x, overflows, 0u);
    return vec4f(first.y, whole_parts(words.y, pair(second_carries, at), overflows.y), first.x);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    window = given_window;
    let given = log_density;
    let row = id.x / LANES;
    if row >= window.size.y { return; }
    for (var column = id.x % LANES; column < window.size.x; column += LANES) {
        let pixel = vec2u(column, row);
        var total = vec4f(0.0);
        var samples = 0.0;
        for (var part = 0u; part < SUPERSAMPLE * SUPERSAMPLE; part++) {
            let bin = bin_at(bin_index(pixel, part));
            let x = bin.w * given.density / given.contrast;
            let level = select(log(1.0 + x), x * (1.0 - x * (0.5 - x / 3.0)), x < 0.02);
            total += bin / max(bin.w, 1e-9) * (given.contrast * level + given.glow / (bin.w * given.nominal + 1.0));
            samples += bin.w;
        }
        let texel = vec2u(column, window.top + row);
        textureStore(light, texel, total / (SUPERSAMPLE * SUPERSAMPLE));
        let radius = max(given.most * pow(max(ceil(samples * given.nominal - 0.01), 1.0), -given.curve), given.least);
        // A bell cut off at three deviations; one that is narrower than a bin does nothing.
        let variance = 0.105 * radius * radius * smoothstep(0.7, 1.6, radius * SUPERSAMPLE);
        textureStore(variances, texel, vec4f(variance + given.filter_variance));
    }
}
