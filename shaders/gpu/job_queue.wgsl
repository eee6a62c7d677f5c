// The state of a queue of jobs; see `src/gpu/jobs.rs`.

struct JobQueue {
    round: u32,
    // The next job of this round, and the end of those that may be claimed.
    next: atomic<u32>,
    stop: u32,
    // What this dispatch has spent and may spend, in software microseconds.
    spent: atomic<u32>,
    allowance: u32,
    // The items that the jobs have finished, and those that they set aside.
    finished: atomic<u32>,
    deferred: atomic<u32>,
    padding: u32,
}
