// The bindings that every shader with a flame's steps starts with; see `src/flame/job.rs`.

struct Dispatch {
    // The threads of this dispatch, among those of the whole job.
    first: u32,
    count: u32,
    // Their steps, or for chains their moves.
    start: u32,
    stop: u32,
    // Those before this one are in the bins already, and are run again only to resume a checkpoint.
    plot_from: u32,
    seed: u32,
    // The half of the histogram that this works for. Each has a pool of its own.
    half: u32,
}

@group(0) @binding(0) var<storage> given_dispatch: Dispatch;
@group(0) @binding(1) var system: texture_2d<u32>;
// The host compares this with the count that it asked for.
@group(0) @binding(2) var<storage, read_write> steps_done: atomic<u32>;

// The state that walker number `walker` of a dispatch starts from, in pools of so many `states` together.
fn pool_place(work: Dispatch, walker: u32, states: u32) -> u32 {
    // Steps of the golden ratio spread any count of walkers evenly over the pool.
    let place = ((work.first + walker) * 40503u + work.seed) & 0xffffu;
    return work.half * (states / 2u) + ((place * (states / 2u)) >> 16u);
}
