// The picture on the window's canvas, wherever the view has moved it to.

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) place: vec2f,
    @location(1) @interpolate(flat) opacity: f32,
}

@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var between: sampler;

// Clip coordinates, and the place in the picture.
@vertex
fn vertex(@location(0) given: vec4f, @location(1) opacity: f32) -> Corner {
    return Corner(vec4f(given.xy, 0.0, 1.0), given.zw, opacity);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4f {
    return textureSample(picture, between, corner.place) * corner.opacity;
}
