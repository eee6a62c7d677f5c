// Reading a flame's bins, which `flame/plot.wgsl` describes, a band of rows at a time.

#import gpu/table

struct BinWindow {
    // The first bin that is read, among those of the band.
    start: vec2u,
    // The pixels that are read in a row, and the band's rows.
    size: vec2u,
    // The first row of the band among all that are read, and the bins in a row of the tables.
    top: u32,
    stride: u32,
}

@group(0) @binding(0) var<uniform> given_window: BinWindow;
@group(0) @binding(1) var sums: texture_2d<u32>;
@group(0) @binding(2) var first_carries: texture_2d<u32>;

var<private> window: BinWindow;

// The index in the tables of bin number `part` of `pixel`.
fn bin_index(pixel: vec2u, part: u32) -> u32 {
    let bin = window.start + pixel * SUPERSAMPLE + vec2u(part % SUPERSAMPLE, part / SUPERSAMPLE);
    return bin.y * window.stride + bin.x;
}

// The two parts of `word` with their overflows, in samples. `taken` overflows went into the low part from the part before.
fn whole_parts(word: u32, overflows: vec2u, taken: u32) -> vec2f {
    let received = vec2u(taken, overflows.x);
    let stored = vec2u(word & 0xffffu, word >> 16u);
    return (vec2f(vec2i(stored - (received & vec2u(0xffffu)))) + 65536.0 * vec2f(overflows - (received >> vec2u(16u)))) / 255.0;
}

fn weight_and_red(at: u32) -> vec2f {
    return whole_parts(pair(sums, at).x, pair(first_carries, at), 0u);
}
