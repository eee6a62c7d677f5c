// Reading a solid's film of depths. A texel is its bin's nearest point in the camera's axes, and then 1 more
// than its colour and material as `flame/solid/nearest.wgsl` has them; or zeros. Needs SUPERSAMPLE.

#import gpu/fullscreen
#import flame/solid/nearest

@group(0) @binding(0) var<uniform> given_surface: Surface;
@group(0) @binding(1) var depths: texture_2d<f32>;

fn point_in(bin: vec2i) -> vec4f {
    return textureLoad(depths, clamp(bin, vec2i(0), vec2i(surface.bins) - 1), 0);
}

// Bin number `part` of `pixel`.
fn bin_of(pixel: vec2i, part: i32) -> vec2i {
    return pixel * SUPERSAMPLE + vec2i(part % SUPERSAMPLE, part / SUPERSAMPLE);
}

// From `point` to that of the bin at (x, y) from `bin`, and then 1; or zeros if that is empty.
fn towards(bin: vec2i, point: vec3f, x: i32, y: i32) -> vec4f {
    let other = point_in(bin + vec2i(x, y));
    return select(vec4f(0.0), vec4f(other.xyz - point, 1.0), other.w > 0.0);
}

// The sum of the triangles that each of four `firsts` makes with its own of `seconds`, as a vector; and their count.
fn fan(firsts: mat4x4f, seconds: mat4x4f) -> vec4f {
    return triangle(firsts[0], seconds[0]) + triangle(firsts[1], seconds[1]) + triangle(firsts[2], seconds[2]) + triangle(firsts[3], seconds[3]);
}

fn triangle(a: vec4f, b: vec4f) -> vec4f {
    return vec4f(cross(a.xyz, b.xyz), a.w * b.w);
}

fn quarter_turned(ring: mat4x4f) -> mat4x4f {
    return mat4x4f(ring[1], ring[2], ring[3], ring[0]);
}

// The normal at `point`, which is that of `bin`, from the triangles that it makes with its neighbours. It is 0 if there are none.
fn normal_at(bin: vec2i, point: vec3f) -> vec3f {
    let sides = mat4x4f(towards(bin, point, 1, 0), towards(bin, point, 0, 1), towards(bin, point, -1, 0), towards(bin, point, 0, -1));
    let corners = mat4x4f(towards(bin, point, 1, 1), towards(bin, point, -1, 1), towards(bin, point, -1, -1), towards(bin, point, 1, -1));
    var sum = fan(sides, quarter_turned(sides)) + fan(corners, quarter_turned(corners));
    sum += select(vec4f(0.0), fan(sides, corners) + fan(corners, quarter_turned(sides)), sum.w < 8.0);
    let area = surface.to_plane.x * surface.to_plane.w - surface.to_plane.y * surface.to_plane.z;
    let normal = sum.xyz / area;
    return normal / max(length(normal), 1e-20);
}
