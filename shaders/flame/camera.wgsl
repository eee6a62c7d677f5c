// The camera of a flame in space.

// The last point, in the camera's axes.
var<private> camera_point: vec3f;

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

// `color` at the distance `behind` the start of a fog, whose colour and density are `fog`.
fn in_fog(color: vec3f, fog: vec4f, behind: f32) -> vec3f {
    return mix(fog.rgb, color, exp(-fog.w * max(behind, 0.0) * behind));
}
