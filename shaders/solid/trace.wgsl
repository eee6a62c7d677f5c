// One sample of each pixel: a ray from the eye, then one to the sun and one to the sky, as far as
// there are RAYS. With one ray, the film gets the distance to the hit. The model's own
// shader defines `trace`.

#import solid/ray
#import gpu/random

// Coverage, and times it the colour index, the sunlight and the skylight.
@group(0) @binding(2) var film: texture_storage_2d<rgba32float, write>;
// The shadow on the ground; and times coverage, the sun's gloss, the fog and the overlay's share.
@group(0) @binding(3) var auxiliary: texture_storage_2d<rgba32float, write>;
@group(0) @binding(4) var<storage, read_write> film_sums: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> auxiliary_sums: array<vec4f>;
// The samples that were finished, and those whose rays ran out of steps.
@group(0) @binding(6) var<storage, read_write> counts: array<atomic<u32>, 2>;

const MISS = 3e38;

// A point of the unit disk. Over the passes, and over a block of 4 × 4 pixels, they cover it evenly.
fn in_disk(pixel: vec2u, turn: f32) -> vec2f {
    let slot = (pixel.x & 3u) * 4u + ((pixel.y + 2u * pixel.x + (pixel.x >> 1u)) & 3u);
    let number = f32(uniforms.pass_number) + f32((slot * 7u) & 15u) * f32(uniforms.passes);
    let radius = sqrt((f32(uniforms.pass_number) + (f32(slot) + 0.5) / 16.0) / f32(uniforms.passes));
    let angle = 6.2831853 * fract(number * 0.618034 + turn + unit_float(hash(uniforms.seed)));
    return radius * vec2f(cos(angle), sin(angle));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    uniforms = given_uniforms;
    let block = uniforms.first + id.x / 64u;
    let across = (uniforms.size.x + 7u) / 8u;
    let bits = vec2u(id.x, id.x >> 1u);
    let pixel = vec2u(block % across, block / across) * 8u + ((bits & vec2u(1u)) | ((bits >> vec2u(1u)) & vec2u(2u)) | ((bits >> vec2u(2u)) & vec2u(4u)));
    if any(pixel >= uniforms.size) { return; }

    // The pattern follows the whole picture's pixels, so that tiles agree.
    let fixed = vec2u(vec2i(floor(uniforms.corner)) + vec2i(pixel) + 65536);
    let number = f32(uniforms.pass_number);
    let jitter = vec2f((number + 0.5) / f32(uniforms.passes), fract(0.5 + number * 0.618034));
    let place = uniforms.corner + vec2f(pixel) + jitter;
    let sight = uniforms.forward.xyz + uniforms.right.xyz * place.x + uniforms.down.xyz * place.y;
    let direction = normalize(sight);
    let angle = uniforms.forward.w / dot(sight, sight);
    let descent = -dot(direction, uniforms.ground.xyz);
    let to_ground = select(MISS, uniforms.ground.w / max(descent, 1e-9), uniforms.ground.w > 0.0 && descent > 1e-4);

    var ray = Ray(vec3f(0.0), direction, to_ground * 1.001, vec2f(4e-9, uniforms.tolerance * angle), 5.0 * exp2(jitter.y) / uniforms.tolerance, false);
    var seen: Hit;
    var covered = false;
    var sun = 0.0;
    var sky = 1.0;
    var complete = true;
    // One call of `trace` for all the rays keeps the shader small.
    for (var turn = 0; turn < RAYS; turn++) {
        let hit = trace(ray);
        complete &= hit.complete;
        if turn == 0 {
            covered = hit.t < ray.end;
            seen = hit;
            seen.t = select(to_ground, hit.t, covered);
            seen.normal = select(uniforms.ground.xyz, hit.normal, covered);
        }
        if turn == 1 { sun = f32(hit.t >= ray.end); }
        if turn == 2 { sky = select(1.0, smoothstep(0.4, 1.0, hit.t / ray.end), hit.t < ray.end); }
        if seen.t >= MISS { break; }

        // Shadows reach a few times as far as the eye is, so that they look alike at every scale.
        let footprint = seen.t * angle;
        let spot = in_disk(fixed, 0.37 * f32(turn));
        let to_sun = basis(uniforms.sun.xyz) * normalize(vec3f(spot * uniforms.sun.w, 1.0));
        let to_sky = basis(seen.normal) * vec3f(spot, sqrt(max(1.0 - dot(spot, spot), 0.0)));
        ray.origin = direction * (seen.t - footprint) + seen.normal * 1.5 * footprint;
        ray.direction = select(to_sky, to_sun, turn == 0);
        ray.end = seen.t * select(uniforms.occlusion, 2.0 * f32(dot(seen.normal, to_sun) > 0.0), turn == 0);
        ray.cone = vec2f(footprint * max(uniforms.tolerance, 1.0), select(0.03, uniforms.sun.w / 6.0, turn == 0));
        ray.any = true;
    }

    var light = vec4f(select(MISS, seen.t, covered), 1.0, 0.0, 0.0);
    var extra = vec4f(0.0);
    if RAYS > 1 {
        let facing = max(dot(seen.normal, uniforms.sun.xyz), 0.0);
        let gloss = pow(max(dot(seen.normal, normalize(uniforms.sun.xyz - direction)), 1e-6), 48.0) * saturate(8.0 * facing);
        let color_index = seen.color_index + saturate(seen.t * uniforms.depths.x + uniforms.depths.y);
        let dome = 0.7 + 0.3 * dot(seen.normal, uniforms.ground.xyz);
        let clear = exp(-min(uniforms.fog * seen.t, 80.0));
        light = select(vec4f(0.0), vec4f(1.0, color_index, sun * facing, sky * dome), covered);
        let shadow = (1.0 - mix(sky, sun, 0.5)) * clear * f32(seen.t < MISS);
        extra = select(vec4f(shadow, 0.0, 0.0, 0.0), vec4f(0.0, sun * gloss, 1.0 - clear, seen.marked), covered);
    }
    if uniforms.passes > 1u {
        let index = pixel.y * uniforms.size.x + pixel.x;
        light += film_sums[index];
        extra += auxiliary_sums[index];
        film_sums[index] = light;
        auxiliary_sums[index] = extra;
    }
    textureStore(film, pixel, light / (number + 1.0));
    textureStore(auxiliary, pixel, extra / (number + 1.0));
    atomicAdd(&counts[u32(!complete)], 1u);
}
