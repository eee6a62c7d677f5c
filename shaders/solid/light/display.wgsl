// What the shading passes of both light models share: the exposure and the backdrop.

#import shade/colormap

struct Display {
    // The colours of the quick light, times their strengths.
    sunlight: vec3f,
    // 1 / the picture's shorter side.
    scale: f32,
    skylight: vec3f,
    // As a factor.
    exposure: f32,
    // The film's first pixel, from the middle of the picture.
    corner: vec2f,
    padding: vec2f,
}

@group(0) @binding(2) var<uniform> display: Display;

// With a soft shoulder, so that sunlit paint does not clip.
fn exposed(light: vec3f) -> vec3f {
    let lit = light * display.exposure;
    return select(lit, 1.0 - 0.3 * exp((0.7 - lit) / 0.3), (lit > vec3f(0.7)) & vec3(colormap.unclipped == 0u));
}

// The background, brightest behind the subject.
fn backdrop_at(position: vec2f) -> vec4f {
    let aside = (position + display.corner) * display.scale - vec2f(0.0, -0.1);
    return colormap.background * vec4f(vec3f(1.0 - 0.24 * smoothstep(0.1, 1.1, length(aside))), 1.0);
}
