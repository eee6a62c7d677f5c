// One wide ray for each block of 8 × 8 pixels, which proves space to be empty for all rays of the block.
// Where the block sees the ground, two more do so for the quick light's rays from there.
// With BEAM, a model's `trace` stops no later than the first ray within the cone would.

#import solid/camera

@group(0) @binding(2) var beams: texture_storage_2d<rgba32float, write>;

const FINDS_DEPTHS = false;
// A beam that needs more steps proves nothing.
const BEAM_STEPS = 1500u;
// From the middle of a block to its corner in pixels, with a margin.
const BLOCK_RADIUS = 6.2;

fn load_entry(at: i32) -> StackEntry { return StackEntry(); }
fn store_entry(at: i32, entry: StackEntry) {}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    uniforms = given_uniforms;
    if id.x >= uniforms.count { return; }
    prepare_model();
    let across = (uniforms.size.x + 7u) / 8u;
    let block = vec2u((uniforms.first + id.x) % across, (uniforms.first + id.x) / across);
    let middle = vec2f(8u * block + 4u);
    let sight = line_of_sight(middle);
    let direction = normalize(sight);
    let angle = uniforms.forward.w / length(sight);

    // The patch of ground in the block lies within `radius` of `center`.
    let center = direction * min(to_ground(vec3f(0.0), direction), 1e9);
    var radius = 0.0;
    for (var corner = 0u; corner < 4u; corner++) {
        let outer = normalize(line_of_sight(middle + 9.0 * vec2f(f32(corner & 1u), f32(corner >> 1u)) - 4.5));
        radius = max(radius, distance(center, outer * min(to_ground(vec3f(0.0), outer), 2e9)));
    }
    let farthest = length(center) + radius;
    radius += farthest * angle * (3.0 + 2.0 * max(uniforms.tolerance, 1.0));

    let spread = angle * (BLOCK_RADIUS + 2.0 * uniforms.tolerance);
    let cone = vec2f(8e-9 + uniforms.aperture, spread / max(1.0 - spread, 0.05) + uniforms.aperture / uniforms.focus);
    var ray = Ray(vec3f(0.0), 0.0, direction, MISS, cone, 0.0, 0u);
    var proved = vec3f(0.0);
    let beam_count = select(1u, 3u, GROUND_BEAMS && farthest < 1e8);
    for (var number = 0u; number < beam_count; number++) {
        steps_taken = MAX_STEPS - BEAM_STEPS;
        let hit = trace(ray, number > 0u, false);
        let is_clear = hit.t >= ray.end;
        let found = select(f32(is_clear), select(hit.t * 0.999, MISS, is_clear), number == 0u);
        proved = select(proved, vec3f(found), vec3(hit.status == COMPLETE) & (vec3u(0u, 1u, 2u) == vec3u(number)));
        // The sky's beam has no length, so it is a ball.
        ray = Ray(center, 0.0, uniforms.sun.xyz, 1e-3 * radius, vec2f(radius + 1.06 * uniforms.occlusion * farthest, 0.0), 0.0, 1u);
        if number == 0u {
            ray.end = uniforms.shadow_reach * farthest;
            ray.cone = vec2f(radius, 1.35 * uniforms.sun.w);
        }
    }
    textureStore(beams, block, vec4f(proved, 0.0));
}
