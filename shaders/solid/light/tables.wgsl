// The parts of the path tracer's table, as `src/solid/light/table.rs` writes them.

#import solid/films
#import gpu/luminance

const PI = 3.14159265;

// The first vector: the sky's width and height, where its texels start, and where its alias table does.
const SKY_LAYOUT_AT = 0u;
// The counts of lights, of materials and of bounces; and 1 if the eye sees the sky.
const COUNTS_AT = 1u;
// The haze's optical depth for each unit, and how far from the eye it reaches.
const HAZE_AT = 2u;
// The sky's three axes.
const SKY_AXES_AT = 3u;
const OVERLAY_AT = 6u;
const PALETTE_AT = 7u;
const LIGHTS_AT = PALETTE_AT + 256u;
const LIGHT_VECTORS = 3u;
// The ground's comes first.
const MATERIALS_AT = LIGHTS_AT + 10u * LIGHT_VECTORS;
const ALBEDO_STEPS = 16u;
const MATERIAL_VECTORS = 2u + ALBEDO_STEPS;
