// How a map changes a point's colour. A point has a place in the palette, and may have a direct colour, which is drawn instead.
//
// A map's `coloring` is: 1 less its `direct_color`, the number of its `color_step`, its `color` and its `speed`.

#import flame/variation

const NO_COLOR = vec3f(-1.0);
const CYCLE = 1.0;
const BY_DISTANCE = 2.0;
const KEEP = 3.0;
const TOWARDS_TARGET = 4.0;

// Where the palette in hand starts in the table. An entry's fourth number takes a direct colour to the range of the bins.
var<private> own_palette: u32;

fn palette_entry(entry: i32) -> vec3f {
    return floats(system, own_palette + u32(clamp(entry, 0, 255))).rgb;
}

// The colour of a point.
fn resolved_color(rgb: vec3f, shown: f32) -> vec3f {
    return select(rgb, palette_entry(i32(254.0 * saturate(shown) + 0.5)), rgb.x < 0.0);
}

// Sets the colours that the variations start from, and returns the place in the palette.
fn begin_color(blended: f32, coloring: vec4f) -> f32 {
    own_color = select(blended, fract(blended), round(coloring.y) == CYCLE);
    own_rgb = NO_COLOR;
    return own_color;
}

// `goal.w` is 1 if the map has a `target`.
fn towards_target(rgb: vec3f, shown: f32, coloring: vec4f, goal: vec4f) -> vec3f {
    let moved = mix(resolved_color(rgb, shown), resolved_color(select(NO_COLOR, goal.rgb, goal.w > 0.5), coloring.z), coloring.w);
    return select(rgb, max(moved, vec3f(0.0)), round(coloring.y) == TOWARDS_TARGET);
}

fn next_rgb(rgb: vec3f, coloring: vec4f) -> vec3f {
    return select(own_rgb, rgb, own_rgb.x < 0.0 && round(coloring.y) >= KEEP);
}

// `moved` is how far the map has moved the point.
fn next_shown(shown: f32, moved: f32, coloring: vec4f) -> f32 {
    let kind = round(coloring.y);
    return select(select(own_color, fract(coloring.z + coloring.w * moved), kind == BY_DISTANCE), shown, kind == KEEP);
}

// One number for a point's colour: its place among all palettes, or below 0 the three bytes of its direct colour.
fn color_code(place: f32, rgb: vec3f) -> f32 {
    if !DIRECT_COLORS { return place; }
    let bytes = round(255.0 * saturate(rgb * floats(system, own_palette).w));
    return select(-1.0 - dot(bytes, vec3f(1.0, 256.0, 65536.0)), max(place, 0.0), rgb.x < 0.0);
}
