// The circular and hyperbolic functions of a complex number, and their kin.

fn v_cosine(p: vec2f, w: f32) -> vec2f {
    return w * complex_cos(vec2f(PI * p.x, p.y));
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

fn v_foci(p: vec2f, w: f32) -> vec2f {
    let grown = cosh_sinh(p.x);
    return w / (grown.x - cosine(p.y)) * vec2f(grown.y, sine(p.y));
}

fn v_foci_3D(p: vec3f, w: f32) -> vec3f {
    let grown = cosh_sinh(p.x);
    let angles = vec2f(p.y, select(p.z, argument(p.xy), p.z == 0.0));
    return w * vec3f(grown.y, sines(angles)) / (grown.x - cosine(angles.x) * cosine(angles.y));
}

// The family `_bs`: complex functions whose four real factors each have a frequency of their own.
// This is (sin, cos, sinh, cosh), with the first two of x and the others of y.
fn four_factors(p: vec2f, x1: f32, x2: f32, y1: f32, y2: f32) -> vec4f {
    return vec4f(sine(x1 * p.x), cosine(x2 * p.x), cosh_sinh(y1 * p.y).y, cosh_sinh(y2 * p.y).x);
}

fn v_sin2_bs(p: vec2f, w: f32, x1: f32 /* 1 */, x2: f32 /* 1 */, y1: f32 /* 1 */, y2: f32 /* 1 */) -> vec2f {
    let f = four_factors(p, x1, x2, y1, y2);
    return w * f.xy * f.wz;
}

fn v_cos2_bs(p: vec2f, w: f32, x1: f32 /* 1 */, x2: f32 /* 1 */, y1: f32 /* 1 */, y2: f32 /* 1 */) -> vec2f {
    let f = four_factors(p, x1, x2, y1, y2);
    return w * conjugate(f.yx * f.wz);
}

fn v_tan2_bs(p: vec2f, w: f32, x1: f32 /* 2 */, x2: f32 /* 2 */, y1: f32 /* 2 */, y2: f32 /* 2 */) -> vec2f {
    let f = four_factors(p, x1, x2, y1, y2);
    return w * f.xz / (f.w + f.y);
}

fn v_cot2_bs(p: vec2f, w: f32, x1: f32 /* 2 */, x2: f32 /* 2 */, y1: f32 /* 2 */, y2: f32 /* 2 */) -> vec2f {
    let f = four_factors(p, x1, x2, y1, y2);
    return w * conjugate(f.xz) / (f.w - f.y);
}

fn v_sec2_bs(p: vec2f, w: f32, x1: f32 /* 1 */, x2: f32 /* 1 */, y1: f32 /* 1 */, y2: f32 /* 1 */) -> vec2f {
    return conjugate(v_cos2_bs(p, 2.0 * w, x1, x2, y1, y2)) / (cosh_sinh(2.0 * p.y).x + cosine(2.0 * p.x));
}

fn v_csc2_bs(p: vec2f, w: f32, x1: f32 /* 1 */, x2: f32 /* 1 */, y1: f32 /* 1 */, y2: f32 /* 1 */) -> vec2f {
    return conjugate(v_sin2_bs(p, 2.0 * w, x1, x2, y1, y2)) / (cosh_sinh(2.0 * p.y).x - cosine(2.0 * p.x));
}

fn v_sinh2_bs(p: vec2f, w: f32, x1: f32 /* 1 */, x2: f32 /* 1 */, y1: f32 /* 1 */, y2: f32 /* 1 */) -> vec2f {
    return v_sin2_bs(p.yx, w, y1, y2, x1, x2).yx;
}

fn v_cosh2_bs(p: vec2f, w: f32, x1: f32 /* 1 */, x2: f32 /* 1 */, y1: f32 /* 1 */, y2: f32 /* 1 */) -> vec2f {
    return conjugate(v_cos2_bs(p.yx, w, y1, y2, x1, x2));
}

fn v_tanh2_bs(p: vec2f, w: f32, x1: f32 /* 2 */, x2: f32 /* 2 */, y1: f32 /* 2 */, y2: f32 /* 2 */) -> vec2f {
    return v_tan2_bs(p.yx, w, y1, y2, x1, x2).yx;
}

fn v_sech2_bs(p: vec2f, w: f32, x1: f32 /* 1 */, x2: f32 /* 1 */, y1: f32 /* 1 */, y2: f32 /* 1 */) -> vec2f {
    return conjugate(v_sec2_bs(p.yx, w, y1, y2, x1, x2));
}

fn v_csch2_bs(p: vec2f, w: f32, x1: f32 /* 1 */, x2: f32 /* 1 */, y1: f32 /* 1 */, y2: f32 /* 1 */) -> vec2f {
    return -v_csc2_bs(p.yx, w, y1, y2, x1, x2).yx;
}

fn v_csin(p: vec2f, w: f32, stretch: f32 /* 1.5 */) -> vec2f {
    return v_sin(stretch * p, w);
}

fn v_coth2_bs(p: vec2f, w: f32, x1: f32 /* 2 */, x2: f32 /* 2 */, y1: f32 /* 2 */, y2: f32 /* 2 */) -> vec2f {
    return v_cot2_bs(p.yx, w, y1, y2, x1, x2).yx * vec2f(-1.0, 1.0);
}

fn v_exp2_bs(p: vec2f, w: f32, x1: f32 /* 1 */, y1: f32 /* 1 */, y2: f32 /* 1 */) -> vec2f {
    return w * exp(x1 * p.x) * vec2f(cosine(y2 * p.y), sine(y1 * p.y));
}

// @assigns
// @drops_z
fn v_hyperbolicellipse(p: vec2f, w: f32, a: f32 /* 1 */) -> vec2f {
    return w * cosh_sinh(p.x).yx * unit_vector(a * p.y);
}
