// Takes all the samples of the pixels that `solid/trace.wgsl` set aside. Each dispatch goes a bounded
// way along one ray of each, and keeps the ray's state, so a ray may take any number of steps.

#import solid/films

// A ray that is still going after so many dispatches is given up, so that no render is endless.
const MAX_DISPATCHES = 256u;

struct Pixel {
    path: Path,
    ray: RayState,
    stack: array<StackEntry, DEEP_STACK>,
    sums: Sample,
    passes_done: u32,
    // 1 while the path is under way, and the dispatches that its ray has had.
    started: u32,
    dispatches: u32,
}

@group(0) @binding(7) var<storage> deferred: array<u32>;
@group(0) @binding(8) var<storage, read_write> pixels: array<Pixel>;
// The pixels that are finished, and those that were given up.
@group(0) @binding(9) var<storage, read_write> counts: array<atomic<u32>, 2>;

var<private> thread: u32;

fn load_entry(at: i32) -> StackEntry { return pixels[thread].stack[at]; }
fn store_entry(at: i32, entry: StackEntry) { pixels[thread].stack[at] = entry; }

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    uniforms = given_uniforms;
    if id.x >= uniforms.count { return; }
    thread = id.x;
    // One ray gets a third of a thread's steps, which keeps the dispatch short.
    steps_taken = 2u * MAX_STEPS / 3u;
    prepare_model();
    let own = &pixels[id.x];
    if own.passes_done >= uniforms.passes { return; }
    let index = deferred[uniforms.first + id.x];
    let pixel = vec2u(index % uniforms.size.x, index / uniforms.size.x);
    if own.started == 0u { start_path(pixel, own.passes_done, beam_of(pixel)); } else { path = own.path; }
    own.started = 1u;
    ray_state = own.ray;
    let hit = trace(path.ray, path.ray.any == 1u, own.dispatches > 0u);
    own.ray = ray_state;
    own.dispatches++;
    if hit.status == COMPLETE {
        own.dispatches = 0u;
        var goes_on: bool;
        if path.ray.any == 1u { goes_on = take_occlusion(hit); } else { goes_on = take_hit(hit); }
        if !goes_on {
            own.sums += path_sample();
            own.started = 0u;
            own.passes_done++;
            store_mean(pixel, own.sums, own.passes_done);
            atomicAdd(&counts[0], u32(own.passes_done == uniforms.passes));
        }
    } else if hit.status == OUT_OF_STACK || own.dispatches == MAX_DISPATCHES {
        own.passes_done = uniforms.passes;
        atomicAdd(&counts[1], 1u);
    }
    own.path = path;
}
