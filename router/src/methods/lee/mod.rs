//! Lee's maze router (C. Y. Lee, 1961), for nets of any number of pieces.
//!
//! The tree starts as the first pin's piece. Each wave goes from the whole tree to the piece
//! whose pin is nearest to it by Manhattan distance, and adds a shortest path.

mod trunk;

use rustc_hash::FxHashMap;
use trunk::Trunk;

use super::sequential::{Joined, Task};
use crate::engine::Result;
use crate::layout::Layout;
use crate::pieces::by_cell;
use crate::spanning::Waiting;
use crate::{Block, Cell, Path};

/// Joins a net by shortest paths.
pub(crate) fn join(layout: &mut Layout, task: &Task) -> Result<Joined> {
    grow_tree(layout, task, |layout, tree, targets| {
        tree.shortest(layout.engine, targets, |engine, sources| {
            engine.connect(sources, targets, task.rules)
        })
    })
}

/// Joins a net piece by piece. `connect` takes the tree and some targets, and gives every cell
/// from a target back to the tree.
pub(crate) fn grow_tree(
    layout: &mut Layout,
    task: &Task,
    mut connect: impl FnMut(&mut Layout, &mut Trunk, &[Cell]) -> Result<Option<Vec<Cell>>>,
) -> Result<Joined> {
    let mut grow = |layout: &mut Layout| {
        let mut tree = Tree::new(task);
        let failure = tree.grow(layout, &mut connect)?;
        layout.space_vias(task.net, &tree.paths, false)?;
        Ok(failure.unwrap_or(Joined::By(tree.paths)))
    };
    // With more than two pieces, the way to one may lead through another.
    if task.pieces.len() > 2 { layout.with_net_open(task.net, grow) } else { grow(layout) }
}

struct Tree<'a> {
    task: &'a Task<'a>,
    trunk: Trunk,
    paths: Vec<Path>,
    /// The pins that are still apart, by piece.
    waiting: Waiting,
    /// The piece of each cell of the net that is not yet in the tree.
    apart: FxHashMap<Cell, usize>,
}

impl<'a> Tree<'a> {
    fn new(task: &'a Task<'a>) -> Self {
        let pins = task
            .pieces
            .iter()
            .enumerate()
            .flat_map(|(i, piece)| piece.pins.iter().map(move |pin| (i, pin.cell())));
        let (waiting, apart) = (Waiting::new(pins.collect()), by_cell(task.pieces));
        let mut tree = Self { task, trunk: Trunk::default(), paths: Vec::new(), waiting, apart };
        tree.absorb(0);
        tree
    }

    /// Returns why it gave up, if it did.
    fn grow(
        &mut self,
        layout: &mut Layout,
        connect: &mut impl FnMut(&mut Layout, &mut Trunk, &[Cell]) -> Result<Option<Vec<Cell>>>,
    ) -> Result<Option<Joined>> {
        let Task { net, pieces, watch, .. } = *self.task;
        // A piece can take a wave where a free cell cannot: between layers in spite of a rule,
        // or across a module. Only then can joining another piece first open a way.
        let pieces_bridge =
            layout.problem.rules().restricts_vias() || !layout.problem.net(net).joined.is_empty();
        while let Some((nearest, [from, to])) = self.waiting.nearest() {
            if watch.should_stop() {
                return Ok(Some(Joined::Stopped));
            }
            self.trunk.gap = from.planar_distance(to);
            let mut search = |targets: &[Cell]| {
                layout.with_spaced_vias(net, |layout| connect(layout, &mut self.trunk, targets))
            };
            let mut found = search(&pieces[nearest].cells)?;
            if found.is_none() && pieces_bridge && self.apart.len() > pieces[nearest].cells.len() {
                let mut all: Vec<Cell> = self.apart.keys().copied().collect();
                all.sort_unstable();
                found = search(&all)?;
            }
            let Some(cells) = found else {
                return Ok(Some(Joined::Unreached(pieces[nearest].pins[0])));
            };
            self.attach(cells);
            layout.space_vias(net, &self.paths[self.paths.len() - 1..], true)?;
        }
        Ok(None)
    }

    /// Adds a traced path, as far as the first piece that it meets on its way from the tree.
    fn attach(&mut self, mut cells: Vec<Cell>) {
        cells.reverse();
        let last = cells.len() - 1;
        let meets = |cell: &Cell| self.apart.contains_key(cell);
        let end = if self.task.pieces.len() > 2 { cells.iter().position(meets) } else { None };
        let end = end.unwrap_or(last);
        let path = Path::along(&cells[..=end]);
        self.trunk.cells.extend(&cells[1..end]);
        self.absorb(self.apart[&cells[end]]);
        path.segments().for_each(|(from, to)| self.waiting.grow(Block::new(from, to)));
        self.paths.push(path);
    }

    fn absorb(&mut self, piece: usize) {
        self.waiting.remove(piece);
        for &cell in &self.task.pieces[piece].cells {
            self.apart.remove(&cell);
            self.trunk.cells.push(cell);
            self.waiting.grow(Block::new(cell, cell));
        }
    }
}
