// The polygon that hugs each state's attractor, and the metrics. Needs METRIC and CONTROLLED.

#import field/search
#import field/metric

// Eight points of an attractor, no part of which is farther than `slack` from their convex hull.
struct Hull {
    x: mat2x4f,
    y: mat2x4f,
    slack: f32,
    // The field's own number for the state.
    own: f32,
}

var<private> only_hull: Hull;

fn load_hull(state: u32) -> Hull {
    let at = 7u * state;
    let x = mat2x4f(floats(table, at + 1u), floats(table, at + 2u));
    let header = floats(table, at);
    return Hull(x, mat2x4f(floats(table, at + 3u), floats(table, at + 4u)), header.z, header.w);
}

fn hull_of(node: Node) -> Hull {
    if CONTROLLED { return load_hull(node.link & ~LEAF); }
    return only_hull;
}

// The corner that lies farthest along `direction`, and a value that the attractor's dot products
// with `direction` never pass.
fn extreme(hull: Hull, direction: vec2f) -> vec3f {
    let first = hull.x[0] * direction.x + hull.y[0] * direction.y;
    let second = hull.x[1] * direction.x + hull.y[1] * direction.y;
    let later = second > first;
    let along = select(first, second, later);
    let x = select(hull.x[0], hull.x[1], later);
    let y = select(hull.y[0], hull.y[1], later);
    let low = select(vec3f(x.x, y.x, along.x), vec3f(x.y, y.y, along.y), along.y > along.x);
    let high = select(vec3f(x.z, y.z, along.z), vec3f(x.w, y.w, along.w), along.w > along.z);
    return select(low, high, high.z > low.z) + vec3f(0.0, 0.0, hull.slack * length(direction));
}

// The gauge from a piece at `offset` toward the pixel. Looking from the nearest point of the long
// axis, not from the centre, keeps thin pieces cheap.
fn facing(m: mat2x2f, offset: vec2f) -> vec2f {
    let longer = select(m[0], m[1], dot(m[1], m[1]) > dot(m[0], m[0]));
    let along = longer * inverseSqrt(dot(longer, longer) + 1e-30);
    let reach = sqrt(abs(dot(m[0], m[0]) + dot(m[1], m[1]) - 2.0 * abs(cross2(m[0], m[1]))));
    return gauge(along * clamp(dot(offset, along), -reach, reach) - offset, uniforms.axis);
}

// From here on, `field/polytope.wgsl` has the same names for a system in space.
alias Point = vec2f;
alias Linear = mat2x2f;
const IDENTITY = mat2x2f(1.0, 0.0, 0.0, 1.0);
// The vectors that a map takes beyond its first six numbers.
const MORE = 0u;

struct Map {
    linear: Linear,
    offset: Point,
}

// The map that starts with `first` and `offset`, and goes on at `more` in the table.
fn load_map(first: mat2x2f, offset: vec2f, more: u32) -> Map {
    return Map(first, offset);
}

fn as_point(p: vec2f, z: f32) -> Point {
    return p;
}

// The parts of what `extreme` gives.
fn corner_of(found: vec3f) -> Point {
    return found.xy;
}

fn reach_of(found: vec3f) -> f32 {
    return found.z;
}

fn middle_of(hull: Hull) -> Point {
    return vec2f(dot(hull.x[0] + hull.x[1], vec4f(0.125)), dot(hull.y[0] + hull.y[1], vec4f(0.125)));
}

fn has_size(m: Linear) -> bool {
    return dot(m[0], m[0]) + dot(m[1], m[1]) > 0.0;
}

// In the metric, of vectors along the view's axes and along the world's.
fn view_length(v: Point) -> f32 {
    return metric_length(v, uniforms.axis);
}

fn world_length(v: Point) -> f32 {
    return metric_length(v, vec2f(1.0, 0.0));
}

fn world_gauge(v: Point) -> Point {
    return gauge(v, vec2f(1.0, 0.0));
}
