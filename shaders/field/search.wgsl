// A search of the tree of pieces at every pixel, shared by distance, escape time and potential.
//
// The host narrows the tree to a short list for each tile. Below that list a pixel walks "subtrees":
// the top of each state's tree, composed in advance and threaded in depth-first order, so that a
// step needs no stack. Only from a subtree's leaf into another subtree does it push.
//
// A field gives STRIDE (the vectors in a node), a `Context`, and:
//   begin(job, p) -> Frame           starts on the pixel at p from the tile's corner
//   visit(at, node, frame) -> bool   looks at a node; whether its parts must be looked at too
//   enter(at, node, frame) -> Frame  the frame of a leaf's parts
//   satisfied() -> bool              whether the search may end
//   result() -> vec2f                the value and the colour index

#import gpu/table

// Far below the 65,535 passes after which some drivers silently end a loop.
const MAX_STEPS = 12000u;
const MAX_DEPTH = 12u;
const LEAF = 0x80000000u;

struct Batch {
    // The first vector of the jobs in the table, and their count.
    jobs: u32,
    count: u32,
    // The world's x axis in the picture.
    axis: vec2f,
    // The field's own.
    settings: vec4f,
    more: vec4f,
}

// One tile of up to 16 × 16 pixels. Four vectors of the field's own follow it.
struct Job {
    corner: vec2u,
    size: vec2u,
    // Its list of nodes.
    first: u32,
    stop: u32,
    own: u32,
    padding: u32,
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
    finished: atomic<u32>,
    // The value at the tile's corner.
    value: f32,
}

@group(0) @binding(0) var<uniform> batch: Batch;
// For each state five vectors: its subtree and its hull. Then the subtrees, the lists and the jobs.
@group(0) @binding(1) var table: texture_2d<u32>;
@group(0) @binding(2) var film: texture_storage_2d<rg32float, write>;
@group(0) @binding(3) var<storage, read_write> reports: array<Report>;

// Read once: software adapters do not lift the loads of uniforms out of loops.
var<private> uniforms: Batch;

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
fn search(first: u32, end: u32, start: Context) -> bool {
    var stack: array<StackEntry, MAX_DEPTH>;
    var here = StackEntry(start, first, end);
    var depth = 0u;
    var steps = 0u;
    var complete = true;
    loop {
        var at = 0u;
        var node: Node;
        var deeper = false;
        loop {
            at = here.at;
            let rest = words(table, at + 1u);
            node = Node(columns(floats(table, at)), bitcast<vec2f>(rest.xy), rest.z, rest.w);
            let open = visit(at, node, here.context);
            deeper = open && node.link >= LEAF;
            here.at = select(node.skip, at + STRIDE, open && !deeper);
            steps++;
            if deeper || here.at >= here.stop || steps > MAX_STEPS || satisfied() { break; }
        }
        steps += 2u;
        let unfinished = here.at < here.stop;
        if satisfied() || (!deeper && !unfinished && depth == 0u) { break; }
        complete = steps <= MAX_STEPS && (depth < MAX_DEPTH || !unfinished);
        if !complete { break; }
        if deeper {
            if unfinished {
                stack[depth] = here;
                depth++;
            }
            let subtree = words(table, 5u * (node.link - LEAF));
            here = StackEntry(enter(at, node, here.context), subtree.x, subtree.y);
        } else {
            depth--;
            here = stack[depth];
        }
    }
    return complete;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    uniforms = batch;
    let number = id.x / 256u;
    let start = uniforms.jobs + 6u * number;
    let place = words(table, start);
    let list = words(table, start + 1u);
    let job = Job(place.xy, place.zw, list.x, list.y, start + 2u, 0u);
    // In Morton order, so that threads that run together have neighbouring pixels.
    let bits = vec2u(id.x, id.x >> 1u);
    let pixel = (bits & vec2u(1u)) | ((bits >> vec2u(1u)) & vec2u(2u)) | ((bits >> vec2u(2u)) & vec2u(4u)) | ((bits >> vec2u(3u)) & vec2u(8u));
    if any(pixel >= job.size) { return; }

    let context = begin(job, vec2f(pixel));
    var complete = true;
    if job.first < job.stop { complete = search(job.first, job.stop, context); }
    if complete {
        let found = result();
        // A colour index of 0 marks a pixel that is still to come.
        textureStore(film, job.corner + pixel, vec4f(found.x, 1.0 + found.y, 0.0, 0.0));
        atomicAdd(&reports[number].finished, 1u);
        if id.x % 256u == 0u { reports[number].value = found.x; }
    }
}
