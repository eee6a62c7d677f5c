// A step of a flame's walker. `src/flame/codegen.rs` writes, for each flame:
//   prepare(table)            reads the flame's numbers into registers;
//   any_map(table, word)      draws the next map with `word`, and applies it to the walker;
//   project(table, moved)     applies the final maps and the camera.
//
// As in flam3 and JWildfire, a walker starts at random in a square, is hidden for FUSE steps, and
// starts afresh after LIFETIME steps. Some flames show this, so it is the same on every device.

#import histogram/walker

// Where one map takes the walker.
struct Moved {
    point: vec3f,
    // The colour that the walker keeps, and the one that the point is drawn in.
    color: f32,
    shown: f32,
    // From 0 for a hidden point to 1.
    visibility: f32,
    map: u32,
    layer: f32,
}

// A walker in a buffer.
struct StoredWalker {
    point: vec3f,
    color: f32,
    map: u32,
    warmup: i32,
    age: u32,
    padding: u32,
}

// The steps since the walker last started afresh.
var<private> age: u32;

fn load_walker(stored: StoredWalker) {
    walker = Walker(stored.point, stored.color, stored.map, stored.warmup);
    age = stored.age;
}

fn stored_walker() -> StoredWalker {
    return StoredWalker(walker.point, walker.color, walker.map, walker.warmup, age, 0u);
}

// Gives step number `step` its own stretch of `words`, however many the steps before it used.
fn seek(words: Stream, step: u32) {
    stream = Stream(words.count + (step << 8u) * words.key, words.key);
}

// Moves the walker on. `word` places it if it has run away or has come to the end of its life.
fn go_to(moved: Moved, word: u32) {
    age++;
    let ends = age == LIFETIME;
    age = select(age, 0u, ends);
    walker.map = moved.map;
    walker.color = select(moved.color, unit_float(word * 0x2c1b3c6du), ends);
    move_to(select(moved.point, vec3f(1e30), ends), word, FUSE);
}

// The point to draw for `moved`, which the walker has not gone to yet.
fn drawn(moved: Moved, seen: vec2f, color: f32) -> PlotPoint {
    let shows = walker.warmup <= 0 && !hidden && !is_bad_value(moved.point) && !is_bad_value(vec3f(seen, color));
    return PlotPoint(vec3f(select(vec2f(0.0), seen, shows), 0.0), select(0.0, color, shows), select(0.0, moved.visibility, shows));
}
