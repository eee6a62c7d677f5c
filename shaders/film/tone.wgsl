// The log-density tone curve: linear below the knee, logarithmic above it, and 1 at white.

// `curve` is (1 / knee, 1 / log2(1 + white / knee)).
fn tone(density: f32, curve: vec2f) -> f32 {
    return log2(1.0 + density * curve.x) * curve.y;
}
