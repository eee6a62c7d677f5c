// A solid flame's film: the mean light of each pixel's bins, by Phong's model, and the share of them that show a surface.

#import flame/solid/surface

struct Material {
    specular_color: vec3f,
    shininess: f32,
    ambient: f32,
    diffuse: f32,
    specular: f32,
    tint: f32,
    // The light on a surface is a polynomial in the cosine of its angle, with these coefficients.
    falloff: vec4f,
}

@group(0) @binding(2) var occlusions: texture_2d<f32>;
@group(0) @binding(3) var colors: texture_2d<f32>;
@group(0) @binding(4) var<uniform> lights: array<Light, 8>;
@group(0) @binding(5) var<uniform> materials: array<Material, 8>;
@group(0) @binding(6) var<storage> shadow_maps: array<u32>;

fn blurred_occlusion(pixel: vec2i) -> f32 {
    var sum = vec2f(0.0);
    for (var tap = 0; tap < 25; tap++) {
        let offset = vec2f(vec2i(tap % 5, tap / 5) - 2) * max(surface.occlusion_blur, 2.0) / 2.0;
        let weight = exp(-2.0 * dot(offset, offset) / max(surface.occlusion_blur * surface.occlusion_blur, 0.01));
        sum += weight * vec2f(textureLoad(occlusions, pixel + vec2i(round(offset)), 0).x, 1.0);
    }
    return surface.occlusion * sum.x / sum.y;
}

fn color_in(look: u32, bin: vec2i) -> vec3f {
    let code = unshuffled_color(look & 0xffffu, vec2u(bin + (surface.corner + surface.margin) * SUPERSAMPLE));
    let direct = vec3f((vec3u(code) >> vec3u(0u, 5u, 11u)) & vec3u(31u, 63u, 31u)) / vec3f(31.0, 63.0, 31.0);
    if DIRECT_COLORS { return surface.color_scale * direct; }
    return surface.color_scale * textureLoad(colors, vec2u(code & 1023u, code >> 10u), 0).rgb;
}

fn material_in(look: u32) -> Material {
    if MATERIALS == 1 { return materials[0]; }
    let number = min(f32(look >> 16u) / MATERIAL_STEPS, MATERIALS - 1);
    let a = materials[u32(number)];
    let b = materials[min(u32(number) + 1u, MATERIALS - 1u)];
    let t = fract(number);
    return Material(
        mix(a.specular_color, b.specular_color, t), mix(a.shininess, b.shininess, t), mix(a.ambient, b.ambient, t),
        mix(a.diffuse, b.diffuse, t), mix(a.specular, b.specular, t), mix(a.tint, b.tint, t), mix(a.falloff, b.falloff, t),
    );
}

fn fallen_off(material: Material, cosine: f32) -> f32 {
    return dot(material.falloff.xyz, vec3f(1.0, cosine, cosine * cosine));
}

// The share of light number `number` that reaches `point`. `turn` turns the taps of a soft edge.
fn visibility(number: u32, point: vec3f, normal: vec3f, turn: f32) -> f32 {
    let light = lights[number];
    let cosine = max(abs(dot(normal, light.direction)), 0.2);
    let height = ordered_word(dot(light.direction, point) + light.bias + light.slope_bias * sqrt(1.0 - min(cosine * cosine, 1.0)) / cosine);
    let taps = select(1, 8, SOFT);
    var shaded = 0.0;
    for (var tap = 0; tap < taps; tap++) {
        let angle = turn + 2.3999632 * f32(tap);
        let offset = light.softness * sqrt((f32(tap) + 0.5) / f32(taps)) * vec2f(cos(angle), sin(angle));
        let cell = shadow_cell(number, place_in_map(light, point) + offset);
        shaded += f32(cell >= 0 && shadow_maps[max(cell, 0)] > height);
    }
    return 1.0 - light.shadow * shaded / f32(taps);
}

// What one light adds, with nothing in its way.
fn reflected(light: Light, material: Material, color: vec3f, normal: vec3f) -> vec3f {
    let cosine = dot(normal, light.direction);
    // Without `tint` it is as in JWildfire, where little of the surface's colour is in it.
    let diffuse = mix(light.color + color * material.ambient / 3.0, light.color * color, material.tint);
    let mirrored = dot(surface.highlights_from, 2.0 * cosine * normal - light.direction);
    let highlight = select(0.0, pow(max(fallen_off(material, mirrored), 1e-20), material.shininess), mirrored > 0.0);
    return light.intensity * (f32(cosine > 0.0) * fallen_off(material, cosine) * material.diffuse * diffuse + highlight * material.specular * material.specular_color);
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    surface = given_surface;
    let pixel = vec2i(position.xy) + surface.margin;
    let occlusion = blurred_occlusion(pixel);
    var sum = vec4f(0.0);
    for (var part = 0; part < SUPERSAMPLE * SUPERSAMPLE; part++) {
        let bin = bin_of(pixel, part);
        let own = point_in(bin);
        if own.w == 0.0 { continue; }
        let normal = normal_at(bin, own.xyz);
        // A lone sample makes no surface.
        if all(normal == vec3f(0.0)) { continue; }
        let color = color_in(u32(own.w) - 1u, bin);
        var material = material_in(u32(own.w) - 1u);
        material.ambient = max(material.ambient - occlusion, 0.0);
        material.diffuse = max(material.diffuse - occlusion * surface.occlusion_diffuse, 0.0);

        // Ambient light, and lights without a map, are dimmed by the mean visibility of all.
        let turn = dot(vec2f((bin + surface.corner * SUPERSAMPLE) & vec2i(255)), vec2f(4.743, 3.580));
        var light = vec3f(0.0);
        var visible = f32(LIGHTS - SHADOWS);
        for (var number = 0u; number < SHADOWS; number++) {
            let share = visibility(number, own.xyz, normal, turn);
            light += share * reflected(lights[number], material, color, normal);
            visible += share;
        }
        var unmapped = color * material.ambient;
        for (var number = u32(SHADOWS); number < LIGHTS; number++) {
            unmapped += reflected(lights[number], material, color, normal);
        }
        sum += vec4f(light + unmapped * select(visible / max(f32(LIGHTS), 1.0), 1.0, LIGHTS == 0), 1.0);
    }
    return sum / (SUPERSAMPLE * SUPERSAMPLE);
}
