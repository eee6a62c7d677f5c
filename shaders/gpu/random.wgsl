// Random numbers from integers alone, so that they are the same on every adapter.

// A well-mixed bijection: multiplications between xor-shifts.
fn hash(seed: u32) -> u32 {
    var x = seed;
    x = (x ^ (x >> 16u)) * 0x7feb352du;
    x = (x ^ (x >> 15u)) * 0x846ca68bu;
    return x ^ (x >> 16u);
}

// A stream of 2^32 words. Each thread has a key of its own, so no two streams overlap.
struct Stream {
    count: u32,
    key: u32,
}

fn open_stream(seed: u32, thread: u32) -> Stream {
    return Stream(hash(hash(thread) + seed), hash(hash(seed) + thread) | 1u);
}

fn next_word(stream: ptr<function, Stream>) -> u32 {
    (*stream).count += (*stream).key;
    return hash((*stream).count);
}

// From 0 up to, but not including, 1.
fn unit_float(word: u32) -> f32 {
    return f32(i32(word >> 8u)) / 16777216.0;
}
