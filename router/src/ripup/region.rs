//! What only pictures need: free regions, of which an engine reports just the rim, and air wires.

use super::analysis::Side;
use super::editor::Editor;
use super::owners::Owner;

use crate::spanning::shortest_links;
use crate::{Axis, Block, Cell, Direction, LayerSet, NetId};

impl Editor<'_> {
    /// The connections that `net` lacks, as the shortest straight lines between pins that would
    /// join its pieces.
    pub fn air_wires(&self, net: NetId) -> Vec<[Cell; 2]> {
        let pieces = if self.is_open(net) { self.layout.pieces(net) } else { Vec::new() };
        let pins = pieces
            .iter()
            .enumerate()
            .flat_map(|(i, piece)| piece.pins.iter().map(move |pin| (i, pin.cell())));
        shortest_links(pins.collect())
    }

    /// The free cells that a wave from one side of a cut in `net` covers, as runs along rows.
    pub fn region(&self, net: NetId, side: &Side) -> Vec<Block> {
        let size = self.problem().size();
        let rules = self.layout.wave_rules(net, LayerSet::ALL);

        let mut seen = vec![false; size.cells()];
        let permits = |from: Cell, way: Direction| {
            rules.permits(way.axis(), from.layer)
                && (way.axis() != Axis::Layer || self.layout.vias.is_site(from))
        };
        let mut seeds: Vec<Cell> = Vec::new();
        for &cell in &side.cells {
            seeds.extend(
                Direction::ALL.iter().filter(|&&way| permits(cell, way)).map(|&way| cell.step(way)),
            );
        }
        let mut runs = Vec::new();
        while let Some(seed) = seeds.pop() {
            let fresh = |seen: &[bool], cell: Cell| {
                self.owner(cell) == Owner::Free && !seen[size.index(cell)]
            };
            if !fresh(&seen, seed) {
                continue;
            }
            let [low, high] = [Direction::West, Direction::East].map(|way| {
                let onward = |&cell: &Cell| {
                    Some(cell.step(way)).filter(|&next| permits(cell, way) && fresh(&seen, next))
                };
                std::iter::successors(Some(seed), onward).last().unwrap_or(seed)
            });
            let run = Block::new(low, high);
            seen[size.index(low)..][..run.width()].fill(true);
            for way in [Direction::North, Direction::South, Direction::Up, Direction::Down] {
                // One seed serves a whole stretch of the next row, if wires may run along it.
                let joined = rules.permits(Axis::X, low.step(way).layer);
                let mut in_stretch = false;
                for cell in (low.x..=high.x).map(|x| Cell { x, ..low }) {
                    let open = permits(cell, way) && fresh(&seen, cell.step(way));
                    if open && !in_stretch {
                        seeds.push(cell.step(way));
                    }
                    in_stretch = open && joined;
                }
            }
            runs.push(run);
        }
        runs.sort_unstable_by_key(|run| size.index(run.low()));
        runs
    }
}
