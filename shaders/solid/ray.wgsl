// What the two stages of the ray tracer share: rays, hits and the uniforms.
//
// A model finds hits. Its shader defines `prepare_model`, `trace`, `RayState` and STEP_COST.
// A light model, in `solid/light`, chooses the rays and turns their hits into samples.
//
// Lengths are in units of the eye's distance from its target, along the world's axes, from the eye.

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
    // The eye in the coordinates of a landscape or a plant, and their units in one of ours.
    terrain: vec4f,
    // The film's first pixel, from the middle of the picture.
    corner: vec2f,
    size: vec2u,
    // The colour index at distance t is t * depths.x + depths.y, on top of the piece's own.
    depths: vec2f,
    // In pixels.
    tolerance: f32,
    // The model's own measure of how closely its boxes fit; see `Model::fit`.
    fit: f32,
    occlusion: f32,
    fog: f32,
    // The pixels of the list of `solid/resume.wgsl`, or the blocks of `solid/beams.wgsl`, that this dispatch works on.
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
    // The lens's radius, and the depth that is in focus.
    aperture: f32,
    focus: f32,
    // The strength of the lamp at the camera, and the distance that it is set for.
    lamp: f32,
    typical_distance: f32,
    // How far the quick light's shadows reach, as a multiple of the distance from the eye.
    shadow_reach: f32,
    // The passes of the earlier rounds.
    passes_before: u32,
    padding: vec2u,
}

struct Ray {
    origin: vec3f,
    // Nothing is hit before `start`, and hits from `end` on do not count.
    start: f32,
    direction: vec3f,
    end: f32,
    // A hit may be cone.x + cone.y * t from the model. A piece of `coarse` times that size gives the normal.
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
    // From 1; or 0 where the colour index picks the material.
    material: u32,
    // 1 on a smooth shape, which is hit exactly.
    is_exact: u32,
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

const MISS = 3e38;

// By all rays of this thread.
var<private> steps_taken: u32;

// They stay below the 65,535 passes after which some drivers silently end a loop.
const MAX_STEPS = 54000u;

@group(0) @binding(0) var<storage> given_uniforms: TraceUniforms;
// As a storage texture it has no levels, which a software adapter would work out for every load.
@group(0) @binding(1) var table: texture_storage_2d<rgba32uint, read>;

// Read once: software adapters do not lift the loads of uniforms out of loops.
var<private> uniforms: TraceUniforms;

fn model_words(at: u32) -> vec4u {
    return textureLoad(table, place_in_table(at));
}

fn model_floats(at: u32) -> vec4f {
    return bitcast<vec4f>(model_words(at));
}

fn missed(ray: Ray) -> Hit {
    return Hit(ray.end, -ray.direction, 0.0, 0.0, 0u, 0u, COMPLETE);
}

// `hit` with the colour index and the material of `surface`, as `Surface::pack` writes them.
fn with_surface(hit: Hit, surface: u32) -> Hit {
    var changed = hit;
    changed.color_index = select(hit.color_index, f32(i32(surface & 0xffffu) - 1) / 65534.0, (surface & 0xffffu) != 0u);
    changed.material = select(hit.material, (surface >> 16u) & 0xffu, (surface & 0xff0000u) != 0u);
    return changed;
}

fn unit(v: vec3f) -> vec3f {
    let scaled = v / max(max(abs(v.x), abs(v.y)), max(abs(v.z), 1e-36));
    return scaled * inverseSqrt(dot(scaled, scaled) + 1e-20);
}

// Two unit vectors across `n`, and `n`.
fn basis(n: vec3f) -> mat3x3f {
    let across = unit(cross(n, select(vec3f(0.0, 0.6, 0.8), vec3f(1.0, 0.0, 0.0), abs(n.x) < 0.7)));
    return mat3x3f(across, cross(n, across), n);
}

// The unit vector at so many `turns`, from 0 to 1. GPUs promise a sine only from -π to π.
fn on_circle(turns: f32) -> vec2f {
    let angle = 6.2831853 * (turns - 0.5);
    return -vec2f(cos(angle), sin(angle));
}
