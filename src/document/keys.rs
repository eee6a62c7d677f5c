//! The table of keys: for each its type, range, default and behaviour in an animation.
//!
//! Validation, `--set`, keyframes, the window's controls and `docs/keys.md` all come from here.
//! A bare name in `--set` means the first key that has it, so a new key must not come before an
//! older one of the same name.

use super::key::Motion::{Center, Eye, Fixed, Logarithmic, Step, Target};
use super::key::{Key, key};
use super::lsystem::Notation;
use super::maps::WeightRule;
use super::style::Shading;
use super::types::{
    Bits, Choice, Choices, Color, Colors, Coordinates, FarPoint, Flag, Interval, MAX_SIDE, Number,
    OptionalColor, Positive, Shape, Signed, Size, Structured, Text, Vector, Whole,
};
use crate::spec::escape_formula::Stop;
use crate::spec::field::{Marks, Radii, Traversal};
use crate::spec::filter_kernel::FilterKernel;
use crate::spec::flame::{ColorStep, Focus, PaletteMode};
use crate::spec::formula::Kind;
use crate::spec::light::LightModel;
use crate::spec::style::ColorBy;
use crate::spec::{Field, Method};
use crate::system::{Charge, EscapeKind, Metric};

macro_rules! keys {
    ($($name:ident: $type:ty = $key:expr;)*) => {
        $(pub(crate) static $name: Key<$type> = $key;)*
        pub(crate) static ALL: &[&Key] = &[$(&$name),*];
    };
}

const ANY: f64 = f64::INFINITY;
const CONSTANT: Number = Number(-1000.0, 1000.0);

keys! {
    VERSION: Whole = key("version", Whole(1, u64::MAX), "The version of the format. A newer one is refused").or("1").moves(Fixed);
    NAME: Text = key("name", Text, "Shown in lists and in the window").moves(Step);
    DESCRIPTION: Text = key("description", Text, "A line about the scene").moves(Step);
    WEIGHTS: Choice<WeightRule> = key("weights", Choice(WeightRule::ALL, &[]), "Where the maps' weights come from. `balanced` is even over the attractor").depends("`given` if the maps have any, else `balanced`");
    CONTROL: Flag = key("control", Flag, "`false` ignores the maps' `next`, `from` and `to`").or("true");
    SHOW: Structured = key("show", Structured("states"), "The automaton's states that are drawn").depends("all").moves(Step);
    PARAMS: Structured = key("params", Structured("a table of numbers"), "Names that any number's expression may use");
    MAPS: Structured = key("map", Structured("`[[map]]` tables"), "The system");
    FINAL: Structured = key("final", Structured("a table like a `[[map]]`, or several"), "A flame's final maps, applied in turn to each point that is drawn");
    CUSTOM_VARIATIONS: Structured = key("variation", Structured("`[variation.NAME]` tables"), "A flame's [own variations](formulas.md#variations)");
    SUBFLAMES: Structured = key("subflame", Structured("`[subflame.NAME]` tables"), "[Flames within a flame](flames.md#subflames)");
    BACKGROUND_MAPS: Structured = key("background_map", Structured("tables like a `[[map]]`"), "Each takes a pixel's place to a colour, and adds that times its `weight` to a flame's background");
    LAYERS: Structured = key("layer", Structured("`[[layer]]` tables"), "A flame's layers, up to 16. Each may have a `palette`, and a `gain` of its colours");
    BODIES: Structured = key("body", Structured("`[[body]]` tables"), "[Shapes that every word of maps copies](solids.md#bodies)");
    PATH_MATERIALS: Structured = key("material", Structured("`[[material]]` tables"), "The path tracer's [materials](solids.md#materials)");
    LAMPS: Structured = key("lamp", Structured("`[[lamp]]` tables"), "The path tracer's [lights besides the sun](solids.md#lights)");
    KEYFRAMES: Structured = key("key", Structured("`[[key]]` tables"), "The keyframes of an animation").moves(Fixed);

    MATRIX: Structured = key("map.matrix", Structured("2×2 or 3×3 numbers"), "The linear part, by rows");
    SCALE: Structured = key("map.scale", Structured("a number, or one for each axis"), "In place of `matrix`: applied first").or("1");
    TURN: Structured = key("map.rotate", Structured("a number; in space 1 or 3"), "Degrees anticlockwise, after `scale`. Three angles turn about x, y and z in that order").or("0");
    OFFSET: Structured = key("map.offset", Structured("a number for each axis"), "Added last").depends("zeros");
    WEIGHT: Number = key("map.weight", Number(0.0, ANY), "The map's relative share of the measure. Give it to all maps or none. 0 switches a map off");
    NEXT: Structured = key("map.next", Structured("a number for each map"), "A Markov chain: the relative chances of each map coming after this one. In a flame this is xaos: each weight times its factor");
    FROM: Structured = key("map.from", Structured("states"), "An automaton: the map carries the sets of these states").depends("all").moves(Step);
    TO: Structured = key("map.to", Structured("states"), "Into those of these").depends("all").moves(Step);
    LABEL: Text = key("map.name", Text, "A label").moves(Step);
    VARIATIONS: Structured = key("map.variations", Structured("a table of weights, or of tables with `weight` and parameters"), "A flame's [variations](variations.md), summed after the affine part").depends("`linear`");
    POST: Structured = key("map.post", Structured("a table of `matrix`, `scale`, `rotate` and `offset`"), "An affine map after the variations");
    MAP_COLOR: Number = key("map.color", CONSTANT, "The place in the palette that the map draws a flame's colour to").depends("spread evenly");
    COLOR_SPEED: Number = key("map.speed", CONSTANT, "The share of the way that the colour moves there").depends("0.5; for `[final]` 0");
    OPACITY: Number = key("map.opacity", Number(0.0, 1.0), "Of the points that the map makes; halving it leaves a tenth. For `[final]`, the chance that it is applied").or("1");
    YZ: Structured = key("map.yz", Structured("a table like `post`"), "A flame's affine map of (y, z), after that of (x, y). The offsets of all three are added last. `post` may have one too");
    ZX: Structured = key("map.zx", Structured("a table like `post`"), "Then one of (x, z)");
    COLOR_STEP: Choice<ColorStep> = key("map.color_step", Choice(ColorStep::ALL, &[]), "`cycle` adds `speed` to the colour. `distance` draws the point in `color` + `speed` × how far it moved. `keep` draws it in the colour of the point before, and `target` moves that by `speed` towards `target`").or("blend");
    DIRECT_COLOR: Number = key("map.direct_color", Number(0.0, 1.0), "How far the colour that a variation sets counts").or("1");
    TARGET_COLOR: Color = key("map.target", Color, "For the `color_step` `target`").depends("the palette's at `color`");
    MATERIAL: Number = key("map.material", Number(0.0, 63.0), "The number from 0 of its `[[material]]`. In a flame it is the one of `flame.materials` that the map draws a walker's towards, and a fraction blends two").or("0");
    MATERIAL_SPEED: Number = key("map.material_speed", Number(0.0, 1.0), "The share of the way that it moves there").or("0.5");
    WEIGHTING: Structured = key("map.weighting", Structured("a table"), "A [weighting field](flames.md#weighting-fields)");
    LAYER: Whole = key("map.layer", Whole(1, 16), "Only maps of the same layer follow it").or("1");
    SPINS: Flag = key("map.animate", Flag, "Whether `flame.spin` turns it").or("true");

    FIELD: Choice<Field> = key("render.field", Choice(Field::ALL, &[]), "What is computed at each pixel").depends("`measure`; in space `solid`; a formula's first");
    METHOD: Choice<Method> = key("render.method", Choice(Method::ALL, &[]), "For the measure. `cut`, which `auto` picks, samples the adaptive cut; `chaos` is the chaos game; `geometry` draws the set whatever its mass; `levels` draws the n-th image of a shape; `points` draws one orbit as dots").or("auto");
    SIZE: Size = key("render.size", Size, "In pixels, up to 65,535 a side").or("1024x1024").moves(Fixed);
    TOLERANCE: Number = key("render.tolerance", Number(1e-5, 1000.0), "The error to stop at, in the field's own unit").depends("by field").moves(Logarithmic);
    SAMPLES: Whole = key("render.samples", Whole(1, 10_000_000_000_000), "A count of samples in all, in place of a tolerance");
    SEED: Whole = key("render.seed", Whole(0, u64::MAX), "The same seed and adapter give the same bytes").or("0");
    METRIC: Choice<Metric> = key("render.metric", Choice(Metric::ALL, &[]), "For distance, escape time and disks, and the balls of `geometry`").or("euclidean");
    TILE: Whole = key("render.tile", Whole(16, MAX_SIDE), "The largest side of a tile");
    PRECISION: Number = key("render.precision", Number(1e-100, ANY), "Hepting's ε, in world units: the radius of the marks of `geometry`, and of spheres that stand for a solid; the tolerance of `distance`; and what ends the disks").moves(Logarithmic);
    LANDSCAPE: Flag = key("render.landscape", Flag, "Ray-traces a field of the plane as terrain").or("false");

    CENTER: FarPoint = key("view.center", FarPoint, "The middle of the picture").depends("the attractor's").moves(Center);
    SPAN: Positive = key("view.span", Positive, "The picture's height in world units").depends("the attractor's").moves(Logarithmic);
    ZOOM: Positive = key("view.zoom", Positive, "Divides the span. Without a centre it dives to a point of the attractor. In space it moves the eye towards the target, or without one towards the attractor's near side").or("1").moves(Logarithmic);
    ROTATE: Number = key("view.rotate", Number(-1e9, 1e9), "Degrees by which the view's axes turn anticlockwise").or("0");
    ADDRESS: Structured = key("view.address", Structured("text"), "A piece, `\"1 3 2\"`, or a point, `\"1 (3 2)\"`, by maps' numbers with the last applied first. Brackets repeat for ever. In space it stands in for the target").moves(Step);
    SNAP: Flag = key("view.snap", Flag, "Moves the centre to the nearest point of the attractor").or("false");

    COLOR: Choice<ColorBy> = key("style.color", Choice(ColorBy::ALL, &[("measure", ColorBy::Value), ("size", ColorBy::Value)]), "What picks from the palette. `index` is the address. An L-system has its `file`'s colours, the `depth` of its branches, and the way along its `path`").depends("`index` for the measure and solids, `flame` for flames, for an L-system the first of those three that it has, else `value`");
    INDICES: Whole = key("style.indices", Whole(1, 24), "How many indices count for `index`. They start where pieces get smaller than the view, so colours pass smoothly through a zoom").depends("enough for 64 colours");
    PALETTE: Colors = key("style.palette", Colors, "Colours are blended in Oklab").depends("by field");
    REVERSE: Flag = key("style.reverse", Flag, "Turns the palette round").or("false");
    INK: Color = key("style.ink", Color, "The colour of `constant`, of highlights and of lines").depends("against the background");
    BACKGROUND: Color = key("style.background", Color, "It may be transparent").depends("dark; light when ray-traced");
    EXPOSURE: Number = key("style.exposure", Number(-20.0, 20.0), "Stops on top of the automatic exposure").or("0").slider(-4.0, 4.0);
    GAMMA: Number = key("style.gamma", Number(0.01, 1000.0), "Above 1 it lifts dim parts").depends("1; for a flame 4, and for an L-system's measure 2.5").also(&["flame.gamma"]).slider(0.3, 4.0);
    ANTIALIAS: Whole = key("style.antialias", Whole(1, 4), "Film pixels along a pixel").depends("2; 1 for smooth fields").also(&["flame.supersample", "flame.oversample"]);
    STROKE: Number = key("style.stroke", Number(0.0, 2.0), "Pixels by which the measure is broadened").depends("as far as it is sparse");
    SHADING: Choices<Shading> = key("style.shading", Choices(Shading::ALL), "What is added to the plain ramp of colours").depends("by field");
    STEPS: Number = key("style.steps", Number(1.0, 1000.0), "The count of bands or contours").depends("about 16");
    RANGE: Interval = key("style.range", Interval, "The values at the palette's ends; for the measure, positive").depends("fitted");
    PERIOD: Number = key("style.period", Number(1e-3, 1e12), "For a formula's escape time: the palette repeats after so many steps, in place of a range").moves(Logarithmic);
    PHASE: Number = key("style.phase", Number(-1e9, 1e9), "The turns that this palette has made at the start").or("0").slider(0.0, 1.0);
    CYCLE_START: Number = key("style.cycle_start", Number(0.0, 1e9), "It is taken from the time first").or("0");
    CYCLE_POWER: Number = key("style.cycle_power", Number(0.0, 1.0), "What is left counts to this power, or with 0 by its logarithm").or("1");
    INSIDE: Color = key("style.inside", Color, "The colour of a formula's points that never escape").depends("the overlay's");
    OVERLAY: OptionalColor = key("style.overlay", OptionalColor, "The attractor, over a field around it").or("true");
    RELIEF: Number = key("style.relief", Number(0.0, 100.0), "The steepness of the shading `relief`").or("1").slider(0.0, 4.0);
    HALFTONE: Whole = key("style.halftone", Whole(0, 256), "Two colours, in clusters of so many pixels along a Hilbert curve: black and white, or `ink` on the background. The mean of linear light is kept. 0 is off").or("0").slider(0.0, 32.0);
    BOUNDS: Flag = key("style.bounds", Flag, "Draws Rice's ball and its images, Hart and DeFanti's ball and Canright's envelope").or("false");

    EYE: Coordinates = key("camera.eye", Coordinates(3), "It may be inside the attractor").depends("framing the subject").moves(Eye);
    TARGET: Coordinates = key("camera.target", Coordinates(3), "The point that is looked at").depends("the subject's middle").moves(Target);
    UP: Vector = key("camera.up", Vector(3), "The direction that is up in the picture").depends("z, or y if the subject is tallest that way");
    FOV: Number = key("camera.fov", Number(0.001, 170.0), "The vertical field of view, in degrees").or("30").slider(5.0, 120.0);
    APERTURE: Number = key("camera.aperture", Number(0.0, 0.5), "For the path tracer: the radius of the lens, as a share of the distance to the target").or("0").slider(0.0, 0.05);
    FOCUS_DISTANCE: Number = key("camera.focus_distance", Number(1e-6, 1e6), "The depth that is sharp, as a multiple of that distance").or("1").slider(0.5, 1.5);

    HAUSDORFF: Number = key("geometry.hausdorff", Number(0.2, 1000.0), "The largest distance in pixels between the set and what is drawn; half the width of an L-system's lines").depends("a film pixel; for `disks` 6");
    MARKS: Choice<Marks> = key("geometry.marks", Choice(Marks::ALL, &[]), "What is drawn. `disks` and `points` mark the leaves of the adaptive cut").or("pixels");
    POINTSIZE: Number = key("geometry.pointsize", Number(0.001, 1.0), "The share of a disk's radius that is drawn").or("1").slider(0.1, 1.0);

    LEVEL: Whole = key("levels.level", Whole(0, 1000), "How often the maps are applied").depends("up to a few hundred pieces").slider(0.0, 10.0);
    SHAPE: Shape = key("levels.shape", Shape, "The starting shape. Two points are a segment, and more a convex polygon").or("box");
    WIDTH: Number = key("levels.width", Number(0.1, 100.0), "A curve's width in pixels").depends("by the count of pieces");

    ESCAPE_KIND: Choice<EscapeKind> = key("escape.kind", Choice(EscapeKind::ALL, &[]), "HPS definitions 2, 3 and 5. Formulas have no `weighted`").or("continuous");
    ESCAPE_RADIUS: Number = key("escape.radius", Number(1e-100, ANY), "Of the circle that points escape from. For a formula it is at least 2").depends("one that every map takes into itself; for a formula 100");
    ESCAPE_CENTER: Coordinates = key("escape.center", Coordinates(2), "Of that circle. A formula's is the origin").depends("the attractor's");

    ESCAPE_DEPTH: Whole = key("escape.depth", Whole(1, 1_000_000), "The time is cut off at so many steps").depends("none; up to 16 for a system without bounds").slider(1.0, 40.0);
    CHARGE: Choice<Charge> = key("potential.measure", Choice(Charge::ALL, &[]), "`uniform` is even over the attractor, whatever the weights").or("invariant");
    LINES: Whole = key("potential.lines", Whole(0, 1000), "The count of field lines").or("48").slider(0.0, 200.0);

    RADII: Choice<Radii> = key("disks.radii", Choice(Radii::ALL, &[]), "How a radius follows from the distance to the attractor").or("linear");
    SHARE: Number = key("disks.share", Number(0.05, 1.0), "The most of that distance that a radius takes").or("0.5").slider(0.05, 1.0);
    LARGEST: Number = key("disks.largest", Number(0.002, 1.0), "The largest radius, as a share of the picture").or("0.1").slider(0.002, 0.3);
    SMALLEST: Number = key("disks.smallest", Number(0.001, 0.5), "The smallest").or("0.0018");

    TRAVERSAL: Choice<Traversal> = key("disks.traversal", Choice(Traversal::ALL, &[]), "`packed` disks never overlap. The others are Hepting's orders, where a distance r in world units gives the radius `share` × r, or with `exponential` that times e^(−r)").or("packed");

    LIGHT_MODEL: Choice<LightModel> = key("light.model", Choice(LightModel::ALL, &[]), "`path` is the [path tracer](solids.md#the-path-tracer)").depends("`quick`, unless the scene has a key that only `path` takes");
    SUN: Vector = key("light.sun", Vector(2), "Degrees around from the front, and up").or("[-28, 44]");
    SOFTNESS: Number = key("light.softness", Number(0.0, 45.0), "The sun's angular radius in degrees").or("4").slider(0.0, 20.0);
    OCCLUSION: Number = key("light.occlusion", Number(0.0, 10.0), "How far ambient occlusion looks, as a share of the distance from the eye").or("0.12").slider(0.0, 0.5);
    GROUND: Flag = key("light.ground", Flag, "Whether there is a ground").depends("unless the camera is very close");
    FOG: Number = key("light.fog", Number(0.0, 100.0), "The optical depth from the eye to its target").depends("more as the camera closes in on what it sees").slider(0.0, 1.0);
    PASSES: Whole = key("light.passes", Whole(1, 65_536), "Samples in each pixel").depends("8; for the path tracer 16").slider(1.0, 32.0);
    SUN_COLOR: Color = key("light.sun_color", Color, "The sun's colour").or("#fff7ea");
    SUN_STRENGTH: Number = key("light.sun_strength", Number(0.0, 1e4), "At 1 it makes a white surface that faces it white").depends("0.95; for the path tracer 1.2").slider(0.0, 3.0);
    SKY: Structured = key("light.sky", Structured("a colour, colours from below to above, or an `.exr` file"), "The light from all around. The quick light takes the mean of its upper half").depends("pale blue");
    SKY_STRENGTH: Number = key("light.sky_strength", Number(0.0, 1e4), "Multiplies it").depends("0.62 for the usual sky, else 1").slider(0.0, 3.0);
    HEADLAMP: Number = key("light.headlamp", Number(0.0, 1e4), "The strength of a lamp at the camera").depends("1 inside the attractor, and 0 from afar").slider(0.0, 3.0);
    SKY_TURN: Number = key("light.sky_turn", Number(-1e9, 1e9), "For the path tracer, as the keys below are: degrees by which the sky is turned").or("0").slider(-180.0, 180.0);
    SHOW_SKY: Flag = key("light.show_sky", Flag, "Whether the eye sees the sky in place of the background").depends("if the scene has a `sky` and no `background`");
    BOUNCES: Whole = key("light.bounces", Whole(0, 256), "How often light may bounce before it reaches what the eye sees").or("4").slider(0.0, 12.0);
    HAZE: Number = key("light.haze", Number(0.0, 100.0), "The optical depth from the eye to its target of a haze that the lights shine through").or("0").slider(0.0, 1.0);
    GROUND_MATERIAL: Structured = key("light.ground_material", Structured("a table like a `[[material]]`"), "That of the ground").depends("matte, in the background's colour");
    MATERIAL_LEVELS: Whole = key("light.material_levels", Whole(1, 8), "How many maps of an address may give a piece their `material`").or("1");
    DENOISE: Flag = key("light.denoise", Flag, "Whether a filter takes out the noise").or("true");

    SPHERES: Whole = key("solid.spheres", Whole(0, 64), "A level whose pieces are drawn as spheres");

    HEIGHT: Number = key("landscape.height", Number(0.0, 10.0), "The terrain's height over its width").or("0.14").slider(0.0, 0.6);
    INVERT: Flag = key("landscape.invert", Flag, "Turns the terrain upside down").or("false");
    CELLS: Whole = key("landscape.cells", Whole(8, 2048), "Cells across, rounded up to a power of two").or("1024");

    FRAMES: Whole = key("animation.frames", Whole(1, 1_000_000), "The count of frames").depends("from the keyframes' times").moves(Fixed);
    FPS: Number = key("animation.fps", Number(0.1, 240.0), "Frames a second").or("25").moves(Fixed);
    LOOP: Flag = key("animation.loop", Flag, "The last keyframe is the first again, and gets no frame of its own").or("false").moves(Fixed);
    BLUR: Whole = key("animation.blur", Whole(1, 64), "Motion blur: the pictures that are averaged into a frame").or("1").moves(Fixed);
    SHUTTER: Number = key("animation.shutter", Number(0.0, 64.0), "The share of a frame's time that they span").or("0.5").slider(0.0, 1.0).moves(Fixed);
    BLURS_SAMPLES: Flag = key("animation.blur_samples", Flag, "A flame's samples are spread over that time in one histogram, in place of a mean of pictures. `blur` is then the count of moments that its motion is followed through").or("false").moves(Fixed);

    BITS: Bits = key("output.bits", Bits, "Of each channel of a PNG or a TIFF").depends("8; 16 in a TIFF").moves(Fixed);
    JPEG_QUALITY: Whole = key("output.quality", Whole(1, 100), "Of a JPEG").or("92").moves(Fixed);
    HEIGHTS: Flag = key("output.heights", Flag, "Makes a PNG a 16-bit grey height map: the level that would pick the colour").or("false").moves(Fixed);
    ADDRESSES: Whole = key("output.addresses", Whole(0, 12), "So many indices of each pixel's address go to `NAME.addresses.npy`, as uint16 from 1. They are the escape's own, or else the nearest point's. With N maps, (N + 1) to this power is at most 2²⁰").or("0").moves(Fixed);
    RESOLUTION: Whole = key("output.resolution", Whole(2, 1024), "Cells along a mesh's longest side").or("192").moves(Fixed);
    MILLIMETRES: Number = key("output.millimetres", Number(1e-3, 1e6), "The length of that side, of a print's longer side, or of an SVG's width").moves(Fixed);
    PENS: Whole = key("output.pens", Whole(1, 64), "Makes an SVG one [for a plotter](files.md#plotters): outlines alone, no background, and so many layers").moves(Fixed);
    PEN_WIDTH: Number = key("output.pen_width", Number(1e-3, 100.0), "The width of all lines of an SVG, in millimetres").depends("as in the picture; with `pens` 0.3").moves(Fixed);
    DPI: Number = key("output.dpi", Number(1.0, 65_535.0), "Pixels per inch, as a PNG, JPEG or TIFF states them").depends("from `millimetres`; else none, or 300 in a TIFF").moves(Fixed);
    RAW: Flag = key("output.raw", Flag, "Makes a film hold the raw field, as a `.npy` has it, in place of the picture's").or("false").moves(Fixed);

    QUALITY: Number = key("flame.quality", Number(1e-3, 1e7), "Samples a pixel, unless `samples` or `tolerance` is given. Formulas take the default").or("100").also(&["flame.density"]).slider(1.0, 1000.0);
    BRIGHTNESS: Number = key("flame.brightness", Number(0.0, 1e9), "Scales the logarithm of the density").or("4").slider(0.0, 50.0);
    EXPOSED_SPAN: Number = key("flame.exposed_span", Number(1e-30, 1e30), "The span that `brightness` suits. In a view over 8 times as close, the brightness follows the view's mean density, so that a dive turns neither white nor black").depends("the span before the zoom, in a view that has `snap` or no centre");
    GAMMA_THRESHOLD: Number = key("flame.gamma_threshold", Number(0.0, 1e6), "Below it the gamma curve is a line").or("0.01").also(&["flame.threshold"]).slider(0.0, 0.2);
    VIBRANCY: Number = key("flame.vibrancy", Number(-100.0, 100.0), "At 1 gamma applies to the density, which keeps colours saturated; at 0 to each channel").or("1").slider(0.0, 1.0);
    HIGHLIGHT_POWER: Number = key("flame.highlight_power", Number(-100.0, 100.0), "From 0 up, how fast bright colours fade to white").or("-1").also(&["flame.highlight"]).slider(-1.0, 2.0);
    FILTER: Number = key("flame.filter", Number(0.0, 20.0), "The antialiasing radius in pixels").or("0.5");
    ESTIMATOR_RADIUS: Number = key("flame.estimator_radius", Number(0.0, 100.0), "Density estimation: a pixel of n samples is blurred over this many pixels, divided by n to the power `estimator_curve`").or("9").also(&["flame.spread"]).slider(0.0, 20.0);
    ESTIMATOR_MINIMUM: Number = key("flame.estimator_minimum", Number(0.0, 100.0), "The least radius of that blur").or("0").also(&["flame.least_spread"]);
    ESTIMATOR_CURVE: Number = key("flame.estimator_curve", Number(0.0, 100.0), "How fast the radius falls with the count").or("0.4").also(&["flame.spread_curve"]);
    JITTER: Number = key("flame.jitter", Number(0.0, 1.0), "The share of the samples that is moved in a random direction, which softens edges").or("0").slider(0.0, 1.0);
    JITTER_RADIUS: Number = key("flame.jitter_radius", Number(0.0, 4.0), "They move by exp(r √−ln U) − 1 bins, for this r and a uniform U").or("0.5").slider(0.0, 2.0);
    PALETTE_MODE: Choice<PaletteMode> = key("flame.palette_mode", Choice(PaletteMode::ALL, &[("true", PaletteMode::Linear), ("false", PaletteMode::Step)]), "`linear`, or `true`, blends neighbours in the palette. For the colour c, `step` takes entry ⌊256 c⌋ and `nearest` the one nearest 254 c").or("linear").also(&["flame.blend"]);
    SYMMETRY: Signed = key("flame.symmetry", Signed(100.0), "The order of a rotation; below 0 with a mirror").or("1").slider(-8.0, 8.0);
    FLIP: Flag = key("flame.flip", Flag, "Mirrors y at the end, since y points down in flame files").or("false");
    SPIN: Number = key("flame.spin", Number(-1e9, 1e9), "Degrees by which the maps' linear parts are turned. A whole turn is a loop").or("0").slider(0.0, 360.0);
    CONTRAST: Number = key("flame.contrast", Number(1e-6, 1e6), "A density u has the level c ln(1 + u / c) for this c").or("1").slider(0.1, 4.0);
    GLOW: Number = key("flame.glow", Number(-1e6, 1e6), "Lifts sparse places: a pixel of n samples gets this over quality × (n + 1)").or("0").slider(0.0, 1.0);
    COLOR_GAIN: Vector = key("flame.color_gain", Vector(3), "Factors of red, green and blue").or("[1, 1, 1]");
    ALPHA_GAIN: Number = key("flame.alpha_gain", Number(0.0, 100.0), "Above 1 the flame hides more of the background").or("1").slider(0.0, 2.0);
    SATURATION: Number = key("flame.saturation", Number(0.0, 100.0), "Less 1, it is added to each colour's saturation").or("1").slider(0.0, 2.0);
    CURVES: Structured = key("flame.curves", Structured("3 lists of numbers"), "What red, green and blue become at even steps from 0 to 1");
    PALETTE_ALPHA: Structured = key("flame.palette_alpha", Structured("numbers from 0 to 1"), "The opacities of even parts of the palette");
    LONG_WALKS: Flag = key("flame.long_walks", Flag, "Walkers start afresh after 163,840 steps, not 10,240, and at the points of `pre_stabilize` if a map has it").or("false");
    PRESERVE_Z: Flag = key("flame.preserve_z", Flag, "Whether a variation of the plane adds its weight times z").or("false");
    PITCH: Number = key("flame.pitch", Number(-1e9, 1e9), "Degrees by which the camera tilts from straight above").or("0").slider(-180.0, 180.0);
    YAW: Number = key("flame.yaw", Number(-1e9, 1e9), "Degrees around z").or("0").slider(-180.0, 180.0);
    BANK: Number = key("flame.bank", Number(-1e9, 1e9), "Degrees about y, between those two").or("0").slider(-180.0, 180.0);
    ELEVATION: Number = key("flame.elevation", Number(-1e9, 1e9), "The z that the camera turns about").or("0").slider(-2.0, 2.0);
    SHIFT: Vector = key("flame.shift", Vector(3), "Added to the turned point (X, Y, Z)").or("[0, 0, 0]");
    PERSPECTIVE: Number = key("flame.perspective", Number(-1e9, 1e9), "The point is drawn at (X, Y) / (1 − Z times this)").or("0").slider(0.0, 1.0);
    CLIP: Flag = key("flame.clip", Flag, "Drops points behind the camera").or("true");
    DEPTH_OF_FIELD: Number = key("flame.depth_of_field", Number(-1e9, 1e9), "A point is blurred over a tenth of this times its distance from the focus").or("0").slider(0.0, 1.0);
    FOCUS: Choice<Focus> = key("flame.focus", Choice(Focus::ALL, &[]), "What is sharp: the plane of `focus_point`, all that is in front of it too, or the point").or("plane");
    FOCUS_POINT: Vector = key("flame.focus_point", Vector(3), "As (X, Y, Z)").or("[0, 0, 0]");
    FOCUS_RADIUS: Number = key("flame.focus_radius", Number(0.0, 1e9), "Within it the blur around a point fades").or("0.5").slider(0.0, 2.0);
    FOCUS_EXPONENT: Number = key("flame.focus_exponent", Number(0.01, 100.0), "The distance from that point counts to the power of 2 over this").or("2").slider(0.5, 4.0);
    FLAME_FOG: Number = key("flame.fog", Number(0.0, 1e9), "A point that lies d behind `fog_start` keeps exp(−d² times this) of its colour").or("0").slider(0.0, 2.0);
    FOG_START: Number = key("flame.fog_start", Number(-1e9, 1e9), "A Z").or("0").slider(-2.0, 2.0);
    FOG_COLOR: Color = key("flame.fog_color", Color, "What makes up the rest").or("black");
    STAYS_HIDDEN: Flag = key("flame.stays_hidden", Flag, "A walker that a variation has hidden stays so until one shows it again, as in JWildfire").or("false");
    WARMUP: Whole = key("flame.warmup", Whole(0, 5000), "The steps for which a walker is hidden after it starts afresh").or("15");
    FILTER_SHIFT: Number = key("flame.filter_shift", Number(-8.0, 8.0), "Bins by which the picture moves left and up. JWildfire's filters lie off centre by 1").or("0");
    KERNEL: Choice<FilterKernel> = key("flame.kernel", Choice(FilterKernel::ALL, &[]), "The shape of `filter`. Those from `catrom` to `lanczos3` sharpen").or("gaussian");
    GRADIENT: Structured = key("flame.gradient", Structured("4 or 5 colours"), "In place of the background: the colours of the corners by rows, and of the middle");
    BACKGROUND_RADIUS: Number = key("flame.background_radius", Number(1e-9, 1e9), "The distance from the picture's middle to its corners, as a `[[background_map]]` sees it").or("1.41");

    FLAME_SOLID: Flag = key("flame.solid", Flag, "Draws the flame as [a lit surface](flames.md#solids)").or("false");
    LIGHTS: Structured = key("flame.lights", Structured("up to 8 tables"), "Its lights").depends("a warm one with shadows, and a cool one");
    MATERIALS: Structured = key("flame.materials", Structured("up to 8 tables"), "Its materials").depends("a glossy one");
    FLAME_OCCLUSION: Number = key("flame.occlusion", Number(0.0, 100.0), "The strength of ambient occlusion").or("0.8").slider(0.0, 2.0);
    OCCLUSION_RADIUS: Number = key("flame.occlusion_radius", Number(1e-4, 0.25), "How far it looks, as a share of the picture's diagonal").or("0.025").slider(0.002, 0.1);
    OCCLUSION_BLUR: Number = key("flame.occlusion_blur", Number(0.0, 0.02), "The radius of its blur, likewise").or("0.002");
    OCCLUSION_FALLOFF: Number = key("flame.occlusion_falloff", Number(0.0, 10.0), "At the share d of its radius it counts exp(−d² times this)").or("0.5");
    OCCLUSION_DIFFUSE: Number = key("flame.occlusion_diffuse", Number(0.0, 10.0), "The share of its effect that it has on diffuse light").or("0.5").slider(0.0, 1.0);
    SHADOW_CELLS: Whole = key("flame.shadow_cells", Whole(16, 4096), "Along each light's shadow map. With more than two maps there are fewer").depends("as many as the samples fill");
    SHADOW_BIAS: Number = key("flame.shadow_bias", Number(0.0, 1e9), "How much nearer to a light something must be to cast a shadow").depends("a few cells");
    SHADOW_SOFTNESS: Number = key("flame.shadow_softness", Number(0.0, 0.1), "The radius of a shadow's edge, as a share of the picture's diagonal").or("0.002").slider(0.0, 0.02);
    HIGHLIGHTS_FROM: Vector = key("flame.highlights_from", Vector(3), "The direction that highlights are seen from").depends("the camera's");

    POINT_COUNT: Whole = key("points.count", Whole(1, 4_000_000), "For the method `points`").or("10000").slider(100.0, 100_000.0);
    START: Structured = key("points.start", Structured("a number for each axis"), "Where the orbit starts").depends("the attractor's middle");
    IGNORE: Whole = key("points.ignore", Whole(0, 4_000_000), "So many first points, or pieces of `levels`, are not drawn").or("0");

    FORMULA: Choice<Kind> = key("formula.kind", Choice(Kind::ALL, &[]), "The dynamical system: a built-in one, or a `map`, a `flow` or an `escape` that the [table itself defines](formulas.md)");
    ITERATIONS: Whole = key("formula.iterations", Whole(1, 1_000_000_000), "A point that is still near after so many steps counts as inside").depends("as many as the view needs");
    RE: Number = key("formula.re", CONSTANT, "For `julia`: the real part of c").or("-0.123");
    IM: Number = key("formula.im", CONSTANT, "Its imaginary part").or("0.745");
    HENON_A: Number = key("formula.a", CONSTANT, "For `henon`: x′ = 1 − ax² + y").or("1.4");
    HENON_B: Number = key("formula.b", CONSTANT, "y′ = bx").or("0.3");
    SIGMA: Number = key("formula.sigma", CONSTANT, "For `lorenz`: σ").or("10");
    RHO: Number = key("formula.rho", CONSTANT, "ρ").or("28");
    BETA: Number = key("formula.beta", CONSTANT, "β").or("8/3");
    LAMBDA: Number = key("formula.lambda", Number(1.1, 100.0), "For `weierstrass`: y = Σ sin(λⁱx) / λ^(εi)").or("1.9").slider(1.1, 6.0);
    EPSILON: Number = key("formula.epsilon", Number(0.05, 1.0), "ε; the graph's dimension is 2 − ε").or("0.3").slider(0.05, 1.0);
    PARTICLES: Number = key("formula.particles", Number(16.0, 2e6), "For `dla`: their count").or("100000").slider(100.0, 200_000.0);
    STICKINESS: Number = key("formula.stickiness", Number(0.01, 1.0), "The chance to stick at a touch").or("1").slider(0.01, 1.0);
    ROUGHNESS: Number = key("formula.roughness", Number(0.0, 0.95), "For `plasma`: the surface's dimension less 2").or("0.3").slider(0.0, 0.9);
    X: Structured = key("formula.x", Structured("an expression"), "The next x of a `map`, or its derivative in a `flow`").moves(Step);
    Y: Structured = key("formula.y", Structured("an expression"), "The same for y").moves(Step);
    Z: Structured = key("formula.z", Structured("an expression"), "And for z, which puts the attractor in space").moves(Step);
    FORMULA_COLOR: Structured = key("formula.color", Structured("an expression"), "A point's place in the palette, from 0 to 1").depends("its speed").moves(Step);
    TIME_STEP: Structured = key("formula.time_step", Structured("a number"), "Of a `flow`").depends("one that follows its fastest turn");
    STEP: Structured = key("formula.step", Structured("an expression"), "The next z of an `escape` formula, from `z` and the pixel `c`").moves(Step);
    FORMULA_START: Structured = key("formula.start", Structured("an expression, or one for each axis"), "The first z, or where the orbits of a `map` or a `flow` start").depends("the pixel; near the origin").moves(Step);
    JULIA: Coordinates = key("formula.julia", Coordinates(2), "The Julia form: `c` has these real and imaginary parts, and orbits start at the pixel");
    STOP: Choice<Stop> = key("formula.stop", Choice(Stop::ALL, &[]), "What an `escape` formula waits for").depends("`converge` if large numbers do not grow");
    LET: Structured = key("formula.let", Structured("a table of expressions"), "Intermediate values. Each may use those before it").moves(Step);

    AXIOM: Text = key("lsystem.axiom", Text, "The word that is rewritten").moves(Step);
    RULES: Structured = key("lsystem.rules", Structured("a table of words"), "What each symbol becomes").moves(Step);
    ORDER: Number = key("lsystem.order", Number(0.0, 1000.0), "How often the axiom is rewritten. In the notation `abop` a fraction blends growth").depends("one that looks finished").slider(0.0, 20.0);
    ANGLE: Number = key("lsystem.angle", Number(-360.0, 360.0), "The degrees that `+` turns by").depends("90").slider(0.0, 180.0);
    NOTCHES: Whole = key("lsystem.notches", Whole(2, 3600), "In place of `angle`: so many such turns make a circle");
    NOTATION: Choice<Notation> = key("lsystem.notation", Choice(Notation::ALL, &[]), "Fractint's, or [that of The Algorithmic Beauty of Plants](lsystems.md#plants), which the keys below belong to").depends("`abop` if the table plainly uses it").moves(Fixed);
    PRODUCTIONS: Structured = key("lsystem.productions", Structured("a list of texts"), "Each is `left < predecessor > right : condition -> successor : chance`").moves(Step);
    IGNORED: Text = key("lsystem.ignore", Text, "The symbols that the search for a context passes over").moves(Step);
    DRAWS: Text = key("lsystem.draws", Text, "The symbols that draw a step").depends("`F`, `G`, and names such as `Fl`").moves(Step);
    LINE_WIDTH: Number = key("lsystem.width", Number(1e-12, 1e12), "That of the first line, in steps").depends("one that suits the plant; in the plane a hairline");
    NARROWING: Number = key("lsystem.narrowing", Number(0.0, 10.0), "What a `!` without a parameter multiplies the width by").or("0.7").slider(0.3, 1.0);
    TROPISM: Structured = key("lsystem.tropism", Structured("two or three numbers"), "The direction that each step bends the heading towards");
    ELASTICITY: Number = key("lsystem.elasticity", Number(-10.0, 10.0), "How much it does so: the book's susceptibility").or("0.2").slider(0.0, 0.6);

    SLICE_ORIGIN: Vector = key("slice.origin", Vector(3), "The point (0, 0) of `[view]`").depends("level with the attractor's middle");
    SLICE_RIGHT: Vector = key("slice.right", Vector(3), "The direction of its x").or("[1, 0, 0]");
    SLICE_UP: Vector = key("slice.up", Vector(3), "Of its y, once made square to `right`").or("[0, 1, 0]");
    SLICE_OFFSET: Number = key("slice.offset", Number(-1e100, 1e100), "Moves the plane along right × up").or("0").slider(-1.0, 1.0);

    COLLAGE_PICTURE: Text = key("collage.picture", Text, "A PNG or JPEG in base64, which the window lays under the attractor. No render shows it").moves(Fixed);
    COLLAGE_CENTER: Vector = key("collage.center", Vector(2), "Its middle").or("[0, 0]").moves(Fixed);
    COLLAGE_HEIGHT: Number = key("collage.height", Number(1e-100, 1e100), "Its height in world units").or("1").moves(Fixed);
}
