// Adds samples to each pixel. A job is a block of 8 × 8 pixels. The first round of jobs is one pass,
// and each later one a batch of passes.
// A pixel whose ray runs out of steps or of stack is set aside for `solid/resume.wgsl`.

#import solid/path
#import gpu/jobs

@group(0) @binding(4) var<storage, read_write> film_sums: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> auxiliary_sums: array<vec4f>;
@group(0) @binding(6) var<storage, read_write> deferred: array<u32>;
@group(0) @binding(7) var<storage, read_write> job_queue: JobQueue;

// In place of a pixel's sum of coverage, once it is set aside.
const SET_ASIDE = -1.0;

// Rays here keep their stack in registers.
fn load_entry(at: i32) -> StackEntry { return StackEntry(); }
fn store_entry(at: i32, entry: StackEntry) {}

// Whether every ray so far was traced to its end.
var<private> complete: bool = true;

// Traces the path's ray; returns whether another is due.
fn follow() -> bool {
    let hit = trace(path.ray, false);
    complete = hit.status == COMPLETE;
    return extend_path(hit) && complete;
}

fn take_sample(pixel: vec2u, pass_number: u32) -> Sample {
    start_path(pixel, pass_number);
    if !UNROLLED {
        loop {
            if !follow() || RAYS == 1 {
                break;
            }
        }
    } else if follow() && RAYS > 1 {
        if follow() && RAYS > 2 {
            follow();
        }
    }
    return path_sample();
}

fn add_samples(pixel: vec2u, round: u32) {
    let index = pixel.y * uniforms.size.x + pixel.x;
    let summed = uniforms.passes > 1u;
    var sums = Sample();
    if summed { sums = Sample(film_sums[index], auxiliary_sums[index]); }
    if sums.light.x == SET_ASIDE { return; }
    prepare_model();
    let end = min(round * uniforms.batch + 1u, uniforms.passes);
    var pass_number = select(0u, (round - 1u) * uniforms.batch + 1u, round > 0u);
    loop {
        let sample = take_sample(pixel, pass_number);
        sums = Sample(sums.light + sample.light, sums.extra + sample.extra);
        pass_number++;
        if pass_number == end || !complete {
            break;
        }
    }
    store_mean(pixel, sums, pass_number);
    if !complete {
        sums.light.x = SET_ASIDE;
        deferred[atomicAdd(&job_queue.deferred, 1u)] = index;
    }
    if summed {
        film_sums[index] = sums.light;
        auxiliary_sums[index] = sums.extra;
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
