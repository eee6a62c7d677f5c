// One sample of a pixel: a ray from the eye, then one to the sun and one to the sky, as far as there
// are RAYS. With one ray, the film gets the distance to the hit. The model's shader defines `trace`.

#import solid/ray
#import gpu/random

// Coverage, and times it the colour index, the sunlight and the skylight.
@group(0) @binding(2) var film: texture_storage_2d<rgba32float, write>;
// The shadow on the ground; and times coverage, the sun's gloss, the fog and the overlay's share.
@group(0) @binding(3) var auxiliary: texture_storage_2d<rgba32float, write>;

const MISS = 3e38;

struct Path {
    // The next ray to trace, and its number.
    ray: Ray,
    turn: u32,
    // From the eye, and the angle of a pixel there.
    direction: vec3f,
    angle: f32,
    to_ground: f32,
    // What the eye sees, and 1 if that is the model.
    seen: Hit,
    covered: u32,
    // How much of the sun and of the sky is seen from there.
    sun: f32,
    sky: f32,
    // In the whole picture, so that tiles agree on the pattern of samples.
    pixel: vec2u,
    pass_number: u32,
}

// What one sample adds to the two films.
struct Sample {
    light: vec4f,
    extra: vec4f,
}

var<private> path: Path;

// A point of the unit disk. Over the passes, and over a block of 4 × 4 pixels, they cover it evenly.
fn in_disk(turn: f32) -> vec2f {
    let pixel = path.pixel;
    let slot = (pixel.x & 3u) * 4u + ((pixel.y + 2u * pixel.x + (pixel.x >> 1u)) & 3u);
    let number = f32(path.pass_number) + f32((slot * 7u) & 15u) * f32(uniforms.passes);
    let radius = sqrt(fract((f32(path.pass_number) + (f32(slot) + 0.5) / 16.0) / f32(uniforms.passes) + uniforms.shift.y));
    // GPUs promise a sine only from -π to π.
    let angle = 6.2831853 * (fract(number * 0.618034 + turn + unit_float(hash(uniforms.seed))) - 0.5);
    return -radius * vec2f(cos(angle), sin(angle));
}

fn start_path(pixel: vec2u, pass_number: u32) {
    let number = f32(pass_number);
    let jitter = fract(vec2f((number + 0.5) / f32(uniforms.passes), 0.5 + number * 0.618034) + uniforms.shift);
    let place = uniforms.corner + vec2f(pixel) + jitter;
    let sight = uniforms.forward.xyz + uniforms.right.xyz * place.x + uniforms.down.xyz * place.y;
    let direction = normalize(sight);
    let angle = uniforms.forward.w / dot(sight, sight);
    let descent = -dot(direction, uniforms.ground.xyz);
    let to_ground = select(MISS, uniforms.ground.w / max(descent, 1e-9), uniforms.ground.w > 0.0 && descent > 1e-4);
    let cone = vec2f(4e-9, uniforms.tolerance * angle);
    let ray = Ray(vec3f(0.0), direction, to_ground * 1.001, cone, 5.0 * exp2(jitter.y) / uniforms.tolerance, 0u);
    let in_picture = vec2u(vec2i(floor(uniforms.corner)) + vec2i(pixel) + 65536);
    path = Path(ray, 0u, direction, angle, to_ground, Hit(), 0u, 0.0, 1.0, in_picture, pass_number);
}

// Takes the `hit` of the path's ray, and makes the next ray. Returns whether there is one.
fn extend_path(hit: Hit) -> bool {
    let clear = hit.t >= path.ray.end;
    let first = path.turn == 0u;
    if first {
        path.covered = u32(!clear);
        path.seen = hit;
        path.seen.t = select(hit.t, path.to_ground, clear);
        path.seen.normal = select(hit.normal, uniforms.ground.xyz, clear);
    }
    if path.turn == 1u { path.sun = f32(clear); }
    if path.turn == 2u { path.sky = select(smoothstep(0.4, 1.0, hit.t / path.ray.end), 1.0, clear); }

    // Shadows reach a few times as far as the eye is, so that they look alike at every scale.
    let seen = path.seen;
    let footprint = seen.t * path.angle;
    let spot = in_disk(0.37 * f32(path.turn));
    let to_sun = basis(uniforms.sun.xyz) * normalize(vec3f(spot * uniforms.sun.w, 1.0));
    let to_sky = basis(seen.normal) * vec3f(spot, sqrt(max(1.0 - dot(spot, spot), 0.0)));
    path.ray.origin = path.direction * (seen.t - footprint) + seen.normal * 1.5 * footprint;
    path.ray.direction = select(to_sky, to_sun, first);
    path.ray.end = seen.t * select(uniforms.occlusion, 2.0 * f32(dot(seen.normal, to_sun) > 0.0), first);
    path.ray.cone = vec2f(footprint * max(uniforms.tolerance, 1.0), select(0.03, uniforms.sun.w / 6.0, first));
    path.ray.any = 1u;
    path.turn++;
    return path.turn < RAYS && seen.t < MISS;
}

fn path_sample() -> Sample {
    let seen = path.seen;
    let covered = path.covered == 1u;
    if RAYS == 1 { return Sample(vec4f(select(MISS, seen.t, covered), 1.0, 0.0, 0.0), vec4f(0.0)); }
    let facing = max(dot(seen.normal, uniforms.sun.xyz), 0.0);
    let gloss = pow(max(dot(seen.normal, normalize(uniforms.sun.xyz - path.direction)), 1e-6), 48.0) * saturate(8.0 * facing);
    let color_index = seen.color_index + saturate(seen.t * uniforms.depths.x + uniforms.depths.y);
    let dome = 0.7 + 0.3 * dot(seen.normal, uniforms.ground.xyz);
    let clear = exp(-min(uniforms.fog * seen.t, 80.0));
    let shadow = (1.0 - mix(path.sky, path.sun, 0.5)) * clear * f32(seen.t < MISS);
    return Sample(
        select(vec4f(0.0), vec4f(1.0, color_index, path.sun * facing, path.sky * dome), covered),
        select(vec4f(shadow, 0.0, 0.0, 0.0), vec4f(0.0, path.sun * gloss, 1.0 - clear, seen.marked), covered),
    );
}

// Writes the mean of `count` samples, from their `sums`.
fn store_mean(pixel: vec2u, sums: Sample, count: u32) {
    textureStore(film, pixel, sums.light / f32(count));
    textureStore(auxiliary, pixel, sums.extra / f32(count));
}
