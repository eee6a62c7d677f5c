// The family `dc_`, which fills a square with a picture, or with `ColorOnly` colours the point by it. `Gradient`
// says how: 0 gives the colour itself, 1 the palette's nearest, and 2 the palette's entry for its brightness.
// These pictures are tilings.

// Gives the point at q the colour `rgb`. `relief` is the scale and the offset of the z that its brightness gives, and whether that replaces the sum's.
fn colored_point(q: vec2f, w: f32, rgb: vec3f, gradient: f32, relief: vec3f) -> vec3f {
    pattern_color = rgb;
    let bytes = select(vec3f(0.0), min(floor(256.0 * rgb), vec3f(255.0)), rgb > vec3f(0.0));
    let brightness = dot(floor(bytes * vec3f(0.299, 0.587, 0.114)), vec3f(1.0)) / 255.0;
    var color = bytes / 255.0;
    if gradient == 1.0 {
        var nearest = vec3f(9.0);
        for (var entry = 0; entry < 256; entry++) {
            nearest = select(nearest, palette_entry(entry), distance(palette_entry(entry), color) < distance(nearest, color));
        }
        color = nearest;
    }
    // JWildfire dims a palette to 200/256, and these colours not.
    own_rgb = select(1.28 * color, own_rgb, gradient > 1.0);
    own_color = select(own_color, brightness, gradient > 1.0);
    return vec3f(w * q, brightness * relief.x + relief.y - select(0.0, own_sum.z, relief.z == 1.0));
}

// The colour of full saturation for a hue in turns.
fn hue_color(hue: f32) -> vec3f {
    return saturate(abs(6.0 * fract(hue + vec3f(3.0, 2.0, 1.0) / 3.0) - 3.0) - 1.0);
}

// @range level 0 20
// @passes level
fn v_dc_menger(p: vec2f, w: f32, zoom: f32 /* 1 */, level: whole /* 3 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    var u = 1.3 * zoom * q;
    var solid = all(abs(u) <= vec2f(1.0));
    for (var step = 0.0; step < level; step += 1.0) {
        solid &= any(abs(wraps(u, vec2f(2.0)) - 1.0) <= vec2f(2.0 / 3.0));
        u *= 3.0;
    }
    return colored_point(q, w, vec3f(f32(solid)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

fn v_dc_booleans(p: vec2f, w: f32, randomize: whole /* 1000 */, type_: whole /* 1 */, zoom: f32 /* 1000 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let turn = unit_vector(bitwise_pattern(zoom * q + seeded_shift(randomize), type_));
    return colored_point(q, w, turn.x * hue_color(turn.y), Gradient, vec3f(scale_z, offset_z, reset_z));
}

fn v_dc_truchet(p: vec2f, w: f32, type_: whole, zoom: f32 /* 10 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    return colored_point(q, w, vec3f(truchet_grey(zoom * q, type_)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @ignores seed
fn v_dc_cairotiles(p: vec2f, w: f32, zoom: f32 /* 7 */, time: f32, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    return colored_point(q, w, vec3f(safe_pow(turned_squares(zoom * q, time * PI / 5.0, 7.5e-4 * zoom), 1.0 / 2.2)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @passes 34
// @ignores seed time
fn v_dc_glypho(p: vec2f, w: f32, zoom: f32 /* 7 */, f1: f32 /* 0.115 */, f2: f32 /* 0.75 */, f3: f32 /* 1.5 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    return colored_point(q, w, vec3f(f32(glyph(zoom * q, f1, f2, f3))), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// A grid after a Möbius map and a logarithm.
// @ignores seed time
fn v_dc_moebiuslog(p: vec2f, w: f32, zoom: f32 /* 7 */, Log: whole /* 1 */, Moebius: whole /* 1 */, scale: f32 /* 5 */, angle: f32 /* 5 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let u = select(zoom * q, complex_div(zoom * q - 0.5 * ONE, zoom * q + ONE) * squared(length(zoom * q + ONE) / length(zoom * q - 0.5 * ONE)), Moebius == 1.0);
    let wound = vec2f(0.5, -0.5) * log(length(u + 0.5)) + vec2f(angle, 1.0) * rough_argument(u + 0.5) / 6.3;
    return colored_point(q, w, vec3f(length(fract(scale * select(u, wound, Log == 1.0)))), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// Squares that are split at random, with black edges.
// @range width 1 1000
// @passes 11
// @ignores seed
fn v_dc_quadtree(p: vec2f, w: f32, zoom: f32 /* 1 */, time: f32, width: f32 /* 1000 */, levels: whole /* 30 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    var u = q / zoom + 0.5;
    var color = vec3f(0.0);
    var number = 1;
    for (var level = 0.0; level < levels; level += 1.0) {
        if 0.5 - max(abs(u.x - 0.5), abs(u.y - 0.5)) < 0.3 * exp2(level) / width {
            color -= 1.0;
            break;
        }
        let angles = TAU / 4294967296.0 * vec3f(vec3u(multiple_of_angle(number, angle_of(10000)), multiple_of_angle(number, angle_of(21700)), multiple_of_angle(number, angle_of(57000))));
        let waves = three_sines(angles + vec3f(time, -time, time));
        if waves.x * waves.y * waves.z > 0.4 || exp2(level + 1.0) > width { break; }
        let quarter = step(vec2f(0.5), u);
        number = 4 * number + i32(2.0 * quarter.y + quarter.x);
        u = 2.0 * u - quarter;
        color += 0.13;
    }
    return colored_point(q, w, color, Gradient, vec3f(scale_z, offset_z, reset_z));
}

// Four carpets, each of which inverts the colour.
fn carpet_colors(q: vec2f, time: f32, levels: f32, direction: f32, rates: vec3f) -> vec3f {
    var color = vec3f(cosine(time), tangent(time), sine(time));
    for (var layer = 0.0; layer < 4.0; layer += 1.0) {
        var u = (0.1 * layer + fract(abs(q))) * exp2(fract(select(-time, 0.1 * time, direction == 1.0)));
        var solid = true;
        for (var level = 0.0; level < levels; level += 1.0) {
            solid &= any(floor(3.0 * u) != vec2f(1.0));
            u = fract(3.0 * u);
        }
        color = select(color, 1.0 - color, solid);
    }
    return three_cosines(rates * color);
}

// @range N 0 20
// @passes 5 N
// @ignores seed
fn v_dc_squares(p: vec2f, w: f32, time: f32 /* 85.5 */, N: whole /* 3 */, direction: whole /* 1 */, redF: f32 /* 1.8 */, greenF: f32 /* 1.9 */, blueF: f32 /* 2.2 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    return colored_point(q, w, carpet_colors(q, time, N, direction, vec3f(redF, greenF, blueF)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// The Cairo tiling.
fn v_dc_pentatiles(p: vec2f, w: f32, zoom: f32 /* 20 */, border: whole /* 1 */, width: f32 /* 0.1 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let long = (sqrt(3.0) + 1.0) / 2.0;
    let short = (sqrt(3.0) - 1.0) / 2.0;
    let half = long + short;
    let within = wraps(zoom * q, vec2f(2.0 * half)) - half;
    let v = abs(within);
    let sides = vec2f(dot(v - vec2f(0.0, long), normalize(vec2f(1.0, half))), dot(v - short * ONE, vec2f(-sqrt(0.75), 0.5)));
    let cell = 2.0 * floor(zoom * q / (2.0 * half)) + f32(sides.x > 0.0) * sign(within);
    let number = f32(sides.x <= 0.0) + 2.0 * f32(sides.y <= 0.0) + 4.0 + 8.0 * (cell.x + 12.0 * cell.y);
    let shade = 0.4 + 0.6 * fract(gained_sine(multiple_of_angle(i32(number), angle_of(430000)), 1234u, 0.0));
    let slanted = smooth_step(width, 0.0, abs(sides.x)) + smooth_step(width, 0.0, abs(sides.y));
    let upright = smooth_step(width, 0.0, v.x) * f32(v.y >= long) + smooth_step(width, 0.0, half - v.x) * f32(v.y <= short);
    let level = smooth_step(width, 0.0, v.y) * f32(v.x <= short) + smooth_step(width, 0.0, half - v.y) * f32(v.x >= long);
    return colored_point(q, w, 0.6 * (1.0 + three_cosines(number + vec3f(0.0, 23.0, 21.0))) * shade * (1.0 - f32(border == 1.0) * (slanted + upright + level)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// The brightness of the segment from -`half` to `half` about the nearest point of the grid.
fn grid_line(u: vec2f, half: vec2f) -> f32 {
    let within = u - floor(u + 0.5);
    return smooth_step(0.1, 0.0, distance(within, half * clamp(dot(within, half) / dot(half, half), -1.0, 1.0)));
}

// A polar grid whose rings are turned, which gives the spirals of a sunflower.
fn v_dc_sunflower(p: vec2f, w: f32, zoom: f32 /* 7 */, step_: f32 /* 0.1 */, N: whole /* 30 */, Polar: whole /* 1 */, Dots: whole /* 1 */, GridX: whole /* 1 */, GridY: whole /* 1 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let r = length(zoom * q);
    let u = vec2f(N * rough_argument(q) / 6.28 + step_ * floor(N * r + 0.5), N * r);
    let lean = select(1.0, -1.0, step_ < 0.0);
    let between = vec2f(lean / 2.0 - step_, 1.0);
    let spirals = vec3f(GridX * grid_line(u, vec2f(lean - step_, 1.0)), GridY * grid_line(u, vec2f(-step_, 1.0)), f32(GridX + GridY == 0.0) * (grid_line(u, between) + grid_line(u + 0.5 * ONE, between)));
    let seeds = smooth_step(N / 1000.0, 0.0, length((u - floor(u + 0.5)) * vec2f(6.28 * r, 1.0)) - 0.3);
    return colored_point(q, w, spirals + Polar * grid_line(u, ONE) / 2.0 + Dots * seeds, Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @ignores seed
fn v_dc_hexagons(p: vec2f, w: f32, shape: whole, time: f32, zoom: f32 /* 4 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = select(pattern_point(p, ColorOnly != 1.0, 2.0), v_blur_circle(p, 1.0), ColorOnly != 1.0 && shape == 1.0);
    let waves = sines(vec2f(-dot(zoom * q, zoom * q) / 64.0, 0.0) + 4.0 * time);
    let u = turned(zoom * q, 10.25 * sign(waves.y) * safe_pow(abs(waves.y), 0.2)) * vec2f(1.1547, 1.0);
    let within = abs(fract(u + vec2f(0.0, 0.5 * f32(is_odd(floor(u.x))))) - 0.5);
    let edge = abs(max(1.5 * within.x + within.y, 2.0 * within.y) - 1.0);
    return colored_point(q, w, vec3f(smooth_step(0.25, 0.45, edge - 0.25 * sign(waves.x) * sqrt(abs(waves.x)))), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// The tiling of the Poincaré disk by polygons of N sides, P at a corner. Each kind of mirror may turn a tile dark.
// @range MaxIter 0 100
// @passes MaxIter
fn v_dc_poincaredisc(p: vec2f, w: f32, zoom: f32 /* 2 */, MaxIter: whole /* 10 */, N: whole /* 4 */, P: whole /* 5 */, checkers0: whole /* 1 */, checkers1: whole /* 1 */, checkers2: whole /* 1 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let a = PI / N;
    let b = select(PI / P, PI / 2.0 - a - 0.01, a + PI / P >= PI / 2.0 - 1e-6);
    let corner = cosine(a + b) * inverseSqrt(1.0 - squared(sine(a)) - squared(sine(b)));
    let middle = ONE * (corner * corner + 1.0) / (2.0 * corner * cosine(a));
    let square = middle.x * middle.x - 1.0;
    let normal = conjugate(unit_vector(a).yx);
    var z = zoom * q;
    var mirrors = 0.0;
    for (var step = 0.0; step < MaxIter; step += 1.0) {
        mirrors += checkers0 * f32(z.y < 0.0);
        z.y = abs(z.y);
        mirrors += checkers1 * f32(dot(z, normal) < 0.0);
        z -= 2.0 * min(dot(z, normal), 0.0) * normal + middle;
        mirrors += checkers2 * f32(dot(z, z) < square);
        z = middle + max(square / dot(z, z), 1.0) * z;
    }
    let grey = safe_pow(abs(distance(z, middle) - sqrt(square)), 0.25) * select(0.5, 1.0, is_odd(mirrors));
    return colored_point(q, w, vec3f(select(grey, 0.0, length(zoom * q) > 1.0)), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// Black and white octagons in the Poincaré disk, by the count of eighth turns that bring a point to the middle one. The point is kept as a radius and an angle.
fn hyperbolic_checks(u: vec2f) -> f32 {
    let middle = vec2f(0.0, sqrt(sqrt(2.0) + 1.0));
    var polar = vec2f(length(u), rough_argument(u));
    var turns = 0.0;
    for (var step = 0; step < 7; step++) {
        for (var eighth = 0; eighth < 7 && abs(polar.y - 0.625 * PI) > PI / 8.0; eighth++) {
            polar.y += PI / 4.0;
            turns += 1.0;
        }
        let mirrored = middle + sqrt(2.0) * inverted(polar.x * unit_vector(polar.y) - middle);
        polar = vec2f(length(mirrored), rough_argument(mirrored));
        if abs(polar.y - 0.625 * PI) <= PI / 8.0 { break; }
    }
    return f32(is_odd(turns) && length(u) <= 1.0);
}

// @passes 57
fn v_dc_hyperbolictile(p: vec2f, w: f32, zoom: f32 /* 1 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 2.0);
    return colored_point(q, w, vec3f(hyperbolic_checks(zoom * q)), Gradient, vec3f(scale_z, offset_z, reset_z));
}
