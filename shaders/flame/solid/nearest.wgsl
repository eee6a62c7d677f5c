// What the passes of a solid flame share: its settings, and how a bin holds its nearest sample.
//
// A bin is three words. Each has a sample's depth in its high bits, so the greatest word is the nearest
// sample's, whatever order they come in. The low bits are, in turn: 10 for its place within the bin, 16 for its
// colour, and 10 for its material.

struct Surface {
    // From the bins to the plane that the camera projects to, by rows.
    to_plane: vec4f,
    plane_offset: vec2f,
    bins: vec2u,
    highlights_from: vec3f,
    perspective: f32,
    // Depths are stored most finely within `depth_scale` of `depth_middle`.
    depth_middle: f32,
    depth_scale: f32,
    // Along a shadow map.
    shadow_cells: f32,
    // What a channel of 1 in the colours stands for.
    color_scale: f32,
    // The strength of ambient occlusion, its radius in bins, and that of its blur in pixels.
    occlusion: f32,
    occlusion_radius: f32,
    occlusion_blur: f32,
    occlusion_falloff: f32,
    occlusion_diffuse: f32,
    // The pixels that the bins reach beyond the film, and the first of them in the picture.
    margin: i32,
    corner: vec2i,
}

struct Light {
    // Towards it.
    direction: vec3f,
    intensity: f32,
    color: vec3f,
    // The share of it that a shadow takes.
    shadow: f32,
    // From a point to the cells of its shadow map.
    map_x: vec4f,
    map_y: vec4f,
    // How much nearer something must be to cast a shadow, and how much more for each unit of the surface's slope.
    bias: f32,
    slope_bias: f32,
    // The radius of a shadow's edge, in cells.
    softness: vec2f,
}

// The steps between two materials.
const MATERIAL_STEPS = 32.0;

var<private> surface: Surface;

// From 1 for the farthest Z to just below 2²².
fn depth_code(z: f32) -> u32 {
    let apart = z - surface.depth_middle;
    return u32(2097152.0 + 2097150.0 * apart / (abs(apart) + surface.depth_scale));
}

fn depth_of(code: u32) -> f32 {
    let share = (f32(code) + 0.5 - 2097152.0) / 2097152.0;
    return surface.depth_middle + surface.depth_scale * share / (1.0 - abs(share));
}

// Of samples at one depth the greatest colour would win. Shuffled differently in each bin of the frame, any does.
fn shuffled_color(color: u32, bin: vec2u) -> u32 {
    return (color * 40503u + color_offset(bin)) & 0xffffu;
}

fn unshuffled_color(code: u32, bin: vec2u) -> u32 {
    return ((code - color_offset(bin)) * 30599u) & 0xffffu;
}

fn color_offset(bin: vec2u) -> u32 {
    return bin.x * 25033u + bin.y * 49471u;
}

// A word that grows with `x`, and is never 0.
fn ordered_word(x: f32) -> u32 {
    let bits = bitcast<u32>(x);
    return select(bits | 0x80000000u, ~bits, bits >= 0x80000000u);
}

// The index of the cell at `place` in shadow map number `number`, or -1 if it has none there.
fn shadow_cell(number: u32, place: vec2f) -> i32 {
    let cells = i32(surface.shadow_cells);
    let inside = all(place >= vec2f(0.0)) && all(place < vec2f(surface.shadow_cells));
    return select(-1, (i32(number) * cells + i32(place.y)) * cells + i32(place.x), inside);
}

fn place_in_map(light: Light, point: vec3f) -> vec2f {
    return vec4f(point, 1.0) * mat2x4f(light.map_x, light.map_y);
}
