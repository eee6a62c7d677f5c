// What all shading passes share: the style's uniforms, the palette, and the target's encoding.

#import gpu/fullscreen


const BY_VALUE = 0u;
const BY_INDEX = 1u;

struct Colormap {
    // Premultiplied.
    background: vec4f,
    // The constant colour, which highlights tend to as well.
    ink: vec4f,
    // The attractor over a field around it, with straight alpha.
    overlay: vec4f,
    // Points that never escape, with straight alpha.
    inside: vec4f,
    // The tone curve, or the slope of a linear field.
    curve: vec2f,
    // The palette position of colour index t is t * index_scale.x + index_scale.y.
    index_scale: vec2f,
    // Bands and contours lie where level * contour_scale.x + contour_scale.y is whole.
    contour_scale: vec2f,
    origin: f32,
    // 1 / gamma.
    inverse_gamma: f32,
    // The power that turns a tone into an opacity that looks proportional to it.
    opacity_power: f32,
    // The relief's height, the stroke's radius and half a contour's width, in film pixels.
    steepness: f32,
    stroke: f32,
    line: f32,
    color_by: u32,
    // Whether the target stores sRGB numbers without converting to them itself.
    encode: u32,
    premultiply: u32,
    // The number of the palette's last colour.
    last_color: u32,
    // Whether light may pass 1.
    unclipped: u32,
    // How far an escape time has the look of a deep view.
    deepness: f32,
    padding: vec2u,
    // Of a palette that repeats: its origin, its power, 1 / its period, and its phase.
    cycle: vec4f,
}

@group(0) @binding(0) var<uniform> given_colormap: Colormap;
@group(0) @binding(1) var<uniform> palette: array<vec4f, 4096>;

// Read once: software adapters do not lift the loads of uniforms out of loops.
var<private> colormap: Colormap;

fn palette_at(t: f32) -> vec3f {
    let position = saturate(t) * (f32(colormap.last_color) - 0.001);
    return mix(palette[u32(position)].rgb, palette[u32(position) + 1u].rgb, fract(position));
}

fn power(x: f32, exponent: f32) -> f32 {
    return select(0.0, pow(max(x, 1e-30), exponent), x > 0.0);
}



// The colour of a field around the attractor. `color_index` is as the film holds it.
fn field_color(level: f32, color_index: f32) -> vec3f {
    let lifted = power(level, colormap.inverse_gamma);
    let by_value = colormap.color_by == BY_VALUE;
    let color = palette_at(select((color_index - 1.0) * colormap.index_scale.x + colormap.index_scale.y, lifted, by_value));
    return select(color, colormap.ink.rgb, colormap.color_by > BY_INDEX);
}

fn srgb(c: vec3f) -> vec3f {
    return select(1.055 * pow(max(c, vec3f(1e-9)), vec3f(1.0 / 2.4)) - 0.055, 12.92 * c, c <= vec3f(0.0031308));
}

// From premultiplied linear light to what the target stores.
fn encode_output(light: vec4f) -> vec4f {
    let color = light.rgb / max(light.a, 1e-9);
    let cover = select(1.0, light.a, colormap.premultiply == 1u);
    return vec4f(select(color, srgb(color), colormap.encode == 1u) * cover, light.a);
}
