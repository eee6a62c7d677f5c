// Does nothing, so that a pass that only writes timestamps is not empty.

@compute @workgroup_size(1)
fn main() {}
