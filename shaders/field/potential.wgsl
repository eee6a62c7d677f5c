// The potential, by adaptive integration (HPS §5.2), with a piece standing for itself by its mass,
// its mean and its covariance. That errs by at most the third term of the logarithm's series. Where
// the series does not converge, the logarithm's concavity brackets a piece's potential.
//
// The host has summed the far pieces into a polynomial. Half of the error that it left is shared
// out by mass, and the rest is spare: a piece may take a share of it, which shrinks as the
// search goes on, and gives back what it does not need of its own.

#import field/hull

const STRIDE = 3u;
const STEP_COST = 10u;

// From a subtree's coordinates, which are about its mean, to offsets from the pixel.
struct Context {
    linear: mat2x2f,
    offset: vec2f,
    mass: f32,
}

var<private> potential: f32;
var<private> error_per_mass: f32;
var<private> error_budget: f32;
var<private> shares: f32;
var<private> first_budget: f32;
var<private> least_budget: f32;
// The bounds on the errors of the pieces so far.
var<private> spent: f32;

fn complex_mul(a: vec2f, b: vec2f) -> vec2f {
    return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn begin(job: Job, p: vec2f) -> Context {
    only_hull = load_hull(0u);
    let facts = floats(table, job.own);
    let low = floats(table, job.own + 1u);
    let middle = floats(table, job.own + 2u);
    let high = floats(table, job.own + 3u);
    // In units of 16 pixels from the middle of the tile.
    let z = (p - (vec2f(job.size) - 1.0) / 2.0) / 16.0;
    var sum = high.zw;
    sum = complex_mul(sum, z) + high.xy;
    sum = complex_mul(sum, z) + middle.zw;
    sum = complex_mul(sum, z) + middle.xy;
    sum = complex_mul(sum, z) + low.zw;
    potential = complex_mul(sum, z).x + low.x;
    error_per_mass = facts.x;
    error_budget = facts.y;
    first_budget = facts.y;
    shares = 64.0;
    return Context(mat2x2f(1.0, 0.0, 0.0, 1.0), -p, 1.0);
}

fn enter(at: u32, node: Node, context: Context) -> Context {
    let mass = context.mass * floats(table, at + 2u).w;
    return Context(context.linear * node.linear, context.linear * node.offset + context.offset, mass);
}

// The squared distance of the nearest of four points of the piece.
fn nearest_corner(hull: Hull, piece: Context) -> f32 {
    let m = piece.linear;
    let x = hull.x[0] * m[0].x + hull.y[0] * m[1].x + piece.offset.x;
    let y = hull.x[0] * m[0].y + hull.y[0] * m[1].y + piece.offset.y;
    let squares = x * x + y * y;
    return min(min(squares.x, squares.y), min(squares.z, squares.w));
}

fn visit(at: u32, node: Node, context: Context) -> bool {
    let piece = enter(at, node, context);
    let own = floats(table, at + 2u);
    let covariance = context.linear * mat2x2f(own.x, own.y, own.y, own.z) * transpose(context.linear);
    let variance = covariance[0].x + covariance[1].y;
    let radius = singular_values(piece.linear).x;
    let squared = max(dot(piece.offset, piece.offset), 1e-12);
    let apart = sqrt(squared);

    let hull = hull_of(node);
    let u = facing(piece.linear, piece.offset);
    let near = max(-dot(u, piece.offset) - extreme(hull, u * piece.linear).z, 1.0);

    // The squared distance over the piece has this mean, and at most this deviation. The mean of its
    // logarithm is greatest if it never varies, and least if it is either `least` or `most`.
    let least = near * near;
    let mean = max(squared + variance, 1.00001 * least);
    let deviation = 2.0 * sqrt(abs(dot(piece.offset, covariance * piece.offset))) + sqrt(variance * max(radius * radius - variance, 0.0));
    let most = max(min(mean + deviation * deviation / (mean - least), (apart + radius) * (apart + radius)), mean);
    let crude_error = max(log(mean / least) - (mean - least) / (most - least) * log(most / least), 0.0) / 4.0;
    let series_error = select(1e30, variance * radius / (3.0 * squared * (apart - radius)), apart > 1.01 * radius);
    let error = min(series_error, crude_error);
    // Within a pixel of the attractor there is no bound to keep, and light pieces never use up the spare.
    if apart + radius < 1.0 || nearest_corner(hull, piece) < uniforms.settings.x {
        error_per_mass = max(error_per_mass, 0.03);
        least_budget = 16.0 * first_budget;
    }
    error_budget = max(error_budget, least_budget);
    let beyond_share = piece.mass * (error - error_per_mass);
    let open = beyond_share * shares > error_budget + first_budget * (looseness - 1.0) && !forced;
    if !open {
        let skew = complex_mul(piece.offset, piece.offset) / squared;
        let quadrupole = dot(skew, vec2f(covariance[0].x - covariance[1].y, 2.0 * covariance[0].y)) / squared;
        let series = series_error < crude_error;
        potential += piece.mass * (select(crude_error, quadrupole / 2.0, series) - log(select(mean, squared, series)) / 2.0);
        error_budget -= beyond_share;
        spent += piece.mass * error;
        shares += 0.5;
    }
    return open;
}

fn excess() -> f32 {
    return select(spent - 2.0 * first_budget, 0.0, least_budget > 0.0);
}

fn satisfied() -> bool {
    return false;
}

fn result() -> vec2f {
    return vec2f(potential, 0.0);
}
