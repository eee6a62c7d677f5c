// Starting a walker, and keeping it between dispatches; see `src/histogram/walks.rs`. The shader
// declares `walker_states`.

#import histogram/walker

struct WalkSlice {
    // The walkers of this dispatch.
    first: u32,
    count: u32,
    // Their steps. Those below 0 are the warm-up, which starts at -warmup.
    start: i32,
    stop: i32,
    warmup: i32,
    seed: u32,
    // The count of all walkers.
    walkers: f32,
    padding: u32,
}

// Takes up walker `slot` of the slice. If SPREAD, new walkers are spread evenly over their starts.
fn load_walker(table: texture_2d<u32>, slice: WalkSlice, slot: u32) {
    let number = slice.first + slot;
    stream = open_stream(slice.seed, number);
    if slice.start == -slice.warmup {
        walker.warmup = slice.warmup;
        var share = 0.0;
        if SPREAD { share = (f32(number) + random_unit()) / slice.walkers; }
        start(table, share);
    } else {
        let place = bitcast<vec4f>(walker_states[2u * slot]);
        let rest = walker_states[2u * slot + 1u];
        walker = Walker(place.xyz, place.w, rest.x, bitcast<i32>(rest.y));
        stream.count = rest.z;
    }
}

fn store_walker(slot: u32) {
    walker_states[2u * slot] = bitcast<vec4u>(vec4f(walker.point, walker.color));
    walker_states[2u * slot + 1u] = vec4u(walker.map, bitcast<u32>(walker.warmup), stream.count, 0u);
}
