// Variations of the plane that take one of several branches at random: roots, tilings and symmetries.

fn v_julian2(p: vec2f, w: f32, power: f32 /* 2 */, dist: f32 /* 1 */, a: f32 /* 1 */, b: f32, c: f32, d: f32 /* 1 */, e: f32, f: f32) -> vec2f {
    return v_julian(affine(vec4f(a, b, c, d), vec2f(e, f), p), w, power, dist);
}

fn v_juliaq(p: vec2f, w: f32, power: f32 /* 3 */, divisor: f32 /* 2 */) -> vec2f {
    return w * complex_exp((divisor * complex_log(p) + vec2f(0.0, TAU * random_below(power))) / power);
}

fn v_juliac(p: vec2f, w: f32, re: f32 /* 2 */, im: f32, dist: f32 /* 1 */) -> vec2f {
    let turns = fmod(random_below(8192.0), re);
    return w * complex_exp(complex_mul(complex_log(p) * vec2f(dist, 1.0) + vec2f(0.0, TAU * turns), vec2f(1.0 / re, im / 100.0)));
}

fn v_phoenix_julia(p: vec2f, w: f32, power: f32 /* 2 */, dist: f32 /* 1 */, x_distort: f32 /* -0.5 */, y_distort: f32) -> vec2f {
    let angle = dist * argument(p * (1.0 + vec2f(x_distort, y_distort))) + TAU * random_below(power);
    return w * safe_pow(length(p), dist / power) * unit_vector(angle / power);
}

fn v_eJulia(p: vec2f, w: f32, power: f32 /* 2 */) -> vec2f {
    let own = to_elliptic(select(p, p / dot(p, p), power < 0.0));
    return w * from_elliptic(own.x / power, (own.y + TAU * floor(random_choice() * power)) / power);
}

fn v_npolar(p: vec2f, w: f32, parity: f32, n: f32 /* 1 */) -> vec2f {
    let odd = is_odd(abs(parity));
    let root = v_julian(select(v_polar2(p, w), p, odd), w, select(n, 1.0, n == 0.0), 1.0);
    return select(v_polar2(root, w).yx, parity * root, odd);
}

fn v_bTransform(p: vec2f, w: f32, rotate: f32, power: f32 /* 1 */, move_: f32, split: f32) -> vec2f {
    let own = to_bipolar(p);
    return w * from_bipolar(own.x / power + move_ + signs(p).x * split, (own.y + rotate + TAU * random_below(power)) / power);
}

fn v_acosh(p: vec2f, w: f32) -> vec2f {
    return select(-w, w, heads()) * 2.0 / PI * complex_acosh(p);
}

fn v_acosech(p: vec2f, w: f32) -> vec2f {
    return v_acosh(complex_div(ONE, p), w).yx;
}

fn v_elliptic_mirrored(p: vec2f, w: f32) -> vec2f {
    return v_elliptic(p, w) * vec2f(1.0, select(-1.0, 1.0, heads()));
}

fn v_d_spherical(p: vec2f, w: f32, d_spher_weight: f32 /* 0.5 */) -> vec2f {
    return select(w * p, v_spherical(p, w), random_choice() < d_spher_weight);
}

fn v_glynnia(p: vec2f, w: f32) -> vec2f {
    let root = complex_sqrt(p);
    return w * select(root / length(p), conjugate(root), heads()) * vec2f(select(-1.0, 1.0, length(p) >= 1.0), 1.0);
}

// p, or with a chance that falls outwards its inverse in the circle of `radius`.
fn maybe_inverted(p: vec2f, radius: f32, contrast: f32, power: f32) -> vec2f {
    let ratio = radius / length(p);
    return select(p, ratio * ratio * p, random_choice() <= contrast * safe_pow(ratio, abs(power)));
}

fn v_glynnSim1(p: vec2f, w: f32, radius: f32 /* 1 */, radius1: f32 /* 0.1 */, phi1: f32, thickness: f32 /* 0.1 */, pow_: f32 /* 1.5 */, contrast: f32 /* 0.5 */) -> vec2f {
    let hub = radius * unit_vector(radians(phi1));
    let outer = maybe_inverted(p, radius, contrast, pow_);
    let disk = hub + radius1 * mix(thickness, 1.0, random_unit()) * random_direction();
    return w * select(outer, disk, length(p) < radius || distance(outer, hub) < abs(radius1));
}

fn v_glynnSim2(p: vec2f, w: f32, radius: f32 /* 1 */, thickness: f32 /* 0.1 */, contrast: f32 /* 0.5 */, pow_: f32 /* 1.5 */, phi1: f32, phi2: f32 /* 360 */) -> vec2f {
    let rim = radius + thickness;
    let arc = mix(rim, radius * radius / rim, random_unit()) * unit_vector(radians(mix(phi1, phi2, random_unit())));
    return w * select(maybe_inverted(p, radius, contrast, pow_), arc, length(p) < radius);
}

// @ignores thickness2
fn v_glynnSim3(p: vec2f, w: f32, radius: f32 /* 1 */, thickness: f32 /* 0.1 */, contrast: f32 /* 0.5 */, pow_: f32 /* 1.5 */) -> vec2f {
    let rim = radius + thickness;
    let inner = radius * radius / rim;
    let circle = select(inner, rim, random_unit() * (rim + inner) < rim) * random_direction();
    return w * select(maybe_inverted(p, radius, contrast, pow_), circle, length(p) < rim);
}

fn v_hypertile1(p: vec2f, w: f32, p_: f32 /* 3 */, q: f32 /* 7 */) -> vec2f {
    return v_hypertile(p, w, p_, q, random_below(p_));
}

fn v_hypertile2(p: vec2f, w: f32, p_: f32 /* 3 */, q: f32 /* 7 */) -> vec2f {
    return turned(v_hypertile(p, w, p_, q, 0.0), TAU * random_below(p_) / p_);
}

fn v_boarders2(p: vec2f, w: f32, c: f32 /* 0.5 */, left: f32 /* 0.5 */, right: f32 /* 0.5 */) -> vec2f {
    let within = p - round(p);
    let outward = f32(random_choice() < abs(c) * (1.0 + abs(right))) * abs(left) / max(max(abs(within.x), abs(within.y)), TINY);
    return w * (round(p) + abs(c) * (1.0 + outward) * within);
}

// The colour is the share `col` of the radius, and the rest from the angle in turns.
fn v_julian2dc(p: vec2f, w: f32, power: f32 /* 2 */, dist: f32 /* 1 */, col: f32, a: f32 /* 1 */, b: f32, c: f32, d: f32 /* 1 */, e: f32, f: f32) -> vec2f {
    let moved = affine(vec4f(a, b, c, d), vec2f(e, f), p);
    let angle = (argument(moved) + TAU * random_below(power)) / power;
    let radius = w * safe_pow(length(moved), dist / power);
    own_color = fract(abs(mix(angle / TAU, radius, col)));
    return radius * unit_vector(angle);
}

fn v_juliaNab(p: vec2f, w: f32, n: f32 /* 1 */, a: f32 /* 1 */, b: f32 /* 1 */, separ: f32 /* 1 */) -> vec2f {
    let sign_of_power = select(1.0, signs(p).x, is_odd(separ));
    let angle = argument(vec2f(sign_of_power * safe_pow(abs(p.x), separ), p.y));
    return w * safe_pow(length(p), a / n) * unit_vector((angle + TAU * random_below(n)) / n) + b;
}

fn v_post_stun(p: vec3f, w: f32, power: f32 /* 1 */, r_min: f32, r_max: f32 /* 1 */) -> vec3f {
    let square = dot(p.xy, p.xy);
    let stretch = 1.0 + abs(power) * random_unit();
    let farther = square * stretch * stretch;
    let q = p.xy * select(1.0, 1.0 / select(square, farther, farther > r_max) - 1.0, square > r_min);
    return 3.0 * w * vec3f(vec2f(argument(q.yx), log(length(q))) / PI, p.z);
}

// Thomas Wang's hash of a whole number, from -1 to 1.
fn wang_hash(number: i32) -> f32 {
    var a = (number ^ 61) ^ (number >> 16u);
    a *= 9;
    a = (a ^ (a >> 4u)) * 0x27d4eb2d;
    return f32(a ^ (a >> 15u)) / 2147483647.0;
}

// Streaks along `angle`, whose length differs between the cells of a grid.
// @prefix
fn v_pixel_flow(p: vec2f, w: f32, angle: f32 /* 90 */, len: f32 /* 0.1 */, width: f32 /* 200 */, seed: f32 /* 42 */, enable_dc: f32) -> vec2f {
    let key = i32(seed);
    let cell = vec2i(floor(p * width));
    let block = vec2i(vec2f(cell) + 2.0 - 4.0 * vec2f(wang_hash(cell.x * key + 1), wang_hash(cell.y * key + 1)));
    let reach = (wang_hash(block.y - block.x * key) + wang_hash(block.x + block.y * key / 2)) / 2.0;
    let share = random_unit();
    own_color = select(own_color, share, enable_dc != 0.0);
    return w * len * reach * share * share * share * share * unit_vector(radians(angle));
}

// Boarders on a grid of triangles, and then `julian`. A point is taken by its distances from the
// three sides of its triangle.
fn v_xtrb(p: vec2f, w: f32, power: f32 /* 2 */, radius: f32 /* 1 */, width: f32 /* 0.5 */, dist: f32 /* 1 */, a: f32 /* 1 */, b: f32 /* 1 */) -> vec2f {
    let halves = tangents(vec2f(a + 0.047, b + 0.047) / 2.0);
    let third = tangent((PI - 0.094 - a - b) / 2.0);
    // The first side has one term without the radius, as the files expect.
    let sides = vec3f(radius * halves.y + halves.x, radius * (halves.yx + third));
    let twice_area = radius * (sides.x + sides.y + sides.z);
    let heights = twice_area / sides;
    let slant = unit_vector(b + 0.047);
    let grid = vec2f(p.y, p.x * slant.y - p.y * slant.x) + radius;
    let corner = floor(grid / heights.xy) * heights.xy;
    let flipped = dot(grid - corner, sides.xy) >= twice_area;
    let own = select(grid - corner, heights.xy - grid + corner, flipped);
    let apart = vec3f(own, (twice_area - dot(own, sides.xy)) / sides.z);
    let nearest = apart == vec3f(min(apart.x, min(apart.y, apart.z)));
    let farthest = apart == vec3f(max(apart.x, max(apart.y, apart.z)));
    let middle = !(nearest | farthest);
    let ratio = dot(apart, vec3f(nearest)) / dot(apart, vec3f(middle));
    let pushed = select(heights * ratio, vec3f((3.0 - ratio) * twice_area / dot(sides, vec3f(!nearest))), middle);
    var moved = select((1.0 - width) * apart + width / 3.0 * pushed, width * apart, random_choice() >= 1.0 - width * width);
    moved = select(moved, (twice_area - dot(moved * sides, vec3f(!farthest))) / sides, farthest);
    let back = corner + select(moved.xy, heights.xy - moved.xy, flipped) - radius;
    return v_julian(vec2f((back.y + back.x * slant.x) / slant.y, back.x), w * w, power, dist);
}

fn v_checks(p: vec2f, w: f32, x: f32 /* 0.5 */, y: f32 /* 0.5 */, size: f32 /* 0.5 */, rnd: f32) -> vec2f {
    let cell = round(p / size);
    let jitter = rnd * random_unit();
    return w * (p + select(vec2f(jitter - x, -y), vec2f(x, y + jitter), is_odd(cell.x + cell.y)));
}

fn v_tile_log(p: vec2f, w: f32, spread: f32 /* 1 */) -> vec2f {
    return w * (p + ONE * round(select(-spread, spread, heads()) * log(1.0 - random_unit())));
}

fn v_tile_hlp(p: vec2f, w: f32, width: f32 /* 1 */) -> vec2f {
    let cells = p.x / width;
    let jumps = cosine(PI * (cells - trunc(cells))) < 2.0 * random_unit() - 1.0;
    return w * (p - ONE * f32(jumps) * sign(cells) * width);
}

// Quarter circles on a grid, each tile turned by a hash of its place.
// @range extended 0 0
// @range direct_color 0 0
fn v_truchet(p: vec2f, w: f32, extended: f32, exponent: f32 /* 2 */, arc_width: f32 /* 0.5 */, rotation: f32, size: f32 /* 1 */, seed: f32 /* 50 */, direct_color: f32) -> vec2f {
    let n = clamp(exponent, 0.001, 2.0);
    let within = fract(p * (cosine(rotation) + sine(rotation)) / w);
    let step = sqrt(1.5 * abs(seed)) / (2.0 * abs(seed));
    let cell = round(p) * step;
    let hashed = fmod((cell.x + cell.y + cell.x * cell.y + abs(seed)) * step / 2.0 * 32747.0 + 12345.0, 65535.0);
    let mirrored = select(fmod(hashed, 2.0) >= 1.0, seed != 0.0, seed == 0.0 || abs(seed) == 1.0);
    let near = vec2f(select(within.x, 1.0 - within.x, mirrored), within.y);
    let powers = pow(max(vec4f(near, 1.0 - near), vec4f(1e-20)), vec4f(n));
    let arcs = abs(pow(powers.xz + powers.yw, vec2f(1.0 / n)) - 0.5) < vec2f((exp2(1.0 / n) - 1.0) * clamp(arc_width, 0.001, 1.0) / 2.0);
    return (f32(arcs.x) + f32(arcs.y)) * clamp(size, 0.001, 10.0) * (within + floor(p));
}

fn v_yin_yang(p: vec2f, w: f32, radius: f32 /* 0.5 */, ang1: f32, ang2: f32, dual_t: f32 /* 1 */, outside: f32) -> vec2f {
    let second = dual_t == 1.0 && heads();
    let size = select(radius, 1.0 - radius, second);
    let own = turned(p, PI * select(ang1, ang2, second));
    let chord = sqrt(1.0 - own.y * own.y);
    let pull = (1.0 - own.x / chord) / 2.0 * (size - 1.0);
    let along = 2.0 * chord - 1.0;
    let tail = (1.0 + pull) * vec2f(along, sqrt(max(1.0 - along * along, 0.0))) + pull * ONE;
    let drop = select(mix(own, ONE, size), tail, own.y > 0.0);
    return w * select(f32(outside == 1.0) * p, select(drop, -drop, second), dot(p, p) < 1.0);
}

fn v_asteria(p: vec2f, w: f32, alpha: f32) -> vec2f {
    let own = w * p;
    let in_disk = length(own) < 1.0;
    let kept = select(!in_disk, random_choice() > 0.35, in_disk && length(abs(own) - 1.0) < 1.0);
    let seen = turned(own, PI * alpha);
    let below = 1.0 - abs(seen.y);
    let x = seen.x * inverseSqrt(1.0 - seen.y * seen.y) * (1.0 - sqrt(1.0 - below * below));
    return select(turned(vec2f(x, seen.y), -PI * alpha), own, kept);
}

fn v_post_point_symmetry_wf(p: vec2f, w: f32, centre_x: f32 /* 0.25 */, centre_y: f32 /* 0.5 */, order: f32 /* 3 */, colorshift: f32) -> vec2f {
    let copy = random_below(order);
    shift_color(copy * colorshift);
    let centre = vec2f(centre_x, centre_y);
    return centre + w * turned(p - centre, -TAU * copy / order);
}

// @ignores centre_z z1colorshift z2colorshift
// @range axis 0 1
fn v_post_axis_symmetry_wf(p: vec2f, w: f32, axis: f32, centre_x: f32 /* 0.25 */, centre_y: f32 /* 0.5 */, rotation: f32 /* 30 */, x1colorshift: f32, y1colorshift: f32, x2colorshift: f32, y2colorshift: f32) -> vec2f {
    let mirrored = heads();
    let along = select(ONE, ONE.yx, axis == 1.0);
    shift_color(dot(along, select(vec2f(x1colorshift, y1colorshift), vec2f(x2colorshift, y2colorshift), mirrored)));
    let centre = vec2f(centre_x, centre_y);
    return centre + turned(p - centre + w / 2.0 * along, -radians(rotation)) * select(vec2f(1.0), 1.0 - 2.0 * along, mirrored);
}

fn shift_color(by: f32) {
    own_color = select(fmod(own_color + by, 1.0), own_color, by == 0.0);
}

// The frieze group of a mirror along the band.
fn v_sym_bg5(p: vec2f, w: f32, stepx: f32, stepy: f32) -> vec2f {
    let step = (vec2f(stepx, stepy) + ONE.yx) / 2.0;
    return w * (select(p - step, conjugate(p) + step, heads()) - ONE);
}

// Java's random numbers: a linear congruence on 48 bits, in three parts of 16.
fn next_congruent(state: vec3u) -> vec3u {
    let low = state.x * 0xe66du + 11u;
    let cross = vec2u(state.x * 0xdeecu, state.y * 0xe66du);
    let middle = (low >> 16u) + (cross.x & 0xffffu) + (cross.y & 0xffffu);
    let high = (middle >> 16u) + (cross.x >> 16u) + (cross.y >> 16u) + state.x * 5u + state.y * 0xdeecu + state.z * 0xe66du;
    return vec3u(low, middle, high) & vec3u(0xffffu);
}

// At `p` in 1,000 steps the walker restarts at one of `n` fixed points. With `flame.long_walks` it is born at one too.
// @range n 1 1000
fn v_pre_stabilize(p: vec2f, w: f32, n: f32 /* 4 */, seed: f32, p_: f32 /* 0.1 */, dc: f32) -> vec2f {
    if !(LONG_WALKS && walker.warmup > 0) && random_choice() >= p_ / 1000.0 {
        return p;
    }
    let number = random_below(n);
    var state = vec3u((u32(seed) & 0xffffu) ^ 0xe66du, (u32(seed) >> 16u) ^ 0xdeecu, 5u);
    var start = p;
    for (var draw = 0.0; draw < 2.0 * number + 2.0; draw += 1.0) {
        state = next_congruent(state);
        start = vec2f(start.y, f32((state.z << 8u) | (state.y >> 8u)) / 8388608.0 - 1.0);
        state = next_congruent(state);
    }
    // The colours are 1/2, 1/4, 3/4, 1/8, 3/8 and so on.
    let level = exp2(floor(log2(number + 1.5)));
    own_color = select(own_color, (number + 1.5 - level) / level, dc != 0.0);
    return start;
}

// It colours by the sum of the variations before it.
fn v_dc_linear(p: vec2f, w: f32, offset: f32, angle: f32, scale: f32 /* 1 */) -> vec2f {
    own_color = fract(abs((dot(own_sum + w * p, unit_vector(angle)) + offset) / (scale + TINY) + 1.0) / 2.0);
    return w * p;
}
