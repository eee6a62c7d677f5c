// Variations 0 to 48 of Draves and Reckase's fractal flames. Tests compare each with flam3-render.
//
// Each `v_NAME` takes the point and the weight, and then its parameters, whose defaults are 0
// unless a comment gives another. An underscore at a parameter's end is no part of its name. A point or
// a result with a z is a `vec3f`. One named `pre_` or `post_` returns the new point, and any other its
// part of the sum. The scene reader and the manual take their lists from these signatures, and a
// scene's shader gets only the functions that it uses.
// `histogram/math.wgsl` and `helpers.wgsl` have the helpers. The order here is that of the numbers in
// old flame files. A line of the comment above a variation may be a tag:
//
//   also NAMES            other names of it
//   flat [NAME]           its x and y are those of NAME, or without a name it changes only z
//   blur                  as `pre_` or `post_` it adds to the point, as all do that ignore the point
//   prefix [WORD]         what else a parameter's attribute may start with
//   ignores NAMES         parameters that files have, and that change nothing
//   range NAME LOW HIGH   other values are refused
//   nonzero NAMES         0 is refused
//   note TEXT             how it differs from the original

fn v_linear(p: vec2f, w: f32) -> vec2f {
    return w * p;
}

fn v_sinusoidal(p: vec2f, w: f32) -> vec2f {
    return w * sines(p);
}

fn v_spherical(p: vec2f, w: f32) -> vec2f {
    return w / (dot(p, p) + TINY) * p;
}

fn v_swirl(p: vec2f, w: f32) -> vec2f {
    return w * complex_mul(p, unit_vector(dot(p, p)).yx);
}

fn v_horseshoe(p: vec2f, w: f32) -> vec2f {
    return w / (length(p) + TINY) * complex_mul(p, p);
}

fn v_polar(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(angle_from_y(p) / PI, length(p) - 1.0);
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

fn v_spiral(p: vec2f, w: f32) -> vec2f {
    let r = length(p) + TINY;
    return w / r * (p.yx / r + vec2f(sine(r), -cosine(r)));
}

fn v_hyperbolic(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(p.x / (dot(p, p) + TINY), p.y);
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

fn v_julia(p: vec2f, w: f32) -> vec2f {
    return select(w, -w, heads()) * sqrt(length(p)) * unit_vector(angle_from_y(p) / 2.0);
}

fn v_bent(p: vec2f, w: f32) -> vec2f {
    return w * select(p, p * vec2f(2.0, 0.5), p < vec2f(0.0));
}

fn v_waves(p: vec2f, w: f32) -> vec2f {
    return w * (p + own_matrix.yw * sines(p.yx / (own_offset * own_offset + TINY)));
}

fn v_fisheye(p: vec2f, w: f32) -> vec2f {
    return 2.0 * w / (length(p) + 1.0) * p.yx;
}

fn v_popcorn(p: vec2f, w: f32) -> vec2f {
    return w * (p + own_offset * sines(tangents(3.0 * p.yx)));
}

fn v_exponential(p: vec2f, w: f32) -> vec2f {
    return w * exp(p.x - 1.0) * unit_vector(PI * p.y);
}

fn v_power(p: vec2f, w: f32) -> vec2f {
    return w * safe_pow(length(p), normalize(p).x) * normalize(p).yx;
}

fn v_cosine(p: vec2f, w: f32) -> vec2f {
    return w * complex_cos(vec2f(PI * p.x, p.y));
}

fn v_rings(p: vec2f, w: f32) -> vec2f {
    let gap = own_offset.x * own_offset.x + TINY;
    let r = length(p);
    return w * (fmod(r + gap, 2.0 * gap) - gap + r * (1.0 - gap)) * normalize(p).yx;
}

fn v_fan(p: vec2f, w: f32) -> vec2f {
    let half = PI / 2.0 * (own_offset.x * own_offset.x + TINY);
    let late = fmod(angle_from_y(p) + own_offset.y, 2.0 * half) > half;
    return w * length(p) * unit_vector(angle_from_y(p) + select(half, -half, late));
}

fn v_blob(p: vec2f, w: f32, low: f32, high: f32 /* 1 */, waves: f32 /* 1 */) -> vec2f {
    return w * mix(low, high, 0.5 + 0.5 * sine(waves * angle_from_y(p))) * p;
}

fn v_pdj(p: vec2f, w: f32, a: f32, b: f32, c: f32, d: f32) -> vec2f {
    return w * (sines(vec2f(a, c) * p.yx) - cosines(vec2f(b, d) * p));
}

fn v_fan2(p: vec2f, w: f32, x: f32, y: f32) -> vec2f {
    let half = PI / 2.0 * (x * x + TINY);
    let late = fmod(angle_from_y(p) + y, 2.0 * half) > half;
    return w * length(p) * unit_vector(angle_from_y(p) + select(half, -half, late)).yx;
}

fn v_rings2(p: vec2f, w: f32, val: f32) -> vec2f {
    let gap = val * val + TINY;
    let r = length(p);
    return w * (fmod(r + gap, 2.0 * gap) - gap + r * (1.0 - gap)) * normalize(p);
}

fn v_eyefish(p: vec2f, w: f32) -> vec2f {
    return 2.0 * w / (length(p) + 1.0) * p;
}

fn v_bubble(p: vec2f, w: f32) -> vec2f {
    return 4.0 * w / (dot(p, p) + 4.0) * p;
}

fn v_cylinder(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(sine(p.x), p.y);
}

fn v_perspective(p: vec2f, w: f32, angle: f32, dist: f32) -> vec2f {
    let tilt = unit_vector(angle * PI / 2.0);
    return w * dist / (dist - p.y * tilt.y) * vec2f(p.x, p.y * tilt.x);
}

// @blur
fn v_noise(p: vec2f, w: f32) -> vec2f {
    return w * random_unit() * p * random_direction();
}

fn v_julian(p: vec2f, w: f32, power: f32 /* 1 */, dist: f32 /* 1 */) -> vec2f {
    let branch = random_below(power);
    return w * safe_pow(dot(p, p), dist / power / 2.0) * unit_vector((argument(p) + TAU * branch) / power);
}

fn v_juliascope(p: vec2f, w: f32, power: f32 /* 1 */, dist: f32 /* 1 */) -> vec2f {
    let branch = random_below(power);
    let side = 1.0 - 4.0 * fract(branch / 2.0);
    return w * safe_pow(dot(p, p), dist / power / 2.0) * unit_vector((side * argument(p) + TAU * branch) / power);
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

fn v_pie(p: vec2f, w: f32, slices: f32 /* 6 */, rotation: f32, thickness: f32 /* 0.5 */) -> vec2f {
    let slice = trunc(random_choice() * slices + 0.5);
    return w * random_unit() * unit_vector(rotation + TAU * (slice + random_unit() * thickness) / slices);
}

fn v_ngon(p: vec2f, w: f32, sides: f32 /* 5 */, power: f32 /* 3 */, circle: f32 /* 1 */, corners: f32 /* 2 */) -> vec2f {
    let sector = TAU / sides;
    let within = argument(p) - sector * floor(argument(p) / sector);
    let aside = within - select(0.0, sector, within > sector / 2.0);
    return w * (corners * (1.0 / (cosine(aside) + TINY) - 1.0) + circle) / (safe_pow(dot(p, p), power / 2.0) + TINY) * p;
}

fn v_curl(p: vec2f, w: f32, c1: f32 /* 1 */, c2: f32) -> vec2f {
    return w * complex_div(p, ONE + c1 * p + c2 * complex_mul(p, p));
}

fn v_rectangles(p: vec2f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */) -> vec2f {
    let cell = vec2f(x, y);
    return w * select((2.0 * floor(p / cell) + 1.0) * cell - p, p, cell == vec2f(0.0));
}

fn v_arch(p: vec2f, w: f32) -> vec2f {
    let turn = unit_vector(random_unit() * w * PI);
    return w * turn.y * vec2f(1.0, turn.y / turn.x);
}

fn v_tangent(p: vec2f, w: f32) -> vec2f {
    return w * sines(p) / cosine(p.y);
}

fn v_square(p: vec2f, w: f32) -> vec2f {
    return w * (vec2f(random_unit(), random_unit()) - 0.5);
}

fn v_rays(p: vec2f, w: f32) -> vec2f {
    return w * w * tangent(random_unit() * w * PI) / (dot(p, p) + TINY) * vec2f(cosine(p.x), sine(p.y));
}

fn v_blade(p: vec2f, w: f32) -> vec2f {
    let turn = unit_vector(random_unit() * w * length(p));
    return w * p.x * vec2f(turn.x + turn.y, turn.x - turn.y);
}

fn v_secant2(p: vec2f, w: f32) -> vec2f {
    let c = cosine(w * length(p));
    return w * vec2f(p.x, 1.0 / c - sign(c));
}

fn v_twintrian(p: vec2f, w: f32) -> vec2f {
    let turn = unit_vector(random_unit() * w * length(p));
    let t = log(max(turn.y * turn.y, 1e-31)) / log(10.0) + turn.x;
    return w * p.x * vec2f(t, t - PI * turn.y);
}

fn v_cross(p: vec2f, w: f32) -> vec2f {
    let s = complex_mul(p, p).x;
    return w * inverseSqrt(s * s + TINY) * p;
}
