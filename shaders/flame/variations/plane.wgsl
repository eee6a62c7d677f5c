// Variations of the plane that flam3 lacks, and that use no random numbers.

fn v_bi_linear(p: vec2f, w: f32) -> vec2f {
    return w * p.yx;
}

fn v_flipcircle(p: vec2f, w: f32) -> vec2f {
    return w * select(conjugate(p), p, dot(p, p) > w * w);
}

fn v_flipy(p: vec2f, w: f32) -> vec2f {
    return w * select(p, conjugate(p), p.x > 0.0);
}

fn v_twoface(p: vec2f, w: f32) -> vec2f {
    return w * select(p, p / dot(p, p), p.x > 0.0);
}

// @prefix lT
fn v_linearT(p: vec2f, w: f32, powX: f32 /* 1 */, powY: f32 /* 1 */) -> vec2f {
    return w * signs(p) * vec2f(safe_pow(abs(p.x), powX), safe_pow(abs(p.y), powY));
}

fn v_unpolar(p: vec2f, w: f32) -> vec2f {
    return w / TAU * complex_exp(p.yx).yx;
}

fn v_invpolar(p: vec2f, w: f32) -> vec2f {
    return w * (1.0 + p.y) * unit_vector(PI * p.x).yx;
}

fn v_cylinder2(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(p.x * inverseSqrt(p.x * p.x + 1.0), p.y);
}

fn v_petal(p: vec2f, w: f32) -> vec2f {
    let both = unit_vector(p.x) * cosine(p.y);
    return w * cosine(p.x) * both * both * both;
}

fn v_idisc(p: vec2f, w: f32) -> vec2f {
    return w * argument(p) / PI * unit_vector(PI / (length(p) + 1.0));
}

fn v_wdisc(p: vec2f, w: f32) -> vec2f {
    return v_idisc(p, w) * vec2f(select(1.0, -1.0, p.y > 0.0), 1.0);
}

fn v_fdisc(p: vec2f, w: f32, ashift: f32 /* 1 */, rshift: f32 /* 1 */, xshift: f32, yshift: f32, term1: f32 /* 1 */, term2: f32, term3: f32, term4: f32) -> vec2f {
    let angle = TAU / (length(p) + ashift);
    let r = w * (argument(p) / PI + rshift) / 2.0;
    return (term1 + term2 * p) * r * vec2f(cosine(angle + xshift), sine(angle + yshift)) + (term3 * r + term4) * p;
}

fn v_logn(p: vec2f, w: f32, base: f32 /* 2.718281828459045 */) -> vec2f {
    return w * complex_log(p) / vec2f(log(base), 1.0);
}

fn v_fan2_apo(p: vec2f, w: f32, x: f32, y: f32) -> vec2f {
    return v_fan2(p, w, x, y).yx;
}

fn v_lazysusan_apo(p: vec2f, w: f32, spin: f32, space: f32, twist: f32, x: f32, y: f32) -> vec2f {
    return v_lazysusan(p, w, spin, space, twist, x, y) + (w - 1.0) * vec2f(x, -y);
}

fn v_splits_sheared(p: vec2f, w: f32, x: f32, y: f32, lshear: f32, rshear: f32, ushear: f32, dshear: f32) -> vec2f {
    return v_splits(p, w, x, y) + w * select(-vec2f(dshear, lshear), vec2f(ushear, rshear), p.yx >= vec2f(0.0));
}

fn v_post_curl(p: vec2f, w: f32, c1: f32, c2: f32) -> vec2f {
    return v_curl(p, 1.0, w * c1, w * c2);
}

// Each cell of a grid holds a bubble, whose inside is magnified by `zoom` and twisted.
fn bubble_wrap(p: vec2f, cell: f32, radius: f32, zoom: f32, inner_twist: f32, outer_twist: f32) -> vec2f {
    let middle = (floor(p / cell) + 0.5) * cell;
    let rim = min(zoom * radius, 2.0);
    let swollen = v_bubble(zoom * (p - middle), 1.0) / v_bubble(rim * ONE, 1.0).x;
    let twisted = turned(swollen, -mix(inner_twist, outer_twist, dot(swollen, swollen)));
    return select(p, middle + radius * twisted, cell != 0.0 && distance(p, middle) <= abs(radius));
}

// @also bwraps2
fn v_bwraps(p: vec2f, w: f32, cellsize: f32 /* 1 */, space: f32, gain: f32 /* 1 */, inner_twist: f32, outer_twist: f32) -> vec2f {
    let radius = cellsize / 2.0 / (1.0 + space * space);
    return w * bubble_wrap(p, cellsize, radius, gain * gain / (radius + 1e-6) + 1e-6, inner_twist, outer_twist);
}

fn v_bwraps7(p: vec2f, w: f32, cellsize: f32 /* 1 */, space: f32, gain: f32 /* 2 */, inner_twist: f32, outer_twist: f32) -> vec2f {
    return w * bubble_wrap(p, cellsize, cellsize / 2.0 / (1.0 + space * space), gain * gain + 1e-6, inner_twist, outer_twist);
}

fn v_gnarly(p: vec2f, w: f32, cellsize: f32 /* 1 */, twist: f32 /* 1 */) -> vec2f {
    let middle = (floor(p / cellsize) + 0.5) * cellsize;
    let share = 4.0 * dot(p - middle, p - middle) / (cellsize * cellsize);
    return w * select(p, middle + turned(p - middle, -twist * log(share)), cellsize != 0.0 && share <= 1.0);
}

fn v_circlize(p: vec2f, w: f32, hole: f32 /* 0.4 */) -> vec2f {
    return (4.0 / PI * w * max(abs(p.x), abs(p.y)) + hole) * unit_vector(angle_on_square(p));
}

fn v_circlize2(p: vec2f, w: f32, hole: f32) -> vec2f {
    return w * (max(abs(p.x), abs(p.y)) + hole) * unit_vector(angle_on_square(p));
}

fn v_circus(p: vec2f, w: f32, scale: f32 /* 1 */) -> vec2f {
    return w * select(1.0 / scale, scale, length(p) <= 1.0) * p;
}

// @prefix
fn v_circlesplit(p: vec2f, w: f32, cs_radius: f32 /* 1 */, cs_split: f32 /* 0.5 */) -> vec2f {
    return w * select(p + cs_split * normalize(p), p, length(p) < cs_radius - cs_split);
}

fn v_cardioid(p: vec2f, w: f32, a: f32 /* 1 */) -> vec2f {
    return w * sqrt(dot(p, p) + sine(a * argument(p)) + 1.0) * normalize(p);
}

fn v_hole(p: vec2f, w: f32, a: f32 /* 1 */, inside: f32) -> vec2f {
    let gap = safe_pow(argument(p) / PI + 1.0, a);
    return w * select(sqrt(dot(p, p) + gap), gap / (dot(p, p) + gap), inside != 0.0) * normalize(p);
}

fn v_eclipse(p: vec2f, w: f32, shift: f32) -> vec2f {
    let shifted = vec2f(p.x + shift * w, p.y);
    return w * select(p, select(vec2f(-p.x, p.y), shifted, length(shifted) < w), length(p) <= w);
}

// It ignores its weight.
fn v_target(p: vec2f, w: f32, even: f32, odd: f32, size: f32 /* 1 */) -> vec2f {
    return turned(p, select(odd, even, fract(log(length(p)) / size) < 0.5));
}

// It ignores its weight, and its angle is 45 radians.
fn v_kaleidoscope(p: vec2f, w: f32, pull: f32, rotate: f32 /* 1 */, line_up: f32 /* 1 */, x: f32, y: f32) -> vec2f {
    let apart = select(-pull - line_up, pull + line_up + y, p.y > 0.0);
    return complex_mul(p, unit_vector(45.0) * vec2f(rotate, 1.0)) + vec2f(line_up + x, apart);
}

fn v_collideoscope(p: vec2f, w: f32, a: f32, num: f32 /* 1 */) -> vec2f {
    let sectors = abs(argument(p)) * num / PI;
    let shift = select(a, -a, is_odd(floor(sectors)) != (p.y < 0.0));
    return w * length(p) * unit_vector(signs(p).y * PI / num * (floor(sectors) + fmod(sectors + shift, 1.0)));
}

fn v_swirl3(p: vec2f, w: f32, shift: f32 /* 0.5 */) -> vec2f {
    return w * turned(p, shift * log(length(p)));
}

fn v_xheart(p: vec2f, w: f32, angle: f32, ratio: f32) -> vec2f {
    let lobe = turned(vec2f(4.0, 6.0 + 2.0 * ratio) * p / (dot(p, p) + 4.0), PI / 8.0 * (2.0 + angle));
    return w * select(conjugate(lobe), lobe, lobe.x > 0.0);
}

// @ignores scale_t
fn v_heart_wf(p: vec2f, w: f32, scale_x: f32 /* 1 */, shift_t: f32, scale_r_left: f32 /* 1 */, scale_r_right: f32 /* 1 */) -> vec2f {
    let t = min(abs(angle_from_y(p)) / PI * 60.0 * select(scale_r_right, scale_r_left, p.x < 0.0) - shift_t, 60.0);
    let outline = (t * (40.0 - t) + vec2f(1200.0, 400.0)) / 1000.0 * unit_vector(radians(t)).yx;
    return w * length(p) * outline * vec2f(signs(p).x * scale_x, -1.0);
}

fn v_epispiral_wf(p: vec2f, w: f32, waves: f32 /* 4 */) -> vec2f {
    return w * 0.5 / cosine(waves * angle_from_y(p)) * normalize(p);
}

fn v_loonie2(p: vec2f, w: f32, sides: f32 /* 4 */, star: f32, circle: f32) -> vec2f {
    var reach = -1e30;
    for (var side = 0.0; side < clamp(sides, 1.0, 50.0); side += 1.0) {
        let seen = turned(p, TAU * side / sides);
        reach = max(reach, dot(vec2f(seen.x, abs(seen.y)), unit_vector(-PI / 2.0 * star)));
    }
    reach = dot(vec2f(reach, length(p)), unit_vector(PI / 2.0 * circle));
    let excess = w * w / (reach * reach) - 1.0;
    let hollow = reach < 0.0 && sides < 3.0;
    return w * p * select(select(1.0, sqrt(max(excess, 0.0)), excess > 0.0), inverseSqrt(excess), hollow);
}

fn v_mcarpet(p: vec2f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */, twist: f32, tilt: f32) -> vec2f {
    return v_bubble(p, w) * vec2f(x, y) + w * vec2f(1.0 - twist * p.x * p.x + p.y, tilt * p.x);
}

fn v_murl(p: vec2f, w: f32, c: f32, power: f32 /* 1 */) -> vec2f {
    let pull = c / select(power - 1.0, 1.0, power == 1.0);
    return w * (pull + 1.0) * complex_div(p, ONE + pull * complex_exp(power * complex_log(p)));
}

fn v_shredlin(p: vec2f, w: f32, xdistance: f32 /* 1 */, xwidth: f32 /* 0.5 */, ydistance: f32 /* 1 */, ywidth: f32 /* 0.5 */) -> vec2f {
    let size = vec2f(xdistance, ydistance);
    return w * mix(size * (trunc(p / size) + signs(p) / 2.0), p, vec2f(xwidth, ywidth));
}

fn v_chunk(p: vec2f, w: f32, a: f32 /* 1 */, b: f32, c: f32 /* 1 */, d: f32, e: f32, f: f32 /* -1 */, mode: f32) -> vec2f {
    let conic = w * (dot(p, vec2f(a * p.x + b * p.y + d, c * p.y + e)) + f);
    return select(vec2f(0.0), p, (conic > 0.0) == (mode == 1.0));
}

fn v_hypershift(p: vec2f, w: f32, shift: f32 /* 2 */, stretch: f32 /* 1 */) -> vec2f {
    return v_spherical(v_spherical(p, 1.0) + shift * ONE, w * (1.0 - shift * shift)) * vec2f(1.0, stretch) + shift * ONE;
}

fn v_hypertile(p: vec2f, w: f32, p_: f32 /* 3 */, q: f32 /* 7 */, n: f32) -> vec2f {
    return w * hyperbolic_shift(vec3f(p, 0.0), vec3f(tile_step(p_, q) * unit_vector(-TAU * n / p_), 0.0)).xy;
}

fn v_bCollide(p: vec2f, w: f32, num: f32 /* 1 */, a: f32) -> vec2f {
    let own = to_bipolar(p);
    let sectors = own.y * num / PI;
    return w * from_bipolar(own.x, PI / num * (trunc(sectors) + fmod(sectors + select(a, -a, is_odd(trunc(sectors))), 1.0)));
}

fn v_bSwirl(p: vec2f, w: f32, in_: f32, out: f32) -> vec2f {
    let own = to_bipolar(p);
    return w * from_bipolar(own.x, own.y + own.x * out + in_ / own.x);
}

fn v_eRotate(p: vec2f, w: f32, rotate: f32) -> vec2f {
    return w * from_elliptic(to_elliptic(p).x, to_elliptic(p).y + rotate);
}

fn v_eSwirl(p: vec2f, w: f32, in_: f32, out: f32) -> vec2f {
    let own = to_elliptic(p);
    return w * from_elliptic(own.x, own.y + own.x * out + in_ / own.x);
}

fn v_acoth(p: vec2f, w: f32) -> vec2f {
    return w / PI * complex_log(complex_div(p + ONE, p - ONE)).yx;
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

fn v_henon(p: vec2f, w: f32, a: f32 /* 0.5 */, b: f32 /* 1 */, c: f32 /* 1 */) -> vec2f {
    return w * vec2f(c - a * p.x * p.x + p.y, b * p.x);
}

fn v_lozi(p: vec2f, w: f32, a: f32 /* 0.5 */, b: f32 /* 1 */, c: f32 /* 1 */) -> vec2f {
    return w * vec2f(c - a * abs(p.x) + p.y, b * p.x);
}

fn v_clifford_js(p: vec2f, w: f32, a: f32 /* -1.4 */, b: f32 /* 1.6 */, c: f32 /* 1 */, d: f32 /* 0.7 */) -> vec2f {
    return w * (sines(vec2f(a, b) * p.yx) + vec2f(c, d) * cosines(vec2f(a, b) * p));
}

fn v_panorama1(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(angle_from_y(p) / PI, length(p) * inverseSqrt(dot(p, p) + 1.0) - 0.5);
}

fn v_panorama2(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(angle_from_y(p) / PI, length(p) / (length(p) + 1.0) - 0.5);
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

// Beyond `radius`, the rest of the distance is scaled by a wave around the circle.
fn v_blob2(p: vec2f, w: f32, mode: f32, n: f32 /* 5 */, radius: f32, prescale: f32 /* 1 */, postscale: f32 /* 0.5 */, symmetry: f32, compensation: f32) -> vec2f {
    let wave = (sine(n * argument(p)) + symmetry) / (1.0 + compensation * abs(symmetry));
    let factor = safe_pow(abs(wave), prescale) * postscale * select(mode, sign(wave), mode == 0.0);
    return w * select(mix(radius, length(p), factor) * normalize(p), p, length(p) < radius);
}

fn v_deltaA(p: vec2f, w: f32) -> vec2f {
    return w * length(p + ONE) / length(p - ONE) * unit_vector((argument(p - ONE) - argument(p + ONE)) / 2.0);
}

fn v_rose(p: vec2f, w: f32, numer: f32 /* 2 */, denom: f32 /* 1 */, inner_scale: f32 /* 1 */, outer_scale: f32 /* 1 */, angle_in: f32, shear_x: f32, shear_y: f32, turn_x: f32, turn_y: f32, strength: f32 /* 1 */) -> vec2f {
    let angle = argument(p.yx) + PI * angle_in;
    let radius = mix(1.0, length(p), select(outer_scale, inner_scale, length(p) < 1.0));
    let petal = mix(1.0, sine(numer / denom * angle), strength) + vec2f(shear_x, shear_y);
    return w * radius * petal * (sines(vec2f(turn_x, turn_y)) + unit_vector(angle));
}

fn v_sech2_bs(p: vec2f, w: f32, x1: f32 /* 1 */, x2: f32 /* 1 */, y1: f32 /* 1 */, y2: f32 /* 1 */) -> vec2f {
    return conjugate(v_sec2_bs(p.yx, w, y1, y2, x1, x2));
}

fn v_csch2_bs(p: vec2f, w: f32, x1: f32 /* 1 */, x2: f32 /* 1 */, y1: f32 /* 1 */, y2: f32 /* 1 */) -> vec2f {
    return -v_csc2_bs(p.yx, w, y1, y2, x1, x2).yx;
}
