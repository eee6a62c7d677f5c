// Velho and Gomes's clustered halftoning. A thread follows the Hilbert curve through one block of the
// picture. Each cluster along it gets as many inked pixels in a row as its tone and the error so far
// call for, about the middle of its tone.
#import gpu/random

struct Halftone {
    // A pixel's share of ink is the dot product of this with its premultiplied colour, plus `bias`.
    weights: vec4f,
    // The texture's first pixel in the picture, the picture's size, and the first block.
    corner: vec2i,
    size: vec2i,
    first_block: vec2i,
    across: u32,
    cluster: u32,
    // The blocks of this dispatch.
    first: u32,
    count: u32,
    bias: f32,
    padding: u32,
}

@group(0) @binding(0) var<storage> given_halftone: Halftone;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var inked: texture_storage_2d<r32float, write>;

const SIDE = 32;

fn hilbert(step: u32) -> vec2i {
    var at = vec2i(0);
    for (var level = 0u; level < 5u; level++) {
        let quarter = (step >> (2u * level)) & 3u;
        let side = 1 << level;
        at = select(select(at, side - 1 - at.yx, quarter == 3u), at.yx, quarter == 0u);
        at += side * vec2i(i32(quarter >> 1u), i32((quarter ^ (quarter >> 1u)) & 1u));
    }
    return at;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let own = given_halftone;
    if id.x >= own.count {
        return;
    }
    let number = own.first + id.x;
    let block = own.first_block + vec2i(vec2u(number % own.across, number / own.across));
    let start = block * SIDE - own.corner;
    let low = max(-own.corner, vec2i(0));
    let high = min(own.size - own.corner, vec2i(textureDimensions(picture)));
    // An even error to start with keeps the mean of faint tones too.
    var error = unit_float(hash(u32(block.x) + (u32(block.y) << 16u))) * 0.98 + 0.01;
    for (var first = 0u; first < SIDE * SIDE; first += own.cluster) {
        let end = min(first + own.cluster, SIDE * SIDE);
        // The count of its pixels, their tone, and its moment.
        var sums = vec3f(0.0);
        for (var step = first; step < end; step++) {
            let at = start + hilbert(step);
            let color = textureLoad(picture, clamp(at, low, high - 1), 0);
            let tone = saturate(dot(vec4f(color.rgb, 1.0) * color.a, own.weights) + own.bias);
            sums += vec3f(1.0, tone, tone * (sums.x + 0.5)) * f32(all(at >= low) && all(at < high));
        }
        let count = min(floor(error + sums.y), sums.x);
        error += sums.y - count;
        var place = -clamp(round(sums.z / max(sums.y, 1e-9) - count / 2.0), 0.0, sums.x - count);
        for (var step = first; step < end; step++) {
            let at = start + hilbert(step);
            if all(at >= low) && all(at < high) {
                textureStore(inked, at, vec4f(f32(place >= 0.0 && place < count)));
                place += 1.0;
            }
        }
    }
}
