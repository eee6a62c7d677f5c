// More of the family `cut_`; see `grids.wgsl`. These patterns are waves, spirals and noise.

// @assigns
fn v_cut_yuebing(p: vec2f, w: f32, mode: whole /* 1 */, zoom: f32 /* 0.25 */, invert: whole, p1: f32 /* 2 */, p2: f32 /* 25 */) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    return cropped(q, w, fast_wave(1e4 * zoom * zoom * q.x * q.y * sine(p1 / 2.0) * p2) < 0.3, invert);
}

// @assigns
fn v_cut_sqcir(p: vec2f, w: f32, mode: whole /* 1 */, zoom: f32 /* 2 */, invert: whole, power: f32 /* 2 */) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    return cropped(q, w, safe_pow(abs(zoom * (q.x - q.y)), power) + safe_pow(abs(zoom * (q.x + q.y)), power) > 1.0, invert);
}

// @assigns
fn v_cut_x(p: vec2f, w: f32, mode: whole /* 1 */, zoom: f32 /* 1 */, invert: whole, size: f32 /* 0.1 */) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    return cropped(q, w, abs(zoom * (abs(q.y) - abs(q.x))) / sqrt(2.0) < size + 0.00176, invert);
}

// @assigns
// @passes 64
fn v_cut_spiral(p: vec2f, w: f32, time: f32, mode: whole /* 1 */, zoom: f32 /* 2.5 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 2.0);
    var u = zoom * q;
    var turns = 0.0;
    for (; turns < 64.0; turns += 1.0) {
        u = 1.1 * complex_mul(u, unit_vector(time).yx);
        if u.y > 1.0 { break; }
    }
    return cropped(q, w, is_odd(turns), invert);
}

// @assigns
fn v_cut_vasarely(p: vec2f, w: f32, mode: whole /* 1 */, zoom: f32 /* 1 */, invert: whole, size: f32 /* 0.5 */) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 2.0);
    let u = zoom * q;
    let twist = 4.0 * squared(max(2.0 - length(u) / size, 0.0));
    return cropped(q, w, abs(u.x) >= 1.0 || sine(150.0 * length(u) * sine(rough_argument(u) + 1.57 + twist)) < -0.4, invert);
}

// @assigns
fn v_cut_spiralcb(p: vec2f, w: f32, time: f32, mode: whole /* 1 */, zoom: f32 /* 1 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 2.0);
    let r = length(zoom * q);
    let u = turned(zoom * q * sine(15.0 * rough_argument(q)), 7.0 * time - 50.0 * r);
    return cropped(q, w, u.x < 0.0 || abs(u.y) > r, invert);
}

// @assigns
// @ignores seed
fn v_cut_sincos(p: vec2f, w: f32, mode: whole /* 1 */, time: f32 /* 0.9 */, zoom: f32 /* 0.5 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let x = zoom * q.x + 1.5;
    let phase = 7.3 * (x - time / 2.0 + 1.5 * abs(zoom * q.y + 0.15 * cosine(10.0 * x)));
    return cropped(q, w, 0.6 + 0.4 * sine(3.0 * x) > abs(2.0 * fract(phase) - 1.0), invert);
}

// Three rings of ten soft disks. Their sum is cut into bands.
fn glyph(u: vec2f, f1: f32, f2: f32, f3: f32) -> bool {
    var sum = 0.0;
    for (var scale = 1.0; scale < 2.5; scale += 0.5) {
        for (var disk = 0.0; disk < 10.0; disk += 1.0) {
            sum += smooth_step(f1 * scale, 0.0, length(scale * u + 0.4 * unit_vector(PI / 5.0 * (disk + scale / 2.0) + 1e-4)));
        }
    }
    return fract(sum * f3 * f3) >= f2;
}

// @assigns
// @passes 34
fn v_cut_glypho(p: vec2f, w: f32, mode: whole /* 1 */, zoom: f32 /* 1 */, invert: whole, f1: f32 /* 0.115 */, f2: f32 /* 0.75 */, f3: f32 /* 1.5 */) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    return cropped(q, w, !glyph(zoom * q, f1, f2, f3), invert);
}

// @assigns
// @ignores seed
fn v_cut_web(p: vec2f, w: f32, time: f32, mode: whole /* 1 */, thick: f32 /* 0.05 */, invert: whole /* 1 */) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 2.0);
    let logarithm = 10.0 / TAU * vec2f(log(length(q) / 2.0), rough_argument(q));
    let apart = abs(wraps(complex_mul(logarithm, vec2f(1.0, 4.0)) + time, vec2f(2.0)) - 1.0) - thick;
    return cropped(q, w, any(apart / (0.05 * logarithm.x) > vec2f(-0.5)), invert);
}

// The interference of `n` circular waves.
// @assigns
// @range n 1 100
// @passes n
// @ignores seed
fn v_cut_kaleido(p: vec2f, w: f32, mode: whole /* 1 */, time: f32, n: whole /* 6 */, zoom: f32 /* 0.5 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    var sum = 1.0;
    for (var source = 0.0; source < n; source += 1.0) {
        sum += sine((100.0 + 10.0 * sine(time / 5.0)) * distance(zoom * q, unit_vector(6.28 * (source + 0.02 * time) / n).yx / 2.0));
    }
    return cropped(q, w, cosine(13.0 * sum / n) < 0.0, invert);
}

// Warped circles, squares, hexagons or octagons.
// @assigns
// @ignores seed
fn v_cut_swarp(p: vec2f, w: f32, mode: whole /* 1 */, time: f32, type_: whole, zoom: f32 /* 1 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    var u = zoom * q + 0.01 * dot(sines(5.0 * zoom * q + cosines(11.0 * zoom * q + time) + time), vec2f(1.0));
    let side = 2.0 * ceil(u.x) - 1.0;
    u.y += 0.05 * sine(7.0 * u.x + cosine(4.0 * u.x + 2.0 * time) + time) + side / 6.0;
    let square = max(abs(u.x), abs(u.y));
    let sizes = array(length(u), square, hexagon_reach(u), max(square, (abs(u.x) + abs(u.y)) / sqrt(2.0)));
    return cropped(q, w, sine(PI / 2.0 * (side + 30.0 * sizes[clamp(i32(type_), 0, 3)])) > 0.25, invert);
}

// @assigns
// @passes 9
fn v_cut_metaballs(p: vec2f, w: f32, mode: whole /* 1 */, zoom: f32 /* 7 */, invert: whole, time: f32) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let u = zoom * from_corner(q, mode);
    var product = 1.0;
    for (var at = 0; at < 9; at++) {
        let cell = floor(u) + vec2f(vec2i(at % 3, at / 3) - 1);
        product *= min(distance(u, cell + 0.5 + 0.5 * sines(6.2831 * usual_hash_pair(cell) + time)), 1.0);
    }
    return cropped(q, w, product < 0.06, invert);
}

// @assigns
// @passes 6
fn v_cut_spots(p: vec2f, w: f32, mode: whole /* 1 */, seed: whole, zoom: f32 /* 0.3 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 2.0);
    return cropped(q, w, sine_noise_octaves(43.0 * zoom * q + seeded_shift(seed), vec2f(12.9898, 78.233)) >= 0.8, invert);
}

// @assigns
fn v_cut_wood(p: vec2f, w: f32, shiftX: f32, shiftY: f32, freq: f32 /* 1.8 */, smooth_: f32 /* 1 */, LineCount: f32 /* 20 */, LineWidth: f32 /* 0.2 */, mode: whole /* 1 */, zoom: f32 /* 2.5 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let u = zoom * from_corner(q, mode) + vec2f(shiftX, shiftY);
    let grain = turned(u - 0.5, safe_pow(sine_noise(freq * u, vec2f(12.9898, 78.233)), smooth_)).y + 0.5;
    return cropped(q, w, abs(fract(LineCount * grain) - 0.5) < LineWidth, invert);
}

// Whether a point of a cell, as its radius and angle, lies on a rose of 12 petals or on its mirror image.
fn on_rose(q: vec2f, stretch: f32, sharpness: f32, phase: f32) -> bool {
    let wave = sine(6.0 * q.y + phase);
    return sharpness * min(abs(abs(stretch * q.x) - abs(wave)), abs(stretch * q.x - wave)) < 1.0;
}

fn on_spiral(q: vec2f, sharpness: f32) -> bool {
    return sharpness * min(abs(abs(q.x) - abs(q.y) / TAU), abs(q.x - q.y / TAU)) < 1.0;
}

// The place of a radius and an angle in their cell of a polar grid, from its middle.
fn in_polar_cell(polar: vec2f, depth: f32) -> vec2f {
    return wraps(polar, vec2f(depth, PI / 4.0)) - vec2f(depth, PI / 4.0) / 2.0;
}

// Four circles, and rings of roses and spirals between them.
// @assigns
// @passes 2
// @ignores seed
fn v_cut_mandala(p: vec2f, w: f32, mode: whole /* 1 */, time: f32, zoom: f32 /* 2 */, invert: whole /* 1 */) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let r = length(zoom * q);
    let beat = cosine(0.3 * time);
    let swell = (1.0 + beat) / 2.0;
    var polar = vec2f(r, rough_argument(q) + 0.1 * time);
    var on_line = r < 0.25 && on_spiral(in_polar_cell(polar, 0.225 - 0.1 * beat), 192.0);
    for (var half = 0; half < 2; half++) {
        polar.y += PI / 8.0;
        let outer = in_polar_cell(polar, 0.225 + 0.1 * beat);
        let middle = in_polar_cell(polar, 0.6 - 0.2 * beat);
        let inner = in_polar_cell(polar, 0.4 + 0.23 * beat);
        on_line |= r > 0.43 && (on_rose(outer * (0.75 - 0.5 * beat), 7.0 + 3.2 * swell, 24.0, 0.0) || on_rose(outer * (1.0 + swell) / 2.0, 8.6 + 1.6 * beat, 36.0, PI / 2.0));
        on_line |= r > 0.265 && (on_spiral(middle * vec2f(0.25 + 0.5 * swell, 1.0), 392.0) || on_rose(middle * (1.0 + beat / 4.0), 11.0, 24.0, PI / 2.0));
        on_line |= r < 0.265 && (on_spiral(inner, 256.0) || on_rose(inner, 7.0 + 12.0 * swell, 16.0, 0.0));
    }
    return cropped(q, w, (on_line && r < 0.7325) || any(192.0 * abs(r - vec4f(0.04, 0.265, 0.43, 0.7325)) < vec4f(1.0)), invert);
}
