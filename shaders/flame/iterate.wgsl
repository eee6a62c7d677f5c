// A flame's walkers, adding their colours to bins.
//
// A bin is one number of 64 bits, with 16 each for weight, red, green and blue, so a sample is one
// addition. The rare overflows from each part into the next are counted apart, which keeps the sums exact.

#import histogram/walks

const SPREAD = false;

struct FlameUniforms {
    // From world coordinates, less `middle`, to bins.
    matrix: vec4f,
    offset: vec2f,
    middle: vec2f,
    bins: vec2u,
    // The count of colours: 1024 for each layer.
    colors: f32,
    // If JITTER, this share of the samples is moved at random, by this radius.
    jitter: f32,
    jitter_radius: f32,
    padding: u32,
    more_padding: vec2u,
}

@group(0) @binding(0) var<uniform> given_uniforms: FlameUniforms;
@group(0) @binding(1) var system: texture_2d<u32>;
// Colours from 0 to 255.
@group(0) @binding(2) var colors: texture_2d<u32>;
#atomic64 @group(0) @binding(3) var<storage, read_write> sums: array<atomic<u64>>;
#atomic32 @group(0) @binding(3) var<storage, read_write> sums: array<array<atomic<u32>, 2>>;
// For each bin, the overflows of the low and the high half of its first word, and of its second.
@group(0) @binding(4) var<storage, read_write> first_carries: array<atomic<u32>>;
@group(0) @binding(5) var<storage, read_write> second_carries: array<atomic<u32>>;
@group(0) @binding(6) var<storage, read_write> steps_done: atomic<u32>;
@group(0) @binding(7) var<storage, read_write> walker_states: array<vec4u>;
@group(0) @binding(8) var<storage> given_walk: WalkSlice;

// Overflows are looked after once in so many steps, or when there is one.
const STRETCH = 32;

fn halves(words: vec2u) -> vec4u {
    return (words.xxyy >> vec4u(0u, 16u, 0u, 16u)) & vec4u(0xffffu);
}

// Returns which of the parts overflowed.
fn add_to_bin(at: i32, parts: vec4u) -> vec4<bool> {
    let packed = parts.xz | (parts.yw << vec2u(16u));
    #atomic64 let both = atomicAdd(&sums[at], u64(packed.x) | (u64(packed.y) << 32u));
    #atomic64 let before = vec2u(u32(both), u32(both >> 32u));
    #atomic32 let first = atomicAdd(&sums[at][0], packed.x);
    #atomic32 let before = vec2u(first, atomicAdd(&sums[at][1], packed.y + u32(first > ~packed.x)));
    return halves(before + packed + vec2u(0u, u32(before.x > ~packed.x))) < halves(before);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let uniforms = given_uniforms;
    let walk = given_walk;
    if id.x >= walk.count { return; }
    let size = vec2f(uniforms.bins);
    prepare(system);
    load_walker(system, walk, id.x);
    var step = walk.start;
    while step < walk.stop {
        let pause = min(step + STRETCH, walk.stop);
        var at = 0;
        var overflows = vec4(false);
        loop {
            let found = advance(system);
            var place = affine(uniforms.matrix, uniforms.offset, found.point.xy - uniforms.middle);
            if JITTER {
                let reach = exp(uniforms.jitter_radius * sqrt(-log(1.0 - random_unit()))) - 1.0;
                let chance = random_unit() / uniforms.jitter;
                place += select(0.0, reach, chance < 1.0) * unit_vector(TAU * min(chance, 1.0));
            }
            let color = floats(colors, u32(i32(clamp(found.color * uniforms.colors, 0.0, uniforms.colors - 1.0))));
            let parts = vec4u(vec4i(color * found.weight + unit_float(stream.count * 0x9e3779b1u)));
            if parts.w > 0u && all(place >= vec2f(0.0)) && all(place < size) {
                at = i32(place.y) * i32(uniforms.bins.x) + i32(place.x);
                overflows = add_to_bin(at, parts.wxyz);
            }
            step++;
            if step == pause || any(overflows) { break; }
        }
        if overflows.x { atomicAdd(&first_carries[2 * at], 1u); }
        if overflows.y { atomicAdd(&first_carries[2 * at + 1], 1u); }
        if overflows.z { atomicAdd(&second_carries[2 * at], 1u); }
        if overflows.w { atomicAdd(&second_carries[2 * at + 1], 1u); }
    }
    store_walker(id.x);
    atomicAdd(&steps_done, u32(max(step, 0) - max(walk.start, 0)));
}
