// The next level of subset simulation: the radius that keeps about the nearest third of the
// chains, and the list of those. One workgroup does it all.

#import flame/population

@group(0) @binding(0) var<storage> chains: array<u32>;
@group(0) @binding(1) var<storage, read_write> level: Level;
@group(0) @binding(2) var<storage, read_write> survivors: array<u32>;
// 1 if this level must be the frame itself, however few chains are in it.
@group(0) @binding(3) var<uniform> is_last: u32;

// A distance's class is the exponent and the first three bits of its float, so 1 starts a class.
const CLASS_SHIFT = 20u;
const FRAME_CLASS = 0x3f800000u >> CLASS_SHIFT;

var<workgroup> classes: array<atomic<u32>, 2048>;
var<workgroup> radius: f32;
var<workgroup> kept: array<u32, 64>;

@compute @workgroup_size(64)
fn main(@builtin(local_invocation_index) lane: u32) {
    let count = arrayLength(&chains) / FIELDS;
    let share = count / 64u;
    let first = DISTANCE * count + lane * share;
    for (var at = 0u; at < share; at++) {
        atomicAdd(&classes[max(chains[first + at] >> CLASS_SHIFT, FRAME_CLASS - 1u) & 2047u], 1u);
    }
    workgroupBarrier();
    if lane == 0u {
        // The radius must shrink even where most chains share the farthest class.
        let nowhere = NOWHERE;
        var within = 0u;
        var end = FRAME_CLASS;
        for (var at = FRAME_CLASS - 1u; at < (bitcast<u32>(nowhere) >> CLASS_SHIFT); at++) {
            let more = atomicLoad(&classes[at]);
            if within >= count / 3u || (within > 0u && within + more == count) { break; }
            within += more;
            end = select(end, at + 1u, more > 0u);
        }
        radius = select(bitcast<f32>(end << CLASS_SHIFT), 1.0, is_last == 1u);
    }
    let limit = workgroupUniformLoad(&radius);
    var found = 0u;
    for (var at = 0u; at < share; at++) { found += u32(bitcast<f32>(chains[first + at]) < limit); }
    kept[lane] = found;
    workgroupBarrier();
    var next = 0u;
    for (var other = 0u; other < lane; other++) { next += kept[other]; }
    for (var at = 0u; at < share; at++) {
        if bitcast<f32>(chains[first + at]) < limit {
            survivors[next] = lane * share + at;
            next++;
        }
    }
    if lane == 63u {
        let before = level;
        let mass = select(before.mass, 1.0, before.number == 0u) * f32(next) / f32(count);
        level = Level(limit, mass, before.number + u32(before.radius != 1.0), next);
    }
}
