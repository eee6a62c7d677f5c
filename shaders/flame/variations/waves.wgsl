// Variations that move each coordinate by a wave, mostly of the other one.

fn v_waves(p: vec2f, w: f32) -> vec2f {
    let angles = p.yx / (own_offset * own_offset + TINY);
    return w * (p + own_matrix.yw * vec2f(fast_wave(angles.x), fast_wave(angles.y)));
}

fn v_popcorn(p: vec2f, w: f32) -> vec2f {
    return w * (p + own_offset * sines(tangents(3.0 * p.yx)));
}

fn v_popcorn2(p: vec2f, w: f32, x: f32, y: f32, c: f32) -> vec2f {
    return w * (p + vec2f(x, y) * sines(tangents(c * p.yx)));
}

fn v_waves2(p: vec2f, w: f32, freqx: f32, scalex: f32, freqy: f32, scaley: f32) -> vec2f {
    return w * (p + vec2f(scalex, scaley) * sines(vec2f(freqx, freqy) * p.yx));
}

// @ignores half_scale
fn v_auger(p: vec2f, w: f32, sym: f32, weight: f32 /* 0.5 */, freq: f32 /* 1 */, scale: f32 /* 1 */) -> vec2f {
    return w * (p + vec2f(sym, 1.0) * weight * (scale / 2.0 + abs(p)) * sines(freq * p.yx));
}

// @prefix oscope
fn v_oscilloscope(p: vec2f, w: f32, separation: f32 /* 1 */, frequency: f32 /* 3.141592653589793 */, amplitude: f32 /* 1 */, damping: f32) -> vec2f {
    let trace = amplitude * exp(-abs(p.x) * damping) * cosine(TAU * frequency * p.x) + separation;
    return w * vec2f(p.x, select(p.y, -p.y, abs(p.y) <= trace));
}

// The wave's own part: sin or cos, and the other of the two.
fn chosen_waves(p: vec2f, frequency: vec2f, use_cos: vec2f) -> vec4f {
    let angles = frequency * p.yx;
    let both = vec4f(sines(angles), cosines(angles));
    return select(both, both.zwxy, use_cos.xyxy == vec4f(1.0));
}

// @also t_xy_waves
fn v_waves2_wf(p: vec2f, w: f32, scalex: f32 /* 0.25 */, scaley: f32 /* 0.5 */, freqx: f32 /* 1.5707963267948966 */, freqy: f32 /* 0.7853981633974483 */, use_cos_x: whole /* 1 */, use_cos_y: whole, dampx: f32, dampy: f32) -> vec2f {
    let wave = chosen_waves(p, vec2f(freqx, freqy), vec2f(use_cos_x, use_cos_y));
    let damping = exp(vec2f(dampx, dampy));
    return w * damping * (p + damping * vec2f(scalex, scaley) * wave.xy);
}

fn v_waves3_wf(p: vec2f, w: f32, scalex: f32 /* 0.25 */, scaley: f32 /* 0.5 */, freqx: f32 /* 1.5707963267948966 */, freqy: f32 /* 0.7853981633974483 */, use_cos_x: whole /* 1 */, use_cos_y: whole, dampx: f32, dampy: f32) -> vec2f {
    let scale = vec2f(scalex, scaley) * chosen_waves(p, vec2f(freqx, freqy), vec2f(use_cos_x, use_cos_y)).xy;
    return v_waves2_wf(p, w, scale.x, scale.y, freqx, freqy, use_cos_x, use_cos_y, dampx, dampy);
}

fn v_waves4_wf(p: vec2f, w: f32, scalex: f32 /* 0.25 */, scaley: f32 /* 0.5 */, freqx: f32 /* 1.5707963267948966 */, freqy: f32 /* 0.7853981633974483 */, use_cos_x: whole /* 1 */, use_cos_y: whole, dampx: f32, dampy: f32) -> vec2f {
    let scale = vec2f(scalex, scaley) * chosen_waves(p, vec2f(freqx, freqy), vec2f(use_cos_x, use_cos_y)).zw;
    return v_waves3_wf(p, w, scale.x, scale.y, freqx, freqy, use_cos_x, use_cos_y, dampx, dampy);
}

// A power of 0 stands for other functions than the sine.
// @nonzero pwx pwy
// @ignores jacok
fn v_waves2b(p: vec2f, w: f32, freqx: f32 /* 2 */, freqy: f32 /* 2 */, pwx: f32 /* 1 */, pwy: f32 /* 1 */, scalex: f32 /* 1 */, scaleinfx: f32 /* 1 */, scaley: f32 /* 1 */, scaleinfy: f32 /* 1 */, unity: f32 /* 1 */) -> vec2f {
    let scale = mix(vec2f(scaleinfx, scaleinfy), vec2f(scalex, scaley), unity / (unity + p * p));
    return w * (p + scale * sines(vec2f(freqx, freqy) * v_linearT(p.yx, 1.0, pwx, pwy)));
}

// @prefix
// @alias w2r_scalex=scalex w2r_scaley=scaley w2r_freqx=freqx w2r_freqy=freqy w2r_null=null w2r_distance=distance
fn v_waves2_radial(p: vec2f, w: f32, w2r_scalex: f32 /* 0.1 */, w2r_scaley: f32 /* 0.1 */, w2r_freqx: f32 /* 7 */, w2r_freqy: f32 /* 13 */, w2r_null: f32 /* 2 */, w2r_distance: f32 /* 10 */) -> vec2f {
    let r = length(p);
    let share = f32(r >= w2r_null) * select(1.0, (r - w2r_null) / (w2r_distance - w2r_null), r < w2r_distance);
    return v_waves2(p, w, w2r_freqx, share * w2r_scalex, w2r_freqy, share * w2r_scaley);
}

fn v_waves23(p: vec2f, w: f32, scalex: f32 /* 0.05 */, scaley: f32 /* 0.05 */, freqx: f32 /* 7 */, freqy: f32 /* 13 */) -> vec2f {
    let phase = fract(vec2f(freqx, freqy) * p.yx / TAU);
    return w * (p + vec2f(scalex, scaley) * select(phase, 0.5 - phase, phase > vec2f(0.5)));
}

fn v_waves3(p: vec2f, w: f32, scalex: f32 /* 0.05 */, scaley: f32 /* 0.05 */, freqx: f32 /* 7 */, freqy: f32 /* 13 */, sx_freq: f32, sy_freq: f32 /* 2 */) -> vec2f {
    let scale = vec2f(scalex, scaley) * (1.0 + sines(vec2f(sx_freq, sy_freq) * p.yx)) / 2.0;
    return v_waves2(p, w, freqx, scale.x, freqy, scale.y);
}

// Each row has a height of its own, by a hash.
fn v_waves42(p: vec2f, w: f32, scalex: f32 /* 0.05 */, scaley: f32 /* 0.05 */, freqx: f32 /* 7 */, freqy: f32 /* 13 */, cont: whole, yfact: f32 /* 0.1 */, freqx2: f32 /* 1 */) -> vec2f {
    // A thousandth of y × `yfact` joins the angle, in 2⁻³² turns.
    let drift = u32(i32(p.y * yfact * 683565.276));
    let height = signed_sine_hash(cell_angle(vec2f(floor(p.y * freqx2), 0.0), vec2f(91.2228), 1.0) + drift);
    return v_waves2(p, w, freqx, scalex * select(height * height, f32(height > 0.5), cont == 1.0), freqy, scaley);
}

fn v_waves4(p: vec2f, w: f32, scalex: f32 /* 0.05 */, scaley: f32 /* 0.05 */, freqx: f32 /* 7 */, freqy: f32 /* 13 */, cont: whole, yfact: f32 /* 0.1 */) -> vec2f {
    return v_waves42(p, w, scalex, scaley, freqx, freqy, cont, yfact, freqx / TAU);
}

fn v_pulse(p: vec2f, w: f32, scalex: f32 /* 1 */, scaley: f32 /* 1 */, freqx: f32 /* 2 */, freqy: f32 /* 2 */) -> vec2f {
    return w * (p + vec2f(scalex, scaley) * sines(vec2f(freqx, freqy) * p));
}

// `wave` is its direction, the angle of its swing to that, its frequency and its amplitude. Each
// is modulated along the direction, by one of `depths` at one of `rates`.
fn vibration(p: vec2f, wave: vec4f, phase: f32, depths: vec4f, rates: vec4f) -> vec2f {
    let angles = TAU * rates * dot(p, unit_vector(wave.x));
    let change = depths * vec4f(cosines(angles.xy), cosines(angles.zw));
    let heading = wave.x + change.x;
    let swing = sine(TAU * wave.z * dot(p, unit_vector(heading)) + (change.z + TAU * phase) / wave.z);
    return wave.w * (1.0 + change.w) * swing * unit_vector(heading + wave.y + change.y);
}

// @alias d2m=dm2 d2mfreq=dmfreq2 t2m=tm2 t2mfreq=tmfreq2 f2m=fm2 f2mfreq=fmfreq2 a2m=am2 a2mfreq=amfreq2
fn v_vibration2(p: vec2f, w: f32, dir: f32, angle: f32 /* 1.5708 */, freq: f32 /* 1 */, amp: f32 /* 0.25 */, phase: f32, dir2: f32 /* 1.5708 */, angle2: f32 /* 1.5708 */, freq2: f32 /* 1 */, amp2: f32 /* 0.25 */, phase2: f32, dm: f32, dmfreq: f32 /* 0.1 */, tm: f32, tmfreq: f32 /* 0.1 */, fm: f32, fmfreq: f32 /* 0.1 */, am: f32, amfreq: f32 /* 0.1 */, d2m: f32, d2mfreq: f32 /* 0.1 */, t2m: f32, t2mfreq: f32 /* 0.1 */, f2m: f32, f2mfreq: f32 /* 0.1 */, a2m: f32, a2mfreq: f32 /* 0.1 */) -> vec2f {
    let first = vibration(p, vec4f(dir, angle, freq, amp), phase, vec4f(dm, tm, fm, am), vec4f(dmfreq, tmfreq, fmfreq, amfreq));
    return w * (p + first + vibration(p, vec4f(dir2, angle2, freq2, amp2), phase2, vec4f(d2m, t2m, f2m, a2m), vec4f(d2mfreq, t2mfreq, f2mfreq, a2mfreq)));
}

// What `waves2` is in Apophysis and Fractorium.
// @flat waves2
fn v_waves2_z(p: vec3f, w: f32, freqx: f32, scalex: f32, freqy: f32, scaley: f32, freqz: f32, scalez: f32) -> vec3f {
    return vec3f(v_waves2(p.xy, w, freqx, scalex, freqy, scaley), w * (p.z + scalez * sine(freqz * length(p.xy))));
}

fn v_waves2_3D(p: vec3f, w: f32, freq: f32 /* 2 */, scale: f32 /* 1 */) -> vec3f {
    return w * (p + scale * vec3f(sines(freq * p.yx), sine(freq * (p.x + p.y) / 2.0)));
}

fn v_waves22(p: vec2f, w: f32, scalex: f32 /* 0.05 */, scaley: f32 /* 0.05 */, freqx: f32 /* 7 */, freqy: f32 /* 13 */, modex: whole, modey: whole, powerx: f32 /* 2 */, powery: f32 /* 2 */) -> vec2f {
    let wave = sines(vec2f(freqx, freqy) * p.yx);
    let raised = select(wave, (1.0 + wave) / 2.0, vec2f(modex, modey) >= vec2f(0.5));
    return w * (p + vec2f(scalex * signed_pow(raised.x, trunc(powerx)), scaley * signed_pow(raised.y, trunc(powery))));
}

fn v_sinusgrid(p: vec3f, w: f32, ampx: f32 /* 0.5 */, ampy: f32 /* 0.6 */, freqx: f32 /* 1.2 */, freqy: f32 /* 1 */) -> vec3f {
    return w * vec3f(mix(p.xy, -cosines(TAU * vec2f(freqx, freqy) * p.xy), vec2f(ampx, ampy)), p.z);
}

// Where the point or the sum so far has no z, the point's angle stands for it.
fn v_popcorn2_3D(p: vec3f, w: f32, x: f32 /* 0.1 */, y: f32 /* 0.1 */, z: f32 /* 0.1 */, c: f32 /* 3 */) -> vec3f {
    let gain = w * min(abs(w), 1.0);
    let wave = gain * sine(tangent(c));
    let height = wave * argument(p.xy);
    return vec3f(v_popcorn2(p.xy, w / 2.0, x, y, c), select(0.0, height, own_sum.z == 0.0) + z * wave * select(p.z, height, p.z == 0.0));
}

fn v_oscilloscope2(p: vec2f, w: f32, separation: f32 /* 1 */, frequencyx: f32 /* 3.14159265 */, frequencyy: f32 /* 3.14159265 */, amplitude: f32 /* 1 */, perturbation: f32 /* 1 */, damping: f32) -> vec2f {
    let trace = amplitude * exp(-abs(p.x) * damping) * cosine(TAU * frequencyx * p.x + perturbation * sine(TAU * frequencyy * p.y)) + separation;
    return select(w, -w, abs(p.y) <= trace) * p;
}

// A wave of period 4 whose quarters are Minkowski's function, less a line if `rough`.
fn minkowski_wave(x: f32, rough: bool) -> f32 {
    let rise = 1.0 - abs(fmod(abs(x), 2.0) - 1.0);
    return (question_mark(rise, vec4f(0.0, 1.0, 1.0, 1.0), 1.0, 0.5, 20.0) - f32(rough) * rise) * select(-1.0, 1.0, (fmod(abs(x), 4.0) < 2.0) != (x > 0.0));
}

// @passes 40
fn v_minkowskope(p: vec2f, w: f32, separation: f32 /* 0.5 */, frequencyx: f32 /* -2 */, frequencyy: f32 /* 2 */, amplitude: f32 /* 0.5 */, perturbation: f32 /* 1 */, damping: f32) -> vec2f {
    let rough = frequencyx <= 0.0;
    let phase = frequencyx / 2.0 * p.x + perturbation * minkowski_wave(frequencyy / 2.0 * p.y, rough) - 1.0;
    return select(w, -w, abs(p.y) <= amplitude * exp(-abs(p.x) * damping) * minkowski_wave(phase, rough) + separation) * p;
}

// @assigns
// @nonzero scale
fn v_ripple(p: vec2f, w: f32, frequency: f32 /* 2 */, velocity: f32 /* 1 */, amplitude: f32 /* 0.5 */, centerx: f32, centery: f32, phase: f32, scale: f32 /* 1 */, fixed_dist_calc: whole) -> vec2f {
    let middle = vec2f(centerx, -centery);
    let q = scale * p - middle;
    let apart = select(abs(q.x * q.y), length(q), fixed_dist_calc != 0.0) + 1e-30;
    let turn = TAU * phase - PI;
    let swing = 0.01 * amplitude * mix(turn, PI - turn, turn) * cosine(5.0 * frequency * apart - velocity * turn);
    return w / scale * (middle + q * (1.0 + swing / apart));
}

// A wave from 0 to 1, of period 1/4.
fn quarter_wave(x: vec2f) -> vec2f {
    return (1.0 - cosines(4.0 * TAU * x)) / 2.0;
}

fn v_gdoffs(p: vec2f, w: f32, delta_x: f32, delta_y: f32, area_x: f32 /* 2 */, area_y: f32 /* 2 */, center_x: f32, center_y: f32, gamma: whole /* 1 */, square: whole) -> vec2f {
    let amounts = (1.0 - cosines(TAU * 0.1 * vec2f(delta_x, select(delta_y, delta_x, square != 0.0)))) / 2.0;
    let q = p + vec2f(center_x, center_y);
    return w * mix(mix(q, quarter_wave(q), amounts), quarter_wave(q * gamma / max(max(abs(area_x), abs(area_y)), 0.1)), amounts);
}

// The point drifts in von Kármán's street of 30 vortices.
// @range flowVel 1 50
// @passes 31 flowVel
// @ignores randomize
fn v_vortex(p: vec2f, w: f32, time: f32, flowVel: whole /* 20 */, zoom: f32 /* 4 */, UpDown: f32, vSep: f32 /* 0.6 */, v_viDistance: f32 /* 4 */, vDiameter: f32 /* 1 */) -> vec2f {
    var q = p + vec2f(0.0, UpDown);
    for (var step = 0.0; step < flowVel; step += 1.0) {
        var flow = vec2f(0.0);
        for (var number = 0.0; number < 30.0; number += 1.0) {
            let side = select(1.0, -1.0, is_odd(number));
            let apart = (10.0 - zoom) * q - vec2f(wrapped(time, 10.0) - 20.0 + number * v_viDistance, side * vSep);
            flow += side * conjugate(apart.yx) / (dot(apart, apart) + 0.05);
        }
        q -= 0.03 * vDiameter * flow;
    }
    return w * q;
}

fn v_pressure_wave(p: vec2f, w: f32, x_freq: f32 /* 1 */, y_freq: f32 /* 1 */) -> vec2f {
    let rates = select(TAU * vec2f(x_freq, y_freq), vec2f(1.0), vec2f(x_freq, y_freq) == vec2f(0.0));
    return w * (p + sines(rates * p) / rates);
}

// A damped wave from a point, across one of the planes xy, yz and zx, or along the radius.
// @nonzero wavelen
fn v_pre_wave3D_wf(p: vec3f, w: f32, axis: whole /* 2 */, wavelen: f32 /* 0.5 */, phase: f32, damping: f32 /* 0.01 */, centre_x: f32, centre_y: f32, centre_z: f32) -> vec3f {
    let offset = p - vec3f(centre_x, centre_y, centre_z);
    let normal = vec3f(vec3f(1.0, 2.0, 0.0) == vec3f(axis));
    let waves = length(offset * (1.0 - normal)) / wavelen;
    return p + w * exp(-damping * waves) * sine(TAU * waves + phase) * select(normal, normalize(offset), axis == 3.0);
}

// `julian`, and then waves that grow away from the axes.
fn v_wavesn(p: vec2f, w: f32, freqx: f32 /* 2 */, freqy: f32 /* 2 */, scalex: f32 /* 1 */, scaley: f32 /* 1 */, incx: f32, incy: f32, power: whole /* 1 */) -> vec2f {
    let q = v_julian(p, w, select(power, 2.0, power == 0.0), 1.0);
    return w * (q + sines(vec2f(freqx, freqy) * q.yx) * (vec2f(scalex, scaley) + abs(q) * vec2f(incx, incy)) / 2.0);
}

// A wave that runs in the direction `heading`, and swings at `angle` to that.
fn plane_wave(p: vec2f, heading: f32, angle: f32, frequency: f32, phase: f32) -> vec2f {
    return sine(TAU * (frequency * dot(p, unit_vector(heading)) + phase / (frequency + TINY))) * unit_vector(heading + angle);
}

fn v_vibration(p: vec2f, w: f32, dir: f32, angle: f32 /* 1.5707963 */, freq: f32 /* 1 */, amp: f32 /* 0.25 */, phase: f32, dir2: f32 /* 1.5707963 */, angle2: f32 /* 1.5707963 */, freq2: f32 /* 1 */, amp2: f32 /* 0.25 */, phase2: f32) -> vec2f {
    return w * (p + amp * plane_wave(p, dir, angle, freq, phase) + amp2 * plane_wave(p, dir2, angle2, freq2, phase2));
}
