// The family `glsl_`: the pictures of `dc_` as they first were, on a grid too fine to see.

// Gives the point at q the colour of the picture that `picture` has just drawn. With `gradient` that picks from the palette, by red times green or by the share of red.
fn older_picture(q: vec2f, w: f32, picture: vec3f, gradient: f32, by_product: bool) -> vec2f {
    own_rgb = vec3f(-1.0);
    let drawn = older_colored_point(q, w, pattern_color, gradient);
    own_color = select(own_color, pattern_color.r * pattern_color.g, by_product && gradient != 0.0);
    return drawn;
}

// @passes 73
// @drops_z
// @ignores Density_Pixels
fn v_glsl_mandala(p: vec2f, w: f32, mX: f32 /* 0.025 */, mY: f32 /* -0.001245675 */, scale: f32 /* 2 */, sides: f32 /* 12 */, multiply: f32 /* 1.5 */, loops: f32 /* 64 */, iR: whole, iG: whole, iB: whole /* 1 */, Gradient: whole) -> vec2f {
    let q = random_pair() - 0.5;
    return older_picture(q, w, v_dc_mandala(2.0 * q, 0.0, mX, mY, scale, floor(sides), floor(multiply), floor(loops), iR, iG, iB, 1.0, 0.0, 0.0, 0.0, 0.0), Gradient, true);
}

// @passes 50
// @drops_z
// @ignores Density_Pixels seed
fn v_glsl_apollonian(p: vec2f, w: f32, time: f32, Gradient: whole) -> vec2f {
    let q = random_pair() - 0.5;
    return older_picture(q, w, v_dc_apollonian(2.0 * q, 0.0, time, 1.0, 0.0, 0.0, 0.0, 0.0), Gradient, true);
}

// @passes 102
// @drops_z
// @ignores Density_Pixels DotSize
fn v_glsl_fractaldots(p: vec2f, w: f32, iterations: whole /* 9 */, MaxIterations: f32 /* 10 */, complexity: f32 /* 0.001245675 */, pattern: f32 /* 2.5 */, spacing: f32 /* 12 */, rotate1: f32 /* 1.5 */, rotate2: f32 /* 64 */, zoom: f32 /* 64 */, Gradient: whole) -> vec2f {
    let q = random_pair() - 0.5;
    return older_picture(q, w, v_dc_fractaldots(q, 0.0, iterations, MaxIterations, complexity, pattern, spacing, rotate1, rotate2, zoom, 1.0, 0.0, 0.0, 0.0, 0.0), Gradient, true);
}

// @passes 20
// @drops_z
// @ignores Density_Pixels seed
fn v_glsl_mandelbox2D(p: vec2f, w: f32, time: f32, Gradient: whole) -> vec2f {
    let q = random_pair() - 0.5;
    return older_picture(q, w, v_dc_mandelbox2D(q, 0.0, 14.0, time, 1.0, 0.0, 0.0, 0.0, 0.0), Gradient, true);
}

// @passes Steps
// @drops_z
// @ignores Density_Pixels Seed
fn v_glsl_hoshi(p: vec2f, w: f32, time: f32 /* 10 */, Steps: whole /* 28 */, Scale: f32 /* 1.25 */, Translate: f32 /* 1.5 */, Gradient: whole) -> vec2f {
    let q = random_pair() - 0.5;
    return older_picture(q, w, v_dc_hoshi(2.0 * q, 0.0, time, Steps, Scale, Translate, 1.0, 0.0, 0.0, 0.0, 0.0), Gradient, true);
}

// @passes 2 iMax
// @drops_z
// @ignores Density_Pixels Seed
fn v_glsl_kaleidocomplex(p: vec2f, w: f32, time: f32, iMax: whole /* 12 */, Color: f32 /* 2 */, Red_Fac: f32 /* 1 */, Green_Fac: f32 /* 1 */, Blue_Fac: f32 /* 1 */, Gradient: whole) -> vec2f {
    let q = random_pair() - 0.5;
    return older_picture(q, w, v_dc_kaleidocomplex(q, 0.0, time, iMax, Color, Red_Fac, Green_Fac, Blue_Fac, 1.0, 0.0, 0.0, 0.0, 0.0), Gradient, false);
}

// @passes 44
// @drops_z
// @ignores Density_Pixels Seed
fn v_glsl_kaleidoscopic(p: vec2f, w: f32, time: f32, Sides: whole /* 8 */, zoom: f32, P1: f32, Radial: whole, Gradient: whole) -> vec2f {
    let q = random_pair() - 0.5;
    return older_picture(q, w, v_dc_kaleidoscopic(24.0 * q, 0.0, time, Sides, 0.1 + zoom, P1, Radial, 1.0, 0.0, 0.0, 0.0, 0.0), Gradient, false);
}

// @passes 3 Steps
// @drops_z
// @ignores Density_Pixels Seed
fn v_glsl_acrilic(p: vec2f, w: f32, time: f32, Steps: whole /* 10 */, p1: f32 /* 12 */, p2: f32 /* 12 */, p3: f32 /* 12 */, p4: f32 /* 12 */, p5: f32 /* 75 */, p6: f32 /* 75 */, Red_Fac: f32 /* 1 */, Green_Fac: f32 /* 1 */, Blue_Fac: f32 /* 1 */, Gradient: whole) -> vec2f {
    let q = random_pair() - 0.5;
    return older_picture(q, w, v_dc_acrilic(q + 0.5, 0.0, time, 0.7, Steps, p1, p2, p3, p4, p5, p6, Red_Fac, Green_Fac, Blue_Fac, 1.0, 0.0, 0.0, 0.0, 0.0), Gradient, false);
}

// @passes Bubles
// @drops_z
// @ignores Density_Pixels Seed
fn v_glsl_circlesblue(p: vec2f, w: f32, time: f32 /* 1 */, Radiusy: f32 /* 0.04 */, Bubles: whole /* 40 */, Gradient: whole) -> vec2f {
    let q = random_pair() - 0.5;
    return older_picture(q, w, v_dc_circlesblue(2.0 * q, 0.0, time, 1.0, Radiusy, Bubles, 1.0, 0.0, 0.0, 0.0, 0.0), Gradient, false);
}

// @passes N
// @drops_z
// @ignores Density_Pixels Seed
fn v_glsl_kaliset(p: vec2f, w: f32, time: f32 /* 200 */, N: whole /* 60 */, ShiftX: f32 /* -0.22 */, ShiftY: f32 /* -0.21 */, Gradient: whole) -> vec2f {
    let q = random_pair() - 0.5;
    return older_picture(q, w, v_dc_kaliset(q, 0.0, time, 20.0, N, ShiftX, ShiftY, 1.0, 0.0, 0.0, 0.0, 0.0), Gradient, false);
}

// @passes N
// @drops_z
// @ignores Density_Pixels Seed
fn v_glsl_kaliset2(p: vec2f, w: f32, time: f32 /* 85.5 */, N: whole /* 100 */, radio: f32 /* 1 */, ShiftX: f32 /* -0.356 */, ShiftY: f32 /* 0.686 */, Red_Fac: f32 /* 1.8 */, Green_Fac: f32 /* 1.9 */, Blue_Fac: f32 /* 2.2 */, Gradient: whole) -> vec2f {
    let q = random_pair() - 0.5;
    return older_picture(q, w, v_dc_kaliset2(q, 0.0, time, 20.0, N, radio, ShiftX, ShiftY, Red_Fac, Green_Fac, Blue_Fac, 1.0, 0.0, 0.0, 0.0, 0.0), Gradient, false);
}

// @passes 120
// @drops_z
// @ignores Density_Pixels Seed
fn v_glsl_grid3D(p: vec2f, w: f32, time: f32 /* 200 */) -> vec2f {
    let q = random_pair() - 0.5;
    return older_picture(q, w, v_dc_grid3D(q, 0.0, 1.0, time, 1.0, 0.0, 0.0, 0.0, 0.0), 0.0, false);
}

// @passes 57
// @drops_z
// @ignores Density_Pixels
fn v_glsl_hyperbolictile(p: vec2f, w: f32, Gradient: whole) -> vec2f {
    let q = random_pair() - 0.5;
    return older_picture(q, w, v_dc_hyperbolictile(2.0 * q, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0), Gradient, false);
}

// Its `gradient` takes the palette's entry from the share of red.
fn older_colored_point(q: vec2f, w: f32, rgb: vec3f, gradient: f32) -> vec2f {
    if gradient != 0.0 {
        own_color = sine(rgb.r / (rgb.r + rgb.g + rgb.b));
    } else {
        own_rgb = 1.28 * select(vec3f(0.0), min(rgb, vec3f(1.0)), rgb > vec3f(0.0));
    }
    return w * q;
}

// @range N 0 20
// @passes 5 N
// @ignores Density_Pixels Seed
// @drops_z
fn v_glsl_squares(p: vec2f, w: f32, time: f32 /* 85.5 */, N: whole /* 3 */, Direction: whole /* 1 */, Red_Fac: f32 /* 1.8 */, Green_Fac: f32 /* 1.9 */, Blue_Fac: f32 /* 2.2 */, Gradient: whole) -> vec2f {
    let q = random_pair() - 0.5;
    return older_colored_point(q, w, carpet_colors(q, time, N, Direction, vec3f(Red_Fac, Green_Fac, Blue_Fac)), Gradient);
}
