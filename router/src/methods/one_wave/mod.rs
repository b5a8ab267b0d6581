//! One-wave multi-terminal routing (T. Chiba, doctoral thesis, Osaka University, 1977).
//!
//! One wave joins a whole net. Vias and the net's own copper cost nothing, so a piece that the
//! wave touches joins the front at once. The branches are then traced from labels modulo 3 alone.

mod backward;
#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sequential::{self, Joined, Task};
use super::{Options, Outcome, RouteError};
use crate::engine::{Result, Until, WaveEngine, WaveRules};
use crate::layout::Layout;
use crate::pieces::{Piece, by_cell, is_whole, pieces};
use crate::{Cell, Direction, Path, Pin, Problem, Watch};

/// Settings of `one-wave`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The thesis's rule against adjacent holes: no new via lies beside a via or a through pin. A
    /// problem's own via spacing holds without it, but does not count pins as holes.
    pub space_holes: bool,
}

pub(super) fn route(
    problem: &Problem,
    engine: &mut dyn WaveEngine,
    options: &Options,
    watch: &dyn Watch,
) -> std::result::Result<Outcome, RouteError> {
    if !options.one_wave.space_holes {
        return sequential::route(problem, engine, options, watch, join);
    }
    let mut rules = problem.rules().clone();
    rules.via_spacing = rules.via_spacing.max(2);
    let (blocks, nets) = (problem.blocks().to_vec(), problem.nets().to_vec());
    let spaced = Problem::with_rules(problem.size(), blocks, nets, rules).map_err(|flaw| {
        RouteError::Refused(format!("the wiring breaks the rule against adjacent holes: {flaw}"))
    })?;
    let mut pins =
        problem.nets().iter().flat_map(|net| &net.pins).filter(|pin| pin.layer.is_none());
    sequential::route(&spaced, engine, options, watch, |layout, task| {
        // The pins run out with the first net, and their bars stay.
        for beside in
            pins.by_ref().flat_map(|pin| Direction::PLANAR.map(|way| pin.cell().step(way)))
        {
            layout.bar_via((beside.x, beside.y), true)?;
        }
        join(layout, task)
    })
}

fn join(layout: &mut Layout, task: &Task) -> Result<Joined> {
    let join = |layout: &mut Layout| {
        let mut paths = Vec::new();
        let failure = send_waves(layout, task, &mut paths)?;
        layout.space_vias(task.net, &paths, false)?;
        Ok(failure.unwrap_or(Joined::By(paths)))
    };
    // A stray wire needs no branch, but must not be in the way.
    let has_strays = task.pieces.iter().any(|piece| piece.pins.is_empty());
    if has_strays { layout.with_net_open(task.net, join) } else { join(layout) }
}

/// One wave is enough, unless a branch would put a hole too close to one of the same wave. The
/// branches before it are then kept, and another wave is sent. Returns why it gave up, if it did.
fn send_waves(layout: &mut Layout, task: &Task, paths: &mut Vec<Path>) -> Result<Option<Joined>> {
    let (problem, net) = (layout.problem, task.net);
    let rules = WaveRules { free_vias: true, ..task.rules };
    loop {
        let wiring = [layout.solution().paths(net), paths].concat();
        let mut pieces = pieces(problem.size(), problem.net(net), &wiring);
        if is_whole(&pieces) {
            return Ok(None);
        }
        if task.watch.should_stop() {
            return Ok(Some(Joined::Stopped));
        }
        pieces.retain(|piece| !piece.pins.is_empty());
        let mut wave = Err(pieces[1].pins[0]);
        let first = layout.with_spaced_vias(net, |layout| {
            let copper = Copper::new(&pieces);
            wave = match forward(layout.engine, &copper, rules)? {
                Ok(contacts) => Ok(backward::branches(layout, &copper, &contacts, rules)?),
                Err(unreached) => Err(unreached),
            };
            layout.engine.clear()?;
            Ok(wave.as_ref().ok().map(|branches| branches[0].clone()))
        })?;
        let branches = match (first, wave) {
            (Some(_), Ok(branches)) => branches,
            (_, wave) => {
                return Ok(Some(Joined::Unreached(wave.err().unwrap_or(pieces[1].pins[0]))));
            }
        };
        for cells in branches {
            let path = [Path::along(&cells)];
            let barred = || problem.net(net).vias(&path).any(|(at, _)| !layout.takes_via(at));
            if problem.rules().restricts_vias() && barred()
                || layout.crowded_via(net, &cells).is_some()
            {
                break;
            }
            layout.space_vias(net, &path, true)?;
            paths.push(path[0].clone());
        }
    }
}

/// The pieces of a net, of which the wave starts at the first.
struct Copper<'a> {
    pieces: &'a [Piece],
    piece_of: FxHashMap<Cell, usize>,
}

impl<'a> Copper<'a> {
    fn new(pieces: &'a [Piece]) -> Self {
        Self { pieces, piece_of: by_cell(pieces) }
    }
}

/// Labels until every piece is touched, and returns the first contact with each, in order; or a
/// pin that the wave died without reaching.
fn forward(
    engine: &mut dyn WaveEngine,
    copper: &Copper,
    rules: WaveRules,
) -> Result<std::result::Result<Vec<Cell>, Pin>> {
    let (first, others) = (&copper.pieces[0], &copper.pieces[1..]);
    let targets: Vec<Cell> = others.iter().flat_map(|piece| &piece.cells).copied().collect();
    engine.seed(&first.cells, &targets, rules)?;
    let (mut touched, mut queue) = (FxHashSet::from_iter([0]), Vec::new());
    while touched.len() < copper.pieces.len() {
        let mut joining = Vec::new();
        for contact in engine.contacts()? {
            if touched.insert(copper.piece_of[&contact]) {
                queue.push(contact);
                joining.extend(&copper.pieces[copper.piece_of[&contact]].cells);
            }
        }
        if !joining.is_empty() {
            engine.seed(&joining, &[], rules)?;
        } else if !engine.expand(Until::Contact)?.contact {
            let missing = (0..).find(|piece| !touched.contains(piece)).unwrap_or(0);
            return Ok(Err(copper.pieces[missing].pins[0]));
        }
    }
    Ok(Ok(queue))
}
