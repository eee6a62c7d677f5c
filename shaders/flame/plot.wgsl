// Adding a flame's points to bins; see `src/flame/bins.rs`. Needs LISTED: whether
// samples go to a list in place of the bins.
//
// A bin is one number of 64 bits, with 16 each for weight, red, green and blue, so a sample is one
// addition. The rare overflows from each part into the next are counted apart, which keeps the sums exact.

#import flame/canvas
#import histogram/list

struct Sample {
    // In the frame.
    place: vec2f,
    color: f32,
    // From 0 for a hidden point to 1, and a number from 0 to 1 that rounds its sums without bias.
    weight: f32,
    dither: f32,
}

// The parts of bin number `at` that have overflowed.
struct Overflows {
    at: i32,
    parts: vec4<bool>,
}

#atomic64 @group(0) @binding(5) var<storage, read_write> sums: array<atomic<u64>>;
#atomic32 @group(0) @binding(5) var<storage, read_write> sums: array<array<atomic<u32>, 2>>;
// For each bin, the overflows of the low and the high half of its first word, and of its second.
@group(0) @binding(6) var<storage, read_write> first_carries: array<atomic<u32>>;
@group(0) @binding(7) var<storage, read_write> second_carries: array<atomic<u32>>;
@group(0) @binding(8) var<storage, read_write> list: array<vec2u>;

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

// Adds `sample` to its bin or puts it at `list_at` in the list, if it is `wanted`. The caller must `carry` the result.
fn plot(sample: Sample, wanted: bool, list_at: u32) -> Overflows {
    let within = floor(sample.place) - canvas.corner;
    let color = color_of(sample.color);
    let amounts = vec4f(color.rgb * canvas.color_scale, 255.0) * (color.a * sample.weight);
    let parts = vec4u(vec4i(min(amounts + sample.dither, vec4f(65534.0))));
    var overflows: Overflows;
    if wanted && parts.w > 0u && all(within >= vec2f(0.0)) && all(within < canvas.bins) {
        if LISTED {
            let bytes = min(parts.wxyz, vec4u(255u)) << vec4u(0u, 8u, 16u, 24u);
            list_sample(list_at, within, canvas.bins.x, bytes.x | bytes.y | bytes.z | bytes.w);
        } else {
            overflows.at = i32(within.y) * i32(canvas.bins.x) + i32(within.x);
            overflows.parts = add_to_bin(overflows.at, parts.wxyz);
        }
    }
    return overflows;
}

// Software adapters pay for these additions even where none is made, so loops call this seldom.
fn carry(overflows: Overflows) {
    if overflows.parts.x { atomicAdd(&first_carries[2 * overflows.at], 1u); }
    if overflows.parts.y { atomicAdd(&first_carries[2 * overflows.at + 1], 1u); }
    if overflows.parts.z { atomicAdd(&second_carries[2 * overflows.at], 1u); }
    if overflows.parts.w { atomicAdd(&second_carries[2 * overflows.at + 1], 1u); }
}
