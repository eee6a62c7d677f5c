// From a flame's bins to the film of a measure, whose colour index is in place of red. Needs
// SUPERSAMPLE: the bins along a pixel; LANES: the threads that share a row; and MERGED: whether the
// film has one value for each pixel, and not for each bin.

#import flame/bins

// From samples to film values.
@group(0) @binding(3) var<uniform> given_scale: f32;
@group(0) @binding(4) var film: texture_storage_2d<rg32float, write>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    window = given_window;
    let scale = given_scale;
    let row = id.x / LANES;
    if row >= window.size.y { return; }
    for (var column = id.x % LANES; column < window.size.x; column += LANES) {
        let pixel = vec2u(column, row);
        var weight = 0.0;
        for (var part = 0u; part < SUPERSAMPLE * SUPERSAMPLE; part++) {
            let bin = weight_and_red(bin_index(pixel, part));
            let texel = vec2u(column, window.top + row) * SUPERSAMPLE + vec2u(part % SUPERSAMPLE, part / SUPERSAMPLE);
            if !MERGED { textureStore(film, texel, vec4f(bin.x * scale, 1.0 + bin.y / max(bin.x, 1e-30), 0.0, 0.0)); }
            weight += bin.x;
        }
        if MERGED { textureStore(film, vec2u(column, window.top + row), vec4f(weight * scale, 1.0, 0.0, 0.0)); }
    }
}
