// Variations that set the colour, or turn it into a height.

// It colours by the sum of the variations before it.
fn v_dc_linear(p: vec2f, w: f32, offset: f32, angle: f32, scale: f32 /* 1 */) -> vec2f {
    own_color = fract(abs((dot(own_sum.xy + w * p, unit_vector(angle)) + offset) / (scale + TINY) + 1.0) / 2.0);
    return w * p;
}

// At `p` in 1,000 steps the walker restarts at one of `n` fixed points. With `flame.long_walks` it is born at one too.
// @range n 1 1000
// @passes 2 n
fn v_pre_stabilize(p: vec2f, w: f32, n: whole /* 4 */, seed: whole, p_: f32 /* 0.1 */, dc: whole) -> vec2f {
    if !(LONG_WALKS && walker.warmup > 0) && random_choice() >= p_ / 1000.0 {
        return p;
    }
    let number = random_below(n);
    var state = vec3u((u32(seed) & 0xffffu) ^ 0xe66du, (u32(seed) >> 16u) ^ 0xdeecu, 5u);
    var start = p;
    for (var draw = 0.0; draw < 2.0 * number + 2.0; draw += 1.0) {
        state = next_congruent(state);
        start = vec2f(start.y, f32((state.z << 8u) | (state.y >> 8u)) / 8388608.0 - 1.0);
        state = next_congruent(state);
    }
    // The colours are 1/2, 1/4, 3/4, 1/8, 3/8 and so on.
    let level = exp2(floor(log2(number + 1.5)));
    own_color = select(own_color, (number + 1.5 - level) / level, dc != 0.0);
    return start;
}

// The z that a colour adds, or with `reset_z` sets.
fn color_height(height: f32, reset_z: f32, sides: f32) -> f32 {
    return select(height * select(1.0, random_unit(), sides > 0.0), height - own_sum.z, reset_z > 0.0);
}

fn v_colorscale_wf(p: vec2f, w: f32, scale_x: f32, scale_y: f32, scale_z: f32 /* 0.5 */, offset_z: f32, reset_z: f32, sides: f32) -> vec3f {
    return vec3f(w * vec2f(scale_x, scale_y) * p, color_height(own_color * scale_z * w + offset_z, reset_z, sides));
}

fn v_post_colorscale_wf(p: vec3f, w: f32, scale_x: f32, scale_y: f32, scale_z: f32 /* 0.5 */, offset_z: f32, reset_z: f32, sides: f32) -> vec3f {
    return p + v_colorscale_wf(p.xy, w, scale_x, scale_y, scale_z, offset_z, reset_z, sides);
}

// @flat linear
// @also dcztransl
fn v_dc_ztransl(p: vec3f, w: f32, x0: f32, x1: f32 /* 1 */, factor: f32 /* 1 */, overwrite: whole /* 1 */, clamp_: whole) -> vec3f {
    let share = factor * (own_color - min(x0, x1)) / (abs(x1 - x0) + 1e-30);
    return w * vec3f(p.xy, select(share, saturate(share), clamp_ != 0.0) * select(1.0, p.z, overwrite == 0.0));
}

// The corner of a carpet, under the map's own affine part again.
fn v_dc_carpet(p: vec2f, w: f32, origin: f32 /* 1 */) -> vec2f {
    return v_dc_carpet3D(p, w, origin, 0.5, 1.0, 1.0, 1.0, 0.5, 1.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0).xy;
}

fn v_dc_carpet3D(p: vec2f, w: f32, origin: f32 /* 0.5 */, color_a: f32 /* 0.5 */, color_b: f32 /* 1 */, color_c: f32 /* 1 */, color_d: f32 /* 1 */, color_e: f32 /* 0.5 */, color_f: f32 /* 1 */, stretch_x: f32 /* 1 */, stretch_y: f32 /* 1 */, scale_x: f32 /* 1 */, scale_y: f32 /* 1 */, scale_z: f32 /* 1 */, offset_z: f32, reset_z: f32, sides: f32) -> vec3f {
    let corner = vec2f(random_sign(), random_sign());
    let apart = -abs(corner.x - corner.y);
    let shade = 0.1 * origin * (color_b - apart - 1.0);
    own_color = fmod(abs(own_color * color_a * (color_c + shade) + apart * (color_d - shade) * color_e), color_f);
    let height = own_color * scale_z + offset_z;
    let z = select(height + w * preserved_z + color_height(height, 0.0, sides), height - own_sum.z, reset_z > 0.0);
    return vec3f(w * vec2f(scale_x, scale_y) * affine(own_matrix, own_offset, p + corner * vec2f(stretch_x, stretch_y)), z);
}

// `mode` picks the nested waves that move the point.
// @note JWildfire's blur differs from one render to the next
fn v_dc_gnarly(p: vec2f, w: f32, mode: whole /* 1 */, scalex: f32 /* 0.05 */, scaley: f32 /* 0.05 */, freqx1: f32 /* 3.5 */, freqy1: f32 /* 3.5 */, freqx2: f32 /* 2 */, freqy2: f32 /* 2 */, freqx3: f32 /* 5 */, freqy3: f32 /* 5 */, dc: whole /* 1 */, color1: f32 /* 5 */, color2: f32 /* 5 */, fmag: f32 /* 1 */, distort: f32, blur: f32 /* 5 */, scale_z: f32, offset_z: f32, reset_z: whole) -> vec3f {
    let q = p + select(blur * (2.0 * random_pair() - 1.0), blur * sqrt(1.5) * random_gaussian() * random_direction(), blur > 0.0);
    let by_sine = mode == 1.0 || mode == 3.0 || mode == 5.0 || mode == 6.0;
    let innermost = vec2f(freqx3, freqy3) * q.yx;
    let inner = vec2f(freqx2, freqy2) * (select(q.yx, q, mode == 3.0 || mode == 8.0) + select(cosines(innermost), sines(innermost), by_sine));
    var bend = sines(select(select(inner, sqrt(abs(inner)), mode == 4.0), inner * inner, mode >= 7.0));
    bend = select(select(bend, asinh(inner), mode == 5.0), tangents(inner), mode == 6.0);
    let outer = vec2f(freqx1, freqy1) * q.yx + f32(mode > 0.0) * bend;
    let shift = vec2f(scalex, scaley) * select(sines(outer), cosines(outer), by_sine);
    let phases = q + shift * vec2f(color1, color2) + distort * log(length(shift) + 1e-30);
    own_color = select(own_color, fmod(abs(cosine(phases.x) + sine(phases.y)), fmag), dc != 0.0);
    return vec3f(w * (q + shift) / 2.0, color_height(own_color * scale_z + offset_z, reset_z, 0.0));
}

fn v_dc_bubble(p: vec2f, w: f32, centerx: f32, centery: f32, scale: f32 /* 1 */, invert: whole /* 1 */) -> vec3f {
    let q = v_bubble(p, w);
    let off_middle = own_sum.xy + q + vec2f(centerx, centery);
    own_color = fract(abs(dot(off_middle, off_middle) / select(scale, 1e-5, scale == 0.0)));
    let divisor = dot(p, p) / 4.0 + 1.0;
    return vec3f(q, select(2.0 * w / divisor, 2.0 * divisor, invert == 1.0) - w);
}

// A blurred cylinder, coloured along a direction as by `dc_linear`. The blur is added to y, or multiplies it.
fn colored_cylinder(p: vec2f, w: f32, stripes: vec3f, size: vec2f, blur: f32, multiplies: bool) -> vec3f {
    let noise = blur * random_gaussian();
    let around = p.x + noise * random_direction();
    let q = vec2f(w * sine(around.y) * size.x, select(noise + p.y * size.y, noise * p.y * size.y, multiplies));
    return vec3f(v_dc_linear(q, 1.0, stripes.x, stripes.y, stripes.z), w * cosine(around.x));
}

// @prefix dc_cyl
// @prefix cyl
fn v_dc_cylinder(p: vec2f, w: f32, offset: f32, angle: f32, scale: f32 /* 0.5 */, x: f32 /* 0.125 */, y: f32 /* 0.125 */, blur: f32 /* 1 */) -> vec3f {
    return colored_cylinder(p, w, vec3f(offset, angle, scale), vec2f(x, y), blur, false);
}

fn v_dc_cylinder2(p: vec2f, w: f32, offset: f32, angle: f32, scale: f32 /* 0.5 */, x: f32 /* 0.125 */, y: f32 /* 0.125 */, blur: f32 /* 1 */) -> vec3f {
    return colored_cylinder(p, w, vec3f(offset, angle, scale), vec2f(x, y), blur, true);
}

// The faces of a cube, each in its colour.
fn v_dc_cube(p: vec2f, w: f32, c1: f32 /* 0.1 */, c2: f32 /* 0.2 */, c3: f32 /* 0.3 */, c4: f32 /* 0.4 */, c5: f32 /* 0.5 */, c6: f32 /* 0.6 */, x: f32 /* 1 */, y: f32 /* 1 */, z: f32 /* 1 */) -> vec3f {
    let face = i32(random_below(6.0));
    let q = vec3f(select(1.0, -1.0, face % 2 == 0), 2.0 * random_pair() - 1.0);
    own_color = array(c1, c2, c3, c4, c5, c6)[face];
    return w * vec3f(x, y, z) * select(select(q, q.yxz, face >= 2), q.yzx, face >= 4);
}

// The map's own triangle, coloured across.
fn v_dc_triangle(p: vec2f, w: f32, scatter_area: f32, zero_edges: whole) -> vec2f {
    let axes = mat2x2f(own_matrix.xy, -own_matrix.zw);
    let apart = p - own_offset;
    let inner = vec2f(apart.x * axes[1].y - apart.y * axes[1].x, apart.y * axes[0].x - apart.x * axes[0].y) / determinant(axes);
    let beyond = inner.x + inner.y > 1.0;
    let inside = !beyond && all(inner >= vec2f(0.0));
    let scatter = clamp(scatter_area, -1.0, 1.0);
    var q = select(saturate(inner), clamp(inner + scatter * random_pair(), vec2f(-1.0), vec2f(1.0)), inside);
    let leading = select(inner, q, inside);
    let edge = min(max(leading.x, leading.y), 1.0);
    q = select(q, select(vec2f(1.0 - edge, edge), vec2f(edge, 1.0 - edge), leading.x > leading.y), beyond || (inside && scatter > 0.0 && q.x + q.y > 1.0));
    q *= f32(inside || zero_edges != 1.0);
    own_color = fract(abs(q.x + q.y));
    return w * (own_offset + axes * q);
}
