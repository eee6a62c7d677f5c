// What `field/hull.wgsl` has for the plane, for a system in space that is seen on a slice.
// Needs METRIC and CONTROLLED.
#import field/search

alias Point = vec3f;
alias Linear = mat3x3f;
const IDENTITY = mat3x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0);
const MORE = 2u;

struct Map {
    linear: Linear,
    offset: Point,
}

struct Hull {
    x: mat2x4f,
    y: mat2x4f,
    z: mat2x4f,
    slack: f32,
    own: f32,
}

var<private> only_hull: Hull;

// A map is stored by rows, each with its offset.
fn load_map(first: mat2x2f, offset: vec2f, more: u32) -> Map {
    let y = floats(table, more);
    let z = floats(table, more + 1u);
    return Map(transpose(mat3x3f(vec3f(first[0], first[1].x), y.xyz, z.xyz)), vec3f(first[1].y, y.w, z.w));
}

fn eight(at: u32) -> mat2x4f {
    return mat2x4f(floats(table, at), floats(table, at + 1u));
}

fn load_hull(state: u32) -> Hull {
    let header = floats(table, 7u * state);
    return Hull(eight(7u * state + 1u), eight(7u * state + 3u), eight(7u * state + 5u), header.z, header.w);
}

fn hull_of(node: Node) -> Hull {
    if CONTROLLED {
        return load_hull(node.link & ~LEAF);
    }
    return only_hull;
}

fn farther(a: vec4f, b: vec4f) -> vec4f {
    return select(a, b, b.w > a.w);
}

fn extreme(hull: Hull, direction: vec3f) -> vec4f {
    let along = hull.x * direction.x + hull.y * direction.y + hull.z * direction.z;
    let later = along[1] > along[0];
    let four = transpose(mat4x4f(select(hull.x[0], hull.x[1], later), select(hull.y[0], hull.y[1], later), select(hull.z[0], hull.z[1], later), max(along[0], along[1])));
    return farther(farther(four[0], four[1]), farther(four[2], four[3])) + vec4f(0.0, 0.0, 0.0, hull.slack * length(direction));
}

fn as_point(p: vec2f, z: f32) -> Point {
    return vec3f(p, z);
}

fn corner_of(found: vec4f) -> Point {
    return found.xyz;
}

fn reach_of(found: vec4f) -> f32 {
    return found.w;
}

fn middle_of(hull: Hull) -> Point {
    return vec4f(0.125) * mat3x4f(hull.x[0] + hull.x[1], hull.y[0] + hull.y[1], hull.z[0] + hull.z[1]);
}

fn has_size(m: Linear) -> bool {
    return dot(m[0], m[0]) + dot(m[1], m[1]) + dot(m[2], m[2]) > 0.0;
}

fn world_length(v: Point) -> f32 {
    if METRIC == MANHATTAN {
        return dot(abs(v), vec3f(1.0));
    }
    if METRIC == CHEBYSHEV {
        return max(max(abs(v.x), abs(v.y)), abs(v.z));
    }
    return length(v);
}

fn world_gauge(v: Point) -> Point {
    if METRIC == MANHATTAN {
        return sign(v);
    }
    if METRIC == CHEBYSHEV {
        let u = select(vec3f(0.0), sign(v), abs(v) == vec3f(world_length(v)));
        return u / max(dot(u, u), 1.0);
    }
    return v * inverseSqrt(dot(v, v) + 1e-30);
}

fn view_length(v: Point) -> f32 {
    return world_length(select(uniforms.to_world * v, v, METRIC == EUCLIDEAN));
}

fn facing(m: Linear, offset: Point) -> Point {
    let longest = farther(farther(vec4f(m[0], dot(m[0], m[0])), vec4f(m[1], dot(m[1], m[1]))), vec4f(m[2], dot(m[2], m[2])));
    let along = longest.xyz * inverseSqrt(longest.w + 1e-30);
    let reach = sqrt(max(2.0 * longest.w - dot(m[0], m[0]) - dot(m[1], m[1]) - dot(m[2], m[2]), 0.0));
    let away = along * clamp(dot(offset, along), -reach, reach) - offset;
    if METRIC == EUCLIDEAN {
        return world_gauge(away);
    }
    return world_gauge(uniforms.to_world * away) * uniforms.to_world;
}
