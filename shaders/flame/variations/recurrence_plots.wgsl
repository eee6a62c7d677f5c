// The pairs of times at which a signal has nearly the same value.

// The first terms of a Fourier series in the angle x: a square wave, a saw, a rectified sine, parabolas, or a triangle wave.
fn partial_sum(kind: i32, x: f32, terms: f32) -> f32 {
    var sum = 0.0;
    for (var j = 1.0; j <= terms; j += 1.0) {
        let odd = 2.0 * j - 1.0;
        let sign = 1.0 - 2.0 * fmod(j, 2.0);
        let wave = unit_vector(x * select(j, odd, kind == 0 || kind == 4));
        sum += select(select(wave.y / odd, wave.y / j, kind == 1), select(select(wave.x / (odd * (odd + 2.0)), sign * wave.x / (j * j), kind == 3), -sign * wave.y / (odd * odd), kind == 4), kind >= 2);
    }
    return sum;
}

// Legendre's polynomial of this degree, or Chebyshev's.
fn orthogonal_polynomial(chebyshev: bool, degree: f32, x: f32) -> f32 {
    var last = vec2f(1.0, x);
    for (var n = 1.0; n < degree + 0.5; n += 1.0) {
        last = vec2f(last.y, select(((2.0 * n + 1.0) * x * last.y - n * last.x) / (n + 1.0), 2.0 * x * last.y - last.x, chebyshev));
    }
    return last.x;
}

// Signal number `kind` at the share t of its `samples`.
fn signal(kind: i32, t: f32, a: f32, b: f32, k: f32, samples: f32) -> f32 {
    let x = PI * t;
    switch kind {
        case 0: { return 50.0 * sine(4.0 * x) + 25.0 * sine(40.0 * x); }
        case 1: { return 50.0 * sine(5.0 * x) * sine(15.0 * x); }
        case 2: { return 50.0 * cosine(24.0 * x + 5.0 * sine(6.0 * x)); }
        case 3, 4: { return 50.0 * sine(20.0 * x) + select(10.0, -50.0, kind == 3) * sine(22.0 * x); }
        case 5: { return 50.0 * sine(a * x + sine(a * x)); }
        case 6: { return a / (1.0 + exp(-b * (t - 0.5))); }
        case 7: { return 400.0 / PI * partial_sum(0, 2.0 * x, 4.0); }
        case 8: { return 400.0 * partial_sum(4, 2.0 * x, 4.0); }
        case 9: { return safe_tanh(a * x); }
        case 10: { return tangent(a * x); }
        case 11: { return 200.0 / PI * partial_sum(1, 2.0 * x, 8.0); }
        case 12, 13: { return 50.0 * sine(40.0 * x) + select(-50.0, 50.0, kind == 12) * sine(44.0 * x); }
        case 14, 15: { return 100.0 * sine(16.0 * x) + f32(kind == 14) * t * samples / 4.0; }
        case 16: { return 1.0 / cosine(a * x); }
        case 17: { return 50.0 * cosine(50.0 * x + 25.0 * sine(x)); }
        case 18: { return a * exp(-b * squared(a * (2.0 * t - 1.0))); }
        case 19: { return 500.0 * sine(10.0 * x) * exp(-5.0 * t); }
        case 20: { return 500.0 * sine(20.0 * x) * exp(-3.0 * t); }
        case 21: { return 50.0 * tangent(2.0 * x); }
        case 22, 29: { return a * orthogonal_polynomial(kind == 29, select(f32(b < 11.0) * trunc(b), f32(k < 13.0) * k, kind == 29), 2.0 * t - 1.0); }
        case 23, 24: { return select(2.0, 4.0, kind == 23) * a / PI * partial_sum(kind - 23, 2.0 * b * x, k); }
        case 25: { return 4.0 * a / PI * partial_sum(2, 4.0 * b * x, k); }
        case 26: { return 4.0 * a * partial_sum(3, 2.0 * b * x, k); }
        case 27: { return a * sine(b * (x - PI / 2.0)) / (b * (x - PI / 2.0)); }
        default: { return a * exp(-b * squared(t - 0.5)) * cosine(2.0 * k * x); }
    }
}

// After a miss the last point, which the state holds, is drawn again.
// @range func_id 0 29
// @passes 12 k
// @passes 150
// @assigns
// @drops_z
fn v_recurrenceplot(p: vec2f, w: f32, func_id: whole, a: f32 /* 0.5 */, b: f32 /* 10 */, k: whole /* 5 */, Density: f32 /* 700 */, dc: whole, scale: f32 /* 1 */, angle: f32, offset: f32, tolerance: f32 /* 5 */) -> vec2f {
    for (var attempt = 0; attempt < 2; attempt++) {
        let times = floor(Density * random_pair()) / Density;
        if abs(signal(i32(func_id), times.x, a, b, k, Density) - signal(i32(func_id), times.y, a, b, k, Density)) < tolerance {
            let q = own_sum.xy + w * (times - 0.5);
            let size = select(scale, 1e-5, scale == 0.0);
            let tint = select((dot(q, unit_vector(angle)) + offset) / size + 1.0, q.x * q.y / size + 2.0 * offset, dc == 1.0);
            own_color = select(own_color, fract(abs(tint / 2.0)), dc == 1.0 || dc == 2.0);
            own_state = vec4f(q, 0.0, 0.0);
            break;
        }
    }
    return own_state.xy;
}
