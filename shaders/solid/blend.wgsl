// The mean of two films of the same view, each weighted by its count of passes.

#import gpu/fullscreen

// The later film's share of all passes.
@group(0) @binding(0) var<uniform> share: f32;
@group(0) @binding(1) var earlier: texture_2d<f32>;
@group(0) @binding(2) var later: texture_2d<f32>;

@fragment
fn fragment(@builtin(position) place: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(place.xy);
    return mix(textureLoad(earlier, pixel, 0), textureLoad(later, pixel, 0), share);
}
