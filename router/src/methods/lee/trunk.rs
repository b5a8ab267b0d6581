//! The cells of a tree so far, from which its next wave starts.

use crate::engine::{Result, WaveEngine};
use crate::nearby::Nearby;
use crate::{Block, Cell};

/// A tree of fewer cells is seeded whole.
const LARGE: usize = 1024;
/// The most cells under one box of the index.
const RUN: usize = 32;

#[derive(Default)]
pub(crate) struct Trunk {
    pub(crate) cells: Vec<Cell>,
    /// How far the pin to be joined next is, on an empty grid.
    pub(super) gap: u32,
    /// Runs of neighbouring cells, by their places in `ends`. It is brought up to date on demand.
    index: Nearby,
    /// Where each run ends in `cells`.
    ends: Vec<usize>,
}

impl Trunk {
    /// What `search` finds from all cells, given that it finds a cheapest path to `targets`.
    ///
    /// `range` tells for a path how far away a source can be and still match its cost. A farther one
    /// can be on no cheapest path, nor beside one. So a search from the near cells gives the same
    /// path, if that is cheap enough to prove it.
    pub(crate) fn cheapest(
        &mut self,
        engine: &mut dyn WaveEngine,
        targets: &[Cell],
        range: impl Fn(&[Cell]) -> u32,
        mut search: impl FnMut(&mut dyn WaveEngine, &[Cell]) -> Result<Option<Vec<Cell>>>,
    ) -> Result<Option<Vec<Cell>>> {
        if self.cells.len() >= LARGE
            && !engine.is_measured()
            && let Some(around) = Block::around(targets.iter().copied())
        {
            let mut reach = 2 * self.gap + 8;
            while let Some(path) = search(engine, &self.within(around, reach))? {
                match range(&path) {
                    steps if steps <= reach => return Ok(Some(path)),
                    steps => reach = steps,
                }
            }
        }
        search(engine, &self.cells)
    }

    /// The same for a `search` that finds a shortest path.
    pub(crate) fn shortest(
        &mut self,
        engine: &mut dyn WaveEngine,
        targets: &[Cell],
        search: impl FnMut(&mut dyn WaveEngine, &[Cell]) -> Result<Option<Vec<Cell>>>,
    ) -> Result<Option<Vec<Cell>>> {
        self.cheapest(engine, targets, |path| path.len() as u32 - 1, search)
    }

    /// At least the cells within `reach` planar steps of `around`.
    fn within(&mut self, around: Block, reach: u32) -> Vec<Cell> {
        let mut end = self.ends.last().copied().unwrap_or(0);
        let chains = self.cells[end..].chunk_by(|a, b| a.planar_distance(*b) <= 1);
        for run in chains.flat_map(|chain| chain.chunks(RUN)) {
            let holds = Block::around(run.iter().copied()).expect("chunks are not empty");
            self.index.insert(holds, self.ends.len());
            end += run.len();
            self.ends.push(end);
        }
        let near = self.index.nearest_first(around).take_while(|&(distance, _)| distance <= reach);
        let start = |run: usize| run.checked_sub(1).map_or(0, |before| self.ends[before]);
        near.flat_map(|(_, run)| &self.cells[start(run)..self.ends[run]]).copied().collect()
    }
}
