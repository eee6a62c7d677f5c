// A halftone's mask to colour: the ink where it is 1, and the background elsewhere.
#import shade/colormap

@group(0) @binding(1) var inked: texture_2d<f32>;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    colormap = given_colormap;
    return encode_output(mix(colormap.background, colormap.ink, textureLoad(inked, vec2i(position.xy), 0).x));
}
