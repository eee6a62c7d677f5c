// More of the family `dc_`; see `tiles.wgsl`. These pictures come from repeated folds and inversions.

// Kali's fold in space: an inversion, a shift and a mirror in each axis, after which y and z change places.
fn kali_folds(start: vec3f, shift: vec3f, stretch: vec3f, steps: f32) -> vec3f {
    var u = start;
    for (var step = 0.0; step < steps; step += 1.0) { u = (stretch * abs(abs(u) / dot(u, u) - shift)).xzy; }
    return u;
}

// p folded into one of 2 × `sides` sectors.
fn kaleidoscope_fold(p: vec2f, angle: f32, sides: f32) -> vec2f {
    return length(p) * unit_vector(abs(wrapped(angle, TAU / sides) - PI / sides));
}

// @range iters 1 1000
// @passes iters
// @ignores randomize
fn v_dc_fractcolor(p: vec2f, w: f32, time: f32, xpar: f32 /* 0.5 */, ypar: f32 /* 0.5 */, iters: whole /* 88 */, zoom: f32 /* 1 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let start = vec3f(zoom * q, 1.5 - xpar + 0.04 * sine(time));
    let shift = vec3f(1.0, 1.0, 0.3 * ypar);
    let stretch = vec3f(1.3, 1.0, 0.777);
    return colored_point(q, w, kali_folds((stretch * abs(start / dot(start, start) - shift)).xzy, shift, stretch, iters - 1.0), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @passes 44
// @ignores seed
fn v_dc_kaleidoscopic(p: vec2f, w: f32, time: f32, sides: whole /* 8 */, zoom: f32 /* 1 */, p1: f32, radial: whole /* 1 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 2.0);
    let u = zoom * select(q, turned(kaleidoscope_fold(q, rough_argument(q), sides), 0.1 * time), radial == 1.0);
    return colored_point(q, w, kali_folds(vec3f(u, zoom), vec3f(1.0, 1.02, 0.4 * p1), vec3f(1.3, 0.999, 0.678), 44.0), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @passes 73
fn v_dc_mandala(p: vec2f, w: f32, mX: f32 /* 0.025 */, mY: f32 /* -0.001245675 */, scale: f32 /* 2 */, sides: whole /* 12 */, multiply: whole /* 1 */, loops: whole /* 64 */, iR: whole, iG: whole, iB: whole /* 1 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 2.0);
    let once = kaleidoscope_fold((5.5 - scale) * q, rough_argument((5.5 - scale) * q), sides);
    let twice = kaleidoscope_fold(once, rough_argument(once), sides);
    let mixed = mix(once, twice, cosine(dot(once, twice)));
    let u = select(mixed, mixed + wraps(wraps(mixed, vec2f(multiply)), -mixed.yx), multiply > 0.0);
    let color = kali_folds(vec3f(u, mX * dot(once, twice)), vec3f(1.0, 1.02, mY / PI), vec3f(1.3, 0.999, 0.678), min(loops + 1.0, 73.0));
    return colored_point(q, w, select(color, 1.0 - color, vec3f(iR, iG, iB) == vec3f(1.0)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @passes 20
// @ignores seed
fn v_dc_mandelbox2D(p: vec2f, w: f32, zoom: f32 /* 7 */, time: f32, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let scale = -5.0 * cosine(0.1 * time);
    var z = zoom * q;
    var derivative = 1.0;
    for (var step = 0; step < 20; step++) {
        z = 2.0 * clamp(z, vec2f(-1.0), vec2f(1.0)) - z;
        let factor = scale * select(max(1.0 / length(z), 1.0), 4.0, length(z) < 0.5);
        z = factor * z + zoom * q;
        derivative = abs(factor) * derivative + 1.0;
    }
    let level = 5.0 * safe_pow(length(z) / derivative, 0.1);
    return colored_point(q, w, (1.0 + vec3f(cosine(level), sine(10.0 * level + 1.0), cosine(3.0 * level + 1.0))) / 2.0, Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @passes 64
// @ignores randomize
fn v_dc_spacefold(p: vec2f, w: f32, time: f32, zoom: f32 /* 2.5 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    var u = zoom * q;
    for (var step = 0; step < 64; step++) { u = 1.03 * (turned(abs(u), time / 30.0) - 0.5); }
    let level = 1.9 * safe_pow(abs(sine(u.x) * sine(u.y)), 0.3);
    return colored_point(q, w, (1.0 + three_cosines(TAU * (level * vec3f(1.0, 1.0, 0.5) + vec3f(0.8, 0.9, 0.3)))) / 2.0, Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @range levels 1 100
// @passes levels
// @ignores seed
fn v_dc_tesla(p: vec2f, w: f32, levels: whole /* 20 */, style: f32 /* 10 */, time: f32, zoom: f32 /* 4 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let strength = 20.0 + 0.03 * log(1e-6 + fract(4500.0 * sine(10.0 * time)));
    var u = vec3f(zoom * q, 1.0);
    var sums = vec2f(1.5, 0.0);
    var last = 1e-20;
    for (var level = 0.0; level < levels; level += 1.0) {
        let size = dot(u, u) * exp2(-abs(sine(time / 8.0)));
        u = abs(u) / size - vec3f(0.9, 0.23456 * abs(sine(time)), 1.0);
        let weight = exp(-level / style);
        sums += weight * vec2f(exp(-strength * safe_pow(size / last, 1.2)), weight);
        last = size;
    }
    return colored_point(q, w, vec3f(6.0 * sums.x / sums.y - 2.0), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// Kali's fold in the plane, with a turn at each step and a shift that shrinks by `ratio`.
fn turning_folds(start: vec2f, angle: f32, ratio: f32, steps: f32) -> vec2f {
    var u = start;
    var shift = 0.5;
    for (var step = 0.0; step < steps; step += 1.0) {
        u = turned(abs(inverted(u)) - shift, angle);
        shift *= ratio;
    }
    return u;
}

// @range levels 0 100
// @passes levels
// @ignores seed
fn v_dc_rotations(p: vec2f, w: f32, levels: whole /* 20 */, time: f32, zoom: f32 /* 4 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let u = turning_folds(zoom * q, 0.1 * time, 0.955, levels);
    return colored_point(q, w, smoothstep(vec3f(0.0), vec3f(1.0), hue_color(0.4 * time + 0.1 * turned(u, -time - 0.05 * u.x).y)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// A place in the Mandelbrot set, seen through such folds.
// @range nIters 0 1000
// @range N 0 20
// @passes 2 nIters
// @ignores seed
fn v_dc_mandbrot(p: vec2f, w: f32, nIters: whole /* 250 */, N: whole /* 8 */, Complexity: f32 /* 0.995 */, time: f32, zoom: f32 /* 4 */, red: f32 /* 0.0314 */, green: f32 /* 0.02 */, blue: f32 /* 0.011 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let t = time / 6.5;
    let folded = turning_folds(zoom * q * (100.0 * fract(1e-4 * t) + 1.0), -t, Complexity, N);
    let c = folded * safe_pow(1.5, -15.5 * (1.0 + sine(0.1 * t + 99.0))) + vec2f(-1.002029, 0.303864);
    var z = c;
    var path = 0.0;
    var escaped = false;
    for (var step = 0.0; step < nIters && !escaped; step += 1.0) {
        z = complex_square(z) + c;
        path += length(z) + 0.5;
        escaped = length(z) > 2.0;
    }
    return colored_point(q, w, 1.0 - f32(escaped) * three_sines(path * vec3f(red, green, blue)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// JWildfire draws the dots at one size, whatever `dotsize` says.
// @range iterations 0 100
// @passes 102
// @ignores dotsize
fn v_dc_fractaldots(p: vec2f, w: f32, iterations: whole /* 9 */, maxiterations: f32 /* 10 */, complexity: f32 /* 0.001245675 */, pattern: f32 /* 2.5 */, spacing: f32 /* 12 */, rotate1: f32 /* 1.5 */, rotate2: f32 /* 64 */, zoom: f32 /* 64 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 2.0);
    var u = zoom * turned(q, rotate1);
    var shift = spacing;
    for (var step = 0.0; step < min(maxiterations, iterations + 2.0); step += 1.0) {
        u = turned(abs(u) - shift - complexity, rotate2);
        shift /= pattern;
    }
    return colored_point(q, w, vec3f(f32(length(u) <= 400.0 / 3072.0)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @range levels 0 100
// @passes levels
// @ignores seed
fn v_dc_tree(p: vec2f, w: f32, levels: whole /* 20 */, thicknes: f32 /* 1000 */, style: f32 /* 50 */, shift: f32 /* 1.5 */, time: f32, zoom: f32 /* 4 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let sway = 0.3 * (sine(2.0 * time) + 0.5 * sine(4.53 * time) + 0.1 * cosine(12.2 * time));
    var u = zoom * q + vec2f(0.0, shift);
    var nearest = 1e9;
    var grey = 0.0;
    for (var level = 1.0; level < levels; level += 1.0) {
        u = length(u) * unit_vector(rough_argument(u) + sway);
        let along = saturate(u.y);
        let bend = (0.14 + 0.1 * sine(0.1 * time)) * smooth_step(1.0, 0.0, abs(2.0 * along - 1.0)) * sine(PI * (along - 4.0 * time));
        u.x += bend;
        nearest = min(nearest, (1.0 + along / 2.0) * length(u - vec2f(0.0, along)));
        u = vec2f(abs(u.x), u.y - 1.0) * (1.4 + 0.1 * sine(time) + 0.05 * level * sine(0.2455 * time));
        let fork = 1.0 + 0.5 * sine(0.553 * time) * sine(level * sine(time)) + 0.1 * sine(0.4 * time) + 0.05 * sine(0.554 * time);
        u = length(u) * unit_vector(rough_argument(u) + fork);
        grey += sine(style * exp(-thicknes * nearest * nearest));
    }
    return colored_point(q, w, vec3f(grey), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @range iMax 0 100
// @passes 2 iMax
// @ignores seed
fn v_dc_kaleidocomplex(p: vec2f, w: f32, time: f32, iMax: whole /* 12 */, color: f32 /* 2 */, redF: f32 /* 1 */, greenF: f32 /* 1 */, blueF: f32 /* 1 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    var z = 8.0 * abs(q);
    var sum = vec3f(0.0);
    for (var step = 0.0; step <= iMax && dot(z, z) <= 1e7; step += 1.0) {
        z = complex_mul(abs(complex_mul(z, vec2f(1.0))) + select(-11.5, -9.5, is_odd(step)), unit_vector(time).yx);
        if step > 0.0 && any(abs(z) < vec2f(0.51)) {
            sum = exp(-abs(vec3f(z.x * z.y * z, min(z.x, z.y))));
            break;
        }
        let ratios = vec3f(z, z.x + z.y) / max(step, 1e-9);
        sum += color * exp(-abs(1.0 / ratios - ratios));
    }
    return colored_point(q, w, three_cosines(sum * vec3f(redF, greenF, blueF)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @range N 0 1000
// @passes N
// @ignores Seed
fn v_dc_kaliset(p: vec2f, w: f32, time: f32 /* 200 */, zoom: f32 /* 0.5 */, N: whole /* 60 */, shiftX: f32 /* -0.22 */, shiftY: f32 /* -0.21 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 2.0);
    let turn = (time / 184.0 + 1.0) * vec2f(cosine(time * 7.2 / 603.0), sine(time * 7.2 / 407.4));
    var z = zoom * q;
    var sum = 0.0;
    for (var step = 0.0; step < N; step += 1.0) {
        z = select(z, inverted(z), dot(z, z) > 1.0);
        sum = 0.99 * sum + dot(z, z);
        z = complex_mul(z, turn) + vec2f(shiftX, shiftY);
    }
    return colored_point(q, w, three_cosines(sum * vec3f(0.5, 1.0, 2.0)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @range N 0 1000
// @passes N
// @ignores seed
fn v_dc_kaliset2(p: vec2f, w: f32, time: f32 /* 85.5 */, zoom: f32 /* 20 */, N: whole /* 100 */, radio: f32 /* 1 */, shiftX: f32 /* -0.356 */, shiftY: f32 /* 0.686 */, redF: f32 /* 1.8 */, greenF: f32 /* 1.9 */, blueF: f32 /* 2.2 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 2.0);
    var z = zoom * q;
    var most = 0.0;
    for (var step = 0.0; step < N; step += 1.0) {
        let square = dot(z, z);
        most = max(most, select(square, radio / square, square > radio));
        z = (2.0 + 5.0 * shiftY) * turned(z * min(radio / square, 1.0), TAU * shiftX) + vec2f(0.0, 2.0 + 2.0 * sine(0.03 * time));
    }
    return colored_point(q, w, three_cosines(most * most * 500.0 / (N * radio) * vec3f(redF, greenF, blueF)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// Monnier's ducks: the logarithm of the point mirrored into the upper half plane, again and again.
// @passes 50
// @ignores seed
fn v_dc_ducks(p: vec2f, w: f32, time: f32 /* 10 */, zoom: f32 /* 1 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 2.0);
    let t = time * 30.0 / 65.0;
    var z = zoom * q;
    var path = 0.0;
    for (var step = 0; step < 50; step++) {
        z = vec2f(log(length(z)), rough_argument(vec2f(z.x, abs(z.y)))) + vec2f(0.1 * sine(t / 3.0) - 0.1, 0.1 * cosine(t / 5.0) - 1.2);
        path += length(z);
    }
    let level = 6.0 * log2(log2(path / 20.0));
    return colored_point(q, w, floor(0.5 + 1.1 * vec3f(0.7 + 0.7 * cosine(level - 0.7), 0.1 + 0.7 * sine(level), 0.1 + 0.5 * sine(level - 0.7))) / 1.1, Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @passes 50
// @ignores seed
fn v_dc_apollonian(p: vec2f, w: f32, time: f32, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 2.0);
    let a = unit_vector(0.05 * time + 1.0);
    let b = unit_vector(0.05 * time + 2.0);
    let c = unit_vector(0.05 * time + 3.0);
    let turn = mat3x3f(c.x, -c.y, 0.0, c.y, c.x, 0.0, 0.0, 0.0, 1.0) * mat3x3f(b.x, 0.0, b.y, 0.0, 1.0, 0.0, -b.y, 0.0, b.x) * mat3x3f(1.0, 0.0, 0.0, 0.0, a.x, -a.y, 0.0, a.y, a.x);
    var u = turn * vec3f((4.0 + 0.5 * sine(0.3 * time)) * q, 0.0);
    for (var step = 0; step < 50; step++) { u = abs((1.2 + 0.1 * sine(0.1 * time)) * (turn * u) / dot(u, u) - 1.0) - 1.0; }
    return colored_point(q, w, 0.6 * three_sines(u) + 0.5, Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @range steps 0 100
// @passes steps
// @ignores seed
fn v_dc_hoshi(p: vec2f, w: f32, time: f32 /* 10 */, steps: whole /* 28 */, scale: f32 /* 1.25 */, translate: f32 /* 1.5 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 2.0);
    var u = abs(wraps(0.182 * q, vec2f(4.0)) - 2.0);
    for (var step = steps; step > 0.0; step -= 1.0) {
        let parts = 0.6 + 0.4999 * sine(0.0005 * time + step / 2.0) + 10.0 / time + sine(time) / 100.0;
        u = turned(scale * (abs(u + 0.5) - 0.5) - translate, PI / parts);
    }
    let level = squared(0.182 * q.y) + rough_argument(u) + 0.02 * time;
    let hue = floor(4.0 * level) / 8.0 + 0.607 + 100.0 * smooth_step(-0.1, 0.8, 900.0 * wrapped(0.4 * level, 0.25));
    return colored_point(q, w, hue_color(hue / 3.0) * smooth_step(-3.0, 3.0, length(u)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @range iterations 0 1000
// @passes iterations
// @ignores seed
fn v_dc_inversion(p: vec2f, w: f32, time: f32, iterations: whole /* 50 */, scaleX: f32 /* 1.5 */, scaleY: f32 /* 1.5 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 2.0);
    let shift = vec2f(sine(0.123 * time), argument(vec2f(1.0, 0.0567 * time))) - 0.5;
    var z = q;
    var size = 0.0;
    var least = 1e4;
    for (var step = 0.0; step < iterations; step += 1.0) {
        z = 0.5 - 0.81 * inverted(vec2f(abs(z.x), z.y) * vec2f(scaleX, scaleY) + shift);
        z.x += sine(z.x / 1e3) / cosine(z.y / 1e3);
        z.y += sine(z.x / 1e3) * cosine(z.y / 1e3);
        size = length(z * z);
        least = min(least, size);
    }
    let tint = normalize(1.0 + three_sines((2.1 + 0.025 * time) * vec3f(1.79, 1.345, 1.123)));
    return colored_point(q, w, 1.0 - exp(min(-11.0 * size * size * (signed_pow(3.0 * least * (1.0 - least), 5.0) + 0.14) * tint, vec3f(1.0))), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @passes 100
// @ignores seed
fn v_dc_butterflies(p: vec2f, w: f32, time: f32, zoom: f32 /* 1 */, red: f32 /* 1 */, green: f32 /* 1 */, blue: f32 /* 1 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    var z = zoom * q;
    var trap = 1e10;
    for (var step = 0; step < 100; step++) {
        let last = z;
        let moved = z + zoom * q;
        z = complex_sin(clamp_imaginary(unit_vector(-4.0 * rough_argument(moved)) / squared(dot(moved, moved)))) - 0.9 * (1.0 + 2.0 * sine(0.1 * time)) * z + zoom * q;
        trap = min(trap, dot(z - 1.0, z - 1.0));
        let change = dot(z - last, z - last);
        if change < 1e-5 || change > 1e4 {
            z = last + (z - last) * min(change * 1e5, 1e4 / change);
            break;
        }
    }
    return colored_point(q, w, (1.0 + three_sines(vec3f(red, green, blue) + 2.3 + log(trap * abs(z.x * z.y)))) / 2.0, Gradient, vec3f(scale_z, offset_z, reset_z)) - vec3f(own_sum.xy, 0.0);
}

// Rays march through a lattice of glowing bars.
// @passes 120
// @ignores Seed
fn v_dc_grid3D(p: vec2f, w: f32, zoom: f32 /* 1 */, time: f32 /* 200 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 2.0);
    let straight = normalize(vec3f(zoom * q, 1.0));
    let tilted = vec3f(straight.x, turned(straight.yz, 0.021 * time));
    let ray = vec3f(turned(tilted.xz, 0.021 * time), tilted.y).xzy;
    var place = vec3f(0.0, 0.1 * time, 0.0);
    var glow = vec3f(0.0);
    for (var left = 30.0; left > 0.0; left -= 1.0) {
        var u = place / 10.0;
        for (var fold = 0; fold < 3; fold++) { u = abs(2.0 * fract(u) - 1.0); }
        let apart = sqrt(u * u + u.yzx * u.yzx) / 0.8 - 0.05;
        place += ray * min(min(apart.x, apart.y), apart.z);
        glow += left / (apart + 0.1);
    }
    return colored_point(q, w, vec3f(dot(glow / (glow + 1e4), vec3f(1.0))), Gradient, vec3f(scale_z, offset_z, reset_z));
}
