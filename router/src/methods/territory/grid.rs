//! The method on a routing grid.
//!
//! An engine's labels carry no territory number and no weight. So with neutral multipliers each
//! territory sends a wave of its own to find its nearest neighbour, which leads to the same
//! merges: always of the closest pair. With other multipliers the grid is searched as a graph.

use super::Multipliers;
use super::growth::{Growth, Space};
use crate::engine::{Result, WaveEngine, WaveRules};
use crate::layout::Layout;
use crate::methods::bitmap::Bitmap;
use crate::methods::sequential::{self, Joined, Task};
use crate::methods::{Options, Outcome, RouteError};
use crate::pieces::{Piece, by_cell};
use crate::{Axis, Cell, Direction, Path, Problem, Watch};

pub(in crate::methods) fn route(
    problem: &Problem,
    engine: &mut dyn WaveEngine,
    options: &Options,
    watch: &dyn Watch,
) -> std::result::Result<Outcome, RouteError> {
    if options.territory.is_neutral() {
        return sequential::route(problem, engine, options, watch, |layout, task| {
            match with_pins(task).len() < task.pieces.len() {
                true => layout.with_net_open(task.net, |layout| join_by_waves(layout, task)),
                false => join_by_waves(layout, task),
            }
        });
    }
    if problem.rules().via_spacing > 1 {
        let refusal = "territory cannot honour via_spacing with a bend penalty or a centroid bias";
        return Err(RouteError::Refused(refusal.into()));
    }
    let mut bitmap = Bitmap::new(problem);
    sequential::route(problem, engine, options, watch, |_, task| {
        Ok(join_by_growth(&mut bitmap, task, options.territory))
    })
}

/// Stray wires come last, and need not be joined.
fn with_pins<'a>(task: &Task<'a>) -> &'a [Piece] {
    &task.pieces[..task.pieces.partition_point(|piece| !piece.pins.is_empty())]
}

#[derive(Default)]
struct Territory {
    /// Empty once it has been merged into another.
    cells: Vec<Cell>,
    /// The way to its nearest neighbour when it last grew, from that neighbour back.
    link: Option<Vec<Cell>>,
    /// How many merges came before that link was found.
    found_after: usize,
}

fn join_by_waves(layout: &mut Layout, task: &Task) -> Result<Joined> {
    let mut paths = Vec::new();
    let failure = merge_all(layout, task, &mut paths)?;
    layout.space_vias(task.net, &paths, false)?;
    Ok(failure.unwrap_or(Joined::By(paths)))
}

/// Returns why it gave up, if it did.
///
/// Only a territory that has just grown needs a new wave: if it has come nearer to another, its
/// own link is the shorter for it. So the shortest of all links is always a true one.
fn merge_all(layout: &mut Layout, task: &Task, paths: &mut Vec<Path>) -> Result<Option<Joined>> {
    let pieces = with_pins(task);
    let mut territories: Vec<Territory> = pieces
        .iter()
        .map(|piece| Territory { cells: piece.cells.clone(), ..Territory::default() })
        .collect();
    let mut owners = by_cell(pieces);
    // Every pair has a member other than the last.
    let mut stale: Vec<usize> = (0..pieces.len() - 1).collect();
    let spaced = layout.problem.rules().via_spacing > 1;
    while paths.len() < pieces.len() - 1 {
        for &number in &stale {
            if task.watch.should_stop() {
                return Ok(Some(Joined::Stopped));
            }
            let others = territories.iter().enumerate().filter(|&(other, _)| other != number);
            let targets: Vec<Cell> = others.flat_map(|(_, other)| other.cells.clone()).collect();
            let link = layout.with_spaced_vias(task.net, |layout| {
                layout.engine.connect(&territories[number].cells, &targets, task.rules)
            })?;
            if link.is_none() {
                let apart = if number == 0 { owners[&targets[0]] } else { number };
                return Ok(Some(Joined::Unreached(pieces[apart].pins[0])));
            }
            (territories[number].link, territories[number].found_after) = (link, paths.len());
        }
        let lengths = territories.iter().enumerate();
        let lengths =
            lengths.filter_map(|(number, each)| Some((each.link.as_ref()?.len(), number)));
        let (_, one) = lengths.min().expect("the territory that grew last has a link");
        if spaced && territories[one].found_after < paths.len() {
            // Its vias may be too close to some that were laid since.
            stale = vec![one];
            continue;
        }
        let link = territories[one].link.take().expect("it was chosen for its link");
        let other = owners[&link[0]];
        let (kept, gone) = (one.min(other), one.max(other));
        let mut cells = std::mem::take(&mut territories[gone]).cells;
        cells.extend(&link[1..link.len() - 1]);
        owners.extend(cells.iter().map(|&cell| (cell, kept)));
        territories[kept].cells.extend(cells);
        paths.push(Path::along(&link));
        layout.space_vias(task.net, &paths[paths.len() - 1..], true)?;
        stale = vec![kept];
    }
    Ok(None)
}

/// The free cells as a graph whose edges are the steps that the rules permit.
struct FreeCells<'a> {
    bitmap: &'a Bitmap<'a>,
    rules: WaveRules,
}

impl Space for FreeCells<'_> {
    fn place(&self, vertex: usize) -> [f64; 3] {
        <[i32; 3]>::from(self.bitmap.size().cell(vertex)).map(f64::from)
    }

    fn edges(&self, vertex: usize) -> impl Iterator<Item = (usize, f64)> {
        let size = self.bitmap.size();
        let cell = size.cell(vertex);
        Direction::ALL.into_iter().filter_map(move |direction| {
            let next = cell.step(direction);
            let open = size.contains(next)
                && match direction.axis() {
                    Axis::Layer => self.bitmap.climbs(cell, next.layer),
                    axis => self.rules.permits(axis, next.layer) && self.bitmap.is_free(next),
                };
            open.then(|| (size.index(next), 1.0))
        })
    }
}

fn join_by_growth(bitmap: &mut Bitmap, task: &Task, multipliers: Multipliers) -> Joined {
    let (size, pieces) = (bitmap.size(), with_pins(task));
    let own = || task.pieces.iter().flat_map(|piece| piece.cells.iter().copied());
    let roots = |piece: &Piece| piece.cells.iter().map(|&cell| size.index(cell)).collect();
    let pins: Vec<usize> =
        pieces.iter().flat_map(|piece| &piece.pins).map(|pin| size.index(pin.cell())).collect();
    bitmap.set(own(), false);
    let space = FreeCells { bitmap, rules: task.rules };
    let mut growth = Growth::new(&space, pieces.iter().map(roots).collect(), &pins, multipliers);
    let mut paths = Vec::new();
    let joined = loop {
        let Some(apart) = growth.apart() else { break Joined::By(paths) };
        if task.watch.should_stop() {
            break Joined::Stopped;
        }
        let Some(link) = growth.merge() else { break Joined::Unreached(pieces[apart].pins[0]) };
        paths.push(Path::along(&link.into_iter().map(|at| size.cell(at)).collect::<Vec<_>>()));
    };
    bitmap.set(own(), true);
    if let Joined::By(paths) = &joined {
        bitmap.lay(task.net, paths);
    }
    joined
}
