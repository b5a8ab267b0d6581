//! Sets of layers and of cells, as bits.

use crate::{Block, Cell, Size};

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
        (0..size.layers()).filter(move |&layer| self.contains(layer))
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
