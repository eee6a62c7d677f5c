//! How a picture is divided into units of work, and how those are dealt to the parts of a render.

use super::Plan;
use crate::film::{Film, Purpose, Share};
use crate::gpu::Gpu;
use crate::spec::Tile;

/// The side of a tile in film pixels, unless the scene gives one.
const DEFAULT_SIDE: u32 = 2048;
/// That of a paged picture, whose tiles only develop samples that are there. Smaller ones leave more memory to the pages.
const PAGED_SIDE: u32 = 1024;
/// The pixels by which tiles overlap.
pub(super) const MARGIN: u32 = 3;
/// The most pixels in a band of rows.
const BAND_PIXELS: u32 = 1 << 24;
/// The smallest side in film pixels to which tiles shrink when the device's memory runs out.
const LEAST_SIDE: u32 = 128;
/// The most parts of one render.
pub(crate) const MOST_PARTS: u32 = 100_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Layout {
    /// The picture's size, and a tile's.
    pub size: [u32; 2],
    pub tile: [u32; 2],
    /// Shading looks at neighbours, so each tile has a margin that is cut off again.
    pub margin: u32,
    /// Whether samples fall all over the picture. They are then taken once, as one unit, and the tiles develop them.
    pub is_paged: bool,
}

/// Work that can be done anywhere, saved, and merged with the rest: a tile, or a share of a tile's samples.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    /// That of its tile, by rows; or [`Unit::PAGED`].
    pub number: u32,
    /// Its pixels without the margin.
    pub tile: Tile,
    pub share: Option<Share>,
}

impl Unit {
    /// The number of the unit that has all samples of a paged picture.
    pub const PAGED: u32 = u32::MAX;
}

impl Layout {
    /// One film if that holds the picture, and no smaller `side` is asked for. `None` if no tile fits the device.
    pub fn new(gpu: &Gpu, plan: &Plan, side: Option<u32>) -> Option<Self> {
        let mut layout = Self::unpaged(gpu, plan, side)?;
        if layout.is_paged && layout.tile[0] > PAGED_SIDE {
            layout = Self::of_side(plan, PAGED_SIDE);
        }
        Some(layout)
    }

    /// As [`new`](Self::new), but the tiles of a paged picture are as large as any.
    pub(super) fn unpaged(gpu: &Gpu, plan: &Plan, side: Option<u32>) -> Option<Self> {
        let (size, supersample) = (plan.film.projection.size, plan.film.supersample);
        let is_asked = side.is_some_and(|side| side < size[0].max(size[1]));
        let mut layout = Self { size, tile: size, margin: 0, is_paged: false };
        if is_asked || !layout.fits(gpu, plan) {
            layout = Self::of_side(plan, side.unwrap_or(u32::MAX).min(DEFAULT_SIDE / supersample));
        }
        while !layout.fits(gpu, plan) {
            layout = layout.halved(plan)?;
        }
        Some(layout)
    }

    pub(super) fn of_side(plan: &Plan, side: u32) -> Self {
        let size = plan.film.projection.size;
        let tile = [side, side.min(BAND_PIXELS / size[0])];
        let margin = if tile == size { 0 } else { Self::margin_for(plan) };
        Self { size, tile, margin, is_paged: tile != size && plan.film.stage.samples_everywhere() }
    }

    /// The margin that the tiles of `plan` need. A field's values have a picture's tiles, so that a
    /// film of its picture gives the same values.
    pub(super) fn margin_for(plan: &Plan) -> u32 {
        match plan.film.purpose {
            Purpose::Picture => {
                let is_path_traced = plan.film.stage.is_path_traced();
                let shading =
                    if is_path_traced { crate::solid::light::shade::FILTER_REACH } else { MARGIN };
                shading + plan.style.halftone.map_or(0, |_| crate::shade::halftone::BLOCK)
            }
            Purpose::Values if !plan.film.stage.takes_samples() => MARGIN,
            _ => 0,
        }
    }

    /// With tiles of half the side, unless they are as small as they get.
    pub(super) fn halved(&self, plan: &Plan) -> Option<Self> {
        let supersample = plan.film.supersample;
        let side = (self.tile[0].max(self.tile[1]) / 2).min(DEFAULT_SIDE / supersample);
        (side * supersample >= LEAST_SIDE).then(|| Self::of_side(plan, side))
    }

    pub(super) fn fits(&self, gpu: &Gpu, plan: &Plan) -> bool {
        Film::fits(gpu, self.tile.map(|side| side + 2 * self.margin), plan.film.supersample)
    }

    pub fn is_split(&self) -> bool {
        self.tile != self.size
    }

    pub fn tile_count(&self) -> u64 {
        (0..2).map(|axis| u64::from(self.size[axis].div_ceil(self.tile[axis]))).product()
    }

    /// Row by row.
    pub(super) fn tiles(&self) -> Vec<Unit> {
        let tiles = Tile::whole(self.size).split(self.tile).into_iter().zip(0..);
        tiles.map(|(tile, number)| Unit { number, tile, share: None }).collect()
    }

    /// Those that a film has a record of.
    pub(super) fn units(&self) -> Vec<Unit> {
        match self.is_paged {
            true => vec![Unit { number: Unit::PAGED, tile: Tile::whole(self.size), share: None }],
            false => self.tiles(),
        }
    }

    /// The units of one `part`. They are dealt in turn, so that each part gets some of every area.
    /// Where the parts are more, those that meet in a unit share its samples, if it `takes_samples`.
    pub(super) fn units_of(&self, part: Share, takes_samples: bool) -> Vec<Unit> {
        let units = self.units();
        let count = units.len() as u32;
        if count >= part.count || !takes_samples {
            return units
                .into_iter()
                .skip(part.index as usize)
                .step_by(part.count as usize)
                .collect();
        }
        let (index, at) = (part.index / count, part.index % count);
        let share = Share { index, count: (part.count - at).div_ceil(count) };
        vec![Unit { share: (share.count > 1).then_some(share), ..units[at as usize] }]
    }
}
