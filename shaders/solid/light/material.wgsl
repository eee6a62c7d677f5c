// A diffuse base under a GGX reflection, with Schlick's Fresnel term. A metal has only the reflection, in its own colour.
// Light that the microfacets scatter more than once is put back (Turquin, "Practical multiple scattering
// compensation"), and the base gets what the reflection leaves. So a white material loses no light.
//
// Directions point away from the surface, in coordinates whose z is the normal.

#import solid/light/tables

struct Bsdf {
    to_viewer: vec3f,
    diffuse: vec3f,
    // The reflectance straight on, and the factor of the whole reflection.
    reflectance: vec3f,
    gain: vec3f,
    // GGX's width.
    alpha: f32,
    // The chance that a sampled direction is drawn from the reflection.
    glossy_chance: f32,
    color: vec3f,
    glow: f32,
}

// `at` is the material's place in the table. `color` counts unless it has one of its own.
fn bsdf_of(at: u32, given_color: vec3f, to_viewer: vec3f, least_alpha: f32) -> Bsdf {
    let own_color = floats(light_table, at);
    let color = mix(given_color, own_color.rgb, own_color.a);
    // Alpha, how metallic it is, its glow, and the strength of a non-metal's reflection.
    let settings = floats(light_table, at + 1u);
    // The reflection's albedo is reflectance * x + y. Each vector has the pairs at both ends of a step of the cosine.
    let step = min(to_viewer.z, 0.999) * f32(ALBEDO_STEPS);
    let ends = floats(light_table, at + 2u + u32(step));
    let terms = mix(ends.xy, ends.zw, fract(step));
    let reflectance = mix(vec3f(0.04), color, settings.y);
    let gain = mix(settings.w, 1.0, settings.y) * (1.0 + reflectance * (1.0 / (terms.x + terms.y) - 1.0));
    let glossy = gain * (reflectance * terms.x + terms.y);
    // The base lies under the part that is no metal.
    let metallic = settings.y * color;
    let diffuse = (color - metallic) * max(1.0 - glossy, vec3f(0.0)) / max(1.0 - metallic, vec3f(1e-3));
    let glossy_chance = luminance(glossy) / max(luminance(glossy + diffuse), 1e-9);
    return Bsdf(to_viewer, diffuse, reflectance, gain, max(settings.x, least_alpha), glossy_chance, color, settings.z);
}

// Twice the cosine, over Smith's masking term, less the cosine.
fn masking_root(alpha: f32, cosine: f32) -> f32 {
    return sqrt(mix(cosine * cosine, 1.0, alpha * alpha));
}

// The BSDF times the cosine; and in w the density with which `sample_bsdf` draws `to_light`.
fn scattered(bsdf: Bsdf, to_light: vec3f) -> vec4f {
    let view = bsdf.to_viewer;
    let half = unit(view + to_light);
    let stretched = dot(half.xy, half.xy) / bsdf.alpha + half.z * half.z * bsdf.alpha;
    let density = 1.0 / (PI * stretched * stretched);
    let root = masking_root(bsdf.alpha, view.z);
    let visibility = 0.5 / max(to_light.z * root + view.z * masking_root(bsdf.alpha, to_light.z), 1e-9);
    let grazing = 1.0 - saturate(dot(view, half));
    let fresnel = mix(bsdf.reflectance, vec3f(1.0), grazing * grazing * grazing * grazing * grazing);
    let value = (bsdf.diffuse / PI + bsdf.gain * fresnel * density * visibility) * to_light.z;
    let chance = mix(to_light.z / PI, density / (2.0 * (view.z + root)), bsdf.glossy_chance);
    return select(vec4f(0.0), vec4f(value, chance), to_light.z > 0.0);
}

// A direction, and in w GGX's width for it, or 1 for the base. The reflection draws from the visible
// normals, by a spherical cap (Dupuy and Benyoub).
fn sample_bsdf(bsdf: Bsdf, random: vec2f) -> vec4f {
    let is_glossy = random.x < bsdf.glossy_chance;
    let share = saturate(select((random.x - bsdf.glossy_chance) / max(1.0 - bsdf.glossy_chance, 1e-9), random.x / max(bsdf.glossy_chance, 1e-9), is_glossy));
    let around = on_circle(random.y);
    let stretch = vec3f(bsdf.alpha, bsdf.alpha, 1.0);
    let view = normalize(bsdf.to_viewer * stretch);
    let height = mix(1.0, -view.z, share);
    let facet = unit((vec3f(around * sqrt(max(1.0 - height * height, 0.0)), height) + view) * stretch);
    return select(vec4f(around * sqrt(share), sqrt(1.0 - share), 1.0), vec4f(reflect(-bsdf.to_viewer, facet), bsdf.alpha), is_glossy);
}
