//! A board in the course of being routed: its wiring, and an engine that mirrors it.

use rustc_hash::FxHashSet;

use crate::engine::{Occupancy, Result, WaveEngine, WaveRules};
use crate::pieces::{Piece, pieces};
use crate::via_room::ViaRoom;
use crate::{Axis, Block, Cell, LayerSet, NetId, Path, Problem, Solution};

/// The one place that turns nets into the engine's anonymous cells.
///
/// Between calls the engine holds blocks and pins as fixed, all other wiring as wire, and
/// forbids vias exactly where the rules do.
pub(crate) struct Layout<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) engine: &'a mut dyn WaveEngine,
    solution: Solution,
    pub(crate) vias: ViaRoom,
}

impl Problem {
    /// Loads its blocks and pins and the legal `wiring` into `engine`, for waves of the caller's
    /// own. Returns the rules that those must keep.
    ///
    /// # Errors
    /// The engine broke down, or the wiring leaves the grid.
    pub fn load_into(&self, engine: &mut dyn WaveEngine, wiring: &Solution) -> Result<WaveRules> {
        Layout::load(self, wiring, engine)?;
        Ok(self.wave_rules(LayerSet::ALL))
    }

    /// Where a wave may go, if it keeps to `layers` as well as to their directions.
    fn wave_rules(&self, layers: LayerSet) -> WaveRules {
        let along = |axis: Axis| self.rules().layers_along(axis).and(layers);
        WaveRules { along_x: along(Axis::X), along_y: along(Axis::Y), ..WaveRules::default() }
    }
}

/// A [`Layout`] without its problem and engine.
pub(crate) struct Detached(Solution, ViaRoom);

impl<'a> Layout<'a> {
    pub(crate) fn detach(self) -> Detached {
        Detached(self.solution, self.vias)
    }

    /// The inverse of [`detach`](Self::detach), given the same problem and engine.
    pub(crate) fn attach(
        rest: Detached,
        problem: &'a Problem,
        engine: &'a mut dyn WaveEngine,
    ) -> Self {
        let Detached(solution, vias) = rest;
        Self { problem, engine, solution, vias }
    }

    /// Loads a problem and its legal wiring into `engine`.
    pub(crate) fn load(
        problem: &'a Problem,
        wiring: &Solution,
        engine: &'a mut dyn WaveEngine,
    ) -> Result<Self> {
        let size = problem.size();
        engine.load(size)?;
        for &block in problem.blocks() {
            engine.fill(block, Occupancy::Fixed)?;
        }
        let pins: Vec<Cell> = problem.nets().iter().flat_map(|net| net.pin_cells(size)).collect();
        engine.set(&pins, Occupancy::Fixed)?;
        if let Some(sites) = &problem.rules().via_sites {
            engine.permit_vias(size.whole(), false)?;
            sites.iter().try_for_each(|&site| engine.permit_vias(site, true))?;
        }
        let mut layout = Self {
            problem,
            engine,
            solution: Solution::empty(problem),
            vias: ViaRoom::new(problem),
        };
        for net in problem.net_ids() {
            layout.rewire(net, wiring.paths(net).to_vec())?;
        }
        Ok(layout)
    }

    pub(crate) fn solution(&self) -> &Solution {
        &self.solution
    }

    pub(crate) fn into_solution(self) -> Solution {
        self.solution
    }

    pub(crate) fn pieces(&self, net: NetId) -> Vec<Piece> {
        pieces(self.problem.size(), self.problem.net(net), self.solution.paths(net))
    }

    /// Where a wave for `net` may go, if it keeps to `layers` as well as to the rules.
    pub(crate) fn wave_rules(&self, net: NetId, layers: LayerSet) -> WaveRules {
        self.problem.wave_rules(layers.and(self.problem.net(net).layers))
    }

    /// Gives `net` other wiring, and returns what it had.
    pub(crate) fn rewire(&mut self, net: NetId, paths: Vec<Path>) -> Result<Vec<Path>> {
        let old = self.solution.replace(net, Vec::new());
        if !old.is_empty() {
            self.mark(net, &old, Occupancy::Free)?;
        }
        self.lay(net, paths)?;
        Ok(old)
    }

    /// Adds wiring to `net`.
    pub(crate) fn lay(&mut self, net: NetId, paths: Vec<Path>) -> Result<()> {
        if !paths.is_empty() {
            self.mark(net, &paths, Occupancy::Wire)?;
        }
        paths.into_iter().for_each(|path| self.solution.push(net, path));
        Ok(())
    }

    fn mark(&mut self, net: NetId, paths: &[Path], occupancy: Occupancy) -> Result<()> {
        let cells = self.wire_cells(net, paths);
        self.engine.set(&cells, occupancy)?;
        self.space_vias(net, paths, occupancy == Occupancy::Wire)
    }

    /// The cells of `paths` that are not pins of `net`.
    pub(crate) fn wire_cells(&self, net: NetId, paths: &[Path]) -> Vec<Cell> {
        let pins: FxHashSet<Cell> = self.problem.net(net).pin_cells(self.problem.size()).collect();
        paths.iter().flat_map(Path::cells).filter(|cell| !pins.contains(cell)).collect()
    }

    /// Runs `search` while the engine takes the pins and wiring of `net` for free cells.
    pub(crate) fn with_net_open<T>(
        &mut self,
        net: NetId,
        search: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let pins: Vec<Cell> = self.problem.net(net).pin_cells(self.problem.size()).collect();
        let wires = self.wire_cells(net, self.solution.paths(net));
        self.engine.set(&pins, Occupancy::Free)?;
        self.engine.set(&wires, Occupancy::Free)?;
        let found = search(self)?;
        self.engine.set(&pins, Occupancy::Fixed)?;
        self.engine.set(&wires, Occupancy::Wire)?;
        Ok(found)
    }

    /// Bars the positions around the vias of `paths`, or lifts those bars.
    pub(crate) fn space_vias(&mut self, net: NetId, paths: &[Path], barred: bool) -> Result<()> {
        let problem = self.problem;
        if problem.rules().via_spacing > 1 {
            for (via, _) in problem.net(net).vias(paths) {
                problem.rules().too_close(via).try_for_each(|near| self.bar_via(near, barred))?;
            }
        }
        Ok(())
    }

    /// Adds or lifts one bar. A position takes vias again when its last bar is lifted.
    pub(crate) fn bar_via(&mut self, (x, y): (i32, i32), barred: bool) -> Result<()> {
        let cell = Cell::new(x, y, 0);
        if self.problem.size().contains(cell)
            && self.vias.is_site(cell)
            && self.vias.bar((x, y), barred)
        {
            self.engine.permit_vias(Block::new(cell, cell), !barred)?;
        }
        Ok(())
    }

    /// Repeats `search` until the vias of the chain of cells that it returns keep their distance
    /// from each other, barring one offender each time. A wave cannot see that rule, since it
    /// depends on the path taken; so this may miss a route that exists.
    pub(crate) fn with_spaced_vias(
        &mut self,
        net: NetId,
        mut search: impl FnMut(&mut Self) -> Result<Option<Vec<Cell>>>,
    ) -> Result<Option<Vec<Cell>>> {
        let mut barred = Vec::new();
        let found = loop {
            let found = search(self)?;
            match found.as_ref().and_then(|cells| self.crowded_via(net, cells)) {
                Some(via) if barred.contains(&via) => break None,
                Some(via) => {
                    self.bar_via(via, true)?;
                    barred.push(via);
                }
                None => break found,
            }
        };
        barred.into_iter().try_for_each(|via| self.bar_via(via, false))?;
        Ok(found)
    }

    /// Whether the rules permit a via at a position of the grid.
    pub(crate) fn takes_via(&self, (x, y): (i32, i32)) -> bool {
        self.vias.takes_via(Cell::new(x, y, 0))
    }

    /// The first via of a chain of cells that is too close to an earlier one of the chain.
    pub(crate) fn crowded_via(&self, net: NetId, cells: &[Cell]) -> Option<(i32, i32)> {
        let rules = self.problem.rules();
        if rules.via_spacing < 2 {
            return None;
        }
        let mut earlier = FxHashSet::default();
        self.problem.net(net).vias(&[Path::along(cells)]).map(|(via, _)| via).find(|&via| {
            earlier.insert(via);
            rules.too_close(via).any(|near| earlier.contains(&near))
        })
    }
}
