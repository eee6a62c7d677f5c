// A thread's pixel in a block of 8 × 8. In Morton order, threads that run together are neighbours.
fn pixel_in_block(thread: u32) -> vec2u {
    let bits = vec2u(thread, thread >> 1u);
    return (bits & vec2u(1u)) | ((bits >> vec2u(1u)) & vec2u(2u)) | ((bits >> vec2u(2u)) & vec2u(4u));
}
