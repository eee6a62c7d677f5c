// One stage of a blur whose width differs from pixel to pixel.
//
// The stages run from the widest to the narrowest. Each blurs what came before, and lets in the
// pixels that want the variance of the stages still to come, in shares that make it exact.

#import gpu/fullscreen

struct BlurStage {
    // The variances of the stages after the next, after this one, and from this one on.
    variances: vec3f,
    step: i32,
    // Of the target, in the other textures.
    corner: vec2i,
    padding: vec2u,
}

@group(0) @binding(0) var<uniform> given_stage: BlurStage;
@group(0) @binding(1) var light: texture_2d<f32>;
@group(0) @binding(2) var estimation: texture_2d<f32>;
@group(0) @binding(3) var before: texture_2d<f32>;

fn across(columns: vec3i, row: i32) -> vec4f {
    return textureLoad(before, vec2i(columns.x, row), 0) + 2.0 * textureLoad(before, vec2i(columns.y, row), 0)
        + textureLoad(before, vec2i(columns.z, row), 0);
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let stage = given_stage;
    let at = vec2i(position.xy) + stage.corner;
    let variance = textureLoad(estimation, at, 0).x;
    let ramps = (variance - stage.variances.xz) / (stage.variances.y - stage.variances.xz);
    var sum = textureLoad(light, at, 0) * saturate(min(ramps.x, ramps.y));
    if !FIRST {
        let low = max(at - stage.step, vec2i(0));
        let high = min(at + stage.step, vec2i(textureDimensions(before)) - 1);
        let columns = vec3i(low.x, at.x, high.x);
        sum += (across(columns, low.y) + 2.0 * across(columns, at.y) + across(columns, high.y)) / 16.0;
    }
    return sum;
}
