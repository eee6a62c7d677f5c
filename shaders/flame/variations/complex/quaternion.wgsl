// Functions of the quaternion x + y i + z j.

// A complex function of a quaternion without its last part: y and z together are the imaginary part.
fn as_complex(p: vec3f) -> vec2f {
    return vec2f(p.x, length(p.yz));
}

fn as_quaternion(z: vec2f, like: vec3f) -> vec3f {
    return vec3f(z.x, z.y * normalize(like.yz));
}

fn v_sinq(p: vec3f, w: f32) -> vec3f {
    return as_quaternion(v_sin(as_complex(p), w), p);
}

fn v_cosq(p: vec3f, w: f32) -> vec3f {
    return as_quaternion(v_cos(as_complex(p), w), p);
}

fn v_sinhq(p: vec3f, w: f32) -> vec3f {
    return as_quaternion(v_sinh(as_complex(p), w), p);
}

fn v_coshq(p: vec3f, w: f32) -> vec3f {
    return as_quaternion(v_cosh(as_complex(p), w), p);
}

fn v_estiq(p: vec3f, w: f32) -> vec3f {
    return as_quaternion(v_exp(as_complex(p), w), p);
}

// The quotients divide by |p|², and not by their own denominator's square.
fn v_cotq(p: vec3f, w: f32) -> vec3f {
    let z = as_complex(p);
    return as_quaternion(complex_mul(v_cos(z, w), conjugate(complex_sin(z))), p) / dot(p, p);
}

fn v_cschq(p: vec3f, w: f32) -> vec3f {
    return as_quaternion(conjugate(v_sinh(as_complex(p), w)), p) / dot(p, p);
}

fn v_loq(p: vec3f, w: f32, base: f32 /* 2.71828183 */) -> vec3f {
    return as_quaternion(v_logn(as_complex(p), w, base), p);
}

fn v_cscq(p: vec3f, w: f32) -> vec3f {
    return as_quaternion(conjugate(v_sin(as_complex(p), w)), p) / dot(p, p);
}

fn v_secq(p: vec3f, w: f32) -> vec3f {
    return as_quaternion(v_cos(as_complex(p), w) * vec2f(1.0, -1.0), p) / dot(p, p);
}

fn v_sechq(p: vec3f, w: f32) -> vec3f {
    return as_quaternion(conjugate(v_cosh(as_complex(p), w)), p) / dot(p, p);
}

fn v_tanq(p: vec3f, w: f32) -> vec3f {
    let z = as_complex(p);
    return as_quaternion(complex_mul(v_sin(z, w), conjugate(complex_cos(z))), p) / dot(p, p);
}

fn v_tanhq(p: vec3f, w: f32) -> vec3f {
    let z = as_complex(p);
    return as_quaternion(complex_mul(v_sinh(z, w), conjugate(v_cosh(z, 1.0))), p) / dot(p, p);
}

// It is the same function as `tanhq`.
fn v_cothq(p: vec3f, w: f32) -> vec3f {
    return v_tanhq(p, w);
}

// The real part comes first.
fn quaternion_product(a: vec4f, b: vec4f) -> vec4f {
    return vec4f(a.x * b.x - dot(a.yzw, b.yzw), a.x * b.yzw + b.x * a.yzw + cross(a.yzw, b.yzw));
}

// A Möbius map with quaternions for coefficients.
fn v_mobiq(p: vec3f, w: f32, qat: f32 /* 1 */, qax: f32, qay: f32, qaz: f32, qbt: f32, qbx: f32, qby: f32, qbz: f32, qct: f32, qcx: f32, qcy: f32, qcz: f32, qdt: f32 /* 1 */, qdx: f32, qdy: f32, qdz: f32) -> vec3f {
    let q = vec4f(p, 0.0);
    let above = quaternion_product(vec4f(qat, qax, qay, qaz), q) + vec4f(qbt, qbx, qby, qbz);
    let below = quaternion_product(vec4f(qct, qcx, qcy, qcz), q) + vec4f(qdt, qdx, qdy, qdz);
    return w / dot(below, below) * quaternion_product(above, vec4f(below.x, -below.yzw)).xyz;
}

// `julian2` of an affine map plus a quaternion Möbius map.
fn v_jubiQ(p: vec3f, w: f32, power: whole /* 4 */, dist: f32 /* 1 */, a: f32 /* 1 */, b: f32, c: f32, d: f32 /* 1 */, e: f32, f: f32, qat: f32, qax: f32, qay: f32, qaz: f32, qbt: f32, qbx: f32, qby: f32, qbz: f32, qct: f32, qcx: f32, qcy: f32, qcz: f32, qdt: f32 /* 1 */, qdx: f32, qdy: f32, qdz: f32, zmode: whole) -> vec3f {
    let found = v_mobiq(p, w, qat, qax, qay, qaz, qbt, qbx, qby, qbz, qct, qcx, qcy, qcz, qdt, qdx, qdy, qdz);
    let q = vec2f(a * p.x + b * p.y + e, c * p.x + d * p.y + f) + found.xy;
    let height = p.z / select(abs(power), 2.0, zmode == 0.0);
    let factor = w * safe_pow(dot(p.xy, p.xy) + height * height, select((1.0 / power - 1.0) / 2.0, -0.75, zmode == 0.0));
    return vec3f(v_julian(q, w, power, dist), found.z + select(factor * height, p.z, zmode == 2.0));
}
