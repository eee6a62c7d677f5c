// A search of the tree of pieces at every pixel, shared by distance, escape time and potential.
//
// The host narrows the tree to a short list for each tile. Below that list a pixel walks "subtrees":
// the top of each state's tree, composed in advance and threaded in depth-first order, so that a
// step needs no stack. Only from a subtree's leaf into another subtree does it push.
//
// A field gives STRIDE (the vectors in a node), STEP_COST (in software nanoseconds), a `Context`, and:
//   begin(job, p) -> Frame           starts on the pixel at p from the tile's corner
//   visit(at, node, frame) -> bool   looks at a node; whether its parts must be looked at too
//   enter(at, node, frame) -> Frame  the frame of a leaf's parts
//   satisfied() -> bool              whether the search may end
//   result() -> vec2f                the value and the colour index
//   excess() -> f32                  by how much the error passes the tolerance
//
// If RELAXED, no search fails. Past its job's steps a pixel's tolerance is `looseness` times as large,
// and a node that is `forced` is never opened.

#import gpu/table
#import gpu/jobs

// Below the 65,535 passes after which some drivers silently end a loop.
const RELAXED_STEPS = 56000u;
const MAX_DEPTH = 12u;
const LEAF = 0x80000000u;

struct SearchUniforms {
    // The first vector of the blocks in the table. Each has its tile's job, and its corner in that.
    blocks: u32,
    padding: u32,
    // The world's x axis in the picture.
    axis: vec2f,
    // The field's own.
    settings: vec4f,
    more: vec4f,
    // From the view's axes to the world's, for a system in space.
    to_world: mat3x3f,
}

// One tile. A few vectors of the field's own follow it.
struct Job {
    corner: vec2u,
    size: vec2u,
    // Its list of nodes.
    first: u32,
    stop: u32,
    own: u32,
    steps: u32,
}

struct Node {
    linear: mat2x2f,
    offset: vec2f,
    // The next node that is no part of this one.
    skip: u32,
    // Its state, and LEAF if its parts do not follow it.
    link: u32,
}

struct Report {
    // The pixels of a block whose search ended, and the value at its corner.
    finished: u32,
    value: f32,
    // Of its dearest pixel, in software nanoseconds; and the largest `excess`.
    cost: u32,
    excess: f32,
}

@group(0) @binding(0) var<uniform> given_uniforms: SearchUniforms;
// For each state seven vectors: its subtree and its hull. Then the subtrees, the tiles' lists and jobs, and the blocks.
@group(0) @binding(1) var table: texture_2d<u32>;
@group(0) @binding(2) var film: texture_storage_2d<rg32float, write>;
@group(0) @binding(3) var<storage, read_write> reports: array<Report>;
@group(0) @binding(4) var<storage, read_write> job_queue: JobQueue;

// Read once: software adapters do not lift the loads of uniforms out of loops.
var<private> uniforms: SearchUniforms;
var<private> steps: u32;
var<private> looseness: f32 = 1.0;
var<private> forced: bool;
// As bits, which have the order of the numbers.
var<workgroup> largest_excess: atomic<u32>;

fn columns(v: vec4f) -> mat2x2f {
    return mat2x2f(v.xy, v.zw);
}

fn cross2(a: vec2f, b: vec2f) -> f32 {
    return a.x * b.y - a.y * b.x;
}

// The singular values, the larger first.
fn singular_values(m: mat2x2f) -> vec2f {
    let turning = length(vec2f(m[0].x + m[1].y, m[0].y - m[1].x));
    let mirroring = length(vec2f(m[0].x - m[1].y, m[0].y + m[1].x));
    return vec2f(turning + mirroring, abs(turning - mirroring)) / 2.0;
}

struct StackEntry {
    context: Context,
    at: u32,
    stop: u32,
}

// Whether the search ended within its steps and its stack.
fn search(job: Job, start: Context) -> bool {
    let limit = select(job.steps, RELAXED_STEPS, RELAXED);
    let growth = exp2(12.0 / f32(job.steps));
    var stack: array<StackEntry, MAX_DEPTH>;
    var here = StackEntry(start, job.first, job.stop);
    var depth = 0u;
    // Set only at the true end. Threads that run together share a driver's count of loop passes, so
    // that can run out before any one of them is out of steps.
    var complete = false;
    loop {
        var at = 0u;
        var node: Node;
        var deeper = false;
        loop {
            at = here.at;
            let rest = words(table, at + 1u);
            node = Node(columns(floats(table, at)), bitcast<vec2f>(rest.xy), rest.z, rest.w);
            if RELAXED {
                looseness *= select(1.0, growth, steps > job.steps && looseness < 1e6);
                forced = steps > 2u * job.steps || (depth == MAX_DEPTH && node.link >= LEAF);
            }
            let open = visit(at, node, here.context);
            deeper = open && node.link >= LEAF;
            here.at = select(node.skip, at + STRIDE, open && !deeper);
            steps++;
            if deeper || here.at >= here.stop || steps > limit || satisfied() { break; }
        }
        // What a push or a pop costs beside a step.
        steps += 5u;
        let unfinished = here.at < here.stop;
        complete = satisfied() || (!deeper && !unfinished && depth == 0u);
        if complete || steps > limit || (depth == MAX_DEPTH && unfinished) {
            break;
        }
        if deeper {
            if unfinished {
                stack[depth] = here;
                depth++;
            }
            let subtree = words(table, 7u * (node.link - LEAF));
            here = StackEntry(enter(at, node, here.context), subtree.x, subtree.y);
        } else {
            depth--;
            here = stack[depth];
        }
    }
    return complete;
}

// Returns whether the search ended.
fn search_pixel(job: Job, pixel: vec2u, report: u32) -> bool {
    let context = begin(job, vec2f(pixel));
    var complete = true;
    if job.first < job.stop { complete = search(job, context); }
    if complete {
        let found = result();
        if RELAXED {
            atomicMax(&largest_excess, bitcast<u32>(abs(max(excess(), 0.0))));
        }
        // A colour index of 0 marks a pixel that is still to come.
        textureStore(film, job.corner + pixel, vec4f(found.x, 1.0 + found.y, 0.0, 0.0));
        if all(pixel % 8u == vec2u(0u)) { reports[report].value = found.x; }
    }
    return complete;
}

@compute @workgroup_size(64)
fn main(@builtin(local_invocation_index) thread: u32) {
    let number = claim_job(thread);
    if number == NO_JOB { return; }
    uniforms = given_uniforms;
    let block = words(table, uniforms.blocks + number);
    let place = words(table, block.x);
    let list = words(table, block.x + 1u);
    let job = Job(place.xy, place.zw, list.x, list.y, list.z, list.w);
    let pixel = block.yz + pixel_in_block(thread);
    var complete = false;
    if all(pixel < job.size) { complete = search_pixel(job, pixel, number); }
    let finished = end_job(thread, 40u + STEP_COST * steps, complete);
    if thread == 0u { reports[number].finished = finished;
        reports[number].cost = atomicLoad(&longest_thread);
        reports[number].excess = bitcast<f32>(atomicLoad(&largest_excess)); }
}