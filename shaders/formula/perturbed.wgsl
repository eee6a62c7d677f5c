// The kernel of `formula/escape.wgsl` that follows a pixel's difference from a reference orbit; see
// `src/formula/deep`. An offset is from the nearest critical point, in coordinates that make the step monic.
// DEGREE, CRITICAL_POINTS, CONJUGATE and the counts of terms describe the polynomial.

const HAS_PARAMETER = PIXEL_ROWS > 0;
const SKIP_VECTORS = 4u + u32(CONJUGATE);
// Where the parts of `constants` start.
const START_TABLE = 3u;
const PIXEL_TERMS = START_TABLE + START_TERMS;
const CRITICAL_TABLE = PIXEL_TERMS + PIXEL_ROWS * PIXEL_COLUMNS;
// The most plain steps, and the most skips, in one `advance`.
const BATCH = 48u;
const MOST_SKIPS = 24u;
const LEAST_EXPONENT = -16777216;

// Complex numbers, in `xy` and perhaps `zw`, times 2 to the exponent.
struct Scaled {
    parts: vec4f,
    exponent: i32,
}

struct Orbit {
    // The derivatives of the offset by the pixel's x and y. The second is kept only if CONJUGATE.
    slopes: vec4f,
    delta: vec2f,
    slope_exponent: i32,
    delta_exponent: i32,
    // Of the reference's point.
    index: u32,
    // log₂ of the square of the product of the steps' derivatives. An attracting cycle takes it down without end.
    log_stretch: f32,
    steps: u32,
    status: u32,
}

// As storage textures they have no levels, which a software adapter would work out for every load.
@group(0) @binding(8) var points: texture_storage_2d<rgba32uint, read>;
@group(0) @binding(9) var skips: texture_storage_2d<rgba32uint, read>;

// The index of the first point, the count of blocks, the `log_stretch` of the interior, and the least that one step adds to that.
var<private> header: vec4u;
// The prefixes of a pixel's first steps, and of the first critical point's orbit: the point that they start from,
// where the first one is in `skips`, its class, and their count.
var<private> first_prefixes: vec4u;
var<private> critical_prefixes: vec4u;
// From the reference's pixel, over 2^setup.exponent.
var<private> pixel_offset: vec2f;
// For each power of the point: what the pixel adds to the step over 2^setup.exponent, and that term's derivative.
var<private> pixel_terms: array<vec4f, max(PIXEL_ROWS, 1)>;

fn point_at(index: u32) -> vec4u {
    return textureLoad(points, place_in_table(index));
}

fn skip_words(at: u32) -> vec4u {
    return textureLoad(skips, place_in_table(at));
}

// 0 below the range of f32.
fn two_to(exponent: i32) -> f32 {
    return bitcast<f32>(u32(clamp(exponent, -127, 127) + 127) << 23u);
}

fn normalized(parts: vec4f, exponent: i32) -> Scaled {
    let sizes = abs(parts);
    let shift = i32(bitcast<u32>(max(max(sizes.x, sizes.y), max(sizes.z, sizes.w))) >> 23u) - 127;
    return Scaled(parts * two_to(-shift), select(max(exponent + shift, LEAST_EXPONENT), LEAST_EXPONENT, shift == -127));
}

fn sum(a: Scaled, b: Scaled) -> Scaled {
    let exponent = max(a.exponent, b.exponent);
    return normalized(a.parts * two_to(a.exponent - exponent) + b.parts * two_to(b.exponent - exponent), exponent);
}

fn one_number(z: vec2f, exponent: i32) -> Scaled {
    return Scaled(vec4f(z, 0.0, 0.0), exponent);
}

// What the step is a polynomial in.
fn argument_of(z: vec2f) -> vec2f {
    return select(z, vec2f(z.x, -z.y), CONJUGATE);
}

// The derivatives by x and by y of a function whose complex derivative by the pixel is `slope`.
fn both_slopes(slope: vec2f) -> vec4f {
    return vec4f(slope, select(vec2f(0.0), vec2f(-slope.y, slope.x), CONJUGATE));
}

fn times_both(factor: vec2f, slopes: vec4f) -> vec4f {
    return vec4f(complex_mul(factor, slopes.xy), select(vec2f(0.0), complex_mul(factor, slopes.zw), CONJUGATE));
}

fn chain_rule(tangent: vec2f, slopes: vec4f) -> vec4f {
    return times_both(tangent, vec4f(argument_of(slopes.xy), argument_of(slopes.zw)));
}

// The polynomial without a constant whose `count` coefficients start at `first`, at the pixel's offset. The value is
// over 2^setup.exponent, and the derivative follows it.
fn at_pixel(first: u32, count: u32) -> vec4f {
    let offset = pixel_offset * two_to(setup.exponent);
    var quotient = vec2f(0.0);
    var slope = vec2f(0.0);
    for (var power = count; power > 0u; power--) {
        quotient = complex_mul(quotient, offset) + floats(constants, first + power - 1u).xy;
        slope = complex_mul(slope, offset) + quotient;
    }
    return vec4f(complex_mul(quotient, pixel_offset), slope);
}

fn prepare(offset: vec2f) {
    header = words(constants, 0u);
    first_prefixes = words(constants, 1u);
    critical_prefixes = words(constants, 2u);
    pixel_offset = offset;
    for (var row = 0u; row < PIXEL_ROWS; row++) { pixel_terms[row] = at_pixel(PIXEL_TERMS + row * PIXEL_COLUMNS, PIXEL_COLUMNS); }
}

fn begin() -> Orbit {
    let first = at_pixel(START_TABLE, START_TERMS);
    let delta = normalized(vec4f(first.xy, 0.0, 0.0), setup.exponent);
    return Orbit(both_slopes(first.zw), delta.parts.xy, 0, delta.exponent, header.x, 0.0, 0u, RUNNING);
}

fn save() {
    put_pair(orbit.delta);
    put_word(u32(orbit.delta_exponent));
    put_word(orbit.index);
    put_word(bitcast<u32>(orbit.log_stretch));
    if DERIVATIVE { put_pair(orbit.slopes.xy); }
    if DERIVATIVE && CONJUGATE { put_pair(orbit.slopes.zw); }
    if DERIVATIVE { put_word(u32(orbit.slope_exponent)); }
}

fn load() {
    orbit.delta = get_pair();
    orbit.delta_exponent = i32(get_word());
    orbit.index = get_word();
    orbit.log_stretch = bitcast<f32>(get_word());
    if DERIVATIVE { orbit.slopes = vec4f(get_pair(), 0.0, 0.0); }
    if DERIVATIVE && CONJUGATE { orbit.slopes = vec4f(orbit.slopes.xy, get_pair()); }
    if DERIVATIVE { orbit.slope_exponent = i32(get_word()); }
}

// Its offset from the first one, the index at which its orbit starts, and the step's lowest power there.
struct CriticalPoint {
    place: vec2f,
    start: u32,
    order: i32,
    // Where its coefficients start in `constants`, less 1.
    table: u32,
}

// That which a point of the reference is nearest to.
fn critical_point(point: vec4u) -> CriticalPoint {
    if CRITICAL_POINTS == 1 { return CriticalPoint(vec2f(0.0), 0u, DEGREE, 0u); }
    let table = CRITICAL_TABLE + ((point.w >> 1u) & 15u) * (DEGREE + 1u);
    let head = words(constants, table);
    return CriticalPoint(bitcast<vec2f>(head.xy), head.z, i32(head.w), table);
}

// The step's divided difference between the offsets `reference` and `own`, and its derivative at `own`. The offsets
// are over 2^exponent, and the results over 2^(exponent × (order − 1)).
fn secant_and_tangent(critical: CriticalPoint, reference: vec2f, own: vec2f, exponent: i32) -> vec4f {
    let s = argument_of(reference);
    let t = argument_of(own);
    if DEGREE == 2 { return vec4f(s + t, t + t); }
    // Horner's rule at both offsets, with the difference quotients of each.
    var at_s = ONE * two_to(exponent * (DEGREE - critical.order));
    var at_t = at_s;
    var secant = at_s;
    var tangent = at_s;
    for (var power = DEGREE - 1; power > 0; power--) {
        at_s = complex_mul(at_s, s);
        at_t = complex_mul(at_t, t);
        if CRITICAL_POINTS > 1 {
            let coefficient = floats(constants, critical.table + u32(power)).xy * two_to(exponent * max(power - critical.order, 0));
            at_s += coefficient;
            at_t += coefficient;
        }
        secant = complex_mul(secant, t) + at_s;
        tangent = complex_mul(tangent, t) + at_t;
    }
    return vec4f(secant, select(tangent, f32(DEGREE) * at_t, CRITICAL_POINTS == 1));
}

struct PixelPart {
    // What the pixel adds to a step, over 2^setup.exponent; and that term's derivatives by the pixel and by the offset.
    added: vec2f,
    by_pixel: vec2f,
    by_offset: vec2f,
}

// For the step from `place`, which is the offset from the first critical point.
fn pixel_part(place: vec2f) -> PixelPart {
    let u = argument_of(place);
    var terms = pixel_terms[max(PIXEL_ROWS, 1) - 1];
    var by_offset = vec2f(0.0);
    for (var row = PIXEL_ROWS - 1; row > 0; row--) {
        by_offset = complex_mul(by_offset, u) + terms.xy;
        terms = vec4f(complex_mul(terms.xy, u), complex_mul(terms.zw, u)) + pixel_terms[row - 1];
    }
    return PixelPart(terms.xy, terms.zw, by_offset);
}

struct Skip {
    // Where it is in `skips`, and its first vector.
    first: u32,
    head: vec4u,
    // 0 if there is none.
    steps: u32,
}

// The longest skip that holds here.
fn find_skip() -> Skip {
    let size = dot(orbit.delta, orbit.delta);
    let prefixes = select(critical_prefixes, first_prefixes, orbit.steps <= 1u);
    let below_top = i32(prefixes.z) - (2 * orbit.delta_exponent + i32(bitcast<u32>(size) >> 23u) - 127);
    let has_prefix = orbit.index == prefixes.x && below_top >= 0 && prefixes.w > 0u;
    let prefix = prefixes.y + min(u32(below_top), prefixes.w - 1u) * SKIP_VECTORS;

    // A skip holds only where the shorter ones do. The shortest is tried first, and then the levels are bisected.
    let position = orbit.index - 1u;
    let block = position / SHORTEST_SKIP;
    var level = -1;
    var too_high = select(1 + i32(min(countTrailingZeros(block), firstLeadingBit(header.y - block))), 1, has_prefix);
    var tried = select(-1, 0, position % SHORTEST_SKIP == 0u && orbit.steps < limits.iterations);
    var found = Skip(0u, vec4u(0u), 0u);
    while tried > level {
        let first = select((2u * block + (1u << u32(tried)) - 1u) * SKIP_VECTORS, prefix, has_prefix);
        let head = skip_words(first);
        if has_prefix || size * two_to(clamp(2 * (orbit.delta_exponent - i32(head.y)), -100, 100)) < bitcast<f32>(head.x) {
            found = Skip(first, head, select(u32(SHORTEST_SKIP) << u32(tried), head.x, has_prefix));
            level = tried;
        } else {
            too_high = tried;
        }
        tried = (level + too_high + i32(level + 1 < too_high)) >> 1u;
    }
    return found;
}

fn take(skip: Skip) {
    let head = skip.head;
    let factors = bitcast<vec4f>(skip_words(skip.first + 1u));
    let low = bitcast<vec4f>(skip_words(skip.first + 2u));
    let high = bitcast<vec4f>(skip_words(skip.first + 3u));
    let u = orbit.delta * two_to(orbit.delta_exponent - i32(head.y));
    let value = complex_mul(u, low.xy + complex_mul(u, low.zw + complex_mul(u, high.xy + complex_mul(u, high.zw))));
    let slope = complex_mul(u, 2.0 * low.xy + complex_mul(u, 3.0 * low.zw + complex_mul(u, 4.0 * high.xy + complex_mul(u, 5.0 * high.zw))));
    let linear = complex_mul(factors.xy, orbit.delta);
    let tangent = factors.xy + complex_mul(factors.xy, slope);

    var by_pixel = both_slopes(factors.zw);
    var added = complex_mul(factors.zw, pixel_offset);
    if CONJUGATE {
        let mirrored = bitcast<vec2f>(skip_words(skip.first + 4u).xy);
        by_pixel += vec4f(mirrored, mirrored.y, -mirrored.x);
        added += complex_mul(mirrored, argument_of(pixel_offset));
    }
    set_delta(sum(one_number(linear + complex_mul(linear, value), orbit.delta_exponent + i32(head.z)), one_number(added, setup.exponent + i32(head.w))));
    if DERIVATIVE { set_slopes(sum(Scaled(times_both(tangent, orbit.slopes), orbit.slope_exponent + i32(head.z)), Scaled(by_pixel, i32(head.w)))); }
    orbit.log_stretch += log2(dot(tangent, tangent)) + 2.0 * f32(i32(head.z));
    orbit.index += skip.steps;
    orbit.steps += skip.steps;
}

fn set_delta(delta: Scaled) {
    orbit.delta = delta.parts.xy;
    orbit.delta_exponent = delta.exponent;
}

fn set_slopes(slopes: Scaled) {
    orbit.slopes = slopes.parts;
    orbit.slope_exponent = slopes.exponent;
}

// The pixel's offset at `point` of the reference.
fn own_offset_at(point: vec4u) -> Scaled {
    return sum(one_number(bitcast<vec2f>(point.xy), i32(point.w) >> 5u), one_number(orbit.delta, orbit.delta_exponent));
}

fn plain(z: Scaled) -> vec2f {
    return z.parts.xy * two_to(z.exponent);
}

fn update_status(size: f32) {
    let status = select(select(RUNNING, UNDECIDED, orbit.steps >= limits.iterations), INTERIOR, orbit.log_stretch < bitcast<f32>(header.z));
    orbit.status = select(status, GONE, size > setup.bailout && orbit.steps <= limits.iterations);
}

// One step with exponents throughout, for a point that may be very near to a critical one.
fn scaled_step() {
    let point = point_at(orbit.index);
    let critical = critical_point(point);
    let own = own_offset_at(point);
    update_status(dot(plain(own), plain(own)));
    if orbit.status != RUNNING { return; }

    var reference = one_number(bitcast<vec2f>(point.xy), i32(point.w) >> 5u);
    let ratio = two_to(clamp(2 * (own.exponent - orbit.delta_exponent), -100, 100));
    if dot(own.parts, own.parts) * ratio < dot(orbit.delta, orbit.delta) || (point.w & 1u) == 1u {
        set_delta(own);
        reference = one_number(vec2f(0.0), LEAST_EXPONENT);
        orbit.index = critical.start;
    }
    // The reference is at most twice as far out as the pixel.
    let exponent = clamp(own.exponent, LEAST_EXPONENT / DEGREE, 0);
    let s = reference.parts.xy * two_to(reference.exponent - exponent);
    let both = secant_and_tangent(critical, s, own.parts.xy * two_to(own.exponent - exponent), exponent);
    let power = exponent * (critical.order - 1);
    var delta = normalized(vec4f(complex_mul(both.xy, argument_of(orbit.delta)), 0.0, 0.0), orbit.delta_exponent + power);
    var tangent = one_number(both.zw, power);
    let part = pixel_part(critical.place + plain(own));
    if HAS_PARAMETER { delta = sum(delta, one_number(part.added, setup.exponent)); }
    if PIXEL_ROWS > 1 { tangent = sum(tangent, normalized(vec4f(part.by_offset, 0.0, 0.0), setup.exponent)); }
    set_delta(delta);
    if DERIVATIVE {
        let slopes = normalized(chain_rule(tangent.parts.xy, orbit.slopes), orbit.slope_exponent + tangent.exponent);
        set_slopes(sum(slopes, Scaled(both_slopes(part.by_pixel), select(LEAST_EXPONENT, 0, HAS_PARAMETER))));
    }
    // The first step may be from the critical point itself.
    let log_factor = max(log2(max(dot(tangent.parts, tangent.parts), 1e-36)) + 2.0 * f32(tangent.exponent), bitcast<f32>(header.w));
    orbit.log_stretch += select(log_factor, 0.0, orbit.steps == 0u);
    orbit.index++;
    orbit.steps++;
}

// Steps in plain floats, with the exponents held fixed. They end where a skip holds, or the floats might not.
fn plain_steps() -> u32 {
    let own_exponent = select(orbit.delta_exponent, max(orbit.delta_exponent, setup.exponent - 24), HAS_PARAMETER);
    let is_small = own_exponent < -40;
    let exponent = select(0, own_exponent, is_small);
    let unit = two_to(exponent);
    let inverse_unit = two_to(-exponent);
    let pixel_unit = two_to(setup.exponent - exponent);
    let slope_exponent = select(orbit.slope_exponent, max(orbit.slope_exponent, 0), HAS_PARAMETER);
    let slope_unit = two_to(-slope_exponent);
    // The last point of an orbit has a negative threshold. Only a small δ needs `scaled_step` to go on from there.
    let threshold_sign = select(1.0, -1.0, is_small);
    let least_stretch = exp2(clamp(bitcast<f32>(header.z) - orbit.log_stretch, -40.0, 1.0));

    var delta = orbit.delta * two_to(orbit.delta_exponent - exponent);
    var slopes = orbit.slopes * two_to(orbit.slope_exponent - slope_exponent);
    var stretch = 1.0;
    var size = 0.0;
    var index = orbit.index;
    var count = 0u;
    let most = min(BATCH, limits.iterations - orbit.steps);
    loop {
        let point = point_at(index);
        let reference = bitcast<vec2f>(point.xy);
        let threshold = bitcast<f32>(point.z);
        let difference = delta * unit;
        let own = reference + difference;
        let apart = dot(difference, difference);
        size = dot(own, own);
        if apart < max(threshold, threshold * threshold_sign) || size > setup.bailout || stretch < least_stretch || stretch > 1e18 || count == most { break; }

        let critical = critical_point(point);
        let rebases = size < apart || threshold < 0.0;
        let both = secant_and_tangent(critical, select(reference, vec2f(0.0), rebases), own, 0);
        let part = pixel_part(critical.place + own);
        var tangent = both.zw;
        if PIXEL_ROWS > 1 { tangent += part.by_offset * two_to(setup.exponent); }
        delta = complex_mul(both.xy, argument_of(select(delta, own * inverse_unit, rebases)));
        if HAS_PARAMETER { delta += part.added * pixel_unit; }
        if DERIVATIVE {
            slopes = chain_rule(tangent, slopes);
            if HAS_PARAMETER { slopes += both_slopes(part.by_pixel) * slope_unit; }
        }
        stretch *= select(dot(tangent, tangent), 4.0 * size, DEGREE == 2 && PIXEL_ROWS < 2);
        index = select(index, critical.start, rebases) + 1u;
        count++;
    }
    if count > 0u {
        set_delta(normalized(vec4f(delta, 0.0, 0.0), exponent));
        if DERIVATIVE { set_slopes(normalized(slopes, slope_exponent)); }
    }
    orbit.log_stretch += log2(clamp(stretch, 1e-36, 1e36));
    orbit.index = index;
    orbit.steps += count;
    update_status(size);
    return count;
}

fn advance() -> u32 {
    var count = 0u;
    var skip = find_skip();
    while skip.steps > 0u && count < MOST_SKIPS {
        take(skip);
        skip = find_skip();
        count++;
    }
    scaled_step();
    var cost = 12u * (count + 1u);
    if orbit.status == RUNNING { cost += plain_steps(); }
    return cost;
}

fn outcome() -> Outcome {
    let point = point_at(orbit.index);
    let z = critical_point(point).place + plain(own_offset_at(point));
    let size = max(length(z), 1e-18);
    let reach = size / (steepness(z, orbit.slopes, !CONJUGATE) * setup.pixel) * two_to(min(-orbit.slope_exponent - setup.exponent, 60));
    return outcome_of_power(z, max(log(size), 0.35), reach);
}
