// The path tracer. At each hit it samples one light and the BSDF, and weighs the two by multiple importance
// sampling. Russian roulette ends dim paths. Haze scatters once, along the ray from the eye.
// Needs HAZY and SAMPLES_SKY. Its films:
//   first   the radiance, and the coverage
//   second  the normal, and the logarithm of the depth, to guide the filter
//   third   the albedo, and the square of the radiance's luminance

#import solid/light/material
#import solid/light/sources
#import solid/light/sobol

const FILMS = 3;
const BOUNCES = true;
const FINDS_DEPTHS = false;

// How much of the haze's light goes on forwards: Henyey and Greenstein's g.
const HAZE_ANISOTROPY = 0.45;
// After a diffuse bounce, reflections are at least this wide. Sharper ones would only give fireflies.
const BLURRED_ALPHA = 0.2;

struct Path {
    // The next ray to trace, and the light that it brings if it is a shadow ray and clear.
    ray: Ray,
    pending: vec3f,
    // The ray that follows the shadow rays. It has no length if the path ends.
    bounce: Ray,
    bounces: u32,
    // The density with which the last direction was drawn, and the widest reflection so far.
    density: f32,
    widest: f32,
    throughput: vec3f,
    radiance: vec3f,
    coverage: f32,
    guide: vec4f,
    albedo: vec3f,
    // How far from the model the rays from the last hit may stop at their start.
    error: f32,
    // The shadow rays that are still due from a point in the haze, and the share of the light that it scatters.
    haze_rays: u32,
    haze_point: vec3f,
    haze_share: f32,
    // Of the random numbers.
    number: u32,
    seed: u32,
}

var<private> path: Path;

fn is_blank(beam: Beam) -> bool { return false; }

fn next_pair() -> vec2f {
    path.seed = hash(path.seed + 0x9e3779b9u);
    return sobol_pair(path.number, path.seed);
}

fn start_path(pixel: vec2u, pass_number: u32, beam: Beam) {
    let place = pixel_in_picture(pixel);
    path = Path();
    path.number = uniforms.passes_before + pass_number;
    path.seed = hash(hash(place.x + hash(uniforms.seed)) + place.y);
    let jitter = next_pair();
    let on_lens = next_pair();
    path.ray = eye_ray(line_of_sight(vec2f(pixel) + jitter), sqrt(on_lens.x) * on_circle(on_lens.y), jitter.y, beam);
    path.throughput = vec3f(1.0);
    path.density = INFINITE;
}

// A ray that leaves the point `origin` for `light`. The ground shades what is below it.
fn aim_at_light(origin: vec3f, light: LightSample, brings: vec3f) {
    let is_due = any(brings > vec3f(0.0)) && to_ground(origin, light.direction) >= light.distance;
    let cone = vec2f(path.error, uniforms.tolerance * min(light.softness / 4.0, 0.04));
    path.ray = Ray(origin, 0.0, light.direction, select(0.0, light.distance, is_due), cone, 0.0, 1u);
    path.pending = select(vec3f(0.0), brings, is_due);
}

// Takes what the haze does along the ray from the eye, up to the depth `t`, and picks the point that scatters.
fn cross_haze(t: f32) {
    let haze = floats(light_table, HAZE_AT);
    path.haze_share = 1.0 - exp(-haze.x * min(t, haze.y));
    let depth = -log(max(1.0 - next_pair().x * path.haze_share, 1e-9)) / haze.x;
    path.haze_point = path.ray.origin + path.ray.direction * depth;
    path.haze_rays = 2u;
    path.throughput *= 1.0 - path.haze_share;
}

// The first ray from the haze goes to a light. The second goes anywhere, for the sky.
fn aim_from_haze() {
    let random = next_pair();
    var light = sample_light(path.haze_point, next_pair().x, random);
    if path.haze_rays == 1u {
        let height = 2.0 * random.x - 1.0;
        light = LightSample(vec3f(on_circle(random.y) * sqrt(1.0 - height * height), height), MISS, vec3f(0.0), 0.0, 1.0);
        light.weight = select(4.0 * PI * sky_towards(light.direction).rgb, vec3f(0.0), SAMPLES_SKY);
    }
    let g = select(HAZE_ANISOTROPY, 0.0, path.haze_rays == 1u);
    let spread = 1.0 + g * g - 2.0 * g * dot(light.direction, unit(path.haze_point));
    path.error = length(path.haze_point) * uniforms.forward.w;
    aim_at_light(path.haze_point, light, light.weight * path.haze_share * (1.0 - g * g) / (4.0 * PI * spread * sqrt(spread)));
    path.haze_rays--;
}

fn albedo_of(hit: Hit, color_index: f32) -> vec3f {
    return mix(floats(light_table, PALETTE_AT + u32(color_index * 255.0 + 0.5)).rgb, floats(light_table, OVERLAY_AT).rgb, hit.marked);
}

fn take_hit(hit: Hit) -> bool {
    let ray = path.ray;
    let counts = words(light_table, COUNTS_AT);
    let is_first = path.bounces == 0u;
    let is_model = hit.t < ray.end;
    let t = select(to_ground(ray.origin, ray.direction), hit.t, is_model);
    if HAZY && is_first { cross_haze(t); }
    path.bounce.end = 0.0;
    if t >= MISS {
        let is_seen = !is_first || counts.w == 1u;
        path.radiance += path.throughput * escaped(ray.direction, path.density) * f32(is_seen);
        if is_first {
            path.coverage = select(path.haze_share, 1.0, is_seen);
            path.albedo = vec3f(path.coverage);
            path.guide = vec4f(-ray.direction, 8.0);
        }
        path.ray.end = 0.0;
        path.ray.any = 1u;
        path.pending = vec3f(0.0);
        return path.haze_rays > 0u;
    }

    let point = ray.origin + ray.direction * t;
    var normal = select(uniforms.ground.xyz, hit.normal, is_model);
    // An attractor's normal is blended from facets, and may face away from the ray.
    normal = unit(normal - ray.direction * max(0.01 + dot(normal, ray.direction), 0.0));
    let axes = basis(normal);
    let color_index = saturate(hit.color_index + saturate(length(point) * uniforms.depths.x + uniforms.depths.y));
    let material = select(hit.material, 1u + min(u32(color_index * f32(counts.y)), counts.y - 1u), hit.material == 0u);
    let least_alpha = select(0.0, BLURRED_ALPHA, path.widest > 0.5);
    let bsdf = bsdf_of(MATERIALS_AT + MATERIAL_VECTORS * select(0u, material, is_model), albedo_of(hit, color_index), -ray.direction * axes, least_alpha);
    path.radiance += path.throughput * bsdf.color * bsdf.glow;
    // The last ray only brings the light of what it meets.
    if path.bounces > counts.z { return false; }
    if is_first {
        path.coverage = 1.0;
        path.albedo = mix(bsdf.color, vec3f(1.0), path.haze_share);
        path.guide = vec4f(normal, log(max(t, 1e-30)));
    }

    // The next rays start clear of what this one may have missed the model by.
    let error = (ray.cone.x + ray.cone.y * t) * select(1.0, 2.0, is_first);
    path.error = error;
    let clearance = select(error, 0.02 * error + 1e-6 * length(point), !is_model || hit.is_exact == 1u);
    let origin = point + (1.5 * normal - ray.direction) * clearance;

    let choices = next_pair();
    let light = sample_light(origin, choices.x, next_pair());
    let towards_light = scattered(bsdf, light.direction * axes);
    aim_at_light(origin, light, path.throughput * towards_light.rgb * light.weight * power_heuristic(light.density, towards_light.w));

    let drawn = sample_bsdf(bsdf, next_pair());
    let onwards = scattered(bsdf, drawn.xyz);
    path.throughput *= onwards.rgb / max(onwards.w, 1e-20);
    path.density = min(onwards.w, 0.5 * INFINITE);
    path.widest = max(path.widest, drawn.w);
    let survival = min(max(max(path.throughput.r, path.throughput.g), path.throughput.b) * select(1.0, 1e3, is_first) * 1.5, 1.0);
    path.throughput /= max(survival, 1e-9);
    path.bounces++;

    // The wider the reflection, the less detail its ray needs.
    let direction = unit(axes * drawn.xyz);
    let spread = max(ray.cone.y, 0.04 * uniforms.tolerance * drawn.w);
    let end = select(0.0, below_ground(origin, direction), choices.y < survival);
    path.bounce = Ray(origin, 0.0, direction, end, vec2f(error, spread), 6.0, 0u);
    return true;
}

fn take_occlusion(hit: Hit) -> bool {
    path.radiance += select(vec3f(0.0), path.pending, hit.t >= path.ray.end);
    if HAZY && path.haze_rays > 0u {
        aim_from_haze();
        return true;
    }
    path.ray = path.bounce;
    path.bounce.end = 0.0;
    return path.ray.end > 0.0;
}

fn path_sample() -> Sample {
    let radiance = min(max(path.radiance, vec3f(0.0)), vec3f(1e9));
    return Sample(vec4f(radiance, path.coverage), path.guide, vec4f(path.albedo, luminance(radiance) * luminance(radiance)));
}
