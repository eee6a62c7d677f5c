// From a solid's bins to the film of depths that `flame/solid/surface.wgsl` reads.

#import gpu/fullscreen
#import flame/solid/nearest

@group(0) @binding(0) var<uniform> given_surface: Surface;
@group(0) @binding(1) var<storage> nearest: array<u32>;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    surface = given_surface;
    let bin = vec2u(position.xy);
    let at = 3u * (bin.y * surface.bins.x + bin.x);
    let first = nearest[at];
    if first == 0u { return vec4f(0.0); }
    let z = depth_of(first >> 10u);
    let place = vec2f(bin) + (vec2f(vec2u(first, first >> 5u) & vec2u(31u)) + 0.5) / 32.0;
    let in_plane = surface.to_plane.xz * place.x + surface.to_plane.yw * place.y + surface.plane_offset;
    let look = (nearest[at + 1u] & 0xffffu) | ((nearest[at + 2u] & 255u) << 16u);
    return vec4f(in_plane * (1.0 - surface.perspective * z), z, f32(look + 1u));
}
