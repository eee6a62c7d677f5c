// Isometries and tilings of the Poincaré disk and ball.

// Möbius addition: the isometry of the Poincaré ball that takes 0 to `a`.
fn hyperbolic_shift(p: vec3f, a: vec3f) -> vec3f {
    let along = 1.0 + 2.0 * dot(a, p);
    return ((along + dot(p, p)) * a + (1.0 - dot(a, a)) * p) / (along + dot(a, a) * dot(p, p));
}

// From the middle of the Poincaré disk to that of the next tile, where `meeting` polygons of so
// many `sides` meet at each corner.
fn tile_step(sides: f32, meeting: f32) -> f32 {
    let inner = cosine(TAU / sides);
    let ratio = 1.0 + (1.0 - inner) / (inner + cosine(TAU / meeting));
    return select(1.0, inverseSqrt(abs(ratio)), ratio > 0.0);
}

fn v_hypershift(p: vec2f, w: f32, shift: f32 /* 2 */, stretch: f32 /* 1 */) -> vec2f {
    return v_spherical(v_spherical(p, 1.0) + shift * ONE, w * (1.0 - shift * shift)) * vec2f(1.0, stretch) + shift * ONE;
}

fn v_hypertile(p: vec2f, w: f32, p_: whole /* 3 */, q: whole /* 7 */, n: whole) -> vec2f {
    return w * hyperbolic_shift(vec3f(p, 0.0), vec3f(tile_step(p_, q) * unit_vector(-TAU * n / p_), 0.0)).xy;
}

fn v_hypertile1(p: vec2f, w: f32, p_: whole /* 3 */, q: whole /* 7 */) -> vec2f {
    return v_hypertile(p, w, p_, q, random_below(p_));
}

fn v_hypertile2(p: vec2f, w: f32, p_: whole /* 3 */, q: whole /* 7 */) -> vec2f {
    return turned(v_hypertile(p, w, p_, q, 0.0), TAU * random_below(p_) / p_);
}

fn v_poincare3D(p: vec3f, w: f32, r: f32, a: f32, b: f32) -> vec3f {
    return w * hyperbolic_shift(p, r * on_sphere(-a * PI / 2.0, b * PI / 2.0));
}

fn v_hypertile3D(p: vec3f, w: f32, p_: whole /* 3 */, q: whole /* 7 */, n: whole) -> vec3f {
    return w * hyperbolic_shift(p, vec3f(tile_step(p_, q) * unit_vector(-TAU * n / p_), 0.0));
}

fn v_hypertile3D1(p: vec3f, w: f32, p_: whole /* 3 */, q: whole /* 7 */) -> vec3f {
    return v_hypertile3D(p, w, p_, q, random_below(p_));
}

fn v_hypertile3D2(p: vec3f, w: f32, p_: whole /* 3 */, q: whole /* 7 */) -> vec3f {
    let next = v_hypertile3D(p, w, p_, q, 0.0);
    return vec3f(turned(next.xy, TAU * random_below(p_) / p_), next.z);
}

// `tile_step` with each of its constants as a parameter.
fn loose_tile_step(angles: vec2f, d: f32, e: f32, f: f32) -> f32 {
    let ratio = (d - cosine(angles.x)) / (cosine(angles.x) + cosine(angles.y));
    return select(1.0, e * inverseSqrt(abs(f + ratio)), ratio > 0.0);
}

fn v_hypertile3Db(p: vec3f, w: f32, p_: whole /* 3 */, q: whole /* 7 */, n: whole, b: f32 /* 2 */, c: f32 /* 2 */, d: f32 /* 1 */, e: f32 /* 1 */, f: f32 /* 1 */, g: f32 /* 2 */, h: f32 /* 2 */, i: f32 /* 1 */, j: f32 /* 1 */, k: f32 /* 1 */) -> vec3f {
    let a = loose_tile_step(PI * vec2f(b / p_, c / q), d, e, f) * unit_vector(n * b * PI / p_);
    let along = vec2f(g, h) * a * p.xy;
    let grown = dot(p, p) + 1.0;
    let stretch = vec3f(i, j, k) + vec3f(complex_square(a).x * vec2f(1.0, -1.0), -dot(a, a));
    return w * (p * stretch + vec3f(a.x * (grown - along.y), -a.y * (grown + along.x), 0.0)) / (dot(a, a) * dot(p, p) + along.x - along.y + 1.0);
}

fn v_hypertile3D2b(p: vec3f, w: f32, p_: whole /* 3 */, q: whole /* 7 */, b: f32 /* 2 */, c: f32 /* 2 */, d: f32 /* 1 */, e: f32 /* 1 */, f: f32 /* 1 */, g: f32 /* 2 */, h: f32 /* 1 */, i: f32 /* 1 */, j: f32 /* 1 */, k: f32 /* 1 */) -> vec3f {
    let a = loose_tile_step(PI * vec2f(b / p_, c / q), d, e, f);
    let moved = w * (p * (vec3f(i, j, k) + a * a * vec3f(1.0, -1.0, -1.0)) + vec3f(a * (dot(p, p) + 1.0), 0.0, 0.0)) / (a * a * dot(p, p) + g * a * p.x + h);
    return vec3f(turned(moved.xy, -TAU * fract(random_below(4096.0 * p_) * b / (2.0 * p_))), moved.z);
}

// Points slide along the arcs that meet the unit circle at right angles.
fn v_ortho(p: vec2f, w: f32, in_: f32, out: f32) -> vec2f {
    let outside = dot(p, p) >= 1.0;
    let q = select(p, inverted(p), outside);
    let middle = (dot(q, q) + 1.0) / (2.0 * abs(q.x));
    let from_middle = vec2f(middle - abs(q.x), q.y);
    let reach = argument(vec2f(length(from_middle), 1.0));
    let turn = fmod(select(in_, out, outside) * reach + argument(from_middle) + reach, 2.0 * reach) - reach;
    let slid = vec2f(signs(q).x, 1.0) * (middle * ONE - length(from_middle) * unit_vector(-turn));
    return w * select(slid, inverted(slid), outside);
}

// @assigns
fn v_hypershift2(p: vec3f, w: f32, p_: whole /* 3 */, q: whole /* 7 */) -> vec3f {
    let sines_of = sines(PI / vec2f(p_, q));
    let shift = cosine(PI / p_ + PI / q) * inverseSqrt(1.0 - dot(sines_of, sines_of));
    let ratio = cosine(PI / p_) / sines_of.y;
    let moved = inverted(p.xy * (ratio - 1.0) * inverseSqrt(ratio * ratio - 1.0)) + shift * ONE;
    let scale = w * (1.0 - shift * shift) / dot(moved, moved);
    return vec3f(turned(scale * moved + shift * ONE, (2.0 * random_below(p_) + 1.0) * PI / p_), scale * p.z);
}

// The inversion in a circle that meets the unit circle at right angles.
fn inverted_in_line(p: vec2f, radius: f32, angle: f32) -> vec2f {
    let middle = sqrt(1.0 + radius * radius) * unit_vector(fmod(angle, PI));
    return middle + radius * radius * (p - middle) / (dot(p - middle, p - middle) + TINY);
}

fn v_poincare(p: vec2f, w: f32, c1r: f32 /* 1 */, c1a: f32 /* -1 */, c2r: f32 /* 1 */, c2a: f32 /* 1 */) -> vec2f {
    return inverted_in_line(inverted_in_line(p, c1r, c1a), c2r, c2a);
}

// A translation of the disk that suits the tiling {p, q}.
// @prefix poincare
fn v_poincare2(z: vec2f, w: f32, p: f32 /* 3 */, q: f32 /* 7 */) -> vec2f {
    let turn = unit_vector(TAU / p);
    let square = 1.0 - (turn.x - 1.0) / (turn.x + cosine(TAU / q));
    let middle = f32(1.0 / p + 1.0 / q < 0.5) * turn * select(1.0, inverseSqrt(square), square > 0.0);
    return w * complex_div(z - middle, ONE - complex_mul(z, conjugate(middle)));
}
