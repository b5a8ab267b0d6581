//! The array's instruction set. Every operation on a plane goes through here, and is counted.

use std::cell::Cell;

use serde::Serialize;
use wfm_router::{Axis, Direction, Size};

use super::plane::Plane;

/// PEs along a side of the array, and positions along a side of a sheet.
pub(super) const SIDE: usize = 256;
/// Bits of a row that the controller reads or writes at once. Assumed.
const WORD: i32 = 16;

/// The operations that an [`Aap1`](super::Aap1) has executed, each on one sheet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Operations {
    /// A function of two bits in every PE: 1 cycle, assumed.
    pub logic: u64,
    /// A bit passed to a neighbour: 1 cycle, assumed.
    pub shift: u64,
    /// A bit run along its row or column: 18 cycles, published.
    pub ripple: u64,
    /// Whether any PE has a bit set: 18 cycles, assumed to be as long as a ripple.
    pub test: u64,
    /// 16 bits of a row read or written by the controller: 4 cycles, assumed.
    pub access: u64,
}

impl Operations {
    /// Machine cycles in all.
    pub fn cycles(&self) -> u64 {
        self.logic + self.shift + 18 * (self.ripple + self.test) + 4 * self.access
    }
}

#[derive(Debug, Default)]
pub(super) struct Array {
    width: usize,
    height: usize,
    pub(super) executed: Cell<Operations>,
}

impl Array {
    pub(super) fn fold(&mut self, size: Size) {
        (self.width, self.height) = (size.width() as usize, size.height() as usize);
    }

    /// A larger grid is folded into sheets, and the array executes an operation once for each.
    pub(super) fn sheets(&self) -> u64 {
        (self.width.div_ceil(SIDE) * self.height.div_ceil(SIDE)) as u64
    }

    fn count(&self, times: u64, kind: fn(&mut Operations) -> &mut u64) {
        let mut executed = self.executed.get();
        *kind(&mut executed) += times;
        self.executed.set(executed);
    }

    /// What leaves a sheet comes round the torus, and is masked and merged into the next sheet.
    fn count_seams(&self, way: Direction) {
        let folded = if way.axis() == Axis::X { self.width } else { self.height } > SIDE;
        self.count(2 * u64::from(folded) * self.sheets(), |all| &mut all.logic);
    }

    pub(super) fn zero(&self) -> Plane {
        self.count(self.sheets(), |all| &mut all.logic);
        Plane::empty(self.width, self.height)
    }

    fn logic(&self, a: &Plane, b: &Plane, function: impl Fn(u64, u64) -> u64) -> Plane {
        self.count(self.sheets(), |all| &mut all.logic);
        a.combine(b, function)
    }

    pub(super) fn copy(&self, a: &Plane) -> Plane {
        self.logic(a, a, |a, _| a)
    }

    pub(super) fn and(&self, a: &Plane, b: &Plane) -> Plane {
        self.logic(a, b, |a, b| a & b)
    }

    pub(super) fn or(&self, a: &Plane, b: &Plane) -> Plane {
        self.logic(a, b, |a, b| a | b)
    }

    pub(super) fn without(&self, a: &Plane, b: &Plane) -> Plane {
        self.logic(a, b, |a, b| a & !b)
    }

    pub(super) fn shift(&self, plane: &Plane, way: Direction) -> Plane {
        self.count(self.sheets(), |all| &mut all.shift);
        self.count_seams(way);
        plane.moved(way, 1)
    }

    /// The bits of `from`, and all that they run through in `open`.
    pub(super) fn ripple(&self, from: &Plane, way: Direction, open: &Plane) -> Plane {
        self.count(self.sheets(), |all| &mut all.ripple);
        self.count_seams(way);
        from.rippled(way, open)
    }

    /// Whether any of `planes` has a bit. Layers and sheets are merged for one test.
    pub(super) fn any<'a>(&self, planes: impl ExactSizeIterator<Item = &'a Plane>) -> bool {
        self.count(planes.len() as u64 * self.sheets() - 1, |all| &mut all.logic);
        self.count(1, |all| &mut all.test);
        planes.into_iter().any(Plane::any)
    }

    pub(super) fn read(&self, plane: &Plane, x: i32, y: i32) -> bool {
        self.count(1, |all| &mut all.access);
        plane.get(x, y)
    }

    /// The positions of all set bits, read from the words that have any.
    pub(super) fn read_all(&self, plane: &Plane) -> Vec<(i32, i32)> {
        self.count(self.sheets(), |all| &mut all.test);
        let positions: Vec<_> = plane.ones().collect();
        self.count_words(&positions);
        positions
    }

    /// Where a ripple from `(x, y)` stops, as the number of cells that it runs through.
    pub(super) fn measure_run(&self, (x, y): (i32, i32), way: Direction, open: &Plane) -> usize {
        self.count(1, |all| &mut all.access);
        self.ripple(&self.write(vec![(x, y)]), way, open).ones().count() - 1
    }

    /// A plane with the bits of `positions`.
    pub(super) fn write(&self, mut positions: Vec<(i32, i32)>) -> Plane {
        positions.sort_unstable_by_key(|&(x, y)| (y, x));
        self.count_words(&positions);
        let mut plane = self.zero();
        positions.into_iter().for_each(|(x, y)| plane.set(x, y, true));
        plane
    }

    /// A rectangle is a broadcast row mask and column mask.
    pub(super) fn rectangle(&self, [x0, y0, x1, y1]: [i32; 4]) -> Plane {
        let words = |from: i32, to: i32| (to / WORD - from / WORD + 1) as u64;
        self.count(words(x0, x1) + words(y0, y1), |all| &mut all.access);
        let mut plane = self.zero();
        (y0..=y1).for_each(|y| (x0..=x1).for_each(|x| plane.set(x, y, true)));
        plane
    }

    fn count_words(&self, row_by_row: &[(i32, i32)]) {
        let words = row_by_row.chunk_by(|a, b| (a.0 / WORD, a.1) == (b.0 / WORD, b.1)).count();
        self.count(words as u64, |all| &mut all.access);
    }
}
