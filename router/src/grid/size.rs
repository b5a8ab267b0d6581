//! The extent of a grid.

use std::fmt;

use crate::{Block, Cell, ValueError, limits};

/// The extent of a grid, known to be within [`limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Size {
    width: i32,
    height: i32,
    layers: i32,
}

impl Size {
    pub(crate) const UNIT: Self = Self { width: 1, height: 1, layers: 1 };

    /// Checks an extent against the limits.
    ///
    /// # Errors
    /// A sentence that names the limit that was passed.
    pub fn new(width: i64, height: i64, layers: i64) -> Result<Self, ValueError> {
        let fault = if width < 1 || height < 1 || layers < 1 {
            "has no cells: width, height and layers start at 1".into()
        } else if width.max(height) > limits::SIDE {
            format!("is past the limit of {} cells a side", limits::SIDE)
        } else if layers > limits::LAYERS {
            format!("is past the limit of {} layers", limits::LAYERS)
        } else if width * height * layers > limits::CELLS {
            format!("is past the limit of {} cells", limits::CELLS)
        } else {
            return Ok(Self { width: width as i32, height: height as i32, layers: layers as i32 });
        };
        Err(format!("a grid of {width}×{height}×{layers} {fault}").into())
    }

    /// Columns.
    pub const fn width(self) -> i32 {
        self.width
    }

    /// Rows.
    pub const fn height(self) -> i32 {
        self.height
    }

    /// Layers.
    pub const fn layers(self) -> i32 {
        self.layers
    }

    /// Cells on all layers.
    pub const fn cells(self) -> usize {
        self.width as usize * self.height as usize * self.layers as usize
    }

    /// Whether `cell` is on the grid.
    pub const fn contains(self, cell: Cell) -> bool {
        (cell.x as u32) < self.width as u32
            && (cell.y as u32) < self.height as u32
            && (cell.layer as u32) < self.layers as u32
    }

    /// The place of a cell of the grid in a dense array: layer by layer, row by row.
    pub const fn index(self, cell: Cell) -> usize {
        ((cell.layer * self.height + cell.y) * self.width + cell.x) as usize
    }

    /// The inverse of [`index`](Self::index).
    pub const fn cell(self, index: usize) -> Cell {
        let (row, x) = (index as i32 / self.width, index as i32 % self.width);
        Cell::new(x, row % self.height, row / self.height)
    }

    /// The whole grid as a box.
    pub fn whole(self) -> Block {
        Block::new(Cell::new(0, 0, 0), Cell::new(self.width - 1, self.height - 1, self.layers - 1))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}×{}×{}", self.width, self.height, self.layers)
    }
}
