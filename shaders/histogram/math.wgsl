// What the variations are written with. Points double as complex numbers.

#import gpu/random

const PI = 3.14159265;
const TAU = 6.28318531;
const TINY = 1e-10;
const ONE = vec2f(1.0, 0.0);

var<private> stream: Stream;
// Added in turn to the words of continuous choices. A small change of it moves a blurred point a little.
var<private> random_shift: vec2u;

fn random_word() -> u32 {
    stream.count += stream.key;
    return hash(stream.count);
}

// Even from 0 to 1, for a continuous choice.
fn random_unit() -> f32 {
    random_shift = random_shift.yx;
    return unit_float(random_word() + random_shift.x);
}

// The same for a discrete choice, which `random_shift` leaves alone.
fn random_choice() -> f32 {
    return unit_float(random_word());
}

// The sum of four even numbers about 0: nearly normal. One of them is continuous, so three share a word.
fn random_gaussian() -> f32 {
    let word = random_word();
    let thirds = (word >> 22u) + ((word >> 12u) & 1023u) + ((word >> 2u) & 1023u);
    return (f32(i32(thirds)) - 1534.5) / 1024.0 + random_unit() - 0.5;
}

// The cosine and sine, from polynomials for half of the angle. They are within 5e-7 on every device,
// where the built-in ones may be wrong in the fourth digit, and promise nothing beyond one turn.
fn unit_vector(angle: f32) -> vec2f {
    let turns = angle * (1.0 / TAU);
    let t = turns - round(turns);
    let s = t * t;
    let half_sine = t * (3.14159265 + s * (-5.16771098 + s * (2.55009184 + s * (-0.598372161 + s * 0.077806966))));
    let half_cosine = 1.0 + s * (-4.93480216 + s * (4.05870974 + s * (-1.33521766 + s * (0.234960999 + s * -0.024431927))));
    return vec2f((half_cosine - half_sine) * (half_cosine + half_sine), 2.0 * half_sine * half_cosine);
}

fn cosine(angle: f32) -> f32 { return unit_vector(angle).x; }
fn sine(angle: f32) -> f32 { return unit_vector(angle).y; }
fn tangent(angle: f32) -> f32 { return sine(angle) / cosine(angle); }
fn sines(angles: vec2f) -> vec2f { return vec2f(sine(angles.x), sine(angles.y)); }
fn cosines(angles: vec2f) -> vec2f { return vec2f(cosine(angles.x), cosine(angles.y)); }
fn tangents(angles: vec2f) -> vec2f { return sines(angles) / cosines(angles); }

fn random_direction() -> vec2f {
    return unit_vector(TAU * random_unit());
}

// The angle from the x axis. The built-in arc tangent may be wrong in the fourth digit, or at 0.
fn argument(p: vec2f) -> f32 {
    let sides = abs(p);
    let slope = min(sides.x, sides.y) / max(max(sides.x, sides.y), 1e-30);
    let steep = slope > 0.41421356;
    let t = select(slope, (slope - 1.0) / (slope + 1.0), steep);
    let s = t * t;
    let series = t * (1.0 - s * (1.0 / 3.0 - s * (0.2 - s * (1.0 / 7.0 - s * (1.0 / 9.0 - s * 0.079)))));
    let eighth = series + select(0.0, PI / 4.0, steep);
    let quarter = select(eighth, PI / 2.0 - eighth, sides.y > sides.x);
    let half = select(quarter, PI - quarter, p.x < 0.0);
    return select(half, -half, p.y < 0.0);
}

// The angle from the y axis, which the oldest variations use.
fn angle_from_y(p: vec2f) -> f32 {
    return argument(p.yx);
}

// The remainder with the sign of x.
fn fmod(x: f32, step: f32) -> f32 {
    return x - step * trunc(x / step);
}

fn safe_pow(x: f32, exponent: f32) -> f32 {
    return exp2(exponent * log2(max(x, 1e-37)));
}

// Also for a negative x and a whole exponent. With any other exponent that gives a bad value.
fn signed_pow(x: f32, exponent: f32) -> f32 {
    let size = safe_pow(abs(x), exponent);
    let of_negative = select(3e38, select(size, -size, fract(exponent / 2.0) != 0.0), fract(exponent) == 0.0);
    return select(size, of_negative, x < 0.0);
}

// The hyperbolic cosine and sine.
fn cosh_sinh(x: f32) -> vec2f {
    let e = exp(x);
    return (e + vec2f(1.0, -1.0) / e) / 2.0;
}

fn complex_mul(a: vec2f, b: vec2f) -> vec2f {
    return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn complex_div(a: vec2f, b: vec2f) -> vec2f {
    return complex_mul(a, vec2f(b.x, -b.y)) / dot(b, b);
}

fn complex_exp(z: vec2f) -> vec2f {
    return exp(z.x) * unit_vector(z.y);
}

fn complex_log(z: vec2f) -> vec2f {
    return vec2f(log(dot(z, z)) / 2.0, argument(z));
}

fn complex_sin(z: vec2f) -> vec2f {
    return unit_vector(z.x).yx * cosh_sinh(z.y);
}

fn complex_cos(z: vec2f) -> vec2f {
    return unit_vector(z.x) * cosh_sinh(z.y) * vec2f(1.0, -1.0);
}

// Quotients of sines have settled long before their parts overflow.
fn clamp_imaginary(z: vec2f) -> vec2f {
    return vec2f(z.x, clamp(z.y, -40.0, 40.0));
}

// Of the ellipse through p whose foci are at 1 and -1.
fn semi_major_axis(p: vec2f) -> f32 {
    return max((length(p + ONE) + length(p - ONE)) / 2.0, 1.0);
}

// The heading after `count` gaps of `angle` have been opened in the circle.
fn wedge_direction(around: f32, angle: f32, count: f32) -> vec2f {
    return unit_vector(around * (1.0 - angle * count / TAU) + floor((count * around + PI) / TAU) * angle);
}
