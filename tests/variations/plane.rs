//! Variations of the plane without random numbers.

use std::f64::consts::{PI, TAU};

use crate::{W, definitions, polar, quotient, times};

/// With cells of 1.1, a space of 0.3 and twists of 0.5 and 1.
fn bubble_wrap(x: f64, y: f64, zoom: fn(f64) -> f64) -> [f64; 2] {
    let ([cx, cy], radius) = ([x, y].map(|own| ((own / 1.1).floor() + 0.5) * 1.1), 0.55 / 1.09);
    let (r, bubble) = ((x - cx).hypot(y - cy), |r: f64| r / (r * r / 4.0 + 1.0));
    let share = bubble(zoom(radius) * r) / bubble((zoom(radius) * radius).min(2.0));
    let [dx, dy] = polar(share * radius, (y - cy).atan2(x - cx) - 0.5 - 0.5 * share * share);
    times(W, if r > radius { [x, y] } else { [cx + dx, cy + dy] })
}

/// Half the side of the square through the point, and the point's angle by its perimeter.
fn square(x: f64, y: f64) -> (f64, f64) {
    let side = x.abs().max(y.abs());
    let along = if x == side {
        side + y
    } else if y == side {
        3.0 * side - x
    } else if -x == side {
        5.0 * side - y
    } else {
        7.0 * side + x
    };
    (side, PI / 4.0 * (along / side - 1.0))
}

pub fn bipolar(x: f64, y: f64, change: impl Fn(f64, f64) -> (f64, f64)) -> [f64; 2] {
    let (tau, sigma) = change(
        ((x + 1.0).hypot(y) / (x - 1.0).hypot(y)).ln(),
        PI - y.atan2(x + 1.0) - y.atan2(1.0 - x),
    );
    times(W / (tau.cosh() - sigma.cos()), [tau.sinh(), sigma.sin()])
}

pub fn elliptic(x: f64, y: f64, change: impl Fn(f64, f64) -> (f64, f64)) -> [f64; 2] {
    let axis = ((x + 1.0).hypot(y) + (x - 1.0).hypot(y)) / 2.0;
    let (mu, nu) = change(axis.acosh(), y.signum() * (x / axis).acos());
    [W * mu.cosh() * nu.cos(), W * mu.sinh() * nu.sin()]
}

/// The step to tile `n` of the tiling by four pentagons at each corner.
pub fn tile(n: f64) -> [f64; 2] {
    polar(((1.0 - (TAU / 5.0).cos()) / (TAU / 5.0).cos() + 1.0).powf(-0.5), n * TAU / 5.0)
}

pub fn hypertile(x: f64, y: f64, n: f64) -> [f64; 2] {
    let [a, b] = tile(n);
    times(W, quotient([x + a, y - b], [a * x - b * y + 1.0, a * y + b * x]))
}

pub fn heart(x: f64, y: f64) -> [f64; 2] {
    let ([a, b], (sin, cos)) = (
        times(W / (x * x + y * y + 4.0), [4.0 * x, 7.0 * y]),
        (PI / 4.0 + 0.3 * PI / 8.0).sin_cos(),
    );
    [cos * a - sin * b, (cos * a - sin * b).signum() * (sin * a + cos * b)]
}

fn binet(x: f64, y: f64, scale: f64) -> [f64; 2] {
    let log = ((1.0 + 5f64.sqrt()) / 2.0).ln();
    let [a, b] = [
        polar((scale * x * log).exp(), y * log),
        polar((scale * (y * PI - x * log)).exp(), -x * PI - y * log),
    ];
    times(W / 5f64.sqrt(), [a[0] - b[0], a[1] - b[1]])
}

/// With the defaults, and x damped by 0.2.
fn damped(x: f64, y: f64, wave: fn(f64, f64) -> f64) -> [f64; 2] {
    let ((a, b), (c, d), damping) =
        ((y * PI / 2.0).sin_cos(), (x * PI / 4.0).sin_cos(), 0.2f64.exp());
    [W * damping * (x + damping * 0.25 * wave(b, a)), W * (y + 0.5 * wave(c, d))]
}

definitions! {
    "bi_linear" |x, y| [W * y, W * x];
    "flipcircle" |x, y, r| [W * x, W * if r > W { y } else { -y }];
    "flipy" |x, y| [W * x, -W * y * x.signum()];
    "twoface" |x, r, t| polar(W * if x > 0.0 { 1.0 / r } else { r }, t);
    "linearT powX=0.5 powY=2" |x, y| [W * x.signum() * x.abs().sqrt(), W * y * y.abs()];
    "unpolar" |x, y| times(W / TAU * y.exp(), [x.sin(), x.cos()]);
    "invpolar" |x, y| polar(W * (1.0 + y), PI / 2.0 - PI * x);
    "cylinder2" |x, y| [W * x / x.hypot(1.0), W * y];
    "petal" |x, y| times(W * x.cos() * y.cos().powi(3), [x.cos().powi(3), x.sin().powi(3)]);
    "idisc" |r, t| polar(W * t / PI, PI / (r + 1.0));
    "wdisc" |r, t| polar(W * t / PI, if t > 0.0 { PI - PI / (r + 1.0) } else { PI / (r + 1.0) });
    "fdisc xshift=0.3 term2=0.2 term3=0.4 term4=0.1" |x, y, r, t| [(x, (TAU / (r + 1.0) + 0.3).cos()), (y, (TAU / (r + 1.0)).sin())].map(|(own, wave)| W * (t / PI + 1.0) / 2.0 * (wave + 0.2 * own * wave + 0.4 * own) + 0.1 * own);
    "logn base=10" |r, t| [W * r.log10(), W * t];
    "fan2_apo x=1 y=0.3" |x, y, r| polar(W * r, x.atan2(y) + if (x.atan2(y) + 0.3) % PI > PI / 2.0 { -PI / 2.0 } else { PI / 2.0 });
    "lazysusan_apo x=3 space=1" |x, y| { let out = 1.0 + 1.0 / (x - 3.0).hypot(y); [W * ((x - 3.0) * out + 3.0), W * y * out] };
    "splits_sheared x=0.1 lshear=0.2 rshear=0.3 ushear=0.4 dshear=0.5" |x, y| times(W, [x + 0.1 * x.signum() + if y > 0.0 { 0.4 } else { -0.5 }, y + if x > 0.0 { 0.3 } else { -0.2 }]);
    "post_curl c1=0.5" |x, y, z| { let [a, b] = quotient([x, y], [1.0 + 0.4 * x, 0.4 * y]); [a, b, z] };
    "bwraps cellsize=1.1 space=0.3 gain=1.2 inner_twist=0.5 outer_twist=1" |x, y| bubble_wrap(x, y, |radius| 1.44 / radius);
    "bwraps7 cellsize=1.1 space=0.3 gain=3 inner_twist=0.5 outer_twist=1" |x, y| bubble_wrap(x, y, |_| 9.0);
    "gnarly" |x, y| { let [a, b] = [x, y].map(|own| own - own.floor() - 0.5); let [c, d] = polar(a.hypot(b), b.atan2(a) - (4.0 * (a * a + b * b)).ln().min(0.0)); [W * (x - a + c), W * (y - b + d)] };
    "circlize" |x, y| polar(4.0 / PI * W * square(x, y).0 + 0.4, square(x, y).1);
    "circlize2 hole=0.2" |x, y| polar(W * (square(x, y).0 + 0.2), square(x, y).1);
    "circus scale=0.5" |r, t| polar(W * r * if r <= 1.0 { 0.5 } else { 2.0 }, t);
    "circlesplit" |r, t| polar(W * if r < 0.5 { r } else { r + 0.5 }, t);
    "cardioid a=2" |r, t| polar(W * (r * r + (2.0 * t).sin() + 1.0).sqrt(), t);
    "hole a=2" |r, t| polar(W * r.hypot(t / PI + 1.0), t);
    "eclipse shift=0.6" |x, y, r| [W * if r > W { x } else if (x + 0.48).hypot(y) >= W { -x } else { x + 0.48 }, W * y];
    "target even=1 odd=2 size=0.9" |r, t| polar(r, t + if (r.ln() - if r < 1.0 { 0.45 } else { 0.0 }).abs() % 0.9 < 0.45 { 1.0 } else { 2.0 });
    "kaleidoscope pull=0.2 rotate=2 y=0.1" |x, y| { let (sin, cos) = 45f64.sin_cos(); [2.0 * x * cos - y * sin + 1.0, 2.0 * y * cos + x * sin + if y > 0.0 { 1.3 } else { -1.2 }] };
    "swirl3" |r, t| polar(W * r, t + r.ln() / 2.0);
    "xheart angle=0.3 ratio=0.5" |x, y| heart(x, y);
    "heart_wf" |x, y, r| { let t = x.atan2(y).abs() * 60.0 / PI; times(W * r / 1e3, [x.signum() * (1200.0 + 40.0 * t - t * t) * t.to_radians().sin(), (t * t - 40.0 * t - 400.0) * t.to_radians().cos()]) };
    "epispiral_wf waves=3" |x, y, t| polar(W / 2.0 / (3.0 * x.atan2(y)).cos(), t);
    "loonie2" |x, y| times(W * Some((W / x.abs().max(y.abs())).powi(2) - 1.0).filter(|&over| over > 0.0).map_or(1.0, f64::sqrt), [x, y]);
    "mcarpet twist=0.3 tilt=0.2" |x, y, r| times(W, [x / (r * r / 4.0 + 1.0) + 1.0 - 0.3 * x * x + y, y / (r * r / 4.0 + 1.0) + 0.2 * x]);
    "murl c=0.4 power=3" |x, y, r, t| { let [a, b] = polar(0.2 * r.powi(3), 3.0 * t); times(1.2 * W, quotient([x, y], [1.0 + a, b])) };
    "shredlin" |x, y| [x, y].map(|own| W * (own.fract() / 2.0 + own.trunc() + own.signum() / 4.0));
    "chunk" |x, y, r| times(f64::from(r <= 1.0), [x, y]);
    "hypershift shift=0.4 stretch=2" |r, t| { let [a, b] = polar(1.0 / r, t); let [c, d] = quotient([0.84 * W, 0.0], [a + 0.4, -b]); [c + 0.4, 2.0 * d] };
    "hypertile p=5 q=4 n=1" |x, y| hypertile(x, y, 1.0);
    "bCollide num=1 a=0.3" |x, y| bipolar(x, y, |tau, sigma| (tau, if sigma < PI { (sigma + 0.3 * PI) % PI } else { PI + (sigma - 0.3 * PI) % PI }));
    "bSwirl in=0.1 out=0.5" |x, y| bipolar(x, y, |tau, sigma| (tau, sigma + tau / 2.0 + 0.1 / tau));
    "eRotate rotate=1" |x, y| elliptic(x, y, |mu, nu| (mu, nu + 1.0));
    "eSwirl in=0.1 out=0.5" |x, y| elliptic(x, y, |mu, nu| (mu, nu + mu / 2.0 + 0.1 / mu));
    "acoth" |x, y| { let [a, b] = quotient([x + 1.0, y], [x - 1.0, y]); times(W / PI, [b.atan2(a), a.hypot(b).ln()]) };
    "fibonacci" |x, y| binet(x, y, 1.0);
    "fibonacci2 sc=2 sc2=0.5" |x, y| times(2.0, binet(x, y, 0.5));
    "henon" |x, y| [W * (1.0 - x * x / 2.0 + y), W * x];
    "lozi" |x, y| [W * (1.0 - x.abs() / 2.0 + y), W * x];
    "clifford_js" |x, y| times(W, [(-1.4 * y).sin() + (1.4 * x).cos(), (1.6 * x).sin() + 0.7 * (1.6 * y).cos()]);
    "panorama1" |x, y, r| [W * x.atan2(y) / PI, W * (r / r.hypot(1.0) - 0.5)];
    "panorama2" |x, y, r| [W * x.atan2(y) / PI, W * (r / (r + 1.0) - 0.5)];
    "sin2_bs x1=2 y1=0.5" |x, y| times(W, [(2.0 * x).sin() * y.cosh(), x.cos() * (y / 2.0).sinh()]);
    "cos2_bs x1=2 y1=0.5" |x, y| times(W, [x.cos() * y.cosh(), -(2.0 * x).sin() * (y / 2.0).sinh()]);
    "tan2_bs x1=1" |x, y| times(W / ((2.0 * x).cos() + (2.0 * y).cosh()), [x.sin(), (2.0 * y).sinh()]);
    "cot2_bs x1=1" |x, y| times(W / ((2.0 * y).cosh() - (2.0 * x).cos()), [x.sin(), -(2.0 * y).sinh()]);
    "sec2_bs" |x, y| quotient([W, 0.0], [x.cos() * y.cosh(), -x.sin() * y.sinh()]);
    "csc2_bs" |x, y| quotient([W, 0.0], [x.sin() * y.cosh(), x.cos() * y.sinh()]);
    "sinh2_bs x1=2" |x, y| times(W, [(2.0 * x).sinh() * y.cos(), x.cosh() * y.sin()]);
    "cosh2_bs x1=2" |x, y| times(W, [x.cosh() * y.cos(), (2.0 * x).sinh() * y.sin()]);
    "tanh2_bs" |x, y| times(W, quotient([x.sinh() * y.cos(), x.cosh() * y.sin()], [x.cosh() * y.cos(), x.sinh() * y.sin()]));
    "blob2 radius=0.4 symmetry=0.3" |r, t| polar(W * if r < 0.4 { r } else { 0.4 + (r - 0.4) * ((5.0 * t).sin() + 0.3) / 2.0 }, t);
    "deltaA" |x, y| polar(W * (x + 1.0).hypot(y) / (x - 1.0).hypot(y), (y.atan2(x - 1.0) - y.atan2(x + 1.0)) / 2.0);
    "rose" |x, y, r| polar(W * r * (2.0 * x.atan2(y)).sin(), x.atan2(y));
    "sech2_bs" |x, y| quotient([W, 0.0], [x.cosh() * y.cos(), x.sinh() * y.sin()]);
    "csch2_bs" |x, y| quotient([W, 0.0], [x.sinh() * y.cos(), x.cosh() * y.sin()]);
    "waves2_wf dampx=0.2" |x, y| damped(x, y, |own, _| own);
    "waves3_wf dampx=0.2" |x, y| damped(x, y, |own, _| own * own);
    "waves4_wf dampx=0.2" |x, y| damped(x, y, |own, other| own * own * other);
    "waves2b pwx=2 scalex=0.5" |x, y| times(W, [x + (1.0 - 0.5 / (1.0 + x * x)) * (2.0 * y * y.abs()).sin(), y + (2.0 * x).sin()]);
    "waves2_radial w2r_null=0.5 w2r_distance=1.3" |x, y, r| { let share = ((r - 0.5) / 0.8).clamp(0.0, 1.0) / 10.0; times(W, [x + share * (7.0 * y).sin(), y + share * (13.0 * x).sin()]) };
    "waves23 scalex=1 scaley=1" |x, y| [(x, 7.0 * y), (y, 13.0 * x)].map(|(own, angle)| { let phase = (angle / TAU).rem_euclid(1.0); W * (own + if phase > 0.5 { 0.5 - phase } else { phase }) });
    "waves3" |x, y| times(W, [x + 0.025 * (7.0 * y).sin(), y + 0.025 * (1.0 + (2.0 * x).sin()) * (13.0 * x).sin()]);
    "waves4 scalex=0 scaley=0.5" |x, y| times(W, [x, y + 0.5 * (13.0 * x).sin()]);
    "waves42 scalex=0 scaley=0.5" |x, y| times(W, [x, y + 0.5 * (13.0 * x).sin()]);
    "pulse" |x, y| [x, y].map(|own| W * (own + (2.0 * own).sin()));
    "vibration2 am=0.5 phase=0.1" |x, y| times(W, [x - 0.25 * (TAU * y).sin(), y + 0.25 * (1.0 + 0.5 * (0.1 * TAU * x).cos()) * (TAU * (x + 0.1)).sin()]);
    "synth mode=0 b=0.3 b_frq=3 c=0.2 c_type=3 c_layer=1" |x, y, r, t| { let a = x.atan2(y); polar(W / r * (1.0 + 0.3 * (3.0 * a).sin()) * (1.2 - 0.4 * (a / TAU).rem_euclid(1.0)), t) };
    "synth mode=11 mix=0.5 b=0.3 b_type=1" |x, y| times(W, [x + 0.15 * y.cos(), y + 0.15 * x.cos()]);
    "synth mode=17 b=0.3 b_type=2 c=0.1 c_layer=2" |x, y| times(W, [x, 2.0 * (-0.3 * x.signum()).max(0.1 * x.sin()) - y]);
    "synth mode=16 power=1 b=0.3" |r, t| polar(W * r, t - 0.3 * r.sin());
    "synth mode=5 a=0.5 smooth=1" |r, t| polar(W * if r <= 1.0 { r - r * r / 2.0 } else { r - (1.0 - (2.0 * r - 2.0).sqrt()).powi(2) / 2.0 }, t);
    "dc_linear" |x, y| [W * x, W * y];
    "pre_stabilize p=1000 n=1 seed=42" |z| [0.455_127_360_065_736_1, 0.366_446_943_519_690_8, z];
    "truchet seed=0 arc_width=1" |x, y| { let [a, b] = [x, y].map(|own| (own / W).rem_euclid(1.0)); let on = |r: f64| f64::from((r - 0.5).abs() < (2f64.sqrt() - 1.0) / 2.0); times(on(a.hypot(b)) + on((a - 1.0).hypot(b - 1.0)), [a + x.floor(), b + y.floor()]) };
    "crop_box" |x, y| if x.abs().max(y.abs()) > 0.5 { [f64::NAN; 2] } else { [W * x, W * y] };
    "post_smartcrop radius=0.5" |x, y, z| { let [a, b] = times(W * (0.5 / x.abs().max(y.abs())).min(1.0), [x, y]); [a, b, z] };
    "kaleidoscope_ember pull=0.2 rotate=0.7 x=0.1 y=0.3" |x, y| { let [a, b] = times(0.5f64.sqrt(), [0.7 * x - y, 0.7 * y + x]); [a + 1.1, b + if y > 0.0 { 1.5 } else { -1.2 }] };
    "checks_ember x=0.3" |x, y| { let side = if ((2.0 * x).round() + (2.0 * y).round()) % 2.0 == 0.0 { 1.0 } else { -1.0 }; times(W, [x + 0.3 * side, y + 0.5 * side]) };
    "sschecks" |x, y, r| { let side = if ((2.0 * x).round() + (2.0 * y).round()) % 2.0 == 0.0 { 0.5 } else { -0.5 }; [x, y].map(|own| W * (W * own.sin() / (r * r) + side)) };
    "hole_ember a=2" |r, t| polar(W * r + (t / PI + 1.0).powi(2), t);
    "expo" |x, y| { let (k, t) = (2f64.ln() / 2.0, 0.75 * PI); polar(W * (x * k - y * t).exp(), x * t + y * k) };
    "exp2" |x, y| polar(W * (PI * x).exp(), PI * y);
    "arcsech" |x, y| { let [a, b] = quotient([1.0, 0.0], [x, y]); let major = ((a + 1.0).hypot(b) + (a - 1.0).hypot(b)) / 2.0; times(W / PI, [major.acosh(), (a / major).acos().copysign(b)]) };
    "lens" |r, t| polar(W * r * r / 2.0, 2.0 * t);
    "poincare" |x, y| [-1.0, 1.0].into_iter().fold([x, y], |[x, y], angle| { let [a, b] = polar(2f64.sqrt(), angle); let [c, d] = quotient([1.0, 0.0], [x - a, b - y]); [a + c, b + d] });
    "poincare2 p=4 q=5" |x, y| { let b = (1.0 + 1.0 / (TAU / 5.0).cos()).powf(-0.5); times(W, quotient([x, y - b], [1.0 - b * y, b * x])) };
    "polynomial powx=2 lcy=0.5 scx=0.1" |x, y| [W * W * x * x.abs() + 0.1, (W + 0.5) * y];
    "bisplit" |x, y| times(0.1 * W, [y.cos() / x.tan(), -y / x.sin()]);
    "crescents" |x, y| times(W * (y.cosh() + 1.0) * x.sin().powi(2), [x.sin(), x.cos()]);
    "flipx" |x, y| times(W, [-x * y.signum(), y]);
    "modulusx x=0.3" |x, y| times(W, [x - 0.6 * (x / 0.6).round(), y]);
    "modulusy y=0.3" |x, y| times(W, [x, y - 0.6 * (y / 0.6).round()]);
    "rotate angle=30" |r, t| polar(W * r, t + PI / 6.0);
    "wavesn incx=0.5" |x, y| { let [a, b] = [W * x, W * y]; times(W, [a + (2.0 * b).sin() * (0.5 + a.abs() / 4.0), b + (2.0 * a).sin() / 2.0]) };
    "vibration phase=0.1" |x, y| times(W, [x - (TAU * y).sin() / 4.0, y + (TAU * (x + 0.1)).sin() / 4.0]);
    "flowerdb petal_split=0.3" |r, t| polar(W * r * ((1.0 + (6.0 * t).sin()) * (1.8 * t).cos()).abs(), t);
    "curvature" |r, t| [W / r, t];
    "swirl3r" |r, t| polar(W * r, t + r.clamp(0.5, 1.0).ln() / 2.0);
    "target0 even=1 odd=2 size=0.9" |r, t| polar(W * r, t + if r.ln().rem_euclid(0.9) < 0.45 { 1.0 } else { 2.0 });
    "target2 even=1 odd=2 thightness=0.7" |r, t| polar(W * r, t + if (0.7 * r.ln() + t / PI).rem_euclid(1.0) < 0.5 { 1.0 } else { 2.0 });
    "foci_p" |x, y| times(W / (x.cosh() - y.cos()), [x.sinh(), y.sin()]);
    "circlecrop2 zero=0" |r, t| if (0.5..=1.0).contains(&r) { polar(W * r, t) } else { polar(W, PI / 2.0 - t) };
}
