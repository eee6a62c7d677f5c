// Affine maps into a ray's own space, where the ray is the z axis. They are never inverted, so singular ones need no care.

#import solid/ray

// By rows.
struct Frame {
    x: vec4f,
    y: vec4f,
    z: vec4f,
}

fn row_after(row: vec4f, inner: Frame) -> vec4f {
    return row.x * inner.x + row.y * inner.y + row.z * inner.z + vec4f(0.0, 0.0, 0.0, row.w);
}

fn after(outer: Frame, inner: Frame) -> Frame {
    return Frame(row_after(outer.x, inner), row_after(outer.y, inner), row_after(outer.z, inner));
}

// `outer` after the map whose rows are in the table from `at` on.
fn after_stored(outer: Frame, at: u32) -> Frame {
    return after(outer, Frame(model_floats(at), model_floats(at + 1u), model_floats(at + 2u)));
}

fn choose(kept: Frame, other: Frame, change: bool) -> Frame {
    return Frame(select(kept.x, other.x, change), select(kept.y, other.y, change), select(kept.z, other.z, change));
}

fn scaled(frame: Frame, factor: f32) -> Frame {
    return Frame(frame.x * factor, frame.y * factor, frame.z * factor);
}

// About its size. Sizes range over dozens of decades, so products are taken of frames that are divided by this.
fn rough_size(frame: Frame) -> f32 {
    return dot(abs(frame.x.xyz) + abs(frame.y.xyz) + abs(frame.z.xyz), vec3f(1.0)) + 1e-9 * abs(frame.z.w) + 1e-30;
}

// The inverse of its matrix, times the determinant. Its rows are the normals of a box's sides.
fn adjugate(frame: Frame) -> mat3x3f {
    return mat3x3f(cross(frame.y.xyz, frame.z.xyz), cross(frame.z.xyz, frame.x.xyz), cross(frame.x.xyz, frame.y.xyz));
}
