// The films that a light model fills, and the beams that its rays start from.
//
// A light model's shader defines:
//   FILMS                     how many vectors of a `Sample` it uses
//   Path, path                the state of one sample, whose `ray` is the next to trace
//   start_path                makes the ray from the eye
//   take_hit, take_occlusion  take the result of a ray to its nearest hit, or to any; and return whether another ray is due
//   path_sample               what the finished path adds to the films
//   is_blank                  whether a beam proves that a block's samples are all zero
//   BOUNCES                   whether more than one ray goes to its nearest hit
//   FINDS_DEPTHS              whether the distances to the hits are what is wanted

#import solid/camera

@group(0) @binding(2) var beams: texture_2d<f32>;
@group(0) @binding(3) var light_table: texture_2d<u32>;
@group(0) @binding(4) var first_film: texture_storage_2d<rgba32float, write>;
@group(0) @binding(5) var second_film: texture_storage_2d<rgba32float, write>;
@group(0) @binding(6) var third_film: texture_storage_2d<rgba32float, write>;

alias Sample = mat3x4f;

fn beam_of(pixel: vec2u) -> Beam {
    // Every variant has the same bindings.
    _ = light_table;
    let proved = textureLoad(beams, pixel / 8u, 0);
    return Beam(proved.x, proved.y, proved.z);
}

// Writes the mean of `count` samples, from their `sums`.
fn store_mean(pixel: vec2u, sums: Sample, count: u32) {
    textureStore(first_film, pixel, sums[0] / f32(count));
    textureStore(second_film, pixel, sums[1] / f32(count));
    if FILMS > 2 { textureStore(third_film, pixel, sums[2] / f32(count)); }
}
