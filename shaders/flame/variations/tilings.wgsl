// Variations that repeat the picture at random steps, and Truchet tilings.

fn v_tile_log(p: vec2f, w: f32, spread: f32 /* 1 */) -> vec2f {
    return w * (p + ONE * round(select(-spread, spread, heads()) * log(1.0 - random_unit())));
}

fn v_tile_hlp(p: vec2f, w: f32, width: f32 /* 1 */) -> vec2f {
    let cells = p.x / width;
    let jumps = cosine(PI * (cells - trunc(cells))) < 2.0 * random_unit() - 1.0;
    return w * (p - ONE * f32(jumps) * sign(cells) * width);
}

// Quarter circles on a grid, each tile turned by a hash of its place. With `extended` that is a generator's number.
// @passes 50
// @passes 950 extended
fn v_truchet(p: vec2f, w: f32, extended: whole, exponent: f32 /* 2 */, arc_width: f32 /* 0.5 */, rotation: f32, size: f32 /* 1 */, seed: f32 /* 50 */, direct_color: whole) -> vec2f {
    let within = fract(p * (cosine(rotation) + sine(rotation)) / w);
    let cell = round(p);
    let steps = select(0u, u32(min(abs(cell.x + cell.y + cell.x * cell.y), 1000.0)), extended >= 1.0);
    var number = u32(abs(seed)) + steps;
    for (var step = 0u; step < steps; step++) { number = (number % 65535u * 32747u + 12345u) % 65535u; }
    let is_drawn = extended >= 1.0 && seed != 0.0 && abs(seed) != 1.0;
    let mirrored = select(truchet_mirrors(cell, abs(seed)) != (extended >= 1.0), number % 2u == 0u, is_drawn);
    let power = clamp(exponent, 0.001, 2.0);
    let arcs = truchet_arcs(within, mirrored, power, clamp(arc_width, 0.001, 1.0));
    let near = vec2f(select(within.x, 1.0 - within.x, mirrored), within.y);
    let powers = pow(max(vec4f(near, 1.0 - near), vec4f(1e-20)), vec4f(power));
    let radii = pow(powers.xz + powers.yw, vec2f(1.0 / power));
    own_color = select(own_color, saturate(select(radii.x, 1.0 - radii.y, abs(radii.y - 0.5) < abs(radii.x - 0.5))), direct_color == 1.0 && arcs > 0.0);
    return arcs * clamp(size, 0.001, 10.0) * (within + floor(p));
}

fn v_log_tile2(p: vec3f, w: f32, spreadx: f32 /* 2 */, spready: f32 /* 2 */, spreadz: f32) -> vec3f {
    return w * (p + vec3f(spreadx, spready, spreadz) * round(vec3f(random_sign() * random_log(), random_sign() * random_log(), random_sign() * random_log())));
}

// @assigns
fn v_tile_reverse(p: vec2f, w: f32, space: f32 /* 1 */, reversal: f32 /* 1 */, vertical: whole) -> vec2f {
    let axis = select(ONE, ONE.yx, vertical == 1.0);
    return w * p * (1.0 - 2.0 * axis * f32(reversal == 1.0)) + random_sign() * space * axis;
}

// A strip along x: copies of p at random steps, folded to a height of 2 × `reach`.
fn tiled_strip(p: vec2f, spread: f32, scale: vec2f, reach: f32, period: f32) -> vec2f {
    return scale * vec2f(p.x + round(random_sign() * spread * random_log()), wrapped_beyond(p.y, reach, reach * period));
}

// Two strips that cross. It ignores its weight.
fn v_intersection(p: vec2f, w: f32, xwidth: f32 /* 5 */, xtilesize: f32 /* 0.5 */, xmod1: f32 /* 0.3 */, xmod2: f32 /* 1 */, xheight: f32 /* 0.5 */, yheight: f32 /* 5 */, ytilesize: f32 /* 0.5 */, ymod1: f32 /* 0.3 */, ymod2: f32 /* 1 */, ywidth: f32 /* 0.5 */) -> vec2f {
    return select(tiled_strip(p.yx, yheight, vec2f(ytilesize, ywidth), ymod1, ymod2).yx, tiled_strip(p, xwidth, vec2f(xtilesize, xheight), xmod1, xmod2), heads());
}

fn v_parallel(p: vec2f, w: f32, x1width: f32 /* 5 */, x1tilesize: f32 /* 0.5 */, x1mod1: f32 /* 0.3 */, x1mod2: f32 /* 1 */, x1height: f32 /* 0.5 */, x1move: f32 /* 1 */, x2width: f32 /* 5 */, x2tilesize: f32 /* 0.5 */, x2mod1: f32 /* 0.3 */, x2mod2: f32 /* 1 */, x2height: f32 /* 0.5 */, x2move: f32 /* 1 */) -> vec2f {
    let first = tiled_strip(p, x1width, vec2f(x1tilesize, x1height), x1mod1, x1mod2) + vec2f(0.0, w * x1move);
    return select(tiled_strip(p, x2width, vec2f(x2tilesize, x2height), x2mod1, x2mod2) - vec2f(0.0, w * x2move), first, heads());
}

// Whether a square's tile is mirrored, by a hash of `cell`.
fn truchet_mirrors(cell: vec2f, seed: f32) -> bool {
    let step = sqrt(1.5 * seed) / (2.0 * seed);
    let place = cell * step;
    let hashed = fmod((place.x + place.y + place.x * place.y + seed) * step / 2.0 * 32747.0 + 12345.0, 65535.0);
    return select(fmod(hashed, 2.0) >= 1.0, seed != 0.0, seed == 0.0 || seed == 1.0);
}

// How many of a tile's two arcs cover the point `within` it. They are quarter circles in the norm `exponent`.
fn truchet_arcs(within: vec2f, mirrored: bool, exponent: f32, width: f32) -> f32 {
    let near = vec2f(select(within.x, 1.0 - within.x, mirrored), within.y);
    let powers = pow(max(vec4f(near, 1.0 - near), vec4f(1e-20)), vec4f(exponent));
    // Both sides are divided by the norm of (1, 1), which overflows for small exponents.
    let shrink = exp2(-1.0 / exponent);
    let arcs = abs(pow((powers.xz + powers.yw) / 2.0, vec2f(1.0 / exponent)) - 0.5 * shrink) < vec2f((1.0 - shrink) * width / 2.0);
    return f32(arcs.x) + f32(arcs.y);
}

fn v_truchet_fill(p: vec2f, w: f32, exponent: f32 /* 2 */, arc_width: f32 /* 0.5 */, seed: f32) -> vec2f {
    let within = fract(p / w);
    let arcs = truchet_arcs(within, truchet_mirrors(round(abs(p)), seed), clamp(exponent, 0.001, 2.0), clamp(arc_width, 0.001, 1.0));
    return 2.0 * arcs * (within + floor(p)) - p;
}

// The arcs change along x, with the period `scale`. Other points are thrown far away.
// @drops_z
fn v_truchet2(p: vec2f, w: f32, exponent1: f32 /* 1 */, exponent2: f32 /* 2 */, width1: f32 /* 0.5 */, width2: f32 /* 0.5 */, scale: f32 /* 10 */, seed: f32 /* 50 */, inverse: whole) -> vec2f {
    let share = abs(2.0 * fract(p.x / scale) - 1.0);
    let width = min(mix(width1, width2, share), 1.0);
    let exponent = mix(exponent1, exponent2, share);
    let on_arc = truchet_arcs(fract(p), truchet_mirrors(round(p), abs(seed)), min(exponent, 2.0), width) > 0.0;
    return select(vec2f(select(1e4, 100.0, inverse == 0.0)), w * p, on_arc == (inverse == 0.0) || width <= 0.0 || exponent <= 0.0);
}

// Whether the tile of the hexagon at `middle` is turned by a sixth: none, in a pattern, or from seed 2 on by a hash.
fn hexagon_turns(middle: vec2f, pattern: bool, seed: f32) -> bool {
    // A column is √3/2 wide, and the hash's rate along x is 12.9898.
    let across = multiple_of_angle(i32(round(middle.x / sqrt(0.75))), vec2u(3394798077u, 1746348121u));
    let hashed = fract(signed_sine_hash(across + cell_angle(round(middle / 1.5), vec2f(0.0, 117.3495), seed)));
    return select(seed == 1.0 && pattern, (hashed < 0.5), seed >= 2.0);
}

// @drops_z
fn v_truchet_hex_crop(p: vec2f, w: f32, wd: f32 /* 0.05 */, mode: whole, inv: whole, seed: whole /* 13 */) -> vec2f {
    let middle = hexagon_middle(p);
    let row = round(middle.y / 1.5);
    let turn = PI / 3.0 * f32(hexagon_turns(middle, !is_odd(row) && !is_odd(round(middle.x / sqrt(3.0) - row / 2.0)), seed));
    let corner = middle + unit_vector(floor((argument(p - middle) + PI / 6.0 - turn) * 3.0 / TAU) * TAU / 3.0 + PI / 6.0 + turn);
    let rim = corner + (0.5 + random_sign() * wd) * normalize(p - corner);
    return w * select(p, select(select(middle, corner, mode >= 0.5), rim, mode >= 1.5), (abs(distance(p, corner) - 0.5) < wd) != (inv == 1.0));
}

// A strip is wound into the three arcs of a random hexagon.
// @drops_z
fn v_truchet_hex_fill(p: vec2f, w: f32, n: whole /* 3 */, flipx: whole /* 1 */, flipy: whole /* 1 */, spreadx: f32 /* 1 */, spready: f32 /* 1 */, seed: whole /* 13 */) -> vec2f {
    let cell = floor(vec2f(random_sign() * spreadx * random_log(), random_sign() * spready * random_log()));
    let middle = vec2f(sqrt(3.0) * (cell.x + random_sign() * cell.y / 2.0), 1.5 * cell.y);
    let side = select(1.0, -1.0, hexagon_turns(middle, !is_odd(cell.x) && !is_odd(cell.y), seed));
    let parts = 3.0 * n;
    let strip = p * select(vec2f(1.0), vec2f(side), vec2f(flipx, flipy) == vec2f(0.0));
    let ring = complex_exp((PI * strip + vec2f(0.0, TAU * random_below(parts))) / parts) / cosh_sinh(PI / parts).x;
    let corner = 2.0 * unit_vector(TAU / 3.0 * (floor(argument(ring) * 3.0 / TAU) + 0.5));
    return w * (middle + turned(ring - corner, side * PI / 6.0) / 2.0);
}
