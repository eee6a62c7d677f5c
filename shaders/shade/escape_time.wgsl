// What only a formula's escape time has: a palette that repeats, and the look of a deep view. Times there span
// decades, and the set may be in every pixel. `colormap.deepness` blends each part with that of a shallow view.

#import shade/colormap

fn turns_at(time: f32) -> f32 {
    let cycle = colormap.cycle;
    let since = clamp(time - cycle.x, 0.0, 1e12);
    return select(select(power(since, cycle.y), since, cycle.y == 1.0), log(max(since, 1.0)), cycle.y == 0.0) * cycle.z + cycle.w;
}

// From a time that is 0 at the range's low end and 1 at its high end. It grows like a logarithm, without end.
fn deep_level(time: f32) -> f32 {
    let level = 0.12 + 0.3 * log2(1.0 + 4.0 * clamp(time, -0.06, 1e6));
    return mix(clamp(time, -0.1, 1.6), level, colormap.deepness);
}

// Goes back and forth through the palette.
fn folded(level: f32) -> f32 {
    return mix(level, 1.0 - abs(2.0 * fract(max(level, 0.0) / 2.0) - 1.0), colormap.deepness);
}

// Limits the relief's slopes, which would otherwise be noise wherever the set is dense.
fn deep_slope(slope: vec2f) -> vec2f {
    return slope / (1.0 + colormap.deepness * 1.2 * colormap.steepness * length(slope));
}

// The overlay's opacity at a `distance` from the set in quarters of a pixel. It tells a dense part from a denser one.
fn deep_cover(distance: f32) -> f32 {
    let depth = max(-log2(max(distance, 1e-30)) + 1.0, 0.0);
    return select(1.0, 0.92 * depth / (depth + 3.5), distance > 0.0);
}
