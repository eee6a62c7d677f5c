//! A piece's place in the palette, gathered from its address as it is composed.
//!
//! Only the steps that shrink a piece below the size of the view count, and the step that crosses
//! that size counts in part. A view of the whole is thus coloured by the first indices, a deep
//! view by the indices that tell its own pieces apart, and a zoom passes smoothly between them.

use crate::spec::style::{ColorBy, ColorRule};
use crate::system::{Edge, Graph, ROOT, spread};

/// Colouring by depth counts the maps that it takes to shrink the view this many times.
const DEPTH_SHRINK: f64 = 24.0;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ColorIndex {
    pub sum: f32,
    /// The indices counted so far, or for depth the share of the shrinking done.
    pub progress: f32,
}

/// The rule for colour indices. A film can be shaded anew under any style with the same rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coloring {
    Off,
    Index {
        maps: usize,
        count: u32,
    },
    /// The first `count` maps' numbers, from 1, as the digits of a fraction in base `maps + 1`.
    Address {
        maps: usize,
        count: u32,
    },
    State,
    /// In the plane: the length of the address.
    Length,
    /// In space: the distance from the camera, which shaders find for each point.
    Distance,
    /// In the tree of a fixed sample: each edge brings the colour index of its point.
    Given,
    /// Of an L-system: the turtle's colour, the brackets around a segment, and the way along the path.
    Pen,
    Branching,
    Path,
}

impl Coloring {
    /// For a system of `maps` maps, which may be seen `in_space` through a camera.
    pub fn new(rule: ColorRule, maps: usize, in_space: bool) -> Self {
        match rule.by {
            ColorBy::Value | ColorBy::Constant => Self::Off,
            ColorBy::Index | ColorBy::Flame | ColorBy::File | ColorBy::Path => {
                let enough = (64f64.ln() / (maps.max(2) as f64).ln() - 1e-9).ceil() as u32;
                Self::Index { maps, count: rule.indices.unwrap_or(enough) }
            }
            ColorBy::State => Self::State,
            ColorBy::Depth if in_space => Self::Distance,
            ColorBy::Depth => Self::Length,
        }
    }

    pub fn of_lsystem(rule: ColorRule) -> Self {
        match rule.by {
            ColorBy::Value | ColorBy::Constant => Self::Off,
            ColorBy::File => Self::Pen,
            ColorBy::Depth => Self::Branching,
            _ => Self::Path,
        }
    }

    /// Whether its values fill only a part of 0 to 1, which is then stretched over the palette.
    pub fn needs_fitting(self) -> bool {
        matches!(self, Self::Length | Self::Distance | Self::Branching)
    }

    pub fn is_address(self) -> bool {
        matches!(self, Self::Address { .. })
    }

    fn goal(self) -> f32 {
        match self {
            Self::Off | Self::Distance | Self::Given => 0.0,
            Self::Index { count, .. } | Self::Address { count, .. } => count as f32,
            Self::State | Self::Length | Self::Pen | Self::Branching | Self::Path => 1.0,
        }
    }

    /// Whether all parts of a piece with this colour index have the same one.
    pub fn settled(self, color_index: ColorIndex) -> bool {
        color_index.progress >= self.goal()
    }

    /// The colour index after `edge`, which takes a piece from `sizes[0]` to `sizes[1]` times the view's size.
    pub fn step(self, color_index: ColorIndex, edge: &Edge, sizes: [f64; 2]) -> ColorIndex {
        if self == Self::Given {
            return ColorIndex { sum: edge.shade as f32, progress: 1.0 };
        }
        if let Self::Pen | Self::Branching = self {
            // A negative shade sets the pen's colour, less 256.
            let (shade, progress) = (edge.shade as f32, f32::from(sizes[1] < 1.0 / 256.0));
            let sum = match self {
                Self::Pen if shade < 0.0 => shade + 256.0,
                Self::Pen => (color_index.sum.round() + shade) % 256.0,
                _ => color_index.sum + shade,
            };
            return ColorIndex { sum, progress };
        }
        if let (Self::Address { maps, .. }, false) = (self, self.settled(color_index)) {
            let progress = color_index.progress + 1.0;
            return ColorIndex {
                sum: color_index.sum
                    + (edge.index + 1) as f32 * (maps as f32 + 1.0).powf(-progress),
                progress,
            };
        }
        if self.settled(color_index)
            || (color_index.progress == 0.0 && sizes[1] > 1.0 && sizes[0] > 1.001)
        {
            return color_index;
        }
        // A body is one colour: the middle of what is left of its piece's range.
        if let Self::Index { maps, .. } = self
            && edge.index >= maps
        {
            let [now, last] =
                [color_index.progress, self.goal()].map(|at| (maps.max(2) as f32).powf(-at));
            return ColorIndex { sum: color_index.sum + (now - last) / 2.0, progress: self.goal() };
        }
        let [before, after] = sizes.map(|size| size.max(1e-12).ln() as f32);
        let share = if color_index.progress > 0.0 || before <= 1e-3 {
            1.0
        } else {
            after / (after - before)
        };
        let (base, label) = match self {
            Self::Index { maps, .. } => (maps.max(2) as f32, spread(edge.index, maps) as f32),
            // A piece spans 256 to the power −progress of the palette.
            Self::Path => {
                let (start, shrink) = (
                    (edge.cumulative - edge.chance) as f32,
                    1.0 + share * (edge.chance as f32 - 1.0),
                );
                let sum = color_index.sum + share * start * 256f32.powf(-color_index.progress);
                return ColorIndex {
                    sum,
                    progress: color_index.progress - shrink.max(1e-9).log2() / 8.0,
                };
            }
            Self::Length => {
                let progress =
                    (-after / DEPTH_SHRINK.ln() as f32).max(color_index.progress + 0.002);
                let needed =
                    ((1.0 - color_index.progress) / (progress - color_index.progress)).min(1.0);
                return ColorIndex { sum: color_index.sum + share * needed, progress };
            }
            _ => (2.0, edge.shade as f32),
        };
        let progress = (color_index.progress + share).min(self.goal());
        ColorIndex {
            sum: color_index.sum
                + label * (base.powf(-color_index.progress) - base.powf(-progress)),
            progress,
        }
    }

    /// The settled colour index of a mixture of all of the addresses of `graph`.
    pub fn mixed(self, graph: &Graph) -> ColorIndex {
        let mean = |of: &dyn Fn(&Edge) -> f64| {
            graph.states[ROOT].edges.iter().map(|edge| edge.chance * of(edge)).sum::<f64>() as f32
        };
        let sum = match self {
            Self::Index { maps, .. } => {
                mean(&|edge| if edge.index < maps { spread(edge.index, maps) } else { 0.5 })
                    * (1.0 - (maps.max(2) as f32).powf(-self.goal()))
            }
            Self::State => mean(&|edge| edge.shade) / 2.0,
            Self::Length => DEPTH_SHRINK.log2() as f32,
            _ => 0.0,
        };
        ColorIndex { sum, progress: self.goal() }
    }

    /// From 0 to 1. What is still open of an unsettled colour index is taken to be like the rest.
    pub fn value(self, color_index: ColorIndex) -> f32 {
        match self {
            Self::Off | Self::Distance => 0.0,
            Self::Given | Self::Address { .. } | Self::Branching => color_index.sum,
            Self::Pen => color_index.sum.round() / 255.0,
            Self::Path => color_index.sum + 256f32.powf(-color_index.progress) / 2.0,
            _ if color_index.progress <= 1e-4 => 0.5,
            Self::Index { maps, .. } => {
                color_index.sum / (1.0 - (maps.max(2) as f32).powf(-color_index.progress))
            }
            Self::State => color_index.sum / (1.0 - 0.5f32.powf(color_index.progress)),
            Self::Length => (1.0 + color_index.sum / color_index.progress.min(1.0)).log2() / 10.0,
        }
        .clamp(0.0, 1.0)
    }
}
