// A field that each pixel finds by itself. The shader defines `iterate(plane, at)`, which returns the
// steps that it took, and 1 unless the driver cut them short.
#import histogram/math
#import gpu/jobs

struct Plane {
    // From film pixels to the world.
    matrix: vec4f,
    corner: vec2f,
    middle: vec2f,
    constant: vec2f,
    size: vec2u,
    iterations: u32,
    // The logarithm of the escape radius, and a film pixel in world units.
    log_radius: f32,
    pixel: f32,
    // 1 for whole steps.
    discrete: u32,
}

@group(0) @binding(0) var<uniform> given_plane: Plane;
@group(0) @binding(1) var film: texture_storage_2d<rg32float, write>;
@group(0) @binding(2) var overlay: texture_storage_2d<rg32float, write>;
@group(0) @binding(3) var<storage, read_write> job_queue: JobQueue;

fn point_at(plane: Plane, at: vec2u) -> vec2f {
    let place = vec2f(at) + 0.5 + plane.corner;
    return plane.middle + (plane.matrix.xz * place.x + plane.matrix.yw * place.y);
}

@compute @workgroup_size(64)
fn main(@builtin(local_invocation_index) thread: u32) {
    let job = claim_job(thread);
    if job == NO_JOB { return; }
    let plane = given_plane;
    let pixel = 64u * job + thread;
    let at = vec2u(pixel % plane.size.x, pixel / plane.size.x);
    var outcome = vec2u(0u);
    if at.y < plane.size.y { outcome = iterate(plane, at); }
    end_job(thread, 30u + outcome.x, outcome.y == 1u);
}