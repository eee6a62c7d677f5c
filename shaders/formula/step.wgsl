// The steps of the papers' dynamical systems (Kocić §1; HPS fig. 1). Needs KIND, as `Kind` on the host.

#import histogram/walker

var<private> constants: vec4f;

// The count of the settled points that walkers start from, and how far they scatter around those.
var<private> starts: vec2f;

fn prepare(table: texture_2d<u32>) {
    constants = floats(table, 0u);
    starts = floats(table, 1u).xy;
}

fn start(table: texture_2d<u32>, share: f32) {
    let spot = random_point(random_word());
    walker.point = vec3f(spot, 0.0);
    if KIND != JULIA {
        let number = min(select(random_unit(), share, KIND == LOGISTIC) * starts.x, starts.x - 1.0);
        walker.point = floats(table, u32(number + 2.0)).xyz + starts.y * walker.point;
    }
    if KIND == LOGISTIC {
        // The interval that the map takes into itself.
        let rate = mix(constants.x, constants.y, share);
        let low = min(rate / 4.0, 0.0) + 1e-7;
        walker.point = vec3f(rate, clamp(walker.point.y, low, 1.0 - low), 0.0);
    }
}

fn lorenz_flow(p: vec3f) -> vec3f {
    return vec3f(constants.x * (p.y - p.x), p.x * (constants.y - p.z) - p.y, p.x * p.y - constants.z * p.z);
}

fn advance(table: texture_2d<u32>) -> PlotPoint {
    let word = random_word();
    let p = walker.point;
    var next = p;
    var color = 0.0;
    if KIND == JULIA {
        let square = p.xy - constants.xy;
        let other = word >> 31u == 1u;
        next = vec3f(select(1.0, -1.0, other) * sqrt(length(square)) * unit_vector(argument(square) / 2.0), 0.0);
        color = (walker.color + f32(other)) / 2.0;
    } else if KIND == HENON {
        // In 32 bits all orbits would soon fall into a few cycles; a push in the last digit prevents it.
        next = vec3f(1.0 - constants.x * p.x * p.x + p.y + 2e-7 * random_point(word).x, constants.y * p.x, 0.0);
        color = (walker.color + f32(p.x > 0.0)) / 2.0;
    } else if KIND == LORENZ {
        // The classic Runge-Kutta step.
        let dt = constants.w;
        let a = lorenz_flow(p);
        let b = lorenz_flow(p + dt / 2.0 * a);
        let c = lorenz_flow(p + dt / 2.0 * b);
        next = p + dt / 6.0 * (a + 2.0 * (b + c) + lorenz_flow(p + dt * c));
        color = saturate(length(a) / (8.0 * abs(constants.y) + TINY));
    } else {
        next.y = p.x * p.y * (1.0 - p.y);
        color = saturate(p.y);
    }
    walker.color = color;
    // A walker that has left its attractor is not drawn again.
    move_to(next, word, 1000000);
    return plot_point(walker.point, color, f32(KIND == JULIA || starts.x > 0.0));
}
