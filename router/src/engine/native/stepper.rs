//! A wave that advances one generation at a time, over a queue of cells.

use crate::engine::{
    AtWire, EngineError, Expansion, Occupancy, Result, Until, WaveRules, trace_step,
};
use crate::{Axis, Cell, Direction, Size};

/// One bit for each direction in which a cell has a neighbour of the generation before.
const PREDECESSORS: u16 = 0x3f;
const LABELLED: u16 = 1 << 6;
const FIXED: u16 = 1 << 7;
const WIRE: u16 = 1 << 8;
const TARGET: u16 = 1 << 9;
const NO_VIA: u16 = 1 << 10;

/// The grid has a fixed guard column and row, so only steps between layers need a bounds test.
#[derive(Clone, Debug)]
pub(super) struct Stepper {
    size: Size,
    state: Vec<u16>,
    rules: WaveRules,
    front: Vec<u32>,
    next: Vec<u32>,
    contacts: Vec<u32>,
    /// Cells to restore when the wave ends.
    marked: Vec<u32>,
}

impl Stepper {
    pub(super) fn new(size: Size) -> Self {
        let (row, plane) = strides(size);
        let mut stepper = Self {
            size,
            state: vec![FIXED; row + plane * size.layers() as usize],
            rules: WaveRules::default(),
            front: Vec::new(),
            next: Vec::new(),
            contacts: Vec::new(),
            marked: Vec::new(),
        };
        for start in size.whole().row_starts() {
            let first = stepper.index(start);
            stepper.state[first..first + size.width() as usize].fill(0);
        }
        stepper
    }

    fn index(&self, cell: Cell) -> usize {
        let (row, plane) = strides(self.size);
        cell.layer as usize * plane + (cell.y as usize + 1) * row + cell.x as usize
    }

    fn cell(&self, index: u32) -> Cell {
        let (row, plane) = strides(self.size);
        let at = index as usize - row;
        Cell::new((at % row) as i32, (at % plane / row) as i32, (at / plane) as i32)
    }

    pub(super) fn set(&mut self, cell: Cell, occupancy: Occupancy) {
        let index = self.index(cell);
        self.state[index] = self.state[index] & !(FIXED | WIRE)
            | match occupancy {
                Occupancy::Free => 0,
                Occupancy::Wire => WIRE,
                Occupancy::Fixed => FIXED,
            };
    }

    pub(super) fn permit_via(&mut self, cell: Cell, permitted: bool) {
        let index = self.index(cell);
        self.state[index] = self.state[index] & !NO_VIA | if permitted { 0 } else { NO_VIA };
    }

    pub(super) fn seed(&mut self, sources: &[Cell], targets: &[Cell], rules: WaveRules) {
        self.rules = rules;
        for (cells, mark) in [(sources, LABELLED), (targets, TARGET)] {
            for &cell in cells {
                let index = self.index(cell);
                if self.state[index] & (LABELLED | TARGET) == 0 {
                    self.state[index] |= mark;
                    self.marked.push(index as u32);
                    if mark == LABELLED {
                        self.front.push(index as u32);
                    }
                }
            }
        }
    }

    pub(super) fn expand(&mut self, until: Until) -> Expansion {
        let mut expansion = Expansion::default();
        while !self.front.is_empty() {
            let known = self.contacts.len();
            let cells = self.generation();
            if expansion.advance(cells, self.contacts.len() > known, until) {
                break;
            }
        }
        expansion
    }

    /// Returns the number of cells labelled.
    fn generation(&mut self) -> usize {
        let (row, plane) = strides(self.size);
        let closed = if self.rules.at_wire == AtWire::Stop { FIXED | WIRE } else { FIXED };
        let absorbs = if self.rules.at_wire == AtWire::Touch { TARGET | WIRE } else { TARGET };
        let Self { state, front, next, rules, .. } = self;
        for &from in front.iter() {
            let (from, layer) = (from as usize, ((from as usize - row) / plane) as i32);
            let changes_layer = state[from] & NO_VIA == 0;
            let mut enter = |to: usize, back: Direction| {
                let held = state[to];
                if held & LABELLED == 0 && (held & closed == 0 || held & TARGET != 0) {
                    state[to] |= 1 << back as u16;
                    if held & PREDECESSORS == 0 {
                        next.push(to as u32);
                    }
                }
            };
            if rules.permits(Axis::X, layer) {
                enter(from - 1, Direction::East);
                enter(from + 1, Direction::West);
            }
            if rules.permits(Axis::Y, layer) {
                enter(from - row, Direction::South);
                enter(from + row, Direction::North);
            }
            if changes_layer && layer > 0 {
                enter(from - plane, Direction::Down);
            }
            if changes_layer && layer + 1 < self.size.layers() {
                enter(from + plane, Direction::Up);
            }
        }
        front.clear();
        for &index in next.iter() {
            state[index as usize] |= LABELLED;
            let absorbed = state[index as usize] & absorbs != 0;
            if absorbed { &mut self.contacts } else { &mut *front }.push(index);
        }
        let labelled = next.len();
        self.marked.append(next);
        labelled
    }

    pub(super) fn contacts(&mut self) -> Vec<Cell> {
        let mut cells: Vec<Cell> = self.contacts.iter().map(|&index| self.cell(index)).collect();
        self.contacts.clear();
        cells.sort_unstable();
        cells
    }

    pub(super) fn trace(&self, from: Cell) -> Result<Vec<Cell>> {
        if self.state[self.index(from)] & LABELLED == 0 {
            return Err(EngineError::new(format!("cell {from} has no label to trace back from")));
        }
        let predecessors = |cell: Cell| (self.state[self.index(cell)] & PREDECESSORS) as u8;
        let (mut path, mut at, mut heading) = (vec![from], from, None);
        while let Some(direction) = trace_step(predecessors(at), heading) {
            (at, heading) = (at.step(direction), Some(direction));
            path.push(at);
        }
        Ok(path)
    }

    pub(super) fn clear(&mut self) {
        for index in self.marked.drain(..) {
            self.state[index as usize] &= !(PREDECESSORS | LABELLED | TARGET);
        }
        self.front.clear();
        self.contacts.clear();
    }
}

/// The distance between rows and between layers, guards included.
fn strides(size: Size) -> (usize, usize) {
    let row = size.width() as usize + 1;
    (row, row * (size.height() as usize + 1))
}
