// The normal of a piece of an attractor, blended from the main facets of its hull.

#import solid/ray

const FACETS = 8u;

struct Blend {
    // The hit in the coordinates of the piece's box, which runs from -1 to 1; and the ray's direction.
    point: vec3f,
    direction: vec3f,
    // The outward axis of the box's side that the hit lies on, or zero.
    side: vec3f,
    sum: vec3f,
}

// After the eight ranges of the top hierarchy, each state has eight of its own, its facets and its box's half sides.
fn ranges_at(state: u32) -> u32 { return 8u + 17u * state; }
fn half_sides_at(state: u32) -> u32 { return ranges_at(state) + 16u; }

// An outward normal in the box's coordinates, and its dot product with the facet's points.
fn load_facet(state: u32, facet: u32) -> vec4f {
    return model_floats(ranges_at(state) + 8u + facet);
}

// The columns of `sides` are the normals of the box's sides, each over the box's half width that way.
fn start_blend(point: vec3f, sides: mat3x3f, direction: vec3f) -> Blend {
    let outward = -point * sign(direction * sides);
    let farthest = max(max(outward.x, outward.y), max(outward.z, 0.998));
    return Blend(point, direction, select(vec3f(0.0), sign(point), outward >= vec3f(farthest)), -1e-20 * direction);
}

// The nearer a facet is, the more it counts. One that is the very side of the box that was hit
// counts alone: blending there would draw the pieces' edges on a flat face. `sides` is times `scale`.
fn add_facet(blend: Blend, facet: vec4f, sides: mat3x3f, scale: f32) -> Blend {
    let area = sides * facet.xyz;
    let shrink = inverseSqrt(dot(area, area) + 1e-24);
    let normal = area * shrink;
    let outside = (dot(facet.xyz, blend.point) - facet.w) * scale * shrink;
    let weight = exp(clamp(16.0 * outside, -30.0, 30.0)) * saturate(-8.0 * dot(normal, blend.direction));
    let flush = dot(facet.xyz, blend.side) > 0.9999 && facet.w > 0.99;
    let sum = blend.sum + normal * select(weight, 1e4, flush) * f32(facet.w < 100.0);
    return Blend(blend.point, blend.direction, blend.side, sum);
}

fn blended_normal(blend: Blend) -> vec3f {
    return unit(blend.sum);
}
