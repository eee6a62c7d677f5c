// `synth`, whose wave is made by five oscillators.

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

// Sinusoidal, swirl, hyperbolic, julia, disc, rings or cylinder, where `pair` stands for their sine and cosine.
fn older_synth(kind: i32, p: vec2f, pair: vec2f, power: f32) -> vec2f {
    let r = length(p);
    let raised = safe_pow(r, power);
    let step = power * power + TINY;
    switch kind {
        case 1001: { return pair; }
        case 1002: { return complex_mul(p, pair); }
        case 1003: { return pair * vec2f(1.0 / raised, raised); }
        case 1004: { return sqrt(raised) * pair.yx; }
        case 1005: { return angle_from_y(p) / PI * pair; }
        case 1006: { return (r * (2.0 - step) - 2.0 * step * trunc((r + step) / (2.0 * step))) * pair; }
        default: { return raised * vec2f(pair.x, p.y); }
    }
}

// Five oscillators make one wave, and `mode` says which coordinate it takes and which it changes.
// @range mode 0 1007
// @passes 2
fn v_synth(p: vec2f, w: f32, a: f32 /* 1 */, mode: whole /* 3 */, power: f32 /* -2 */, mix_: f32 /* 1 */, smooth_: whole, b: f32, b_type: whole, b_skew: f32, b_frq: f32 /* 1 */, b_phs: f32, b_layer: whole, c: f32, c_type: whole, c_skew: f32, c_frq: f32 /* 1 */, c_phs: f32, c_layer: whole, d: f32, d_type: whole, d_skew: f32, d_frq: f32 /* 1 */, d_phs: f32, d_layer: whole, e: f32, e_type: whole, e_skew: f32, e_frq: f32 /* 1 */, e_phs: f32, e_layer: whole, f: f32, f_type: whole, f_skew: f32, f_frq: f32 /* 1 */, f_phs: f32, f_layer: whole) -> vec2f {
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
    // The modes from 1001 on are flam3's variations, with the wave in their sine and cosine.
    let older = kind > 1000;
    let branch = angle / 2.0 + PI * round(dice.x);
    let phase = select(select(select(angle, branch, kind == 1004), p.x, kind == 1007), raised * select(1.0, PI, kind == 1005), kind == 1002 || kind == 1005);
    var input = select(vec2f(select(angle, raised, kind >= 14 && kind <= 16)), p.yx, cartesian);
    input = select(input, select(phase + vec2f(0.0, PI / 2.0), p, kind == 1001), older);
    var wave = vec2f(1.0);
    for (var axis = 0; axis <= i32(cartesian || older); axis++) {
        let t = select(input.x, input.y, axis == 1);
        var level = oscillate(a, a, t, vec4f(b, b_type, b_skew, b_frq), b_phs, b_layer);
        level = oscillate(level, a, t, vec4f(c, c_type, c_skew, c_frq), c_phs, c_layer);
        level = oscillate(level, a, t, vec4f(d, d_type, d_skew, d_frq), d_phs, d_layer);
        level = oscillate(level, a, t, vec4f(e, e_type, e_skew, e_frq), e_phs, e_layer);
        level = oscillate(level, a, t, vec4f(f, f_type, f_skew, f_frq), f_phs, f_layer);
        wave = select(wave, vec2f(mix(1.0, level, mix_)), vec2(axis == 0, axis == 1));
    }
    let eased = smooth_ == 1.0;
    if older {
        let plain = unit_vector(phase).yx;
        return w * older_synth(kind, p, select(plain * wave, (1.0 - mix_) * select(plain, sines(p), kind == 1001) + wave - 1.0, eased || kind == 1001), power);
    }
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
