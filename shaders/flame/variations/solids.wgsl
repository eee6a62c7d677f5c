// Variations that fill a solid, as far as it lies in the cube of side 1 about the origin.

// The condition of a loop of rejection sampling. `draw` holds a point of the cube and the count of draws so far,
// and `inside` says whether that point is in the solid. After 50 misses the point is dropped.
fn draws_again(draw: ptr<function, vec4f>, inside: bool) -> bool {
    let count = (*draw).w;
    let found = inside && count > 0.0;
    if found || count >= 50.0 {
        set_hidden(!found);
        *draw *= f32(found);
        return false;
    }
    *draw = vec4f(vec3f(random_pair(), random_unit()) - 0.5, count + 1.0);
    return true;
}

// The distance from the axis through a and b, and the share of the way along it.
fn around_axis(q: vec3f, a: vec3f, b: vec3f) -> vec2f {
    let along = dot(q - a, b - a) / dot(b - a, b - a);
    return vec2f(distance(q, mix(a, b, along)), along);
}

fn in_frustum(place: vec2f, first_radius: f32, second_radius: f32) -> bool {
    return abs(place.y - 0.5) < 0.5 && place.x < mix(first_radius, second_radius, place.y);
}

// Whether q is within `radius` of the hull of two balls.
fn in_round_cone(q: vec3f, a: vec3f, b: vec3f, first_radius: f32, second_radius: f32) -> bool {
    let place = around_axis(q, a, b);
    let taper = (second_radius - first_radius) / distance(a, b);
    let nearest = saturate(place.y + place.x / distance(a, b) * taper * inverseSqrt(max(1.0 - taper * taper, TINY)));
    return distance(q, mix(a, b, nearest)) < mix(first_radius, second_radius, nearest);
}

// The distance of a point of the first quadrant from the rhombus with these half diagonals, or 0 inside it.
fn rhombus_distance(q: vec2f, diagonals: vec2f) -> f32 {
    let side = vec2f(-diagonals.x, diagonals.y);
    let apart = q - diagonals.x * ONE - side * saturate(dot(q - diagonals.x * ONE, side) / dot(side, side));
    return select(0.0, length(apart), dot(q, diagonals.yx) > diagonals.x * diagonals.y);
}

fn in_frame(q: vec3f, corner: vec3f, thickness: f32) -> bool {
    return all(abs(q) < corner) && dot(vec3f(abs(q) > corner - 2.0 * thickness), vec3f(1.0)) >= 2.0;
}

// A ring about the z axis, of which only the arc within the direction `end` of the y axis is kept.
fn in_capped_torus(q: vec3f, end: vec2f, radius: f32, thickness: f32) -> bool {
    let half = vec2f(abs(q.x), q.y);
    return dot(q, q) + radius * (radius - 2.0 * select(length(half), dot(half, end), end.y * half.x > end.x * half.y)) < thickness * thickness;
}

// @passes 51
fn v_triprism3D(p: vec2f, w: f32, d: f32 /* 0.25 */, h: f32 /* 0.5 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, abs(q.z) < h && apothem(q.xy, 3.0) < d / 2.0) {}
    return w * q.xyz;
}

// @passes 51
fn v_box3D(p: vec2f, w: f32, dx: f32 /* 0.5 */, dy: f32 /* 0.5 */, dz: f32 /* 0.5 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, all(abs(q.xyz) < vec3f(dx, dy, dz))) {}
    return w * q.xyz;
}

// @passes 51
fn v_rbox3D(p: vec2f, w: f32, dx: f32 /* 0.5 */, dy: f32 /* 0.5 */, dz: f32 /* 0.5 */, r: f32 /* 0.05 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, box_distance(q.xyz, vec3f(dx, dy, dz)) < r) {}
    return w * q.xyz;
}

fn box_distance(q: vec3f, corner: vec3f) -> f32 {
    let beyond = abs(q) - corner;
    return length(max(beyond, vec3f(0.0))) + min(max(beyond.x, max(beyond.y, beyond.z)), 0.0);
}

// @passes 51
fn v_bbox3D(p: vec2f, w: f32, dx: f32 /* 0.3 */, dy: f32 /* 0.25 */, dz: f32 /* 0.2 */, r: f32 /* 0.05 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, in_frame(q.xyz, vec3f(dx, dy, dz), r)) {}
    return w * q.xyz;
}

// @passes 51
fn v_rhombus3D(p: vec2f, w: f32, la: f32 /* 0.5 */, lb: f32 /* 0.5 */, h: f32 /* 0.5 */, r: f32 /* 0.05 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, abs(q.y) < h && rhombus_distance(abs(q.xz), vec2f(la, lb)) <= r) {}
    return w * q.xyz;
}

// @passes 51
fn v_ellipsoid3D(p: vec2f, w: f32, dx: f32 /* 0.5 */, dy: f32 /* 0.5 */, dz: f32 /* 0.5 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, length(q.xyz / vec3f(dx, dy, dz)) < 1.0) {}
    return w * q.xyz;
}

// @passes 51
fn v_torus3D(p: vec2f, w: f32, r1: f32 /* 0.5 */, r2: f32 /* 0.5 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, length(vec2f(length(q.xz) - r1, q.y)) < r2) {}
    return w * q.xyz;
}

// @passes 51
fn v_hexprism3D(p: vec2f, w: f32, d: f32 /* 0.3 */, H: f32 /* 0.25 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, abs(q.z) < H && apothem(q.xy, 6.0) < d) {}
    return w * q.xyz;
}

// @passes 51
fn v_octogonprism3D(p: vec2f, w: f32, R: f32 /* 0.25 */, H: f32 /* 0.5 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, abs(q.z) < H && apothem(q.xy, 8.0) < R) {}
    return w * q.xyz;
}

// @passes 51
fn v_cylinder3D(p: vec2f, w: f32, d: f32 /* 0.3 */, H: f32 /* 0.25 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, abs(q.y) < H && length(q.xz) < d) {}
    return w * q.xyz;
}

// @passes 51
fn v_ocylinder3D(p: vec2f, w: f32, dx: f32 /* 1 */, dy: f32, dz: f32, tx: f32, ty: f32, tz: f32, r: f32 /* 0.5 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, in_frustum(around_axis(q.xyz, vec3f(dx, dy, dz), vec3f(tx, ty, tz)), r, r)) {}
    return w * q.xyz;
}

// @passes 51
fn v_pyramid3D(p: vec2f, w: f32, h: f32 /* 0.25 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, q.y > 0.0 && q.y < h * (1.0 - 2.0 * max(abs(q.x), abs(q.z)))) {}
    return w * q.xyz;
}

// @passes 51
fn v_octahedron3D(p: vec2f, w: f32, h: f32 /* 0.25 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, dot(abs(q.xyz), vec3f(1.0)) < h) {}
    return w * q.xyz;
}

// @passes 51
fn v_solidangle3D(p: vec2f, w: f32, p1: f32 /* 0.25 */, p2: f32 /* 0.5 */, p3: f32 /* 0.5 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, length(q.xyz) < p3 && p2 * length(q.xz) < p1 * q.y) {}
    return w * q.xyz;
}

// @passes 51
fn v_cappedtorus3D(p: vec2f, w: f32, dx: f32 /* 0.866025 */, dy: f32 /* -0.5 */, R1: f32 /* 0.25 */, R2: f32 /* 0.15 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, in_capped_torus(q.xyz, vec2f(dx, dy), R1, R2)) {}
    return w * q.xyz;
}

// @passes 51
fn v_cappedcone3D(p: vec2f, w: f32, h: f32 /* 0.5 */, r1: f32 /* 0.1 */, r2: f32 /* 0.3 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, in_frustum(vec2f(length(q.xz), 0.5 + 0.5 * q.y / h), r1, r2)) {}
    return w * q.xyz;
}

// @passes 51
fn v_ocappedcone3D(p: vec2f, w: f32, dx: f32, dy: f32, dz: f32 /* 0.1 */, tx: f32, ty: f32, tz: f32 /* 0.5 */, r1: f32 /* 0.25 */, r2: f32 /* 0.05 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, in_frustum(around_axis(q.xyz, vec3f(dx, dy, dz), vec3f(tx, ty, tz)), r1, r2)) {}
    return w * q.xyz;
}

// @passes 51
fn v_cone3D(p: vec2f, w: f32, w_: f32 /* 0.25 */, h: f32 /* 0.25 */, Ty: f32 /* 0.1 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, in_frustum(vec2f(length(q.xz), -q.y / Ty), 0.0, Ty * w_ / h)) {}
    return w * q.xyz;
}

// @passes 51
fn v_oroundcone3D(p: vec2f, w: f32, dx: f32 /* 0.1 */, dy: f32, dz: f32, tx: f32 /* -0.1 */, ty: f32 /* 0.35 */, tz: f32 /* 0.1 */, r1: f32 /* 0.15 */, r2: f32 /* 0.05 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, in_round_cone(q.xyz, vec3f(dx, dy, dz), vec3f(tx, ty, tz), r1, r2)) {}
    return w * q.xyz;
}

// @passes 51
fn v_capsule3D(p: vec2f, w: f32, dx: f32 /* 0.1 */, dy: f32, dz: f32, tx: f32, ty: f32, tz: f32, R: f32 /* 0.05 */) -> vec3f {
    var q = vec4f(0.0);
    while draws_again(&q, in_round_cone(q.xyz, vec3f(dx, dy, dz), vec3f(tx, ty, tz), R, R)) {}
    return w * q.xyz;
}
