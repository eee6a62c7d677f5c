// Roots and powers of a complex number, which take one of their branches at random.

fn v_julia(p: vec2f, w: f32) -> vec2f {
    return select(w, -w, heads()) * sqrt(length(p)) * unit_vector(angle_from_y(p) / 2.0);
}

fn v_julian(p: vec2f, w: f32, power: whole /* 1 */, dist: f32 /* 1 */) -> vec2f {
    let branch = random_below(power);
    return w * safe_pow(dot(p, p), dist / power / 2.0) * unit_vector((argument(p) + TAU * branch) / power);
}

fn v_juliascope(p: vec2f, w: f32, power: whole /* 1 */, dist: f32 /* 1 */) -> vec2f {
    let branch = random_below(power);
    let side = 1.0 - 4.0 * fract(branch / 2.0);
    return w * safe_pow(dot(p, p), dist / power / 2.0) * unit_vector((side * argument(p) + TAU * branch) / power);
}

fn v_julian2(p: vec2f, w: f32, power: whole /* 2 */, dist: f32 /* 1 */, a: f32 /* 1 */, b: f32, c: f32, d: f32 /* 1 */, e: f32, f: f32) -> vec2f {
    return v_julian(affine(vec4f(a, b, c, d), vec2f(e, f), p), w, power, dist);
}

// The colour is the share `col` of the radius, and the rest from the angle in turns.
fn v_julian2dc(p: vec2f, w: f32, power: f32 /* 2 */, dist: f32 /* 1 */, col: f32, a: f32 /* 1 */, b: f32, c: f32, d: f32 /* 1 */, e: f32, f: f32) -> vec2f {
    let moved = affine(vec4f(a, b, c, d), vec2f(e, f), p);
    let angle = (argument(moved) + TAU * random_below(power)) / power;
    let radius = w * safe_pow(length(moved), dist / power);
    own_color = fract(abs(mix(angle / TAU, radius, col)));
    return radius * unit_vector(angle);
}

fn v_juliaq(p: vec2f, w: f32, power: whole /* 3 */, divisor: whole /* 2 */) -> vec2f {
    return w * complex_exp((divisor * complex_log(p) + vec2f(0.0, TAU * random_below(power))) / power);
}

fn v_juliac(p: vec2f, w: f32, re: f32 /* 2 */, im: f32, dist: f32 /* 1 */) -> vec2f {
    let turns = fmod(random_below(8192.0), re);
    return w * complex_exp(complex_mul(complex_log(p) * vec2f(dist, 1.0) + vec2f(0.0, TAU * turns), vec2f(1.0 / re, im / 100.0)));
}

fn v_juliaNab(p: vec2f, w: f32, n: f32 /* 1 */, a: f32 /* 1 */, b: f32 /* 1 */, separ: f32 /* 1 */) -> vec2f {
    let sign_of_power = select(1.0, signs(p).x, is_odd(separ));
    let angle = argument(vec2f(sign_of_power * safe_pow(abs(p.x), separ), p.y));
    return w * safe_pow(length(p), a / n) * unit_vector((angle + TAU * random_below(n)) / n) + b;
}

// A power that is no whole number has endless branches.
fn v_phoenix_julia(p: vec2f, w: f32, power: f32 /* 2 */, dist: f32 /* 1 */, x_distort: f32 /* -0.5 */, y_distort: f32) -> vec2f {
    let turns = fract(random_below(select(4096.0, power, fract(power) == 0.0)) / power);
    return w * safe_pow(length(p), dist / power) * unit_vector(dist * argument(p * (1.0 + vec2f(x_distort, y_distort))) / power + TAU * turns);
}

fn v_wedge_julia(p: vec2f, w: f32, angle: f32, count: f32 /* 1 */, power: f32 /* 1 */, dist: f32) -> vec2f {
    let around = (argument(p) + TAU * random_below(power)) / power;
    return w * safe_pow(dot(p, p), dist / power / 2.0) * wedge_direction(around, angle, count);
}

fn v_cpow(p: vec2f, w: f32, r: f32 /* 1 */, i: f32, power: f32 /* 1 */) -> vec2f {
    let branch = TAU * floor(power * random_choice());
    return w * complex_exp((complex_mul(vec2f(r, i), complex_log(p)) + vec2f(0.0, branch)) / power);
}

fn v_npolar(p: vec2f, w: f32, parity: whole, n: whole /* 1 */) -> vec2f {
    let odd = is_odd(abs(parity));
    let root = v_julian(select(v_polar2(p, w), p, odd), w, select(n, 1.0, n == 0.0), 1.0);
    return select(v_polar2(root, w).yx, parity * root, odd);
}

fn v_julia3D(p: vec3f, w: f32, power: whole /* 2 */) -> vec3f {
    let low = vec3f(p.xy, p.z / abs(power));
    return w * safe_pow(dot(low, low), (1.0 / power - 1.0) / 2.0) * vec3f(v_julian(p.xy, 1.0, power, power), low.z);
}

fn v_julia3Dz(p: vec3f, w: f32, power: whole /* 2 */) -> vec3f {
    let root = v_julian(p.xy, w, power, 1.0);
    return vec3f(root, sign(w) * length(root) * p.z / (length(p.xy) * abs(power)));
}

// As JWildfire has it, which takes the height from x.
fn v_julian3Dx(p: vec2f, w: f32, power: whole /* 2 */, dist: f32 /* 1 */, a: f32 /* 1 */, b: f32, c: f32, d: f32 /* 1 */, e: f32, f: f32) -> vec3f {
    let low = vec3f(p, p.x / abs(power));
    return w * safe_pow(dot(low, low), (dist / power - 1.0) / 2.0) * vec3f(v_julian2(p, length(p), power, 0.0, a, b, c, d, e, f), low.z);
}

fn v_glynnia(p: vec2f, w: f32) -> vec2f {
    let root = complex_sqrt(p);
    return w * select(root / length(p), conjugate(root), heads()) * vec2f(select(-1.0, 1.0, length(p) >= 1.0), 1.0);
}

// p, or with a chance that falls outwards its inverse in the circle of `radius`.
fn maybe_inverted(p: vec2f, radius: f32, contrast: f32, power: f32) -> vec2f {
    let ratio = radius / length(p);
    return select(p, ratio * ratio * p, random_choice() <= contrast * safe_pow(ratio, abs(power)));
}

fn v_glynnSim1(p: vec2f, w: f32, radius: f32 /* 1 */, radius1: f32 /* 0.1 */, phi1: f32, thickness: f32 /* 0.1 */, pow_: f32 /* 1.5 */, contrast: f32 /* 0.5 */) -> vec2f {
    let hub = radius * unit_vector(radians(phi1));
    let outer = maybe_inverted(p, radius, contrast, pow_);
    let disk = hub + radius1 * mix(thickness, 1.0, random_unit()) * random_direction();
    return w * select(outer, disk, length(p) < radius || distance(outer, hub) < abs(radius1));
}

fn v_glynnSim2(p: vec2f, w: f32, radius: f32 /* 1 */, thickness: f32 /* 0.1 */, contrast: f32 /* 0.5 */, pow_: f32 /* 1.5 */, phi1: f32, phi2: f32 /* 360 */) -> vec2f {
    let rim = radius + thickness;
    let arc = mix(rim, radius * radius / rim, random_unit()) * unit_vector(radians(mix(phi1, phi2, random_unit())));
    return w * select(maybe_inverted(p, radius, contrast, pow_), arc, length(p) < radius);
}

// @ignores thickness2
fn v_glynnSim3(p: vec2f, w: f32, radius: f32 /* 1 */, thickness: f32 /* 0.1 */, contrast: f32 /* 0.5 */, pow_: f32 /* 1.5 */) -> vec2f {
    let rim = radius + thickness;
    let inner = radius * radius / rim;
    let circle = select(inner, rim, random_unit() * (rim + inner) < rim) * random_direction();
    return w * select(maybe_inverted(p, radius, contrast, pow_), circle, length(p) < rim);
}

fn v_julia3Dq(p: vec3f, w: f32, power: whole /* 3 */, divisor: whole /* 2 */) -> vec3f {
    let ratio = divisor / power;
    let low = vec3f(p.xy, p.z * abs(ratio));
    return w * safe_pow(dot(low, low), (ratio - 1.0) / 2.0) * vec3f(length(p.xy) * unit_vector(ratio * argument(p.xy) + TAU * random_below(power) / power), low.z);
}

fn v_juliascope3Db(p: vec3f, w: f32, power: f32 /* 3 */, dist: f32 /* 1 */, type_: whole, warp: f32, za: f32 /* 1 */, zb: f32 /* 1 */, zamount: f32 /* 1 */, zdist: f32 /* 1 */, mode: whole, wave1: f32 /* 1 */, wave2: f32 /* 1 */) -> vec3f {
    let count = abs(round(power));
    let branch = random_below(count);
    let exponent = dist / power / 2.0;
    let height = p.z / count + warp;
    let z = zamount * height * signed_pow(dot(p.xy * p.xy, vec2f(za, zb)) + height * height, exponent * zdist);
    let r = safe_pow(dot(p.xy, p.xy) + f32(type_ != 0.0) * p.z * p.z, exponent);
    return w * vec3f(r * unit_vector((TAU * branch + select(1.0, -1.0, is_odd(branch)) * argument(p.xy)) / power), z * select(1.0, sine(wave1) * cosine(wave2), mode != 0.0));
}

fn v_inverted_julia(p: vec2f, w: f32, power: f32 /* 0.25 */, y2_mult: f32 /* 1 */, a2x_mult: f32 /* 1 */, a2y_mult: f32 /* 1 */, a2y_add: f32, cos_mult: f32, y_mult: f32 /* 1 */, center: f32 /* 3.14 */, x2y2_add: f32) -> vec2f {
    let r = signed_pow(p.x * p.x + y2_mult * p.y * p.y, power) + x2y2_add;
    return w * random_sign() * cosine(r * cos_mult) / (r * center) * unit_vector(argument(vec2f(p.y * a2y_mult + a2y_add, p.x * a2x_mult)) / 2.0).yx * vec2f(1.0, y_mult);
}

fn v_julia_outside(p: vec2f, w: f32, re_div: f32 /* 1 */, im_div: f32, mode: whole) -> vec2f {
    let z = select(complex_sqrt(p), p, mode == 1.0);
    let ratio = complex_div(z + ONE, z - ONE);
    return w * complex_div(select(random_sign() * select(ratio, complex_sqrt(ratio), mode == 1.0), complex_square(ratio), mode == 2.0), vec2f(re_div, im_div));
}

fn v_glynnia3(p: vec2f, w: f32, rscale: f32 /* 1 */, dscale: f32 /* 1 */, rthresh: f32, ythresh: f32) -> vec2f {
    let r = rscale * length(p);
    let root = dscale * sqrt(r + p.x);
    let sum = vec2f(dscale * (r + p.x), p.y);
    let side = select(-1.0, 1.0, r > rthresh && p.y > ythresh);
    return w * select(normalize(sum) * inverseSqrt(r), vec2f(root, -p.y / root) / sqrt(2.0), heads()) * vec2f(side, 1.0);
}

// The angle of p on one of `sheets` sheets of its logarithm each way. Neighbouring sheets fade into each other.
fn faded_angle(p: vec2f, sheet: f32, sheets: f32) -> f32 {
    let angle = wrapped(argument(p), TAU) + TAU * sheet;
    return angle - select(0.0, TAU * sheets, cosine(angle / (2.0 * sheets)) < random_signed());
}

// A complex power, for the logarithm of the point and one of `divisor` branches.
fn spiral_power(logarithm: vec2f, exponent: vec2f, divisor: f32) -> vec2f {
    return complex_exp((complex_mul(exponent, logarithm) + vec2f(0.0, TAU * floor(divisor * random_choice()))) / divisor);
}

fn v_cpow2(p: vec2f, w: f32, r: f32 /* 1 */, a: f32, divisor: f32 /* 1 */, range: whole /* 1 */) -> vec2f {
    return w * spiral_power(vec2f(log(length(p)), faded_angle(p, random_below(range), range)), r * unit_vector(PI / 2.0 * a), divisor);
}

fn v_cpow3(p: vec2f, w: f32, r: f32 /* 1 */, d: f32 /* 1 */, divisor: f32 /* 1 */, spread: f32 /* 1 */) -> vec2f {
    let turn = normalize(vec2f(TAU, r * sign(d) * log(abs(d))));
    let exponent = r * turn.x * turn;
    let sheet = random_sign() * round(random_log() * select(0.095 * spread * divisor / exponent.y, 0.0, abs(exponent.y) < 1e-7));
    return w * spiral_power(vec2f(log(length(p)), faded_angle(p, 0.0, 1.0) + TAU * sheet), exponent, divisor);
}

fn v_cpow3_wf(p: vec2f, w: f32, r: f32 /* 1 */, a: f32 /* 0.1 */, divisor: f32 /* 1 */, spread: f32 /* 1 */, discrete_spread: f32 /* 1 */, spread2: f32, offset2: f32 /* 1 */) -> vec2f {
    let sheet = spread * random_unit();
    let angle = faded_angle(p, select(sheet, trunc(sheet), discrete_spread >= 1.0), spread);
    let exponent = r / divisor * unit_vector(PI / 2.0 * a);
    let size = log(length(p));
    return w * complex_exp(vec2f(exponent.x * size - exponent.y * angle, exponent.x * angle * exponent.y * size * TAU / divisor * (random_unit() * spread2 + offset2)));
}

// @prefix pow
fn v_pow_block(p: vec2f, w: f32, numerator: f32 /* 3 */, denominator: f32 /* 2 */, root: f32 /* 1 */, correctn: f32 /* 1 */, correctd: f32 /* 1 */) -> vec2f {
    let branch = root * TAU * floor(random_choice() * denominator);
    return w * safe_pow(length(p), numerator * abs(correctd) / (denominator * correctn)) * unit_vector((argument(p) + branch) * numerator / denominator);
}
