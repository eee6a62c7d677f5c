// The camera of a flame in space.

// The picture's point for `seen`, which is in the camera's axes. It is blurred over the radius `blur`.
fn project_flame(seen: vec3f, perspective: f32, blur: f32, clips: bool) -> vec2f {
    let depth = 1.0 - perspective * seen.z;
    hidden = hidden || (clips && depth <= 0.0);
    return (seen.xy + blur * random_unit() * random_direction()) / depth;
}

// How far `seen` is out of focus, for a focus around a point. `focus.w` is the radius that stays sharp.
fn defocus_around(seen: vec3f, focus: vec4f, exponent: f32) -> f32 {
    let apart = safe_pow(distance(seen, focus.xyz), 2.0 / exponent);
    let t = saturate(1.0 + 2.25 * (apart - focus.w) / (focus.w + TINY));
    return apart * t * t * t * (t * (6.0 * t - 15.0) + 10.0);
}
