//! A wave that advances one generation at a time, over a queue of cells.

mod corridors;

use std::mem::take;

use rustc_hash::FxHashSet;

use crate::engine::{
    AtWire, EngineError, Expansion, Occupancy, Result, Until, WaveRules, trace_step,
};
use crate::{Axis, Cell, Direction, LayerSet, Size};

/// One bit for each direction in which a cell has a neighbour of the generation before.
const PREDECESSORS: u16 = 0x3f;
const PLANAR: u16 = 0x0f;
const VERTICAL: u16 = 0x30;
/// The generation modulo 3, plus 1; or 0.
const LABEL: u16 = 3 << 6;
const FIRST_LABEL: u16 = 1 << 6;
const FIXED: u16 = 1 << 8;
const WIRE: u16 = 1 << 9;
const TARGET: u16 = 1 << 10;
const NO_VIA: u16 = 1 << 11;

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
    /// The label of the present generation.
    stamp: u16,
    /// The predecessors that each cell had in the guide, and the cells that have any.
    guide: Vec<u8>,
    guided: Vec<u32>,
    /// For whole waves in corridors, from the sources and from the targets.
    queues: [corridors::Queue; 2],
}

impl Stepper {
    /// `held` says what a cell holds, and whether it takes a via.
    pub(super) fn new(size: Size, held: impl Fn(Cell) -> (Occupancy, bool)) -> Self {
        let (row, plane) = strides(size);
        let mut stepper = Self {
            size,
            state: vec![FIXED; row + plane * size.layers() as usize],
            rules: WaveRules::default(),
            front: Vec::new(),
            next: Vec::new(),
            contacts: Vec::new(),
            marked: Vec::new(),
            stamp: FIRST_LABEL,
            guide: Vec::new(),
            guided: Vec::new(),
            queues: Default::default(),
        };
        for cell in size.whole().cells() {
            let (occupancy, takes_via) = held(cell);
            stepper.set(cell, occupancy);
            stepper.permit_via(cell, takes_via);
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
        let known = self.front.len();
        for &cell in sources {
            let index = self.index(cell);
            let held = self.state[index];
            if held & LABEL == 0 || held & TARGET != 0 {
                self.state[index] = held & !(PREDECESSORS | LABEL | TARGET) | self.stamp;
                self.marked.push(index as u32);
                self.front.push(index as u32);
            }
        }
        for &cell in targets {
            let index = self.index(cell);
            if self.state[index] & (LABEL | TARGET) == 0 {
                self.state[index] |= TARGET;
                self.marked.push(index as u32);
            }
        }
        if rules.free_vias {
            self.close_over_layers(known);
        }
    }

    pub(super) fn expand(&mut self, until: Until) -> Expansion {
        let mut expansion = Expansion::default();
        while !self.front.is_empty() {
            let (contacts, marked) = (self.contacts.len(), self.marked.len());
            self.generation();
            if expansion.advance(self.marked.len() - marked, self.contacts.len() > contacts, until)
            {
                break;
            }
        }
        expansion
    }

    fn generation(&mut self) {
        self.stamp = if self.stamp == LABEL { FIRST_LABEL } else { self.stamp + FIRST_LABEL };
        let (mut front, mut next) = (take(&mut self.front), take(&mut self.next));
        if self.rules.reach > 1 {
            self.run_lines(&front, &mut next);
        } else {
            let ways = if self.rules.free_vias { PLANAR } else { PREDECESSORS };
            self.knock(&front, ways, &mut next);
        }
        front.clear();
        self.front = front;
        self.admit(&mut next);
        self.next = next;
        if self.rules.free_vias {
            self.close_over_layers(0);
        }
    }

    /// Tells the neighbours of `front` in the directions `ways` that they have a predecessor.
    /// Those that had none in these directions join `next`.
    fn knock(&mut self, front: &[u32], ways: u16, next: &mut Vec<u32>) {
        let (row, plane) = strides(self.size);
        let Self { state, rules, guide, size, .. } = self;
        let closed = if rules.at_wire == AtWire::Stop { FIXED | WIRE } else { FIXED };
        let plain = rules.along_x == LayerSet::ALL && rules.along_y == LayerSet::ALL;
        let last_plane = row + plane * (size.layers() as usize - 1);
        for &from in front {
            let from = from as usize;
            let changes_layer = state[from] & NO_VIA == 0;
            let mut enter = |to: usize, back: Direction| {
                let (held, bit) = (state[to], 1 << back as u16);
                if held & LABEL == 0
                    && (held & closed == 0 || held & TARGET != 0)
                    && ways & bit != 0
                    && (!rules.guided || guide.get(to).is_some_and(|&way| way & bit as u8 != 0))
                {
                    state[to] |= bit;
                    if held & ways == 0 {
                        next.push(to as u32);
                    }
                }
            };
            let permits = |axis| plain || rules.permits(axis, ((from - row) / plane) as i32);
            if permits(Axis::X) {
                enter(from - 1, Direction::East);
                enter(from + 1, Direction::West);
            }
            if permits(Axis::Y) {
                enter(from - row, Direction::South);
                enter(from + row, Direction::North);
            }
            if changes_layer && from >= row + plane {
                enter(from - plane, Direction::Down);
            }
            if changes_layer && from < last_plane {
                enter(from + plane, Direction::Up);
            }
        }
    }

    fn absorbs(&self) -> u16 {
        if self.rules.at_wire == AtWire::Touch { TARGET | WIRE } else { TARGET }
    }

    /// Labels the cells of `next`, which may repeat, and moves each to the front or the contacts.
    fn admit(&mut self, next: &mut Vec<u32>) {
        let absorbs = self.absorbs();
        for index in next.drain(..) {
            let held = self.state[index as usize];
            if held & LABEL == 0 {
                self.state[index as usize] |= self.stamp;
                self.marked.push(index);
                if held & absorbs != 0 { &mut self.contacts } else { &mut self.front }.push(index);
            }
        }
    }

    /// Spreads the front, from its `done`th cell on, through the layers.
    fn close_over_layers(&mut self, mut done: usize) {
        let mut next = take(&mut self.next);
        while done < self.front.len() {
            let front = take(&mut self.front);
            self.knock(&front[done..], VERTICAL, &mut next);
            (done, self.front) = (front.len(), front);
            self.admit(&mut next);
        }
        self.next = next;
    }

    /// Lines along one axis are Lee's wave kept to that axis. Its labels are taken off again, so
    /// that the lines of the next axis can cross them.
    fn run_lines(&mut self, front: &[u32], reached: &mut Vec<u32>) {
        let absorbs = self.absorbs();
        for ways in [0b11, 0b1100, VERTICAL] {
            let (first, mut tips) = (reached.len(), front.to_vec());
            for _ in 0..self.rules.reach {
                let known = reached.len();
                self.knock(&tips, ways, reached);
                tips.clear();
                for &index in &reached[known..] {
                    self.state[index as usize] |= self.stamp;
                    tips.extend((self.state[index as usize] & absorbs == 0).then_some(index));
                }
                if tips.is_empty() {
                    break;
                }
            }
            reached[first..].iter().for_each(|&index| self.state[index as usize] &= !LABEL);
        }
    }

    pub(super) fn contacts(&mut self) -> Vec<Cell> {
        let mut cells: Vec<Cell> = self.contacts.iter().map(|&index| self.cell(index)).collect();
        self.contacts.clear();
        cells.sort_unstable();
        cells
    }

    pub(super) fn label(&self, cell: Cell) -> u8 {
        ((self.state[self.index(cell)] & LABEL) / FIRST_LABEL) as u8
    }

    fn predecessors(&self, cell: Cell) -> u8 {
        (self.state[self.index(cell)] & PREDECESSORS) as u8
    }

    pub(super) fn trace(&self, from: Cell) -> Result<Vec<Cell>> {
        if self.label(from) == 0 {
            return Err(EngineError::unlabelled(from));
        }
        let (mut path, mut at, mut heading) = (vec![from], from, None);
        while let Some(direction) = trace_step(self.predecessors(at), heading) {
            (at, heading) = (at.step(direction), Some(direction));
            path.push(at);
        }
        Ok(path)
    }

    pub(super) fn area(&self, from: Cell) -> Result<Vec<Cell>> {
        if self.label(from) == 0 {
            return Err(EngineError::unlabelled(from));
        }
        let (mut area, mut open) = (FxHashSet::from_iter([from]), vec![from]);
        while let Some(cell) = open.pop() {
            let ways = Direction::among(self.predecessors(cell));
            open.extend(ways.map(|way| cell.step(way)).filter(|&before| area.insert(before)));
        }
        let mut area: Vec<Cell> = area.into_iter().collect();
        area.sort_unstable();
        Ok(area)
    }

    pub(super) fn keep_as_guide(&mut self) {
        self.guide.resize(self.state.len(), 0);
        self.guided.drain(..).for_each(|index| self.guide[index as usize] = 0);
        for &index in &self.marked {
            self.guide[index as usize] = (self.state[index as usize] & PREDECESSORS) as u8;
        }
        self.guided.extend(&self.marked);
    }

    pub(super) fn clear(&mut self) {
        for index in self.marked.drain(..) {
            self.state[index as usize] &= !(PREDECESSORS | LABEL | TARGET);
        }
        self.front.clear();
        self.contacts.clear();
        self.stamp = FIRST_LABEL;
    }
}

/// The distance between rows and between layers, guards included.
fn strides(size: Size) -> (usize, usize) {
    let row = size.width() as usize + 1;
    (row, row * (size.height() as usize + 1))
}
