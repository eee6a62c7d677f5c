// Rays through nested bounding volume hierarchies; see `src/solid/instances.rs` for the table.
//
// A hierarchy's boxes lie along its own axes, so a node costs two loads and a slab test. A leaf is an
// instance: a smooth shape, or a piece of an attractor, which leads into the hierarchy of its state.
// A piece is hit where the ray passes close to the centre of a small box that is close to the attractor.
//
// Needs a flag for each kind of instance, PLACED, DEPTH (the stack's entries), RESUMABLE, BEAM and FINDS_DEPTHS.

#import solid/shapes
#import solid/facets

const STEP_COST = 5u;

// The kinds of instances, in the top bits of their first word.
const PIECE = 0u;
const BOX = 2u;
const TRIANGLE = 3u;
const HAS_BODIES = CAPSULES || BOXES || TRIANGLES;
const HAS_SHAPES = SPHERES || PYRAMIDS || HAS_BODIES;
// Whether rays have a width.
const WIDE = PIECES || BEAM;

// How finely a ray follows pieces. Sizes are a box's radius over the cone's, squared.
struct Fineness {
    // A larger box is never hit, and a smaller one is never split.
    largest_hit: f32,
    smallest_split: f32,
    // The tolerances of depth by which a box must be nearer than the hit so far.
    slack: f32,
}

// A picture cannot show which of two hits within a few pixels of depth is the nearer.
const OF_DEPTHS = Fineness(1.0, 0.0625, 1.0);
const OF_PICTURES = Fineness(4.0, 0.09, 4.0);
// Rays to lights stop at a coarser level, where the attractor may be this share of the cone's radius from a box's centre.
const OF_SHADOWS = Fineness(25.0, 0.25, 0.0);
const SHADOW_GAP = 0.7;

// All that `trace` needs to go on with a ray, but for its stack.
struct RayState {
    // The hierarchy that is being walked: its frame, its next node and its end.
    frame: Frame,
    at: u32,
    stop: u32,
    depth: i32,
    hit: Hit,
    // The instance of the top hierarchy that the ray is in.
    top: u32,
    // The last hierarchy that was large enough to give a normal, and its instance that the ray is in.
    coarse_frame: Frame,
    coarse: u32,
    // The same for the nearest hit so far, and where the ray entered its box.
    best_top: u32,
    best_frame: Frame,
    best: u32,
    best_entry: f32,
}

var<private> ray_state: RayState;

fn prepare_model() {}

// What the tests of all boxes in one frame share.
struct Slabs {
    // The frame, turned about the ray so that x lies along its longest axis. A thin piece is then thin in y.
    axes: mat3x3f,
    origin: vec3f,
    // The magnitudes of its entries, which take a box's half sides to its extent.
    spans: mat3x3f,
    // 1 / a bound on how much the frame stretches.
    inverse_norm: f32,
    // For each axis, the ray crosses the plane at the coordinate c at the depth origin.z + c * gain + offset.
    gain: vec3f,
    offset: vec3f,
    // The depths that a unit of a box's half side, and one of the ray's radius, add to either side of that.
    stretch: vec3f,
    widening: vec3f,
}

// What a ray keeps of the box that it stops at.
struct Node {
    // In the ray's space, and the cone's radius there.
    center: vec3f,
    cone: f32,
    // The depths from the frame's origin at which the ray enters its slabs.
    entries: vec3f,
    link: u32,
}

fn slabs_of(frame: Frame) -> Slabs {
    let size = rough_size(frame);
    let small = scaled(frame, 1.0 / size);
    let x = small.x.xyz;
    let y = small.y.xyz;
    let z = small.z.xyz;
    let lengths = x * x + y * y;
    let longest = select(select(vec2f(x.z, y.z), vec2f(x.y, y.y), lengths.y > lengths.z), vec2f(x.x, y.x), lengths.x > max(lengths.y, lengths.z));
    let turn = normalize(longest + vec2f(1e-12, 0.0));
    // Gershgorin's bound on the greatest eigenvalue of the Gram matrix.
    let overlaps = abs(vec3f(dot(y, z), dot(z, x), dot(x, y)));
    let row_sums = vec3f(dot(x, x), dot(y, y), dot(z, z)) + overlaps.yzx + overlaps.zxy;
    let normals = adjugate(small);
    let rate = 1.0 / select(normals[2], vec3f(1e-7), abs(normals[2]) < vec3f(1e-7));
    let gain = rate * (dot(z, normals[2]) * size);
    let turned = Frame(turn.x * frame.x + turn.y * frame.y, turn.x * frame.y - turn.y * frame.x, frame.z);
    let axes = transpose(mat3x3f(turned.x.xyz, turned.y.xyz, turned.z.xyz));
    // The addend covers the rounding in the normals of a frame that is nearly singular.
    let areas = sqrt(normals[0] * normals[0] + normals[1] * normals[1] + normals[2] * normals[2]) + 1e-4;
    return Slabs(
        axes,
        vec3f(turned.x.w, turned.y.w, turned.z.w),
        mat3x3f(abs(axes[0]), abs(axes[1]), abs(axes[2])),
        inverseSqrt(max(max(row_sums.x, row_sums.y), row_sums.z) + 1e-12) / size,
        gain,
        rate * (normals[0] * frame.x.w + normals[1] * frame.y.w),
        abs(gain),
        abs(rate) * areas,
    );
}

// The nodes of the copy of a hierarchy that puts first the boxes that the ray meets first.
fn range_for(ranges: u32, frame: Frame) -> vec2u {
    return model_words(ranges + u32(frame.z.x < 0.0) + 2u * u32(frame.z.y < 0.0) + 4u * u32(frame.z.z < 0.0)).xy;
}

// As the functions of `solid/shapes.wgsl`, but at the frame's own size and with the depth along the ray.
fn enter_shape(frame: Frame, facts: vec4u) -> vec4f {
    let size = rough_size(frame);
    let small = scaled(frame, 1.0 / size);
    var entry = vec4f(NO_ENTRY);
    if SPHERES { entry = enter_sphere(small); }
    if PYRAMIDS { entry = enter_octahedron(small); }
    if HAS_BODIES {
        let ray = local_ray(small);
        let kind = facts.x >> 28u;
        if CAPSULES { entry = enter_capsule(ray, bitcast<f32>(facts.z), bitcast<f32>(facts.w)); }
        if BOXES && kind == BOX { entry = enter_box(ray); }
        if TRIANGLES && kind == TRIANGLE { entry = enter_triangle(ray); }
    }
    return vec4f(entry.xyz, select(-1.0, frame.z.w + entry.w * size, entry.w < 0.5 * NO_ENTRY));
}

// The normal at depth `t`, from the smallest piece above the instance `at` of `frame` that has `least_size`.
fn piece_normal(frame: Frame, at: u32, t: f32, least_size: f32) -> vec3f {
    let least_ratio = least_size * slabs_of(frame).inverse_norm;
    var instance = at;
    var facts = model_words(at + 3u);
    // A word's facts hold the word that is one map shorter, and its own contraction ratio.
    while facts.x >> 28u == PIECE && facts.z != 0u && bitcast<f32>(facts.w) < least_ratio {
        instance = facts.z;
        facts = model_words(instance + 3u);
    }
    let state = select(0u, facts.x, facts.x >> 28u == PIECE);
    let piece = after_stored(frame, instance);
    let half = vec4f(model_floats(half_sides_at(state)).xyz, 1.0);
    let box = Frame(piece.x * half, piece.y * half, piece.z * half - vec4f(0.0, 0.0, 0.0, t));
    let rough = scaled(box, 1.0 / rough_size(box));
    let small = scaled(rough, inverseSqrt(dot(rough.x.xyz, rough.x.xyz) + dot(rough.y.xyz, rough.y.xyz) + dot(rough.z.xyz, rough.z.xyz) + 1e-20));
    let normals = adjugate(small);
    let signed_volume = dot(small.z.xyz, normals[2]);
    let volume = max(abs(signed_volume), 1e-12);
    let sides = transpose(normals) * select(1.0, -1.0, signed_volume < 0.0);
    var blend = start_blend(-vec3f(small.x.w, small.y.w, small.z.w) * sides / volume, sides, vec3f(0.0, 0.0, 1.0));
    for (var facet = 0u; facet < FACETS; facet++) {
        blend = add_facet(blend, load_facet(state, facet), sides, volume);
    }
    return blended_normal(blend);
}

// If RESUMABLE, it leaves its state in `ray_state`, and with `resume` goes on from there.
fn trace(ray: Ray, any_hit: bool, resume: bool) -> Hit {
    if ray.start >= ray.end { return missed(ray); }
    let axes = basis(ray.direction);
    let from_eye = length(ray.origin);
    var state: RayState;
    state.frame = Frame(vec4f(axes[0], -dot(axes[0], ray.origin)), vec4f(axes[1], -dot(axes[1], ray.origin)), vec4f(axes[2], -dot(axes[2], ray.origin)));
    if PLACED {
        let eye = uniforms.terrain;
        state.frame = after(state.frame, Frame(vec4f(1.0, 0.0, 0.0, -eye.x) / eye.w, vec4f(0.0, 1.0, 0.0, -eye.y) / eye.w, vec4f(0.0, 0.0, 1.0, -eye.z) / eye.w));
    }
    let top_range = range_for(0u, state.frame);
    state.at = top_range.x;
    state.stop = top_range.y;
    state.hit = missed(ray);
    if RESUMABLE && resume { state = ray_state; }
    if state.at >= state.stop { return missed(ray); }
    // A resumable ray's stack is in a buffer.
    var stack: array<StackEntry, select(DEPTH, 1, RESUMABLE)>;
    var steps = steps_taken;
    // Of the cone's radius: how far from a box's centre a ray hits, and how far the attractor may be from that centre.
    let ray_share = select(select(0.0, uniforms.fit, PIECES), 1.0, BEAM);
    let gap_unit = 1.0 / (255.0 * select(1.0 - ray_share, SHADOW_GAP, any_hit));
    var fineness = OF_PICTURES;
    if FINDS_DEPTHS { fineness = OF_DEPTHS; } else if any_hit { fineness = OF_SHADOWS; }
    loop {
        let slabs = slabs_of(state.frame);
        // A box that begins just before the hit so far cannot better it by the tolerance.
        let slack = select(0.0, fineness.slack * ray.cone.y, PIECES && !HAS_SHAPES && !BEAM);
        let limit = state.hit.t * (1.0 - slack * f32(state.hit.t < ray.end));
        var node: Node;
        var at_leaf = false;
        var found = false;
        loop {
            let place = model_words(state.at);
            let extent = model_words(state.at + 1u);
            let middle = bitcast<vec3f>(place.xyz);
            let diagonal = bitcast<vec3f>(extent.xyz);
            let half = select(diagonal, abs(diagonal), PLACED);
            let center = slabs.axes * middle + slabs.origin;
            let spans = slabs.spans * half;
            let cone = ray.cone.x + ray.cone.y * abs(center.z + spans.z);
            let width = ray_share * cone;
            let across = slabs.gain * middle + slabs.offset;
            let reach = slabs.stretch * half + slabs.widening * width;
            let low = across - reach;
            let high = across + reach;
            // Comparisons, since `min` and `max` are slow on a software adapter.
            var meets = (low <= high.yzx) & (low <= high.zxy) & (low < vec3f(limit - slabs.origin.z)) & (high >= vec3f(ray.start - slabs.origin.z));
            if WIDE {
                // The slabs of a flat frame do not bound a box within its own plane.
                let outer = spans + width;
                meets &= (vec3f(abs(center.xy), center.z - limit) <= outer) & vec3(center.z + outer.z >= ray.start);
            }
            var open = all(meets) & (bitcast<f32>(extent.w & 0x7f800000u) < limit + from_eye + select(0.0, 2.0 * width, BEAM));

            // Its radius and the cone's, both squared, in the frame's own unit.
            let size = dot(half, half);
            let cone_size = (cone * slabs.inverse_norm) * (cone * slabs.inverse_norm);
            let is_leaf = extent.w >= 0x80000000u;
            if PLACED && CAPSULES {
                // A leaf's shape lies in a cylinder about the diagonal. This test is far cheaper than the shape's own.
                let axis = (slabs.axes * diagonal).xy;
                let aside = (center.x * axis.y - center.y * axis.x) * slabs.inverse_norm;
                let share = f32(i32(place.w >> 24u)) / 254.0;
                let radius_squared = select(size * share * share, 2.0 * (size * share * share + cone_size), BEAM);
                open &= !is_leaf | (aside * aside <= radius_squared * dot(axis, axis));
            }
            if BEAM {
                found = open & ((size <= 0.16 * cone_size) | (is_leaf & !PIECES));
            } else if PLACED && any_hit {
                // A small group that lies ahead stops a ray to a light by lot, as often as its shapes would.
                let is_small = open & !is_leaf & (size < fineness.largest_hit * cone_size) & (center.z > spans.z);
                let lot = ((bitcast<u32>(center.x) ^ (bitcast<u32>(center.y) << 7u)) * 0x9e3779b9u) >> 16u;
                found = is_small & (lot < (place.w >> 24u) * (place.w >> 24u));
                open &= !is_small;
            } else if PIECES {
                let gap = f32(i32(place.w >> 24u)) * gap_unit;
                let is_close = (dot(center.xy, center.xy) <= width * width) & (size * gap * gap <= cone_size);
                found = open & is_close & (size <= fineness.largest_hit * cone_size) & (center.z > ray.start);
                open &= size > fineness.smallest_split * cone_size;
            }
            at_leaf = open & is_leaf & !found;
            node = Node(center, cone, low, extent.w);
            state.at = select(place.w & 0xffffffu, state.at + 2u, open & !found);
            steps++;
            if found | at_leaf | (state.at >= state.stop) | (steps > MAX_STEPS) { break; }
        }
        let instance = (node.link & 0x7fffffu) * 4u;
        let center = node.center;
        let cone = node.cone;
        let entry = max(max(node.entries.x, node.entries.y), node.entries.z) + slabs.origin.z;
        steps += 4u;

        let inner = after_stored(state.frame, instance);
        let facts = model_words(instance + 3u);
        let is_piece = PIECES && (!HAS_SHAPES || facts.x >> 28u == PIECE);
        let deeper = at_leaf && is_piece;
        if BEAM {
            found = found || (at_leaf && !is_piece);
            state.hit.t = select(state.hit.t, max(entry, 0.0), found);
        } else if PLACED {
            state.hit.t = select(state.hit.t, min(center.z, state.hit.t), found);
        } else if PIECES {
            let width = ray_share * cone;
            let t = max(center.z - sqrt(max(width * width - dot(center.xy, center.xy), 0.0)), 0.0);
            found = found && t < state.hit.t;
            state.hit.t = select(state.hit.t, t, found);
            if !any_hit {
                let is_coarse = state.depth == 0 || ray.coarse * cone * slabs.inverse_norm <= 1.0;
                state.top = select(state.top, instance, state.depth == 0);
                state.coarse_frame = choose(state.coarse_frame, state.frame, is_coarse);
                state.coarse = select(state.coarse, instance, is_coarse);
                state.best_frame = choose(state.best_frame, state.coarse_frame, found);
                state.best = select(state.best, state.coarse, found);
                state.best_top = select(state.best_top, state.top, found);
                state.best_entry = select(state.best_entry, entry, found);
                state.hit.is_exact = select(state.hit.is_exact, 0u, found);
            }
        }
        if HAS_SHAPES && !BEAM && at_leaf && !is_piece {
            let surface = enter_shape(inner, facts);
            if surface.w > 0.0 && surface.w < state.hit.t {
                state.hit.t = surface.w;
                state.hit.normal = surface.xyz;
                state.hit.is_exact = 1u;
                state.best = instance;
                state.best_top = select(instance, state.top, PIECES);
            }
        }

        let is_through = !deeper && state.at >= state.stop;
        let done = (any_hit && state.hit.t < ray.end) || (is_through && state.depth == 0);
        let overflows = deeper && state.depth >= DEPTH;
        state.hit.status = select(select(OUT_OF_STEPS, OUT_OF_STACK, overflows), COMPLETE, done);
        if done || overflows { break; }
        if PIECES {
            // A hierarchy with no node left is not kept, but for the top one, whose depth is 0.
            let push = deeper && (state.depth == 0 || state.at < state.stop);
            let here = StackEntry(state.frame.x, state.frame.y, state.frame.z, vec2u(state.at, state.stop));
            var popped: StackEntry;
            if RESUMABLE {
                popped = load_entry(max(state.depth, 1) - 1);
                if push { store_entry(state.depth, here); }
            } else {
                popped = stack[max(state.depth, 1) - 1];
                if push { stack[state.depth] = here; }
            }
            let range = select(select(here.range, popped.range, is_through), range_for(ranges_at(facts.x & 0xfffffffu), inner), deeper);
            state.frame = choose(choose(state.frame, Frame(popped.x, popped.y, popped.z), is_through), inner, deeper);
            state.at = range.x;
            state.stop = range.y;
            state.depth += i32(push) - i32(is_through);
        }
        state.hit.status = select(OUT_OF_STEPS, COMPLETE, state.at >= state.stop);
        if state.at >= state.stop || steps > MAX_STEPS { break; }
    }
    steps_taken = steps;
    if RESUMABLE { ray_state = state; }
    var hit = state.hit;
    if any_hit || BEAM || hit.t >= ray.end { return hit; }
    if PIECES && hit.is_exact == 0u {
        hit.normal = piece_normal(state.best_frame, state.best, min(state.best_entry, hit.t), ray.coarse * (ray.cone.x + ray.cone.y * hit.t));
    }
    hit.normal = axes * unit(hit.normal);
    hit = with_surface(hit, model_words(state.best_top + 3u).y);
    if PIECES && HAS_BODIES { hit = with_surface(hit, model_words(state.best + 3u).y); }
    return hit;
}
