// Variations that go round squares where polar ones go round circles.

// The angle of p if the square through it were a circle with the same parts of its perimeter.
fn angle_on_square(p: vec2f) -> f32 {
    let upright = abs(p.x) >= abs(p.y);
    let side = select(select(6.0, 2.0, p.y > 0.0), select(4.0, 0.0, p.x > 0.0), upright);
    return PI / 4.0 * (side + select(-p.x / p.y, p.y / p.x, upright));
}

fn v_circlize(p: vec2f, w: f32, hole: f32 /* 0.4 */) -> vec2f {
    return (4.0 / PI * w * max(abs(p.x), abs(p.y)) + hole) * unit_vector(angle_on_square(p));
}

fn v_circlize2(p: vec2f, w: f32, hole: f32) -> vec2f {
    return w * (max(abs(p.x), abs(p.y)) + hole) * unit_vector(angle_on_square(p));
}

// The inverse of `angle_on_square`, on the square from -1 to 1. `angle` is from -π/4 to 9π/4.
fn on_square(angle: f32) -> vec2f {
    let along = 4.0 / PI * angle;
    let y = select(select(2.0 - abs(along - 2.0), along - 8.0, along > 6.0), along, along < 1.0);
    return clamp(vec2f(abs(along - 4.0) - 2.0, y), vec2f(-1.0), vec2f(1.0));
}

fn v_squarize(p: vec2f, w: f32) -> vec2f {
    return w * length(p) * on_square(wrapped(argument(p), TAU));
}

fn v_squish(p: vec2f, w: f32, power: whole /* 2 */) -> vec2f {
    return w * max(abs(p.x), abs(p.y)) * on_square((angle_on_square(p) + TAU * random_below(power)) / power);
}

// `lazysusan` with squares.
fn v_lazyTravis(p: vec2f, w: f32, spin_in: f32 /* 1 */, spin_out: f32 /* 0.5 */, space: f32 /* 1.57079633 */) -> vec2f {
    let size = max(abs(p.x), abs(p.y));
    let outside = size > w;
    let angle = fmod(angle_on_square(p) + PI / 4.0 + PI * select(spin_in, spin_out, outside), TAU) - PI / 4.0;
    // Before the first corner, the first side goes on in a line.
    let along = select(on_square(angle), vec2f(1.0, 4.0 / PI * angle), angle < 0.0);
    return w * (size + select(0.0, space, outside)) * along;
}

// Fernández-Guasti's map between a disk and a square, and its inverse.
fn v_squircular(p: vec2f, w: f32) -> vec2f {
    let root = sqrt(w * w * dot(p, p) - 4.0 * squared(p.x * p.y));
    let r = sqrt((dot(p, p) - length(p) * root / w) / 2.0) / abs(p.y);
    return r * vec2f(sign(p.x), p.y / p.x);
}

fn v_invsquircular(p: vec2f, w: f32) -> vec2f {
    let square = dot(p, p);
    return sqrt((square - sqrt(square * (w * w * square - 4.0 * squared(p.x * p.y)) / w)) / 2.0) / p;
}

fn v_holesq(p: vec2f, w: f32) -> vec2f {
    let q = w * p;
    let pushed = (q + signs(q) * (1.0 - abs(q.yx))) / 2.0;
    return select(select(vec2f(q.x, pushed.y), vec2f(pushed.x, q.y), abs(q.x) > abs(q.y)), q, abs(q.x) + abs(q.y) > 1.0);
}

// The eighth of the plane that `cell` is in, numbered as the parameters of `gridout3D`.
fn octant(cell: vec2f) -> i32 {
    let lower = select(select(3, 2, cell.y <= cell.x), select(1, 0, -cell.y >= cell.x), cell.x > 0.0);
    return select(select(select(7, 6, cell.y > -cell.x), select(5, 4, cell.y >= cell.x), cell.x > 0.0), lower, cell.y <= 0.0);
}

// Each cell of a grid takes a step along the square that it lies on.
fn v_gridout2(p: vec2f, w: f32, a: f32 /* 1 */, b: f32 /* 1 */, c: f32 /* 1 */, d: f32 /* 1 */) -> vec2f {
    let eighth = octant(round(p) * vec2f(c, d));
    let sideways = eighth % 2 == 0;
    return w * (p + select(vec2f(0.0, select(-b, b, eighth % 4 == 1)), vec2f(select(-a, a, eighth < 4), 0.0), sideways));
}

fn v_gridout(p: vec2f, w: f32) -> vec2f {
    return v_gridout2(p, w, 1.0, 1.0, 1.0, 1.0);
}

fn v_gridout3D(p: vec3f, w: f32, xx: f32 /* 1 */, yy: f32 /* 1 */, xa: f32 /* 1 */, xb: f32, xc: f32 /* 1 */, xd: f32, xe: f32 /* 1 */, xf: f32, xg: f32 /* 1 */, xh: f32, ya: f32, yb: f32 /* 1 */, yc: f32, yd: f32 /* 1 */, ye: f32, yf: f32 /* 1 */, yg: f32, yh: f32 /* 1 */, za: f32, zb: f32, zc: f32, zd: f32, ze: f32 /* 1 */, zf: f32 /* 1 */, zg: f32 /* 1 */, zh: f32 /* 1 */) -> vec3f {
    let eighth = octant(round(p.xy) * vec2f(xx, yy));
    let step = array(vec3f(xa, ya, za), vec3f(xb, yb, zb), vec3f(xc, yc, zc), vec3f(xd, -yd, zd), vec3f(-xe, ye, ze), vec3f(xf, yf, zf), vec3f(-xg, yg, zg), vec3f(xh, -yh, zh))[eighth];
    return w * vec3f(p.xy + step.xy, select(p.z * step.z, p.z + step.z, eighth < 4));
}

// Mirrors and shifts of a square's quarters.
// @ignores preset
fn v_tqmirror(p: vec2f, w: f32, a: f32 /* 1 */, b: f32 /* 1 */, c: f32 /* 1 */, d: f32 /* 1 */, e: f32 /* 1 */, f: f32 /* 1 */, g: f32 /* 1 */, h: f32 /* 1 */, i: f32 /* 1 */, j: f32 /* 1 */, k: f32 /* 1 */, l: f32, m: f32, n: f32, o: f32, p_: f32, q: f32, r: f32 /* 1 */, s: f32 /* 1 */, type_: whole, mode: whole) -> vec2f {
    let corner = p.x < n && p.y < o;
    let inside = p.x + q < w && p.y < w * a && p.x + w * b > l && p.y + w * c > p_;
    let swapped = vec2f(select(-h, h, mode == 2.0), -i) * p.yx;
    let kept = vec2f(select(j, -j, mode == 1.0), select(-k, k, mode == 0.0)) * p;
    let beyond = vec2f(r, s) * select(p.yx, p, type_ != 0.0);
    return select(select(select(kept, swapped, inside), p + w * vec2f(f, g), corner), beyond, w * d + p.x < l || w * e + p.y < m);
}
