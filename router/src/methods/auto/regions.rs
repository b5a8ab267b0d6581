//! Which terminals of a net could be joined if no other net were routed.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::fabric::{Demand, Fabric, Style};
use crate::union_find::UnionFind;
use crate::{Cell, NetId};

impl Fabric {
    /// A number for each terminal, the same for those that nothing fixed parts. The highest is
    /// that of the roomiest region.
    pub fn regions(&self, net: NetId, demand: &Demand) -> Vec<usize> {
        let count = demand.terminals.len();
        if count < 2 {
            return vec![0; count];
        }
        let necks: FxHashSet<Cell> = demand.neck.iter().flat_map(|n| &n.1).copied().collect();
        let gauge = |cell: &Cell| match demand.neck {
            Some((neck, _)) if necks.contains(cell) => neck,
            _ => demand.track,
        };
        let headings = if self.style == Style::Cells { 4 } else { 8 };
        // Each place holds 1 + the terminal whose flood reached it first.
        let mut reached = vec![0u32; self.size.cells()];
        let (mut sets, mut front) = (UnionFind::new(count), VecDeque::new());
        let (mut apart, mut last_growth) = (count, vec![0; count]);
        for (terminal, cells) in demand.terminals.iter().enumerate() {
            front.extend(cells.iter().map(|&cell| (cell, terminal)));
        }
        let mut time = 0;
        while let Some((cell, terminal)) = front.pop_front().filter(|_| apart > 1) {
            let owner = &mut reached[self.place(cell)];
            if *owner != 0 {
                apart -= usize::from(sets.join(*owner as usize - 1, terminal));
                continue;
            }
            *owner = terminal as u32 + 1;
            time += 1;
            last_growth[terminal] = time;
            let headings = (0..headings).filter(|_| demand.layers.contains(cell.layer));
            let steps = headings.filter_map(|heading| self.step(gauge(&cell), cell, heading, net));
            let has_via = demand.via.is_some_and(|via| self.admits(via, cell, net));
            let vias = [-1, 1].map(|change| Cell { layer: cell.layer + change, ..cell });
            let vias = vias.into_iter().filter(|to| has_via && self.admits(gauge(to), *to, net));
            let fresh =
                steps.chain(vias).filter(|&to| reached[self.place(to)] != terminal as u32 + 1);
            front.extend(fresh.map(|to| (to, terminal)));
        }
        let mut ranks = vec![0; count];
        for (terminal, time) in last_growth.into_iter().enumerate() {
            let rank = &mut ranks[sets.find(terminal)];
            *rank = (time * count + terminal).max(*rank);
        }
        (0..count).map(|terminal| ranks[sets.find(terminal)]).collect()
    }
}
