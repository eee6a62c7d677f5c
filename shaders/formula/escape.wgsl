// Escape time, potential and the distance estimate of a map of the complex plane (HPS §4; Hepting
// §2.2, §3.1, §4.1; Kocić §2, §4); see `src/formula/escape/pass.rs` for how the work is sliced.
//
// KERNEL follows the orbits. It defines the struct `Orbit`, with `steps` and `status`, and:
//   prepare(offset)   for the pixel that is offset × 2^setup.exponent from setup.middle;
//   begin()           gives a new orbit;
//   save(), load()    write and read what else `orbit` needs to go on, by `put_word` and `get_word`;
//   advance()         takes `orbit` a few steps further, and returns their count;
//   outcome()         gives the `Outcome` of an orbit that has ended.

#import gpu/block
#import gpu/table
#import histogram/math

const RUNNING = 0u;
// It has escaped or converged.
const GONE = 1u;
const INTERIOR = 2u;
// It has had all its iterations.
const UNDECIDED = 3u;

// As `Output` on the host.
const ESCAPE = 0u;
const DISCRETE = 1u;
const POTENTIAL = 2u;
const DISTANCE = 3u;
const SET = 4u;

const NO_BLOCK = 0xffffffffu;

struct Setup {
    // From film pixels to offsets.
    matrix: vec4f,
    corner: vec2f,
    middle: vec2f,
    size: vec2u,
    exponent: i32,
    // A film pixel over 2^exponent.
    pixel: f32,
    output: u32,
    // The logarithm of the escape radius, and the square of the radius at which orbits end.
    log_radius: f32,
    bailout: f32,
    // Far out, |z| becomes about |z| to this power.
    degree: f32,
    // Of one step, in software nanoseconds.
    cost: u32,
    // What the dispatch may spend, in software microseconds.
    allowance: u32,
    // Which of the queue's `turns` is this dispatch's.
    turn: u32,
    padding: u32,
}

// These end loops, so they are no uniforms.
struct Limits {
    iterations: u32,
    // Those that a pixel may take in this dispatch.
    steps: u32,
}

struct Turn {
    // The pixels that it has left unfinished.
    waiting: atomic<u32>,
    spent: atomic<u32>,
}

struct Queue {
    turns: array<Turn, 2>,
    // Blocks of 8 × 8 pixels, and pixels.
    claimed: atomic<u32>,
    finished: atomic<u32>,
    undecided: atomic<u32>,
    padding: u32,
}

struct Outcome {
    time: f32,
    potential: f32,
    // In film pixels.
    distance: f32,
    // The colour indices of the field, and of the set alone.
    index: f32,
    address: f32,
}

@group(0) @binding(0) var<uniform> given_setup: Setup;
@group(0) @binding(1) var film: texture_storage_2d<rg32float, write>;
@group(0) @binding(2) var overlay: texture_storage_2d<rg32float, write>;
@group(0) @binding(3) var<storage, read_write> queue: Queue;
@group(0) @binding(4) var<storage> earlier: array<u32>;
@group(0) @binding(5) var<storage, read_write> later: array<u32>;
@group(0) @binding(6) var<storage> given_limits: Limits;
@group(0) @binding(7) var constants: texture_2d<u32>;

var<private> setup: Setup;
var<private> limits: Limits;
var<private> orbit: Orbit;
// The next word to write or read in a list of waiting pixels, which have STATE_WORDS each.
var<private> cursor: u32;

var<workgroup> claimed_block: u32;
var<workgroup> longest: atomic<u32>;
// Those that have finished, and above 2^16 those of them that are undecided.
var<workgroup> tally: atomic<u32>;

fn put_word(word: u32) {
    later[cursor] = word;
    cursor++;
}

fn put_pair(pair: vec2f) {
    put_word(bitcast<u32>(pair.x));
    put_word(bitcast<u32>(pair.y));
}

fn get_word() -> u32 {
    cursor++;
    return earlier[cursor - 1u];
}

fn get_pair() -> vec2f {
    let x = get_word();
    return bitcast<vec2f>(vec2u(x, get_word()));
}

// The outcome of an orbit that squares, or grows by another power. `log_size` is ln |z| in coordinates that make the
// leading coefficient 1, and `reach` is the pixels over which |z| changes by its own size.
fn outcome_of_power(z: vec2f, log_size: f32, reach: f32) -> Outcome {
    let steps = f32(orbit.steps);
    let growth = log2(setup.degree);
    let time = steps - log2(log_size / setup.log_radius) / growth;
    // The side on which the orbit leaves gives the binary decomposition.
    return Outcome(time, -log_size * exp2(-min(steps * growth, 120.0)), log_size * reach, 0.25 + 0.5 * f32(z.y > 0.0), 0.0);
}

// How fast |z| changes with the pixel, in the steepest direction. `slopes` are the derivatives of z by x and by y.
fn steepness(z: vec2f, slopes: vec4f, is_holomorphic: bool) -> f32 {
    let direction = z / max(length(z), 1e-30);
    return max(length(select(vec2f(dot(direction, slopes.xy), dot(direction, slopes.zw)), slopes.xy, is_holomorphic)), 1e-18);
}

fn store(at: vec2u) {
    let found = outcome();
    let gone = orbit.status == GONE;
    let distance = select(0.0, select(1e9, clamp(found.distance, 1e-30, 1e30), DERIVATIVE), gone);
    let time = max(found.time, 0.0);
    var value = select(select(3e38, 2e38, orbit.status == UNDECIDED), select(time, ceil(time), setup.output == DISCRETE), gone);
    value = select(value, select(0.0, found.potential, gone), setup.output == POTENTIAL);
    value = select(value, distance, setup.output >= DISTANCE);
    textureStore(film, at, vec4f(value, 1.0 + found.index, 0.0, 0.0));
    let near = select(vec2f(4.0 * distance, 1.0), vec2f(select(-1.0, distance, gone), 1.0 + found.address), setup.output == SET);
    textureStore(overlay, at, vec4f(near, 0.0, 0.0));
}

@compute @workgroup_size(64)
fn main(@builtin(local_invocation_index) thread: u32, @builtin(workgroup_id) group: vec3u) {
    setup = given_setup;
    limits = given_limits;
    // Keeps the lists among the bindings of every variant.
    _ = arrayLength(&earlier) + arrayLength(&later);
    let blocks = (setup.size + 7u) / 8u;
    var waiting = 0u;
    if SLICED { waiting = atomicLoad(&queue.turns[1u - setup.turn].waiting); }
    // The first workgroups go on with the pixels that wait. The others each claim a new block.
    let resumes = SLICED && 64u * group.x < waiting;
    if thread == 0u {
        var block = select(NO_BLOCK, 0u, resumes);
        if !resumes && atomicLoad(&queue.turns[setup.turn].spent) < setup.allowance { block = atomicAdd(&queue.claimed, 1u); }
        let row = u32((f32(block) + 0.5) / f32(blocks.x));
        claimed_block = select(NO_BLOCK, (block - row * blocks.x) | (row << 16u), row < blocks.y);
    }
    let block = workgroupUniformLoad(&claimed_block);
    if block == NO_BLOCK { return; }

    var at = 8u * vec2u(block & 0xffffu, block >> 16u) + pixel_in_block(thread);
    var is_idle = any(at >= setup.size);
    if resumes {
        is_idle = 64u * group.x + thread >= waiting;
        cursor = min(64u * group.x + thread, waiting - 1u) * STATE_WORDS;
        let packed = get_word();
        at = vec2u(packed & 0xffffu, packed >> 16u);
        orbit.steps = get_word();
        load();
    }
    let place = vec2f(at) + 0.5 + setup.corner;
    prepare(setup.matrix.xz * place.x + setup.matrix.yw * place.y);
    if !resumes { orbit = begin(); }

    var steps = 0u;
    while !is_idle && orbit.status == RUNNING && (!SLICED || steps < limits.steps) { steps += advance(); }

    if SLICED && !is_idle && orbit.status == RUNNING {
        cursor = atomicAdd(&queue.turns[setup.turn].waiting, 1u) * STATE_WORDS;
        put_word(at.x | (at.y << 16u));
        put_word(orbit.steps);
        save();
    } else if !is_idle {
        store(at);
        atomicAdd(&tally, 1u + (u32(orbit.status == UNDECIDED) << 16u));
    }
    // Threads run in step, so a workgroup costs as much as if all were its longest.
    atomicMax(&longest, steps);
    workgroupBarrier();
    if thread == 0u {
        atomicAdd(&queue.turns[setup.turn].spent, (40u + atomicLoad(&longest) * setup.cost) / 16u);
        atomicAdd(&queue.finished, atomicLoad(&tally) & 0xffffu);
        atomicAdd(&queue.undecided, atomicLoad(&tally) >> 16u);
    }
}
