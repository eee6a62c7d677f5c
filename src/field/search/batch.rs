//! One batch of a search on the device: some tiles with their lists, cut into blocks of 8 × 8 pixels.

use std::sync::Arc;
use std::time::Duration;

use super::{Area, Round, Search};
use crate::film::Target;
use crate::gpu::jobs::Jobs;
use crate::gpu::layout::shared;
use crate::gpu::{Bind, Shader};
use crate::spec::Tile;

/// The side of the block that a workgroup searches.
pub(super) const BLOCK: u32 = 8;

shared! {
    pub(crate) struct SearchUniforms {
        /// The first vector of the blocks in the table.
        blocks: u32,
        padding: u32,
        axis: [f32; 2],
        settings: [f32; 4],
        more: [f32; 4],
        to_world: [[f32; 4]; 3],
    }
}

shared! {
    pub(crate) struct Job {
        corner: [u32; 2],
        size: [u32; 2],
        first: u32,
        stop: u32,
        own: u32,
        steps: u32,
    }
}

shared! {
    pub(crate) struct Report {
        finished: u32,
        value: f32,
        cost: u32,
        excess: f32,
    }
}

/// A rectangle of the film's pixels, and what matters to it or to one around it.
pub(super) struct Pending<L> {
    pub tile: Tile,
    pub list: Arc<L>,
    /// How often a search here has failed.
    pub effort: u32,
}

pub(super) struct Batch<L> {
    pub tiles: Vec<Pending<L>>,
    /// Each with the number of its tile.
    pub blocks: Vec<(Tile, usize)>,
    pub jobs: Jobs,
    uniforms: SearchUniforms,
    table: wgpu::Texture,
    reports: wgpu::Buffer,
}

impl<L> Batch<L> {
    pub fn new<S: Search<List = L>>(
        target: &Target,
        search: &S,
        tiles: Vec<Pending<L>>,
        round: Round,
    ) -> Self {
        let mut table = search.subtrees(tiles.iter().map(|tile| &*tile.list));
        let (mut blocks, mut entries) = (Vec::new(), Vec::new());
        for (number, Pending { tile, list, effort }) in tiles.iter().enumerate() {
            let first = table.end();
            let own = search.pack(list, &Area::new(target, *tile, *effort, round), &mut table);
            let (corner, at) = (tile.corner.map(|x| x as u32), table.end());
            let job =
                Job { corner, size: tile.size, first, stop: at, own: at + 2, steps: round.steps };
            table.vectors.extend(bytemuck::cast::<_, [[u32; 4]; 2]>(job));
            table.vectors.extend(own.into_iter().map(bytemuck::cast::<_, [u32; 4]>));
            let steps = |axis: usize| (0..tile.size[axis]).step_by(BLOCK as usize);
            for [x, y] in steps(1).flat_map(|y| steps(0).map(move |x| [x, y])) {
                let size = [tile.size[0] - x, tile.size[1] - y].map(|left| left.min(BLOCK));
                blocks.push((
                    Tile { corner: [tile.corner[0] + x as i32, tile.corner[1] + y as i32], size },
                    number,
                ));
                entries.push([at, x, y, 0]);
            }
        }
        let ([settings, more], gpu) = (search.settings(), &target.gpu);
        let axis = target.projection.rotation.x_axis.truncate().as_vec2().to_array();
        let to_world = [0, 1, 2]
            .map(|axis| target.projection.rotation.row(axis).as_vec3().extend(0.0).to_array());
        let uniforms =
            SearchUniforms { blocks: table.end(), padding: 0, axis, settings, more, to_world };
        table.vectors.append(&mut entries);
        let count = blocks.len() as u64;
        let (table, reports) =
            (gpu.table(&table.vectors), gpu.zeros(size_of::<Report>() as u64 * count));
        Self { tiles, blocks, jobs: Jobs::new(gpu, count, 1), uniforms, table, reports }
    }

    /// Submits as many of the blocks that are left as fit in `slice`.
    pub fn run(&mut self, target: &Target, shader: &Shader, film: &wgpu::Texture, slice: Duration) {
        let binds = [
            Bind::uniform(&self.uniforms),
            Bind::Texture(&self.table),
            Bind::Texture(film),
            Bind::Buffer(&self.reports),
        ];
        let bytes = (size_of::<Report>() * self.blocks.len()) as u64;
        self.jobs.run(&target.gpu, shader, &binds, slice, Some((&self.reports, bytes)));
    }

    pub fn is_done(&self) -> bool {
        self.jobs.done() == self.jobs.total()
    }

    /// One for each block, once all are done.
    pub fn reports(&self) -> &[Report] {
        bytemuck::cast_slice(&self.jobs.results)
    }
}
