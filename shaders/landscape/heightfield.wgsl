// Rays over a height field, through a pyramid of its greatest heights. Needs BEAM.

#import solid/ray

// The terrain is a slab, whose underside is this far below height 0.
const BASE = 0.03;

const STEP_COST = 5u;

// A ray crosses a few thousand cells at most, so it never has to be resumed.
alias RayState = u32;
var<private> ray_state: RayState;

// log2 of the cells across, and the greatest height.
var<private> levels: u32;
var<private> peak: f32;

fn prepare_model() {
    levels = uniforms.model;
    let quarters = model_floats(level_start(levels));
    peak = max(max(quarters.x, quarters.y), max(quarters.z, quarters.w));
}

// Where the level of blocks of 2^level cells starts in the table.
fn level_start(level: u32) -> u32 {
    let cells = 1u << (2u * levels);
    return u32(i32(4u * (cells - (cells >> (2u * level)))) / 3);
}

fn height_in(corners: vec4f, at: vec2f) -> f32 {
    return mix(mix(corners.x, corners.y, at.x), mix(corners.z, corners.w, at.x), at.y);
}

// The greatest height within `radius` cells of `middle`, or more. Outside the terrain it is far below.
fn peak_around(middle: vec2f, radius: f32) -> f32 {
    let cells = f32(1u << levels);
    let level = min(u32(log2(max(2.0 * radius, 0.5)) + 1.0), levels);
    let first = vec2u(clamp(middle - radius, vec2f(0.0), vec2f(cells - 1.0))) >> vec2u(level);
    let last = vec2u(clamp(middle + radius, vec2f(0.0), vec2f(cells - 1.0))) >> vec2u(level);
    let rows = level_start(level) + (vec2u(first.y, last.y) << vec2u(levels - level));
    let all_four = max(max(model_floats(rows.x + first.x), model_floats(rows.x + last.x)), max(model_floats(rows.y + first.x), model_floats(rows.y + last.x)));
    let is_outside = any(abs(middle - cells / 2.0) > vec2f(cells / 2.0 + radius));
    return select(max(max(all_four.x, all_four.y), max(all_four.z, all_four.w)), -1e30, is_outside);
}

// Advances a beam by steps that double while all that it sweeps is above the terrain, and else halve.
fn trace_beam(ray: Ray) -> Hit {
    let origin = uniforms.terrain.xyz + ray.origin * uniforms.terrain.w;
    let direction = ray.direction * uniforms.terrain.w;
    let half_cells = f32(1u << levels) / 2.0;
    // Beyond this depth the whole terrain is behind.
    let end = min(ray.end, (1.5 + peak - dot(origin, ray.direction)) / uniforms.terrain.w);
    var t = 0.0;
    var step = end / 4.0;
    var hit = missed(ray);
    for (var steps = 0u; t < end; steps++) {
        let next = min(t + step, end);
        let width = (ray.cone.x + ray.cone.y * next) * uniforms.terrain.w;
        let middle = origin + direction * (t + next) / 2.0;
        let reach = abs(direction) * (next - t) / 2.0 + width;
        let is_clear = middle.z - reach.z > peak_around((middle.xy + 1.0) * half_cells, max(reach.x, reach.y) * half_cells);
        if (!is_clear && step * uniforms.terrain.w < 2.0 * width) || steps == 200u {
            hit.t = t;
            break;
        }
        t = select(t, next, is_clear);
        step *= select(0.4, 1.5, is_clear);
    }
    return hit;
}

fn trace(ray: Ray, any_hit: bool, resume: bool) -> Hit {
    if BEAM { return trace_beam(ray); }
    if ray.start >= ray.end { return missed(ray); }
    // In cells across, and in the landscape's own units upwards.
    let cells = f32(1u << levels);
    let stretch = vec3f(cells / 2.0, cells / 2.0, 1.0);
    let origin = (uniforms.terrain.xyz + ray.origin * uniforms.terrain.w + vec3f(1.0, 1.0, 0.0)) * stretch;
    let direction = ray.direction * uniforms.terrain.w * stretch;
    let inverse_direction = 1.0 / select(direction, vec3f(1e-12), abs(direction) < vec3f(1e-12));

    let one = (vec3f(0.0, 0.0, -BASE) - origin) * inverse_direction;
    let other = (vec3f(cells, cells, peak + 1e-4) - origin) * inverse_direction;
    let low = min(one, other);
    let high = max(one, other);
    let entry = max(max(low.x, low.y), max(low.z, 0.0));
    let exit = min(min(high.x, high.y), min(high.z, ray.end));

    var hit = missed(ray);
    var t = max(entry, ray.start);
    var level = select(min(levels - 1u, 3u), 0u, any_hit);
    var cell = clamp(vec2i(floor(origin.xy + direction.xy * t)), vec2i(0), vec2i(i32(cells) - 1));
    let onwards = select(vec2i(-1), vec2i(1), inverse_direction.xy > vec2f(0.0));
    var steps = steps_taken;
    if t >= exit { return hit; }
    loop {
        let block = cell >> vec2u(level);
        let corners = model_floats(level_start(level) + (u32(block.y) << (levels - level)) + u32(block.x));
        let edge = (block + max(onwards, vec2i(0))) << vec2u(level);
        let pending = (vec2f(edge) - origin.xy) * inverse_direction.xy;
        let next = max(min(min(pending.x, pending.y), exit), t);
        let here = origin + direction * t;
        let there = origin + direction * next;
        let clear = min(here.z, there.z) > max(max(corners.x, corners.y), max(corners.z, corners.w));
        let above = vec2f(here.z - height_in(corners, here.xy - vec2f(block)), there.z - height_in(corners, there.xy - vec2f(block)));
        let found = level == 0u && min(above.x, above.y) <= 0.0;
        hit.t = select(hit.t, mix(t, next, saturate(above.x / max(above.x - above.y, 1e-12))), found);
        if clear || level == 0u {
            let first = block << vec2u(level);
            let within = clamp(vec2i(floor(there.xy)), first, first + (1 << level) - 1);
            cell = select(within, edge + min(onwards, vec2i(0)), pending <= pending.yx);
            level += u32(clear && any((cell >> vec2u(level + 1u)) != (block >> vec2u(1u))) && level + 1u < levels);
            t = next;
        } else {
            level--;
        }
        steps++;
        hit.status = select(OUT_OF_STEPS, COMPLETE, steps < MAX_STEPS);
        if found || t >= exit || steps >= MAX_STEPS || any(cell < vec2i(0)) || any(cell >= vec2i(i32(cells))) { break; }
    }

    steps_taken = steps;
    if any_hit {
        return hit;
    }
    let place = clamp(origin.xy + direction.xy * min(hit.t, exit), vec2f(0.0), vec2f(cells - 0.001));
    let across = u32(cells) + 1u;
    let at = level_start(levels) + 1u + u32(place.y) * across + u32(place.x);
    let near = mix(model_floats(at), model_floats(at + 1u), fract(place.x));
    let point = mix(near, mix(model_floats(at + across), model_floats(at + across + 1u), fract(place.x)), fract(place.y));
    let wall = hit.t <= entry && entry > max(low.z, 0.0);
    let outward = -sign(direction) * select(vec3f(0.0, 1.0, 0.0), vec3f(1.0, 0.0, 0.0), low.x > low.y);
    hit.normal = select(unit(vec3f(-point.xy, 1.0)), outward, wall);
    hit.color_index = point.z;
    hit.marked = point.w;
    return hit;
}
