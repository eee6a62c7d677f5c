// Each workgroup claims one job, while its dispatch has allowance left. The shader declares
// `job_queue` as its last binding. Every thread of a workgroup must call both functions.

#import gpu/block
#import gpu/job_queue

const NO_JOB = 0xffffffffu;

var<workgroup> claimed_job: u32;
var<workgroup> longest_thread: atomic<u32>;
var<workgroup> finished_threads: atomic<u32>;

fn claim_job(thread: u32) -> u32 {
    if thread == 0u {
        var job = NO_JOB;
        if atomicLoad(&job_queue.spent) < job_queue.allowance { job = atomicAdd(&job_queue.next, 1u); }
        claimed_job = select(NO_JOB, job, job < job_queue.stop);
    }
    return workgroupUniformLoad(&claimed_job);
}

// `cost` is this thread's, in software nanoseconds. Threads run in step, so a workgroup costs as
// much as if all were its longest. Thread 0 gets the count of those that `finished`.
fn end_job(thread: u32, cost: u32, finished: bool) -> u32 {
    atomicMax(&longest_thread, cost);
    atomicAdd(&finished_threads, u32(finished));
    workgroupBarrier();
    var count = 0u;
    if thread == 0u {
        count = atomicLoad(&finished_threads);
        atomicAdd(&job_queue.spent, atomicLoad(&longest_thread) / 16u + 2u);
        atomicAdd(&job_queue.finished, count);
    }
    return count;
}
