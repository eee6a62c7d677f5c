// Variations that move each coordinate by a wave, mostly of the other one.

// The wave's own part: sin or cos, and the other of the two.
fn chosen_waves(p: vec2f, frequency: vec2f, use_cos: vec2f) -> vec4f {
    let angles = frequency * p.yx;
    let both = vec4f(sines(angles), cosines(angles));
    return select(both, both.zwxy, use_cos.xyxy == vec4f(1.0));
}

fn v_waves2_wf(p: vec2f, w: f32, scalex: f32 /* 0.25 */, scaley: f32 /* 0.5 */, freqx: f32 /* 1.5707963267948966 */, freqy: f32 /* 0.7853981633974483 */, use_cos_x: f32 /* 1 */, use_cos_y: f32, dampx: f32, dampy: f32) -> vec2f {
    let wave = chosen_waves(p, vec2f(freqx, freqy), vec2f(use_cos_x, use_cos_y));
    let damping = exp(vec2f(dampx, dampy));
    return w * damping * (p + damping * vec2f(scalex, scaley) * wave.xy);
}

fn v_waves3_wf(p: vec2f, w: f32, scalex: f32 /* 0.25 */, scaley: f32 /* 0.5 */, freqx: f32 /* 1.5707963267948966 */, freqy: f32 /* 0.7853981633974483 */, use_cos_x: f32 /* 1 */, use_cos_y: f32, dampx: f32, dampy: f32) -> vec2f {
    let scale = vec2f(scalex, scaley) * chosen_waves(p, vec2f(freqx, freqy), vec2f(use_cos_x, use_cos_y)).xy;
    return v_waves2_wf(p, w, scale.x, scale.y, freqx, freqy, use_cos_x, use_cos_y, dampx, dampy);
}

fn v_waves4_wf(p: vec2f, w: f32, scalex: f32 /* 0.25 */, scaley: f32 /* 0.5 */, freqx: f32 /* 1.5707963267948966 */, freqy: f32 /* 0.7853981633974483 */, use_cos_x: f32 /* 1 */, use_cos_y: f32, dampx: f32, dampy: f32) -> vec2f {
    let scale = vec2f(scalex, scaley) * chosen_waves(p, vec2f(freqx, freqy), vec2f(use_cos_x, use_cos_y)).zw;
    return v_waves3_wf(p, w, scale.x, scale.y, freqx, freqy, use_cos_x, use_cos_y, dampx, dampy);
}

// A power of 0 stands for other functions than the sine.
// @nonzero pwx pwy
// @ignores jacok
fn v_waves2b(p: vec2f, w: f32, freqx: f32 /* 2 */, freqy: f32 /* 2 */, pwx: f32 /* 1 */, pwy: f32 /* 1 */, scalex: f32 /* 1 */, scaleinfx: f32 /* 1 */, scaley: f32 /* 1 */, scaleinfy: f32 /* 1 */, unity: f32 /* 1 */) -> vec2f {
    let scale = mix(vec2f(scaleinfx, scaleinfy), vec2f(scalex, scaley), unity / (unity + p * p));
    return w * (p + scale * sines(vec2f(freqx, freqy) * v_linearT(p.yx, 1.0, pwx, pwy)));
}

// @prefix
fn v_waves2_radial(p: vec2f, w: f32, w2r_scalex: f32 /* 0.1 */, w2r_scaley: f32 /* 0.1 */, w2r_freqx: f32 /* 7 */, w2r_freqy: f32 /* 13 */, w2r_null: f32 /* 2 */, w2r_distance: f32 /* 10 */) -> vec2f {
    let r = length(p);
    let share = f32(r >= w2r_null) * select(1.0, (r - w2r_null) / (w2r_distance - w2r_null), r < w2r_distance);
    return v_waves2(p, w, w2r_freqx, share * w2r_scalex, w2r_freqy, share * w2r_scaley);
}

fn v_waves23(p: vec2f, w: f32, scalex: f32 /* 0.05 */, scaley: f32 /* 0.05 */, freqx: f32 /* 7 */, freqy: f32 /* 13 */) -> vec2f {
    let phase = fract(vec2f(freqx, freqy) * p.yx / TAU);
    return w * (p + vec2f(scalex, scaley) * select(phase, 0.5 - phase, phase > vec2f(0.5)));
}

fn v_waves3(p: vec2f, w: f32, scalex: f32 /* 0.05 */, scaley: f32 /* 0.05 */, freqx: f32 /* 7 */, freqy: f32 /* 13 */, sx_freq: f32, sy_freq: f32 /* 2 */) -> vec2f {
    let scale = vec2f(scalex, scaley) * (1.0 + sines(vec2f(sx_freq, sy_freq) * p.yx)) / 2.0;
    return v_waves2(p, w, freqx, scale.x, freqy, scale.y);
}

// @note its rows have other random heights than in the file's own program
fn v_waves42(p: vec2f, w: f32, scalex: f32 /* 0.05 */, scaley: f32 /* 0.05 */, freqx: f32 /* 7 */, freqy: f32 /* 13 */, cont: f32, yfact: f32 /* 0.1 */, freqx2: f32 /* 1 */) -> vec2f {
    let row = 91.2228 * floor(p.y * freqx2) + 1.0;
    // The second term is the first's change along the row, which f32 would lose in the sum.
    let height = fmod(43758.5453 * sine(row) + 43.7585453 * yfact * p.y * cosine(row), 1.0);
    return v_waves2(p, w, freqx, scalex * select(height * height, f32(height > 0.5), cont == 1.0), freqy, scaley);
}

// @note its rows have other random heights than in the file's own program
fn v_waves4(p: vec2f, w: f32, scalex: f32 /* 0.05 */, scaley: f32 /* 0.05 */, freqx: f32 /* 7 */, freqy: f32 /* 13 */, cont: f32, yfact: f32 /* 0.1 */) -> vec2f {
    return v_waves42(p, w, scalex, scaley, freqx, freqy, cont, yfact, freqx / TAU);
}

fn v_pulse(p: vec2f, w: f32, scalex: f32 /* 1 */, scaley: f32 /* 1 */, freqx: f32 /* 2 */, freqy: f32 /* 2 */) -> vec2f {
    return w * (p + vec2f(scalex, scaley) * sines(vec2f(freqx, freqy) * p));
}

// `wave` is its direction, the angle of its swing to that, its frequency and its amplitude. Each
// is modulated along the direction, by one of `depths` at one of `rates`.
fn vibration(p: vec2f, wave: vec4f, phase: f32, depths: vec4f, rates: vec4f) -> vec2f {
    let angles = TAU * rates * dot(p, unit_vector(wave.x));
    let change = depths * vec4f(cosines(angles.xy), cosines(angles.zw));
    let heading = wave.x + change.x;
    let swing = sine(TAU * wave.z * dot(p, unit_vector(heading)) + (change.z + TAU * phase) / wave.z);
    return wave.w * (1.0 + change.w) * swing * unit_vector(heading + wave.y + change.y);
}

fn v_vibration2(p: vec2f, w: f32, dir: f32, angle: f32 /* 1.5708 */, freq: f32 /* 1 */, amp: f32 /* 0.25 */, phase: f32, dir2: f32 /* 1.5708 */, angle2: f32 /* 1.5708 */, freq2: f32 /* 1 */, amp2: f32 /* 0.25 */, phase2: f32, dm: f32, dmfreq: f32 /* 0.1 */, tm: f32, tmfreq: f32 /* 0.1 */, fm: f32, fmfreq: f32 /* 0.1 */, am: f32, amfreq: f32 /* 0.1 */, d2m: f32, d2mfreq: f32 /* 0.1 */, t2m: f32, t2mfreq: f32 /* 0.1 */, f2m: f32, f2mfreq: f32 /* 0.1 */, a2m: f32, a2mfreq: f32 /* 0.1 */) -> vec2f {
    let first = vibration(p, vec4f(dir, angle, freq, amp), phase, vec4f(dm, tm, fm, am), vec4f(dmfreq, tmfreq, fmfreq, amfreq));
    return w * (p + first + vibration(p, vec4f(dir2, angle2, freq2, amp2), phase2, vec4f(d2m, t2m, f2m, a2m), vec4f(d2mfreq, t2mfreq, f2mfreq, a2mfreq)));
}

// Lays one of synth's five oscillators over `level`. `wave` is its amplitude, shape, skew and frequency.
fn oscillate(level: f32, base: f32, t: f32, wave: vec4f, phase: f32, layer: f32) -> f32 {
    if wave.x == 0.0 {
        return level;
    }
    let even = fract((phase + t * wave.w) / TAU);
    let peak = (1.0 + wave.z) / 2.0;
    let y = 0.5 + 0.5 * (even - peak) / (select(peak, 1.0 - peak, even > peak) + TINY);
    let shape = i32(wave.y);
    let circular = cosine(TAU * select(y - select(0.0, 0.25, shape == 0), (y - 0.5) / wave.w, shape >= 7));
    var x = circular;
    x = select(x, select(-1.0, 1.0, y > 0.5), shape == 2);
    x = select(x, 1.0 - 2.0 * y, shape == 3);
    x = select(x, select(2.0 * y - 1.0, 3.0 - 4.0 * y, y > 0.5), shape == 4);
    x = select(x, 8.0 * (y - 0.5) * (y - 0.5) - 1.0, shape == 5);
    x = select(x, 2.0 * sqrt(y) - 1.0, shape == 6);
    x = select(x, 1.0 / circular - 1.0, shape == 7);
    x = wave.x * select(x, circular / (1.0 - circular + TINY), shape == 8);
    return select(level + x * select(1.0, level, layer == 1.0), select(min(level, base + x), max(level, base + x), layer == 2.0), layer >= 2.0);
}

// x times m; or if `eased`, a curve of two quadratic Béziers through (1, m) that rejoins the identity.
fn synth_scale(signed_x: f32, signed_m: f32, eased: bool) -> f32 {
    let x = abs(signed_x);
    let m = abs(signed_m);
    let knee = min(m, 1.0 / m);
    let end = max(2.0 - m, 2.0 * m);
    let outer = select(1.0 - m + sqrt((m - 1.0) * (m - 1.0) + x - 1.0), sqrt((x - 1.0) / (end - 1.0)), m < 1.0);
    let t = select(1.0 - outer, x / (knee + sqrt(knee * knee + (1.0 - 2.0 * knee) * x)), x <= 1.0);
    return select(signed_x * signed_m, sign(signed_x * signed_m) * select(x + (m - 1.0) * t * t, x, x > end), eased);
}

// Five oscillators make one wave, and `mode` says which coordinate it takes and which it changes.
// @range mode 0 19
fn v_synth(p: vec2f, w: f32, a: f32 /* 1 */, mode: f32 /* 3 */, power: f32 /* -2 */, mix_: f32 /* 1 */, smooth_: f32, b: f32, b_type: f32, b_skew: f32, b_frq: f32 /* 1 */, b_phs: f32, b_layer: f32, c: f32, c_type: f32, c_skew: f32, c_frq: f32 /* 1 */, c_phs: f32, c_layer: f32, d: f32, d_type: f32, d_skew: f32, d_frq: f32 /* 1 */, d_phs: f32, d_layer: f32, e: f32, e_type: f32, e_skew: f32, e_frq: f32 /* 1 */, e_phs: f32, e_layer: f32, f: f32, f_type: f32, f_skew: f32, f_frq: f32 /* 1 */, f_phs: f32, f_layer: f32) -> vec2f {
    let kind = i32(mode);
    let r = length(p);
    let dice = random_pair();
    let tent = (dice.x + dice.y) / 2.0;
    let ring = 1.0 + 0.2 * (tent - 0.5) * power;
    let spin = 2.0 * random_unit() - 1.0;
    let blurs = (kind >= 2 && kind <= 4) || kind == 12 || kind == 13;
    let angle = select(angle_from_y(p), select(PI * spin, 2.0 * asin(spin), kind == 4), blurs);
    let cartesian = (kind >= 6 && kind <= 11) || kind == 17 || kind == 18;
    let raised = safe_pow(r, power);
    let input = select(vec2f(select(angle, raised, kind >= 14 && kind <= 16)), p.yx, cartesian);
    var wave = vec2f(1.0);
    for (var axis = 0; axis <= i32(cartesian); axis++) {
        let t = select(input.x, input.y, axis == 1);
        var level = oscillate(a, a, t, vec4f(b, b_type, b_skew, b_frq), b_phs, b_layer);
        level = oscillate(level, a, t, vec4f(c, c_type, c_skew, c_frq), c_phs, c_layer);
        level = oscillate(level, a, t, vec4f(d, d_type, d_skew, d_frq), d_phs, d_layer);
        level = oscillate(level, a, t, vec4f(e, e_type, e_skew, e_frq), e_phs, e_layer);
        level = oscillate(level, a, t, vec4f(f, f_type, f_skew, f_frq), f_phs, f_layer);
        wave = select(wave, vec2f(mix(1.0, level, mix_)), vec2(axis == 0, axis == 1));
    }
    let eased = smooth_ == 1.0;
    if cartesian {
        let scaled = vec2f(synth_scale(p.x, wave.x, eased), synth_scale(p.y, wave.y, eased));
        let moved = select(select(2.0 * (wave - 1.0) - p, p + wave - 1.0, kind <= 11), scaled, kind <= 8);
        return w * select(moved, p, vec2(kind == 7 || kind == 10 || kind == 17, kind == 6 || kind == 9));
    }
    var radius = select(r, raised * r, kind == 0);
    radius = select(radius, r / (r * r / 4.0 + 1.0), kind == 1);
    radius = select(radius, safe_pow(tent, select(-power, power, kind == 2)), kind == 2 || kind == 3);
    radius = synth_scale(select(radius, ring, kind == 4 || kind == 12), wave.x, eased);
    let heading = unit_vector(angle + select(0.0, wave.x - 1.0, kind == 14 || kind == 16)).yx;
    switch kind {
        case 2: { return w * tent * radius * heading; }
        case 4: { return w * vec2f(angle / PI, radius - 1.0); }
        case 13: { return w * (wave.x + 0.1 * safe_pow(dice.x, power)) * heading; }
        case 14: { return w * raised * heading; }
        case 15: { return w * (p + (wave.x - 1.0) * conjugate(heading.yx)); }
        case 16: { return w * r * heading; }
        case 19: { return w * safe_pow(radius, power) * heading; }
        default: { return w * radius * heading; }
    }
}
