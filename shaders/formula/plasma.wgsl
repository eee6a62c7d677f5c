// A fractional Brownian surface: octaves of gradient noise, down to the size of a pixel. A height
// follows from its place and the seed alone.
#import histogram/math
#import gpu/jobs

struct Plasma {
    // From film pixels to the world.
    matrix: vec4f,
    corner: vec2f,
    middle: vec2f,
    size: vec2u,
    // A film pixel in world units.
    pixel: f32,
    roughness: f32,
    seed: u32,
    padding: u32,
    more_padding: vec2u,
}

@group(0) @binding(0) var<uniform> given_plasma: Plasma;
@group(0) @binding(1) var film: texture_storage_2d<rg32float, write>;
@group(0) @binding(2) var overlay: texture_storage_2d<rg32float, write>;
@group(0) @binding(3) var<storage, read_write> job_queue: JobQueue;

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

// Returns the count of octaves.
fn store_height(plasma: Plasma, at: vec2u) -> u32 {
    let place = vec2f(at) + 0.5 + plasma.corner;
    var p = (plasma.middle + (plasma.matrix.xz * place.x + plasma.matrix.yw * place.y)) / 2.0;
    // A pixel in cells of the octave's lattice.
    var pixel = plasma.pixel / 2.0;
    var amplitude = 2.0;
    var height = 0.0;
    var octave = 0u;
    loop {
        let key = hash(plasma.seed + (octave << 24u));
        height += amplitude * saturate(2.0 - 2.0 * pixel) * noise(p + unit_float(key), key);
        p = complex_mul(p, FINER);
        pixel *= 2.0;
        amplitude *= exp2(plasma.roughness - 1.0);
        octave++;
        if pixel >= 1.0 || octave == 40u {
            break;
        }
    }
    textureStore(film, at, vec4f(height, 1.5, 0.0, 0.0));
    textureStore(overlay, at, vec4f(1e9, 1.5, 0.0, 0.0));
    return octave;
}

@compute @workgroup_size(64)
fn main(@builtin(local_invocation_index) thread: u32) {
    let job = claim_job(thread);
    if job == NO_JOB { return; }
    let plasma = given_plasma;
    let pixel = 64u * job + thread;
    let at = vec2u(pixel % plasma.size.x, pixel / plasma.size.x);
    var octaves = 0u;
    if at.y < plasma.size.y { octaves = store_height(plasma, at); }
    end_job(thread, 30u + 6u * octaves, octaves > 0u);
}
