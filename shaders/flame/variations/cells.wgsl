// Variations that part the plane into the cells of a grid, and change each cell alike.

fn v_rectangles(p: vec2f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */) -> vec2f {
    let cell = vec2f(x, y);
    return w * select((2.0 * floor(p / cell) + 1.0) * cell - p, p, cell == vec2f(0.0));
}

fn v_cell(p: vec2f, w: f32, size: f32 /* 1 */) -> vec2f {
    let cell = floor(p / size);
    let interleaved = select(2.0 * cell, -2.0 * cell - 1.0, cell < vec2f(0.0));
    return w * (p + (interleaved - cell) * size) * vec2f(1.0, -1.0);
}

fn v_boarders(p: vec2f, w: f32) -> vec2f {
    let within = p - round(p);
    let outward = within / max(max(abs(within.x), abs(within.y)), TINY);
    return w * (round(p) + within / 2.0 + select(0.25, 0.0, random_choice() >= 0.75) * outward);
}

fn v_boarders2(p: vec2f, w: f32, c: f32 /* 0.5 */, left: f32 /* 0.5 */, right: f32 /* 0.5 */) -> vec2f {
    let within = p - round(p);
    let outward = f32(random_choice() < abs(c) * (1.0 + abs(right))) * abs(left) / max(max(abs(within.x), abs(within.y)), TINY);
    return w * (round(p) + abs(c) * (1.0 + outward) * within);
}

// Each cell of a grid holds a bubble, whose inside is magnified by `zoom` and twisted.
fn bubble_wrap(p: vec2f, cell: f32, radius: f32, zoom: f32, inner_twist: f32, outer_twist: f32) -> vec2f {
    let middle = (floor(p / cell) + 0.5) * cell;
    let rim = min(zoom * radius, 2.0);
    let swollen = v_bubble(zoom * (p - middle), 1.0) / v_bubble(rim * ONE, 1.0).x;
    let twisted = turned(swollen, -mix(inner_twist, outer_twist, dot(swollen, swollen)));
    return select(p, middle + radius * twisted, cell != 0.0 && distance(p, middle) <= abs(radius));
}

// @also bwraps2
// @as bwraps7 apophysis fractorium
fn v_bwraps(p: vec2f, w: f32, cellsize: f32 /* 1 */, space: f32, gain: f32 /* 1 */, inner_twist: f32, outer_twist: f32) -> vec2f {
    let radius = cellsize / 2.0 / (1.0 + space * space);
    return w * bubble_wrap(p, cellsize, radius, gain * gain / (radius + 1e-6) + 1e-6, inner_twist, outer_twist);
}

// @as bwraps jwildfire
fn v_bwraps7(p: vec2f, w: f32, cellsize: f32 /* 1 */, space: f32, gain: f32 /* 2 */, inner_twist: f32, outer_twist: f32) -> vec2f {
    return w * bubble_wrap(p, cellsize, cellsize / 2.0 / (1.0 + space * space), gain * gain + 1e-6, inner_twist, outer_twist);
}

fn v_gnarly(p: vec2f, w: f32, cellsize: f32 /* 1 */, twist: f32 /* 1 */) -> vec2f {
    let middle = (floor(p / cellsize) + 0.5) * cellsize;
    let share = 4.0 * dot(p - middle, p - middle) / (cellsize * cellsize);
    return w * select(p, middle + turned(p - middle, -twist * log(share)), cellsize != 0.0 && share <= 1.0);
}

fn v_shredlin(p: vec2f, w: f32, xdistance: f32 /* 1 */, xwidth: f32 /* 0.5 */, ydistance: f32 /* 1 */, ywidth: f32 /* 0.5 */) -> vec2f {
    let size = vec2f(xdistance, ydistance);
    return w * mix(size * (trunc(p / size) + signs(p) / 2.0), p, vec2f(xwidth, ywidth));
}

fn v_checks(p: vec2f, w: f32, x: f32 /* 0.5 */, y: f32 /* 0.5 */, size: f32 /* 0.5 */, rnd: f32) -> vec2f {
    let cell = round(p / size);
    let jitter = rnd * random_unit();
    return w * (p + select(vec2f(jitter - x, -y), vec2f(x, y + jitter), is_odd(cell.x + cell.y)));
}

// Boarders on a grid of triangles, and then `julian`. A point is taken by its distances from the
// three sides of its triangle.
fn v_xtrb(p: vec2f, w: f32, power: whole /* 2 */, radius: f32 /* 1 */, width: f32 /* 0.5 */, dist: f32 /* 1 */, a: f32 /* 1 */, b: f32 /* 1 */) -> vec2f {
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

fn v_hex_modulus(p: vec2f, w: f32, size: f32 /* 1 */) -> vec2f {
    let q = p * sqrt(0.75) / size;
    return w / sqrt(0.75) * (q - hexagon_middle(q));
}

// The share of the way from the middle of a hexagon, whose sides are 1 from it and which has one upwards, to its side.
fn hexagon_reach(q: vec2f) -> f32 {
    return max(abs(q.y), dot(abs(q), vec2f(sqrt(0.75), 0.5)));
}

// Each hexagon of a honeycomb is turned, and its points crowd towards its sides.
// @nonzero cellsize
// @drops_z
fn v_hexes(p: vec2f, w: f32, cellsize: f32 /* 1 */, power: f32 /* 1 */, rotate: f32 /* 0.166 */, scale: f32 /* 1 */) -> vec2f {
    return w * hexes_point(p, cellsize, power, rotate, scale).xy;
}

// `bubble` and `boarders`, with a push of its own for each side of a cell.
// @prefix splitb
fn v_splitbrdr(p: vec2f, w: f32, x: f32 /* 0.25 */, y: f32 /* 0.25 */, px: f32, py: f32) -> vec2f {
    let within = p - round(p);
    let outward = within / max(max(abs(within.x), abs(within.y)), TINY);
    let push = vec2f(select(y, x, outward.x > 0.9999 || outward.y < -0.9999), y);
    return v_bubble(p, w) + w * (round(p) + within / 2.0 + f32(random_choice() < 0.75) * push * outward) + p * vec2f(px, py);
}

fn v_shredded(p: vec3f, w: f32, x1: f32 /* 1 */, x2: f32 /* 3 */, x3: f32 /* 1 */, x_blur_amount: f32 /* 0.1 */, y1: f32 /* 1 */, y2: f32 /* 3 */, y3: f32 /* 1 */, y_blur_amount: f32 /* 0.1 */, z1: f32 /* 1 */, z2: f32 /* 3 */, z3: f32 /* 1 */, z_blur_amount: f32 /* 0.1 */, type_: whole, blur: whole) -> vec3f {
    let cell = vec3f(x1, y1, z1) * floor(vec3f(x2, y2, z2) * p);
    let across = vec3f(x1, y1, z1) * floor(vec3f(x2, y2, z2) * p.yxz);
    let second = f32(type_ == 0.0) * vec3f(cosine(across.x), sine(across.y), cosine(across.z));
    let wave = w * vec3f(x3, y3, z3) * (vec3f(sine(cell.x), cosine(cell.y), sine(cell.z)) + second);
    let factor = select(p.yxz, p, type_ == 2.0);
    let noise = vec3f(x_blur_amount * random_direction().y, y_blur_amount * random_direction().y, z_blur_amount * random_direction().y);
    return select(wave * factor, wave + noise * vec3f(factor.xy, select(1.0, p.z, type_ == 0.0)), blur != 0.0);
}

// A point of `hexes`, and its share of the way from its hexagon's middle to a side.
fn hexes_point(p: vec2f, cellsize: f32, power: f32, rotate: f32, scale: f32) -> vec3f {
    let middle = cellsize * hexagon_middle(p.yx / cellsize).yx;
    let within = turned(p - middle, -TAU * rotate);
    let reaches = vec2f(hexagon_reach(p - middle), hexagon_reach(within)) / (sqrt(0.75) * abs(cellsize));
    let ratios = scale * safe_pow(reaches.x, power) / reaches;
    let reach = max(reaches.x, reaches.y);
    return vec3f(middle + within * mix(ratios.x, ratios.y, saturate((reach - 0.5) / 0.3)), reach);
}

// @nonzero cellsize
// @drops_z
fn v_dc_hexes_wf(p: vec2f, w: f32, cellsize: f32 /* 1 */, power: f32 /* 1 */, rotate: f32 /* 0.166 */, scale: f32 /* 1 */, color_scale: f32 /* 0.5 */, color_offset: f32) -> vec2f {
    let found = hexes_point(p, cellsize, power, rotate, scale);
    own_color = saturate(found.z * color_scale + color_offset);
    return w * found.xy;
}

// @as shredlin jwildfire
// @assigns
fn v_shredlin_jwf(p: vec2f, w: f32, xdistance: f32 /* 1 */, xwidth: f32 /* 0.5 */, ydistance: f32 /* 1 */, ywidth: f32 /* 0.5 */) -> vec2f {
    return v_shredlin(p, w, xdistance, xwidth, ydistance, ywidth);
}

// @as pre_bwraps2 post_bwraps2 jwildfire
fn v_bwraps2_jwf(p: vec2f, w: f32, cellsize: f32 /* 1 */, space: f32, gain: f32 /* 2 */, inner_twist: f32, outer_twist: f32) -> vec2f {
    return w * bubble_wrap(p, cellsize, cellsize / 2.0 / (1.0 + space * space), gain * gain / cellsize + 1e-6, inner_twist, outer_twist);
}

// The other cells move than in `checks`.
// @as checks fractorium
fn v_checks_ember(p: vec2f, w: f32, x: f32 /* 0.5 */, y: f32 /* 0.5 */, size: f32 /* 0.5 */, rnd: f32) -> vec2f {
    return v_checks(p + size * ONE, w, x, y, size, rnd) - w * size * ONE;
}

// Every other stripe along each axis is mirrored.
// @note in JWildfire it also changes the point that the variations after it see
fn v_lazysensen(p: vec3f, w: f32, scale_x: f32 /* 1 */, scale_y: f32 /* 1 */, scale_z: f32) -> vec3f {
    return w * select(p, -p, (abs(floor(p * vec3f(scale_x, scale_y, scale_z))) % 2.0 == vec3f(1.0)) != (p * vec3f(scale_x, scale_y, scale_z) < vec3f(0.0)));
}

// The sum so far and the point are shrunk, and go to a corner of a cube.
// @assigns
// @prefix cubic3d
fn v_cubicLattice_3D(p: vec3f, w: f32, xpand: f32 /* 0.2 */, style: f32 /* 1 */) -> vec3f {
    let twist = vec2f(normalize(p.zx).x, normalize(p.zy).y);
    let shrink = select(sqrt(xpand), xpand, abs(xpand) <= 1.0) / 2.0 * select(vec3f(1.0), vec3f(twist, (twist.x + twist.y) / 2.0), abs(style) >= 2.0);
    return (own_sum + p) * shrink + w * vec3f(random_sign(), random_sign(), random_sign());
}

// The same for the corners of a hexagon, or of a triangle, in one plane or two.
// @prefix hexa3d
fn v_hexaplay3D(p: vec3f, w: f32, majp: f32 /* 1 */, scale: f32 /* 0.25 */, zlift: f32 /* 0.25 */) -> vec3f {
    let corner = select(random_below(6.0), 2.0 * random_below(3.0), random_choice() < 0.2);
    return vec3f((own_sum.xy + p.xy) * scale / 2.0 + w * unit_vector(PI / 3.0 * corner) - own_sum.xy, (p.z * zlift + random_sign() * max(abs(majp) - 1.0, 0.0)) / 2.0);
}

fn v_cell2(p: vec2f, w: f32, size: f32 /* 0.6 */, mirror_x: whole, mirror_y: whole, a: f32 /* 1 */, space_ya: f32 /* 2 */, space_xa: f32 /* 2 */, space_yb: f32 /* 2 */, space_xb: f32 /* 2 */, move_xa: f32 /* 1 */, space_yc: f32 /* 2 */, move_ya: f32 /* 1 */, space_xc: f32 /* 2 */, space_yd: f32 /* 2 */, move_yb: f32 /* 1 */, space_xd: f32 /* 2 */, move_xb: f32 /* 1 */) -> vec2f {
    let cell = floor(p * a / size);
    let low = cell < vec2f(0.0);
    let upper = select(vec4f(space_xa, space_ya, 0.0, 0.0), vec4f(-space_xb, space_yb, move_xa, 0.0), low.x);
    let lower = select(vec4f(space_xc, -space_yc, 0.0, move_ya), vec4f(-space_xd, -space_yd, move_xb, move_yb), low.x);
    let change = select(upper, lower, low.y);
    let q = own_sum.xy + w * vec2f(1.0, -1.0) * (p + size * (cell * change.xy - change.zw - cell));
    return select(q, -q, vec2(mirror_x > 0.0 && heads(), mirror_y > 0.0 && heads())) - own_sum.xy;
}

// Eight copies at a cube's corners.
// @assigns
fn v_cubic3D(p: vec3f, w: f32, xpand: f32 /* 0.25 */, style: f32 /* 1 */) -> vec3f {
    let fill = select(sqrt(abs(xpand)), xpand, abs(xpand) <= 1.0) / 2.0;
    let bend = mix(style, clamp(style, -1.0, 1.0), 0.75);
    let across = 1.0 - bend * (1.0 - vec2f(cosine(argument(p.zx)), sine(argument(p.zy))));
    let factors = vec3f(across, 1.0 - bend * (1.0 - (across.x + across.y) / 2.0 * max(bend, 1.0))) * select(1.0, 2.0 * w, abs(w) <= 0.5);
    return own_sum + factors * (fill * p - (1.0 - fill) * own_sum) + w / 2.0 * vec3f(random_sign(), random_sign(), random_sign());
}

// Turned copies at a hexagon's corners, or a fifth of the time at a triangle's.
// @assigns
// @alias third_side=3side
fn v_hexnix3D(p: vec3f, w: f32, majp: f32 /* 1 */, scale: f32 /* 0.25 */, zlift: f32, third_side: f32 /* 0.67 */) -> vec3f {
    let ease = select(1.0, 2.0 * w, abs(w) <= 0.5);
    let side = random_sign();
    let lift = p.z * scale * zlift;
    let boost = max(abs(majp) - 2.0, 0.0) / 2.0;
    var z = own_sum.z + f32(abs(majp) <= 1.0) * ease * lift;
    z *= 1.0 - 2.0 * f32(majp < -1.0 && majp > -2.0 && side < 0.0) * (-majp - 1.0);
    z = select(z + ease * (lift + side * boost), z * (1.0 - 2.0 * ease * f32(side < 0.0)) + ease * side * (lift + boost), majp <= -2.0);
    let threefold = random_choice() < 0.2;
    let corner = unit_vector(select(PI / 3.0 * floor(6.0 * random_choice()), TAU / 3.0 * floor(3.0 * random_choice()) - PI / 2.0, threefold));
    return vec3f(own_sum.xy * (1.0 - ease) + ease * (scale * complex_mul(own_sum.xy + p.xy, corner) + w * select(1.0, third_side, threefold) * corner), z);
}

fn v_sschecks(p: vec2f, w: f32, x: f32 /* 0.5 */, y: f32 /* 0.5 */, size: f32 /* 0.5 */, rnd: f32) -> vec2f {
    return w * (sines(p) * w / (dot(p, p) + TINY) - p) + v_checks_ember(p, w, x, y, size, rnd);
}
