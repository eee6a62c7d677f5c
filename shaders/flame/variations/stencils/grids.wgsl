// The family `cut_`, which hides the points on a pattern, or with `invert` those off it. With `mode` 1 it
// ignores the point and fills a square. These patterns repeat on a grid.

// The point of a pattern whose square starts at the origin, for a q of the square about the origin.
fn from_corner(q: vec2f, mode: f32) -> vec2f {
    return q + 0.5 * f32(mode != 0.0);
}

// @assigns
fn v_cut_chains(p: vec2f, w: f32, shiftX: f32, shiftY: f32, mode: whole /* 1 */, zoom: f32 /* 2.5 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let u = zoom * from_corner(q, mode) + vec2f(shiftX, shiftY);
    let link = sine(15.0 * u.x);
    return cropped(q, w, mix(cosine(12.0 * u.y) + link, 1.4 * link, 3.0 * cosine(30.0 * u.x)) > -0.25, invert);
}

// @assigns
fn v_cut_hexdots(p: vec2f, w: f32, mode: whole /* 1 */, size: f32 /* 0.5 */, zoom: f32 /* 4 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let u = sqrt(3.0) * zoom * q;
    return cropped(q, w, 3.2 / 3.0 * squared(distance(u, hexagon_middle(u))) > size, invert);
}

// @assigns
fn v_cut_zigzag(p: vec2f, w: f32, mode: whole /* 1 */, xpar: f32 /* 1 */, ypar: f32 /* 2 */, zoom: f32 /* 2 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let u = zoom * vec2f(xpar, ypar) * q;
    let within = fract(select(u, vec2f(u.x + 0.5, -u.y), is_odd(floor(u.y))));
    return cropped(q, w, within.y + 0.005 >= abs(1.0 - 2.0 * within.x), invert);
}

// The bits of a cell's two numbers under exclusive or, and, or or.
fn bitwise_pattern(u: vec2f, operation: f32) -> f32 {
    let cell = vec2i(u);
    return f32(select(select(cell.x | cell.y, cell.x & cell.y, operation == 1.0), cell.x ^ cell.y, operation == 0.0));
}

// @assigns
fn v_cut_booleans(p: vec2f, w: f32, seed: whole /* 1000 */, mode: whole /* 1 */, type_: whole, zoom: f32 /* 250 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    return cropped(q, w, sine(bitwise_pattern(zoom * from_corner(q, mode) + seeded_shift(seed), type_)) > 0.0, invert);
}

// @assigns
// @ignores seed
fn v_cut_sqsplits(p: vec2f, w: f32, mode: whole /* 1 */, time: f32 /* 0.9 */, zoom: f32 /* 2 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let cell = floor(zoom * q);
    let within = zoom * q - cell - 0.5;
    let phase = fract(0.7 * time + select(-2.0, 2.0, is_odd(cell.x + cell.y)) * rough_argument(within.yx) / 6.3);
    let sharpness = 180.0 * length(within);
    return cropped(q, w, saturate((phase - 0.5) * sharpness) + saturate(1.0 - phase * sharpness) < 1.0, invert);
}

// The y at which y + sin(1.6 y) / 10 reaches `level`, by Newton's method.
fn row_edge(level: f32) -> f32 {
    var y = level;
    for (var step = 0; step < 3; step++) { y -= (y + 0.1 * sine(1.6 * y) - level) / (1.0 + 0.16 * cosine(1.6 * y)); }
    return y;
}

// The café wall illusion, in rows of changing height.
// @assigns
// @passes 6
fn v_cut_tileillusion(p: vec2f, w: f32, time: f32, mode: whole /* 1 */, zoom: f32 /* 15 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let level = zoom * q.y + 0.1 * sine(1.6 * zoom * q.y);
    let row = floor(level);
    let column = floor(zoom * q.x / (row_edge(row + 1.0) - row_edge(row)) + select(-time, time, is_odd(row)));
    return cropped(q, w, level - row <= 0.05 || !is_odd(row + column), invert);
}

// @assigns
// @ignores seed
fn v_cut_jigsaw(p: vec2f, w: f32, time: f32, mode: whole /* 1 */, zoom: f32 /* 4 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let cell = ceil(zoom * q + time * ONE);
    let within = zoom * q + time * ONE - cell + 0.5;
    let diagonal = wraps(cell, vec2f(2.0)) - 0.5;
    let corner = select(diagonal, -diagonal, dot(diagonal, within) < 0.0);
    let edge = 0.7 * dot(abs(within - corner), vec2f(1.0)) - 0.65;
    let knob = distance(within, 0.2 * corner) - 0.2;
    let turned_in = (fract(gained_sine(cell_angle(cell, vec2f(27.0, 57.0), 0.0), 100000u, 0.0)) - 0.5) * corner.x < 0.0;
    return cropped(q, w, min(select(edge, max(edge, 0.1 - knob), turned_in), knob) < 8e-4, invert);
}

// The grey of a grid of squares that are turned alternately by ±`angle`. Their edges are blurred over `blur`.
fn turned_squares(u: vec2f, angle: f32, blur: f32) -> f32 {
    let size = 1.0 + abs(sine(2.0 * angle)) * (sqrt(2.0) - 1.0);
    let flipped = fract(angle / PI + 0.25) > 0.5;
    let shifted = u - 0.5 * f32(flipped);
    let cell = floor(shifted);
    let within = abs(turned(size * (shifted - cell - 0.5) * (2.0 * wraps(cell, vec2f(2.0)) - 1.0), -angle));
    let outside = smooth_step(-blur, blur, max(within.x, within.y) - 0.5);
    let grey = select(outside, 1.0 - outside, flipped);
    let shaded = select(is_odd(cell.x + cell.y), (within.x - within.y) * (fract(angle / PI) - 0.5) > 0.0, flipped);
    return select(grey, 0.4, grey < 0.5 && shaded);
}

// @assigns
fn v_cut_rgrid(p: vec2f, w: f32, mode: whole /* 1 */, zoom: f32 /* 7 */, invert: whole, angle: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    return cropped(q, w, turned_squares(zoom * q, radians(angle), 7.5e-4 * zoom) == 0.0, invert);
}

// @assigns
fn v_cut_bricks(p: vec2f, w: f32, seed: whole /* 1000 */, mode: whole /* 1 */, size: f32 /* 0.9 */, zoom: f32 /* 3 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let u = zoom * from_corner(q, mode) + seeded_shift(seed);
    return cropped(q, w, all(abs(fract(u + 0.5 * f32(is_odd(floor(u.y))) * ONE) - 0.5) < vec2f(size / 2.0)), invert);
}

// Random squares, with rounded corners.
// @assigns
fn v_cut_fun(p: vec2f, w: f32, seed: whole /* 1000 */, mode: whole /* 1 */, zoom: f32 /* 10 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let u = zoom * from_corner(q, mode) + seeded_shift(seed);
    let cell = floor(u);
    let within = 2.0 * (u - cell) - 1.0;
    let beside = floor(u + 0.9 * sign(within));
    let set_here = usual_hash(cell) >= 0.5;
    let sides = vec2f(usual_hash(vec2f(beside.x, cell.y)), usual_hash(vec2f(cell.x, beside.y))) >= vec2f(0.5);
    let filled_corner = length(within) > 1.01 && all(sides) && usual_hash(beside) >= 0.5;
    return cropped(q, w, set_here || filled_corner, invert);
}

// @assigns
// @passes 9
// @ignores seed
fn v_cut_circdes(p: vec2f, w: f32, mode: whole /* 1 */, time: f32, zoom: f32 /* 10 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let within = fract(zoom * from_corner(q, mode)) - 0.5;
    var radius = 0.8;
    var cover = 1.0;
    for (var level = 0.0; level < 9.0; level += 1.0) {
        radius *= 0.5 + 0.1 * sine(level + time);
        // The four circles through the middle, on the axes.
        cover += select(-1.0, 1.0, is_odd(level)) * dot(vec2f(vec2f(dot(within, within)) <= 2.0 * radius * abs(within)), vec2f(1.0));
    }
    return cropped(q, w, cover > 0.5, invert);
}

fn soft_disk(offset: vec2f, radius: f32) -> f32 {
    return smooth_step(0.0, 0.02, radius - length(offset));
}

// One of three layers of a Celtic knot: rings, less where their neighbours lie over them.
fn celtic_rings(u: vec2f) -> f32 {
    let q = fract(u + 0.5 * f32(is_odd(floor(u.y))) * ONE) / vec2f(1.0, 1.155) - vec2f(0.5775, 0.5);
    let others = soft_disk(q + vec2f(0.5, -0.288675), 0.45) + soft_disk(q - vec2f(0.5, 0.288675), 0.45) + soft_disk(q + vec2f(0.0, 0.57735), 0.45);
    return (soft_disk(q, 0.45) - others) * soft_disk(q, 0.38);
}

// @assigns
fn v_cut_celtic(p: vec2f, w: f32, mode: whole /* 1 */, zoom: f32 /* 5 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let u = zoom * from_corner(q, mode) * vec2f(1.0, 1.155);
    return cropped(q, w, celtic_rings(u) + celtic_rings(u - vec2f(0.5, 0.288675)) + celtic_rings(u + vec2f(1.0, -0.65)) > 0.0, invert);
}

// @assigns
// @ignores seed
fn v_cut_pattern(p: vec2f, w: f32, mode: whole /* 1 */, time: f32 /* 0.9 */, zoom: f32 /* 0.5 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let quarters = 2.0 * fract(zoom * q);
    let within = 0.5 + select(1.0, -1.0, quarters.x >= 1.0) * conjugate(fract(quarters).yx - 0.5);
    let ripples = sine(5.0 * PI * within.y + time + cosine(TAU * sine(3.0 * PI * within.x) + sine(15.0 * PI * within.y)));
    let level = sine(distance(within, vec2f(0.0, 5.0)) * ripples * sine(PI * within.y + sine(5.0 * PI * within.x)));
    return cropped(q, w, dot(unit_vector(TAU * level), vec2f(0.9, 0.7)) > 0.0, invert);
}

// The grey of a Truchet tiling of diagonals, arcs or triangles.
fn truchet_grey(u: vec2f, kind: f32) -> f32 {
    let choice = fract(2.0 * usual_hash(floor(u)));
    let tile = select(fract(u), 1.0 - fract(u), vec2(choice > 0.5, choice > 0.75 || (choice > 0.25 && choice <= 0.5)));
    let arcs = f32(abs(length(tile) - 0.5) < 0.1) + f32(abs(length(tile - 1.0) - 0.5) < 0.1);
    return select(select(f32(tile.y >= tile.x), arcs, kind == 1.0), smooth_step(0.3, 0.0, abs(tile.y - tile.x)), kind == 0.0);
}

// @assigns
fn v_cut_truchet(p: vec2f, w: f32, mode: whole /* 1 */, type_: whole, seed: whole /* 1000 */, zoom: f32 /* 10 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let key = 7 * i32(seed);
    let angles = vec2u(multiple_of_angle(key, angle_of(4388000)), multiple_of_angle(key, angle_of(4528000)));
    return cropped(q, w, truchet_grey(zoom * q + f32(key) * fract(vec2f(signed_sine_hash(angles.x), signed_sine_hash(angles.y))), type_) == 0.0, invert);
}

// @assigns
fn v_cut_hextruchetflow(p: vec2f, w: f32, randomize: whole, mode: whole /* 1 */, grid: whole, zoom: f32 /* 10 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let u = zoom * q - randomize * sine(TAU * fract(randomize * 0.118906528));
    let middle = hexagon_middle(u);
    let row = round(middle.y / 1.5);
    let side = select(-1.0, 1.0, fract(gained_sine(cell_angle(vec2f(round(middle.x / sqrt(3.0) - row / 2.0), row), vec2f(37.0, 39.0), 0.0), 43758u, 0.54)) <= 0.5);
    let within = vec2f(abs(u.x - middle.x), side * (u.y - middle.y));
    let on_arc = abs(min(length(within + ONE.yx), distance(within, vec2f(sqrt(0.75), 0.5))) - 0.5) < 0.25;
    return cropped(q, w, on_arc || (grid == 1.0 && sqrt(0.75) - hexagon_reach(within.yx) < 0.012), invert);
}

// Tiles of looping bands, each turned by a hash.
// @assigns
fn v_cut_randomtile(p: vec2f, w: f32, seed: whole /* 1000 */, mode: whole /* 1 */, zoom: f32 /* 5 */, invert: whole) -> vec2f {
    let q = pattern_point(p, mode != 0.0, 1.0);
    let u = zoom * from_corner(q, mode) + seeded_shift(seed);
    let rates = vec2f(127.183, 157.927);
    let within = turned(fract(u) - 0.5, PI / 2.0 * floor(4.0 * sine_hash(floor(u), rates, 0.0)));
    // The second hash is of the cell moved by 27.93 each way, which adds 7963.1223 to its angle.
    let looped = fract(signed_sine_hash(cell_angle(floor(u), rates, 0.0) + exact_angle(79631223))) > 0.33;
    let upper = distance(within, vec2f(-0.5, 0.5));
    let third = select(abs(upper - 0.75), abs(distance(within, vec2f(0.125, 0.5)) - 0.125), looped);
    let others = min(abs(distance(within, vec2f(0.5, 0.125)) - 0.125), abs(distance(within, vec2f(0.5, -0.5)) - 0.25));
    let under = min(min(abs(abs(upper - 0.375) - 0.125), third), others);
    let lower = length(within + 0.5);
    return cropped(q, w, min(max(under, 0.75 - lower), abs(abs(abs(lower - 0.5) - 0.125) - 0.125)) < 0.0425, invert);
}
