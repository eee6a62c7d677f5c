// Variations that scatter the point, or ignore it and fill a simple shape.

// @blur
fn v_noise(p: vec2f, w: f32) -> vec2f {
    return w * random_unit() * p * random_direction();
}

fn v_blur(p: vec2f, w: f32) -> vec2f {
    return w * random_unit() * random_direction();
}

fn v_gaussian_blur(p: vec2f, w: f32) -> vec2f {
    return w * random_gaussian() * random_direction();
}

// @blur
fn v_radial_blur(p: vec2f, w: f32, angle: f32) -> vec2f {
    let zoom_and_spin = w * random_gaussian() * unit_vector(angle * PI / 2.0);
    return complex_mul(p, unit_vector(zoom_and_spin.y)) + (zoom_and_spin.x - 1.0) * p;
}

// @also pre_gaussian_blur pre_gaussian
fn v_pre_blur(p: vec2f, w: f32) -> vec2f {
    return w * random_gaussian() * random_direction();
}

fn v_pie(p: vec2f, w: f32, slices: f32 /* 6 */, rotation: f32, thickness: f32 /* 0.5 */) -> vec2f {
    let slice = trunc(random_choice() * slices + 0.5);
    return w * random_unit() * unit_vector(rotation + TAU * (slice + random_unit() * thickness) / slices);
}

fn v_pie3D(p: vec2f, w: f32, slices: f32 /* 7 */, rotation: f32, thickness: f32 /* 0.5 */) -> vec3f {
    let slice = v_pie(vec2f(0.0), w, slices, rotation, thickness);
    return vec3f(slice, length(slice) * sine(length(slice)));
}

fn v_square(p: vec2f, w: f32) -> vec2f {
    return w * (vec2f(random_unit(), random_unit()) - 0.5);
}

// @also circleblur
fn v_blur_circle(p: vec2f, w: f32) -> vec2f {
    return w * sqrt(random_unit()) * random_direction();
}

fn v_blur_square(p: vec2f, w: f32) -> vec2f {
    return v_square(vec2f(0.0), 2.0 * w);
}

fn v_sineblur(p: vec2f, w: f32, power: f32 /* 1 */) -> vec2f {
    return w * acos(clamp(2.0 * safe_pow(random_unit(), max(power, 0.0)) - 1.0, -1.0, 1.0)) / PI * random_direction();
}

// Even in a star of `power` points, whose inner corners have the radius `range`.
fn v_starblur(p: vec2f, w: f32, power: whole /* 5 */, range: f32 /* 0.4016228317724546 */) -> vec2f {
    let edge = mix(ONE, range * unit_vector(select(-PI, PI, heads()) / power), random_unit());
    return w * sqrt(random_unit()) * turned(edge, TAU * random_below(power) / power - PI / 2.0);
}

fn v_blur_linear(p: vec2f, w: f32, length_: f32, angle: f32) -> vec2f {
    return w * (p + length_ * random_unit() * unit_vector(angle));
}

fn v_blur_zoom(p: vec2f, w: f32, length_: f32, x: f32, y: f32) -> vec2f {
    return w * (p + length_ * random_unit() * (p - vec2f(x, -y)));
}

fn v_blur_pixelize(p: vec2f, w: f32, size: f32 /* 0.1 */, scale: f32 /* 1 */) -> vec2f {
    return w * size * (floor(p / size) + 0.5 + scale * (random_pair() - 0.5));
}

// @flat
fn v_zblur(p: vec2f, w: f32) -> vec3f {
    return vec3f(0.0, 0.0, w * random_gaussian());
}

fn v_blur3D(p: vec2f, w: f32) -> vec3f {
    return w * random_gaussian() * on_sphere(TAU * random_unit(), PI * (random_unit() - 0.5));
}

fn v_exblur(p: vec3f, w: f32, dist: f32 /* 0.5 */, r: f32, x_origin: f32, y_origin: f32, z_origin: f32) -> vec3f {
    let own = p - vec3f(x_origin, -y_origin, z_origin);
    return w * safe_pow(dot(own, own), dist) * random_gaussian() * (normalize(own) + r * on_sphere(TAU * random_unit(), TAU * random_unit()));
}

fn signed_log(x: vec4f, shift: f32) -> vec4f {
    return sign(x) * (1.0 + log(max(abs(x), vec4f(TINY)) + shift));
}

// A blur that grows with the distance from a ball or a cube: round, in polar coordinates, or logarithmic.
fn v_falloff3(p: vec3f, w: f32, blur_type: whole, blur_shape: whole, blur_strength: f32 /* 1 */, min_distance: f32 /* 0.5 */, invert_distance: whole, mul_x: f32 /* 1 */, mul_y: f32 /* 1 */, mul_z: f32, mul_c: f32, center_x: f32, center_y: f32, center_z: f32, alpha: f32) -> vec3f {
    let offset = abs(p - vec3f(center_x, center_y, center_z));
    let apart = select(length(offset), max(offset.x, max(offset.y, offset.z)), blur_shape == 1.0);
    let reach = max((select(apart, max(1.0 - apart, 0.0), invert_distance != 0.0) - min_distance) * 0.04 * blur_strength, 0.0);
    let dice = vec4f(random_pair(), random_pair()) - 0.5;
    let scale = vec4f(mul_x, mul_y, mul_z, mul_c);
    let e = exp(1.0);
    var moved = reach * scale * dice;
    if blur_type == 2.0 {
        let span = mix(reach, sign(reach) * (e + signed_log(vec4f(reach), 0.0).x) / 4.0, alpha);
        moved = span * (sign(scale) * e + signed_log(scale, 0.0)) / 4.0 * signed_log(dice, 1.0) / e;
    }
    shift_color(moved.w);
    if blur_type == 1.0 {
        return w * (length(p) + moved.x) * on_sphere(argument(p.xy) + moved.y, argument(vec2f(length(p.xy), p.z)) + moved.z);
    }
    let round = scale.xyz * reach * dice.x * on_sphere(PI * reach * dice.z, TAU * reach * dice.y);
    return w * (p + select(round, moved.xyz, blur_type == 2.0));
}

// A blur that grows with the distance from a point: along the axes, in polar coordinates, or round.
fn v_falloff2(p: vec3f, w: f32, scatter: f32 /* 1 */, mindist: f32 /* 0.5 */, mul_x: f32 /* 1 */, mul_y: f32 /* 1 */, mul_z: f32, mul_c: f32, x0: f32, y0: f32, z0: f32, invert: whole, type_: whole) -> vec3f {
    let apart = distance(p, vec3f(x0, y0, z0));
    let reach = max((select(apart, max(1.0 - apart, 0.0), invert != 0.0) - mindist) * 0.04 * scatter, 0.0);
    let dice = reach * vec3f(random_pair(), random_unit());
    let scale = vec3f(mul_x, mul_y, mul_z);
    shift_color(mul_c * reach * random_unit());
    if type_ == 1.0 {
        let heading = on_sphere(argument(p.xy) + mul_y * dice.y, argument(vec2f(length(p.xy), p.z)) + mul_z * dice.z);
        return w * vec3f((length(p) + mul_x * dice.x) * heading.xy, heading.z);
    }
    return w * (p + scale * select(dice, dice.x * on_sphere(PI * dice.y, TAU * dice.z), type_ == 2.0));
}

// A fifth each: the grid's pits, their two edges, and the bars between them each way.
fn v_waffle(p: vec2f, w: f32, slices: whole /* 6 */, xthickness: f32 /* 0.5 */, ythickness: f32 /* 0.5 */, rotation: f32) -> vec2f {
    let part = random_below(5.0);
    let pit = vec2f(xthickness, ythickness);
    let start = select(vec2f(0.0), pit, vec2(part == 2.0 || part == 4.0, part == 1.0 || part == 3.0));
    let end = select(vec2f(1.0), pit, vec2(part == 0.0 || part == 2.0, part <= 1.0));
    return w * turned(floor(slices * random_pair()) + mix(start, end, random_pair()), -rotation) / slices;
}

fn v_line(p: vec2f, w: f32, delta: f32, phi: f32) -> vec3f {
    return w * random_unit() * on_sphere(PI * delta, PI * phi);
}

fn v_arch(p: vec2f, w: f32) -> vec2f {
    let turn = unit_vector(random_unit() * w * PI);
    return w * turn.y * vec2f(1.0, turn.y / turn.x);
}

fn v_rays(p: vec2f, w: f32) -> vec2f {
    return w * w * tangent(random_unit() * w * PI) / (dot(p, p) + TINY) * vec2f(cosine(p.x), sine(p.y));
}

fn v_blade(p: vec2f, w: f32) -> vec2f {
    let turn = unit_vector(random_unit() * w * length(p));
    return w * p.x * vec2f(turn.x + turn.y, turn.x - turn.y);
}

fn v_blade3D(p: vec2f, w: f32) -> vec3f {
    let turn = unit_vector(random_unit() * w * length(p));
    return w * vec3f(p.x * (turn.x + turn.y), vec2f(p.x, -p.y) * (turn.x - turn.y));
}

fn v_twintrian(p: vec2f, w: f32) -> vec2f {
    let turn = unit_vector(random_unit() * w * length(p));
    let t = log(max(turn.y * turn.y, 1e-31)) / log(10.0) + turn.x;
    return w * p.x * vec2f(t, t - PI * turn.y);
}

fn v_parabola(p: vec2f, w: f32, height: f32, width: f32) -> vec2f {
    let turn = unit_vector(length(p));
    return w * vec2f(height * turn.y * turn.y * random_unit(), width * turn.x * random_unit());
}

// @flat square
fn v_square3D(p: vec2f, w: f32) -> vec3f {
    return w * (vec3f(random_pair(), random_unit()) - 0.5);
}

// @assigns
fn v_pre_rect_wf(p: vec2f, w: f32, x0: f32 /* -0.5 */, x1: f32 /* 0.5 */, y0: f32 /* -0.5 */, y1: f32 /* 0.5 */) -> vec2f {
    return w * mix(vec2f(x0, y0), vec2f(x1, y1), random_pair());
}

// @assigns
fn v_triangle(p: vec2f, w: f32, x1: f32 /* -0.2 */, y1: f32 /* -0.1 */, z1: f32, x2: f32 /* 0.2 */, y2: f32 /* -0.1 */, z2: f32, x3: f32 /* 0.2 */, y3: f32 /* 0.1 */, z3: f32) -> vec3f {
    return w * mix(vec3f(x1, y1, z1), mix(vec3f(x2, y2, z2), vec3f(x3, y3, z3), random_unit()), sqrt(random_unit()));
}

// A turn by a random angle. The hash in it is too fine to show, and has the sign of a sine.
fn v_circular2(p: vec2f, w: f32, angle: f32 /* 90 */, seed: f32, xx: f32 /* 12.9898 */, yy: f32 /* 78.233 */) -> vec2f {
    return w * turned(p, 2.0 * radians(angle) * (random_unit() + sign(sine(dot(p, vec2f(xx, yy)) + seed)) * random_unit() - 1.0));
}

fn v_circular(p: vec2f, w: f32, angle: f32 /* 90 */, seed: f32) -> vec2f {
    return v_circular2(p, w, angle, seed, 12.9898, 78.233);
}

// A blur after the sum, which grows with the square of the distance from a point.
// @post
fn v_farblur(p: vec3f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */, z: f32 /* 1 */, x_origin: f32, y_origin: f32, z_origin: f32) -> vec3f {
    let apart = p - vec3f(x_origin, y_origin, z_origin);
    return p + w * dot(apart, apart) * random_gaussian() * vec3f(x, y, z) * on_sphere(TAU * random_unit(), TAU * random_unit());
}

// Rings like the ripples on a pond.
fn v_waveblur_wf(p: vec2f, w: f32, count: whole /* 5 */, phase: f32, amplitude_z: f32 /* 0.5 */, damping_z: f32, direct_color: whole, color_scale: f32 /* 0.5 */, color_offset: f32) -> vec3f {
    let level = random_signed();
    let r = w / (count * PI) * (acos(random_sign() * level) - PI * (random_below(count) + 1.0) + phase);
    own_color = select(own_color, saturate(acos(level) * color_scale + color_offset), direct_color == 1.0);
    return vec3f(r * random_direction(), w * amplitude_z * (cosine(level) - 0.5) * exp(r * damping_z));
}

// JWildfire adds the blurred sum to the sum.
// @as post_falloff2 jwildfire
fn v_post_falloff2_jwf(p: vec3f, w: f32, scatter: f32 /* 1 */, mindist: f32 /* 0.5 */, mul_x: f32 /* 1 */, mul_y: f32 /* 1 */, mul_z: f32, mul_c: f32, x0: f32, y0: f32, z0: f32, invert: whole, type_: whole) -> vec3f {
    return p + v_falloff2(p, w, scatter, mindist, mul_x, mul_y, mul_z, mul_c, x0, y0, z0, invert, type_);
}

fn v_post_rblur(p: vec2f, w: f32, strength: f32 /* 1 */, offset: f32 /* 1 */, center_x: f32, center_y: f32 /* 1 */) -> vec2f {
    return w * (p + 2.0 * strength * max(distance(p, vec2f(center_x, center_y)) - offset, 0.0) * (random_pair() - 0.5));
}

// A ball whose density `power` moves from the middle to the rim.
fn v_sphereblur(p: vec2f, w: f32, power: f32 /* 1 */) -> vec3f {
    return w * safe_pow(length(v_sineblur(vec2f(0.0), 1.0, power)), 2.0 / 3.0) * on_sphere(TAU * random_unit(), asin(random_signed()));
}

// `sineblur` that grows outside an ellipse.
fn v_depth_sine2(p: vec2f, w: f32, power: f32 /* 1 */, blur: f32 /* 1 */, radius: f32 /* 1 */, x0: f32, y0: f32, mulx: f32 /* 1 */, muly: f32 /* 1 */, exp_: f32 /* 1 */) -> vec2f {
    let beyond = length((p - vec2f(x0, y0)) / vec2f(mulx, muly)) - radius;
    return w * (p + v_sineblur(p, f32(beyond > 0.0) * blur / 10.0 * safe_pow(beyond, exp_), power));
}

// A regular polygon or its circumcircle, with a hole and stripes.
// @prefix nb
// @range numEdges 3 1000
// @range numStripes -1000 1000
// @passes 32
fn v_nBlur(p: vec2f, w: f32, numEdges: whole /* 3 */, numStripes: whole, ratioStripes: f32 /* 1 */, ratioHole: f32, circumCircle: whole, adjustToLinear: whole /* 1 */, equalBlur: whole /* 1 */, exactCalc: whole, highlightEdges: f32 /* 1 */) -> vec2f {
    let sector = TAU / numEdges;
    let exact = exactCalc == 1.0 && circumCircle == 0.0;
    let spread = select(13.0, 7.5, numStripes < 0.0) * safe_pow(numEdges, -1.3) * select(max(highlightEdges, 0.1), 0.1, circumCircle == 1.0);
    let hole = select(ratioHole, min(ratioHole, 0.95), exact);
    let period = 1.0 / abs(numStripes);
    let share = select(ratioStripes, 2.0 - ratioStripes, numStripes < 0.0) / 2.0;
    var polar: vec2f;
    for (var attempt = 0; attempt < 32; attempt++) {
        // The share of the way along a side, and then along the stripe that holds it.
        var along = select(0.5 + argument(vec2f(1.0, spread * (random_unit() - 0.5))) / (2.0 * argument(vec2f(1.0, spread / 2.0))), random_unit(), exact);
        let middle = (floor(along / period + 0.5 * f32(numStripes > 0.0)) + 0.5 * f32(numStripes < 0.0)) * period;
        let aside = 4.0 * (along - middle) / period;
        let folded = aside - sign(aside) * f32(abs(aside) > 1.0);
        let narrowed = select(folded, sign(folded) * (abs(folded) - 2.0 * share) * 2.0 * share / (1.0 - 2.0 * share), abs(folded) > 2.0 * share);
        along = select(along, middle + period / 4.0 * select(narrowed, 2.0 * share * folded, share >= 0.5), numStripes != 0.0);
        let edge = cosine(sector / 2.0) / cosine((along - 0.5) * sector);
        let rim = select(edge, 1.0, exact || circumCircle == 1.0);
        let shares = select(random_pair(), sqrt(random_pair()), equalBlur == 1.0);
        polar = vec2f(select(rim * shares.x, mix(hole * edge, rim, shares.y), !exact && rim * shares.x < hole * edge), (along - 0.5) * sector);
        if !exact || (polar.x >= hole * edge && polar.x <= edge) { break; }
    }
    let width = sine(sector / 2.0 * select(floor(numEdges / 2.0), numEdges / 2.0 - 1.0, numEdges % 4.0 == 0.0));
    return w / select(1.0, width, adjustToLinear == 1.0) * polar.x * unit_vector(polar.y + sector * random_below(numEdges)).yx;
}

// A blur that grows with the distance beyond `radius`.
fn v_depth_gaussian(p: vec2f, w: f32, blur: f32 /* 1 */, radius: f32 /* 1 */) -> vec2f {
    return w * (p + blur / 10.0 * max(length(p) - radius, 0.0) * sqrt(-2.0 * log(1.0 - random_unit())) * random_direction());
}

// @blur
fn v_blur_heart(z: vec2f, w: f32, p: f32 /* 0.5 */, a: f32 /* -0.6 */, b: f32 /* 0.7 */) -> vec2f {
    let q = 2.0 * random_pair() - 1.0;
    let rim = (a * (safe_pow(abs(q.x), p) - 1.0) + select(-b, b, q.y >= 0.0) * sqrt(1.0 - q.x * q.x)) / (abs(a) + abs(b) + TINY);
    return w * vec2f(q.x, select(max(q.y, rim), min(q.y, rim), q.y >= 0.0));
}

// Rings that step down in z.
// @assigns
fn v_concentric(p: vec2f, w: f32, radius: f32 /* 1 */, density: f32 /* 10 */, R_blur: f32, Z_blur: f32) -> vec3f {
    let level = floor(random_choice() * density) / (density + TINY);
    return w * vec3f((level * radius + R_blur * (2.0 * sqrt(random_unit()) - 1.0)) * random_direction(), Z_blur * (2.0 * random_unit() - 1.0) - level);
}

fn v_gaussian(p: vec2f, w: f32) -> vec2f {
    return p + w * random_gaussian() * random_direction();
}
