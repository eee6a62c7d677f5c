// Exponentials, logarithms and the inverse hyperbolic functions of a complex number.

fn v_exponential(p: vec2f, w: f32) -> vec2f {
    return w * exp(p.x - 1.0) * unit_vector(PI * p.y);
}

fn v_exp(p: vec2f, w: f32) -> vec2f {
    return w * complex_exp(p);
}

fn v_log(p: vec2f, w: f32) -> vec2f {
    return w * complex_log(p);
}

fn v_logn(p: vec2f, w: f32, base: f32 /* 2.718281828459045 */) -> vec2f {
    return w * complex_log(p) / vec2f(log(base), 1.0);
}

fn v_escher(p: vec2f, w: f32, beta: f32) -> vec2f {
    return w * complex_exp(complex_mul((ONE + unit_vector(beta)) / 2.0, complex_log(p)));
}

fn v_acoth(p: vec2f, w: f32) -> vec2f {
    return w / PI * complex_log(complex_div(p + ONE, p - ONE)).yx;
}

fn v_acosh(p: vec2f, w: f32) -> vec2f {
    return select(-w, w, heads()) * 2.0 / PI * complex_acosh(p);
}

fn v_acosech(p: vec2f, w: f32) -> vec2f {
    return v_acosh(complex_div(ONE, p), w).yx;
}

// Binet's formula, for complex numbers.
fn v_fibonacci2(p: vec2f, w: f32, sc: f32 /* 1 */, sc2: f32 /* 1 */) -> vec2f {
    let log_golden = 0.48121183;
    let stretch = vec2f(sc2, 1.0);
    return w * sc / sqrt(5.0) * (complex_exp(stretch * log_golden * p) - complex_exp(-stretch * complex_mul(vec2f(log_golden, PI), p)));
}

fn v_fibonacci(p: vec2f, w: f32) -> vec2f {
    return v_fibonacci2(p, w, 1.0, 1.0);
}

fn v_log_apo(p: vec2f, w: f32, base: f32 /* 2.71828183 */) -> vec2f {
    return v_logn(p, w, base);
}

// The logarithm on a branch near the principal one.
// @passes 7
fn v_log_db(p: vec2f, w: f32, base: f32 /* 1 */, fix_period: f32 /* 1 */) -> vec2f {
    var branch = 0.0;
    for (var draw = 0; draw < 7; draw++) {
        let step = random_below(10.0) - 5.0;
        branch += select(0.0, step, abs(step) < 3.0);
    }
    return w * (complex_log(p) / vec2f(select(1.0, 1.0 + log(base), base > 0.0), 1.0) + vec2f(0.0, PI * branch * select(1.0, fix_period, fix_period > 0.0)));
}

fn v_arcsinh(p: vec2f, w: f32) -> vec2f {
    return w * 2.0 / PI * complex_asinh(p);
}

fn v_arctanh(p: vec2f, w: f32) -> vec2f {
    return w * 4.0 / PI * complex_atanh(p);
}

fn v_arcsech2(p: vec2f, w: f32) -> vec2f {
    let z = complex_reciprocal(p);
    let value = w * 2.0 / PI * complex_log(z + complex_mul(complex_sqrt(z + ONE), complex_sqrt(z - ONE)));
    return select(vec2f(-value.x, value.y - 1.0), value + ONE.yx, value.y < 0.0);
}

fn v_sqrt_asinh(p: vec2f, w: f32) -> vec2f {
    return v_arcsinh(complex_sqrt(p), w * random_sign());
}

fn v_sqrt_acosh(p: vec2f, w: f32) -> vec2f {
    return v_acosh(complex_sqrt(p), w);
}

fn v_sqrt_atanh(p: vec2f, w: f32) -> vec2f {
    return v_arctanh(complex_sqrt(p), w / 2.0 * random_sign());
}

fn v_sqrt_acoth(p: vec2f, w: f32) -> vec2f {
    return v_sqrt_atanh(complex_reciprocal(p), w);
}

// This and the next have each other's names.
fn v_sqrt_asech(p: vec2f, w: f32) -> vec2f {
    return v_sqrt_asinh(complex_reciprocal(p), w);
}

fn v_sqrt_acosech(p: vec2f, w: f32) -> vec2f {
    return v_sqrt_acosh(complex_reciprocal(p), w);
}

// The logarithm of the gamma function of the radius, by Stirling's series three steps further on.
fn v_gamma(p: vec2f, w: f32) -> vec2f {
    let r = length(p);
    let x = r + 3.0;
    return w * vec2f((x - 0.5) * log(x) - x + 0.918938533 + (1.0 - 1.0 / (30.0 * x * x)) / (12.0 * x) - log(r * (r + 1.0) * (r + 2.0)), argument(p));
}

// `factor` times `value`, where a factor of 0 also covers a value that is not finite.
fn scaled(factor: f32, value: vec2f) -> vec2f {
    return select(factor * value, vec2f(0.0), factor == 0.0);
}

// A chain of a reciprocal, a Möbius map and a root; then a sum of inverse functions. A factor of 0 leaves one out.
fn v_pre_recip(p: vec2f, w: f32, reciprocalpow: f32 /* 1 */, dividepow: f32, sqrtpow: f32, asinhpow: f32, acoshpow: f32, atanhpow: f32, asechpow: f32, acosechpow: f32, acothpow: f32, logpow: f32, exppow: f32, zx_mult: f32 /* 1 */, zy_mult: f32 /* 1 */, zx_add: f32, zy_add: f32) -> vec2f {
    let stretch = vec2f(zx_mult, zy_mult);
    let shift = vec2f(zx_add, zy_add);
    var z = select(p, w * reciprocalpow * complex_reciprocal(p * stretch + shift), reciprocalpow != 0.0);
    z = select(z, w * dividepow * 2.0 / PI * complex_div(z * stretch + shift + ONE, z - ONE), dividepow != 0.0);
    z = select(z, w * sqrtpow * random_sign() * complex_sqrt(z * stretch + shift), sqrtpow != 0.0);
    if asinhpow + acoshpow + atanhpow + asechpow + acosechpow + acothpow + logpow + exppow == 0.0 { return z; }
    z = z * stretch + shift;
    let over = complex_reciprocal(z);
    let direct = scaled(asinhpow, complex_asinh(z)) + scaled(acoshpow * random_sign(), complex_acosh(z)) + scaled(atanhpow, complex_atanh(z));
    let reciprocal = scaled(asechpow, complex_asinh(over)) + scaled(acosechpow * random_sign(), complex_acosh(over)) + scaled(acothpow, complex_atanh(over));
    return w * 2.0 / PI * (direct + reciprocal + scaled(logpow, complex_log(z)) + scaled(exppow, complex_exp(z)));
}

// A chain of five functions, and then a sum of circular and hyperbolic ones. A factor of 0 leaves one out.
// @adds_z
fn v_post_trig(p: vec2f, w: f32, reciprocalpow: f32 /* 1 */, log_dividepow: f32, sqrtpow: f32, exppow: f32, logpow: f32, asinhpow: f32, acoshpow: f32, atanhpow: f32, asinpow: f32, acospow: f32, atanpow: f32, sinpow: f32, cospow: f32, tanpow: f32, sinhpow: f32, coshpow: f32, tanhpow: f32) -> vec2f {
    var z = select(p, w * reciprocalpow * complex_reciprocal(p), reciprocalpow != 0.0);
    z = select(z, w * log_dividepow * 2.0 / PI * complex_log(complex_div(z + ONE, z - ONE)), log_dividepow != 0.0);
    z = select(z, w * sqrtpow * random_sign() * complex_sqrt(z), sqrtpow != 0.0);
    z = select(z, w * exppow * complex_exp(z), exppow != 0.0);
    z = select(z, w * logpow * complex_log(z), logpow != 0.0);
    if asinhpow + acoshpow + atanhpow + sinpow + cospow + tanpow + sinhpow + coshpow + tanhpow + asinpow + acospow + atanpow == 0.0 { return z; }
    let arc_sine = complex_asinh(z.yx).yx;
    let areas = scaled(asinhpow, complex_asinh(z)) + scaled(acoshpow * random_sign(), complex_acosh(z)) + scaled(atanhpow, complex_atanh(z));
    let arcs = scaled(asinpow, arc_sine) + scaled(acospow, PI / 2.0 * ONE - arc_sine) + scaled(atanpow, complex_atanh(z.yx).yx);
    // Its cosine has the parts swapped.
    let swapped = v_cosh(z.yx, 1.0).yx;
    let circular = scaled(sinpow, complex_sin(z)) + scaled(cospow, swapped) + scaled(tanpow, complex_div(complex_sin(z), swapped));
    return w * (2.0 / PI * (areas + arcs) + circular + scaled(sinhpow, v_sinh(z, 1.0)) + scaled(coshpow, v_cosh(z, 1.0)) + scaled(tanhpow, v_tanh(z, 1.0)));
}

// A root of the exponential, and then up to three inverse functions. A factor of 0 leaves one out.
fn v_exp_multi(p: vec2f, w: f32, re: f32 /* 1 */, im: f32, re_add: f32, im_add: f32, sqr: f32, asech: f32, acosech: f32, acoth: f32 /* 1 */) -> vec2f {
    var z = complex_div(complex_exp(p), vec2f(re, im));
    z = complex_sqrt(select(z, sqr * complex_square(z), sqr != 0.0) + vec2f(re_add, im_add));
    z = select(z, asech * complex_asinh(complex_reciprocal(z)), asech != 0.0);
    z = select(z, acosech * complex_acosh(complex_reciprocal(z)), acosech != 0.0);
    return w * 2.0 / PI * random_sign() * select(z, acoth * complex_atanh(complex_reciprocal(z)), acoth != 0.0);
}

// A complex base to the power p.
fn v_expo(p: vec2f, w: f32, real: f32 /* -1 */, imaginary: f32 /* 1 */) -> vec2f {
    return w * complex_exp(complex_mul(p, complex_log(vec2f(real, imaginary))));
}

fn v_exp2(p: vec2f, w: f32) -> vec2f {
    return w * complex_exp(PI * p);
}

fn v_arcsech(p: vec2f, w: f32) -> vec2f {
    let over = complex_reciprocal(p);
    return w / PI * complex_log(over + complex_mul(complex_sqrt(over + ONE), complex_sqrt(over - ONE)));
}
