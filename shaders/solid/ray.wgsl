// What the ray tracer's models share. Each defines `prepare_model`, `trace`, STEP_COST, and UNROLLED:
// whether its `trace` is small enough to be compiled once for each kind of ray.
// Lengths are in units of the eye's distance from its target,
// along the world's axes, from the eye.

#import gpu/table

struct TraceUniforms {
    // The camera's axes; right and down are a pixel long, and forward.w is a pixel's angle.
    right: vec4f,
    down: vec4f,
    forward: vec4f,
    // The sun's direction, and the tangent of its radius.
    sun: vec4f,
    // Up, and the eye's height above the ground; negative where there is none.
    ground: vec4f,
    // The eye in a landscape's coordinates, and their units in one of ours.
    terrain: vec4f,
    // The film's first pixel, from the middle of the picture.
    corner: vec2f,
    size: vec2u,
    // The colour index at distance t is t * depths.x + depths.y, on top of the piece's own.
    depths: vec2f,
    // In pixels; and how far a point of a box can be from the attractor, over its half diagonal.
    tolerance: f32,
    max_gap: f32,
    occlusion: f32,
    fog: f32,
    // For `solid/resume.wgsl`: the entries of the list of pixels that this dispatch works on.
    first: u32,
    count: u32,
    passes: u32,
    seed: u32,
    // The model's own number, and the passes in each round of jobs after the first.
    model: u32,
    batch: u32,
    // Moves the pattern of samples within a pixel, so that a further round has other ones.
    shift: vec2f,
    // Job j is block j * share.y + share.x.
    share: vec2u,
}

struct Ray {
    origin: vec3f,
    direction: vec3f,
    end: f32,
    // A piece is small enough at the size cone.x + cone.y * t, and gives the normal at `coarse` times that.
    cone: vec2f,
    coarse: f32,
    // 1 if any hit will do.
    any: u32,
}

struct Hit {
    // `ray.end` on a miss.
    t: f32,
    normal: vec3f,
    color_index: f32,
    // How much of it has the overlay's colour.
    marked: f32,
    status: u32,
}

// Of the stack of a resumable ray. The entry point's shader defines `load_entry` and `store_entry`.
struct StackEntry {
    x: vec4f,
    y: vec4f,
    z: vec4f,
    range: vec2u,
}

const COMPLETE = 0u;
const OUT_OF_STEPS = 1u;
const OUT_OF_STACK = 2u;

// By all rays of this thread.
var<private> steps_taken: u32;

// They stay below the 65,535 passes after which some drivers silently end a loop.
const MAX_STEPS = 54000u;

@group(0) @binding(0) var<storage> given_uniforms: TraceUniforms;
@group(0) @binding(1) var table: texture_2d<u32>;

// Read once: software adapters do not lift the loads of uniforms out of loops.
var<private> uniforms: TraceUniforms;

fn unit(v: vec3f) -> vec3f {
    let scaled = v / max(max(abs(v.x), abs(v.y)), max(abs(v.z), 1e-36));
    return scaled * inverseSqrt(dot(scaled, scaled) + 1e-20);
}

// Two unit vectors across `n`, and `n`.
fn basis(n: vec3f) -> mat3x3f {
    let across = unit(cross(n, select(vec3f(0.0, 0.6, 0.8), vec3f(1.0, 0.0, 0.0), abs(n.x) < 0.7)));
    return mat3x3f(across, cross(n, across), n);
}
