//! The terminals of a net, in parts small enough to aim a search at.

use super::fabric::Demand;
use super::tree::Point;
use crate::{Block, Cell};

/// The side of the squares into which large terminals are divided.
const PATCH: i32 = 16;

/// Some cells of a terminal that lie near each other.
#[derive(Clone)]
pub(super) struct Patch {
    pub(super) terminal: usize,
    pub(super) around: Block,
    pub(super) points: Vec<Point>,
}

impl Patch {
    pub(super) fn all(demand: &Demand) -> Vec<Self> {
        let square = |cell: &Cell| (cell.x / PATCH, cell.y / PATCH);
        let mut patches = Vec::new();
        for (terminal, cells) in demand.terminals.iter().enumerate() {
            let mut cells = cells.clone();
            cells.sort_by_key(square);
            for near in cells.chunk_by(|a, b| square(a) == square(b)) {
                let points = near.iter().map(|&cell| Point::new(cell, demand.track)).collect();
                let around = Block::around(near.iter().copied()).expect("chunks are not empty");
                patches.push(Self { terminal, around, points });
            }
        }
        patches
    }

    pub(super) fn holds(&self, cell: Cell) -> bool {
        self.around.contains(cell) && self.points.iter().any(|point| point.cell() == cell)
    }
}
