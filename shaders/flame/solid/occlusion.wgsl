// Ambient occlusion of a solid flame, from the horizon in a few directions around each pixel (Bavoil, Sainz and Dimitrov, 2008).

#import flame/solid/surface

const DIRECTIONS = 7;
const RADII = 6;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    surface = given_surface;
    let pixel = vec2i(position.xy);
    var bin = bin_of(pixel, 0);
    for (var part = 1; part < SUPERSAMPLE * SUPERSAMPLE; part++) {
        bin = select(bin_of(pixel, part), bin, point_in(bin).w > 0.0);
    }
    let own = point_in(bin);
    if own.w == 0.0 { return vec4f(0.0); }
    let normal = normal_at(bin, own.xyz);
    // Neighbours look between each other's directions and radii, and the blur joins them.
    let shifts = fract(vec2f((pixel + surface.corner) & vec2i(255)) * mat2x2f(0.7548777, 0.5698403, 0.4142136, 0.618034));
    var sum = 0.0;
    for (var direction = 0; direction < DIRECTIONS; direction++) {
        let angle = (f32(direction) + shifts.x) * (6.2831853 / DIRECTIONS);
        let heading = vec2f(cos(angle), sin(angle)) * surface.occlusion_radius;
        var horizon = 0.0;
        for (var radius = 0; radius < RADII; radius++) {
            let share = (f32(radius + 1) - 0.5 * shifts.y) / RADII;
            let other = point_in(bin + vec2i(round(heading * share)));
            // The sine of its height over the tangent plane.
            let height = dot(normal, other.xyz - own.xyz) / max(distance(other.xyz, own.xyz), 1e-20);
            if other.w > 0.0 && height > horizon {
                sum += height * exp(-share * share * surface.occlusion_falloff);
                horizon = height;
            }
        }
    }
    return vec4f(0.05 * sum);
}
