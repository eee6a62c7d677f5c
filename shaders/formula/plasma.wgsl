// A fractional Brownian surface: octaves of gradient noise, down to the size of a pixel. A height
// follows from its place and the seed alone. `constant` is the roughness and the seed.
#import formula/pixels

// From one octave to the next: twice as fine, and turned so that no lattice lines up with another.
const FINER = vec2f(1.6, 1.2);

fn slope_at(cell: vec2i, within: vec2f, key: u32) -> f32 {
    let word = hash(u32(cell.x) + hash(u32(cell.y) + key));
    return dot(vec2f(vec2i(vec2u(word >> 16u, word & 0xffffu))) / 32768.0 - 1.0, within);
}

fn noise(p: vec2f, key: u32) -> f32 {
    let cell = vec2i(floor(p));
    let t = p - floor(p);
    let weight = t * t * t * (t * (6.0 * t - 15.0) + 10.0);
    let low = mix(slope_at(cell, t, key), slope_at(cell + vec2i(1, 0), t - vec2f(1.0, 0.0), key), weight.x);
    return mix(low, mix(slope_at(cell + vec2i(0, 1), t - vec2f(0.0, 1.0), key), slope_at(cell + 1, t - 1.0, key), weight.x), weight.y);
}

fn iterate(plane: Plane, at: vec2u) -> vec2u {
    var p = point_at(plane, at) / 2.0;
    // A pixel in cells of the octave's lattice.
    var pixel = plane.pixel / 2.0;
    var amplitude = 2.0;
    var height = 0.0;
    var octave = 0u;
    loop {
        let key = hash(u32(plane.constant.y) + (octave << 24u));
        height += amplitude * saturate(2.0 - 2.0 * pixel) * noise(p + unit_float(key), key);
        p = complex_mul(p, FINER);
        pixel *= 2.0;
        amplitude *= exp2(plane.constant.x - 1.0);
        octave++;
        if pixel >= 1.0 || octave == 40u {
            break;
        }
    }
    textureStore(film, at, vec4f(height, 1.5, 0.0, 0.0));
    textureStore(overlay, at, vec4f(1e9, 1.5, 0.0, 0.0));
    return vec2u(6u * octave, 1u);
}
