// The path tracer's films to colour, before the backdrop. Needs FILTERED.

#import solid/light/display

@group(0) @binding(3) var radiance: texture_2d<f32>;
@group(0) @binding(4) var albedo: texture_2d<f32>;
// What `filter.wgsl` has made of the radiance over the albedo.
@group(0) @binding(5) var filtered: texture_2d<f32>;

const LEAST_ALBEDO = 0.02;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    colormap = given_colormap;
    // Every shading pass has the same bindings.
    _ = palette[0];
    let at = vec2i(position.xy);
    let film = textureLoad(radiance, at, 0);
    let light = select(film.rgb, textureLoad(filtered, at, 0).rgb * (textureLoad(albedo, at, 0).rgb + LEAST_ALBEDO), FILTERED);
    return encode_output(mix(backdrop_at(position.xy), vec4f(exposed(light / max(film.a, 1e-6)), 1.0), film.a));
}
