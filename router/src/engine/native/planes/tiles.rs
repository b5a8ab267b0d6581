//! The grid as tiles of bit planes.

use super::bits::{Bits, Plane, SIDE};
use crate::engine::Occupancy;
use crate::{Block, Cell, Size};

/// 16×16 cells of one layer. Past the edge of the grid they are fixed.
#[derive(Clone, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct Tile {
    pub(super) fixed: Plane,
    pub(super) wire: Plane,
    /// The rest, but for `no_via`, is empty between waves.
    pub(super) seen: Plane,
    /// Cells to be labelled at a coming level, by that level modulo 3.
    pub(super) pending: [Plane; 3],
    /// The two bits of the level modulo 4.
    pub(super) level: [Plane; 2],
    pub(super) target: Plane,
    pub(super) no_via: Plane,
}

/// Where a tile is: its top left cell.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Origin {
    pub(super) x: u16,
    pub(super) y: u16,
    pub(super) layer: u8,
}

/// The one tile that stands for all that lie off the grid.
pub(super) const OUTSIDE: usize = 0;

/// Tiles go by row, then column, then layer, after [`OUTSIDE`].
#[derive(Clone, Debug)]
pub(super) struct Tiles {
    pub(super) size: Size,
    /// From a tile to the one south of it.
    pub(super) row: usize,
    pub(super) tiles: Vec<Tile>,
    pub(super) origins: Vec<Origin>,
}

impl Tiles {
    pub(super) fn new(size: Size) -> Self {
        let starts = |side: i32| (0..side).step_by(SIDE as usize);
        let row = starts(size.width()).len() * size.layers() as usize;
        let count = 1 + row * starts(size.height()).len();
        let (mut tiles, mut origins) = (Vec::with_capacity(count), Vec::with_capacity(count));
        tiles.push(Tile { fixed: Plane::FULL, ..Tile::default() });
        origins.push(Origin::default());
        for (x, y) in starts(size.height()).flat_map(|y| starts(size.width()).map(move |x| (x, y)))
        {
            let fixed = Plane::FULL.without(rectangle(size.whole(), x, y));
            for layer in 0..size.layers() as u8 {
                tiles.push(Tile { fixed, ..Tile::default() });
                origins.push(Origin { x: x as u16, y: y as u16, layer });
            }
        }
        Self { size, row, tiles, origins }
    }

    /// The tile and bit of a cell of the grid.
    #[inline(always)]
    pub(super) fn locate(&self, cell: Cell) -> (usize, u8) {
        let (x, y, side) = (cell.x as usize, cell.y as usize, SIDE as usize);
        let column = x / side * self.size.layers() as usize + cell.layer as usize;
        (1 + y / side * self.row + column, (y % side * side + x % side) as u8)
    }

    pub(super) fn cells(&self, tile: usize, plane: Plane) -> impl Iterator<Item = Cell> + use<> {
        let Origin { x, y, layer } = self.origins[tile];
        plane.ones().map(i32::from).map(move |bit| {
            Cell::new(i32::from(x) + bit % SIDE, i32::from(y) + bit / SIDE, layer.into())
        })
    }

    pub(super) fn set(&mut self, cell: Cell, occupancy: Occupancy) {
        let (tile, bit) = self.locate(cell);
        self.tiles[tile].fixed.set(bit, occupancy == Occupancy::Fixed);
        self.tiles[tile].wire.set(bit, occupancy == Occupancy::Wire);
    }

    pub(super) fn fill(&mut self, block: Block, occupancy: Occupancy) {
        self.each_under(block, |tile, cells| {
            assign(&mut tile.fixed, cells, occupancy == Occupancy::Fixed);
            assign(&mut tile.wire, cells, occupancy == Occupancy::Wire);
        });
    }

    pub(super) fn permit_vias(&mut self, block: Block, permitted: bool) {
        self.each_under(block, |tile, cells| assign(&mut tile.no_via, cells, !permitted));
    }

    fn each_under(&mut self, block: Block, mut change: impl FnMut(&mut Tile, Plane)) {
        let (low, high) = (block.low(), block.high());
        let starts = |from: i32, to: i32| (from / SIDE * SIDE..=to).step_by(SIDE as usize);
        for (x, y) in starts(low.y, high.y).flat_map(|y| starts(low.x, high.x).map(move |x| (x, y)))
        {
            let first = self.locate(Cell::new(x, y, low.layer)).0;
            for tile in &mut self.tiles[first..=first + (high.layer - low.layer) as usize] {
                change(tile, rectangle(block, x, y));
            }
        }
    }
}

fn assign(plane: &mut Plane, cells: Plane, value: bool) {
    *plane = if value { plane.or(cells) } else { plane.without(cells) };
}

/// The part of `block` in the tile whose top left cell is (x, y).
fn rectangle(block: Block, x: i32, y: i32) -> Plane {
    let between = |prefixes: &[Plane; 17], from: i32, to: i32| {
        prefixes[(to + 1).clamp(0, SIDE) as usize].without(prefixes[from.clamp(0, SIDE) as usize])
    };
    let (low, high) = (block.low(), block.high());
    between(&Plane::COLUMNS, low.x - x, high.x - x).and(between(
        &Plane::ROWS,
        low.y - y,
        high.y - y,
    ))
}
