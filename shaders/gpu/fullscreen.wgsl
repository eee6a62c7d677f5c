// One quad over the whole target.
@vertex
fn vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(f32(corner & 1u) * 2.0 - 1.0, f32(corner & 2u) - 1.0, 0.0, 1.0);
}
