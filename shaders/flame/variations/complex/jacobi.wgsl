// Jacobi's elliptic functions, and their inverses.

// (sn, cn, dn) of u for the complementary parameter `complement`, by the descending Landen
// transformation (Abramowitz and Stegun, 16.12).
fn jacobi(u: f32, complement: f32) -> vec3f {
    if complement < 1e-9 { return vec3f(safe_tanh(u), vec2f(1.0 / cosh_sinh(u).x)); }
    var moduli: array<f32, 5>;
    var co_modulus = sqrt(complement);
    var angle = u;
    for (var level = 0; level < 5; level++) {
        moduli[level] = (1.0 - co_modulus) / (1.0 + co_modulus);
        angle /= 1.0 + moduli[level];
        co_modulus = 2.0 * sqrt(co_modulus) / (1.0 + co_modulus);
    }
    var value = vec3f(unit_vector(angle).yx, 1.0);
    for (var level = 4; level >= 0; level--) {
        let part = moduli[level] * value.x * value.x;
        value = vec3f((1.0 + moduli[level]) * value.x, value.y * value.z, 1.0 - part) / (1.0 + part);
    }
    return value;
}

// The common denominator of the addition theorems, for the functions of the real and the imaginary part.
fn jacobi_denominator(real: vec3f, imaginary: vec3f, k: f32) -> f32 {
    return k * squared(real.x * imaginary.x) + imaginary.y * imaginary.y + TINY;
}

// @range k -1 1
// @passes 20
fn v_jac_sn(p: vec2f, w: f32, k: f32 /* 0.5 */) -> vec2f {
    let a = jacobi(p.x, k);
    let b = jacobi(p.y, 1.0 - k);
    return w * vec2f(a.x * b.z, a.y * a.z * b.y * b.x) / jacobi_denominator(a, b, k);
}

// @range k 0 1
// @passes 20
fn v_jac_cn(p: vec2f, w: f32, k: f32 /* 0.5 */) -> vec2f {
    let a = jacobi(p.x, k);
    let b = jacobi(p.y, 1.0 - k);
    return w * vec2f(a.y * b.y, -a.z * a.x * b.z * b.x) / jacobi_denominator(a, b, k);
}

// @range k 0 1
// @passes 20
fn v_jac_dn(p: vec2f, w: f32, k: f32 /* 0.5 */) -> vec2f {
    let a = jacobi(p.x, k);
    let b = jacobi(p.y, 1.0 - k);
    return w * vec2f(a.z * b.y * b.z, -k * a.y * a.x * b.x) / jacobi_denominator(a, b, k);
}

// The incomplete elliptic integral of the first kind, for the angle with this cosine and sine, by Carlson's duplication.
fn elliptic_integral(turn: vec2f, parameter: f32) -> f32 {
    var terms = vec3f(turn.x * turn.x, 1.0 - parameter * turn.y * turn.y, 1.0);
    for (var level = 0; level < 9; level++) {
        terms = (terms + dot(sqrt(terms), sqrt(terms.yzx))) / 4.0;
    }
    return turn.y * inverseSqrt((terms.x + terms.y + terms.z) / 3.0);
}

// That integral for a complex angle (Abramowitz and Stegun, 17.4.11).
// @passes 18
fn v_jac_elk(p: vec2f, w: f32, k: f32 /* 0.5 */) -> vec2f {
    let cot_squared = squared(1.0 / tangent(p.x));
    let half_sum = (cot_squared + k * squared(cosh_sinh(p.y).y / sine(p.x)) - 1.0 + k) / 2.0;
    let root = half_sum + sqrt(abs(half_sum * half_sum + (1.0 - k) * cot_squared));
    let real = normalize(vec2f(sqrt(abs(root)), sign(p.x)));
    let imaginary = normalize(vec2f(1.0, sign(p.y) * sqrt(abs((root / cot_squared - 1.0) / k))));
    return w * vec2f(elliptic_integral(real, k), elliptic_integral(imaginary, 1.0 - k));
}

fn complex_asin(z: vec2f) -> vec2f {
    return complex_asinh(z.yx).yx;
}

// The inverses of am, sn, cn and sc by the ascending Landen transformation. From `type` 4 on, the angle and the modulus change places.
// @passes 10
fn v_jac_asn(p: vec2f, w: f32, kr: f32 /* 0.5 */, ki: f32, type_: whole /* 1 */) -> vec2f {
    let kind = i32(type_) % 4;
    let given = vec2f(kr, ki);
    let area = complex_asinh(p);
    let arc = complex_acosh(p);
    let start = array(p, complex_asin(p), vec2f(arc.y, -arc.x), vec2f(-area.y, area.x))[kind];
    let first = (start + complex_asin(complex_mul(given, select(complex_sin(start), complex_sqrt(ONE - complex_square(p)), kind == 2)))) / 2.0;
    var angle = select(first, given, type_ > 3.0);
    var modulus = select(given, first, type_ > 3.0);
    var factor = w * ONE;
    for (var level = 0; level < 10 && distance(modulus, ONE) > 1e-6; level++) {
        angle = select((angle + complex_asin(complex_mul(modulus, complex_sin(angle)))) / 2.0, angle, level == 0);
        let growth = 2.0 * complex_reciprocal(ONE + modulus);
        factor = complex_mul(factor, growth);
        modulus = complex_mul(growth, complex_sqrt(modulus));
    }
    return complex_mul(factor, complex_log(v_tan(angle / 2.0 + PI / 4.0 * ONE, 1.0)));
}
