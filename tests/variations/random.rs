//! Variations of the plane that use random numbers.

use std::f64::consts::{PI, TAU};

use crate::plane::{bipolar, elliptic, heart, hypertile};
use crate::{W, definitions, polar, times};

type Dice<'a> = &'a dyn Fn() -> f64;

pub fn pick(u: Dice, count: f64) -> f64 {
    (u() * count).floor()
}

pub fn sign(u: Dice) -> f64 {
    2.0 * pick(u, 2.0) - 1.0
}

/// The radius after Glynn's inversion in the unit circle.
fn inverted(r: f64, u: Dice) -> f64 {
    if u() > 0.5 * r.powf(-1.5) { r } else { 1.0 / r }
}

fn arcosh(x: f64, y: f64, u: Dice) -> [f64; 2] {
    let [a, b] = [x * x - y * y - 1.0, 2.0 * x * y];
    let [a, b] = polar(a.hypot(b).sqrt(), b.atan2(a) / 2.0);
    times(sign(u) * W * 2.0 / PI, [(x + a).hypot(y + b).ln(), (y + b).atan2(x + a)])
}

fn filled(r: f64, angle: f64, u: Dice) -> [f64; 2] {
    polar(W * r * if u() < 0.5 { u() } else { 1.0 }, angle)
}

fn noise(x: f64, y: f64) -> f64 {
    let n = x as i32 + 57 * y as i32;
    let n = (n << 13) ^ n;
    f64::from(
        n.wrapping_mul(n.wrapping_mul(n).wrapping_mul(15731).wrapping_add(789_221))
            .wrapping_add(1_376_312_589)
            & i32::MAX,
    ) / 2f64.powi(31)
}

/// On equilateral triangles of inradius 1, each point is drawn half way to the middle or into a border.
fn triangles(x: f64, y: f64, u: Dice) -> [f64; 2] {
    let (sin, cos) = (PI / 3.0).sin_cos();
    let grid = [y + 1.0, x * sin - y * cos + 1.0];
    let within = grid.map(|own| own.rem_euclid(3.0));
    let flipped = within[0] + within[1] > 3.0;
    let [a, b] = within.map(|own| if flipped { 3.0 - own } else { own });
    let (sides, mut order, mut moved) = ([a, b, 3.0 - a - b], [0, 1, 2], [0.0; 3]);
    order.sort_by(|&i, &j| sides[i].total_cmp(&sides[j]));
    let (ratio, border) = (sides[order[0]] / sides[order[1]], f64::from(u() < 0.75));
    moved[order[0]] = sides[order[0]] / 2.0 + border * ratio / 2.0;
    moved[order[1]] = sides[order[1]] / 2.0 + border * (3.0 - ratio) / 4.0;
    moved[order[2]] = 3.0 - moved[order[0]] - moved[order[1]];
    let [a, b] = [0, 1]
        .map(|at| grid[at] - within[at] - 1.0 + if flipped { 3.0 - moved[at] } else { moved[at] });
    times(W * W, [(b + a * cos) / sin, a])
}

definitions! {
    "julian2dc power=3 e=0.4" |x, y, u| polar(W * (x + 0.4).hypot(y).cbrt(), (y.atan2(x + 0.4) + TAU * pick(u, 3.0)) / 3.0);
    "juliaNab n=3 a=2 b=0.5" |r, t, u| polar(W * r.powf(2.0 / 3.0), (t + TAU * pick(u, 3.0)) / 3.0).map(|own| own + 0.5);
    "pixel_flow angle=30 len=2 width=3" |x, y, u| { let [m, n] = [x, y].map(|own| { let cell = (3.0 * own).floor(); (cell + 2.0 - 4.0 * wang(42 * cell as i32 + 1)) as i32 }); polar(W * (wang(n - 42 * m) + wang(m + 21 * n)) * u().powi(4), PI / 6.0) };
    "julian2 power=3 b=0.5 f=0.2" |x, y, u| { let [x, y] = [x + y / 2.0, y + 0.2]; polar(W * x.hypot(y).cbrt(), (y.atan2(x) + TAU * pick(u, 3.0)) / 3.0) };
    "juliaq" |r, t, u| polar(W * r.powf(2.0 / 3.0), (2.0 * t + TAU * pick(u, 3.0)) / 3.0);
    "juliac im=10" |r, t, u| { let t = t + TAU * pick(u, 2.0); polar(W * r.sqrt() * (-t / 10.0).exp(), t / 2.0 + r.ln() / 10.0) };
    "phoenix_julia" |x, y, r, u| polar(sign(u) * W * r.sqrt(), y.atan2(x / 2.0) / 2.0);
    "eJulia" |x, y, u| elliptic(x, y, |mu, nu| (mu / 2.0, nu / 2.0 + PI * pick(u, 2.0)));
    "npolar n=2" |x, y, r, u| { let [a, b] = times(W / PI, [x.atan2(y), r.ln()]); let [c, d] = polar(sign(u) * W * a.hypot(b).sqrt(), b.atan2(a) / 2.0); times(W / PI, [c.hypot(d).ln(), c.atan2(d)]) };
    "bTransform rotate=1 power=2 move=0.3 split=0.2" |x, y, u| bipolar(x, y, |tau, sigma| (tau / 2.0 + 0.3 + 0.2 * x.signum(), (sigma + 1.0) / 2.0 + PI * pick(u, 2.0)));
    "acosh" |x, y, u| arcosh(x, y, u);
    "acosech" |x, y, r, u| { let [a, b] = arcosh(x / r / r, -y / r / r, u); [b, a] };
    "elliptic_mirrored" |x, y, u| { let axis = ((x + 1.0).hypot(y) + (x - 1.0).hypot(y)) / 2.0; times(2.0 * W / PI, [(x / axis).asin(), sign(u) * (axis + (axis - 1.0).sqrt()).ln()]) };
    "d_spherical d_spher_weight=0.3" |r, t, u| polar(W * if u() < 0.3 { 1.0 / r } else { r }, t);
    "glynnia" |x, y, r, u| { let (d, side) = (r + x, (r - 1.0).signum()); if u() < 0.5 { times(W / 2f64.sqrt(), [side * d.sqrt(), -y / d.sqrt()]) } else { times(W / (r * (y * y + d * d)).sqrt(), [side * d, y]) } };
    "glynnSim1" |r, t, u| if r < 1.0 { let [a, b] = polar(0.01 + 0.09 * u(), TAU * u()); [W * (1.0 + a), W * b] } else { polar(W * inverted(r, u), t) };
    "glynnSim2 phi2=90" |r, t, u| if r < 1.0 { polar(W * (1.1 - 0.21 / 1.1 * u()), PI / 2.0 * u()) } else { polar(W * inverted(r, u), t) };
    "glynnSim3" |r, t, u| if r < 1.1 { polar(W * if u() < 1.21 / 2.21 { 1.1 } else { 1.0 / 1.1 }, TAU * u()) } else { polar(W * inverted(r, u), t) };
    "hypertile1 p=5 q=4" |x, y, u| hypertile(x, y, pick(u, 5.0));
    "hypertile2 p=5 q=4" |x, y, u| { let [a, b] = hypertile(x, y, 0.0); polar(a.hypot(b), b.atan2(a) + pick(u, 5.0) * TAU / 5.0) };
    "boarders2 c=0.4 left=0.6" |x, y, u| { let [a, b] = [x, y].map(|own| own - own.round()); let scale = 0.4 + if u() < 0.6 { 0.24 / a.abs().max(b.abs()) } else { 0.0 }; times(W, [x.round() + scale * a, y.round() + scale * b]) };
    "xtrb power=1 a=1.0001975512 b=1.0001975512" |x, y, u| triangles(x, y, u);
    "checks rnd=0.3" |x, y, u| times(W, if ((2.0 * x).round() + (2.0 * y).round()) % 2.0 == 0.0 { [x - 0.5 + 0.3 * u(), y - 0.5] } else { [x + 0.5, y + 0.5 + 0.3 * u()] });
    "tile_log" |x, y, u| [W * (x + (sign(u) * u().ln()).round()), W * y];
    "tile_hlp" |x, y, u| [W * (x - x.signum() * f64::from((PI * x.fract()).cos() < 2.0 * u() - 1.0)), W * y];
    "yin_yang radius=0.3" |x, y, r, u| { let (side, chord) = (sign(u), (1.0 - y * y).sqrt()); let (size, share) = (0.5 - 0.2 * side, (1.0 - x / chord) / 2.0); let (along, scale) = (2.0 * chord - 1.0, share * size + 1.0 - share); if r > 1.0 { [0.0; 2] } else { times(W * side, if y > 0.0 { [along * scale + share * (size - 1.0), (1.0 - along * along).sqrt() * scale] } else { [x * (1.0 - size) + size, y * (1.0 - size)] }) } };
    "asteria" |x, y, r, u| { let [x, y] = [W * x, W * y]; let kept = W * r >= 1.0 || (x.abs() - 1.0).hypot(y.abs() - 1.0) < 1.0 && u() > 0.35; [if kept { x } else { x / (1.0 - y * y).sqrt() * (1.0 - (1.0 - (1.0 - y.abs()).powi(2)).sqrt()) }, y] };
    "post_point_symmetry_wf" |x, y, z, u| { let [a, b] = polar(W * (x - 0.25).hypot(y - 0.5), (y - 0.5).atan2(x - 0.25) + TAU * pick(u, 3.0) / 3.0); [a + 0.25, b + 0.5, z] };
    "post_axis_symmetry_wf" |x, y, z, u| { let [a, b] = polar((x + 0.15).hypot(y - 0.5), (y - 0.5).atan2(x + 0.15) - PI / 6.0); [sign(u) * a + 0.25, b + 0.5, z] };
    "sym_bg5 stepx=1" |x, y, u| { let side = sign(u); times(W, [x - 1.0 - side / 2.0, side * (y - 0.5)]) };
    "blur_circle" |u| polar(W * u().max(u()), TAU * u());
    "blur_square" |u| [0; 2].map(|_| W * (2.0 * u() - 1.0));
    "sineblur power=2" |u| polar(W * (2.0 * u().powi(2) - 1.0).acos() / PI, TAU * u());
    "starblur power=4 range=0.5" |u| { let (along, (sin, cos)) = (u() / 2.0, (PI / 4.0).sin_cos()); let [a, b] = [1.0 - 2.0 * along + along * cos, sign(u) * along * sin]; polar(W * u().sqrt() * a.hypot(b), b.atan2(a) + pick(u, 4.0) * PI / 2.0) };
    "blur_linear length=0.5 angle=1" |x, y, u| { let [a, b] = polar(u() / 2.0, 1.0); [W * (x + a), W * (y + b)] };
    "blur_zoom length=0.5 y=0.2" |x, y, u| { let zoom = 1.0 + u() / 2.0; [W * x * zoom, W * ((y + 0.2) * zoom - 0.2)] };
    "blur_pixelize size=0.25" |x, y, u| [x, y].map(|own| W * ((4.0 * own).floor() + u()) / 4.0);
    "xheart_blur_wf angle=0.3 ratio=0.5" |u| heart(4.0 * u() - 2.0, 4.0 * u() - 2.0);
    "epispiral thickness=0.5" |t, u| polar(W * (u() / 2.0 / (6.0 * t).cos() - 1.0), t);
    "rose_wf filled=0.5" |t, u| filled((4.0 * t).cos() / 2.0, t, u);
    "cloverleaf_wf filled=0.5" |t, u| filled((2.0 * t).sin() + (6.0 * t).sin() / 4.0, t, u);
    "cannabiscurve_wf filled=0.5" |t, u| filled((1.0 + 0.9 * (8.0 * t).cos()) * (1.0 + 0.1 * (24.0 * t).cos()) * (0.9 + 0.1 * (200.0 * t).cos()) * (1.0 + t.cos()), t - PI / 2.0, u);
    "chrysanthemum" |u| { let t = 21.0 * PI * u(); polar(0.1 * W * (5.0 + 5.0 * (2.2 * t).sin() - 4.0 * (17.0 * t / 3.0).sin().powi(4) * (2.0 * (3.0 * t).cos() - 28.0 * t).sin().powi(8)), t) };
    "lissajous c=0.2 d=1 e=0.3" |u| { let (t, more) = (TAU * u() - PI, 0.3 * u() - 0.15); [3.0 * t + 1.0, 2.0 * t].map(|angle| W * (angle.sin() + 0.2 * t + more)) };
    "spirograph c1=1 c2=2" |u| { let [t, more] = [0; 2].map(|_| 2.0 * u() - 1.0); times(W, [5.0 * t.cos() - (2.5 * t).cos() + more, 5.0 * t.sin() - 2.0 * (2.5 * t).sin() + more]) };
    "tanh_spiral" |u| { let t = TAU * u() - PI; times(W / (t.cosh() + (4.0 * t).cos()), [t.sinh(), (4.0 * t).sin()]) };
    "coth_spiral" |u| { let t = TAU * u() - PI; times(W / ((4.0 * t).cos() - t.cosh()), [-t.sinh(), (4.0 * t).sin()]) };
    "waffle slices=1 xthickness=0.3" |u| times(W, [[0.3 * u(), u() / 2.0], [u(), 0.5], [0.3, u()], [u(), 0.5 + u() / 2.0], [0.3 + 0.7 * u(), u()]][pick(u, 5.0) as usize]);
    "circleRand X=4 Y=4" |u| loop { let [x, y] = [0; 2].map(|_| 8.0 * u() - 4.0); let [m, n] = [x, y].map(|own| (own / 2.0).floor()); if noise(m, n) <= 0.5 && (x - 2.0 * m - 1.0).hypot(y - 2.0 * n - 1.0) <= 0.3 + 0.7 * noise(m + 10.0, n + 3.0) { break [W * x, W * y] } };
    "crackle" |u| { let point = polar((u() + u()) / 2.0 + (u() - 0.5) / 4.0, TAU * u()); let [a, b] = point.map(|own| own - (2.0 * own).round() / 2.0); let more = (4.0 * a.abs().max(b.abs())).powf(-0.8) - 1.0; times(W, [point[0] + more * a, point[1] + more * b]) };
    "gaussian" |x, y, u| { let [a, b] = polar(W * (u() + u() + u() + u() - 2.0), TAU * u()); [x + a, y + b] };
    "bcircle borderwidth=2" |r, t, u| polar(W * if r > 1.0 { 1.0 + 0.4 * u() } else { r }, t);
    "cropn power=4 radius=0.5 scatterdist=0.6" |x, y, r, t, u| { let rim = 0.5 * r / x.abs().max(y.abs()); polar(W * if r > rim { rim + 0.3 * u() } else { r }, t) };
    "smartshape" |x, y, r| times(W * r / x.abs().max(y.abs()), [x, y]);
    "depth_sine2" |x, y, r, u| { let [a, b] = polar((r - 1.0).max(0.0) / 10.0 * (2.0 * u() - 1.0).acos() / PI, TAU * u()); times(W, [x + a, y + b]) };
    "sphereblur" |u| { let z = 2.0 * u() - 1.0; let [x, y] = polar((1.0 - z * z).sqrt(), TAU * u()); times(W * ((2.0 * u() - 1.0).acos() / PI).powf(2.0 / 3.0), [x, y, z]) };
    "spher" |r, t, u| polar(if r < 1.0 { 0.0 } else { W * r.powf(sign(u)) }, t);
    "mirror_x" |x, y, z, u| [x * sign(u), y, z];
    "mirror_y" |x, y, z, u| [x, y * sign(u), z];
    "mirror_z" |x, y, z, u| [x, y, z * sign(u)];
    "depth_gaussian" |x, y, r, u| { let [a, b] = polar((r - 1.0).max(0.0) / 10.0 * (-2.0 * u().ln()).sqrt(), TAU * u()); times(W, [x + a, y + b]) };
    "blur_heart" |u| { let [x, y] = [2.0 * u() - 1.0, 2.0 * u() - 1.0]; let rim = (0.6 - 0.6 * x.abs().sqrt() + 0.7 * y.signum() * (1.0 - x * x).sqrt()) / 1.3; times(W, [x, if y > 0.0 { y.min(rim) } else { y.max(rim) }]) };
    "concentric" |u| { let level = pick(u, 10.0) / 10.0; let [x, y] = polar(level, TAU * u()); times(W, [x, y, -level]) };
    "crop left=-0.5 bottom=0.5 scatter_area=0.4" |x, y, u| times(W, [if x < -0.5 { 0.3 * u() - 0.5 } else if x > 1.0 { 1.0 - 0.3 * u() } else { x }, if y > 0.5 { 0.5 - 0.3 * u() } else { y }]);
    "circlecrop zero=0 scatter_area=0.4" |r, t, u| polar(W * if r > 1.0 { 1.0 + 0.2 * u() } else { r }, t);
    "synth power=-1 b=0.3 b_frq=2" |u| { let t = TAU * u(); polar(W * (u() + u()) / 2.0 * (1.0 + 0.3 * (2.0 * t).sin()), t) };
}

fn wang(a: i32) -> f64 {
    let a = (a ^ 61) ^ (a >> 16);
    let a = a.wrapping_add(a << 3);
    let a = (a ^ (a >> 4)).wrapping_mul(0x27d4_eb2d);
    f64::from(a ^ (a >> 15)) / f64::from(i32::MAX)
}
