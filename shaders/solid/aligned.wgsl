// Rays through an attractor whose maps only shrink and move; see `src/solid/aligned.rs`.
//
// In the coordinates of the attractor's box every piece is a cube along the axes. So a ray is mapped
// once, and a node costs one slab test. Needs DEPTH, FRONT_TO_BACK and BEAM.

#import solid/ray
#import solid/facets

const STEP_COST = 3u;

// A node's kind. Below it is a piece's surface, or a float that has lost its sign and its last bit:
// the least distance of a group from the eye.
const PIECE = 0x40000000u;
const LEAF = 0x80000000u;

struct Traversal {
    // The centre of the subtree's cube from the ray's origin, and half its side.
    cube: vec4f,
    at: u32,
    stop: u32,
}

// From the world's axes to the box's. A cube's half side is then its half diagonal in the world.
var<private> to_box: mat3x3f;
var<private> facets: array<vec4f, FACETS>;

fn prepare_model() {
    let at = half_sides_at(0u) + 1u;
    to_box = mat3x3f(model_floats(at).xyz, model_floats(at + 1u).xyz, model_floats(at + 2u).xyz);
    for (var facet = 0u; facet < FACETS; facet++) {
        facets[facet] = load_facet(0u, facet);
    }
}

fn payload(link: u32) -> f32 {
    return bitcast<f32>((link & (PIECE - 1u)) << 1u);
}

// The normal at `point` in the coordinates of a piece's cube.
fn piece_normal(point: vec3f, direction: vec3f) -> vec3f {
    let sides = transpose(to_box);
    var blend = start_blend(point, sides, direction);
    for (var facet = 0u; facet < FACETS; facet++) {
        blend = add_facet(blend, facets[facet], sides, 1.0);
    }
    return blended_normal(blend);
}

fn trace(ray: Ray, any_hit: bool, resume: bool) -> Hit {
    if ray.start >= ray.end { return missed(ray); }
    let direction = to_box * ray.direction;
    let heading = select(vec3f(1.0), vec3f(-1.0), direction < vec3f(0.0));
    let inverse_direction = heading / max(abs(direction), vec3f(1e-12));
    let octant = u32(direction.x < 0.0) + 2u * u32(direction.y < 0.0) + 4u * u32(direction.z < 0.0);
    let top_range = model_words(octant);
    let subtree = model_words(ranges_at(0u) + octant);
    let from_eye = length(ray.origin);
    let first_hit_wins = any_hit || (FRONT_TO_BACK && !BEAM);
    // For a beam: what a unit of its radius is along each of the box's axes.
    let rows = transpose(to_box);
    let widening = vec3f(length(rows[0]), length(rows[1]), length(rows[2]));

    var here = Traversal(vec4f(-(to_box * ray.origin), 1.0), top_range.x, top_range.y);
    // Shifted, not indexed, so that it stays in registers.
    var stack: array<Traversal, DEPTH>;
    var depth = 0;
    var steps = steps_taken;
    var hit = missed(ray);
    // The last piece that was large enough to give a normal, and that of the best hit.
    var coarse = here.cube;
    var best = here.cube;
    var top_link = 0u;
    var best_link = 0u;
    if here.at >= here.stop {
        return hit;
    }
    loop {
        var cube: vec4f;
        var deeper = false;
        let top = depth == 0;
        loop {
            let place = model_words(here.at);
            let extent = model_words(here.at + 1u);
            let link = extent.w;
            let half = here.cube.w * bitcast<vec3f>(extent.xyz);
            cube = vec4f(here.cube.xyz + here.cube.w * bitcast<vec3f>(place.xyz), half.x);
            // The margin closes the cracks that rounding would open between neighbours.
            var reach = half + 3e-7 * abs(cube.xyz);
            var width = 0.0;
            if BEAM {
                let advance = direction / (widening * widening);
                width = ray.cone.x + ray.cone.y * max(dot(cube.xyz, advance) + dot(half, abs(advance)), 0.0);
                reach += width * widening;
            }
            reach *= heading;
            let low = (cube.xyz - reach) * inverse_direction;
            let high = (cube.xyz + reach) * inverse_direction;
            let entry = max(max(low.x, low.y), max(low.z, 0.0));
            let is_piece = link >= PIECE;
            let least = select(payload(link) - from_eye - 2.0 * width, 0.0, is_piece);
            let open = max(entry, ray.start) <= min(min(high.x, high.y), high.z) && max(entry, least) < hit.t;

            let cone = ray.cone.x + ray.cone.y * (entry + 1.5 * cube.w);
            let found = open && is_piece && cube.w * select(uniforms.fit, 1.5, BEAM) <= cone;
            deeper = open && link >= LEAF && !found;
            if !any_hit && !BEAM {
                top_link = select(top_link, link, top);
                coarse = select(coarse, cube, open && is_piece && (top || cube.w >= ray.coarse * cone));
                best = select(best, coarse, found);
                best_link = select(best_link, top_link, found);
            }
            hit.t = select(hit.t, entry, found);
            here.at = select(place.w, here.at + 2u, open && link < LEAF && !found);
            steps++;
            if deeper || here.at >= here.stop || steps > MAX_STEPS || (first_hit_wins && found) {
                break;
            }
        }
        steps += 2u;
        // The top tree is always kept, so that it can be told from the subtrees.
        let push = deeper && (top || here.at < here.stop);
        let midway = !deeper && here.at < here.stop;
        let done = (first_hit_wins && hit.t < ray.end) || (!deeper && !midway && top);
        let overflows = push && depth >= DEPTH;
        hit.status = select(select(OUT_OF_STEPS, OUT_OF_STACK, overflows), COMPLETE, done);
        if done || midway || overflows {
            break;
        }
        let popped = stack[0];
        if push {
            for (var at = DEPTH - 1; at > 0; at--) {
                stack[at] = stack[at - 1];
            }
            stack[0] = here;
        } else if !deeper {
            for (var at = 1; at < DEPTH; at++) {
                stack[at - 1] = stack[at];
            }
        }
        if deeper {
            here = Traversal(cube, subtree.x, subtree.y);
        } else {
            here = popped;
        }
        depth += i32(push) - i32(!deeper);
        hit.status = select(OUT_OF_STEPS, COMPLETE, here.at >= here.stop);
        if here.at >= here.stop || steps > MAX_STEPS {
            break;
        }
    }
    steps_taken = steps;
    if !any_hit && !BEAM {
        hit = with_surface(hit, best_link);
        hit.normal = piece_normal((direction * min(hit.t, 1e30) - best.xyz) / best.w, ray.direction);
    }
    return hit;
}
