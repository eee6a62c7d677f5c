// Reading the table of a flame with motion blur, which has MOMENTS blocks of MOMENT_ROWS rows.

// The walker's time, counted in the table's moments.
fn moment() -> f32 {
    return f32(shutter_time) * (f32(MOMENTS - 1) / 65536.0);
}

// The first row of the nearest moment.
fn nearest_moment() -> u32 {
    return u32(round(moment())) * MOMENT_ROWS;
}

// Row `at` of the table, at the walker's time.
fn numbers(table: texture_2d<u32>, at: u32) -> vec4f {
    let before = at + u32(moment()) * MOMENT_ROWS;
    let first = floats(table, before);
    return first + fract(moment()) * (floats(table, before + MOMENT_ROWS) - first);
}
