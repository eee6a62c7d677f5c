// The path tracer's filter: à-trous wavelets that stop at edges in depth, in normal, and in light that
// the samples' variance does not explain (Schied and others, "Spatiotemporal Variance-Guided Filtering").
// It works on the radiance over the albedo, so that colours stay sharp.
// With a STEP of 0 it makes that quotient, with the variance of its luminance in the last channel.

#import gpu/fullscreen
#import gpu/luminance

// 1 / the count of passes.
@group(0) @binding(0) var<uniform> per_pass: f32;
@group(0) @binding(1) var light: texture_2d<f32>;
// The film of albedos for a STEP of 0, and else that of normals and depths.
@group(0) @binding(2) var guides: texture_2d<f32>;

// How many standard deviations of light two pixels may differ by, and how sharply normals must agree.
const LIGHT_TOLERANCE = 5.0;
const NORMAL_SHARPNESS = 24.0;
// Added to each albedo, so that a black one can be divided by. `path_shade.wgsl` has it too.
const LEAST_ALBEDO = 0.02;

fn within(at: vec2i) -> vec2i {
    return clamp(at, vec2i(0), vec2i(textureDimensions(light)) - 1);
}

// A pixel whose few samples happen to agree takes its neighbours' variance.
fn demodulated(at: vec2i) -> vec4f {
    var variance = 0.0;
    for (var y = -1; y <= 1; y++) {
        for (var x = -1; x <= 1; x++) {
            let mean = luminance(textureLoad(light, within(at + vec2i(x, y)), 0).rgb);
            let albedo = textureLoad(guides, within(at + vec2i(x, y)), 0);
            let scale = luminance(albedo.rgb) + LEAST_ALBEDO;
            // One sample has no variance to measure.
            let spread = max(albedo.w - mean * mean, 0.0) + select(0.0, mean * mean, per_pass > 0.6);
            variance += spread / (scale * scale) * f32((2 - abs(x)) * (2 - abs(y))) / 16.0;
        }
    }
    return vec4f(textureLoad(light, at, 0).rgb / (textureLoad(guides, at, 0).rgb + LEAST_ALBEDO), variance * per_pass);
}

fn depth_at(at: vec2i) -> f32 {
    return textureLoad(guides, within(at), 0).w;
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let at = vec2i(position.xy);
    if STEP == 0 { return demodulated(at); }
    let center = textureLoad(light, at, 0);
    let guide = textureLoad(guides, at, 0);
    // The gentler side along each axis, so that a silhouette is no slope.
    let ahead = abs(vec2f(depth_at(at + vec2i(1, 0)), depth_at(at + vec2i(0, 1))) - guide.w);
    let behind = abs(vec2f(depth_at(at - vec2i(1, 0)), depth_at(at - vec2i(0, 1))) - guide.w);
    let slope = min(ahead, behind) * f32(STEP);
    let deviation = LIGHT_TOLERANCE * sqrt(center.w) + 1e-5;
    var sum = vec4f(0.0);
    var total = 0.0;
    for (var y = -1; y <= 1; y++) {
        for (var x = -1; x <= 1; x++) {
            let near = within(at + STEP * vec2i(x, y));
            let other = textureLoad(light, near, 0);
            let other_guide = textureLoad(guides, near, 0);
            let turn = other_guide.xyz - guide.xyz;
            let by_depth = abs(other_guide.w - guide.w) / (2.0 * dot(slope, abs(vec2f(f32(x), f32(y)))) + 0.003);
            let by_light = abs(luminance(other.rgb - center.rgb)) / deviation;
            let weight = f32((2 - abs(x)) * (2 - abs(y))) * exp(-min(0.5 * NORMAL_SHARPNESS * dot(turn, turn) + by_depth + by_light, 60.0));
            sum += weight * vec4f(other.rgb, weight * other.w);
            total += weight;
        }
    }
    return vec4f(sum.rgb, sum.w / total) / total;
}
