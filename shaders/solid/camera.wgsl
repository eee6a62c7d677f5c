// Rays from the eye, and where they meet the ground.

#import solid/ray

// What `solid/beams.wgsl` has proved for all pixels of a block.
struct Beam {
    // No ray from the eye meets the model sooner.
    start: f32,
    // 1 if the model hides nothing of the sun from the ground in the block; and likewise of the sky.
    sees_sun: f32,
    sees_sky: f32,
}

// Towards `place` in the film, with a depth of 1.
fn line_of_sight(place: vec2f) -> vec3f {
    let from_middle = uniforms.corner + place;
    return uniforms.forward.xyz + uniforms.right.xyz * from_middle.x + uniforms.down.xyz * from_middle.y;
}

// The angle of a pixel along `sight`.
fn pixel_angle(sight: vec3f) -> f32 {
    return uniforms.forward.w / dot(sight, sight);
}

fn to_ground(origin: vec3f, direction: vec3f) -> f32 {
    let descent = -dot(direction, uniforms.ground.xyz);
    let height = max(uniforms.ground.w + dot(origin, uniforms.ground.xyz), 0.0);
    return select(MISS, height / max(descent, 1e-9), uniforms.ground.w > 0.0 && descent > 1e-4);
}

// Where a ray ends: just below the ground, so that what lies on it is still hit.
fn below_ground(origin: vec3f, direction: vec3f) -> f32 {
    return min(to_ground(origin, direction) * 1.001, MISS);
}

// The ray along `sight`, from the point `on_lens` of the unit disk.
// `detail`, from 0 to 1, varies the size of the pieces that give normals, so that no level stands out.
fn eye_ray(sight: vec3f, on_lens: vec2f, detail: f32, beam: Beam) -> Ray {
    let origin = (uniforms.right.xyz * on_lens.x + uniforms.down.xyz * on_lens.y) * (uniforms.aperture / uniforms.forward.w);
    let direction = normalize(sight - origin / uniforms.focus);
    let cone = vec2f(4e-9, uniforms.tolerance * pixel_angle(sight));
    return Ray(origin, beam.start, direction, below_ground(origin, direction), cone, 5.0 * exp2(detail) / uniforms.tolerance, 0u);
}

// In the whole picture, so that tiles agree on the pattern of samples.
fn pixel_in_picture(pixel: vec2u) -> vec2u {
    return vec2u(vec2i(floor(uniforms.corner)) + vec2i(pixel) + 65536);
}
