//! One whole wave over flat queues, for mazes, where a tile would hold too few cells of a front.
//!
//! A second wave comes from the targets, and the smaller front always moves. Once they meet, the
//! second wave's cells that lie on a shortest path are given the labels that the first would have
//! given them. Those are the only cells that a trace-back can step to, so its path is Lee's.

use super::{FIRST_LABEL, FIXED, LABEL, NO_VIA, Stepper, WIRE, strides};
use crate::engine::native::trace_by_labels;
use crate::engine::{AtWire, WaveRules};
use crate::{Cell, LayerSet};

/// Whose label a cell has: the sources' or the targets'.
const SIDES: [u16; 2] = [1 << 12, 1 << 13];
const MARKS: u16 = LABEL | SIDES[0] | SIDES[1];
/// Waves that touch more than this share of the grid are cleared by one sweep.
const SWEEP_SHARE: usize = 16;

/// The cells of one wave in the order of their labelling. Those of `head..tail` are its front.
#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    cells: Vec<u32>,
    head: usize,
    tail: usize,
    generation: u32,
}

fn mark(side: usize, generation: u32) -> u16 {
    SIDES[side] | ((generation % 3 + 1) as u16 * FIRST_LABEL)
}

/// The steps between words of the state.
#[derive(Clone, Copy)]
struct Steps {
    row: usize,
    plane: usize,
    last_plane: usize,
}

impl Steps {
    /// Where no via leads on, the cell stands in for its neighbour.
    #[inline(always)]
    fn each<const LAYERED: bool>(self, from: usize, held: u16, mut visit: impl FnMut(usize)) {
        visit(from - 1);
        visit(from + 1);
        visit(from - self.row);
        visit(from + self.row);
        if LAYERED {
            let via = held & NO_VIA == 0;
            visit(if via && from >= self.row + self.plane { from - self.plane } else { from });
            visit(if via && from < self.last_plane { from + self.plane } else { from });
        }
    }
}

impl Stepper {
    /// Whether [`connect`](Self::connect) can run such a wave.
    pub(in crate::engine::native) fn connects(rules: &WaveRules) -> bool {
        rules.along_x.and(rules.along_y) == LayerSet::ALL
    }

    /// For Lee's wave, if it does not stop at the wires that it touches.
    pub(in crate::engine::native) fn connect(
        &mut self,
        sources: &[Cell],
        targets: &[Cell],
        rules: WaveRules,
    ) -> Option<Vec<Cell>> {
        for (side, ends) in [sources, targets].into_iter().enumerate() {
            let mut queue =
                Queue { cells: std::mem::take(&mut self.queues[side].cells), ..Queue::default() };
            queue.cells.resize(queue.cells.len().max(ends.len()), 0);
            for &cell in ends {
                let index = self.index(cell);
                if self.state[index] & LABEL == 0 {
                    self.state[index] |= mark(side, 0);
                    queue.cells[queue.tail] = index as u32;
                    queue.tail += 1;
                }
            }
            self.queues[side] = queue;
        }
        let (row, plane) = strides(self.size);
        let steps =
            Steps { row, plane, last_plane: row + plane * (self.size.layers() as usize - 1) };
        let closed = LABEL | FIXED | if rules.at_wire == AtWire::Stop { WIRE } else { 0 };
        let met = match self.size.layers() {
            1 => self.meet::<false>(steps, closed),
            _ => self.meet::<true>(steps, closed),
        };
        let path = met.then(|| {
            let target = self.carry_labels_on(steps);
            let is_of =
                |cell, generation| self.state[self.index(cell)] & MARKS == mark(0, generation);
            let takes_via = |cell| self.state[self.index(cell)] & NO_VIA == 0;
            trace_by_labels(self.size, &rules, target, is_of, takes_via)
        });

        if self.queues[0].tail + self.queues[1].tail > self.state.len() / SWEEP_SHARE {
            self.state.iter_mut().for_each(|word| *word &= !MARKS);
        } else {
            let labelled = self.queues.iter().flat_map(|queue| &queue.cells[..queue.tail]);
            labelled.for_each(|&index| self.state[index as usize] &= !MARKS);
        }
        path
    }

    /// Expands until the two fronts are side by side, or one dies. The last expansion leaves
    /// `head` and `generation` at the front that it started from. In a maze no branch on a cell
    /// can be predicted, so there is none.
    fn meet<const LAYERED: bool>(&mut self, steps: Steps, closed: u16) -> bool {
        let state = &mut self.state[..];
        loop {
            let [ours, theirs] = self.queues.each_ref().map(|queue| queue.tail - queue.head);
            if ours.min(theirs) == 0 {
                return false;
            }
            let side = usize::from(theirs < ours);
            let Queue { cells, head, tail, generation } = &mut self.queues[side];
            let most = (*tail + 6 * (*tail - *head)).min(state.len()) + 1;
            if cells.len() < most {
                cells.resize(most, 0);
            }
            let (cells, stamp) = (&mut cells[..], mark(side, *generation + 1));
            let (mut end, mut met) = (*tail, 0);
            for at in *head..*tail {
                let from = cells[at] as usize;
                steps.each::<LAYERED>(from, if LAYERED { state[from] } else { 0 }, |to| {
                    let held = state[to];
                    let open = held & closed == 0;
                    state[to] = held | if open { stamp } else { 0 };
                    cells[end] = to as u32;
                    end += usize::from(open);
                    met |= held;
                });
            }
            let front_ends = std::mem::replace(tail, end);
            if met & SIDES[1 - side] != 0 {
                return true;
            }
            (*head, *generation) = (front_ends, *generation + 1);
        }
    }

    /// Goes on from the sources' front down the targets' labels. Returns the first contact, and
    /// its generation.
    fn carry_labels_on(&mut self, steps: Steps) -> (Cell, u32) {
        let [ours, theirs] = &self.queues;
        let (state, mut generation) = (&mut self.state[..], ours.generation);
        let is_front = |&index: &u32| state[index as usize] & MARKS == mark(0, generation);
        let mut front: Vec<u32> =
            ours.cells[ours.head..ours.tail].iter().copied().filter(is_front).collect();
        let mut next = Vec::new();
        for remaining in (0..=theirs.generation).rev() {
            generation += 1;
            for from in front.drain(..) {
                steps.each::<true>(from as usize, state[from as usize], |to| {
                    if state[to] & MARKS == mark(1, remaining) {
                        state[to] = state[to] & !MARKS | mark(0, generation);
                        next.push(to as u32);
                    }
                });
            }
            std::mem::swap(&mut front, &mut next);
        }
        let first = front.iter().map(|&index| self.cell(index)).min();
        (first.expect("each label but the first has one before it"), generation)
    }
}
