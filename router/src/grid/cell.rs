//! Cells, and the steps between them.

use std::fmt;

use serde::{Deserialize, Serialize};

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
