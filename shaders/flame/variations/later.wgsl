// Variations 49 to 98 of flam3. `first.wgsl` says how they are written.

fn v_disc2(p: vec2f, w: f32, rot: f32, twist: f32) -> vec2f {
    let beyond = 1.0 + twist - clamp(twist, -TAU, TAU);
    return w * angle_from_y(p) / PI * (unit_vector(rot * PI * (p.x + p.y)).yx + (unit_vector(twist) - ONE) * beyond);
}

fn v_super_shape(p: vec2f, w: f32, rnd: f32, m: f32, n1: f32 /* 1 */, n2: f32 /* 1 */, n3: f32 /* 1 */, holes: f32) -> vec2f {
    let turn = abs(unit_vector((m * argument(p) + PI) / 4.0));
    let outline = safe_pow(safe_pow(turn.x, n2) + safe_pow(turn.y, n3), -1.0 / n1);
    return w * (mix(length(p), random_unit(), rnd) - holes) * outline * normalize(p);
}

fn v_flower(p: vec2f, w: f32, petals: f32, holes: f32) -> vec2f {
    return w * (random_unit() - holes) * cosine(petals * argument(p)) * normalize(p);
}

fn v_conic(p: vec2f, w: f32, eccentricity: f32 /* 1 */, holes: f32) -> vec2f {
    return w * (random_unit() - holes) * eccentricity / (1.0 + eccentricity * normalize(p).x) * normalize(p);
}

fn v_parabola(p: vec2f, w: f32, height: f32, width: f32) -> vec2f {
    let turn = unit_vector(length(p));
    return w * vec2f(height * turn.y * turn.y * random_unit(), width * turn.x * random_unit());
}

fn v_bent2(p: vec2f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */) -> vec2f {
    return w * select(p, p * vec2f(x, y), p < vec2f(0.0));
}

fn v_bipolar(p: vec2f, w: f32, shift: f32) -> vec2f {
    let around = argument(vec2f(dot(p, p) - 1.0, 2.0 * p.y)) / TAU - shift / 2.0;
    return w * vec2f(log(dot(p + ONE, p + ONE) / dot(p - ONE, p - ONE)) / TAU, 2.0 * (around - round(around)));
}

fn v_boarders(p: vec2f, w: f32) -> vec2f {
    let within = p - round(p);
    let outward = within / max(max(abs(within.x), abs(within.y)), TINY);
    return w * (round(p) + within / 2.0 + select(0.25, 0.0, random_choice() >= 0.75) * outward);
}

fn v_butterfly(p: vec2f, w: f32) -> vec2f {
    let tall = p * vec2f(1.0, 2.0);
    return w * 4.0 / sqrt(3.0 * PI) * sqrt(abs(p.x * p.y) / (dot(tall, tall) + TINY)) * tall;
}

fn v_cell(p: vec2f, w: f32, size: f32 /* 1 */) -> vec2f {
    let cell = floor(p / size);
    let interleaved = select(2.0 * cell, -2.0 * cell - 1.0, cell < vec2f(0.0));
    return w * (p + (interleaved - cell) * size) * vec2f(1.0, -1.0);
}

fn v_cpow(p: vec2f, w: f32, r: f32 /* 1 */, i: f32, power: f32 /* 1 */) -> vec2f {
    let branch = TAU * floor(power * random_choice());
    return w * complex_exp((complex_mul(vec2f(r, i), complex_log(p)) + vec2f(0.0, branch)) / power);
}

fn v_curve(p: vec2f, w: f32, xamp: f32, yamp: f32, xlength: f32 /* 1 */, ylength: f32 /* 1 */) -> vec2f {
    let widths = max(vec2f(xlength * xlength, ylength * ylength), vec2f(1e-20));
    return w * (p + vec2f(xamp, yamp) * exp(-p.yx * p.yx / widths));
}

fn v_edisc(p: vec2f, w: f32) -> vec2f {
    let axis = semi_major_axis(p);
    let around = acos(clamp(p.x / axis, -1.0, 1.0));
    let turn = unit_vector(log(axis + sqrt(axis - 1.0)));
    return w / 11.57034632 * turn * cosh_sinh(around) * vec2f(1.0, select(-1.0, 1.0, p.y > 0.0));
}

fn v_elliptic(p: vec2f, w: f32) -> vec2f {
    let axis = semi_major_axis(p);
    let across = log(axis + sqrt(axis - 1.0));
    return w * 2.0 / PI * vec2f(asin(clamp(p.x / axis, -1.0, 1.0)), select(-across, across, p.y > 0.0));
}

fn v_escher(p: vec2f, w: f32, beta: f32) -> vec2f {
    return w * complex_exp(complex_mul((ONE + unit_vector(beta)) / 2.0, complex_log(p)));
}

fn v_foci(p: vec2f, w: f32) -> vec2f {
    let grown = cosh_sinh(p.x);
    return w / (grown.x - cosine(p.y)) * vec2f(grown.y, sine(p.y));
}

fn v_lazysusan(p: vec2f, w: f32, spin: f32, space: f32, twist: f32, x: f32, y: f32) -> vec2f {
    let from_hub = p - vec2f(x, -y);
    let r = length(from_hub);
    let turned = complex_mul(from_hub, unit_vector(spin + twist * (w - r)));
    return w * select((1.0 + space / r) * from_hub, turned, r < w) + vec2f(x, -y);
}

fn v_loonie(p: vec2f, w: f32) -> vec2f {
    let excess = w * w / dot(p, p) - 1.0;
    return w * select(1.0, sqrt(max(excess, 0.0)), excess > 0.0) * p;
}

// @also pre_gaussian_blur pre_gaussian
fn v_pre_blur(p: vec2f, w: f32) -> vec2f {
    return w * random_gaussian() * random_direction();
}

fn v_modulus(p: vec2f, w: f32, x: f32, y: f32) -> vec2f {
    let reach = vec2f(x, y);
    let folded = vec2f(fmod(abs(p.x) + x, 2.0 * x), fmod(abs(p.y) + y, 2.0 * y)) - reach;
    return w * select(p, select(-folded, folded, p > reach), abs(p) > reach);
}

// @prefix oscope
fn v_oscilloscope(p: vec2f, w: f32, separation: f32 /* 1 */, frequency: f32 /* 3.141592653589793 */, amplitude: f32 /* 1 */, damping: f32) -> vec2f {
    let trace = amplitude * exp(-abs(p.x) * damping) * cosine(TAU * frequency * p.x) + separation;
    return w * vec2f(p.x, select(p.y, -p.y, abs(p.y) <= trace));
}

fn v_polar2(p: vec2f, w: f32) -> vec2f {
    return w / PI * complex_log(p.yx).yx;
}

fn v_popcorn2(p: vec2f, w: f32, x: f32, y: f32, c: f32) -> vec2f {
    return w * (p + vec2f(x, y) * sines(tangents(c * p.yx)));
}

fn v_scry(p: vec2f, w: f32) -> vec2f {
    return normalize(p) / (dot(p, p) + 1.0 / (w + TINY));
}

fn v_separation(p: vec2f, w: f32, x: f32, xinside: f32, y: f32, yinside: f32) -> vec2f {
    let apart = sqrt(p * p + vec2f(x * x, y * y));
    return w * (select(-apart, apart, p > vec2f(0.0)) - p * vec2f(xinside, yinside));
}

fn v_split(p: vec2f, w: f32, xsize: f32, ysize: f32) -> vec2f {
    return w * select(-p, p, cosines(PI * vec2f(ysize, xsize) * p.yx) >= vec2f(0.0));
}

fn v_splits(p: vec2f, w: f32, x: f32, y: f32) -> vec2f {
    return w * (p + select(-vec2f(x, y), vec2f(x, y), p >= vec2f(0.0)));
}

fn v_stripes(p: vec2f, w: f32, space: f32, warp: f32) -> vec2f {
    let within = p.x - floor(p.x + 0.5);
    return w * (p + within * vec2f(-space, within * warp));
}

fn v_wedge(p: vec2f, w: f32, angle: f32, hole: f32, count: f32 /* 1 */, swirl: f32) -> vec2f {
    return w * (length(p) + hole) * wedge_direction(argument(p) + swirl * length(p), angle, count);
}

fn v_wedge_julia(p: vec2f, w: f32, angle: f32, count: f32 /* 1 */, power: f32 /* 1 */, dist: f32) -> vec2f {
    let around = (argument(p) + TAU * random_below(power)) / power;
    return w * safe_pow(dot(p, p), dist / power / 2.0) * wedge_direction(around, angle, count);
}

fn v_wedge_sph(p: vec2f, w: f32, angle: f32, hole: f32, count: f32 /* 1 */, swirl: f32) -> vec2f {
    let r = 1.0 / (length(p) + TINY);
    return w * (r + hole) * wedge_direction(argument(p) + swirl * r, angle, count);
}

fn v_whorl(p: vec2f, w: f32, inside: f32, outside: f32) -> vec2f {
    return w * complex_mul(p, unit_vector(select(outside, inside, length(p) < w) / (w - length(p))));
}

fn v_waves2(p: vec2f, w: f32, freqx: f32, scalex: f32, freqy: f32, scaley: f32) -> vec2f {
    return w * (p + vec2f(scalex, scaley) * sines(vec2f(freqx, freqy) * p.yx));
}

fn v_exp(p: vec2f, w: f32) -> vec2f {
    return w * complex_exp(p);
}

fn v_log(p: vec2f, w: f32) -> vec2f {
    return w * complex_log(p);
}

fn v_sin(p: vec2f, w: f32) -> vec2f {
    return w * complex_sin(p);
}

fn v_cos(p: vec2f, w: f32) -> vec2f {
    return w * complex_cos(p);
}

fn v_tan(p: vec2f, w: f32) -> vec2f {
    return w * complex_div(complex_sin(clamp_imaginary(p)), complex_cos(clamp_imaginary(p)));
}

fn v_sec(p: vec2f, w: f32) -> vec2f {
    return w * complex_div(ONE, complex_cos(clamp_imaginary(p)));
}

fn v_csc(p: vec2f, w: f32) -> vec2f {
    return w * complex_div(ONE, complex_sin(clamp_imaginary(p)));
}

fn v_cot(p: vec2f, w: f32) -> vec2f {
    return w * complex_div(complex_cos(clamp_imaginary(p)), complex_sin(clamp_imaginary(p)));
}

fn v_sinh(p: vec2f, w: f32) -> vec2f {
    return w * complex_sin(p.yx).yx;
}

fn v_cosh(p: vec2f, w: f32) -> vec2f {
    return w * complex_cos(vec2f(-p.y, p.x));
}

fn v_tanh(p: vec2f, w: f32) -> vec2f {
    return w * complex_div(complex_sin(clamp_imaginary(p.yx)), complex_cos(clamp_imaginary(p.yx))).yx;
}

fn v_sech(p: vec2f, w: f32) -> vec2f {
    return w * complex_div(ONE, complex_cos(clamp_imaginary(vec2f(-p.y, p.x))));
}

fn v_csch(p: vec2f, w: f32) -> vec2f {
    return w * complex_div(ONE, complex_sin(clamp_imaginary(p.yx)).yx);
}

// Flames have always had the conjugate of the hyperbolic cotangent.
fn v_coth(p: vec2f, w: f32) -> vec2f {
    return w * complex_div(complex_cos(clamp_imaginary(p.yx)), complex_sin(clamp_imaginary(p.yx))).yx * vec2f(-1.0, 1.0);
}

// @ignores half_scale
fn v_auger(p: vec2f, w: f32, sym: f32, weight: f32 /* 0.5 */, freq: f32 /* 1 */, scale: f32 /* 1 */) -> vec2f {
    return w * (p + vec2f(sym, 1.0) * weight * (scale / 2.0 + abs(p)) * sines(freq * p.yx));
}

fn v_flux(p: vec2f, w: f32, spread: f32) -> vec2f {
    let before = p + w * ONE;
    let after = p - w * ONE;
    return w * (2.0 + spread) * sqrt(length(before) / length(after)) * unit_vector((argument(after) - argument(before)) / 2.0);
}

// @prefix
fn v_mobius(p: vec2f, w: f32, re_a: f32, im_a: f32, re_b: f32, im_b: f32, re_c: f32, im_c: f32, re_d: f32, im_d: f32) -> vec2f {
    return w * complex_div(complex_mul(vec2f(re_a, im_a), p) + vec2f(re_b, im_b), complex_mul(vec2f(re_c, im_c), p) + vec2f(re_d, im_d));
}


