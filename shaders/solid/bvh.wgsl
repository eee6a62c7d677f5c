// Rays through trees of boxes, whose leaves lead into subtrees, or are spheres or pyramids.
//
// Each box is mapped into the ray's own space, where the ray is the z axis. No map is inverted,
// so singular ones need no care. Needs LEAVES, DEPTH (the stack's entries), THIN and RESUMABLE.

#import solid/ray
#import solid/facets

const STEP_COST = select(8u, 12u, THIN);

const UNROLLED = false;
const SHIFTED = select(DEPTH, 1, RESUMABLE);
const PIECE = 0x40000000u;
const LEAF = 0x80000000u;
const STATE = 0x3fffffffu;

// The rows of a map from the cube between -1 and 1 into the ray's space.
struct Box {
    x: vec4f,
    y: vec4f,
    z: vec4f,
}

struct Traversal {
    frame: Box,
    at: u32,
    stop: u32,
}

// All that `trace` needs to go on with a ray, but for its stack.
struct RayState {
    here: Traversal,
    depth: i32,
    hit: Hit,
    coarse: Box,
    best: Box,
    states: vec2u,
    color_index: f32,
}

var<private> ray_state: RayState;

fn prepare_model() {}

fn row_after(row: vec4f, node: Box) -> vec4f {
    return row.x * node.x + row.y * node.y + row.z * node.z + vec4f(0.0, 0.0, 0.0, row.w);
}

fn choose(kept: Box, other: Box, change: bool) -> Box {
    return Box(select(kept.x, other.x, change), select(kept.y, other.y, change), select(kept.z, other.z, change));
}

// The copy of a tree that puts first the boxes that the ray meets first.
fn traversal_from(start: u32, frame: Box) -> Traversal {
    let octant = u32(frame.z.x < 0.0) + 2u * u32(frame.z.y < 0.0) + 4u * u32(frame.z.z < 0.0);
    let range = words(table, start + octant);
    return Traversal(frame, range.x, range.y);
}

// The columns of the cofactor matrix, by component: they are the normals of the box's sides.
fn side_normals(b: Box) -> mat3x3f {
    return mat3x3f(cross(b.y.xyz, b.z.xyz), cross(b.z.xyz, b.x.xyz), cross(b.x.xyz, b.y.xyz));
}

fn scaled(b: Box, factor: f32) -> Box {
    return Box(b.x * factor, b.y * factor, b.z * factor);
}

// Where the z axis enters and leaves a box of about unit size that is grown by `pad`.
fn crossing(b: Box, pad: f32) -> vec2f {
    let normals = side_normals(b);
    var reach = vec3f(abs(dot(b.z.xyz, normals[2])) * 1.00001);
    if THIN { reach += pad * sqrt(normals[0] * normals[0] + normals[1] * normals[1] + normals[2] * normals[2]) + 1e-9; }
    let inverse_direction = 1.0 / select(normals[2], vec3f(1e-20), abs(normals[2]) < vec3f(1e-20));
    let aside = normals[0] * b.x.w + normals[1] * b.y.w;
    let one = (aside - reach) * inverse_direction;
    let other = (aside + reach) * inverse_direction;
    let low = min(one, other);
    let high = max(one, other);
    var span = vec2f(max(max(low.x, low.y), low.z), min(min(high.x, high.y), high.z));
    if THIN {
        // The sides of a flat box do not bound it within its own plane.
        let extent = vec3f(dot(abs(b.x.xyz), vec3f(1.0)), dot(abs(b.y.xyz), vec3f(1.0)), dot(abs(b.z.xyz), vec3f(1.0))) + pad;
        span = vec2f(max(span.x, -extent.z), select(-1e9, min(span.y, extent.z), abs(b.x.w) <= extent.x && abs(b.y.w) <= extent.y));
    }
    return span + b.z.w;
}

// Where the z axis enters the sphere or the octahedron in a cube of unit half diagonal, and the normal there.
fn primitive(b: Box) -> vec4f {
    if LEAVES == SPHERES {
        let inside = 1.0 / 3.0 - b.x.w * b.x.w - b.y.w * b.y.w;
        let rise = sqrt(max(inside, 0.0));
        return vec4f(-b.x.w, -b.y.w, -rise, select(-1.0, b.z.w - rise, inside > 0.0));
    }
    var entry = vec4f(0.0, 0.0, -1.0, -1e30);
    var exit = 1e30;
    for (var side = 0u; side < 4u; side++) {
        let local = vec3f(f32(side & 1u) * 2.0 - 1.0, f32(side & 2u) - 1.0, 1.0);
        var normal = vec3f(dot(b.x.xyz, local), dot(b.y.xyz, local), dot(b.z.xyz, local));
        normal *= select(1.0, -1.0, normal.z > 0.0);
        let ends = (normal.x * b.x.w + normal.y * b.y.w + vec2f(1.0, -1.0) / 3.0) / min(normal.z, -1e-12) + b.z.w;
        entry = select(entry, vec4f(normal, ends.x), ends.x > entry.w);
        exit = min(exit, ends.y);
    }
    return vec4f(entry.xyz, select(-1.0, entry.w, entry.w <= exit));
}

// The normal at depth `t` from the first `count` facets of a piece's hull, the nearest counting most.
fn facet_normal(piece: Box, state: u32, t: f32, count: u32) -> vec3f {
    let size = max(length(vec3f(length(piece.x.xyz), length(piece.y.xyz), length(piece.z.xyz))), 1e-30);
    let b = scaled(Box(piece.x, piece.y, piece.z - vec4f(0.0, 0.0, 0.0, t)), 1.0 / size);
    let normals = side_normals(b);
    let signed_volume = dot(b.z.xyz, normals[2]);
    let volume = max(abs(signed_volume), 1e-12);
    let sides = transpose(normals) * select(1.0, -1.0, signed_volume < 0.0);
    var blend = start_blend(-vec3f(b.x.w, b.y.w, b.z.w) * sides / volume, sides, vec3f(0.0, 0.0, 1.0));
    for (var at = 0u; at < count; at++) {
        blend = add_facet(blend, load_facet(state, at), sides, volume);
    }
    return blended_normal(blend);
}

// If RESUMABLE, it leaves its state in `ray_state`, and with `resume` goes on from there.
fn trace(ray: Ray, resume: bool) -> Hit {
    let axes = basis(ray.direction);
    let from_eye = length(ray.origin);
    let start = Box(vec4f(axes[0], -dot(axes[0], ray.origin)), vec4f(axes[1], -dot(axes[1], ray.origin)), vec4f(axes[2], -dot(axes[2], ray.origin)));
    var here = traversal_from(0u, start);
    // Shifted, not indexed, so that it stays in registers. A resumable ray's is in a buffer.
    var stack: array<Traversal, SHIFTED>;
    var depth = 0;
    var steps = steps_taken;
    var hit = Hit(ray.end, vec3f(0.0, 0.0, -1.0), 0.0, 0.0, COMPLETE);
    // The last piece that was large enough to give a normal, and that of the best hit.
    var coarse = start;
    var coarse_state = 0u;
    var best = start;
    var best_state = 0u;
    var color_index = 0.0;
    if RESUMABLE && resume {
        here = ray_state.here;
        depth = ray_state.depth;
        hit = ray_state.hit;
        coarse = ray_state.coarse;
        best = ray_state.best;
        coarse_state = ray_state.states.x;
        best_state = ray_state.states.y;
        color_index = ray_state.color_index;
    }
    var top = depth == 0;
    let any_hit = ray.any == 1u;
    if here.at >= here.stop || ray.end <= 0.0 { return hit; }
    loop {
        var piece: Box;
        var link = 0u;
        var deeper = false;
        loop {
            let node = Box(floats(table, here.at), floats(table, here.at + 1u), floats(table, here.at + 2u));
            let facts = words(table, here.at + 3u);
            link = facts.y;
            piece = Box(row_after(here.frame.x, node), row_after(here.frame.y, node), row_after(here.frame.z, node));
            // Sizes range over dozens of decades, so products are taken of scaled boxes.
            let rough = dot(abs(piece.x.xyz) + abs(piece.y.xyz) + abs(piece.z.xyz), vec3f(1.0)) + 1e-9 * abs(piece.z.w) + 1e-30;
            let small = scaled(piece, 1.0 / rough);
            let size = rough * sqrt(dot(small.x.xyz, small.x.xyz) + dot(small.y.xyz, small.y.xyz) + dot(small.z.xyz, small.z.xyz));
            let cone = ray.cone.x + ray.cone.y * max(piece.z.w + size, 0.0);
            let span = crossing(small, 0.5 * cone / rough) * rough;
            let open = span.x <= span.y && span.y > 0.0 && max(span.x, bitcast<f32>(facts.z) - from_eye) < hit.t;
            color_index = select(color_index, bitcast<f32>(facts.w), top);

            var found = false;
            if LEAVES == PIECES {
                let gives_normal = open && link >= PIECE && (top || size >= ray.coarse * cone);
                coarse = choose(coarse, piece, gives_normal);
                coarse_state = select(coarse_state, link & STATE, gives_normal);
                found = open && link >= PIECE && size * select(uniforms.max_gap, 4.0, THIN) <= cone;
                deeper = open && link >= LEAF && !found;
                best = choose(best, coarse, found);
                best_state = select(best_state, coarse_state, found);
                hit.t = select(hit.t, max(span.x, 0.0), found);
            } else {
                let surface = primitive(scaled(piece, 1.0 / size));
                found = open && link >= LEAF && surface.w > 0.0 && surface.w * size < hit.t;
                hit.normal = select(hit.normal, surface.xyz, found);
                hit.t = select(hit.t, surface.w * size, found);
            }
            hit.color_index = select(hit.color_index, color_index, found);
            here.at = select(facts.x, here.at + 4u, open && link < LEAF && !found);
            steps++;
            if deeper || here.at >= here.stop || steps > MAX_STEPS || (any_hit && found) { break; }
        }
        steps += 2u + select(DEPTH / 2u, 0u, RESUMABLE);
        // The top tree is always kept, so that it can be told from the subtrees.
        let push = deeper && (top || here.at < here.stop);
        let midway = !deeper && here.at < here.stop;
        let done = (any_hit && hit.t < ray.end) || (!deeper && !midway && depth == 0);
        let overflows = push && depth >= DEPTH;
        hit.status = select(select(OUT_OF_STEPS, OUT_OF_STACK, overflows), COMPLETE, done);
        if LEAVES != PIECES || done || midway || overflows { break; }
        var popped = stack[0];
        if RESUMABLE {
            let entry = load_entry(max(depth, 1) - 1);
            popped = Traversal(Box(entry.x, entry.y, entry.z), entry.range.x, entry.range.y);
            if push { store_entry(depth, StackEntry(here.frame.x, here.frame.y, here.frame.z, vec2u(here.at, here.stop))); }
        } else if push {
            for (var at = SHIFTED - 1; at > 0; at--) { stack[at] = stack[at - 1]; }
            stack[0] = here;
        } else if !deeper {
            for (var at = 1; at < SHIFTED; at++) { stack[at - 1] = stack[at]; }
        }
        if deeper { here = traversal_from(8u + 16u * (link & STATE), piece); } else { here = popped; }
        depth += i32(push) - i32(!deeper);
        top = depth == 0;
        hit.status = select(OUT_OF_STEPS, COMPLETE, here.at >= here.stop);
        if here.at >= here.stop || steps > MAX_STEPS { break; }
    }
    steps_taken = steps;
    if RESUMABLE {
        ray_state.here = here;
        ray_state.depth = depth;
        ray_state.hit = hit;
        ray_state.coarse = coarse;
        ray_state.best = best;
        ray_state.states = vec2u(coarse_state, best_state);
        ray_state.color_index = color_index;
    }
    // Only the eye's hits need a normal. A software adapter skips an empty loop, but no branch.
    let facets = select(0u, FACETS, !any_hit && hit.t < ray.end);
    if LEAVES == PIECES { hit.normal = facet_normal(best, best_state, hit.t, facets); }
    hit.normal = axes * unit(hit.normal);
    return hit;
}
