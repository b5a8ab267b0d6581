//! One whole wave over a flat queue, for mazes, where a tile would hold too few cells of a front.

use super::{FIRST_LABEL, FIXED, LABEL, NO_VIA, Stepper, TARGET, WIRE, strides};
use crate::engine::native::trace_by_labels;
use crate::engine::{AtWire, WaveRules};
use crate::{Cell, LayerSet};

/// A wave that touches more than this share of the grid is cleared by one sweep.
const SWEEP_SHARE: usize = 16;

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
        self.seed(sources, targets, rules);
        // Targets are opened, so that one mask decides whether any cell can be entered.
        let is_target = |&&index: &&u32| self.state[index as usize] & TARGET != 0;
        let held = self.marked.iter().filter(is_target).map(|&at| (at, self.state[at as usize]));
        let held: Vec<(u32, u16)> = held.collect();
        held.iter().for_each(|&(at, _)| self.state[at as usize] &= !(FIXED | WIRE));

        let (labelled, contact) = match self.size.layers() {
            1 => self.run_queue::<false>(),
            _ => self.run_queue::<true>(),
        };
        let path = contact.map(|generation| {
            let reached = held.iter().filter(|&&(at, _)| self.state[at as usize] & LABEL != 0);
            let first = reached.map(|&(at, _)| self.cell(at)).min().expect("one was reached");
            let is_of = |cell, generation| u32::from(self.label(cell)) == generation % 3 + 1;
            let takes_via = |cell| self.state[self.index(cell)] & NO_VIA == 0;
            trace_by_labels(self.size, &rules, (first, generation), is_of, takes_via)
        });

        if labelled > self.state.len() / SWEEP_SHARE {
            self.state.iter_mut().for_each(|word| *word &= !LABEL);
        } else {
            self.queue[..labelled].iter().for_each(|&at| self.state[at as usize] &= !LABEL);
        }
        held.iter().for_each(|&(at, word)| self.state[at as usize] = word);
        self.clear();
        path
    }

    /// Returns the cells labelled, and the generation of the first contact. In a maze no branch
    /// on a cell can be predicted, so there is none.
    fn run_queue<const LAYERED: bool>(&mut self) -> (usize, Option<u32>) {
        let (row, plane) = strides(self.size);
        let last_plane = row + plane * (self.size.layers() as usize - 1);
        let closed = LABEL | FIXED | if self.rules.at_wire == AtWire::Stop { WIRE } else { 0 };
        let (mut head, mut tail, mut generation) = (0, self.front.len(), 0);
        self.queue.resize(self.queue.len().max(tail), 0);
        self.queue[..tail].copy_from_slice(&self.front);
        while head < tail {
            generation += 1;
            let (end, stamp) = (tail, (generation % 3 + 1) as u16 * FIRST_LABEL);
            let most = (tail + 6 * (tail - head)).min(self.state.len()) + 1;
            if self.queue.len() < most {
                self.queue.resize(most, 0);
            }
            let (state, queue, mut met) = (&mut self.state[..], &mut self.queue[..], 0);
            for at in head..end {
                let from = queue[at] as usize;
                let takes_via = LAYERED && state[from] & NO_VIA == 0;
                let mut enter = |to: usize| {
                    let held = state[to];
                    let open = held & closed == 0;
                    state[to] = held | if open { stamp } else { 0 };
                    queue[tail] = to as u32;
                    tail += usize::from(open);
                    met |= held;
                };
                enter(from - 1);
                enter(from + 1);
                enter(from - row);
                enter(from + row);
                if LAYERED {
                    enter(if takes_via && from >= row + plane { from - plane } else { from });
                    enter(if takes_via && from < last_plane { from + plane } else { from });
                }
            }
            if met & TARGET != 0 {
                return (tail, Some(generation));
            }
            head = end;
        }
        (tail, None)
    }
}
