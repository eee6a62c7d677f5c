// What is measured of a histogram after each round; see `Totals` in `src/histogram/totals.rs`.

#import film/tone

// Sums over one thread's pixels.
struct Sums {
    mass: f32,
    error: f32,
    // The squared error after the tone curve, and the area that is lit.
    noise: f32,
    lit: f32,
    // Moments of log2(density) and of the colour index, weighted by the root of the density.
    weight: f32,
    level: f32,
    level_squared: f32,
    color_index: f32,
    color_index_squared: f32,
    pixels: f32,
    // For flames: the variance of the pixels, and what it would be if their samples were independent.
    // Each pixel's is divided by the root of its count, as in the summed error.
    variance: f32,
    plain_variance: f32,
}

var<private> totals: Sums;

// Adds one film pixel to the moments that the exposure follows. `halves` are two independent
// estimates of its density, up to a factor. They show the level's variance from noise, which is
// taken out, so that the exposure does not change with the count of samples.
fn add_moments(density: f32, halves: vec2f, color_index: f32) {
    let weight = sqrt(density);
    let level = log2(max(density, 1e-30));
    totals.weight += weight;
    totals.level += weight * level;
    // log2 of the density errs by its relative error over ln 2. With few samples that no longer holds.
    let noise = (halves.x - halves.y) / (0.6931472 * max(halves.x + halves.y, 1e-30));
    totals.level_squared += weight * (level * level - select(0.0, noise * noise, min(halves.x, halves.y) > 0.0));
    totals.color_index += weight * color_index;
    totals.color_index_squared += weight * color_index * color_index;
}

// Adds one pixel of the picture. `difference` is that of its halves, and `one_sided` whether only one has a sample.
fn add_error(mass: f32, difference: f32, one_sided: bool) {
    totals.mass += mass;
    // Where only one half has a sample the error is skewed, and the difference understates it.
    totals.error += abs(difference) * select(1.0, 1.5, one_sided);
    totals.pixels += 1.0;
}
