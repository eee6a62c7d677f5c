// Readies a queue of jobs for its next dispatch.

#import gpu/job_queue

struct Refill {
    jobs: u32,
    rounds: u32,
    allowance: u32,
    padding: u32,
}

@group(0) @binding(0) var<uniform> refill: Refill;
@group(0) @binding(1) var<storage, read_write> job_queue: JobQueue;

@compute @workgroup_size(1)
fn main() {
    if atomicLoad(&job_queue.next) >= refill.jobs && job_queue.round + 1u < refill.rounds {
        job_queue.round++;
        atomicStore(&job_queue.next, 0u);
    }
    job_queue.stop = refill.jobs;
    job_queue.allowance = refill.allowance;
    atomicStore(&job_queue.spent, 0u);
}
