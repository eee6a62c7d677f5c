// The walkers of a map or a flow. The host writes:
//   load_constants(table)
//   next_point(point, color, time_step)   the next point, and then its colour.
// STARTS says where they start.

#import histogram/walker

// The count of the settled points that walkers start from, how far they scatter around those, the size of the
// push at each step, and the time step.
var<private> settled: vec4f;
// The lowest and the highest rate; and the offset and the factor that take a colour to the palette.
var<private> ranges: vec4f;

fn prepare(table: texture_2d<u32>) {
    settled = floats(table, 0u);
    ranges = floats(table, 1u);
    load_constants(table);
}

fn start(table: texture_2d<u32>, share: f32) {
    let spot = random_point(random_word());
    walker.point = vec3f(spot, 0.0);
    if STARTS != ANYWHERE {
        let number = min(select(random_unit(), share, STARTS == RATES) * settled.x, settled.x - 1.0);
        walker.point = floats(table, u32(number + f32(FIRST_POINT))).xyz + settled.y * walker.point;
    }
    if STARTS == RATES {
        // The interval that the logistic map takes into itself.
        let rate = mix(ranges.x, ranges.y, share);
        let low = min(rate / 4.0, 0.0) + 1e-7;
        walker.point = vec3f(rate, clamp(walker.point.y, low, 1.0 - low), 0.0);
    }
}

fn advance(table: texture_2d<u32>) -> PlotPoint {
    var next = next_point(walker.point, walker.color, settled.w);
    var word = stream.count;
    if PUSHED {
        // In 32 bits all orbits of a map would soon fall into a few cycles; a push in the last digit prevents it.
        word = random_word();
        next.x += settled.z * random_point(word).x;
    }
    walker.color = select(next.w, 0.0, is_bad_value(vec3f(next.w)));
    // A walker that has left its attractor is not drawn again.
    move_to(next.xyz, word, 1000000);
    return plot_point(walker.point, (walker.color - ranges.z) * ranges.w, f32(STARTS == ANYWHERE || settled.x > 0.0));
}
