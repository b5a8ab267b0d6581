//! The grid as bits, for methods that search it themselves instead of through an engine.

use crate::via_room::ViaRoom;
use crate::{Axis, Block, Cell, NetId, Path, Problem, Size};

/// A straight stretch of cells along a row or a column of one layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run {
    /// [`Axis::X`] or [`Axis::Y`].
    pub(super) axis: Axis,
    /// Its lowest cell.
    pub(super) start: Cell,
    /// The coordinate along `axis` of its highest cell.
    pub(super) end: i32,
}

/// A cell's coordinate along `axis`, and the one that names its row or column.
pub(super) fn split(cell: Cell, axis: Axis) -> (i32, i32) {
    if axis == Axis::X { (cell.x, cell.y) } else { (cell.y, cell.x) }
}

/// `cell`, moved along `axis` to the coordinate `to`.
pub(super) fn slide(cell: Cell, axis: Axis, to: i32) -> Cell {
    if axis == Axis::X { Cell { x: to, ..cell } } else { Cell { y: to, ..cell } }
}

/// One bit a cell for each planar axis, stored so that a row or a column is consecutive words.
pub(super) struct Lines {
    size: Size,
    words: [Vec<u64>; 2],
    /// The cells that [`reach`](Self::reach) has looked at.
    pub(super) examined: std::cell::Cell<u64>,
}

impl Lines {
    pub(super) fn new(size: Size) -> Self {
        Self {
            size,
            examined: 0.into(),
            words: [(); 2].map(|()| vec![0; size.cells().div_ceil(64)]),
        }
    }

    fn bit(&self, cell: Cell, axis: Axis) -> usize {
        let (along, line) = split(cell, axis);
        let (length, lines) = split(Cell::new(self.size.width(), self.size.height(), 0), axis);
        (cell.layer * lines + line) as usize * length as usize + along as usize
    }

    pub(super) fn get(&self, cell: Cell, axis: Axis) -> bool {
        let bit = self.bit(cell, axis);
        self.words[axis as usize][bit / 64] >> (bit % 64) & 1 == 1
    }

    pub(super) fn put(&mut self, run: Run, value: bool) {
        let mut bit = self.bit(run.start, run.axis);
        let end = bit + (run.end - split(run.start, run.axis).0) as usize + 1;
        while bit < end {
            let count = (64 - bit % 64).min(end - bit);
            let mask = u64::MAX >> (64 - count) << (bit % 64);
            let word = &mut self.words[run.axis as usize][bit / 64];
            *word = if value { *word | mask } else { *word & !mask };
            bit += count;
        }
    }

    /// How far one gets from the clear cell `from` towards the coordinate `to` on clear cells.
    pub(super) fn reach(&self, from: Cell, axis: Axis, to: i32) -> i32 {
        let (words, along) = (&self.words[axis as usize], split(from, axis).0);
        let (first, wanted) = (self.bit(from, axis), along.abs_diff(to) as usize);
        // Clear cells found so far, `from` included.
        let mut clear = 0;
        while clear <= wanted {
            let bit = if to > along { first + clear } else { first - clear };
            let (word, offset) = (words[bit / 64], bit % 64);
            let (zeros, rest) = match to > along {
                true => ((word >> offset).trailing_zeros() as usize, 64 - offset),
                false => ((word << (63 - offset)).leading_zeros() as usize, offset + 1),
            };
            clear += zeros.min(rest);
            if zeros < rest {
                break;
            }
        }
        let clear = clear.clamp(1, wanted + 1);
        self.examined.update(|examined| examined + clear as u64);
        along + (to - along).signum() * (clear - 1) as i32
    }
}

/// Where wires and vias are forbidden.
pub(super) struct Bitmap<'a> {
    problem: &'a Problem,
    pub(super) taken: Lines,
    vias: ViaRoom,
}

impl<'a> Bitmap<'a> {
    /// The blocks, pins and existing wiring of `problem`.
    pub(super) fn new(problem: &'a Problem) -> Self {
        let size = problem.size();
        let mut bitmap = Self { problem, taken: Lines::new(size), vias: ViaRoom::new(problem) };
        problem.blocks().iter().for_each(|&block| bitmap.fill(block, true));
        for net in problem.net_ids() {
            bitmap.set(problem.net(net).pin_cells(size), true);
            bitmap.lay(net, &problem.net(net).wires);
        }
        bitmap
    }

    pub(super) fn size(&self) -> Size {
        self.problem.size()
    }

    fn fill(&mut self, block: Block, taken: bool) {
        let (low, high) = (block.low(), block.high());
        for start in block.row_starts() {
            self.taken.put(Run { axis: Axis::X, start, end: high.x }, taken);
        }
        for start in Block::new(low, Cell { y: low.y, ..high }).cells() {
            self.taken.put(Run { axis: Axis::Y, start, end: high.y }, taken);
        }
    }

    pub(super) fn set(&mut self, cells: impl IntoIterator<Item = Cell>, taken: bool) {
        for start in cells {
            self.taken.put(Run { axis: Axis::X, start, end: start.x }, taken);
            self.taken.put(Run { axis: Axis::Y, start, end: start.y }, taken);
        }
    }

    /// Takes the cells of new wiring, and bars vias near its own.
    pub(super) fn lay(&mut self, net: NetId, paths: &[Path]) {
        self.set(paths.iter().flat_map(Path::cells), true);
        self.space_vias(net, paths, true);
    }

    pub(super) fn space_vias(&mut self, net: NetId, paths: &[Path], barred: bool) {
        if self.problem.rules().via_spacing > 1 {
            let vias = self.problem.net(net).vias(paths);
            vias.for_each(|((x, y), _)| self.space_via(Cell::new(x, y, 0), barred));
        }
    }

    /// Bars the positions around one via, or lifts those bars.
    pub(super) fn space_via(&mut self, via: Cell, barred: bool) {
        for near in self.problem.rules().too_close((via.x, via.y)) {
            self.vias.bar(near, barred);
        }
    }

    pub(super) fn is_free(&self, cell: Cell) -> bool {
        !self.taken.get(cell, Axis::X)
    }

    /// Whether the free cell `from` is on `layer`, or a via can take it there.
    pub(super) fn climbs(&self, from: Cell, layer: i32) -> bool {
        let mut between = layer.min(from.layer)..=layer.max(from.layer);
        from.layer == layer
            || between.all(|layer| self.is_free(Cell { layer, ..from }))
                && self.vias.takes_via(from)
    }

    /// The longest free run through the free cell `cell`.
    pub(super) fn run(&self, cell: Cell, axis: Axis) -> Run {
        let last = split(self.size().whole().high(), axis).0;
        let start = slide(cell, axis, self.taken.reach(cell, axis, 0));
        Run { axis, start, end: self.taken.reach(cell, axis, last) }
    }
}
