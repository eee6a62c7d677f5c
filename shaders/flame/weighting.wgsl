// The noises of weighting fields. They follow the definitions of Jordan Peck's FastNoise, as JWildfire's do.

const VALUE_NOISE = 1;
const PERLIN_NOISE = 2;
const SIMPLEX_NOISE = 3;
const CUBIC_NOISE = 4;
const WHITE_NOISE = 5;
const CELLULAR_NOISE = 6;

// The choices are numbered as in `src/spec/weighting_field.rs`.
struct FieldNoise {
    frequency: f32,
    lacunarity: f32,
    gain: f32,
    octaves: i32,
    seed: i32,
    // 0 for a map without a field.
    kind: i32,
    fractal: i32,
    cell: i32,
    metric: i32,
}

fn field_noise_of(sizes: vec4f, seeded: vec4f, choices: vec4f) -> FieldNoise {
    let first = vec4i(round(seeded));
    let second = vec4i(round(choices));
    return FieldNoise(sizes.x, sizes.y, sizes.z, i32(round(sizes.w)), (first.x << 16u) | first.y, first.z, second.x, second.y, second.z);
}

fn lattice_word(seed: i32, cell: vec3i) -> i32 {
    let n = seed ^ (1619 * cell.x) ^ (31337 * cell.y) ^ (6971 * cell.z);
    return n * n * n * 60493;
}

// From -1 to 1.
fn lattice_value(seed: i32, cell: vec3i) -> f32 {
    return f32(lattice_word(seed, cell)) / 2147483648.0;
}

fn lattice_hash(seed: i32, cell: vec3i) -> i32 {
    let word = lattice_word(seed, cell);
    return word ^ (word >> 13u);
}

// `offset` along the cell's gradient, which points to one of a cube's 12 edges. Four of those come twice.
fn lattice_slope(seed: i32, cell: vec3i, offset: vec3f) -> f32 {
    let drawn = lattice_hash(seed, cell) & 15;
    let edge = select(drawn, (0xb190 >> (4u * u32(drawn & 3))) & 15, drawn >= 12);
    let parts = vec2f(select(offset.x, offset.y, edge >= 8), select(offset.z, offset.y, edge < 4));
    return dot(parts, 1.0 - 2.0 * vec2f(vec2i(edge, edge >> 1u) & vec2i(1)));
}

// Value noise, or with `slopes` Perlin's.
fn lattice_noise(slopes: bool, seed: i32, p: vec3f) -> f32 {
    let t = fract(p);
    let shares = t * t * t * (t * (6.0 * t - 15.0) + 10.0);
    var sum = 0.0;
    for (var number = 0; number < 8; number++) {
        let corner = (vec3i(number) >> vec3u(0u, 1u, 2u)) & vec3i(1);
        let cell = vec3i(floor(p)) + corner;
        let share = select(1.0 - shares, shares, corner == vec3i(1));
        sum += share.x * share.y * share.z * select(lattice_value(seed, cell), lattice_slope(seed, cell, t - vec3f(corner)), slopes);
    }
    return sum;
}

fn simplex_noise(seed: i32, p: vec3f) -> f32 {
    let cell = simplex_cell(p);
    var sum = 0.0;
    for (var number = 0; number < 4; number++) {
        let corner = cell + simplex_corner(p - simplex_place(cell), number);
        let offset = p - simplex_place(corner);
        sum += simplex_falloff(offset) * lattice_slope(seed, corner, offset);
    }
    return sum;
}

// The shares of four values in a row, at t between the middle two.
fn cubic_shares(t: f32) -> vec4f {
    return ((vec4f(-1.0, 1.0, -1.0, 1.0) * t + vec4f(2.0, -2.0, 1.0, -1.0)) * t + vec4f(-1.0, 0.0, 1.0, 0.0)) * t + vec4f(0.0, 1.0, 0.0, 0.0);
}

// The four values along x from `cell`.
fn lattice_row(seed: i32, cell: vec3i) -> vec4f {
    let n = vec4i(seed ^ (31337 * cell.y) ^ (6971 * cell.z)) ^ (1619 * (cell.x + vec4i(0, 1, 2, 3)));
    return vec4f(n * n * n * 60493) / 2147483648.0;
}

fn cubic_noise(seed: i32, p: vec3f) -> f32 {
    let first = vec3i(floor(p)) - 1;
    var sum = vec4f(0.0);
    for (var layer = 0; layer < 4; layer++) {
        let cell = first + vec3i(0, 0, layer);
        let down = vec3i(0, 1, 0);
        let rows = mat4x4f(lattice_row(seed, cell), lattice_row(seed, cell + down), lattice_row(seed, cell + 2 * down), lattice_row(seed, cell + 3 * down));
        sum += rows * cubic_shares(fract(p.y)) * dot(cubic_shares(fract(p.z)), vec4f(vec4i(0, 1, 2, 3) == vec4i(layer)));
    }
    return dot(sum, cubic_shares(fract(p.x))) / 3.375;
}

// From a cell's middle to its point. FastNoise has a table of random directions; these are frond's own.
fn cell_point(seed: i32, cell: vec3i) -> vec3f {
    let word = hash(u32(lattice_hash(seed, cell) & 255));
    return 0.45 * normalize(vec3f((vec3u(word) >> vec3u(0u, 10u, 20u)) & vec3u(1023u)) - 511.5);
}

fn cellular_noise(noise: FieldNoise, seed: i32, p: vec3f) -> f32 {
    var nearest = vec2f(1e6);
    var owner = vec3i(0);
    for (var number = 0; number < 27; number++) {
        let cell = vec3i(round(p)) + vec3i(number / 9, number / 3 % 3, number % 3) - 1;
        let offset = vec3f(cell) - p + cell_point(seed, cell);
        let apart = f32(noise.metric != 1) * dot(offset, offset) + f32(noise.metric != 0) * dot(abs(offset), vec3f(1.0));
        owner = select(owner, cell, apart < nearest.x);
        nearest = vec2f(min(nearest.x, apart), clamp(apart, nearest.x, nearest.y));
    }
    switch noise.cell {
        case 0: { return lattice_value(0, owner); }
        case 1: { return nearest.x - 1.0; }
        case 2: { return nearest.y - 1.0; }
        case 3: { return nearest.y + nearest.x - 1.0; }
        case 4: { return nearest.y - nearest.x - 1.0; }
        case 5: { return nearest.y * nearest.x - 1.0; }
        default: { return nearest.x / nearest.y - 1.0; }
    }
}

// `kind` is a constant at each call, so the compiler keeps one branch.
fn octave(kind: i32, noise: FieldNoise, seed: i32, p: vec3f) -> f32 {
    if kind == VALUE_NOISE || kind == PERLIN_NOISE { return lattice_noise(kind == PERLIN_NOISE, seed, p); }
    if kind == SIMPLEX_NOISE { return simplex_noise(seed, p); }
    if kind == CUBIC_NOISE { return cubic_noise(seed, p); }
    if kind == CELLULAR_NOISE { return cellular_noise(noise, seed, p); }
    let bits = bitcast<vec3i>(p);
    return lattice_value(seed, bits ^ (bits >> vec3u(16u)));
}

fn field_at(kind: i32, noise: FieldNoise, p: vec3f) -> f32 {
    var place = p * noise.frequency;
    var amplitude = 1.0;
    var sum = 0.0;
    var amplitudes = 0.0;
    for (var number = 0; number < noise.octaves; number++) {
        let value = octave(kind, noise, noise.seed + number, place);
        let ridge = (1.0 - abs(value)) * select(-1.0, 1.0, number == 0);
        sum += amplitude * select(select(value, 2.0 * abs(value) - 1.0, noise.fractal == 1), ridge, noise.fractal == 2);
        amplitudes += amplitude;
        amplitude *= noise.gain;
        place *= noise.lacunarity;
    }
    return select(sum / amplitudes, sum, noise.fractal == 2);
}

// p with each coordinate in turn moved by the field, which is read with that coordinate first.
fn jittered(kind: i32, noise: FieldNoise, p: vec3f, amount: f32) -> vec3f {
    var q = p;
    for (var axis = 0; axis < 3; axis++) {
        let place = select(select(q, q.yxz, axis == 1), q.zxy, axis == 2);
        q += amount * field_at(kind, noise, place) * vec3f(vec3i(0, 1, 2) == vec3i(axis));
    }
    return q;
}
