// Variations whose cells differ by a hash of their place.

// Streaks along `angle`, whose length differs between the cells of a grid.
// @prefix
fn v_pixel_flow(p: vec2f, w: f32, angle: f32 /* 90 */, len: f32 /* 0.1 */, width: f32 /* 200 */, seed: whole /* 42 */, enable_dc: whole) -> vec2f {
    let key = i32(seed);
    let cell = vec2i(floor(p * width));
    let block = vec2i(vec2f(cell) + 2.0 - 4.0 * vec2f(wang_hash(cell.x * key + 1), wang_hash(cell.y * key + 1)));
    let reach = (wang_hash(block.y - block.x * key) + wang_hash(block.x + block.y * key / 2)) / 2.0;
    let share = random_unit();
    own_color = select(own_color, share, enable_dc != 0.0);
    return w * len * reach * share * share * share * share * unit_vector(radians(angle));
}

fn cell_noise(cell: vec2i) -> f32 {
    return integer_noise(cell.x + 57 * cell.y);
}

// Even in disks of random sizes on a grid.
// @passes 64
fn v_circleRand(p: vec2f, w: f32, Sc: f32 /* 1 */, Dens: f32 /* 0.5 */, X: f32 /* 10 */, Y: f32 /* 10 */, Seed: whole) -> vec2f {
    for (var attempt = 0; attempt < 64; attempt++) {
        let point = vec2f(X, Y) * (2.0 * random_pair() - 1.0);
        let cell = floor(point / (2.0 * Sc));
        let radius = Sc * (0.3 + 0.7 * cell_noise(vec2i(cell) + vec2i(10, 3)));
        if cell_noise(vec2i(cell) + vec2i(i32(Seed), 0)) <= Dens && distance(point, (2.0 * cell + 1.0) * Sc) <= radius {
            return w * point;
        }
    }
    hidden = true;
    return vec2f(0.0);
}

// The seed of a cell of `crackle`, in cells.
fn crackle_seed(cell: vec2f, distort: f32, z: f32) -> vec2f {
    if distort == 0.0 { return cell; }
    let place = 2.5 * vec3f(cell, z);
    return cell + distort * vec2f(table_noise(place), table_noise(place.yxz + vec3f(30.2, -12.1, 19.8)));
}

// A blurred disk, parted into Voronoi cells whose points crowd towards the walls.
// @blur
// @passes 200
// @drops_z
fn v_crackle(p: vec2f, w: f32, cellsize: f32 /* 1 */, power: f32 /* 0.2 */, distort: f32, scale: f32 /* 1 */, z: f32) -> vec2f {
    return crackle_point(p, w, cellsize, power, distort, scale, z).xy;
}

// The radius of a cell's disk, as a share of the largest.
fn disk_radius(cell: vec2f) -> f32 {
    return 0.3 + 0.7 * cell_noise(vec2i(cell) + vec2i(10, 3));
}

// The inside of some disks on a grid shrinks to their middles, and that of others to their rims.
fn v_circleLinear(p: vec2f, w: f32, Sc: f32 /* 1 */, K: f32 /* 0.5 */, Dens1: f32 /* 0.5 */, Dens2: f32 /* 0.5 */, Reverse: f32 /* 1 */, Seed: whole) -> vec2f {
    let cell = floor(p / (2.0 * Sc));
    let middle = (2.0 * cell + 1.0) * Sc;
    let radius = Sc * disk_radius(cell);
    let chance = cell_noise(vec2i(cell) + vec2i(i32(Seed), 0));
    let factor = K + f32((chance < Dens1 * Dens2) != (Reverse > 0.0)) * (1.0 - K) * radius / distance(p, middle);
    return w * select(p, mix(middle, p, factor), chance < Dens1 && distance(p, middle) < radius);
}

// Halfway to (X, Y). A point that lands in a disk of the grid goes to the rim of any of them.
// @passes 64
fn v_circleTrans1(p: vec2f, w: f32, Sc: f32 /* 1 */, Dens: f32 /* 0.5 */, X: f32 /* 10 */, Y: f32 /* 10 */, Seed: whole) -> vec2f {
    let q = (p + vec2f(X, Y)) / 2.0;
    let seed = vec2i(i32(Seed), 0);
    var cell = floor(q / (2.0 * Sc));
    if cell_noise(vec2i(cell) + seed) > Dens || distance(q, (2.0 * cell + 1.0) * Sc) > Sc * disk_radius(cell) { return w * q; }
    for (var attempt = 0; attempt < 64; attempt++) {
        cell = floor(vec2f(X * random_signed(), Y * random_signed()) / (2.0 * Sc));
        if cell_noise(vec2i(cell) + seed) <= Dens { break; }
    }
    return w * ((2.0 * cell + 1.0) * Sc + disk_radius(cell) * random_direction());
}

// Each Voronoi cell shrinks by `k`. A square of the grid has up to `num` seeds.
// @range num 1 25
// @passes 18 num
fn v_voron(p: vec2f, w: f32, k: f32 /* 0.99 */, step_: f32 /* 0.25 */, num: whole /* 1 */, xseed: whole /* 3 */, yseed: whole /* 7 */) -> vec2f {
    var nearest = vec2f(1e9);
    for (var at = 0; at < 9; at++) {
        let cell = vec2i(floor(p / step_)) + vec2i(at / 3, at % 3) - 1;
        let count = 1 + i32(num * integer_noise(19 * cell.x + 257 * cell.y + i32(xseed)));
        for (var number = 0; number < count; number++) {
            let within = vec2f(integer_noise(number + 64 * cell.x + 15 * cell.y + i32(xseed)), integer_noise(number + 21 * cell.x + 33 * cell.y + i32(yseed)));
            let seed = (vec2f(cell) + within) * step_;
            nearest = select(nearest, seed, distance(p, seed) < distance(p, nearest));
        }
    }
    return w * mix(nearest, p, k);
}

// Disks of random sizes near the points of a grid.
fn v_r_circleblur(p: vec2f, w: f32, n: f32 /* 1 */, seed: f32, dist: f32 /* 0.5 */, min_: f32 /* 0.1 */, max_: f32 /* 1 */) -> vec2f {
    let r = fmod(length(p), abs(n));
    let cell = round(r * unit_vector(argument(p) + r));
    let shift = vec2f(signed_sine_hash(cell_angle(cell, vec2f(127.1, 311.7), seed)), signed_sine_hash(cell_angle(cell, vec2f(269.5, 183.3), seed)));
    let radius = mix(min_, max_, signed_sine_hash(cell_angle(cell, vec2f(78.233, 12.9898), seed)));
    return w * (cell + dist * shift.yx + v_blur_circle(p, radius / 2.0));
}

// The number of the block that `x` is in. A hash moves the blocks' edges.
fn ragged_block(x: f32, key: i32) -> i32 {
    let cell = i32(floor(x));
    return i32(f32(cell) + 2.0 - 4.0 * wang_hash(cell * key + 1));
}

// Mirrors in stripes, and a scale that differs between blocks.
fn v_glitchy1(p: vec3f, w: f32, scale_x: f32 /* 1 */, shift_x: f32, n_x: whole /* 2 */, scale_y: f32 /* 1 */, shift_y: f32, n_y: whole /* 2 */, scale_z: f32, shift_z: f32, n_z: whole /* 2 */, width: f32 /* 1 */, seed: whole /* 42 */, angle: f32 /* 30 */, u: f32 /* 1 */, v: f32 /* 1 */, w_: f32 /* 1 */) -> vec3f {
    let shift = vec3f(shift_x, shift_y, shift_z);
    let scale = vec3f(scale_x, scale_y, scale_z);
    let stripe = floor((p - shift) * scale);
    let counts = vec3f(n_x, n_y, n_z);
    let mirrored = (abs(stripe) % counts == select(vec3f(0.0), counts - 1.0, stripe >= vec3f(0.0))) & (scale != vec3f(0.0));
    let slant = unit_vector(radians(angle)) * vec2f(u * p.x, p.y);
    let key = i32(seed);
    let first = ragged_block(width * u * p.x, key) + ragged_block(width * v * (slant.x + slant.y), key);
    let third = ragged_block(width * w_ * (slant.x - slant.y), key) * key;
    return w * (wang_hash(first - third) + wang_hash(first + third / 2)) * select(p, 2.0 * shift - p, mirrored);
}

// Some bits of each word, by `mask`, and the other bits of the other.
fn interleaved(words: vec2i, mask: i32) -> vec2i {
    return (words & vec2i(mask)) ^ (words.yx & vec2i(mask ^ 0xffff));
}

// `bwraps` whose cells hold a bubble, a ring or a flower, of a random size and turn.
// @nonzero cellsize
fn v_bwrands(p: vec2f, w: f32, cellsize: f32 /* 1 */, space: f32, gain: f32 /* 1.25 */, inner_twist: f32, outer_twist: f32, seed: whole /* 3210 */, rrot: f32 /* 1 */, rmin: f32 /* 0.25 */, loonie_chance: f32 /* 0.5 */, petals_chance: f32 /* 0.5 */, minpetals: whole /* 3 */, maxpetals: whole /* 20 */) -> vec2f {
    let cell = vec2i(floor(p / cellsize));
    let keys = cell ^ vec2i(0xb641, 0x9d81);
    let joint = (keys.x * keys.y + i32(seed)) & 0xffff;
    let mixed = interleaved(keys & vec2i(0xffff), 0x5a5a);
    let words = interleaved(((vec2i(mixed.x, joint) << vec2u(8u)) ^ (vec2i(joint, mixed.y) >> vec2u(8u))) & vec2i(0xffff), 0xaaaa);
    let more = ((words * 857 - 4) & vec2i(0xff00)) ^ ((8 - words.yx * 977) & vec2i(0xff));
    let size = mix(rmin, 1.0, f32(words.x) / 65535.0);
    let kind = f32(more.x) / 65535.0 - loonie_chance;
    let middle = (vec2f(cell) + 0.5) * cellsize;
    let radius = cellsize / 2.0 / (1.0 + space * space);
    let rim = sqrt(size) * abs(radius);
    let r = distance(p, middle);
    let petals = min(minpetals, maxpetals) + f32((more.y >> 3u) % (1 + i32(abs(maxpetals - minpetals))));
    let petal = abs(2.0 * fract(petals * (argument(p - middle) / TAU + 0.5)) - 1.0);
    let flower = select((rim - r * (1.0 - petal)) / r, 1.1 * petal * (1.0 - r), random_choice() < petal / 2.0 + 0.25);
    let zoom = gain * gain / radius + 1e-6;
    let bubble = zoom * radius / v_bubble(min(zoom * radius, 2.0) * ONE, 1.0).x / (squared(zoom * r) / (4.0 * size) + 1.0);
    let within = (p - middle) * select(select(bubble, flower, kind < petals_chance), sqrt(max(squared(rim / r) - 1.0, 0.0)), kind < 0.0);
    let outward = select(sqrt(size), 1.0, kind < petals_chance) * dot(within, within) / (radius * radius);
    return w * select(middle + turned(within, -mix(inner_twist, outer_twist, outward) - rrot * TAU * f32(words.y) / 65535.0), p, r > rim);
}

// A point of `crackle`, and its share of the way from its cell's seed to the wall. Without a weight it keeps p's place.
fn crackle_point(p: vec2f, w: f32, cellsize: f32, power: f32, distort: f32, scale: f32, z: f32) -> vec3f {
    let blur = (random_unit() + random_unit()) / 2.0 + (random_unit() - 0.5) / 4.0;
    let point = select(blur * random_direction(), p, abs(w) < 1e-20) * 2.0 / cellsize;
    var cell = vec2f(0.0);
    var seed = vec2f(1e9);
    for (var at = 0; at < 9; at++) {
        let near = floor(point) + vec2f(vec2i(at / 3, at % 3) - 1);
        let other = crackle_seed(near, distort, z);
        let nearer = distance(other, point) < distance(seed, point);
        cell = select(cell, near, nearer);
        seed = select(seed, other, nearer);
    }
    var reach = 1e-20;
    for (var at = 0; at < 9; at++) {
        let across = crackle_seed(cell + vec2f(vec2i(at / 3, at % 3) - 1), distort, z) - seed;
        reach = max(reach, select(2.0 * dot(point - seed, across) / (dot(across, across) + TINY), 0.0, at == 4));
    }
    return select(vec3f(w * cellsize / 2.0 * (seed + scale * safe_pow(reach, power - 1.0) * (point - seed)), reach), vec3f(0.0), cellsize == 0.0);
}

// @also dc_cracklep_wf
// @ignores preset
// @passes 200
// @drops_z
fn v_dc_crackle_wf(p: vec2f, w: f32, cellsize: f32 /* 1 */, power: f32 /* 0.2 */, distort: f32, scale: f32 /* 1 */, z: f32, color_scale: f32 /* 0.5 */, color_offset: f32) -> vec2f {
    let found = crackle_point(p, w, cellsize, power, distort, scale, z);
    own_color = saturate(found.z * color_scale + color_offset);
    return found.xy;
}

// A shape whose points are kept where noise lies in a range, and coloured by the noise. Without a weight it colours p.
// @range octaves 1 5
// @range select_bailout 0 1000
// @passes 6 octaves select_bailout
fn v_dc_perlin(p: vec2f, w: f32, shape: whole, map: whole, select_centre: f32, select_range: f32 /* 1 */, centre: f32 /* 0.25 */, range: f32 /* 0.25 */, edge: f32, scale: f32 /* 1 */, octaves: whole /* 2 */, amps: f32 /* 2 */, freqs: f32 /* 2 */, z: f32, select_bailout: whole /* 10 */, color_only: whole) -> vec2f {
    let range_ends = vec2f(min(select_centre - select_range, 0.75), max(select_centre + select_range, -0.75));
    var q = p;
    var noise = 0.0;
    for (var attempt = 0.0; attempt <= select_bailout; attempt += 1.0) {
        let square = (1.0 + edge) * (select(random_pair(), p, color_only > 0.0) - 0.5);
        let radius = (1.0 + edge) * select(random_unit(), sqrt(random_unit()), shape == 1.0);
        let reach = select(radius, select(square.y, square.x, abs(square.x) > abs(square.y)), shape == 0.0);
        let placed = abs(w) > 1e-20;
        let fade = select(0.0, (reach - 1.0 + edge) / (2.0 * edge), placed && reach > 1.0 - edge);
        q = select(p, select(radius / 2.0 * random_direction(), square, shape == 0.0), placed);
        let dome = f32(map >= 4.0) * (map - 3.0) * sqrt(abs(0.25 - dot(q, q)));
        let spherical = q / (dot(q, q) + select((4.0 - map) / 4.0, TINY, map == 1.0));
        var place = scale * vec3f(select(q, spherical, map >= 1.0 && map <= 3.0), z + dome);
        var amplitude = 1.0;
        noise = 0.0;
        for (var octave = 0.0; octave < octaves; octave += 1.0) {
            noise += amplitude * table_noise(place);
            amplitude /= amps;
            place *= freqs;
        }
        let faded = noise * (1.0 + 20.0 * fade * fade) + 2.0 * sign(noise) * fade;
        if faded >= range_ends.x && faded <= range_ends.y { break; }
    }
    own_color = fract(centre + range * noise);
    return w * q;
}

// The points of a grid, each moved by a hash.
fn v_pointgrid_wf(p: vec2f, w: f32, xmin: f32 /* -3 */, xmax: f32 /* 3 */, xcount: whole /* 32 */, ymin: f32 /* -3 */, ymax: f32 /* 3 */, ycount: whole /* 32 */, distortion: f32 /* 2.3 */, seed: whole /* 1234 */) -> vec2f {
    let counts = vec2f(xcount, ycount);
    let cell = vec2i(floor(counts * vec2f(random_choice(), random_choice())));
    let keys = (i32(seed) + vec2i(1563, 6715)) * cell + cell.yx;
    return w * (mix(vec2f(xmin, ymin), vec2f(xmax, ymax), vec2f(cell) / counts) + max(distortion, 0.0) * (0.5 - vec2f(marsaglia_first(keys.x), marsaglia_first(keys.y))));
}

fn v_pointgrid3d_wf(p: vec2f, w: f32, xmin: f32 /* -3 */, xmax: f32 /* 3 */, xcount: whole /* 10 */, ymin: f32 /* -3 */, ymax: f32 /* 3 */, ycount: whole /* 10 */, zmin: f32 /* -1 */, zmax: f32 /* 1 */, zcount: whole /* 10 */, distortion: f32 /* 2.3 */, seed: whole /* 1234 */) -> vec3f {
    let counts = vec3f(xcount, ycount, zcount);
    let cell = vec3i(floor(counts * vec3f(random_choice(), random_choice(), random_choice())));
    let keys = (i32(seed) + vec3i(1563, 6715, 4761)) * cell + cell.zxy;
    let shift = 0.5 - vec3f(marsaglia_first(keys.x), marsaglia_first(keys.y), marsaglia_first(keys.z));
    return w * (mix(vec3f(xmin, ymin, zmin), vec3f(xmax, ymax, zmax), vec3f(cell) / counts) + max(distortion, 0.0) * shift);
}
