// Adds samples to each pixel. A job is a block of 8 × 8 pixels. The first round of jobs is one pass,
// and each later one a batch of passes.
// A pixel whose ray runs out of steps or of stack is set aside for `solid/resume.wgsl`.

#import solid/films
#import gpu/jobs

@group(0) @binding(7) var<storage, read_write> first_sums: array<vec4f>;
@group(0) @binding(8) var<storage, read_write> second_sums: array<vec4f>;
@group(0) @binding(9) var<storage, read_write> third_sums: array<vec4f>;
@group(0) @binding(10) var<storage, read_write> deferred: array<u32>;
@group(0) @binding(11) var<storage, read_write> job_queue: JobQueue;

// In place of a pixel's first sum, once it is set aside.
const SET_ASIDE = -1.0;

// Rays here have a short stack of their own.
fn load_entry(at: i32) -> StackEntry { return StackEntry(); }
fn store_entry(at: i32, entry: StackEntry) {}

// Whether every ray so far was traced to its end.
var<private> complete: bool = true;

// `trace` is compiled twice. For a ray that any hit will end, all that finds normals and colours drops out.
fn take_sample(pixel: vec2u, pass_number: u32, beam: Beam) -> Sample {
    start_path(pixel, pass_number, beam);
    loop {
        let hit = trace(path.ray, false, false);
        complete = hit.status == COMPLETE;
        var goes_on = take_hit(hit) && complete;
        if goes_on {
            loop {
                let occluder = trace(path.ray, true, false);
                complete = occluder.status == COMPLETE;
                goes_on = take_occlusion(occluder) && complete;
                if !goes_on || path.ray.any == 0u { break; }
            }
        }
        if !BOUNCES || !goes_on { break; }
    }
    return path_sample();
}

fn add_samples(pixel: vec2u, round: u32) {
    let beam = beam_of(pixel);
    let index = pixel.y * uniforms.size.x + pixel.x;
    let summed = uniforms.passes > 1u;
    var sums = Sample();
    if summed {
        sums[0] = first_sums[index];
        sums[1] = second_sums[index];
        if FILMS > 2 { sums[2] = third_sums[index]; }
    }
    if sums[0].x == SET_ASIDE { return; }
    prepare_model();
    let end = min(round * uniforms.batch + 1u, uniforms.passes);
    var pass_number = select(0u, (round - 1u) * uniforms.batch + 1u, round > 0u);
    loop {
        sums += take_sample(pixel, pass_number, beam);
        pass_number++;
        if pass_number == end || !complete || is_blank(beam) { break; }
    }
    // A driver that limits loops may have ended this one early.
    complete &= pass_number == end || is_blank(beam);
    store_mean(pixel, sums, pass_number);
    if !complete {
        sums[0].x = SET_ASIDE;
        deferred[atomicAdd(&job_queue.deferred, 1u)] = index;
    }
    if summed {
        first_sums[index] = sums[0];
        second_sums[index] = sums[1];
        if FILMS > 2 { third_sums[index] = sums[2]; }
    }
}

@compute @workgroup_size(64)
fn main(@builtin(local_invocation_index) thread: u32) {
    let job = claim_job(thread);
    if job == NO_JOB { return; }
    uniforms = given_uniforms;
    let block = job * uniforms.share.y + uniforms.share.x;
    let across = (uniforms.size.x + 7u) / 8u;
    let pixel = vec2u(block % across, block / across) * 8u + pixel_in_block(thread);
    let inside = all(pixel < uniforms.size);
    if inside { add_samples(pixel, job_queue.round); }
    end_job(thread, 100u + STEP_COST * steps_taken, inside);
}
