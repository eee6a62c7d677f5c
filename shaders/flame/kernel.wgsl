// A flame's light through a filter that reaches REACH pixels each way; see `src/flame/kernel.rs`.

#import gpu/fullscreen
#import gpu/table

@group(0) @binding(0) var light: texture_2d<f32>;
@group(0) @binding(1) var weights: texture_2d<u32>;

const SIDE = 2u * REACH + 1u;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    var sum = vec4f(0.0);
    for (var row = 0u; row < SIDE; row++) {
        for (var column = 0u; column < SIDE; column++) {
            sum += floats(weights, row * SIDE + column) * textureLoad(light, vec2u(position.xy) + vec2u(column, row), 0);
        }
    }
    return max(sum, vec4f(0.0));
}
