// Walkers that start from the pool and plot their points; see `src/flame/walkers.rs`.
//
// If COHERENT, a whole workgroup applies the same map at each step, so no lane waits for another's
// variations. Each thread then has four walkers and gives the map to one at random, which keeps the
// lanes' paths apart. Needs BRANCHES too: whether the device skips code that no lane takes.

#import flame/dispatch
#import flame/plot

@group(0) @binding(9) var<storage> pool: array<StoredWalker>;
// WALKERS for each thread of a dispatch.
@group(0) @binding(10) var<storage, read_write> states: array<StoredWalker>;

const WALKERS = 1u + 3u * u32(COHERENT);
// Without BRANCHES, overflows are carried once in so many steps, or when there is one.
const STRETCH = 32u;

// The walkers that are waiting. An array would be kept in memory.
var<private> first_spare: StoredWalker;
var<private> second_spare: StoredWalker;
var<private> third_spare: StoredWalker;

// That of walker number `at` of `thread`, as this dispatch starts.
fn state_of(work: Dispatch, thread: u32, at: u32) -> StoredWalker {
    if work.start > 0u { return states[WALKERS * thread + at]; }
    return pool[pool_place(work, thread + at * 16411u, arrayLength(&pool))];
}

// Swaps the walker for one of those that wait, chosen by `word`.
fn change_walker(word: u32) {
    let last = stored_walker();
    var next = third_spare;
    if word < 0x55555555u {
        next = first_spare;
        first_spare = last;
    }
    if word >= 0xaaaaaaaau {
        next = second_spare;
        second_spare = last;
    }
    if word - 0x55555555u < 0x55555555u { third_spare = last; }
    load_walker(next);
}

fn take_step(words: Stream, shared_words: Stream, step: u32) -> Sample {
    seek(words, step);
    let word = random_word();
    var choice = word;
    if COHERENT {
        change_walker(word);
        choice = hash(shared_words.count + step * shared_words.key);
    }
    let moved = any_map(system, choice);
    let seen = project(system, moved);
    go_to(moved, word);
    return Sample(place_of(seen.point.xy), seen.color, seen.weight, unit_float(word * 0x2c1b3c6du));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let work = given_dispatch;
    canvas = given_canvas;
    if id.x >= work.count { return; }
    let number = work.first + id.x;
    prepare(system);
    load_walker(state_of(work, id.x, 0u));
    if COHERENT {
        first_spare = state_of(work, id.x, 1u);
        second_spare = state_of(work, id.x, 2u);
        third_spare = state_of(work, id.x, 3u);
    }
    let words = open_stream(work.seed, number);
    let shared_words = open_stream(~work.seed, number / 64u);
    var step = work.start;
    while step < work.stop {
        let pause = min(step + STRETCH, work.stop);
        var overflows: Overflows;
        loop {
            let list_at = list_entry(id.x, step - work.start, work.stop - work.start);
            overflows = plot(take_step(words, shared_words, step), step >= work.plot_from, list_at);
            step++;
            if BRANCHES && any(overflows.parts) { carry(overflows); }
            if step == pause || (!BRANCHES && any(overflows.parts)) { break; }
        }
        if !BRANCHES { carry(overflows); }
    }
    states[WALKERS * id.x] = stored_walker();
    if COHERENT {
        states[WALKERS * id.x + 1u] = first_spare;
        states[WALKERS * id.x + 2u] = second_spare;
        states[WALKERS * id.x + 3u] = third_spare;
    }
    atomicAdd(&steps_done, step - work.start);
}
