// Read-only lists of vectors, kept in textures: software adapters load a vector from a texture
// several times faster than from a storage buffer, and GPUs do not mind.

fn place_in_table(at: u32) -> vec2u {
    return vec2u(at & 2047u, at >> 11u);
}

fn floats(table: texture_2d<u32>, at: u32) -> vec4f {
    return bitcast<vec4f>(words(table, at));
}

fn words(table: texture_2d<u32>, at: u32) -> vec4u {
    return textureLoad(table, place_in_table(at), 0);
}

// From a table of two words to a texel.
fn pair(table: texture_2d<u32>, at: u32) -> vec2u {
    return words(table, at).xy;
}
