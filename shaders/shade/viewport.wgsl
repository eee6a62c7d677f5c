// A picture stretched over the viewport. It is filtered here, since 32-bit textures take no sampler.

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) place: vec2f,
}

@group(0) @binding(0) var picture: texture_2d<f32>;

@vertex
fn vertex(@builtin(vertex_index) number: u32) -> Corner {
    let place = vec2f(vec2u(number & 1u, number >> 1u));
    return Corner(vec4f((2.0 * place - 1.0) * vec2f(1.0, -1.0), 0.0, 1.0), place);
}

fn texel(at: vec2i) -> vec4f {
    return textureLoad(picture, clamp(at, vec2i(0), vec2i(textureDimensions(picture)) - 1), 0);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4f {
    // Rounding makes a viewport of the picture's own size an exact copy.
    let place = round((corner.place * vec2f(textureDimensions(picture)) - 0.5) * 64.0) / 64.0;
    let at = vec2i(floor(place));
    let share = fract(place);
    let upper = mix(texel(at), texel(at + vec2i(1, 0)), share.x);
    let lower = mix(texel(at + vec2i(0, 1)), texel(at + 1), share.x);
    return mix(upper, lower, share.y);
}
