//! The paper's scores N, L and P of a wire against a separator.

use rustc_hash::FxHashSet;

use crate::engine::{AtWire, Result};
use crate::layout::Layout;
use crate::pieces::pieces;
use crate::{Cell, LayerSet, NetId, Path};

/// What ripping up a wire, or a set of wires, does to one separator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// N: cells of the separator that become free.
    pub n: u32,
    /// L: wires whose own pins the separator divides, so that each needs one of those cells back.
    pub l: u32,
}

impl Score {
    /// P = N − L: cells left for the failed net, which needs one.
    pub fn p(self) -> i64 {
        i64::from(self.n) - i64::from(self.l)
    }
}

impl std::iter::Sum for Score {
    fn sum<I: Iterator<Item = Self>>(scores: I) -> Self {
        scores.fold(Self::default(), |a, b| Self { n: a.n + b.n, l: a.l + b.l })
    }
}

/// L for `wire`: whether its pins cannot be joined, all wiring ignored. The engine must hold the
/// separator as fixed cells.
///
/// The waves start from what the separator leaves of the wire, so most are a few cells long.
pub(super) fn is_divided(
    layout: &mut Layout,
    wire: NetId,
    separator: &FxHashSet<Cell>,
) -> Result<bool> {
    let mut remains = Vec::new();
    for path in layout.solution().paths(wire) {
        let cells: Vec<Cell> = path.cells().collect();
        let runs = cells.split(|cell| separator.contains(cell));
        remains.extend(runs.filter(|run| !run.is_empty()).map(Path::along));
    }
    let mut groups = pieces(layout.problem.size(), layout.problem.net(wire), &remains);
    groups.retain(|piece| !piece.pins.is_empty());
    let mut groups: Vec<Vec<Cell>> = groups.into_iter().map(|piece| piece.cells).collect();
    let rules = layout.wave_rules(wire, LayerSet::ALL).with(AtWire::Pass);
    while groups.len() > 1 {
        groups.sort_by_key(|cells| std::cmp::Reverse(cells.len()));
        let smallest = groups.pop().unwrap_or_default();
        let Some(path) = layout.engine.connect(&smallest, &groups.concat(), rules)? else {
            return Ok(true);
        };
        if let Some(met) = groups.iter_mut().find(|cells| cells.contains(&path[0])) {
            met.extend(smallest);
        }
    }
    Ok(false)
}
