//! Fractal flames (Draves and Reckase), in the words of flam3.

use std::sync::Arc;

use glam::{DAffine2, DAffine3, DMat3, DVec3, Vec3};

use super::color::Palette;
use super::custom_variation::CustomVariation;
use super::filter_kernel::FilterKernel;
use super::flame_solid::FlameSolid;
use super::variation::{Placed, Stage, VARIATIONS};
use super::weighting_field::WeightingField;
use super::{Ifs, named};

/// The factor by which flam3's pictures are brighter than the formula of its paper.
pub(crate) const FLAM3_GAIN: f64 = 268.0 / 256.0;

/// The steps that are hidden after a walker has run away, and by default after it starts afresh. It is flam3's count.
pub(crate) const FUSE: u32 = 15;

/// One weighted variation, with a value for each of its parameters.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Term {
    pub placed: Placed,
    pub weight: f64,
    pub parameters: Vec<f64>,
    /// The variation, if the scene defines it. The `parameters` are then the constants of its code.
    pub custom: Option<Arc<CustomVariation>>,
    /// The flame whose points it takes, if it is `subflame_wf`.
    pub subflame: Option<Arc<Subflame>>,
    /// For the weight and then each parameter, the k in the factor 1 + k v that the value v of its
    /// map's weighting field gives it. Those that are left out are 0.
    pub weighting: Vec<f64>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Subflame {
    pub flame: Flame,
    pub palette: Option<Palette>,
}

impl Term {
    pub fn new(placed: Placed, weight: f64, parameters: Vec<f64>) -> Self {
        Self { placed, weight, parameters, custom: None, subflame: None, weighting: Vec::new() }
    }

    pub fn linear() -> Self {
        let placed = Placed { variation: &VARIATIONS[0], stage: Stage::Sum, replaces: false };
        Self::new(placed, 1.0, Vec::new())
    }

    /// The vectors that a walker keeps for it from one step to the next.
    pub fn memory(&self) -> usize {
        let inner = self.subflame.as_ref().map_or(0, |inner| 2 + inner.flame.memory());
        inner + usize::from(self.placed.variation.mentions("own_state"))
    }

    pub fn is_linear(&self) -> bool {
        self.placed == Self::linear().placed
    }

    /// What it is from straight above; `None` if it changes only z.
    pub fn flattened(mut self) -> Option<Self> {
        if self.custom.is_none() {
            self.placed.variation = self.placed.variation.flattened()?;
            self.parameters.truncate(self.placed.variation.parameters.len());
        }
        Some(self)
    }

    fn mixes_z(&self) -> bool {
        self.custom
            .as_ref()
            .map_or_else(|| self.placed.variation.mixes_z(), |custom| custom.mixes_z)
    }

    /// Whether it draws numbers that move its point by any amount.
    pub fn blurs(&self) -> bool {
        let draws = ["random_unit", "random_direction", "random_gaussian"];
        match &self.custom {
            Some(custom) => custom.code.is_random(),
            None => draws.iter().any(|draw| self.placed.variation.mentions(draw)),
        }
    }
}

named! {
    /// How a map changes a walker's colour.
    pub(crate) enum ColorStep {
        Blend = "blend",
        Cycle = "cycle",
        Distance = "distance",
        Keep = "keep",
        Target = "target",
    }
}

named! {
    /// How a colour from 0 to 1 picks among a palette's 256 entries.
    pub(crate) enum PaletteMode {
        Linear = "linear",
        Step = "step",
        Nearest = "nearest",
    }
}

/// A flame's map: `pre`, then the sum of the terms, then `post`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Transform {
    pub pre: DAffine3,
    pub terms: Vec<Term>,
    pub post: DAffine3,
    /// A walker's colour moves the share `speed` of the way to `color`.
    pub color: f64,
    pub speed: f64,
    pub opacity: f64,
    pub color_step: ColorStep,
    /// How far the colour that a variation sets counts.
    pub direct_color: f64,
    /// The colour that [`ColorStep::Target`] draws towards, in place of the palette's at `color`.
    pub target: Option<Vec3>,
    /// A walker's number among a solid's materials moves the share `material_speed` of the way to `material`.
    pub material: f64,
    pub material_speed: f64,
    pub weighting: Option<WeightingField>,
    /// From 0.
    pub layer: usize,
}

impl Transform {
    /// The map `pre` and nothing else.
    pub fn linear(pre: DAffine3, color: f64, speed: f64) -> Self {
        Self {
            pre: flat_map(pre),
            terms: vec![Term::linear()],
            post: DAffine3::IDENTITY,
            color,
            speed,
            opacity: 1.0,
            color_step: ColorStep::Blend,
            direct_color: 1.0,
            target: None,
            material: 0.0,
            material_speed: 0.5,
            weighting: None,
            layer: 0,
        }
    }

    /// Whether its x or y depends on z.
    pub fn mixes_z(&self) -> bool {
        let tilted = |map: &DAffine3| map.z_axis.truncate() != glam::DVec2::ZERO;
        tilted(&self.pre)
            || tilted(&self.post)
            || self.weighting.is_some()
            || self.terms.iter().any(Term::mixes_z)
    }

    pub fn is_affine(&self) -> bool {
        self.terms.iter().all(Term::is_linear)
            && matches!(self.color_step, ColorStep::Blend | ColorStep::Keep)
    }

    /// The weight of a point that this map made. Half the opacity leaves a tenth.
    pub fn visibility(&self) -> f64 {
        self.opacity.powf(std::f64::consts::LOG2_10)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Flame {
    /// Those that were written, and then those of the symmetry.
    pub maps: Vec<Transform>,
    pub weights: Vec<f64>,
    /// Row i holds the relative chances of the map applied after map i.
    pub next: Option<Vec<Vec<f64>>>,
    /// Applied in turn to each point that is drawn, each with its opacity as the chance.
    pub finals: Vec<Transform>,
    /// Whether y is mirrored after that, as in flame files, whose y points down.
    pub flip: bool,
    /// Whether points have a z. If not, no variation here reads one.
    pub spatial: bool,
    /// Whether a variation of the plane adds its weight times z.
    pub preserve_z: bool,
    /// Whether walkers live much longer than flam3's, and are born where `pre_stabilize` restarts them.
    pub long_walks: bool,
    /// The steps that are hidden at the start of a walker's life.
    pub warmup: u32,
    /// Whether a hidden walker stays so until a variation shows it again.
    pub stays_hidden: bool,
    pub camera: Option<FlameCamera>,
    /// If it is drawn as a lit surface. It then has a camera.
    pub solid: Option<FlameSolid>,
    /// Maps that colour the background, each by its weight.
    pub background: Option<Arc<Flame>>,
    /// For motion blur: the flame at even times from the shutter's opening to its closing.
    pub moments: Vec<Moment>,
    /// A walker stays among the maps of one layer. A flame of one layer need not list it.
    pub layers: Vec<Layer>,
    /// The opacities of even parts of the palette.
    pub palette_alpha: Vec<f64>,
}

/// A flame at one time.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Moment {
    pub flame: Arc<Flame>,
    /// From its plane to the same place of the picture in the frame's own view.
    pub view: DAffine2,
}

impl Flame {
    /// At most so many vectors does a walker keep besides its point: two for its colour and its material, and its terms'.
    pub fn memory(&self) -> usize {
        2 + self.terms().map(Term::memory).sum::<usize>()
    }

    /// Whether any point can have a colour that is not the palette's.
    pub fn has_direct_colors(&self) -> bool {
        self.camera.is_some_and(|camera| camera.fog > 0.0)
            || self.maps.iter().chain(&self.finals).any(|map| map.color_step == ColorStep::Target)
            || self.terms().any(|term| term.placed.variation.mentions("own_rgb"))
    }

    /// The terms of all its maps.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.maps.iter().chain(&self.finals).flat_map(|map| &map.terms)
    }

    /// A flame of the plane with nothing but `maps`.
    pub fn of(maps: Vec<Transform>, weights: Vec<f64>, next: Option<Vec<Vec<f64>>>) -> Self {
        Self {
            maps,
            weights,
            next,
            finals: Vec::new(),
            flip: false,
            spatial: false,
            preserve_z: false,
            long_walks: false,
            warmup: FUSE,
            stays_hidden: false,
            camera: None,
            solid: None,
            background: None,
            moments: Vec::new(),
            layers: Vec::new(),
            palette_alpha: Vec::new(),
        }
    }
}

/// `map`, which is one of the plane, as a map of space that leaves z alone.
pub(crate) fn flat_map(map: DAffine3) -> DAffine3 {
    DAffine3 { matrix3: DMat3::from_cols(map.x_axis, map.y_axis, DVec3::Z), ..map }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layer {
    /// In place of the style's.
    pub palette: Option<Palette>,
    /// The factor of its colours.
    pub gain: f64,
}

named! {
    /// What a flame's depth of field leaves sharp.
    pub(crate) enum Focus {
        Plane = "plane",
        Front = "front",
        Point = "point",
    }
}

/// It takes a point to (X, Y, Z), which is drawn at (X, Y) / (1 − `perspective` Z).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FlameCamera {
    /// In radians.
    pub pitch: f64,
    pub yaw: f64,
    pub bank: f64,
    /// Added to (X, Y, Z).
    pub shift: DVec3,
    /// The z that it turns about.
    pub elevation: f64,
    pub perspective: f64,
    /// Whether points behind it are dropped.
    pub clip: bool,
    pub depth_of_field: f64,
    pub focus: Focus,
    pub focus_point: DVec3,
    pub focus_radius: f64,
    pub focus_exponent: f64,
    /// A point that lies d behind the Z of `fog_start` keeps exp(−`fog` d²) of its colour, and takes the rest from `fog_color`.
    pub fog: f64,
    pub fog_start: f64,
    pub fog_color: Vec3,
}

impl FlameCamera {
    pub fn map(&self) -> DAffine3 {
        let matrix = DMat3::from_rotation_x(self.pitch)
            * DMat3::from_rotation_y(self.bank)
            * DMat3::from_rotation_z(-self.yaw);
        DAffine3::from_mat3_translation(matrix, self.shift - matrix.z_axis * self.elevation)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum FlameField {
    /// The measure alone, shaded like that of any other system.
    Measure(FlameSampling),
    /// The flame's own colours and tones.
    Image {
        sampling: FlameSampling,
        image: FlameImage,
        tone: FlameTone,
        /// The same attractor as an affine system, if the maps are affine and contract.
        affine: Option<Arc<Ifs>>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FlameSampling {
    /// The picture is at least as clean as the plain chaos game's with so many samples for each pixel.
    pub quality: f64,
    /// Whether that game was asked for by name. It is then used at every zoom.
    pub chaos: bool,
}

/// How a flame's samples are coloured and filtered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FlameImage {
    /// The radius of the antialiasing filter, in pixels.
    pub filter: f64,
    pub kernel: FilterKernel,
    /// The bins by which the picture moves left and up.
    pub filter_shift: f64,
    pub estimator: Estimator,
    pub palette_mode: PaletteMode,
    /// The share of the samples that is moved at random, and the radius of that.
    pub jitter: glam::DVec2,
    /// A density u has the level c ln(1 + u / c) for this c, and `glow` / (quality × (samples + 1)) on top.
    pub contrast: f64,
    pub glow: f64,
    /// The span that the brightness suits. Without one it suits all.
    pub exposed_span: Option<f64>,
}

/// Density estimation: a pixel of n samples is blurred over `radius` / n^`curve` pixels, and over
/// at least `minimum`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimator {
    pub radius: f64,
    pub minimum: f64,
    pub curve: f64,
}

/// How a flame's densities become colours.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FlameTone {
    pub brightness: f64,
    pub gamma_threshold: f64,
    pub vibrancy: f64,
    pub highlight_power: f64,
    pub color_gain: DVec3,
    pub alpha_gain: f64,
    pub saturation: f64,
    /// What red, green and blue become, at 33 even steps from 0 to 1.
    pub curves: Option<Arc<[[f32; 3]; 33]>>,
    /// Where it is more than the style's one colour.
    pub background: Option<Arc<FlameBackground>>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct FlameBackground {
    /// In place of the style's: the colours of the corners by rows, and of the middle.
    pub gradient: Option<[Vec3; 5]>,
    /// Those of the flame, which see half the picture's diagonal as `radius`.
    pub maps: Option<Arc<Flame>>,
    pub radius: f64,
}
