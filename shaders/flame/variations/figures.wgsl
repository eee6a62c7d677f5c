// Variations that draw a figure of their own from lines, dots or polygons.

// A point of the regular polygon whose sides are 1 from its middle, with a hole of the share `hole`. Its angles are only nearly even.
fn in_polygon(sides: f32, hole: f32) -> vec2f {
    let spread = 13.0 / safe_pow(sides, 1.3);
    let aside = -atan(spread * (random_unit() - 0.5)) / atan(spread / 2.0) * PI / sides;
    let reach = mix(hole, 1.0, sqrt(random_unit())) * cosine(PI / sides) / cosine(aside);
    return reach * unit_vector(aside + TAU / sides * floor(sides * random_choice())).yx;
}

// Dots on a grid, coloured by bitwise formulas of their places.
fn v_szubieta(p: vec2f, w: f32, width: whole /* 128 */, height: whole /* 128 */, type_: whole, scale: f32 /* 0.5 */) -> vec2f {
    let cell = vec2i(vec2f(random_choice(), random_choice()) * vec2f(width, height));
    let first = (cell.x * cell.x - 2 * (cell.x | cell.y) + cell.y * cell.y);
    let second = cell.x & (2 * cell.y - 2 * (cell.x ^ cell.y));
    own_color = fmod(abs(f32(select(second, first, type_ == 0.0))) + 0.25, select(256.0, 255.0, type_ == 0.0)) / 255.0;
    return 0.1 * w * (vec2f(cell) - vec2f(width, height) / 2.0 + scale * in_polygon(20.0, 0.0));
}

// Polygons on Vogel's spiral.
// @ignores color
fn v_sunflower(p: vec2f, w: f32, nPoints: whole /* 500 */, shape: whole /* 10 */, scale: f32 /* 0.02 */, angle: f32 /* 180 */, F_filling: f32, invert: whole) -> vec2f {
    let number = floor(random_choice() * nPoints) + 1.0;
    let r = sqrt(number / (nPoints + 1.0));
    own_color = select(1.0 - r, r, invert == 1.0);
    return w * (r * unit_vector(number * radians(angle) * (3.0 - sqrt(5.0))) + scale * own_color * in_polygon(shape, F_filling));
}

// A point of the line from `start` along `step`, or of the dot at its start. `shares` are the weights of those two, and `sizes` their thicknesses.
fn on_stroke(start: vec2f, step: vec2f, shares: vec2f, sizes: vec2f) -> vec2f {
    let along = random_unit() * step + sizes.x / 100.0 * (random_pair() - 0.5);
    return start + select(sizes.y / 100.0 * random_unit() * random_direction(), along, random_choice() * (shares.x + shares.y) < shares.x);
}

// @range level 1 12
// @passes level
fn v_koch_js(p: vec2f, w: f32, level: whole /* 2 */, show_lines: whole /* 1 */, line_thickness: f32 /* 0.5 */, show_points: whole, point_thickness: f32 /* 3 */) -> vec2f {
    var start = vec2f(0.0);
    var step = 0.5 * round(safe_pow(3.0, level)) * ONE;
    for (var order = 0.0; order < level; order += 1.0) {
        let piece = random_word() >> 30u;
        step /= 3.0;
        start += complex_mul(step, select(vec2f(f32(min(piece, 2u)), 0.0), vec2f(1.5, sqrt(0.75)), piece == 2u));
        step = turned(step, PI / 3.0 * (f32(piece == 1u) - f32(piece == 2u)));
    }
    return w * on_stroke(start, step, vec2f(show_lines, show_points), vec2f(line_thickness, point_thickness));
}

// Heighway's dragon: a curve is the one before it, and then that one backwards, turned about its end.
// @range level 1 21
// @passes level
fn v_dragon_js(p: vec2f, w: f32, level: whole /* 2 */, line_thickness: f32 /* 0.5 */) -> vec2f {
    var point = random_unit() * ONE;
    var end = ONE;
    for (var order = 0.0; order < level; order += 1.0) {
        point = select(point, end + complex_mul(point - end, vec2f(0.0, -1.0)), heads());
        end = complex_mul(end, vec2f(1.0, 1.0));
    }
    return w * (point + line_thickness / 100.0 * (random_pair() - 0.5));
}

// The cell with this number along Hilbert's curve, which runs from the origin to the far end of the x axis.
fn hilbert_cell(number: u32, level: u32) -> vec2f {
    var cell = vec2f(0.0);
    for (var order = 0u; order < level; order++) {
        let quarter = (number >> (2u * order)) & 3u;
        let side = f32(1u << order);
        cell = select(select(cell, cell.yx, quarter == 0u), side - 1.0 - cell.yx, quarter == 3u) + side * vec2f(f32(quarter >= 2u), f32(quarter == 1u || quarter == 2u));
    }
    return cell;
}

// @range level 1 10
// @passes 2 level
fn v_hilbert_js(p: vec2f, w: f32, level: whole /* 2 */, show_lines: whole /* 1 */, line_thickness: f32 /* 0.5 */, show_points: whole, point_thickness: f32 /* 3 */) -> vec2f {
    let number = u32(random_choice() * (exp2(2.0 * level) - 1.0));
    let start = hilbert_cell(number, u32(level));
    return w * on_stroke(start, hilbert_cell(number + 1u, u32(level)) - start, vec2f(show_lines, show_points), vec2f(line_thickness, point_thickness));
}

// Each branch has three, and all are drawn equally often.
// @range level 1 10
// @passes level
fn v_tree_js(p: vec2f, w: f32, level: whole /* 2 */, show_lines: whole /* 1 */, line_thickness: f32 /* 0.5 */, bend_angle: f32 /* 15 */, branch_angle: f32 /* 37 */, branch_ratio: f32 /* 0.65 */, show_points: whole, point_thickness: f32 /* 3 */) -> vec2f {
    let depth = floor(log(1.0 + random_choice() * (safe_pow(3.0, level + 1.0) - 1.0)) / log(3.0));
    var start = vec2f(0.0);
    var step = vec2f(0.0, 4.0);
    for (var order = 0.0; order < depth; order += 1.0) {
        let side = floor(3.0 * random_choice()) - 1.0;
        start += step;
        step = turned(step, radians(bend_angle + side * branch_angle)) * select(branch_ratio, 1.0 - branch_ratio, side == 0.0);
    }
    return w * on_stroke(start, step, vec2f(show_lines, show_points), vec2f(line_thickness, point_thickness));
}
