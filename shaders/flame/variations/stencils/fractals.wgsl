// More of the family `cut_`; see `grids.wgsl`. These patterns come from folds and inversions.

// @assigns
// @range levels 0 100
// @passes levels
fn v_cut_apollonian(p: vec2f, w: f32, mode: whole /* 1 */, levels: whole /* 4 */, zoom: f32 /* 2 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    var u = zoom * q;
    var scale = 1.0;
    for (var level = 0.0; level < levels; level += 1.0) {
        u -= 2.0 * round(u / 2.0);
        scale *= 1.34 / dot(u, u);
        u = 1.34 * inverted(u);
    }
    return cropped(q, w, abs(u.y) > 0.004 * scale, invert);
}

// @assigns
// @range iters 0 1000
// @passes iters
// @ignores seed
fn v_cut_fractal(p: vec2f, w: f32, mode: whole /* 1 */, time: f32, iters: whole /* 30 */, zoom: f32 /* 1 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    var u = zoom * q.yx;
    for (var step = 0.0; step < iters; step += 1.0) { u = abs(inverted(u)) / 2.0 + 0.15 * vec2f(cosine(time + 1.5), sine(time + 1.8)) - 0.25; }
    return cropped(q, w, dot(u, u) > 0.26, invert);
}

// @assigns
// @range level 0 100
// @passes level
// @ignores seed
fn v_cut_snowflake(p: vec2f, w: f32, mode: whole /* 1 */, time: f32, level: whole /* 10 */, zoom: f32 /* 10 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    var u = vec3f(zoom * q, (sine(0.4 * time) - 1.0) / 2.0) / 4.0;
    for (var step = 0.0; step < level; step += 1.0) {
        u = abs(u) / dot(u, u) - 1.65;
        u = length(u) * (u + 1.0);
    }
    return cropped(q, w, dot(u, u) > 2.0, invert);
}

// A binary tree that grows up and down.
// @assigns
// @ignores randomize
fn v_cut_btree(p: vec2f, w: f32, time: f32 /* 1 */, thickness: f32 /* 5 */, zoom: f32 /* 1 */, mode: whole /* 1 */, invert: whole /* 1 */) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 2.0);
    let level = 5.0 * squared(zoom * q.y) - fract(time);
    let branches = exp2(min(ceil(level), 100.0)) * (1.0 + fract(time));
    let across = fract(branches * zoom * q.x) - 0.5;
    return cropped(q, w, branches > 50.0 * thickness * abs(smooth_step(0.0, 1.0, fract(level)) / 4.0 - abs(across)), invert);
}

// The limit set of a group in Maskit's slice, by Jos Leys's method: the point is carried towards the fundamental domain until it leaves the strip.
// @assigns
// @range NIters 0 1000
// @passes NIters
fn v_cut_kleinian(p: vec2f, w: f32, mode: whole /* 1 */, zoom: f32 /* 2 */, boxSize: f32 /* 1 */, time: f32, NIters: whole /* 150 */, Dx: f32, Dy: f32 /* -0.955 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let trace = mix(vec2f(1.8462756, 0.09627581), vec2f(1.958591, 0.0112786), (1.0 + time) / 2.0);
    let far_corner = vec2f(-trace.y, trace.x);
    var z = zoom * q - vec2f(Dx, Dy);
    var earlier = vec4f(z + 1.0, z - 1.0);
    var escaped = false;
    for (var step = 0.0; step < NIters && !escaped; step += 1.0) {
        let shear = abs(trace.y) / trace.x * z.y;
        z.x = wrapped(z.x + shear + boxSize, 2.0 * boxSize) - boxSize - shear;
        let aside = z.x + trace.y / 2.0;
        let divide = trace.x / 2.0 + sign(trace.y * aside) * (2.0 * trace.x - 1.95) / 4.0 * (1.0 - exp((15.0 * (1.95 - trace.x) - 7.2) * abs(aside)));
        z = far_corner + complex_reciprocal(select(z, far_corner - z, z.y >= divide));
        if distance(z, earlier.zw) < 1e-3 { break; }
        escaped = z.y < 0.0 || z.y > trace.x;
        earlier = vec4f(z, earlier.xy);
    }
    return cropped(q, w, !escaped, invert);
}

// The tangent of half the distance from `z` to the segment from `vertex` at right angles to the mirror `normal`, on a surface of this curvature.
fn from_edge(z: vec3f, vertex: vec3f, normal: vec3f, curvature: f32) -> f32 {
    let timelike = vec3f(curvature, curvature, 1.0);
    let spacelike = vec3f(1.0, 1.0, curvature);
    let parts = vec2f(dot(z * timelike, vertex), dot(z * spacelike, normal));
    let foot = vertex * (parts.x - dot(vertex * timelike, normal) * parts.y) + normal * min(parts.y - dot(vertex * spacelike, normal) * parts.x, 0.0);
    let nearest = foot * inverseSqrt(abs(dot(foot * timelike, foot)));
    return sqrt(abs(dot((nearest - z) * spacelike, nearest - z) / dot((nearest + z) * timelike, nearest + z)));
}

// Wythoff's construction for the triangle group (p, q, r), on the sphere, the plane or the hyperbolic plane.
// @assigns
// @range Iters 0 100
// @passes Iters
fn v_cut_triantess(p: vec2f, w: f32, mode: whole /* 1 */, Iters: whole /* 20 */, SRadius: f32 /* 0.01 */, pParam: whole /* 3 */, qParam: whole /* 3 */, rParam: whole /* 4 */, uBaryc: f32 /* 1 */, vBaryc: f32 /* 1 */, wBaryc: f32, zoom: f32 /* 2 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let curvature = sign(qParam * rParam + pParam * (qParam + rParam - qParam * rParam));
    let spacelike = vec3f(1.0, 1.0, curvature);
    let second = vec3f(-conjugate(unit_vector(PI / pParam)), 0.0);
    let slope = (cosine(PI / qParam) - second.x * cosine(PI / rParam)) / second.y;
    let third = vec3f(-cosine(PI / rParam), -slope, select(sqrt(abs(squared(sine(PI / rParam)) - slope * slope)), 0.25, curvature == 0.0));
    let mixed = uBaryc * cross(second, third) + vBaryc * vec3f(0.0, third.z, -third.y) + vec3f(0.0, 0.0, wBaryc * second.y);
    let vertex = mixed * inverseSqrt(abs(dot(mixed * vec3f(curvature, curvature, 1.0), mixed)));
    let r = length(zoom * q);
    var z = vec3f(2.0 * zoom * q, 1.0 - curvature * r * r) / (1.0 + curvature * r * r);
    for (var step = 0.0; step < Iters; step += 1.0) {
        z.x = abs(z.x);
        z -= 2.0 * min(dot(second, z), 0.0) * second;
        z -= 2.0 * min(dot(third, z), 0.0) * third * spacelike;
    }
    let apart = min(min(from_edge(z, vertex, vec3f(1.0, 0.0, 0.0), curvature), from_edge(z, vertex, second, curvature)), from_edge(z, vertex, third * spacelike, curvature));
    let beyond = (apart - SRadius) / (1.0 + curvature * apart * SRadius);
    return cropped(q, w, beyond * (1.0 + curvature * r * r) / (1.0 + abs(curvature) * r * beyond) > -0.001 || (curvature < 0.0 && r > 0.999), invert);
}
