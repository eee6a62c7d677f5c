// Escape time, potential and the distance estimate of a map of the complex plane (HPS §4; Hepting
// §2.2, §3.1, §4.1; Kocić §2, §4). Needs KIND and FIELD, as on the host.

#import formula/pixels

// So far out, an orbit squares at every step to within the precision of a float.
const FAR = 1e8;

fn iterate(plane: Plane, at: vec2u) -> vec2u {
    let point = point_at(plane, at);
    let c = select(point, plane.constant, KIND == JULIA);
    // The orbit, and its derivative by the pixel.
    let step = plane.pixel * ONE;
    var z = select(point, point / 4.0, KIND == MANDELLAMBDA);
    var slope = select(step, step / 4.0, KIND == MANDELLAMBDA);
    var n = 0u;
    // An orbit that comes back to a point that it has kept will never leave.
    var kept = z;
    var trapped = false;
    // The sides that the orbit visits are the branches that the measure's walkers would have taken.
    var address = vec2f(0.0, 0.5);
    loop {
        if n >= plane.iterations || dot(z, z) > FAR || trapped { break; }
        address = vec2f(address.x + address.y * f32(z.x < 0.0), address.y * f32(n < 12u) / 2.0);
        if KIND == MANDELLAMBDA {
            let grown = complex_mul(z, ONE - z);
            slope = complex_mul(c, complex_mul(slope, ONE - 2.0 * z)) + plane.pixel * grown;
            z = complex_mul(c, grown);
        } else {
            slope = 2.0 * complex_mul(z, slope) + select(vec2f(0.0), step, KIND == MANDELBROT);
            z = complex_mul(z, z) + select(c, select(c * z.x, vec2f(0.0), z.x > 0.0) - ONE, KIND == BARNSLEY_M3);
        }
        slope = clamp(slope, vec2f(-1e18), vec2f(1e18));
        trapped = all(z == kept);
        n++;
        kept = select(kept, z, (n & (n - 1u)) == 0u);
    }
    let gone = dot(z, z) > FAR;
    // The lambda map squares λz.
    let log_size = log(max(dot(z, z) * select(1.0, dot(c, c), KIND == MANDELLAMBDA), 2.0)) / 2.0;
    let away = select(0.0, select(length(z) * log_size / max(length(slope), 1e-18), 1e9, KIND == BARNSLEY_M3), gone);
    let time = max(f32(n) - log2(log_size / plane.log_radius), 0.0);
    var value = away;
    if FIELD == ESCAPE { value = select(3e38, select(time, ceil(time), plane.discrete == 1u), gone); }
    if FIELD == POTENTIAL { value = select(0.0, -log_size * exp2(-f32(min(n, 120u))), gone); }
    // The side on which the orbit leaves gives the binary decomposition.
    textureStore(film, at, vec4f(value, 1.25 + 0.5 * f32(z.y > 0.0), 0.0, 0.0));
    let near = select(vec2f(4.0 * away, 1.0), vec2f(select(-1.0, away, gone), 1.0 + address.x), FIELD == SET);
    textureStore(overlay, at, vec4f(near, 0.0, 0.0));
    return vec2u(n, u32(gone || trapped || n == plane.iterations));
}
