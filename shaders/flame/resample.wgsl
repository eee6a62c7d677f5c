// Refills a population of chains with even shares of copies of its survivors.

#import flame/population

@group(0) @binding(0) var<storage> chains: array<u32>;
@group(0) @binding(1) var<storage> level: Level;
@group(0) @binding(2) var<storage> survivors: array<u32>;
@group(0) @binding(3) var<storage, read_write> copies: array<u32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let count = arrayLength(&chains) / FIELDS;
    // There are at most 65,536 chains, so the product fits.
    let original = survivors[id.x * level.survivors / count];
    for (var field = 0u; field < FIELDS; field++) {
        copies[field * count + id.x] = chains[field * count + original];
    }
}
