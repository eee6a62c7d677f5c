// Measures a flame's bins after a pass. Needs SUPERSAMPLE: the bins along a pixel; LANES: the threads
// that share a row; and MOMENTS: whether the exposure is wanted, with the colour index in place of red.
//
// Both halves add to the same bins, in turn. What a pixel gained during a pass goes to that pass's half.

#import flame/bins
#import histogram/sums

struct Measure {
    // From each half's samples to its term of the difference whose size is the error.
    half_factors: vec2f,
    curve: vec2f,
    // The half whose pass has just ended.
    half: u32,
    // From the samples of all passes to film values.
    scale: f32,
}

@group(0) @binding(3) var<uniform> given_measure: Measure;
// The samples of each half in each pixel.
@group(0) @binding(4) var<storage, read_write> halves: array<vec2f>;
@group(0) @binding(5) var<storage, read_write> results: array<Sums>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    window = given_window;
    let given = given_measure;
    let row = id.x / LANES;
    if row >= window.size.y { return; }
    for (var column = id.x % LANES; column < window.size.x; column += LANES) {
        var samples = 0.0;
        var lit = 0.0;
        for (var part = 0u; part < SUPERSAMPLE * SUPERSAMPLE; part++) {
            let bin = weight_and_red(bin_index(vec2u(column, row), part));
            samples += bin.x;
            if MOMENTS {
                add_moments(bin.x * given.scale, vec2f(0.0), bin.y / max(bin.x, 1e-30));
                lit += min(tone(bin.x * given.scale, given.curve), 1.0);
            }
        }
        totals.lit += min(4.0 * lit / (SUPERSAMPLE * SUPERSAMPLE), 1.0);
        let at = (window.top + row) * window.size.x + column;
        var both = halves[at];
        both = max(select(vec2f(samples - both.y, both.y), vec2f(both.x, samples - both.x), given.half == 1u), vec2f(0.0));
        halves[at] = both;
        let difference = dot(both, given.half_factors);
        add_error(samples * given.scale, difference * given.scale, min(both.x, both.y) <= 1e-6 * samples);
        // The squared difference of n independent samples is n on average.
        let root = sqrt(samples);
        totals.variance += difference * difference / max(root, 1e-3);
        totals.plain_variance += root;
    }
    results[window.top * LANES + id.x] = totals;
}
