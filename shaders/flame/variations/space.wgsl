// Variations that read or write z.

// @flat linear
fn v_linear3D(p: vec3f, w: f32) -> vec3f {
    return w * p;
}

// @flat
// @also post_flatten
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
fn v_zblur(p: vec2f, w: f32) -> vec3f {
    return vec3f(0.0, 0.0, w * random_gaussian());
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

fn v_hemisphere(p: vec2f, w: f32) -> vec3f {
    return w * normalize(vec3f(p, 1.0));
}

// @flat cylinder
fn v_cylinder_apo(p: vec2f, w: f32) -> vec3f {
    return w * vec3f(sine(p.x), p.y, cosine(p.x));
}

// What `bubble` is in programs that have a z.
// @flat bubble
fn v_bubble3D(p: vec2f, w: f32) -> vec3f {
    return vec3f(v_bubble(p, w), w * (8.0 / (dot(p, p) + 4.0) - 1.0));
}

// @flat bubble
fn v_bubble_wf(p: vec2f, w: f32) -> vec3f {
    return v_bubble3D(p, w) * vec3f(1.0, 1.0, select(-1.0, 1.0, heads()));
}

fn v_bubble2(p: vec3f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */, z: f32) -> vec3f {
    return w * (4.0 / (dot(p, p) + 4.0) * p * vec3f(x, y, z) + vec3f(0.0, 0.0, p.z + signs(p.zz).x * z));
}

fn v_spherical3D(p: vec3f, w: f32) -> vec3f {
    return w / (dot(p, p) + TINY) * p;
}

fn v_spherical3D_wf(p: vec3f, w: f32, invert: f32, exponent: f32 /* 2 */) -> vec3f {
    return select(-w, w, invert == 0.0) * safe_pow(dot(p, p) + TINY, -exponent / 2.0) * p;
}

fn v_sph3D(p: vec3f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */, z: f32 /* 1 */) -> vec3f {
    let stretched = p * vec3f(x, y, z);
    return w / (dot(stretched, stretched) + TINY) * p;
}

fn v_linearT3D(p: vec3f, w: f32, powX: f32 /* 1 */, powY: f32 /* 1 */, powZ: f32 /* 1 */) -> vec3f {
    return vec3f(v_linearT(p.xy, w, powX, powY), v_linearT(p.zz, w, powZ, powZ).x);
}

fn v_affine3D(p: vec3f, w: f32, translateX: f32, translateY: f32, translateZ: f32, scaleX: f32 /* 1 */, scaleY: f32 /* 1 */, scaleZ: f32 /* 1 */, rotateX: f32, rotateY: f32, rotateZ: f32, shearXY: f32, shearXZ: f32, shearYX: f32, shearYZ: f32, shearZX: f32, shearZY: f32) -> vec3f {
    let sheared = (p * vec3f(scaleX, scaleY, scaleZ)) * mat3x3f(1.0, shearXY, shearXZ, shearYX, 1.0, shearYZ, shearZX, shearZY, 1.0);
    let tilted = v_pre_rotate_y(v_pre_rotate_x(sheared, -rotateX / 90.0), -rotateY / 90.0);
    return w * (vec3f(turned(tilted.xy, radians(rotateZ)), tilted.z) + vec3f(translateX, translateY, translateZ));
}

fn v_curl3D(p: vec3f, w: f32, cx: f32, cy: f32, cz: f32) -> vec3f {
    let c = vec3f(cx, -cy, cz);
    return w * (p + dot(p, p) * c) / (dot(p, p) * dot(c, c) + 2.0 * dot(c, p) + 1.0);
}

fn v_post_curl3D(p: vec3f, w: f32, cx: f32, cy: f32, cz: f32) -> vec3f {
    return v_curl3D(p, 1.0, w * cx, w * cy, w * cz);
}

fn v_julia3D(p: vec3f, w: f32, power: f32 /* 2 */) -> vec3f {
    let low = vec3f(p.xy, p.z / abs(power));
    return w * safe_pow(dot(low, low), (1.0 / power - 1.0) / 2.0) * vec3f(v_julian(p.xy, 1.0, power, power), low.z);
}

fn v_julia3Dz(p: vec3f, w: f32, power: f32 /* 2 */) -> vec3f {
    let root = v_julian(p.xy, w, power, 1.0);
    return vec3f(root, sign(w) * length(root) * p.z / (length(p.xy) * abs(power)));
}

// As JWildfire has it, which takes the height from x.
fn v_julian3Dx(p: vec2f, w: f32, power: f32 /* 2 */, dist: f32 /* 1 */, a: f32 /* 1 */, b: f32, c: f32, d: f32 /* 1 */, e: f32, f: f32) -> vec3f {
    let low = vec3f(p, p.x / abs(power));
    return w * safe_pow(dot(low, low), (dist / power - 1.0) / 2.0) * vec3f(v_julian2(p, length(p), power, 0.0, a, b, c, d, e, f), low.z);
}

fn v_poincare3D(p: vec3f, w: f32, r: f32, a: f32, b: f32) -> vec3f {
    return w * hyperbolic_shift(p, r * on_sphere(-a * PI / 2.0, b * PI / 2.0));
}

fn v_hypertile3D(p: vec3f, w: f32, p_: f32 /* 3 */, q: f32 /* 7 */, n: f32) -> vec3f {
    return w * hyperbolic_shift(p, vec3f(tile_step(p_, q) * unit_vector(-TAU * n / p_), 0.0));
}

fn v_hypertile3D1(p: vec3f, w: f32, p_: f32 /* 3 */, q: f32 /* 7 */) -> vec3f {
    return v_hypertile3D(p, w, p_, q, random_below(p_));
}

fn v_hypertile3D2(p: vec3f, w: f32, p_: f32 /* 3 */, q: f32 /* 7 */) -> vec3f {
    let next = v_hypertile3D(p, w, p_, q, 0.0);
    return vec3f(turned(next.xy, TAU * random_below(p_) / p_), next.z);
}

fn v_blob3D(p: vec2f, w: f32, low: f32 /* 0.3 */, high: f32 /* 1.2 */, waves: f32 /* 6 */) -> vec3f {
    let wave = sine(waves * angle_from_y(p));
    return w * mix(low, high, 0.5 + 0.5 * wave) * vec3f(p, wave * length(p));
}

fn v_blade3D(p: vec2f, w: f32) -> vec3f {
    let turn = unit_vector(random_unit() * w * length(p));
    return w * vec3f(p.x * (turn.x + turn.y), vec2f(p.x, -p.y) * (turn.x - turn.y));
}

fn v_butterfly3D(p: vec2f, w: f32) -> vec3f {
    let wing = v_butterfly(p, w);
    return vec3f(wing, sign(w) * abs(wing.y) * length(p) / 4.0);
}

fn v_disc3d(p: vec3f, w: f32, pi: f32 /* 3.141592653589793 */) -> vec3f {
    return w * angle_from_y(p.xy) / pi * vec3f(unit_vector(pi * length(p.xy)).yx, length(p.xy) * cosine(p.z));
}

fn v_foci_3D(p: vec3f, w: f32) -> vec3f {
    let grown = cosh_sinh(p.x);
    let angles = vec2f(p.y, select(p.z, argument(p.xy), p.z == 0.0));
    return w * vec3f(grown.y, sines(angles)) / (grown.x - cosine(angles.x) * cosine(angles.y));
}

fn v_pie3D(p: vec2f, w: f32, slices: f32 /* 7 */, rotation: f32, thickness: f32 /* 0.5 */) -> vec3f {
    let slice = v_pie(vec2f(0.0), w, slices, rotation, thickness);
    return vec3f(slice, length(slice) * sine(length(slice)));
}

fn v_octagon(p: vec3f, w: f32, x: f32, y: f32, z: f32) -> vec3f {
    let quartic = w / (dot(p.xy * p.xy, p.xy * p.xy) + 2.0 * p.z * p.z + TINY);
    let taxicab = w / (abs(p.x) + abs(p.y) + 2.0 * sqrt(abs(p.z)) + TINY);
    let apart = vec3f(signs(p.xy), signs(p.zz).x) * vec3f(x, y, z);
    return (select(w, quartic, quartic < 2.0) + select(w, taxicab, w >= 0.0) + w) * p + w * apart;
}

// What `waves2` is in Apophysis and Fractorium.
// @flat waves2
fn v_waves2_z(p: vec3f, w: f32, freqx: f32, scalex: f32, freqy: f32, scaley: f32, freqz: f32, scalez: f32) -> vec3f {
    return vec3f(v_waves2(p.xy, w, freqx, scalex, freqy, scaley), w * (p.z + scalez * sine(freqz * length(p.xy))));
}

fn v_waves2_3D(p: vec3f, w: f32, freq: f32 /* 2 */, scale: f32 /* 1 */) -> vec3f {
    return w * (p + scale * vec3f(sines(freq * p.yx), sine(freq * (p.x + p.y) / 2.0)));
}

fn v_flower_db(p: vec2f, w: f32, petals: f32 /* 6 */, petal_split: f32, petal_spread: f32 /* 1 */, stem_thickness: f32 /* 1 */, stem_length: f32, petal_fold_strength: f32, petal_fold_radius: f32 /* 1 */) -> vec3f {
    let angle = petals * argument(p);
    let petal = w * abs((petal_spread + sine(angle)) * cosine(petal_split * angle)) * p.yx;
    let z = stem_thickness * (1.0 - 2.0 / length(petal)) + petal_fold_strength * max(length(petal) - petal_fold_radius, 0.0);
    return vec3f(petal, select(max(z, -stem_length), z, stem_length == 0.0));
}

fn v_taurus(p: vec2f, w: f32, r: f32 /* 3 */, n: f32 /* 5 */, inv: f32 /* 1.5 */, sor: f32 /* 1 */) -> vec3f {
    let wave = cosine(n * p.x);
    return w * vec3f((r * mix(wave, 1.0, inv) + sine(p.y)) * unit_vector(p.x), mix(p.y, wave, sor));
}

fn v_whitney_umbrella(p: vec2f, w: f32) -> vec3f {
    return w * vec3f(p.x * p.y, p.x, p.y * p.y);
}

fn v_dinis_surface_wf(p: vec2f, w: f32, a: f32 /* 0.8 */, b: f32 /* 0.2 */) -> vec3f {
    return w * vec3f(a * sine(p.y) * unit_vector(p.x), -a * (cosine(p.y) + log(tangent(abs(p.y) / 2.0))) - b * p.x);
}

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

fn v_blur3D(p: vec2f, w: f32) -> vec3f {
    return w * random_gaussian() * on_sphere(TAU * random_unit(), PI * (random_unit() - 0.5));
}

fn v_exblur(p: vec3f, w: f32, dist: f32 /* 0.5 */, r: f32, x_origin: f32, y_origin: f32, z_origin: f32) -> vec3f {
    let own = p - vec3f(x_origin, -y_origin, z_origin);
    return w * safe_pow(dot(own, own), dist) * random_gaussian() * (normalize(own) + r * on_sphere(TAU * random_unit(), TAU * random_unit()));
}

fn signed_log(x: vec4f, shift: f32) -> vec4f {
    return sign(x) * (1.0 + log(max(abs(x), vec4f(TINY)) + shift));
}

// A blur that grows with the distance from a ball or a cube: round, in polar coordinates, or logarithmic.
fn v_falloff3(p: vec3f, w: f32, blur_type: f32, blur_shape: f32, blur_strength: f32 /* 1 */, min_distance: f32 /* 0.5 */, invert_distance: f32, mul_x: f32 /* 1 */, mul_y: f32 /* 1 */, mul_z: f32, mul_c: f32, center_x: f32, center_y: f32, center_z: f32, alpha: f32) -> vec3f {
    let offset = abs(p - vec3f(center_x, center_y, center_z));
    let apart = select(length(offset), max(offset.x, max(offset.y, offset.z)), blur_shape == 1.0);
    let reach = max((select(apart, max(1.0 - apart, 0.0), invert_distance != 0.0) - min_distance) * 0.04 * blur_strength, 0.0);
    let dice = vec4f(random_pair(), random_pair()) - 0.5;
    let scale = vec4f(mul_x, mul_y, mul_z, mul_c);
    let e = exp(1.0);
    var moved = reach * scale * dice;
    if blur_type == 2.0 {
        let span = mix(reach, sign(reach) * (e + signed_log(vec4f(reach), 0.0).x) / 4.0, alpha);
        moved = span * (sign(scale) * e + signed_log(scale, 0.0)) / 4.0 * signed_log(dice, 1.0) / e;
    }
    shift_color(moved.w);
    if blur_type == 1.0 {
        return w * (length(p) + moved.x) * on_sphere(argument(p.xy) + moved.y, argument(vec2f(length(p.xy), p.z)) + moved.z);
    }
    let round = scale.xyz * reach * dice.x * on_sphere(PI * reach * dice.z, TAU * reach * dice.y);
    return w * (p + select(round, moved.xyz, blur_type == 2.0));
}

// A blur that grows with the distance from a point: along the axes, in polar coordinates, or round.
fn v_falloff2(p: vec3f, w: f32, scatter: f32 /* 1 */, mindist: f32 /* 0.5 */, mul_x: f32 /* 1 */, mul_y: f32 /* 1 */, mul_z: f32, mul_c: f32, x0: f32, y0: f32, z0: f32, invert: f32, type_: f32) -> vec3f {
    let apart = distance(p, vec3f(x0, y0, z0));
    let reach = max((select(apart, max(1.0 - apart, 0.0), invert != 0.0) - mindist) * 0.04 * scatter, 0.0);
    let dice = reach * vec3f(random_pair(), random_unit());
    let scale = vec3f(mul_x, mul_y, mul_z);
    shift_color(mul_c * reach * random_unit());
    if type_ == 1.0 {
        let heading = on_sphere(argument(p.xy) + mul_y * dice.y, argument(vec2f(length(p.xy), p.z)) + mul_z * dice.z);
        return w * vec3f((length(p) + mul_x * dice.x) * heading.xy, heading.z);
    }
    return w * (p + scale * select(dice, dice.x * on_sphere(PI * dice.y, TAU * dice.z), type_ == 2.0));
}

fn v_line(p: vec2f, w: f32, delta: f32, phi: f32) -> vec3f {
    return w * random_unit() * on_sphere(PI * delta, PI * phi);
}

// A square across an axis, coloured by one of its coordinates or their product.
// @ignores blend_colormap displ_amount blend_displ_map calc_color_idx receive_only_shadows
fn v_plane_wf(p: vec2f, w: f32, position: f32 /* 3 */, size: f32 /* 10 */, axis: f32 /* 2 */, direct_color: f32 /* 1 */, color_mode: f32 /* 3 */) -> vec3f {
    let place = random_pair();
    let own = vec3f(size * (place - 0.5), position);
    let color = select(select(place.x * place.y, place.y, color_mode == 2.0), place.x, color_mode == 1.0);
    own_color = select(own_color, color, direct_color > 0.0 && color_mode > 0.0);
    return w * select(select(own.xzy, own.zxy, axis == 1.0), own, axis == 0.0);
}

fn v_post_mirror_wf(p: vec3f, w: f32, xaxis: f32 /* 1 */, yaxis: f32, zaxis: f32, xshift: f32, yshift: f32, zshift: f32, xscale: f32 /* 1 */, yscale: f32 /* 1 */, xcolorshift: f32, ycolorshift: f32, zcolorshift: f32) -> vec3f {
    let mirrored = (vec3f(xaxis, yaxis, zaxis) > vec3f(0.0)) & vec3(heads(), heads(), heads());
    let scale = vec3f(xscale, yscale, 1.0);
    shift_color(dot(vec3f(mirrored), vec3f(xcolorshift, ycolorshift, zcolorshift)));
    let first = select(p, scale * vec3f(-p.x - xshift, p.yz), mirrored.x);
    let second = select(first, scale * vec3f(first.x, -first.y - yshift, first.z), mirrored.y);
    return select(second, vec3f(second.xy, -second.z - zshift), mirrored.z);
}
