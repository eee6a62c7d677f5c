// The distance to the attractor, by branch and bound (HPS §3.2).
//
// A piece's hull gives a point of the attractor, and a side that the piece does not pass. It is
// opened only if it could beat the nearest point so far by more than the tolerance.
// Needs SAMPLED: whether the tree is that of a fixed sample, whose nodes have colour indices of their own.
// Needs SEEDED: whether each pixel has a point of the attractor to start from, after the tile's own.

// Needs the names of `field/hull.wgsl`, from there or from `field/polytope.wgsl`.

const STRIDE = 3u + MORE;
const STEP_COST = 5u + 2u * MORE;

// From a subtree's coordinates to offsets from the pixel.
struct Context {
    linear: Linear,
    offset: Point,
    // The node of the tile's list that this is a part of; 0 in that list itself.
    owner: u32,
}

var<private> nearest: f32;
var<private> nearest_owner: u32;
// No piece that was left unopened is nearer than this.
var<private> lowest: f32 = 3e38;

fn begin(job: Job, p: vec2f) -> Context {
    only_hull = load_hull(0u);
    // `settings` is the tolerance, the cutoff, a distance that is near enough, and whether only to
    // tell if the cutoff is undercut. The host knows a point near the tile, unless there is none.
    let known = floats(table, job.own);
    nearest = min(select(view_length(as_point(known.xy - p, floats(table, job.own + 1u).x)), 3e38, known.w > 0.0), uniforms.settings.y);
    nearest_owner = job.own - 2u;
    if SEEDED {
        let at = job.own + 2u + u32(p.y) * job.size.x + u32(p.x);
        let reached = view_length(as_point(floats(table, at).xy - p, 0.0));
        nearest_owner = select(nearest_owner, at - 2u, reached < nearest);
        nearest = min(nearest, reached);
    }
    return Context(IDENTITY, as_point(-p, 0.0), 0u);
}

fn enter(at: u32, node: Node, context: Context) -> Context {
    let owner = select(context.owner, at, SAMPLED || context.owner == 0u);
    let map = load_map(node.linear, node.offset, at + 3u);
    return Context(context.linear * map.linear, context.linear * map.offset + context.offset, owner);
}

fn visit(at: u32, node: Node, context: Context) -> bool {
    let piece = enter(at, node, context);
    let m = piece.linear;
    let u = facing(m, piece.offset);
    let corner = extreme(hull_of(node), u * m);
    let reached = view_length(m * corner_of(corner) + piece.offset);
    if reached < nearest {
        nearest = reached;
        nearest_owner = piece.owner;
    }
    // f32 cannot resolve more than about a millionth of the distance.
    let least = max(-dot(u, piece.offset) - reach_of(corner), 0.0);
    let divisible = has_size(m);
    let open = least < nearest * 0.9999996 - uniforms.settings.x * looseness && divisible && !forced;
    if RELAXED && divisible && !open {
        lowest = min(lowest, least);
    }
    return open;
}

fn excess() -> f32 {
    return select(nearest * 0.9999996 - lowest - uniforms.settings.x, 0.0, satisfied());
}

fn satisfied() -> bool {
    return nearest <= uniforms.settings.z;
}

fn result() -> vec2f {
    return vec2f(select(nearest, f32(nearest < uniforms.settings.y), uniforms.settings.w > 0.0), floats(table, nearest_owner + 2u).z);
}
