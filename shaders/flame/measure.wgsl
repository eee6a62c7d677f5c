// Measures a flame's bins after a pass. Needs SUPERSAMPLE: the bins along a pixel; LANES: the threads
// that share a row; and MOMENTS: whether the exposure is wanted, with the colour index in place of red.
//
// Both halves add to the same bins, in turn. For each pixel a buffer has the weight of the half that
// is not at work; the rest of its weight is that of the other. This swaps the two.

#import flame/bins
#import histogram/sums

struct Measure {
    // From each half's samples to its term of the difference whose size is the error.
    half_factors: vec2f,
    curve: vec2f,
    // The pixels whose error counts: the first, and the end.
    first: vec2u,
    end: vec2u,
    // The half that has been at work.
    half: u32,
    // From the samples of all passes to film values.
    scale: f32,
}

@group(0) @binding(3) var<uniform> given_measure: Measure;
// Numbers of 64 bits, the low word first.
@group(0) @binding(4) var<storage, read_write> resting_half: array<vec2u>;
@group(0) @binding(5) var<storage, read_write> results: array<Sums>;

fn add64(a: vec2u, b: vec2u) -> vec2u {
    return a + b + vec2u(0u, u32(a.x > ~b.x));
}

fn in_samples(weight: vec2u) -> f32 {
    return (f32(weight.y) * 4294967296.0 + f32(weight.x)) / 255.0;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    window = given_window;
    let given = given_measure;
    let row = id.x / LANES;
    if row >= window.size.y { return; }
    for (var column = id.x % LANES; column < window.size.x; column += LANES) {
        let pixel = vec2u(column, window.top + row);
        let counts = all(pixel >= given.first) && all(pixel < given.end);
        var weight = vec2u(0u);
        var lit = 0.0;
        for (var part = 0u; part < SUPERSAMPLE * SUPERSAMPLE; part++) {
            let index = bin_index(vec2u(column, row), part);
            let carries = pair(first_carries, index).x;
            weight = add64(weight, vec2u((pair(sums, index).x & 0xffffu) | (carries << 16u), carries >> 16u));
            if MOMENTS && counts {
                let bin = weight_and_red(index);
                add_moments(bin.x * given.scale, vec2f(0.0), bin.y / max(bin.x, 1e-30));
                lit += min(tone(bin.x * given.scale, given.curve), 1.0);
            }
        }
        let at = pixel.y * window.size.x + pixel.x;
        let rested = resting_half[at];
        let worked = add64(weight, add64(~rested, vec2u(1u, 0u)));
        resting_half[at] = worked;
        if !counts { continue; }
        totals.lit += min(4.0 * lit / (SUPERSAMPLE * SUPERSAMPLE), 1.0);
        let samples = in_samples(weight);
        var both = vec2f(in_samples(worked), in_samples(rested));
        both = select(both, both.yx, given.half == 1u);
        let difference = dot(both, given.half_factors);
        add_error(samples * given.scale, difference * given.scale, min(both.x, both.y) == 0.0);
        // The squared difference of n independent samples is n on average.
        let root = sqrt(samples);
        totals.variance += difference * difference / max(root, 1e-3);
        totals.plain_variance += root;
    }
    results[window.top * LANES + id.x] = totals;
}
