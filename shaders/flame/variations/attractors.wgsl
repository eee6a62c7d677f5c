// Steps of well-known strange attractors and function systems.

fn v_pdj(p: vec2f, w: f32, a: f32, b: f32, c: f32, d: f32) -> vec2f {
    return w * (sines(vec2f(a, c) * p.yx) - cosines(vec2f(b, d) * p));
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

// @assigns
fn v_svensson_js(p: vec2f, w: f32, a: f32 /* 1.4 */, b: f32 /* 1.56 */, c: f32 /* 1.4 */, d: f32 /* -6.56 */) -> vec2f {
    return w * vec2f(d * sine(a * p.x) - sine(b * p.y), c * cosine(a * p.x) + cosine(b * p.y));
}

// @flat pdj
fn v_pdj3D(p: vec3f, w: f32, a: f32 /* 1 */, b: f32 /* 2 */, c: f32 /* 3 */, d: f32 /* 4 */, e: f32 /* 2 */, f: f32, g: f32 /* 2 */, h: f32) -> vec3f {
    return vec3f(v_pdj(p.xy, w, a, b, c, d), w * (sine(e * p.y) - cosine(f * p.z)) * cosine(g * p.x) + sine(h * p.z));
}

// One step of Euler's method.
fn v_lorenz_js(p: vec3f, w: f32, a: f32 /* 10 */, b: f32 /* 28 */, c: f32 /* 1.66 */, h: f32 /* 1e-05 */, centerx: f32, centery: f32, scale: f32 /* 1000 */) -> vec3f {
    let q = w * (p + h * vec3f(a * (p.y - p.x), p.x * (b - p.z) - p.y, p.x * p.y - c * p.z));
    let off_middle = own_sum.xy + q.xy + vec2f(centerx, centery);
    own_color = fract(abs(dot(off_middle, off_middle) / (scale + TINY)));
    return q;
}

// Any quadratic map. The weight counts in two of its terms.
fn v_q_ode(p: vec2f, w: f32, q_ode01: f32, q_ode02: f32 /* 1 */, q_ode03: f32, q_ode04: f32, q_ode05: f32, q_ode06: f32, q_ode07: f32, q_ode08: f32, q_ode09: f32, q_ode10: f32, q_ode11: f32 /* 1 */, q_ode12: f32) -> vec2f {
    let squares = vec3f(p.x * p.x, p.x * p.y, p.y * p.y);
    return affine(vec4f(w * q_ode02, q_ode05, q_ode08, w * q_ode11), vec2f(q_ode01, q_ode07), p) + vec2f(dot(vec3f(q_ode03, q_ode04, q_ode06), squares), dot(vec3f(q_ode09, q_ode10, q_ode12), squares));
}

// One of three points, with the chances 1/3, 4/9 and 2/9.
fn one_of_three(first: vec2f, second: vec2f, third: vec2f) -> vec2f {
    let chance = random_choice();
    return select(select(third, second, chance < 0.777222), first, chance < 0.333);
}

fn v_hadamard_js(p: vec2f, w: f32) -> vec2f {
    return w / 2.0 * one_of_three(p, vec2f(p.y, -p.x - 1.0), vec2f(-p.y - 1.0, p.x));
}

fn v_invtree_js(p: vec2f, w: f32) -> vec2f {
    return w * one_of_three(p / 2.0, vec2f(1.0, p.y) / (p + 1.0), vec2f(p.x, 1.0) / (p + 1.0));
}

fn v_threepoint_js(p: vec2f, w: f32) -> vec2f {
    return w * one_of_three((vec2f(p.x, -p.x) - p.y + 1.0) / 2.0, p.yx, (1.0 - p.yx) / 2.0);
}

// The three Möbius maps of the Apollonian gasket.
fn v_apollony(p: vec2f, w: f32) -> vec2f {
    let root = sqrt(3.0);
    let first = 3.0 * complex_reciprocal((1.0 + root) * ONE - p) - (1.0 + root) / (2.0 + root) * ONE;
    return w * select(turned(complex_reciprocal(first), random_sign() * TAU / 3.0), first, heads());
}

fn v_apocarpet_js(p: vec2f, w: f32) -> vec2f {
    let choice = random_below(6.0);
    let doubled = complex_square(p) / dot(p, p);
    let corner = (p + vec2f(random_sign(), random_sign())) / (1.0 + sqrt(2.0));
    return w * select(select(doubled, doubled.yx, choice == 0.0), corner, choice >= 2.0);
}

fn v_woggle_js(p: vec2f, w: f32, m: whole /* 2 */) -> vec2f {
    let corner = random_below(m);
    let shrunk = complex_mul(p, vec2f(select(-1.0, 1.0, is_odd(corner)), -1.0 / (sqrt(3.0) * length(p)))) * inverseSqrt(1.25 * m);
    return w * (shrunk + unit_vector(TAU * corner / m));
}

// @drops_z
fn v_lace_js(p: vec2f, w: f32) -> vec2f {
    let corner = random_below(4.0);
    let middle = f32(corner < 3.0) * unit_vector(TAU * corner / 3.0);
    return w * (middle - length(p) / 2.0 * normalize(p - middle)).yx;
}

fn v_sattractor_js(p: vec2f, w: f32, m: whole /* 10 */) -> vec2f {
    let corner = unit_vector(TAU * random_below(m) / m);
    return w / 2.0 * select(complex_mul(p + vec2f(0.0, p.x * p.x), conjugate(corner)), p / 2.0 + corner, heads());
}

// A corner of the regular polygon of `sides`, or the middle of a side.
fn corner_or_middle(sides: f32) -> vec2f {
    let number = random_below(2.0 * sides);
    return select(1.0, cosine(PI / sides), is_odd(number)) * unit_vector(PI * number / sides);
}

fn v_siercarpet_js(p: vec2f, w: f32, m: whole /* 3 */) -> vec2f {
    return w * (p / 3.0 + turned(corner_or_middle(m), PI / 4.0));
}

// The inverse of a carpet's attractor. Twelve steps come within 2e-6 of that.
// @assigns
// @passes 12
// @drops_z
fn v_starfractal(p: vec2f, w: f32, m: whole /* 3 */) -> vec2f {
    var q = vec2f(0.0);
    for (var step = 0; step < 12; step++) {
        q = conjugate(q) / 3.0 + corner_or_middle(m);
    }
    return w * inverted(q);
}

fn v_dustpoint(p: vec2f, w: f32) -> vec2f {
    return w * select((p + 2.0 * f32(heads()) * ONE) / 3.0, normalize(p) * vec2f(1.0, random_sign()) - ONE, heads());
}

// The orbit's last point is the state. It starts at `start`.
fn orbit_point(start: vec2f) -> vec2f {
    return select(start, own_state.xy, own_state.w == 1.0);
}

fn remember_orbit(q: vec2f) -> vec2f {
    own_state = vec4f(q, 0.0, 1.0);
    return q;
}

// Barry Martin's map.
// @drops_z
// @note its orbit is chaotic and has many starts here, so its rings differ
// @ignores random
fn v_hopalong(p: vec2f, w: f32, a: f32 /* 0.75 */, b: f32 /* 0.5 */, c: f32 /* 0.25 */, startx: f32, starty: f32) -> vec2f {
    let q = orbit_point(vec2f(startx, starty));
    return w * remember_orbit(vec2f(q.y - sign(q.x) * sqrt(abs(b * q.x - c)), a - q.x));
}

// @assigns
// @note its orbit is chaotic and has many starts here, so its rings differ
fn v_threeply(p: vec2f, w: f32, a: f32 /* -55 */, b: f32 /* -1 */, c: f32 /* -42 */) -> vec2f {
    let q = orbit_point(vec2f(0.0));
    return 0.001 * w * remember_orbit(vec2f(q.y - sign(q.x) * abs(sine(q.x) * cosine(b) + c - q.x * sine(a + b + c)), a - q.x));
}

// @assigns
fn v_gingerbread_man(p: vec2f, w: f32) -> vec2f {
    let q = orbit_point(vec2f(-0.1, 0.0));
    return w * remember_orbit(vec2f(1.0 - q.y + abs(q.x), q.x));
}

// Two steps of McMillan's map.
// @drops_z
fn v_macmillan(p: vec2f, w: f32, a: f32 /* 1.6 */, b: f32 /* 0.4 */, startx: f32 /* 0.1 */, starty: f32 /* 0.1 */) -> vec2f {
    let q = orbit_point(vec2f(startx, starty));
    let x = q.y * (2.0 * a / (1.0 + q.y * q.y) + b) - q.x;
    return w * remember_orbit(vec2f(x, x * (2.0 * a / (1.0 + x * x) + b) - q.y));
}

// @assigns
fn v_wallpaper_js(p: vec2f, w: f32, a: f32 /* 1.156 */, b: f32 /* -0.28 */, c: f32 /* 21.288 */) -> vec2f {
    return select(p, own_sum.xy + vec2f(p.y - sign(trunc(p.x)) * sqrt(abs(b * p.x - c)), a - p.x), heads());
}
