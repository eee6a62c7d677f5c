// The potential ∫ 1 / ‖x − y‖ dμ(y) of a system in space, in pixels. A piece stands for itself by its
// mass, mean and covariance, which errs by at most the rest of Legendre's series.
//
// The host has summed the far pieces at 4 × 4 Chebyshev points of each tile. The error that it left
// is shared out as in `field/potential.wgsl`. A state's hull is replaced by its covariance.
#import field/polytope

const STRIDE = 5u;
const STEP_COST = 10u;
const NODES = vec4f(-0.92387953, -0.38268343, 0.38268343, 0.92387953);

struct Context {
    linear: mat3x3f,
    offset: vec3f,
    mass: f32,
    radius: f32,
}

var<private> potential: f32;
var<private> error_per_mass: f32;
var<private> error_budget: f32;
var<private> first_budget: f32;
var<private> shares: f32;
var<private> spent: f32;

// The weights of the values at NODES in the cubic through them, at t.
fn lagrange(t: f32) -> vec4f {
    let apart = t - NODES;
    return apart.yzwx * apart.zwxy * apart.wxyz / ((NODES - NODES.yzwx) * (NODES - NODES.zwxy) * (NODES - NODES.wxyz));
}

fn begin(job: Job, p: vec2f) -> Context {
    only_hull = load_hull(0u);
    let facts = floats(table, job.own);
    let half = (vec2f(job.size) - 1.0) / 2.0;
    let t = (p - half) / max(half, vec2f(0.5));
    let values = mat4x4f(floats(table, job.own + 1u), floats(table, job.own + 2u), floats(table, job.own + 3u), floats(table, job.own + 4u));
    potential = dot(values * lagrange(t.y), lagrange(t.x));
    error_per_mass = facts.x;
    error_budget = facts.y;
    first_budget = facts.y;
    shares = 32.0;
    return Context(IDENTITY, vec3f(-p, 0.0), 1.0, 1.0);
}

fn enter(at: u32, node: Node, context: Context) -> Context {
    let own = floats(table, at + 2u);
    let map = load_map(node.linear, node.offset, at + 3u);
    return Context(context.linear * map.linear, context.linear * map.offset + context.offset, context.mass * own.x, context.radius * own.y);
}

fn visit(at: u32, node: Node, context: Context) -> bool {
    let piece = enter(at, node, context);
    let hull = hull_of(node);
    let covariance = mat3x3f(hull.x[0].xyz, hull.x[1].xyz, hull.y[0].xyz);
    let spread = piece.linear * covariance;
    let variance = dot(spread[0], piece.linear[0]) + dot(spread[1], piece.linear[1]) + dot(spread[2], piece.linear[2]);
    let apart = max(length(piece.offset), 1e-6);
    let toward = piece.offset / apart * piece.linear;
    let share = variance / apart / apart;
    let series = (1.0 + 1.5 * dot(toward, covariance * toward) / apart / apart - 0.5 * share) / apart;
    let series_error = select(1e30, share * piece.radius / apart / (apart - piece.radius), apart > 1.01 * piece.radius + 0.5);
    // Nearer than a pixel, there is no bound to keep.
    let ends = 1.0 / max(apart + vec2f(-piece.radius, piece.radius), vec2f(1.0));
    let error = min(series_error, (ends.x - ends.y) / 2.0);
    let beyond_share = piece.mass * (error - error_per_mass);
    let open = beyond_share * shares > error_budget + first_budget * (looseness - 1.0) && !forced;
    if !open {
        potential += piece.mass * select((ends.x + ends.y) / 2.0, series, error == series_error);
        error_budget -= beyond_share;
        spent += piece.mass * error;
        shares += 0.5;
    }
    return open;
}

fn excess() -> f32 {
    return spent - 2.0 * first_budget;
}

fn satisfied() -> bool {
    return false;
}

fn result() -> vec2f {
    return vec2f(potential, 0.0);
}
