//! A sparse grid of distances to an attractor, and which of its cells are inside the mesh.

use glam::{DVec3, IVec3};

/// The side of the cubes of cells that are stored together.
const BRICK: i32 = 8;
/// The distance in cells at which the surface lies, and the steps of a stored distance in a cell.
const OFFSET: f64 = 0.7;
const STEPS: f64 = 64.0;
/// A cell's top bit says that it holds a point. The others say how far within two cells one is.
const OCCUPIED: u8 = 128;

pub(super) struct Voxels {
    bricks_across: IVec3,
    bricks: Vec<Option<Box<[u8; 512]>>>,
}

/// Corner number `at` of a cube of two cells each way.
pub(super) fn corner(at: u8) -> IVec3 {
    IVec3::new((at & 1).into(), (at >> 1 & 1).into(), (at >> 2).into())
}

impl Voxels {
    pub fn new(size: IVec3) -> Self {
        let bricks_across = size / BRICK + 1;
        Self { bricks_across, bricks: vec![None; bricks_across.element_product() as usize] }
    }

    fn place(&self, cell: IVec3) -> (usize, usize) {
        let ([x, y, _], brick, within) =
            (self.bricks_across.to_array(), cell >> BRICK.ilog2(), cell & (BRICK - 1));
        (
            brick.dot(IVec3::new(1, x, x * y)) as usize,
            within.dot(IVec3::new(1, BRICK, BRICK * BRICK)) as usize,
        )
    }

    fn get(&self, cell: IVec3) -> u8 {
        let (brick, at) = self.place(cell);
        self.bricks[brick].as_ref().map_or(0, |brick| brick[at])
    }

    fn slot(&mut self, cell: IVec3) -> &mut u8 {
        let (brick, at) = self.place(cell);
        &mut self.bricks[brick].get_or_insert_with(|| Box::new([0; 512]))[at]
    }

    /// Adds a point of the attractor. A cell's centre has whole coordinates.
    pub fn add(&mut self, point: DVec3) {
        let home = point.round().as_ivec3();
        for cell in (0..27).map(|at| home + IVec3::new(at % 3, at / 3 % 3, at / 9) - 1) {
            let (nearness, slot) = (
                ((2.0 - cell.as_dvec3().distance(point)) * STEPS).min(127.0) as u8,
                self.slot(cell),
            );
            *slot = *slot & OCCUPIED | (*slot & !OCCUPIED).max(nearness);
        }
        *self.slot(home) |= OCCUPIED;
    }

    pub fn is_occupied(&self, cell: IVec3) -> bool {
        self.get(cell) >= OCCUPIED
    }

    /// The distance in cells from the centre of `cell` to the surface; negative inside it.
    pub fn level(&self, cell: IVec3) -> f64 {
        let own = self.get(cell);
        let level = 2.0 - f64::from(own & !OCCUPIED) / STEPS - OFFSET;
        if own >= OCCUPIED { level.min(-0.05) } else { level }
    }

    pub fn is_inside(&self, cell: IVec3) -> bool {
        self.level(cell) < 0.0
    }

    /// The first cell of each brick that has a point near it.
    pub fn bricks(&self) -> Vec<IVec3> {
        let [x, y, _] = self.bricks_across.to_array();
        let stored = self.bricks.iter().zip(0..).filter(|(brick, _)| brick.is_some());
        stored.map(|(_, at)| IVec3::new(at % x, at / x % y, at / x / y) * BRICK).collect()
    }

    /// The cells of the brick that starts at `first`, and those just before it, that are in the grid.
    pub fn cells(&self, first: IVec3) -> impl Iterator<Item = IVec3> + use<> {
        let (side, end) = (BRICK + 1, self.bricks_across * BRICK - 1);
        let cells = (0..side.pow(3))
            .map(move |at| first - 1 + IVec3::new(at % side, at / side % side, at / side / side));
        cells.filter(move |cell| cell.min_element() >= 0 && cell.cmplt(end).all())
    }

    /// Fills cells of a brick until none meet only along an edge or at a corner, so that the surface
    /// is a manifold.
    pub fn join(&mut self, first: IVec3, mends: &[Option<u8>; 256]) {
        let mut open: Vec<IVec3> = self.cells(first).collect();
        while let Some(block) = open.pop() {
            let filling: usize =
                (0..8).map(|at| usize::from(self.is_inside(block + corner(at))) << at).sum();
            if let Some(at) = mends[filling] {
                *self.slot(block + corner(at)) |= OCCUPIED;
                open.extend((0..8).map(|other| block + corner(at) - corner(other)));
            }
        }
    }
}

/// For each filling of a block of eight, a cell to fill if the full or the empty ones fall apart.
pub(super) fn mends() -> [Option<u8>; 256] {
    std::array::from_fn(|block| {
        let (full, empty) = (|at: u8| block >> at & 1 == 1, |at: u8| block >> at & 1 == 0);
        let diagonal = |at: &u8| {
            [(1, 2), (1, 4), (2, 4)]
                .iter()
                .any(|(u, v)| empty(*at) && full(at ^ u) && full(at ^ v) && empty(at ^ u ^ v))
        };
        let opposite =
            (0..4).find(|&at| [block, !block & 255].contains(&(1 << at | 1 << (at ^ 7))));
        (0..8).find(diagonal).or(opposite.map(|at| if full(at) { at ^ 1 } else { at }))
    })
}
