// A flame's film to colour: gamma and vibrancy. Flames work in the
// numbers of the display, and not in linear light.

#import shade/colormap

struct Tonemap {
    brightness: f32,
    // Below this, the gamma curve blends into a line.
    gamma_threshold: f32,
    vibrancy: f32,
    // From 0 up, how fast colours that are too bright fade to white; at -1 their channels clip.
    highlight_power: f32,
    // Factors of red, green, blue and alpha.
    gains: vec4f,
    // What is added to the saturation, and whether the curves apply.
    saturation: f32,
    curved: u32,
    padding: vec2u,
}

@group(0) @binding(1) var<uniform> given_tonemap: Tonemap;
@group(0) @binding(2) var film: texture_2d<f32>;
// Each channel's curve at 33 even steps.
@group(0) @binding(3) var<uniform> curves: array<vec4f, 33>;
// If BACKDROP, the background's colour at each pixel.
@group(0) @binding(4) var backdrop: texture_2d<f32>;

fn through_curves(color: vec3f) -> vec3f {
    let steps = saturate(color) * 31.9999;
    let at = vec3u(steps);
    let low = vec3f(curves[at.r].r, curves[at.g].g, curves[at.b].b);
    return mix(low, vec3f(curves[at.r + 1u].r, curves[at.g + 1u].g, curves[at.b + 1u].b), fract(steps));
}

// `color` with `more` added to the S of its HSL.
fn saturated(color: vec3f, more: f32) -> vec3f {
    let high = max(color.r, max(color.g, color.b));
    let low = min(color.r, min(color.g, color.b));
    let room = 1.0 - abs(high + low - 1.0);
    return mix(vec3f(high + low) / 2.0, color, clamp(high - low + more * room, 0.0, room) / max(high - low, 1e-4));
}

fn decoded(c: vec3f) -> vec3f {
    return select(pow((c + 0.055) / 1.055, vec3f(2.4)), c / 12.92, c <= vec3f(0.04045));
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    colormap = given_colormap;
    let tonemap = given_tonemap;
    let light = textureLoad(film, vec2i(position.xy), 0) * tonemap.brightness * vec4f(tonemap.gains.rgb, 1.0);
    let share = light.a / max(tonemap.gamma_threshold, 1e-30);
    let alpha = mix(share * power(tonemap.gamma_threshold, colormap.inverse_gamma), power(light.a, colormap.inverse_gamma), min(share, 1.0)) * f32(share < 1.0)
        + power(light.a, colormap.inverse_gamma) * f32(share >= 1.0);
    var color = tonemap.vibrancy * alpha * light.rgb / max(light.a, 1e-30);
    let most = max(max(color.r, max(color.g, color.b)), 1.0);
    let faded = 1.0 - (1.0 - color / most) * power(1.0 / most, tonemap.highlight_power);
    color = select(mix(color / most, color, min(-tonemap.highlight_power, 1.0)), faded, tonemap.highlight_power >= 0.0);
    let unclipped = colormap.unclipped == 1u;
    color *= select(1.0, most / max(max(color.r, max(color.g, color.b)), 1.0), unclipped);
    color += (1.0 - tonemap.vibrancy) * vec3f(power(light.r, colormap.inverse_gamma), power(light.g, colormap.inverse_gamma), power(light.b, colormap.inverse_gamma));
    color = select(color, light.rgb, LIT);

    let opacity = saturate(select(alpha, light.a / tonemap.brightness, LIT) * tonemap.gains.a);
    let behind = colormap.background.a * (1.0 - opacity);
    let cover = opacity + behind;
    var background = srgb(colormap.background.rgb / max(colormap.background.a, 1e-9));
    if BACKDROP { background = textureLoad(backdrop, vec2i(position.xy), 0).rgb; }
    color += behind * background;
    if tonemap.saturation != 0.0 {
        color = saturated(saturate(color), tonemap.saturation);
    }
    if tonemap.curved == 1u {
        color = through_curves(color);
    }
    // Compositors add linear light, where viewers of a PNG add its numbers.
    let shown = decoded(select(saturate(color / max(cover, 1e-9)), max(color, vec3f(0.0)), unclipped));
    return encode_output(vec4f(shown * select(cover, 1.0, unclipped), cover));
}
