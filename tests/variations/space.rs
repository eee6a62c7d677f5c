//! Variations that read or write z.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DVec3};

use crate::plane::tile;
use crate::random::{pick, sign};
use crate::{W, definitions, polar, times};

fn with_z([x, y]: [f64; 2], z: f64) -> [f64; 3] {
    [x, y, z]
}

fn turn(matrix: DMat3, point: [f64; 3]) -> [f64; 3] {
    (matrix * DVec3::from(point)).into()
}

fn gaussian(u: &dyn Fn() -> f64) -> f64 {
    u() + u() + u() + u() - 2.0
}

/// An inversion, a step by `c`, and an inversion again.
fn curl(point: [f64; 3], c: [f64; 3]) -> [f64; 3] {
    let invert = |p: DVec3| p / p.length_squared();
    invert(invert(point.into()) + DVec3::from(c)).into()
}

/// The isometry of the unit ball that takes the origin to `a`.
fn shift(point: [f64; 3], a: [f64; 3]) -> [f64; 3] {
    (W * (DVec3::from(a) + (1.0 - DVec3::from(a).length_squared()) * DVec3::from(curl(point, a))))
        .into()
}

fn quaternion(y: f64, z: f64, of: impl Fn(f64) -> [f64; 2]) -> [f64; 3] {
    let [real, imaginary] = of(y.hypot(z));
    times(W, [real, imaginary * y / y.hypot(z), imaginary * z / y.hypot(z)])
}

definitions! {
    "linear3D" |x, y, z| times(W, [x, y, z]);
    "flatten" |x, y| [x, y];
    "zscale" |z| [0.0, 0.0, W * z];
    "ztranslate" |x| [0.0 * x, 0.0, W];
    "zcone" |r| [0.0, 0.0, W * r];
    "zblur" |u| [0.0, 0.0, W * gaussian(u)];
    "pre_zscale" |x, y, z| [x, y, W * z];
    "post_zscale_wf ztranslate=1" |x, y, z| [x, y, W * z + 1.0];
    "pre_ztranslate" |x, y, z| [x, y, z + W];
    "inflateZ_1" |y, t| [0.0, 0.0, W * (t.sin() - 2.0 * y)];
    "inflateZ_2" |x, y| [0.0, 0.0, W * (0.25 - 2.0 * (x + y) / 3.0)];
    "inflateZ_3" |x, y, t| [0.0, 0.0, W * 0.2 * (PI - t) * (3.0 * t + y - x).cos()];
    "inflateZ_4" |t, u| [0.0, 0.0, W * sign(u) * (PI / 2.0 - t) / 4.0];
    "inflateZ_5" |t| [0.0, 0.0, W * t.sin() / 2.0];
    "inflateZ_6" |x, y, t| [0.0, 0.0, W * (1.5 - (t.sin() * t * (y - x).sin() / 2.0).acos())];
    "pre_rotate_x" |x, y, z| turn(DMat3::from_rotation_x(-W * PI / 2.0), [x, y, z]);
    "pre_rotate_y" |x, y, z| turn(DMat3::from_rotation_y(-W * PI / 2.0), [x, y, z]);
    "pre_rotate_z" |x, y, z| turn(DMat3::from_rotation_z(-W * PI / 2.0), [x, y, z]);
    "hemisphere" |x, y, r| times(W / r.hypot(1.0), [x, y, 1.0]);
    "cylinder_apo" |x, y| times(W, [x.sin(), y, x.cos()]);
    "bubble3D" |x, y, r| times(W / (r * r + 4.0), [4.0 * x, 4.0 * y, 4.0 - r * r]);
    "bubble_wf" |x, y, r, u| times(W / (r * r + 4.0), [4.0 * x, 4.0 * y, sign(u) * (4.0 - r * r)]);
    "bubble2 z=0.5" |x, y, z, r| { let scale = 4.0 / (r * r + z * z + 4.0); times(W, [scale * x, scale * y, z + (z.signum() + scale * z) / 2.0]) };
    "spherical3D" |x, y, z, r| times(W / (r * r + z * z), [x, y, z]);
    "spherical3D_wf invert=1 exponent=3" |x, y, z, r| times(-W / r.hypot(z).powi(3), [x, y, z]);
    "linearT3D powZ=2" |x, y, z| times(W, [x, y, z * z.abs()]);
    "affine3D translateY=1 scaleZ=2 rotateX=30 rotateY=45 rotateZ=60 shearXZ=0.5" |x, y, z| { let [a, b, c] = turn(DMat3::from_rotation_z(PI / 3.0) * DMat3::from_rotation_y(PI / 4.0) * DMat3::from_rotation_x(PI / 6.0), [x + z, y, 2.0 * z]); times(W, [a, b + 1.0, c]) };
    "curl3D cx=0.2 cy=0.3 cz=0.4" |x, y, z| times(W, curl([x, y, z], [0.2, -0.3, 0.4]));
    "post_curl3D cz=0.5" |x, y, z| curl([x, y, z], [0.0, 0.0, 0.4]);
    "julia3D power=-2" |z, r, t, u| times(W * r.hypot(z / 2.0).powf(-1.5), with_z(polar(sign(u) * r, -t / 2.0), z / 2.0));
    "julia3Dz power=3" |z, r, t, u| times(W * r.cbrt(), with_z(polar(1.0, (t + TAU * pick(u, 3.0)) / 3.0), z / r / 3.0));
    "julian3Dx e=0.2" |x, y, r, u| times(W / r.hypot(x / 2.0).sqrt(), with_z(polar(sign(u) * r, y.atan2(x + 0.2) / 2.0), x / 2.0));
    "poincare3D r=0.5 a=1 b=0.5" |x, y, z| shift([x, y, z], times(0.125f64.sqrt(), [0.0, -1.0, 1.0]));
    "hypertile3D p=5 q=4 n=1" |x, y, z| shift([x, y, z], with_z(tile(-1.0), 0.0));
    "hypertile3D1 p=5 q=4" |x, y, z, u| shift([x, y, z], with_z(tile(pick(u, 5.0)), 0.0));
    "hypertile3D2 p=5 q=4" |x, y, z, u| turn(DMat3::from_rotation_z(TAU * pick(u, 5.0) / 5.0), shift([x, y, z], with_z(tile(0.0), 0.0)));
    "blob3D" |x, y, r| { let wave = (6.0 * x.atan2(y)).sin(); times(W * (0.75 + 0.45 * wave), [x, y, r * wave]) };
    "blade3D" |x, y, r, u| { let (sin, cos) = (u() * W * r).sin_cos(); times(W, [x * (cos + sin), x * (cos - sin), y * (sin - cos)]) };
    "butterfly3D" |x, y, r| times(W * 4.0 * ((x * y).abs() / (x * x + 4.0 * y * y) / 3.0 / PI).sqrt(), [x, 2.0 * y, y.abs() * r / 2.0]);
    "disc3d" |x, y, z, r| times(W * x.atan2(y) / PI, [(PI * r).sin(), (PI * r).cos(), r * z.cos()]);
    "foci_3D" |x, y, z| times(W / (x.cosh() - y.cos() * z.cos()), [x.sinh(), y.sin(), z.sin()]);
    "pie3D slices=2" |u| { let r = W * u(); with_z(polar(r, PI * ((2.0 * u()).round() + u() / 2.0)), r * r.sin()) };
    "octagon x=0.2" |x, y, z| { let quartic = W / (x.powi(4) + y.powi(4) + 2.0 * z * z); let [a, b, c] = times(W + W / (x.abs() + y.abs() + 2.0 * z.abs().sqrt()) + if quartic < 2.0 { quartic } else { W }, [x, y, z]); [a + 0.2 * W * x.signum(), b, c] };
    "waves2_z freqz=2 scalez=0.5" |x, y, z, r| times(W, [x, y, z + (2.0 * r).sin() / 2.0]);
    "waves2_3D" |x, y, z| times(W, [x + (2.0 * y).sin(), y + (2.0 * x).sin(), z + (x + y).sin()]);
    "flower_db petal_spread=2" |r, t| { let r = W * r * (2.0 + (6.0 * t).sin()); with_z(polar(r, PI / 2.0 - t), 1.0 - 2.0 / r) };
    "post_stun r_min=0.2" |x, y, z, r, u| { let far = (r * (1.0 + u())).powi(2); let [x, y] = times(if r * r > 0.2 { 1.0 / if far > 1.0 { far } else { r * r } - 1.0 } else { 1.0 }, [x, y]); times(3.0 * W, [x.atan2(y) / PI, x.hypot(y).ln() / PI, z]) };
    "falloff3 blur_strength=9 blur_type=1" |z, r, t, u| { let (all, up) = (r.hypot(z), z.atan2(r)); let reach = 0.36 * (all - 0.5).max(0.0); let all = W * (all + reach * (u() - 0.5)); with_z(polar(all * up.cos(), t + reach * (u() - 0.5)), all * up.sin()) };
    "whitney_umbrella" |x, y| times(W, [x * y, x, y * y]);
    "dinis_surface_wf" |x, y| with_z(polar(W * 0.8 * y.sin(), x), -W * (0.8 * (y.cos() + (y.abs() / 2.0).tan().ln()) + 0.2 * x));
    "sinq" |x, y, z| quaternion(y, z, |v| [x.sin() * v.cosh(), x.cos() * v.sinh()]);
    "cosq" |x, y, z| quaternion(y, z, |v| [x.cos() * v.cosh(), -x.sin() * v.sinh()]);
    "sinhq" |x, y, z| quaternion(y, z, |v| [x.sinh() * v.cos(), x.cosh() * v.sin()]);
    "coshq" |x, y, z| quaternion(y, z, |v| [x.cosh() * v.cos(), x.sinh() * v.sin()]);
    "estiq" |x, y, z| quaternion(y, z, |v| polar(x.exp(), v));
    "cotq" |x, y, z| quaternion(y, z, |v| times(0.5 / (x * x + v * v), [(2.0 * x).sin(), -(2.0 * v).sinh()]));
    "cschq" |x, y, z| quaternion(y, z, |v| times(1.0 / (x * x + v * v), [x.sinh() * v.cos(), -x.cosh() * v.sin()]));
    "blur3D" |u| { let (sin, cos) = (PI * u()).sin_cos(); times(W * gaussian(u), with_z(polar(sin, TAU * u()), cos)) };
    "exblur" |x, y, z, u| times(W * gaussian(u), [x, y, z]);
    "falloff2 scatter=5 mul_z=1" |x, y, z, r, u| [x, y, z].map(|own| W * (own + 0.2 * u() * (r.hypot(z) - 0.5).max(0.0)));
    "line delta=0.25 phi=0.25" |u| times(W * u(), [0.5, 0.5, 0.5f64.sqrt()]);
    "plane_wf" |u| times(W, [10.0 * u() - 5.0, 3.0, 10.0 * u() - 5.0]);
    "post_mirror_wf xshift=0.2 zaxis=1" |x, y, z, u| [sign(u) * (x + 0.1) - 0.1, y, sign(u) * z];
    "octagon_ember x=0.1 z=0.2" |x, y, z| { let factor = W / (x.powi(4) + y.powi(4) + 2.0 * z * z); if factor < 2.0 { times(factor, [x, y, z]) } else { times(W, [x + 0.1 * x.signum(), y, z + 0.2 * z.signum()]) } };
    "psphere zscale=0.5" |x, y| { let [a, b] = times(W * std::f64::consts::PI, [x, y]); [-a.cos() * b.sin(), a.sin() * b.cos(), b.cos() / 2.0] };
    "spherivoid radius=0.4" |x, y, z, r| times(W * (1.0 + 0.4 / r.hypot(z)), [x, y, z]);
    "sphyp3D stretchY=0.5" |x, y, z, r| { let size = r.hypot(z); times(W / size, [x / size, y, z / size]) };
}
