// More of the family `dc_`; see `tiles.wgsl`. These pictures are waves and noise.

// Quilez's blend of value noise and Voronoi cells.
// @passes 25
fn v_dc_voronoise(p: vec2f, w: f32, zoom: f32 /* 8 */, deltaX: f32 /* 0.5 */, deltaY: f32 /* 0.5 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let sharpness = 1.0 + 63.0 * squared(squared(1.0 - deltaY));
    var sums = vec2f(0.0);
    for (var at = 0; at < 25; at++) {
        let cell = floor(zoom * q) + vec2f(vec2i(at % 5, at / 5) - 2);
        let weight = safe_pow(smooth_step(1.414, 0.0, distance(zoom * q, cell + deltaX * usual_hash_pair(cell))), sharpness);
        sums += weight * vec2f(sine_hash(cell, vec2f(419.2, 371.9), 0.0), 1.0);
    }
    return colored_point(q, w, vec3f(sums.x / sums.y), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @range level 1 20
// @passes level
// @ignores seed
fn v_dc_turbulence(p: vec2f, w: f32, time: f32, zoom: f32 /* 8 */, level: whole /* 3 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let u = zoom * q - 20.0;
    var bent = u;
    var sum = 1.0;
    for (var step = 1.0; step <= level; step += 1.0) {
        let t = time * (1.0 - 3.0 / step);
        bent = u + vec2f(cosine(t - bent.x) + sine(t + bent.y), sine(t - bent.y) + cosine(t + bent.x));
        sum += 20.0 / length(u / vec2f(sine(bent.x + t), cosine(bent.y + t)));
    }
    return colored_point(q, w, vec3f(squared(squared(1.5 - sqrt(sum / level)))), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// Noise in the street of vortices of `vortex`.
// @range flowStrength 1 50
// @passes 32 flowStrength
// @ignores randomize
fn v_dc_vortex(p: vec2f, w: f32, time: f32, flowStrength: whole /* 10 */, Blending: f32 /* 5 */, zoom: f32 /* 1 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let drifted = v_vortex(zoom * q, 1.0, time, flowStrength, 6.0, 0.0, 0.6, 1.0, -0.25);
    return colored_point(q, w, vec3f(sine_noise_octaves(Blending * drifted - 0.1 * time * ONE, vec2f(1.0, 57.0)) / 2.0), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// @ignores seed
fn v_dc_portal(p: vec2f, w: f32, time: f32, waves: f32 /* 5 */, zoom: f32 /* 15 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    let t = 1000.0 + time;
    let wave = 3.0 * sine(t * (1.0 + sqrt(length(zoom * q)) / waves + cosine(zoom * q.x) * cosine(zoom * q.y) / 8.0));
    return colored_point(q, w, abs(wave) - select(vec3f(1.5), vec3f(1.0, 1.5, 2.0), wave > 0.0), Gradient, vec3f(scale_z, offset_z, reset_z)) + vec3f(-own_sum.xy, w * preserved_z);
}

// Shells around the eye, each with a pattern of bands.
// @range N 0 20
// @passes N
// @ignores seed
fn v_dc_layers(p: vec2f, w: f32, N: whole /* 8 */, Amplitude: f32 /* 0.995 */, time: f32, zoom: f32 /* 8 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 2.0);
    let tilted = vec3f(zoom * q.x, turned(vec2f(zoom * q.y, 1.0), PI * Amplitude));
    let ray = normalize(vec3f(turned(tilted.xz, TAU * Amplitude), tilted.y).xzy);
    var grey = 0.0;
    for (var shell = 1.0; shell <= N; shell += 1.0) {
        let u = 4.0 * (shell * ray + vec3f(0.13 * time, 0.0, 0.0));
        grey = max(grey, smooth_step(0.25, 0.2, abs(sine(u.x) * cosine(u.y) - sine(u.z))) * (1.0 - shell / 8.0));
    }
    return colored_point(q, w, vec3f(grey), Gradient, vec3f(scale_z, offset_z, reset_z));
}

// Rising bubbles.
// @range bubles 0 1000
// @passes bubles
// @ignores seed
fn v_dc_circlesblue(p: vec2f, w: f32, time: f32 /* 1 */, zoom: f32 /* 1 */, radius: f32 /* 0.04 */, bubles: whole /* 40 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 2.0);
    var color = vec3f(0.0);
    for (var number = 0.0; number < bubles; number += 1.0) {
        let phase = (1.0 + tangent(6.0 * number + 1.0)) / 2.0;
        let speed = squared(squared((1.0 + cosine(2.4 * number + 5.0)) / 2.0));
        let x = cosine(3.55 * number + 4.1);
        let size = radius + 0.12 * sine(number) + 0.08;
        let middle = vec2f(x + sine(time / 15.0 + phase + speed), (1.0 + size) * (2.0 * fract(phase + 0.02 * time * (0.2 + 0.8 * speed)) - 1.0));
        let tint = mix(vec3f(0.1, 0.2, 0.8), vec3f(0.2, 0.8, 0.6), (1.0 + sine(number * sine(0.03 * time * x) + 1.9)) / 2.0);
        color += tint * smooth_step(size, size * (0.65 + 0.2 * sine(x * time)), distance(zoom * q, middle)) * (1.0 - cosine(x * time));
    }
    return colored_point(q, w, 0.3 * color, Gradient, vec3f(scale_z, offset_z, reset_z));
}

// Waves stir the point further for each channel.
// @range steps 0 100
// @passes 3 steps
// @ignores seed
fn v_dc_acrilic(p: vec2f, w: f32, time: f32, zoom: f32 /* 0.7 */, steps: whole /* 10 */, p1: f32 /* 12 */, p2: f32 /* 12 */, p3: f32 /* 12 */, p4: f32 /* 12 */, p5: f32 /* 75 */, p6: f32 /* 75 */, redf: f32 /* 1 */, greenf: f32 /* 1 */, bluef: f32 /* 1 */, ColorOnly: whole, Gradient: whole, scale_z: f32, offset_z: f32, reset_z: whole /* 1 */) -> vec3f {
    let q = pattern_point(p, ColorOnly != 1.0, 1.0);
    var u = zoom * q;
    var levels = vec3f(0.0);
    for (var channel = 0.0; channel < 3.0; channel += 1.0) {
        for (var step = 1.0; step < steps; step += 1.0) {
            u.x += 0.1 / (step + channel) * sine(step * p1 * u.y + time + cosine(time / p2 + channel));
            u.y += 0.1 / (step + channel) * cosine(step * p3 * u.x + time + sine(time / p4 + channel));
        }
        levels = vec3f(levels.yz, sine(p5 * u.x * u.x) + sine(p6 * u.y * u.y));
    }
    return colored_point(q, w, three_cosines(levels * vec3f(redf, greenf, bluef)), Gradient, vec3f(scale_z, offset_z, reset_z));
}
