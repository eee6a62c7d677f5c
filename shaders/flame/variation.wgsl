// What the variations in `variations/` may use, and how they are written.
//
// Each `v_NAME` takes the point and the weight, and then its parameters, whose defaults are 0 unless a
// comment gives another. An underscore at a parameter's end is no part of its name. A point or a result
// with a z is a `vec3f`. One named `pre_` or `post_` returns the new point, and any other its part of the
// sum. The scene reader and the manual take their lists from these signatures, and a scene's shader gets
// only the functions that it calls. A line of the comment above a variation may be a tag:
//
//   also NAMES            other names of it
//   as NAMES PROGRAMS     it is what those programs mean by those names
//   flat [NAME]           its x and y are those of NAME, or without a name it changes only z
//   blur                  as `pre_` or `post_` it adds to the point, as all do that ignore the point
//   post                  it acts on the sum, though its name does not say so
//   assigns               its result replaces the sum so far
//   drops_z               `flame.preserve_z` does not add its weight times z
//   adds_z                `flame.preserve_z` does so even after the sum
//   passes FACTORS        its loops run so often at most: a product of numbers and parameters
//   prefix [WORD]         what else a parameter's attribute may start with
//   alias NAME=OTHER      other names of its parameters in files
//   ignores NAMES         parameters that files have, and that change nothing
//   range NAME LOW HIGH   other values are refused
//   nonzero NAMES         0 is refused
//   note TEXT             how it differs from the original

#import histogram/math

// A parameter that counts or chooses. A weighting field rounds it.
alias whole = f32;

// The affine part of the map in hand, by rows, which some old variations take their parameters from.
var<private> own_matrix: vec4f;
var<private> own_offset: vec2f;
// The point after that affine part, and what the variation's result is added to.
var<private> own_input: vec3f;
var<private> own_sum: vec3f;
// The point's place in the palette, and whether it is left undrawn.
var<private> own_color: f32;
var<private> hidden: bool;
// What `flame.preserve_z` adds to z, for each unit of weight.
var<private> preserved_z: f32;
// A direct colour, which is drawn in place of the palette's. Below 0 there is none.
var<private> own_rgb: vec3f;
// What the variation in hand kept from the walker's last visit. It starts as zeros.
var<private> own_state: vec4f;

// A point of a subflame, with its place in that flame's palette and its colour.
struct SubflamePoint {
    point: vec3f,
    color: f32,
    rgb: vec3f,
    // Whether `rgb` is a direct colour, and not the palette's.
    is_direct: bool,
    hidden: bool,
}

var<private> own_subflame: SubflamePoint;
// The colour that a picture of the family `dc_` last gave, before it was cut to the display's range.
var<private> pattern_color: vec3f;
