//! Cells, directions and boxes of the routing grid.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::limits;

/// One cell of one layer. Coordinates count from 0, and y grows downwards.
///
/// Cells are ordered by x, then y, then layer; ties between equally good cells go to the lowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "[i32; 3]", into = "[i32; 3]")]
pub struct Cell {
    /// Column.
    pub x: i32,
    /// Row.
    pub y: i32,
    /// Layer.
    pub layer: i32,
}

impl Cell {
    /// The cell at column `x` and row `y` of `layer`.
    pub const fn new(x: i32, y: i32, layer: i32) -> Self {
        Self { x, y, layer }
    }

    /// The neighbouring cell, which may lie off the grid.
    #[must_use]
    pub const fn step(self, direction: Direction) -> Self {
        let [dx, dy, dl] = direction.offset();
        Self::new(self.x + dx, self.y + dy, self.layer + dl)
    }

    /// Steps to `other` on an empty grid, a change of layer counting as one.
    pub const fn distance(self, other: Self) -> u32 {
        self.planar_distance(other) + self.layer.abs_diff(other.layer)
    }

    /// Steps to `other` on an empty grid, ignoring layers.
    pub const fn planar_distance(self, other: Self) -> u32 {
        self.x.abs_diff(other.x) + self.y.abs_diff(other.y)
    }

    /// The direction of `other`, if it differs from this cell in exactly one coordinate.
    pub fn direction_to(self, other: Self) -> Option<Direction> {
        let sign = |from: i32, to: i32| to.cmp(&from) as i32;
        let offset = [sign(self.x, other.x), sign(self.y, other.y), sign(self.layer, other.layer)];
        Direction::ALL.into_iter().find(|direction| direction.offset() == offset)
    }
}

impl From<[i32; 3]> for Cell {
    fn from([x, y, layer]: [i32; 3]) -> Self {
        Self { x, y, layer }
    }
}

impl From<Cell> for [i32; 3] {
    fn from(cell: Cell) -> Self {
        [cell.x, cell.y, cell.layer]
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {}, {})", self.x, self.y, self.layer)
    }
}

/// One of the three coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// Along a row.
    X,
    /// Along a column.
    Y,
    /// Between layers.
    Layer,
}

/// A step to a neighbouring cell, in the order in which ties are broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// x − 1.
    West,
    /// x + 1.
    East,
    /// y − 1.
    North,
    /// y + 1.
    South,
    /// layer − 1.
    Up,
    /// layer + 1.
    Down,
}

impl Direction {
    /// All six, in tie order. `direction as usize` indexes this array.
    pub const ALL: [Self; 6] =
        [Self::West, Self::East, Self::North, Self::South, Self::Up, Self::Down];
    /// The four that stay on a layer.
    pub const PLANAR: [Self; 4] = [Self::West, Self::East, Self::North, Self::South];

    /// The directions `d` for which bit `d as usize` of `bits` is set, in tie order.
    pub fn among(bits: u8) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(move |&direction| bits >> direction as u8 & 1 == 1)
    }

    /// The change in x, y and layer.
    pub const fn offset(self) -> [i32; 3] {
        [[-1, 0, 0], [1, 0, 0], [0, -1, 0], [0, 1, 0], [0, 0, -1], [0, 0, 1]][self as usize]
    }

    /// The step that undoes this one.
    #[must_use]
    pub const fn opposite(self) -> Self {
        Self::ALL[self as usize ^ 1]
    }

    /// The coordinate that this step changes.
    pub const fn axis(self) -> Axis {
        [Axis::X, Axis::Y, Axis::Layer][self as usize / 2]
    }
}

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
    pub fn new(width: i64, height: i64, layers: i64) -> Result<Self, String> {
        let grid = || format!("a grid of {width}×{height}×{layers}");
        if width < 1 || height < 1 || layers < 1 {
            Err(format!("{} has no cells: width, height and layers start at 1", grid()))
        } else if width.max(height) > limits::SIDE {
            Err(format!("{} is past the limit of {} cells a side", grid(), limits::SIDE))
        } else if layers > limits::LAYERS {
            Err(format!("{} is past the limit of {} layers", grid(), limits::LAYERS))
        } else if width * height * layers > limits::CELLS {
            Err(format!("{} is past the limit of {} cells", grid(), limits::CELLS))
        } else {
            Ok(Self { width: width as i32, height: height as i32, layers: layers as i32 })
        }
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
        Self::new(Cell::new(x0, y0, 0), Cell::new(x1, y1, size.layers - 1))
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

/// A set of layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LayerSet(u64);

impl LayerSet {
    /// Every layer of any grid.
    pub const ALL: Self = Self(u64::MAX);

    /// Whether `layer` is a member.
    pub const fn contains(self, layer: i32) -> bool {
        (layer as u32) < 64 && self.0 >> layer & 1 == 1
    }

    /// The layers that are in both sets.
    #[must_use]
    pub const fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// The members that a grid has, in rising order.
    pub fn within(self, size: Size) -> impl Iterator<Item = i32> {
        (0..size.layers).filter(move |&layer| self.contains(layer))
    }
}

impl FromIterator<i32> for LayerSet {
    /// Numbers that are no layer of any grid are left out.
    fn from_iter<I: IntoIterator<Item = i32>>(layers: I) -> Self {
        let bit = |layer: i32| 1u64.checked_shl(layer as u32).unwrap_or(0);
        Self(layers.into_iter().fold(0, |set, layer| set | bit(layer)))
    }
}

/// One bit for each cell of a grid.
#[derive(Clone, Debug)]
pub(crate) struct CellSet {
    size: Size,
    words: Vec<u64>,
}

impl CellSet {
    /// The cells of `blocks`, which lie on the grid.
    pub(crate) fn of_blocks(size: Size, blocks: &[Block]) -> Self {
        let mut words = vec![0u64; size.cells().div_ceil(64)];
        for block in blocks {
            for start in block.row_starts() {
                let (mut bit, end) = (size.index(start), size.index(start) + block.width());
                while bit < end {
                    let count = (64 - bit % 64).min(end - bit);
                    words[bit / 64] |= u64::MAX >> (64 - count) << (bit % 64);
                    bit += count;
                }
            }
        }
        Self { size, words }
    }

    pub(crate) fn contains(&self, cell: Cell) -> bool {
        let bit = self.size.index(cell);
        self.words[bit / 64] >> (bit % 64) & 1 == 1
    }
}
