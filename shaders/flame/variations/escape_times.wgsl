// Variations that fill a Julia or Mandelbrot set's surroundings, by the time that an orbit takes to escape.

// One step of the formula `kind`: 0 is a power, and the others those of dragon, pearls, salamander and meteors.
fn escape_step(kind: i32, z: vec2f, c: vec2f, power: f32) -> vec2f {
    switch kind {
        case 0: {
            var product = z;
            for (var factor = 1.0; factor < power; factor += 1.0) { product = complex_mul(product, z); }
            return product + c;
        }
        case 1: { return complex_mul(c, z - complex_square(z)); }
        case 2: { return complex_mul(c, z) - complex_div(c, z); }
        case 3: { return complex_mul(c, complex_square(z)) - ONE; }
        default: { return complex_mul(c, z) - complex_div(c, z); }
    }
}

// A point of the rectangle `area` whose orbit escapes neither too soon nor too late, and its count of steps. `formula` is
// the constant, the power, and whether the point is the constant. `limits` is max_iter, the two clips and the attempts.
fn escaping_point(kind: i32, formula: vec4f, area: vec4f, limits: vec4f) -> vec3f {
    for (var attempt = 0.0; attempt < limits.w; attempt += 1.0) {
        let start = mix(area.xz, area.yw, random_pair());
        var z = start;
        var steps = 1.0;
        // The test lags one step behind the orbit, as the pictures' colours expect.
        for (var escaped = false; steps <= limits.x && !escaped; steps += 1.0) {
            escaped = dot(z, z) >= 4.0;
            z = escape_step(kind, z, select(formula.xy, start, formula.w != 0.0), formula.z);
        }
        if !(limits.z < 0.0 && steps >= limits.x + limits.z) && !(limits.y > 0.0 && steps <= limits.y) { return vec3f(start, steps); }
    }
    return vec3f(0.0);
}

// The place and the colour of what `escaping_point` found. `relief` is scalez, z_fill, z_logscale and direct_color.
fn escape_relief(found: vec3f, max_iter: f32, scale: f32, offset: vec3f, relief: vec4f, color_only: f32) -> vec3f {
    set_hidden(found.z == 0.0);
    let shares = (found.z - ONE.yx) / max_iter;
    let heights = relief.x / 10.0 * select(shares, log(1.0 + shares) / log(10.0), relief.z == 1.0);
    let color = own_color + shares.x;
    own_color = select(own_color, saturate(color - f32(color > 1.0)), relief.w != 0.0 && found.z > 0.0);
    let height = mix(heights.x, heights.y, f32(random_choice() < relief.y) * random_unit());
    return f32(found.z > 0.0) * scale * vec3f(f32(color_only <= 0.0) * (found.xy + offset.xy), height + offset.z);
}

// A random walk near the edge of the Mandelbrot set, or with `invert` points of the set. The state is the walk's place.
// @range max_points -1e30 0
// @range iter 1 1000
// @passes 11 iter
// @ignores seed
fn v_mandelbrot(p: vec2f, w: f32, iter: whole /* 100 */, xmin: f32 /* -1.6 */, xmax: f32 /* 1.6 */, ymin: f32 /* -1.2 */, ymax: f32 /* 1.2 */, invert: whole, skin: f32 /* 0.012 */, cx: f32, cy: f32, max_points: whole /* -1 */, rnd_z_range: f32) -> vec3f {
    let inside = random_choice() < invert;
    var q = vec2f(5e4 * random_signed()) * (1.0 + vec2f(cx, cy));
    for (var attempt = 0; attempt < 9; attempt++) {
        let fresh = vec3f(mix(vec2f(xmin, ymin), vec2f(xmax, ymax), random_pair()), rnd_z_range * random_unit());
        let c = select(own_state.xyz + vec3f((skin + 0.001) * (random_pair() - 0.5), 0.0), fresh, own_state.w == 0.0);
        var z = c.xy;
        var steps = 0.0;
        for (; steps < iter && dot(z, z) < 4.0; steps += 1.0) { z = complex_square(z) + c.xy; }
        let near_edge = steps < iter && steps >= 0.1 * iter * (1.0 - skin);
        own_state = vec4f(c, f32(near_edge && skin != 1.0));
        if select(near_edge, steps >= iter, inside) {
            q = c.xy + vec2f(cx, cy) * z;
            break;
        }
    }
    return vec3f(w * q, own_state.z);
}

// @range buddhabrot_mode 0 0
// @passes 2 max_clip_iter max_iter power
// @ignores buddhabrot_min_iter
fn v_fract_julia_wf(p: vec2f, w: f32, max_iter: whole /* 100 */, xmin: f32 /* -1 */, xmax: f32 /* 1 */, ymin: f32 /* -1.2 */, ymax: f32 /* 1.2 */, buddhabrot_mode: whole, power: whole /* 2 */, xseed: f32 /* 0.35 */, yseed: f32 /* 0.09 */, direct_color: whole /* 1 */, scalez: f32 /* 1 */, clip_iter_min: whole /* 4 */, clip_iter_max: whole /* -5 */, max_clip_iter: whole /* 3 */, scale: f32 /* 3.8 */, offsetx: f32, offsety: f32, offsetz: f32, z_fill: f32, z_logscale: whole, color_only: whole) -> vec3f {
    let limits = vec4f(max_iter, clip_iter_min, clip_iter_max, max_clip_iter);
    let found = escaping_point(0, vec4f(xseed, yseed, power, 0.0), select(vec4f(xmin, xmax, ymin, ymax), p.xxyy, color_only > 0.0), limits);
    return escape_relief(found, max_iter, w * scale, vec3f(offsetx, offsety, offsetz), vec4f(scalez, z_fill, z_logscale, direct_color), color_only);
}

// @range buddhabrot_mode 0 0
// @passes 2 max_clip_iter max_iter power
// @ignores buddhabrot_min_iter
fn v_fract_mandelbrot_wf(p: vec2f, w: f32, max_iter: whole /* 100 */, xmin: f32 /* -2.35 */, xmax: f32 /* 0.75 */, ymin: f32 /* -1.2 */, ymax: f32 /* 1.2 */, buddhabrot_mode: whole, power: whole /* 2 */, direct_color: whole /* 1 */, scalez: f32 /* 1 */, clip_iter_min: whole /* 3 */, clip_iter_max: whole /* -5 */, max_clip_iter: whole /* 3 */, scale: f32 /* 4 */, offsetx: f32 /* 0.55 */, offsety: f32, offsetz: f32, z_fill: f32, z_logscale: whole, color_only: whole) -> vec3f {
    let limits = vec4f(max_iter, clip_iter_min, clip_iter_max, max_clip_iter);
    let found = escaping_point(0, vec4f(0.0, 0.0, power, 1.0), select(vec4f(xmin, xmax, ymin, ymax), p.xxyy, color_only > 0.0), limits);
    return escape_relief(found, max_iter, w * scale, vec3f(offsetx, offsety, offsetz), vec4f(scalez, z_fill, z_logscale, direct_color), color_only);
}

// @range buddhabrot_mode 0 0
// @passes 2 max_clip_iter max_iter
// @ignores buddhabrot_min_iter
fn v_fract_dragon_wf(p: vec2f, w: f32, max_iter: whole /* 100 */, xmin: f32 /* -0.25 */, xmax: f32 /* 1.2 */, ymin: f32 /* -0.75 */, ymax: f32 /* 0.75 */, buddhabrot_mode: whole, xseed: f32 /* 1.4 */, yseed: f32 /* 0.85 */, direct_color: whole /* 1 */, scalez: f32 /* 1 */, clip_iter_min: whole /* 4 */, clip_iter_max: whole /* -5 */, max_clip_iter: whole /* 3 */, scale: f32 /* 5 */, offsetx: f32 /* -0.5 */, offsety: f32, offsetz: f32, z_fill: f32, z_logscale: whole, color_only: whole) -> vec3f {
    let limits = vec4f(max_iter, clip_iter_min, clip_iter_max, max_clip_iter);
    let found = escaping_point(1, vec4f(xseed, yseed, 2.0, 0.0), select(vec4f(xmin, xmax, ymin, ymax), p.xxyy, color_only > 0.0), limits);
    return escape_relief(found, max_iter, w * scale, vec3f(offsetx, offsety, offsetz), vec4f(scalez, z_fill, z_logscale, direct_color), color_only);
}

// @range buddhabrot_mode 0 0
// @passes 2 max_clip_iter max_iter
// @ignores buddhabrot_min_iter
fn v_fract_pearls_wf(p: vec2f, w: f32, max_iter: whole /* 100 */, xmin: f32 /* -2 */, xmax: f32 /* 2 */, ymin: f32 /* -2 */, ymax: f32 /* 2 */, buddhabrot_mode: whole, xseed: f32, yseed: f32 /* -0.31 */, direct_color: whole /* 1 */, scalez: f32 /* 1 */, clip_iter_min: whole /* 1 */, clip_iter_max: whole /* -5 */, max_clip_iter: whole /* 3 */, scale: f32 /* 2.45 */, offsetx: f32, offsety: f32, offsetz: f32, z_fill: f32, z_logscale: whole, color_only: whole) -> vec3f {
    let limits = vec4f(max_iter, clip_iter_min, clip_iter_max, max_clip_iter);
    let found = escaping_point(2, vec4f(xseed, yseed, 2.0, 0.0), select(vec4f(xmin, xmax, ymin, ymax), p.xxyy, color_only > 0.0), limits);
    return escape_relief(found, max_iter, w * scale, vec3f(offsetx, offsety, offsetz), vec4f(scalez, z_fill, z_logscale, direct_color), color_only);
}

// @range buddhabrot_mode 0 0
// @passes 2 max_clip_iter max_iter
// @ignores buddhabrot_min_iter
fn v_fract_salamander_wf(p: vec2f, w: f32, max_iter: whole /* 100 */, xmin: f32 /* -2 */, xmax: f32 /* 2 */, ymin: f32 /* -2 */, ymax: f32 /* 2 */, buddhabrot_mode: whole, xseed: f32 /* 0.8 */, yseed: f32 /* -0.15 */, direct_color: whole /* 1 */, scalez: f32 /* 1 */, clip_iter_min: whole /* 1 */, clip_iter_max: whole /* -5 */, max_clip_iter: whole /* 3 */, scale: f32 /* 2.45 */, offsetx: f32, offsety: f32, offsetz: f32, z_fill: f32, z_logscale: whole, color_only: whole) -> vec3f {
    let limits = vec4f(max_iter, clip_iter_min, clip_iter_max, max_clip_iter);
    let found = escaping_point(3, vec4f(xseed, yseed, 2.0, 0.0), select(vec4f(xmin, xmax, ymin, ymax), p.xxyy, color_only > 0.0), limits);
    return escape_relief(found, max_iter, w * scale, vec3f(offsetx, offsety, offsetz), vec4f(scalez, z_fill, z_logscale, direct_color), color_only);
}

// @range buddhabrot_mode 0 0
// @passes 2 max_clip_iter max_iter
// @ignores buddhabrot_min_iter
fn v_fract_meteors_wf(p: vec2f, w: f32, max_iter: whole /* 100 */, xmin: f32 /* -1.7 */, xmax: f32 /* 1.7 */, ymin: f32 /* -1.1 */, ymax: f32 /* 1.1 */, buddhabrot_mode: whole, direct_color: whole /* 1 */, scalez: f32 /* 1 */, clip_iter_min: whole /* 3 */, clip_iter_max: whole /* -5 */, max_clip_iter: whole /* 3 */, scale: f32 /* 5.7 */, offsetx: f32, offsety: f32, offsetz: f32, z_fill: f32, z_logscale: whole, color_only: whole) -> vec3f {
    let limits = vec4f(max_iter, clip_iter_min, clip_iter_max, max_clip_iter);
    let found = escaping_point(4, vec4f(0.0, 0.0, 2.0, 1.0), select(vec4f(xmin, xmax, ymin, ymax), p.xxyy, color_only > 0.0), limits);
    return escape_relief(found, max_iter, w * scale, vec3f(offsetx, offsety, offsetz), vec4f(scalez, z_fill, z_logscale, direct_color), color_only);
}
