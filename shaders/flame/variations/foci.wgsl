// Variations in bipolar or elliptic coordinates about the foci -1 and 1.

// Bipolar coordinates (τ, σ) about the foci -1 and 1, and back.
fn to_bipolar(p: vec2f) -> vec2f {
    return vec2f(log(length(p + ONE) / length(p - ONE)), PI - argument(p + ONE) - argument(vec2f(1.0 - p.x, p.y)));
}

fn from_bipolar(tau: f32, sigma: f32) -> vec2f {
    let grown = cosh_sinh(tau);
    return vec2f(grown.y, sine(sigma)) / (grown.x - cosine(sigma));
}

// Elliptic coordinates (μ, ν) about the same foci, and back.
fn to_elliptic(p: vec2f) -> vec2f {
    let axis = semi_major_axis(p);
    return vec2f(log(axis + sqrt(axis * axis - 1.0)), signs(p).y * acos(clamp(p.x / axis, -1.0, 1.0)));
}

fn from_elliptic(mu: f32, nu: f32) -> vec2f {
    return cosh_sinh(mu) * unit_vector(nu);
}

fn v_bipolar(p: vec2f, w: f32, shift: f32) -> vec2f {
    let around = argument(vec2f(dot(p, p) - 1.0, 2.0 * p.y)) / TAU - shift / 2.0;
    return w * vec2f(log(dot(p + ONE, p + ONE) / dot(p - ONE, p - ONE)) / TAU, 2.0 * (around - round(around)));
}

fn v_bCollide(p: vec2f, w: f32, num: whole /* 1 */, a: f32) -> vec2f {
    let own = to_bipolar(p);
    let sectors = own.y * num / PI;
    return w * from_bipolar(own.x, PI / num * (trunc(sectors) + fmod(sectors + select(a, -a, is_odd(trunc(sectors))), 1.0)));
}

fn v_bSwirl(p: vec2f, w: f32, in_: f32, out: f32) -> vec2f {
    let own = to_bipolar(p);
    return w * from_bipolar(own.x, own.y + own.x * out + in_ / own.x);
}

fn v_bTransform(p: vec2f, w: f32, rotate: f32, power: whole /* 1 */, move_: f32, split: f32) -> vec2f {
    let own = to_bipolar(p);
    return w * from_bipolar(own.x / power + move_ + signs(p).x * split, (own.y + rotate + TAU * random_below(power)) / power);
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

fn v_elliptic_mirrored(p: vec2f, w: f32) -> vec2f {
    return v_elliptic(p, w) * vec2f(1.0, select(-1.0, 1.0, heads()));
}

fn v_eRotate(p: vec2f, w: f32, rotate: f32) -> vec2f {
    return w * from_elliptic(to_elliptic(p).x, to_elliptic(p).y + rotate);
}

fn v_eSwirl(p: vec2f, w: f32, in_: f32, out: f32) -> vec2f {
    let own = to_elliptic(p);
    return w * from_elliptic(own.x, own.y + own.x * out + in_ / own.x);
}

fn v_eJulia(p: vec2f, w: f32, power: whole /* 2 */) -> vec2f {
    let own = to_elliptic(select(p, p / dot(p, p), power < 0.0));
    return w * from_elliptic(own.x / power, (own.y + TAU * floor(random_choice() * power)) / power);
}

fn v_bipolar2(p: vec2f, w: f32, shift: f32, a: f32 /* 1 */, b: f32 /* 2 */, c: f32 /* 0.5 */, d: f32 /* 1 */, e: f32 /* 2 */, f1: f32 /* 0.25 */, g1: f32 /* 1 */, h: f32 /* 1 */) -> vec3f {
    let square = g1 * dot(p, p);
    let ratio = (square + a + b * p.x) / (square + a - b * p.x);
    let around = c * argument(vec2f(square - d, e * p.y)) / PI - shift / 2.0;
    return select(w * vec3f(f1 * 2.0 / PI * log(ratio), 2.0 * h * (around - round(around)), preserved_z), vec3f(0.0), ratio <= 0.0);
}

fn v_bMod(p: vec2f, w: f32, radius: f32 /* 1 */, distance_: f32) -> vec2f {
    let bipolar = to_bipolar(p);
    return w * from_bipolar(select(bipolar.x, fmod(bipolar.x + radius * (1.0 + distance_), 2.0 * radius) - radius, abs(bipolar.x) < radius), bipolar.y);
}

fn v_eMod(p: vec2f, w: f32, radius: f32 /* 1 */, distance_: f32) -> vec2f {
    let elliptic = to_elliptic(p);
    let shift = signs(elliptic).y * radius;
    return w * from_elliptic(select(elliptic.x, fmod(elliptic.x + shift * (1.0 + distance_), 2.0 * radius) - shift, elliptic.x < radius), elliptic.y);
}

fn v_eMotion(p: vec2f, w: f32, move_: f32, rotate: f32) -> vec2f {
    let elliptic = to_elliptic(p);
    let mu = elliptic.x - signs(elliptic).y * move_;
    return w * from_elliptic(abs(mu), sign(mu) * elliptic.y + rotate);
}

fn v_eCollide(p: vec2f, w: f32, num: whole /* 1 */, a: f32) -> vec2f {
    let elliptic = to_elliptic(p);
    let sectors = abs(elliptic.y) * num / PI;
    return w * from_elliptic(elliptic.x, signs(p).y * PI / num * (floor(sectors) + fmod(sectors + select(a, -a, is_odd(floor(sectors))), 1.0)));
}

fn v_spliptic_bs(p: vec2f, w: f32, x: f32 /* 0.05 */, y: f32 /* 0.05 */) -> vec2f {
    let plain = v_elliptic(vec2f(p.x, abs(p.y)), w);
    return vec2f(plain.x + signs(p).x * x, random_sign() * (plain.y + y));
}

fn v_elliptic2(p: vec2f, w: f32, a1: f32 /* 1 */, a2: f32 /* 1 */, a3: f32, b1: f32 /* 2 */, b2: f32 /* 1 */, c: f32 /* 0.5 */, d: f32 /* 1 */, e: f32 /* 0.5 */, f: f32 /* 1 */, g: f32 /* 1 */, h: f32 /* 2 */) -> vec2f {
    let axis = c * (sqrt(dot(p, p) + a1 + b1 * p.x) + sqrt(dot(p, p) + a1 - b1 * p.x));
    let along = p.x / axis * a2;
    let upper = random_choice() < e;
    let across = log(axis + sqrt(max(axis - select(g, f, upper), 0.0)));
    return w * h / PI * vec2f(argument(vec2f(b2 * sqrt(max(d - along * along, 0.0)), along)), select(-across, across, upper)) - PI / 2.0 * a3 * ONE;
}

fn v_blocky(p: vec2f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */, mp: f32 /* 4 */) -> vec2f {
    let angles = asin(clamp(p / vec2f(semi_major_axis(p), semi_major_axis(p.yx)), vec2f(-1.0), vec2f(1.0)));
    return w * w * 2.0 / PI * angles * vec2f(x, y) / ((cosine(p.x) + cosine(p.y)) / mp + 1.0);
}

fn v_ePush(p: vec2f, w: f32, push: f32, dist: f32 /* 1 */, rotate: f32) -> vec2f {
    let elliptic = to_elliptic(p);
    return w * from_elliptic(elliptic.x * dist + push, elliptic.y + rotate);
}

fn v_eScale(p: vec2f, w: f32, scale: f32 /* 1 */, angle: f32) -> vec2f {
    let elliptic = to_elliptic(p);
    return w * from_elliptic(elliptic.x * scale, scale * (fmod(elliptic.y + PI + angle, TAU) - PI) - angle);
}

fn v_foci_p(p: vec2f, w: f32, c1: f32 /* 0.5 */, c2: f32 /* 0.5 */) -> vec2f {
    let e = exp(p.x);
    return w * vec2f(c1 * e - c2 / e, sine(p.y)) / (c1 * e + c2 / e - cosine(p.y));
}
