// Variations that bend, split or fold the plane along its axes.

fn v_sinusoidal(p: vec2f, w: f32) -> vec2f {
    return w * sines(p);
}

fn v_bent(p: vec2f, w: f32) -> vec2f {
    return w * select(p, p * vec2f(2.0, 0.5), p < vec2f(0.0));
}

fn v_bent2(p: vec2f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */) -> vec2f {
    return w * select(p, p * vec2f(x, y), p < vec2f(0.0));
}

fn v_cylinder(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(sine(p.x), p.y);
}

fn v_cylinder2(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(p.x * inverseSqrt(p.x * p.x + 1.0), p.y);
}

// @prefix lT
fn v_linearT(p: vec2f, w: f32, powX: f32 /* 1 */, powY: f32 /* 1 */) -> vec2f {
    return w * signs(p) * vec2f(safe_pow(abs(p.x), powX), safe_pow(abs(p.y), powY));
}

fn v_linearT3D(p: vec3f, w: f32, powX: f32 /* 1 */, powY: f32 /* 1 */, powZ: f32 /* 1 */) -> vec3f {
    return vec3f(v_linearT(p.xy, w, powX, powY), v_linearT(p.zz, w, powZ, powZ).x);
}

fn v_tangent(p: vec2f, w: f32) -> vec2f {
    return w * sines(p) / cosine(p.y);
}

// @also cross2
fn v_cross(p: vec2f, w: f32) -> vec2f {
    let s = complex_mul(p, p).x;
    return w * inverseSqrt(s * s + TINY) * p;
}

fn v_secant2(p: vec2f, w: f32) -> vec2f {
    let c = cosine(w * length(p));
    return w * vec2f(p.x, 1.0 / c - sign(c));
}

fn v_curve(p: vec2f, w: f32, xamp: f32, yamp: f32, xlength: f32 /* 1 */, ylength: f32 /* 1 */) -> vec2f {
    let widths = max(vec2f(xlength * xlength, ylength * ylength), vec2f(1e-20));
    return w * (p + vec2f(xamp, yamp) * exp(-p.yx * p.yx / widths));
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

fn v_splits_sheared(p: vec2f, w: f32, x: f32, y: f32, lshear: f32, rshear: f32, ushear: f32, dshear: f32) -> vec2f {
    return v_splits(p, w, x, y) + w * select(-vec2f(dshear, lshear), vec2f(ushear, rshear), p.yx >= vec2f(0.0));
}

fn v_modulus(p: vec2f, w: f32, x: f32, y: f32) -> vec2f {
    let reach = vec2f(x, y);
    let folded = vec2f(fmod(abs(p.x) + x, 2.0 * x), fmod(abs(p.y) + y, 2.0 * y)) - reach;
    return w * select(p, select(-folded, folded, p > reach), abs(p) > reach);
}

fn v_stripes(p: vec2f, w: f32, space: f32, warp: f32) -> vec2f {
    let within = p.x - floor(p.x + 0.5);
    return w * (p + within * vec2f(-space, within * warp));
}

fn v_flipy(p: vec2f, w: f32) -> vec2f {
    return w * select(p, conjugate(p), p.x > 0.0);
}

fn v_petal(p: vec2f, w: f32) -> vec2f {
    let both = unit_vector(p.x) * cosine(p.y);
    return w * cosine(p.x) * both * both * both;
}

fn v_butterfly(p: vec2f, w: f32) -> vec2f {
    let tall = p * vec2f(1.0, 2.0);
    return w * 4.0 / sqrt(3.0 * PI) * sqrt(abs(p.x * p.y) / (dot(tall, tall) + TINY)) * tall;
}

fn v_butterfly3D(p: vec2f, w: f32) -> vec3f {
    let wing = v_butterfly(p, w);
    return vec3f(wing, sign(w) * abs(wing.y) * length(p) / 4.0);
}

fn v_mcarpet(p: vec2f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */, twist: f32, tilt: f32) -> vec2f {
    return v_bubble(p, w) * vec2f(x, y) + w * vec2f(1.0 - twist * p.x * p.x + p.y, tilt * p.x);
}

fn v_chunk(p: vec2f, w: f32, a: f32 /* 1 */, b: f32, c: f32 /* 1 */, d: f32, e: f32, f: f32 /* -1 */, mode: whole) -> vec3f {
    let conic = w * (dot(p, vec2f(a * p.x + b * p.y + d, c * p.y + e)) + f);
    return select(vec3f(0.0), vec3f(p, w * preserved_z), (conic > 0.0) == (mode == 1.0));
}

// @flat tangent
fn v_tangent3D(p: vec2f, w: f32) -> vec3f {
    return vec3f(v_tangent(p, w), w * tangent(p.x));
}

// @flat sinusoidal
fn v_sinusoidal3d(p: vec3f, w: f32) -> vec3f {
    return w * vec3f(sines(p.xy), argument(p.yx * p.yx) * cosine(p.z));
}

fn v_pre_sinusoidal3d(p: vec3f, w: f32) -> vec3f {
    let q = w * sines(p.xy);
    return vec3f(q, w * argument(q.yx * q.yx) * cosine(p.z));
}

// @flat splits
fn v_splits3D(p: vec3f, w: f32, x: f32 /* 0.1 */, y: f32 /* 0.3 */, z: f32 /* 0.2 */) -> vec3f {
    return vec3f(v_splits(p.xy, w, x, y), v_splits(p.zz, w, z, z).x);
}

fn v_funnel(p: vec2f, w: f32, effect: whole /* 8 */) -> vec2f {
    return w * vec2f(safe_tanh(p.x), safe_tanh(p.y)) * (1.0 / cosines(p) + effect * PI);
}

// @assigns
fn v_sintrange(p: vec2f, w: f32, w_: f32 /* 1 */) -> vec2f {
    return w * sines(p) * (p * p + w_ * (1.0 - dot(p, p)));
}

// @assigns
fn v_squirrel(p: vec2f, w: f32, a: f32 /* 1 */, b: f32 /* 1 */) -> vec2f {
    return w * unit_vector(sqrt(dot(vec2f(a, b), p * p))) * tangents(p);
}

// @assigns
// @also rays_rk1
fn v_rays1(p: vec2f, w: f32) -> vec2f {
    return w * (1.0 / tangent(length(p)) + w * 4.0 / (PI * PI)) * dot(p, p) / p;
}

// @assigns
// @also rays_rk2
fn v_rays2(p: vec2f, w: f32) -> vec2f {
    let square = dot(p, p);
    return w / 10.0 / cosine(square * tangent(1.0 / square)) * square / p;
}

// @assigns
// @also rays_rk3
fn v_rays3(p: vec2f, w: f32) -> vec2f {
    let square = dot(p, p);
    return w / 10.0 * inverseSqrt(cosine(sine(square * square) * sine(1.0 / (square * square)))) * vec2f(cosine(square), tangent(square)) * square / p;
}

fn v_rippled(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(safe_tanh(dot(p, p)), cosine(dot(p, p))) * p;
}

fn v_tancos(p: vec2f, w: f32) -> vec2f {
    return v_rippled(p, 2.0 * w) / (dot(p, p) + TINY);
}

fn v_spiralwing(p: vec2f, w: f32) -> vec2f {
    return w / (dot(p, p) + TINY) * sine(p.y * p.y) * unit_vector(p.x * p.x);
}

fn v_bsplit(p: vec2f, w: f32, x: f32, y: f32) -> vec2f {
    set_hidden(p.x + x == 0.0);
    return w / sine(p.x + x) * vec2f(cosine(p.x + x) * cosine(p.y + y), y - p.y);
}

fn v_csc_squared(p: vec2f, w: f32, csc_div: f32 /* 1 */, cos_div: f32 /* 1 */, tan_div: f32 /* 1 */, csc_pow: f32 /* 0.5 */, pi_mult: f32 /* 0.5 */, csc_add: f32 /* 0.25 */, scale_y: f32 /* 1 */) -> vec2f {
    let cosecant = csc_div / (cosine(p.x / cos_div) * tangent(p.x / tan_div));
    return w * (safe_pow(cosecant * cosecant + PI * pi_mult, csc_pow) + csc_add) * p * vec2f(1.0, scale_y);
}

fn v_atan(p: vec2f, w: f32, Mode: whole, Stretch: f32 /* 1 */) -> vec2f {
    let bent = 2.0 / PI * vec2f(argument(vec2f(1.0, Stretch * p.x)), argument(vec2f(1.0, Stretch * p.y)));
    return w * select(p, bent, vec2(Mode != 0.0, Mode != 1.0));
}

fn v_sigmoid(p: vec2f, w: f32, shiftx: f32 /* 1 */, shifty: f32 /* 1 */) -> vec2f {
    let shift = vec2f(shiftx, shifty) + TINY;
    let gentle = abs(shift) < vec2f(1.0);
    return abs(w) * (2.0 * select(vec2f(1.0), signs(shift), gentle) / (1.0 + exp(min(-5.0 * select(shift, 1.0 / shift, gentle) * p, vec2f(80.0)))) - 1.0);
}

// Abramowitz and Stegun's formula 7.1.26.
fn error_function(x: vec3f) -> vec3f {
    let t = 1.0 / (1.0 + 0.3275911 * abs(x));
    return sign(x) * (1.0 - t * (0.254829592 + t * (-0.284496736 + t * (1.421413741 + t * (-1.453152027 + t * 1.061405429)))) * exp(-x * x));
}

fn v_erf(p: vec2f, w: f32) -> vec2f {
    return w * error_function(p.xyy).xy;
}

// @flat erf
fn v_erf3D(p: vec3f, w: f32) -> vec3f {
    return w * error_function(p);
}

fn v_xerf(p: vec3f, w: f32) -> vec3f {
    return w * select(error_function(p), p / dot(p, p), abs(p) >= vec3f(2.0));
}

fn v_mask(p: vec2f, w: f32, xshift: f32, yshift: f32, ushift: f32 /* 1 */, xscale: f32 /* 1 */, yscale: f32 /* 1 */) -> vec2f {
    set_hidden(dot(p, p) == 0.0);
    let turn = unit_vector(xscale * p.x + xshift);
    return w / dot(p, p) * (cosh_sinh(yscale * p.y + yshift).x + ushift) * turn.y * turn.y * turn.yx;
}

fn v_corners(p: vec2f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */, mult_x: f32 /* 1 */, mult_y: f32 /* 1 */, x_power: f32 /* 0.75 */, y_power: f32 /* 0.75 */, xy_power_add: f32, log_mode: f32, log_base: f32 /* 2.71828 */) -> vec2f {
    let stretch = vec2f(mult_x, mult_y);
    let powers = vec2f(x_power, y_power) + xy_power_add;
    let plain = stretch * pow(p * p + 1e-30, powers);
    let logarithmic = pow(log(p * p * stretch + 3.0) / log(log_base), powers + 2.25) - 1.33;
    return -signs(-p) * (w * select(logarithmic, plain, log_mode == 0.0) + vec2f(x, y));
}

// x, or beyond ±`reach` its remainder in a stretch of `period` that starts at the other end.
fn wrapped_beyond(x: f32, reach: f32, period: f32) -> f32 {
    return select(select(x, reach - fmod(reach - x, period), x < -reach), fmod(x + reach, period) - reach, x > reach);
}

fn v_stripfit(p: vec2f, w: f32, dx: f32 /* 1 */) -> vec2f {
    let y = wrapped_beyond(p.y, 1.0, 2.0);
    return w * vec2f(p.x, y) - ONE * dx / 2.0 * (p.y - y);
}

// @prefix swtin
fn v_stwin(p: vec2f, w: f32, distort: f32 /* 1 */, offset_xy: f32, offset_x2: f32, offset_y2: f32) -> vec2f {
    let q = 0.05 * w * p;
    let squares = q * q + 1e-4 * vec2f(offset_x2, offset_y2);
    return w * p + (squares.x - squares.y) / (squares.x + squares.y + 1e-30) * sine(TAU * distort * (q.x + q.y + 0.1 * offset_xy));
}

// It ignores its weight.
fn v_devil_warp(p: vec2f, w: f32, a: f32 /* 2 */, b: f32 /* 1 */, effect: f32 /* 1 */, warp: f32 /* 0.5 */, rmin: f32 /* -0.24 */, rmax: f32 /* 100 */) -> vec2f {
    let squares = p * p + vec2f(b, a) * p.yx * p.yx / dot(p, p);
    return p * (1.0 + effect * max(min(signed_pow(squares.x, warp) - signed_pow(squares.y, warp), rmax), rmin));
}

fn v_pyramid(p: vec3f, w: f32) -> vec3f {
    let cubes = vec3f(p.xy, abs(p.z)) * p * p;
    return w * cubes / (abs(cubes.x) + abs(cubes.y) + cubes.z + 1e-9);
}

// Minkowski's question-mark function on [0, 1], by a descent of the Stern–Brocot tree between two
// fractions. The step starts at `step`, and shrinks by `ratio` at each level.
fn question_mark(x: f32, fractions: vec4f, step: f32, ratio: f32, levels: f32) -> f32 {
    var ends = fractions;
    var size = step;
    var sum = 0.0;
    for (var level = 0.0; level < min(levels, 50.0); level += 1.0) {
        let mediant = ends.xy + ends.zw;
        let below = x < mediant.x / mediant.y;
        size *= ratio;
        sum += select(size, 0.0, below);
        ends = select(vec4f(mediant, ends.zw), vec4f(ends.xy, mediant), below);
    }
    return sum + size;
}

// @passes 100
fn v_minkQM(p: vec2f, w: f32, a: f32 /* 1 */, b: f32 /* 1 */, c: f32 /* 1 */, dd: f32 /* 1 */, e: f32 /* 0.5 */, f: f32 /* 20 */) -> vec2f {
    let ends = vec4f(0.0, a, b, c);
    let inner = sign(p) * vec2f(question_mark(abs(p.x), ends, dd, e, f), question_mark(abs(p.y), ends, dd, e, f));
    return w * select(p, inner, abs(p) < vec2f(1.0));
}

fn v_atan2_spirals(p: vec2f, w: f32, r_mult: f32 /* 1.5 */, r_add: f32 /* 1 */, xy2_mult: f32 /* 1.125 */, xy2_add: f32 /* 0.132 */, x_mult: f32 /* 2 */, x_add: f32 /* 0.25 */, yx_div: f32 /* 1 */, yx_add: f32, yy_div: f32 /* 1.25 */, yy_add: f32, sin_add: f32, y_mult: f32 /* 1 */, r_power: f32 /* 0.5 */, x2y2_power: f32 /* 1 */) -> vec2f {
    let square = dot(p, p);
    let across = x_mult * argument(vec2f(safe_pow(square, x2y2_power) * xy2_mult + xy2_add, safe_pow(square, r_power) * r_mult + r_add)) + x_add;
    return w * vec2f(signs(p).x * (PI - across), y_mult * sine(argument(p / vec2f(yx_div, yy_div) + vec2f(yx_add, yy_add)) + sin_add));
}

// @assigns
fn v_tunnel(p: vec2f, w: f32, Sx: f32 /* 200 */, Sy: f32 /* 50 */) -> vec2f {
    let bulge = 0.05 - 0.1 * sqrt(0.25 - 0.01 * p.y * p.y);
    return w * (own_sum.xy - p * vec2f(bulge * Sx, (0.1 - bulge) * 0.1 * Sy));
}

fn cosine_cubed(x: f32, phases: vec3f) -> f32 {
    return cosine(x + phases.x) * cosine(x + phases.y) * cosine(x + phases.z);
}

fn v_petal3D(p: vec3f, w: f32, mode: whole /* 1 */, x1: f32, x2: f32, x3: f32, x4: f32, x5: f32, x6: f32, y1: f32, y2: f32, y3: f32, y4: f32, y5: f32, y6: f32, z1: f32, z2: f32, z3: f32, z4: f32, z5: f32, z6: f32, warp: f32 /* 1 */) -> vec3f {
    let quarter = PI / 2.0;
    let x = cosine_cubed(p.x, vec3f(x1, x3, x5)) * cosine_cubed(p.y, vec3f(x2, x4, x6));
    let y = cosine_cubed(p.x - quarter, vec3f(y1, y3, y5)) * cosine_cubed(p.y, vec3f(y2, y4, y6));
    let pair = select(select(p.zx, p.zy, mode == 2.0), select(p.yz, p.xz, mode >= 4.0), mode >= 3.0);
    let z = cosine_cubed(pair.x - quarter, vec3f(z1, z3, z5)) * cosine_cubed(pair.y, vec3f(z2, z4, z6));
    let scale = cosine(warp * p.x);
    return w * vec3f(scale * x, scale * y, select(scale * z, p.z, mode <= 0.0));
}

// The point's coordinates in the basis (a, b), (c, d) are joined with its own.
fn v_barycentroid(p: vec2f, w: f32, a: f32 /* 1 */, b: f32, c: f32, d: f32 /* 1 */) -> vec2f {
    let parts = vec2f(d * p.x - c * p.y, a * p.y - b * p.x) / (a * d - b * c);
    return w * sign(parts) * sqrt(parts * parts + p * p);
}

fn v_petal3D_apo(p: vec2f, w: f32, width: f32 /* 1 */, Zshape: f32 /* 0.25 */, scale1: f32 /* 0.25 */, scale2: f32 /* 0.25 */, style: f32) -> vec3f {
    let petal = v_petal(p, w) * vec2f(1.0, width);
    let base = (p.x * max(abs(scale1) - 1.0, 0.0) - sine(PI * scale1 * p.x)) / 2.0;
    let share = min(2.0 * style * style, 1.0);
    return vec3f(petal, w * Zshape * mix(base + sine(abs(PI * scale2 * p.y)), sign(style) * (base + petal.y * scale2 / 2.0), share));
}

fn v_polynomial(p: vec2f, w: f32, powx: f32 /* 1 */, powy: f32 /* 1 */, lcx: f32, lcy: f32, scx: f32, scy: f32) -> vec2f {
    return sign(p) * vec2f(safe_pow(abs(w * p.x), powx), safe_pow(abs(w * p.y), powy)) + vec2f(lcx, lcy) * p + vec2f(scx, scy);
}

fn v_bisplit(p: vec2f, w: f32) -> vec2f {
    return 0.1 * w / sine(p.x) * vec2f(cosine(p.x) * cosine(p.y), -p.y);
}

fn v_crescents(p: vec2f, w: f32) -> vec2f {
    return w * (cosh_sinh(p.y).x + 1.0) * squared(sine(p.x)) * unit_vector(p.x).yx;
}

fn v_flipx(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(select(p.x, -p.x, p.y > 0.0), p.y);
}

fn v_modulusx(p: vec2f, w: f32, x: f32 /* 1 */, shift: f32) -> vec2f {
    let rest = fmod(p.x + x + shift, 2.0 * x);
    return w * vec2f(rest + select(x, -x, rest >= 0.0), p.y);
}

fn v_modulusy(p: vec2f, w: f32, y: f32 /* 1 */, shift: f32) -> vec2f {
    return v_modulusx(p.yx, w, y, shift).yx;
}
