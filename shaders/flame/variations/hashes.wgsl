// The hashes and random numbers that other programs' variations are defined by.

// The high word of a × b.
fn high_product(a: u32, b: u32) -> u32 {
    let cross = (a >> 16u) * (b & 0xffffu) + (((a & 0xffffu) * (b & 0xffffu)) >> 16u);
    return (a >> 16u) * (b >> 16u) + (cross >> 16u) + (((a & 0xffffu) * (b >> 16u) + (cross & 0xffffu)) >> 16u);
}

// `count` times an angle, modulo a turn. `angle` is in 2⁻⁶⁴ turns, as two words, and the result in 2⁻³².
fn multiple_of_angle(count: i32, angle: vec2u) -> u32 {
    let turns = u32(abs(count)) * angle.x + high_product(u32(abs(count)), angle.y);
    return select(turns, 0u - turns, count < 0);
}

// An angle of so many ten-thousandths of a radian, in 2⁻³² turns.
fn exact_angle(ten_thousandths: i32) -> u32 {
    return multiple_of_angle(ten_thousandths, vec2u(68356u, 2265842824u));
}

// The well-known hash of shaders, from -1 to 1.
fn signed_sine_hash(angle: u32) -> f32 {
    return gained_sine(angle, 43758u, 0.5453);
}

// That hash from 0 to 1, for the angle `cell` · `rates` + `seed`. The cell's numbers are whole, and the others have four decimals.
fn sine_hash(cell: vec2f, rates: vec2f, seed: f32) -> f32 {
    return fract(signed_sine_hash(cell_angle(cell, rates, seed)));
}

fn cell_angle(cell: vec2f, rates: vec2f, seed: f32) -> u32 {
    let steps = vec2i(round(1e4 * rates));
    let start = exact_angle(10000 * i32(floor(seed)) + i32(round(1e4 * fract(seed))));
    return multiple_of_angle(i32(cell.x), angle_of(steps.x)) + multiple_of_angle(i32(cell.y), angle_of(steps.y)) + start;
}

// A hash of a whole number from 0 to 1, after Hugo Elias.
fn integer_noise(number: i32) -> f32 {
    let m = (u32(number) << 13u) ^ u32(number);
    return f32((m * (m * m * 15731u + 789221u) + 1376312589u) & 0x7fffffffu) / 2147483647.0;
}

// The state of Java's random numbers for `seed`.
fn congruent_start(seed: f32) -> vec3u {
    let word = u32(i32(seed));
    return vec3u(word & 0xffffu, word >> 16u, select(0u, 0xffffu, seed < 0.0)) ^ vec3u(0xe66du, 0xdeecu, 5u);
}

// Its next number from 0 to 1, as `nextDouble` gives it.
fn next_double(state: ptr<function, vec3u>) -> f32 {
    let first = next_congruent(*state);
    *state = next_congruent(first);
    return f32((first.z << 8u) | (first.y >> 8u)) / 16777216.0;
}

// Thomas Wang's hash of a whole number, from -1 to 1.
fn wang_hash(number: i32) -> f32 {
    var a = (number ^ 61) ^ (number >> 16u);
    a *= 9;
    a = (a ^ (a >> 4u)) * 0x27d4eb2d;
    return f32(a ^ (a >> 15u)) / 2147483647.0;
}

// Java's random numbers: a linear congruence on 48 bits, in three parts of 16.
fn next_congruent(state: vec3u) -> vec3u {
    let low = state.x * 0xe66du + 11u;
    let cross = vec2u(state.x * 0xdeecu, state.y * 0xe66du);
    let middle = (low >> 16u) + (cross.x & 0xffffu) + (cross.y & 0xffffu);
    let high = (middle >> 16u) + (cross.x >> 16u) + (cross.y >> 16u) + state.x * 5u + state.y * 0xdeecu + state.z * 0xe66du;
    return vec3u(low, middle, high) & vec3u(0xffffu);
}

// The point of the square from 0 to `seed` that a pattern is moved by.
fn seeded_shift(seed: f32) -> vec2f {
    var state = congruent_start(seed);
    let x = next_double(&state);
    return seed * vec2f(x, next_double(&state));
}

// The commonest hash of a cell in shaders.
fn usual_hash(cell: vec2f) -> f32 {
    return sine_hash(cell, vec2f(12.9898, 78.233), 0.0);
}

fn usual_hash_pair(cell: vec2f) -> vec2f {
    return vec2f(sine_hash(cell, vec2f(127.1, 311.7), 0.0), sine_hash(cell, vec2f(269.5, 183.3), 0.0));
}

// Value noise from 0 to 1, on the hash with these `rates`.
fn sine_noise(p: vec2f, rates: vec2f) -> f32 {
    let cell = floor(p);
    let t = smoothstep(vec2f(0.0), vec2f(1.0), p - cell);
    let low = mix(sine_hash(cell, rates, 0.0), sine_hash(cell + ONE, rates, 0.0), t.x);
    return mix(low, mix(sine_hash(cell + ONE.yx, rates, 0.0), sine_hash(cell + 1.0, rates, 0.0), t.x), t.y);
}

// Six octaves of that, the first with the amplitude 1.
fn sine_noise_octaves(p: vec2f, rates: vec2f) -> f32 {
    var sum = 0.0;
    for (var scale = 1.0; scale < 64.0; scale *= 2.0) { sum += sine_noise(scale * p, rates) / scale; }
    return sum;
}

// The first number of Marsaglia's multiply-with-carry generator for `seed`, as JWildfire starts it.
fn marsaglia_first(seed: i32) -> f32 {
    let start = (seed << 16u) >> 16u;
    return abs(f32(((36969 * (start & 0xffff) + (start >> 16u)) << 16u) + start) / 2147483647.0);
}

// A sine of any angle. Where f32 cannot hold the phase, a hash of the angle stands for it, as rounding does in f64.
fn fast_wave(angle: f32) -> f32 {
    return sine(select(angle, TAU * unit_float(hash(bitcast<u32>(angle))), abs(angle) > 1e5));
}

// An angle of so many ten-thousandths of a radian, in 2⁻⁶⁴ turns.
fn angle_of(ten_thousandths: i32) -> vec2u {
    return vec2u(exact_angle(ten_thousandths), u32(ten_thousandths) * 2265842824u);
}

// (`gain` + `part`) sin(angle), less its whole part. It needs 9 digits of the sine, which f32 lacks, so this is
// Taylor's series in fixed point. `angle` is in 2⁻³² turns.
fn gained_sine(angle: u32, gain: u32, part: f32) -> f32 {
    let half_turn = angle << 1u;
    // In quarter turns, from the nearest zero of the sine.
    let x = min(min(half_turn, 0u - half_turn), 0x7fffffffu) << 1u;
    let square = high_product(x, x);
    var sum = 122u - high_product(square, 1u);
    sum = 7728u - high_product(square, sum);
    sum = 344545u - high_product(square, sum);
    sum = 10053990u - high_product(square, sum);
    sum = 171138612u - high_product(square, sum);
    sum = 1387197337u - high_product(square, sum);
    let size = high_product(x, 3373259426u - high_product(square, sum));
    let value = fract(f32((size * 2u * gain) >> 8u) / 16777216.0 + f32(size) * (part / 2147483648.0));
    return select(value, -value, angle >= 0x80000000u);
}
