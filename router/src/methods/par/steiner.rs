//! PAR-2: a connection is kept as its *restricted area*, the union of its shortest paths, until a
//! later pin shows where the branch should be.
//!
//! A shortest connection from all wiring and areas meets none of them twice. So areas share only
//! their ends, and any choice of paths in them is a tree.

use super::straightest;
use crate::engine::{EngineError, Result, Until, WaveEngine};
use crate::layout::Layout;
use crate::methods::sequential::{self, Joined, Task};
use crate::methods::{Options, Outcome, RouteError};
use crate::pieces::Piece;
use crate::{Cell, Path, Problem, Watch};

pub(in crate::methods) fn route(
    problem: &Problem,
    engine: &mut dyn WaveEngine,
    options: &Options,
    watch: &dyn Watch,
) -> std::result::Result<Outcome, RouteError> {
    if problem.rules().via_spacing > 1 && problem.size().layers() > 1 {
        return Err(RouteError::Refused(
            "par2 cannot honour the rule via_spacing, since a new via could close an area that it \
             has kept; use par1 or auto"
                .into(),
        ));
    }
    sequential::route(problem, engine, options, watch, join)
}

fn join(layout: &mut Layout, task: &Task) -> Result<Joined> {
    if task.pieces.len() == 2 {
        return super::join(layout, task, &super::Settings::default());
    }
    layout.with_net_open(task.net, |layout| {
        let mut tree = Tree {
            engine: layout.engine,
            task,
            fixed: task.pieces[0].cells.clone(),
            areas: Vec::new(),
            paths: Vec::new(),
        };
        Ok(tree.grow()?.unwrap_or(Joined::By(tree.paths)))
    })
}

struct Area {
    ends: [Cell; 2],
    /// Without the ends, in rising order.
    cells: Vec<Cell>,
}

struct Tree<'a> {
    engine: &'a mut dyn WaveEngine,
    task: &'a Task<'a>,
    /// Cells that are part of the tree whatever is chosen later.
    fixed: Vec<Cell>,
    areas: Vec<Area>,
    paths: Vec<Path>,
}

impl Tree<'_> {
    /// Returns why it gave up, if it did.
    fn grow(&mut self) -> Result<Option<Joined>> {
        let pieces = self.task.pieces[1..].iter();
        let mut waiting: Vec<&Piece> = pieces.filter(|piece| !piece.pins.is_empty()).collect();
        while !waiting.is_empty() {
            if self.task.watch.should_stop() {
                return Ok(Some(Joined::Stopped));
            }
            let targets: Vec<Cell> =
                waiting.iter().flat_map(|piece| &piece.cells).copied().collect();
            let Some(area) = self.nearest(&targets, waiting.len() > 1)? else {
                return Ok(Some(Joined::Unreached(waiting[0].pins[0])));
            };
            let [branch, contact] = area.ends;
            if let Some(at) = self.area_of(branch) {
                let [from, to] = self.areas.remove(at).ends;
                self.fix([from, branch])?;
                self.fix([branch, to])?;
            }
            let reached = waiting.extract_if(.., |piece| piece.cells.contains(&contact));
            self.fixed.extend(reached.flat_map(|piece| &piece.cells));
            self.areas.push(area);
        }
        std::mem::take(&mut self.areas).into_iter().try_for_each(|area| self.fix(area.ends))?;
        Ok(None)
    }

    fn area_of(&self, cell: Cell) -> Option<usize> {
        self.areas.iter().position(|area| area.cells.binary_search(&cell).is_ok())
    }

    /// The connection to the nearest target, with the cells of its area if they are `wanted`.
    fn nearest(&mut self, targets: &[Cell], wanted: bool) -> Result<Option<Area>> {
        let kept = self.areas.iter().flat_map(|area| &area.cells);
        let mut sources: Vec<Cell> = self.fixed.iter().chain(kept).copied().collect();
        if !wanted {
            let path = self.engine.connect(&sources, targets, self.task.rules)?;
            return Ok(
                path.map(|path| Area { ends: [path[path.len() - 1], path[0]], cells: vec![] })
            );
        }
        let Some((contact, mut cells)) = self.restricted_area(&sources, targets)? else {
            return Ok(None);
        };
        sources.retain(|source| cells.binary_search(source).is_ok());
        // Fixed cells come first, and a branch at one of them leaves every area open.
        let branch = sources[0];
        if sources.iter().any(|&source| source != branch) {
            cells = self.restricted_area(&[branch], &[contact])?.ok_or_else(lost)?.1;
        }
        cells.retain(|&cell| cell != branch && cell != contact);
        Ok(Some(Area { ends: [branch, contact], cells }))
    }

    /// The first target reached, and the union of the shortest paths to it.
    fn restricted_area(
        &mut self,
        sources: &[Cell],
        targets: &[Cell],
    ) -> Result<Option<(Cell, Vec<Cell>)>> {
        self.engine.seed(sources, targets, self.task.rules)?;
        self.engine.expand(Until::Contact)?;
        let contact = self.engine.contacts()?.first().copied();
        let cells = contact.map(|contact| self.engine.area(contact)).transpose()?;
        self.engine.clear()?;
        Ok(contact.zip(cells))
    }

    fn fix(&mut self, [from, to]: [Cell; 2]) -> Result<()> {
        let cells = straightest(self.engine, &[to], &[from], self.task.rules)?.ok_or_else(lost)?;
        self.paths.push(Path::along(&cells));
        self.fixed.extend(&cells[1..]);
        Ok(())
    }
}

fn lost() -> EngineError {
    EngineError::new("the engine no longer finds a path that it had found")
}
