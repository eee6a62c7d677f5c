// The quick light's films to colour: light times the palette, before a backdrop that takes the shadows.

#import solid/light/display

@group(0) @binding(3) var film: texture_2d<f32>;
@group(0) @binding(4) var auxiliary: texture_2d<f32>;

// The light that reaches even the deepest hollow, and the strength of a highlight.
const AMBIENT = 0.035;
const GLOSS = 0.22;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    colormap = given_colormap;
    let at = vec2i(position.xy);
    let last = vec2i(textureDimensions(film)) - 1;
    let light = textureLoad(film, at, 0);
    let extra = textureLoad(auxiliary, at, 0);
    let coverage = max(light.x, 1e-6);

    // The sampling pattern repeats every four pixels, so a mean over four is free of its noise.
    // The ground is flat and takes all of it; skylight is shared only where the sun shows no edge.
    var shadow = vec2f(0.0);
    var sky = vec2f(0.0);
    for (var y = -2; y <= 2; y++) {
        for (var x = -2; x <= 2; x++) {
            let near = clamp(at + vec2i(x, y), vec2i(0), last);
            let other = textureLoad(film, near, 0);
            let weight = select(1.0, 0.5, abs(x) == 2) * select(1.0, 0.5, abs(y) == 2);
            shadow += weight * vec2f(textureLoad(auxiliary, near, 0).x, 1.0 - other.x);
            let unlike = abs(other.z / max(other.x, 1e-6) - light.z / coverage) + abs(other.w / max(other.x, 1e-6) - light.w / coverage) / 2.0;
            sky += weight * saturate(1.0 - 3.5 * unlike) * other.wx;
        }
    }

    let albedo = mix(field_color(light.y / coverage, 1.0 + light.y / coverage), colormap.overlay.rgb, extra.w / coverage);
    let irradiance = display.sunlight * light.z / coverage + display.skylight * sky.x / max(sky.y, 1e-6) + AMBIENT;
    let color = exposed(albedo * irradiance + display.sunlight * GLOSS * extra.y / coverage);

    let backdrop = backdrop_at(position.xy);
    let ground = mix(backdrop, vec4f(0.0, 0.004, 0.012, 1.0), 0.9 * shadow.x / max(shadow.y, 1e-6));
    return encode_output(mix(ground, mix(vec4f(color, 1.0), backdrop, extra.z / coverage), light.x));
}
