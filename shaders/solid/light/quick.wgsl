// The quick light: a ray from the eye, then one to the sun and one to the sky, as far as there are RAYS.
// The films keep light apart from colour:
//   first   coverage, and times it the colour index, the sunlight and the skylight
//   second  the shadow on the ground; and times coverage, the sun's gloss, the fog and the overlay's share
// With one ray, the first film gets the distance to the hit.

#import solid/films
#import gpu/random

const FILMS = 2;
const BOUNCES = false;
const FINDS_DEPTHS = RAYS == 1;

struct Path {
    // The next ray to trace, and its number.
    ray: Ray,
    turn: u32,
    // From the eye, and the angle of a pixel there.
    direction: vec3f,
    angle: f32,
    // What the eye sees, and 1 if that is the model.
    seen: Hit,
    covered: u32,
    // How much of the sun and of the sky is seen from there.
    sun: f32,
    sky: f32,
    beam: Beam,
    pixel: vec2u,
    pass_number: u32,
}

var<private> path: Path;

fn is_blank(beam: Beam) -> bool {
    return beam.start == MISS && (uniforms.ground.w <= 0.0 || beam.sees_sun + beam.sees_sky == 2.0);
}

// A point of the unit disk. Over the passes, and over a block of 4 × 4 pixels, they cover it evenly.
fn in_disk(turn: f32) -> vec2f {
    let pixel = path.pixel;
    let slot = (pixel.x & 3u) * 4u + ((pixel.y + 2u * pixel.x + (pixel.x >> 1u)) & 3u);
    let number = f32(path.pass_number) + f32((slot * 7u) & 15u) * f32(uniforms.passes);
    let radius = sqrt(fract((f32(path.pass_number) + (f32(slot) + 0.5) / 16.0) / f32(uniforms.passes) + uniforms.shift.y));
    return radius * on_circle(fract(number * 0.618034 + turn + unit_float(hash(uniforms.seed))));
}

fn start_path(pixel: vec2u, pass_number: u32, beam: Beam) {
    let number = f32(pass_number);
    let jitter = fract(vec2f((number + 0.5) / f32(uniforms.passes), 0.5 + number * 0.618034) + uniforms.shift);
    let sight = line_of_sight(vec2f(pixel) + jitter);
    let ray = eye_ray(sight, vec2f(0.0), jitter.y, beam);
    path = Path(ray, 0u, ray.direction, pixel_angle(sight), Hit(), 0u, 1.0, 1.0, beam, pixel_in_picture(pixel), pass_number);
}

// Shadows reach a few times as far as the eye is, so that they look alike at every scale.
fn aim_at_light(direction: vec3f, reach: f32, spread: f32) {
    let footprint = path.seen.t * path.angle;
    let origin = path.direction * (path.seen.t - footprint) + path.seen.normal * 1.5 * footprint;
    path.ray = Ray(origin, 0.0, direction, path.seen.t * reach, vec2f(footprint * max(uniforms.tolerance, 1.0), spread), 0.0, 1u);
    path.turn++;
}

fn take_hit(hit: Hit) -> bool {
    let covered = hit.t < path.ray.end;
    path.covered = u32(covered);
    path.seen = hit;
    path.seen.t = select(to_ground(vec3f(0.0), path.direction), hit.t, covered);
    path.seen.normal = select(uniforms.ground.xyz, hit.normal, covered);
    let to_sun = basis(uniforms.sun.xyz) * normalize(vec3f(in_disk(0.0) * uniforms.sun.w, 1.0));
    let is_due = dot(path.seen.normal, to_sun) > 0.0 && (covered || path.beam.sees_sun == 0.0);
    aim_at_light(to_sun, uniforms.shadow_reach * f32(is_due), uniforms.sun.w / 6.0);
    return RAYS > 1 && path.seen.t < MISS;
}

fn take_occlusion(hit: Hit) -> bool {
    let clear = hit.t >= path.ray.end;
    if path.turn == 2u {
        path.sky = select(smoothstep(0.4, 1.0, hit.t / path.ray.end), 1.0, clear);
        return false;
    }
    path.sun = f32(clear);
    let spot = in_disk(0.37);
    let to_sky = basis(path.seen.normal) * vec3f(spot, sqrt(max(1.0 - dot(spot, spot), 0.0)));
    aim_at_light(to_sky, uniforms.occlusion, 0.03);
    return RAYS > 2 && (path.covered == 1u || path.beam.sees_sky == 0.0);
}

fn gloss(to_light: vec3f) -> f32 {
    let normal = path.seen.normal;
    return pow(max(dot(normal, normalize(to_light - path.direction)), 1e-6), 48.0) * saturate(8.0 * dot(normal, to_light));
}

fn path_sample() -> Sample {
    let seen = path.seen;
    let covered = path.covered == 1u;
    if RAYS == 1 { return Sample(vec4f(select(MISS, seen.t, covered), 1.0, 0.0, 0.0), vec4f(0.0), vec4f(0.0)); }
    let color_index = seen.color_index + saturate(seen.t * uniforms.depths.x + uniforms.depths.y);
    let clear = exp(-min(uniforms.fog * seen.t, 80.0));
    let shadow = (1.0 - mix(path.sky, path.sun, 0.5)) * clear * f32(seen.t < MISS);

    // The lamp shines over the viewer's left shoulder, casts no shadow, and fades with distance.
    // The more of the light it gives, the less the sun and the sky do.
    let to_lamp = normalize(-path.direction - (0.55 * uniforms.right.xyz + 0.8 * uniforms.down.xyz) / uniforms.forward.w);
    let away = min(seen.t / uniforms.typical_distance, 1e9);
    let fading = 1.0 / (0.75 + 0.25 * away * away);
    let lamp = uniforms.lamp * fading * mix(0.55, 1.0, path.sky);
    let share = min(uniforms.lamp, 1.0);
    let sun = path.sun * (1.0 - 0.6 * share);
    let direct = sun * max(dot(seen.normal, uniforms.sun.xyz), 0.0) + 0.8 * lamp * max(dot(seen.normal, to_lamp), 0.0);
    let skylight = path.sky * (0.7 + 0.3 * dot(seen.normal, uniforms.ground.xyz)) * mix(1.0, 0.55 * min(fading, 1.0), share);
    return Sample(
        select(vec4f(0.0), vec4f(1.0, color_index, direct, skylight), covered),
        select(vec4f(shadow, 0.0, 0.0, 0.0), vec4f(0.0, sun * gloss(uniforms.sun.xyz) + lamp * gloss(to_lamp), 1.0 - clear, seen.marked), covered),
        vec4f(0.0),
    );
}
