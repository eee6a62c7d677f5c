// Variations that drop or move the points outside a shape.

fn v_crop(p: vec2f, w: f32, left: f32 /* -1 */, top: f32 /* -1 */, right: f32 /* 1 */, bottom: f32 /* 1 */, scatter_area: f32, zero: whole) -> vec2f {
    let low = min(vec2f(left, top), vec2f(right, bottom));
    let high = max(vec2f(left, top), vec2f(right, bottom));
    let inward = random_pair() * (high - low) / 2.0 * clamp(scatter_area, -1.0, 1.0);
    let inside = select(select(p, high - inward, p > high), low + inward, p < low);
    return w * unless_dropped(inside, zero != 0.0 && any((p < low) | (p > high)));
}

fn v_circlecrop(p: vec2f, w: f32, radius: f32 /* 1 */, x: f32, y: f32, scatter_area: f32, zero: whole /* 1 */) -> vec2f {
    let own = p - vec2f(x, y);
    let outside = length(own) > radius;
    let rim = (radius + random_unit() / 2.0 * clamp(scatter_area, -1.0, 1.0)) * normalize(own);
    return unless_dropped(w * select(own, rim, outside) + vec2f(x, y), outside && zero != 0.0);
}

// @assigns
// @adds_z
fn v_crop_box(p: vec2f, w: f32, width: f32 /* 0.5 */, height: f32 /* 0.5 */, invert: whole) -> vec2f {
    return w * unless_dropped(p, any(abs(p) > vec2f(width, height)) == (invert == 0.0));
}

// Crops to a rounded polygon of |power| sides, or below 2 to a sector. The signs of `power` and
// `radius` say which side is kept.
// @prefix post_scrop
// @range cropmode 0 1
// @range static 2 3
// @range rotation 0 0
fn v_post_smartcrop(p: vec2f, w: f32, power: f32 /* 4 */, radius: f32 /* 1 */, roundstr: f32, roundwidth: f32 /* 1 */, distortion: f32 /* 1 */, edge: f32, scatter: f32, offset: f32, rotation: f32, cropmode: whole /* 1 */, static_: whole /* 2 */) -> vec2f {
    let keeps_inside = (power > 0.0) == (radius > 0.0);
    let fuzz = edge * (random_unit() - 0.5);
    let beyond = scatter * random_unit() + offset;
    if abs(power) < 2.0 {
        let outside = 2.0 * fract(argument(p) / TAU + fuzz) > abs(power);
        let angle = PI * select(-beyond - fuzz, abs(power) + beyond + fuzz, heads());
        return w * select(p, length(p) * unit_vector(angle), outside == keeps_inside);
    }
    let half = PI / abs(power);
    let aside = 1.0 - abs(2.0 * fract((argument(p) + PI) / (2.0 * half)) - 1.0);
    let rounding = safe_pow(aside, roundwidth) * 2.0 * roundstr / (sine(half) * abs(power));
    let outline = safe_pow(abs(mix(1.0 / cosine(aside * half), 1.0, rounding)), distortion);
    let rim = abs(radius) + fuzz;
    return w * select(p, outline * (cropmode * rim + beyond) * normalize(p), (length(p) > outline * rim) == keeps_inside);
}

// p times the weight, unless it is outside a shape; or with `invert`, unless it is inside.
fn cropped(p: vec2f, w: f32, outside: bool, invert: f32) -> vec2f {
    return w * unless_dropped(p, outside == (invert == 0.0));
}

// @assigns
// @adds_z
// @alias width=w
fn v_crop_x(p: vec2f, w: f32, radius: f32 /* 0.1 */, width: f32 /* 0.5 */, invert: whole) -> vec2f {
    return cropped(p, w, length(abs(p) - min(abs(p.x) + abs(p.y), width) / 2.0) > radius, invert);
}

// @assigns
// @adds_z
fn v_crop_rhombus(p: vec2f, w: f32, width: f32 /* 0.5 */, height: f32 /* 0.5 */, invert: whole) -> vec2f {
    return cropped(p, w, dot(abs(p), vec2f(height, width)) > width * height, invert);
}

// @assigns
// @adds_z
fn v_crop_cross(p: vec2f, w: f32, width: f32 /* 0.5 */, Size: f32 /* 0.5 */, round_: f32 /* 0.001 */, invert: whole) -> vec2f {
    let beyond = vec2f(max(abs(p.x), abs(p.y)) - max(width, Size), min(abs(p.x), abs(p.y)) - min(width, Size));
    let outside = max(beyond.x, beyond.y);
    let to_edge = select(vec2f(min(width, Size) - max(abs(p.x), abs(p.y)), -outside), beyond, outside > 0.0);
    return cropped(p, w, sign(outside) * length(max(to_edge, vec2f(0.0))) + 0.1 * sine(1.2 * round_) > 0.0, invert);
}

// @assigns
// @adds_z
fn v_crop_vesica(p: vec2f, w: f32, width: f32 /* 0.2 */, height: f32 /* 0.1 */, invert: whole) -> vec2f {
    return cropped(p, w, length(abs(p) + (0.8 + width) * ONE) > 1.0 + height && height > width - 0.2, invert);
}

// @assigns
// @adds_z
// @alias LMay=Base_Sup LMin=Base_Inf
fn v_crop_trapezoid(p: vec2f, w: f32, LMay: f32 /* 0.5 */, LMin: f32 /* 0.2 */, height: f32 /* 0.5 */, invert: whole) -> vec2f {
    return cropped(p, w, abs(p.y) > height || abs(p.x) > mix(LMay, LMin, p.y / (2.0 * height) + 0.5), invert);
}

// A star of `n` points, which `r2` makes sharper.
// @assigns
// @adds_z
fn v_crop_stars(p: vec2f, w: f32, radius: f32 /* 0.35 */, n: whole /* 3 */, r2: f32 /* 0.333 */, invert: whole) -> vec2f {
    let half = PI / n;
    let q = length(p) * unit_vector(abs(wrapped(rough_argument(p.yx), 2.0 * half) - half)) - radius * unit_vector(half);
    let side = unit_vector(TAU / (4.0 + r2 * r2 * (2.0 * n - 4.0)));
    return cropped(p, w, q.x + side.x * clamp(-dot(q, side), 0.0, radius * sine(half) / side.y) > 0.0, invert);
}

// The size of the regular polygon through p that has a side downwards, from its middle to that side.
fn apothem(p: vec2f, sides: f32) -> f32 {
    return length(p) * cosine(wrapped(angle_from_y(-p) + PI / sides, TAU / sides) - PI / sides);
}

// A circle, a pentagon, a hexagon, an octagon or a hexagram.
// @assigns
// @adds_z
fn v_crop_polygon(p: vec2f, w: f32, type_: whole /* 4 */, radius: f32 /* 0.35 */, invert: whole) -> vec2f {
    let size = select(apothem(p, select(type_ + 4.0, 8.0, type_ == 3.0)), min(apothem(p, 3.0), apothem(-p, 3.0)), type_ == 4.0);
    return cropped(p, w, select(size, length(p), type_ == 0.0) > radius, invert);
}

// JWildfire's test compares sums of areas exactly, so rounding drops some points of the inside.
// @assigns
// @adds_z
// @note JWildfire drops some points inside the triangle, by rounding
fn v_crop_triangle(p: vec2f, w: f32, x1: f32, y1: f32 /* 0.5 */, x2: f32 /* 0.5 */, y2: f32 /* 0.5 */, x3: f32, y3: f32 /* -0.5 */) -> vec2f {
    let corners = mat3x2f(vec2f(x1, y1) - p, vec2f(x2, y2) - p, vec2f(x3, y3) - p);
    let areas = cross(ONE * corners, ONE.yx * corners);
    set_hidden(any(areas < vec3f(0.0)) && any(areas > vec3f(0.0)));
    return w * p;
}

// @note in JWildfire it also changes the point that the variations after it see
fn v_spherecrop(p: vec3f, w: f32, radius: f32 /* 1 */, x: f32, y: f32, z: f32, scatter_area: f32, zero: whole /* 1 */) -> vec3f {
    let middle = vec3f(x, y, z);
    let outside = distance(p, middle) > radius;
    let rim = (radius + random_unit() / 2.0 * clamp(scatter_area, -1.0, 1.0)) * normalize(p - middle);
    set_hidden(outside && zero == 1.0);
    return select(w * select(p - middle, rim, outside) + middle, -own_sum, outside && zero == 1.0);
}

// Points in the circles of an ideal polygon's sides go to the rim, the origin or the circle's middle.
fn v_hypercrop(p: vec3f, w: f32, n: whole /* 4 */, rad: f32 /* 1 */, zero: f32) -> vec3f {
    let middle = unit_vector((floor(argument(p.xy) * n / TAU) + 0.5) * TAU / n) / cosine(PI / n);
    let radius = rad * tangent(PI / n);
    let moved = select(select(middle + radius * normalize(p.xy - middle), vec2f(0.0), zero > 0.5), middle, zero > 1.5);
    return w * select(p, vec3f(moved, 0.0), distance(p.xy, middle) < radius);
}

// A point at the offset, or in a slab about it, goes back to the last point that was not.
fn v_post_point_crop(p: vec3f, w: f32, x_offset: f32, y_offset: f32, z_offset: f32, point_hide_enable: whole /* 1 */, point_crop_enable: whole /* 1 */, x_width: f32, y_width: f32, z_width: f32) -> vec3f {
    let apart = abs(p - vec3f(x_offset, y_offset, z_offset));
    let widths = vec3f(x_width, y_width, z_width);
    let caught = select(any((apart <= widths) & vec3(true, true, p.z != 0.0)), all(apart == vec3f(0.0)), x_width + y_width + z_width == 0.0);
    if point_hide_enable == 1.0 { set_hidden(caught); }
    own_state = select(vec4f(p, own_color), own_state, caught && point_crop_enable == 1.0);
    own_color = own_state.w;
    return own_state.xyz + vec3f(0.0, 0.0, f32(!caught) * w * preserved_z);
}

// Points outside a rectangle go to the origin, or to a blurred frame within it. It ignores its weight.
// @passes 16
fn v_crob(p: vec2f, w: f32, top: f32 /* -1 */, bottom: f32 /* 1 */, left: f32 /* -1 */, right: f32 /* 1 */, blur: whole /* 1 */, ratioBlur: f32 /* 0.05 */, directBlur: f32 /* 2 */) -> vec2f {
    let middle = vec2f(left + right, top + bottom) / 2.0;
    let half = abs(vec2f(right - left, bottom - top)) / 2.0;
    let depth = f32(blur != 0.0) * ratioBlur * min(half.x, half.y);
    if all(abs(p - middle) <= half - depth) { return p; }
    let upright = random_choice() * (half.x + half.y) < half.y;
    // From a corner: along the side, and inwards. The frame's sides meet at a mitre.
    var within: vec2f;
    for (var attempt = 0; attempt < 16; attempt++) {
        within = vec2f(select(half.x, half.y, upright) * random_unit(), depth * safe_pow(random_unit(), max(directBlur, 0.0)));
        if within.x >= within.y { break; }
    }
    return f32(blur != 0.0) * (middle + (half - select(within, within.yx, upright)) * vec2f(random_sign(), random_sign()));
}

// @as crop jwildfire
// @assigns
fn v_crop_jwf(p: vec2f, w: f32, left: f32 /* -1 */, right: f32 /* 1 */, top: f32 /* -1 */, bottom: f32 /* 1 */, scatter_area: f32, zero: whole) -> vec2f {
    return v_crop(p, w, left, top, right, bottom, scatter_area, zero);
}

// @assigns
fn v_crop3D(p: vec3f, w: f32, left: f32 /* -1 */, right: f32 /* 1 */, top: f32 /* -1 */, bottom: f32 /* 1 */, floor_: f32 /* -1 */, ceiling: f32 /* 1 */, scatter_area: f32, zero: whole) -> vec3f {
    let low = min(vec3f(left, top, floor_), vec3f(right, bottom, ceiling));
    let high = max(vec3f(left, top, floor_), vec3f(right, bottom, ceiling));
    let inward = vec3f(random_pair(), random_unit()) * (high - low) / 2.0 * scatter_area;
    let dropped = zero != 0.0 && any((p < low) | (p > high));
    set_hidden(dropped);
    return f32(!dropped) * w * select(select(p, high - inward, p > high), low + inward, p < low);
}

// Crops to a polygon, or with a negative `power` to its outside.
fn v_cropn(p: vec2f, w: f32, power: f32 /* 5 */, radius: f32 /* 1 */, scatterdist: f32, zero: f32) -> vec2f {
    let sector = TAU / max(abs(power), 2.0);
    let edge = radius / cosine(sector / 2.0 - abs(wrapped(argument(p) + PI, sector) - sector / 2.0));
    return w * select(p, f32(zero != 1.0) * (edge + random_unit() * scatterdist / 2.0) * normalize(p), (length(p) > edge) == (power > 0.0));
}

// Circles become the rounded polygons of `post_smartcrop`.
fn v_smartshape(p: vec2f, w: f32, power: f32 /* 4 */, roundstr: f32, roundwidth: f32 /* 1 */, distortion: f32 /* 1 */, compensation: whole) -> vec2f {
    let sector = TAU / max(power, 2.0);
    let side = round((argument(p) + PI) / sector);
    let even = (argument(p) + PI) / sector - side;
    let aside = select(even, argument(vec2f(1.0, 2.0 * even * tangent(sector / 2.0))) / sector, compensation > 0.0 && distortion >= 1.0);
    let rounding = safe_pow(2.0 * abs(aside), roundwidth) * roundstr * sector / (PI * sine(sector / 2.0));
    return -w * length(p) * safe_pow(abs(mix(1.0 / cosine(aside * sector), 1.0, rounding)), distortion) * unit_vector((side + aside) * sector);
}

// @assigns
fn v_post_crosscrop(p: vec3f, w: f32, x: f32 /* 1 */, y: f32 /* 1 */, z: f32 /* 1 */, rotation: f32, reverse: whole) -> vec3f {
    let inside = any(abs(turned(p.xy, radians(rotation))) <= vec2f(x, y)) && abs(p.z) <= z;
    set_hidden(inside == (reverse == 1.0));
    return f32(inside != (reverse == 1.0)) * w * (p + vec3f(0.0, 0.0, preserved_z));
}

// A disk inside an octagon. What is in neither empties the sum.
// @assigns
fn v_octapol(p: vec3f, w: f32, polarweight: f32, radius: f32 /* 1 */, s: f32 /* 0.5 */, t: f32 /* 0.5 */) -> vec3f {
    let q = 0.15 * p.xy;
    let rim = sqrt(0.5) * s * abs(radius);
    let in_disk = rim > 0.0 && length(q) <= rim;
    let half = s / 2.0;
    let beyond = abs(q) - half;
    let in_square = max(beyond.x, beyond.y) <= t;
    let corner = beyond / vec2f(t - half, t);
    let in_corner = in_square && all(corner > vec2f(0.0)) && corner.x + corner.y < 1.0;
    let polar = mix(q, vec2f(argument(q), length(q)), polarweight * log(dot(q, q) / (rim * rim)));
    let kept = select(vec2f(0.0), own_sum.xy + w * select(q, polar, in_disk), in_disk || in_corner);
    return vec3f(kept + w * q, own_sum.z + w * p.z);
}

// The same with `cropmode` 2: a point that is cut off goes back to the last one that was not, which is the state.
// @prefix post_scrop
// @prefix post_smartcrop
// @range static 2 3
// @ignores cropmode rotation
fn v_post_smartcrop_last(p: vec3f, w: f32, power: f32 /* 4 */, radius: f32 /* 1 */, roundstr: f32, roundwidth: f32 /* 1 */, distortion: f32 /* 1 */, edge: f32, scatter: f32, offset: f32, static_: whole /* 2 */) -> vec3f {
    let kept = all(v_post_smartcrop(p.xy, 1.0, power, radius, roundstr, roundwidth, distortion, edge, scatter, offset, 0.0, 1.0, static_) == p.xy);
    own_state = select(own_state, vec4f(w * p, own_color), kept);
    own_color = own_state.w;
    return own_state.xyz;
}

// Keeps a ring. The rest goes to the origin, or to the rim with x and y swapped.
fn v_circlecrop2(p: vec2f, w: f32, inner: f32 /* 0.5 */, outer: f32 /* 1 */, zero: whole /* 1 */) -> vec2f {
    let inside = length(p) >= min(inner, outer) && length(p) <= max(inner, outer);
    return w * select(f32(zero == 0.0) * max(inner, outer) * unit_vector(argument(p)).yx, p, inside);
}
