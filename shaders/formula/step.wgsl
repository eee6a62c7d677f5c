// The steps of the papers' dynamical systems (Kocić §1; HPS fig. 1). Needs KIND, as `Kind` on the host.

#import histogram/walker

var<private> constants: vec4f;

fn prepare(table: texture_2d<u32>) {
    constants = floats(table, 0u);
}

fn start(share: f32) {
    let spot = random_point(random_word());
    walker.point = vec3f(spot * select(1.0, 0.1, KIND == HENON), 0.0);
    if KIND == LORENZ { walker.point = vec3f(10.0 * spot, constants.y * (0.5 + random_unit())); }
    if KIND == LOGISTIC { walker.point = vec3f(mix(constants.x, constants.y, share), 0.5 + 0.499 * spot.y, 0.0); }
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
    move_to(next, word, 1000);
    return plot_point(walker.point, color, 1.0);
}
