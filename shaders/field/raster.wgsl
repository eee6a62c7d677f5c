// Draws rounded triangles into the film. With corners that coincide they are strokes and disks.
// Needs FILL: flat, balls of the metric, domes, or antialiased lines.

#import field/metric

struct RoundedTriangle {
    a: vec2f,
    b: vec2f,
    c: vec2f,
    radius: f32,
    color_index: f32,
}

@group(0) @binding(0) var<uniform> film: vec4f; // Its size, and the world's x axis in it.
@group(0) @binding(1) var<storage, read> triangles: array<RoundedTriangle>;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat) ab: vec4f,
    @location(1) @interpolate(flat) rest: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) index: u32) -> Corner {
    let triangle = triangles[index];
    let reach = triangle.radius * select(1.0, 1.42, METRIC == CHEBYSHEV) + 1.0;
    let low = min(min(triangle.a, triangle.b), triangle.c) - reach;
    let high = max(max(triangle.a, triangle.b), triangle.c) + reach;
    let at = saturate(select(low, high, vec2((corner & 1u) == 1u, corner > 1u)) / film.xy);
    let position = vec4f(2.0 * at.x - 1.0, 1.0 - 2.0 * at.y, 0.0, 1.0);
    return Corner(position, vec4f(triangle.a, triangle.b), vec4f(triangle.c, triangle.radius, triangle.color_index));
}

// The distance from `p` to a side, and which side of it `p` is on.
fn side(start: vec2f, end: vec2f, p: vec2f) -> vec2f {
    let along = end - start;
    let to_p = p - start;
    let nearest = along * saturate(dot(to_p, along) / max(dot(along, along), 1e-20));
    return vec2f(distance(to_p, nearest), along.x * to_p.y - along.y * to_p.x);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4f {
    let p = corner.position.xy;
    let ab = side(corner.ab.xy, corner.ab.zw, p);
    let bc = side(corner.ab.zw, corner.rest.xy, p);
    let ca = side(corner.rest.xy, corner.ab.xy, p);
    let inside = min(min(ab.y, bc.y), ca.y) > 0.0 || max(max(ab.y, bc.y), ca.y) < 0.0;
    let radius = corner.rest.z;
    var apart = select(min(min(ab.x, bc.x), ca.x), 0.0, inside);
    if FILL == LINES { return vec4f(saturate(radius + 0.5 - apart)); }
    if FILL == DOMES || FILL == BALLS {
        apart = metric_length(p - corner.ab.xy, film.zw); }
    if apart > radius { discard; }
    let height = select(radius - apart, sqrt(max(radius * radius - apart * apart, 0.0)), METRIC == EUCLIDEAN);
    return vec4f(select(1.0, radius, FILL == DOMES), 1.0 + corner.rest.w, height, 0.0);
}
