// Affine maps, turns and maps of z alone.

fn v_linear(p: vec2f, w: f32) -> vec2f {
    return w * p;
}

fn v_bi_linear(p: vec2f, w: f32) -> vec2f {
    return w * p.yx;
}

// @flat linear
fn v_linear3D(p: vec3f, w: f32) -> vec3f {
    return w * p;
}

// @flat
// @also post_flatten
// @post
fn v_flatten(p: vec3f, w: f32) -> vec3f {
    return vec3f(p.xy, 0.0);
}

// @flat
fn v_zscale(p: vec3f, w: f32) -> vec3f {
    return vec3f(0.0, 0.0, w * p.z);
}

// @flat
fn v_ztranslate(p: vec2f, w: f32) -> vec3f {
    return vec3f(0.0, 0.0, w);
}

// @flat
fn v_zcone(p: vec2f, w: f32) -> vec3f {
    return vec3f(0.0, 0.0, w * length(p));
}

// @flat
fn v_pre_zscale(p: vec3f, w: f32) -> vec3f {
    return vec3f(p.xy, w * p.z);
}

// @flat
fn v_post_zscale_wf(p: vec3f, w: f32, ztranslate: f32) -> vec3f {
    return vec3f(p.xy, w * p.z + ztranslate);
}

// @flat
// @also post_ztranslate_wf
fn v_pre_ztranslate(p: vec3f, w: f32) -> vec3f {
    return vec3f(p.xy, p.z + w);
}

// @flat
fn v_inflateZ_1(p: vec2f, w: f32) -> vec3f {
    return vec3f(0.0, 0.0, w * (normalize(p).y - 2.0 * p.y));
}

// @flat
fn v_inflateZ_2(p: vec2f, w: f32) -> vec3f {
    return vec3f(0.0, 0.0, w * (0.25 - (p.x + p.y) / 1.5));
}

// @flat
fn v_inflateZ_3(p: vec2f, w: f32) -> vec3f {
    return vec3f(0.0, 0.0, w * (PI - argument(p)) / 5.0 * cosine(3.0 * argument(p) + p.y - p.x));
}

// @flat
fn v_inflateZ_4(p: vec2f, w: f32) -> vec3f {
    return vec3f(0.0, 0.0, select(-w, w, heads()) * (PI / 2.0 - argument(p)) / 4.0);
}

// @flat
fn v_inflateZ_5(p: vec2f, w: f32) -> vec3f {
    return vec3f(0.0, 0.0, w * normalize(p).y / 2.0);
}

// @flat
fn v_inflateZ_6(p: vec2f, w: f32) -> vec3f {
    return vec3f(0.0, 0.0, w * (1.5 - acos(clamp(normalize(p).y * argument(p) * sine(p.y - p.x) / 2.0, -1.0, 1.0))));
}

// The weight of the three rotations is in quarter turns.
fn v_pre_rotate_x(p: vec3f, w: f32) -> vec3f {
    return vec3f(p.x, turned(p.yz, -w * PI / 2.0));
}

fn v_pre_rotate_y(p: vec3f, w: f32) -> vec3f {
    return vec3f(turned(p.xz, w * PI / 2.0), p.y).xzy;
}

fn v_pre_rotate_z(p: vec2f, w: f32) -> vec2f {
    return turned(p, -w * PI / 2.0);
}

fn v_affine3D(p: vec3f, w: f32, translateX: f32, translateY: f32, translateZ: f32, scaleX: f32 /* 1 */, scaleY: f32 /* 1 */, scaleZ: f32 /* 1 */, rotateX: f32, rotateY: f32, rotateZ: f32, shearXY: f32, shearXZ: f32, shearYX: f32, shearYZ: f32, shearZX: f32, shearZY: f32) -> vec3f {
    let sheared = (p * vec3f(scaleX, scaleY, scaleZ)) * mat3x3f(1.0, shearXY, shearXZ, shearYX, 1.0, shearYZ, shearZX, shearZY, 1.0);
    let tilted = v_pre_rotate_y(v_pre_rotate_x(sheared, -rotateX / 90.0), -rotateY / 90.0);
    return w * (vec3f(turned(tilted.xy, radians(rotateZ)), tilted.z) + vec3f(translateX, translateY, translateZ));
}

fn v_perspective(p: vec2f, w: f32, angle: f32, dist: f32) -> vec2f {
    let tilt = unit_vector(angle * PI / 2.0);
    return w * dist / (dist - p.y * tilt.y) * vec2f(p.x, p.y * tilt.x);
}

fn v_shift(p: vec2f, w: f32, shift_x: f32 /* 0.1 */, shift_y: f32 /* 0.06 */, angle: f32 /* 12.25 */) -> vec2f {
    return w * (p + conjugate(turned(vec2f(shift_x, shift_y), radians(angle))));
}

fn v_projective(p: vec2f, w: f32, A: f32, B: f32 /* -0.4 */, C: f32 /* 1 */, A1: f32 /* 1 */, B1: f32 /* 0.1 */, C1: f32, A2: f32, B2: f32 /* 1.2 */, C2: f32) -> vec2f {
    return w * affine(vec4f(A1, B1, A2, B2), vec2f(C1, C2), p) / (A * p.x + B * p.y + C);
}

// @also post_spin_z
fn v_pre_spin_z(p: vec2f, w: f32) -> vec2f {
    return turned(p, -w * PI / 2.0);
}

// It turns by the z of the sum so far.
fn v_ztwister(p: vec2f, w: f32, twist: f32 /* 4.2 */, base: f32 /* 2.71828183 */) -> vec2f {
    let height = twist * own_sum.z;
    return w * turned(p, select(safe_pow(base, height) - 1.0, height, base == 1.0));
}

// It sets the sum's z: at the weight with the chance `root_face`, and else anywhere below.
// @flat
fn v_extrude(p: vec2f, w: f32, root_face: f32 /* 0.5 */) -> vec3f {
    return vec3f(0.0, 0.0, select(w * random_unit(), max(w, 0.0), random_choice() < root_face) - own_sum.z);
}

fn v_post_depth(p: vec3f, w: f32, power: f32 /* 1 */) -> vec3f {
    return p + w * (own_input + p * safe_pow(abs(p.z), power));
}

// The turn of `prepost_affine`, for angles in degrees.
fn yaw_pitch_roll(yaw: f32, pitch: f32, roll: f32) -> mat3x3f {
    let y = unit_vector(radians(yaw));
    let p = unit_vector(radians(pitch));
    let r = unit_vector(radians(roll));
    return mat3x3f(r.x, 0.0, r.y, 0.0, 1.0, 0.0, -r.y, 0.0, r.x) * mat3x3f(1.0, 0.0, 0.0, 0.0, p.x, p.y, 0.0, -p.y, p.x) * mat3x3f(y.x, y.y, 0.0, -y.y, y.x, 0.0, 0.0, 0.0, 1.0);
}

// A file's `prepost_NAME` is two terms: `prepost_NAME_inverse` before the sum, and itself after.
// @assigns
fn v_prepost_affine(p: vec3f, w: f32, scale_x: f32 /* 1 */, scale_y: f32 /* 1 */, scale_z: f32 /* 1 */, yaw: f32, pitch: f32, roll: f32, move_x: f32, move_y: f32, move_z: f32) -> vec3f {
    return yaw_pitch_roll(yaw, pitch, roll) * (w * vec3f(scale_x, scale_y, scale_z) * p) + vec3f(move_x, move_y, move_z);
}

// @assigns
fn v_prepost_affine_inverse(p: vec3f, w: f32, scale_x: f32 /* 1 */, scale_y: f32 /* 1 */, scale_z: f32 /* 1 */, yaw: f32, pitch: f32, roll: f32, move_x: f32, move_y: f32, move_z: f32) -> vec3f {
    return ((p - vec3f(move_x, move_y, move_z)) * yaw_pitch_roll(yaw, pitch, roll)) / (w * vec3f(scale_x, scale_y, scale_z));
}

// @as post_flatten jwildfire
// @flat
fn v_post_flatten_jwf(p: vec3f, w: f32) -> vec3f {
    return vec3f(p.xy, p.z * (1.0 - min(abs(w), 1.0)));
}

// The fold of the Mandelbox, in turned axes.
fn v_boxfold(p: vec3f, w: f32, foldLimit: f32 /* 1 */, rotateX: f32, rotateY: f32, rotateZ: f32) -> vec3f {
    let angles = radians(vec3f(rotateX, rotateY, rotateZ));
    let q = turned_zyx(p, -angles);
    return w * turned_zyx(2.0 * clamp(q, vec3f(-foldLimit), vec3f(foldLimit)) - q, angles);
}

fn turned_zyx(p: vec3f, angles: vec3f) -> vec3f {
    let first = turned(p.xy, angles.z);
    let second = turned(vec2f(p.z, first.x), angles.y);
    return vec3f(second.y, turned(vec2f(first.y, second.x), angles.x));
}

fn v_rotate(p: vec2f, w: f32, angle: f32) -> vec2f {
    return w * turned(p, radians(angle));
}
