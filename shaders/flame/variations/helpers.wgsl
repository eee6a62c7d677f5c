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

fn shift_color(by: f32) {
    own_color = select(fmod(own_color + by, 1.0), own_color, by == 0.0);
}

// A point that is dropped goes to the origin, and is not drawn.
fn unless_dropped(p: vec2f, dropped: bool) -> vec2f {
    set_hidden(dropped);
    return select(p, vec2f(0.0), dropped);
}

fn squared(x: f32) -> f32 {
    return x * x;
}

fn random_sign() -> f32 {
    return select(-1.0, 1.0, heads());
}

// Even from -1 to 1.
fn random_signed() -> f32 {
    return 2.0 * random_unit() - 1.0;
}

// The logarithm of an even number from 0 to 1: minus an exponential variate.
fn random_log() -> f32 {
    return log(1.0 - random_unit());
}

// Inversion in the unit circle.
fn inverted(p: vec2f) -> vec2f {
    return p / dot(p, p);
}

fn complex_reciprocal(z: vec2f) -> vec2f {
    return conjugate(inverted(z));
}

fn complex_square(z: vec2f) -> vec2f {
    return complex_mul(z, z);
}

fn complex_pow(z: vec2f, exponent: f32) -> vec2f {
    return safe_pow(dot(z, z), exponent / 2.0) * unit_vector(exponent * argument(z));
}

fn complex_asinh(z: vec2f) -> vec2f {
    // The function is odd, and this side has no cancellation.
    let side = signs(z).x;
    return side * complex_log(side * z + complex_sqrt(complex_square(z) + ONE));
}

fn complex_atanh(z: vec2f) -> vec2f {
    return complex_log(complex_div(ONE + z, ONE - z)) / 2.0;
}

// The built-in function overflows on some devices.
fn safe_tanh(x: f32) -> f32 {
    return tanh(clamp(x, -12.0, 12.0));
}

// The remainder with the sign of `period`.
fn wrapped(x: f32, period: f32) -> f32 {
    return x - period * floor(x / period);
}

// Whether it is not drawn. With `flame.stays_hidden` a variation may also show a point that was hidden.
fn set_hidden(hides: bool) {
    hidden = hides || (hidden && !STAYS_HIDDEN);
}

// The middle of the hexagon around p, in a honeycomb whose hexagons have the radius 1 and a corner upwards.
fn hexagon_middle(p: vec2f) -> vec2f {
    let period = vec2f(sqrt(3.0), 3.0);
    let even = round(p / period) * period;
    let odd = (floor(p / period) + 0.5) * period;
    return select(odd, even, distance(p, even) < distance(p, odd));
}

// As the built-in function, but the edges may come in either order.
fn smooth_step(start: f32, end: f32, x: f32) -> f32 {
    let t = saturate((x - start) / (end - start));
    return t * t * (3.0 - 2.0 * t);
}

fn wraps(p: vec2f, period: vec2f) -> vec2f {
    return p - period * floor(p / period);
}

fn three_cosines(angles: vec3f) -> vec3f {
    return vec3f(cosines(angles.xy), cosine(angles.z));
}

fn three_sines(angles: vec3f) -> vec3f {
    return vec3f(sines(angles.xy), sine(angles.z));
}

// The piecewise rational stand-in for `argument` that some of JWildfire's patterns are drawn with. It is off by up to 4°.
fn rough_argument(p: vec2f) -> f32 {
    return signs(p).y * PI / 2.0 * (1.0 - p.x / (abs(p.x) + abs(p.y)));
}

// Where a pattern is looked at: p itself, or if `random` any point of the square of this `side` about the origin.
fn pattern_point(p: vec2f, random: bool, side: f32) -> vec2f {
    return select(p, side * (random_pair() - 0.5), random);
}
