// The kernel of `formula/escape.wgsl` that follows any formula in world coordinates. The host writes:
//   load_constants(table)
//   first_point(pixel)             the `Jet` at the start;
//   next_point(z, pixel, slopes)   the next one.
// ENDING says how an orbit ends. If CRITICAL it is that of the only critical point. With ADDRESSED its first steps are recorded.

// The most steps between two looks at the slice's allowance.
const BATCH = 64u;
// An orbit has converged once its steps are shorter than this.
const CONVERGED = 1e-3;

struct Jet {
    z: vec2f,
    // The derivatives of z by the pixel's x and y, for one film pixel.
    slopes: vec4f,
    // The square of the step's derivative by z.
    stretch: f32,
}

struct Orbit {
    slopes: vec4f,
    z: vec2f,
    // The point at the last power of two of steps. An orbit that comes back to it will never leave.
    kept: vec2f,
    // Unless it ends by a POWER: |z|² before the last step; or the squares of the last two steps' lengths.
    previous: vec2f,
    // If CRITICAL, the product of all stretches. If ADDRESSED, the sides that it has visited as a binary fraction:
    // they are the branches that the measure's walkers would have taken.
    record: f32,
    // The steepness of its last step, if it is to converge.
    step_slope: f32,
    steps: u32,
    status: u32,
}

var<private> pixel: vec2f;

fn prepare(offset: vec2f) {
    pixel = setup.middle + offset;
    load_constants(constants);
}

fn begin() -> Orbit {
    let first = first_point(pixel);
    return Orbit(first.slopes, first.z, first.z, vec2f(0.25), f32(CRITICAL), 1.0, 0u, RUNNING);
}

fn save() {
    put_pair(orbit.z);
    if !CRITICAL { put_pair(orbit.kept); }
    if CRITICAL || ADDRESSED { put_word(bitcast<u32>(orbit.record)); }
    if ENDING == CONVERGENCE { put_pair(orbit.previous); }
    if DERIVATIVE { put_pair(orbit.slopes.xy); }
    if DERIVATIVE && !HOLOMORPHIC { put_pair(orbit.slopes.zw); }
}

// What it leaves out is set by the next step.
fn load() {
    orbit.z = get_pair();
    if !CRITICAL { orbit.kept = get_pair(); }
    if CRITICAL || ADDRESSED { orbit.record = bitcast<f32>(get_word()); }
    if ENDING == CONVERGENCE { orbit.previous = get_pair(); }
    if DERIVATIVE { orbit.slopes = vec4f(get_pair(), 0.0, 0.0); }
    if DERIVATIVE && !HOLOMORPHIC { orbit.slopes = vec4f(orbit.slopes.xy, get_pair()); }
}

fn is_gone() -> bool {
    if ENDING == CONVERGENCE { return orbit.previous.y < CONVERGED * CONVERGED; }
    if ENDING == POWER { return dot(orbit.z, orbit.z) > setup.bailout; }
    // By the bits, so that an overflow counts too.
    return (bitcast<u32>(dot(orbit.z, orbit.z)) & 0x7fffffffu) > bitcast<u32>(setup.bailout);
}

fn advance() -> u32 {
    let first = orbit.steps;
    let last = min(first + BATCH, limits.iterations);
    var is_trapped = false;
    while orbit.steps < last && !is_gone() && !is_trapped {
        let next = next_point(orbit.z, pixel, orbit.slopes);
        if ADDRESSED { orbit.record += f32(orbit.z.x < 0.0 && orbit.steps < 13u) * bitcast<f32>((126u - min(orbit.steps, 13u)) << 23u); }
        if ENDING == RADIUS { orbit.previous.x = dot(orbit.z, orbit.z); }
        if ENDING == CONVERGENCE {
            let step = next.z - orbit.z;
            orbit.previous = vec2f(orbit.previous.y, dot(step, step));
            if DERIVATIVE { orbit.step_slope = steepness(step, clamp(next.slopes - orbit.slopes, vec4f(-1e18), vec4f(1e18)), HOLOMORPHIC); }
        }
        orbit.z = next.z;
        if DERIVATIVE { orbit.slopes = clamp(next.slopes, vec4f(-1e18), vec4f(1e18)); }
        if CRITICAL {
            // The first step may be from the critical point itself.
            orbit.record = min(orbit.record * select(next.stretch, 1.0, orbit.steps == 0u), 1e20);
            is_trapped = orbit.record < 1e-6;
        } else {
            is_trapped = all(orbit.z == orbit.kept);
        }
        orbit.steps++;
        if !CRITICAL { orbit.kept = select(orbit.kept, orbit.z, (orbit.steps & (orbit.steps - 1u)) == 0u); }
    }
    orbit.status = select(select(select(RUNNING, UNDECIDED, orbit.steps >= limits.iterations), INTERIOR, is_trapped), GONE, is_gone());
    return orbit.steps - first + 2u;
}

// The time at which some measure of the orbit passed `threshold`, on its way from `before` to `after` in the last step.
fn time_between(before: f32, threshold: f32, after: f32) -> f32 {
    return f32(orbit.steps) - saturate((after - threshold) / max(after - before, 1e-6));
}

fn outcome() -> Outcome {
    if ENDING == CONVERGENCE {
        // Newton's method squares the step, which doubles its logarithm.
        let logs = -log(clamp(orbit.previous, vec2f(1e-16), vec2f(0.25))) / 2.0;
        let time = time_between(log(logs.x), log(-log(CONVERGED)), log(logs.y));
        let distance = exp(-logs.y) * logs.y / orbit.step_slope;
        // Any smooth function of the limit will do, if it tells the roots of unity apart.
        return Outcome(time, 0.0, distance, abs(2.0 * fract(0.25 + dot(orbit.z, vec2f(0.2, 0.11))) - 1.0), 0.0);
    }
    let is_finite = all((bitcast<vec2u>(orbit.z) & vec2u(0x7fffffffu)) < vec2u(bitcast<u32>(1e18f)));
    let z = select(vec2f(1e18, 0.0), orbit.z, is_finite);
    let size = max(length(z), 1e-18);
    let reach = size / steepness(z, orbit.slopes, HOLOMORPHIC);
    if ENDING == RADIUS {
        let time = time_between(log(max(orbit.previous.x, 1e-30)) / 2.0, setup.log_radius, log(size));
        return Outcome(time, 0.0, select(0.0, log(size) * reach, is_finite), 0.25 + 0.5 * f32(z.y > 0.0), 0.0);
    }
    // A step from the bailout circle shows the leading coefficient, which may depend on the pixel.
    let log_bailout = log(setup.bailout) / 2.0;
    let probe = next_point(z / size * sqrt(setup.bailout), pixel, vec4f(0.0)).z;
    let log_leading = log(clamp(dot(probe, probe), 1e-36, 3e38)) / 2.0 - setup.degree * log_bailout;
    var found = outcome_of_power(z, max(log(size) + log_leading / (setup.degree - 1.0), 0.35), reach);
    if ADDRESSED { found.address = orbit.record; }
    return found;
}
