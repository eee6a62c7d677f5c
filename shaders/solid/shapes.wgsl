// Where a ray enters a smooth shape. Each function takes the shape's frame, at about unit size, and
// returns the normal in the ray's space, with the depth from the frame's origin in w. That is NO_ENTRY on a miss.

#import solid/frame

const NO_ENTRY = 1e30;

// The unit ball, under a similarity.
fn enter_sphere(frame: Frame) -> vec4f {
    let inside = dot(frame.x.xyz, frame.x.xyz) - frame.x.w * frame.x.w - frame.y.w * frame.y.w;
    let rise = sqrt(max(inside, 0.0));
    return vec4f(-frame.x.w, -frame.y.w, -rise, select(NO_ENTRY, -rise, inside > 0.0));
}

// The octahedron with corners on the axes at 1, under a similarity.
fn enter_octahedron(frame: Frame) -> vec4f {
    let reach = dot(frame.x.xyz, frame.x.xyz);
    var entry = vec4f(0.0, 0.0, -1.0, -1e30);
    var exit = 1e30;
    for (var side = 0u; side < 4u; side++) {
        let local = vec3f(f32(side & 1u) * 2.0 - 1.0, f32(side & 2u) - 1.0, 1.0);
        var normal = vec3f(dot(frame.x.xyz, local), dot(frame.y.xyz, local), dot(frame.z.xyz, local));
        normal *= select(1.0, -1.0, normal.z > 0.0);
        let ends = (normal.x * frame.x.w + normal.y * frame.y.w + vec2f(reach, -reach)) / min(normal.z, -1e-12);
        entry = select(entry, vec4f(normal, ends.x), ends.x > entry.w);
        exit = min(exit, ends.y);
    }
    return vec4f(entry.xyz, select(NO_ENTRY, entry.w, entry.w <= exit));
}

// A ray in a shape's own coordinates, with a direction of unit length.
struct LocalRay {
    origin: vec3f,
    direction: vec3f,
    // The depth for each unit along it.
    pace: f32,
    // Its transpose takes normals to the ray's space.
    inverse: mat3x3f,
}

fn local_ray(frame: Frame) -> LocalRay {
    let normals = adjugate(frame);
    let determinant = dot(frame.z.xyz, normals[2]);
    let inverse = normals * (select(1.0, -1.0, determinant < 0.0) / max(abs(determinant), 1e-16));
    let pace = inverseSqrt(dot(inverse[2], inverse[2]) + 1e-20);
    return LocalRay(-inverse[0] * frame.x.w - inverse[1] * frame.y.w, inverse[2] * pace, pace, inverse);
}

fn in_ray_space(ray: LocalRay, normal: vec3f, distance: f32) -> vec4f {
    return vec4f(normal * ray.inverse, select(NO_ENTRY, distance * ray.pace, distance < NO_ENTRY));
}

// The cube from -1 to 1.
fn enter_box(ray: LocalRay) -> vec4f {
    let heading = select(vec3f(1.0), vec3f(-1.0), ray.direction < vec3f(0.0));
    let rate = heading / max(abs(ray.direction), vec3f(1e-12));
    let low = (-heading - ray.origin) * rate;
    let high = (heading - ray.origin) * rate;
    let entry = max(max(low.x, low.y), low.z);
    let normal = select(vec3f(0.0), -heading, low == vec3f(entry));
    return in_ray_space(ray, normal, select(NO_ENTRY, entry, entry <= min(min(high.x, high.y), high.z)));
}

fn into_ball(origin: vec3f, direction: vec3f, radius: f32) -> f32 {
    let along = dot(origin, direction);
    let aside = origin - along * direction;
    let inside = radius * radius - dot(aside, aside);
    return select(NO_ENTRY, -along - sqrt(max(inside, 0.0)), inside > 0.0);
}

// The hull of the unit ball and one of `radius` at `height` on the z axis. Its side is the cone
// cos · ρ + sin · z = 1, where sin = (1 - radius) / height.
fn enter_capsule(ray: LocalRay, height: f32, radius: f32) -> vec4f {
    let sine = clamp((1.0 - radius) / max(height, 1e-9), 0.0, 0.9999);
    let cosine_squared = 1.0 - sine * sine;
    let direction = ray.direction;
    // The quadratic is set up where the ray is nearest to the axis, or a long capsule would lose its digits.
    let across = dot(direction.xy, direction.xy);
    let middle = dot(vec3f(0.0, 0.0, height / 2.0) - ray.origin, direction);
    let shift = clamp(-dot(ray.origin.xy, direction.xy) / max(across, 1e-12), middle - height - 1.0, middle + height + 1.0);
    let origin = ray.origin + shift * direction;
    let width = 1.0 - sine * origin.z;
    let a = cosine_squared * across - sine * sine * direction.z * direction.z;
    let b = cosine_squared * dot(origin.xy, direction.xy) + sine * direction.z * width;
    let discriminant = b * b - a * (cosine_squared * dot(origin.xy, origin.xy) - width * width);
    let on_cone = -(b + sqrt(max(discriminant, 0.0))) / select(a, 1e-12, abs(a) < 1e-12);
    let touching = (origin.z + on_cone * direction.z - sine) / cosine_squared;
    let on_side = select(NO_ENTRY, on_cone, discriminant > 0.0 && touching > 0.0 && touching < height);
    let on_ends = min(into_ball(origin, direction, 1.0), into_ball(origin - vec3f(0.0, 0.0, height), direction, radius));
    let entry = min(on_side, on_ends);
    let point = origin + min(entry, 1e9) * direction;
    let normal = point - vec3f(0.0, 0.0, clamp((point.z - sine) / cosine_squared, 0.0, height));
    return in_ray_space(ray, normal, entry + shift);
}

// The triangle of the origin and the unit points on x and y, from either side.
fn enter_triangle(ray: LocalRay) -> vec4f {
    let distance = -ray.origin.z / select(ray.direction.z, 1e-12, abs(ray.direction.z) < 1e-12);
    let point = ray.origin.xy + distance * ray.direction.xy;
    let is_inside = min(point.x, point.y) >= -1e-5 && point.x + point.y <= 1.00001;
    return in_ray_space(ray, vec3f(0.0, 0.0, -ray.direction.z), select(NO_ENTRY, distance, is_inside));
}
