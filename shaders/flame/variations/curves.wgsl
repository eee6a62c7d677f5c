// Variations that draw a named curve, or fill it.

fn v_super_shape(p: vec2f, w: f32, rnd: f32, m: f32, n1: f32 /* 1 */, n2: f32 /* 1 */, n3: f32 /* 1 */, holes: f32) -> vec2f {
    let turn = abs(unit_vector((m * argument(p) + PI) / 4.0));
    let outline = safe_pow(safe_pow(turn.x, n2) + safe_pow(turn.y, n3), -1.0 / n1);
    return w * (mix(length(p), random_unit(), rnd) - holes) * outline * normalize(p);
}

fn v_flower(p: vec2f, w: f32, petals: f32, holes: f32) -> vec2f {
    return w * (random_unit() - holes) * cosine(petals * argument(p)) * normalize(p);
}

fn v_flower_db(p: vec2f, w: f32, petals: f32 /* 6 */, petal_split: f32, petal_spread: f32 /* 1 */, stem_thickness: f32 /* 1 */, stem_length: f32, petal_fold_strength: f32, petal_fold_radius: f32 /* 1 */) -> vec3f {
    let angle = petals * argument(p);
    let petal = w * abs((petal_spread + sine(angle)) * cosine(petal_split * angle)) * p.yx;
    let fold = petal_fold_strength * max(length(own_sum.xy + petal) - petal_fold_radius, 0.0);
    let z = stem_thickness * (1.0 - 2.0 * sign(w) / length(petal)) + fold;
    return vec3f(petal, select(max(z, -stem_length - own_sum.z), z, stem_length == 0.0));
}

fn v_conic(p: vec2f, w: f32, eccentricity: f32 /* 1 */, holes: f32) -> vec2f {
    return w * (random_unit() - holes) * eccentricity / (1.0 + eccentricity * normalize(p).x) * normalize(p);
}

fn v_xheart(p: vec2f, w: f32, angle: f32, ratio: f32) -> vec2f {
    let lobe = turned(vec2f(4.0, 6.0 + 2.0 * ratio) * p / (dot(p, p) + 4.0), PI / 8.0 * (2.0 + angle));
    return w * select(conjugate(lobe), lobe, lobe.x > 0.0);
}

fn v_xheart_blur_wf(p: vec2f, w: f32, angle: f32, ratio: f32) -> vec2f {
    return v_xheart(4.0 * random_pair() - 2.0, w, angle, ratio);
}

// @ignores scale_t
// @also t_heart
fn v_heart_wf(p: vec2f, w: f32, scale_x: f32 /* 1 */, shift_t: f32, scale_r_left: f32 /* 1 */, scale_r_right: f32 /* 1 */) -> vec2f {
    let t = min(abs(angle_from_y(p)) / PI * 60.0 * select(scale_r_right, scale_r_left, p.x < 0.0) - shift_t, 60.0);
    let outline = (t * (40.0 - t) + vec2f(1200.0, 400.0)) / 1000.0 * unit_vector(radians(t)).yx;
    return w * length(p) * outline * vec2f(signs(p).x * scale_x, -1.0);
}

fn v_epispiral(p: vec2f, w: f32, n: f32 /* 6 */, thickness: f32, holes: f32 /* 1 */) -> vec2f {
    return w * (select(thickness * random_unit(), 1.0, thickness == 0.0) / cosine(n * argument(p)) - holes) * normalize(p);
}

// @also t_epispiral
fn v_epispiral_wf(p: vec2f, w: f32, waves: f32 /* 4 */) -> vec2f {
    return w * 0.5 / cosine(waves * angle_from_y(p)) * normalize(p);
}

fn v_rose(p: vec2f, w: f32, numer: f32 /* 2 */, denom: f32 /* 1 */, inner_scale: f32 /* 1 */, outer_scale: f32 /* 1 */, angle_in: f32, shear_x: f32, shear_y: f32, turn_x: f32, turn_y: f32, strength: f32 /* 1 */) -> vec2f {
    let angle = argument(p.yx) + PI * angle_in;
    let radius = mix(1.0, length(p), select(outer_scale, inner_scale, length(p) < 1.0));
    let petal = mix(1.0, sine(numer / denom * angle), strength) + vec2f(shear_x, shear_y);
    return w * radius * petal * (sines(vec2f(turn_x, turn_y)) + unit_vector(angle));
}

// @also t_rose
fn v_rose_wf(p: vec2f, w: f32, amp: f32 /* 0.5 */, waves: whole /* 4 */, filled: f32) -> vec2f {
    return on_curve(angle_from_y(p), w * amp * cosine(waves * angle_from_y(p)), filled);
}

fn v_cloverleaf_wf(p: vec2f, w: f32, filled: f32 /* 1 */) -> vec2f {
    let angle = angle_from_y(p);
    return on_curve(angle, w * (sine(2.0 * angle) + sine(6.0 * angle) / 4.0), filled);
}

fn v_cannabiscurve_wf(p: vec2f, w: f32, filled: f32 /* 1 */) -> vec2f {
    let angle = angle_from_y(p);
    let leaves = (1.0 + 0.9 * cosine(8.0 * angle)) * (1.0 + 0.1 * cosine(24.0 * angle));
    return on_curve(angle + PI / 2.0, w * leaves * (0.9 + 0.1 * cosine(200.0 * angle)) * (1.0 + sine(angle)), filled);
}

fn v_chrysanthemum(p: vec2f, w: f32) -> vec2f {
    let t = 21.0 * PI * random_unit();
    let ripple = sine(2.0 * cosine(3.0 * t) - 28.0 * t);
    return w / 10.0 * (5.0 + 5.0 * sine(2.2 * t) - 4.0 * safe_pow(abs(sine(17.0 / 3.0 * t)) * ripple * ripple, 4.0)) * unit_vector(t);
}

fn v_lissajous(p: vec2f, w: f32, tmin: f32 /* -3.141592653589793 */, tmax: f32 /* 3.141592653589793 */, a: f32 /* 3 */, b: f32 /* 2 */, c: f32, d: f32, e: f32) -> vec2f {
    let t = mix(tmin, tmax, random_unit());
    return w * (sines(vec2f(a * t + d, b * t)) + c * t + e * (random_unit() - 0.5));
}

fn v_spirograph(p: vec2f, w: f32, a: f32 /* 3 */, b: f32 /* 2 */, d: f32, tmin: f32 /* -1 */, tmax: f32 /* 1 */, ymin: f32 /* -1 */, ymax: f32 /* 1 */, c1: f32, c2: f32) -> vec2f {
    let t = mix(tmin, tmax, random_unit());
    return w * ((a + b + d) * unit_vector(t) - vec2f(c1, c2) * unit_vector((a + b) / b * t) + mix(ymin, ymax, random_unit()));
}

fn v_tanh_spiral(p: vec2f, w: f32, a: f32 /* 4 */) -> vec2f {
    let t = TAU * (random_unit() - 0.5);
    return v_tanh(vec2f(t, a * t) / 2.0, w);
}

fn v_coth_spiral(p: vec2f, w: f32, a: f32 /* 4 */) -> vec2f {
    let t = TAU * (random_unit() - 0.5);
    return w * conjugate(from_bipolar(t, a * t));
}

fn raised_cosine(angle: f32, exponent: f32) -> f32 {
    return signed_pow(cosine(angle), exponent);
}

// 1, or with the chance `filled` a random share of it.
fn filling(filled: f32) -> f32 {
    return select(1.0, random_unit(), random_choice() < filled);
}

fn v_oak_leaf(p: vec2f, w: f32, filled: f32 /* 0.25 */) -> vec2f {
    let t = -angle_from_y(p) / 2.0 - PI / 2.0;
    let lobes = squared(sine(10.0 * t));
    let x = raised_cosine(t, 9.0) * raised_cosine(5.0 * t, 10.0) / 100.0 + sine(2.0 * t) / 4.0 * (1.0 - lobes / 2.0) * (1.0 - raised_cosine(t, 8.0) * raised_cosine(3.0 * t, 8.0));
    return 2.0 * w * filling(filled) * vec2f(x, sine(t) * (1.0 - lobes / 5.0 * (0.5 + squared(sine(2.0 * t)))));
}

fn v_maple_leaf(p: vec2f, w: f32, filled: f32 /* 0.5 */) -> vec2f {
    let t = angle_from_y(p) - PI / 2.0;
    let stem = 1.0 - raised_cosine(t, 10.0) * raised_cosine(3.0 * t, 2.0);
    let teeth = (1.0 - signed_pow(sine(6.0 * t), 10.0)) * vec2f(raised_cosine(30.0 * t, 12.0) / 9.0, stem * (raised_cosine(30.0 * t, 4.0) / 4.0 + raised_cosine(30.0 * t, 12.0) / 10.0));
    let lobes = 1.0 + raised_cosine(6.0 * t, 2.0) + raised_cosine(6.0 * t, 10.0) / 5.0 * vec2f(raised_cosine(24.0 * t, 10.0), raised_cosine(18.0 * t, 10.0));
    let body = 1.0 - raised_cosine(t, 4.0);
    return w * filling(filled) * (lobes + teeth) * unit_vector(2.0 * t).yx * vec2f(body * stem, 1.05 * (body + signed_pow(cosine(t) * cosine(3.0 * t), 10.0) / 2.0));
}

fn v_japanese_maple_leaf(p: vec2f, w: f32, filled: f32 /* 0.15 */) -> vec2f {
    let t = angle_from_y(p) / 2.0 + PI / 2.0;
    let stem = 1.0 - raised_cosine(t, 10.0) * raised_cosine(3.0 * t, 2.0);
    let lobes = 4.0 / 15.0 + raised_cosine(8.0 * t, 2.0) + signed_pow(cosine(8.0 * t) * cosine(24.0 * t), 10.0) / 5.0;
    let teeth = raised_cosine(80.0 * t, 2.0) / 6.0 + raised_cosine(80.0 * t, 10.0) / 15.0;
    let gaps = 1.0 - signed_pow(sine(8.0 * t), 10.0);
    let x = (lobes + teeth) * gaps * (1.0 + sine(t)) * (stem + raised_cosine(t, 9.0) * raised_cosine(5.0 * t, 10.0) / 30.0);
    return 0.667 * w * filling(filled) * unit_vector(2.0 * t).yx * vec2f(x, (lobes + teeth * stem * gaps) * (1.0 + sine(t) + signed_pow(cosine(t) * cosine(3.0 * t), 10.0)));
}

// Temple Fay's butterfly. A mode says how the point's own place spreads the curve, outside it and inside.
fn v_butterfly_fay(p: vec2f, w: f32, offset: f32, unified_inner_outer: whole /* 1 */, outer_mode: whole /* 1 */, inner_mode: whole /* 1 */, outer_spread: f32, inner_spread: f32, outer_spread_ratio: f32 /* 1 */, inner_spread_ratio: f32 /* 1 */, spread_split: f32 /* 1 */, cycles: f32, fill: f32) -> vec2f {
    let t = select(cycles, PI * PI, cycles == 0.0) * argument(p);
    let r = (exp(cosine(t)) - 2.0 * cosine(4.0 * t) - safe_pow(abs(sine(t / 12.0)), 5.0) + offset) / 2.0 + fill * (random_unit() - 0.5);
    let curve = r * conjugate(unit_vector(t).yx);
    let reach = spread_split * length(p);
    let outside = abs(reach) > abs(r) || unified_inner_outer == 1.0;
    let spread = select(inner_spread * vec2f(inner_spread_ratio, 1.0), outer_spread * vec2f(outer_spread_ratio, 1.0), outside);
    let same_quadrant = abs(p) * signs(curve);
    let places = array(curve, (1.0 + spread * (reach - 1.0)) * curve, mix(curve, same_quadrant, spread), curve + select(-spread, spread, outside) * same_quadrant, (reach / 2.0 + spread) * curve, curve + spread * p);
    return w * places[clamp(i32(select(inner_mode, outer_mode, outside)), 0, 5)];
}

// A Weierstrass function in the complex plane.
// @passes 14
fn v_crown_js(p: vec2f, w: f32, a: f32 /* 5 */, b: f32 /* 0.630929754 */) -> vec3f {
    let t = PI * random_signed();
    var q = vec2f(0.0);
    var frequency = 1.0;
    for (var term = 0; term < 14; term++) {
        frequency *= -a;
        // f32 cannot place the faster terms, whose phase is as good as random.
        q += safe_pow(abs(frequency), -b) * select(unit_vector(-frequency * t), random_direction(), abs(frequency) > 1e5).yx;
    }
    own_color = fract(dot(own_sum.xy + w * q, own_sum.xy + w * q));
    return w * vec3f(q, squared(dot(q, q)));
}

// A pendulum's swing at the time t. `wave` is its amplitude, frequency, phase in degrees and damping.
fn pendulum(t: f32, wave: vec4f) -> f32 {
    return wave.x * sine(t * wave.y + radians(wave.z)) * exp(-wave.w * t);
}

// @ignores seed
// @drops_z
fn v_harmonograph_js(p: vec2f, w: f32, time: whole /* 100 */, a1: whole /* 128 */, f1: f32 /* 5 */, p1: whole /* 113 */, d1: f32 /* 0.001 */, a2: whole, f2: f32 /* 3 */, p2: whole /* 33 */, d2: f32 /* 0.001 */, a3: whole /* 49 */, f3: f32 /* -4 */, p3: whole /* 57 */, d3: f32 /* 0.001 */, a4: whole /* 97 */, f4: f32 /* 1 */, p4: whole /* 68 */, d4: f32 /* 0.001 */) -> vec2f {
    let t = time * random_unit();
    return w / 180.0 * vec2f(pendulum(t, vec4f(a1, f1, p1, d1)) + pendulum(t, vec4f(a2, f2, p2, d2)), pendulum(t, vec4f(a3, f3, p3 + 90.0, d3)) + pendulum(t, vec4f(a4, f4, p4 + 90.0, d4)));
}

// `mode` shapes the line: a ribbon, a twisted one, a bar, a blur, or two lines.
fn v_spirograph3D(p: vec2f, w: f32, a: f32 /* 1 */, b: f32 /* -0.3 */, c: f32 /* 0.4 */, tmin: f32, tmax: f32 /* 1000 */, width: f32, mode: whole, direct_color: whole) -> vec3f {
    let t = mix(tmin, tmax, random_unit());
    let wheel = c * unit_vector((a + b) / b * t);
    let across = vec3f(random_pair(), random_unit()) - 0.5;
    let twisted = across.x * vec3f(sine(36.0 * t), sine(36.0 * t + TAU / 3.0), sine(36.0 * t - TAU / 3.0));
    let shapes = array(across.xxx, twisted, across, vec3f(random_gaussian(), random_gaussian(), random_gaussian()) / 2.0, vec3f(random_sign(), 0.0, 0.0));
    own_color = select(own_color, fmod(t / TAU, 1.0), direct_color != 0.0);
    return w * (vec3f((a + b) * unit_vector(t) - wheel, wheel.y) + width * shapes[clamp(i32(mode), 0, 4)]);
}

// A rose whose petals wave in z. With `opt` or `opt3` below 0 some points go to a reflection.
// @nonzero l k
fn v_pRose3D(p: vec2f, w: f32, l: f32 /* 1 */, k: f32 /* 3 */, c: f32, z1: f32 /* 1 */, z2: f32 /* 1 */, refSc: f32 /* 1 */, opt: f32 /* 1 */, optSc: f32 /* 1 */, opt3: f32, transp: f32 /* 0.5 */, dist: f32 /* 1 */, wagsc: f32, srvsc: f32, f: f32 /* 3 */, wigsc: f32, offset: f32) -> vec3f {
    let r = length(p);
    let along = r / l;
    let angle = argument(p);
    let reflects = opt < 0.0 || opt3 < 0.0;
    let bends = srvsc / 2.0 * vec2f(cosine(PI * (along - 0.5)), sine(PI * along * along));
    let bend = select(bends, bends.yx, reflects);
    let waves = sines(PI * abs(optSc) * vec2f(along, along * along)) + 0.4 * wagsc * r + vec2f(bend.x, bends.x);
    let third = sine(PI * abs(optSc) * squared(along * along)) + 0.4 * wagsc * r * r + bend.y;
    let height = mix(mix(waves.x, waves.y, saturate(abs(opt) - 1.0)), third, min(abs(opt3), 1.0));
    let ripple = r * r / 8.0 * wigsc * sine(angle * k * f / 2.0 + offset * TAU / k);
    let petal = l * cosine(k * angle + c) * normalize(p);
    let reflected = reflects && random_choice() < min(transp * transp, 1.0) / 2.0;
    return w / 2.0 * select(vec3f(petal, z1 * height + ripple + dist), vec3f(refSc * petal, -z2 * height - ripple - dist), reflected);
}
