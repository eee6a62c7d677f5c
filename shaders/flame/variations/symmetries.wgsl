// Mirrors, turns, and the frieze and wallpaper groups. Each takes one copy of the point at random.

// It ignores its weight, and its angle is 45 radians.
fn v_kaleidoscope(p: vec2f, w: f32, pull: f32, rotate: f32 /* 1 */, line_up: f32 /* 1 */, x: f32, y: f32) -> vec2f {
    let apart = select(-pull - line_up, pull + line_up + y, p.y > 0.0);
    return complex_mul(p, unit_vector(45.0) * vec2f(rotate, 1.0)) + vec2f(line_up + x, apart);
}

fn v_post_point_symmetry_wf(p: vec2f, w: f32, centre_x: f32 /* 0.25 */, centre_y: f32 /* 0.5 */, order: whole /* 3 */, colorshift: f32) -> vec2f {
    let copy = random_below(order);
    shift_color(copy * colorshift);
    let centre = vec2f(centre_x, centre_y);
    return centre + w * turned(p - centre, -TAU * copy / order);
}

// @ignores centre_z z1colorshift z2colorshift
// @range axis 0 1
fn v_post_axis_symmetry_wf(p: vec2f, w: f32, axis: whole, centre_x: f32 /* 0.25 */, centre_y: f32 /* 0.5 */, rotation: f32 /* 30 */, x1colorshift: f32, y1colorshift: f32, x2colorshift: f32, y2colorshift: f32) -> vec2f {
    let mirrored = heads();
    let along = select(ONE, ONE.yx, axis == 1.0);
    shift_color(dot(along, select(vec2f(x1colorshift, y1colorshift), vec2f(x2colorshift, y2colorshift), mirrored)));
    let centre = vec2f(centre_x, centre_y);
    return centre + turned(p - centre + w / 2.0 * along, -radians(rotation)) * select(vec2f(1.0), 1.0 - 2.0 * along, mirrored);
}

fn v_post_mirror_wf(p: vec3f, w: f32, xaxis: whole /* 1 */, yaxis: whole, zaxis: whole, xshift: f32, yshift: f32, zshift: f32, xscale: f32 /* 1 */, yscale: f32 /* 1 */, xcolorshift: f32, ycolorshift: f32, zcolorshift: f32) -> vec3f {
    let mirrored = (vec3f(xaxis, yaxis, zaxis) > vec3f(0.0)) & vec3(heads(), heads(), heads());
    let scale = vec3f(xscale, yscale, 1.0);
    shift_color(dot(vec3f(mirrored), vec3f(xcolorshift, ycolorshift, zcolorshift)));
    let first = select(p, scale * vec3f(-p.x - xshift, p.yz), mirrored.x);
    let second = select(first, scale * vec3f(first.x, -first.y - yshift, first.z), mirrored.y);
    return select(second, vec3f(second.xy, -second.z - zshift), mirrored.z);
}

// The frieze group of a mirror along the band.
fn v_sym_bg5(p: vec2f, w: f32, stepx: f32, stepy: f32) -> vec2f {
    let step = (vec2f(stepx, stepy) + ONE.yx) / 2.0;
    return w * (select(p - step, conjugate(p) + step, heads()) - ONE);
}

fn v_yin_yang(p: vec2f, w: f32, radius: f32 /* 0.5 */, ang1: f32, ang2: f32, dual_t: whole /* 1 */, outside: whole) -> vec2f {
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

// `first` moved back by half of `step`, or `second` moved on by it.
fn either_side(first: vec2f, second: vec2f, step: vec2f) -> vec2f {
    return select(first - step / 2.0, second + step / 2.0, heads());
}

// One of four points.
fn any_of_four(a: vec2f, b: vec2f, c: vec2f, d: vec2f) -> vec2f {
    return select(select(a, b, heads()), select(c, d, heads()), heads());
}

// p under one of the turns of `order`, after a mirror in the x axis if `mirrored`.
fn any_turn(p: vec2f, order: f32, mirrored: bool) -> vec2f {
    return turned(select(p, conjugate(p), mirrored), TAU * random_below(order) / order);
}

// The seven frieze groups.
fn v_sym_bg1(p: vec2f, w: f32, stepx: f32, stepy: f32) -> vec2f {
    return w * either_side(p - ONE, p, vec2f(stepx, stepy));
}

fn v_sym_bg2(p: vec2f, w: f32, stepx: f32, stepy: f32) -> vec2f {
    return w * either_side(p - ONE, conjugate(p) + ONE.yx, vec2f(stepx, stepy));
}

fn v_sym_bg3(p: vec2f, w: f32, stepx: f32, stepy: f32) -> vec2f {
    return w * either_side(p, -p, vec2f(stepx + 2.0, stepy + 1.0));
}

fn v_sym_bg4(p: vec2f, w: f32, stepx: f32, stepy: f32) -> vec2f {
    return w * either_side(p, -conjugate(p), vec2f(stepx + 2.0, stepy + 1.0));
}

fn v_sym_bg6(p: vec2f, w: f32, stepx: f32, stepy: f32) -> vec2f {
    let q = (p - vec2f(1.0, 0.5)) * vec2f(1.0, random_sign());
    return w * either_side(q, -conjugate(q), vec2f(stepx, stepy));
}

fn v_sym_bg7(p: vec2f, w: f32, stepx: f32, stepy: f32) -> vec2f {
    let q = select(p - vec2f(2.0, 0.5), 0.5 * ONE.yx - p, heads());
    return w * either_side(q, -conjugate(q), vec2f(stepx, stepy));
}

// The seventeen wallpaper groups, each as two cells of its lattice.
fn v_sym_ng1(p: vec2f, w: f32, stepx: f32 /* 0.5 */, stepy: f32 /* 0.5 */) -> vec2f {
    return w * either_side(p, p, vec2f(stepx, stepy));
}

fn v_sym_ng2(p: vec2f, w: f32, stepx: f32 /* 2 */, stepy: f32 /* 2 */) -> vec2f {
    return w * either_side(p, conjugate(p), vec2f(stepx, stepy));
}

fn v_sym_ng3(p: vec2f, w: f32, sepx: f32 /* 0.5 */, sepy: f32, step_: f32 /* 2 */) -> vec2f {
    return w * either_side(p, -p, 2.0 * vec2f(sepx, sepy) + step_);
}

fn v_sym_ng4(p: vec2f, w: f32, sepx: f32, sepy: f32, stepx: f32, stepy: f32) -> vec2f {
    let q = p + vec2f(-sepx, sepy) / 2.0;
    let step = vec2f(stepx, stepy) / 2.0;
    return w * any_of_four(q - vec2f(2.0, 1.5) - step, -q - 0.5 * ONE.yx - step, conjugate(q) + 0.5 * ONE.yx + step, vec2f(2.0, -0.5) - conjugate(q) + step);
}

fn v_sym_ng5(p: vec2f, w: f32, sepx: f32, sepy: f32, stepx: f32) -> vec2f {
    let q = select(p + vec2f(-sepx - 2.0, sepy), vec2f(sepx, -sepy) - p, heads()) - 0.5 * ONE.yx;
    return w * either_side(q, -conjugate(q), stepx * ONE);
}

fn v_sym_ng6(p: vec2f, w: f32, sepy: f32 /* 0.1 */, stepx: f32 /* 1 */, stepy: f32 /* 1 */) -> vec2f {
    return v_sym_ng1(vec2f(p.x, random_sign() * (p.y + sepy / 2.0)), w, stepx, stepy);
}

fn v_sym_ng7(p: vec2f, w: f32, sepx: f32, sepy: f32) -> vec2f {
    return w * either_side(p, conjugate(p), vec2f(sepx, -sepy));
}

fn v_sym_ng8(p: vec2f, w: f32, sepx: f32, sepy: f32, skewx: f32, skewy: f32) -> vec2f {
    return v_sym_ng1(v_sym_ng9(p, 1.0, -2.0 - sepx, sepy), w, skewx, skewy);
}

fn v_sym_ng9(p: vec2f, w: f32, sepx: f32, sepy: f32) -> vec2f {
    return w * (p + vec2f(sepx, sepy) / 2.0) * vec2f(random_sign(), random_sign());
}

fn v_sym_ng10(p: vec2f, w: f32, space: f32, spacex: f32, spacey: f32) -> vec2f {
    let q = select(p + space, vec2f(-p.y - space, p.x + space), heads());
    return w * either_side(-q, q, vec2f(spacex, spacey));
}

// One of the four turns of p, mirrored or not, and moved on by `apart` in its own quadrant.
fn square_copy(p: vec2f, apart: vec2f, mirrored: bool) -> vec2f {
    let quadrant = vec2f(random_sign(), random_sign());
    return quadrant * (select(p, p.yx, (quadrant.x != quadrant.y) != mirrored) + apart);
}

fn v_sym_ng11(p: vec2f, w: f32, space: f32, spacex: f32, spacey: f32, stepx: f32 /* 1.5 */, stepy: f32 /* 1.5 */) -> vec2f {
    let mirrored = heads();
    return w * (square_copy(p + space, vec2f(spacex, spacey), mirrored) + select(0.5, -0.5, mirrored) * vec2f(stepx, stepy));
}

fn v_sym_ng12(p: vec2f, w: f32, space: f32, spacex: f32, spacey: f32) -> vec2f {
    return w * square_copy(p + space, vec2f(spacex, spacey), heads());
}

fn v_sym_ng13(p: vec2f, w: f32, radius: f32, stepx: f32, stepy: f32) -> vec2f {
    return v_sym_ng1(any_turn(p + abs(radius) / sqrt(2.0), 3.0, true), w, stepx, stepy);
}

fn v_sym_ng14(p: vec2f, w: f32, radius: f32, stepx: f32, stepy: f32) -> vec2f {
    return v_sym_ng1(any_turn(p + abs(radius) / sqrt(2.0), 3.0, heads()), w, stepx, stepy);
}

fn v_sym_ng15(p: vec2f, w: f32, radius: f32, stepx: f32, stepy: f32) -> vec2f {
    return v_sym_ng1(conjugate(any_turn(p + abs(radius) / sqrt(2.0), 3.0, heads()).yx), w, stepx, stepy);
}

fn v_sym_ng16(p: vec2f, w: f32, radius: f32, stepx: f32, stepy: f32) -> vec2f {
    return v_sym_ng1(any_turn(p + abs(radius) / sqrt(2.0), 6.0, false), w, stepx, stepy);
}

fn v_sym_ng17(p: vec2f, w: f32, radius: f32, stepx: f32, stepy: f32) -> vec2f {
    return v_sym_ng1(any_turn(p + abs(radius) / sqrt(2.0), 6.0, heads()), w, stepx, stepy);
}

// A half turn and three mirrors, each with a chance of its own.
// @assigns
fn v_combimirror(p: vec3f, w: f32, vmirror: f32 /* 1 */, vmove: f32 /* 0.05 */, hmirror: f32 /* 0.5 */, hmove: f32 /* 0.35 */, zmirror: f32, zmove: f32, pmirror: f32, pmovex: f32 /* 0.05 */, pmovey: f32, vcolorshift: f32, hcolorshift: f32, zcolorshift: f32, pcolorshift: f32) -> vec3f {
    let turns = random_choice() > pmirror / 2.0;
    let q = select(w * p, vec3f(vec2f(pmovex, pmovey) - w * p.xy, w * p.z), turns);
    let mirrors = vec3f(random_choice(), random_choice(), random_choice()) < vec3f(vmirror, hmirror, zmirror) / 2.0;
    shift_color(f32(turns) * pcolorshift + dot(vec3f(mirrors), vec3f(vcolorshift, hcolorshift, zcolorshift)));
    return select(q, vec3f(vmove, hmove, zmove) - q, mirrors);
}

// @as kaleidoscope fractorium
fn v_kaleidoscope_ember(p: vec2f, w: f32, pull: f32, rotate: f32 /* 1 */, line_up: f32 /* 1 */, x: f32, y: f32) -> vec2f {
    let apart = select(-pull - line_up, pull + line_up + y, p.y > 0.0);
    return complex_mul(p, vec2f(rotate, 1.0) / sqrt(2.0)) + vec2f(line_up + x, apart);
}

// @assigns
fn v_mirror_x(p: vec3f, w: f32) -> vec3f {
    return p * vec3f(random_sign(), 1.0, 1.0);
}

// @assigns
fn v_mirror_y(p: vec3f, w: f32) -> vec3f {
    return p * vec3f(1.0, random_sign(), 1.0);
}

// @assigns
fn v_mirror_z(p: vec3f, w: f32) -> vec3f {
    return p * vec3f(1.0, 1.0, random_sign());
}
