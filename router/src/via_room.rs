//! Where the rules leave room for another via.

use rustc_hash::FxHashMap;

use crate::grid::CellSet;
use crate::{Cell, Problem};

/// The via sites of a problem, less the positions that are barred for now.
pub(crate) struct ViaRoom {
    sites: Option<CellSet>,
    /// For each position, how many vias are too close to it.
    bars: FxHashMap<(i32, i32), u32>,
}

impl ViaRoom {
    pub(crate) fn new(problem: &Problem) -> Self {
        let sites = problem.rules().via_sites.as_ref();
        let sites = sites.map(|sites| CellSet::of_blocks(problem.size(), sites));
        Self { sites, bars: FxHashMap::default() }
    }

    /// Whether the position of a cell of the grid would take a via if there were no other.
    pub(crate) fn is_site(&self, cell: Cell) -> bool {
        self.sites.as_ref().is_none_or(|sites| sites.contains(cell))
    }

    /// Whether it takes one now.
    pub(crate) fn takes_via(&self, cell: Cell) -> bool {
        self.is_site(cell) && self.bars.get(&(cell.x, cell.y)).is_none_or(|&bars| bars == 0)
    }

    /// Adds or lifts one bar, and says whether that was the first or the last of its position.
    pub(crate) fn bar(&mut self, position: (i32, i32), barred: bool) -> bool {
        let bars = self.bars.entry(position).or_default();
        *bars = if barred { *bars + 1 } else { *bars - 1 };
        *bars == u32::from(barred)
    }
}
