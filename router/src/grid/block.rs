//! Boxes of cells.

use crate::{Cell, Size};

/// A box of cells, both corners included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    low: Cell,
    high: Cell,
}

impl Block {
    /// The box between two opposite corners, given in any order.
    pub fn new(a: Cell, b: Cell) -> Self {
        Self {
            low: Cell::new(a.x.min(b.x), a.y.min(b.y), a.layer.min(b.layer)),
            high: Cell::new(a.x.max(b.x), a.y.max(b.y), a.layer.max(b.layer)),
        }
    }

    /// The rectangle `[x0, y0, x1, y1]` through all layers of a grid.
    pub fn through([x0, y0, x1, y1]: [i32; 4], size: Size) -> Self {
        Self::new(Cell::new(x0, y0, 0), Cell::new(x1, y1, size.layers() - 1))
    }

    /// The smallest box that holds all of `cells`, if there are any.
    pub fn around(cells: impl IntoIterator<Item = Cell>) -> Option<Self> {
        cells.into_iter().map(|cell| Self::new(cell, cell)).reduce(|a, b| Self {
            low: Self::new(a.low, b.low).low,
            high: Self::new(a.high, b.high).high,
        })
    }

    /// The corner with the lowest coordinates.
    pub const fn low(self) -> Cell {
        self.low
    }

    /// The corner with the highest coordinates.
    pub const fn high(self) -> Cell {
        self.high
    }

    /// The cell of the box that is nearest to `cell`.
    pub fn nearest(self, cell: Cell) -> Cell {
        Cell::new(
            cell.x.clamp(self.low.x, self.high.x),
            cell.y.clamp(self.low.y, self.high.y),
            cell.layer.clamp(self.low.layer, self.high.layer),
        )
    }

    /// Whether `cell` is inside.
    pub fn contains(self, cell: Cell) -> bool {
        self.nearest(cell) == cell
    }

    /// The first cell of each row of the box.
    pub fn row_starts(self) -> impl Iterator<Item = Cell> {
        let Self { low, high } = self;
        (low.layer..=high.layer)
            .flat_map(move |layer| (low.y..=high.y).map(move |y| Cell::new(low.x, y, layer)))
    }

    /// Cells in each row.
    pub const fn width(self) -> usize {
        self.high.x.abs_diff(self.low.x) as usize + 1
    }

    /// Every cell, layer by layer and row by row.
    pub fn cells(self) -> impl Iterator<Item = Cell> {
        self.row_starts()
            .flat_map(move |start| (start.x..=self.high.x).map(move |x| Cell { x, ..start }))
    }
}
