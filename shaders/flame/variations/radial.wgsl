// Variations that move a point along its ray from the origin: inversions, lenses and rings.

fn v_spherical(p: vec2f, w: f32) -> vec2f {
    return w / (dot(p, p) + TINY) * p;
}

fn v_spherical3D(p: vec3f, w: f32) -> vec3f {
    return w / (dot(p, p) + TINY) * p;
}

fn v_spherical3D_wf(p: vec3f, w: f32, invert: whole, exponent: f32 /* 2 */) -> vec3f {
    return select(-w, w, invert == 0.0) * safe_pow(dot(p, p) + TINY, -exponent / 2.0) * p;
}

// JWildfire stretches z by `x`, and ignores `z`.
fn v_sph3D(p: vec3f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */, z: f32 /* 1 */) -> vec3f {
    let stretched = p * vec3f(x, y, x);
    return w / (dot(stretched, stretched) + TINY) * p;
}

// @alias d_spher_weight=weight
fn v_d_spherical(p: vec2f, w: f32, d_spher_weight: f32 /* 0.5 */) -> vec2f {
    return select(w * p, v_spherical(p, w), random_choice() < d_spher_weight);
}

fn v_twoface(p: vec2f, w: f32) -> vec2f {
    return w * select(p, p / dot(p, p), p.x > 0.0);
}

fn v_hyperbolic(p: vec2f, w: f32) -> vec2f {
    return w * vec2f(p.x / (dot(p, p) + TINY), p.y);
}

fn v_fisheye(p: vec2f, w: f32) -> vec2f {
    return 2.0 * w / (length(p) + 1.0) * p.yx;
}

fn v_eyefish(p: vec2f, w: f32) -> vec2f {
    return 2.0 * w / (length(p) + 1.0) * p;
}

fn v_bubble(p: vec2f, w: f32) -> vec2f {
    return 4.0 * w / (dot(p, p) + 4.0) * p;
}

// What `bubble` is in programs that have a z.
// @flat bubble
// @as bubble apophysis fractorium jwildfire
fn v_bubble3D(p: vec2f, w: f32) -> vec3f {
    return vec3f(v_bubble(p, w), w * (8.0 / (dot(p, p) + 4.0) - 1.0));
}

// @flat bubble
// @also t_bubble
fn v_bubble_wf(p: vec2f, w: f32) -> vec3f {
    return v_bubble3D(p, w) * vec3f(1.0, 1.0, select(-1.0, 1.0, heads()));
}

// @prefix bubble
fn v_bubble2(p: vec3f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */, z: f32) -> vec3f {
    return w * (4.0 / (dot(p, p) + 4.0) * p * vec3f(x, y, z) + vec3f(0.0, 0.0, p.z + signs(p.zz).x * z));
}

fn v_hemisphere(p: vec2f, w: f32) -> vec3f {
    return w * normalize(vec3f(p, 1.0));
}

fn v_rings(p: vec2f, w: f32) -> vec2f {
    let gap = own_offset.x * own_offset.x + TINY;
    let r = length(p);
    return w * (fmod(r + gap, 2.0 * gap) - gap + r * (1.0 - gap)) * normalize(p).yx;
}

fn v_rings2(p: vec2f, w: f32, val: f32) -> vec2f {
    let gap = val * val + TINY;
    let r = length(p);
    return w * (fmod(r + gap, 2.0 * gap) - gap + r * (1.0 - gap)) * normalize(p);
}

fn v_blob(p: vec2f, w: f32, low: f32, high: f32 /* 1 */, waves: f32 /* 1 */) -> vec2f {
    return w * mix(low, high, 0.5 + 0.5 * sine(waves * angle_from_y(p))) * p;
}

// Beyond `radius`, the rest of the distance is scaled by a wave around the circle.
fn v_blob2(p: vec2f, w: f32, mode: f32, n: f32 /* 5 */, radius: f32, prescale: f32 /* 1 */, postscale: f32 /* 0.5 */, symmetry: f32, compensation: f32) -> vec2f {
    let wave = (sine(n * argument(p)) + symmetry) / (1.0 + compensation * abs(symmetry));
    let factor = safe_pow(abs(wave), prescale) * postscale * select(mode, sign(wave), mode == 0.0);
    return w * select(mix(radius, length(p), factor) * normalize(p), p, length(p) < radius);
}

fn v_blob3D(p: vec2f, w: f32, low: f32 /* 0.3 */, high: f32 /* 1.2 */, waves: f32 /* 6 */) -> vec3f {
    let wave = sine(waves * angle_from_y(p));
    return w * mix(low, high, 0.5 + 0.5 * wave) * vec3f(p, wave * length(p));
}

fn v_ngon(p: vec2f, w: f32, sides: f32 /* 5 */, power: f32 /* 3 */, circle: f32 /* 1 */, corners: f32 /* 2 */) -> vec2f {
    let sector = TAU / sides;
    let within = argument(p) - sector * floor(argument(p) / sector);
    let aside = within - select(0.0, sector, within > sector / 2.0);
    return w * (corners * (1.0 / (cosine(aside) + TINY) - 1.0) + circle) / (safe_pow(dot(p, p), power / 2.0) + TINY) * p;
}

fn v_loonie(p: vec2f, w: f32) -> vec2f {
    let excess = w * w / dot(p, p) - 1.0;
    return w * select(1.0, sqrt(max(excess, 0.0)), excess > 0.0) * p;
}

// @passes sides
fn v_loonie2(p: vec2f, w: f32, sides: whole /* 4 */, star: f32, circle: f32) -> vec2f {
    let reach = polygon_reach(p, sides, star, circle);
    let excess = w * w / (reach * reach) - 1.0;
    let hollow = reach < 0.0 && sides < 3.0;
    return w * p * select(select(1.0, sqrt(max(excess, 0.0)), excess > 0.0), inverseSqrt(excess), hollow);
}

fn v_scry(p: vec2f, w: f32) -> vec2f {
    return normalize(p) / (dot(p, p) + 1.0 / (w + TINY));
}

fn v_circus(p: vec2f, w: f32, scale: f32 /* 1 */) -> vec2f {
    return w * select(1.0 / scale, scale, length(p) <= 1.0) * p;
}

// @prefix
// @alias cs_radius=radius cs_split=split
fn v_circlesplit(p: vec2f, w: f32, cs_radius: f32 /* 1 */, cs_split: f32 /* 0.5 */) -> vec2f {
    return w * select(p + cs_split * normalize(p), p, length(p) < cs_radius - cs_split);
}

fn v_cardioid(p: vec2f, w: f32, a: f32 /* 1 */) -> vec2f {
    return w * sqrt(dot(p, p) + sine(a * argument(p)) + 1.0) * normalize(p);
}

fn v_hole(p: vec2f, w: f32, a: f32 /* 1 */, inside: whole) -> vec2f {
    let gap = safe_pow(argument(p) / PI + 1.0, a);
    return w * select(sqrt(dot(p, p) + gap), gap / (dot(p, p) + gap), inside != 0.0) * normalize(p);
}

fn v_flipcircle(p: vec2f, w: f32) -> vec2f {
    return w * select(conjugate(p), p, dot(p, p) > w * w);
}

fn v_eclipse(p: vec2f, w: f32, shift: f32) -> vec2f {
    let shifted = vec2f(p.x + shift * w, p.y);
    return w * select(p, select(vec2f(-p.x, p.y), shifted, length(shifted) < w), length(p) <= w);
}

// `mode` picks which of two inversions act near the origin and farther out, and where the octants are moved apart.
fn v_octagon(p: vec3f, w: f32, x: f32, y: f32, z: f32, mode: whole /* 1 */) -> vec3f {
    let quartic = dot(p.xy * p.xy, p.xy * p.xy) + 2.0 * p.z * p.z + TINY;
    let taxicab = abs(p.x) + abs(p.y) + 2.0 * sqrt(abs(p.z)) + TINY;
    let near = select(quartic, taxicab, mode >= 5.0) <= w / 2.0;
    let plus = f32(mode == 2.0 || mode == 6.0);
    let inner = select(1.0 / taxicab + max(plus, f32(mode <= 1.0)), 1.0 / quartic, mode == 4.0);
    let outer = 1.0 / quartic + select(plus, select(1.0, 1.0 / taxicab, w >= 0.0), mode == 1.0);
    return w * (select(outer, inner, near) * p + f32(near || mode == 1.0) * v_splits3D(p, 1.0, x, y, z));
}

fn v_ovoid(p: vec2f, w: f32, x: f32 /* 0.94 */, y: f32 /* 0.94 */) -> vec2f {
    return v_spherical(p, w) * vec2f(x, y);
}

fn v_ovoid3d(p: vec3f, w: f32, x: f32 /* 0.92 */, y: f32 /* 0.92 */, z: f32 /* 0.92 */) -> vec3f {
    return v_spherical3D(p, w) * vec3f(x, y, z);
}

fn v_roundspher(p: vec2f, w: f32) -> vec2f {
    return w * w * p / (1.0 + dot(p, p) * 4.0 / (PI * PI));
}

// Where the point or the sum so far has no z, the cosine of the radius stands for it.
fn v_roundspher3D(p: vec3f, w: f32) -> vec3f {
    let height = cosine(length(p.xy));
    let q = vec3f(p.xy, select(p.z, height, p.z == 0.0));
    return w * w * q / (1.0 + dot(q, q) * 4.0 / (PI * PI)) + vec3f(0.0, 0.0, select(0.0, height, own_sum.z == 0.0));
}

fn v_bulge(p: vec2f, w: f32, N: f32 /* 2 */) -> vec2f {
    return w * safe_pow(length(p), N - 1.0) * p;
}

fn v_sphericalN(p: vec2f, w: f32, power: f32 /* 3 */, dist: f32 /* 1 */) -> vec2f {
    return w * safe_pow(length(p), -dist) * unit_vector(argument(p) + TAU * floor(power * random_choice()) / floor(power));
}

// @assigns
fn v_fresnel(p: vec2f, w: f32, x0: f32, y0: f32, ring: f32 /* -2 */) -> vec2f {
    return w * fract(ring * distance(p, vec2f(x0, y0))) * p;
}

fn v_rings3(p: vec2f, w: f32, val: f32 /* 0.01 */, n: f32) -> vec2f {
    let gap = val * val + 1e-8;
    let r = length(p);
    let ring = floor(floor(r / gap + 1.0) / 2.0);
    return w * (2.0 - gap * (2.0 * ring / r + 1.0) - n * (2.0 * ring * gap * (1.0 - gap) - 1.0) / r) * p;
}

fn v_loonie3(p: vec2f, w: f32) -> vec2f {
    let excess = squared(w * p.x / dot(p, p)) - 1.0;
    return w * select(1.0, sqrt(max(excess, 0.0)), excess > 0.0 && p.x > 0.0) * p;
}

// Where the point has no z, its angle stands for it.
fn v_loonie_3D(p: vec3f, w: f32) -> vec3f {
    let q = vec3f(p.xy, select(p.z, argument(p.xy), p.z == 0.0));
    let excess = w * w / dot(q, q) - 1.0;
    return w * select(1.0, sqrt(max(excess, 0.0)), excess > 0.0) * q * vec3f(1.0, 1.0, 0.5);
}

fn v_scry_3D(p: vec3f, w: f32) -> vec3f {
    return vec3f(p.xy, select(p.z, argument(p.xy), p.z == 0.0)) / (length(p) * (dot(p, p) + 1.0 / (w + TINY)));
}

// The size of the polygon through p, bent towards a star and a circle.
fn polygon_reach(p: vec2f, sides: f32, star: f32, circle: f32) -> f32 {
    var reach = -1e30;
    for (var side = 0.0; side < clamp(sides, 1.0, 50.0); side += 1.0) {
        let seen = turned(p, TAU * side / sides);
        reach = max(reach, dot(vec2f(seen.x, abs(seen.y)), unit_vector(-PI / 2.0 * star)));
    }
    return dot(vec2f(reach, length(p)), unit_vector(PI / 2.0 * circle));
}

// @passes sides
fn v_scry2(p: vec2f, w: f32, sides: whole /* 4 */, star: f32, circle: f32) -> vec2f {
    let reach = polygon_reach(p, sides, star, circle);
    return p / (reach * (reach * select(abs(reach), reach, sides > 2.0) + 1.0 / w));
}

fn v_hole2(p: vec2f, w: f32, a: f32 /* 1 */, b: f32 /* 2 */, c: f32 /* 1 */, d: f32 /* 1 */, inside: whole, shape: whole) -> vec2f {
    let angle = d * argument(p);
    let gap = c * signed_pow(angle / PI + 1.0, a);
    let wave = sine(b * angle);
    let extras = array(0.0, 0.0, wave, sine(angle), angle * angle - 2.0 * gap + 1.0, abs(tangent(angle)), dot(p, p) * wave, abs(sine(b * angle / 2.0)), sine(PI * wave), (wave + cosine(2.0 * b * angle)) / 2.0);
    let r = select(sqrt(dot(p, p) + gap + extras[clamp(i32(shape), 0, 9)]), length(p) + gap, shape == 0.0);
    return w * select(r, 1.0 / r, inside != 0.0) * unit_vector(angle);
}

// Two disks on the x axis change places.
fn v_trade(p: vec2f, w: f32, r1: f32 /* 1 */, d1: f32 /* 1 */, r2: f32 /* 1 */, d2: f32 /* 1 */) -> vec2f {
    let middles = vec2f(r1 + d1, -r2 - d2);
    let right = p.x > 0.0;
    let ends = select(middles.yx, middles, right);
    let radii = select(vec2f(r2, r1), vec2f(r1, r2), right);
    let within = vec2f(ends.x - p.x, p.y);
    return w * select(p, within * radii.y / radii.x + ends.y * ONE, length(within) <= radii.x);
}

// One variation in each quadrant.
fn v_fourth(p: vec2f, w: f32, spin: f32 /* 3.14159265 */, space: f32 /* 0.1 */, twist: f32 /* 0.2 */, x: f32 /* 0.3 */, y: f32 /* 0.12 */) -> vec2f {
    let right = select(v_loonie(p, w), v_spherical(p, w), p.y > 0.0);
    return select(select(w * p, v_lazysusan(p, w, spin, space, twist, x, y), p.y > 0.0), right, p.x > 0.0);
}

// It ignores its weight. JWildfire's count of rings overflows where they are very thin, which doubles the radius.
// @as rings jwildfire
fn v_rings_jwf(p: vec2f, w: f32) -> vec2f {
    let gap = own_offset.x * own_offset.x;
    return select(v_rings(p, 1.0), 2.0 * p.yx, length(p) > 8.6e9 * gap);
}

// @as hole fractorium
fn v_hole_ember(p: vec2f, w: f32, a: f32 /* 1 */, inside: whole) -> vec2f {
    let gap = safe_pow(argument(p) / PI + 1.0, a);
    return select(w * length(p) + gap, w * gap / (length(p) + gap), inside != 0.0) * normalize(p);
}

// @as octagon fractorium
// @ignores mode
fn v_octagon_ember(p: vec3f, w: f32, x: f32, y: f32, z: f32) -> vec3f {
    let inversion = w / (dot(p.xy * p.xy, p.xy * p.xy) + 2.0 * p.z * p.z + TINY);
    return select(v_splits3D(p, w, x, y, z), inversion * p, inversion < 2.0);
}

// Inversion in a curve: a sum of a hyperbolic polygon, a star, a lituus and a supershape.
fn v_y(p: vec2f, w: f32, hypergon: f32 /* 0.5 */, hypergon_n: whole /* 4 */, hypergon_r: f32 /* 1 */, star: f32 /* 0.5 */, star_n: whole /* 5 */, star_slope: f32 /* 2 */, lituus: f32, lituus_a: f32 /* 1 */, super_: f32, super_m: f32 /* 1 */, super_n1: f32 /* 1 */, super_n2: f32 /* 1 */, super_n3: f32 /* 1 */) -> vec2f {
    let outline = blended_outline(argument(p), vec3f(hypergon, hypergon_n, hypergon_r), vec3f(star, star_n, star_slope), vec2f(lituus, lituus_a), super_, vec4f(super_m, super_n1, super_n2, super_n3));
    return v_spherical(p, w * outline * outline);
}

// Inside `cutoff`, a point that an odd count of turned copies of a shape covers is turned.
// @range maxiter 1 1024
// @passes maxiter
fn v_rosoni(p: vec2f, w: f32, maxiter: whole /* 25 */, sweetiter: whole /* 3 */, altshapes: whole, cutoff: f32 /* 1 */, radius: f32 /* 0.4 */, dx: f32 /* 0.6 */, dy: f32) -> vec2f {
    var flips = dx > 0.0;
    for (var copy = 0.0; copy < maxiter; copy += 1.0) {
        let u = turned(p, TAU * copy / maxiter) - vec2f(dx, dy);
        let plain = select(length(u) <= radius, max(abs(u.x), abs(u.y)) <= -radius, radius < 0.0);
        let other = select(u.x >= 0.0 && u.y * u.y <= u.x * u.x * (radius * radius - u.x * u.x), abs(argument(u)) <= -PI * radius, radius < 0.0);
        flips = flips != select(other, plain, altshapes == 0.0);
    }
    let flipped = select(turned(p, f32(sweetiter < maxiter) * TAU * sweetiter / maxiter), select(conjugate(p), -p, dy != 0.0), sweetiter == 0.0);
    return w * select(p, flipped, flips && select(length(p), max(abs(p.x), abs(p.y)), cutoff < 0.0) <= abs(cutoff));
}

fn v_bcircle(p: vec2f, w: f32, scale: f32 /* 1 */, borderwidth: f32) -> vec2f {
    return w * select(f32(borderwidth != 0.0) * (1.0 + abs(borderwidth) / 5.0 * random_unit()) * normalize(scale * p), scale * p, length(scale * p) <= 1.0);
}

// The radius of `blob`, as a factor that the weight fades in.
fn blob_factor(p: vec2f, w: f32, low: f32, high: f32, waves: f32) -> f32 {
    return mix(1.0, mix(low, high, 0.5 + 0.5 * sine(waves * angle_from_y(p))), w);
}

// @assigns
// @drops_z
fn v_prepost_blob(p: vec2f, w: f32, low: f32 /* 0.8 */, high: f32 /* 1.2 */, waves: f32 /* 6 */) -> vec2f {
    return p * blob_factor(p, w, low, high, waves);
}

// @assigns
// @drops_z
fn v_prepost_blob_inverse(p: vec2f, w: f32, low: f32 /* 0.8 */, high: f32 /* 1.2 */, waves: f32 /* 6 */) -> vec2f {
    return p / blob_factor(p, w, low, high, waves);
}

// Circles become polygons, or with `reverse` polygons circles.
// @assigns
// @drops_z
fn v_prepost_circlize(p: vec2f, w: f32, n: whole /* 4 */, rotation: f32 /* 45 */, reverse: whole) -> vec2f {
    let factor = cosine(PI / n) / cosine(wrapped(argument(p) - radians(rotation), TAU / n) - PI / n);
    return p * mix(1.0, select(1.0 / factor, factor, reverse == 0.0), w);
}

// @assigns
// @drops_z
fn v_prepost_circlize_inverse(p: vec2f, w: f32, n: whole /* 4 */, rotation: f32 /* 45 */, reverse: whole) -> vec2f {
    return v_prepost_circlize(p, w, n, rotation, f32(reverse == 0.0));
}

// The radius of Michael Faber's blend of shapes at this angle: a hyperbolic polygon, a star, a lituus and a supershape, each with its share first.
fn blended_outline(angle: f32, hypergon: vec3f, star: vec3f, lituus: vec2f, share: f32, shape: vec4f) -> f32 {
    let secant = 1.0 / squared(cosine(fmod(abs(angle), TAU / max(hypergon.y, 3.0)) - PI / max(hypergon.y, 3.0)));
    let middle = 1.0 + hypergon.z * hypergon.z;
    let arc = select((sqrt(middle) - sqrt(max(middle - secant, 0.0))) / sqrt(secant), 1.0, secant >= middle);
    let aside = tangent(abs(fmod(abs(angle), TAU / max(star.y, 3.0)) - PI / max(star.y, 3.0)));
    let spike = abs(tangent(star.z) / (aside + tangent(star.z))) * sqrt(1.0 + aside * aside);
    let axes = abs(unit_vector(angle * shape.x / 4.0));
    let curve = safe_pow(safe_pow(axes.x, shape.z) + safe_pow(axes.y, shape.w), -1.0 / (shape.y + TINY));
    let shares = vec4f(hypergon.x, star.x, lituus.x, share);
    return dot(shares, select(vec4f(arc, spike, safe_pow(angle / PI + 1.0, -lituus.y), curve), vec4f(0.0), shares == vec4f(0.0)));
}

fn v_z(p: vec2f, w: f32, hypergon: f32 /* 0.5 */, hypergon_n: whole /* 4 */, hypergon_r: f32 /* 1 */, star: f32 /* 0.5 */, star_n: whole /* 5 */, star_slope: f32 /* 2 */, lituus: f32, lituus_a: f32 /* 1 */, super_: f32, super_m: f32 /* 1 */, super_n1: f32 /* 1 */, super_n2: f32 /* 1 */, super_n3: f32) -> vec2f {
    return w * (length(p) + blended_outline(argument(p), vec3f(hypergon, hypergon_n, hypergon_r), vec3f(star, star_n, star_slope), vec2f(lituus, lituus_a), super_, vec4f(super_m, super_n1, super_n2, super_n3))) * unit_vector(argument(p));
}

fn v_x(p: vec2f, w: f32, hypergon: f32 /* 0.5 */, hypergon_n: whole /* 4 */, hypergon_r: f32 /* 1 */, star: f32 /* 0.5 */, star_n: whole /* 5 */, star_slope: f32 /* 2 */, lituus: f32, lituus_a: f32 /* 1 */, super_: f32, super_m: f32 /* 1 */, super_n1: f32 /* 1 */, super_n2: f32 /* 1 */, super_n3: f32) -> vec2f {
    return w * length(vec3f(p, blended_outline(argument(p), vec3f(hypergon, hypergon_n, hypergon_r), vec3f(star, star_n, star_slope), vec2f(lituus, lituus_a), super_, vec4f(super_m, super_n1, super_n2, super_n3)))) * unit_vector(argument(p));
}

fn v_w(p: vec2f, w: f32, angle: f32, hypergon: f32 /* 0.5 */, hypergon_n: whole /* 4 */, hypergon_r: f32 /* 1 */, star: f32, star_n: whole /* 5 */, star_slope: f32 /* 2 */, lituus: f32, lituus_a: f32 /* 1 */, super_: f32, super_m: f32 /* 1 */, super_n1: f32 /* 1 */, super_n2: f32 /* 1 */, super_n3: f32) -> vec2f {
    let before = blended_outline(argument(p), vec3f(hypergon, hypergon_n, hypergon_r), vec3f(star, star_n, star_slope), vec2f(lituus, lituus_a), super_, vec4f(super_m, super_n1, super_n2, super_n3));
    let after = blended_outline(wrapped(argument(p) + angle + PI, TAU) - PI, vec3f(hypergon, hypergon_n, hypergon_r), vec3f(star, star_n, star_slope), vec2f(lituus, lituus_a), super_, vec4f(super_m, super_n1, super_n2, super_n3));
    return w * select(p, turned(p, angle) * after / before, length(p) <= before);
}

// Outside the unit circle, the point or its inversion.
fn v_spher(p: vec2f, w: f32) -> vec2f {
    return w * f32(dot(p, p) > 1.0) * p / select(1.0, dot(p, p) + TINY, heads());
}

fn v_spherivoid(p: vec3f, w: f32, radius: f32) -> vec3f {
    return w * (p + radius * normalize(p));
}

fn v_sphyp3D(p: vec3f, w: f32, stretchX: f32 /* 1 */, stretchY: f32 /* 1 */, stretchZ: f32 /* 1 */, zOn: whole /* 1 */) -> vec3f {
    return w * vec3f(p.xy, f32(zOn == 1.0) * p.z) / pow(vec3f(dot(p, p) + TINY), vec3f(stretchX, stretchY, stretchZ));
}

fn v_flowerdb(p: vec2f, w: f32, petals: f32 /* 6 */, petal_split: f32, petal_spread: f32 /* 1 */) -> vec2f {
    return w * p * abs((petal_spread + sine(petals * argument(p))) * cosine(petals * petal_split * argument(p)));
}
