// Points of the Weierstrass graph, in film pixels from the view's centre. See `src/formula/weierstrass.rs`.
#import histogram/walker

// The first column's left edge, a column's width, the count of columns, and the vectors in each.
var<private> columns: vec4f;
// The deviation of the terms that are too fine to place, and the least and greatest y in view.
var<private> tail: vec3f;

fn prepare(table: texture_2d<u32>) {
    columns = floats(table, 0u);
    tail = floats(table, 1u).xyz;
}

fn start(table: texture_2d<u32>, share: f32) {}

fn advance(table: texture_2d<u32>) -> PlotPoint {
    // Several points share one sum, since they differ in the tail.
    let renews = walker.map % 4u == 0u;
    let column = min(floor(random_unit() * columns.z), columns.z - 1.0);
    let within = random_unit() - 0.5;
    let vectors = u32(columns.w);
    let first = 2u * vectors + u32(column) * vectors;
    let slow = floats(table, first);
    var y = slow.x + within * (slow.y + within * slow.z);
    for (var part = 1u; part < select(0u, vectors, renews); part++) {
        let angles = floats(table, first + part) + within * floats(table, 2u * part);
        y += dot(floats(table, 2u * part + 1u), vec4f(sines(angles.xy), sines(angles.zw)));
    }
    walker.point = select(walker.point, vec3f(columns.x + (column + 0.5 + within) * columns.y, y, slow.w), renews);
    walker.map++;
    // A tail that is wider than the view is sampled within the view, and weighed by its density.
    let is_wide = 4.0 * tail.x > tail.z - tail.y;
    let even = mix(tail.y, tail.z, random_unit());
    let deviations = (even - walker.point.y) / max(tail.x, 1e-9);
    let drawn = select(walker.point.y + 1.7320508 * tail.x * random_gaussian(), even, is_wide);
    walker.warmup--;
    return PlotPoint(vec3f(walker.point.x, drawn, 0.0), walker.point.z, select(1.0, exp(-0.5 * min(deviations * deviations, 100.0)), is_wide));
}
