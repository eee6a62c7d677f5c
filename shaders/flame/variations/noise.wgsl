// Coherent noise, for variations and for weighting fields.

// The offset of corner number 0 to 3 of the simplex that holds `within`, in the skewed grid.
fn simplex_corner(within: vec3f, number: i32) -> vec3i {
    let ahead = vec3i(vec3(within.x >= within.y, within.y >= within.z, within.z > within.x));
    return vec3i(ahead + 1 - ahead.zxy + number >= vec3i(3));
}

// The cell of the skewed grid that holds p, and a cell's corner in space.
fn simplex_cell(p: vec3f) -> vec3i {
    return vec3i(floor(p + (p.x + p.y + p.z) / 3.0));
}

fn simplex_place(cell: vec3i) -> vec3f {
    return vec3f(cell) - f32(cell.x + cell.y + cell.z) / 6.0;
}

fn simplex_falloff(offset: vec3f) -> f32 {
    return 32.0 * squared(squared(max(0.6 - dot(offset, offset), 0.0)));
}

// Perlin's simplex noise with the gradients of `src/flame/codegen/simplex_table.rs`.
fn table_noise(p: vec3f) -> f32 {
    let cell = simplex_cell(p);
    var sum = 0.0;
    for (var number = 0; number < 4; number++) {
        let corner = cell + simplex_corner(p - simplex_place(cell), number);
        let row = i32(simplex_entry((corner.y + i32(simplex_entry(corner.z & 1023).w)) & 1023).w);
        let offset = p - simplex_place(corner);
        sum += simplex_falloff(offset) * dot(offset, simplex_entry(i32(simplex_entry((corner.x + row) & 1023).w)).xyz);
    }
    return sum;
}
