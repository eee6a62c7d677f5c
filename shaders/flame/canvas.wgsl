// Where a flame's points fall in the frame, and in what colour. Needs JITTER.

#import flame/step

struct Canvas {
    // From world coordinates, less `middle`, to the frame: the whole picture and its margin, in bins.
    matrix: vec4f,
    offset: vec2f,
    middle: vec2f,
    frame: vec2f,
    // The part of the frame that has bins.
    corner: vec2f,
    bins: vec2f,
    // The count of colours: 1024 for each layer.
    colors: f32,
    // If JITTER, this share of the samples is moved at random, by this radius.
    jitter: f32,
    jitter_radius: f32,
    // What a channel of 1 in `colors` adds to a bin.
    color_scale: f32,
    padding: vec2u,
}

@group(0) @binding(3) var<uniform> given_canvas: Canvas;
// Colours and their opacities, in rows of 1024. Software adapters load 8 bits a channel fastest.
@group(0) @binding(4) var colors: texture_2d<f32>;

var<private> canvas: Canvas;

// Where the world's `point` lies in the frame.
fn place_of(point: vec2f) -> vec2f {
    var place = affine(canvas.matrix, canvas.offset, point - canvas.middle);
    if JITTER {
        let reach = exp(canvas.jitter_radius * sqrt(-log(1.0 - random_choice()))) - 1.0;
        let chance = random_choice() / canvas.jitter;
        place += select(0.0, reach, chance < 1.0) * unit_vector(TAU * min(chance, 1.0));
    }
    return place;
}

// The texel of `colors` for a place among all palettes.
fn color_entry(place: f32) -> i32 {
    return i32(clamp(place * canvas.colors, 0.0, canvas.colors - 1.0));
}

// The colour and the opacity that a `color_code` stands for.
fn color_of(code: f32) -> vec4f {
    let entry = color_entry(code);
    let color = textureLoad(colors, vec2i(entry & 1023, entry >> 10u), 0);
    return select(color, unpack4x8unorm(u32(-1.0 - code) | 0xff000000u), DIRECT_COLORS && code < 0.0);
}
