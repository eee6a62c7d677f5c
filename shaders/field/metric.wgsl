// Lengths in the METRIC. `axis` is the world's x axis.

fn along_axes(v: vec2f, axis: vec2f) -> vec2f {
    return vec2f(dot(v, axis), axis.x * v.y - axis.y * v.x);
}

fn metric_length(v: vec2f, axis: vec2f) -> f32 {
    let sides = abs(along_axes(v, axis));
    if METRIC == MANHATTAN { return sides.x + sides.y; }
    if METRIC == CHEBYSHEV { return max(sides.x, sides.y); }
    return length(v);
}

// A u for which u · w never exceeds the length of w, and equals it for w = v.
fn gauge(v: vec2f, axis: vec2f) -> vec2f {
    if METRIC == EUCLIDEAN { return v * inverseSqrt(dot(v, v) + 1e-30); }
    let sides = along_axes(v, axis);
    var u = sign(sides);
    if METRIC == CHEBYSHEV { u *= select(vec2f(0.0, 1.0), vec2f(1.0, 0.0), abs(sides.x) > abs(sides.y)); }
    return axis * u.x + vec2f(-axis.y, axis.x) * u.y;
}
