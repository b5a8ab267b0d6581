//! Whole waves on bit planes, 256 cells at a time.
//!
//! Only tiles that the wave is in are visited, and only those are cleared. `connect` labels cells
//! in the order of their [level](spread), which gives every cell its true generation, and stops
//! when no unlabelled target can be as near as the best. A predecessor is never of a later level,
//! so the trace-back sees all that Lee's wave would show it, and takes the same path.

mod bits;
mod spread;
mod tiles;
#[cfg(target_arch = "x86_64")]
pub(in crate::engine) mod x86;

use std::cmp::Reverse;

use bits::{Bits, Plane};
use spread::{AIMED, Agenda, FLOOD, Level, PLAIN};
use tiles::Tiles;

use super::trace_by_labels;
use crate::engine::{AtWire, InstructionSet, Occupancy, WaveRules};
use crate::{Block, Cell, Size};

/// Targets this close together are aimed at, however near the sources are.
const COMPACT: u32 = 16;
/// After this many visits, and each time that they double, a wave asks whether tiles still pay.
const TRIAL_VISITS: usize = 512;
/// A visit costs about as much as this many cells of the queue.
const CELLS_A_VISIT: usize = 4;

/// The wave runs in corridors, where a queue of single cells is faster.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corridors;

#[derive(Clone, Debug)]
pub(super) struct Planes {
    instructions: InstructionSet,
    grid: Tiles,
    agenda: Agenda,
    /// Cells that are open to this wave alone, and what they hold.
    opened: Vec<(Cell, Occupancy)>,
    /// Sources that have not started, with their levels, the lowest last.
    waiting: Vec<(u32, Cell)>,
}

impl Planes {
    pub(super) fn new(size: Size, instructions: InstructionSet) -> Self {
        let (grid, agenda) = (Tiles::new(size), Agenda::default());
        Self { instructions, grid, agenda, opened: Vec::new(), waiting: Vec::new() }
    }

    pub(super) fn set(&mut self, cell: Cell, occupancy: Occupancy) {
        self.grid.set(cell, occupancy);
    }

    pub(super) fn fill(&mut self, block: Block, occupancy: Occupancy) {
        self.grid.fill(block, occupancy);
    }

    pub(super) fn permit_vias(&mut self, block: Block, permitted: bool) {
        self.grid.permit_vias(block, permitted);
    }

    /// What a cell holds, and whether it takes a via.
    pub(super) fn get(&self, cell: Cell) -> (Occupancy, bool) {
        let (tile, bit) = self.grid.locate(cell);
        let tile = &self.grid.tiles[tile];
        let occupancy = match (tile.fixed.get(bit), tile.wire.get(bit)) {
            (true, _) => Occupancy::Fixed,
            (_, true) => Occupancy::Wire,
            _ => Occupancy::Free,
        };
        (occupancy, !tile.no_via.get(bit))
    }

    pub(super) fn flood(
        &mut self,
        sources: &[Cell],
        targets: &[Cell],
        rules: WaveRules,
    ) -> Vec<Cell> {
        targets.iter().for_each(|&target| self.open(target, true));
        for &source in sources {
            self.open(source, false);
            self.start(source, 0);
        }
        self.run::<FLOOD>(&rules, Cell::new(0, 0, 0), 0);
        let mut contacts = Vec::new();
        for index in self.agenda.touched.tiles() {
            let tile = &self.grid.tiles[index];
            let wires = if rules.at_wire == AtWire::Touch { tile.wire } else { Plane::EMPTY };
            let reached = tile.seen.and(tile.target.or(wires));
            if !reached.is_empty() {
                contacts.extend(self.grid.cells(index, reached));
            }
        }
        self.clear(false);
        contacts.sort_unstable();
        contacts
    }

    /// For waves that do not stop at the wires that they touch.
    pub(super) fn connect(
        &mut self,
        sources: &[Cell],
        targets: &[Cell],
        rules: WaveRules,
    ) -> Result<Option<Vec<Cell>>, Corridors> {
        let Some(around) = Block::around(targets.iter().copied()) else { return Ok(None) };
        let (low, high) = (around.low(), around.high());
        let aim = Cell::new(
            low.x.midpoint(high.x),
            low.y.midpoint(high.y),
            low.layer.midpoint(high.layer),
        );
        let nearest = sources.iter().map(|source| source.distance(aim)).min().unwrap_or(0);
        targets.iter().for_each(|&target| self.open(target, true));
        for &source in sources.iter().filter(|&&source| around.contains(source)) {
            self.open(source, false);
        }
        let found = match low.planar_distance(high) <= COMPACT.max(nearest) {
            true => self.search::<AIMED>(sources, targets, &rules, aim),
            false => self.search::<PLAIN>(sources, targets, &rules, aim),
        };
        self.clear(true);
        found
    }

    /// Targets pass the wave on here. That changes only generations later than the first contact.
    fn search<const MODE: u8>(
        &mut self,
        sources: &[Cell],
        targets: &[Cell],
        rules: &WaveRules,
        aim: Cell,
    ) -> Result<Option<Vec<Cell>>, Corridors> {
        let to_aim = |cell: Cell| if MODE == AIMED { cell.distance(aim) } else { 0 };
        let farthest = targets.iter().map(|&target| to_aim(target)).max().unwrap_or(0);
        self.waiting.extend(sources.iter().map(|&source| (to_aim(source), source)));
        self.waiting.sort_unstable_by_key(|&(level, _)| Reverse(level));
        let (mut level, mut trial) = (0, TRIAL_VISITS);
        let mut best: Option<(u32, Cell)> = None;
        loop {
            if self.agenda.queues.iter().all(|queue| queue.is_empty()) {
                let Some(&(next, _)) = self.waiting.last() else { break };
                level = next;
            }
            if best.is_some_and(|(generation, _)| level > generation + farthest) {
                break;
            }
            while let Some((_, source)) = self.waiting.pop_if(|(own, _)| *own == level) {
                self.start(source, level);
            }
            self.run::<MODE>(rules, aim, level);
            for (tile, hit) in self.agenda.hits.drain(..) {
                let hits = self.grid.cells(tile, hit).map(|cell| (level - to_aim(cell), cell));
                best = hits.chain(best).min();
            }
            if self.agenda.visits >= trial && best.is_none() {
                trial = 2 * self.agenda.visits;
                self.unless_in_corridors()?;
            }
            level += 1;
        }
        Ok(best.map(|(generation, target)| {
            let is_of = |cell: Cell, generation: u32| {
                let (tile, bit) = self.grid.locate(cell);
                let tile = &self.grid.tiles[tile];
                let level =
                    u32::from(tile.level[0].get(bit)) + 2 * u32::from(tile.level[1].get(bit));
                tile.seen.get(bit) && level == (generation + to_aim(cell)) % 4
            };
            let takes_via = |cell: Cell| self.get(cell).1;
            trace_by_labels(self.grid.size, rules, (target, generation), is_of, takes_via)
        }))
    }

    fn unless_in_corridors(&self) -> Result<(), Corridors> {
        let seen = self.agenda.touched.tiles().map(|tile| self.grid.tiles[tile].seen.count());
        if seen.sum::<usize>() < CELLS_A_VISIT * self.agenda.visits {
            Err(Corridors)
        } else {
            Ok(())
        }
    }

    fn run<const MODE: u8>(&mut self, rules: &WaveRules, aim: Cell, number: u32) {
        let (grid, agenda) = (&mut self.grid, &mut self.agenda);
        let level = Level::<MODE> { grid, agenda, rules, aim, number };
        match self.instructions {
            #[cfg(target_arch = "x86_64")]
            set @ (InstructionSet::Avx2 | InstructionSet::Avx512) => x86::run(set, level),
            _ => level.run::<Plane>(),
        }
    }

    fn open(&mut self, cell: Cell, target: bool) {
        self.opened.push((cell, self.get(cell).0));
        self.grid.set(cell, Occupancy::Free);
        let (tile, bit) = self.grid.locate(cell);
        self.grid.tiles[tile].target.set(bit, target);
    }

    fn start(&mut self, source: Cell, level: u32) {
        let ((tile, bit), slot) = (self.grid.locate(source), level as usize % 3);
        let (pending, queue) =
            (&mut self.grid.tiles[tile].pending[slot], &mut self.agenda.queues[slot]);
        queue.reserve();
        queue.push_if(pending.is_empty(), tile);
        pending.set(bit, true);
    }

    fn clear(&mut self, labelled: bool) {
        let Self { grid, agenda, .. } = self;
        for tile in agenda.touched.tiles() {
            grid.tiles[tile].seen = Plane::EMPTY;
            if labelled {
                grid.tiles[tile].level = [Plane::EMPTY; 2];
            }
        }
        agenda.touched.clear();
        agenda.visits = 0;
        for (slot, queue) in agenda.queues.iter_mut().enumerate() {
            queue.tiles().for_each(|tile| grid.tiles[tile].pending[slot] = Plane::EMPTY);
            queue.clear();
        }
        while let Some((cell, held)) = self.opened.pop() {
            grid.set(cell, held);
            let (tile, bit) = grid.locate(cell);
            grid.tiles[tile].target.set(bit, false);
        }
        self.waiting.clear();
    }
}
