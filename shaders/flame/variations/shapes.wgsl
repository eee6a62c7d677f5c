// Variations of the plane that draw a shape, blur the point, or crop it to a shape.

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
fn v_starblur(p: vec2f, w: f32, power: f32 /* 5 */, range: f32 /* 0.4016228317724546 */) -> vec2f {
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

fn v_xheart_blur_wf(p: vec2f, w: f32, angle: f32, ratio: f32) -> vec2f {
    return v_xheart(4.0 * random_pair() - 2.0, w, angle, ratio);
}

fn v_epispiral(p: vec2f, w: f32, n: f32 /* 6 */, thickness: f32, holes: f32 /* 1 */) -> vec2f {
    return w * (select(thickness * random_unit(), 1.0, thickness == 0.0) / cosine(n * argument(p)) - holes) * normalize(p);
}

fn v_rose_wf(p: vec2f, w: f32, amp: f32 /* 0.5 */, waves: f32 /* 4 */, filled: f32) -> vec2f {
    return on_curve(angle_from_y(p), w * amp * cosine(waves * angle_from_y(p)), filled);
}

fn v_cloverleaf_wf(p: vec2f, w: f32, filled: f32 /* 1 */) -> vec2f {
    let angle = angle_from_y(p);
    return on_curve(angle, w * (sine(2.0 * angle) + sine(6.0 * angle) / 4.0), filled);
}

fn v_cannabiscurve_wf(p: vec2f, w: f32, filled: f32 /* 1 */) -> vec2f {
    let angle = angle_from_y(p);
    let leaves = (1.0 + 0.9 * cosine(8.0 * angle)) * (1.0 + 0.1 * cosine(24.0 * angle));
    return on_curve(angle + PI / 2.0, w * leaves * (0.9 + 0.1 * cosine(200.0 * angle)) * (1.0 + sine(angle)), filled);
}

fn v_chrysanthemum(p: vec2f, w: f32) -> vec2f {
    let t = 21.0 * PI * random_unit();
    let ripple = sine(2.0 * cosine(3.0 * t) - 28.0 * t);
    return w * (5.0 + 5.0 * sine(2.2 * t) - 4.0 * safe_pow(abs(sine(17.0 / 3.0 * t)) * ripple * ripple, 4.0)) * unit_vector(t);
}

fn v_lissajous(p: vec2f, w: f32, tmin: f32 /* -3.141592653589793 */, tmax: f32 /* 3.141592653589793 */, a: f32 /* 3 */, b: f32 /* 2 */, c: f32, d: f32, e: f32) -> vec2f {
    let t = mix(tmin, tmax, random_unit());
    return w * (sines(vec2f(a * t + d, b * t)) + c * t + e * (random_unit() - 0.5));
}

fn v_spirograph(p: vec2f, w: f32, a: f32 /* 3 */, b: f32 /* 2 */, d: f32, tmin: f32 /* -1 */, tmax: f32 /* 1 */, ymin: f32 /* -1 */, ymax: f32 /* 1 */, c1: f32, c2: f32) -> vec2f {
    let t = mix(tmin, tmax, random_unit());
    return w * ((a + b + d) * unit_vector(t) - vec2f(c1, c2) * unit_vector((a + b) / b * t) + mix(ymin, ymax, random_unit()));
}

fn v_tanh_spiral(p: vec2f, w: f32, a: f32 /* 4 */) -> vec2f {
    let t = TAU * (random_unit() - 0.5);
    return v_tanh(vec2f(t, a * t) / 2.0, w);
}

fn v_coth_spiral(p: vec2f, w: f32, a: f32 /* 4 */) -> vec2f {
    let t = TAU * (random_unit() - 0.5);
    return w * conjugate(from_bipolar(t, a * t));
}

// A fifth each: the grid's pits, their two edges, and the bars between them each way.
fn v_waffle(p: vec2f, w: f32, slices: f32 /* 6 */, xthickness: f32 /* 0.5 */, ythickness: f32 /* 0.5 */, rotation: f32) -> vec2f {
    let part = random_below(5.0);
    let pit = vec2f(xthickness, ythickness);
    let start = select(vec2f(0.0), pit, vec2(part == 2.0 || part == 4.0, part == 1.0 || part == 3.0));
    let end = select(vec2f(1.0), pit, vec2(part == 0.0 || part == 2.0, part <= 1.0));
    return w * turned(floor(slices * random_pair()) + mix(start, end, random_pair()), -rotation) / slices;
}

// A hash of a cell, from 0 to 1, which `circleRand` is defined by.
fn cell_noise(cell: vec2i) -> f32 {
    let n = u32(cell.x + 57 * cell.y);
    let m = (n << 13u) ^ n;
    return f32((m * (m * m * 15731u + 789221u) + 1376312589u) & 0x7fffffffu) / 2147483647.0;
}

// Even in disks of random sizes on a grid.
fn v_circleRand(p: vec2f, w: f32, Sc: f32 /* 1 */, Dens: f32 /* 0.5 */, X: f32 /* 10 */, Y: f32 /* 10 */, Seed: f32) -> vec2f {
    for (var attempt = 0; attempt < 64; attempt++) {
        let point = vec2f(X, Y) * (2.0 * random_pair() - 1.0);
        let cell = floor(point / (2.0 * Sc));
        let radius = Sc * (0.3 + 0.7 * cell_noise(vec2i(cell) + vec2i(10, 3)));
        if cell_noise(vec2i(cell) + vec2i(i32(Seed), 0)) <= Dens && distance(point, (2.0 * cell + 1.0) * Sc) <= radius {
            return w * point;
        }
    }
    hidden = true;
    return vec2f(0.0);
}

// The seed of a cell of `crackle`, in cells.
fn crackle_seed(cell: vec2f, distort: f32, z: f32) -> vec2f {
    let word = hash(bitcast<u32>(i32(cell.x) + 65599 * i32(cell.y)) + bitcast<u32>(z));
    return cell + 0.5 * distort * random_point(word);
}

// A blurred disk, parted into Voronoi cells whose points crowd towards the walls.
// @note `distort` moves its cells by other random numbers than in the file's own program
fn v_crackle(p: vec2f, w: f32, cellsize: f32 /* 1 */, power: f32 /* 0.2 */, distort: f32, scale: f32 /* 1 */, z: f32) -> vec2f {
    let blur = (random_unit() + random_unit()) / 2.0 + (random_unit() - 0.5) / 4.0;
    let point = blur * random_direction() * 2.0 / cellsize;
    var cell = vec2f(0.0);
    var seed = vec2f(1e9);
    for (var at = 0; at < 9; at++) {
        let near = floor(point) + vec2f(vec2i(at / 3, at % 3) - 1);
        let other = crackle_seed(near, distort, z);
        let nearer = distance(other, point) < distance(seed, point);
        cell = select(cell, near, nearer);
        seed = select(seed, other, nearer);
    }
    // The share of the way from the seed to the wall.
    var reach = 1e-20;
    for (var at = 0; at < 9; at++) {
        let across = crackle_seed(cell + vec2f(vec2i(at / 3, at % 3) - 1), distort, z) - seed;
        reach = max(reach, 2.0 * dot(point - seed, across) / (dot(across, across) + TINY));
    }
    return select(w * cellsize / 2.0 * (seed + scale * safe_pow(reach, power - 1.0) * (point - seed)), vec2f(0.0), cellsize == 0.0);
}

fn v_crop(p: vec2f, w: f32, left: f32 /* -1 */, top: f32 /* -1 */, right: f32 /* 1 */, bottom: f32 /* 1 */, scatter_area: f32, zero: f32) -> vec2f {
    let low = min(vec2f(left, top), vec2f(right, bottom));
    let high = max(vec2f(left, top), vec2f(right, bottom));
    let inward = random_pair() * (high - low) / 2.0 * clamp(scatter_area, -1.0, 1.0);
    let inside = select(select(p, high - inward, p > high), low + inward, p < low);
    return w * unless_dropped(inside, zero != 0.0 && any((p < low) | (p > high)));
}

// A point that is dropped goes to the origin, and is not drawn at this step.
fn unless_dropped(p: vec2f, dropped: bool) -> vec2f {
    hidden = hidden || dropped;
    return select(p, vec2f(0.0), dropped);
}

fn v_circlecrop(p: vec2f, w: f32, radius: f32 /* 1 */, x: f32, y: f32, scatter_area: f32, zero: f32 /* 1 */) -> vec2f {
    let own = p - vec2f(x, y);
    let outside = length(own) > radius;
    let rim = (radius + random_unit() / 2.0 * clamp(scatter_area, -1.0, 1.0)) * normalize(own);
    return unless_dropped(w * select(own, rim, outside) + vec2f(x, y), outside && zero != 0.0);
}

fn v_crop_box(p: vec2f, w: f32, width: f32 /* 0.5 */, height: f32 /* 0.5 */, invert: f32) -> vec2f {
    return w * unless_dropped(p, any(abs(p) > vec2f(width, height)) == (invert == 0.0));
}

// Crops to a rounded polygon of |power| sides, or below 2 to a sector. The signs of `power` and
// `radius` say which side is kept.
// @prefix post_scrop
// @range cropmode 0 1
// @range static 2 3
// @range rotation 0 0
fn v_post_smartcrop(p: vec2f, w: f32, power: f32 /* 4 */, radius: f32 /* 1 */, roundstr: f32, roundwidth: f32 /* 1 */, distortion: f32 /* 1 */, edge: f32, scatter: f32, offset: f32, rotation: f32, cropmode: f32 /* 1 */, static_: f32 /* 2 */) -> vec2f {
    let keeps_inside = (power > 0.0) == (radius > 0.0);
    let fuzz = edge * (random_unit() - 0.5);
    let beyond = scatter * random_unit() + offset;
    if abs(power) < 2.0 {
        let outside = 2.0 * fract(argument(p) / TAU + fuzz) > abs(power);
        let angle = PI * select(-beyond - fuzz, abs(power) + beyond + fuzz, heads());
        return w * select(p, length(p) * unit_vector(angle), outside == keeps_inside);
    }
    let half = PI / abs(power);
    let aside = 1.0 - abs(2.0 * fract((argument(p) + PI) / (2.0 * half)) - 1.0);
    let rounding = safe_pow(aside, roundwidth) * 2.0 * roundstr / (sine(half) * abs(power));
    let outline = safe_pow(abs(mix(1.0 / cosine(aside * half), 1.0, rounding)), distortion);
    let rim = abs(radius) + fuzz;
    return w * select(p, outline * (cropmode * rim + beyond) * normalize(p), (length(p) > outline * rim) == keeps_inside);
}
