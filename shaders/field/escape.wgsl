// Escape time (HPS definitions 2, 3 and 5), from the tree of inverse maps.
//
// Points are measured from the circle's centre in units of its radius. A node holds the inverse
// of its composition and of its parent's, since the last step out of the circle counts in part.
// Needs KIND, CENTRED and BOUNDED, and the names of `field/hull.wgsl` or `field/polytope.wgsl`.

const STRIDE = 5u + 2u * MORE;
const STEP_COST = 9u + 3u * MORE;
// Stands for infinity, which fast math does not keep.
const NEVER = 3e38;

struct Context {
    point: Point,
    steps: f32,
    // At most this many pixels are one unit here.
    size: f32,
    weight: f32,
    // The node of the tile's list that this is a part of; 0 in that list itself.
    owner: u32,
}

var<private> time: f32;
var<private> owner: u32;
// For the weighted time: the error that may still be spent, and the longest stay, for the colour index.
var<private> error_budget: f32;
var<private> longest: f32;
// Of the nodes that were closed for lack of steps: the most time that one could give, or for the
// weighted time the sum of their errors.
var<private> unresolved: f32;

// `settings` is the tolerance, the attractor's reach from the centre, the centre's signed distance from
// its hull, and the depth at which the time is cut off. `more` is the Euclidean radius, log2 of the
// factor of contraction, and the most time a pixel away from the attractor. A hull's own number is
// -log2 of its state's rate of contraction.
fn begin(job: Job, p: vec2f) -> Context {
    only_hull = load_hull(0u);
    let known = floats(table, job.own);
    time = known.x;
    error_budget = known.y;
    longest = select(known.x - 1e-4, 0.0, KIND == WEIGHTED);
    owner = job.own - 4u;
    return Context(as_point(p, 0.0), 0.0, 1.0, 1.0, 0u);
}

fn enter(at: u32, node: Node, context: Context) -> Context {
    let facts = floats(table, at + 3u);
    var weight = 1.0;
    if KIND == WEIGHTED { weight = context.weight * floats(table, at + 4u).x; }
    let map = load_map(node.linear, node.offset, at + 5u + MORE);
    let point = map.linear * context.point + map.offset;
    return Context(point, context.steps + facts.z, context.size * facts.w, weight, select(context.owner, at, context.owner == 0u));
}

// The share of a step from the length `before` to `after` that lies inside the circle.
fn share_inside(before: f32, after: f32) -> f32 {
    let start = log2(clamp(before, 1e-30, 1.0));
    return start / min(start - log2(clamp(after, 1.0, 1e30)), -1e-12);
}

// No more steps than this can follow from `point`: each one takes it farther from the attractor.
// Also returns the distance to a point of the attractor.
fn most_left(node: Node, point: Point) -> vec2f {
    let hull = hull_of(node);
    let u = world_gauge(point - middle_of(hull));
    let toward = u * inverseSqrt(dot(u, u) + 1e-30);
    let corner = extreme(hull, toward);
    let apart = dot(toward, point) - reach_of(corner);
    let edge = uniforms.more.x + uniforms.settings.z;
    let steps = max((log2(edge / max(apart, 1e-30)) + uniforms.more.y) / hull.own, 0.0);
    var most = steps;
    if !CENTRED {
        let before = edge * exp2(-fract(steps) * hull.own);
        let lengths = (before * vec2f(1.0, exp2(hull.own)) - uniforms.settings.z) / uniforms.more.x;
        most = floor(steps) + share_inside(lengths.x, lengths.y);
    }
    return vec2f(select(most, 1e30, apart <= 1e-7), distance(point, corner_of(corner)) + 1e-6);
}

fn visit(at: u32, node: Node, context: Context) -> bool {
    let piece = enter(at, node, context);
    let before = load_map(columns(floats(table, at + 2u)), floats(table, at + 3u).xy, at + 5u);
    let parent = before.linear * context.point + before.offset;
    let now = world_length(piece.point);
    let inside = now < 1.0;
    // A node of no size is singular, and one of no steps is the circle itself.
    let last = select(share_inside(world_length(parent), now), 0.0, piece.size == 0.0 || KIND == DISCRETE);
    var stay = piece.steps + select(last - 1.0, f32(KIND == DISCRETE), inside);
    stay = select(stay, 0.0, piece.steps == 0.0 && !inside);
    if stay > longest {
        longest = stay;
        owner = piece.owner;
    }
    let bounds = most_left(node, piece.point);
    let to_depth = max(uniforms.settings.w - piece.steps, 0.0);
    let left = select(to_depth, bounds.x, BOUNDED);
    let left_at_most = min(left, max(uniforms.more.z - piece.steps, 0.0));
    var open = inside;
    if KIND == WEIGHTED {
        time += piece.weight * select(last, 1.0, inside) * min(piece.steps, 1.0);
        let doubt = piece.weight * left / 2.0;
        if inside && doubt <= error_budget / 16.0 && left < 1e29 {
            time += doubt;
            error_budget -= doubt;
            open = false;
        }
        let rest = piece.weight * left_at_most / 2.0;
        if RELAXED && open && (forced || rest < uniforms.settings.x * (looseness - 1.0) / 256.0) {
            time += rest;
            unresolved += rest;
            open = false;
        }
    } else {
        time = max(time, stay);
        open = inside && piece.steps + select(left - uniforms.settings.x, floor(left + 1e-4) + 1.0, KIND == DISCRETE) > time;
        let most = min(piece.steps + left_at_most + f32(KIND == DISCRETE), uniforms.settings.w);
        if RELAXED && open && (forced || (looseness > 1.0 && most - uniforms.settings.x * looseness <= time)) {
            unresolved = max(unresolved, most);
            time = select(time, NEVER, time > uniforms.more.z);
            open = false;
        }
    }
    // Within a pixel of the attractor there is no bound to keep.
    if BOUNDED && inside && piece.size * min(bounds.y, length(piece.point) + uniforms.settings.y) < 0.9 {
        time = NEVER;
        owner = piece.owner;
    }
    return open;
}

fn excess() -> f32 {
    return select(unresolved - select(time + uniforms.settings.x, error_budget, KIND == WEIGHTED), 0.0, satisfied());
}

fn satisfied() -> bool {
    return time >= uniforms.settings.w;
}

fn result() -> vec2f {
    return vec2f(min(time, uniforms.settings.w), floats(table, owner + 4u).z);
}
