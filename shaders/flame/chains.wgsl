// Metropolis chains that stay within the current level's radius; see `src/flame/chains.rs`.
//
// Every proposal is symmetric or draws from the flame's own law, so it is accepted exactly if its
// point is within the radius.

#import flame/dispatch
#import flame/plot
#import flame/population

struct Moves {
    // A path has so many segments of so many steps.
    segments: u32,
    stride: u32,
    // The chance that a move is a shift, and log₂ of the smallest shift.
    shift_chance: f32,
    least_shift: f32,
    // 1 if the points are plotted, as they are after the last level, and 0 if not.
    plots: f32,
    // The level that these moves belong to. Before the first, a move draws a whole path.
    level: u32,
    // The count of levels that is expected.
    levels: f32,
    // Added to the shift of a path that is drawn whole.
    first_shift: u32,
    // The gap between the places that 32-bit numbers can have, in bins. A point is spread over it.
    rounding: f32,
}

@group(0) @binding(9) var<storage> pool: array<StoredWalker>;
@group(0) @binding(10) var<storage, read_write> chains: array<u32>;
@group(0) @binding(11) var<uniform> given_level: Level;
@group(0) @binding(12) var<uniform> given_moves: Moves;
// The two numbers of `Moves` that end loops.
@group(0) @binding(13) var path_shape: texture_2d<u32>;

// In units of the frame's half sides, by the larger coordinate.
fn distance_from_middle(place: vec2f) -> f32 {
    let apart = abs(2.0 * place / canvas.frame - 1.0);
    return min(max(apart.x, apart.y), NOWHERE);
}

fn begin_step(words: Stream, step: u32, shift: vec2u) {
    seek(words, step);
    random_shift = shift;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let work = given_dispatch;
    let moves = given_moves;
    let level = given_level;
    let shape = words(path_shape, 0u).xy;
    canvas = given_canvas;
    if id.x >= work.count { return; }
    let number = work.first + id.x;
    let count = arrayLength(&chains) / FIELDS;
    let pool_size = arrayLength(&pool) / 2u;
    prepare(system);

    var shift = vec2u(chains[SHIFT_X * count + number], chains[SHIFT_Y * count + number]);
    var entry = chains[POOL_ENTRY * count + number];
    var point = bitcast<vec4f>(vec4u(
        chains[PLACE_X * count + number],
        chains[PLACE_Y * count + number],
        chains[COLOR * count + number],
        chains[VISIBILITY * count + number],
    ));
    let is_first = moves.level == 0u;
    // Nothing is left to do at a level that was not needed, or for a population that has died out.
    let stop = select(work.stop, work.start, (moves.plots == 0.0 && moves.level > level.number) || (!is_first && level.mass == 0.0));
    // A wide radius leaves the older segments free, so early levels cut nearer to the newest.
    let deepest_cut = f32(shape.x + 1u) * min(0.1 + f32(moves.level) / moves.levels, 1.0);
    var turn = work.start;
    for (; turn < stop; turn++) {
        var choices = open_stream(work.seed + turn * 0x9e3779b1u, number);
        let fresh = next_word(&choices);
        let shifts = !is_first && unit_float(next_word(&choices)) < moves.shift_chance;
        let size = unit_float(next_word(&choices));
        let reach = select(deepest_cut, f32(shape.x + 1u), unit_float(next_word(&choices)) < 0.15);
        // The segments from this one back are drawn anew, and so is the pool's state.
        let cut = select(select(u32(size * (reach + 1.0)), shape.x + 1u, shifts), 0u, is_first);
        let direction = vec2u(next_word(&choices), next_word(&choices));
        let nudge = vec2f(bitcast<vec2i>(direction)) * exp2(moves.least_shift * size - 1.0);
        var new_shift = select(shift, shift + bitcast<vec2u>(vec2i(nudge)), shifts);
        new_shift = select(new_shift, direction + moves.first_shift, is_first);
        let new_entry = select(work.half * pool_size + (hash(~fresh) & (pool_size - 1u)), entry, shifts);

        load_walker(pool[new_entry]);
        var moved: Moved;
        var word = 0u;
        var warmup = 0;
        for (var segment = shape.x; segment > 0u; segment--) {
            let seed = select(chains[segment * count + number], hash(fresh + segment), segment >= cut);
            let words = Stream(seed, (seed * 0x9e3779b1u) | 1u);
            for (var step = 0u; step < shape.y; step++) {
                begin_step(words, step, new_shift);
                word = random_word();
                moved = any_map(system, word);
                warmup = walker.warmup;
                go_to(moved, word);
            }
        }
        // `project` asks for the walker as it was before the last step.
        walker.warmup = warmup;
        let last_seed = select(chains[number], hash(fresh), cut == 0u);
        begin_step(Stream(last_seed, (last_seed * 0x9e3779b1u) | 1u), 0u, new_shift);
        let seen = project(system, moved);
        let place = place_of(seen.point.xy);
        let apart = select(NOWHERE, distance_from_middle(place), seen.weight > 0.0);

        if is_first || apart < level.radius {
            shift = new_shift;
            entry = new_entry;
            point = vec4f(place, seen.color, seen.weight);
            chains[DISTANCE * count + number] = bitcast<u32>(apart);
            for (var segment = cut; segment <= shape.x; segment++) {
                chains[segment * count + number] = hash(fresh + segment);
            }
        }
        let sample = Sample(point.xy + random_point(next_word(&choices)) * (moves.rounding / 2.0), point.z, point.w * moves.plots, unit_float(next_word(&choices)));
        carry(plot(sample, turn >= work.plot_from, list_entry(id.x, turn - work.start, work.stop - work.start)));
    }
    chains[SHIFT_X * count + number] = shift.x;
    chains[SHIFT_Y * count + number] = shift.y;
    chains[POOL_ENTRY * count + number] = entry;
    chains[PLACE_X * count + number] = bitcast<u32>(point.x);
    chains[PLACE_Y * count + number] = bitcast<u32>(point.y);
    chains[COLOR * count + number] = bitcast<u32>(point.z);
    chains[VISIBILITY * count + number] = bitcast<u32>(point.w);
    atomicAdd(&steps_done, turn - work.start + work.stop - stop);
}
