// Film to colour, in linear light. Each film pixel is shaded, and SUPERSAMPLE × SUPERSAMPLE of them are averaged.
// BANDS, CONTOURS, RELIEF, HAS_OVERLAY, HAS_LINES and HAS_OUTLINES add to the plain ramp; REACH is for a broad stroke.

#import shade/colormap
#import shade/escape_time
#import film/tone

@group(0) @binding(2) var film: texture_2d<f32>;
@group(0) @binding(3) var overlay: texture_2d<f32>;
@group(0) @binding(4) var lines: texture_2d<f32>;

@group(0) @binding(5) var outlines: texture_2d<f32>;

const MASS = CONTENT == DENSITY || CONTENT == COVERAGE;

var<private> last_pixel: vec2i;

// From a stored value to a level that is about 0 at the palette's dark end, and 1 at the attractor.
fn level_of(value: f32) -> f32 {
    let above = min(value - colormap.origin, 1e30);
    if DEEP { return deep_level(above * colormap.curve.x); }
    if CONTENT == TIME || CONTENT == POTENTIAL { return clamp(above * colormap.curve.x, -0.1, 1.6); }
    if CONTENT == DISTANCE || CONTENT == DISKS { return 1.0 - tone(max(above, 0.0), colormap.curve); }
    return tone(above, colormap.curve);
}

fn stored(at: vec2i) -> vec4f {
    return textureLoad(film, clamp(at, vec2i(0), last_pixel), 0);
}

// Of the level, or of a dome's height, across one film pixel.
fn slope_at(at: vec2i) -> vec2f {
    let left = stored(at - vec2i(1, 0));
    let right = stored(at + vec2i(1, 0));
    let up = stored(at - vec2i(0, 1));
    let down = stored(at + vec2i(0, 1));
    let apart = vec2f(max(min(at + 1, last_pixel) - max(at - 1, vec2i(0)), vec2i(1)));
    if CONTENT == DISKS { return vec2f(right.z - left.z, down.z - up.z) / apart; }
    return vec2f(level_of(right.x) - level_of(left.x), level_of(down.x) - level_of(up.x)) / apart;
}

// A lamp at the upper left, with a soft highlight. Level ground keeps its colour.
fn lit(color: vec3f, slope: vec2f) -> vec3f {
    let normal = normalize(vec3f(-slope, 1.0));
    let to_light = normalize(vec3f(-0.5, -0.6, 0.62));
    let gloss = power(dot(normal, normalize(to_light + vec3f(0.0, 0.0, 1.0))), 40.0);
    let light = 0.12 + 0.22 * normal.z + 0.66 * max(dot(normal, to_light), 0.0) / to_light.z;
    return color * light + (0.1 + color) * 0.25 * gloss;
}

// Premultiplied.
fn shade_mass(level: f32, color_index: f32) -> vec4f {
    let lifted = power(level, colormap.inverse_gamma);
    let by_value = colormap.color_by == BY_VALUE;
    var color = palette_at(select((color_index - 1.0) * colormap.index_scale.x + colormap.index_scale.y, (lifted - 0.15) / 0.85, by_value));
    let highlight = select(1.0, 0.8 * smoothstep(0.75, 1.5, lifted), colormap.color_by == BY_INDEX);
    color = mix(color, colormap.ink.rgb, select(highlight, 0.0, by_value));
    let opaque_from = select(select(1.0, 0.8, colormap.color_by == BY_INDEX), 0.35, by_value);
    return vec4f(color, 1.0) * power(min(lifted / opaque_from, 1.0), colormap.opacity_power);
}

// Premultiplied. Far from the attractor a field fades into the background.
fn shade_field(level: f32, pixel: vec4f, color_index: f32) -> vec4f {
    let color = vec4f(field_color(level, color_index), 1.0) * f32(pixel.y > 0.0);
    if CONTENT == DISKS { return color; }
    let near = power(saturate(level), colormap.inverse_gamma);
    let by_value = colormap.color_by == BY_VALUE;
    return color * select(mix(0.06, 1.0, near * near), mix(0.2, 1.0, smoothstep(0.0, 0.5, near)), by_value);
}

fn over(below: vec4f, color: vec3f, opacity: f32) -> vec4f {
    return mix(below, vec4f(color, 1.0), opacity);
}

// A set that lies under its measure, where that is too thin to see. The overlay has the distance from
// outside, and is negative inside, where only the rim counts.
fn shade_set(at: vec2i, near: vec4f) -> vec4f {
    let sides = vec4f(
        textureLoad(overlay, min(at + vec2i(1, 0), last_pixel), 0).x,
        textureLoad(overlay, min(at + vec2i(0, 1), last_pixel), 0).x,
        textureLoad(overlay, max(at - vec2i(1, 0), vec2i(0)), 0).x,
        textureLoad(overlay, max(at - vec2i(0, 1), vec2i(0)), 0).x,
    );
    let apart = select(near.x / SUPERSAMPLE, select(1e3, 0.1, any(sides >= vec4f(0.0))), near.x < 0.0);
    // Brightest where the set is densest, so that its arms stay apart.
    let level = clamp(0.4 - 0.04 * log2(apart + 1e-6), 0.0, 0.72);
    return shade_mass(level, near.y) * saturate(2.0 - 2.0 * apart) * f32(near.y > 0.0);
}

fn shade(at: vec2i) -> vec4f {
    let pixel = stored(at);
    var level = level_of(pixel.x);
    var slope = vec2f(0.0);
    if BANDS || CONTOURS || RELIEF { slope = slope_at(at); }
    let ring = level * colormap.contour_scale.x + colormap.contour_scale.y;
    // Rings in a film pixel, and film pixels from the nearest ring.
    let crowding = max(length(slope) * colormap.contour_scale.x, 1e-9);
    let aside = (ring - round(ring)) / crowding;
    if BANDS && CONTENT != DISKS {
        let band = round(ring) - 1.0 + saturate(aside + 0.5) + select(0.5, 1.0, MASS);
        level = select(0.0, (band - colormap.contour_scale.y) / colormap.contour_scale.x, !MASS || pixel.x > 0.0);
    }

    var near = pixel;
    if HAS_OVERLAY { near = textureLoad(overlay, at, 0); }
    var color: vec4f;
    if MASS { color = shade_mass(level, pixel.y); } else { color = shade_field(level, pixel, select(pixel.y, near.y, CONTENT == POTENTIAL)); }
    if DEEP { color = shade_field(folded(level), pixel, pixel.y); }
    if CYCLIC { color = vec4f(palette_at(fract(turns_at(pixel.x))), 1.0) * f32(pixel.y > 0.0); }
    if DEEP { slope = deep_slope(slope); }
    if MASS && HAS_OVERLAY { color += shade_set(at, near) * (1.0 - color.a); }
    if RELIEF { color = vec4f(lit(color.rgb, slope * select(colormap.steepness, 1.0, CONTENT == DISKS)), color.a); }
    let line_color = mix(color.rgb / max(color.a, 1e-6), colormap.ink.rgb, select(0.35, 1.0, colormap.color_by > BY_INDEX));
    if CONTOURS && CONTENT != DISKS {
        // Lines fade where they crowd into one another.
        let line = saturate(colormap.line + 0.5 - abs(aside)) * saturate(2.0 - 8.0 * crowding * colormap.line) * f32(crowding > 1e-8);
        color = over(color, line_color, line * mix(0.35, 0.9, saturate(level)));
    }
    if HAS_LINES { color = over(color, line_color, textureLoad(lines, at, 0).x * mix(0.2, 0.6, saturate(level))); }
    if (HAS_OVERLAY && !MASS) || CONTENT == DISTANCE {
        var cover = saturate(1.35 - 1.1 * near.x / SUPERSAMPLE);
        if DEEP { cover = mix(cover, deep_cover(near.x / SUPERSAMPLE), colormap.deepness); }
        color = over(color, colormap.overlay.rgb, colormap.overlay.a * f32(near.y > 0.0) * cover);
    }
    if CONTENT == TIME { color = over(color, colormap.inside.rgb, colormap.inside.a * f32(pixel.x > 1e38)); }
    if HAS_OUTLINES {
        let drawn = textureLoad(outlines, at, 0);
        let own = select(select(vec4f(1.0, 0.62, 0.08, 1.0), vec4f(0.9, 0.08, 0.1, 1.0), drawn.y < 2.5), vec4f(0.1, 0.3, 0.9, 1.0), drawn.y < 1.5);
        color = over(color, own.rgb, drawn.x * select(1.0, 0.55, drawn.y == 3.0));
    }
    return color;
}

// The film around a pixel, grown by a round pen. The densest film pixel under the pen gives the colour.
fn dilated(corner: vec2i) -> vec4f {
    var best = vec3f(0.0);
    var opacity = 0.0;
    for (var y = -REACH; y < SUPERSAMPLE + REACH; y++) {
        for (var x = -REACH; x < SUPERSAMPLE + REACH; x++) {
            let pixel = stored(corner + vec2i(x, y));
            let apart = length(vec2f(vec2i(x, y)) - (SUPERSAMPLE - 1.0) / 2.0);
            let under = saturate((colormap.stroke - apart) / SUPERSAMPLE + 0.5);
            best = select(best, vec3f(pixel.xy, under * pixel.x), under * pixel.x > best.z);
            opacity = max(opacity, under * min(pixel.x * colormap.curve.x, 1.0));
        }
    }
    return shade_mass(level_of(best.x), best.y) * opacity * min(colormap.stroke * 2.0 / SUPERSAMPLE, 1.0);
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    colormap = given_colormap;
    last_pixel = vec2i(textureDimensions(film)) - 1;
    let corner = vec2i(position.xy) * SUPERSAMPLE;
    var sum = vec4f(0.0);
    for (var part = 0; part < SUPERSAMPLE * SUPERSAMPLE; part++) {
        sum += shade(corner + vec2i(part % SUPERSAMPLE, part / SUPERSAMPLE));
    }
    sum /= f32(SUPERSAMPLE * SUPERSAMPLE);
    if REACH > 0 {
        let broad = dilated(corner);
        sum += broad * max(1.0 - sum.a / max(broad.a, 1e-9), 0.0);
    }
    return encode_output(sum + colormap.background * (1.0 - sum.a));
}
