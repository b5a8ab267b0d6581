//! Whose each cell is, which an engine does not know.

use crate::{Cell, NetId, Problem, Size};

/// What a cell holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Owner {
    /// Nothing.
    Free,
    /// A block.
    Block,
    /// A pin of this net.
    Pin(NetId),
    /// Wiring of this net.
    Wire(NetId),
}

/// One word a cell: zero if free, so that the untouched part of a large grid takes no memory.
pub(super) struct Owners {
    size: Size,
    words: Vec<u32>,
}

impl Owners {
    /// The blocks and pins of `problem`.
    pub(super) fn new(problem: &Problem) -> Self {
        let size = problem.size();
        let mut owners = Self { size, words: vec![0; size.cells()] };
        for block in problem.blocks() {
            for start in block.row_starts() {
                owners.words[size.index(start)..][..block.width()].fill(encode(Owner::Block));
            }
        }
        for net in problem.net_ids() {
            problem.net(net).pin_cells(size).for_each(|cell| owners.set(cell, Owner::Pin(net)));
        }
        owners
    }

    /// Cells off the grid count as blocks.
    pub(super) fn at(&self, cell: Cell) -> Owner {
        if !self.size.contains(cell) {
            return Owner::Block;
        }
        match self.words[self.size.index(cell)] as usize {
            0 => Owner::Free,
            1 => Owner::Block,
            word if word % 2 == 0 => Owner::Pin(NetId::new(word / 2 - 1)),
            word => Owner::Wire(NetId::new(word / 2 - 1)),
        }
    }

    pub(super) fn set(&mut self, cell: Cell, owner: Owner) {
        self.words[self.size.index(cell)] = encode(owner);
    }

    /// The nets that have wiring on `cells`, in file order.
    pub(super) fn wires(&self, cells: &[Cell]) -> Vec<NetId> {
        let wire = |&cell: &Cell| match self.at(cell) {
            Owner::Wire(net) => Some(net),
            _ => None,
        };
        let mut nets: Vec<NetId> = cells.iter().filter_map(wire).collect();
        // Neighbouring cells mostly share a net, and a wave may touch a hundred thousand.
        nets.dedup();
        nets.sort_unstable();
        nets.dedup();
        nets
    }
}

fn encode(owner: Owner) -> u32 {
    match owner {
        Owner::Free => 0,
        Owner::Block => 1,
        Owner::Pin(net) => 2 * net.index() as u32 + 2,
        Owner::Wire(net) => 2 * net.index() as u32 + 3,
    }
}
