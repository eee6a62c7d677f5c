// Pairs of numbers that are stratified over a pixel's passes, however many those are: the first two
// dimensions of Sobol's sequence, shuffled and scrambled anew for each use (Burley, "Practical Hash-based Owen Scrambling").

#import gpu/random

// A random bijection in which each bit depends only on itself and the lower ones.
fn permute_upwards(bits: u32, seed: u32) -> u32 {
    var x = bits + seed;
    x ^= x * 0x6c50b47cu;
    x ^= x * 0xb82f1e52u;
    x ^= x * 0xc7afe638u;
    return x ^ (x * 0x8d22f6e6u);
}

fn sobol_pair(number: u32, seed: u32) -> vec2f {
    let index = reverseBits(permute_upwards(reverseBits(number), seed));
    // The second dimension's matrix is Pascal's triangle modulo 2, which factors into five shifts.
    var second = index;
    second ^= (second & 0xaaaaaaaau) >> 1u;
    second ^= (second & 0xccccccccu) >> 2u;
    second ^= (second & 0xf0f0f0f0u) >> 4u;
    second ^= (second & 0xff00ff00u) >> 8u;
    second ^= second >> 16u;
    let other_seed = hash(seed);
    return vec2f(unit_float(reverseBits(permute_upwards(index, other_seed))), unit_float(reverseBits(permute_upwards(second, other_seed * 0x9e3779b1u))));
}
