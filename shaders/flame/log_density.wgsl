// From a flame's bins to each pixel's logarithmic density and colour, and the variance of the blur
// that its count calls for. Needs SUPERSAMPLE: the bins along a pixel; and LANES: the threads that share a row.

#import gpu/table

struct LogDensity {
    // The picture's width, and the first row of the band that the bins hold.
    width: u32,
    top: u32,
    // From a bin's count to the probability in a unit of the world's area.
    density: f32,
    // The blur's greatest and least radius in pixels, and the power of the count that it falls by.
    most: f32,
    least: f32,
    curve: f32,
    // The variance that every pixel gets.
    filter_variance: f32,
    // The rows of the band.
    rows: u32,
    // The density at which the logarithm bends, and what a bin of one sample gets on top, doubled.
    contrast: f32,
    glow: f32,
}

@group(0) @binding(0) var<uniform> log_density: LogDensity;
@group(0) @binding(1) var sums: texture_2d<u32>;
@group(0) @binding(2) var first_carries: texture_2d<u32>;
@group(0) @binding(3) var second_carries: texture_2d<u32>;
@group(0) @binding(4) var light: texture_storage_2d<rgba32float, write>;
@group(0) @binding(5) var variances: texture_storage_2d<r32float, write>;

// For each thread, the count of its pixels' samples and the error that is expected in that.
@group(0) @binding(6) var<storage, read_write> totals: array<vec2f>;

// A bin's weight, red, green and blue. The overflow of one part has also added 1 to the next.
fn bin_at(at: u32) -> vec4f {
    let stored = (pair(sums, at).xxyy >> vec4u(0u, 16u, 0u, 16u)) & vec4u(0xffffu);
    let given = vec4u(pair(first_carries, at), pair(second_carries, at));
    let taken = vec4u(0u, given.xyz);
    return vec4f(vec4i(stored - (taken & vec4u(0xffffu)))) + 65536.0 * vec4f(given - (taken >> vec4u(16u)));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let given = log_density;
    let row = id.x / LANES;
    if row >= given.rows { return; }
    var own = vec2f(0.0);
    for (var column = id.x % LANES; column < given.width; column += LANES) {
        var total = vec4f(0.0);
        var count = 0.0;
        for (var part = 0u; part < SUPERSAMPLE * SUPERSAMPLE; part++) {
            let at = (row * SUPERSAMPLE + part / SUPERSAMPLE) * given.width * SUPERSAMPLE + column * SUPERSAMPLE + part % SUPERSAMPLE;
            let bin = bin_at(at).yzwx / 255.0;
            let x = bin.w * given.density / given.contrast;
            let level = select(log(1.0 + x), x * (1.0 - x * (0.5 - x / 3.0)), x < 0.02);
            total += bin / max(bin.w, 1e-9) * (given.contrast * level + given.glow / (bin.w + 1.0));
            count += bin.w;
        }
        let radius = max(given.most * pow(max(ceil(count - 0.01), 1.0), -given.curve), given.least);
        // A bell cut off at three deviations; one that is narrower than a bin does nothing.
        let variance = 0.105 * radius * radius * smoothstep(0.7, 1.6, radius * SUPERSAMPLE);
        textureStore(light, vec2u(column, given.top + row), total / (SUPERSAMPLE * SUPERSAMPLE));
        textureStore(variances, vec2u(column, given.top + row), vec4f(variance + given.filter_variance));
        // A count of n is out by √(2n / π) on average; the few of 0 and 1 by about twice themselves.
        own += vec2f(count, sqrt(max(count, 0.0) * 0.63661977) + 0.5 * f32(count == 1.0));
    }
    totals[given.top * LANES + id.x] = own;
}
