// What several variations share. A shader gets only the functions that its variations call.

fn turned(p: vec2f, angle: f32) -> vec2f {
    return complex_mul(p, unit_vector(angle));
}

fn heads() -> bool {
    return random_choice() < 0.5;
}

// A whole number from 0 to below |count|.
fn random_below(count: f32) -> f32 {
    return floor(abs(count) * random_choice());
}

fn random_pair() -> vec2f {
    return vec2f(random_unit(), random_unit());
}

// 1 for 0.
fn signs(p: vec2f) -> vec2f {
    return select(vec2f(1.0), vec2f(-1.0), p < vec2f(0.0));
}

fn is_odd(whole: f32) -> bool {
    return fract(whole / 2.0) > 0.25;
}

fn conjugate(z: vec2f) -> vec2f {
    return vec2f(z.x, -z.y);
}

fn complex_sqrt(z: vec2f) -> vec2f {
    return sqrt(length(z)) * unit_vector(argument(z) / 2.0);
}

fn complex_acosh(z: vec2f) -> vec2f {
    return complex_log(z + complex_sqrt(complex_mul(z, z) - ONE));
}

// The direction at this longitude and latitude.
fn on_sphere(longitude: f32, latitude: f32) -> vec3f {
    return vec3f(unit_vector(longitude) * cosine(latitude), sine(latitude));
}

// A point of a polar curve whose angle counts from the y axis. With the chance `filled` it is
// moved to a random place on its radius.
fn on_curve(angle: f32, radius: f32, filled: f32) -> vec2f {
    return select(1.0, random_unit(), random_choice() < filled) * radius * unit_vector(angle).yx;
}

// Möbius addition: the isometry of the Poincaré ball that takes 0 to `a`.
fn hyperbolic_shift(p: vec3f, a: vec3f) -> vec3f {
    let along = 1.0 + 2.0 * dot(a, p);
    return ((along + dot(p, p)) * a + (1.0 - dot(a, a)) * p) / (along + dot(a, a) * dot(p, p));
}

// From the middle of the Poincaré disk to that of the next tile, where `meeting` polygons of so
// many `sides` meet at each corner.
fn tile_step(sides: f32, meeting: f32) -> f32 {
    let inner = cosine(TAU / sides);
    let ratio = 1.0 + (1.0 - inner) / (inner + cosine(TAU / meeting));
    return select(1.0, inverseSqrt(abs(ratio)), ratio > 0.0);
}

// The angle of p if the square through it were a circle with the same parts of its perimeter.
fn angle_on_square(p: vec2f) -> f32 {
    let upright = abs(p.x) >= abs(p.y);
    let side = select(select(6.0, 2.0, p.y > 0.0), select(4.0, 0.0, p.x > 0.0), upright);
    return PI / 4.0 * (side + select(-p.x / p.y, p.y / p.x, upright));
}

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
