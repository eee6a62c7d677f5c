// Sums the standard deviation of a sample's luminance over the path tracer's pixels. Each thread takes a part of a row.

#import gpu/luminance

@group(0) @binding(0) var radiance: texture_2d<f32>;
@group(0) @binding(1) var albedo: texture_2d<f32>;
@group(0) @binding(2) var<storage, read_write> sums: array<f32>;

// The threads that share a row.
const LANES = 64u;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    var sum = 0.0;
    for (var x = id.x % LANES; x < textureDimensions(radiance).x; x += LANES) {
        let at = vec2u(x, id.x / LANES);
        let mean = luminance(textureLoad(radiance, at, 0).rgb);
        sum += sqrt(max(textureLoad(albedo, at, 0).w - mean * mean, 0.0));
    }
    sums[id.x] = sum;
}
