// Variations that are written in polar coordinates: swirls, discs, fans and wedges.

fn v_swirl(p: vec2f, w: f32) -> vec2f {
    return w * complex_mul(p, unit_vector(dot(p, p)).yx);
}

fn v_swirl3(p: vec2f, w: f32, shift: f32 /* 0.5 */) -> vec2f {
    return w * turned(p, shift * log(length(p)));
}

fn v_horseshoe(p: vec2f, w: f32) -> vec2f {
    return w / (length(p) + TINY) * complex_mul(p, p);
}

fn v_polar(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(angle_from_y(p) / PI, length(p) - 1.0);
}

fn v_polar2(p: vec2f, w: f32) -> vec2f {
    return w / PI * complex_log(p.yx).yx;
}

fn v_unpolar(p: vec2f, w: f32) -> vec2f {
    return w / TAU * complex_exp(p.yx).yx;
}

fn v_invpolar(p: vec2f, w: f32) -> vec2f {
    return w * (1.0 + p.y) * unit_vector(PI * p.x).yx;
}

fn v_handkerchief(p: vec2f, w: f32) -> vec2f {
    let r = length(p);
    return w * r * vec2f(sine(angle_from_y(p) + r), cosine(angle_from_y(p) - r));
}

fn v_heart(p: vec2f, w: f32) -> vec2f {
    return w * length(p) * unit_vector(angle_from_y(p) * length(p)).yx * vec2f(1.0, -1.0);
}

fn v_disc(p: vec2f, w: f32) -> vec2f {
    // Its image is the unit disk, at whose rim the sine changes sign: rounding must not cross that.
    return w * 0.999998 * angle_from_y(p) / PI * unit_vector(PI * length(p)).yx;
}

fn v_disc2(p: vec2f, w: f32, rot: f32, twist: f32) -> vec2f {
    let beyond = 1.0 + twist - clamp(twist, -TAU, TAU);
    return w * angle_from_y(p) / PI * (unit_vector(rot * PI * (p.x + p.y)).yx + (unit_vector(twist) - ONE) * beyond);
}

fn v_disc3d(p: vec3f, w: f32, pi: f32 /* 3.141592653589793 */) -> vec3f {
    return w * angle_from_y(p.xy) / pi * vec3f(unit_vector(pi * length(p.xy)).yx, length(p.xy) * cosine(p.z));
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

fn v_spiral(p: vec2f, w: f32) -> vec2f {
    let r = length(p) + TINY;
    return w / r * (p.yx / r + vec2f(sine(r), -cosine(r)));
}

fn v_diamond(p: vec2f, w: f32) -> vec2f {
    return w * normalize(p) * unit_vector(length(p));
}

fn v_ex(p: vec2f, w: f32) -> vec2f {
    let r = length(p);
    let n = vec2f(sine(angle_from_y(p) + r), cosine(angle_from_y(p) - r));
    let cubes = n * n * n;
    return w * r * vec2f(cubes.x + cubes.y, cubes.x - cubes.y);
}

fn v_power(p: vec2f, w: f32) -> vec2f {
    return w * safe_pow(length(p), normalize(p).x) * normalize(p).yx;
}

fn v_fan(p: vec2f, w: f32) -> vec2f {
    let half = PI / 2.0 * (own_offset.x * own_offset.x + TINY);
    let late = fmod(angle_from_y(p) + own_offset.y, 2.0 * half) > half;
    return w * length(p) * unit_vector(angle_from_y(p) + select(half, -half, late));
}

fn v_fan2(p: vec2f, w: f32, x: f32, y: f32) -> vec2f {
    let half = PI / 2.0 * (x * x + TINY);
    let late = fmod(angle_from_y(p) + y, 2.0 * half) > half;
    return w * length(p) * unit_vector(angle_from_y(p) + select(half, -half, late)).yx;
}

// @as fan2 apophysis
fn v_fan2_apo(p: vec2f, w: f32, x: f32, y: f32) -> vec2f {
    return v_fan2(p, w, x, y).yx;
}

fn v_wedge(p: vec2f, w: f32, angle: f32, hole: f32, count: whole /* 1 */, swirl: f32) -> vec2f {
    return w * (length(p) + hole) * wedge_direction(argument(p) + swirl * length(p), angle, count);
}

fn v_wedge_sph(p: vec2f, w: f32, angle: f32, hole: f32, count: f32 /* 1 */, swirl: f32) -> vec2f {
    let r = 1.0 / (length(p) + TINY);
    return w * (r + hole) * wedge_direction(argument(p) + swirl * r, angle, count);
}

fn v_whorl(p: vec2f, w: f32, inside: f32, outside: f32) -> vec2f {
    return w * complex_mul(p, unit_vector(select(outside, inside, length(p) < w) / (w - length(p))));
}

fn v_lazysusan(p: vec2f, w: f32, spin: f32, space: f32, twist: f32, x: f32, y: f32) -> vec2f {
    let from_hub = p - vec2f(x, -y);
    let r = length(from_hub);
    let turned = complex_mul(from_hub, unit_vector(spin + twist * (w - r)));
    return w * select((1.0 + space / r) * from_hub, turned, r < w) + vec2f(x, -y);
}

fn v_lazysusan_apo(p: vec2f, w: f32, spin: f32, space: f32, twist: f32, x: f32, y: f32) -> vec2f {
    return v_lazysusan(p, w, spin, space, twist, x, y) + (w - 1.0) * vec2f(x, -y);
}

// It ignores its weight.
fn v_target(p: vec2f, w: f32, even: f32, odd: f32, size: f32 /* 1 */) -> vec2f {
    return turned(p, select(odd, even, fract(log(length(p)) / size) < 0.5));
}

fn v_collideoscope(p: vec2f, w: f32, a: f32, num: whole /* 1 */) -> vec2f {
    let sectors = abs(argument(p)) * num / PI;
    let shift = select(a, -a, is_odd(floor(sectors)));
    return w * length(p) * unit_vector(signs(p).y * PI / num * (floor(sectors) + fmod(sectors + shift, 1.0)));
}

fn v_panorama1(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(angle_from_y(p) / PI, length(p) * inverseSqrt(dot(p, p) + 1.0) - 0.5);
}

fn v_panorama2(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(angle_from_y(p) / PI, length(p) / (length(p) + 1.0) - 0.5);
}

fn v_post_stun(p: vec3f, w: f32, power: f32 /* 1 */, r_min: f32, r_max: f32 /* 1 */) -> vec3f {
    let square = dot(p.xy, p.xy);
    let stretch = 1.0 + abs(power) * random_unit();
    let farther = square * stretch * stretch;
    let q = p.xy * select(1.0, 1.0 / select(square, farther, farther > r_max) - 1.0, square > r_min);
    return 3.0 * w * vec3f(vec2f(argument(q.yx), log(length(q))) / PI, p.z);
}

fn v_layered_spiral(p: vec2f, w: f32, radius: f32 /* 1 */) -> vec2f {
    return w * radius * p.x * unit_vector(dot(p, p));
}

fn v_swirl3D_wf(p: vec2f, w: f32, n: f32) -> vec3f {
    let height = sine(6.0 * cosine(length(p)) - n * argument(p));
    own_color = abs(height);
    return w * vec3f(p, height);
}

// @assigns
fn v_c_symmetry(p: vec2f, w: f32, p1: f32 /* 3 */, p2: f32 /* 3 */) -> vec3f {
    return vec3f(w * safe_pow(length(p), p2) * unit_vector(p1 * argument(p)), select(w * preserved_z, own_sum.z, preserved_z == 0.0));
}

// @assigns
// @drops_z
fn v_anamorphcyl(p: vec2f, w: f32, a: f32 /* 1 */, b: f32 /* 1.3 */, k: f32 /* 3 */) -> vec2f {
    return w * a * (p.y + b) * unit_vector(k * p.x);
}

fn v_spligon(p: vec2f, w: f32, sides: f32 /* 3 */, r: f32 /* 1 */, i: f32 /* 1 */) -> vec2f {
    return w * (p + r * unit_vector(TAU / sides * (floor(argument(p) * sides / TAU) - i / 4.0)));
}

fn v_shredrad(p: vec2f, w: f32, n: f32 /* 4 */, width: f32 /* 0.5 */) -> vec2f {
    let sectors = (argument(p) + 3.0 * PI) * n / TAU + 0.5;
    return -w * length(p) * unit_vector(TAU / n * (trunc(sectors) + width * (sectors - trunc(sectors) - 0.5)));
}

fn v_pTransform(p: vec2f, w: f32, rotate: f32 /* 0.3 */, power: whole /* 2 */, move_: f32 /* 0.4 */, split: f32, use_log: whole /* 1 */) -> vec2f {
    let r = select(length(p), log(length(p)), use_log != 0.0) / power + move_ + signs(p).x * split;
    return w * select(r, exp(r), use_log != 0.0) * unit_vector(argument(p) + rotate);
}

// It ignores its weight.
fn v_target_sp(p: vec2f, w: f32, twist: f32, n_of_sp: whole /* 1 */, size: f32 /* 2 */, tightness: f32 /* 0.6 */) -> vec2f {
    let along = tightness * log(length(p)) + n_of_sp * (argument(p) / PI + 1.0);
    return turned(p, PI * twist) * select(-1.0, 1.0, fract(along / size) < 0.5);
}

// A point of Vogel's sunflower, whose seeds are a golden angle apart.
fn v_vogel(p: vec2f, w: f32, n: whole /* 20 */, scale: f32 /* 1 */) -> vec2f {
    let seed = random_below(n) + 1.0;
    return w * (length(p) + sqrt(seed)) * (unit_vector(TAU * fract(seed * 0.381966011)) + scale * p);
}

fn v_helicoid(p: vec3f, w: f32, frequency: f32 /* 1 */) -> vec3f {
    return w * vec3f(turned(p.xy, TAU * frequency * p.z), p.z);
}

fn v_helix(p: vec3f, w: f32, frequency: f32 /* 1 */, width: f32 /* 0.5 */) -> vec3f {
    return w * vec3f(p.xy + width * unit_vector(TAU * frequency * p.z), p.z);
}

fn v_cone(p: vec2f, w: f32, radius1: f32 /* 0.5 */, radius2: f32 /* 1 */, size1: f32 /* 0.5 */, size2: f32 /* 2 */, ywave: f32 /* 1 */, xwave: f32 /* 1 */, height: f32 /* 1 */, warp: f32 /* 1 */, weight: f32 /* 2 */) -> vec3f {
    let angle = angle_from_y(p) * radius1 + PI * radius2 * trunc(weight * random_choice());
    return w * size2 * inverseSqrt(warp * p.x * p.x + p.y * p.y + size1) * vec3f(cosine(angle * xwave), sine(angle * ywave), height);
}

// Waves in each of the spherical coordinates, along the radius.
fn v_post_heat(p: vec3f, w: f32, theta_period: f32, theta_phase: f32, theta_amp: f32, phi_period: f32, phi_phase: f32, phi_amp: f32, r_period: f32, r_phase: f32, r_amp: f32) -> vec3f {
    let periods = vec3f(r_period, theta_period, phi_period);
    let rates = select(1.0 / periods, vec3f(0.0), periods == vec3f(0.0));
    let r = length(p) + w * r_amp * sine(rates.x * (TAU * length(p) + r_phase));
    let waves = w * vec2f(theta_amp, phi_amp) * sines(rates.yz * (TAU * r + vec2f(theta_phase, phi_phase)));
    return r * on_sphere(argument(p.xy) + waves.x, asin(p.z / r) - waves.y);
}

fn v_disc3(p: vec2f, w: f32, a: f32 /* 1 */, b: f32 /* 1 */, c: f32 /* 1 */, d: f32 /* 1 */, e: f32 /* 1 */, f: f32 /* 1 */, g: f32 /* 1 */, h: f32 /* 1 */) -> vec2f {
    return w * c * h * angle_from_y(p) / PI * vec2f(a, b) * unit_vector(PI * sqrt(dot(p * p, vec2f(d * e, f * g)))).yx;
}

// `lazysusan` in a polygon. Points that the turn would take outside come back at a corner.
fn v_lazyjess(p: vec2f, w: f32, n: whole /* 4 */, spin: f32 /* 3.14159265 */, space: f32, corner: whole /* 1 */) -> vec2f {
    let turned_point = w * turned(p, spin);
    let inner = select(w * conjugate(turned(abs(w) * normalize(turned_point) * length(p), TAU * (corner - 1.0) / n - spin)), turned_point, in_lazy_polygon(turned_point, argument(p) + spin, w, n));
    return select(w * (1.0 + space / length(p)) * p, inner, in_lazy_polygon(p, argument(p), w, n));
}

// Whether q, which is at `angle`, lies in the polygon of `lazyjess`. With 2 sides that is a strip.
fn in_lazy_polygon(q: vec2f, angle: f32, w: f32, sides: f32) -> bool {
    return select(length(q) * cosine(fmod(angle + TAU + PI / sides, TAU / sides) - PI / sides) < w * sqrt(2.0) * cosine(PI / sides), abs(q.x) < w, sides <= 2.0);
}

fn v_curvature(p: vec2f, w: f32) -> vec2f {
    return vec2f(w / (length(p) + TINY), argument(p));
}

// `swirl3` between two radii.
fn v_swirl3r(p: vec2f, w: f32, shift: f32 /* 0.5 */, min_: f32 /* 0.5 */, max_: f32 /* 1 */) -> vec2f {
    let r = clamp(length(p), min(min_, max_), max(min_, max_));
    return w * turned(p, select(0.0, shift * log(r), r > 0.0));
}

// `target` with its weight.
fn v_target0(p: vec2f, w: f32, even: f32, odd: f32, size: f32) -> vec2f {
    let t = log(length(p));
    return w * turned(p, select(odd, even, fmod(abs(t - f32(t < 0.0) * size / 2.0), size) < size / 2.0));
}

// The same along a spiral.
fn v_target2(p: vec2f, w: f32, even: f32, odd: f32, size: f32 /* 1 */, thightness: f32) -> vec2f {
    let t = thightness * log(length(p)) + argument(p) / PI + 1.0;
    return w * turned(p, select(odd, even, fmod(abs(t - f32(t < 0.0) * size / 2.0), size) < size / 2.0));
}
