// A flame's background: a gradient, plus the colours that its maps give. `src/flame/codegen` writes `background_color`.

#import gpu/fullscreen

struct Background {
    upper_left: vec4f,
    upper_right: vec4f,
    lower_left: vec4f,
    lower_right: vec4f,
    middle: vec4f,
    // The target's first pixel, from the middle of the picture.
    corner: vec2f,
    half_size: vec2f,
    // From pixels to the plane of the maps.
    scale: vec2f,
    padding: vec2u,
}

@group(0) @binding(0) var<uniform> given_background: Background;
@group(0) @binding(1) var system: texture_2d<u32>;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let given = given_background;
    let pixel = position.xy + given.corner;
    // The corners are blended along both axes, and a pyramid makes up what the middle lacks.
    let place = clamp(pixel / given.half_size, vec2f(-1.0), vec2f(1.0));
    let share = (place + 1.0) / 2.0;
    let blend = mix(mix(given.upper_left, given.upper_right, share.x), mix(given.lower_left, given.lower_right, share.x), share.y);
    let lack = given.middle - (given.upper_left + given.upper_right + given.lower_left + given.lower_right) / 4.0;
    let gradient = blend + lack * (1.0 - abs(place.x)) * (1.0 - abs(place.y));

    prepare(system);
    let whole = bitcast<vec2u>(vec2i(floor(pixel)));
    stream = open_stream(whole.y, whole.x);
    return vec4f(saturate(gradient.rgb + background_color(system, vec3f(pixel * given.scale, 0.0))), 1.0);
}
