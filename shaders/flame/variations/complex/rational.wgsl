// Möbius maps and other quotients of polynomials.

// @prefix
fn v_mobius(p: vec2f, w: f32, re_a: f32, im_a: f32, re_b: f32, im_b: f32, re_c: f32, im_c: f32, re_d: f32, im_d: f32) -> vec2f {
    return w * complex_div(complex_mul(vec2f(re_a, im_a), p) + vec2f(re_b, im_b), complex_mul(vec2f(re_c, im_c), p) + vec2f(re_d, im_d));
}

fn v_curl(p: vec2f, w: f32, c1: f32 /* 1 */, c2: f32) -> vec2f {
    return w * complex_div(p, ONE + c1 * p + c2 * complex_mul(p, p));
}

fn v_post_curl(p: vec2f, w: f32, c1: f32, c2: f32) -> vec2f {
    return v_curl(p, 1.0, w * c1, w * c2);
}

fn v_curl3D(p: vec3f, w: f32, cx: f32, cy: f32, cz: f32) -> vec3f {
    let c = vec3f(cx, -cy, cz);
    return w * (p + dot(p, p) * c) / (dot(p, p) * dot(c, c) + 2.0 * dot(c, p) + 1.0);
}

fn v_post_curl3D(p: vec3f, w: f32, cx: f32, cy: f32, cz: f32) -> vec3f {
    let c = w * vec3f(cx, cy, cz);
    return (p + dot(p, p) * c) / (dot(p, p) * dot(c, c) + 2.0 * dot(c * vec3f(1.0, -1.0, 1.0), p) + 1.0);
}

fn v_murl(p: vec2f, w: f32, c: f32, power: whole /* 1 */) -> vec2f {
    let pull = c / select(power - 1.0, 1.0, power == 1.0);
    return w * (pull + 1.0) * complex_div(p, ONE + pull * complex_exp(power * complex_log(p)));
}

fn v_flux(p: vec2f, w: f32, spread: f32) -> vec2f {
    let before = p + w * ONE;
    let after = p - w * ONE;
    return w * (2.0 + spread) * sqrt(length(before) / length(after)) * unit_vector((argument(after) - argument(before)) / 2.0);
}

fn v_deltaA(p: vec2f, w: f32) -> vec2f {
    return w * length(p + ONE) / length(p - ONE) * unit_vector((argument(p - ONE) - argument(p + ONE)) / 2.0);
}

fn v_rational3(p: vec2f, w: f32, a: f32 /* 0.5 */, b: f32, c: f32 /* 0.25 */, d: f32 /* 1 */, e: f32, f: f32 /* 0.9 */, g: f32, h: f32 /* 1 */) -> vec2f {
    let square = complex_square(p);
    let cube = complex_mul(square, p);
    return w * complex_div(a * cube + b * square + c * p + d * ONE, e * cube + f * square + g * p + h * ONE);
}

// @nonzero power
fn v_murl2(p: vec2f, w: f32, c: f32 /* 0.1 */, power: whole /* 3 */) -> vec2f {
    return w * signed_pow(c + 1.0, 2.0 / power) * complex_div(p, complex_pow(ONE + c * complex_pow(p, power), 2.0 / power));
}

// A Möbius map of a power of the point, and then a root.
fn v_mobiusN(p: vec2f, w: f32, re_a: f32 /* 1.1 */, re_b: f32, re_c: f32 /* 0.2 */, re_d: f32 /* 0.9 */, im_a: f32 /* 0.1 */, im_b: f32 /* -0.22 */, im_c: f32 /* -0.05 */, im_d: f32 /* 0.1 */, power: f32 /* 1.8 */, dist: f32 /* 1 */) -> vec2f {
    let order = select(power, 1.0, abs(power) < 1.0);
    let stretch = 4.0 * dist / order;
    let moved = v_mobius(safe_pow(length(p), stretch) * unit_vector(order * argument(p)), 1.0, re_a, im_a, re_b, im_b, re_c, im_c, re_d, im_d);
    return w * safe_pow(length(moved), 1.0 / stretch) * unit_vector((argument(moved) + TAU * floor(order * random_choice())) / floor(order));
}

// Joukowski's map of a circle to an aerofoil, or its inverse.
fn v_joukowski(p: vec2f, w: f32, P1: f32 /* 2.5 */, P2: f32, inverse: whole) -> vec2f {
    let middle = vec2f(-P2, 0.2);
    let root = complex_sqrt(complex_square(p) / 4.0 - P1 * P1 * ONE);
    let back = p / 2.0 - middle;
    return w * select(back + root * select(-1.0, 1.0, dot(back, root) > 0.0), p + middle + P1 * P1 * complex_reciprocal(p + middle), inverse == 0.0);
}

// The inverse of (z + a / z) / 2.
fn v_plusrecip(p: vec2f, w: f32, ar: f32 /* 4 */, ai: f32) -> vec2f {
    let a = vec2f(ar, ai);
    let root = p + complex_sqrt(complex_square(p) - a);
    let outer = select(root, complex_mul(conjugate(root), -a / (length(a) + TINY)), dot(root, root) < length(a));
    return w * signs(outer).x * outer;
}

fn v_curl_sp(p: vec3f, w: f32, pow_: f32 /* 1 */, c1: f32 /* -0.01 */, c2: f32 /* 0.03 */, sx: f32, sy: f32, dc: f32) -> vec3f {
    let q = v_linearT3D(p, 1.0, pow_, pow_, pow_);
    let bend = c1 * q.xy + c2 * complex_square(q.xy);
    let divisor = -signs(-bend) * sqrt(bend * bend + vec2f(sx * sx, sy * sy)) + ONE;
    let size = safe_pow(dot(divisor, divisor), 1.0 / (pow_ + TINY));
    own_color = saturate(own_color + 0.1 * dc * size);
    return w / size * vec3f(complex_mul(q.xy, conjugate(divisor)), q.z);
}

// Inversions, and then copies at random steps. `line_weight` of the points go to a line.
// @assigns
// @range iterations 0 24
// @passes iterations
// @ignores line_color_shift
fn v_mobius_dragon_3D(p: vec3f, w: f32, re: f32 /* 1 */, im: f32, x_spread: f32 /* 1 */, y_spread: f32, z_spread: f32, x_add: f32, y_add: f32, log_spread: f32 /* 2.71828 */, line_enable: whole /* 1 */, line_weight: f32 /* 0.125 */, mag_color: whole /* 1 */, mag_color_scale: f32 /* 0.5 */, iterations: whole /* 1 */) -> vec3f {
    let chance = random_choice();
    var z = p.xy + ONE.yx;
    var height = own_sum.z;
    var next = z;
    for (var step = 0.0; step < iterations; step += 1.0) {
        let divided = complex_div(next, vec2f(re, im));
        let scale = w / (dot(divided, divided) + p.z * p.z);
        z = w * scale * conjugate(divided);
        height = -p.z * scale;
        next = z + 2.0 * ONE.yx;
    }
    if line_enable == 1.0 && chance < line_weight && iterations > 0.0 {
        z = -x_spread * random_unit() * ONE;
        height = 0.0;
    }
    let steps = round(vec3f(random_sign() * random_log(), random_sign() * random_log(), random_sign() * random_log()) / log(log_spread)) * vec3f(x_spread, y_spread, z_spread);
    let kept = vec3f(w * x_add + z.x + steps.x, w * (y_add + z.y + steps.y), w * (height + steps.z));
    let q = select(w * (steps - vec3f(z.x, z.y + 2.0, height)), kept, chance < 0.5) + vec3f(0.0, 1.0, 0.0);
    own_color += f32(mag_color == 1.0) * safe_tanh(length(vec3f(q.xy, p.z)) * mag_color_scale / 6.0);
    return q + vec3f(0.0, 0.0, w * preserved_z);
}

// @assigns
// @drops_z
fn v_prepost_mobius(p: vec2f, w: f32, re_a: f32 /* 1 */, re_b: f32, re_c: f32, re_d: f32 /* 1 */, im_a: f32, im_b: f32, im_c: f32, im_d: f32) -> vec2f {
    return v_mobius(p, w, re_a, im_a, re_b, im_b, re_c, im_c, re_d, im_d);
}

// @assigns
// @drops_z
fn v_prepost_mobius_inverse(p: vec2f, w: f32, re_a: f32 /* 1 */, re_b: f32, re_c: f32, re_d: f32 /* 1 */, im_a: f32, im_b: f32, im_c: f32, im_d: f32) -> vec2f {
    return v_mobius(p, 1.0 / w, re_d, im_d, -re_b, -im_b, -re_c, -im_c, re_a, im_a);
}

fn v_lens(p: vec2f, w: f32) -> vec2f {
    return w / 2.0 * complex_square(p);
}
