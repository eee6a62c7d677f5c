// A step of a flame's walker. `src/flame/codegen` writes, for each flame:
//   prepare(table)            reads the flame's numbers into registers;
//   any_map(table, word)      draws the next map with `word`, and applies it to the walker;
//   project(table, moved)     applies the final maps and the camera;
//   remember_finals(moved)    applies those if they keep something from one point to the next;
//   StoredWalker              a `WalkerState` and what else the flame remembers, with `load_walker` and `stored_walker`.
// The table is bound as `system`.
//
// As in flam3 and JWildfire, a walker starts at random in a square, is hidden for WARMUP steps, and
// starts afresh after LIFETIME steps. One that runs away is hidden for FUSE steps.
// Some flames show this, so it is the same on every device.

#import histogram/walker
#import flame/color_steps

// Where one map takes the walker.
struct Moved {
    point: vec3f,
    // The colour that the walker keeps, the one that the point is drawn in, and its direct colour.
    color: f32,
    shown: f32,
    rgb: vec3f,
    // The map's, from 0 to 1.
    visibility: f32,
    hidden: bool,
    map: u32,
    layer: f32,
}

struct WalkerState {
    point: vec3f,
    color: f32,
    map: u32,
    warmup: i32,
    age: u32,
    // Twice `shutter_time`, and 1 if `was_hidden`.
    flags: u32,
}

// The steps since the walker last started afresh.
var<private> age: u32;
var<private> was_hidden: bool;
// With motion blur a walker lives at one time, from 0 to 2¹⁶ across the shutter.
var<private> shutter_time: u32;
// The last point's number among a solid's materials.
var<private> own_material: f32;

fn load_state(state: WalkerState) {
    walker = Walker(state.point, state.color, state.map, state.warmup);
    age = state.age;
    was_hidden = (state.flags & 1u) == 1u;
    shutter_time = state.flags >> 1u;
}

fn walker_state() -> WalkerState {
    return WalkerState(walker.point, walker.color, walker.map, walker.warmup, age, 2u * shutter_time + u32(was_hidden));
}

// Gives step number `step` its own stretch of `words`, however many the steps before it used.
fn seek(words: Stream, step: u32) {
    stream = Stream(words.count + (step << STEP_BITS) * words.key, words.key);
}

// Moves the walker on. `word` places it if it has run away or has come to the end of its life.
fn go_to(moved: Moved, word: u32) {
    age++;
    let ends = age == LIFETIME;
    age = select(age, 0u, ends);
    was_hidden = STAYS_HIDDEN && moved.hidden && !ends;
    walker.map = moved.map;
    walker.color = select(moved.color, unit_float(word * 0x2c1b3c6du), ends);
    move_to(select(moved.point, vec3f(1e30), ends), word, select(FUSE, WARMUP, ends));
}

// The point to draw for `moved`, which the walker has not gone to yet.
fn drawn(moved: Moved, seen: vec2f, place: f32, rgb: vec3f) -> PlotPoint {
    let color = color_code(place, rgb);
    let is_hidden = hidden || (moved.hidden && !STAYS_HIDDEN);
    let shows = walker.warmup <= 0 && !is_hidden && !is_bad_value(moved.point) && !is_bad_value(vec3f(seen, color));
    return PlotPoint(vec3f(select(vec2f(0.0), seen, shows), 0.0), select(0.0, color, shows), select(0.0, moved.visibility, shows));
}
