// Runs a few walkers through their lives, and keeps their states at even ages; see `src/flame/pool.rs`.

#import flame/step
#import flame/dispatch

struct PoolLayout {
    // The walkers of one pool, and the steps between the states that are kept of each.
    walkers: u32,
    stride: u32,
    // The states in one pool.
    size: u32,
    // 1 if each two walkers take the same random words, and 0 if none do.
    paired: u32,
}

@group(0) @binding(3) var<storage> given_layout: PoolLayout;
// The map before each walker's first.
@group(0) @binding(4) var<storage> first_maps: array<u32>;
@group(0) @binding(5) var<storage, read_write> states: array<StoredWalker>;
// One pool after another, each by age and then by walker.
@group(0) @binding(6) var<storage, read_write> pools: array<StoredWalker>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let work = given_dispatch;
    let pool = given_layout;
    if id.x >= work.count { return; }
    let number = work.first + id.x;
    if work.start == 0u {
        stream = open_stream(~work.seed, number);
        // The walkers of both pools together lie evenly over the shutter.
        let time = (f32(number % pool.walkers) + 0.25 + 0.5 * f32(number / pool.walkers)) / f32(pool.walkers);
        let flags = select(0u, 2u * u32(65536.0 * time), MOMENTS > 1 && pool.paired == 0u);
        load_state(WalkerState(vec3f(random_point(random_word()), 0.0), random_unit(), first_maps[number], WARMUP, 0u, flags));
    } else {
        load_walker(states[id.x]);
    }
    prepare(system);
    let words = open_stream(work.seed, number >> pool.paired);
    let first_state = number / pool.walkers * pool.size + number % pool.walkers;
    var step = work.start;
    while step < work.stop {
        let kept = step / pool.stride;
        if step == kept * pool.stride { pools[first_state + kept * pool.walkers] = stored_walker(); }
        let pause = min((kept + 1u) * pool.stride, work.stop);
        for (; step < pause; step++) {
            seek(words, step);
            let word = random_word();
            let moved = any_map(system, word);
            remember_finals(moved);
            go_to(moved, word);
        }
    }
    states[id.x] = stored_walker();
    atomicAdd(&steps_done, step - work.start);
}
