// Variations that draw the points of another flame. The scene gives that, and `own_subflame` is its next point.

// The subflame's point, scaled, turned by `angle` degrees and moved. `color_mode` -2 takes its colour itself, -1 leaves
// the colour alone, 0 takes its place in the palette, and 1 to 4 take its red, green, blue or brightness for that.
// @range flame_is_sequence 0 0
// @ignores flame_sequence_start flame_sequence_end flame_sequence_repeat flame_sequence_digits flame_filename
fn v_subflame_wf(p: vec3f, w: f32, scale: f32 /* 1 */, angle: f32, offset_x: f32, offset_y: f32, offset_z: f32, colorscale_z: f32, color_mode: whole /* -1 */, flame_is_sequence: whole) -> vec3f {
    let found = own_subflame;
    set_hidden(found.hidden);
    if !found.hidden && color_mode != -1.0 {
        let channels = vec4f(found.rgb, dot(found.rgb, vec3f(0.299, 0.588, 0.113))) / 1.28;
        let takes_rgb = found.is_direct || color_mode < -1.0;
        own_rgb = select(own_rgb, found.rgb, takes_rgb);
        own_color = select(found.color, dot(channels, vec4f(vec4f(1.0, 2.0, 3.0, 4.0) == vec4f(color_mode))), color_mode > 0.0);
    }
    let q = scale * found.point;
    return vec3f(turned(q.xy, radians(angle)), q.z + colorscale_z * found.color) + vec3f(offset_x, offset_y, offset_z);
}

// @range flame_is_sequence 0 0
// @ignores flame_sequence_start flame_sequence_end flame_sequence_repeat flame_sequence_digits flame_filename
// @assigns
fn v_pre_subflame_wf(p: vec3f, w: f32, scale: f32 /* 1 */, angle: f32, offset_x: f32, offset_y: f32, offset_z: f32, colorscale_z: f32, color_mode: whole /* -1 */, flame_is_sequence: whole) -> vec3f {
    return v_subflame_wf(p, w, scale, angle, offset_x, offset_y, offset_z, colorscale_z, color_mode, flame_is_sequence);
}
