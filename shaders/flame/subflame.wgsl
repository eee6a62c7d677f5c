// What a subflame's steps must leave as they found it; see `src/flame/codegen/subflame.rs`.

// Its first steps are not used, and it takes at most so many for one point.
const SUBFLAME_FUSE = 20.0;
const SUBFLAME_ATTEMPTS = 100;

struct OuterMap {
    matrix: vec4f,
    offset: vec2f,
    color: f32,
    rgb: vec3f,
    hidden: bool,
    palette: u32,
    last_map: u32,
}

fn enter_subflame(palette: u32) -> OuterMap {
    let outer = OuterMap(own_matrix, own_offset, own_color, own_rgb, hidden, own_palette, walker.map);
    own_palette = palette;
    return outer;
}

fn leave_subflame(outer: OuterMap) {
    own_matrix = outer.matrix;
    own_offset = outer.offset;
    own_color = outer.color;
    own_rgb = outer.rgb;
    hidden = outer.hidden;
    own_palette = outer.palette;
    walker.map = outer.last_map;
}
