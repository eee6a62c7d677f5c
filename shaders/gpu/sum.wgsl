// Sums a list of records of FLOATS numbers each, down to PARTS records that the host adds up.

@group(0) @binding(0) var<storage> records: array<f32>;
@group(0) @binding(1) var<storage, read_write> sums: array<f32>;
// The count of numbers in the list.
@group(0) @binding(2) var<storage> count: u32;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let end = count;
    var sum = 0.0;
    for (var at = id.x; at < end; at += FLOATS * PARTS) { sum += records[at]; }
    sums[id.x] = sum;
}
