// Variations that lay the plane on a surface in space.

// @flat cylinder
// @as cylinder apophysis fractorium
fn v_cylinder_apo(p: vec2f, w: f32) -> vec3f {
    return w * vec3f(sine(p.x), p.y, cosine(p.x));
}

fn v_taurus(p: vec2f, w: f32, r: f32 /* 3 */, n: f32 /* 5 */, inv: f32 /* 1.5 */, sor: f32 /* 1 */) -> vec3f {
    return vec3f(w * (r * mix(cosine(n * p.x), 1.0, inv) + sine(p.y)) * unit_vector(p.x), w * sor * cosine(p.y) + (1.0 - sor) * p.y);
}

fn v_whitney_umbrella(p: vec2f, w: f32) -> vec3f {
    return w * vec3f(p.x * p.y, p.x, p.y * p.y);
}

fn v_dinis_surface_wf(p: vec2f, w: f32, a: f32 /* 0.8 */, b: f32 /* 0.2 */) -> vec3f {
    return w * vec3f(a * sine(p.y) * unit_vector(p.x), -a * (cosine(p.y) + log(tangent(abs(p.y) / 2.0))) - b * p.x);
}

// A square across an axis, coloured by one of its coordinates or their product.
// @ignores blend_colormap displ_amount blend_displ_map calc_color_idx receive_only_shadows
fn v_plane_wf(p: vec2f, w: f32, position: f32 /* 3 */, size: f32 /* 10 */, axis: whole /* 2 */, direct_color: whole /* 1 */, color_mode: whole /* 3 */) -> vec3f {
    let place = random_pair();
    let own = vec3f(size * (place - 0.5), position);
    let color = select(select(place.x * place.y, place.y, color_mode == 2.0), place.x, color_mode == 1.0);
    own_color = select(own_color, color, direct_color > 0.0 && color_mode > 0.0);
    return w * select(select(own.xzy, own.zxy, axis == 1.0), own, axis == 0.0);
}

// @assigns
fn v_ennepers(p: vec2f, w: f32) -> vec2f {
    return w * (p - p * p * p / 3.0) + p * p.yx * p.yx;
}

fn v_ennepers2(p: vec2f, w: f32, a: f32 /* 1 */, b: f32 /* 0.3333 */, c: f32 /* 0.075 */) -> vec3f {
    let saddle = squared(a * p.x) - squared(b * p.y);
    return w * vec3f(p * (vec2f(a * a, b * b) - saddle / dot(p, p) - c * sqrt(abs(p))), saddle / (2.0 * length(p)));
}

// The hyperbolic octahedron.
fn v_ho(p: vec3f, w: f32, xpow: f32 /* 3 */, ypow: f32 /* 3 */, zpow: f32 /* 3 */) -> vec3f {
    let q = on_sphere(p.x, p.y);
    return w * (vec3f(signed_pow(q.x, xpow), signed_pow(q.y, ypow), signed_pow(q.z, zpow)) + q * vec3f(xpow, ypow, zpow) + vec3f(argument(p.zy * p.zy), argument(p.zx * p.zx), 0.0) / 4.0);
}

fn v_seashell3D(p: vec2f, w: f32, final_radius: f32 /* 0.25 */, height: f32 /* 3.5 */, inner_radius: f32 /* 0.4 */, nSpirals: whole /* 3 */) -> vec3f {
    let along = random_unit();
    let tube = final_radius * (1.0 - along) * (random_direction() + ONE);
    return w * vec3f((tube.x + inner_radius) * unit_vector(TAU * nSpirals * along), height * along + tube.y);
}

// A sphere of the weight's radius, whose top is drawn out to a point.
fn v_onion(p: vec3f, w: f32, centre_x: f32, centre_y: f32) -> vec3f {
    let middle = vec2f(centre_x, centre_y);
    let r = distance(p.xy, middle);
    let folded = select(2.0 * w - r, r, r <= abs(w));
    let round = sqrt(max(w * w - folded * folded, 0.0));
    let height = select(select(exp(r - 2.0 * w + w / sqrt(2.0)) - 1.0 + w / sqrt(2.0), round, folded > w / sqrt(2.0)), -round, r <= abs(w));
    return vec3f(mix(middle, p.xy, folded / r), height + p.z);
}

// The point of a surface of revolution with this radius and height, in the direction of q; q's z thickens it.
fn revolved(q: vec3f, outline: vec2f) -> vec3f {
    return vec3f(outline.x * (1.0 + q.z) * normalize(q.xy), outline.y * (1.0 + q.z / dot(outline, outline)));
}

// @ignores circle_a circle_b
fn v_sphere_nja(p: vec3f, w: f32, shift_x: f32, shift_y: f32, shift_z: f32, stretch: f32 /* 1 */) -> vec3f {
    let shift = vec3f(shift_x, shift_y, shift_z);
    return shift + revolved(p - shift, w * unit_vector(distance(p.xy, shift.xy) / stretch - PI / 2.0));
}

// From the latitude `meeting_pt` on, the outline is an exponential.
fn v_onion2(p: vec3f, w: f32, meeting_pt: f32 /* 0.5 */, circle_a: f32 /* 1 */, circle_b: f32 /* 1 */, shift_x: f32, shift_y: f32, shift_z: f32, top_crop: f32, stretch: f32 /* 1 */) -> vec3f {
    let shift = vec3f(shift_x, shift_y, shift_z);
    let latitude = distance(p.xy, shift.xy) / stretch - PI / 2.0;
    let round = unit_vector(latitude);
    let meeting = unit_vector(meeting_pt);
    let height = select((exp(meeting.x - round.x) - 1.0) * meeting.x / meeting.y + meeting.y, top_crop, meeting_pt == 0.0);
    let tip = select(vec2f(round.x, height), vec2f(0.0, top_crop), height > top_crop && top_crop > 0.0);
    return shift + revolved(p - shift, w * vec2f(circle_a, circle_b) * select(round, tip, latitude > meeting_pt));
}

// Gielis's superformula.
fn super_radius(angle: f32, a: f32, b: f32, n1: f32, n2: f32, n3: f32) -> f32 {
    let turn = abs(unit_vector(angle / 4.0) / vec2f(a, b));
    return safe_pow(safe_pow(turn.x, n2) + safe_pow(turn.y, n3), -1.0 / n1);
}

fn v_superShape3d(p: vec2f, w: f32, rho: f32 /* 9.9 */, phi: f32 /* 2.5 */, m1: f32 /* 6 */, m2: f32 /* 3 */, a1: f32 /* 1 */, a2: f32 /* 1 */, b1: f32 /* 1 */, b2: f32 /* 1 */, n1_1: f32 /* 1 */, n1_2: f32 /* 1 */, n2_1: f32 /* 1 */, n2_2: f32 /* 1 */, n3_1: f32 /* 1 */, n3_2: f32 /* 1 */, spiral: f32, toroidmap: whole) -> vec3f {
    let angles = 2.0 / PI * vec2f(rho * random_unit(), phi * random_signed());
    let around = super_radius(m1 * angles.x, a1, b1, n1_1, n2_1, n3_1) + spiral * angles.x;
    let section = super_radius(m2 * angles.y, a2, b2, n1_2, n2_2, n3_2) * unit_vector(angles.y);
    return w * vec3f(select(around * section.x, around + section.x, toroidmap == 1.0) * unit_vector(angles.x), section.y);
}

// A board whose squares of one colour are raised.
fn v_checkerboard_wf(p: vec2f, w: f32, position: f32 /* 3 */, size: f32 /* 10 */, axis: whole /* 2 */, checker_size: f32 /* 0.2 */, displ_amount: f32 /* 0.05 */, checker_color1: f32 /* 0.25 */, checker_color2: f32 /* 0.75 */, side_color: f32 /* 0.4 */, with_sides: whole /* 1 */) -> vec3f {
    let place = random_pair();
    let raised = !is_odd(floor(place.x / checker_size) + floor(place.y / checker_size));
    let lines = round(1.0 / checker_size) - f32(round(1.0 / checker_size) * checker_size >= 1.0);
    let on_side = with_sides != 0.0 && lines > 0.0 && random_choice() < 4.0 * displ_amount / (1.0 + 4.0 * displ_amount);
    let edge = vec2f(random_below(lines + 1.0) * checker_size, place.y);
    let board = select(vec3f(place, f32(raised)), vec3f(select(edge, edge.yx, heads()), place.x), on_side);
    own_color = select(select(checker_color2, checker_color1, raised), side_color, on_side);
    let q = vec3f(size * (board.xy - 0.5), size * displ_amount * board.z + position);
    return w * select(select(q.yzx, q.zxy, axis == 1.0), q, axis == 0.0);
}

// A sphere with stripes and holes cut out of it. With `modus_blur` their points move to the rest.
// @note with `modus_blur`, its stripes are turned a little otherwise than in JWildfire
fn v_bubbleT3D(p: vec2f, w: f32, number_of_stripes: whole, ratio_of_stripes: f32 /* 1 */, angle_of_hole: f32, exponent_z: f32 /* 1 */, symmetry_z: whole, modus_blur: whole) -> vec3f {
    let half_period = PI / number_of_stripes;
    let ratio = clamp(ratio_of_stripes, 0.01, 1.99);
    let phase = wrapped(angle_from_y(p), 2.0 * half_period) / half_period;
    let turn = half_period * select(phase - (phase - ratio) / (2.0 - ratio) * ratio, 1.0, ratio == 1.0);
    let striped = select(p, f32(modus_blur != 0.0) * turned(p, turn), number_of_stripes > 0.0 && phase > ratio);
    let divisor = dot(p, p) / 4.0 + 1.0;
    let q = vec3f(striped / divisor, 2.0 * safe_pow(divisor, -exponent_z) - 1.0) * f32(any(striped != vec2f(0.0)));
    let from_pole = PI - select(argument(vec2f(q.z, squared(dot(q.xy, q.xy)))), acos(q.z / (dot(q, q) + TINY)), exponent_z <= 2.0);
    let symmetric = symmetry_z == 1.0;
    let hole = radians(select(abs(angle_of_hole), min(abs(angle_of_hole), 179.9), symmetric)) / 2.0;
    let below = (symmetric || angle_of_hole < 0.0) && from_pole < hole;
    let above = (symmetric || angle_of_hole >= 0.0) && from_pole > PI - hole;
    if !above && !below { return w * q; }
    let share = select(from_pole, PI - from_pole, above) / select(PI - hole, hole, above || symmetric);
    let latitude = select(select(PI / 2.0 - share * hole, share * (PI - hole) - PI / 2.0, above), select(-1.0, 1.0, above) * (share - 0.5) * (PI - 2.0 * hole), symmetric);
    return select(vec3f(0.0), w * q * (unit_vector(latitude) / unit_vector(from_pole - PI / 2.0)).xxy, modus_blur != 0.0 && exponent_z == 1.0);
}

fn v_svf(p: vec2f, w: f32, n: f32 /* 2 */) -> vec3f {
    return w * cosine(n * p.y) * on_sphere(p.x, p.y);
}

fn v_psphere(p: vec2f, w: f32, zscale: f32) -> vec3f {
    let around = unit_vector(w * PI * p.x);
    let up = unit_vector(w * PI * p.y);
    return vec3f(-around.x * up.y, around.y * up.x, up.x * zscale);
}
